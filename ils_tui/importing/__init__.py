"""A planner's tables, as an instance. Every cell is used, named in a notice, or refused."""
