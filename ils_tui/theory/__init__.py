"""The bounds on a rule's makespan / T*, the steps of the paper's proofs, and their verdicts.

- `facts` gathers the quantities of one schedule that the rest need. None depends on T*.
- `declarations` has a record for each built-in bound, made of a function from `formulas` and one
  from `conditions`.
- `theorems` judges one bound, built in or a plug-in's, and gives a `Bound`.
- `proof` evaluates the steps of the paper's proofs.
- `check` puts the verdicts and the steps together in a `Check`, for what is known of T* so far.

The sentences that explain a verdict are in `report.verdicts`.
"""
