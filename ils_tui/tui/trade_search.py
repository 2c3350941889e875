"""The app's search for the best plan within each of several numbers of moves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from time import monotonic

from ils_tui.model.plan_limits import PlanLimits
from ils_tui.model.schedule import Schedule
from ils_tui.solver.compiling import wait_for_compiler
from ils_tui.solver.needless_moves import without_needless_moves
from ils_tui.solver.replan import solve_within
from ils_tui.solver.solution import Solution
from ils_tui.solver.trade import MOVE_LIMITS, solve_trade
from ils_tui.tui.background import BackgroundTask, BackgroundTasks
from ils_tui.tui.search import cache_measures
from ils_tui.tui.workspace import Workspace
from ils_tui.util.cancellation import DEFAULT_TIME_LIMIT
from ils_tui.util.numbers import ZERO

_Deliver = Callable[[Sequence[Solution]], None]
_Work = Callable[[BackgroundTask, _Deliver], Sequence[Solution]]
"""A thread's work, which delivers rows as it goes, and returns its last ones."""


class TradeSearch:
    """The trade-off between moves and the objective: a row for each limit, improved in threads.

    Attributes:
        plan: The schedule from which the moves count.
        rows: A solution for each limit on the moves, the least limit first. None is no limit.
        failure: The error that has ended a thread, if any.
        is_waiting_for_compiler: Whether compiling has taken the time, which the search gets again.
    """

    def __init__(self, workspace: Workspace, background: BackgroundTasks, plan: Schedule) -> None:
        self.plan = plan
        self.objective = workspace.objective
        self.freeze: Fraction | None = None
        self.rows = {moves: self._first_row(moves) for moves in MOVE_LIMITS}
        self.failure: Exception | None = None
        self.is_stopping = False
        self.is_waiting_for_compiler = False
        self._workspace = workspace
        self._background = background
        self._seconds = workspace.time_limit or DEFAULT_TIME_LIMIT
        self._deadline = 0.0
        self._tasks: list[BackgroundTask] = []

    def _first_row(self, max_moves: int | None) -> Solution:
        limits = PlanLimits(max_moves, self.freeze)
        return Solution(self.plan, ZERO, "", objective=self.objective.name, limits=limits)

    @property
    def is_running(self) -> bool:
        return bool(self._tasks)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - monotonic())

    def search(self, freeze: Fraction | None) -> None:
        """Search every row for one time limit, from all that has been found."""
        self.cancel()
        known = self._known()
        if freeze != self.freeze:
            self.freeze = freeze
            self.rows = {moves: self._first_row(moves) for moves in self.rows}
        seed = self._workspace.objective_search.next_seed()

        def work(task: BackgroundTask, deliver: _Deliver) -> Sequence[Solution]:
            return solve_trade(
                self.plan.instance,
                self._seconds,
                freeze=freeze,
                on_progress=deliver,
                seed=seed,
                known=known,
                checkpoint=task.checkpoint,
                low_priority=True,
                objective=self.objective.name,
            )

        self._start(self._repeated_once_compiled(work, known))
        for moves in self.rows:
            if moves is not None and moves not in MOVE_LIMITS:
                self._search_row(moves)

    def add_row(self, max_moves: int) -> None:
        """Search within another number of moves too."""
        if max_moves not in self.rows:
            rows = {**self.rows, max_moves: self._first_row(max_moves)}
            limits = sorted(rows, key=lambda moves: inf if moves is None else moves)
            self.rows = {moves: rows[moves] for moves in limits}
            self._receive([])
            self._search_row(max_moves)

    def _search_row(self, max_moves: int) -> None:
        known = self._known()
        search = partial(
            solve_within,
            self.plan.instance,
            PlanLimits(max_moves, self.freeze),
            self._seconds,
            self._workspace.objective_search.next_seed(),
            workers=1,
            known=known,
            low_priority=True,
            objective=self.objective.name,
        )

        def work(task: BackgroundTask, deliver: _Deliver) -> Sequence[Solution]:
            return [search(on_progress=lambda row: deliver([row]), checkpoint=task.checkpoint)]

        self._start(self._repeated_once_compiled(work, known))

    def _repeated_once_compiled(self, work: _Work, known: list[Schedule]) -> _Work:
        """Return work that runs again if compiling took its time. It starts from `known`."""

        def repeated(task: BackgroundTask, deliver: _Deliver) -> Sequence[Solution]:
            was_compiling = False

            def watch(rows: Sequence[Solution]) -> None:
                nonlocal was_compiling
                was_compiling = was_compiling or any(row.activity for row in rows)
                deliver(rows)

            rows = work(task, watch)
            if not any(row.had_little_time for row in rows):
                return rows
            deliver(rows)
            task.deliver(self._pause_for_compiler)
            if not (wait_for_compiler(task.checkpoint) or was_compiling):
                return rows
            task.deliver(self._start_clock)
            known.extend(row.schedule for row in rows)
            return work(task, deliver)

        return repeated

    def _pause_for_compiler(self) -> None:
        self.is_waiting_for_compiler = True

    def _start_clock(self) -> None:
        self.is_waiting_for_compiler = False
        self._deadline = monotonic() + self._seconds

    def stop(self) -> None:
        """End the search early. Like one that has run out, it then undoes the needless moves."""
        self.cancel()
        rows = list(self.rows.values())

        def work(task: BackgroundTask, deliver: _Deliver) -> Sequence[Solution]:
            results = []
            for row in {id(row.schedule): row for row in rows}.values():
                schedule = without_needless_moves(
                    row.schedule, self.objective, row.limits, self._deadline, task.checkpoint
                )
                results.append(replace(row, schedule=schedule))
            return results

        self._start(work)
        self.is_stopping = True

    def cancel(self) -> None:
        for task in self._tasks:
            task.cancel()
        self._tasks.clear()

    def _known(self) -> list[Schedule]:
        known = [row.schedule for row in self.rows.values()]
        if best := self._workspace.solution:
            known.append(best.schedule)
        return known

    def _start(self, work: _Work) -> None:
        def run(task: BackgroundTask) -> None:
            def deliver(rows: Sequence[Solution]) -> None:
                for row in rows:
                    cache_measures(row.schedule)
                task.deliver(self._receive, rows)

            deliver(work(task, deliver))
            task.deliver(self._finish, task)

        self.is_stopping = False
        self._start_clock()
        self._tasks.append(self._background.start(run, self._fail))

    def _finish(self, task: BackgroundTask) -> None:
        self._tasks.remove(task)
        self.is_waiting_for_compiler = False
        if not self._tasks and not self.is_stopping and len(self.rows) > len(MOVE_LIMITS):
            self.stop()  # a row may hold what another search found on its way

    def _fail(self, error: Exception) -> None:
        self.cancel()
        self.failure = error

    def _receive(self, new_rows: Sequence[Solution]) -> None:
        """Take the new bounds, and give each row the best schedule that is within its limit."""
        schedules = [row.schedule for row in (*self.rows.values(), *new_rows)]
        for row in new_rows:
            old = self.rows[row.limits.max_moves]
            if row.lower < old.lower:
                had_little_time = row.had_little_time and not old.proved
                row = replace(old, activity=row.activity, had_little_time=had_little_time)
            self.rows[row.limits.max_moves] = row
        self.rows = {
            moves: replace(row, schedule=self._best_within(row.limits, schedules))
            for moves, row in self.rows.items()
        }

    def _best_within(self, limits: PlanLimits, schedules: Iterable[Schedule]) -> Schedule:
        allowed = (each for each in schedules if limits.allow_moves(len(each.moved_jobs)))
        return min(allowed, key=lambda each: (each.measures_by(self.objective.name), each.moves))
