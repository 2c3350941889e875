"""One anytime search for T*, shared by `solve`, `check` and the app."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf
from time import monotonic

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.core.job_orders import earliest_due
from ils_tui.core.objectives import MAKESPAN, parse_objective
from ils_tui.core.pacing import Checkpoint, carry_on, drain, seconds_allowed
from ils_tui.core.plans import PLAN
from ils_tui.core.rules import rules_for
from ils_tui.core.schedule import BEST, Schedule, run
from ils_tui.core.schemes import list_schedule
from ils_tui.optimum.cores import available_cores
from ils_tui.optimum.ledger import Ledger
from ils_tui.optimum.lower.demands import Demands
from ils_tui.optimum.lower.quick import quick_bounds
from ils_tui.optimum.lower.timed import makespan_bounds, tardiness_bounds
from ils_tui.optimum.race import Race, Terms
from ils_tui.optimum.solution import Solution

_IMMEDIATE_SECONDS = 0.25


class _OutOfTime(Exception):
    pass


def solve(
    instance: Instance,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    known: Iterable[Schedule] = (),
    resume: Solution | None = None,
    checkpoint: Checkpoint = carry_on,
    low_priority: bool = False,
    least_setup: bool = True,
    objective: str | None = None,
) -> Solution:
    """The best schedule found in `time_limit` seconds (default 10), and a proved lower bound.

    It starts from the instance's plan, and is never worse.

    With `iterations`, one local search runs for that many, and the same seed repeats exactly;
    there is then no time limit unless one is given. `on_progress` gets each better solution.
    `known` schedules of this instance, or the solution to `resume`, save repeating work.
    With `low_priority` the searches give way to other processes. `objective` overrides the
    instance's. Once its first measure is proved, the search goes on for the later ones, such as
    the total setup, unless `least_setup` is false.
    """
    # A NumPy integer would overflow, and Random does not take one.
    seed, workers = int(seed or 0), int(workers or 0)
    iterations = None if iterations is None else int(iterations)
    time_limit = float(seconds_allowed(time_limit, iterations))
    if not time_limit >= 0 or (iterations or 0) < 0:
        raise BadValue("a limit on time or iterations is negative", "give 0 or more")
    objective = instance.objective_in_force if objective is None else parse_objective(objective)
    began = monotonic()
    schedules = [*known, *([resume.schedule] if resume else [])]
    if objective != MAKESPAN and instance.has_due_dates and resume is None:
        # `edd` may be too slow for the time limit, and the other rules ignore the due dates.
        by_due_date = drain(list_schedule(instance, earliest_due), checkpoint)
        schedules.append(Schedule(instance, BEST, tuple(by_due_date)))
    schedules = schedules or [run(instance, checkpoint=checkpoint)]
    if not all(schedule.instance.is_same_problem(instance) for schedule in schedules):
        raise BadValue("a known schedule belongs to another instance", "leave it out")
    has_plan = any(s.rule == PLAN and s.instance.plan == instance.plan for s in schedules)
    if instance.plan is not None and not has_plan:
        schedules.append(run(instance, PLAN, checkpoint=checkpoint))
    schedules.sort(key=lambda schedule: schedule.rule != PLAN)  # on a tie, the plan stays
    ledger = Ledger(schedules, objective, resume, on_progress)
    untried = [
        rule for rule in rules_for(instance) if all(schedule.rule != rule for schedule in schedules)
    ]
    untried.sort(key=lambda rule: rule != "edd" or objective == MAKESPAN)
    _start_up(ledger, untried, began + max(time_limit, _IMMEDIATE_SECONDS), checkpoint)
    cores = workers or available_cores()
    terms = Terms(began + time_limit, seed, cores, iterations, least_setup, low_priority)
    Race(ledger, terms, checkpoint).run()
    return replace(ledger.solution, is_settled=ledger.solution.proved and ledger.is_tidy)


def solve_alone(
    instance: Instance, known: Sequence[Schedule], seed: int, iterations: int
) -> Solution:
    """The interval for T*, in this thread and without a clock, so that it repeats exactly."""
    ledger = Ledger(known, MAKESPAN, None, None)
    _start_up(ledger, rules_for(instance), inf, carry_on)
    Race(ledger, Terms(inf, seed, 1, iterations, False, False), carry_on).run_alone()
    return ledger.solution


def _start_up(ledger: Ledger, rules: list[str], deadline: float, outer: Checkpoint) -> None:
    """The quick lower bounds and the rules, as far as time allows."""

    def within(share: float) -> Checkpoint:
        until = min(deadline, monotonic() + max(share * (deadline - monotonic()), 0.2))

        def checkpoint() -> None:
            outer()
            if monotonic() > until:
                raise _OutOfTime

        return checkpoint

    instance, objective = ledger.solution.schedule.instance, ledger.solution.objective
    with suppress(_OutOfTime):
        # Against the clock, the bounds cost more and say less.
        _bound_quickly(ledger, within(1 / 6 if instance.scaled.is_timed(objective) else 1))
    # A slow rule, such as `ect` on thousands of processors, must leave time to search.
    checkpoint = within(1 / 3)
    with suppress(_OutOfTime):
        for rule in rules:
            if not (ledger.solution.proved and objective == MAKESPAN):
                ledger.offer(run(instance, rule, checkpoint=checkpoint))


def _bound_quickly(ledger: Ledger, checkpoint: Checkpoint) -> None:
    schedule, objective = ledger.solution.schedule, ledger.solution.objective
    scaled, queues = schedule.instance.scaled, list(map(list, schedule.queues))
    demands = Demands(scaled, checkpoint)
    if objective != MAKESPAN:
        bounds = tardiness_bounds(demands)
    elif scaled.is_timed(objective):
        bounds = makespan_bounds(demands, queues)
    else:
        bounds = quick_bounds(demands, ledger.solution.upper)
    for bound in bounds:
        ledger.raise_lower(bound)
    later = [Fraction(demands.total_setup, scaled.ticks_per_unit)]
    if objective != MAKESPAN:
        later.insert(0, max(bound.value for bound in makespan_bounds(demands, queues)))
    ledger.least_later = tuple(later)
