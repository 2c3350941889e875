"""The best kernel to be had: the compiled one, as soon as there is one."""

from __future__ import annotations

from collections.abc import Callable

from ils_tui.optimum.messages import Activity, Notice
from ils_tui.optimum.search.cache import KernelCache, entry_of
from ils_tui.optimum.search.native import NativeKernel

NO_NUMBA = (
    "Numba is not installed, so the search runs uncompiled and finds less; "
    "get it with: pip install numba (the extra 'exact')"
)
COMPILING = "compiling the search, once"


class Kernels:
    def __init__(self, kernel: str, send: Callable[[object], None]) -> None:
        self.current = entry_of(kernel)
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
        if self._is_final:
            return
        # In this order, a compiler that ends in between is not taken for a failed one.
        is_compiling, code = self._cache.is_compiling(), self._cache.code()
        if is_compiling and code is None:
            if not self._has_waited:
                self._send(Activity(COMPILING))
            self._has_waited = True
            return
        self._is_final, failure = True, self._cache.failure()
        if self._has_waited:
            self._send(Activity(""))
            failure = failure or "its process was ended"
        if code is not None:
            try:
                self.current = NativeKernel(code)
            except (ImportError, OSError, RuntimeError) as error:
                failure = str(error)
        if not self.is_compiled and failure:
            self._send(Notice(f"the search runs uncompiled, as Numba failed ({failure})"))
