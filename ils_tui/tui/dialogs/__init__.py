"""Modal questions and reports."""
