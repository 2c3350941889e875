"""CP-SAT models. Only `kinds` may be imported without OR-Tools."""
