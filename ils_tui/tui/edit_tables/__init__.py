"""The tables of the Edit view: what their cells show, and which edits their keys make."""
