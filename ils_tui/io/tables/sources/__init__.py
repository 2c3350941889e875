"""The readers of CSV files and workbooks, which give each sheet as a grid of cells."""
