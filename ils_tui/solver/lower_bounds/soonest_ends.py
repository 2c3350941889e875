"""The bound from each job's soonest end.

No job ends sooner than if it ran first, with its least setup, on the processor that suits it best.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ils_tui.model.measures import Measure
from ils_tui.model.step import Step
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.processor_clock import ProcessorClock
from ils_tui.solver.symmetry import alike_processors
from ils_tui.util.numbers import ZERO


class SoonestEnds:
    """What each job costs at least, in a measure that depends only on when jobs end."""

    def __init__(self, requirements: JobRequirements, measure: Measure) -> None:
        scaled = requirements.scaled
        self._requirements = requirements
        self._measure = measure
        # Of processors that differ only in speed, the fastest stands for all.
        fastest = [processors[0] for processors in alike_processors(scaled, by_speed=False)]
        self._clocks = {k: ProcessorClock(scaled, k) for k in fastest}
        self._general = [k for k in fastest if k in scaled.general]
        self._denominators = {k: measure.denominator(scaled, k) for k in fastest}
        self._own_ticks_per_unit = {k: scaled.own_ticks_per_unit(k) for k in fastest}

    def least_cost(self, job: int, negligible: Fraction = ZERO) -> Fraction:
        """Return the least cost of a job that is not fixed, or 0 if it can be `negligible`."""
        costs = []
        for k in self._processors_for(job):
            cost = self._cost_on(job, k)
            if cost <= negligible:
                return ZERO
            costs.append(cost)
        return min(costs)

    def _processors_for(self, job: int) -> Sequence[int]:
        scaled = self._requirements.scaled
        if named := scaled.eligible_processors.get(job):
            return [k for k in named if k in self._clocks]
        group = scaled.list_of(job)
        return [group, *self._general] if group < scaled.group_count else self._general

    def _cost_on(self, job: int, processor: int) -> Fraction:
        clock = self._clocks[processor]
        least_setup = self._requirements.least_setups_on(processor)[job]
        end = clock.reaches(clock.soonest_open_end(job, least_setup))
        step = Step._make((processor, job, 0, 0, end, self._own_ticks_per_unit[processor]))
        cost = self._measure.job_cost(clock.scaled, step)
        return Fraction(cost, self._denominators[processor]) if cost else ZERO
