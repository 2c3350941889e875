"""A schedule as an Excel workbook."""
