"""The making of an instance, and of its YAML text, from the tables that were read."""
