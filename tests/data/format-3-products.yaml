version: 3
unit: h
start: 2027-05-05 16:00
calendars: {two: [Mon-Fri 06:00-06:00]}
holidays:
  - 2027-05-06
  - [2027-12-24, 2027-12-26]
overtime: [[2027-05-08 06:00, 2027-05-08 18:00]]
products:
  Cap: {rate: 400, only: [P1, P2], info: {mould: T1}}
  Lid: {rate: {P1: 300, P2: 250}, info: {mould: T2, colour: grey}}
general:
  - {name: P1, running: W1, setup_left: 0.5, calendar: two, overtime: [[2027-05-06 10:00, 2027-05-06 12:00]]}
  - {name: P2, last: Cap}
jobs:
  - {name: W1, product: Cap, quantity: 4000, done: 1500}  # rush
  - {name: W2, product: Lid, quantity: 900}
  - {name: W3, product: Lid, quantity: 6000, pin: P1, info: {mould: T9}}
setup:
  changes:
    mould: 1.5
    colour:
      '*': {'*': 0.25}
      '': {grey: 1}
