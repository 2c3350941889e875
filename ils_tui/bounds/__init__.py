"""The theorems, their proofs and their verdicts, and the hunt for instances that strain them."""
