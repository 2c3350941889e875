"""Recovery files, which keep unsaved edits through a crash or a dropped connection.

A recovery file is JSON lines: the opened text, then each edit, undo and redo as it happens.
An open trial has a record where it began.
Appending a line is quick at any instance size. The app that writes a file holds a lock on it,
which the system releases however that app ends; other copies leave a locked file alone.
"""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from ils_tui.io.paths import real_path
from ils_tui.util.user_folders import RECOVERY

RECOVERY_VERSION = 5
"""The version that is written. Earlier ones have the same records, but fewer edits."""


def find_in_recovery_folders(pattern: str) -> list[tuple[float, Path]]:
    """Return (modification time, path) for each match in the recovery folders, latest first."""
    found = []
    for folder in RECOVERY.existing():
        with suppress(OSError):
            for path in folder.glob(pattern):
                with suppress(OSError):  # its owner may have just deleted it
                    found.append((path.stat().st_mtime, path))
    return sorted(found, reverse=True)


def recovery_key(path: Path | None) -> str:
    """Return the prefix of the names of this file's recovery files."""
    name = os.fsencode(real_path(path)) if path else b""
    return hashlib.sha256(name).hexdigest()[:16]


class Journal:
    """An open, locked recovery file."""

    def __init__(self, path: Path, file: IO[bytes]) -> None:
        self.path = path
        self._file = file

    @classmethod
    def create(cls, instance_path: Path | None, records: list[Any]) -> Journal:
        """Start a recovery file with these records. Raise OSError if no folder will take it."""
        return RECOVERY.first_that_takes(
            lambda folder: cls._create_in(folder, instance_path, records)
        )

    @classmethod
    def _create_in(cls, folder: Path, instance_path: Path | None, records: list[Any]) -> Journal:
        path = folder / f"{recovery_key(instance_path)}-{secrets.token_hex(6)}.jsonl"
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND, 0o600)
        journal = cls(path, open(descriptor, "ab"))  # noqa: SIM115 (held for the lock)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            journal.append(*records)
        except OSError:
            journal.discard()
            raise
        return journal

    def append(self, *records: Any) -> None:
        self._file.write("".join(json.dumps(record) + "\n" for record in records).encode())
        self._file.flush()

    def release(self) -> None:
        """Close and unlock the file, and leave it for a later start of the app to offer."""
        with suppress(OSError):
            self._file.close()

    def discard(self) -> None:
        """Delete the file."""
        with suppress(OSError):
            self.path.unlink()
        self.release()


class AbandonedJournal(NamedTuple):
    """A recovery file whose app has ended. It stays locked while it is offered to the user."""

    journal: Journal
    header: dict[str, Any]
    records: list[Any]
    modified: float

    @property
    def instance_path(self) -> Path | None:
        return Path(self.header["path"]) if self.header["path"] else None


def find_abandoned(
    instance_path: Path | None, of_any_file: bool = False
) -> AbandonedJournal | None:
    """Lock and return the latest abandoned recovery file of this instance file, or of any."""
    key = "*" if of_any_file else recovery_key(instance_path)
    for modified, path in find_in_recovery_folders(f"{key}-*.jsonl"):
        with suppress(OSError):
            if abandoned := _claim(path, modified):
                return abandoned
    return None


def _claim(path: Path, modified: float) -> AbandonedJournal | None:
    """Lock and read a recovery file. Return None if it is in use, or of an unknown version."""
    file = open(path, "r+b")  # noqa: SIM115 (held for the lock)
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        records = _complete_records(file)
        header = next(records, None)
        if isinstance(header, dict) and header.get("version") in (1, 2, 3, 4, RECOVERY_VERSION):
            return AbandonedJournal(Journal(path, file), header, list(records), modified)
    except BlockingIOError:
        pass
    file.close()
    return None


def _complete_records(file: IO[bytes]) -> Iterator[Any]:
    with suppress(ValueError):  # the last line may have been cut short
        for line in file:
            yield json.loads(line)
