"""The compiled search, for tests."""

import time

from ils_tui.optimum.search.cache import KernelCache


def compile_and_wait():
    """The object code; None without Numba."""
    cache = KernelCache()
    cache.request()
    while cache.is_compiling():
        time.sleep(0.1)
    assert cache.code() or not cache.has_compiler, cache.failure()
    return cache.code()
