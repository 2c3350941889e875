"""The search's inner loop. The same source runs compiled and uncompiled, with the same results.

So it keeps to what both do alike: whole numbers within 63 bits, floats, and flat arrays indexed
from 0. It allocates nothing and raises nothing. Compiled, an array is a bare pointer without
bounds checks; the tests run it uncompiled, where an index out of range fails.
"""
