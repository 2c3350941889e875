"""A compiled kernel, kept in the user's cache folder.

One process compiles it, and holds a lock meanwhile. That process outlives whoever started it, or a
series of short runs would never see it finish.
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
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from time import time
from typing import Any

from ils_tui.core.user_folders import COMPILED
from ils_tui.optimum.children import NICENESS, start_python

LOAD_KERNEL, TIMED_KERNEL = KERNELS = "load_kernel", "timed_kernel"
"""The packages beside this module. Each is compiled when it is first needed."""

_MOST_SECONDS = 900
_RETRY_SECONDS = 3600
_UNUSED_SECONDS = 90 * 24 * 3600
_DIGEST_BYTES = 32


def origin_of(package: str) -> str | None:
    """Where a package is installed, found without importing it."""
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):
        return None
    return spec.origin if spec else None


def entry_of(kernel: str) -> Callable[[Any, Any, int], None]:
    """Uncompiled."""
    entry: Callable[[Any, Any, int], None] = import_module(f"{__package__}.{kernel}.anneal").anneal
    return entry


def _packages(kernel: str) -> list[str]:
    """Every kernel calls on the first one."""
    return sorted({LOAD_KERNEL, kernel})


class KernelCache:
    def __init__(self, kernel: str = LOAD_KERNEL) -> None:
        self._kernel = kernel

    @cached_property
    def _name(self) -> str | None:
        """It changes with the kernel's source and with what compiles it. None without Numba."""
        origins = [origin_of("numba"), origin_of("llvmlite")]
        here = Path(__file__).parent
        sources = [path for name in _packages(self._kernel) for path in here.glob(f"{name}/*.py")]
        sources = [*sorted(sources), here / "compiler.py", here / "loader.py", here / "native.py"]
        digest = hashlib.sha256(f"{platform.system()} {platform.machine()}".encode())
        for origin in origins:
            if origin is None:
                return None
            sources += [Path(origin), Path(origin).with_name("_version.py")]
        for source in sources:
            with suppress(OSError):
                digest.update(source.read_bytes())
        return digest.hexdigest()[:24]

    @property
    def has_compiler(self) -> bool:
        return self._name is not None

    def _files(self, ending: str) -> list[Path]:
        folders = COMPILED.existing() if self._name else []
        return [folder / f"{self._name}.{ending}" for folder in folders]

    def code(self) -> bytes | None:
        """A damaged file counts as none, since running it would crash."""
        for path in self._files("bin"):
            with suppress(OSError):
                data = path.read_bytes()
                if hashlib.sha256(data[_DIGEST_BYTES:]).digest() == data[:_DIGEST_BYTES]:
                    return data[_DIGEST_BYTES:]
        return None

    def failure(self) -> str | None:
        """Why the last attempt failed, if that was recently."""
        for path in self._files("failed"):
            with suppress(OSError):
                if time() - path.stat().st_mtime < _RETRY_SECONDS:
                    return path.read_text(errors="replace")
        return None

    def was_requested(self) -> bool:
        """Whether a compiler was ever started."""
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
        """Start compiling, unless that is done, under way or hopeless. Raises OSError."""
        if self.has_compiler and not (self.code() or self.failure()):
            COMPILED.first_that_takes(lambda folder: self._start_in(folder, low_priority))

    def _start_in(self, folder: Path, low_priority: bool) -> None:
        stem = folder / str(self._name)
        with open(stem.with_suffix(".lock"), "wb") as lock, suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            arguments = self._kernel, str(stem), low_priority
            start_python(compile_detached, *arguments, keeping=[lock.fileno()]).wait()


def compile_detached(kernel: str, stem: str, low_priority: bool) -> None:
    if os.fork():  # so that it is nobody's child, and nobody has to wait for it
        return
    os.chdir("/")
    os.nice(NICENESS * low_priority)
    signal.alarm(_MOST_SECONDS)
    target = Path(stem)
    try:
        from ils_tui.optimum.search.compiler import object_code

        packages = [f"{__package__}.{name}" for name in _packages(kernel)]
        code = object_code(entry_of(kernel), packages)
        target.with_suffix(".part").write_bytes(hashlib.sha256(code).digest() + code)
        target.with_suffix(".part").replace(target.with_suffix(".bin"))
    except Exception as error:
        target.with_suffix(".failed").write_text(f"{type(error).__name__}: {error}"[:200])
    for other in target.parent.iterdir():
        if time() - other.stat().st_atime > _UNUSED_SECONDS:
            other.unlink()
