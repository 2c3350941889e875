"""The dialog that shows what each number of moves gains, and chooses one."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import ceil

from textual import events
from textual.binding import Binding
from textual.widget import Widget

from ils_tui.model.measures import Measure, measures_in_use
from ils_tui.model.plan_limits import parse_moves, plan_limits
from ils_tui.model.schedule import Schedule
from ils_tui.planning.schedule_diff import ScheduleSnapshot
from ils_tui.report import readable
from ils_tui.report.change_list import list_changes
from ils_tui.report.measure_text import HAD_LITTLE_TIME, objective_words
from ils_tui.report.plan_change_text import RESEQUENCED, lateness_changes
from ils_tui.report.words import plural
from ils_tui.solver.solution import Solution
from ils_tui.tui.dialogs.base import AutoHeightLines, Dialog
from ils_tui.tui.dialogs.form import FormDialog, Question
from ils_tui.tui.line import Line, crop, fit, key_hints, paragraph, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.search import WAITING_FOR_COMPILER
from ils_tui.tui.trade_search import TradeSearch
from ils_tui.tui.widgets.lines import Lines, Pager
from ils_tui.tui.widgets.measure_table import (
    PROVED_MARK,
    change_lines,
    columns_that_fit,
    measure_column,
)
from ils_tui.util.errors import BadValue

_TICK_SECONDS = 0.2
_LABEL_WIDTH = 10
_MOVES_WIDTH = 6
_LEAST_PLOT_WIDTH = 12
_WIDEST_PLOT = 40
_LINES_ABOVE_ROWS = 3
_MOST_ROWS = 10
_MOST_NAMED = 6
_FREEZE_NOTE = "The jobs that the plan starts before then keep their places. Empty frees them all."


class TradeTable(Dialog[Schedule]):
    """A row and a bar for each limit on the moves, above the cursor's list of changes."""

    BINDINGS = [
        Binding("j,down", "move(1)", show=False),
        Binding("k,up", "move(-1)", show=False),
        Binding("pagedown,space", "pages(1)", show=False),
        Binding("pageup", "pages(-1)", show=False),
        Binding("enter", "choose", show=False),
        Binding("n", "ask_moves", show=False),
        Binding("f", "ask_freeze", show=False),
        Binding("m,plus", "search_more", show=False),
        Binding("q", "cancel", show=False),
    ]

    def __init__(self, search: TradeSearch, has_plan: bool) -> None:
        super().__init__("Solve the rest: pinned and fixed jobs stay")
        self._search = search
        self._has_plan = has_plan
        self._instance = search.plan.instance
        self._chosen: int | None = None
        self._freeze_text = ""
        self._table = AutoHeightLines(self._table_lines)
        self._pager = Pager(self._changes, more_key="space")
        self._keys = Lines(self._key_lines, id="keys")
        self._listed: tuple[Schedule, int, tuple[str, list[Line]]] | None = None
        """The last list of changes, with the schedule and the width that it is for."""

    def body(self) -> Iterable[Widget]:
        return self._table, self._pager, self._keys

    def on_mount(self) -> None:
        self.set_interval(_TICK_SECONDS, self._redraw)

    def _redraw(self) -> None:
        if self._search.failure is not None:
            self.close(None)
        elif self.is_current:
            self._table.resize_and_redraw()
            self._pager.redraw()
            self._keys.redraw()

    @property
    def _rows(self) -> list[Solution]:
        return list(self._search.rows.values())

    @property
    def _cursor(self) -> int:
        """The chosen row's index. Until the user chooses, it is the first with the best value."""
        if self._chosen is not None:
            return self._chosen
        values = [row.value for row in self._rows]
        return values.index(values[-1])

    def _table_lines(self, width: int, height: int) -> list[Line]:
        rows = self._rows
        schedules = [self._search.plan, *(row.schedule for row in rows)]
        room = width - 2 - _LABEL_WIDTH - _MOVES_WIDTH
        columns = self._columns(schedules, room - _LEAST_PLOT_WIDTH)
        titles = "".join(cells.pop(0) for cells in columns)
        plotted = self._plotted_measure(schedules)
        bars = _bars(plotted, schedules, min(room - width_of(titles) - 2, _WIDEST_PLOT))

        titles = fit("At most", _LABEL_WIDTH) + fit("Moves ", _MOVES_WIDTH, right=True) + titles
        lines = [
            Line(crop(self._heading_text(), width)),
            Line(f"  {titles} {plotted.heading}", look().muted),
        ]
        labels = ["Now", *(_label(row.limits.max_moves) for row in rows)]
        for index, (label, schedule) in enumerate(zip(labels, schedules)):
            has_cursor = index - 1 == self._cursor
            gains = index > 0 and schedule is not schedules[index - 1]
            style = PLAIN if gains else look().muted
            moves = f"{schedule.moves:,} " if index else ""
            text = fit(label, _LABEL_WIDTH) + fit(moves, _MOVES_WIDTH, right=True)
            text += "".join(cells[index] for cells in columns)
            line = Line("▶ " if has_cursor else "  ", look().accent)
            line.add(text, CURSOR if has_cursor else style)
            lines.append(line.add(f" {bars[index]}", look().good if gains else look().muted))
        return [*lines, self._status_line(width)]

    def _heading_text(self) -> str:
        instance = self._instance
        text = f" By {objective_words(self._search.objective)}"
        if self._search.freeze is not None:
            text += f", frozen until {readable.moment(self._search.freeze, instance)}"
        text += "."
        if not self._has_plan:
            text += " No plan yet: Now is the schedule shown."
        return f"{text} Times are in {instance.unit}." if instance.unit else text

    def _columns(self, schedules: list[Schedule], room: int) -> list[list[str]]:
        """Return the heading and the cells of each measure that fits. The objective's always do."""
        objective = self._search.objective
        are_proved = [False, *(row.proved for row in self._rows)]
        columns = {}
        for measure in measures_in_use(self._instance.has_due_dates, objective.given):
            marks = [is_proved and measure is objective.primary for is_proved in are_proved]
            columns[measure] = measure_column(measure, schedules, marks)
        return list(columns_that_fit(columns, room, objective).values())

    def _plotted_measure(self, schedules: list[Schedule]) -> Measure:
        """Return the first of the objective's measures in which the rows differ."""
        objective = self._search.objective
        for measure in objective.measures:
            if len({schedule.value_of(measure) for schedule in schedules}) > 1:
                return measure
        return objective.primary

    def _status_line(self, width: int) -> Line:
        search = self._search
        line = Line(f"  {PROVED_MARK} is proved only within its row's limits. ", look().muted)
        style = look().accent
        text = ""
        if search.is_running and search.is_stopping:
            text = "Undoing needless moves"
        elif search.is_running and search.is_waiting_for_compiler:
            text = WAITING_FOR_COMPILER.capitalize()
        elif search.is_running:
            activity = self._rows[-1].activity.capitalize()
            text = activity or f"Searching, {ceil(search.seconds_left)} s left"
        elif any(row.had_little_time for row in self._rows):
            line = Line("  ")
            style = look().bad
            text = f"{HAD_LITTLE_TIME.capitalize()}; m gives it more."
        return line.add(crop(text, width - line.width), style)

    def _changes(self, width: int) -> tuple[str, list[Line]]:
        schedule = self._rows[self._cursor].schedule
        if self._listed is not None:
            listed_schedule, listed_width, page = self._listed
            if listed_schedule is schedule and listed_width == width:
                return page

        plan = self._search.plan
        sentences = lateness_changes(
            ScheduleSnapshot.of(plan), ScheduleSnapshot.of(schedule), self._instance, _MOST_NAMED
        )
        change_list = list_changes(schedule)
        if not change_list and schedule is not plan and self._instance.has_resources:
            sentences.append(RESEQUENCED)
        lines = paragraph(" ".join(sentences), width, BOLD) if sentences else []
        page = f"Changes: {change_list.summary}", lines + change_lines(change_list, width)
        self._listed = schedule, width, page
        return page

    def _key_lines(self, width: int, height: int) -> list[Line]:
        hints = [
            ("Enter", "stop" if self._search.is_running else "take"),
            ("↑↓", "choose"),
            ("n", "other number"),
            ("f", "freeze"),
            ("m", "search more"),
            ("Esc", "close"),
        ]
        return [key_hints(hints, width, keep_last=1)]

    def _go_to(self, index: int) -> None:
        self._chosen = index
        self._pager.top = 0
        self._redraw()

    def action_move(self, change: int) -> None:
        self._go_to((self._cursor + change) % len(self._rows))

    def action_pages(self, pages: int) -> None:
        self._pager.turn_page(pages)

    def on_click(self, event: events.Click) -> None:
        index = self._table.clicked_line(event) - _LINES_ABOVE_ROWS
        if 0 <= index < len(self._rows):
            self._go_to(index)

    def action_choose(self) -> None:
        """Take the row. While it may still change, only stop the search."""
        if not self._search.is_running:
            self.close(self._rows[self._cursor].schedule)
        elif not self._search.is_stopping:
            self._search.stop()
            self._redraw()

    def action_search_more(self) -> None:
        self._search.search(self._search.freeze)
        self._redraw()

    def action_ask_moves(self) -> None:
        def accept(texts: list[str]) -> int:
            max_moves = parse_moves(texts[0].strip())
            if max_moves not in self._search.rows and len(self._rows) >= _MOST_ROWS:
                raise BadValue("the table is full", "close it, and solve the rest again")
            return max_moves

        def add_row(max_moves: int | None) -> None:
            if max_moves is not None:
                self._search.add_row(max_moves)
                self._go_to(list(self._search.rows).index(max_moves))

        question = Question("At most", example="3")
        self.app.push_screen(FormDialog("Another number of moves", [question], accept), add_row)

    def action_ask_freeze(self) -> None:
        def moment_of(text: str) -> Fraction | None:
            return plan_limits(self._instance, freeze=text or None).freeze

        def accept(texts: list[str]) -> str:
            moment_of(texts[0].strip())  # it raises BadValue for a bad moment
            return texts[0].strip()

        def freeze(text: str | None) -> None:
            if text is not None:
                self._freeze_text = text
                self._search.search(moment_of(text))

        example = "Tue 14:00, or a date" if self._instance.start else "units from time 0"
        question = Question("Until", self._freeze_text, example)
        form = FormDialog("Freeze the plan", [question], accept, _FREEZE_NOTE)
        self.app.push_screen(form, freeze)


def _label(max_moves: int | None) -> str:
    return "any" if max_moves is None else plural(max_moves, "move")


def _bars(measure: Measure, schedules: list[Schedule], width: int) -> list[str]:
    """Return a bar for each schedule's value, on a scale from 0. Only 0 has no bar."""
    values = [schedule.value_of(measure) for schedule in schedules]
    largest = max(values) or 1
    cell = "#" if look().ascii_only else "▆"
    return [cell * ceil(width * value / largest) for value in values]
