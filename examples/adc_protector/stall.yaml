title: A stalled motor is cut off, and stays off until it is unplugged
steps:
  - {at: 50 ms, set: {cs: 300 mV}}
  - {at: 200 ms, set: {cs: 0 V, vm: 20 V}, expect: {DO: off}}
  - {at: 400 ms, set: {vm: 0 V}, expect: {DO: off}}
  - {at: 600 ms, expect: {DO: on}}
until: 650 ms
