"""The flow that changes a file's text itself."""

from __future__ import annotations

import os
import shlex
import signal
import subprocess
from pathlib import Path

from textual.app import SuspendNotSupported

from ils_tui.io.paths import absolute_path
from ils_tui.io.storage.safe_write import explain_failure, file_stamp, write_file
from ils_tui.tui.broken_file import BrokenFile
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.open_file import OpenFlow
from ils_tui.tui.flows.save import SaveFlow
from ils_tui.util.errors import BadValue

_EDITORS_WITH_LINE_OPTION = ("vi", "vim", "nvim", "nano", "emacs", "micro", "joe", "kak")
_LONGEST_EDITABLE_LINE = 5_000


class TextEditFlow(Flow):
    """Changes the file's text in the user's editor, or one line of a broken file in the app."""

    async def open_in_editor(self) -> None:
        document = self.workspace.document
        if document and (document.is_modified or document.needs_new_path or not self._has_file()):
            text = "Your editor works on the file, so this has to be saved first."
            if not await self.choose("Save first?", text, "Save"):
                return
            if not await SaveFlow(self.host).save():
                return
        path = self.host.path
        if path is None:
            return

        broken_file = self.host.broken_file
        try:
            with self.app.suspend():
                problem = _run_editor(path, broken_file.error.line if broken_file else None)
        except SuspendNotSupported:
            problem = "This terminal cannot be handed to an editor."
        self.host.folder.reenter_working_directory()
        if problem:
            self.host.show_message(problem, is_problem=True)
        if document is None or document.changed_on_disk(thorough=True):
            await OpenFlow(self.host).reload()

    def _has_file(self) -> bool:
        return self.host.path is not None and os.path.isfile(self.host.path)

    async def edit_line(self, broken_file: BrokenFile, index: int) -> None:
        """Ask for the new text of one line, write the file, and read it again."""
        old_line = broken_file.lines[index]
        old_text = old_line.rstrip("\r\n")
        line_end = old_line.removeprefix(old_text)
        if len(old_text) > _LONGEST_EDITABLE_LINE:
            self.host.show_message("This line is too long to edit here; press E for your editor.")
            return

        def accept(texts: list[str]) -> bool:
            lines = list(broken_file.lines)
            lines[index] = texts[0] + line_end
            _overwrite(broken_file, "".join(lines))
            return True

        question = Question(str(index + 1), old_text.replace("\t", "  "), selected=False)
        note = "Enter saves the file and reads it again."
        if await self.ask("Mend the line", [question], accept, note):
            await OpenFlow(self.host).reload("Saved, and the file now reads.")


def _run_editor(path: Path, line: int | None) -> str:
    """Run the user's editor until it ends. Return what went wrong, or "" if nothing did."""
    editor = os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip() or "vi"
    # Ctrl-C is for the editor now, though the terminal sends it to us as well.
    old_handlers = {
        number: signal.signal(number, lambda *_: None) for number in (signal.SIGINT, signal.SIGQUIT)
    }
    try:
        command = shlex.split(editor)
        if line and os.path.basename(command[0]) in _EDITORS_WITH_LINE_OPTION:
            command.append(f"+{line}")
        status = subprocess.call([*command, absolute_path(path)])
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else error
        return f"The editor {editor} could not start ({reason}); set $VISUAL or $EDITOR."
    finally:
        for number, handler in old_handlers.items():
            signal.signal(number, handler)
    return f"{editor} ended with status {status}." if status else ""


def _overwrite(broken_file: BrokenFile, text: str) -> None:
    """Write the text in the file's own encoding. Raise BadValue if that cannot be done."""
    source = broken_file.source
    assert source is not None
    if file_stamp(broken_file.path) != broken_file.stamp:
        raise BadValue("the file has changed on disk", "press Esc to see it as it is now")
    try:
        write_file(broken_file.path, source.encode(text))
    except UnicodeError:
        raise BadValue(f"{source.encoding} lacks one of these characters", "use another") from None
    except OSError as error:
        raise BadValue(explain_failure(broken_file.path, error), "or press Esc") from None
