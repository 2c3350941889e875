"""Saving, and everything else that writes a file."""

from __future__ import annotations

import os
import re
import shlex
import signal
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

from textual.app import SuspendNotSupported

from ils_tui.core.errors import BadValue
from ils_tui.core.schedule import Schedule
from ils_tui.files.bundled import is_bundled
from ils_tui.files.storage import explain_failure, file_stamp, write_atomically
from ils_tui.optimum.solution import Solution
from ils_tui.report.export import export_lines
from ils_tui.tui.dialogs.form import Form, Question
from ils_tui.tui.flows.base import Flow

if TYPE_CHECKING:
    from ils_tui.tui.views.broken import Broken

_EXPORTS = {"CSV, one row a job": "csv", "SVG Gantt chart": "svg", "JSON": "json", "Text": "txt"}
_EDITORS_WITH_LINE_OPTION = ("vi", "vim", "nvim", "nano", "emacs", "micro", "joe", "kak")
_MOST_JOBS_COPIED = 5_000


class Saving(Flow):
    async def may_discard(self) -> bool:
        """Whether the open document may go: it is unchanged, now saved, or given up."""
        document = self.session.document
        if document is None or not document.is_modified:
            return True
        text = f"{self.app.title_text} has unsaved edits."
        answer = await self.choose("Save first?", text, "Save", "Discard the edits")
        return await self.save() if answer == "Save" else answer is not None

    async def quit(self) -> None:
        if await self.may_discard():
            if self.session.document is not None:
                self.session.document.close()
            self.app.exit()

    async def save(self, asks_path: bool = False) -> bool:
        document = self.session.document
        if document is None:
            return False
        path = document.path
        if path is None or asks_path or document.needs_new_path:
            name = path.name if path else f"{self._stem()}.yaml"
            suggestion = name if path is None or document.needs_new_path else str(path)
            note = "A bundled instance is saved as a copy." * bool(path and is_bundled(path))
            if (path := await self._ask_path("Save as", suggestion, note, is_save=True)) is None:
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

    def _stem(self) -> str:
        path = self.app.path
        words = re.findall(r"\w+(?:\.\d+)?", (self.session.instance.name or "").lower())
        return path.stem if path else "-".join(words)[:60] or "instance"

    async def _ask_path(self, title: str, suggestion: str, note: str, is_save: bool) -> Path | None:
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

    async def export(self, result: Schedule | Solution) -> None:
        kind = "best" if isinstance(result, Solution) else result.rule
        answer = await self.choose("Export", f"The {kind} schedule, as:", *_EXPORTS)
        if answer is None:
            return
        ending = _EXPORTS[answer]
        path = await self._ask_path(
            "Export to", f"{self._stem()}-{kind}.{ending}", "", is_save=False
        )
        if path is None:
            return

        def write(*_: object) -> None:
            lines = export_lines(result, ending.replace("txt", "text"))
            write_atomically(path, (f"{line}\n".encode() for line in lines))

        try:
            await self.work("Exporting", write, cancellable=False)
            self.app.say(f"Exported {path}.")
        except OSError as error:
            await self.tell("Not exported", f"{explain_failure(path, error)}.")

    async def copy(self, result: Schedule | Solution) -> None:
        from ils_tui.report.sheet import csv_lines, schedule_rows

        schedule = result.schedule if isinstance(result, Solution) else result
        if len(schedule.steps) > _MOST_JOBS_COPIED:
            self.app.say(
                "This schedule is too long for a terminal's clipboard; press e to export it."
            )
            return
        self.app.copy_to_clipboard("\n".join(csv_lines(schedule_rows(schedule), "\t")) + "\n")
        self.app.say(
            "Sent the schedule to the terminal's clipboard (OSC 52), as spreadsheet cells."
        )

    async def edit_outside(self) -> None:
        document = self.session.document
        if document and (
            document.is_modified or document.needs_new_path or not document.is_on_disk
        ):
            text = "Your editor works on the file, so this has to be saved first."
            if not (await self.choose("Save first?", text, "Save") and await self.save()):
                return
        if (path := self.app.path) is None:
            return
        try:
            problem = self._run_editor(
                path, self.app.broken.error.line if self.app.broken else None
            )
        except SuspendNotSupported:
            problem = "This terminal cannot be handed to an editor."
        if problem:
            self.app.say(problem, is_problem=True)
        if document is None or document.changed_on_disk(thorough=True):
            await self.app.opening.reload()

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
                status = subprocess.call([*command, os.path.abspath(path)])
                problem = f"{editor} ended with status {status}." * bool(status)
            except (OSError, ValueError) as error:
                reason = getattr(error, "strerror", None) or error
                problem = f"The editor {editor} could not start ({reason}); set $VISUAL or $EDITOR."
            finally:
                for number, handler in handlers.items():
                    signal.signal(number, handler)
        return problem

    async def mend_line(self, broken: Broken, index: int) -> None:
        source, old = broken.source, broken.lines[index]
        assert source is not None
        content = old.rstrip("\r\n")
        if len(content) > 5_000:
            self.app.say("This line is too long to edit here; press E for your editor.")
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
                write_atomically(broken.path, [source.encode("".join(lines))])
            except UnicodeError:
                raise BadValue(
                    f"{source.encoding} lacks one of these characters", "use another"
                ) from None
            except OSError as error:
                raise BadValue(explain_failure(broken.path, error), "or press Esc") from None
            return True

        question = Question(str(index + 1), content.replace("\t", "  "), selected=False)
        if await self.app.push_screen_wait(
            Form("Mend the line", [question], accept, "Enter saves the file and reads it again.")
        ):
            await self.app.opening.reload("Saved, and the file now reads.")


def _same_file(path: Path, other: Path | None) -> bool:
    return other is not None and os.path.realpath(path) == os.path.realpath(other)
