# A week in a spinning mill, planned against the clock. The mill and its figures are made up.
#
# Sales has promised more than the frames can spin, so some orders will be late. Which ones?
# Compare shows what each rule makes of it, and how much a search saves.
version: 2
name: Mill week (made up)
unit: h
start: 2027-01-04 06:00 # a Monday

# Setups and spinning pause when the last shift ends, and resume with the next.
calendars:
  two shifts: [Mon-Fri 06:00-14:00, Mon-Fri 14:00-22:00, Sat 06:00-14:00]
  early shift: [Mon-Fri 06:00-14:00]

down: [2027-01-06] # Wednesday is a public holiday

general:
  - name: Ring A
    speed: 1.25 # compact spinning, with automatic doffing
    calendar: two shifts
    last: raw # what it spun last week
    first: [4101 Ne30] # its roving is already in the creel
  - name: Ring B
    calendar: two shifts
    last: poly
    down: [[2027-01-05 08:00, 2027-01-05 15:00]] # a broken spindle drive; the fitter comes on Tuesday
  - name: Ring C
    calendar: two shifts
    last: dark
    free: 2027-01-04 09:30 # still busy with last week's order
  - name: Ring D
    speed: 0.8 # the old frame
    calendar: early shift
    last: melange

# A time is in hours on a frame of speed 1. A due date without a time is the end of that day.
# An hour's delay counts `weight` times. `release` is when the fibre arrives.
jobs:
  - {name: 4101 Ne30, time: 10, family: raw, due: 2027-01-05}
  - {name: 4102 Ne20, time: 7, family: dark, due: 2027-01-05}
  - {name: 4103 Ne45, time: 12, family: poly, due: 2027-01-05}
  - {name: 4104 Ne24, time: 5.5, family: melange, due: 2027-01-05}
  - {name: 4105 Ne60, time: 15, family: raw, due: 2027-01-08, weight: 3, only: [Ring A]} # too fine for the others
  - {name: 4106 Ne30, time: 6, family: pastel, due: 2027-01-05}
  - {name: 4107 Ne16, time: 4.5, family: dark, due: 2027-01-04}
  - {name: 4108 Ne30, time: 9, family: poly, due: 2027-01-05, weight: 2}
  - {name: 4109 Ne40, time: 12.5, family: raw, due: 2027-01-05}
  - {name: 4110 Ne20, time: 6, family: melange, due: 2027-01-08}
  # The dyed fibre comes too late for this one, whatever the plan.
  - {name: 4111 Ne36, time: 11, family: pastel, release: 2027-01-05 16:00, due: 2027-01-05}
  - {name: 4112 Ne24, time: 8, family: dark, due: 2027-01-07 12:00, weight: 2}
  - {name: 4113 Ne30, time: 7.5, family: raw, due: 2027-01-05, weight: 3} # the mill's largest customer
  - {name: 4114 Ne36, time: 8, family: poly, due: 2027-01-07}
  - {name: 4115 Ne20, time: 4, family: melange, due: 2027-01-07}
  - {name: 4116 Ne30, time: 9, family: dark, release: 2027-01-07 10:00, due: 2027-01-08}
  - {name: 4117 Ne50, time: 10, family: raw, due: 2027-01-09, only: [Ring A, Ring B]}
  - {name: 4118 Ne24, time: 6.5, family: poly, due: 2027-01-04}
  - {name: 4119 Ne40, time: 8, family: pastel, due: 2027-01-07, weight: 2}
  - {name: 4120 Ne16, time: 5, family: dark, due: 2027-01-08}
  - {name: 4121 Ne30, time: 7, family: melange, release: 2027-01-05, due: 2027-01-08}
  - {name: 4122 slub, time: 8, family: raw, due: 2027-01-08, only: [Ring B, Ring C]} # these have the slub attachment
  - {name: 4123 Ne45, time: 9, family: poly, release: 2027-01-07, due: 2027-01-09}
  - {name: 4124 Ne20, time: 6, family: dark, due: 2027-01-05}
  - {name: 4125 Ne30, time: 5, family: pastel, due: 2027-01-07}
  - {name: 4126 Ne24, time: 7, family: raw, due: 2027-01-07, weight: 0.5} # for the mill's own weaving shed
  - {name: 4127 Ne20, time: 3, family: melange} # for stock, so it has no due date

setup:
  # Hours to change over, from the row's family to the column's. Within a family only
  # the count changes. Going from dark to light is slow: every coloured fibre must go.
  families:
    raw:     {raw: 0.5, pastel: 1,   dark: 1,   poly: 2,   melange: 2}
    pastel:  {raw: 3,   pastel: 0.5, dark: 1,   poly: 3,   melange: 2}
    dark:    {raw: 5,   pastel: 4,   dark: 0.5, poly: 5,   melange: 2}
    poly:    {raw: 3,   pastel: 3,   dark: 2.5, poly: 0.5, melange: 1}
    melange: {raw: 4.5, pastel: 4,   dark: 2,   poly: 3.5, melange: 0.5}
