"""The time-indexed bounds on tardiness, late jobs and completion, against brute force."""

import json
from collections import Counter
from fractions import Fraction
from random import Random
from time import monotonic

import numpy as np
import pytest

import ils_tui
from ils_tui.model.measures import COMPLETION, TARDINESS
from ils_tui.model.objectives import Objective
from ils_tui.report.lower_bound_reasons import REASONS
from ils_tui.solver import bound_sources, sum_bound_engine
from ils_tui.solver.lower_bounds.time_indexed import enumeration, resolution
from ils_tui.solver.lower_bounds.time_indexed.problem import SUM_MEASURES
from ils_tui.solver.lower_bounds.time_indexed.r_algorithm import PriceTrial, maximise
from ils_tui.solver.messages import EngineTask, FoundSchedule, LowerBound
from ils_tui.solver.sum_bound_engine import SumBoundEngine
from ils_tui.util.worker_pool import ParentLink
from tests.support.products import Shop, random_shop
from tests.support.solved import ODD_SPEEDS
from tests.support.timed import loaded

each_measure = pytest.mark.parametrize("measure", SUM_MEASURES, ids=lambda measure: measure.key)


def bounds_and_schedules(instance, measure, has_or_tools=True):
    """Run the engine from the worst rule's schedule, whose value would hide too high a bound."""
    schedules = [ils_tui.run(instance, rule) for rule in ("ils", "lpt", "ect")]
    start = max(schedules, key=lambda schedule: schedule.value_of(measure))
    queues = [list(queue) for queue in start.queues]
    upper = start.value_of(measure)
    deadline = monotonic() + 600
    task = EngineTask(
        instance.scaled, queues, Fraction(0), upper, deadline, objective=Objective.of(measure)
    )
    messages = []
    SumBoundEngine(ParentLink(messages.append), task, has_or_tools).run()
    bounds = [message for message in messages if isinstance(message, LowerBound)]
    return bounds, [message for message in messages if isinstance(message, FoundSchedule)]


def sources_that_reach_the_optimum(measure, specs):
    """Check every bound and schedule of these instances, and count the bounds that are tight."""
    tight = Counter()
    for spec in specs:
        reference = Shop(spec)
        optimum = reference.best(measure.key)[0]
        bounds, schedules = bounds_and_schedules(loaded(spec), measure)
        for bound in bounds:
            assert bound.value <= optimum, (bound, spec)
            assert bound.source in REASONS
            if bound.value == optimum:
                tight[bound.source] += 1
        for found in schedules:
            assert reference.measures(found.queues, measure.key) == found.values
    return tight


def small_shops(seed, count, **shape):
    random = Random(seed)
    shape = {"jobs": (4, 5), "processors": (1, 2), **shape}
    return [random_shop(random, **shape) for _ in range(count)]


@each_measure
@pytest.mark.slow
def test_no_bound_passes_the_optimum_and_many_reach_it(monkeypatch, measure):
    monkeypatch.setattr(sum_bound_engine, "_MAX_ARCS", 200_000)
    tight = sources_that_reach_the_optimum(measure, small_shops(1, 12))
    assert tight.total() >= 4


@pytest.mark.slow
@each_measure
@pytest.mark.parametrize("max_arcs", [400, 3_000, 100_000])
def test_a_coarse_network_still_gives_a_bound(monkeypatch, measure, max_arcs):
    monkeypatch.setattr(sum_bound_engine, "_MAX_ARCS", max_arcs)
    monkeypatch.setattr(sum_bound_engine, "_JOB_TOLERANCE", 1e-2)
    monkeypatch.setattr(resolution, "_MIN_PREDECESSORS", 1)
    monkeypatch.setattr(resolution, "_MIN_CELLS_PER_JOB", 1)
    specs = small_shops(max_arcs, 6) + small_shops(max_arcs, 6, speeds=ODD_SPEEDS)
    assert sources_that_reach_the_optimum(measure, specs)


def test_prices_on_time_see_a_crowd_where_each_job_alone_is_in_time():
    jobs = 400  # too many for a network
    instance = ils_tui.loads(f"general: 1\njobs: [{'{time: 1, due: 300}, ' * jobs}]")
    bounds, _ = bounds_and_schedules(instance, TARDINESS)
    assert {bound.source for bound in bounds} == {bound_sources.TIME_PRICES}
    assert 0.95 <= bounds[-1].value / sum(range(101)) <= 1


def test_prices_on_jobs_and_their_beam_search_reach_smiths_rule():
    random = Random(3)
    jobs = [(random.randint(1, 9), random.randint(1, 9)) for _ in range(20)]
    end = least = 0
    for time, weight in sorted(jobs, key=lambda job: Fraction(*job)):
        end += time
        least += weight * end
    listed = ", ".join(f"{{time: {time}, weight: {weight}}}" for time, weight in jobs)
    instance = ils_tui.loads(f"general: 1\njobs: [{listed}]")
    bounds, schedules = bounds_and_schedules(instance, COMPLETION, has_or_tools=False)
    assert schedules[-1].values[0] == least
    assert 0.999 * least < bounds[-1].value <= least


@pytest.mark.parametrize("seed", range(3))
def test_the_enumeration_finds_and_proves_what_the_exhaustive_search_does(monkeypatch, seed):
    monkeypatch.setattr(enumeration, "_WORD_BITS", 4)  # so that a set of jobs takes several words
    random = Random(seed)
    jobs = [
        {"time": random.randint(2, 9), "due": random.randint(0, 20), "family": random.choice("ab")}
        for _ in range(9)
    ]
    setup = {"families": {"a": {"b": 5}, "b": {"a": 3}, "start": {"a": 2}}}
    instance = ils_tui.loads(json.dumps({"general": 2, "jobs": jobs, "setup": setup}))
    optimum = ils_tui.solve(instance, iterations=0, least_setup=False)
    bounds, schedules = bounds_and_schedules(instance, TARDINESS)
    assert optimum.proved
    assert bounds[-1].value == optimum.value == schedules[-1].values[0]


def test_the_r_algorithm_climbs_a_sharp_ridge():
    slopes = 3.0 ** np.arange(8)
    top = np.arange(8) * 1e6

    def try_prices(prices):
        cost = -int(slopes @ np.abs(prices - top))
        return PriceTrial(prices, cost, -slopes * np.sign(prices - top))

    *_, best = maximise(try_prices, np.zeros(8), lambda: 1000, tolerance=1e-3)
    assert np.abs(best.prices - top).max() < 100
