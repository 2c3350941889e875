# heading
---
Name: "Mill"   # the name
alpha: 010
general:       # spares
  - Spare A    # general 0
  # above general 1
  - name: 'Spare B'
    speed: 1,0 # general 1
groups:
# above group 0
- name: cotton
  speed: 3/2   # group 0
  jobs:
    # above job 0
    - {name: Ne30, time: 7.50}   # job 0
    - 4                          # job 1

    # above job 2
    - name: "Ne60"
      time: 9,5                  # job 2
      family: dyed
    - {time: 1,5, setup: 1}      # job 3

- jobs: [5, 6,
         7,    # job 6
         "8"]  # group 1

- # above group 2
  processor: Old
  jobs:
  - 2 # job 8
  - 3 # job 9
setup:
  constant: 0.5 # the constant
  families:
    start:  {cotton: 1,   L2: 2}
    # between rows
    cotton:
      dyed: 3
      L3: 1e0
    L2:     {cotton: 4}
  jobs:
    Ne30: {J1.2: 0, J2.1: 1}
    J3.1:
      J3.2: 2
...
# the end
