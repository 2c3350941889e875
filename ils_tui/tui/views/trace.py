"""The Trace view: the algorithm, one assignment at a time."""

from __future__ import annotations

from fractions import Fraction
from time import monotonic

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.geometry import Size
from textual.timer import Timer

from ils_tui.bounds.theorems import TITLES, bound_ids
from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.names import job_like
from ils_tui.report.verdicts import is_papers
from ils_tui.report.why import Reason, algorithm, explain
from ils_tui.report.words import job_details, rule_title
from ils_tui.tui.line import Line, crop, paragraph, title_line
from ils_tui.tui.look import look
from ils_tui.tui.views.base import WIDE, View, ViewHost, set_height, set_shown
from ils_tui.tui.widgets.chart import Chart, ChartScene
from ils_tui.tui.widgets.lines import Lines, Pager
from ils_tui.tui.widgets.trace_panels import JobTable, StepLog, WaitingJobs
from ils_tui.tui.widgets.verdict_lines import bound_rows, summary_line
from ils_tui.tui.workspace import NO_RESULT, Workspace

_SPEEDS = (0.5, 1, 2, 5, 10, 20, 50, 100, 1_000, 10_000, 100_000)
_MOST_FRAMES_A_SECOND = 20


def _divider_lines(width: int, height: int) -> list[Line]:
    return [Line("┬", look().muted), *[Line("│", look().muted)] * height]


def _reason_lines(reason: Reason, width: int) -> list[Line]:
    return paragraph(reason.text, width, lead=Line(f" {reason.label:<7}", look().accent))


class TraceView(View):
    BINDINGS = [
        Binding("n,right", "step(1)", "Next step"),
        Binding("p,left", "step(-1)", "Previous step"),
        Binding("space", "play", "Play or pause"),
        Binding("plus,equals_sign", "speed(1)", "Play faster"),
        Binding("minus", "speed(-1)", "Play slower"),
        Binding("g,home", "first", "First step"),
        Binding("G,end", "last", "Last step"),
        Binding("colon", "ask_step", "Go to a step"),
        Binding("slash", "ask_job", "Go to a job by name"),
        Binding("r", "retirement", "Run to the next retirement"),
        Binding("w", "why", "Show the whole explanation"),
        Binding("z", "zoom(2)", "Zoom in"),
        Binding("x,Z", "zoom(0.5)", "Zoom out"),
        Binding("0", "zoom(0)", "Fit the whole schedule"),
        Binding("less_than_sign,comma", "pan(-0.25)", "Pan left"),
        Binding("greater_than_sign,full_stop", "pan(0.25)", "Pan right"),
        Binding("pageup", "scroll_chart(-1)", "Scroll the processors up"),
        Binding("pagedown", "scroll_chart(1)", "Scroll the processors down"),
        Binding("k,up", "select_across(-1)", "Select a job above"),
        Binding("j,down", "select_across(1)", "Select a job below"),
        Binding("h", "select_along(-1)", "Select the job before"),
        Binding("l", "select_along(1)", "Select the job after"),
        Binding("enter", "jump", "Go to the selected job's step"),
        Binding("escape", "deselect", "Clear the selection"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self.selected: int | None = None
        self._speed = _SPEEDS.index(2)
        self._player: Timer | None = None
        self._played_until = 0.0
        self._chart = Chart()
        self._side = Vertical(id="side")
        self._algorithm = Lines(self._algorithm_lines)
        self._waiting = WaitingJobs(workspace, id="waiting")
        self._divider = Lines(_divider_lines, id="divider")
        self._why = Pager(self._why_in_panel, more="w", id="why")
        self._bounds = Lines(self._bound_lines)

    def compose(self) -> ComposeResult:
        with Vertical():
            yield self._chart
            with Horizontal():
                yield self._waiting
                yield self._divider
                yield self._why
            yield self._algorithm
            yield self._bounds
        with self._side:
            yield StepLog(self.workspace, id="log")
            yield JobTable(self.workspace, id="jobs")

    def hints(self) -> list[tuple[str, str]]:
        if self.selected is not None:
            return [("Enter", "go to its step"), ("hjkl", "select"), ("Esc", "clear")]
        if self._player is not None:
            return [("space", "pause"), ("+ -", f"speed: {_SPEEDS[self._speed]:,} steps a second")]
        return [
            *[("n", "next"), ("p", "back"), ("space", "play"), ("G", "end"), ("↑↓", "select")],
            *self._chart.scroll_hint(),
            *[("o", "open"), ("z x", "zoom"), ("r", "retirement"), ("/", "find"), ("R", "rule")],
            *[("e", "export"), ("ctrl+p", "commands")],
        ]

    def arrange_panels(self, size: Size) -> None:
        count = len(self.workspace.instance.processors)
        every_bound = 2 + len(bound_ids(self.workspace.rule))
        few_bounds = 5
        if self.workspace.instance.plant_keys:
            every_bound = few_bounds = 2 + len(self._general_bounds())
        choices = ((30, every_bound), (19, few_bounds), (12, 2))  # the least height, and the lines
        bounds = next((lines for least, lines in choices if size.height >= least), 0)
        for_chart = max(
            3, size.height - bounds - min(9 + 2 * (size.height >= 26), size.height // 2)
        )
        longer_why = 2 * bool(self.workspace.instance.plant_keys)
        row_height = max(1, min(3, (for_chart - 2 - longer_why) // count))
        chart = min(for_chart, 2 + count * row_height)
        set_height(self._chart, chart)
        set_height(self._bounds, bounds)
        spare = size.height - bounds - chart - 11
        needed = len(self._algorithm_lines(size.width * 2 // 3, 0)) if spare > 5 else 0
        set_height(self._algorithm, needed if spare >= needed else 0)
        set_shown(self._waiting, size.width >= 64)
        set_shown(self._divider, size.width >= 64)
        set_shown(self._side, size.width >= WIDE)

    def update(self) -> None:
        workspace, trace = self.workspace, self.workspace.trace
        if trace is None or (
            self._chart.scene and self._chart.scene.timeline is not trace.timeline
        ):
            self.selected = None
        self._chart.placeholder = workspace.placeholder
        self._chart.scene = trace and ChartScene(
            trace.lanes,
            rule_title(workspace.rule),
            trace.timeline,
            workspace.steps_taken,
            frozenset([] if self.selected is None else [self.selected]),
            by_family=workspace.by_family,
        )
        super().update()

    def leave(self) -> None:
        self._pause()

    def document_opened(self, keeps_position: bool) -> None:
        self._pause()
        self._chart.zoom_level, self._chart.top = 1, 0

    def _why_in_panel(self, width: int) -> tuple[str, list[Line]]:
        """The reasons above Passed give way to it, as nothing else on screen shows it."""
        title, reasons = self._reasons()
        parts = [_reason_lines(reason, width) for reason in reasons]
        passed = next((at for at, reason in enumerate(reasons) if reason.label == "Passed"), 0)
        for at, (label, text) in enumerate(reasons[:passed]):
            if sum(map(len, parts[: passed + 1])) >= self._why.size.height:
                parts[at] = _reason_lines(Reason(label, crop(text, width - 9)), width)
        return title, [line for part in parts for line in part]

    def _why_text(self, width: int) -> tuple[str, list[Line]]:
        title, reasons = self._reasons()
        return title, [line for reason in reasons for line in _reason_lines(reason, width)]

    def _reasons(self) -> tuple[str, list[Reason]]:
        trace, job = self.workspace.trace, self.selected
        if trace is None:
            failure = self.workspace.failure
            return "Why", [Reason("Failed", failure.removeprefix(NO_RESULT))] if failure else []
        instance, timeline = trace.timeline.instance, trace.timeline
        number = self.workspace.steps_taken if job is None else timeline.step_number(job)
        reasons, title = explain(timeline, number), "Why"
        if job is not None:
            reasons.insert(0, Reason("About", job_details(instance, job)))
            title = f"{instance.job_name(job)}: step {number}"
        elif number:
            step = timeline.steps[number - 1]
            title = (
                f"Why {instance.job_name(step.job)} → {instance.processors[step.processor].name}"
            )
        elif len(timeline):
            reasons.append(Reason("Next", "Press n to take the first step."))
        return title, reasons

    def _algorithm_lines(self, width: int, height: int) -> list[Line]:
        lines = [title_line("The algorithm", width)]
        for label, text in algorithm(self.workspace.rule, self.workspace.instance):
            lines += paragraph(text, width, look().muted, Line(f" {label}  ", look().accent))
        return lines

    def _bound_lines(self, width: int, height: int) -> list[Line]:
        workspace, check = self.workspace, self.workspace.check
        note = "3 for details"
        if workspace.makespan_search.deadline:
            note = workspace.makespan_search.activity or "searching for T*"
        lines = [
            title_line("Bound check of the whole run", width, note),
            summary_line(workspace, width),
        ]
        if check is not None:
            bounds = list(check.bounds)
            if workspace.instance.plant_keys:
                bounds = [bound for bound in bounds if bound.id in self._general_bounds()]
            elif len(bounds) > height - 2:
                bounds = [b for b in bounds if b.id in ("3.1", "3.3", *self._general_bounds())][-3:]
                bounds.sort(key=lambda bound: bound.id in TITLES)  # a message covers the last line
            lines += bound_rows(check, bounds, width)
        return lines

    def _general_bounds(self) -> list[str]:
        """Those that can apply beyond the paper's model."""
        return [bound for bound in bound_ids(self.workspace.rule) if not is_papers(bound)]

    def go_to(self, done: int) -> None:
        if (trace := self.workspace.trace) is None:
            return
        self.workspace.steps_taken = done = max(0, min(done, len(trace.timeline)))
        self._show(trace.timeline.steps[done - 1].job if done else None, selected=False)

    def _show(self, job: int | None, selected: bool) -> None:
        self.selected, self._why.top = job if selected else None, 0
        if job is not None and (trace := self.workspace.trace):
            step = trace.timeline.steps[trace.timeline.step_number(job) - 1]
            self._chart.follow(step.processor, step.start, step.end)
        self.host.show_changes()

    def action_step(self, steps: int) -> None:
        self._pause()
        self.go_to(self.workspace.steps_taken + steps)

    def action_first(self) -> None:
        self.action_step(-self.workspace.steps_taken)

    def action_last(self) -> None:
        self.action_step(self.workspace.instance.job_count)

    def action_retirement(self) -> None:
        trace, done = self.workspace.trace, self.workspace.steps_taken
        if trace and (step := trace.timeline.next_retirement(done)):
            self.action_step(step - done)
        elif trace:
            is_wide = self.workspace.instance.plant_keys
            self.host.show_message("No job is left." if is_wide else "Every group has retired.")

    def action_play(self) -> None:
        if self._player is not None:
            self.action_step(0)
        elif self.workspace.trace:
            self._start_player()
            self.go_to(self.workspace.steps_taken % max(1, self.workspace.instance.job_count) + 1)

    def action_speed(self, change: int) -> None:
        self._speed = max(0, min(self._speed + change, len(_SPEEDS) - 1))
        if self._player is None:
            self.host.show_message(f"Play speed: {_SPEEDS[self._speed]:,} steps a second.")
        else:
            self._start_player()
            self.host.show_changes()

    def _start_player(self) -> None:
        self._pause()
        self._played_until = monotonic()
        self._player = self.set_interval(
            1 / min(_SPEEDS[self._speed], _MOST_FRAMES_A_SECOND), self._tick
        )

    def _tick(self) -> None:
        """Steps follow the clock, so a late frame skips ahead instead of falling behind."""
        if self._player is None:
            return
        speed = _SPEEDS[self._speed]
        steps = round((monotonic() - self._played_until) * speed)
        self._played_until += steps / speed
        if self.workspace.steps_taken + steps >= self.workspace.instance.job_count:
            self._pause()
        self.go_to(self.workspace.steps_taken + steps)

    def _pause(self) -> None:
        if self._player is not None:
            self._player.stop()
            self._player = None

    def action_ask_step(self) -> None:
        last = self.workspace.instance.job_count

        def go(text: str) -> None:
            digits = text.strip().replace(",", "")
            if not digits.isdecimal() or len(digits) > 9 or int(digits) > last:
                raise BadValue(f"there is no step {quoted(text)}", f"type 0 to {last}")
            self.go_to(int(digits))

        self.action_step(0)
        self.host.prompt(f"Go to step (0 to {last})", go)

    def action_ask_job(self) -> None:
        def go(text: str) -> None:
            if trace := self.workspace.trace:
                self.go_to(trace.timeline.step_number(job_like(self.workspace.instance, text)))

        self.action_step(0)
        self.host.prompt("Go to job (its name, or part of it)", go)

    def action_why(self) -> None:
        from ils_tui.tui.dialogs.reader import TextDialog

        self._pause()
        self.app.push_screen(TextDialog(self._why_text))

    def action_zoom(self, factor: float) -> None:
        trace, done = self.workspace.trace, self.workspace.steps_taken
        if trace and self.selected is not None:
            done = trace.timeline.step_number(self.selected)
        step = trace.timeline.steps[done - 1] if trace and done else None
        self._chart.zoom(factor, (step.start + step.end) / 2 if step else Fraction(0))

    def action_pan(self, windows: float) -> None:
        if self._chart.zoom_level == 1:
            self.host.show_message("The whole schedule is in view. Press z to zoom in.")
        self._chart.pan(windows)

    def action_scroll_chart(self, pages: int) -> None:
        self._chart.scroll_rows(pages * max(1, self._chart.size.height - 2))

    def action_select_along(self, direction: int) -> None:
        self._select(0, direction)

    def action_select_across(self, direction: int) -> None:
        self._select(direction, 0)

    def _select(self, across: int, along: int) -> None:
        self._pause()
        trace, done = self.workspace.trace, self.workspace.steps_taken
        if trace is None or not done:
            self.host.show_message("No job is on the chart yet. Press n to take a step.")
        elif self.selected is None or trace.timeline.step_number(self.selected) > done:
            self._show(trace.timeline.steps[done - 1].job, selected=True)
        else:
            self._show(trace.timeline.neighbour(done, self.selected, across, along), selected=True)

    def on_chart_picked(self, message: Chart.Picked) -> None:
        self._pause()
        if message.job == self.selected:
            self.action_jump()
        else:
            self._show(message.job, selected=True)

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        message.apply(self._chart)

    def action_jump(self) -> None:
        if self.selected is not None and (trace := self.workspace.trace):
            self.go_to(trace.timeline.step_number(self.selected))

    def action_deselect(self) -> None:
        self._show(None, selected=False)
