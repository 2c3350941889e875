"""The folders in which the program keeps things for one user."""

from __future__ import annotations

import errno
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

Made = TypeVar("Made")


class UserFolder(NamedTuple):
    name: str
    variable: str
    default: str

    def candidates(self) -> list[Path]:
        """The one in the user's home; then, for a read-only home, a temporary one."""
        given = os.environ.get(self.variable, "")
        base = Path(given if os.path.isabs(given) else os.path.expanduser(self.default))
        folders = [base / "ils-tui" / self.name]
        with suppress(OSError):
            folders.append(Path(tempfile.gettempdir()) / f"ils-tui-{self.name}-{os.getuid()}")
        return folders

    def existing(self) -> list[Path]:
        return list(filter(_is_private, self.candidates()))

    def first_that_takes(self, create: Callable[[Path], Made]) -> Made:
        """Try each candidate in turn. Raises OSError if `create` fails in all."""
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
    """Whether it is ours, and nobody else can put a file in it."""
    try:
        status = folder.lstat()
    except OSError:
        return False
    return status.st_uid == os.getuid() and not status.st_mode & 0o022


RECOVERY = UserFolder("recovery", "XDG_STATE_HOME", "~/.local/state")
COMPILED = UserFolder("compiled", "XDG_CACHE_HOME", "~/.cache")
