"""In place of the views while the file cannot be read: the error, its line, and ways to mend it."""

from __future__ import annotations

from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding

from ils_tui.tui.broken_file import BrokenFile
from ils_tui.tui.flows.mending import TextEditFlow
from ils_tui.tui.line import Line, crop, paragraph, title_line, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.views.base import View
from ils_tui.tui.widgets.lines import Lines, centred_top


class BrokenFileView(View):
    BINDINGS = [
        Binding("enter", "mend", "Edit the line here, save and reload"),
        Binding("j,down", "move(1)", "Next line"),
        Binding("k,up", "move(-1)", "Previous line"),
        Binding("r", "app.reload", "Reload the file"),
    ]
    _shown: BrokenFile | None = None
    _cursor = 0

    def compose(self) -> ComposeResult:
        yield Lines(self._lines)

    def hints(self) -> list[tuple[str, str]]:
        mend = [("Enter", "mend this line")] * bool(self._shown and self._shown.lines)
        return [*mend, ("E", "your editor"), ("r", "reload"), ("o", "open"), ("N", "new")]

    def update(self) -> None:
        if (broken := self.host.broken_file) is not self._shown:
            self._shown, self._cursor = broken, (broken and broken.error_line_index) or 0
        super().update()

    def _lines(self, width: int, height: int) -> list[Line]:
        if (broken := self._shown) is None:
            return []
        lines = [
            title_line("This file cannot be read", width),
            *paragraph(str(broken.error), width, look().bad),
            Line(),
        ]
        room = height - len(lines) - 1
        first = centred_top(self._cursor, room, len(broken.lines))
        column = (broken.error.column or 1) - 1
        skipped = max(0, column - width // 2) * (column > width - 20)
        for index in range(first, min(len(broken.lines), first + room)):
            text = broken.lines[index][skipped : skipped + width].rstrip("\r\n").replace("\t", "→")
            at_fault = index == broken.error_line_index
            line = Line("▶" if index == self._cursor else " ", look().accent).add(
                f"{index + 1:>6} │ ", look().muted
            )
            lines.append(line.add(crop(text, width - 10), BOLD if at_fault else PLAIN))
            if at_fault:
                lines.append(
                    Line(" " * (10 + width_of(text[: column - skipped])) + "^", look().bad)
                )
        return lines

    def action_move(self, change: int) -> None:
        if self._shown is not None:
            self._cursor = max(0, min(self._cursor + change, len(self._shown.lines) - 1))
            self.update()

    def action_mend(self) -> None:
        if self._shown is not None and self._shown.lines:
            self.host.start_flow(
                partial(TextEditFlow(self.host).edit_line, self._shown, self._cursor)
            )
