"""The commands, one module each. `registry` lists them, and says what each must define."""
