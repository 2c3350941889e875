"""Each engine alone against brute force, where it matters when a job runs."""

from random import Random

import pytest

import ils_tui
from ils_tui.solver import engines
from ils_tui.solver.messages import FoundSchedule, LowerBound
from ils_tui.solver.timed_bound_engine import TimedBoundEngine
from tests.support.solved import messages_from, timed_cases
from tests.support.timed import Timed, loaded, random_timed_plant


def best_measures(reference, start, messages):
    """Check each schedule that an engine sent, and return the best measures that it reached."""
    best = start.measures
    for message in messages:
        if isinstance(message, FoundSchedule):
            assert message.values == reference.measures(message.queues)
            best = min(best, message.values)
    return best


def best_lower_bound(messages):
    bounds = [message.value for message in messages if isinstance(message, LowerBound)]
    return max(bounds, default=0)


def cp_sat_alone(link, task):
    TimedBoundEngine(link, task, has_or_tools=True).run_cp_sat(1)


def load_relaxations_alone(link, task):
    TimedBoundEngine(link, task, has_or_tools=False).run_load_relaxations()


def test_exhaustive_search_gives_the_least_of_every_measure():
    for instance, reference, best in timed_cases():
        start, messages = messages_from(engines.exhaustive_search, instance)
        assert best_measures(reference, start, messages) == best, reference.spec
        assert best_lower_bound(messages) == best[0]


def test_cp_sat_alone_never_passes_the_optimum_and_nearly_always_proves_it():
    pytest.importorskip("ortools")
    proved = 0
    for instance, reference, best in timed_cases():
        start, messages = messages_from(cp_sat_alone, instance)
        upper = best_measures(reference, start, messages)[0]
        assert best_lower_bound(messages) <= best[0] <= upper, reference.spec
        if best_lower_bound(messages) == upper:
            proved += 1
    assert proved >= 0.85 * len(timed_cases())  # the rest are too fine for its grid


@pytest.mark.slow
def test_the_local_search_alone_finds_nearly_every_optimum_in_all_its_measures():
    optimal = 0
    optimal_with_tie_breaks = 0
    for instance, reference, best in timed_cases():
        start, messages = messages_from(engines.local_search, instance, iterations=20_000)
        found = best_measures(reference, start, messages)
        assert found >= best
        if found[0] == best[0]:
            optimal += 1
        if found == best:
            optimal_with_tie_breaks += 1
    assert optimal >= optimal_with_tie_breaks >= 0.97 * len(timed_cases())


def test_the_relaxations_bound_a_makespan_with_closed_time():
    cases = [
        (instance, reference, best)
        for instance, reference, best in timed_cases()
        if reference.objective == "makespan"
    ][:15]
    raised = 0
    for instance, reference, best in cases:
        _, messages = messages_from(load_relaxations_alone, instance)
        assert best_lower_bound(messages) <= best[0], reference.spec
        if best_lower_bound(messages) > 0:
            raised += 1
    assert raised > len(cases) / 2


def test_solve_is_exact_in_the_whole_order_and_the_objective_can_be_overridden():
    for instance, reference, _ in timed_cases()[:15]:
        for objective in "makespan", "tardiness":
            other = Timed({**reference.spec, "objective": objective})
            solution = ils_tui.solve(instance, objective=objective)
            assert other.measures(solution.schedule.queues) == other.best(), other.spec
            assert solution.proved
            assert solution.value == other.best()[0]


@pytest.mark.slow
def test_the_portfolio_proves_what_exhaustive_search_finds_beyond_the_instant_sizes():
    random = Random(5)
    for _ in range(3):
        instance = loaded(random_timed_plant(random, jobs=(11, 11), processors=(2, 3)))
        _, messages = messages_from(engines.exhaustive_search, instance, ("edd",))
        solution = ils_tui.solve(instance, 60, least_setup=False)
        assert solution.lower == solution.upper == best_lower_bound(messages)
        assert not solution.notices


def test_without_any_time_the_due_dates_are_still_heeded():
    jobs = [{"time": 1, "due": 3000 - job} for job in range(3000)]
    instance = ils_tui.from_dict({"general": 1, "jobs": jobs})
    assert ils_tui.run(instance).tardiness > 0
    assert ils_tui.solve(instance, 0).value == 0
