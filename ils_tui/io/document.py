"""An open instance: its text as opened, its edits, its file on disk and its recovery file."""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ils_tui.editing.draft import Draft
from ils_tui.editing.history import Edit, History
from ils_tui.io.bundled import is_bundled
from ils_tui.io.extensions import can_hold_instance, implied_format
from ils_tui.io.paths import absolute_path, is_same_path
from ils_tui.io.source import Source, decode, read_bytes
from ils_tui.io.storage.backups import write_with_backup
from ils_tui.io.storage.recovery import RECOVERY_VERSION, AbandonedJournal, Journal
from ils_tui.io.storage.safe_write import file_stamp, write_file
from ils_tui.io.vallada_ruiz import is_vallada_ruiz, translate
from ils_tui.io.yaml.reader import read_instance
from ils_tui.io.yaml.tree import ProgressCallback, no_progress
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, InputError

if TYPE_CHECKING:
    from ils_tui.io.yaml.writer.render import RenderedFile

NEW_INSTANCE = "version: 1\ngeneral: 1\ngroups:\n  - jobs:\n      - 1\n"


class SaveResult(NamedTuple):
    """What `Document.write` has written, for `Document.mark_saved` and for the user."""

    path: Path
    instance: Instance
    digest: str
    layout_kept: bool
    backup: Path | None
    loses_layout: bool
    """Whether this is the first save to the file that did not keep the layout."""


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _edit_records(edits: list[Edit], position: int) -> list[Any]:
    return [*(["edit", edit] for edit in edits), ["position", position]]


class Document:
    """An instance that is open for editing, with its undo history, file and recovery file.

    Every save splices into the text as it was opened, so undo can bring comments back too.

    Attributes:
        source: The text as it was opened.
        opened: The instance that this text holds.
        recovery_failure: Why the recovery file cannot be written, if it cannot.
    """

    def __init__(
        self, source: Source, path: Path | None, progress: ProgressCallback = no_progress
    ) -> None:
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
        self._path_with_lost_layout: Path | None = None
        self._saved_bulk_edits: list[Edit] = []

    @classmethod
    def open(
        cls, path: Path, encoding: str | None = None, progress: ProgressCallback = no_progress
    ) -> Document:
        """Open a file. A Vallada-Ruiz file gives a document without a path, so no save harms it."""
        stamp = file_stamp(path)
        data = read_bytes(str(path))
        source = decode(data, str(path), encoding)
        if is_vallada_ruiz(source.text):
            return cls.unsaved(translate(source), progress)
        document = cls(source, path, progress)
        document._disk_digest = _digest(data)
        document._disk_stamp = stamp
        return document

    @classmethod
    def new(cls, path: Path | None = None) -> Document:
        """Start a minimal instance, in JSON if `path` asks for that."""
        source = Source(NEW_INSTANCE, str(path or "untitled"))
        if path and implied_format(path) == "json":
            from ils_tui.io.yaml.writer.render import instance_text

            text = instance_text(read_instance(source).instance, as_json=True)
            source = source._replace(text=text)
        return cls(source, path)

    @classmethod
    def unsaved(cls, text: str, progress: ProgressCallback = no_progress) -> Document:
        """Open imported or generated text that has no file yet."""
        document = cls(Source(text, "untitled"), None, progress)
        document._mark_unsaved()
        return document

    @classmethod
    def recover(
        cls, abandoned: AbandonedJournal, progress: ProgressCallback = no_progress
    ) -> Document:
        """Open the text in a recovery file, and replay its edits. May raise InputError."""
        header = abandoned.header
        path = abandoned.instance_path
        try:
            source = Source(
                header["text"], str(path or "untitled"), header["encoding"], header["mark"]
            )
            document = cls(source, path, progress)
            for kind, value in abandoned.records:
                progress(1)
                if kind == "edit":
                    document.history.apply(value)
                elif kind == "trial":
                    document.history.begin_trial(value)
                else:
                    document.history.go_to(value)
            document._disk_digest = header["disk"]
        except (BadValue, LookupError, TypeError, ValueError):
            remedy = "its first line holds the text as it was opened, and the rest list the edits"
            raise InputError(
                "this recovery file is damaged", remedy, str(abandoned.journal.path)
            ) from None
        document._mark_unsaved()
        return document

    def _mark_unsaved(self) -> None:
        """Count the document as modified until it is saved, even if every edit is undone."""
        self._saved = None
        self.is_modified = True

    @property
    def instance(self) -> Instance:
        return self.history.draft.instance

    def last_saved(self) -> Instance:
        """Return the instance as it was last saved, or else as it was opened."""
        if self._saved is None and self.path is not None and self.is_on_disk:
            with suppress(OSError, InputError):  # a recovery file does not say what was saved
                return Document.open(self.path, self.source.encoding).opened
        return self._saved or self.opened

    @property
    def needs_new_path(self) -> bool:
        """Whether the user must choose a file before this can be saved."""
        path = self.path
        if path is None or is_bundled(path):
            return True
        if os.path.exists(path):
            return not os.path.isfile(path)
        return not can_hold_instance(path)

    @property
    def is_on_disk(self) -> bool:
        return self._disk_digest is not None

    def apply(self, edit: Edit) -> bool:
        """Apply an edit, and return whether it changed anything. Raise BadValue if refused."""
        changed = self.history.apply(edit, within_limits=True)
        if changed:
            self._record_change(["edit", edit])
        return changed

    def amend(self, edit: Edit) -> bool:
        """Apply an edit as `apply` does, but as part of the last one."""
        history = self.history
        if history.is_at_trial_base:
            return self.apply(edit)  # the last edit is no part of the trial
        changed = history.amend(edit)
        if changed:
            self._record_change(["position", history.position - 1], ["edit", history.edits[-1]])
        return changed

    def begin_trial(self, plan_edit: Edit | None = None) -> None:
        """Open a trial, as `History.begin_trial` does."""
        self.history.begin_trial(plan_edit)
        self._record_trial()

    def end_trial(self, keeps: bool) -> None:
        self.history.end_trial(keeps)
        self._record_trial()

    def _record_trial(self) -> None:
        self.is_modified = self.instance != self._saved
        self.write_recovery_file()

    def undo(self) -> bool:
        return self._go_to(self.history.position - 1)

    def redo(self) -> bool:
        return self._go_to(self.history.position + 1)

    def _go_to(self, position: int) -> bool:
        changed = self.history.go_to(position)
        if changed:
            self._record_change(["position", position])
        return changed

    def _record_change(self, *records: list[Any]) -> None:
        """Append the records to the recovery file, or write that anew if appending will not do."""
        self.is_modified = self.instance != self._saved
        if self._journal is not None and self.is_modified and not self.recovery_failure:
            with suppress(OSError):
                self._journal.append(*records)
                return
        self.write_recovery_file()

    def write_recovery_file(self) -> None:
        """Write the recovery file anew, if there are unsaved edits. Then delete the old one."""
        new_journal = None
        if self.is_modified:
            try:
                new_journal = Journal.create(self.path, self._recovery_records())
            except OSError as error:
                self.recovery_failure = error.strerror or "it cannot be written"
                return
        if self._journal is not None:
            self._journal.discard()
        self._journal = new_journal
        self.recovery_failure = None

    def _recovery_records(self) -> list[Any]:
        header = {
            "version": RECOVERY_VERSION,
            "path": str(absolute_path(self.path)) if self.path else None,
            "disk": self._disk_digest,
            "encoding": self.source.encoding,
            "mark": self.source.has_bom,
            "text": self.source.text,
        }
        history = self.history
        trial = history.trial
        if trial is None:
            return [header, *_edit_records(history.edits, history.position)]
        plan_edit = history.edits[trial.start] if trial.base > trial.start else None
        return [
            header,
            *_edit_records([*history.edits[: trial.start], *trial.undone], trial.start),
            ["trial", plan_edit],
            *_edit_records(history.edits[trial.base :], history.position),
        ]

    def close(self) -> None:
        """Delete the recovery file, once the user has saved the edits or given them up."""
        self.is_modified = False
        self.write_recovery_file()

    def changed_on_disk(self, thorough: bool = False) -> bool:
        """Return whether something else has written the file. A missing file has nothing to lose.

        With `thorough`, the contents are compared even if the file's time and size are the same.
        """
        stamp = file_stamp(self.path) if self.path else None
        if stamp is None or (stamp == self._disk_stamp and not thorough):
            return False
        with suppress(InputError):
            if _digest(read_bytes(str(self.path))) == self._disk_digest:
                self._disk_stamp = stamp
                return False
        return True

    def write(self, path: Path, draft: Draft) -> SaveResult:
        """Write the draft to `path`. May raise OSError or BadValue.

        This is the slow half of saving, and is safe in a thread; `mark_saved` is the other half.
        A file is backed up if it holds a text that this document has neither read nor written,
        or if it loses its layout, or many jobs at once.
        """
        data, layout_kept = self.render(path, draft)
        loses_layout = not layout_kept and not is_same_path(path, self._path_with_lost_layout)
        backup = None
        has_new_bulk_edit = self.history.bulk_job_edits != self._saved_bulk_edits
        is_own_text = is_same_path(path, self.path) and not self.changed_on_disk(thorough=True)
        if loses_layout or has_new_bulk_edit or not is_own_text:
            backup = write_with_backup(path, data)
        else:
            write_file(path, data)
        return SaveResult(path, draft.instance, _digest(data), layout_kept, backup, loses_layout)

    def render(self, path: Path, draft: Draft) -> RenderedFile:
        """Return the bytes that saving the draft to `path` would write."""
        from ils_tui.io.yaml.writer.render import render  # not needed for the first paint

        return render(self.source, self.opened, draft, self._wants_json(path))

    def _wants_json(self, path: Path) -> bool | None:
        """Return True for JSON, False for YAML, or None to keep the text's own format.

        With None, a YAML file that was written like JSON stays so.
        """
        form = implied_format(path)
        if form == "yaml" and implied_format(self.source.name) == "json":
            return False
        return True if form == "json" else None

    def mark_saved(self, saved: SaveResult) -> None:
        """Take note of a finished `write`. Edits that were made meanwhile stay unsaved."""
        self.path = saved.path
        self._saved = saved.instance
        self._disk_digest = saved.digest
        self._disk_stamp = None
        self._saved_bulk_edits = self.history.bulk_job_edits
        if saved.loses_layout:
            self._path_with_lost_layout = saved.path
        self.is_modified = self.instance != self._saved
        self.write_recovery_file()
