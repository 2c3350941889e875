"""Helpers that know nothing of scheduling, and that any other package may import.

- Values: `numbers` reads and prints exact numbers, and `errors` says what is wrong with a value or
  a file.
- Containers: `frozen` has the immutable ones, and `running_argmin` follows the least value of a
  list that changes.
- Long work: `cancellation` has checkpoints and time limits, `worker_pool` runs worker processes,
  and `cpu_cores` counts the cores that they may use.
- `user_folders` finds the folders in which the program keeps things for one user.
"""
