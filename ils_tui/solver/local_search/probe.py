"""The probe: a process that loads a compiled kernel first, to see whether that would crash.

LLVM aborts on some failures, and memory that may not be executed ends in a signal. Neither can be
caught. The outcome is not kept on disk, since it depends on the restrictions of each run.
"""

from __future__ import annotations

import os
import resource
import signal
from contextlib import suppress
from functools import cache
from subprocess import Popen

from ils_tui.solver.local_search.kernel_cache import KernelCache
from ils_tui.solver.local_search.loader import LoadedCode
from ils_tui.util.worker_pool import start_python

_MOST_SECONDS = 30


def start_probe(kernel: str) -> None:
    """Start the probe early, so that it runs while the search imports NumPy."""
    if KernelCache(kernel).code():
        with suppress(OSError):  # `crash_on_loading` tries again
            _probe(kernel)


def crash_on_loading(kernel: str) -> str | None:
    """Return how loading the kernel ends a process, or None if it survives. May raise OSError."""
    status = _probe(kernel).wait()
    if status < 0:
        return f"loading its code ends the process: {signal.strsignal(-status)}"
    if status > 0:
        return f"loading its code ends the process with status {status}"
    return None


@cache
def _probe(kernel: str) -> Popen[bytes]:
    return start_python(try_loading, kernel)


def try_loading(kernel: str) -> None:
    """Load the kernel's code and exit. This is the probe's main function."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.alarm(_MOST_SECONDS)
    if code := KernelCache(kernel).code():
        with suppress(Exception):  # the search survives these, and will meet them itself
            LoadedCode(code)
    os._exit(0)
