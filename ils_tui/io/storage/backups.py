"""Backups of files that are about to be replaced, and results that cannot be written."""

from __future__ import annotations

import json
import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from ils_tui.io.paths import truncated_file_name
from ils_tui.io.source import decode, read_bytes
from ils_tui.io.storage.checksums import is_untouched_export
from ils_tui.io.storage.safe_write import write_file
from ils_tui.io.storage.temporary import copy_attributes, temporary_beside, write_all
from ils_tui.io.vallada_ruiz import is_vallada_ruiz
from ils_tui.util.errors import InputError
from ils_tui.util.user_folders import RECOVERY

# Every instance has one of these keys and no report does. Reading it properly would be slow, and
# would leave out an instance with a mistake in it.
_INSTANCE_KEY = re.compile(r"""(groups|general)["']?\s*:""")


def write_with_backup_if_instance(path: Path, data: bytes) -> Path | None:
    """Write the file, after a backup if it holds a different instance. Return the backup."""
    if _holds_other_instance(path, data):
        return write_with_backup(path, data)
    write_file(path, data)
    return None


def write_with_backup_if_edited(path: Path, data: bytes) -> Path | None:
    """Write a workbook, a handout or a frame, after a backup of what is there. Return the backup.

    An export must never replace a document that a person has made. No backup is made of an empty
    file, or of an export that nothing has changed since.
    """
    if os.path.isfile(path) and not is_untouched_export(path):
        return write_with_backup(path, data)
    write_file(path, data)
    return None


def write_with_backup(path: Path, data: bytes) -> Path | None:
    """Write the file, after a backup if it holds anything else. Return the backup.

    If the write fails and leaves the file as it was, the backup is deleted again.
    """
    old = path.read_bytes() if os.path.isfile(path) else b""
    backup = _back_up(path, old) if old and old != data else None
    try:
        write_file(path, data)
    except OSError:
        with suppress(OSError):
            if backup is not None and backup.read_bytes() == path.read_bytes():
                backup.unlink()
        raise
    return backup


def write_to_recovery_folder(name: str, data: bytes) -> Path:
    """Write a result to the recovery folder, under a name like the one it was meant for."""
    stem, extension = os.path.splitext(name)

    def keep(folder: Path) -> Path:
        folder /= "results"  # apart, or one that ends in .jsonl could pass for a recovery file
        folder.mkdir(exist_ok=True)
        path = folder / truncated_file_name(
            folder, stem, f"-{secrets.token_hex(4)}{extension[:10]}"
        )
        write_file(path, data)
        return path

    return RECOVERY.first_that_takes(keep)


def _holds_other_instance(path: Path, data: bytes) -> bool:
    if not os.path.isfile(path):
        return False
    try:
        old = read_bytes(os.path.join(os.curdir, path))  # a bare "-" would mean standard input
    except InputError:
        return False
    if old == data:
        return False
    text = _decode_leniently(old)
    if _is_json_schema(text):  # ours names every key of an instance
        return False
    return bool(_INSTANCE_KEY.search(text.lower())) or is_vallada_ruiz(text)


def _is_json_schema(text: str) -> bool:
    if "json-schema.org" not in text:  # this spares parsing a large instance
        return False
    try:
        tree = json.loads(text)
    except (ValueError, RecursionError):
        return False
    return isinstance(tree, dict) and {"$schema", "properties"} <= tree.keys()


def _decode_leniently(data: bytes) -> str:
    try:
        return decode(data, "").text
    except InputError:  # it may be an instance that needs --encoding
        return data.decode("latin-1")


def _back_up(path: Path, old: bytes) -> Path:
    """Copy the file to FILE.bak, FILE.bak2, ...: beside it, or else in the recovery folder.

    No backup is ever replaced, so routine saves cannot push out one of the user's own work.
    """

    def back_up_in(folder: Path) -> Path:
        with temporary_beside(folder / path.name) as temporary:
            write_all(temporary.descriptor, old)
            copy_attributes(path, temporary.descriptor)
            backup = _unused_backup_path(folder, path.name)
            temporary.rename(backup)
        return backup

    try:
        return back_up_in(path.parent)
    except OSError:
        return RECOVERY.first_that_takes(back_up_in)


def _unused_backup_path(folder: Path, name: str) -> Path:
    backup = folder / truncated_file_name(folder, name, ".bak")
    number = 1
    while os.path.lexists(backup):
        number += 1
        backup = folder / truncated_file_name(folder, name, f".bak{number}")
    return backup
