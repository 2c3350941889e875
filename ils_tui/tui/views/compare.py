"""The Compare view, which sets every rule's schedule beside the best one found."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import ceil

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.geometry import Size

from ils_tui.editing.plans import plan_edit
from ils_tui.model.measures import COMPLETION, MAKESPAN
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.report.lower_bound_reasons import lower_bound_reason
from ils_tui.report.measure_text import (
    HAD_LITTLE_TIME,
    flow_time_text,
    late_count_text,
    optimum_name,
    optimum_range,
)
from ils_tui.report.words import job_details, percent, rule_title
from ils_tui.solver.portfolio import LITTLE_TIME, NOT_SEARCHED, has_engine
from ils_tui.solver.solution import Solution
from ils_tui.tui.audience import family_binding, listed_hints, plant_binding
from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.line import KeyHint, Line, crop, fit, paragraph, title_line
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.views.base import View, ViewHost, set_height
from ils_tui.tui.views.compare_tables import measure_columns
from ils_tui.tui.widgets.chart import Chart, ChartScene, chart_row_count, row_height_for
from ils_tui.tui.widgets.gap_chart import gap_chart_lines
from ils_tui.tui.widgets.late_list import late_lines
from ils_tui.tui.widgets.lines import Lines, centred_top
from ils_tui.tui.widgets.verdict_lines import verdict_strip
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue

_LEAST_LATE_LINES = 5
_ENOUGH_CHART_ROWS = 6
_MOST_LATE_JOBS_LISTED = 1_000
_LEAST_TABLE_ROWS = 7
_LINES_BESIDE_TABLE_ROWS = 14
_WORTH_DRAWING_SECONDS = 1.0  # an interval that closes sooner needs no chart


class CompareView(View):
    """A table of every rule beside the best schedule found, and charts of two of them."""

    BINDINGS = [
        Binding("j,down", "move(1)", "Next schedule"),
        Binding("k,up", "move(-1)", "Previous schedule"),
        Binding("enter", "trace", "Trace this rule"),
        Binding("P", "to_plan", "Make this schedule the plan, and go to it"),
        Binding("b", "to_bottom", "Put this schedule in the bottom chart"),
        plant_binding("l", "late", "List all the late jobs of this schedule"),
        family_binding("O", "objective", "Compare the objectives, and change the file's"),
        Binding("u", "undo", "Undo"),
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
        # These three are names of schedules: a rule's, or BEST.
        self._cursor = BEST
        self._top = workspace.rule
        self._bottom = BEST

        self._table = Lines(self._table_lines)
        self._top_chart = Chart(has_axis=False)
        self._bottom_chart = Chart()
        self._charts = (self._top_chart, self._bottom_chart)
        self._late_list = Lines(self._late_lines)

        # What there is room for.
        self._most_rows = _LEAST_TABLE_ROWS
        self._gap_chart_height = 0
        self._has_reason = True
        self._has_two_charts = True

    def compose(self) -> ComposeResult:
        yield self._table
        yield from self._charts
        yield self._late_list

    @property
    def _may_more_time_help(self) -> bool:
        search = self.workspace.objective_search
        return not search.is_finished and has_engine(self.workspace.instance, search.objective)

    def hints(self) -> list[KeyHint]:
        search = self.workspace.objective_search
        if self._has_late_list:
            hints = [("↑↓", "choose"), ("l", "late jobs"), ("P", "to plan"), ("e", "export")]
        else:
            hints = [("↑↓", "choose"), ("P", "to plan"), ("e", "export"), ("y", "copy")]
        if search.is_running:
            hints.append(("s", "stop"))
        if self._may_more_time_help:
            hints.append(("m", "more time"))
        hints += [("O", "objective"), *self._bottom_chart.scroll_hint(), ("Enter", "trace")]
        if self._has_two_charts:
            hints.append(("b", "to bottom chart"))
        return listed_hints([*hints, ("z x", "zoom")], self.BINDINGS, self.workspace.instance)

    def update(self) -> None:
        workspace = self.workspace
        workspace.prepare_comparison()
        offered = (*workspace.rules, BEST)  # an edit may have taken `edd` away
        if self._top not in offered:
            self._top = workspace.rule
        if self._cursor not in offered:
            self._cursor = BEST
        if self._bottom not in offered:
            self._bottom = BEST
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

    @property
    def _has_late_list(self) -> bool:
        return self.workspace.instance.has_due_dates

    @property
    def _has_verdicts(self) -> bool:
        workspace = self.workspace
        return workspace.objective.primary is MAKESPAN and not workspace.instance.is_plant

    @property
    def _has_flow_time(self) -> bool:
        return COMPLETION in self.workspace.objective.given

    @property
    def _rows(self) -> list[str]:
        """The schedules' names. Beyond the paper's model they are ranked, the unknown last."""
        workspace = self.workspace
        if not workspace.instance.is_plant:
            return [*workspace.rules, BEST]

        def rank(rule: str) -> tuple[bool, tuple[Fraction, ...]]:
            schedule = workspace.schedules.measured.get(rule)
            if schedule is None:
                return True, ()
            return False, schedule.measures_by(workspace.objective.name)

        return [BEST, *sorted(workspace.rules, key=rank)]

    @property
    def _visible_rows(self) -> list[str]:
        """The rows around the cursor, as plug-ins may bring more than fit."""
        rows = self._rows
        index = rows.index(self._cursor) if self._cursor in rows else 0
        first = centred_top(index, self._most_rows, len(rows))
        return rows[first : first + self._most_rows]

    # The layout

    def arrange_panels(self, size: Size) -> None:
        self._gap_chart_height = self._gap_chart_height_for(size.height)
        self._most_rows = max(_LEAST_TABLE_ROWS, size.height - _LINES_BESIDE_TABLE_ROWS)
        table_height = self._table_height_without_reason(size.width)
        reason_height = len(self._reason_lines(size.width))

        self._has_reason = True
        self._has_two_charts = True
        late_height = 0
        if self._has_late_list:
            late_height = self._share_room_with_late_list(size.height - table_height, reason_height)
        if self._has_reason:
            table_height += reason_height

        # Each chart has a title, and the bottom one has the axis.
        chart_count = 2 if self._has_two_charts else 1
        room = size.height - table_height - 1
        room_per_chart = (room - late_height - chart_count) // chart_count
        count = chart_row_count(self.workspace.instance, self.workspace.shows_holds)
        chart_rows = min(room_per_chart, count * row_height_for(room_per_chart, count))
        if late_height:
            late_height = max(late_height, room - (chart_rows + 1) * chart_count)

        set_height(self._table, table_height)
        set_height(self._late_list, late_height)
        set_height(
            self._top_chart, chart_rows + 1 if chart_rows > 0 and self._has_two_charts else 0
        )
        set_height(self._bottom_chart, chart_rows + 2 if chart_rows > 0 else 0)
        self._fill_charts()

    def _gap_chart_height_for(self, view_height: int) -> int:
        history = self.workspace.objective_search.gap_history
        if not history.samples or history.seconds < _WORTH_DRAWING_SECONDS:
            return 0
        spare = view_height - (30 if self._has_late_list else 18)
        return max(2, min(8, spare // 4))

    def _table_height_without_reason(self, width: int) -> int:
        height = 1 + min(len(self._rows), self._most_rows)  # with the headings
        height += len(self._optimum_lines(width))
        if self._has_verdicts:
            height += 1
        if self._has_flow_time:
            height += 1
        return height + self._gap_chart_height + len(self._notice_lines(width))

    def _share_room_with_late_list(self, room: int, reason_height: int) -> int:
        """Decide whether the reason and a second chart fit, and return the late list's height.

        Room goes to one chart, some late jobs, the reason, the other chart, and more late jobs.
        """
        # The longest list of any schedule counts, so that nothing jumps with the cursor.
        longest = 1 + max(map(len, self.workspace.schedules.late_steps.values()), default=0)
        least = min(longest, _LEAST_LATE_LINES)
        workspace = self.workspace
        enough_rows = 2 * _ENOUGH_CHART_ROWS if workspace.shows_holds else _ENOUGH_CHART_ROWS
        chart_rows = min(chart_row_count(workspace.instance, workspace.shows_holds), enough_rows)

        spare = room - least - chart_rows - 2
        self._has_reason = spare >= reason_height
        self._has_two_charts = spare - reason_height > chart_rows
        if self._has_reason:
            spare -= reason_height
        if self._has_two_charts:
            spare -= chart_rows + 1
        return min(longest, least + max(0, spare // 2), max(1, room - 4))

    # The panels

    def _fill_charts(self) -> None:
        """Give the charts their schedules, on one time axis. A lone chart follows the cursor."""
        workspace = self.workspace
        names = (self._top, self._bottom) if self._has_two_charts else (self._cursor, self._cursor)
        pair = [workspace.schedules.lanes.get(name) for name in names]
        horizon = max((lanes.schedule.makespan for lanes in pair if lanes), default=None)
        finish_width = max((lanes.finish_width for lanes in pair if lanes), default=0)
        for chart, name, lanes in zip(self._charts, names, pair):
            chart.placeholder = workspace.placeholder
            chart.scene = None
            if lanes:
                chart.scene = ChartScene(
                    lanes,
                    self._title_of(name),
                    horizon=horizon,
                    finish_width=finish_width,
                    by_family=workspace.by_family,
                    shows_holds=workspace.shows_holds,
                )

    def _title_of(self, name: str) -> str:
        solution = self.workspace.solution
        drawn = self.workspace.schedules.lanes.get(BEST)
        is_optimal = solution and drawn and solution.value_of(drawn.schedule) == solution.lower
        return "Optimal (proved)" if name == BEST and is_optimal else rule_title(name)

    def _table_lines(self, width: int, height: int) -> list[Line]:
        schedules = self.workspace.schedules
        name_width, columns = measure_columns(self.workspace, width)

        def row_text(title: str, figures: list[str]) -> str:
            cells = (fit(text, column.width, right=True) for text, column in zip(figures, columns))
            return fit(title, name_width) + "".join(cells)

        visible = self._visible_rows
        hidden = len(self._rows) - len(visible)
        heading = f"Schedule ({hidden} more)" if hidden else "Schedule"
        lines = [Line("  " + row_text(heading, [column.title for column in columns]), look().muted)]
        for name in visible:
            if name in schedules.failures:
                figures = ["failed"]
            elif name in schedules.measured:
                figures = [column.text_of(schedules.measured[name]) for column in columns]
            else:
                figures = ["…"]
            text = row_text(self._title_of(name), figures)
            if name == self._cursor:
                lines.append(Line("▶ ", look().accent).add(text, CURSOR))
            else:
                lines.append(Line("  ", look().accent).add(text, BOLD if name == BEST else PLAIN))
        if self._has_flow_time:
            lines.append(self._flow_time_line(width))
        return [*lines, *self._search_lines(width), *self._notice_lines(width)]

    def _flow_time_line(self, width: int) -> Line:
        schedule = self.workspace.schedules.measured.get(self._cursor)
        if schedule is None:
            return Line()
        text = f"  {flow_time_text(schedule)}, in {self._title_of(self._cursor)}"
        return Line(crop(text, width), look().muted)

    def _search_lines(self, width: int) -> list[Line]:
        workspace = self.workspace
        search = workspace.objective_search
        lines = self._optimum_lines(width)
        if search.solution is None:
            return lines

        if self._gap_chart_height and search.gap_history.samples:
            history = search.gap_history
            lines += gap_chart_lines(history, search.seconds_left, width, self._gap_chart_height)
        if self._has_reason:
            lines += self._reason_lines(width)
        if self._has_verdicts:
            verdicts = Line(f"  Bounds on {workspace.rule}:", look().muted)
            if workspace.check is not None:
                verdicts.extend(verdict_strip(workspace.check))
            lines.append(verdicts)
        return lines

    def _optimum_lines(self, width: int) -> list[Line]:
        """Return what is known of the optimum, and beside or below it what the search is doing."""
        solution = self.workspace.solution
        if solution is None:
            return [Line(f"  {self.workspace.placeholder}", look().muted)]
        line = Line(f"  {optimum_name(solution.measure, self.workspace.instance)} ", look().muted)
        line.add(optimum_range(solution), BOLD)
        status = self._search_status(solution)
        gap = f", gap {percent(solution.gap)}"
        has_room = line.width + len(gap) + status.width <= width
        if solution.measure is not MAKESPAN and solution.gap and has_room:
            line.add(gap)  # the makespan's has a column
        if status.width and line.width + status.width > width:
            return [line, status]
        return [line.extend(status)]

    def _search_status(self, solution: Solution) -> Line:
        search = self.workspace.objective_search
        is_breaking_ties = solution.proved and not search.is_finished
        if search.is_waiting_for_compiler:
            return Line(f"   {search.activity}", look().accent)
        if search.is_running:
            usual_activity = "improving the plan" if is_breaking_ties else "searching"
            countdown = "" if search.is_finished else f", {ceil(search.seconds_left)} s left"
            return Line(f"   {search.activity or usual_activity}{countdown}", look().accent)
        if solution.had_little_time:
            return Line(f"   {HAD_LITTLE_TIME}", look().bad)
        if self._may_more_time_help:
            offer = "m may improve the plan" if is_breaking_ties else "search ended"
            return Line(f"   {offer}", look().muted)
        return Line()

    def _reason_lines(self, width: int) -> list[Line]:
        """Return the reason for the lower bound."""
        reason = lower_bound_reason(self.workspace.solution) if self.workspace.solution else ""
        return paragraph(reason, width, look().muted, Line("  "))

    def _notice_lines(self, width: int) -> list[Line]:
        solution = self.workspace.solution
        notices = list(solution.notices) if solution else []
        if solution and solution.had_little_time:  # the search's status says so
            notices = [text for text in notices if text not in (LITTLE_TIME, NOT_SEARCHED)]
        lines = []
        for text in (*notices, *self.workspace.schedules.failures.values()):
            lines += paragraph(text, width, lead=Line(" ! ", look().bad))
        return lines

    def _late_title(self, schedule: Schedule) -> str:
        return f"{late_count_text(schedule)} in {self._title_of(self._cursor)}"

    def _late_lines(self, width: int, height: int) -> list[Line]:
        schedule = self.workspace.schedules.measured.get(self._cursor)
        if schedule is None:
            return [title_line("Late jobs", width)]
        steps = self.workspace.schedules.late_steps[self._cursor]
        hidden = len(steps) - (height - 1)
        note = f"↓ {hidden:,} more: l" if hidden > 0 else ""
        title = title_line(self._late_title(schedule), width, note)
        return [title, *late_lines(schedule, steps[: height - 1], width)]

    # The keys and the mouse

    def action_late(self) -> None:
        schedule = self.workspace.schedules.measured.get(self._cursor)
        if schedule is None:
            self.host.show_message("There is no schedule yet.")
            return
        steps = self.workspace.schedules.late_steps[self._cursor]
        if not steps:
            self.host.show_message(f"{late_count_text(schedule)}.")
            return
        title = self._late_title(schedule)

        @cache
        def content(width: int) -> tuple[str, list[Line]]:
            lines = late_lines(schedule, steps[:_MOST_LATE_JOBS_LISTED], width)
            if rest := len(steps) - len(lines):
                note = f"  and {rest:,} more; the JSON export has them all"
                lines.append(Line(note, look().muted))
            return title, lines

        self.app.push_screen(TextDialog(content))

    def action_extend_search(self) -> None:
        self.host.extend_search(self.workspace.objective_search)

    def action_undo(self) -> None:
        self.undo()

    def action_stop(self) -> None:
        self.workspace.stop_searches()
        self.host.show_changes()

    def action_move(self, change: int) -> None:
        rows = self._rows
        self._cursor = rows[(rows.index(self._cursor) + change) % len(rows)]
        if self._cursor != self._bottom:
            self._top = self._cursor
        self.update()

    def on_click(self, event: events.Click) -> None:
        row = self._table.clicked_line(event) - 1
        visible = self._visible_rows
        if 0 <= row < len(visible):
            self.action_move(row - visible.index(self._cursor))

    def action_to_bottom(self) -> None:
        if self._cursor != self._bottom:
            self._top = self._bottom
            self._bottom = self._cursor
            self.update()

    async def action_trace(self) -> None:
        if self._cursor == BEST:
            message = "A search has no assignments to trace. Choose a rule, or press e to export."
            self.host.show_message(message)
            return
        self.workspace.choose_rule(self._cursor)
        await self.host.show_trace_view()

    async def action_to_plan(self) -> None:
        result = self.result()
        document = self.workspace.document
        if result is None or document is None:
            self.host.show_message("There is no schedule yet.")
            return
        schedule = result.schedule if isinstance(result, Solution) else result
        title = self._title_of(self._cursor)
        try:
            if document.apply(plan_edit(schedule)):
                self.host.document_edited(f"The plan is now a copy of {title}; u undoes.")
        except BadValue as error:
            self.host.show_message(str(error), is_problem=True)
        await self.host.show_plan_view()

    def action_zoom(self, factor: float) -> None:
        for chart in self._charts:
            chart.zoom(factor)

    def action_pan(self, windows: float) -> None:
        for chart in self._charts:
            chart.pan(windows)

    def action_scroll_charts(self, pages: int) -> None:
        for chart in self._charts:
            chart.scroll_rows(pages * self._bottom_chart.page_rows)

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        for chart in self._charts:
            message.apply(chart)

    def on_chart_picked(self, message: Chart.Picked) -> None:
        instance = self.workspace.instance
        job = message.job
        self.host.show_message(f"{instance.job_name(job)}. {job_details(instance, job)}")
