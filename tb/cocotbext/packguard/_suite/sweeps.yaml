# A design whose figures are unknown may sit anywhere inside the limits, so a fault must pass the
# far limit and last the longest delay before any pin has to move. The windows judge these; they
# expect nothing of their own.
name: cells/overcharge-sweep
title: Each cell alone trips overcharge, keeps it latched and releases it, inside the limits
clauses: [cells.position, overcharge.detect, overcharge.release]
let: {trip: toc.max + 20 ms, release: tocr.max + 20 ms}
steps:
  - each: {n: cells}
    steps:
      - {after: 20 ms, set: {cells: rest, cell$n: voc.min}}
      - {after: $trip, set: {cell$n: voc.max + 1 mV}}
      - {after: $trip, set: {vm: 1 V}}
      - {after: $release, set: {cs: 10 mV}}
      - {after: $release, set: {cs: 0, vm: 0}}
      - {after: 20 ms, set: {cell$n: vocr.max}}
      - {after: $release, set: {cell$n: vocr.min - 1 mV}}
      - after: $release
---
name: cells/overdischarge-sweep
title: Each cell alone trips over-discharge, keeps it latched and releases it, inside the limits
clauses: [cells.position, overdischarge.detect, overdischarge.release]
let: {trip: tod.max + 20 ms, release: todr.max + tllr.max + 20 ms}
steps:
  - each: {n: cells}
    steps:
      - {after: 20 ms, set: {cells: rest, cell$n: vod.max}}
      - {after: $trip, set: {cell$n: vod.min - 1 mV}}
      - {after: $trip, set: {cell$n: vod.min}}
      - {after: $release, set: {cell$n: vodr.min, vm: 1 V}}
      - {after: $release, set: {cell$n: vodr.max + 1 mV}}
      - after: $release
      - {set: {vm: 0}}
---
name: cells/low-voltage-sweep
title: Each cell alone trips low voltage, keeps it latched and releases it, inside the limits
clauses: [cells.position, low_voltage.detect, low_voltage.release]
needs: vlv
steps:
  - each: {n: cells}
    steps:
      - {after: 20 ms, set: {cell$n: vlv.min - 1 mV}}
      - {after: tlv.max + tlvr.max + 20 ms, set: {cell$n: rest}}
      - after: max(tlvr.max, todr.max) + tllr.max
---
name: cells/wire-sweep
title: Each sense wire alone trips open wire
clauses: [cells.position, open_wire.detect]
steps:
  - each: {n: wires}
    steps:
      - {after: 20 ms, set: {open: [$n]}}
      - {after: tow.max + 20 ms, set: {open: []}}
      - after: towr.max + tllr.max
---
name: cells/dead-cell-sweep
title: Each cell alone under VOW trips open wire
clauses: [cells.position, open_wire.dead_cell]
steps:
  - each: {n: cells}
    steps:
      - {after: 20 ms, set: {cell$n: vow.min - 1 mV}}
      - {after: tow.max + 20 ms, set: {cell$n: rest}}
      - after: towr.max + tllr.max
---
name: cells/bleed-sweep
title: Each cell has VBAL inside its limits, both to bleed and to be the lower cell
clauses: [cells.position, balancing.cells, balancing.detect]
needs: [vbal, vbal.max < voc.min]
let: {wait: tbal.max + tbal_off.max + 10 ms, high: vbal.max + 1 mV}
steps:
  - each: {n: cells}
    steps:
      - {after: $wait, set: {cells: rest, cell$n: vbal.min}}
      - {after: $wait, set: {cell$n: $high}}
      - {after: $wait, set: {cells: $high}}
      - {after: $wait, set: {cell$n: vbal.min - 1 mV}}
  - after: $wait
---
name: overlap/fault-sweep
title: Each fault, once certain, meets balancing, a discharge and a load that stays
clauses: [balancing.inhibit, discharging.overrides, load_lock.detect]
let: {pause: 100 ms}
steps:
  - each:
      - {input: cell1, past: voc.max + 1 mV, back: rest, trip: toc, release: tocr}
      - {input: cell1, past: vod.min - 1 mV, back: rest, trip: tod, release: todr}
      - {input: cell1, past: vow.min - 1 mV, back: rest, trip: tow, release: towr}
      - {input: temp, past: charge_hot.max + 1 C, back: 25 C, trip: tcot, release: tcotr}
      - {input: temp, past: charge_cold.min - 1 C, back: 25 C, trip: tcut, release: tcutr}
      - {input: temp, past: discharge_hot.max + 1 C, back: 25 C, trip: tdot, release: tdotr}
      - {input: temp, past: discharge_cold.min - 1 C, back: 25 C, trip: tdut, release: tdutr}
    steps:
      - when: $trip
        steps:
          - {when: [vbal, vbal.max < voc.min], set: {cell$top: vbal.max + 1 mV}}
          - {after: $pause, set: {$input: $past}}
          - {after: $trip.max + $pause, set: {cs: 10 mV, vm: 10 V}}
          - {after: $pause, set: {cs: 0, $input: $back}}
          - {after: $release.max + $pause, set: {cells: rest, vm: 1 V}}
          - {after: $release.max + $pause, set: {vm: 0}}
  - after: $pause
---
name: sleep/balancing-sweep
title: Balancing has stopped once sleep is certain
clauses: [balancing.inhibit]
needs: [vchg_rm, vbal, vbal.max < voc.min]
steps:
  - {at: 20 ms, set: {cell$top: vbal.max + 1 mV, cell1: vod.min - 1 mV}}
  - after: tod.max + tslp.max + tbal_off.max + 20 ms
