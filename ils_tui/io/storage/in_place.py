"""Overwriting a file that cannot be renamed over, while a copy holds its old contents.

The copy is in the recovery folder. Its name has the file's key and the digest of the new contents,
so that after a kill we can tell whether the file is old, new or neither.
"""

from __future__ import annotations

import errno
import fcntl
import hashlib
import os
import secrets
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ils_tui.io.storage.recovery import find_in_recovery_folders, recovery_key
from ils_tui.io.storage.temporary import temporary_beside, unless_in_use, write_all
from ils_tui.util.user_folders import RECOVERY


class HalfWrittenError(OSError):
    """The error of a write that failed, after which the old contents could not be put back."""

    def __init__(self, cause: OSError, copy: Path) -> None:
        super().__init__(cause.errno, cause.strerror)
        self.copy = copy


class SafeCopy(NamedTuple):
    """A copy of a file's old contents, left behind by a save that was cut short."""

    original: Path
    path: Path
    made: datetime

    def __str__(self) -> str:
        return (
            f"A save of {self.original} was cut short on {self.made:%Y-%m-%d at %H:%M}, so it may"
            f" be damaged. What it held before is in {self.path}"
        )


def write_in_place(target: Path, data: bytes) -> None:
    """Overwrite an existing file. If that fails, put its old contents back."""
    with open(target, "r+b", buffering=0) as file, ExitStack() as cleanup:
        descriptor = file.fileno()
        _exclude_other_saves(descriptor)
        old = file.readall()

        def keep_copy(folder: Path) -> Path:
            key = recovery_key(target)
            temporary = cleanup.enter_context(temporary_beside(folder / key))
            write_all(temporary.descriptor, old)
            copy = folder / f"{key}-{_digest(data)}-{secrets.token_hex(4)}.old"
            temporary.rename(copy)
            return copy

        try:
            copy = RECOVERY.first_that_takes(keep_copy)
        except OSError as error:
            raise OSError(error.errno, f"no safe copy can be kept: {error.strerror}") from None

        try:
            _overwrite(descriptor, data)
        except BaseException:
            try:
                _overwrite(descriptor, old)
            except OSError as error:
                raise HalfWrittenError(error, copy) from None
            _delete(copy)
            raise
        _delete(copy)


def find_safe_copies(original: Path) -> list[SafeCopy]:
    """Return the copies that interrupted saves of this file have left, the latest first.

    Copies that are not needed, because the file is whole, are deleted.
    """
    copies = []
    for modified, path in find_in_recovery_folders(f"{recovery_key(original)}-*-*.old"):
        with suppress(OSError), unless_in_use(path):
            on_disk = _digest_on_disk(original)
            new_digest = path.name.split("-")[1]
            old_digest = _digest(path.read_bytes())
            if on_disk in (new_digest, old_digest):
                _delete(path)
            else:
                copies.append(SafeCopy(original, path, datetime.fromtimestamp(modified)))
    return copies


def _exclude_other_saves(descriptor: int) -> None:
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):  # any other means there are no locks here
            raise OSError(errno.EAGAIN, "another program is writing it") from None


def _overwrite(descriptor: int, data: bytes) -> None:
    """Replace the contents. Truncating comes last, so on a full disk the old ones still fit."""
    os.lseek(descriptor, 0, os.SEEK_SET)
    write_all(descriptor, data)
    os.ftruncate(descriptor, len(data))
    os.fsync(descriptor)


def _digest_on_disk(path: Path) -> str | None:
    with suppress(OSError):
        if path.is_file():
            return _digest(path.read_bytes())
    return None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _delete(copy: Path) -> None:
    with suppress(OSError):
        copy.unlink()
