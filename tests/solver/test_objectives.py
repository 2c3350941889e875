"""A measure that is only declared is solved right, and is never wrongly called proved."""

from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest

import ils_tui
from ils_tui.model import measures
from ils_tui.model.measures import LATE_JOBS, MAKESPAN, TARDINESS, TOTAL_SETUP, Dimension, Measure
from ils_tui.model.objectives import OBJECTIVES, Objective
from ils_tui.solver.portfolio import NO_LOCAL_SEARCH
from tests.support.timed import Timed, loaded, random_timed_plant

WEIGHTED_ENDS = Measure(
    "weighted_ends",
    "Weighted ends",
    lambda scaled, step: scaled.timing.weight_of(step.job) * step.end_ticks,
    Dimension.WEIGHTED_TIME,
)
WORST_LATENESS = Measure(
    "worst_lateness",
    "Worst lateness",
    lambda scaled, step: scaled.tardiness_ticks(step),
    Dimension.TIME,
    is_maximum=True,
    needs_due_dates=True,
)
TRIAL_OBJECTIVES = [
    Objective(LATE_JOBS, (TARDINESS, MAKESPAN, TOTAL_SETUP), version=3),
    Objective(WEIGHTED_ENDS, (MAKESPAN, TOTAL_SETUP), version=3),
    Objective(WORST_LATENESS, (TARDINESS, MAKESPAN, TOTAL_SETUP), version=3),
    Objective(TOTAL_SETUP, (WORST_LATENESS, MAKESPAN, LATE_JOBS), version=3),
    Objective(MAKESPAN, (LATE_JOBS, TOTAL_SETUP), version=3),
]


@pytest.fixture(params=TRIAL_OBJECTIVES, ids=lambda objective: objective.name)
def objective(request, monkeypatch):
    monkeypatch.setattr(measures, "MEASURES", (*measures.MEASURES, WEIGHTED_ENDS, WORST_LATENESS))
    monkeypatch.setitem(OBJECTIVES, request.param.name, request.param)
    return request.param


def values_by_reference(reference, queues, objective):
    ends = {}
    setup = 0
    for k, queue in enumerate(queues):
        ends.update(zip(queue, reference.ends(k, queue)))
        setup += sum(reference.w(k, before, job) for before, job in zip((None, *queue), queue))
    weights = [Fraction(entry.get("weight", 1)) for entry in reference.entry]
    dated = [job for job in ends if reference.due[job] is not None]
    lateness = {job: max(0, ends[job] - reference.due[job]) for job in dated}
    values = {
        "makespan": max(ends.values()),
        "total_setup": setup,
        "tardiness": sum(weights[job] * lateness[job] for job in dated),
        "late_jobs": sum(1 for job in dated if lateness[job]),
        "worst_lateness": max(lateness.values(), default=0),
        "weighted_ends": sum(weights[job] * end for job, end in ends.items()),
    }
    return tuple(values[measure.key] for measure in objective.measures)


def every_schedule(reference):
    unfixed = [job for job in reference.jobs if not any(job in first for first in reference.first)]
    for choice in product(*map(reference.allowed, unfixed)):
        shares = [
            [job for job, chosen in zip(unfixed, choice) if chosen == k]
            for k in reference.processors
        ]
        for orders in product(*map(permutations, shares)):
            yield [[*first, *order] for first, order in zip(reference.first, orders)]


def test_a_small_instance_is_solved_as_brute_force_solves_it(objective):
    random = Random(objective.name)
    for _ in range(12):
        spec = random_timed_plant(random, jobs=(3, 4))
        reference = Timed(spec)
        best = min(values_by_reference(reference, q, objective) for q in every_schedule(reference))
        solution = ils_tui.solve(loaded(spec), objective=objective.name)
        assert values_by_reference(reference, solution.schedule.queues, objective) == best, spec
        assert solution.schedule.measures_by(objective.name) == best
        assert solution.lower == best[0] and solution.is_settled


def test_engines_that_lack_the_measure_are_skipped(monkeypatch):
    """The schedule with the least tardiness has all but one job late, and the best only one."""
    monkeypatch.setitem(OBJECTIVES, "late_jobs", TRIAL_OBJECTIVES[0])
    jobs = [{"time": 2, "due": 2 * position + 1} for position in range(1, 20)]
    instance = ils_tui.from_dict({"general": 1, "jobs": [{"time": 2, "due": 2}, *jobs]})
    solution = ils_tui.solve(instance, 1, objective="late_jobs")
    assert solution.lower <= 1 < solution.value and not solution.proved
    assert solution.notices == (NO_LOCAL_SEARCH,)
