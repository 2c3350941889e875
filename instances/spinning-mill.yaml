# One week of orders in a spinning mill. The mill and all its figures are made up.
#
# Each fibre has a ring frame built for it. Two older universal frames spin any
# fibre, more slowly. A job's time is in hours on a universal frame.
name: Spinning mill (made up)
unit: h

general: [Universal 1, Universal 2]

groups:
  - name: cotton
    processor: Ring A
    speed: 1.6 # compact spinning, with automatic doffing
    jobs: # in the order in which sales took them
      - {name: C-101 Ne30, time: 18, family: raw}
      - {name: C-102 Ne20, time: 12, family: dark}
      - {name: C-103 Ne40, time: 26, family: raw}
      - {name: C-104 Ne30, time: 9.5, family: pastel}
      - {name: C-105 Ne60, time: 32, family: raw}
      - {name: C-106 Ne24, time: 14, family: dark}
      - {name: C-107 Ne30, time: 16, family: raw}
      - {name: C-108 Ne40, time: 11, family: pastel}
      - {name: C-109 Ne16, time: 8, family: dark}
      - {name: C-110 Ne50, time: 24, family: raw}
      - {name: C-111 Ne30, time: 13.5, family: pastel}
      - {name: C-112 Ne20, time: 10, family: dark}
      - {name: C-113 slub, time: 15, family: raw, setup: 5} # needs the slub attachment

  - name: blends
    processor: Ring B
    speed: 1.4
    jobs: # polyester with cotton or viscose
      - {name: B-201 Ne30, time: 20, family: poly}
      - {name: B-202 Ne24, time: 12.5, family: melange}
      - {name: B-203 Ne45, time: 28, family: poly}
      - {name: B-204 Ne20, time: 9, family: melange}
      - {name: B-205 Ne30, time: 17, family: poly}
      - {name: B-206 Ne36, time: 14, family: melange}
      - {name: B-207 Ne40, time: 22, family: poly}
      - {name: B-208 Ne24, time: 7.5, family: melange}
      - {name: B-209 Ne30, time: 16, family: poly}
      - {name: B-210 Ne20, time: 11, family: poly}

  - name: wool
    processor: Worsted
    speed: 1.25
    jobs: # without a family of their own, these belong to the family "wool"
      - {name: W-301 Nm48, time: 21}
      - {name: W-302 Nm32, time: 13, family: dark}
      - {name: W-303 Nm60, time: 27}
      - {name: W-304 Nm28, time: 10}
      - {name: W-305 Nm40, time: 15.5, family: dark}
      - {name: W-306 Nm48, time: 18}
      - {name: W-307 Nm36, time: 12}

setup:
  # Hours to change over, from the row's family to the column's. Within a family only
  # the count changes. Going from dark to light is slow: every coloured fibre must go.
  families:
    start:   {raw: 1,   pastel: 1.5, dark: 1.5, poly: 1,   melange: 1.5, wool: 2}
    raw:     {raw: 0.5, pastel: 1.5, dark: 1.5, poly: 2.5, melange: 2.5, wool: 4}
    pastel:  {raw: 4,   pastel: 1,   dark: 1.5, poly: 4,   melange: 2.5, wool: 4.5}
    dark:    {raw: 7,   pastel: 5.5, dark: 1,   poly: 7,   melange: 3,   wool: 6}
    poly:    {raw: 4.5, pastel: 4.5, dark: 3.5, poly: 0.5, melange: 1.5, wool: 4.5}
    melange: {raw: 6,   pastel: 5,   dark: 3,   poly: 4.5, melange: 1,   wool: 5.5}
    wool:    {raw: 5,   pastel: 5,   dark: 3,   poly: 5,   melange: 4,   wool: 0.5}
  jobs:
    # The same roving at the same count: the frame runs straight on.
    C-101 Ne30: {C-107 Ne30: 0}
    B-201 Ne30: {B-205 Ne30: 0}
