"""Writing files so that a failure at any moment leaves the old contents whole."""

from __future__ import annotations

import errno
import os
import secrets
import stat
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path


def write_atomically(path: Path, chunks: Iterable[bytes], new_mode: int = 0o666) -> None:
    """Follows symlinks, and keeps the file's permissions and, where allowed, its owner."""
    target = Path(os.path.realpath(path))
    try:
        status = os.stat(path)
    except FileNotFoundError:
        status = None
    if status and not stat.S_ISREG(status.st_mode):  # such as /dev/stdout, which is not replaced
        with open(path, "wb") as device:
            device.writelines(chunks)
        return
    if status and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only", str(path))
    temporary = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    descriptor = os.open(
        temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if status else new_mode
    )
    try:
        with open(descriptor, "wb") as file:
            file.writelines(chunks)
            file.flush()
            if status:
                _copy_ownership(descriptor, status)
            os.fsync(descriptor)
        os.replace(temporary, target)
    except BaseException:
        temporary.unlink(missing_ok=True)
        raise
    with suppress(OSError):  # makes the rename durable, where folders can be synced
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def write_backup(path: Path) -> Path:
    """Copy the file to the first free name of FILE.bak, FILE.bak2, ..."""
    names = (path.with_name(f"{path.name}.bak{n if n > 1 else ''}") for n in count(1))
    backup = next(name for name in names if not os.path.lexists(name))
    write_atomically(backup, [path.read_bytes()], stat.S_IMODE(path.stat().st_mode))
    return backup


def explain_failure(path: Path, error: OSError) -> str:
    remedies = {
        errno.ENOSPC: "free some space, or choose another disk",
        errno.EDQUOT: "free some space, or choose another disk",
        errno.ENOENT: "create the folder, or choose another",
        errno.EISDIR: "add a file name",
    }
    remedy = remedies.get(error.errno or 0, "choose another place")
    return f"{path} cannot be written ({error.strerror}); {remedy}"


def _copy_ownership(descriptor: int, status: os.stat_result) -> None:
    for owner in status.st_uid, -1:  # only root may give a file away, but the group may be ours
        with suppress(OSError):
            os.fchown(descriptor, owner, status.st_gid)
            break
    with suppress(PermissionError):  # some file systems have no permissions
        os.fchmod(descriptor, stat.S_IMODE(status.st_mode))


def file_stamp(path: Path) -> tuple[int, int, int] | None:
    """Changes when the file is written; None if there is no regular file."""
    try:
        status = path.stat()
    except OSError:
        return None
    is_file = stat.S_ISREG(status.st_mode)
    return (status.st_ino, status.st_mtime_ns, status.st_size) if is_file else None
