"""The choice of the kernel to run: the compiled one as soon as there is one."""

from __future__ import annotations

import mmap
from collections.abc import Callable

from ils_tui.solver.local_search.kernel_cache import KernelCache, uncompiled_kernel
from ils_tui.solver.local_search.native import NativeKernel
from ils_tui.solver.local_search.probe import crash_on_loading
from ils_tui.solver.messages import Activity, Notice

NO_NUMBA = (
    "Numba is not installed, so the search runs uncompiled and finds less; "
    "get it with: pip install numba (the extra 'exact')"
)
COMPILING = "compiling the search, once"


class KernelProvider:
    """The holder of the best form of a kernel that is to be had, which is in `current`.

    It sends `solve` a message while the compiler is at work, and if there will be no compiled form.
    """

    def __init__(self, kernel: str, send: Callable[[object], None]) -> None:
        self.current = uncompiled_kernel(kernel)
        self._kernel = kernel
        self._send = send
        self._cache = KernelCache(kernel)
        self._is_final = not self._cache.has_compiler
        self._has_waited = False
        if self._is_final:
            send(Notice(NO_NUMBA))
        self.refresh()

    @property
    def is_compiled(self) -> bool:
        return isinstance(self.current, NativeKernel)

    def refresh(self) -> None:
        """Switch to the compiled kernel if it has become ready."""
        if self._is_final:
            return
        # In this order, a compiler that ends in between is not taken for a failed one.
        is_compiling = self._cache.is_compiling()
        code = self._cache.code()
        if is_compiling and code is None:
            if not self._has_waited:
                self._send(Activity(COMPILING))
            self._has_waited = True
            return

        self._is_final = True
        if self._has_waited:
            self._send(Activity(""))
        if code is None:
            if failure := self._compiler_failure():
                self._send(Notice(f"the search runs uncompiled, as {failure}"))
        elif failure := self._load(code):
            reason = f"its compiled code could not be loaded ({failure})"
            self._send(Notice(f"the search runs uncompiled, as {reason}"))

    def _compiler_failure(self) -> str | None:
        """Return why there is no code. A compiler that crashed or met a limit left no reason."""
        if failure := self._cache.failure():
            return f"Numba failed ({failure})"
        if not self._cache.was_requested():
            return None
        if _is_executable_memory_denied():
            return "this process is denied executable memory"
        return "Numba failed (its process was ended)"

    def _load(self, code: bytes) -> str | None:
        """Switch to the compiled kernel, or return why that is impossible."""
        try:
            if crash := crash_on_loading(self._kernel):
                return crash
            self.current = NativeKernel(code)
        except Exception as error:  # whatever it is, the uncompiled kernel still works
            return str(error) or type(error).__name__
        return None


def _is_executable_memory_denied() -> bool:
    try:
        mmap.mmap(-1, mmap.PAGESIZE, prot=mmap.PROT_WRITE | mmap.PROT_EXEC).close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False
