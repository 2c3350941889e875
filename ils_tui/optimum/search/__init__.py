"""The local search: arrays, a kernel that Numba compiles, and what drives it."""
