"""Turns an instance's resources, crews and `uses` into whole numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ils_tui.model.calendar.joint_time import joint_closure
from ils_tui.model.calendar.open_time import Closure, OpenTime
from ils_tui.model.limits import MAX_DENOMINATOR_DIGITS_WITH_RATES
from ils_tui.model.parts import NEEDS_CREW, Crew, Job, Processor, Product, Resource, Uses
from ils_tui.model.resources import Needs, Resources
from ils_tui.util.cancellation import Checkpoint, batches
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import common_denominator


def uses_in_force(job: Job, products: Mapping[str, Product]) -> Uses | None:
    """Return the job's own `uses`, or else its product's."""
    if job.uses is None and job.product:
        return products[job.product].uses
    return job.uses


def units_on(units: int | Mapping[int, int], processor: int | None) -> int:
    """Return what one entry of `uses` needs on a processor, or for None on any unnamed one."""
    if isinstance(units, int):
        return units
    return 0 if processor is None else units.get(processor, 0)


def lacking_resource(uses: Uses, processor: int, resources: Mapping[str, Resource]) -> str | None:
    """Return a resource of which a job would need more on the processor than there is, if any."""
    for name, units in uses.items():
        if units_on(units, processor) > resources[name].count:
            return name
    return None


def speed_refinement(processors: Iterable[Processor]) -> int:
    """Return by how much a tick must be finer, so that every speed divides every time."""
    inverses = (1 / processor.speed for processor in processors)
    try:
        return common_denominator(inverses, 1, MAX_DENOMINATOR_DIGITS_WITH_RATES)
    except BadValue:
        problem = "the processors share resources, and have too many different speeds for that"
        raise BadValue(problem, "round the speeds to three digits") from None


class _JobNeeds(NamedTuple):
    """One value of `uses`, by the resources' numbers."""

    anywhere: Needs
    by_processor: dict[int, Needs]
    barred: frozenset[int]
    """The processors on which it needs more than there is."""


class UnscaledResources:
    """The resources and crews before scaling. They help to decide the size of a tick."""

    def __init__(
        self,
        resources: Mapping[str, Resource],
        crews: Mapping[str, Crew],
        crew_names: Sequence[str | None],
        processors: Sequence[Processor],
    ) -> None:
        """`crew_names` has the crew of each processor's setup section."""
        self._resources = resources
        self._crews = crews
        self._processors = processors
        self._numbers = {name: number for number, name in enumerate(resources)}
        crew_numbers = {name: number for number, name in enumerate(crews, len(resources))}
        self._crew_of = [None if name is None else crew_numbers[name] for name in crew_names]
        self._needs_by_job: list[Needs] = []
        self._needs_by_processor: dict[int, Mapping[int, Needs]] = {}
        self._shared_needs: dict[Needs, Needs] = {}
        self.barred: dict[int, frozenset[int]] = {}
        """For each job that has any, the processors on which it needs more than there is."""

    def add_jobs(
        self, jobs: Sequence[Job], products: Mapping[str, Product], checkpoint: Checkpoint
    ) -> None:
        """Record what each of the instance's jobs needs."""
        needs_of = cache(self._job_needs)
        self._needs_by_job = [()] * len(jobs)
        for numbers in batches(range(len(jobs)), checkpoint):
            for number in numbers:
                uses = uses_in_force(jobs[number], products)
                if not uses:
                    continue
                needs = needs_of(uses)
                self._needs_by_job[number] = needs.anywhere
                if needs.by_processor:
                    self._needs_by_processor[number] = needs.by_processor
                if needs.barred:
                    self.barred[number] = needs.barred

    def _job_needs(self, uses: Uses) -> _JobNeeds:
        named = [k for units in uses.values() if not isinstance(units, int) for k in units]
        barred = frozenset(
            processor
            for processor in range(len(self._processors))
            if lacking_resource(uses, processor, self._resources)
        )
        by_processor = {processor: self._needs_on(uses, processor) for processor in named}
        return _JobNeeds(self._needs_on(uses, None), by_processor, barred)

    def _needs_on(self, uses: Uses, processor: int | None) -> Needs:
        pairs = [(self._numbers[name], units_on(units, processor)) for name, units in uses.items()]
        needs = tuple(sorted((resource, units) for resource, units in pairs if units))
        return self._shared_needs.setdefault(needs, needs)

    @property
    def are_in_use(self) -> bool:
        """Whether any job holds a resource, or any processor has a crew."""
        return any(self._shared_needs) or any(crew is not None for crew in self._crew_of)

    def moves(self) -> Iterator[Fraction]:
        """Yield the lengths that must each come to a whole number of ticks."""
        return (resource.move for resource in self._resources.values() if resource.move)

    def in_ticks(
        self,
        ticks_per_unit: int,
        closures: Mapping[int, Closure],
        closures_of_crews: Mapping[str, Closure],
    ) -> Resources:
        """Return them in whole numbers, given the closed time of the processors and the crews."""
        resources = self._resources.values()
        moves = [int((resource.move or 0) * ticks_per_unit) for resource in resources]
        crew_closures = {
            number: closures_of_crews[name]
            for number, name in enumerate(self._crews, len(resources))
            if name in closures_of_crews
        }
        shared_joint_closure = cache(joint_closure)
        running = {
            k: each.running for k, each in enumerate(self._processors) if each.running is not None
        }
        return Resources(
            names=[*self._resources, *self._crews],
            counts=[each.count for each in resources] + [c.count for c in self._crews.values()],
            moves=moves + [0] * len(self._crews),
            places=[resource.at for resource in resources] + [None] * len(self._crews),
            first_crew=len(resources),
            needs_by_job=self._needs_by_job,
            needs_by_processor=self._needs_by_processor,
            crew_of=self._crew_of,
            running=running,
            without_crew=frozenset(
                job
                for k, job in running.items()
                if not _setup_left_needs_crew(self._processors[k], closures.get(k))
            ),
            crew_closures=crew_closures,
            setup_closures={
                k: shared_joint_closure(closures.get(k), crew_closures[crew])
                for k, crew in enumerate(self._crew_of)
                if crew is not None and crew in crew_closures
            },
        )


def _setup_left_needs_crew(processor: Processor, closure: Closure | None) -> bool:
    if processor.setup_needs is not None:
        return processor.setup_needs == NEEDS_CREW
    return closure is None or OpenTime(closure, 1).first_open(0) == 0
