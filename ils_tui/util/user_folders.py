"""The folders in which the program keeps things for one user."""

from __future__ import annotations

import errno
import os
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

Result = TypeVar("Result")


class UserFolder(NamedTuple):
    """A folder that is private to the user, and the places where it may be."""

    name: str
    variable: str
    """The environment variable that names the base folder."""
    default: str
    """The base folder, unless that variable gives an absolute path."""

    def candidates(self) -> list[Path]:
        """Return the place in the user's home and then, for a read-only home, a temporary one."""
        given = os.environ.get(self.variable, "")
        base = Path(given if os.path.isabs(given) else os.path.expanduser(self.default))
        folders = [base / "ils-tui" / self.name]
        with suppress(OSError):
            folders.append(Path(tempfile.gettempdir()) / f"ils-tui-{self.name}-{os.getuid()}")
        return folders

    def existing(self) -> list[Path]:
        """Return the candidates that exist and are private."""
        return [folder for folder in self.candidates() if _is_private(folder)]

    def first_that_takes(self, create: Callable[[Path], Result]) -> Result:
        """Call `create` on each candidate, making the folder first, until a call succeeds.

        Return that call's result. Raise the last OSError if all fail.
        """
        failure: OSError = PermissionError(errno.EACCES, f"The {self.name} folder is not private")
        for folder in self.candidates():
            try:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                if _is_private(folder):
                    return create(folder)
            except OSError as error:
                failure = error
        raise failure


def _is_private(folder: Path) -> bool:
    """Return whether the folder is the user's own, and nobody else can put a file in it."""
    try:
        status = folder.lstat()
    except OSError:
        return False
    others_may_write = status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return status.st_uid == os.getuid() and not others_may_write


RECOVERY = UserFolder("recovery", "XDG_STATE_HOME", "~/.local/state")
COMPILED = UserFolder("compiled", "XDG_CACHE_HOME", "~/.cache")
