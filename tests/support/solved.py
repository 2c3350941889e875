"""Small random instances with their optima by brute force, and a way to run one engine on them."""

from fractions import Fraction
from functools import cache
from math import inf
from random import Random
from typing import NamedTuple

import ils_tui
from ils_tui.model.objectives import parse_objective
from ils_tui.solver.messages import EngineTask, is_timed
from ils_tui.util.worker_pool import ParentLink
from tests.support.plant import Plant, built, random_plant, with_progress
from tests.support.reference import random_spec
from tests.support.timed import Timed, loaded, random_timed_plant

# With these times and speeds, some instances are too fine for an exact grid of integers.
DECIMALS = ("6.28", "13.18", "4.23", "3.87", "5.05", "12.02", "0.07")
HUGE = ("4951116230", "2345625811", "5131396813", "5253044823", "5225745268", "7")
ODD_SPEEDS = ("0.92", "0.93", "1.24", "1.19", "1", "1.000000000000000000000007")


class SolvedCase(NamedTuple):
    """The package's instance, its reference, and the least measures that the reference finds."""

    instance: ils_tui.Instance
    reference: Plant
    best: tuple


@cache
def solved_cases():
    """Returns cases without a clock. Their measures are the makespan and the total setup."""
    random = Random(1)
    specs = []
    for _ in range(70):
        specs.append(random_spec(random, jobs=(1, 6), general=(0, 2)))
        specs.append(random_plant(random))
        specs.append(random_plant(random))
    for _ in range(20):
        specs.append(random_plant(random, times=DECIMALS, speeds=ODD_SPEEDS))
        specs.append(random_plant(random, times=HUGE, speeds=ODD_SPEEDS))

    cases = []
    for spec in specs:
        reference = Plant(spec)
        cases.append(SolvedCase(built(spec), reference, reference.best()))
    for _ in range(40):
        # With few times and a factor, jobs that differ only in what is done are common.
        spec = with_progress(random, random_plant(random, jobs=(2, 5), times=("2", "4", "8")))
        if random.random() < 0.5:
            spec["setup"] = {"factor": "1/3", "families": {"start": {"L1": "1"}}}
        reference = Plant(spec)
        cases.append(SolvedCase(built(spec), reference, reference.best()))
    return cases


@cache
def timed_cases():
    """Returns cases in which it matters when a job runs, under both objectives."""
    random = Random(2)
    specs = [random_timed_plant(random, jobs=(1, 5)) for _ in range(90)]
    specs += [random_timed_plant(random, jobs=(2, 5), speeds=ODD_SPEEDS) for _ in range(15)]
    specs += [with_progress(random, random_timed_plant(random, jobs=(2, 5))) for _ in range(15)]
    for spec in specs[::4]:
        spec["objective"] = "makespan"

    cases = []
    for spec in specs:
        instance = loaded(spec)
        reference = Timed(spec)
        if is_timed(instance.scaled, parse_objective(reference.objective)):
            cases.append(SolvedCase(instance, reference, reference.best()))
    return cases


def messages_from(engine, instance, rules=("ils",), **options):
    """Runs one engine alone, in this process, from the best schedule of these rules.

    Returns that schedule, and the messages that the engine sent.
    """
    schedules = [ils_tui.run(instance, rule) for rule in rules]
    start = min(schedules, key=lambda schedule: schedule.measures[0])
    queues = [list(queue) for queue in start.queues]

    options.setdefault("deadline", inf)
    options.setdefault("objective", parse_objective(instance.objective_in_force))
    task = EngineTask(instance.scaled, queues, Fraction(0), start.measures[0], **options)

    messages = []
    engine(ParentLink(messages.append), task)
    return start, messages
