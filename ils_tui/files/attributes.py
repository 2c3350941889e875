"""What a file has besides its contents: owner, permissions, ACL and extended attributes."""

from __future__ import annotations

import errno
import os
import stat
from pathlib import Path

# The kernel derives these from the contents, so the old ones would be wrong.
_DERIVED = ("security.ima", "security.evm", "security.capability")


def copy_attributes(original: Path, descriptor: int) -> bool:
    """Give a new, private file all of them. If that fails, it is no more open than the original."""
    try:
        wanted, present = os.stat(original), os.fstat(descriptor)
        if (wanted.st_uid, wanted.st_gid) != (present.st_uid, present.st_gid):
            os.fchown(descriptor, wanted.st_uid, wanted.st_gid)
        _copy_extended(original, descriptor)
        if wanted.st_mode != os.fstat(descriptor).st_mode:
            os.fchmod(descriptor, stat.S_IMODE(wanted.st_mode))
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        return False
    return True


def _copy_extended(original: Path, descriptor: int) -> None:
    wanted, present = _extended(original), _extended(descriptor)
    for name in present.keys() - wanted.keys():  # such as the folder's default ACL
        os.removexattr(descriptor, name)
    # The ACL goes last, as it may take away the right to set the others.
    for name in sorted(wanted, key=lambda name: name.startswith("system.")):
        if wanted[name] != present.get(name):
            os.setxattr(descriptor, name, wanted[name])


def _extended(file: Path | int) -> dict[str, bytes]:
    if not hasattr(os, "listxattr"):  # Python has it only on Linux
        return {}
    try:
        names = os.listxattr(file)
    except OSError as error:
        if error.errno in (errno.ENOTSUP, errno.ENOSYS):
            return {}
        raise
    return {name: os.getxattr(file, name) for name in names if name not in _DERIVED}
