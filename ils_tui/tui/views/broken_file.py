"""The view that stands in for the others while the file cannot be read."""

from __future__ import annotations

from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding

from ils_tui.tui.broken_file import BrokenFile
from ils_tui.tui.flows.text_edit import TextEditFlow
from ils_tui.tui.line import KeyHint, Line, crop, paragraph, title_line, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.views.base import View
from ils_tui.tui.widgets.lines import Lines, centred_top

_GUTTER = 10  # the cursor and the line's number


class BrokenFileView(View):
    """The error of a file that cannot be read, the lines around it, and ways to correct it."""

    BINDINGS = [
        Binding("enter", "edit_line", "Edit the line here, save and reload"),
        Binding("j,down", "move(1)", "Next line"),
        Binding("k,up", "move(-1)", "Previous line"),
        Binding("r", "app.reload", "Reload the file"),
    ]
    _file: BrokenFile | None = None
    _cursor = 0

    def compose(self) -> ComposeResult:
        yield Lines(self._lines)

    def hints(self) -> list[KeyHint]:
        hints = [("E", "your editor"), ("r", "reload"), ("o", "open"), ("N", "new")]
        if self._file and self._file.lines:
            hints.insert(0, ("Enter", "mend this line"))
        return hints

    def update(self) -> None:
        file = self.host.broken_file
        if file is not self._file:
            self._file = file
            self._cursor = 0
            if file is not None and file.error_line_index is not None:
                self._cursor = file.error_line_index
        super().update()

    def _lines(self, width: int, height: int) -> list[Line]:
        file = self._file
        if file is None:
            return []
        lines = [
            title_line("This file cannot be read", width),
            *paragraph(str(file.error), width, look().bad),
            Line(),
        ]
        room = height - len(lines) - 1
        first = centred_top(self._cursor, room, len(file.lines))
        column = (file.error.column or 1) - 1
        # An error far to the right is brought to the middle.
        skipped = max(0, column - width // 2) if column > width - 2 * _GUTTER else 0

        for index in range(first, min(len(file.lines), first + room)):
            text = file.lines[index][skipped : skipped + width].rstrip("\r\n").replace("\t", "→")
            is_at_fault = index == file.error_line_index
            line = Line("▶" if index == self._cursor else " ", look().accent)
            line.add(f"{index + 1:>6} │ ", look().muted)
            lines.append(line.add(crop(text, width - _GUTTER), BOLD if is_at_fault else PLAIN))
            if is_at_fault:
                indent = _GUTTER + width_of(text[: column - skipped])
                lines.append(Line(" " * indent + "^", look().bad))
        return lines

    def action_move(self, change: int) -> None:
        if self._file is not None:
            self._cursor = max(0, min(self._cursor + change, len(self._file.lines) - 1))
            self.update()

    def action_edit_line(self) -> None:
        if self._file is not None and self._file.lines:
            flow = TextEditFlow(self.host)
            self.host.start_flow(partial(flow.edit_line, self._file, self._cursor))
