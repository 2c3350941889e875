"""Each table of the Edit view: what its cells show, and which edits its keys make."""
