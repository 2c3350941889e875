"""Copies that stay: of a file about to be replaced, and of a result that has nowhere to go."""

from __future__ import annotations

import os
import re
import secrets
from contextlib import suppress
from itertools import count
from pathlib import Path

from ils_tui.core.errors import InputError
from ils_tui.core.user_folders import RECOVERY
from ils_tui.files.attributes import copy_attributes
from ils_tui.files.places import fitted_name
from ils_tui.files.source import decode, read_bytes
from ils_tui.files.storage import write_file
from ils_tui.files.temporary import temporary_beside, write_all
from ils_tui.files.vallada_ruiz import is_vallada_ruiz

# Every instance has one of these keys and no report does. Reading it properly would be slow, and
# would leave out an instance with a mistake in it.
_INSTANCE_KEY = re.compile(r"""(groups|general)["']?\s*:""")


def write_sparing_instance(path: Path, data: bytes) -> Path | None:
    """Gives the backup, if the file held a different instance."""
    if _holds_other_instance(path, data):
        return write_behind_backup(path, data)
    write_file(path, data)
    return None


def write_behind_backup(path: Path, data: bytes) -> Path | None:
    """Gives the backup, if there was a file."""
    backup = _back_up(path) if os.path.isfile(path) else None
    try:
        write_file(path, data)
    except OSError:
        with suppress(OSError):
            if backup is not None and backup.read_bytes() == path.read_bytes():
                backup.unlink()
        raise
    return backup


def keep_aside(name: str, data: bytes) -> Path:
    """Write a result to the recovery folder, under a name like the one it was meant for."""
    stem, ending = os.path.splitext(name)

    def keep(folder: Path) -> Path:
        folder /= "results"  # apart, or one that ends in .jsonl could pass for a recovery file
        folder.mkdir(exist_ok=True)
        path = folder / fitted_name(folder, stem, f"-{secrets.token_hex(4)}{ending[:10]}")
        write_file(path, data)
        return path

    return RECOVERY.first_that_takes(keep)


def _holds_other_instance(path: Path, data: bytes) -> bool:
    with suppress(InputError):
        if os.path.isfile(path) and (old := read_bytes(os.path.join(os.curdir, path))) != data:
            text = _text_of(old)
            return bool(_INSTANCE_KEY.search(text.lower())) or is_vallada_ruiz(text)
    return False


def _text_of(data: bytes) -> str:
    try:
        return decode(data, "").text
    except InputError:  # it may be an instance that needs --encoding
        return data.decode("latin-1")


def _back_up(path: Path) -> Path:
    """To the first free name of FILE.bak, FILE.bak2, ...; if need be, in the recovery folder."""
    old = path.read_bytes()

    def back_up_in(folder: Path) -> Path:
        with temporary_beside(folder / path.name) as temporary:
            write_all(temporary.descriptor, old)
            copy_attributes(path, temporary.descriptor)
            endings = (f".bak{number if number > 1 else ''}" for number in count(1))
            names = (folder / fitted_name(folder, path.name, ending) for ending in endings)
            backup = next(name for name in names if not os.path.lexists(name))
            temporary.rename(backup)
        return backup

    try:
        return back_up_in(path.parent)
    except OSError:
        return RECOVERY.first_that_takes(back_up_in)
