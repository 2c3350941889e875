"""Edits: pure functions from one draft to the next. Setups always stay with their jobs."""
