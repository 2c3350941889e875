"""Methods that find an optimal schedule and prove it: exhaustive searches, and CP-SAT models.

- `load_exhaustive` is for loads alone, and `timed_exhaustive` for independent, timed queues.
- `branch_and_bound` is for resources and for limits on the moves. It prunes by `remaining_costs`.
- `effort` estimates how long each of those takes, and `cpsat` has the models.
"""
