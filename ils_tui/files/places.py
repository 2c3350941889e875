"""Where a path leads, even after the working folder has been deleted or made again."""

from __future__ import annotations

import errno
import os
import re
from contextlib import suppress
from pathlib import Path

_DESCRIPTOR_FOLDER = re.compile(r"/(dev|proc/\d+(/task/\d+)?)/fd")
_MOST_LINKS = 40
_USUAL_NAME_BYTES = 255


def working_folder() -> Path | None:
    """A deleted folder goes by the name it had, if that is known."""
    try:
        return Path.cwd()
    except OSError:
        name = os.environ.get("PWD", "")
        return Path(name) if os.path.isabs(name) else None


def is_working_folder_deleted() -> bool:
    try:
        os.getcwd()
    except OSError:
        return True
    return False


class StartingFolder:
    """The working folder by name. A process would stay in the old one when it is made again."""

    def __init__(self) -> None:
        self._name = working_folder()
        if self._name is not None:
            os.environ["PWD"] = str(self._name)  # only shells keep it up to date
        self.rejoin()

    def rejoin(self) -> None:
        with suppress(OSError):
            if self._name is not None and not os.path.samefile(self._name, os.curdir):
                os.chdir(self._name)


def absolute(path: Path) -> Path:
    """For naming a file. It stays relative only if the working folder's name is unknown."""
    return (working_folder() or Path()) / path


def real_path(path: Path) -> Path:
    try:
        return Path(os.path.realpath(absolute(path)))
    except OSError:
        return path


def same_place(path: Path, other: Path | None) -> bool:
    return other is not None and real_path(path) == real_path(other)


def link_target(path: Path) -> Path:
    """The end of a chain of symlinks, or the first that stands for an open descriptor."""
    for _ in range(_MOST_LINKS):
        if is_descriptor(path) or not os.path.islink(path):
            return path
        path = path.parent / os.readlink(path)
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


def is_descriptor(path: Path) -> bool:
    """Whether it is /dev/fd/N or /proc/PID/fd/N, by any name of those folders."""
    if not (path.name.isascii() and path.name.isdecimal()):
        return False
    return _DESCRIPTOR_FOLDER.fullmatch(str(real_path(path.parent))) is not None


def own_descriptor(path: Path) -> int | None:
    folders = map(Path, ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"))
    is_ours = is_descriptor(path) and any(same_place(path.parent, folder) for folder in folders)
    return int(path.name) if is_ours and len(path.name) < 10 else None


def fitted_name(folder: Path, name: str, ending: str) -> str:
    """`name` + `ending`, less as many of the name's last characters as the folder requires."""
    limit = _USUAL_NAME_BYTES
    with suppress(OSError, ValueError):
        if (stated := os.pathconf(folder, "PC_NAME_MAX")) > 0:
            limit = min(limit, stated)  # FAT states 1530, for 255 characters
    while name and len(os.fsencode(name + ending)) > limit:
        name = name[:-1].rstrip(".")
    return name + ending
