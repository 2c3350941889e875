# A week in an injection moulding shop. The shop and its figures are made up.
#
# There is one of each mould, and one setter, who works only by day. So a press may stand and wait
# for either. Dispatching by due date leaves orders late, and a search finds a plan without any.
version: 3
name: Moulding shop (made up)
unit: h
start: 2027-05-03 06:00 # a Monday

calendars:
  three shifts: [Mon-Fri 06:00-06:00]
  days: [Mon-Fri 06:00-18:00]

# A mould is on one press at a time. `at` is where it is now, and `move` is the least time that it
# takes to mount it on another press.
resources:
  T1: {move: 1.5, at: P1}
  T2: {move: 1.5, at: P2}
  T3: {move: 1.5}
  T4: {move: 1.5, at: P3}
  T5: {move: 1.5}

crews:
  setter: {count: 1, calendar: days}

# Rates are in pieces an hour. Only the large press takes the crate's mould.
products:
  Cap white: {rate: 3000, only: [P1, P2], uses: [T1], info: {mould: T1, colour: white}}
  Cap red: {rate: 3000, only: [P1, P2], uses: [T1], info: {mould: T1, colour: red}}
  Lid white: {rate: 1200, uses: [T2], info: {mould: T2, colour: white}}
  Lid black: {rate: 1200, uses: [T2], info: {mould: T2, colour: black}}
  Clip black: {rate: 4000, only: [P1, P2], uses: [T3], info: {mould: T3, colour: black}}
  Tub white: {rate: 600, only: [P2, P3], uses: [T4], info: {mould: T4, colour: white}}
  Crate red: {rate: 120, only: [P3], uses: [T5], info: {mould: T5, colour: red}}

general:
  - {name: P1, calendar: three shifts, last: Cap white}
  - {name: P2, calendar: three shifts, last: Lid white}
  - {name: P3, calendar: three shifts, last: Tub white}

jobs:
  - {name: W1, product: Cap white, quantity: 24000, due: 2027-05-03}
  - {name: W2, product: Lid black, quantity: 9600, due: 2027-05-03}
  - {name: W3, product: Cap red, quantity: 30000, due: 2027-05-04}
  - {name: W4, product: Crate red, quantity: 1680, due: 2027-05-04}
  - {name: W5, product: Clip black, quantity: 48000, due: 2027-05-04}
  - {name: W6, product: Tub white, quantity: 6000, due: 2027-05-04}
  - {name: W7, product: Lid white, quantity: 14400, due: 2027-05-05}
  - {name: W8, product: Cap white, quantity: 36000, due: 2027-05-05}
  - {name: W9, product: Tub white, quantity: 9000, due: 2027-05-05}
  - {name: W10, product: Crate red, quantity: 1920, due: 2027-05-05}
  - {name: W11, product: Clip black, quantity: 56000, due: 2027-05-05}
  - {name: W12, product: Lid black, quantity: 18000, due: 2027-05-06}
  - {name: W13, product: Cap red, quantity: 42000, due: 2027-05-05}
  - {name: W14, product: Tub white, quantity: 10800, due: 2027-05-06}
  - {name: W15, product: Lid white, quantity: 19200, due: 2027-05-06}
  - {name: W16, product: Crate red, quantity: 1440, due: 2027-05-06}
  - {name: W17, product: Cap white, quantity: 45000, due: 2027-05-06}
  - {name: W18, product: Clip black, quantity: 40000, due: 2027-05-06}

# A changeover is the sum of what changes. The setter does them all.
setup:
  crew: setter
  changes:
    mould: 1.5
    colour: {black: {'*': 1}, '*': {'*': 0.5}} # black takes longest to purge
