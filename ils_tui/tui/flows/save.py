"""The flow that saves the open document, and asks before edits are given up."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path

from ils_tui.io.bundled import is_bundled
from ils_tui.io.document import Document
from ils_tui.io.extensions import can_hold_instance, check_instance_name
from ils_tui.io.paths import (
    absolute_path,
    is_same_path,
    is_working_folder_deleted,
    truncated_file_name,
    working_folder,
)
from ils_tui.io.storage.safe_write import explain_failure, is_stream
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.host import FlowHost
from ils_tui.util.errors import BadValue

_CREATE_FOLDER = "Create the folder"
_KEEP_TRIAL = "Keep the trial's edits"
_DROP_TRIAL = "Drop the trial's edits"
_LONGEST_STEM = 60


def end_trial(host: FlowHost, keeps: bool) -> None:
    """Keep or drop the open trial, and say so."""
    document = host.workspace.document
    if document is None or document.history.trial is None:
        return
    document.end_trial(keeps)
    kept = "Kept the trial; u undoes its edits one by one."
    host.document_edited(kept if keeps else "Dropped the trial; all is as it was before.")


class SaveFlow(Flow):
    """Saves, quits, and asks where to write a file. Other flows use it too."""

    async def confirm_discard(self) -> bool:
        """Return whether the open document may go: it is unchanged, now saved, or given up."""
        document = self.workspace.document
        if document is not None and document.is_modified and not await self._settle_trial():
            return False
        if document is None or not document.is_modified:
            return True
        text = f"{self.host.title_text} has unsaved edits."
        answer = await self.choose("Save first?", text, "Save", "Discard the edits")
        if answer == "Save":
            return await self.save()
        return answer is not None

    async def _settle_trial(self) -> bool:
        """Have the user keep or drop any open trial, and return whether none is open now."""
        if self.workspace.trial is None:
            return True
        text = "Keep it or drop it first. Edits from before the trial stay either way."
        answers = ("Back to the trial", _KEEP_TRIAL, _DROP_TRIAL)
        answer = await self.choose("A trial is open", text, *answers)
        if answer not in (_KEEP_TRIAL, _DROP_TRIAL):
            return False
        end_trial(self.host, keeps=answer == _KEEP_TRIAL)
        return True

    async def quit(self) -> None:
        if await self.confirm_discard():
            if self.workspace.document is not None:
                self.workspace.document.close()
            self.app.exit()

    async def save(self, asks_path: bool = False) -> bool:
        """Save the open document, and return whether it has been saved."""
        document = self.workspace.document
        if document is None or not await self._settle_trial():
            return False
        path = document.path
        if path is None or asks_path or document.needs_new_path:
            note = "A bundled instance is saved as a copy." if path and is_bundled(path) else ""
            suggestion = self._suggested_name(document)
            path = await self.ask_path("Save as", suggestion, check_instance_name, note)
            if path is None:
                return False
        if is_same_path(path, document.path) and document.changed_on_disk(thorough=True):
            text = f"{path} has changed on disk since it was opened here."
            answer = await self.choose(
                "Overwrite it?", text, "Save under another name", "Overwrite"
            )
            if answer != "Overwrite":
                return answer is not None and await self.save(asks_path=True)
        return await self._write(document, path)

    async def _write(self, document: Document, path: Path, makes_folder: bool = False) -> bool:
        draft = document.history.draft
        folder = absolute_path(path).parent
        try:
            if makes_folder:
                folder.mkdir(parents=True, exist_ok=True)
                self.host.folder.reenter_working_directory()
            saved = await self.run_in_background(
                "Saving", lambda *_: document.write(path, draft), cancellable=False
            )
        except (OSError, BadValue) as error:
            problem = explain_failure(path, error) if isinstance(error, OSError) else error
            answers = ["Save elsewhere"]
            if isinstance(error, FileNotFoundError) and not os.path.isdir(folder):
                answers.append(_CREATE_FOLDER)
            text = f"{problem}.\nYour edits are still here."
            answer = await self.choose("Not saved", text, *answers)
            if answer == _CREATE_FOLDER:
                return await self._write(document, path, makes_folder=True)
            return answer is not None and await self.save(asks_path=True)

        document.mark_saved(saved)
        self.host.show_changes()
        backup = f" The old text is in {saved.backup}." if saved.backup else ""
        if saved.loses_layout:
            self.host.show_message(f"Saved {path}.")
            await self.inform(
                "Saved in a new layout",
                f"The file's layout and comments could not be kept.{backup}",
            )
        else:
            self.host.show_message(f"Saved {path}.{backup}")
        return True

    def _suggested_name(self, document: Document) -> str:
        path = document.path
        if path is None or not can_hold_instance(path):
            return truncated_file_name(Path(), self.suggested_stem(), ".yaml")
        return path.name if document.needs_new_path else str(path)

    def suggested_stem(self) -> str:
        """Return a file name without an ending, from the open file or the instance's name."""
        if self.host.path:
            return self.host.path.stem
        words = re.findall(r"\w+(?:\.\d+)?", (self.workspace.instance.name or "").lower())
        return "-".join(words)[:_LONGEST_STEM] or "instance"

    async def ask_path(
        self, title: str, suggestion: str, check_name: Callable[[Path], None], note: str = ""
    ) -> Path | None:
        """Ask for a file to write, and confirm if it exists. `check_name` raises BadValue."""

        def accept(texts: list[str]) -> Path:
            path = _file_to_write(texts[0].strip())
            check_name(path)
            return path

        note = f"{note} {_working_folder_note()}".strip()
        while path := await self.ask(title, [Question("File", suggestion)], accept, note):
            if not os.path.exists(path) or is_same_path(path, self.host.path):
                return path
            answer = await self.choose(
                "Replace it?", f"{path} exists.", "Choose another name", "Replace"
            )
            if answer != "Choose another name":
                return path if answer else None
            suggestion = str(path)
        return None


def _working_folder_note() -> str:
    if is_working_folder_deleted():
        return "The working folder has been deleted, so type a full path."
    return f"Relative to {working_folder()}."


def _file_to_write(text: str) -> Path:
    """Return the path that was typed. Raise BadValue if it is no place for a file."""
    path = Path(os.path.expanduser(text))
    if os.path.isdir(path) or text.endswith("/"):
        raise BadValue("that is a folder", "add a file name")
    if not os.path.isdir(absolute_path(path).parent):
        raise BadValue(f"there is no folder {absolute_path(path).parent}", "choose another")
    if is_bundled(path):
        raise BadValue("that would overwrite a bundled instance", "choose another name")
    if is_stream(path):  # a pipe could wait for ever, and /dev/stdout is the screen
        raise BadValue("that is a device or a pipe", "name a file")
    return path
