version: 1
part: CW1274ALBS
board: {cells: 4}
clock: {port: clk, frequency: 40 kHz}
reset: {port: reset, active: high}
flags:
  - {port: cell_over, above: voc, cells: each}
  - {port: all_released, below: vocr, cells: all}
  - {port: any_under, below: vod, cells: any}
  - {port: all_charged, above: vodr, cells: all}
  - {port: over_current1, above: vec1}
  - {port: over_current2, above: vec2}
  - {port: short_circuit, above: vshr}
  - {port: charge_current, below: vcoc}
  - {port: discharge, above: vdch}
  - {port: load_n, above: vld, active: low}
  - {port: charger, below: vchg_rm}
temp: none
open: none
ctlc: none
ctld: none
co: co
do: dsg
cchg: {port: cchg, open_drain: true}
bal: none
waive: [open_wire, brownout]
