"""The Compare view: every rule beside the best schedule found."""

from __future__ import annotations

from math import ceil
from time import monotonic

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.geometry import Size
from textual.timer import Timer

from ils_tui.core.numbers import short
from ils_tui.core.rules import RULES
from ils_tui.core.schedule import BEST, Schedule
from ils_tui.optimum.solution import Solution
from ils_tui.report.lower_reasons import why_none_is_shorter
from ils_tui.report.verdicts import optimum_phrase
from ils_tui.report.words import job_details, percent, rule_title, with_unit
from ils_tui.tui.line import Line, fit, paragraph
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.views.base import Shell, View, set_height
from ils_tui.tui.widgets.chart import Chart, Scene
from ils_tui.tui.widgets.closing_chart import closing_lines
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.verdict_lines import verdict_strip
from ils_tui.tui.workspace import Workspace

_ROWS = (*RULES, BEST)
_WORTH_DRAWING_SECONDS = 1.0  # an interval that closes sooner needs no chart


class CompareView(View):
    TITLE = "Compare"
    BINDINGS = [
        Binding("j,down", "move(1)", "Next schedule"),
        Binding("k,up", "move(-1)", "Previous schedule"),
        Binding("enter", "trace", "Trace this rule"),
        Binding("b", "pin", "Put this schedule in the bottom chart"),
        Binding("s", "stop", "Stop the search"),
        Binding("m,plus", "app.search_more", "Give the search more time"),
        Binding("z", "zoom(2)", "Zoom in"),
        Binding("x,Z", "zoom(0.5)", "Zoom out"),
        Binding("0", "zoom(0)", "Fit the whole schedules"),
        Binding("less_than_sign,comma,left", "pan(-0.25)", "Pan left"),
        Binding("greater_than_sign,full_stop,right", "pan(0.25)", "Pan right"),
        Binding("pageup", "scroll_charts(-1)", "Scroll the processors up"),
        Binding("pagedown", "scroll_charts(1)", "Scroll the processors down"),
    ]

    def __init__(self, workspace: Workspace, shell: Shell) -> None:
        super().__init__(workspace, shell)
        self._cursor = self._bottom = BEST
        self._top = workspace.rule
        self._table = Lines(self._table_lines)
        self._charts = (Chart(has_axis=False), Chart())
        self._countdown: Timer | None = None
        self._closing_height = 0

    def compose(self) -> ComposeResult:
        yield self._table
        yield from self._charts

    def hints(self) -> list[tuple[str, str]]:
        solution = self.workspace.solution
        hints = [("↑↓", "choose"), ("e", "export"), ("y", "copy")]
        hints += [("s", "stop")] * bool(self.workspace.search_ends)
        hints += [("m", "more time")] * (not (solution and solution.proved))
        hints += self._charts[0].scroll_hint()
        return [*hints, ("Enter", "trace"), ("b", "to bottom chart"), ("z x", "zoom")]

    def arrange_panels(self, size: Size) -> None:
        solution = self.workspace.solution
        closing = self.workspace.closing
        is_drawn = closing.marks and closing.seconds >= _WORTH_DRAWING_SECONDS
        self._closing_height = max(2, min(8, (size.height - 18) // 4)) if is_drawn else 0
        table = 8 + len(self._reason_lines(size.width)) + self._closing_height
        table += 2 * bool(solution and solution.notices)
        count, room = len(self.workspace.instance.processors), (size.height - table - 3) // 2
        rows = min(room, count * max(1, min(3, room // count)))
        set_height(self._table, table)
        set_height(self._charts[0], (rows + 1) * (rows > 0))
        set_height(self._charts[1], (rows + 2) * (rows > 0))

    def update(self) -> None:
        workspace = self.workspace
        workspace.prepare_comparison()
        shown = [workspace.schedules.get(rule) for rule in (self._top, self._bottom)]
        horizon = max((lanes.schedule.makespan for lanes in shown if lanes), default=None)
        finish_width = max((lanes.finish_width for lanes in shown if lanes), default=0)
        for chart, rule, lanes in zip(self._charts, (self._top, self._bottom), shown):
            chart.placeholder = workspace.waiting_text
            chart.scene = (
                Scene(lanes, self._title(rule), horizon=horizon, finish_width=finish_width)
                if lanes
                else None
            )
        if workspace.search_ends and self._countdown is None:
            self._countdown = self.set_interval(1, self.update)
        elif not workspace.search_ends:
            self.leave()
        super().update()

    def leave(self) -> None:
        if self._countdown is not None:
            self._countdown.stop()
            self._countdown = None

    def opened(self, keeps_place: bool) -> None:
        for chart in self._charts:
            chart.zoom_level, chart.top = 1, 0

    def result(self) -> Schedule | Solution | None:
        if self._cursor == BEST:
            return self.workspace.solution
        lanes = self.workspace.schedules.get(self._cursor)
        return lanes.schedule if lanes else None

    def _title(self, rule: str) -> str:
        solution, drawn = self.workspace.solution, self.workspace.schedules.get(BEST)
        is_optimal = solution and drawn and drawn.schedule.makespan == solution.lower
        return "Optimal (proved)" if rule == BEST and is_optimal else rule_title(rule)

    def _table_lines(self, width: int, height: int) -> list[Line]:
        workspace, solution = self.workspace, self.workspace.solution
        name_width = min(26, max(6, width - 54))

        def cells(name: str, *figures: str) -> str:
            widths = (max(9, min(18, width - name_width - 36)), 9, 11, 13)
            return fit(name, name_width) + "".join(
                fit(f, w, right=True) for f, w in zip(figures, widths)
            )

        lines = [
            Line("  " + cells("Schedule", "Makespan", "Gap", "Setups", "Utilisation"), look().muted)
        ]
        for rule in _ROWS:
            figures = ["…"]
            if lanes := workspace.schedules.get(rule):
                schedule = lanes.schedule
                gap = percent(solution.gap_of(schedule.makespan)) if solution else "…"
                makespan = with_unit(schedule.makespan, schedule.instance)
                makespan = (
                    makespan if width >= 80 and len(makespan) <= 16 else short(schedule.makespan)
                )
                figures = [
                    makespan,
                    gap,
                    short(schedule.total_setup),
                    percent(schedule.utilisation),
                ]
            style = CURSOR if rule == self._cursor else BOLD if rule == BEST else PLAIN
            line = Line("▶ " if rule == self._cursor else "  ", look().accent)
            lines.append(line.add(cells(self._title(rule), *figures), style))
        lines += self._search_lines(width)
        for notice in solution.notices if solution else ():
            lines += paragraph(notice, width, lead=Line(" ! ", look().bad))
        return lines

    def _search_lines(self, width: int) -> list[Line]:
        workspace, solution = self.workspace, self.workspace.solution
        if solution is None:
            return [Line(f"  {workspace.waiting_text}", look().muted)]
        line = Line("  T* ", look().muted).add(optimum_phrase(solution), BOLD)
        left = max(0.0, workspace.search_ends - monotonic()) if workspace.search_ends else 0
        if workspace.search_ends:
            countdown = f", {ceil(left)} s left" * (not solution.proved)
            line.add(f"   {workspace.activity or 'searching'}{countdown}", look().accent)
        elif not solution.proved:
            line.add("   search ended; m for more", look().muted)
        lines = [line]
        if self._closing_height and workspace.closing.marks:
            lines += closing_lines(workspace.closing, left, width, self._closing_height)
        verdicts = Line(f"  Bounds on {workspace.rule}:", look().muted)
        if workspace.check is not None:
            verdicts.extend(verdict_strip(workspace.check))
        return [*lines, *self._reason_lines(width), verdicts]

    def _reason_lines(self, width: int) -> list[Line]:
        reason = why_none_is_shorter(self.workspace.solution) if self.workspace.solution else ""
        return paragraph(reason, width, look().muted, Line("  "))

    def action_move(self, change: int) -> None:
        self._cursor = _ROWS[(_ROWS.index(self._cursor) + change) % len(_ROWS)]
        if self._cursor != self._bottom:
            self._top = self._cursor
        self.update()

    def on_click(self, event: events.Click) -> None:
        row = self._table.clicked_line(event) - 1
        if 0 <= row < len(_ROWS):
            self.action_move(row - _ROWS.index(self._cursor))

    def action_pin(self) -> None:
        if self._cursor != self._bottom:
            self._top, self._bottom = self._bottom, self._cursor
            self.update()

    async def action_trace(self) -> None:
        if self._cursor == BEST:
            self.shell.say("A search has no steps to trace. Choose a rule, or press e to export.")
            return
        self.workspace.choose_rule(self._cursor)
        await self.shell.action_view("trace")

    def action_stop(self) -> None:
        self.workspace.stop_search()
        self.shell.show_changes()

    def action_zoom(self, factor: float) -> None:
        for chart in self._charts:
            chart.zoom(factor)

    def action_pan(self, windows: float) -> None:
        for chart in self._charts:
            chart.pan(windows)

    def action_scroll_charts(self, pages: int) -> None:
        for chart in self._charts:
            chart.scroll_rows(pages * max(1, self._charts[0].size.height - 1))

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        for chart in self._charts:
            message.apply(chart)

    def on_chart_picked(self, message: Chart.Picked) -> None:
        instance, job = self.workspace.instance, message.job
        self.shell.say(f"{instance.job_name(job)}. {job_details(instance, job)}")
