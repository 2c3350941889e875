"""The trade between calm and quality: the best schedule for each of several numbers of moves.

One worker searches the limited rows in turn, each from the best of those before. Beside it runs
the search without a limit. Every schedule that either finds is offered to every row.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import monotonic
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.objectives import Objective
from ils_tui.model.plan_limits import PlanLimits, plan_limits
from ils_tui.model.schedule import Schedule
from ils_tui.solver.engines import load_resource_search
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.messages import EngineTask, FoundSchedule, LowerBound
from ils_tui.solver.needless_moves import without_needless_moves
from ils_tui.solver.portfolio import STILL_COMPILING, Portfolio, SolveOptions
from ils_tui.solver.replan import (
    frozen_instance,
    keeping_time_to_undo,
    prove_if_nothing_can_change,
    schedules_within,
    solve_within,
    undo_deadline,
)
from ils_tui.solver.solution import Solution
from ils_tui.solver.stages import chosen_objective, solve_options
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.worker_pool import ParentLink, WorkerFinished, WorkerPool

_TIME_SHARES = {0: 1, 1: 2, 2: 3, 5: 6, 10: 8}
"""By its most moves, each limited row's share of the worker's time."""
MOVE_LIMITS = (*_TIME_SHARES, None)

_POLL_SECONDS = 0.05

Rows = tuple[Solution, ...]
"""A solution for each of `MOVE_LIMITS`."""


class _RowSearch(NamedTuple):
    """The worker's job for one row."""

    row: int
    engine: Callable[[ParentLink, EngineTask], None]
    task: EngineTask
    time_share: int


class _RowMessage(NamedTuple):
    """An engine's message about one row."""

    row: int
    message: object


def solve_trade(
    instance: Instance,
    time_limit: float | None = None,
    *,
    freeze: Fraction | None = None,
    on_progress: Callable[[Rows], None] | None = None,
    seed: int = 0,
    workers: int | None = None,
    known: Iterable[Schedule] = (),
    checkpoint: Checkpoint = no_checkpoint,
    low_priority: bool = False,
    objective: str | Sequence[str] | None = None,
) -> Rows:
    """Search all rows within one time limit. The keywords are those of `solve`.

    Each row is at least as good as those before it, and has their schedule if it is no better.
    """
    options = solve_options(time_limit, seed, None, workers, True, low_priority)
    limits = plan_limits(instance, 0, freeze)._replace(max_moves=None)
    schedules = schedules_within(instance, limits, list(known), checkpoint)
    chosen = chosen_objective(instance, objective)
    return _Trade(schedules, chosen, limits.freeze, on_progress, checkpoint).search(options)


class _Trade:
    """The rows while they are searched, on the instance with its frozen jobs fixed."""

    def __init__(
        self,
        schedules: Sequence[Schedule],
        objective: Objective,
        freeze: Fraction | None,
        on_progress: Callable[[Rows], None] | None,
        checkpoint: Checkpoint,
    ) -> None:
        self._instance = schedules[0].instance
        self._frozen = frozen_instance(self._instance, freeze, checkpoint)
        self._objective = objective
        self._freeze = freeze
        self._on_progress = on_progress
        self._checkpoint = checkpoint
        starts = [schedule.for_instance(self._frozen) for schedule in schedules]
        most_moves = [*_TIME_SHARES, self._frozen.job_count]
        ends = PlanLimits(freeze=freeze).with_frozen_ends(self._instance).latest_ends
        self._end_limits = PlanLimits(latest_ends=ends)
        self._rows = [
            Incumbent(starts, objective, limits=PlanLimits(n, latest_ends=ends)) for n in most_moves
        ]
        for row in self._rows:
            prove_if_nothing_can_change(row)
        self._shown: list[Solution] = []
        self._portfolios: list[Portfolio] = []
        self._workers = WorkerPool()

    def search(self, options: SolveOptions) -> Rows:
        self._show()
        moves_in_all = sum(_TIME_SHARES.keys())
        searching = keeping_time_to_undo(options, self._frozen, moves_in_all)._replace(cores=1)
        self._portfolios = [Portfolio(row, searching, self._checkpoint) for row in self._rows[:-1]]
        with WorkerPool(options.low_priority) as self._workers:
            self._start_limited_rows(searching.deadline)
            unlimited = self._search_any_moves(options, searching.deadline)
            while self._workers.running and monotonic() < searching.deadline:
                self._receive(min(_POLL_SECONDS, searching.deadline - monotonic()))

        # What a later row sheds may suit an earlier one. The last row has shed its own.
        deadline = undo_deadline(options)
        for row in reversed(self._rows[:-1]):
            self._offer(
                without_needless_moves(
                    row.solution.schedule,
                    self._objective,
                    self._end_limits,
                    deadline,
                    self._checkpoint,
                )
            )
        for row in self._rows[:-1]:
            _finish(row, had_little_time=not row.solution.search_seconds)
        _finish(self._rows[-1], unlimited.had_little_time)
        self._show()
        return self._for_user()

    def _start_limited_rows(self, deadline: float) -> None:
        """Solve the rows that take no time, and start the worker on the others."""
        searches = []
        for number, (portfolio, share) in enumerate(zip(self._portfolios, _TIME_SHARES.values())):
            if portfolio.is_quicker_inline:
                portfolio.run()
                self._offer(self._rows[number].solution.schedule)
            elif monotonic() < deadline and (engine := portfolio.lone_engine()):
                searches.append(_RowSearch(number, engine.run, portfolio.task(), share))
        if searches:
            self._workers.start(search_rows, searches)

    def _search_any_moves(self, options: SolveOptions, deadline: float) -> Solution:
        last_row = self._rows[-1]

        def take(solution: Solution) -> None:
            self._offer(solution.schedule)
            last_row.show_activity(solution.activity)

        solution = solve_within(
            self._frozen,
            self._end_limits,
            max(0.0, deadline - monotonic()),
            options.seed,
            workers=max(1, options.cores - 1),
            on_progress=take,
            known=[last_row.solution.schedule],
            checkpoint=partial(self._receive, 0),
            low_priority=options.low_priority,
            objective=self._objective.name,
        )
        take(solution)
        for row in self._rows:
            row.raise_lower(LowerBound(solution.lower, solution.lower_source))
        for notice in solution.notices:
            last_row.add_notice(notice)
        return solution

    def _receive(self, timeout: float) -> None:
        """Handle the worker's messages, waiting for the first at most so many seconds."""
        self._checkpoint()
        messages = self._workers.receive(timeout)
        by_row: dict[int, list[object]] = {}
        for message in messages:
            if isinstance(message, WorkerFinished):
                for portfolio in self._portfolios:
                    portfolio.handle([message])
            else:
                by_row.setdefault(message.row, []).append(message.message)
        for number, row_messages in by_row.items():
            self._portfolios[number].handle(row_messages)
            self._offer(self._rows[number].solution.schedule)

    def _offer(self, schedule: Schedule) -> None:
        for row in self._rows:
            row.offer(schedule)
        self._show()

    def _show(self) -> None:
        """Call `on_progress` if the schedule, the bound or the activity of some row has changed."""
        solutions = [row.solution for row in self._rows]
        is_unchanged = bool(self._shown) and all(
            old.schedule is new.schedule and old.lower == new.lower and old.activity == new.activity
            for old, new in zip(self._shown, solutions)
        )
        self._shown = solutions
        if self._on_progress is not None and not is_unchanged:
            self._on_progress(self._for_user())

    def _for_user(self) -> Rows:
        """Return the rows for the user's own instance."""
        solutions: list[Solution] = []
        values = None
        for row, max_moves in zip(self._rows, MOVE_LIMITS):
            if row.values != values:
                values = row.values
                schedule = row.solution.schedule.for_instance(self._instance)
            limits = PlanLimits(max_moves, self._freeze)
            solutions.append(replace(row.solution, schedule=schedule, limits=limits))
        return tuple(solutions)


def _finish(row: Incumbent, had_little_time: bool) -> None:
    """Make the row's solution the last, which says why a gap may be left."""
    is_proved = row.solution.proved
    if row.solution.activity and not is_proved:
        row.add_notice(STILL_COMPILING)
    row.solution = replace(
        row.solution,
        activity="",
        is_settled=is_proved and row.are_tie_breaks_proved,
        had_little_time=had_little_time and not is_proved,
    )


def search_rows(link: ParentLink, searches: list[_RowSearch]) -> None:
    """Run each row's engine for its share of the time that is left. This is the worker's task."""
    found: list[FoundSchedule] = []

    def send(row: int, message: object) -> None:
        if isinstance(message, FoundSchedule):
            found.append(message)
        link.send(_RowMessage(row, message))

    load_resource_search()  # or the first row would spend its share on that
    for number, (row, engine, task, time_share) in enumerate(searches):
        found.append(task.found([list(queue) for queue in task.queues], task.sequence))
        best = min(found, key=lambda message: message.values)
        share = time_share / sum(search.time_share for search in searches[number:])
        now = monotonic()
        task = task._replace(
            queues=best.queues,
            sequence=best.sequence,
            upper=best.values[0],
            deadline=now + share * (task.deadline - now),
        )
        engine(ParentLink(partial(send, row)), task)
