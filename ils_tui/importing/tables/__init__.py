"""What a table of jobs, processors or changeovers says, before there is an instance."""
