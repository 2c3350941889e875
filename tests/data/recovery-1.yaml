version: 1
name: Setup layers
unit: h
alpha: 9
general: [{name: Spare A copy, speed: 2}, {name: Spare A, speed: 2}, Spare B]
groups:
  - name: silk
    speed: 3
    jobs:
      - 1
      - 1
      - {name: Ne30 copy, time: 8, family: cotton}
  - name: silk copy
    speed: 3
    jobs:
      - {time: 1, family: silk}
      - {time: 1, family: silk}
      - {name: Ne30 copy copy, time: 8, family: cotton}
  - name: cotton
    processor: Ring frame
    speed: 1.5
    jobs:
      - {name: Ne60, time: 9}
      - {name: X, time: 4}
  - name: wool
    speed: 2.5
    jobs:
      - {name: Ne30, time: 8, family: cotton}
      - {time: 8, family: red}
      - 5
      - 3
setup:
  jobs:
    start: {J1.1: 0.75, J1.2: 7, Ne30 copy: 1, J2.1: 0.75, J2.2: 0.75, Ne30 copy copy: 1, Ne60: 2, X: 1, Ne30: 1, J4.2: 2.5, J4.3: 1.75, J4.4: 1.25}
    J1.1: {J1.2: 0.75, Ne30 copy: 2.5, J2.1: 0.75, J2.2: 0.75, Ne30 copy copy: 2.5, Ne60: 2, X: 1.5, Ne30: 2.5, J4.2: 2.5, J4.3: 1.75, J4.4: 1.25}
    J1.2: {J1.1: 0.75, Ne30 copy: 2.5, J2.1: 0.75, J2.2: 0.75, Ne30 copy copy: 2.5, Ne60: 2, X: 1.5, Ne30: 2.5, J4.2: 2.5, J4.3: 1.75, J4.4: 1.25}
    Ne30 copy: {J1.1: 0.75, J1.2: 0.75, J2.1: 0.75, J2.2: 0.75, J4.2: 2.5, J4.3: 3, J4.4: 3}
    J2.1: {J1.1: 0.75, J1.2: 0.75, Ne30 copy: 2.5, J2.2: 0.75, Ne30 copy copy: 2.5, Ne60: 2, X: 1.5, Ne30: 2.5, J4.2: 2.5, J4.3: 1.75, J4.4: 1.25}
    J2.2: {J1.1: 0.75, J1.2: 0.75, Ne30 copy: 2.5, J2.1: 0.75, Ne30 copy copy: 2.5, Ne60: 2, X: 1.5, Ne30: 2.5, J4.2: 2.5, J4.3: 1.75, J4.4: 1.25}
    Ne30 copy copy: {J1.1: 0.75, J1.2: 0.75, J2.1: 0.75, J2.2: 0.75, J4.2: 2.5, J4.3: 3, J4.4: 3}
    Ne60: {J1.1: 0.75, J1.2: 0.75, J2.1: 0.75, J2.2: 0.75, J4.2: 2.5, J4.3: 3, J4.4: 3}
    X: {J1.1: 0.75, J1.2: 0.75, J2.1: 0.75, J2.2: 0.75, Ne60: 2, J4.2: 2.5, J4.3: 3, J4.4: 3}
    Ne30: {J1.1: 0.75, J1.2: 0.75, J2.1: 0.75, J2.2: 0.75, J4.2: 2.5, J4.3: 3, J4.4: 3}
    J4.2: {J1.1: 0.75, J1.2: 0.75, Ne30 copy: 4, J2.1: 0.75, J2.2: 0.75, Ne30 copy copy: 4, Ne60: 2, X: 4, Ne30: 4, J4.3: 4, J4.4: 4}
    J4.3: {J1.1: 2, J1.2: 2, Ne30 copy: 2.5, J2.1: 2, J2.2: 2, Ne30 copy copy: 2.5, Ne60: 2, X: 1.5, Ne30: 2.5, J4.2: 2.5, J4.4: 1.25}
    J4.4: {J1.1: 2, J1.2: 2, Ne30 copy: 2.5, J2.1: 2, J2.2: 2, Ne30 copy copy: 2.5, Ne60: 2, X: 1.5, Ne30: 2.5, J4.2: 2.5, J4.3: 1.75}
