"""A first schedule that keeps families together. It takes O(n log n), so it suits any size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import floor
from time import monotonic

from ils_tui.core.parts import START
from ils_tui.core.scaled import Queues, Scaled

_PROBES = 12
_MOST_FAMILIES_ORDERED = 300
_MOST_SKIPPED = 200


def packed_schedules(
    scaled: Scaled, lower: Fraction, upper: Fraction, deadline: float, tour: Sequence[int] = ()
) -> Iterator[Queues]:
    """Ever shorter schedules, from a bisection on the makespan that packing aims at.

    Jobs are packed in the order of `tour`, or else by family and longest first.
    """
    if tour:
        job_rank = sorted(range(len(tour)), key=tour.__getitem__)
    else:
        job_rank = list(map(_family_ranks(scaled).__getitem__, scaled.family[:-1]))

    def in_order(jobs: Iterable[int]) -> list[int]:
        return sorted(jobs, key=lambda job: (job_rank[job], -scaled.times[job]))

    lists = list(map(in_order, scaled.lists))
    for probe in range(_PROBES if lower < upper else 1):
        if monotonic() > deadline:
            return
        target = lower + (upper - lower) / (2 if probe else 8)
        queues, overflow = [], lists[-1].copy()
        for group, jobs in enumerate(lists[:-1]):
            taken, left = _fill(scaled, group, jobs, target)
            queues.append(taken)
            overflow += left
        overflow = in_order(overflow)
        for processor in scaled.general:
            taken, overflow = _fill(scaled, processor, overflow, target)
            queues.append(taken)
        if overflow:
            lower = target
        else:
            upper = target
            yield queues


def _fill(
    scaled: Scaled, processor: int, jobs: list[int], target: Fraction
) -> tuple[list[int], list[int]]:
    """The jobs taken in order while they fit, and the rest."""
    taken: list[int] = []
    skipped: list[int] = []
    next_step, room = (
        scaled.timers[processor].next_step,
        floor(target * scaled.own_ticks(processor)),
    )
    last, end, too_long = START, 0, 0
    for position, job in enumerate(jobs):
        if job in scaled.narrowed and not scaled.may_run(job, processor):
            skipped.append(job)
        elif (later := next_step(last, end, job).end_ticks) <= room:
            last, end = job, later
            taken.append(job)
        elif (too_long := too_long + 1) <= _MOST_SKIPPED:
            skipped.append(job)
        else:
            return taken, skipped + jobs[position:]
    return taken, skipped


def _family_ranks(scaled: Scaled) -> dict[str, int]:
    """Families in nearest-neighbour order. Without a family table they all rank alike."""
    tables = (scaled.tables[number] for number in scaled.tables_in_use)
    if (table := next((table for table in tables if table.families), None)) is None:
        return defaultdict(int)
    sample = dict(zip(scaled.family, range(len(scaled.times))))
    order: Iterable[str] = sample
    if len(sample) <= _MOST_FAMILIES_ORDERED:
        order, last, setup_of = [], START, table.function()
        while sample:
            _, family = min((setup_of(last, job), family) for family, job in sample.items())
            order.append(family)
            last = sample.pop(family)
    return {family: rank for rank, family in enumerate(order)}
