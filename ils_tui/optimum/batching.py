"""A first schedule that keeps families together. It takes O(n log n), so it suits any size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ils_tui.core.instance import START
from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid

_PROBES = 12
_MOST_FAMILIES_ORDERED = 300


def batched_schedules(grid: Grid, lower: int, upper: int) -> Iterator[Queues]:
    """Ever shorter schedules, from a bisection on the makespan that packing aims at."""
    scaled = grid.scaled
    rank = _family_ranks(grid)
    job_rank = [rank[family] for family in scaled.family[:-1]]
    own_lists = [
        sorted(scaled.lists[group], key=lambda job: (job_rank[job], -scaled.times[job]))
        for group in range(scaled.group_count)
    ]
    for probe in range(_PROBES):
        target = lower + (upper - lower) // (2 if probe else 8)
        queues, overflow = [], []
        for group, jobs in enumerate(own_lists):
            taken, left = _fill(grid, group, jobs, target)
            queues.append(taken)
            overflow += left
        overflow.sort(key=lambda job: (job_rank[job], -scaled.times[job]))
        for processor in scaled.general:
            taken, overflow = _fill(grid, processor, overflow, target)
            queues.append(taken)
        if overflow:
            lower = target + 1
        else:
            upper = target - 1
            yield queues
        if lower > upper:
            return


def _fill(grid: Grid, processor: int, jobs: list[int], target: int) -> tuple[list[int], list[int]]:
    """The jobs taken in order while they fit, and the rest."""
    taken: list[int] = []
    skipped: list[int] = []
    room, last = target, START
    for position, job in enumerate(jobs):
        span = grid.setup(last, job) + grid.duration(job, processor)
        if span <= room:
            room, last = room - span, job
            taken.append(job)
        elif len(skipped) < 200:
            skipped.append(job)
        else:
            return taken, skipped + jobs[position:]
    return taken, skipped


def _family_ranks(grid: Grid) -> dict[str, int]:
    """Families in nearest-neighbour order. Without a family table they all rank alike."""
    if not grid.scaled.tables[0].families:
        return defaultdict(int)
    sample = dict(zip(grid.scaled.family, range(grid.job_count)))
    order: Iterable[str] = sample
    if len(sample) <= _MOST_FAMILIES_ORDERED:
        order, last = [], START
        while sample:
            _, family = min((grid.setup(last, job), family) for family, job in sample.items())
            order.append(family)
            last = sample.pop(family)
    return {family: rank for rank, family in enumerate(order)}
