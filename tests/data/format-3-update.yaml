version: 3
unit: h
start: 2027-05-03 11:30
general:
  - {name: P1, last: red, running: B, setup_left: 0.25}
  - {name: P2, last: red, overtime: [[34.5, 42.5]]}
jobs:
  - {name: B, time: 10, family: blue}
  - {name: D, time: 5, family: red}
setup: {constant: 1}
plan: {P1: [B], P2: [D]}
