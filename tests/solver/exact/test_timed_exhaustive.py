"""Timed exhaustive search against brute force, where an order that ends later may save setup."""

from random import Random

import pytest

from ils_tui.solver import engines
from ils_tui.solver.messages import FoundSchedule
from tests.support.solved import messages_from
from tests.support.timed import Timed, loaded, random_timed_plant


def plant_with_waits(random, jobs, objective):
    """Releases make a processor wait, so the order that ends first need not have least setup.

    One job is released long after the rest. Many schedules then tie in tardiness and makespan,
    and the total setup decides between them.
    """
    spec = random_timed_plant(
        random,
        random.choice([[], [], ["down"], ["free"]]),
        jobs=(jobs, jobs),
        processors=(1, 2) if jobs < 7 else (2, 2),
        keys=["jobs"],
        times=["1", "2", "3"],
        speeds=["1", "2"],
    )
    entries = Timed(spec).entry
    for entry in entries:
        entry.pop("setup", None)  # a matrix excludes own setups
        entry["release"] = str(random.randint(0, 12))
    random.choice(entries)["release"] = "50"
    for entry in random.sample(entries, 2):
        entry["due"] = str(int(entry["release"]) + random.randint(0, 20))
    matrix = [[str(random.randint(0, 5)) for _ in range(jobs)] for _ in range(jobs + 1)]
    return {**spec, "setup": {"matrix": matrix}, "objective": objective}


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
@pytest.mark.parametrize(("jobs", "count"), [(6, 10), (7, 2)])
@pytest.mark.slow
def test_exhaustive_search_gives_the_least_setup_among_the_best(jobs, count, objective):
    random = Random(f"{jobs} {objective}")
    for _ in range(count):
        spec = plant_with_waits(random, jobs, objective)
        reference = Timed(spec)
        _, messages = messages_from(engines.exhaustive_search, loaded(spec))
        *_, found = (message for message in messages if isinstance(message, FoundSchedule))
        assert reference.measures(found.queues) == reference.best(), spec
