"""Changing the file's text itself: in the user's editor, or one line of a broken file."""

from __future__ import annotations

import os
import shlex
import signal
import subprocess
from pathlib import Path

from textual.app import SuspendNotSupported

from ils_tui.core.errors import BadValue
from ils_tui.files.places import absolute
from ils_tui.files.storage import explain_failure, file_stamp, write_file
from ils_tui.tui.broken_file import BrokenFile
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.opening import OpenFlow
from ils_tui.tui.flows.saving import SaveFlow

_EDITORS_WITH_LINE_OPTION = ("vi", "vim", "nvim", "nano", "emacs", "micro", "joe", "kak")


class TextEditFlow(Flow):
    async def open_in_editor(self) -> None:
        document = self.workspace.document
        if document and (document.is_modified or document.needs_new_path or not self._has_file()):
            text = "Your editor works on the file, so this has to be saved first."
            if not (
                await self.choose("Save first?", text, "Save") and await SaveFlow(self.host).save()
            ):
                return
        if (path := self.host.path) is None:
            return
        try:
            problem = self._run_editor(
                path, self.host.broken_file.error.line if self.host.broken_file else None
            )
        except SuspendNotSupported:
            problem = "This terminal cannot be handed to an editor."
        self.host.folder.rejoin()
        if problem:
            self.host.show_message(problem, is_problem=True)
        if document is None or document.changed_on_disk(thorough=True):
            await OpenFlow(self.host).reload()

    def _has_file(self) -> bool:
        return self.host.path is not None and os.path.isfile(self.host.path)

    def _run_editor(self, path: Path, line: int | None) -> str:
        editor = (
            os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip() or "vi"
        )
        with self.app.suspend():
            # Ctrl-C is for the editor now, though the terminal sends it to us as well.
            handlers = {
                n: signal.signal(n, lambda *_: None) for n in (signal.SIGINT, signal.SIGQUIT)
            }
            try:
                command = shlex.split(editor)
                if line and os.path.basename(command[0]) in _EDITORS_WITH_LINE_OPTION:
                    command.append(f"+{line}")
                status = subprocess.call([*command, absolute(path)])
                problem = f"{editor} ended with status {status}." * bool(status)
            except (OSError, ValueError) as error:
                reason = getattr(error, "strerror", None) or error
                problem = f"The editor {editor} could not start ({reason}); set $VISUAL or $EDITOR."
            finally:
                for number, handler in handlers.items():
                    signal.signal(number, handler)
        return problem

    async def edit_line(self, broken: BrokenFile, index: int) -> None:
        source, old = broken.source, broken.lines[index]
        assert source is not None
        content = old.rstrip("\r\n")
        if len(content) > 5_000:
            self.host.show_message("This line is too long to edit here; press E for your editor.")
            return

        def accept(texts: list[str]) -> bool:
            lines = [
                *broken.lines[:index],
                texts[0] + old[len(content) :],
                *broken.lines[index + 1 :],
            ]
            if file_stamp(broken.path) != broken.stamp:
                raise BadValue("the file has changed on disk", "press Esc to see it as it is now")
            try:
                write_file(broken.path, source.encode("".join(lines)))
            except UnicodeError:
                raise BadValue(
                    f"{source.encoding} lacks one of these characters", "use another"
                ) from None
            except OSError as error:
                raise BadValue(explain_failure(broken.path, error), "or press Esc") from None
            return True

        question = Question(str(index + 1), content.replace("\t", "  "), selected=False)
        note = "Enter saves the file and reads it again."
        if await self.ask("Mend the line", [question], accept, note):
            await OpenFlow(self.host).reload("Saved, and the file now reads.")
