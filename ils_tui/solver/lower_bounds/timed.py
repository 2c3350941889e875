"""The quick bounds for instances with releases, due dates and closed time.

No job ends sooner than if it ran first, with its least setup, on the processor that suits it best.
That bounds the makespan and the tardiness. And the jobs released from any moment on must fit in the
open hours after it, even if they are split: the preemptive relaxation with release dates.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from heapq import heappush, heappushpop
from math import ceil, floor, lcm

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import MAKESPAN, TARDINESS, Measure
from ils_tui.solver import bound_sources
from ils_tui.solver.lower_bounds.elementary import average_load_bound
from ils_tui.solver.lower_bounds.granularity import processors_in_use
from ils_tui.solver.lower_bounds.quick import quick_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.messages import LowerBound
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.solver.symmetry import alike_processors
from ils_tui.util.numbers import ZERO

_MAX_RELEASES = 50
_BISECTIONS = 60
_JOBS_PER_CHECKPOINT = 32
_JOBS_PER_PARTIAL_SUM = 4096


def makespan_bounds(requirements: JobRequirements, queues: list[list[int]]) -> Iterator[LowerBound]:
    """Yield bounds on the makespan, the first before any checkpoint. `queues` are any schedule."""
    scaled = requirements.scaled
    average_load = average_load_bound(requirements)
    yield LowerBound(earliest_end_of_load(scaled, average_load), bound_sources.AVERAGE_LOAD)
    if not scaled.times:
        return

    end_of_fixed_jobs = MAKESPAN.of_queues(scaled, first_queues(scaled))
    latest_end = max((min(ends) for _, ends in _soonest_ends(requirements)), default=ZERO)
    yield LowerBound(max(end_of_fixed_jobs, latest_end), bound_sources.SOONEST_ENDS)

    upper = MAKESPAN.of_queues(scaled, queues)
    yield LowerBound(_open_hours_bound(requirements, upper), bound_sources.OPEN_HOURS)

    untimed = JobRequirements(scaled.untimed(), requirements.checkpoint)
    greatest_load = MAKESPAN.of_queues(untimed.scaled, queues)
    for load, source in quick_bounds(untimed, greatest_load):
        yield LowerBound(earliest_end_of_load(scaled, load), source)


def tardiness_bounds(requirements: JobRequirements) -> Iterator[LowerBound]:
    """Yield the tardiness if each job had its soonest end.

    Every part of that sum is a bound too, so some are yielded on the way, in case time runs out.
    """
    scaled = requirements.scaled
    timing = scaled.timing
    total = TARDINESS.of_queues(scaled, first_queues(scaled))
    yield LowerBound(total, bound_sources.SOONEST_ENDS)

    if timing.dues:
        for count, (job, ends) in enumerate(_soonest_ends(requirements), start=1):
            if (due := timing.dues[job]) is not None:
                due_moment = Fraction(due, scaled.ticks_per_unit)
                first_end = next(ends)
                if first_end > due_moment:  # if it is in time there, the rest need no look
                    tardiness = max(ZERO, min([first_end, *ends]) - due_moment)
                    total += tardiness * timing.weights[job] / timing.weight_unit
            if count % _JOBS_PER_PARTIAL_SUM == 0:
                yield LowerBound(total, bound_sources.SOONEST_ENDS)
    yield LowerBound(total, bound_sources.SOONEST_ENDS)


def earliest_end_of_load(scaled: IntegerInstance, load: Fraction) -> Fraction:
    """Return the first moment by which any processor has been open for as long as `load`.

    If some processor must have this load, no schedule ends sooner.
    """
    if not scaled.timing.closures:
        return load
    ends = []
    for processor in processors_in_use(scaled):
        own_ticks_per_unit = scaled.own_ticks_per_unit(processor)
        end = ProcessorClock(scaled, processor).reaches(ceil(load * own_ticks_per_unit))
        ends.append(Fraction(end, own_ticks_per_unit))
    return min(ends, default=ZERO)


def next_attainable_value(scaled: IntegerInstance, measure: Measure, value: Fraction) -> Fraction:
    """Return the least value that the measure could take and that is at least `value`."""
    denominators = {measure.denominator(scaled, k) for k in processors_in_use(scaled)}
    if not measure.is_maximum:
        denominators = {lcm(*denominators)}  # a sum has terms from every processor
    return min(Fraction(ceil(value * denominator), denominator) for denominator in denominators)


def _soonest_ends(requirements: JobRequirements) -> Iterator[tuple[int, Iterator[Fraction]]]:
    """Yield each job that is not fixed, with its soonest ends on the processors that may run it.

    Of processors that differ only in speed, the fastest stands for all. The ends are worked out
    only when they are asked for.
    """
    scaled = requirements.scaled
    fastest = [processors[0] for processors in alike_processors(scaled, by_speed=False)]
    clock_of = {k: ProcessorClock(scaled, k) for k in fastest}
    general = [k for k in fastest if k in scaled.general]
    list_numbers = scaled.list_numbers()

    def processors_for(job: int) -> list[int]:
        if named := scaled.eligible_processors.get(job):
            return list(named)
        if list_numbers[job] < scaled.group_count:
            return [list_numbers[job], *general]
        return general

    def ends_of(job: int) -> Iterator[Fraction]:
        for k in processors_for(job):
            if k in clock_of:
                open_end = clock_of[k].soonest_open_end(job, requirements.least_setups_on(k)[job])
                yield Fraction(clock_of[k].reaches(open_end), scaled.own_ticks_per_unit(k))

    for job in unfixed_jobs(scaled):
        if job % _JOBS_PER_CHECKPOINT == 0:
            requirements.checkpoint()
        yield job, ends_of(job)


def _open_hours_bound(requirements: JobRequirements, upper: Fraction) -> Fraction:
    """Return the first moment by which the open hours could hold the jobs, found by bisection."""
    scaled = requirements.scaled
    clocks = [ProcessorClock(scaled, k) for k in processors_in_use(scaled)]
    needed = _needed_capacity(requirements, clocks)
    if _capacity_before(ZERO, clocks) >= needed:
        return ZERO

    low = ZERO
    high = upper * scaled.ticks_per_unit
    for _ in range(_BISECTIONS):
        requirements.checkpoint()
        middle = (low + high) / 2
        if _capacity_before(middle, clocks) < needed:
            low = middle
        else:
            high = middle
    return next_attainable_value(scaled, MAKESPAN, low / scaled.ticks_per_unit)


def _needed_capacity(requirements: JobRequirements, clocks: list[ProcessorClock]) -> Fraction:
    """Return a capacity that must have passed by the end of any schedule.

    For any release, that is the capacity before it, plus the jobs that are released from then on.
    """
    scaled = requirements.scaled
    releases = scaled.timing.releases or [0] * len(scaled.times)
    slowest = min(scaled.speeds[clock.processor] for clock in clocks)

    # Each processor may do one setup ahead of a release, so the longest setups are set aside.
    longest_setups: list[int] = []
    work = 0
    other_setups = 0
    totals_from: dict[int, tuple[int, int]] = {}  # (work, other setups) from each release on
    for job in sorted(unfixed_jobs(scaled), key=lambda job: -releases[job]):
        setup = requirements.least_setups[job]
        if len(longest_setups) < len(clocks):
            heappush(longest_setups, setup)
        else:
            other_setups += heappushpop(longest_setups, setup)
        work += requirements.work[job]
        totals_from[releases[job]] = (work, other_setups)

    all_setups = other_setups + sum(longest_setups)
    needed = _capacity_before(ZERO, clocks) + work + slowest * all_setups

    earliest_first = list(reversed(totals_from))
    stride = 1 + len(earliest_first) // _MAX_RELEASES
    for release in earliest_first[::stride]:
        requirements.checkpoint()
        later_work, later_setups = totals_from[release]
        passed = _capacity_before(Fraction(release), clocks)
        needed = max(needed, passed + later_work + slowest * later_setups)
    return needed


def _capacity_before(moment: Fraction, clocks: list[ProcessorClock]) -> Fraction:
    """Return the work that the processors can do before a moment. Both are in ticks.

    The time of the fixed jobs counts as passed at any moment. A part of an own tick holds no job.
    """
    total = ZERO
    for clock in clocks:
        speed = clock.scaled.speeds[clock.processor]
        _, open_end_of_fixed_jobs = clock.after_first
        open_time = max(clock.open_before(floor(moment * speed.numerator)), open_end_of_fixed_jobs)
        total += Fraction(open_time, speed.denominator)
    return total
