"""The search for the best schedule, and for a lower bound that proves how good it is.

`solve` starts a `Portfolio` of engines, which run in worker processes and send their results to
the `Incumbent`. The engines are in `local_search`, `lower_bounds` and `exact`.
"""
