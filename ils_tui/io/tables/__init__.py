"""The importer of tables from CSV files and workbooks.

Every cell is used, named in a notice, or refused.

- `importer` has the steps of an import, and `merge` those of putting a table into an instance. Both
  get products and holidays from `plant_tables`, and moulds and setters from `tools` and `crew`.
- `kinds` declares the kinds of table. `finder` finds the sheet or file of each, with the guesses
  of `sheet_kinds`. `roles` declares what a column can mean.
- Where a table can be read in several ways, the import raises the error in `questions`. `settings`
  declares what a person can say, and `memory` keeps that for the next table.
"""
