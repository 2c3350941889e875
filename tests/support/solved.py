"""Small instances of both models, with their optima by brute force."""

from fractions import Fraction
from functools import cache
from math import inf
from random import Random

import ils_tui
from ils_tui.model.objectives import OBJECTIVES
from ils_tui.solver.messages import EngineTask, is_timed
from ils_tui.util.worker_pool import ParentLink
from tests.support.plant import Plant, built, random_plant
from tests.support.reference import random_spec
from tests.support.timed import Timed, loaded, random_timed_plant

DECIMALS = ("6.28", "13.18", "4.23", "3.87", "5.05", "12.02", "0.07")
HUGE = ("4951116230", "2345625811", "5131396813", "5253044823", "5225745268", "7")
ODD_SPEEDS = ("0.92", "0.93", "1.24", "1.19", "1", "1.000000000000000000000007")


@cache
def solved_cases():
    """(instance, reference, (T*, its least total setup)). Some are too fine for an exact grid."""
    random, specs = Random(1), []
    for _ in range(70):
        specs += [random_spec(random, jobs=(1, 6), general=(0, 2))]
        specs += [random_plant(random), random_plant(random)]
    for _ in range(20):
        specs += [
            random_plant(random, times=times, speeds=ODD_SPEEDS) for times in (DECIMALS, HUGE)
        ]
    return [(built(spec), Plant(spec), Plant(spec).best()) for spec in specs]


@cache
def timed_cases():
    """(instance, reference, its least measures), of those on which it matters when a job runs."""
    random = Random(2)
    specs = [random_timed_plant(random, jobs=(1, 5)) for _ in range(90)]
    specs += [random_timed_plant(random, jobs=(2, 5), speeds=ODD_SPEEDS) for _ in range(15)]
    for spec in specs[::4]:
        spec["objective"] = "makespan"
    cases = [(loaded(spec), Timed(spec)) for spec in specs]
    return [
        (i, ref, ref.best()) for i, ref in cases if is_timed(i.scaled, OBJECTIVES[ref.objective])
    ]


def messages_from(engine, instance, rules=("ils",), **options):
    """What one engine says when it runs alone, from the best of these rules."""
    start = min((ils_tui.run(instance, rule) for rule in rules), key=lambda s: s.measures[0])
    queues, messages = list(map(list, start.queues)), []
    options = {"deadline": inf, "objective": OBJECTIVES[instance.objective_in_force], **options}
    engine(
        ParentLink(messages.append),
        EngineTask(instance.scaled, queues, Fraction(0), start.measures[0], **options),
    )
    return start, messages
