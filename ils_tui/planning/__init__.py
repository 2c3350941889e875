"""Working with a plan without the solver: moves, remedies, updates, and what a change does.

- `moves` checks a move of jobs between or within queues, and returns it as an edit.
- `best_insertion` ranks the other places that one job could take.
- `sequence` says whose turn it is for a resource or a crew after a move, or after downtime.
- `schedule_diff` compares the schedules before and after a change.
- `comparison` lists who becomes late, on time or moved, also after jobs were added or removed.
- `promise` inserts a job where it ends soonest without harming the others.
- `late_causes` accounts for a late job's working time. `remedies` tries what would put it on time,
  and `overtime` finds the hours for one of them.
- `processor_hours` reads typed downtime and overtime, and gives the edits that add them.
- `update` works out what runs and what is done, from the day's order list and the plan.

Nothing here changes an instance. The edits are applied by `editing`, which also has the edit that
rolls a plan forward. Turning a saved plan into a schedule is `model.saved_plan`'s job.
"""
