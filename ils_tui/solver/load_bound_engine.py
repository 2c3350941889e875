"""The engine that raises the lower bound: the relaxations, and then CP-SAT on what they leave."""

from __future__ import annotations

from fractions import Fraction
from time import monotonic

import numpy as np

from ils_tui.model.measures import MAKESPAN, TOTAL_SETUP
from ils_tui.model.parts import START
from ils_tui.solver.exact.model_choice import MOST_ARCS, Arcs, every_arc, suits_counts
from ils_tui.solver.local_search.multifit import multifit_schedules
from ils_tui.solver.lower_bounds.relaxations import RELAXATIONS, RelaxationResults
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.messages import EngineTask, FoundSchedule, LowerBound
from ils_tui.util.worker_pool import ParentLink

_MOST_SHARED_JOBS = 40
_STALLING_SHARE = 0.2
_ARCS_A_SECOND = 3_000  # fewer than CP-SAT needs to get anywhere on circuits that share jobs


class LoadBoundEngine:
    def __init__(self, link: ParentLink, task: EngineTask, has_or_tools: bool) -> None:
        self._link = link
        self._task = task
        self._has_or_tools = has_or_tools
        self._seconds = task.deadline - monotonic()
        self._findings = RelaxationResults()
        self._plant = RelaxedInstance(task.scaled, self._interval)

    def run(self) -> None:
        self.relax()
        lower, upper = self._interval()
        if self._has_or_tools and lower < upper:
            self.run_cp_sat()

    def _interval(self) -> tuple[Fraction, Fraction]:
        """Also takes over any better schedule that another engine has."""
        task, standing = self._task, self._link.latest
        if standing and standing.queues and standing.upper < task.upper:
            task = task._replace(queues=list(map(list, standing.queues)), upper=standing.upper)
        self._task = task
        # Another's bound may yet be refuted, so only a closed gap is taken from it.
        is_closed = standing and standing.lower == task.upper
        return task.upper if is_closed else task.lower, task.upper

    def relax(self) -> None:
        plant, findings = self._plant, self._findings
        for relaxation in RELAXATIONS:
            plant.deadline = min(
                self._task.deadline, monotonic() + relaxation.share * self._seconds
            )
            can_run = self._has_or_tools or not relaxation.needs_or_tools
            if can_run and plant.goes_on() and relaxation.suits(plant):
                for points in relaxation.bounds(plant, findings):
                    value = plant.demands.grains.next_makespan(plant.grid.time(points))
                    if value > self._task.lower:
                        self._task = self._task._replace(lower=value)
                        self._link.send(LowerBound(value, relaxation.source))
            if findings.tour is not None:
                self._offer_tour(findings.tour)
                findings.tour = None

    def _offer_tour(self, tour: list[int]) -> None:
        scaled, (lower, upper) = self._task.scaled, self._interval()
        for queues in multifit_schedules(scaled, lower, upper, self._plant.deadline, tour):
            if (makespan := MAKESPAN.of_queues(scaled, queues)) < self._task.upper:
                self._task = self._task._replace(queues=queues, upper=makespan)
                self._link.send(
                    FoundSchedule(queues, (makespan, TOTAL_SETUP.of_queues(scaled, queues)))
                )

    def run_cp_sat(self) -> None:
        self._plant.catch_up()
        task, arcs = self._task, None
        if not suits_counts(task.scaled):
            if (arcs := self._arcs()) is None:
                return
            # One worker on large circuits that share jobs stalls, so the search gets its core.
            is_shared = sum(map(len, arcs)) > self._plant.jobs > _MOST_SHARED_JOBS
            if task.cores == 1 and is_shared:
                seconds = _STALLING_SHARE * self._seconds
                if sum(len(a) for jobs in arcs for a in jobs.values()) > _ARCS_A_SECOND * seconds:
                    return
                task = task._replace(deadline=min(task.deadline, monotonic() + seconds))
        from ils_tui.solver.exact.cpsat import Prover

        self._plant.catch_up()
        if arcs is not None and self._task.upper < task.upper:  # found while OR-Tools was loading
            task, arcs = self._task._replace(deadline=task.deadline), self._arcs()
        Prover(self._link, task, arcs).prove()

    def _arcs(self) -> Arcs | None:
        """Less those whose reduced cost alone would take a schedule past the best one."""
        plant, prices = self._plant, self._findings.prices
        if prices is None:
            return every_arc(plant.scaled, self._task.upper)
        masks = prices.usable_arcs(plant.upper)
        if sum(kind.size * int(mask.sum()) for kind, mask in zip(plant.kinds, masks)) > MOST_ARCS:
            return None
        arcs: list[dict[int, list[int]]] = [{} for _ in plant.scaled.speeds]
        for kind, mask in zip(plant.kinds, masks):
            nodes = np.append(kind.jobs, START)
            into = {job: nodes[column].tolist() for job, column in zip(kind.jobs.tolist(), mask.T)}
            for processor in kind.processors:
                arcs[processor] = {job: befores for job, befores in into.items() if befores}
        return arcs
