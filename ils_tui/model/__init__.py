"""The scheduling model: an instance, its schedules and their measures. It is immutable and exact.

- The problem: `instance` has `Instance`, which is made of the records in `parts`. `fields` declares
  their fields, `limits` their limits, and `calendar` has dates and shifts. `names` finds a job or a
  processor by name, and `setups` says which setup applies. `products` works out what a job takes
  from its product, and `changes` the setups between products.
- In whole numbers: `scaling` makes the `IntegerInstance` on which the algorithms work. Its setups
  are in `setup_table`, and its releases, due dates and closed time in `timing`.
- Resources and crews: `resource_checks` has their rules, and `resource_scaling` turns them into the
  whole numbers of `resources`.
- Placing a job: `queue_timer` works out when a job runs, and gives a `Step` (`step`).
  `partial_schedule` keeps the state of all queues while a schedule is built, and `holds` that of
  the resources and crews.
- The result: `schedule` has all the steps, and `measures` and `objectives` judge it. `lateness`,
  `step_phases`, `hold_log` and `schedule_rows` read details off it.
- Queues that are given: `evaluation` checks and times a user's, and `saved_plan` fits a file's plan
  to the instance. `plan_moves` counts the jobs that a schedule moves from that plan, and
  `plan_limits` has the limits on those.

Time is counted in three ways. Files and results use *units*, as fractions. `IntegerInstance` uses
whole *ticks*, and a processor's steps use its *own ticks*, which are finer. The module
`integer_instance` explains both.
"""
