"""Each engine alone against brute force, where it matters when a job runs."""

from random import Random

import pytest

import ils_tui
from ils_tui.report.lower_bound_reasons import REASONS
from ils_tui.solver import engines
from ils_tui.solver.lower_bounds.lagrangian import lagrangian_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.lower_bounds.timed import makespan_bounds, tardiness_bounds
from ils_tui.solver.messages import FoundSchedule, LowerBound
from ils_tui.solver.timed_bound_engine import LAGRANGIAN, TimedBoundEngine
from tests.support.solved import messages_from, timed_cases
from tests.support.timed import Timed, loaded, random_timed_plant


def reached(reference, start, messages):
    found = [m for m in messages if isinstance(m, FoundSchedule)]
    assert all(m.measures == reference.measures(m.queues) for m in found)
    return min([start.measures, *(m.measures for m in found)])


def lower_of(messages):
    return max((m.value for m in messages if isinstance(m, LowerBound)), default=0)


def test_exhaustive_search_gives_the_least_of_every_measure():
    for instance, reference, best in timed_cases():
        start, messages = messages_from(engines.exhaustive_search, instance)
        assert reached(reference, start, messages) == best, reference.spec
        assert lower_of(messages) == best[0]


def test_cp_sat_alone_never_passes_the_optimum_and_nearly_always_proves_it():
    pytest.importorskip("ortools")
    proved = 0
    for instance, reference, best in timed_cases():
        start, messages = messages_from(
            lambda link, task: TimedBoundEngine(link, task, True).run_cp_sat(1), instance
        )
        upper = reached(reference, start, messages)[0]
        assert lower_of(messages) <= best[0] <= upper, reference.spec
        proved += lower_of(messages) == upper
    assert proved >= 0.85 * len(timed_cases())  # the rest are too fine for its grid


def test_the_local_search_alone_finds_nearly_every_optimum_in_all_its_measures():
    optimal = tidy = 0
    for instance, reference, best in timed_cases():
        found = reached(
            reference, *messages_from(engines.local_search, instance, iterations=20_000)
        )
        assert found >= best
        optimal, tidy = optimal + (found[0] == best[0]), tidy + (found == best)
    assert optimal >= tidy >= 0.97 * len(timed_cases())


def test_no_quick_bound_passes_the_optimum_and_each_has_its_reason():
    met = set()
    for instance, reference, best in timed_cases():
        demands, queues = (
            JobRequirements(instance.scaled),
            list(map(list, ils_tui.run(instance).queues)),
        )
        is_tardy = reference.objective == "tardiness"
        for bound in tardiness_bounds(demands) if is_tardy else makespan_bounds(demands, queues):
            assert bound.value <= best[0], (bound, reference.spec)
            met.add(bound.source if bound.value == best[0] > 0 else "")
    assert {"each job's soonest end", "the open hours"} <= met
    assert met - {""} | {LAGRANGIAN} <= set(REASONS)


def test_prices_never_pass_the_least_tardiness_and_can_beat_the_soonest_ends():
    beaten = 0
    for instance, reference, best in timed_cases():
        if reference.objective == "tardiness":
            start = ils_tui.run(instance, "edd")
            uppers = iter([start.tardiness] * 60 + [None])
            bounds = lagrangian_bounds(instance.scaled, start.queues, uppers.__next__)
            lower = max(bounds, default=0)
            assert lower <= best[0], reference.spec
            beaten += lower > max(tardiness_bounds(JobRequirements(instance.scaled))).value
    assert beaten >= 3  # on most, the soonest ends are the optimum


def test_prices_see_a_crowd_where_each_job_alone_is_in_time():
    instance = ils_tui.loads(f"general: 1\njobs: [{'{time: 1, due: 5}, ' * 20}]")
    least = sum(range(16))
    uppers = iter([least] * 300 + [None])
    lower = max(lagrangian_bounds(instance.scaled, [list(range(20))], uppers.__next__))
    assert (
        max(tardiness_bounds(JobRequirements(instance.scaled))).value
        == 0
        < 0.8 * least
        < lower
        <= least
    )


def test_the_relaxations_bound_a_makespan_with_closed_time():
    cases = [case for case in timed_cases() if case[1].objective == "makespan"][:15]
    raised = 0
    for instance, reference, best in cases:
        _, messages = messages_from(
            lambda link, task: TimedBoundEngine(link, task, False).run_load_relaxations(), instance
        )
        assert lower_of(messages) <= best[0], reference.spec
        raised += lower_of(messages) > 0
    assert raised > len(cases) / 2


def test_solve_is_exact_in_the_whole_order_and_the_objective_can_be_overridden():
    for instance, reference, _ in timed_cases()[:30]:
        for objective in "makespan", "tardiness":
            other = Timed({**reference.spec, "objective": objective})
            solution = ils_tui.solve(instance, objective=objective)
            assert other.measures(solution.schedule.queues) == other.best(), other.spec
            assert solution.proved
            assert solution.value == other.best()[0]


@pytest.mark.slow
def test_the_race_proves_what_exhaustive_search_finds_beyond_the_instant_sizes():
    random = Random(5)
    for _ in range(3):
        instance = loaded(random_timed_plant(random, jobs=(11, 11), processors=(2, 3)))
        _, messages = messages_from(engines.exhaustive_search, instance, ("edd",))
        solution = ils_tui.solve(instance, 60, least_setup=False)
        assert solution.lower == solution.upper == lower_of(messages)
        assert not solution.notices


def test_without_any_time_the_due_dates_are_still_heeded():
    jobs = [{"time": 1, "due": 3000 - job} for job in range(3000)]
    instance = ils_tui.from_dict({"general": 1, "jobs": jobs})
    assert ils_tui.run(instance).tardiness > 0 == ils_tui.solve(instance, 0).value
