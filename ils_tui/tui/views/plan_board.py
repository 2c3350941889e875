"""A view of the plan with a cursor on one job. `PlanView` adds what changes it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager

from textual.app import ComposeResult
from textual.geometry import Size

from ils_tui.core.errors import BadValue
from ils_tui.core.names import job_like
from ils_tui.core.plans import PLAN, fit_of
from ils_tui.core.schedule import BEST, Schedule
from ils_tui.planning.board import Board, Run
from ils_tui.planning.changes import Summary
from ils_tui.report.lanes import Lanes
from ils_tui.report.measures import late_count
from ils_tui.report.replanning import lateness_changes
from ils_tui.report.words import plural
from ils_tui.tui.line import Line, crop, title_line
from ils_tui.tui.look import look
from ils_tui.tui.views.base import View, ViewHost, set_height
from ils_tui.tui.views.compare_tables import late_lines
from ils_tui.tui.widgets.chart import Chart, ChartScene
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.plan_measures import distance_line, measure_lines
from ils_tui.tui.widgets.queue_cards import QueueCards, QueueSelection, card_rows
from ils_tui.tui.workspace import Workspace

_MOST_MARKED = 500  # of a run's jobs, in the chart


class PlanViewBase(View):
    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._measures, self._late = Lines(self._measure_lines), Lines(self._late_lines)
        self._chart, self._cards = Chart(drags=True), QueueCards(self._hand)
        self._hint = ""
        """What a drag would do."""
        self.document_opened(keeps_position=False)

    def document_opened(self, keeps_position: bool) -> None:
        self._board: Board | None = None
        self._lanes: Lanes | None = None
        self._before: Summary | None = None
        self._after: Summary | None = None
        self._news = ""
        self._has_dropped = False
        """Whether the user has dropped the file's plan, which saving must not undo."""
        self._marked: Run | None = None
        self._run: Run | None = None
        """The jobs that move together, if not just the cursor's."""
        self._follows: str | None = None
        """The job to find again after a change that was made elsewhere."""
        if not keeps_position:
            self._cursor, self._chart.zoom_level, self._chart.top = Run(0, 0), 1, 0

    def compose(self) -> ComposeResult:
        yield from (self._measures, self._chart, self._cards, self._late)

    @property
    def _source(self) -> str:
        return BEST if self.workspace.instance.plan is None else PLAN

    @property
    def _chosen(self) -> Run:
        return self._run or self._cursor

    def result(self) -> Schedule | None:
        return self._lanes.schedule if self._lanes else None

    def _hand(self) -> QueueSelection | None:
        board, cursor = self._board, self._cursor
        return (
            QueueSelection(board, self.result(), cursor, self._chosen, self._marked)
            if board
            else None
        )

    def update(self) -> None:
        workspace = self.workspace
        workspace.prepare_plan()
        self._follow_plan()
        self._chart.placeholder, self._chart.scene = workspace.placeholder, None
        if self._lanes and self._board:
            chosen = self._chosen._replace(size=min(self._chosen.size, _MOST_MARKED))
            jobs = self._board.jobs(chosen) + self._board.jobs(self._marked or Run(0, 0, 0))
            self._chart.scene = ChartScene(
                self._lanes,
                "The plan" if self._source == PLAN else "Best found",
                selected=frozenset(jobs),
                by_family=workspace.by_family,
                row=self._cursor.processor,
            )
        self.run_countdown(self._measures.redraw)
        super().update()

    def leave(self) -> None:
        self._marked = self._run = None
        super().leave()

    def _follow_plan(self) -> None:
        workspace, instance, old = self.workspace, self.workspace.instance, self._board
        is_ready = self._source in workspace.schedules.measured
        lanes = workspace.schedules.lanes[self._source] if is_ready else None
        if old is not None and old.instance is not instance:
            self._before, self._after, self._news = self._after or self._before, None, ""
            self._board = self._lanes = self._marked = None
            # After a move the queues are known at once, long before their times.
            plan, is_move = instance.plan, old.instance.is_same_problem(instance)
            if is_move and plan and sum(map(len, plan)) == instance.job_count:
                self._board = Board(instance, plan)
        if lanes is not None and lanes is not self._lanes:
            self._lanes, self._board = lanes, Board(instance, lanes.schedule.queues)
            self._after = Summary.of(lanes.schedule)
            self._news = self._news_of(self._after)
        if self._board is not None and self._board is not old:
            self._settle_cursor(self._board)

    def _news_of(self, after: Summary) -> str:
        instance = self.workspace.instance
        if self._source == BEST:
            self._before = None
            keys = "Enter" if self._has_dropped else "Enter, ctrl+s"
            return f"The file has no plan yet. {keys} or any move makes this its plan."
        news = lateness_changes(self._before, after, instance, 4) if self._before else []
        if (
            self._board
            and self._board.queues != instance.plan
            and (lacking := fit_of(instance).missing)
        ):
            news.insert(0, f"{plural(len(lacking), 'unplanned job')} put last.")
        return " ".join(news)

    def _settle_cursor(self, board: Board) -> None:
        job = board.instance.find_job(self._follows) if self._follows else None
        k = min(self._cursor.processor, len(board.queues) - 1)
        if job is not None and board.jobs(Run(k, self._cursor.first)) != (job,):
            self._cursor, self._run = board.place_of(job), None
        else:
            self._cursor = Run(k, max(0, min(self._cursor.first, len(board.queues[k]) - 1)))
        if self._run and len(board.jobs(self._run._replace(processor=k))) < self._run.size:
            self._run = None
        self._keep_in_view()

    def _keep_in_view(self) -> None:
        assert self._board is not None
        (k, position, _), jobs = self._cursor, self._board.jobs(self._cursor)
        # While the search still improves what is shown, the cursor keeps its place, not its job.
        is_followed = jobs and self._source == PLAN
        self._follows = self._board.instance.job_name(jobs[0]) if is_followed else None
        if (schedule := self.result()) is not None:
            step = schedule.steps_by_processor[k][position] if jobs else None
            self._chart.follow(k, step.start if step else 0, step.end if step else 0)

    def arrange_panels(self, size: Size) -> None:
        instance, count = self.workspace.instance, len(self.workspace.instance.processors)
        measures = 3 + instance.has_due_dates * (size.width < 110)
        cards = 1 + len(card_rows(instance)) if self._board else 7
        room = size.height - measures - cards - 2
        late = 5 * instance.has_due_dates
        rows = max(1, min(room, count * max(1, min(3, (room - late) // count))))
        set_height(self._measures, measures)
        set_height(self._chart, rows + 2)
        set_height(self._cards, cards)
        set_height(self._late, (room - rows) * (room - rows > 1 and instance.has_due_dates))

    def _measure_lines(self, width: int, height: int) -> list[Line]:
        workspace, instance = self.workspace, self.workspace.instance
        lines = measure_lines(self._before, self._after, instance, width)
        lines.append(distance_line(workspace.objective_search, self._after, instance, width))
        news = self._hint or self._news
        style = look().bad if news.startswith("Now late") else look().accent
        return [*lines, Line(f" {crop(news, width - 2)}", style)]

    def _late_lines(self, width: int, height: int) -> list[Line]:
        if (schedule := self.result()) is None:
            return []
        steps = self.workspace.schedules.late_steps.get(self._source, [])
        hidden = len(steps) - (height - 1)
        title = title_line(late_count(schedule), width, f"↓ {hidden:,} more: n" * (hidden > 0))
        return [title, *late_lines(schedule, steps[: height - 1], width)]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BadValue as error:
            text = str(error)
            self.host.show_message(f"{text[0].upper()}{text[1:]}.", is_problem=True)

    def _ready_board(self) -> Board:
        if self._board is None:
            raise BadValue("there is no schedule yet", "try again in a moment")
        return self._board

    def _go(self, place: Run) -> None:
        if (board := self._board) is not None:
            last = len(board.queues[place.processor]) - 1
            self._cursor = Run(place.processor, max(0, min(place.first, last)))
            self._run = board.family_run(*self._cursor[:2]) if self._run and last >= 0 else None
            self._keep_in_view()
            self.host.show_changes()

    def _position_at_same_time(self, target: int) -> int:
        """Of the first job there whose middle comes after the chosen job's start."""
        board, (k, position, _) = self._ready_board(), self._chosen
        if not board.queues[k]:
            return 0
        if (schedule := self.result()) is None:
            return position * len(board.queues[target]) // len(board.queues[k])
        start, steps = schedule.steps_by_processor[k][position].start, schedule.steps_by_processor
        return bisect_left(steps[target], start, key=lambda step: (step.start + step.end) / 2)

    def action_along(self, change: int) -> None:
        k, first, size = self._chosen
        self._go(Run(k, first + change + (size - 1) * (change > 0)))

    def action_page(self, pages: int) -> None:
        self.action_along(pages * self._cards.count)

    def action_across(self, change: int) -> None:
        if self._board is not None:
            target = (self._cursor.processor + change) % len(self._board.queues)
            self._go(Run(target, self._position_at_same_time(target)))

    def action_find(self) -> None:
        def go(text: str) -> None:
            board = self._ready_board()
            self._go(board.place_of(job_like(board.instance, text)))

        self.host.prompt("Go to job (its name, or part of it)", go)

    def action_next_late(self) -> None:
        """In the order of the list, which has the most overdue first."""
        if (schedule := self.result()) is None or self._board is None:
            self.host.show_message("The plan's times are still being worked out.")
            return
        if not (steps := self.workspace.schedules.late_steps.get(self._source)):
            self.host.show_message(f"{late_count(schedule)}.")
            return
        here = self._board.jobs(self._cursor)
        at = next((at for at, step in enumerate(steps) if step[1] in here), -1)
        self._go(self._board.place_of(steps[(at + 1) % len(steps)].job))

    def action_zoom(self, factor: float) -> None:
        self._chart.zoom(factor)
        if self._board is not None:
            self._go(self._cursor)

    def action_pan(self, windows: float) -> None:
        self._chart.pan(windows)

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        message.apply(self._chart)

    def on_queue_cards_picked(self, message: QueueCards.Picked) -> None:
        self._go(Run(self._cursor.processor, message.position))
