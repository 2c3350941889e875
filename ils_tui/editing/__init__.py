"""Edits to an instance, as data that can be undone, redone and stored in a recovery file.

An edit is the name of an operation, followed by its arguments. An operation is a pure function from
one `Draft` to the next, and raises BadValue to refuse. Setups always stay with their jobs.

- `operations` has the table of operations. `History`, in `history`, applies edits and undoes them.
- `draft` has `Draft`: an instance, and where each of its rows stood in the opened file.
- The operations are in `jobs`, `processors`, `products`, `resources`, `eligibility`, `setups`,
  `calendars`, `plans`, `floor`, `roll_forward` and `job_replacement`. After each,
  `eligibility.reapply_products` works out anew what the changed jobs take from their products.
- `progress` tells how far a schedule has come at a moment, for `roll_forward`. `released_advance`
  is kept for the recovery files of release 1.0.0.
- Operations that add, delete or move rows call `renumbering` and `processor_numbers`, which update
  whatever refers to a row by its number, and `names`, which keeps names unique.
- After an operation, `History` runs the checks of `consistency` and `limit_guard`, so that the
  draft can be saved and opened again. The limits themselves are checked in `file_limits`.

To add an operation, write the function and give it a line in `operations.OPERATIONS`.
"""
