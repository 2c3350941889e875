"""The hunt for counterexamples: a search for small instances that come near a bound or break it."""
