"""The importer of tables from CSV files and workbooks.

Every cell is used, named in a notice, or refused. `importer` has the steps of an import, `tools`
adds moulds and setters, `kinds` declares the kinds of table, and `roles` what a column can mean.
Where a table can be read in several ways, the import raises the error in `questions`. `settings`
declares what a person can say, and `memory` keeps that for the next table.
"""
