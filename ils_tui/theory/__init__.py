"""The paper's theorems, the steps of their proofs, and the verdict of each on an instance."""
