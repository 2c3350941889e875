"""The quick bounds that know of releases, due dates and closed time."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from heapq import heappush, heappushpop
from math import ceil, floor, lcm

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import MAKESPAN, TARDINESS, Measure
from ils_tui.solver.lower_bounds.elementary import average_load_bound
from ils_tui.solver.lower_bounds.quick import quick_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.messages import LowerBound
from ils_tui.solver.processor_hours import ProcessorHours, first_queues, unfixed_jobs
from ils_tui.solver.symmetry import alike_processors
from ils_tui.util.numbers import ZERO

SOONEST_ENDS = "each job's soonest end"
OPEN_HOURS = "the open hours"

_MOST_RELEASES = 50
_PROBES = 60


def makespan_bounds(demands: JobRequirements, queues: list[list[int]]) -> Iterator[LowerBound]:
    """`queues` are any schedule. The first bound passes no checkpoint."""
    scaled = demands.scaled
    yield LowerBound(
        earliest_end_of_load(scaled, average_load_bound(demands)), "total work over total speed"
    )
    if not scaled.times:
        return
    fixed = MAKESPAN.of_queues(scaled, first_queues(scaled))
    ends = (min(ends) for _, ends in _soonest_ends(demands))
    yield LowerBound(max(fixed, max(ends, default=ZERO)), SOONEST_ENDS)
    yield LowerBound(_open_capacity(demands, MAKESPAN.of_queues(scaled, queues)), OPEN_HOURS)
    untimed = JobRequirements(scaled.untimed(), demands.checkpoint)
    for load, source in quick_bounds(untimed, MAKESPAN.of_queues(untimed.scaled, queues)):
        yield LowerBound(earliest_end_of_load(scaled, load), source)


def tardiness_bounds(demands: JobRequirements) -> Iterator[LowerBound]:
    """No job ends before its soonest end. Every part of that sum is a bound too."""
    scaled, timing = demands.scaled, demands.scaled.timing
    total = TARDINESS.of_queues(scaled, first_queues(scaled))
    yield LowerBound(total, SOONEST_ENDS)
    for count, (job, ends) in enumerate(_soonest_ends(demands) if timing.dues else (), 1):
        if (due := timing.dues[job]) is not None:
            moment = Fraction(due, scaled.ticks_per_unit)
            if (soonest := next(ends)) > moment:
                lateness = max(ZERO, min([soonest, *ends]) - moment)
                total += lateness * timing.weights[job] / timing.weight_unit
        if not count & 4095:
            yield LowerBound(total, SOONEST_ENDS)
    yield LowerBound(total, SOONEST_ENDS)


def earliest_end_of_load(scaled: IntegerInstance, load: Fraction) -> Fraction:
    """If some processor must have this load, no schedule ends before this."""
    if not scaled.timing.closures:
        return load
    own_ticks = {k: scaled.own_ticks(k) for k in _processors_in_use(scaled)}
    ends = (
        Fraction(ProcessorHours(scaled, k).reaches(ceil(load * own)), own)
        for k, own in own_ticks.items()
    )
    return min(ends, default=ZERO)


def next_attainable_value(scaled: IntegerInstance, measure: Measure, value: Fraction) -> Fraction:
    """The least value from this one on that the measure could take."""
    denominators = {measure.denominator(scaled, k) for k in _processors_in_use(scaled)}
    if not measure.is_maximum:
        denominators = {lcm(*denominators)}
    return min(Fraction(ceil(value * each), each) for each in denominators)


def _processors_in_use(scaled: IntegerInstance) -> list[int]:
    return [*(k for k in range(scaled.group_count) if scaled.lists[k]), *scaled.general]


def _soonest_ends(demands: JobRequirements) -> Iterator[tuple[int, Iterator[Fraction]]]:
    """For each job that is not fixed, its soonest end on the best of each kind of processor."""
    scaled = demands.scaled
    fastest = {kind[0]: ProcessorHours(scaled, kind[0]) for kind in alike_processors(scaled, False)}
    general = [k for k in fastest if k in scaled.general]

    def end(job: int, k: int) -> Fraction:
        setup = demands.setups_by_table[scaled.table_of[k]][job]
        finish = fastest[k].soonest_finish(job, setup)
        return Fraction(fastest[k].reaches(finish), scaled.own_ticks(k))

    homes = scaled.list_numbers()
    for job in unfixed_jobs(scaled):
        if not job & 31:
            demands.checkpoint()
        options = scaled.narrowed.get(job) or [
            *[homes[job]] * (homes[job] < scaled.group_count),
            *general,
        ]
        yield job, map(end, [job] * len(options), filter(fastest.__contains__, options))


def _open_capacity(demands: JobRequirements, upper: Fraction) -> Fraction:
    """The jobs released from any moment on must fit in the open hours after it, even if split."""
    scaled, releases = demands.scaled, demands.scaled.timing.releases
    each = [ProcessorHours(scaled, k) for k in _processors_in_use(scaled)]
    slowest = min(scaled.speeds[hours.processor] for hours in each)

    def capacity(moment: Fraction) -> Fraction:
        """In ticks at speed 1, up to a moment in ticks. A part of an own tick holds no job."""
        total = ZERO
        for hours in each:
            open_time = max(hours.open_before(floor(moment * hours.finer)), hours.after_first[1])
            total += Fraction(open_time, scaled.speeds[hours.processor].denominator)
        return total

    # By release, the latest first. Each processor may do one setup ahead of it.
    needs: dict[int, tuple[int, int]] = {}
    work = setups = 0
    ahead: list[int] = []
    for job in sorted(unfixed_jobs(scaled), key=lambda job: -releases[job] if releases else 0):
        release, setup = releases[job] if releases else 0, demands.setups[job]
        if len(ahead) < len(each):
            heappush(ahead, setup)
        else:
            setups += heappushpop(ahead, setup)
        work += demands.work[job]
        needs[release] = work, setups
    step = 1 + len(needs) // _MOST_RELEASES
    needed = capacity(ZERO) + work + slowest * (setups + sum(ahead))
    for release, (work, setups) in list(needs.items())[::-step]:
        demands.checkpoint()
        needed = max(needed, capacity(Fraction(release)) + work + slowest * setups)
    low, high = ZERO, upper * scaled.ticks_per_unit
    if capacity(low) >= needed:
        return ZERO
    for _ in range(_PROBES):
        demands.checkpoint()
        middle = (low + high) / 2
        low, high = (middle, high) if capacity(middle) < needed else (low, middle)
    return next_attainable_value(scaled, MAKESPAN, low / scaled.ticks_per_unit)
