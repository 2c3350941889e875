"""The search for the best schedule, which `solve`, `check`, studies and the app all share.

It runs the quick lower bounds and the dispatching rules, and then hands over to the portfolio.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from time import monotonic

from ils_tui.dispatch.rules import RULES, rules_for, run
from ils_tui.model.instance import Instance
from ils_tui.model.measures import MAKESPAN
from ils_tui.model.objectives import LEAST_MAKESPAN, Objective, parse_objective
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.solver.first_schedules import Builder, builders_for
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.initial_bounds import raise_initial_bounds
from ils_tui.solver.messages import LowerBound, is_timed
from ils_tui.solver.portfolio import Portfolio, SolveOptions
from ils_tui.solver.solution import Solution
from ils_tui.util.cancellation import Checkpoint, drain, no_checkpoint, seconds_allowed
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.errors import BadValue

_LEAST_START_SECONDS = 0.25
_LEAST_STAGE_SECONDS = 0.2
# Shares of the time that is left.
_TIMED_BOUNDS_SHARE = 1 / 6  # on a timed problem, the quick bounds cost more and say less
_RULES_SHARE = 1 / 3  # `ect` on thousands of processors is slow, and must leave time to search
_LOADS_SHARE = 0.7  # for the makespan by the loads alone, before a list's later measures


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
    checkpoint: Checkpoint = no_checkpoint,
    low_priority: bool = False,
    least_setup: bool = True,
    objective: str | Sequence[str] | None = None,
) -> Solution:
    """Search for the best schedule, and prove a lower bound.

    The search starts from the instance's plan, if it has one, and never ends with a worse schedule.

    Args:
        instance: The problem.
        time_limit: The most seconds to take. The default is 10, or no limit with `iterations`.
        seed: The seed of the search's random numbers.
        iterations: Run one local search for this many, so that the same seed repeats exactly.
        workers: How many cores to use. The default is all that the process may use.
        on_progress: Called with the solution whenever it changes.
        known: Schedules of this instance to start from.
        resume: An earlier solution of this instance, whose schedule and bound are kept.
        checkpoint: Called every few milliseconds. It may raise an exception to end the search.
        low_priority: Whether the searches give way to other processes.
        least_setup: Whether to go on for the objective's tie-breaks, such as the total setup.
        objective: A measure's key, or a list of them, in place of the instance's own.

    Returns:
        The best schedule found, with its lower bound.

    Raises:
        ValueError: A limit is negative, the objective is unknown, or a known schedule belongs to
            another instance.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [3, 3, 2, 2, 2]}], general: 1}")
        >>> print(ils_tui.run(instance).makespan, ils_tui.solve(instance).makespan)
        7 6
    """
    # A NumPy integer would overflow, and Random does not take one.
    seed = int(seed or 0)
    cores = int(workers or 0) or available_cores()
    iterations = None if iterations is None else int(iterations)
    time_limit = float(seconds_allowed(time_limit, iterations))
    if not time_limit >= 0 or (iterations or 0) < 0:  # `not >=` refuses NaN too
        raise BadValue("a limit on time or iterations is negative", "give 0 or more")
    chosen = parse_objective(instance.objective_in_force if objective is None else objective)

    began = monotonic()
    schedules = _starting_schedules(instance, chosen, known, resume, checkpoint)
    incumbent = Incumbent(schedules, chosen, resume, on_progress)
    if notice := chosen.due_dates_notice(instance.has_due_dates):
        incumbent.add_notice(notice)
    tried_rules = {schedule.rule for schedule in schedules}
    rules = [rule for rule in rules_for(instance) if rule not in tried_rules]
    _try_bounds_and_rules(
        incumbent, rules, began + max(time_limit, _LEAST_START_SECONDS), checkpoint
    )

    options = SolveOptions(began + time_limit, seed, cores, iterations, least_setup, low_priority)
    if is_timed(instance.scaled, chosen) and _is_decided_by_loads(instance, chosen):
        _search_by_loads(incumbent, options, checkpoint)
    portfolio = Portfolio(incumbent, options, checkpoint)
    portfolio.run()
    is_settled = incumbent.solution.proved and incumbent.are_tie_breaks_proved
    return replace(
        incumbent.solution, is_settled=is_settled, had_little_time=portfolio.had_little_time
    )


def solve_in_this_process(
    instance: Instance,
    known: Sequence[Schedule],
    seed: int,
    iterations: int,
    objective: Objective = LEAST_MAKESPAN,
) -> Solution:
    """Bound the optimum in this thread and without a clock, so that the result repeats exactly."""
    builders = builders_for(instance, objective.primary)
    quickest = [_built(builder, instance, no_checkpoint) for builder in builders[:1]]
    incumbent = Incumbent([*known, *quickest], objective)
    _try_bounds_and_rules(incumbent, rules_for(instance), inf, no_checkpoint)
    options = SolveOptions(
        deadline=inf,
        seed=seed,
        cores=1,
        iterations=iterations,
        optimise_tie_breaks=False,
        low_priority=False,
    )
    Portfolio(incumbent, options, no_checkpoint).run_in_this_process()
    return incumbent.solution


def _starting_schedules(
    instance: Instance,
    objective: Objective,
    known: Iterable[Schedule],
    resume: Solution | None,
    checkpoint: Checkpoint,
) -> list[Schedule]:
    """At least one schedule, however short the time limit. The plan is first, to win any tie."""
    schedules = list(known)
    if resume is not None:
        schedules.append(resume.schedule)
    elif builders := builders_for(instance, objective.primary):
        schedules.append(_built(builders[0], instance, checkpoint))
    if not schedules:
        schedules.append(run(instance, checkpoint=checkpoint))
    if not all(schedule.instance.is_same_problem(instance) for schedule in schedules):
        raise BadValue("a known schedule belongs to another instance", "leave it out")

    has_plan = any(
        schedule.rule == PLAN and schedule.instance.plan == instance.plan for schedule in schedules
    )
    if instance.plan is not None and not has_plan:
        schedules.append(run(instance, PLAN, checkpoint=checkpoint))
    return sorted(schedules, key=lambda schedule: schedule.rule != PLAN)


def _built(builder: Builder, instance: Instance, checkpoint: Checkpoint) -> Schedule:
    return Schedule(instance, BEST, tuple(drain(builder(instance, checkpoint), checkpoint)))


def _try_bounds_and_rules(
    incumbent: Incumbent, rules: list[str], deadline: float, checkpoint: Checkpoint
) -> None:
    """Run the quick lower bounds and then the rules, as far as the time allows."""
    instance = incumbent.instance
    share = _TIMED_BOUNDS_SHARE if is_timed(instance.scaled, incumbent.objective) else 1
    with suppress(_OutOfTime):
        raise_initial_bounds(incumbent, _limited_checkpoint(checkpoint, deadline, share))

    primary = incumbent.objective.primary
    if primary.needs_due_dates:
        rules = sorted(rules, key=lambda rule: not RULES[rule].needs_due_dates)
    rules_checkpoint = _limited_checkpoint(checkpoint, deadline, _RULES_SHARE)
    with suppress(_OutOfTime):
        for builder in builders_for(instance, primary)[1:]:
            incumbent.offer(_built(builder, instance, rules_checkpoint))
        for rule in rules:
            if incumbent.solution.proved and incumbent.objective == LEAST_MAKESPAN:
                break
            incumbent.offer(run(instance, rule, checkpoint=rules_checkpoint))


def _is_decided_by_loads(instance: Instance, objective: Objective) -> bool:
    """Return whether the primary measure is a makespan for which no processor ever waits."""
    return objective.primary is MAKESPAN and not is_timed(instance.scaled, LEAST_MAKESPAN)


def _search_by_loads(incumbent: Incumbent, options: SolveOptions, checkpoint: Checkpoint) -> None:
    """Give the makespan to the engines for loads, which beat the timed ones at it."""
    start = incumbent.solution
    by_loads = Incumbent(
        [start.schedule], LEAST_MAKESPAN, start, lambda found: incumbent.offer(found.schedule)
    )
    by_loads.raise_lower(LowerBound(start.lower, start.lower_source))
    now = monotonic()
    deadline = now + _LOADS_SHARE * (options.deadline - now)
    options = options._replace(deadline=deadline, optimise_tie_breaks=False)
    Portfolio(by_loads, options, checkpoint).run()

    end = by_loads.solution
    incumbent.raise_lower(LowerBound(end.lower, end.lower_source))  # only now is it past retracting
    incumbent.add_search_seconds(end.search_seconds - start.search_seconds)


class _OutOfTime(Exception):
    """A stage of the start has used up its share of the time."""


def _limited_checkpoint(outer: Checkpoint, deadline: float, share: float) -> Checkpoint:
    """Return a checkpoint that raises `_OutOfTime` after this share of the time that is left."""
    now = monotonic()
    until = min(deadline, now + max(share * (deadline - now), _LEAST_STAGE_SECONDS))

    def checkpoint() -> None:
        outer()
        if monotonic() > until:
            raise _OutOfTime

    return checkpoint
