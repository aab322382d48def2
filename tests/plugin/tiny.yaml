part: CW1073AADS
board: {cells: 6}
clock: {port: clk, frequency: 50 kHz}
reset: {port: rst_n, active: low}
cells: bms_vc{n}
cs: bms_cs
vm: {port: bms_vm, scale: 1 mV, clip: true}
temp: none
open: none
dctrl: none
co: bms_co
do: {port: bms_do_n, active: low}
do_pwm: none
tie: [{port: spoil, value: 0}]
waive: [overcurrent1, overcurrent2]
