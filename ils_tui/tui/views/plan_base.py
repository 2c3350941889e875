"""The part of the Plan view that shows the plan and moves the cursor."""

from __future__ import annotations

from bisect import bisect_left

from textual.app import ComposeResult
from textual.geometry import Size

from ils_tui.editing.plans import PlanQueues
from ils_tui.model.instance import Instance
from ils_tui.model.names import search_job
from ils_tui.model.objectives import LEAST_MAKESPAN
from ils_tui.model.saved_plan import PLAN, fit_plan
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.planning.moves import MovePlanner, QueueSegment
from ils_tui.planning.schedule_diff import ScheduleSnapshot
from ils_tui.report.charts.lanes import Lanes
from ils_tui.report.measure_text import late_count_text
from ils_tui.report.plan_change_text import delay_wordings, lateness_changes
from ils_tui.report.words import plural, rule_title
from ils_tui.tui.line import Line, crop, title_line, width_of
from ils_tui.tui.look import look
from ils_tui.tui.rule_version import RuleVersion
from ils_tui.tui.views.base import View, ViewHost, set_height
from ils_tui.tui.widgets.chart import (
    CHART_EDGES,
    Chart,
    ChartScene,
    chart_row_count,
    row_height_for,
)
from ils_tui.tui.widgets.late_list import late_lines
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.plan_challenge import Challenge
from ils_tui.tui.widgets.plan_measures import distance_line, measure_line_count, measure_lines
from ils_tui.tui.widgets.queue_cards import QueueCards, QueueSelection, cards_height_for
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue

_MOST_JOBS_HIGHLIGHTED = 500  # of a run, in the chart
_MOST_CHANGES_NAMED = 4
_LATE_LIST_HEIGHT = 5
_ENOUGH_HOLD_ROWS = 6
_MOST_SEQUENCES_KEPT = 16


class PlanViewBase(View):
    """A view of the plan with a cursor on one job. `PlanView` adds the keys that change it.

    It shows the file's plan. Without one, a file of the paper's model shows the traced rule's
    schedule, for the user to beat, and a plant's the best schedule found.
    """

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._measures = Lines(self._measure_lines)
        self._chart = Chart(allows_dragging=True)
        self._cards = QueueCards(self._selection)
        self._late_list = Lines(self._late_lines)
        self._drag_hint = ""
        """What dropping the dragged job would do."""
        self.document_opened(keeps_position=False)

    def document_opened(self, keeps_position: bool) -> None:
        self._board: MovePlanner | None = None
        """The plan's queues, which may be known before its times are."""
        self._lanes: Lanes | None = None
        self._shown_source: RuleVersion | None = None
        """What made the schedule that the board was made from."""
        self._best_shown_for: Instance | None = None
        """The instance whose best schedule the user has asked to see. Any edit ends that."""
        self._before: ScheduleSnapshot | None = None
        self._after: ScheduleSnapshot | None = None
        """With `_before`, how the plan fared on either side of its last change."""
        self._change_note = ""
        self._delay_notes: list[str] = []
        """Ways to say whom the last change has delayed through resources, the fullest first."""
        self._moved_jobs: frozenset[int] = frozenset()
        """The jobs that the user has moved since the times were last known."""
        self._touched: frozenset[int] = frozenset()
        """The processors on which the user has acted since then."""
        self._earlier_sequences: dict[PlanQueues, tuple[int, ...]] = {}
        """The sequences of the last few schedules, for a move that brings their queues back."""
        self._has_dropped_plan = False
        """Whether the user has dropped the file's plan, which saving must not undo."""
        self._marked: QueueSegment | None = None
        """The first job of a swap."""
        self._run: QueueSegment | None = None
        """The jobs that move together, if not just the cursor's."""
        self._followed_job: str | None = None
        """The name of the job to find again after a change that was made elsewhere."""
        if not keeps_position:
            self._cursor = QueueSegment(0, 0)
            self._chart.reset_view()

    def compose(self) -> ComposeResult:
        yield self._measures
        yield self._chart
        yield self._cards
        yield self._late_list

    @property
    def _source(self) -> str:
        """The name of the schedule that is shown."""
        if self._shows_best:
            return BEST
        if self.workspace.instance.plan is not None:
            return PLAN
        return self.workspace.rule if self._is_challenge else BEST

    @property
    def _shows_best(self) -> bool:
        return self._best_shown_for is self.workspace.instance

    @property
    def _is_challenge(self) -> bool:
        """Whether the user's makespan is held against the traced rule's, with T* as the goal."""
        workspace = self.workspace
        is_paper_problem = not workspace.instance.is_plant and workspace.objective == LEAST_MAKESPAN
        return is_paper_problem and workspace.rule != PLAN

    def action_show_best(self) -> None:
        if self._source == BEST and not self._shows_best:
            self.host.show_message("This is the best schedule found.")
            return
        self._cancel_swap_and_run()
        self._best_shown_for = None if self._shows_best else self.workspace.instance
        self.host.show_changes()

    @property
    def _chosen(self) -> QueueSegment:
        """The jobs that a move acts on."""
        return self._run or self._cursor

    def result(self) -> Schedule | None:
        return self._lanes.schedule if self._lanes else None

    def leave(self) -> None:
        self._cancel_swap_and_run()
        super().leave()

    @property
    def has_something_to_close(self) -> bool:
        return self._marked is not None or self._run is not None

    def _cancel_swap_and_run(self) -> None:
        self._marked = None
        self._run = None

    # Keeping up with the workspace

    def update(self) -> None:
        if not self._shows_best:
            self._best_shown_for = None  # or an undo would bring the best schedule back
        self.workspace.prepare_plan(self._source)
        self._update_board()
        self._chart.placeholder = self.workspace.placeholder
        self._chart.scene = self._scene()
        self.run_countdown(self._measures.redraw)
        super().update()

    def _update_board(self) -> None:
        instance = self.workspace.instance
        source = RuleVersion.current(self._source)
        old_board = self._board
        if old_board is not None and old_board.instance is not instance:
            self._drop_outdated_board(old_board)
        elif source != self._shown_source:
            self._clear_board()
            self._before = None
        self._shown_source = source

        schedules = self.workspace.schedules
        lanes = schedules.lanes[self._source] if self._source in schedules.measured else None
        if lanes is not None and lanes is not self._lanes:
            self._lanes = lanes
            schedule = lanes.schedule
            self._board = MovePlanner(instance, schedule.queues, schedule, self._earlier_sequences)
            self._after = ScheduleSnapshot.of(schedule)
            if self._source != PLAN:
                self._before = None
            self._change_note = self._describe_change(self._board, self._after)
            self._delay_notes = self._describe_delays(self._after)
            self._moved_jobs = frozenset()
            self._touched = frozenset()

        if self._board is not None and self._board is not old_board:
            self._restore_cursor(self._board)

    def _clear_board(self) -> None:
        self._after = None
        self._change_note = ""
        self._delay_notes = []
        self._lanes = None
        self._marked = None
        self._board = None

    def _drop_outdated_board(self, old_board: MovePlanner) -> None:
        self._before = self._after or self._before
        old_schedule = self.result()
        self._clear_board()

        # After a move the queues are known at once, long before their times.
        instance = self.workspace.instance
        plan = instance.plan
        is_move = old_board.instance.is_same_problem(instance)
        if not is_move:
            self._earlier_sequences.clear()
            if self._before is not None and not self._touched:
                # An edit made elsewhere, or its undo, may have moved time 0, and so every end.
                self._before = self._before._replace(steps={})
        elif old_schedule is not None and instance.has_resources:
            self._keep_sequence(old_schedule)
        if is_move and plan and sum(map(len, plan)) == instance.job_count:
            self._board = MovePlanner(instance, plan, earlier=self._earlier_sequences)

    def _keep_sequence(self, schedule: Schedule) -> None:
        sequences = self._earlier_sequences
        sequences.pop(schedule.queues, None)
        sequences[schedule.queues] = schedule.sequence
        if len(sequences) > _MOST_SEQUENCES_KEPT:
            del sequences[next(iter(sequences))]

    def _describe_delays(self, after: ScheduleSnapshot) -> list[str]:
        if self._before is None or not self._before.steps:
            return []
        delays = after.delayed_since(self._before)
        others = [delay for delay in delays if delay.step.job not in self._moved_jobs]
        return delay_wordings(
            others, self._touched, self.workspace.instance, bool(self._moved_jobs)
        )

    def _describe_change(self, board: MovePlanner, after: ScheduleSnapshot) -> str:
        instance = self.workspace.instance
        if self._shows_best:
            return "B goes back. Enter or any move makes this your plan."
        if self._source == BEST:
            keys = "Enter" if self._has_dropped_plan else "Enter, ctrl+s"
            return f"The file has no plan yet. {keys} or any move makes this its plan."

        if self._source != PLAN:
            return ""

        sentences = []
        unplanned = fit_plan(instance).missing if board.queues != instance.plan else ()
        if unplanned:
            sentences.append(f"{plural(len(unplanned), 'unplanned job')} put last.")
        if self._before:
            changes = lateness_changes(self._before, after, instance, _MOST_CHANGES_NAMED)
            if instance.has_due_dates and not changes:
                changes = ["No job has become late."]
            sentences += changes
        return " ".join(sentences)

    def _restore_cursor(self, board: MovePlanner) -> None:
        """Put the cursor on the job that it follows, or else near where it was."""
        job = board.instance.find_job(self._followed_job) if self._followed_job else None
        processor = min(self._cursor.processor, len(board.queues) - 1)
        if job is not None and board.jobs(QueueSegment(processor, self._cursor.first)) != (job,):
            self._cursor = board.place_of(job)
            self._run = None
        else:
            last = len(board.queues[processor]) - 1
            self._cursor = QueueSegment(processor, max(0, min(self._cursor.first, last)))
        if self._run and len(board.jobs(self._run._replace(processor=processor))) < self._run.size:
            self._run = None
        self._follow_cursor(board)

    def _follow_cursor(self, board: MovePlanner) -> None:
        """Remember the cursor's job, and scroll the chart to it."""
        processor = self._cursor.processor
        jobs = board.jobs(self._cursor)
        # While the search still improves what is shown, the cursor keeps its place, not its job.
        is_followed = jobs and self._source == PLAN
        self._followed_job = board.instance.job_name(jobs[0]) if is_followed else None

        schedule = self.result()
        if schedule is not None and jobs:
            step = schedule.steps_by_processor[processor][self._cursor.first]
            self._chart.follow(processor, step.start, step.end)
        elif schedule is not None:
            self._chart.follow(processor, 0, 0)

    # The panels

    def arrange_panels(self, size: Size) -> None:
        instance = self.workspace.instance
        has_due_dates = instance.has_due_dates
        measures_height = measure_line_count(self.workspace, size.width) + 2
        if self._delay_notes:
            measures_height += 1

        # The cards leave the chart a line a row, if they can. The late jobs get what is left.
        count = chart_row_count(instance, self.workspace.shows_holds)
        enough_rows = min(count, len(instance.processors) + _ENOUGH_HOLD_ROWS)
        room = size.height - measures_height - CHART_EDGES
        cards_height = cards_height_for(instance, room - enough_rows)
        room -= cards_height
        row_height = row_height_for(room - _LATE_LIST_HEIGHT if has_due_dates else room, count)
        chart_rows = max(1, min(room, count * row_height))
        late_height = room - chart_rows

        set_height(self._measures, measures_height)
        set_height(self._chart, chart_rows + CHART_EDGES)
        set_height(self._cards, cards_height)
        set_height(self._late_list, late_height if has_due_dates and late_height > 1 else 0)

    def _scene(self) -> ChartScene | None:
        if self._lanes is None or self._board is None:
            return None
        chosen = self._chosen._replace(size=min(self._chosen.size, _MOST_JOBS_HIGHLIGHTED))
        jobs = self._board.jobs(chosen)
        if self._marked is not None:
            jobs += self._board.jobs(self._marked)
        return ChartScene(
            self._lanes,
            "The plan" if self._source == PLAN else rule_title(self._source),
            selected=frozenset(jobs),
            by_family=self.workspace.by_family,
            shows_holds=self.workspace.shows_holds,
            row=self._cursor.processor,
        )

    def _selection(self) -> QueueSelection | None:
        if self._board is None:
            return None
        return QueueSelection(self._board, self.result(), self._cursor, self._chosen, self._marked)

    def _measure_lines(self, width: int, height: int) -> list[Line]:
        instance = self.workspace.instance
        lines = measure_lines(self.workspace, self._before, self.result(), width)
        note = self._drag_hint or self._change_note
        if self._is_challenge and not self._shows_best:
            challenge = Challenge.of(self.workspace, self._after)
            lines.append(challenge.score_line(width))
            if not note:
                return [*lines, challenge.verdict_line(width)]
        else:
            search = self.workspace.objective_search
            lines.append(distance_line(search, self._after, instance, width))
        style = look().bad if note.startswith("Now late") else look().accent
        lines.append(Line(f" {crop(note, width - 2)}", style))
        if self._delay_notes:
            fitting = (text for text in self._delay_notes if width_of(text) <= width - 2)
            lines.append(Line(f" {next(fitting, self._delay_notes[-1])}", look().accent))
        return lines

    def _late_lines(self, width: int, height: int) -> list[Line]:
        schedule = self.result()
        if schedule is None:
            return []
        steps = self.workspace.schedules.late_steps.get(self._source, [])
        hidden = len(steps) - (height - 1)
        title = title_line(
            late_count_text(schedule), width, f"↓ {hidden:,} more: n" if hidden > 0 else ""
        )
        return [title, *late_lines(schedule, steps[: height - 1], width)]

    # The cursor

    def _require_board(self) -> MovePlanner:
        if self._board is None:
            raise BadValue("there is no schedule yet", "try again in a moment")
        return self._board

    def _go_to(self, place: QueueSegment) -> None:
        board = self._board
        if board is None:
            return
        queue = board.queues[place.processor]
        position = max(0, min(place.first, len(queue) - 1))
        self._cursor = QueueSegment(place.processor, position)
        self._run = board.family_run(place.processor, position) if self._run and queue else None
        self._follow_cursor(board)
        self.host.show_changes()

    def _position_at_same_time(self, target: int) -> int:
        """Return where the target's first job is whose middle comes after the chosen one's start.

        While the times are not known, return the position that is as far along its queue.
        """
        queues = self._require_board().queues
        processor, position, _ = self._chosen
        if not queues[processor]:
            return 0
        schedule = self.result()
        if schedule is None:
            return position * len(queues[target]) // len(queues[processor])
        steps = schedule.steps_by_processor
        start = steps[processor][position].start
        return bisect_left(steps[target], start, key=lambda step: (step.start + step.end) / 2)

    def action_along(self, change: int) -> None:
        chosen = self._chosen
        origin = chosen.first + chosen.size - 1 if change > 0 else chosen.first
        self._go_to(QueueSegment(chosen.processor, origin + change))

    def action_page(self, pages: int) -> None:
        self.action_along(pages * self._cards.cards_per_page)

    def action_across(self, change: int) -> None:
        if self._board is not None:
            target = (self._cursor.processor + change) % len(self._board.queues)
            self._go_to(QueueSegment(target, self._position_at_same_time(target)))

    def action_find(self) -> None:
        def go_to_job(text: str) -> None:
            board = self._require_board()
            self._go_to(board.place_of(search_job(board.instance, text)))

        self.host.prompt("Go to job (part of its name or info)", go_to_job)

    def action_next_late(self) -> None:
        """Go to the next job in the list of late jobs, which has the most overdue first."""
        schedule = self.result()
        if schedule is None or self._board is None:
            self.host.show_message("The plan's times are still being worked out.")
            return
        steps = self.workspace.schedules.late_steps.get(self._source)
        if not steps:
            self.host.show_message(f"{late_count_text(schedule)}.")
            return
        at_cursor = self._board.jobs(self._cursor)
        current = next((index for index, step in enumerate(steps) if step.job in at_cursor), -1)
        following = steps[(current + 1) % len(steps)]
        self._go_to(self._board.place_of(following.job))

    def action_zoom(self, factor: float) -> None:
        self._chart.zoom(factor)
        self._go_to(self._cursor)

    def action_pan(self, windows: float) -> None:
        self._chart.pan(windows)

    def action_scroll_holds(self, pages: int) -> None:
        self._chart.scroll_holds(pages)

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        message.apply(self._chart)

    def on_queue_cards_card_picked(self, message: QueueCards.CardPicked) -> None:
        self._go_to(QueueSegment(self._cursor.processor, message.position))
