"""Experiments: random instances, studies of rules, the hunt, and what-ifs on a plan.

- `generator` makes a random instance from a shape and a seed. Studies and hunts both use it.
- `study` compares rules with T* on many instances. `trials` runs the rules on one instance,
  `parallel` runs many of those side by side, and `statistics` sums them up.
- `hunt` searches for a small instance that comes near a bound, or breaks it.
- `what_if` replans a changed copy of an instance, and promises an end for each new job.
"""
