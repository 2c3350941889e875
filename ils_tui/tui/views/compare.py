"""The Compare view: every rule beside the best schedule found."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import ceil
from time import monotonic

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.geometry import Size

from ils_tui.core.errors import BadValue
from ils_tui.core.measures import MAKESPAN
from ils_tui.core.schedule import BEST, Schedule
from ils_tui.optimum.solution import Solution
from ils_tui.report.lower_reasons import why_none_is_shorter
from ils_tui.report.measures import late_count, optimum_name, optimum_range
from ils_tui.report.words import job_details, percent, rule_title
from ils_tui.tui.line import Line, fit, paragraph, title_line
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.views.base import View, ViewHost, set_height
from ils_tui.tui.views.compare_tables import late_lines, measure_columns
from ils_tui.tui.widgets.chart import Chart, ChartScene
from ils_tui.tui.widgets.closing_chart import gap_chart_lines
from ils_tui.tui.widgets.lines import Lines, centred_top
from ils_tui.tui.widgets.verdict_lines import verdict_strip
from ils_tui.tui.workspace import Workspace

_LEAST_LATE_LINES, _ENOUGH_CHART_ROWS, _MOST_LATE_READ = 5, 6, 1_000
_LEAST_ROWS, _ROOM_BESIDE_ROWS = 7, 14
_WORTH_DRAWING_SECONDS = 1.0  # an interval that closes sooner needs no chart


class CompareView(View):
    BINDINGS = [
        Binding("j,down", "move(1)", "Next schedule"),
        Binding("k,up", "move(-1)", "Previous schedule"),
        Binding("enter", "trace", "Trace this rule"),
        Binding("P", "to_plan", "Make this schedule the plan, and go to it"),
        Binding("b", "pin", "Put this schedule in the bottom chart"),
        Binding("l", "late", "List all the late jobs of this schedule"),
        Binding("s", "stop", "Stop the search"),
        Binding("m,plus", "extend_search", "Give the search more time"),
        Binding("z", "zoom(2)", "Zoom in"),
        Binding("x,Z", "zoom(0.5)", "Zoom out"),
        Binding("0", "zoom(0)", "Fit the whole schedules"),
        Binding("less_than_sign,comma,left", "pan(-0.25)", "Pan left"),
        Binding("greater_than_sign,full_stop,right", "pan(0.25)", "Pan right"),
        Binding("pageup", "scroll_charts(-1)", "Scroll the processors up"),
        Binding("pagedown", "scroll_charts(1)", "Scroll the processors down"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._cursor = self._bottom = BEST
        self._top = workspace.rule
        self._table = Lines(self._table_lines)
        self._late = Lines(self._late_lines)
        self._charts = (Chart(has_axis=False), Chart())
        self._closing_height, self._most_rows = 0, _LEAST_ROWS
        self._has_reason = self._has_two_charts = True

    def compose(self) -> ComposeResult:
        yield self._table
        yield from self._charts
        yield self._late

    def hints(self) -> list[tuple[str, str]]:
        search = self.workspace.objective_search
        hints = [("↑↓", "choose"), *[("l", "late jobs")] * self._lists_late]
        hints += [("P", "to plan"), ("e", "export"), *[("y", "copy")] * (not self._lists_late)]
        hints += [("s", "stop")] * bool(search.deadline)
        hints += [("m", "more time")] * (not search.is_finished)
        hints += self._charts[1].scroll_hint()
        hints += [("Enter", "trace"), *[("b", "to bottom chart")] * self._has_two_charts]
        return [*hints, ("z x", "zoom")]

    @property
    def _lists_late(self) -> bool:
        return self.workspace.instance.has_due_dates

    @property
    def _rows(self) -> list[str]:
        """Beyond the paper's model they are ranked, and those still to come stand last."""
        workspace = self.workspace
        if not workspace.instance.later_keys:
            return [*workspace.rules, BEST]
        measured = workspace.schedules.measured

        def rank(rule: str) -> tuple[bool, tuple[Fraction, ...]]:
            found = measured.get(rule)
            return found is None, found.measures_by(workspace.objective.name) if found else ()

        return [BEST, *sorted(workspace.rules, key=rank)]

    @property
    def _shown_rows(self) -> list[str]:
        """Plug-ins may bring more than fit."""
        rows, most = self._rows, self._most_rows
        at = rows.index(self._cursor) if self._cursor in rows else 0
        first = centred_top(at, most, len(rows))
        return rows[first : first + most]

    def arrange_panels(self, size: Size) -> None:
        workspace = self.workspace
        closing, count = workspace.objective_search.gap_history, len(workspace.instance.processors)
        is_drawn = closing.samples and closing.seconds >= _WORTH_DRAWING_SECONDS
        spare = size.height - 18 - 12 * self._lists_late
        self._closing_height = max(2, min(8, spare // 4)) if is_drawn else 0
        self._most_rows = max(_LEAST_ROWS, size.height - _ROOM_BESIDE_ROWS)
        table = 2 + min(len(self._rows), self._most_rows)
        table += (workspace.objective.primary is MAKESPAN) + self._closing_height
        table += len(self._notice_lines(size.width))
        reason, late = len(self._reason_lines(size.width)), 0
        self._has_reason = self._has_two_charts = True
        if self._lists_late:
            # Room goes to one chart, some late jobs, the reason, the other chart, and more of them.
            # The longest list of any schedule counts, so that nothing jumps with the cursor.
            longest = 1 + max(map(len, workspace.schedules.late_steps.values()), default=0)
            late, rows = min(longest, _LEAST_LATE_LINES), min(count, _ENOUGH_CHART_ROWS)
            left = size.height - table - late - rows - 2
            self._has_reason, self._has_two_charts = left >= reason, left - reason > rows
            left -= reason * self._has_reason + (rows + 1) * self._has_two_charts
            late = min(longest, late + max(0, left // 2), max(1, size.height - table - 4))
        table += reason * self._has_reason
        charts = 1 + self._has_two_charts
        room = (size.height - table - late - 1 - charts) // charts
        rows = min(room, count * max(1, min(3, room // count)))
        set_height(self._table, table)
        set_height(self._late, late and max(late, size.height - table - (rows + 1) * charts - 1))
        set_height(self._charts[0], (rows + 1) * (rows > 0) * self._has_two_charts)
        set_height(self._charts[1], (rows + 2) * (rows > 0))
        self._fill_charts()

    def _fill_charts(self) -> None:
        """A lone chart follows the cursor."""
        workspace = self.workspace
        rules = (self._top, self._bottom) if self._has_two_charts else (self._cursor,) * 2
        shown = [workspace.schedules.lanes.get(rule) for rule in rules]
        horizon = max((lanes.schedule.makespan for lanes in shown if lanes), default=None)
        finish_width = max((lanes.finish_width for lanes in shown if lanes), default=0)
        for chart, rule, lanes in zip(self._charts, rules, shown):
            chart.placeholder = workspace.placeholder
            chart.scene = (
                ChartScene(
                    lanes,
                    self._title(rule),
                    horizon=horizon,
                    finish_width=finish_width,
                    by_family=workspace.by_family,
                )
                if lanes
                else None
            )

    def update(self) -> None:
        workspace = self.workspace
        workspace.prepare_comparison()
        offered = (*workspace.rules, BEST)  # an edit may have taken `edd` away
        self._top = self._top if self._top in offered else workspace.rule
        self._cursor, self._bottom = (
            rule if rule in offered else BEST for rule in (self._cursor, self._bottom)
        )
        self.run_countdown(self.update)
        super().update()

    def document_opened(self, keeps_position: bool) -> None:
        for chart in self._charts:
            chart.reset_view()

    def result(self) -> Schedule | Solution | None:
        if self._cursor == BEST:
            return self.workspace.solution
        lanes = self.workspace.schedules.lanes.get(self._cursor)
        return lanes.schedule if lanes else None

    def _title(self, rule: str) -> str:
        solution, drawn = self.workspace.solution, self.workspace.schedules.lanes.get(BEST)
        is_optimal = solution and drawn and solution.value_of(drawn.schedule) == solution.lower
        return "Optimal (proved)" if rule == BEST and is_optimal else rule_title(rule)

    def _table_lines(self, width: int, height: int) -> list[Line]:
        name_width, columns = measure_columns(self.workspace, width)

        def cells(name: str, figures: list[str]) -> str:
            fitted = (fit(text, column.width, right=True) for text, column in zip(figures, columns))
            return fit(name, name_width) + "".join(fitted)

        rows, shown = self._rows, self._shown_rows
        title = "Schedule" + f" ({len(rows) - len(shown)} more)" * (shown != rows)
        lines = [Line("  " + cells(title, [column.title for column in columns]), look().muted)]
        for rule in shown:
            schedule = self.workspace.schedules.measured.get(rule)
            figures = [column.figure(schedule) for column in columns] if schedule else ["…"]
            figures = ["failed"] if rule in self.workspace.schedules.failures else figures
            style = CURSOR if rule == self._cursor else BOLD if rule == BEST else PLAIN
            line = Line("▶ " if rule == self._cursor else "  ", look().accent)
            lines.append(line.add(cells(self._title(rule), figures), style))
        return [*lines, *self._search_lines(width), *self._notice_lines(width)]

    def _search_lines(self, width: int) -> list[Line]:
        workspace, search = self.workspace, self.workspace.objective_search
        if (solution := search.solution) is None:
            return [Line(f"  {workspace.placeholder}", look().muted)]
        line = Line(f"  {optimum_name(solution.measure)} ", look().muted)
        line.add(optimum_range(solution), BOLD)
        if solution.measure is not MAKESPAN and solution.gap:  # the makespan's has a column
            line.add(f", gap {percent(solution.gap)}")
        left = max(0.0, search.deadline - monotonic()) if search.deadline else 0
        is_on_makespan = solution.proved and not search.is_finished
        if search.deadline:
            doing = search.activity or ("shortening the plan" if is_on_makespan else "searching")
            countdown = f", {ceil(left)} s left" * (not search.is_finished)
            line.add(f"   {doing}{countdown}", look().accent)
        elif not search.is_finished:
            offer = "m may shorten the plan" if is_on_makespan else "search ended; m for more"
            line.add(f"   {offer}", look().muted)
        lines = [line]
        if self._closing_height and search.gap_history.samples:
            lines += gap_chart_lines(search.gap_history, left, width, self._closing_height)
        lines += self._reason_lines(width) * self._has_reason
        if solution.measure is MAKESPAN:
            lines.append(Line(f"  Bounds on {workspace.rule}:", look().muted))
            if workspace.check is not None:
                lines[-1].extend(verdict_strip(workspace.check))
        return lines

    def _reason_lines(self, width: int) -> list[Line]:
        reason = why_none_is_shorter(self.workspace.solution) if self.workspace.solution else ""
        return paragraph(reason, width, look().muted, Line("  "))

    def _notice_lines(self, width: int) -> list[Line]:
        notices = self.workspace.solution.notices if self.workspace.solution else ()
        notices += tuple(self.workspace.schedules.failures.values())
        paragraphs = (paragraph(text, width, lead=Line(" ! ", look().bad)) for text in notices)
        return [line for lines in paragraphs for line in lines]

    def _late_lines(self, width: int, height: int) -> list[Line]:
        if (schedule := self.workspace.schedules.measured.get(self._cursor)) is None:
            return [title_line("Late jobs", width)]
        steps = self.workspace.schedules.late_steps[self._cursor]
        hidden = len(steps) - (height - 1)
        note = f"↓ {hidden:,} more: l" * (hidden > 0)
        title = title_line(f"{late_count(schedule)} in {self._title(self._cursor)}", width, note)
        return [title, *late_lines(schedule, steps[: height - 1], width)]

    def action_late(self) -> None:
        from ils_tui.tui.dialogs.reader import TextDialog

        schedule = self.workspace.schedules.measured.get(self._cursor)
        if schedule is None or not (steps := self.workspace.schedules.late_steps[self._cursor]):
            self.host.show_message(
                f"{late_count(schedule)}." if schedule else "There is no schedule yet."
            )
            return
        title = f"{late_count(schedule)} in {self._title(self._cursor)}"

        @cache
        def content(width: int) -> tuple[str, list[Line]]:
            lines = late_lines(schedule, steps[:_MOST_LATE_READ], width)
            if rest := len(steps) - len(lines):
                lines.append(
                    Line(f"  and {rest:,} more; the JSON export has them all", look().muted)
                )
            return title, lines

        self.app.push_screen(TextDialog(content))

    def action_extend_search(self) -> None:
        self.host.extend_search(self.workspace.objective_search)

    def action_move(self, change: int) -> None:
        rows = self._rows
        self._cursor = rows[(rows.index(self._cursor) + change) % len(rows)]
        if self._cursor != self._bottom:
            self._top = self._cursor
        self.update()

    def on_click(self, event: events.Click) -> None:
        row = self._table.clicked_line(event) - 1
        if 0 <= row < len(shown := self._shown_rows):
            self.action_move(row - shown.index(self._cursor))

    def action_pin(self) -> None:
        if self._cursor != self._bottom:
            self._top, self._bottom = self._bottom, self._cursor
            self.update()

    async def action_trace(self) -> None:
        if self._cursor == BEST:
            self.host.show_message(
                "A search has no steps to trace. Choose a rule, or press e to export."
            )
            return
        self.workspace.choose_rule(self._cursor)
        await self.host.show_trace_view()

    async def action_to_plan(self) -> None:
        result, document = self.result(), self.workspace.document
        if result is None or document is None:
            self.host.show_message("There is no schedule yet.")
            return
        schedule, title = (
            result.schedule if isinstance(result, Solution) else result,
            self._title(self._cursor),
        )
        try:
            if document.apply(["set_plan", schedule.queues]):
                self.host.document_edited(f"The plan is now a copy of {title}; u undoes.")
        except BadValue as error:
            self.host.show_message(str(error), is_problem=True)
        await self.host.show_plan_view()

    def action_stop(self) -> None:
        self.workspace.stop_searches()
        self.host.show_changes()

    def action_zoom(self, factor: float) -> None:
        for chart in self._charts:
            chart.zoom(factor)

    def action_pan(self, windows: float) -> None:
        for chart in self._charts:
            chart.pan(windows)

    def action_scroll_charts(self, pages: int) -> None:
        for chart in self._charts:
            chart.scroll_rows(pages * max(1, self._charts[1].size.height - 2))

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        for chart in self._charts:
            message.apply(chart)

    def on_chart_picked(self, message: Chart.Picked) -> None:
        instance, job = self.workspace.instance, message.job
        self.host.show_message(f"{instance.job_name(job)}. {job_details(instance, job)}")
