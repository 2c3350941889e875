version: 2
unit: h
start: 2027-01-04 06:00
groups:
  - {name: wood, processor: Plane, jobs: [{name: J1.2, time: 3}]}
general: [{name: Saw, first: [B]}, Mill]
jobs:
  - {name: B, time: 7/3, family: ash, setup: 1, release: 3, due: 2027-01-05}
  - {name: A, time: 4, family: oak, only: [Mill], due: 2027-01-04 14:00, weight: 2}
  - {name: D, time: 1, due: 9}
setup: {jobs: {A: {B: 2}}}
plan: {Plane: [J1.2], Saw: [B], Mill: []}
