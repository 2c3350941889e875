# heading
general:
  - Saw          # general 0
  - {name: Lathe, last: dark} # general 1
  # above general 2
  - speed: 2
groups:
  # above group 0
  - name: wood
    processor: Plane
    jobs: # group 0
      # above job 0
      - {name: A, time: 4.0, only: [Saw, Plane]} # job 0
      - 7 # job 1
jobs:
  # above job 2
  - {name: B, time: {Lathe: 4.50, Saw: 3}, family: dark} # job 2
  - name: C
    only: Saw
    time: 2      # job 3
  # above job 4
  - name: D
    family: light
    time:
      M4: 1      # the spare
      'Saw': 2
  - {time: 5, only: &both [Lathe, Saw]} # job 5
  - {time: 6, only: *both} # job 6
  - time: 1      # job 7
    only:
      - M4
      - Saw      # at a pinch
setup:
  constant: 1
  processors:
    Saw: &slow
      families:
        dark: {light: 3}
      jobs: {A: {J4: 2}}
    Lathe: *slow
    M4: {}
# the end
