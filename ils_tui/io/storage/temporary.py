"""Temporary files, which are filled and then take the name and attributes of the real file.

Each is locked while it is in use, which tells it from one that a killed save has left behind.
"""

from __future__ import annotations

import errno
import fcntl
import os
import re
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ils_tui.io.paths import truncated_file_name

_SUFFIX = re.compile(r"\.[0-9a-f]{8}\.tmp")
# The kernel derives these from the contents, so the old ones would be wrong.
_DERIVED_ATTRIBUTES = ("security.ima", "security.evm", "security.capability")


class TemporaryFile(NamedTuple):
    """A temporary file that is open for writing, and locked."""

    path: Path
    descriptor: int

    def rename(self, target: Path) -> None:
        """Flush the file to disk, and put it in the place of `target`."""
        os.fsync(self.descriptor)
        os.replace(self.path, target)
        with suppress(OSError):  # makes the rename durable, where folders can be synced
            folder = os.open(target.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def write_all(descriptor: int, data: bytes) -> None:
    """Write all of `data`, unbuffered, so that nothing is left to be written after a failure."""
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


@contextmanager
def temporary_beside(target: Path, mode: int = 0o600) -> Iterator[TemporaryFile]:
    """Create a temporary file in the folder of `target`.

    It is deleted at the end of the block, unless it was renamed. The lock lasts until then.
    """
    delete_stale_temporary_files(target)
    while True:
        path = target.parent / _temporary_name(target, f".{secrets.token_hex(4)}.tmp")
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        try:
            with suppress(OSError):  # where nothing can be locked, nothing is cleared either
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            if os.path.lexists(path):  # another save may have cleared it before the lock
                yield TemporaryFile(path, descriptor)
                return
        finally:
            with suppress(OSError):
                path.unlink()
            os.close(descriptor)


def delete_stale_temporary_files(target: Path) -> None:
    """Delete the temporary files that killed saves of `target` have left behind."""
    sample = ".00000000.tmp"
    prefix = _temporary_name(target, sample).removesuffix(sample)
    with suppress(OSError):
        for name in os.listdir(target.parent):
            if name.startswith(prefix) and _SUFFIX.fullmatch(name, len(prefix)):
                with suppress(OSError), unless_in_use(target.parent / name):
                    os.unlink(target.parent / name)


@contextmanager
def unless_in_use(path: Path) -> Iterator[None]:
    """Lock the file for the block. Raise OSError if the process that writes it still lives."""
    descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)


def _temporary_name(target: Path, suffix: str) -> str:
    return truncated_file_name(target.parent, f".{target.name[:100]}", suffix)


def copy_attributes(original: Path, descriptor: int) -> bool:
    """Give a new, private file the original's owner, permissions, ACL and extended attributes.

    Return False if that fails. The new file is then no more open than the original.
    """
    try:
        old = os.stat(original)
        new = os.fstat(descriptor)
        if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            os.fchown(descriptor, old.st_uid, old.st_gid)
        _copy_extended_attributes(original, descriptor)
        if old.st_mode != os.fstat(descriptor).st_mode:
            os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        return False
    return True


def _copy_extended_attributes(original: Path, descriptor: int) -> None:
    old = _extended_attributes(original)
    new = _extended_attributes(descriptor)
    for name in new.keys() - old.keys():  # such as the folder's default ACL
        os.removexattr(descriptor, name)
    # The ACL goes last, as it may take away the right to set the others.
    for name in sorted(old, key=lambda name: name.startswith("system.")):
        if old[name] != new.get(name):
            os.setxattr(descriptor, name, old[name])


def _extended_attributes(file: Path | int) -> dict[str, bytes]:
    if not hasattr(os, "listxattr"):  # Python has it only on Linux
        return {}
    try:
        names = os.listxattr(file)
    except OSError as error:
        if error.errno in (errno.ENOTSUP, errno.ENOSYS):
            return {}
        raise
    return {name: os.getxattr(file, name) for name in names if name not in _DERIVED_ATTRIBUTES}
