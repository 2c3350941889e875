# A small shop.
version: 2
general:
  - {name: grinder, last: light}
  - {name: saw, last: black}
  - {name: saw copy, last: black}
  - {name: mill, speed: 2, last: black}
jobs:
  - {name: C1, time: 8, family: castings, only: [grinder]}
  - {name: B, time: {saw: 7/3, saw copy: 7/3, mill: 3}, family: black}
  - {name: A, time: {saw: 3, saw copy: 3, mill: 9}, family: light}
  - 1
  - {name: C2, time: 6, family: castings, only: [saw, saw copy]}
setup:
  families:
    black: {light: 5}
  processors:
    grinder:
      jobs:
        B: {A: 5}
    saw:
      factor: 0.25
      families:
        black: {light: 5}
        light: {black: 2}
      jobs:
        start: {A: 7}
    mill: {matrix: [[0.5, 0.5, 0.5, 0.5, 0.5], [0, 0.5, 0.5, 0.5, 0.5], [0.5, 0, 0.5, 0.5, 0.5], [0.5, 0.5, 0, 0.5, 0.5], [0.5, 0.5, 0.5, 0, 0.5], [0.5, 0.5, 0.5, 0.5, 0]]}
