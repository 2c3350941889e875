"""Temporary files that are locked while in use, which tells them from those of a killed save."""

from __future__ import annotations

import fcntl
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ils_tui.files.places import fitted_name

_ENDING = re.compile(r"\.[0-9a-f]{8}\.tmp")


class Temporary(NamedTuple):
    path: Path
    descriptor: int

    def rename(self, target: Path) -> None:
        os.fsync(self.descriptor)
        os.replace(self.path, target)
        with suppress(OSError):  # makes the rename durable, where folders can be synced
            folder = os.open(target.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def write_all(descriptor: int, data: bytes) -> None:
    """Unbuffered, so that nothing is left to be written after a failure."""
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


@contextmanager
def temporary_beside(target: Path, mode: int = 0o600) -> Iterator[Temporary]:
    """It is deleted at the end, unless renamed. The lock lasts until then either way."""
    clear_leftovers(target)
    while True:
        path = target.parent / _name(target, f".{secrets.token_hex(4)}.tmp")
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        try:
            with suppress(OSError):  # where nothing can be locked, nothing is cleared either
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            if os.path.lexists(path):  # another save may have cleared it before the lock
                yield Temporary(path, descriptor)
                return
        finally:
            with suppress(OSError):
                path.unlink()
            os.close(descriptor)


def clear_leftovers(target: Path) -> None:
    sample = ".00000000.tmp"
    start = _name(target, sample).removesuffix(sample)
    with suppress(OSError):
        for name in os.listdir(target.parent):
            if name.startswith(start) and _ENDING.fullmatch(name, len(start)):
                with suppress(OSError), unless_in_use(target.parent / name):
                    os.unlink(target.parent / name)


@contextmanager
def unless_in_use(path: Path) -> Iterator[None]:
    """Raises OSError while the file's writer lives."""
    descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)


def _name(target: Path, ending: str) -> str:
    return fitted_name(target.parent, f".{target.name[:100]}", ending)
