"""The timed CP-SAT model of each measure."""

from __future__ import annotations

from abc import abstractmethod
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import ceil, floor

from ortools.sat.python import cp_model

from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TARDINESS,
    TOTAL_SETUP,
    Measure,
)
from ils_tui.solver.exact.cpsat.load_model import MAX_MODEL_POINTS, Variable
from ils_tui.solver.exact.cpsat.timed_model import TimedModel
from ils_tui.solver.processor_clock import ProcessorClock, first_queues
from ils_tui.util.numbers import ONE, ZERO

_MAX_WEIGHTED_LATENESS = 2**29  # of one job


class MakespanModel(TimedModel):
    """The timed model that minimises the makespan."""

    def _find_horizon(self) -> Fraction:
        return self._upper

    def _add_objective(self) -> cp_model.LinearExprT:
        model = self.model
        upper = floor(self._grid.points(self._upper))
        lower = min(floor(self._grid.points(self._lower)), upper)
        makespan = model.new_int_var(lower, upper, "")
        if self._holds:
            self._holds.limit_loads(makespan)

        for k, clock in enumerate(self._clocks):
            last_open_end = model.new_int_var(0, upper, "")
            model.add(last_open_end >= self._loads[k])
            model.add(makespan >= last_open_end)
            for assignment in self._assignments[k].values():
                model.add(last_open_end >= assignment.open_end).only_enforce_if(
                    assignment.is_chosen
                )

            open_by_lower = clock.open_before(
                floor(self._lower * self._scaled.own_ticks_per_unit(k))
            )
            for step in self._closed_time_steps(clock, open_by_lower):
                covers_end = model.add(makespan >= last_open_end + step.closed)
                is_past = self._new_is_past(last_open_end, min(step.threshold, upper))
                covers_end.only_enforce_if(is_past)
        return makespan


class SetupModel(TimedModel):
    """The timed model that minimises the total setup, which is the sizes less the durations."""

    def _find_horizon(self) -> Fraction:
        return self._end_of_any_queue()

    def _add_objective(self) -> cp_model.LinearExprT:
        scaled = self._scaled
        self._offset = TOTAL_SETUP.of_queues(scaled, first_queues(scaled))
        total: cp_model.LinearExpr = self.model.new_constant(0)
        for k, assignments in enumerate(self._assignments):
            for job, assignment in assignments.items():
                total += self._sizes[k][job]
                total -= self._points(scaled.duration(job, k), k) * assignment.is_chosen
        return total


class DueDateModel(TimedModel):
    """A timed model in which a job costs nothing until its due date, and may then run last."""

    def _due(self, job: int) -> int | None:
        """Return the job's due date in ticks, or None if it never costs anything."""
        dues = self._scaled.timing.dues
        return dues[job] if dues else None

    def _dated_jobs(self) -> dict[int, int]:
        """Return the due date of each job that has one."""
        dues = {job: self._due(job) for job in self._jobs}
        return {job: due for job, due in dues.items() if due is not None}

    @abstractmethod
    def _tolerance(self, job: int) -> Fraction:
        """Return how long after its due date the job can end, while its end still matters."""

    def _latest_end(self, job: int, due: int) -> Fraction:
        return Fraction(due, self._scaled.ticks_per_unit) + self._tolerance(job)

    def _find_horizon(self) -> Fraction:
        latest_ends = [self._latest_end(job, due) for job, due in self._dated_jobs().items()]
        one_tick = Fraction(1, self._scaled.ticks_per_unit)
        return min(self._end_of_any_queue(), max([one_tick, *latest_ends]))

    def _may_leave_out(self, job: int) -> bool:
        return self._due(job) is None

    def _deadline(self, job: int) -> Fraction:
        due = self._due(job)
        return self._horizon if due is None else min(self._horizon, self._latest_end(job, due))

    def _add_lateness(self, job: int, due: int) -> Variable:
        """Return a new variable for how many points the job ends after `due`, which is in ticks."""
        model = self.model
        grid = self._grid
        due_point = min(ceil(due * grid.per_tick), grid.too_long)
        lateness = model.new_int_var(0, grid.too_long, "")
        for clock, assignments in zip(self._clocks, self._assignments):
            if job not in assignments:
                continue
            is_chosen, open_end, _ = assignments[job]
            open_by_due = clock.open_before(due * clock.own_ticks_per_tick)
            for step in self._closed_time_steps(clock, open_by_due):
                is_past = self._new_is_past(open_end, step.threshold)
                end = open_end + step.closed
                model.add(lateness >= end - due_point).only_enforce_if([is_chosen, is_past])
        return lateness


class TardinessModel(DueDateModel):
    """The timed model that minimises the total weighted tardiness."""

    _measure = TARDINESS
    _max_points = MAX_MODEL_POINTS // 16  # leaves room to multiply by the weights

    def _due(self, job: int) -> int | None:
        return super()._due(job) if self._scaled.timing.weight_of(job) else None

    def _tolerance(self, job: int) -> Fraction:
        timing = self._scaled.timing
        return self._upper * timing.weight_unit / timing.weight_of(job)

    def _add_objective(self) -> cp_model.LinearExprT:
        scaled = self._scaled
        timing = scaled.timing
        max_weight = _MAX_WEIGHTED_LATENESS // self._grid.too_long
        weight_scale = min(ONE, Fraction(max_weight, max([1, *timing.weights])))
        self._offset = self._measure.of_queues(scaled, first_queues(scaled))
        self._unit = self._grid.time(1) / weight_scale / timing.weight_unit

        terms = []
        for job, due in self._dated_jobs().items():
            weight = timing.weight_of(job)
            if due < 0:  # the job is this late at time 0, in every schedule
                self._offset += Fraction(-due, scaled.ticks_per_unit) * weight / timing.weight_unit
            terms.append(floor(weight_scale * weight) * self._add_lateness(job, max(0, due)))
        return sum(terms) if terms else self.model.new_constant(0)


class CompletionModel(TardinessModel):
    """The timed model of the weighted sum of ends: the tardiness, if all are due at time 0."""

    _measure = COMPLETION

    def _due(self, job: int) -> int | None:
        return 0 if self._scaled.timing.weight_of(job) else None


class MaxTardinessModel(DueDateModel):
    """The timed model that minimises the greatest tardiness."""

    def _tolerance(self, job: int) -> Fraction:
        # No two values of the measure are closer than this, and a better one is sought.
        least_difference = Fraction(1, self._scaled.ticks_per_unit * self._scaled.resolution)
        return self._upper - least_difference

    def _add_objective(self) -> cp_model.LinearExprT:
        scaled = self._scaled
        self._limit_loads_by_deadlines()
        dues = self._dated_jobs()
        # Some job is this late in every schedule, so the due dates move by that much.
        known = max(self._lower, MAX_TARDINESS.of_queues(scaled, first_queues(scaled)))
        shift = max(floor(known * scaled.ticks_per_unit), -min(dues.values(), default=0))
        self._offset = Fraction(shift, scaled.ticks_per_unit)

        greatest = self.model.new_int_var(0, self._grid.too_long, "")
        for job, due in dues.items():
            self.model.add(greatest >= self._add_lateness(job, due + shift))
        return greatest


class LateJobsModel(DueDateModel):
    """The timed model that minimises the number of late jobs. A late job may run last."""

    def _tolerance(self, job: int) -> Fraction:
        return ZERO

    def _may_leave_out(self, job: int) -> bool:
        return True

    def _deadline(self, job: int) -> Fraction:
        return self._horizon if job in self._shortcuts else super()._deadline(job)

    @cached_property
    def _shortcuts(self) -> set[int]:
        """The jobs that take less time than some setup which they can replace, even if late."""
        scaled = self._scaled
        if self._with_resources and scaled.order_matters:
            return set(self._jobs)  # any job may shorten the next one's setup, and so its holds
        shortcuts = set()
        for clock in self._clocks:
            k = clock.processor
            jobs = self._eligible_jobs(k)
            pairs = product([clock.after_first.last_job, *jobs], jobs)
            setups = {(a, b): scaled.setup(a, b, k) for a, b in pairs if a != b}
            for job in jobs:
                duration = scaled.duration(job, k)
                for (a, b), direct in setups.items():
                    if job not in (a, b) and setups[a, job] + duration + setups[job, b] < direct:
                        shortcuts.add(job)
        return shortcuts

    def _add_objective(self) -> cp_model.LinearExprT:
        self._offset = LATE_JOBS.of_queues(self._scaled, first_queues(self._scaled))
        self._unit = ONE
        self._limit_loads_by_deadlines()
        in_time_by_processor = [self._add_jobs_in_time(clock) for clock in self._clocks]
        late_count: cp_model.LinearExpr = self.model.new_constant(0)
        for job in self._dated_jobs():
            is_late = self.model.new_bool_var("")
            places = [in_time[job] for in_time in in_time_by_processor if job in in_time]
            self.model.add_exactly_one([is_late, *places])
            late_count += is_late
        return late_count

    def _add_jobs_in_time(self, clock: ProcessorClock) -> dict[int, Variable]:
        """Return, for each job that could, whether it ends by its due date on this processor."""
        model = self.model
        k = clock.processor
        assignments = self._assignments[k]
        dues = self._dated_jobs()
        in_time = {}
        for job in assignments.keys() & dues.keys():
            is_chosen, open_end, _ = assignments[job]
            open_by_due = self._points(clock.open_before(dues[job] * clock.own_ticks_per_tick), k)
            in_time[job] = model.new_bool_var("") if job in self._shortcuts else is_chosen
            model.add_implication(in_time[job], is_chosen)
            model.add(open_end <= open_by_due).only_enforce_if(in_time[job])
        return in_time


TIMED_MODELS: dict[Measure, type[TimedModel]] = {
    LATE_JOBS: LateJobsModel,
    TARDINESS: TardinessModel,
    MAX_TARDINESS: MaxTardinessModel,
    COMPLETION: CompletionModel,
    MAKESPAN: MakespanModel,
    TOTAL_SETUP: SetupModel,
}
"""The model of each measure. `TIMED_MODEL_MEASURES` lists them again, without OR-Tools."""
