"""Helpers that know nothing of scheduling: errors, exact numbers, processes and the like."""
