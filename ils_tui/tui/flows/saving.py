"""Saving, and asking before edits are given up."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ils_tui.core.errors import BadValue
from ils_tui.files.bundled import is_bundled
from ils_tui.files.storage import explain_failure
from ils_tui.tui.dialogs.form import Form, Question
from ils_tui.tui.flows.base import Flow


class Saving(Flow):
    async def may_discard(self) -> bool:
        """Whether the open document may go: it is unchanged, now saved, or given up."""
        document = self.workspace.document
        if document is None or not document.is_modified:
            return True
        text = f"{self.app.title_text} has unsaved edits."
        answer = await self.choose("Save first?", text, "Save", "Discard the edits")
        return await self.save() if answer == "Save" else answer is not None

    async def quit(self) -> None:
        if await self.may_discard():
            if self.workspace.document is not None:
                self.workspace.document.close()
            self.app.exit()

    async def save(self, asks_path: bool = False) -> bool:
        document = self.workspace.document
        if document is None:
            return False
        path = document.path
        if path is None or asks_path or document.needs_new_path:
            name = path.name if path else f"{self.stem()}.yaml"
            suggestion = name if path is None or document.needs_new_path else str(path)
            note = "A bundled instance is saved as a copy." * bool(path and is_bundled(path))
            if (path := await self.ask_path("Save as", suggestion, note, is_save=True)) is None:
                return False
        if _same_file(path, document.path) and document.changed_on_disk(thorough=True):
            text = f"{path} has changed on disk since it was opened here."
            answer = await self.choose(
                "Overwrite it?", text, "Save under another name", "Overwrite"
            )
            if answer != "Overwrite":
                return answer is not None and await self.save(asks_path=True)
        draft = document.history.draft
        try:
            saved = await self.work(
                "Saving", lambda *_: document.write(path, draft), cancellable=False
            )
        except (OSError, BadValue) as error:
            problem = explain_failure(path, error) if isinstance(error, OSError) else error
            text = f"{problem}.\nYour edits are still here."
            return bool(await self.choose("Not saved", text, "Save elsewhere")) and await self.save(
                True
            )
        document.mark_saved(saved)
        self.app.show_changes()
        self.app.say(f"Saved {path}.")
        if not saved.layout_kept:
            backup = f" The old text is in {saved.backup}." if saved.backup else ""
            await self.tell(
                "Saved in a new layout",
                f"The file's layout and comments could not be kept.{backup}",
            )
        return True

    def stem(self) -> str:
        path = self.app.path
        words = re.findall(r"\w+(?:\.\d+)?", (self.workspace.instance.name or "").lower())
        return path.stem if path else "-".join(words)[:60] or "instance"

    async def ask_path(self, title: str, suggestion: str, note: str, is_save: bool) -> Path | None:
        def accept(texts: list[str]) -> Path:
            path = Path(os.path.expanduser(texts[0].strip()))
            if os.path.isdir(path):
                raise BadValue("that is a folder", "add a file name")
            if not os.path.isdir(path.parent):
                raise BadValue(f"there is no folder {path.parent}", "choose another")
            if is_bundled(path) or (not is_save and _same_file(path, self.app.path)):
                raise BadValue("that would overwrite the instance", "choose another name")
            return path

        note = f"{note} Relative to {os.getcwd()}.".strip()
        while path := await self.app.push_screen_wait(
            Form(title, [Question("File", suggestion)], accept, note)
        ):
            if not os.path.exists(path) or _same_file(path, self.app.path):
                return path
            answer = await self.choose(
                "Replace it?", f"{path} exists.", "Choose another name", "Replace"
            )
            if answer != "Choose another name":
                return path if answer else None
            suggestion = str(path)
        return None


def _same_file(path: Path, other: Path | None) -> bool:
    return other is not None and os.path.realpath(path) == os.path.realpath(other)
