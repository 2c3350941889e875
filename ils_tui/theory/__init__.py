"""The bounds on a rule's makespan / T*, the steps of the paper's proofs, and their verdicts.

- `facts` gathers the quantities of one schedule that the rest need. None depends on T*.
- `declarations` has a record for each built-in bound, made of a function from `formulas` and one
  from `conditions`.
- `theorems` judges one bound, built in or a plug-in's, and gives a `Bound`.
- `proof` evaluates the five claims that the paper's proofs rest on, for the library and JSON only.
- `check` puts the verdicts and the steps together in a `Check`, for what is known of T* so far.
- `proof_lines` declares the numbered lines of the proofs, in terms of `proof_quantities`, and
  `worked_proof` evaluates them for a `Check`.

The sentences that explain a verdict are in `report.verdicts` and `report.proof_sentences`.
"""
