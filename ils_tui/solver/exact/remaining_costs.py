"""What the jobs that a partial schedule has yet to place must cost, for the branch and bound.

No job ends sooner than if it came next, with its least setup. Nor can the last job end before the
processors, and each resource, have had the time for all of them.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, lcm
from operator import add
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import MAKESPAN, Measure
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.parts import START
from ils_tui.model.step import Step
from ils_tui.solver.processor_clock import ProcessorClock

_CACHE_SIZE = 1 << 16

Costs = tuple[int, ...]
"""A cost for each measure, over a denominator that all processors share."""


class Turn(NamedTuple):
    """A step's place in the order of starts."""

    start: int
    """In *fine ticks*, which divide the own ticks of all processors."""
    processor: int


class _Option(NamedTuple):
    """A processor that may run a job."""

    processor: int
    needs: Sequence[tuple[int, int]]
    """Each resource that the job holds there, with its units."""


class _Work(NamedTuple):
    """The least that some jobs take, in fine ticks."""

    of_processors: int
    by_resource: dict[int, int]
    """Each job's time is multiplied by its units."""
    may_wait_on: set[int]
    """The processors on which another queue can delay the start of one of the jobs."""


def _divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


class RemainingCosts:
    """Adds up the costs of steps, and bounds those of the steps to come."""

    def __init__(self, scaled: IntegerInstance, measures: Sequence[Measure]) -> None:
        self._scaled = scaled
        self._measures = measures
        self.zero: Costs = (0,) * len(measures)
        processors = range(len(scaled.speeds))
        self._clocks = [ProcessorClock(scaled, k) for k in processors]
        self._fine_per_tick = lcm(*(speed.numerator for speed in scaled.speeds))
        self._fine_per_own_tick = [self._fine_per_tick // s.numerator for s in scaled.speeds]
        self._denominators = [
            lcm(*(measure.denominator(scaled, k) for k in processors)) for measure in measures
        ]
        self._combiners = [max if measure.is_maximum else add for measure in measures]
        self._least_setup = lru_cache(_CACHE_SIZE)(self._find_least_setup)
        self._soonest_costs = lru_cache(_CACHE_SIZE)(self._find_soonest_costs)
        self._step_costs = lru_cache(_CACHE_SIZE)(self._find_step_costs)
        self._work = lru_cache(_CACHE_SIZE)(self._find_work)
        self._options = lru_cache(_CACHE_SIZE)(self._find_options)

    def of_values(self, values: Sequence[Fraction]) -> Costs:
        """Return the least costs that are not below these values of the measures."""
        return tuple(ceil(value * each) for value, each in zip(values, self._denominators))

    def turn_of(self, step: Step) -> Turn:
        return Turn(step.start_ticks * self._fine_per_own_tick[step.processor], step.processor)

    def with_step(self, costs: Costs, step: Step) -> Costs:
        """Return the costs with those of one more step."""
        own = self._step_costs(step.job, step.processor, step.setup_ticks, step.end_ticks)
        return self._combined(costs, own)

    def least_total(
        self, costs: Costs, schedule: PartialSchedule, waiting: frozenset[int], turn: Turn
    ) -> Costs | None:
        """Return a bound on each measure, if the waiting jobs come after this turn.

        It is None if one of them cannot.
        """
        if not waiting:
            return costs
        work = self._work(waiting)
        processors = self.open_processors(schedule, waiting, turn)
        for job in waiting:
            choices = []
            for option in self._options(job):
                k = option.processor
                if k not in processors:
                    continue
                setup = self._least_setup(job, k, schedule.last_jobs[k], waiting)
                start = self._soonest_start(schedule, option, turn)
                choices.append(self._soonest_costs(job, k, start, setup))
            if not choices:
                return None
            costs = self._combined(costs, tuple(map(min, zip(*choices))))

        if MAKESPAN in self._measures:
            last_end = self._soonest_last_end(schedule, work, processors, turn)
            ends = tuple(last_end if measure is MAKESPAN else 0 for measure in self._measures)
            costs = self._combined(costs, ends)
        return costs

    def open_processors(
        self, schedule: PartialSchedule, waiting: frozenset[int], turn: Turn
    ) -> set[int]:
        """Return the processors that may still get one of the waiting jobs."""
        # A processor whose turn has passed gets no more jobs, unless the next is kept waiting.
        may_wait_on = self._work(waiting).may_wait_on
        processors = range(len(self._clocks))
        return {k for k in processors if k in may_wait_on or self._next_turn(schedule, k) >= turn}

    def _combined(self, costs: Costs, more: Costs) -> Costs:
        return tuple([combine(a, b) for combine, a, b in zip(self._combiners, costs, more)])

    def _next_turn(self, schedule: PartialSchedule, processor: int) -> Turn:
        return Turn(schedule.next_start(processor) * self._fine_per_own_tick[processor], processor)

    def _soonest_start(self, schedule: PartialSchedule, option: _Option, turn: Turn) -> int:
        """Return a moment before which the job cannot start there, in own ticks."""
        start = turn.start
        if schedule.holds:
            for resource, units in option.needs:
                start = max(start, schedule.holds.ready(resource, units) * self._fine_per_tick)
        k = option.processor
        return max(schedule.finish_ticks[k], start // self._fine_per_own_tick[k])

    def _soonest_last_end(
        self, schedule: PartialSchedule, work: _Work, processors: set[int], turn: Turn
    ) -> int:
        """Return when the last job can end if jobs may be split, in fine ticks."""
        starts = [max(turn, self._next_turn(schedule, k)).start for k in processors]
        # The processors that are free first share the work.
        total = work.of_processors
        shares = []
        for count, start in enumerate(sorted(starts), start=1):
            total += start
            shares.append(_divide_up(total, count))
        last_end = min(shares)

        resources = self._scaled.resources
        if resources and schedule.holds:
            for resource, load in work.by_resource.items():
                start = max(min(starts), schedule.holds.ready(resource, 1) * self._fine_per_tick)
                last_end = max(last_end, start + _divide_up(load, resources.counts[resource]))
        return last_end

    # What does not depend on the partial schedule is cached.

    def _find_options(self, job: int) -> list[_Option]:
        scaled = self._scaled
        fixed_on = [k for k, jobs in scaled.timing.first.items() if job in jobs]
        processors = fixed_on or scaled.processors_for(job)
        resources = scaled.resources
        return [_Option(k, resources.needs(job, k) if resources else ()) for k in processors]

    def _find_least_setup(
        self, job: int, processor: int, last_job: int, waiting: frozenset[int]
    ) -> int:
        scaled = self._scaled
        others = [each for each in waiting if each != job and scaled.may_run(each, processor)]
        return min(scaled.setup(before, job, processor) for before in (last_job, *others))

    def _find_soonest_costs(self, job: int, processor: int, start: int, setup: int) -> Costs:
        clock = self._clocks[processor]
        window = clock.window(job)
        begin = max(clock.open_before(start) + setup, window.release)
        return self._step_costs(job, processor, setup, clock.reaches(begin + window.duration))

    def _find_step_costs(self, job: int, processor: int, setup: int, end: int) -> Costs:
        scaled = self._scaled
        step = Step._make((processor, job, 0, setup, end, scaled.own_ticks_per_unit(processor)))
        return tuple(
            measure.job_cost(scaled, step) * denominator // measure.denominator(scaled, processor)
            for measure, denominator in zip(self._measures, self._denominators)
        )

    def _find_work(self, waiting: frozenset[int]) -> _Work:
        of_processors = 0
        by_resource: dict[int, int] = {}
        resources = self._scaled.resources
        crews = resources.crew_of if resources else ()
        may_wait_on = {k for k, crew in enumerate(crews) if crew is not None}
        for job in waiting:
            options = self._options(job)
            sizes = [self._least_size(job, option.processor) for option in options]
            of_processors += min(sizes)
            may_wait_on.update(option.processor for option in options if option.needs)
            units_by_option = [dict(option.needs) for option in options]
            for resource in units_by_option[0]:
                loads = [each.get(resource, 0) * size for each, size in zip(units_by_option, sizes)]
                by_resource[resource] = by_resource.get(resource, 0) + min(loads)
        return _Work(of_processors, by_resource, may_wait_on)

    def _least_size(self, job: int, processor: int) -> int:
        """Return the job's duration with its least setup there, in fine ticks."""
        scaled = self._scaled
        setup = self._least_setup(job, processor, START, frozenset(range(len(scaled.times))))
        return (setup + scaled.duration(job, processor)) * self._fine_per_own_tick[processor]
