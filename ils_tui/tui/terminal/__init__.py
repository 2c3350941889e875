"""Living on a real terminal: its input, its output, signals and hang-ups."""
