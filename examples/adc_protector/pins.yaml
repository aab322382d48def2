version: 1
part: CW1073AAAS
clock: {port: clk, frequency: 32.768 kHz}
reset: {port: rst_n, active: low}
cells: {port: cells, scale: 1.25 mV, clip: true}
cs: {port: isense, scale: 0.5 mV, signed: true, clip: true}
vm: {port: vm, scale: 20 mV, clip: true}
temp: {port: temp, scale: 0.5 C, offset: -40 C, clip: true}
open: {port: open_n, active: low}
dctrl: dctrl
co: {port: chg_n, active: low}
do: {port: dsg_n, active: low}
do_pwm: {port: do_pwm_n, active: low}
bal: {port: bleed_n, active: low}
