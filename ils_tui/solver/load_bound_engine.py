"""The engine that raises the lower bound where only each processor's load matters."""

from __future__ import annotations

from fractions import Fraction
from time import monotonic

import numpy as np

from ils_tui.model.measures import MAKESPAN
from ils_tui.model.parts import START
from ils_tui.solver.exact.cpsat.model_choice import (
    MAX_CIRCUIT_ARCS,
    Arcs,
    every_arc,
    suits_count_model,
)
from ils_tui.solver.local_search.multifit import multifit_schedules
from ils_tui.solver.lower_bounds.relaxations import RELAXATIONS, RelaxationResults
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.messages import EngineTask, LowerBound
from ils_tui.util.worker_pool import ParentLink

# On one core, CP-SAT stalls on circuits that compete for more jobs than this. It then gets only a
# share of the time, and none if the arcs are too many to get anywhere in that share.
_MAX_JOBS_WITHOUT_STALLING = 40
_LIMITED_CP_SAT_SHARE = 0.2
_MAX_ARCS_PER_SECOND = 3_000


class LoadBoundEngine:
    """Sends lower bounds on the makespan: from the relaxations, then from CP-SAT."""

    def __init__(self, link: ParentLink, task: EngineTask, has_or_tools: bool) -> None:
        self._link = link
        self._task = task
        """Its schedule and bounds are kept up to date."""
        self._has_or_tools = has_or_tools
        self._total_seconds = task.deadline - monotonic()
        self._results = RelaxationResults()
        self._relaxed = RelaxedInstance(task.scaled, self._current_bounds)

    def run(self) -> None:
        self.run_relaxations()
        lower, upper = self._current_bounds()
        if self._has_or_tools and lower < upper:
            self.run_cp_sat()

    def run_relaxations(self) -> None:
        """Run each relaxation that suits the instance, for at most its share of the time."""
        relaxed = self._relaxed
        results = self._results
        for relaxation in RELAXATIONS:
            seconds = relaxation.share * self._total_seconds
            relaxed.deadline = min(self._task.deadline, monotonic() + seconds)
            can_run = self._has_or_tools or not relaxation.needs_or_tools
            if can_run and relaxed.should_continue() and relaxation.suits(relaxed):
                for points in relaxation.bounds(relaxed, results):
                    self._raise_lower(points, relaxation.source)
            if results.tour is not None:
                self._offer_schedules_along(results.tour)
                results.tour = None

    def run_cp_sat(self) -> None:
        """Run CP-SAT on the count model, or else the circuit model, if either is small enough."""
        self._relaxed.refresh_interval()
        task = self._task
        arcs = None
        if not suits_count_model(task.scaled):
            arcs = self._usable_arcs()
            if arcs is None:
                return
            if self._would_stall(arcs):  # so the local search should get this core soon
                seconds = _LIMITED_CP_SAT_SHARE * self._total_seconds
                if _arc_count(arcs) > _MAX_ARCS_PER_SECOND * seconds:
                    return
                task = task._replace(deadline=min(task.deadline, monotonic() + seconds))

        from ils_tui.solver.exact.cpsat.provers import LoadProver

        # A better schedule, found while OR-Tools was loading, rules out more arcs.
        self._relaxed.refresh_interval()
        if arcs is not None and self._task.upper < task.upper:
            task = self._task._replace(deadline=task.deadline)
            arcs = self._usable_arcs()
        LoadProver(self._link, task, arcs).prove()

    def _current_bounds(self) -> tuple[Fraction, Fraction]:
        """Take over any better schedule from another engine, and return the bounds on T*."""
        update = self._link.latest
        self._task = self._task.with_best_schedule(update)
        upper = self._task.upper
        # Another engine's bound may yet be refuted, so it counts only if it closes the gap.
        if update and update.lower == upper:
            return upper, upper
        return self._task.lower, upper

    def _raise_lower(self, points: int, source: str) -> None:
        """Send a bound from the relaxations' grid, rounded up to a makespan that can occur."""
        relaxed = self._relaxed
        value = relaxed.requirements.granularity.next_makespan(relaxed.grid.time(points))
        if value > self._task.lower:
            self._task = self._task._replace(lower=value)
            self._link.send(LowerBound(value, source))

    def _offer_schedules_along(self, tour: list[int]) -> None:
        """Cut a relaxation's tour of the jobs into queues, and send each better schedule."""
        scaled = self._task.scaled
        lower, upper = self._current_bounds()
        for queues in multifit_schedules(scaled, lower, upper, self._relaxed.deadline, tour):
            makespan = MAKESPAN.of_queues(scaled, queues)
            if makespan < self._task.upper:
                self._task = self._task._replace(queues=queues, upper=makespan)
                self._link.send(self._task.found(queues))

    def _would_stall(self, arcs: Arcs) -> bool:
        job_count = len(self._task.scaled.times)
        circuits_share_jobs = sum(len(jobs) for jobs in arcs) > job_count
        is_large = job_count > _MAX_JOBS_WITHOUT_STALLING
        return self._task.cores == 1 and circuits_share_jobs and is_large

    def _usable_arcs(self) -> Arcs | None:
        """Return the arcs for the circuit model, or None if there are too many.

        An arc is left out if its reduced cost alone would take a schedule past the best one.
        """
        relaxed = self._relaxed
        duals = self._results.duals
        if duals is None:
            return every_arc(relaxed.scaled, self._task.upper)

        classes_and_masks = list(zip(relaxed.processor_classes, duals.usable_arcs(relaxed.upper)))
        arc_count = sum(alike.size * int(mask.sum()) for alike, mask in classes_and_masks)
        if arc_count > MAX_CIRCUIT_ARCS:
            return None

        arcs: list[dict[int, list[int]]] = [{} for _ in relaxed.scaled.speeds]
        for alike, mask in classes_and_masks:
            # The mask has a row for each job and last for `start`, and a column for each job.
            row_jobs = np.append(alike.jobs, START)
            predecessors = {
                job: row_jobs[column].tolist()
                for job, column in zip(alike.jobs.tolist(), mask.T)
                if column.any()
            }
            for processor in alike.processors:
                arcs[processor] = predecessors
        return arcs


def _arc_count(arcs: Arcs) -> int:
    count = 0
    for jobs in arcs:
        count += sum(len(predecessors) for predecessors in jobs.values())
    return count
