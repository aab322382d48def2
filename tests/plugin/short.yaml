steps:
  - {at: 2 ms, set: {cs: 600 mV, vm: 10 V}}
  - {at: 3 ms, expect: {DO: off}}
until: 4 ms
