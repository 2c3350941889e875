"""The exhaustive search for the least makespan, against brute force."""

import pytest

import ils_tui
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from tests.support.solved import solved_cases


@pytest.mark.slow
def test_exhaustive_search_equals_brute_force():
    for instance, reference, best in solved_cases():
        search = LoadExhaustiveSearch(instance.scaled, ils_tui.run(instance).makespan + 1)
        makespan, queues = search.shortest()
        assert makespan == reference.measures(queues)[0] == best[0], reference.spec
        total_setup, queues = search.least_total_setup(makespan)
        assert (makespan, total_setup) == reference.measures(queues) == best, reference.spec
        assert LoadExhaustiveSearch(instance.scaled, makespan).shortest() is None
