"""Functions on paths that work even after the working folder has been deleted or made again."""

from __future__ import annotations

import errno
import os
import re
from contextlib import suppress
from pathlib import Path

_DESCRIPTOR_FOLDER = re.compile(r"/(dev|proc/\d+(/task/\d+)?)/fd")
_OWN_DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
_MAX_DESCRIPTOR_DIGITS = 9  # more may not fit a C int
_MAX_SYMLINKS = 40
_USUAL_NAME_BYTES = 255


def working_folder() -> Path | None:
    """Return the working folder. A deleted one goes by the name it had, if that is known."""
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
    """The folder that the app started in, remembered by its name.

    When that folder is deleted and made again, a process would otherwise stay in the deleted one.
    """

    def __init__(self) -> None:
        self._name = working_folder()
        if self._name is not None:
            os.environ["PWD"] = str(self._name)  # only shells keep it up to date
        self.reenter_working_directory()

    def reenter_working_directory(self) -> None:
        """Change to the folder that has the name now, if it is a different one."""
        with suppress(OSError):
            if self._name is not None and not os.path.samefile(self._name, os.curdir):
                os.chdir(self._name)


def absolute_path(path: Path) -> Path:
    """Return the absolute path. It stays relative only if the working folder's name is unknown."""
    return (working_folder() or Path()) / path


def real_path(path: Path) -> Path:
    """Return the absolute path with its symlinks resolved, as far as that is possible."""
    try:
        return Path(os.path.realpath(absolute_path(path)))
    except OSError:
        return path


def is_same_path(path: Path, other: Path | None) -> bool:
    return other is not None and real_path(path) == real_path(other)


def link_target(path: Path) -> Path:
    """Follow a chain of symlinks to its end, or to the first that is an open descriptor."""
    for _ in range(_MAX_SYMLINKS):
        if is_descriptor(path) or not os.path.islink(path):
            return path
        path = path.parent / os.readlink(path)
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


def is_descriptor(path: Path) -> bool:
    """Return whether it is /dev/fd/N or /proc/PID/fd/N, by any name of those folders."""
    if not (path.name.isascii() and path.name.isdecimal()):
        return False
    return _DESCRIPTOR_FOLDER.fullmatch(str(real_path(path.parent))) is not None


def own_descriptor(path: Path) -> int | None:
    """Return the descriptor of this process that the path names, if it names one."""
    if not is_descriptor(path) or len(path.name) > _MAX_DESCRIPTOR_DIGITS:
        return None
    if any(is_same_path(path.parent, Path(folder)) for folder in _OWN_DESCRIPTOR_FOLDERS):
        return int(path.name)
    return None


def truncated_file_name(folder: Path, name: str, suffix: str) -> str:
    """Return `name` + `suffix`, with `name` cut short if the folder allows no longer name."""
    limit = _USUAL_NAME_BYTES
    with suppress(OSError, ValueError):
        stated = os.pathconf(folder, "PC_NAME_MAX")
        if stated > 0:
            limit = min(limit, stated)  # FAT states 1530, for 255 characters
    while name and len(os.fsencode(name + suffix)) > limit:
        name = name[:-1].rstrip(".")
    return name + suffix
