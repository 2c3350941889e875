version: 2
name: Format version 2
general:
  - {name: Saw, last: dark}
  - Lathe
  - {}
groups:
  - jobs:
      - {time: 8, only: [Plane, Saw]}
    name: wood
    processor: Plane
    speed: 2
    last: dark
jobs:
  - {name: A, time: {Saw: 4, Lathe: 7/3}, family: light}
  - {time: 5, family: dark, setup: 1.5, only: [Saw]}
  - {time: 6, family: light}
setup:
  constant: 1
  families:
    dark: {wood: 2}
  processors:
    Saw:
      factor: 0.25
      families:
        dark: {light: 3}
      jobs:
        A: {J1.1: 0.5}
    Lathe:
      matrix:
        - [0, 9, 1.5, 0]
        - [0, 0, 1.5, 0]
        - [0, 0, 1.5, 7]
        - [0, 0, 0, 0]
        - [0, 0, 1.5, 0]
    M4: {}
