"""The dialog that shows the best plan for each objective, and chooses one."""

from __future__ import annotations

from collections.abc import Iterable
from math import ceil
from typing import NamedTuple

from textual import events
from textual.binding import Binding
from textual.widget import Widget

from ils_tui.model.measures import COMPLETION, MEASURE_KEYS, Measure, measures_in_use
from ils_tui.model.objectives import Objective, parse_objective
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.report.measure_text import (
    HAD_LITTLE_TIME,
    flow_time_text,
    objective_words,
    optimum_text,
)
from ils_tui.report.words import listing
from ils_tui.solver.solution import Solution
from ils_tui.tui.dialogs.base import AutoHeightLines, Dialog, with_blank_lines
from ils_tui.tui.dialogs.form import FormDialog, Question
from ils_tui.tui.line import Line, crop, fit, key_hints, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.objective_comparison import ObjectiveComparison
from ils_tui.tui.search import BackgroundSearch
from ils_tui.tui.widgets.lines import centred_top
from ils_tui.tui.widgets.measure_table import (
    PROVED_MARK,
    columns_that_fit,
    measure_column,
    total_width,
)
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue

_TICK_SECONDS = 0.1
_MOST_ROWS = 9
_LEAST_LABEL_WIDTH = 13
_LINES_ABOVE_ROWS = 3
_LIST_NOTE = (
    "Each measure decides between plans that tie in those before it. "
    f"The measures are {listing(MEASURE_KEYS, most=len(MEASURE_KEYS))}."
)


class ObjectiveChoice(NamedTuple):
    """An objective that the user has chosen, and its best schedule if that is to be the plan."""

    objective: Objective
    plan: Schedule | None


class ObjectiveTable(Dialog[ObjectiveChoice]):
    """A row for each objective's best schedule, and a column for each measure."""

    BINDINGS = [
        Binding("j,down", "move(1)", show=False),
        Binding("k,up", "move(-1)", show=False),
        Binding("enter", "choose(True)", show=False),
        Binding("o", "choose(False)", show=False),
        Binding("l", "ask_list", show=False),
        Binding("m,plus", "search_more", show=False),
        Binding("q,O", "cancel", show=False),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("The best plan for each objective")
        self._workspace = workspace
        self._comparison = ObjectiveComparison(workspace)
        self._cursor = workspace.objective_search
        self._panel = AutoHeightLines(self._lines)

    def body(self) -> Iterable[Widget]:
        yield self._panel

    def on_mount(self) -> None:
        self.set_interval(_TICK_SECONDS, self._tick)

    def _tick(self) -> None:
        if self in self.app.screen_stack:  # a last tick may come after it has closed
            self._comparison.advance()
        if self.is_current:
            self._panel.resize_and_redraw()

    @property
    def _visible_rows(self) -> list[BackgroundSearch]:
        rows = self._comparison.searches
        first = centred_top(rows.index(self._cursor), _MOST_ROWS, len(rows))
        return rows[first : first + _MOST_ROWS]

    def _lines(self, width: int, height: int) -> list[Line]:
        workspace = self._workspace
        heading = f" The objective is now {objective_words(workspace.objective)}."
        if workspace.instance.unit:
            heading += f" Times are in {workspace.instance.unit}."
        hints = [
            ("Enter", "take with its plan"),
            ("o", "take without"),
            ("l", "list"),
            ("m", "more"),
            ("Esc", "close"),
        ]
        footer = [
            Line(" Taking an objective edits the file; u undoes that.", look().muted),
            key_hints(hints, width),
        ]
        return with_blank_lines(
            [Line(crop(heading, width))],
            [*self._table_lines(width), self._status_line(width)],
            [Line(crop(f" {text}", width)) for text in self._details()],
            footer,
        )

    def _table_lines(self, width: int) -> list[Line]:
        rows = self._visible_rows
        schedules = [_solution_of(search).schedule for search in rows]
        if plan := self._workspace.schedules.measured.get(PLAN):
            schedules.append(plan)

        columns = self._columns(schedules, width - 2 - _LEAST_LABEL_WIDTH)
        label_width = width - 2 - total_width(columns)
        labels = [_label_of(search.objective, label_width) for search in rows]
        if plan:
            labels.append("The plan now")
        titles = "".join(cells.pop(0) for cells in columns.values())
        lines = [Line(f"  {fit('Objective', label_width)}{titles}", look().muted)]
        for index, label in enumerate(labels):
            search = rows[index] if index < len(rows) else None
            has_cursor = search is self._cursor
            style = PLAIN if search else look().muted
            own_style = BOLD
            if has_cursor:
                style = CURSOR
                own_style = CURSOR
            line = Line("▶ " if has_cursor else "  ", look().accent)
            line.add(fit(label, label_width), style)
            for measure, cells in columns.items():
                is_own = search is not None and measure is search.objective.primary
                line.add(cells[index], own_style if is_own else style)
            lines.append(line)
        return lines

    def _columns(self, schedules: list[Schedule], room: int) -> dict[Measure, list[str]]:
        """Return the heading and the cells of each measure that fits, padded to one width."""
        instance = self._workspace.instance
        solutions = [_solution_of(search) for search in self._comparison.searches]
        optima = {each.measure: each.value for each in solutions if each.proved}
        wanted = [each for search in self._comparison.searches for each in search.objective.given]

        def all_columns(is_brief: bool) -> dict[Measure, list[str]]:
            columns = {}
            for measure in measures_in_use(instance.has_due_dates, wanted):
                are_proved = [each.value_of(measure) == optima.get(measure) for each in schedules]
                columns[measure] = measure_column(measure, schedules, are_proved, is_brief)
            return columns

        columns = all_columns(is_brief=False)
        if total_width(columns) > room:
            columns = all_columns(is_brief=True)
        return columns_that_fit(columns, room, self._cursor.objective)

    def _status_line(self, width: int) -> Line:
        comparison = self._comparison
        line = Line(f"  {PROVED_MARK} is proved least.  ", look().muted)
        search = comparison.running
        if not comparison.is_busy:
            if any(_solution_of(each).had_little_time for each in comparison.searches):
                line.add(f"{HAD_LITTLE_TIME.capitalize()}; m gives it more.", look().bad)
        elif search is not None and search.activity:
            line.add(f"{search.activity.capitalize()}.", look().accent)
        else:
            text = f"Searching, {ceil(comparison.seconds_left)} s left"
            if search is not None:
                text += f": {objective_words(search.objective)}"
            line.add(crop(text, width - line.width - 1), look().accent)
        return line

    def _details(self) -> list[str]:
        """Return what is known of the cursor's row. It is always three lines, so nothing jumps."""
        objective = self._cursor.objective
        solution = _solution_of(self._cursor)
        ties = ", then ".join(measure.noun for measure in objective.tie_breaks)
        remark = objective.due_dates_notice(self._workspace.instance.has_due_dates).capitalize()
        if not remark and COMPLETION in objective.given:
            remark = flow_time_text(solution.schedule)
        return [f"{optimum_text(solution)}.", f"Ties go by {ties}.", f"{remark}." if remark else ""]

    def action_move(self, change: int) -> None:
        rows = self._comparison.searches
        self._cursor = rows[(rows.index(self._cursor) + change) % len(rows)]
        self._panel.redraw()

    def on_click(self, event: events.Click) -> None:
        row = self._panel.clicked_line(event) - _LINES_ABOVE_ROWS
        if 0 <= row < len(self._visible_rows):
            self._cursor = self._visible_rows[row]
            self._panel.redraw()

    def action_choose(self, takes_plan: bool) -> None:
        plan = _solution_of(self._cursor).schedule if takes_plan else None
        self.close(ObjectiveChoice(self._cursor.objective, plan))

    def action_search_more(self) -> None:
        self._comparison.search_more()

    def action_ask_list(self) -> None:
        def accept(texts: list[str]) -> Objective:
            objective = parse_objective(texts[0])
            if notice := objective.due_dates_notice(self._workspace.instance.has_due_dates):
                raise BadValue(notice, "choose another measure")
            return objective

        def add_row(objective: Objective | None) -> None:
            if objective is not None:
                self._cursor = self._comparison.add(objective)

        question = Question("Measures", f"{self._cursor.objective.name},", selected=False)
        form = FormDialog("A list of measures", [question], accept, _LIST_NOTE)
        self.app.push_screen(form, add_row)


def _label_of(objective: Objective, width: int) -> str:
    """Return the objective in words, or by its columns' headings if the words do not fit."""
    words = objective_words(objective).capitalize()
    if width_of(words) <= width:
        return words
    return ", ".join(measure.heading for measure in objective.given)


def _solution_of(search: BackgroundSearch) -> Solution:
    assert search.solution is not None  # `Workspace.search_for` gives each search a first one
    return search.solution
