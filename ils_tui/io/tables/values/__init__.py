"""Parsers of what one cell says: a number, a duration, a unit, a date, shifts or names."""
