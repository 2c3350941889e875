"""Each engine alone against brute force, with products, running jobs, holidays and overtime."""

from random import Random

import pytest

import ils_tui
from ils_tui.solver import engines
from ils_tui.solver.messages import FoundSchedule
from tests.solver.test_timed_engines import best_lower_bound, best_measures, cp_sat_alone
from tests.support.products import Shop, random_shop
from tests.support.solved import messages_from
from tests.support.timed import loaded

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def test_the_local_search_finds_the_optimum_and_cp_sat_never_passes_it():
    pytest.importorskip("ortools")
    random = Random(1)
    for _ in range(15):
        spec = random_shop(random, jobs=(2, 5))
        instance = loaded(spec)
        shop = Shop(spec)
        best, *_ = shop.best()
        start, messages = messages_from(engines.local_search, instance, iterations=20_000)
        assert best_measures(shop, start, messages)[0] == best
        start, messages = messages_from(cp_sat_alone, instance)
        assert best_lower_bound(messages) <= best <= best_measures(shop, start, messages)[0]


@pytest.mark.parametrize("objective", ["makespan", "completion"])
def test_the_local_search_takes_ticks_that_no_float_can_count(objective):
    rates = range(1001, 2001, 2)
    instance = ils_tui.from_dict(
        {
            "objective": objective,
            "general": 3,
            "products": {f"P{rate}": {"rate": rate} for rate in rates},
            "jobs": [{"product": f"P{rate}", "quantity": rate % 97 + 1} for rate in rates],
        }
    )
    assert instance.scaled.ticks_per_unit > 10**400
    start, messages = messages_from(engines.local_search, instance, iterations=5_000)
    found = [message.values[0] for message in messages if isinstance(message, FoundSchedule)]
    assert min(found) < start.measures[0]
