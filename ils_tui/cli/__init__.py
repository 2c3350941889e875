"""The command line: its entry point, its commands, and the steps that they share."""
