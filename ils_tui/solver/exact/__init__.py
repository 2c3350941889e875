"""Methods that find an optimal schedule and prove it: exhaustive searches, and CP-SAT models."""
