"""Resources and crews as pools: the jobs that hold one compete for its units, as for processors.

A unit gives one capacity in each tick in which some processor that could use it is open. A job's
size is its least units × its time. Jobs that exclude one another share one imaginary unit.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ils_tui.model.calendar.open_time import Closure, OpenTime, merge_spans, spans_without
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver import bound_sources
from ils_tui.solver.lower_bounds.exclusive_jobs import exclusive_sets
from ils_tui.solver.lower_bounds.pools import Pool
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.processor_clock import unfixed_jobs
from ils_tui.solver.running_holds import RunningHold, running_holds


class _Supply(NamedTuple):
    """The units of a pool, and when they can be used."""

    units: int
    open_time: OpenTime | None
    running: Sequence[RunningHold] = ()


class _Use(NamedTuple):
    """The least that a job takes of a pool, on any processor."""

    units: int
    work: int
    """Units × the duration. It is 0 for a crew."""
    tail: int = 0
    """How long the job goes on after its hold."""


class HoldPool(Pool):
    """A resource, a crew or a set of exclusive jobs, with the jobs that always hold it."""

    def __init__(
        self,
        requirements: JobRequirements,
        source: str,
        supply: _Supply,
        uses: dict[int, _Use],
        family_sizes: Counter[str],
    ) -> None:
        self.requirements = requirements
        self.scaled = requirements.scaled
        self.source = source
        """The name of the bounds that it gives."""
        self.resolution = 1  # with resources, every moment is a whole tick
        self.work = {job: use.work for job, use in uses.items()}
        self.fastest_rate = supply.units
        self.total_rate = supply.units
        # A job that is set up ahead of its release keeps its resources, but not its crew.
        self.processor_count = len(self.scaled.speeds) if self.is_crew else supply.units
        self._supply = supply
        self._uses = uses
        self._family_sizes = family_sizes

    @property
    def is_crew(self) -> bool:
        return self.source == bound_sources.CREW_LOAD

    def setup(self, job: int) -> int:
        return self._uses[job].units * self.requirements.least_setups[job]

    def tail(self, job: int) -> int:
        return self._uses[job].tail

    @cached_property
    def changeovers(self) -> dict[str, int]:
        """Those of the families whose jobs are all in the pool, since any job may be the first."""
        units_by_family = defaultdict(list)
        for job, use in self._uses.items():
            units_by_family[self.scaled.family[job]].append(use.units)
        costs = self.requirements.unpaid_entry_costs
        return {
            family: min(units) * costs.get(family, 0)
            for family, units in units_by_family.items()
            if len(units) == self._family_sizes[family]
        }

    def capacity(self, moment: int) -> int:
        total = self._supply.units * self._open_before(moment)
        for units, start, end in self._supply.running:
            if start < moment:
                total -= units * (self._open_before(min(moment, end)) - self._open_before(start))
        return total

    def _open_before(self, moment: int) -> int:
        open_time = self._supply.open_time
        return open_time.open_before(moment) if open_time else max(0, moment)


class HoldPools:
    """The pools of an instance with resources, which are worked out when first needed.

    `requirements` are those of its relaxation.
    """

    def __init__(self, scaled: IntegerInstance, requirements: JobRequirements) -> None:
        assert scaled.resources is not None
        self.requirements = requirements
        self._scaled = scaled
        self._resources = scaled.resources
        self._least_durations: dict[int, int] = {}
        self._open_time_of = cache(_open_time_of_any)

    def __iter__(self) -> Iterator[HoldPool]:
        return iter(self._pools)

    @cached_property
    def _pools(self) -> list[HoldPool]:
        scaled = self._scaled
        resources = self._resources
        jobs = unfixed_jobs(scaled)
        family_sizes = Counter(scaled.family[job] for job in jobs)
        uses_by_resource: dict[int, dict[int, _Use]] = defaultdict(dict)
        for job in jobs:
            self.requirements.checkpoint()
            for resource, use in self._uses_of(job):
                uses_by_resource[resource][job] = use

        pools = []
        running = running_holds(scaled)
        for resource, uses in uses_by_resource.items():
            is_crew = resources.is_crew(resource)
            source = bound_sources.CREW_LOAD if is_crew else bound_sources.RESOURCE_LOAD
            if resource in resources.crew_closures:
                open_time: OpenTime | None = OpenTime(resources.crew_closures[resource], 1)
            else:
                open_time = self._open_time_for(uses)
            supply = _Supply(resources.counts[resource], open_time, running.get(resource, ()))
            pools.append(HoldPool(self.requirements, source, supply, uses, family_sizes))

        units_by_resource = {
            resource: {job: use.units for job, use in uses.items()}
            for resource, uses in uses_by_resource.items()
            if not resources.is_crew(resource)
        }
        for members in exclusive_sets(resources.counts, units_by_resource, self._least_durations):
            uses = {job: _Use(1, self._least_durations[job]) for job in members}
            supply = _Supply(1, self._open_time_for(members))
            source = bound_sources.EXCLUSIVE_JOBS
            pools.append(HoldPool(self.requirements, source, supply, uses, family_sizes))
        return pools

    def _uses_of(self, job: int) -> Iterator[tuple[int, _Use]]:
        """Yield each resource and crew that the job needs, wherever it runs."""
        scaled = self._scaled
        duration_by_needs: dict[tuple[tuple[int, int], ...], int] = {}
        crews = set()
        for k in scaled.processors_for(job):
            needs = self._resources.needs(job, k)
            duration = scaled.duration(job, k) // scaled.speeds[k].numerator
            duration_by_needs[needs] = min(duration, duration_by_needs.get(needs, duration))
            crews.add(self._resources.crew_of[k])
        self._least_durations[job] = min(duration_by_needs.values())

        options = [(dict(needs), duration) for needs, duration in duration_by_needs.items()]
        for resource, _ in next(iter(duration_by_needs)):
            if least_units := min(units.get(resource, 0) for units, _ in options):
                work = min(units[resource] * duration for units, duration in options)
                yield resource, _Use(least_units, work)
        crew, *other_crews = crews
        if crew is not None and not other_crews:
            yield crew, _Use(1, 0, tail=self._least_durations[job])

    def _open_time_for(self, jobs: Iterable[int]) -> OpenTime | None:
        """Return an open time that includes that of each processor which may run these jobs."""
        self.requirements.checkpoint()
        closures = self._scaled.timing.closures
        if not closures:
            return None
        processors: set[int] = set().union(*map(self._scaled.processors_for, jobs))
        if not processors <= closures.keys():
            return None
        return self._open_time_of(frozenset(closures[k] for k in processors))


def _open_time_of_any(closures: frozenset[Closure]) -> OpenTime:
    """Return the open time of all their shifts and overtime, less what closes every one."""
    first, *others = closures
    shifts = first.shifts
    overtime = first.overtime
    down = merge_spans(first.down + first.holidays)
    for closure in others:
        shifts = None if shifts is None or closure.shifts is None else shifts + closure.shifts
        overtime += closure.overtime
        down = spans_without(down, spans_without(down, closure.down + closure.holidays))
    return OpenTime(Closure(first.week, shifts, tuple(down), (), overtime), 1)
