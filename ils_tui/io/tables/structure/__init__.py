"""The structure of a table: its header, its columns' roles, and the rows that are no records."""
