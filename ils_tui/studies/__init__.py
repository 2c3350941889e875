"""Experiments: rules against T* on many random instances."""
