"""Writes files so that the old contents can still be had after a failure at any moment."""

from __future__ import annotations

import errno
import fcntl
import os
import stat
from collections.abc import Iterable
from pathlib import Path

from ils_tui.io.paths import (
    absolute_path,
    is_descriptor,
    is_working_folder_deleted,
    link_target,
    own_descriptor,
)
from ils_tui.io.storage.in_place import HalfWrittenError, write_in_place
from ils_tui.io.storage.temporary import copy_attributes, temporary_beside, write_all
from ils_tui.util.user_folders import RECOVERY

# The errors that mean "no rename here", as from a read-only or sticky folder, or a mount point.
_RENAME_REFUSALS = (
    errno.EACCES,
    errno.EPERM,
    errno.EROFS,
    errno.EBUSY,
    errno.EXDEV,
    errno.ENOTSUP,
    errno.ENAMETOOLONG,
)


def write_file(path: Path, data: bytes) -> None:
    """Write `data` to `path`, following symlinks. May raise OSError.

    A file that exists keeps its owner, permissions and attributes.
    """
    target = link_target(path)
    if is_stream(target):
        write_stream(target, [data])
    elif not _check_existing(target):
        with temporary_beside(target, 0o666) as temporary:
            write_all(temporary.descriptor, data)
            temporary.rename(target)
    elif not _replace_by_rename(target, data):
        write_in_place(target, data)


def _replace_by_rename(target: Path, data: bytes) -> bool:
    """Write a new file and rename it to `target`. Return False if it cannot take that place."""
    try:
        with temporary_beside(target) as temporary:
            write_all(temporary.descriptor, data)
            if not copy_attributes(target, temporary.descriptor):
                return False
            temporary.rename(target)
    except OSError as error:
        if error.errno in _RENAME_REFUSALS:
            return False
        raise
    return True


def is_stream(path: Path) -> bool:
    """Return whether it is a device, a pipe, or any open descriptor such as /dev/stdout."""
    is_special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return is_special or is_descriptor(link_target(path))


def write_stream(path: Path, chunks: Iterable[bytes]) -> None:
    """Append to a stream.

    A descriptor of this process is duplicated. Opening /dev/stdout anew would lose its position,
    and empty a file that it appends to.
    """
    descriptor = own_descriptor(link_target(path))
    with open(path, "ab") if descriptor is None else open(os.dup(descriptor), "wb") as stream:
        stream.writelines(chunks)


def check_writable(path: Path) -> None:
    """Raise the OSError that writing would, as far as that can be known. Nothing is changed."""
    target = link_target(path)
    if (descriptor := own_descriptor(target)) is not None:
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "it is open only for reading")
        return
    exists = _check_existing(target)
    if exists and is_stream(target):
        return
    try:
        _try_creating(target)
    except OSError as error:
        if not exists or error.errno not in _RENAME_REFUSALS:
            raise
        # Writing in place needs room for the safe copy.
        RECOVERY.first_that_takes(lambda folder: _try_creating(folder / "trial"))


def _try_creating(target: Path) -> None:
    with temporary_beside(target) as temporary:
        write_all(temporary.descriptor, b"\n")  # a full disk still takes an empty file


def _check_existing(target: Path) -> bool:
    """Return whether something is at `target`. Raise OSError if that must not be written."""
    try:
        mode = os.stat(target).st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISDIR(mode):
        raise OSError(errno.EISDIR, "it is a folder")
    if stat.S_ISSOCK(mode):
        raise OSError(errno.ENXIO, "it is a socket")
    if not os.access(target, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
        raise OSError(errno.EACCES, "the file is read-only")
    return True


def explain_failure(path: Path | str, error: OSError) -> str:
    """Return the message for a failed write, with its cause and a remedy."""
    remedies = {
        errno.ENOSPC: "free some space, or choose another disk",
        errno.EDQUOT: "free some space, or choose another disk",
        errno.EISDIR: "add a file name",
        errno.ENAMETOOLONG: "choose a shorter name",
        errno.EAGAIN: "try again",
    }
    cause = error.strerror or str(error)
    remedy = remedies.get(error.errno or 0, "choose another place")
    folder = Path(path).parent
    if isinstance(error, HalfWrittenError):
        remedy = f"it is now damaged, and what it held before is in {error.copy}"
    elif error.errno == errno.ENOENT and not os.path.isdir(absolute_path(folder)):
        cause = "its folder does not exist"
        remedy = f"create {absolute_path(folder)}, or choose another"
    elif error.errno == errno.ENOENT and not os.path.isabs(path) and is_working_folder_deleted():
        cause = "the working folder was deleted"
        remedy = "change to one that exists"
    return f"{path} cannot be written ({cause}); {remedy}"


def file_stamp(path: Path) -> tuple[int, int, int] | None:
    """Return a value that changes when the file is written, or None if it is no regular file."""
    try:
        status = path.stat()
    except OSError:
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size
