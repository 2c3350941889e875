"""The search for the best schedule, and for a lower bound that proves how good it is.

- `solve` returns a `solution`. Its `stages` start from the rules, `first_schedules` and
  `initial_bounds`. If it had little time, `compiling` lets the caller wait for the compiled code.
- `replan` searches within limits on the departure from the plan, and undoes `needless_moves`.
  `trade` does so for several numbers of moves at once.
- `portfolio` chooses the engines, and runs them in worker processes. They send `messages`, and
  `incumbent` keeps the best schedule and the best lower bound.
- `engines` declares three engines for each kind of problem: loads alone, timed queues, and queues
  that share resources. The exhaustive search runs the code in `exact`, and the local search that
  in `local_search`. The third is `load_bound_engine` or `timed_bound_engine`, which runs the
  relaxations in `lower_bounds`, and then the models in `exact.cpsat`. For the total setup,
  `setup_bound_engine` goes first. `resource_bound_engine` runs those without the resources, and
  then CP-SAT with them. Limits take the engines for resources, and `limited_bound_engine`.
- `time_grid`, `setup_matrix`, `symmetry`, `processor_clock` and `running_holds` give the instance
  in the forms that several of these need.
"""
