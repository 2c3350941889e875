"""Backups of workbooks, so that an export never replaces one that a person has made."""

from __future__ import annotations

import os
from pathlib import Path

from ils_tui.io.storage.backups import write_with_backup
from ils_tui.io.storage.safe_write import write_file

_LAST_SAVED_BY_ILS_TUI = b"<cp:lastModifiedBy>ils-tui<"


def write_with_backup_if_edited(path: Path, data: bytes) -> Path | None:
    """Write a workbook, after a backup of the file that is there. Return the backup.

    None is made of an empty file, or of an export that nobody has saved since.
    """
    if os.path.isfile(path) and os.path.getsize(path) and not _is_untouched_export(path):
        return write_with_backup(path, data)
    write_file(path, data)
    return None


def _is_untouched_export(path: Path) -> bool:
    from zipfile import ZipFile  # every command would wait for it

    try:
        with ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return _LAST_SAVED_BY_ILS_TUI in properties.read(5000)
    except Exception:  # a damaged archive raises errors of many kinds
        return False
