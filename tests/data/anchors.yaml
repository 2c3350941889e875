general: [&spare {speed: &one 1}, *spare]
groups:
  - &first
    speed: &fast 2
    jobs: &list [3, &four 4, *four]
  - <<: *first
    name: twin
  - speed: *fast
    jobs:
      - &dyed {time: 5, family: dyed} # job 6
      - {<<: *dyed, name: B}          # job 7
      - <<: [*dyed, {setup: *one}]
        time: 6                       # job 8
      - *dyed                         # job 9
  - jobs: *list
setup:
  families:
    start: &row {dyed: 1, L1: 2}
    dyed: *row
    L1: {<<: *row, L1: 0}
