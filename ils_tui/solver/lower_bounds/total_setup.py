"""The quick bounds on the total setup, which does not depend on the clock.

Every job needs its least setup, and every family a changeover from another. Only the job at the
head of a queue can do better, by what the processor is set up for at the start.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from heapq import nlargest

from ils_tui.model.measures import TOTAL_SETUP
from ils_tui.solver import bound_sources
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.messages import LowerBound
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.solver.symmetry import alike_processors

_MAX_JOBS_FOR_CHANGEOVERS = 50_000


def setup_bounds(requirements: JobRequirements) -> Iterator[LowerBound]:
    """Yield bounds on the total setup, the first before any checkpoint."""
    scaled = requirements.scaled
    of_fixed_jobs = TOTAL_SETUP.of_queues(scaled, first_queues(scaled))
    yield LowerBound(of_fixed_jobs, bound_sources.LEAST_SETUPS)
    jobs = unfixed_jobs(scaled)
    if not jobs:
        return

    def bound(ticks: int, source: str) -> LowerBound:
        return LowerBound(of_fixed_jobs + Fraction(ticks, scaled.ticks_per_unit), source)

    least_setups = sum(map(requirements.least_setups.__getitem__, jobs))
    yield bound(least_setups, bound_sources.LEAST_SETUPS)
    entry_costs = sum(requirements.unpaid_entry_costs.values())
    yield bound(least_setups + entry_costs, bound_sources.CHANGEOVERS)
    if scaled.order_matters and 1 < len(scaled.times) <= _MAX_JOBS_FOR_CHANGEOVERS:
        yield bound(_with_one_head_a_queue(requirements, jobs), bound_sources.CHANGEOVERS)


def _with_one_head_a_queue(requirements: JobRequirements, jobs: list[int]) -> int:
    """Return the setups in ticks if every job followed a job, less what the heads can save."""
    scaled = requirements.scaled
    family = scaled.family
    after_a_job = requirements.least_setups_after_a_job(other_families=False)
    has_several_families = len(set(family[:-1])) > 1  # the last entry is for START
    after_another_family = requirements.least_setups_after_a_job(has_several_families)
    changeovers: dict[str, int] = {}
    for job in jobs:
        extra = after_another_family[job] - after_a_job[job]
        changeovers[family[job]] = min(extra, changeovers.get(family[job], extra))
    total = sum(after_a_job[job] for job in jobs) + sum(changeovers.values())

    as_head = _least_setups_as_head(requirements, jobs)
    savings = []
    for job in sorted(jobs, key=lambda job: as_head[job] - after_a_job[job]):
        # A family's changeover is saved only once, so it goes to the job that saves most.
        savings.append(after_a_job[job] - as_head[job] + changeovers.pop(family[job], 0))
    # Some queue has a head, even if that costs more. The others may be empty.
    greatest, *others = nlargest(len(scaled.speeds), savings)
    return total - greatest - sum(max(0, saving) for saving in others)


def _least_setups_as_head(requirements: JobRequirements, jobs: list[int]) -> dict[int, int]:
    """Return each job's least setup straight after some processor's `first` jobs, in ticks."""
    scaled = requirements.scaled
    least: dict[int, int] = {}
    for k, *_ in alike_processors(scaled, by_speed=False):
        requirements.checkpoint()
        setup_of = scaled.setup_function(k)
        last_job = ProcessorClock(scaled, k).after_first.last_job
        for job in jobs:
            if scaled.may_run(job, k):
                setup = setup_of(last_job, job)
                least[job] = min(setup, least.get(job, setup))
    return least
