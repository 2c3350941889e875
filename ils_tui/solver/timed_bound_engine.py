"""The engine that raises the lower bound where it matters when each job runs."""

from __future__ import annotations

from fractions import Fraction
from time import monotonic

from ils_tui.model.measures import MAKESPAN
from ils_tui.solver.exact.cpsat.model_choice import TIMED_MODEL_MEASURES
from ils_tui.solver.load_bound_engine import LoadBoundEngine
from ils_tui.solver.lower_bounds.time_indexed.problem import SUM_MEASURES
from ils_tui.solver.lower_bounds.timed import earliest_end_of_load
from ils_tui.solver.messages import EngineTask, LowerBound
from ils_tui.solver.sum_bound_engine import SumBoundEngine
from ils_tui.util.numbers import ZERO
from ils_tui.util.worker_pool import ParentLink

# Shares of the engine's time.
_SUM_SHARE = 0.7  # where CP-SAT is likely to prove the optimum
_LOAD_RELAXATIONS_SHARE = 0.3
_LIMITED_CP_SAT_SHARE = 0.2

# CP-SAT gets all the time on the smallest models, and a share on the next. Beyond, it stalls.
_MAX_JOBS_FOR_ALL_THE_TIME = 25
_MAX_CP_SAT_JOBS = 40
_MAX_CP_SAT_ARCS = 10_000


class TimedBoundEngine:
    """Sends lower bounds for a timed problem: from its measure's relaxation, then from CP-SAT."""

    def __init__(self, link: ParentLink, task: EngineTask, has_or_tools: bool) -> None:
        self._link = link
        self._task = task
        """Its schedule and bounds are kept up to date."""
        self._has_or_tools = has_or_tools
        self._total_seconds = task.deadline - monotonic()

    def run(self) -> None:
        measure = self._task.objective.primary
        wants_cp_sat = self._has_or_tools and self._suits_cp_sat()
        has_few_jobs = len(self._task.scaled.times) <= _MAX_JOBS_FOR_ALL_THE_TIME
        if measure is MAKESPAN:
            self.run_load_relaxations()
        elif measure in SUM_MEASURES and self._gap_remains():
            self.run_sum_relaxations(_SUM_SHARE if wants_cp_sat and has_few_jobs else 1)

        if wants_cp_sat and self._gap_remains():
            self.run_cp_sat(1 if has_few_jobs else _LIMITED_CP_SAT_SHARE)

    def run_load_relaxations(self) -> None:
        """Bound the greatest load without the clock, and from that the makespan."""
        scaled = self._task.scaled
        queues = self._task.queues

        def report_as_makespan(message: object) -> None:
            if isinstance(message, LowerBound):
                self._raise_lower(earliest_end_of_load(scaled, message.value), message.source)

        untimed = scaled.untimed()
        greatest_load = MAKESPAN.of_queues(untimed, queues)
        deadline = self._deadline_after(_LOAD_RELAXATIONS_SHARE)
        load_task = EngineTask(untimed, queues, ZERO, greatest_load, deadline)
        engine = LoadBoundEngine(ParentLink(report_as_makespan), load_task, self._has_or_tools)
        engine.run_relaxations()

    def run_sum_relaxations(self, share: float) -> None:
        """Bound a sum such as the tardiness, for at most this share of the engine's time."""
        task = self._task._replace(deadline=self._deadline_after(share))
        engine = SumBoundEngine(self._link, task, self._has_or_tools)
        engine.run()
        self._task = engine.task._replace(deadline=self._task.deadline)

    def run_cp_sat(self, share: float) -> None:
        """Run CP-SAT for at most this share of the engine's time."""
        from ils_tui.solver.exact.cpsat.provers import TimedProver

        if self._gap_remains():  # it may have closed while OR-Tools was loading
            task = self._task._replace(deadline=self._deadline_after(share))
            TimedProver(self._link, task).prove()

    def _suits_cp_sat(self) -> bool:
        scaled = self._task.scaled
        if self._task.objective.primary not in TIMED_MODEL_MEASURES:
            return False
        if len(scaled.times) > _MAX_CP_SAT_JOBS:
            return False
        arc_count = sum(len(scaled.jobs_for(k)) ** 2 for k in range(len(scaled.speeds)))
        return arc_count <= _MAX_CP_SAT_ARCS

    def _gap_remains(self) -> bool:
        """Take over any better schedule from another engine, and say if it is still unproved."""
        update = self._link.latest
        self._task = self._task.with_best_schedule(update)
        return self._task.has_gap(update)

    def _deadline_after(self, share: float) -> float:
        """Return the deadline of a step that begins now, and gets this share of the time."""
        return min(self._task.deadline, monotonic() + share * self._total_seconds)

    def _raise_lower(self, value: Fraction, source: str) -> None:
        if value > self._task.lower:
            self._task = self._task._replace(lower=value)
            self._link.send(LowerBound(value, source))
