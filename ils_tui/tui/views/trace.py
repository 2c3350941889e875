"""The Trace view."""

from __future__ import annotations

from fractions import Fraction
from itertools import chain
from time import monotonic

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.geometry import Size
from textual.timer import Timer

from ils_tui.model.names import search_job
from ils_tui.report.verdicts import is_paper_theorem
from ils_tui.report.why import Reason, explain, rule_steps
from ils_tui.report.words import job_details, rule_title
from ils_tui.theory.declarations import BUILT_IN_BOUNDS
from ils_tui.theory.theorems import bound_ids
from ils_tui.tui.line import KeyHint, Line, crop, paragraph, title_line
from ils_tui.tui.look import look
from ils_tui.tui.views.base import WIDE, View, ViewHost, set_height, set_shown
from ils_tui.tui.widgets.chart import Chart, ChartScene, row_height_for
from ils_tui.tui.widgets.lines import Lines, Pager
from ils_tui.tui.widgets.trace_panels import JobTable, StepLog, WaitingJobs
from ils_tui.tui.widgets.verdict_lines import bound_rows, summary_line
from ils_tui.tui.workspace import NO_RESULT, Workspace
from ils_tui.util.errors import BadValue, quoted

_SPEEDS = (0.5, 1, 2, 5, 10, 20, 50, 100, 1_000, 10_000, 100_000)  # steps a second
_MOST_FRAMES_A_SECOND = 20
_LEAST_WIDTH_FOR_WAITING = 64


def _divider_lines(width: int, height: int) -> list[Line]:
    return [Line("┬", look().muted), *[Line("│", look().muted)] * height]


def _reason_lines(reason: Reason, width: int) -> list[Line]:
    return paragraph(reason.text, width, lead=Line(f" {reason.label:<7}", look().accent))


class TraceView(View):
    """The rule's run, one step at a time: the chart so far, and the reasons for the last step."""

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
        self._selected: int | None = None
        """The selected job, whose step is explained in place of the last one."""
        self._speed_index = _SPEEDS.index(2)
        self._player: Timer | None = None
        self._played_until = 0.0
        self._chart = Chart()
        self._side = Vertical(id="side")
        self._algorithm = Lines(self._algorithm_lines)
        self._waiting = WaitingJobs(workspace, id="waiting")
        self._divider = Lines(_divider_lines, id="divider")
        self._why = Pager(self._why_in_panel, more_key="w", id="why")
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

    @property
    def _speed(self) -> float:
        return _SPEEDS[self._speed_index]

    def hints(self) -> list[KeyHint]:
        if self._selected is not None:
            return [("Enter", "go to its step"), ("hjkl", "select"), ("Esc", "clear")]
        if self._player is not None:
            return [("space", "pause"), ("+ -", f"speed: {self._speed:,} steps a second")]
        return [
            ("n", "next"),
            ("p", "back"),
            ("space", "play"),
            ("G", "end"),
            ("↑↓", "select"),
            *self._chart.scroll_hint(),
            ("o", "open"),
            ("z x", "zoom"),
            ("r", "retirement"),
            ("/", "find"),
            ("R", "rule"),
            ("e", "export"),
            ("ctrl+p", "commands"),
        ]

    def arrange_panels(self, size: Size) -> None:
        bounds_height = self._bounds_height(size.height)
        least_why_height = min(11 if size.height >= 26 else 9, size.height // 2)
        chart_height = self._chart_height(max(3, size.height - bounds_height - least_why_height))
        set_height(self._chart, chart_height)
        set_height(self._bounds, bounds_height)

        # The algorithm is shown only if it fits whole, under a full explanation.
        spare = size.height - bounds_height - chart_height - 11
        needed = len(self._algorithm_lines(size.width * 2 // 3, 0)) if spare > 5 else 0
        set_height(self._algorithm, needed if spare >= needed else 0)

        set_shown(self._waiting, size.width >= _LEAST_WIDTH_FOR_WAITING)
        set_shown(self._divider, size.width >= _LEAST_WIDTH_FOR_WAITING)
        set_shown(self._side, size.width >= WIDE)

    def _bounds_height(self, view_height: int) -> int:
        """Return the lines for the bound check: its title, its summary, and one for each bound."""
        if view_height < 12:
            return 0
        if view_height < 19:
            return 2
        if self.workspace.instance.plant_keys:
            return 2 + len(self._general_bounds())
        if view_height < 30:
            return 2 + 3
        return 2 + len(bound_ids(self.workspace.rule))

    def _chart_height(self, room: int) -> int:
        instance = self.workspace.instance
        count = len(instance.processors)
        # A plant's explanations are longer, so its rows grow taller only with more room.
        room_for_rows = room - (4 if instance.plant_keys else 2)
        return min(room, 2 + count * row_height_for(room_for_rows, count))

    def update(self) -> None:
        workspace = self.workspace
        trace = workspace.trace
        old_scene = self._chart.scene
        if trace is None or (old_scene and old_scene.timeline is not trace.timeline):
            self._selected = None

        self._chart.placeholder = workspace.placeholder
        self._chart.scene = None
        if trace is not None:
            self._chart.scene = ChartScene(
                trace.lanes,
                rule_title(workspace.rule),
                trace.timeline,
                workspace.steps_taken,
                selected=frozenset([] if self._selected is None else [self._selected]),
                by_family=workspace.by_family,
            )
        super().update()

    def leave(self) -> None:
        self._pause()

    def document_opened(self, keeps_position: bool) -> None:
        self._pause()
        self._chart.reset_view()

    # The panels

    def _why_in_panel(self, width: int) -> tuple[str, list[Line]]:
        """Return the explanation for its panel.

        The reasons above Passed are cut to one line to make room for it, as nothing else on the
        screen shows it.
        """
        title, reasons = self._reasons()
        parts = [_reason_lines(reason, width) for reason in reasons]
        labels = [reason.label for reason in reasons]
        passed = labels.index("Passed") if "Passed" in labels else 0
        for index, (label, text) in enumerate(reasons[:passed]):
            if sum(map(len, parts[: passed + 1])) >= self._why.size.height:
                parts[index] = _reason_lines(Reason(label, crop(text, width - 9)), width)
        return title, list(chain.from_iterable(parts))

    def _why_in_full(self, width: int) -> tuple[str, list[Line]]:
        title, reasons = self._reasons()
        lines = []
        for reason in reasons:
            lines += _reason_lines(reason, width)
        return title, lines

    def _reasons(self) -> tuple[str, list[Reason]]:
        """Return a title, and the reasons for the selected job's step or else the last one."""
        trace = self.workspace.trace
        if trace is None:
            failure = self.workspace.failure
            return "Why", [Reason("Failed", failure.removeprefix(NO_RESULT))] if failure else []

        timeline = trace.timeline
        instance = timeline.instance
        if self._selected is not None:
            number = timeline.step_number(self._selected)
            about = Reason("About", job_details(instance, self._selected))
            title = f"{instance.job_name(self._selected)}: step {number}"
            return title, [about, *explain(timeline, number)]

        number = self.workspace.steps_taken
        reasons = explain(timeline, number)
        if number:
            step = timeline.steps[number - 1]
            processor = instance.processors[step.processor]
            return f"Why {instance.job_name(step.job)} → {processor.name}", reasons
        if len(timeline):
            reasons.append(Reason("Next", "Press n to take the first step."))
        return "Why", reasons

    def _algorithm_lines(self, width: int, height: int) -> list[Line]:
        lines = [title_line("The algorithm", width)]
        for label, text in rule_steps(self.workspace.rule, self.workspace.instance):
            lines += paragraph(text, width, look().muted, Line(f" {label}  ", look().accent))
        return lines

    def _bound_lines(self, width: int, height: int) -> list[Line]:
        workspace = self.workspace
        note = "3 for details"
        if workspace.makespan_search.is_running:
            note = workspace.makespan_search.activity or "searching for T*"
        lines = [
            title_line("Bound check of the whole run", width, note),
            summary_line(workspace, width),
        ]
        if workspace.check is None:
            return lines

        bounds = list(workspace.check.bounds)
        general = self._general_bounds()
        if workspace.instance.plant_keys:
            bounds = [bound for bound in bounds if bound.id in general]
        elif len(bounds) > height - len(lines):
            bounds = [bound for bound in bounds if bound.id in ("3.1", "3.3", *general)][-3:]
            bounds.sort(
                key=lambda bound: bound.id in BUILT_IN_BOUNDS
            )  # a message covers the last line
        return lines + bound_rows(workspace.check, bounds, width)

    def _general_bounds(self) -> list[str]:
        """Return the ids of the bounds that can apply beyond the paper's model."""
        return [bound for bound in bound_ids(self.workspace.rule) if not is_paper_theorem(bound)]

    # Stepping and playing

    def _go_to(self, step_number: int) -> None:
        trace = self.workspace.trace
        if trace is None:
            return
        step_number = max(0, min(step_number, len(trace.timeline)))
        self.workspace.steps_taken = step_number
        self._selected = None
        self._show_job(trace.timeline.steps[step_number - 1].job if step_number else None)

    def _select(self, job: int | None) -> None:
        self._selected = job
        self._show_job(job)

    def _show_job(self, job: int | None) -> None:
        """Scroll the chart to the job, if there is one, and the explanation to its top."""
        self._why.top = 0
        trace = self.workspace.trace
        if job is not None and trace is not None:
            step = trace.timeline.steps[trace.timeline.step_number(job) - 1]
            self._chart.follow(step.processor, step.start, step.end)
        self.host.show_changes()

    def action_step(self, steps: int) -> None:
        self._pause()
        self._go_to(self.workspace.steps_taken + steps)

    def action_first(self) -> None:
        self.action_step(-self.workspace.steps_taken)

    def action_last(self) -> None:
        self.action_step(self.workspace.instance.job_count)

    def action_retirement(self) -> None:
        trace = self.workspace.trace
        if trace is None:
            return
        steps_taken = self.workspace.steps_taken
        if step_number := trace.timeline.next_retirement(steps_taken):
            self.action_step(step_number - steps_taken)
        elif self.workspace.instance.plant_keys:
            self.host.show_message("No job is left.")
        else:
            self.host.show_message("Every group has retired.")

    def action_play(self) -> None:
        if self._player is not None:
            self._pause_and_show()
        elif self.workspace.trace:
            self._start_player()
            # From the last step, it starts again.
            self._go_to(self.workspace.steps_taken % max(1, self.workspace.instance.job_count) + 1)

    def action_speed(self, change: int) -> None:
        self._speed_index = max(0, min(self._speed_index + change, len(_SPEEDS) - 1))
        if self._player is None:
            self.host.show_message(f"Play speed: {self._speed:,} steps a second.")
        else:
            self._start_player()
            self.host.show_changes()

    def _start_player(self) -> None:
        self._pause()
        self._played_until = monotonic()
        frames_a_second = min(self._speed, _MOST_FRAMES_A_SECOND)
        self._player = self.set_interval(1 / frames_a_second, self._play_frame)

    def _play_frame(self) -> None:
        # Steps follow the clock, so a late frame skips ahead instead of falling behind.
        if self._player is None:
            return
        steps = round((monotonic() - self._played_until) * self._speed)
        self._played_until += steps / self._speed
        if self.workspace.steps_taken + steps >= self.workspace.instance.job_count:
            self._pause()
        self._go_to(self.workspace.steps_taken + steps)

    def _pause(self) -> None:
        if self._player is not None:
            self._player.stop()
            self._player = None

    def _pause_and_show(self) -> None:
        self.action_step(0)

    def action_ask_step(self) -> None:
        last = self.workspace.instance.job_count

        def go_to_step(text: str) -> None:
            digits = text.strip().replace(",", "")
            if not digits.isdecimal() or len(digits) > 9 or int(digits) > last:
                raise BadValue(f"there is no step {quoted(text)}", f"type 0 to {last}")
            self._go_to(int(digits))

        self._pause_and_show()
        self.host.prompt(f"Go to step (0 to {last})", go_to_step)

    def action_ask_job(self) -> None:
        def go_to_job(text: str) -> None:
            if trace := self.workspace.trace:
                self._go_to(trace.timeline.step_number(search_job(self.workspace.instance, text)))

        self._pause_and_show()
        self.host.prompt("Go to job (its name, or part of it)", go_to_job)

    def action_why(self) -> None:
        from ils_tui.tui.dialogs.reader import TextDialog

        self._pause()
        self.app.push_screen(TextDialog(self._why_in_full))

    # The chart and the selection

    def action_zoom(self, factor: float) -> None:
        """Zoom around the selected job, or else that of the last step."""
        centre = Fraction(0)
        if trace := self.workspace.trace:
            number = self.workspace.steps_taken
            if self._selected is not None:
                number = trace.timeline.step_number(self._selected)
            if number:
                step = trace.timeline.steps[number - 1]
                centre = (step.start + step.end) / 2
        self._chart.zoom(factor, centre)

    def action_pan(self, windows: float) -> None:
        if self._chart.zoom_level == 1:
            self.host.show_message("The whole schedule is in view. Press z to zoom in.")
        self._chart.pan(windows)

    def action_scroll_chart(self, pages: int) -> None:
        self._chart.scroll_rows(pages * self._chart.page_rows)

    def action_select_along(self, direction: int) -> None:
        self._move_selection(across=0, along=direction)

    def action_select_across(self, direction: int) -> None:
        self._move_selection(across=direction, along=0)

    def _move_selection(self, across: int, along: int) -> None:
        self._pause()
        trace = self.workspace.trace
        steps_taken = self.workspace.steps_taken
        if trace is None or not steps_taken:
            self.host.show_message("No job is on the chart yet. Press n to take a step.")
        elif self._selected is None or trace.timeline.step_number(self._selected) > steps_taken:
            self._select(trace.timeline.steps[steps_taken - 1].job)
        else:
            self._select(trace.timeline.neighbour(steps_taken, self._selected, across, along))

    def on_chart_picked(self, message: Chart.Picked) -> None:
        self._pause()
        if message.job == self._selected:
            self.action_jump()
        else:
            self._select(message.job)

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        message.apply(self._chart)

    def action_jump(self) -> None:
        trace = self.workspace.trace
        if self._selected is not None and trace is not None:
            self._go_to(trace.timeline.step_number(self._selected))

    def action_deselect(self) -> None:
        self._select(None)
