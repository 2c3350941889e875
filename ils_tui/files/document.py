"""An open instance: its text as opened, its edits, its file on disk and its recovery file."""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ils_tui.core.errors import BadValue, InputError
from ils_tui.core.instance import Instance
from ils_tui.editing.draft import Draft
from ils_tui.editing.history import Edit, History
from ils_tui.files.backups import write_behind_backup
from ils_tui.files.bundled import is_bundled
from ils_tui.files.endings import promised_form, suits_instance
from ils_tui.files.places import absolute, same_place
from ils_tui.files.reader import read_instance
from ils_tui.files.recovery import RECOVERY_VERSION, Abandoned, Journal
from ils_tui.files.source import Source, decode, read_bytes
from ils_tui.files.storage import file_stamp, write_file
from ils_tui.files.tree import Progress, no_progress
from ils_tui.files.vallada_ruiz import is_vallada_ruiz, translate

if TYPE_CHECKING:
    from ils_tui.files.writing.writer import Rendered

NEW_INSTANCE = "version: 1\ngeneral: 1\ngroups:\n  - jobs:\n      - 1\n"


class Saved(NamedTuple):
    path: Path
    instance: Instance
    digest: str
    layout_kept: bool
    backup: Path | None
    loses_layout: bool
    """Whether this is the first save to the file that did not keep the layout."""


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Document:
    """Every save splices into the text as it was opened, so undo can bring comments back too."""

    def __init__(self, source: Source, path: Path | None, progress: Progress = no_progress) -> None:
        self.source = source
        self.path = path
        self.opened, self.notices = read_instance(source, progress)
        self.history = History(self.opened)
        self.is_modified = False
        self.recovery_failure: str | None = None
        self._saved: Instance | None = self.opened
        self._disk_digest: str | None = None
        self._disk_stamp: object = None
        self._journal: Journal | None = None
        self._written_afresh: Path | None = None
        self._turnovers_saved: list[Edit] = []

    @classmethod
    def open(
        cls, path: Path, encoding: str | None = None, progress: Progress = no_progress
    ) -> Document:
        """A Vallada-Ruiz file is imported: the document has no path, so no save goes over it."""
        stamp, data = file_stamp(path), read_bytes(str(path))
        source = decode(data, str(path), encoding)
        if is_vallada_ruiz(source.text):
            return cls.unsaved(translate(source), progress)
        document = cls(source, path, progress)
        document._disk_digest, document._disk_stamp = _digest(data), stamp
        return document

    @classmethod
    def new(cls, path: Path | None = None) -> Document:
        source = Source(NEW_INSTANCE, str(path or "untitled"))
        if path and promised_form(path) == "json":
            from ils_tui.files.writing.writer import instance_text

            text = instance_text(read_instance(source).instance, as_json=True)
            source = source._replace(text=text)
        return cls(source, path)

    @classmethod
    def unsaved(cls, text: str, progress: Progress = no_progress) -> Document:
        """Imported or generated text that has no file yet."""
        document = cls(Source(text, "untitled"), None, progress)
        document._saved, document.is_modified = None, True
        return document

    @classmethod
    def recover(cls, abandoned: Abandoned, progress: Progress = no_progress) -> Document:
        header, path = abandoned.header, abandoned.instance_path
        try:
            source = Source(
                header["text"], str(path or "untitled"), header["encoding"], header["mark"]
            )
            document = cls(source, path, progress)
            for kind, value in abandoned.records:
                progress(1)
                (document.history.apply if kind == "edit" else document.history.go_to)(value)
            document._disk_digest = header["disk"]
        except (BadValue, LookupError, TypeError, ValueError):
            remedy = "its first line holds the text as it was opened, and the rest list the edits"
            raise InputError(
                "this recovery file is damaged", remedy, str(abandoned.journal.path)
            ) from None
        document._saved, document.is_modified = None, True
        return document

    @property
    def instance(self) -> Instance:
        return self.history.draft.instance

    @property
    def needs_new_path(self) -> bool:
        path = self.path
        if path is None or is_bundled(path):
            return True
        return not os.path.isfile(path) if os.path.exists(path) else not suits_instance(path)

    @property
    def is_on_disk(self) -> bool:
        return self._disk_digest is not None

    def apply(self, edit: Edit) -> bool:
        """False if nothing changed. Raises BadValue for a value that the model cannot take."""
        return self.history.apply(edit, within_limits=True) and self._changed(["edit", edit])

    def undo(self) -> bool:
        return self._go_to(self.history.position - 1)

    def redo(self) -> bool:
        return self._go_to(self.history.position + 1)

    def _go_to(self, position: int) -> bool:
        return self.history.go_to(position) and self._changed(["position", position])

    def _changed(self, record: list[Any]) -> bool:
        self.is_modified = self.instance != self._saved
        if self._journal is not None and self.is_modified and not self.recovery_failure:
            with suppress(OSError):
                self._journal.append(record)
                return True
        self.protect()
        return True

    def protect(self) -> None:
        """Bring the recovery file up to date from scratch. The old one goes only afterwards."""
        try:
            fresh = (
                Journal.create(self.path, self._recovery_records()) if self.is_modified else None
            )
        except OSError as error:
            self.recovery_failure = error.strerror or "it cannot be written"
            return
        if self._journal is not None:
            self._journal.discard()
        self._journal, self.recovery_failure = fresh, None

    def _recovery_records(self) -> list[Any]:
        header = {
            "version": RECOVERY_VERSION,
            "path": str(absolute(self.path)) if self.path else None,
            "disk": self._disk_digest,
            "encoding": self.source.encoding,
            "mark": self.source.has_mark,
            "text": self.source.text,
        }
        edits = (["edit", edit] for edit in self.history.edits)
        return [header, *edits, ["position", self.history.position]]

    def close(self) -> None:
        """The user has saved the edits or given them up."""
        self.is_modified = False
        self.protect()

    def changed_on_disk(self, thorough: bool = False) -> bool:
        """Whether something else has written the file. A missing file has nothing to lose."""
        stamp = self.path and file_stamp(self.path)
        if stamp is None or (stamp == self._disk_stamp and not thorough):
            return False
        with suppress(InputError):
            if _digest(read_bytes(str(self.path))) == self._disk_digest:
                self._disk_stamp = stamp
                return False
        return True

    def write(self, path: Path, draft: Draft) -> Saved:
        """The slow half of saving, safe in a thread. Raises OSError or BadValue."""
        data, layout_kept = self.render(path, draft)
        loses_layout = not layout_kept and not same_place(path, self._written_afresh)
        backup = None
        turns_over = self.history.turnovers != self._turnovers_saved
        if (loses_layout or turns_over) and same_place(path, self.path):
            backup = write_behind_backup(path, data)
        else:
            write_file(path, data)
        return Saved(path, draft.instance, _digest(data), layout_kept, backup, loses_layout)

    def render(self, path: Path, draft: Draft) -> Rendered:
        from ils_tui.files.writing.writer import render  # not needed for the first paint

        return render(self.source, self.opened, draft, self._wants_json(path))

    def _wants_json(self, path: Path) -> bool | None:
        """None keeps the text's own form, so a YAML file that was written like JSON stays so."""
        form = promised_form(path)
        if form == "yaml" and promised_form(self.source.name) == "json":
            return False
        return True if form == "json" else None

    def mark_saved(self, saved: Saved) -> None:
        self.path, self._saved, self._disk_digest = saved.path, saved.instance, saved.digest
        self._disk_stamp, self._turnovers_saved = None, self.history.turnovers
        if saved.loses_layout:
            self._written_afresh = saved.path
        self.is_modified = self.instance != self._saved
        self.protect()
