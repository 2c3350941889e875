"""Waiting for the compiled code, so that a search that had little time can go on with it."""

from __future__ import annotations

from collections.abc import Iterable
from time import sleep

from ils_tui.solver.local_search.kernel_cache import KERNELS, KernelCache
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

_POLL_SECONDS = 0.05


def wait_for_compiler(
    checkpoint: Checkpoint = no_checkpoint, kernels: Iterable[str] = KERNELS
) -> bool:
    """Wait until none of these kernels is being compiled, and return whether any was."""
    caches = [KernelCache(kernel) for kernel in kernels]
    has_waited = False
    while any(cache.is_compiling() for cache in caches):
        has_waited = True
        checkpoint()
        sleep(_POLL_SECONDS)
    return has_waited
