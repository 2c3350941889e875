"""The kernel that finds shortest paths in an acyclic network. Numba compiles it."""
