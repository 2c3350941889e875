"""Opening, reloading and recovering files."""

from __future__ import annotations

import os
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from ils_tui.core.errors import InputError
from ils_tui.files.backups import write_behind_backup
from ils_tui.files.document import Document
from ils_tui.files.endings import suits_instance
from ils_tui.files.in_place import SafeCopy, find_safe_copies
from ils_tui.files.places import link_target
from ils_tui.files.recovery import find_abandoned
from ils_tui.files.source import TABLE_ENDINGS
from ils_tui.files.storage import explain_failure
from ils_tui.files.temporary import clear_leftovers
from ils_tui.files.tree import Progress
from ils_tui.report.words import size_of
from ils_tui.tui.broken_file import Broken
from ils_tui.tui.flows.base import Flow


class Opening(Flow):
    async def start(self, path: Path, offers_any_recovery: bool) -> None:
        if self.workspace.document is None:
            if path.suffix.lower() in TABLE_ENDINGS and os.path.isfile(path):
                await self._import_table(path)
                return
            await self.open_path(path)
        else:
            self._mention_import(self.workspace.document)
        await self._tidy_after_killed_save(path)
        await self.offer_recovery(path, offers_any_recovery)

    async def ask_and_open(self) -> None:
        from ils_tui.tui.dialogs.file_picker import FilePicker

        path = await self.app.push_screen_wait(FilePicker())
        if path is None:
            return
        self.host.folder.rejoin()
        if not os.path.exists(path):
            text = f"{path} does not exist."
            if not suits_instance(path):
                self.host.say(text, is_problem=True)
                return
            if not await self.choose("No such file", text, "New instance there"):
                return
        elif path.suffix.lower() in TABLE_ENDINGS:
            await self._import_table(path)
            return
        if await self._may_discard():
            await self.open_path(path)
            await self._tidy_after_killed_save(path)
            await self.offer_recovery(path)

    async def open_path(self, path: Path, keeps_place: bool = False) -> bool:
        """A file that cannot be read opens to its error."""
        encoding = self.host.settings.encoding

        def read(progress: Progress) -> Document:
            return (
                Document.open(path, encoding, progress)
                if os.path.exists(path)
                else Document.new(path)
            )

        try:
            document = await self.show(f"Opening {path.name}", read, keeps_place)
        except InputError as error:
            await self.host.show_broken(Broken.examine(path, error, encoding))
            return False
        self._mention_import(document)
        return True

    def _mention_import(self, document: Document) -> None:
        if document.path is None:
            self.host.say(f"Imported {size_of(document.instance)}. Press ctrl+s to save a copy.")

    async def reload(self, reason: str = "Reloaded.") -> None:
        path = self.host.path
        if path is None or not os.path.exists(path):
            self.host.say("There is no file to reload.")
        elif await self._may_discard() and await self.open_path(path, keeps_place=True):
            self.host.say(reason)

    # These two import late, since this file is loaded before the first paint.
    async def _import_table(self, path: Path) -> None:
        from ils_tui.tui.flows.importing import Importing

        await Importing(self.host, path).run()

    async def _may_discard(self) -> bool:
        from ils_tui.tui.flows.saving import Saving

        return await Saving(self.host).may_discard()

    async def _tidy_after_killed_save(self, path: Path) -> None:
        with suppress(OSError):
            clear_leftovers(link_target(path))
        for copy in find_safe_copies(path):
            answers = "Put the old contents back", "Delete the copy"
            answer = await self.choose("A save was cut short", f"{copy}.", *answers)
            if answer is None:
                return
            if answer == answers[0]:
                await self._put_back(copy)
                return
            copy.path.unlink(missing_ok=True)

    async def _put_back(self, copy: SafeCopy) -> None:
        path = copy.original
        try:
            backup = write_behind_backup(path, copy.path.read_bytes())
        except OSError as error:
            await self.tell("Not put back", f"{explain_failure(path, error)}.\n{copy}.")
            return
        copy.path.unlink(missing_ok=True)
        await self.open_path(path)
        self.host.say(f"{path} is as it was before that save.")
        if backup:
            self.host.say(f"What that replaced is in {backup}.")

    async def offer_recovery(self, path: Path | None, of_any_file: bool = False) -> None:
        while (abandoned := find_abandoned(path, of_any_file)) is not None:
            name = abandoned.instance_path or "an instance without a file"
            when = datetime.fromtimestamp(abandoned.modified)
            text = f"Edits to {name} were not saved. The last was made on {when:%Y-%m-%d at %H:%M}."
            try:
                answer = await self.choose("Unsaved edits found", text, "Recover", "Discard them")
                if answer == "Recover":
                    document = await self.show("Recovering", partial(Document.recover, abandoned))
                    self.host.say("Recovered. Press ctrl+s to save, or u in Edit to undo.")
                    if document.recovery_failure:
                        return  # the old recovery file is still the only copy
                if answer is not None:
                    abandoned.journal.discard()
            finally:
                abandoned.journal.release()
            if answer != "Discard them":
                return
