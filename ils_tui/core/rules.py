"""The scheduling rules, each a lazy generator of one step per assignment."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from heapq import heappop, heapreplace
from itertools import chain
from typing import NamedTuple

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import START, Instance
from ils_tui.core.scaled import Scaled
from ils_tui.core.step import Step

Steps = Generator[Step, None, None]


def steps(instance: Instance, rule: str = "ils") -> Steps:
    """Schedule `instance` by `rule` (`ils`, `ls`, `lpt` or `ect`), one assignment at a time."""
    if rule not in RULES:
        raise BadValue(f"there is no rule {quoted(rule)}", f"use one of {', '.join(RULES)}")
    return RULES[rule].generate(instance.scaled)


def _list_schedule(
    scaled: Scaled, group_lists: Iterable[Iterable[int]], general_list: Iterable[int]
) -> Steps:
    """The paper's five steps. Each processor takes the first job left in its list."""
    times, setup_of, resolution = scaled.times, scaled.setup_function(), scaled.resolution()
    fixed_setups = None if scaled.order_matters else scaled.fallback
    count, clocks = len(scaled.speeds), _clocks(scaled)
    new_step = tuple.__new__  # skips the slow, Python-level constructor of a NamedTuple

    # Step 1. The heap orders processors by finish time and then number, packed in one integer.
    finish_time = [0] * count
    last_job = [START] * count
    by_finish_time = list(range(count))
    assigned = bytearray(len(times))
    waiting = [*map(iter, group_lists), *[iter(general_list)] * len(scaled.general)]

    while by_finish_time:
        # Step 2.
        first_idle = by_finish_time[0] % count
        # Step 3.
        for job in waiting[first_idle]:
            if not assigned[job]:
                break
        else:  # retired; dropping it only now saves searching the heap for it
            heappop(by_finish_time)
            continue
        assigned[job] = 1
        # Step 4. The speed divides the job's time, but not its setup.
        per_setup_tick, per_time_tick, ticks_per_unit = clocks[first_idle]
        start = finish_time[first_idle]
        setup = fixed_setups[job] if fixed_setups else setup_of(last_job[first_idle], job)
        setup *= per_setup_tick
        end = finish_time[first_idle] = start + setup + times[job] * per_time_tick
        last_job[first_idle] = job
        heapreplace(by_finish_time, end * resolution // per_setup_tick * count + first_idle)
        yield new_step(Step, (first_idle, job, start, setup, end, ticks_per_unit))
    # Step 5, the queues and the makespan, is what Schedule reads off these steps.


def _improved_ls(scaled: Scaled) -> Steps:
    groups = _groups(scaled)
    return _list_schedule(scaled, groups, chain.from_iterable(_by_index_then_group(groups)))


def _graham_ls(scaled: Scaled) -> Steps:
    return _list_schedule(scaled, _groups(scaled), range(len(scaled.times)))


def _lpt(scaled: Scaled) -> Steps:
    groups = [_longest_first(scaled, jobs) for jobs in _groups(scaled)]
    return _list_schedule(scaled, groups, _longest_first(scaled, range(len(scaled.times))))


def _earliest_completion(scaled: Scaled) -> Steps:
    times, setup_of, resolution = scaled.times, scaled.setup_function(), scaled.resolution()
    clocks, group_of, general = _clocks(scaled), scaled.groups(), scaled.general
    finish_time = [0] * len(clocks)
    last_job = [START] * len(clocks)
    for job in _longest_first(scaled, range(len(times))):
        soonest = None
        for processor in (group_of[job], *general):
            per_setup_tick, per_time_tick, ticks_per_unit = clocks[processor]
            setup = setup_of(last_job[processor], job) * per_setup_tick
            end = finish_time[processor] + setup + times[job] * per_time_tick
            moment = end * resolution // per_setup_tick
            if soonest is None or moment < soonest:
                soonest = moment
                choice = (processor, job, finish_time[processor], setup, end, ticks_per_unit)
        step = Step._make(choice)
        finish_time[step.processor], last_job[step.processor] = step.end_ticks, job
        yield step


def follow_queues(scaled: Scaled, queues: Sequence[Sequence[int]]) -> Steps:
    """The steps of given queues, processor by processor."""
    setup_of = scaled.setup_function()
    for processor, (per_setup_tick, per_time_tick, ticks_per_unit) in enumerate(_clocks(scaled)):
        start, before = 0, START
        for job in queues[processor]:
            setup = setup_of(before, job) * per_setup_tick
            end = start + setup + scaled.times[job] * per_time_tick
            yield Step._make((processor, job, start, setup, end, ticks_per_unit))
            start, before = end, job


def _clocks(scaled: Scaled) -> list[tuple[int, int, int]]:
    """Each processor's own ticks per tick of setup, per tick of job time, and per unit."""
    return [
        (speed.numerator, speed.denominator, speed.numerator * scaled.ticks_per_unit)
        for speed in scaled.speeds
    ]


def _groups(scaled: Scaled) -> list[range]:
    return [scaled.jobs_of(group) for group in range(scaled.group_count)]


def _longest_first(scaled: Scaled, jobs: range) -> list[int]:
    return sorted(jobs, key=scaled.times.__getitem__, reverse=True)  # reverse keeps it stable


def _by_index_then_group(groups: list[range]) -> Iterator[Iterable[int]]:
    """Runs of J1.1, J2.1, J1.2, J2.2, ...: the first one left has the least next index."""
    while groups := [jobs for jobs in groups if jobs]:
        shortest = min(map(len, groups))
        yield chain.from_iterable(zip(*groups))
        groups = [jobs[shortest:] for jobs in groups]


class Rule(NamedTuple):
    title: str
    generate: Callable[[Scaled], Steps]


RULES = {
    "ils": Rule("Improved LS", _improved_ls),
    "ls": Rule("Graham's LS", _graham_ls),
    "lpt": Rule("Longest first", _lpt),
    "ect": Rule("Earliest completion", _earliest_completion),
}
