"""Methods that prove T*. The modules named cpsat need OR-Tools."""
