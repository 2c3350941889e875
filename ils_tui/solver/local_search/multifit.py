"""A construction heuristic in the manner of MULTIFIT, which keeps families together.

It bisects on a target makespan, and for each target fills the processors one after another. That
takes O(n log n), so it suits any size.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import floor
from time import monotonic

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START

_BISECTION_STEPS = 12
_FIRST_TARGET = Fraction(1, 8)  # of the way from the lower bound to the upper
_MAX_FAMILIES_ORDERED = 300
_MAX_MISFITS = 200
"""A processor counts as full once more jobs than this have not fitted."""


def multifit_schedules(
    scaled: IntegerInstance,
    lower: Fraction,
    upper: Fraction,
    deadline: float,
    tour: Sequence[int] = (),
) -> Iterator[Queues]:
    """Yield the schedules that meet ever lower targets between the two bounds.

    Jobs are packed in the order of `tour`, or else by family and longest first.
    """
    rank = _job_ranks(scaled, tour)

    def in_order(jobs: Iterable[int]) -> list[int]:
        return sorted(jobs, key=lambda job: (rank[job], -scaled.times[job]))

    *group_jobs, ungrouped_jobs = (in_order(jobs) for jobs in scaled.lists)
    for step in range(_BISECTION_STEPS if lower < upper else 1):
        if monotonic() > deadline:
            return
        share = Fraction(1, 2) if step else _FIRST_TARGET
        target = lower + share * (upper - lower)

        # Each group's processor takes what it can. The general-purpose ones get the rest.
        queues = []
        unplaced = ungrouped_jobs.copy()
        for processor, jobs in enumerate(group_jobs):
            queue, rest = _fill(scaled, processor, jobs, target)
            queues.append(queue)
            unplaced += rest
        unplaced = in_order(unplaced)
        for processor in scaled.general:
            queue, unplaced = _fill(scaled, processor, unplaced, target)
            queues.append(queue)

        if unplaced:
            lower = target
        else:
            upper = target
            yield queues


def _fill(
    scaled: IntegerInstance, processor: int, jobs: list[int], target: Fraction
) -> tuple[list[int], list[int]]:
    """Take each job in turn if it ends by the target. Return the jobs taken, and the rest."""
    next_step = scaled.timers[processor].next_step
    target_ticks = floor(target * scaled.own_ticks_per_unit(processor))
    queue: list[int] = []
    rest: list[int] = []
    last_job = START
    end_ticks = 0
    misfits = 0
    for index, job in enumerate(jobs):
        if job in scaled.eligible_processors and not scaled.may_run(job, processor):
            rest.append(job)
            continue

        step = next_step(last_job, end_ticks, job)
        if step.end_ticks <= target_ticks:
            queue.append(job)
            last_job = job
            end_ticks = step.end_ticks
            continue

        misfits += 1
        if misfits > _MAX_MISFITS:
            return queue, rest + jobs[index:]
        rest.append(job)
    return queue, rest


def _job_ranks(scaled: IntegerInstance, tour: Sequence[int]) -> list[int]:
    """Return each job's place in the tour; without one, its family's rank."""
    if tour:
        return sorted(range(len(tour)), key=lambda place: tour[place])
    family_ranks = _family_ranks(scaled)
    return [family_ranks[family] for family in scaled.family[:-1]]


def _family_ranks(scaled: IntegerInstance) -> dict[str, int]:
    """Rank the families in nearest-neighbour order. Without a family table they all rank alike."""
    tables = (scaled.tables[section] for section in scaled.tables_in_use)
    table = next((table for table in tables if table.families), None)
    if table is None:
        return defaultdict(int)

    job_of_family = dict(zip(scaled.family, range(len(scaled.times))))
    if len(job_of_family) > _MAX_FAMILIES_ORDERED:
        return {family: rank for rank, family in enumerate(job_of_family)}

    setup_of = table.function()
    ranks: dict[str, int] = {}
    last_job = START
    while job_of_family:
        _, nearest = min((setup_of(last_job, job), family) for family, job in job_of_family.items())
        ranks[nearest] = len(ranks)
        last_job = job_of_family.pop(nearest)
    return ranks
