version: 3
general: [{name: Saw, last: oak, running: C}, {name: Mill, last: ash}]
jobs:
  - {name: B, time: 2, family: ash}
  - {name: C, time: 5, family: oak}
  - {name: D, time: 1, family: ash}
plan: {Saw: [C, D], Mill: [B]}
