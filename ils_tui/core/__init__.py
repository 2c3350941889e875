"""The model and its scheduler: pure, immutable and exact."""
