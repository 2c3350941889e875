version: 3
unit: h
start: 2027-05-03 06:00
calendars: {days: [Mon-Fri 06:00-14:00]}
resources: {T1: {count: 1, move: 1.5}, hands: 3}
crews:
  setters: {count: 2, calendar: days, down: [2027-05-05], overtime: [2027-05-08]}
products: {Cap: {rate: 2, uses: [T1]}}
general: [{name: P1, running: B, setup_left: 0.5, setup_needs: no crew}, P2]
jobs:
  - {name: A, product: Cap, quantity: 4}
  - {name: B, time: 3, uses: {T1: 1, hands: {P1: 2, P2: 4}}}
setup: {constant: 1, crew: setters}
plan: {P1: [B], P2: [A]}
sequence: [B, A]
