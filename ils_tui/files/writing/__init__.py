"""An instance as YAML text: written afresh, or spliced into the text it came from."""
