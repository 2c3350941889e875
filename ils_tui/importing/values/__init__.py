"""What one cell says: a number, a duration, a date, a list."""
