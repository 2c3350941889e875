"""The Trace view: a rule's run, one assignment at a time, with the reasons for each."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from textual.binding import Binding
from textual.geometry import Size

from ils_tui.dispatch.rules import RULES
from ils_tui.model.instance import Instance
from ils_tui.model.names import search_job
from ils_tui.report import readable
from ils_tui.tui.audience import paper_binding
from ils_tui.tui.line import KeyHint, Line, title_line
from ils_tui.tui.views.base import View, ViewHost
from ils_tui.tui.views.trace.charts import TraceCharts
from ils_tui.tui.views.trace.cursor import TraceCursor
from ils_tui.tui.views.trace.panels import TracePanels
from ils_tui.tui.views.trace.player import Player
from ils_tui.tui.views.trace.runs import ShownRuns
from ils_tui.tui.widgets.chart import Chart
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue, quoted

if TYPE_CHECKING:
    from ils_tui.tui.views.trace.condition_search import ConditionSearch
    from ils_tui.tui.views.trace.second_run import SecondRun

_MOST_DIGITS = 9


class TraceView(View):
    """The rule's run so far: its chart, its variables, and the reasons for what it did last."""

    BINDINGS = [
        Binding("n,right", "next", "Next assignment"),
        Binding("p,left", "previous", "Previous assignment"),
        paper_binding("s", "next_paper_step", "On by one of the paper's five steps"),
        paper_binding("b", "previous_paper_step", "Back by one of the paper's five steps"),
        Binding("space", "play", "Play or pause"),
        Binding("plus,equals_sign", "speed(1)", "Play faster"),
        Binding("minus", "speed(-1)", "Play slower"),
        Binding("g,home", "first", "Go to the start"),
        Binding("G,end", "last", "Go to the end"),
        Binding("colon", "ask_number", "Go to an assignment"),
        Binding("slash", "ask_job", "Go to a job by name"),
        Binding("f", "ask_condition(False)", "Run forward until a condition holds"),
        Binding("F", "ask_condition(True)", "Run back until a condition holds"),
        Binding("r", "retirement", "Run to the next retirement"),
        Binding("w", "why", "Show the whole explanation"),
        paper_binding("P", "practise", "Practise: make the choices yourself"),
        Binding("v", "ask_second_rule", "Run a second rule in lockstep"),
        Binding("d", "difference", "Go to where the two runs first differ"),
        Binding("right_square_bracket", "nudge(1)", "Nudge the job's time up"),
        Binding("left_square_bracket", "nudge(-1)", "Nudge the job's time down"),
        Binding("u", "undo", "Undo the last edit"),
        Binding("ctrl+r", "redo", "Redo it"),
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
        Binding("enter", "jump", "Go to the selected job's assignment"),
        Binding("escape", "close", "Clear the selection, or the second run"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._cursor = TraceCursor(workspace)
        self._runs = ShownRuns(workspace)
        self._charts = TraceCharts(workspace, self._cursor, self._runs)
        self._panels = TracePanels(self, self._cursor, self._runs, self._charts)
        self._player = Player(self, self._play_on)
        self._search: ConditionSearch | None = None
        self._shown_instance: Instance | None = None

        self._panels.arrange(self.room)
        self._panels.add_shown()

    def hints(self) -> list[KeyHint]:
        if self._search is not None and (search_hints := self._search.hints()):
            return search_hints
        if self._player.is_playing:
            return [("space", "pause"), ("+ -", f"speed: {self._player.speed:,} a second")]
        if second_run := self._runs.closed_by_escape:
            return second_run.hints()
        if self.workspace.selected_job is not None:
            return [("Enter", "go to it"), ("hjkl", "select"), ("[ ]", "nudge"), ("Esc", "clear")]

        moves = [("n", "next"), ("p", "back")]
        if self._cursor.has_paper_steps:
            moves.append(("s b", "by step"))
        return [
            *moves,
            ("space", "play"),
            ("G", "end"),
            ("↑↓", "select"),
            *self._charts.upper.scroll_hint(),
            *([("P", "practise")] if self._cursor.has_paper_steps else []),
            ("o", "open"),
            ("z x", "zoom"),
            ("v", "versus"),
            ("/", "find"),
            ("f", "until"),
            ("R", "rule"),
            ("e", "export"),
            ("ctrl+p", "commands"),
        ]

    @property
    def exports_trace(self) -> bool:
        return True

    @property
    def has_something_to_close(self) -> bool:
        has_selection = self.workspace.selected_job is not None
        is_searching = self._search is not None and self._search.is_running
        return has_selection or is_searching or self._runs.second is not None

    def arrange_panels(self, size: Size) -> None:
        self._panels.arrange(size)
        self._panels.mount_shown()

    def update(self) -> None:
        if self._search is not None:
            self._search.follow()
        if self.workspace.instance is not self._shown_instance:
            self._shown_instance = self.workspace.instance
            self._cursor.forget_paper_step()
        second_run = self._runs.second
        if second_run is not None and not second_run.follow(self.workspace):
            self._set_second_run(None)
        self._charts.update()
        super().update()

    def leave(self) -> None:
        if self._search is not None:
            self._search.cancel()
        self._player.pause()

    def document_opened(self, keeps_position: bool) -> None:
        self._player.pause()
        if not keeps_position:
            self._set_second_run(None)
        self._charts.reset_view()

    # Moving through the run

    def _move(self, move: Callable[[], None]) -> None:
        """Stop playing, move the cursor, and show where it then stands."""
        self._player.pause()
        move()
        if notice := self._cursor.take_notice():
            self.host.show_message(notice)
        self._show_focus()

    def _go_to(self, assignments: int) -> None:
        self._move(partial(self._cursor.go_to, assignments))

    def _show_focus(self) -> None:
        self._panels.scroll_reasons_to_top()
        self._charts.show_focus()
        self.host.show_changes()

    def _pause(self) -> None:
        self._player.pause()
        self.host.show_changes()

    def action_next(self) -> None:
        self._move(self._cursor.next_assignment)

    def action_previous(self) -> None:
        self._move(self._cursor.previous_assignment)

    def action_next_paper_step(self) -> None:
        has_two_runs = self._runs.second is not None  # and so no panel of the five steps
        self._move(self._cursor.next_assignment if has_two_runs else self._cursor.next_paper_step)

    def action_previous_paper_step(self) -> None:
        if self._runs.second is None:
            self._move(self._cursor.previous_paper_step)
        else:
            self.action_previous()

    def action_first(self) -> None:
        self._go_to(0)

    def action_last(self) -> None:
        self._move(self._cursor.go_to_end)

    def action_retirement(self) -> None:
        timeline = self._cursor.timeline
        if timeline is None:
            return
        if number := timeline.next_retirement(self._cursor.assignments):
            self._go_to(number)
        elif not timeline.schedule.is_complete:
            self.action_next()  # which says why it cannot go on
        elif self.workspace.instance.plant_keys:
            self.host.show_message("No job is left.")
        else:
            self.host.show_message("Every group has retired.")

    def action_ask_number(self) -> None:
        last = self.workspace.instance.job_count

        def go_to_number(text: str) -> None:
            digits = text.strip().replace(",", "")
            if not digits.isdecimal() or len(digits) > _MOST_DIGITS or int(digits) > last:
                raise BadValue(f"there is no assignment {quoted(text)}", f"type 0 to {last}")
            self._go_to(int(digits))

        self._pause()
        self.host.prompt(f"Go to assignment (0 to {last})", go_to_number)

    def action_ask_job(self) -> None:
        def go_to_job(text: str) -> None:
            if (timeline := self._cursor.timeline) is not None:
                job = search_job(self.workspace.instance, text)
                self._cursor.go_to(timeline.step_number(job))
                self._select(job)

        self._pause()
        self.host.prompt("Go to job (part of its name or info)", go_to_job)

    def action_ask_condition(self, backward: bool) -> None:
        from ils_tui.tui.views.trace.condition_search import ConditionSearch

        self._pause()
        if self._search is None:
            self._search = ConditionSearch(self.host, self._cursor, self._go_to)
        self._search.ask(backward)

    def action_why(self) -> None:
        from ils_tui.tui.dialogs.reader import TextDialog

        def page(width: int) -> tuple[str, list[Line]]:
            first, *others = self._panels.text.explanations()
            lines = first.lines(width)
            for other in others:
                lines += [Line(), title_line(other.title, width), *other.lines(width)]
            return first.title, lines

        self._player.pause()
        self.app.push_screen(TextDialog(page))

    async def action_practise(self) -> None:
        from ils_tui.tracing.practice.quiz import check_can_practise

        try:
            check_can_practise(self.workspace.instance, self.workspace.rule)
        except BadValue as error:
            self.host.show_message(str(error), is_problem=True)
        else:
            await self.host.show_practice_view()

    # Playing

    def action_play(self) -> None:
        if self._player.is_playing:
            self._pause()
        elif self.workspace.trace_so_far:
            if self._cursor.is_at_end:
                self._cursor.go_to(0)
            self._player.play()
            self._play_on(1)

    def _play_on(self, assignments: int) -> None:
        self._cursor.go_to(self._cursor.assignments + assignments)
        if self._cursor.is_at_end:
            self._player.pause()
        self._show_focus()

    def action_speed(self, notches: int) -> None:
        self._player.change_speed(notches)
        if self._player.is_playing:
            self.host.show_changes()
        else:
            self.host.show_message(f"Play speed: {self._player.speed:,} assignments a second.")

    # A second run

    def _set_second_run(self, second_run: SecondRun | None) -> None:
        if self._runs.second is not None:
            self._runs.second.close()
        self._runs.second = second_run
        self._cursor.forget_paper_step()
        self._charts.reset_view()

    def action_ask_second_rule(self) -> None:
        from ils_tui.tui.dialogs.picker import Picker, PickerOption
        from ils_tui.tui.views.trace.second_run import OtherRule

        def run_in_lockstep(rule: str | None) -> None:
            if rule is not None:
                self._set_second_run(OtherRule(rule, self.host))
                self._show_focus()

        self._pause()
        rules = [rule for rule in self.workspace.rules if rule != self.workspace.rule]
        options = [PickerOption(rule, RULES[rule].title, rule) for rule in rules]
        title = f"Run in lockstep with {self.workspace.rule}"
        self.app.push_screen(Picker(title, options), run_in_lockstep)

    def action_difference(self) -> None:
        second_run = self._runs.second
        timeline = self._cursor.timeline
        if second_run is None:
            self.action_ask_second_rule()
            return
        difference = None if timeline is None else second_run.difference_from(timeline)
        if difference is None:
            self.host.show_message("One of the two runs has no result yet.")
        elif number := difference.next_stop(self._cursor.assignments):
            self._go_to(number)
        else:
            so_far = "" if self._runs.has_results else " so far"
            self.host.show_message(f"The two runs do not differ{so_far}.")

    def action_nudge(self, direction: int) -> None:
        from ils_tui.tui.views.trace.nudge import run_before_nudges

        self._player.pause()
        job = self._cursor.job_in_focus
        document = self.workspace.document
        if job is None or document is None:
            self.host.show_message("Select a job first: press n, or click on a waiting job.")
            return
        before = run_before_nudges(self.workspace, self._runs.second)
        if before is None:
            self.host.show_message(self.workspace.why_no_schedule)
            return

        try:
            before.nudge(document, job, direction)
        except BadValue as error:
            self.host.show_message(str(error), is_problem=True)
            return
        if before is not self._runs.second:
            self._set_second_run(before)
        self.host.document_edited()
        self._select(job)
        instance = self.workspace.instance
        time = readable.length(instance.job(job).time, instance)
        self.host.show_message(f"{instance.job_name(job)} now takes {time}.")

    def action_undo(self) -> None:
        if self.undo():
            self.host.show_message("The last edit is undone; ctrl+r makes it again.")

    def action_redo(self) -> None:
        self.redo()

    # The charts and the selection

    def action_zoom(self, factor: float) -> None:
        self._charts.zoom(factor)

    def action_pan(self, windows: float) -> None:
        if self._charts.upper.zoom_level == 1:
            self.host.show_message("The whole schedule is in view. Press z to zoom in.")
        for chart in self._charts.both:
            chart.pan(windows)

    def action_scroll_chart(self, pages: int) -> None:
        rows = pages * self._charts.upper.page_rows
        for chart in self._charts.both:
            chart.scroll_rows(rows)

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        for chart in self._charts.both:
            message.apply(chart)

    def _select(self, job: int | None) -> None:
        self._player.pause()
        self.workspace.selected_job = job
        self._show_focus()

    def action_select_along(self, direction: int) -> None:
        self._move_selection(across=0, along=direction)

    def action_select_across(self, direction: int) -> None:
        self._move_selection(across=direction, along=0)

    def _move_selection(self, across: int, along: int) -> None:
        job = self._cursor.job_beside_selection(across, along)
        if job is None:
            self.host.show_message("No job is on the chart yet. Press n to place one.")
        else:
            self._select(job)

    def on_chart_picked(self, message: Chart.Picked) -> None:
        if message.job == self.workspace.selected_job:
            self.action_jump()
        else:
            self._select(message.job)

    def action_jump(self) -> None:
        timeline = self._cursor.timeline
        if self.workspace.selected_job is not None and timeline is not None:
            self._go_to(timeline.step_number(self.workspace.selected_job))

    def action_close(self) -> None:
        if self._search is not None and self._search.is_running:
            self._search.cancel()
            self.host.show_message("The search is stopped.")
            self.host.show_changes()
            return
        if self._runs.closed_by_escape is not None:
            self._set_second_run(None)
        self._select(None)
