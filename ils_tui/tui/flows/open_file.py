"""The flow that opens, reloads and recovers files."""

from __future__ import annotations

import os
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from ils_tui.io.document import Document
from ils_tui.io.extensions import can_hold_instance
from ils_tui.io.paths import link_target
from ils_tui.io.source import TABLE_EXTENSIONS
from ils_tui.io.storage.backups import write_with_backup
from ils_tui.io.storage.in_place import SafeCopy, find_safe_copies
from ils_tui.io.storage.recovery import find_abandoned
from ils_tui.io.storage.safe_write import explain_failure, file_stamp
from ils_tui.io.storage.temporary import delete_stale_temporary_files
from ils_tui.io.yaml.tree import ProgressCallback
from ils_tui.report.words import size_text
from ils_tui.tui.broken_file import BrokenFile
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.host import FlowHost
from ils_tui.util.errors import InputError

_RESTORE_COPY = "Put the old contents back"
_RECOVER = "Recover"
_DISCARD = "Discard them"


class FileWatch:
    """Notices when the open file has changed on disk, and can be reloaded without loss."""

    def __init__(self, host: FlowHost) -> None:
        self._host = host
        self._reported_stamp: object = None

    def has_new_change(self) -> bool:
        """Return True once for each change, so that a cancelled reload stays cancelled."""
        path = self._host.path
        stamp = file_stamp(path) if path else None
        if stamp is None or stamp == self._reported_stamp:
            return False

        document = self._host.workspace.document
        broken_file = self._host.broken_file
        is_untouched = document and not document.is_modified and not document.history.trial
        is_outdated = document and is_untouched and document.changed_on_disk()
        if is_outdated or (broken_file and stamp != broken_file.stamp):
            self._reported_stamp = stamp
            return True
        return False


class OpenFlow(Flow):
    """Opens or reloads a file, and offers what a killed save or a lost connection left."""

    async def open_at_start(self, path: Path, offers_any_recovery: bool) -> None:
        """Open the file that the app was started with, unless it is already open.

        With `offers_any_recovery`, the unsaved edits of other files are offered too.
        """
        if self.workspace.document is None:
            if path.suffix.lower() in TABLE_EXTENSIONS and os.path.isfile(path):
                await self._import_table(path)
                return
            await self._open_path(path)
        else:
            self._mention_import(self.workspace.document)
        await self._clean_up_killed_save(path)
        await self._offer_recovery(path, offers_any_recovery)

    async def ask_and_open(self) -> None:
        from ils_tui.tui.dialogs.file_picker import FilePicker

        path = await self.app.push_screen_wait(FilePicker())
        if path is None:
            return
        self.host.folder.reenter_working_directory()
        if not os.path.exists(path):
            text = f"{path} does not exist."
            if not can_hold_instance(path):
                self.host.show_message(text, is_problem=True)
                return
            if not await self.choose("No such file", text, "New instance there"):
                return
        elif path.suffix.lower() in TABLE_EXTENSIONS:
            await self._import_table(path)
            return
        if await self._confirm_discard():
            await self._open_path(path)
            await self._clean_up_killed_save(path)
            await self._offer_recovery(path)

    async def _open_path(self, path: Path, keeps_position: bool = False) -> bool:
        """Open the file, or show its error. Return whether it could be read."""
        encoding = self.host.settings.encoding

        def read(progress: ProgressCallback) -> Document:
            if os.path.exists(path):
                return Document.open(path, encoding, progress)
            return Document.new(path)

        try:
            document = await self.load_document(f"Opening {path.name}", read, keeps_position)
        except InputError as error:
            await self.host.show_broken_file(BrokenFile.read(path, error, encoding))
            return False
        self._mention_import(document)
        return True

    def _mention_import(self, document: Document) -> None:
        if document.path is None:
            self.host.show_message(
                f"Imported {size_text(document.instance)}. Press ctrl+s to save a copy."
            )

    async def reload(self, message: str = "Reloaded.") -> None:
        path = self.host.path
        if path is None or not os.path.exists(path):
            self.host.show_message("There is no file to reload.")
        elif await self._confirm_discard() and await self._open_path(path, keeps_position=True):
            self.host.show_message(message)

    # These two import late, since this file is loaded before the first paint.
    async def _import_table(self, path: Path) -> None:
        from ils_tui.tui.flows.table_import import ImportFlow

        await ImportFlow(self.host, path).run()

    async def _confirm_discard(self) -> bool:
        from ils_tui.tui.flows.save import SaveFlow

        return await SaveFlow(self.host).confirm_discard()

    async def _clean_up_killed_save(self, path: Path) -> None:
        with suppress(OSError):
            delete_stale_temporary_files(link_target(path))
        for copy in find_safe_copies(path):
            answers = _RESTORE_COPY, "Delete the copy"
            answer = await self.choose("A save was cut short", f"{copy}.", *answers)
            if answer is None:
                return
            if answer == _RESTORE_COPY:
                await self._restore_copy(copy)
                return
            copy.path.unlink(missing_ok=True)

    async def _restore_copy(self, copy: SafeCopy) -> None:
        path = copy.original
        try:
            backup = write_with_backup(path, copy.path.read_bytes())
        except OSError as error:
            await self.inform("Not put back", f"{explain_failure(path, error)}.\n{copy}.")
            return
        copy.path.unlink(missing_ok=True)
        await self._open_path(path)
        self.host.show_message(f"{path} is as it was before that save.")
        if backup:
            self.host.show_message(f"What that replaced is in {backup}.")

    async def _offer_recovery(self, path: Path | None, of_any_file: bool = False) -> None:
        while (abandoned := find_abandoned(path, of_any_file)) is not None:
            name = abandoned.instance_path or "an instance without a file"
            when = datetime.fromtimestamp(abandoned.modified)
            text = f"Edits to {name} were not saved. The last was made on {when:%Y-%m-%d at %H:%M}."
            try:
                answer = await self.choose("Unsaved edits found", text, _RECOVER, _DISCARD)
                if answer == _RECOVER:
                    document = await self.load_document(
                        "Recovering", partial(Document.recover, abandoned)
                    )
                    advice = "Press ctrl+s to save, or u in Edit to undo."
                    if document.history.trial is not None:
                        advice = "The trial is still open."
                    self.host.show_message(f"Recovered. {advice}")
                    if document.recovery_failure:
                        return  # the old recovery file is still the only copy
                if answer is not None:
                    abandoned.journal.discard()
            finally:
                abandoned.journal.release()
            if answer != _DISCARD:
                return
