"""What the CP-SAT models share for problems in which it matters when each job runs.

Each processor counts in its open time, as in `ProcessorClock`. A job's end is its open end plus the
closed time before that, which is a step function of the open end. Whatever is rounded or left out
makes a schedule look better than it is, so a lower bound from a model holds.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice
from math import ceil, floor
from typing import NamedTuple

from ortools.sat.python import cp_model

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.solver.exact.cpsat.hold_constraints import (
    HoldConstraints,
    OptionalJob,
    end_of_serial_schedule,
)
from ils_tui.solver.exact.cpsat.load_model import MAX_MODEL_POINTS, ValueOf, Variable
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.solver.time_grid import TimeGrid
from ils_tui.util.numbers import ZERO

_MAX_CLOSED_SPANS = 16  # after a due date, or after the lower bound on the makespan
_MAX_OBJECTIVE = 2**50
_START_NODE = 0


class _Assignment(NamedTuple):
    """One job on one processor, in points of that processor's open time."""

    is_chosen: Variable
    open_end: Variable
    least_size: int
    """The job's duration with its least setup."""


class _ClosedTimeStep(NamedTuple):
    """A step of the closed time: any open end past `threshold` has `closed` points before it."""

    threshold: int
    closed: int


class TimedModel(ABC):
    """A CP-SAT model of every schedule whose measure is below `upper`.

    It assigns and orders the jobs, and limits any resources. A subclass in `measure_models`
    adds the measure.
    """

    _max_points = MAX_MODEL_POINTS

    def __init__(self, scaled: IntegerInstance, lower: Fraction, upper: Fraction) -> None:
        self.model = cp_model.CpModel()
        self._with_resources = scaled if scaled.resources else None
        """The instance with its resources, if it has any. `_scaled` is always without them."""
        scaled = scaled.without_resources()
        self._scaled = scaled
        self._lower = lower
        self._upper = upper
        self._jobs = unfixed_jobs(scaled)
        self._clocks = [ProcessorClock(scaled, k) for k in range(len(scaled.speeds))]
        self._horizon = self._find_horizon()
        self._grid = TimeGrid(scaled, self._horizon, self._max_points)

        self._assignments: list[dict[int, _Assignment]] = []
        """For each processor, by job, for the jobs that could end in time there."""
        self._choices: dict[int, list[Variable]] = defaultdict(list)
        """For each job, the `is_chosen` of all its assignments."""
        self._sizes: list[dict[int, cp_model.LinearExpr]] = []
        """For each processor, by job, the open time that the job and its setup take there."""
        self._loads: list[cp_model.LinearExpr | int] = []
        """For each processor, when it would finish if it never waited for a release."""
        for clock in self._clocks:
            self._add_processor(clock)
        for job in self._jobs:
            if self._may_leave_out(job):
                self.model.add_at_most_one(self._choices[job])
            else:
                self.model.add_exactly_one(self._choices[job])
        self._holds = self._add_holds(self._with_resources) if self._with_resources else None

        # The measure is offset + objective × unit. `_add_objective` may change both.
        self._offset = ZERO
        self._unit = self._grid.time(1)
        objective = self._add_objective()
        below_upper = ceil((upper - self._offset) / self._unit) - 1
        self.model.add(objective <= min(below_upper, _MAX_OBJECTIVE))
        self.model.minimize(objective)

    def measure_at(self, objective: int) -> Fraction:
        """Return the value of the measure that this value of the objective stands for."""
        return self._offset + objective * self._unit

    def queues(self, value_of: ValueOf) -> Queues:
        """Return the schedule that a solution stands for. Jobs that it leaves out run last."""
        queues = first_queues(self._scaled)
        for queue, assignments in zip(queues, self._assignments):
            open_ends = [
                (value_of(assignment.open_end), job)
                for job, assignment in assignments.items()
                if value_of(assignment.is_chosen)
            ]
            queue += [job for _, job in sorted(open_ends)]

        for job in self._jobs:
            if not any(value_of(is_chosen) for is_chosen in self._choices[job]):
                processor = self._scaled.processors_for(job)[0]
                queues[processor].append(job)
        return queues

    def sequence(self, value_of: ValueOf) -> list[int]:
        """Return the order in which to place a solution's jobs, or nothing without resources."""
        if not self._holds:
            return []
        moments = {}
        for (job, k), start in self._holds.starts.items():
            if value_of(self._assignments[k][job].is_chosen):
                own_ticks_per_unit = self._scaled.own_ticks_per_unit(k)
                open_start = floor(self._grid.time(value_of(start)) * own_ticks_per_unit)
                moment = self._clocks[k].reaches(open_start + 1) - 1
                moments[job] = Fraction(moment, own_ticks_per_unit)
        left_out = [job for job in self._jobs if job not in moments]
        fixed = chain.from_iterable(first_queues(self._scaled))
        return [*fixed, *sorted(moments, key=moments.__getitem__), *left_out]

    # What depends on the measure.

    @abstractmethod
    def _find_horizon(self) -> Fraction:
        """Return a time by which a better schedule can end every job that affects the measure."""

    @abstractmethod
    def _add_objective(self) -> cp_model.LinearExprT:
        """Add the variables and constraints of the measure, and return what to minimise."""

    def _deadline(self, job: int) -> Fraction:
        """Return the time by which the model must end the job."""
        return self._horizon

    def _may_leave_out(self, job: int) -> bool:
        """Return whether the job could run last, at no cost."""
        return False

    # Assigning and ordering the jobs.

    def _points(self, own_ticks: int, processor: int) -> int:
        return min(self._grid.from_own_ticks(own_ticks, processor), self._grid.too_long)

    def _eligible_jobs(self, processor: int) -> list[int]:
        return [job for job in self._jobs if self._scaled.may_run(job, processor)]

    def _latest_open_end(self, job: int, clock: ProcessorClock) -> int:
        k = clock.processor
        deadline = floor(self._deadline(job) * self._scaled.own_ticks_per_unit(k))
        return self._points(clock.open_before(deadline), k)

    def _limit_loads_by_deadlines(self) -> None:
        """Add that the jobs must fit before their deadlines. It is implied, but prunes sooner."""
        for clock, sizes in zip(self._clocks, self._sizes):
            free_from = self._points(clock.after_first.open_end, clock.processor)
            latest = {job: self._latest_open_end(job, clock) for job in sizes}
            for limit in sorted(set(latest.values())):
                load = sum(size for job, size in sizes.items() if latest[job] <= limit)
                self.model.add(free_from + load <= limit)

    def _end_of_any_queue(self) -> Fraction:
        """Return a time above 0 by which every schedule ends."""
        one_tick = Fraction(1, self._scaled.ticks_per_unit)
        if self._with_resources:
            return max(one_tick, end_of_serial_schedule(self._with_resources))
        return max(one_tick, *map(self._end_of_all_jobs, self._clocks))

    def _end_of_all_jobs(self, clock: ProcessorClock) -> Fraction:
        """Return a time by which the processor can run every job that it may, in any order."""
        scaled = self._scaled
        k = clock.processor
        jobs = self._eligible_jobs(k)
        predecessors = (clock.after_first.last_job, *jobs)
        releases = [clock.window(job).release for job in jobs]
        open_end = max([clock.after_first.open_end, *releases])
        for job in jobs:
            open_end += scaled.duration(job, k)
            open_end += max(scaled.setup(before, job, k) for before in predecessors)
        return Fraction(clock.reaches(open_end), scaled.own_ticks_per_unit(k))

    def _add_processor(self, clock: ProcessorClock) -> None:
        scaled = self._scaled
        k = clock.processor
        assignments = self._add_assignments(clock)
        sizes = {job: each.least_size * each.is_chosen for job, each in assignments.items()}
        if assignments and scaled.tables[scaled.table_of[k]].order_matters:
            for job, extra_setup in self._add_circuit(clock, assignments):
                sizes[job] = sizes[job] + extra_setup
        self._sizes.append(sizes)
        self._assignments.append(assignments)
        self._loads.append(self._points(clock.after_first.open_end, k) + sum(sizes.values()))

    def _add_assignments(self, clock: ProcessorClock) -> dict[int, _Assignment]:
        """Add an optional interval for each job that could end in time there. None may overlap."""
        scaled = self._scaled
        model = self.model
        k = clock.processor
        free_from = self._points(clock.after_first.open_end, k)
        jobs = self._eligible_jobs(k)
        predecessors = (clock.after_first.last_job, *jobs)

        assignments = {}
        intervals = []
        for job in jobs:
            window = clock.window(job)
            duration = self._points(window.duration, k)
            setups = (scaled.setup(before, job, k) for before in predecessors if before != job)
            least_setup = self._points(min(setups), k)
            earliest = max(free_from + least_setup, self._points(window.release, k)) + duration
            latest = self._latest_open_end(job, clock)
            if earliest > latest:
                continue

            is_chosen = model.new_bool_var("")
            open_end = model.new_int_var(earliest, latest, "")
            size = least_setup + duration
            intervals.append(
                model.new_optional_fixed_size_interval_var(open_end - size, size, is_chosen, "")
            )
            assignments[job] = _Assignment(is_chosen, open_end, size)
            self._choices[job].append(is_chosen)
        model.add_no_overlap(intervals)
        return assignments

    def _add_circuit(
        self, clock: ProcessorClock, assignments: dict[int, _Assignment]
    ) -> list[tuple[int, cp_model.LinearExpr]]:
        """Order the chosen jobs, with their true setups. Return what each arc adds to its job."""
        scaled = self._scaled
        model = self.model
        k = clock.processor
        last_fixed_job = clock.after_first.last_job
        free_from = self._points(clock.after_first.open_end, k)
        node_of = {job: node for node, job in enumerate((last_fixed_job, *assignments))}

        is_idle = model.new_bool_var("")
        circuit: list[tuple[int, int, cp_model.LiteralT]] = [(_START_NODE, _START_NODE, is_idle)]
        extra_setups = []
        for job, assignment in assignments.items():
            is_last = model.new_bool_var("")
            # CP-SAT leaves a node with a loop out of the circuit.
            circuit.append((node_of[job], node_of[job], ~assignment.is_chosen))
            circuit.append((node_of[job], _START_NODE, is_last))
            model.add_implication(assignment.is_chosen, ~is_idle)

            duration = self._points(scaled.duration(job, k), k)
            for before in node_of:
                if before == job:
                    continue
                size = self._points(scaled.setup(before, job, k), k) + duration
                ready = free_from if before == last_fixed_job else assignments[before].open_end
                arc = model.new_bool_var("")
                circuit.append((node_of[before], node_of[job], arc))
                model.add(assignment.open_end >= ready + size).only_enforce_if(arc)
                extra_setups.append((job, (size - assignment.least_size) * arc))
        model.add_circuit(circuit)
        return extra_setups

    def _add_holds(self, scaled: IntegerInstance) -> HoldConstraints:
        """Keep the resources and crews within their counts."""
        holds = HoldConstraints(self.model, scaled, self._grid)
        for k, clock in enumerate(self._clocks):
            options = [self._optional_job(job, k) for job in self._assignments[k]]
            holds.add_processor(clock, self._points(clock.after_first.open_end, k), options)
        holds.limit_to_counts()
        return holds

    def _optional_job(self, job: int, k: int) -> OptionalJob:
        scaled = self._scaled
        is_chosen, open_end, least_size = self._assignments[k][job]
        duration = self._points(scaled.duration(job, k), k)
        least_setup = least_size - duration
        if not scaled.tables[scaled.table_of[k]].order_matters:
            return OptionalJob(job, is_chosen, open_end, duration, least_setup, least_setup)
        setup = self.model.new_int_var(least_setup, self._grid.too_long, "")
        self.model.add(setup + duration == self._sizes[k][job]).only_enforce_if(is_chosen)
        return OptionalJob(job, is_chosen, open_end, duration, least_setup, setup)

    # Closed time.

    def _closed_time_steps(self, clock: ProcessorClock, after: int) -> Iterator[_ClosedTimeStep]:
        """Yield a step at the open time `after`, in own ticks, and at the next closed spans."""
        k = clock.processor
        first_opening = clock.reaches(after + 1) - 1
        openings = [first_opening]
        if clock.open_time:
            horizon = floor(self._horizon * self._scaled.own_ticks_per_unit(k))
            spans = clock.open_time.closed_spans(first_opening, horizon)
            openings += [end for _, end in islice(spans, _MAX_CLOSED_SPANS)]

        for opening in openings:
            open_time = clock.open_before(opening)
            yield _ClosedTimeStep(self._points(open_time, k), self._points(opening - open_time, k))

    def _new_is_past(self, open_end: Variable, threshold: int) -> Variable:
        """Return a new variable that is true exactly if `open_end` is above `threshold`."""
        is_past = self.model.new_bool_var("")
        self.model.add(open_end <= threshold).only_enforce_if(~is_past)
        self.model.add(open_end > threshold).only_enforce_if(is_past)
        return is_past
