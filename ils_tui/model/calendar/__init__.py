"""Dates, shifts, and the time during which a processor is open."""
