# Thirteen jobs of our own, with the same finish times and T* as the paper's Example 3.2.
name: Short example
alpha: 1
general: 2
groups:
  - speed: 3
    jobs: [4, 7, 6, 5, 8]
  - speed: 2
    jobs: [6, 8, 4, 2]
  - speed: 1
    jobs: [4, 5, 3, 2]
setup:
  factor: 1  # a setup is as long as its job, except along the optimal schedule
  jobs:
    start: {J1.4: 0, J2.4: 0, J3.2: 0, J1.3: 0, J2.3: 0}
    J1.1: {J1.2: 0}
    J1.2: {J1.5: 0}
    J1.3: {J3.4: 0}
    J1.4: {J1.1: 0}
    J2.1: {J2.2: 0}
    J2.3: {J3.1: 0}
    J2.4: {J2.1: 0}
    J3.2: {J3.3: 0}
