"""The cache of compiled kernels in the user's cache folder, and the process that fills it.

One process compiles a kernel, and holds a lock meanwhile. That process outlives whoever started it,
or a series of short runs would never see it finish.
"""

from __future__ import annotations

import fcntl
import hashlib
import os
import platform
import signal
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from time import time
from typing import Any

from ils_tui.util.user_folders import COMPILED
from ils_tui.util.worker_pool import NICENESS, start_python

# Each kernel is a package, named here by its entry function. It is compiled when first needed.
LOAD_KERNEL = "ils_tui.solver.local_search.load_kernel.anneal:anneal"
TIMED_KERNEL = "ils_tui.solver.local_search.timed_kernel.anneal:anneal"
RESOURCE_KERNEL = "ils_tui.solver.local_search.resource_kernel.anneal:anneal"
PATH_KERNEL = "ils_tui.solver.lower_bounds.time_indexed.path_kernel.paths:shortest_paths"
KERNELS = (LOAD_KERNEL, TIMED_KERNEL, RESOURCE_KERNEL, PATH_KERNEL)

_MAX_COMPILE_SECONDS = 900
_RETRY_SECONDS = 3600
_UNUSED_SECONDS = 90 * 24 * 3600  # after which a cached file is deleted
_MAX_FAILURE_LENGTH = 200
_DIGEST_BYTES = 32


def package_origin(package: str) -> str | None:
    """Return where a package is installed, or None, without importing it."""
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):
        return None
    return spec.origin if spec else None


def uncompiled_kernel(kernel: str) -> Callable[[Any, Any, int], None]:
    """Return the kernel's entry function as plain Python. Only that kernel is imported."""
    entry: Callable[[Any, Any, int], None] = resolve_name(kernel)
    return entry


def _packages(kernel: str) -> list[str]:
    """Return the packages that hold the kernel's source. Every kernel uses the load kernel's."""
    used = [LOAD_KERNEL, TIMED_KERNEL] if kernel == RESOURCE_KERNEL else [LOAD_KERNEL]
    return sorted({entry.rpartition(".")[0] for entry in (*used, kernel)})


class KernelCache:
    """One kernel's files in the cache.

    `.bin` holds a checksum and the object code, `.lock` is locked while a compiler runs, and
    `.failed` says why the last one failed, unless a limit of its own process was the cause.
    """

    def __init__(self, kernel: str = LOAD_KERNEL) -> None:
        self._kernel = kernel

    @cached_property
    def _name(self) -> str | None:
        """The files' stem: a hash of the source and of what compiles it. None without Numba."""
        here = Path(__file__).parent
        sources = []
        for package in _packages(self._kernel):
            sources += sorted(Path(str(package_origin(package))).parent.glob("*.py"))
        sources += [here / "compiler.py", here / "loader.py", here / "native.py"]
        for package in "numba", "llvmlite":
            origin = package_origin(package)
            if origin is None:
                return None
            sources += [Path(origin), Path(origin).with_name("_version.py")]

        digest = hashlib.sha256(f"{platform.system()} {platform.machine()}".encode())
        for source in sources:
            with suppress(OSError):
                digest.update(source.read_bytes())
        return digest.hexdigest()[:24]

    @property
    def has_compiler(self) -> bool:
        return self._name is not None

    def _files(self, suffix: str) -> list[Path]:
        folders = COMPILED.existing() if self._name else []
        return [folder / f"{self._name}.{suffix}" for folder in folders]

    def code(self) -> bytes | None:
        """Return the object code, or None. A damaged file counts as none, since it would crash."""
        for path in self._files("bin"):
            with suppress(OSError):
                data = path.read_bytes()
                checksum = data[:_DIGEST_BYTES]
                code = data[_DIGEST_BYTES:]
                if hashlib.sha256(code).digest() == checksum:
                    return code
        return None

    def failure(self) -> str | None:
        """Return why the last attempt failed, if that was recently."""
        for path in self._files("failed"):
            with suppress(OSError):
                if time() - path.stat().st_mtime < _RETRY_SECONDS:
                    return path.read_text(errors="replace")
        return None

    def was_requested(self) -> bool:
        """Return whether a compiler was ever started."""
        return any(map(os.path.exists, self._files("lock")))

    def is_compiling(self) -> bool:
        for path in self._files("lock"):
            with suppress(OSError), open(path, "rb") as lock:
                try:
                    fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
                except BlockingIOError:
                    return True
        return False

    def request(self, low_priority: bool = False) -> None:
        """Start compiling, unless that is done, under way or hopeless. May raise OSError."""
        if self.has_compiler and not (self.code() or self.failure()):
            COMPILED.first_that_takes(lambda folder: self._start_in(folder, low_priority))

    def _start_in(self, folder: Path, low_priority: bool) -> None:
        """Start a compiler, which inherits the lock, unless another holds that already."""
        stem = folder / str(self._name)
        with open(stem.with_suffix(".lock"), "wb") as lock, suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            arguments = self._kernel, str(stem), low_priority
            start_python(compile_detached, *arguments, keeping=[lock.fileno()]).wait()


def compile_detached(kernel: str, stem: str, low_priority: bool) -> None:
    """Compile the kernel into the cache, in a process that is detached from this one."""
    if os.fork():  # so that it is nobody's child, and nobody has to wait for it
        return
    os.chdir("/")
    if low_priority:
        os.nice(NICENESS)
    signal.alarm(_MAX_COMPILE_SECONDS)

    target = Path(stem)
    try:
        from ils_tui.solver.local_search.compiler import object_code

        code = object_code(uncompiled_kernel(kernel), _packages(kernel))
        partial = target.with_suffix(".part")
        partial.write_bytes(hashlib.sha256(code).digest() + code)
        partial.replace(target.with_suffix(".bin"))
    except (OSError, MemoryError):
        pass  # a limit of this process, such as denied executable memory, must not stop other runs
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        target.with_suffix(".failed").write_text(reason[:_MAX_FAILURE_LENGTH])
    _delete_unused(target.parent)


def _delete_unused(folder: Path) -> None:
    for path in folder.iterdir():
        if time() - path.stat().st_atime > _UNUSED_SECONDS:
            path.unlink()
