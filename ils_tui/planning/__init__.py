"""Changing a plan by hand: the moves, the best places for a job, and what a change does."""
