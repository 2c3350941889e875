"""Experiments on random instances: the generator, studies of rules, and the hunt.

- `generator` makes a random instance from a shape and a seed. Studies and hunts both use it.
- `study` compares rules with T* on many instances. `trials` runs the rules on one instance,
  `parallel` runs many of those side by side, and `statistics` sums them up.
- `hunt` searches for a small instance that comes near a bound, or breaks it.
"""
