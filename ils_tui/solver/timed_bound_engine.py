"""The engine that raises the lower bound where it matters when a job runs."""

from __future__ import annotations

from fractions import Fraction
from time import monotonic

from ils_tui.model.measures import MAKESPAN, TARDINESS
from ils_tui.solver.exact.model_choice import TIMED_MODEL_MEASURES
from ils_tui.solver.load_bound_engine import LoadBoundEngine
from ils_tui.solver.lower_bounds.lagrangian import MAX_OPTIONS, lagrangian_bounds
from ils_tui.solver.lower_bounds.timed import earliest_end_of_load, next_attainable_value
from ils_tui.solver.messages import EngineTask, LowerBound
from ils_tui.solver.symmetry import alike_processors
from ils_tui.util.numbers import ZERO
from ils_tui.util.worker_pool import ParentLink

PRICES = "prices on the processors' time"

_PRICING_SHARE, _RELAXING_SHARE = 0.12, 0.3
# CP-SAT gets all the time on the smallest models, and a share on the next. Beyond, it stalls.
_FEW_JOBS, _MOST_JOBS, _MOST_ARCS = 25, 40, 10_000
_STALLING_SHARE = 0.2


class TimedBoundEngine:
    def __init__(self, link: ParentLink, task: EngineTask, has_or_tools: bool) -> None:
        self._link = link
        self._task = task
        self._has_or_tools = has_or_tools
        self._seconds = task.deadline - monotonic()

    def run(self) -> None:
        measure = self._task.objective.primary
        if measure is MAKESPAN:
            self.relax_loads()
        elif measure is TARDINESS:
            self.price_hours()
        if measure not in TIMED_MODEL_MEASURES:
            return
        scaled = self._task.scaled
        jobs, processors = len(scaled.times), range(len(scaled.speeds))
        if not self._has_or_tools or jobs > _MOST_JOBS or not self._is_open():
            return
        if sum(len(scaled.jobs_for(k)) ** 2 for k in processors) <= _MOST_ARCS:
            self.run_cp_sat(1 if jobs <= _FEW_JOBS else _STALLING_SHARE)

    def _is_open(self) -> bool:
        """Also takes over any better schedule that another engine has."""
        task, standing = self._task, self._link.latest
        if standing and standing.queues and standing.upper < task.upper:
            task = task._replace(queues=list(map(list, standing.queues)), upper=standing.upper)
        self._task = task
        return max(task.lower, standing.lower if standing else ZERO) < task.upper

    def _until(self, share: float) -> float:
        return min(self._task.deadline, monotonic() + share * self._seconds)

    def _raise_lower(self, value: Fraction, source: str) -> None:
        if value > self._task.lower:
            self._task = self._task._replace(lower=value)
            self._link.send(LowerBound(value, source))

    def relax_loads(self) -> None:
        """Without the clock, the relaxations bound the greatest load."""
        task, untimed = self._task, self._task.scaled.untimed()

        def lift(message: object) -> None:
            if isinstance(message, LowerBound):
                self._raise_lower(earliest_end_of_load(task.scaled, message.value), message.source)

        longest, deadline = MAKESPAN.of_queues(untimed, task.queues), self._until(_RELAXING_SHARE)
        loads = EngineTask(untimed, task.queues, ZERO, longest, deadline)
        LoadBoundEngine(ParentLink(lift), loads, self._has_or_tools).relax()

    def price_hours(self) -> None:
        task, deadline = self._task, self._until(_PRICING_SHARE)
        options = sum(len(task.scaled.jobs_for(kind[0])) for kind in alike_processors(task.scaled))

        def upper() -> Fraction | None:
            return self._task.upper if monotonic() < deadline and self._is_open() else None

        if options <= MAX_OPTIONS and self._is_open():
            for value in lagrangian_bounds(task.scaled, self._task.queues, upper):
                self._raise_lower(next_attainable_value(task.scaled, TARDINESS, value), PRICES)

    def run_cp_sat(self, share: float) -> None:
        from ils_tui.solver.exact.cpsat import TimedProver

        if self._is_open():  # after OR-Tools has loaded
            TimedProver(self._link, self._task._replace(deadline=self._until(share))).prove()
