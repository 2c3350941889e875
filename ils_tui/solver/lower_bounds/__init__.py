"""Proved lower bounds on T*. docs/solving.md gives the argument for each."""
