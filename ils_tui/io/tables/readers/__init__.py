"""The readers of the tables of jobs, processors and changeovers, and of their columns of times."""
