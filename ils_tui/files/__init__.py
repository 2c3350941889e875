"""Reading, saving, importing and recovering instance files."""
