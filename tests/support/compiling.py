"""Compiles the kernels of the local searches ahead of the tests that need them."""

import time

from ils_tui.solver.local_search.kernel_cache import KERNELS, KernelCache


def compile_and_wait(kernels=KERNELS):
    """Returns the object code of each kernel, which is None without Numba."""
    caches = {kernel: KernelCache(kernel) for kernel in kernels}
    for cache in caches.values():
        cache.request()
    for cache in caches.values():
        while cache.is_compiling():
            time.sleep(0.1)
        assert cache.code() or not cache.has_compiler, cache.failure()
    return {kernel: cache.code() for kernel, cache in caches.items()}
