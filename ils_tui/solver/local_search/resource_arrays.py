"""The conversion of an instance to a `ResourceProblem`, whose fields are described there."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import fields, replace
from itertools import pairwise

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.objectives import Objective
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.resources import Resources
from ils_tui.solver.local_search.arrays import Fields, as_views, ints, list_starts
from ils_tui.solver.local_search.gap_arrays import gap_fields
from ils_tui.solver.local_search.limit_arrays import limit_fields
from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.resource_kernel.data import MOVES, ResourceProblem
from ils_tui.solver.local_search.timed_arrays import timed_problem
from ils_tui.solver.time_grid import TimeGrid

# Copying so many numbers of the shop takes about as long as placing one job.
_NUMBERS_PER_JOB = 32
_MIN_SNAPSHOT_INTERVAL = 4

_MAX_UNITS = 1 << 60  # what a machine word can hold

_Needs = tuple[tuple[int, int], ...]
"""Resources, each with its number of units."""


def resource_problem(
    grid: TimeGrid,
    objective: Objective,
    limits: PlanLimits = NO_LIMITS,
    planned: Sequence[Sequence[int]] = (),
) -> ResourceProblem:
    scaled = grid.scaled
    resources = scaled.resources or _no_resources(scaled)
    timed = timed_problem(grid, objective)
    ranking = [*timed.ranking, MOVES] if limits else timed.ranking
    needs = [_needs_of(scaled, resources, job) for job in range(timed.job_count)]
    gaps = gap_fields(_with_setup_calendars(grid, resources), timed.horizon)
    own_fields = {
        **gaps,
        "next_gap_begin": np.roll(gaps["gap_begin"], -1),
        **_resource_fields(grid, resources, needs),
        **_need_fields(needs),
        **_kind_fields(scaled, resources, needs),
        **_fixed_fields(scaled, resources),
        **limit_fields(grid, limits, planned),
        "ranking": ints(ranking),
        "measure_count": len(ranking),
    }
    timed_fields = {field.name: getattr(timed, field.name) for field in fields(timed)}
    return ResourceProblem(**timed_fields | as_views(own_fields))


def _no_resources(scaled: IntegerInstance) -> Resources:
    """Return the record for an instance whose queues only the limits tie together."""
    return Resources(
        names=[],
        counts=[],
        moves=[],
        places=[],
        first_crew=0,
        needs_by_job=[()] * len(scaled.times),
        needs_by_processor={},
        crew_of=[None] * len(scaled.speeds),
        running={},
        without_crew=frozenset(),
        crew_closures={},
        setup_closures={},
    )


def _needs_of(scaled: IntegerInstance, resources: Resources, job: int) -> list[_Needs]:
    """Return the job's needs on each processor, or just once if they are alike where it may run."""
    distinct = {resources.needs(job, k) for k in scaled.processors_for(job)}
    if len(distinct) == 1:
        return list(distinct)
    processors = range(len(scaled.speeds))
    return [resources.needs(job, k) if scaled.may_run(job, k) else () for k in processors]


def _with_setup_calendars(grid: TimeGrid, resources: Resources) -> TimeGrid:
    """Return a grid with a twin for each processor, which is open when its crew is open too."""
    scaled = grid.scaled
    closures = dict(scaled.timing.closures)
    for processor, closure in (scaled.timing.closures | resources.setup_closures).items():
        closures[len(scaled.speeds) + processor] = closure
    timing = replace(scaled.timing, closures=closures)
    doubled = copy(grid)
    doubled.scaled = replace(scaled, speeds=scaled.speeds * 2, timing=timing)
    return doubled


def _resource_fields(grid: TimeGrid, resources: Resources, needs: list[list[_Needs]]) -> Fields:
    processor_count = len(grid.scaled.speeds)
    users = Counter(
        resource
        for lists in needs
        for resource in {resource for listed in lists for resource, _ in listed}
    )
    users.update(dict.fromkeys(range(resources.first_crew, len(resources.counts)), len(needs)))
    # A list of holds begins with one of the whole count, which ends at time 0.
    most_holds = ints(
        min(count, users[resource] + 1) for resource, count in enumerate(resources.counts)
    )
    offsets = 2 * processor_count + list_starts(1 + 2 * most_holds)
    shop_size = int(offsets[-1])
    crews = (resources.crew_of[k] for k in range(processor_count))
    return {
        "count": ints(min(count, _MAX_UNITS) for count in resources.counts),
        "move_time": ints(map(grid.from_ticks, resources.moves)),
        "first_holder": ints(NONE if place is None else place for place in resources.places),
        "resource_offset": offsets[:-1],
        "crew": ints(NONE if crew is None else crew for crew in crews),
        "shop_size": shop_size,
        "snapshot_interval": max(_MIN_SNAPSHOT_INTERVAL, shop_size // _NUMBERS_PER_JOB),
    }


def _need_fields(needs: list[list[_Needs]]) -> Fields:
    all_lists = [listed for lists in needs for listed in lists]
    return {
        "need_list": list_starts(ints(map(len, needs))),
        "needs_differ": ints(len(lists) > 1 for lists in needs),
        "need_start": list_starts(ints(map(len, all_lists))),
        "need_resource": ints(resource for listed in all_lists for resource, _ in listed),
        "need_units": ints(min(units, _MAX_UNITS) for listed in all_lists for _, units in listed),
    }


def _kind_fields(
    scaled: IntegerInstance, resources: Resources, needs: list[list[_Needs]]
) -> Fields:
    """Sort the jobs into kinds: by their tool that is slowest to move, or else by their family."""
    numbers: dict[int | str, int] = {}
    kinds = []
    for lists, family in zip(needs, scaled.family):
        tools = [tool for listed in lists for tool, _ in listed if resources.counts[tool] == 1]
        tool = max(tools, key=resources.moves.__getitem__, default=None)
        kinds.append(numbers.setdefault(family if tool is None else tool, len(numbers)))
    return {
        "kind": ints(kinds),
        "kind_start": list_starts(np.bincount(kinds)),
        "jobs_by_kind": np.argsort(kinds, kind="stable"),
        "has_runs": int(len(numbers) > 1 and (scaled.order_matters or any(resources.moves))),
    }


def _fixed_fields(scaled: IntegerInstance, resources: Resources) -> Fields:
    jobs = range(len(scaled.times))
    is_fixed = np.zeros(len(jobs), np.int64)
    fixed_successor = np.full(len(jobs) + len(scaled.speeds), NONE)
    for processor, first in scaled.timing.first.items():
        for node, job in pairwise([len(jobs) + processor, *first]):
            fixed_successor[node] = job
            is_fixed[job] = 1
    running = set(resources.running.values())
    return {
        "is_running": ints(job in running for job in jobs),
        "is_without_crew": ints(job in resources.without_crew for job in jobs),
        "is_fixed": is_fixed,
        "fixed_successor": fixed_successor,
        "running_count": len(running),
    }
