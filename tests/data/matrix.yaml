groups:
  - jobs: [
      3, # job 0
      4, # job 1
    ]
  - jobs: [5]
setup:
  matrix:
    - [1, 2, 3] # from start
    - ["-", 4, 5] # row 0
    - [6, "-", 7] # row 1
    -   # row 2
      - 8
      - 9
      - 0
