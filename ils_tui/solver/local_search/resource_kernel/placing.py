"""The placing of one job at the end of its processor's queue, in `state.shop`.

It repeats what `PartialSchedule` computes in plain Python, and is tested against it.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.load_kernel.times import setup_time
from ils_tui.solver.local_search.resource_kernel.data import ResourceProblem, ResourceState
from ils_tui.solver.local_search.timed_kernel.open_time import moment_at, open_time_at


def last_node(problem: ResourceProblem, state: ResourceState, processor: int) -> int:
    return state.shop[problem.processor_count + processor]


def next_start(problem: ResourceProblem, state: ResourceState, job: int) -> int:
    """Return when the job would start if it were placed next, and set `state.next_setup`."""
    processor = state.processor_of[job]
    ready = state.shop[processor]
    setup = setup_time(problem, processor, last_node(problem, state, processor), job)
    needs = problem.need_list[job] + processor * problem.needs_differ[job]
    for need in range(problem.need_start[needs], problem.need_start[needs + 1]):
        resource = problem.need_resource[need]
        ready = max(ready, _free_from(problem, state, resource, problem.need_units[need]))
        holder = state.shop[problem.resource_offset[resource]]
        if holder != processor and holder != NONE and not problem.is_running[job]:
            setup = max(setup, problem.move_time[resource])
    state.next_setup = setup

    calendar = processor
    if _needs_crew(problem, state, job):
        ready = max(ready, _free_from(problem, state, problem.crew[processor], 1))
        calendar += problem.processor_count
    return _after_open_time(problem, calendar, ready, 1) - 1


def place(problem: ResourceProblem, state: ResourceState, job: int, start: int) -> int:
    """Place the job at the start that `next_start` has just given, and return its end."""
    processor = state.processor_of[job]
    setup_end = start
    if _needs_crew(problem, state, job):
        calendar = problem.processor_count + processor
        setup_end = _after_open_time(problem, calendar, start, state.next_setup)
        _hold(problem, state, problem.crew[processor], 1, setup_end)
    elif state.next_setup:
        setup_end = _after_open_time(problem, processor, start, state.next_setup)
    ready = max(setup_end, problem.release_moment[job])
    end = _after_open_time(problem, processor, ready, state.duration[job])

    needs = problem.need_list[job] + processor * problem.needs_differ[job]
    for need in range(problem.need_start[needs], problem.need_start[needs + 1]):
        resource = problem.need_resource[need]
        state.shop[problem.resource_offset[resource]] = processor
        _hold(problem, state, resource, problem.need_units[need], end)
    state.shop[processor] = end
    state.shop[problem.processor_count + processor] = job
    return end


def _needs_crew(problem: ResourceProblem, state: ResourceState, job: int) -> bool:
    if state.next_setup == 0 or problem.is_without_crew[job]:
        return False
    return problem.crew[state.processor_of[job]] != NONE


def _after_open_time(problem: ResourceProblem, calendar: int, moment: int, length: int) -> int:
    """Return when the calendar has been open for this long since the moment."""
    if not problem.ever_closes[calendar]:
        return moment + length

    # A short cut for the commonest case, where it ends before the gap after its bucket's.
    if moment < problem.listed_until[calendar]:
        bucket = problem.first_bucket[calendar] + (moment >> problem.bucket_bits[calendar])
        gap = problem.gap_by_moment[bucket]
        end = max(moment, problem.gap_cut_point[gap] + problem.gap_length_sum[gap]) + length
        if end <= problem.next_gap_begin[gap]:
            return end
    return _across_gaps(problem, calendar, moment, length)


def _across_gaps(problem: ResourceProblem, calendar: int, moment: int, length: int) -> int:
    end = moment_at(problem, calendar, open_time_at(problem, calendar, moment) + length)
    return max(end, moment + length)  # beyond the listed gaps, the conversions round


def _free_from(problem: ResourceProblem, state: ResourceState, resource: int, units: int) -> int:
    """Return the moment from which so many units are free.

    The holds are listed latest first, and together they have at least the whole count.
    """
    hold = problem.resource_offset[resource] + 1
    spare = problem.count[resource] - units - state.shop[hold + 1]
    while spare >= 0:
        hold += 2
        spare -= state.shop[hold + 1]
    return state.shop[hold]


def _hold(
    problem: ResourceProblem, state: ResourceState, resource: int, units: int, end: int
) -> None:
    """Insert a hold in the resource's list. Those beyond the count no longer matter."""
    shop = state.shop
    hold = problem.resource_offset[resource] + 1
    unlisted = problem.count[resource]
    while unlisted > 0:
        if shop[hold] <= end:
            earlier_end = shop[hold]
            earlier_units = shop[hold + 1]
            shop[hold] = end
            shop[hold + 1] = units
            end = earlier_end
            units = earlier_units
        unlisted -= shop[hold + 1]
        hold += 2
