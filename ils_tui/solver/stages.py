"""The stages of a search: the quick lower bounds, the dispatching rules, and then the portfolio."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from time import monotonic

from ils_tui.dispatch.rules import RULES, run
from ils_tui.model.instance import Instance
from ils_tui.model.measures import MAKESPAN
from ils_tui.model.objectives import LEAST_MAKESPAN, Objective, parse_objective
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.solver.first_schedules import Builder, builders_for
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.initial_bounds import raise_initial_bounds
from ils_tui.solver.messages import LowerBound, is_timed
from ils_tui.solver.portfolio import Portfolio, SolveOptions
from ils_tui.solver.solution import Solution
from ils_tui.util.cancellation import (
    Checkpoint,
    OutOfTime,
    checkpoint_until,
    drain,
    seconds_allowed,
)
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.errors import BadValue

_LEAST_START_SECONDS = 0.25
_LEAST_STAGE_SECONDS = 0.2
# Shares of the time that is left.
_TIMED_BOUNDS_SHARE = 1 / 6  # on a timed problem, the quick bounds cost more and say less
_RULES_SHARE = 1 / 3  # `ect` on thousands of processors is slow, and must leave time to search
_LOADS_SHARE = 0.7  # for the makespan by the loads alone, before a list's later measures


def solve_options(
    time_limit: float | None,
    seed: int,
    iterations: int | None,
    workers: int | None,
    least_setup: bool,
    low_priority: bool,
) -> SolveOptions:
    """Check these arguments of `solve`, and start the clock."""
    # A NumPy integer would overflow, and Random does not take one.
    seed = int(seed or 0)
    cores = int(workers or 0) or available_cores()
    iterations = None if iterations is None else int(iterations)
    time_limit = float(seconds_allowed(time_limit, iterations))
    if not time_limit >= 0 or (iterations or 0) < 0:  # `not >=` refuses NaN too
        raise BadValue("a limit on time or iterations is negative", "give 0 or more")
    return SolveOptions(
        monotonic() + time_limit, seed, cores, iterations, least_setup, low_priority
    )


def chosen_objective(instance: Instance, objective: str | Sequence[str] | None) -> Objective:
    return parse_objective(instance.objective_in_force if objective is None else objective)


def check_known(instance: Instance, schedules: Iterable[Schedule]) -> None:
    if not all(schedule.instance.is_same_problem(instance) for schedule in schedules):
        raise BadValue("a known schedule belongs to another instance", "leave it out")


def run_stages(
    incumbent: Incumbent, rules: list[str], options: SolveOptions, checkpoint: Checkpoint
) -> Solution:
    """Improve the incumbent by these rules and by the engines, and return its last solution."""
    instance = incumbent.instance
    objective = incumbent.objective
    if notice := objective.due_dates_notice(instance.has_due_dates):
        incumbent.add_notice(notice)
    deadline = max(options.deadline, monotonic() + _LEAST_START_SECONDS)
    try_bounds_and_rules(incumbent, rules, deadline, checkpoint)

    is_decided_by_loads = not incumbent.limits and _is_decided_by_loads(instance, objective)
    if is_decided_by_loads and is_timed(instance.scaled, objective):
        _search_by_loads(incumbent, options, checkpoint)
    portfolio = Portfolio(incumbent, options, checkpoint)
    portfolio.run()
    is_settled = incumbent.solution.proved and incumbent.are_tie_breaks_proved
    return replace(
        incumbent.solution, is_settled=is_settled, had_little_time=portfolio.had_little_time
    )


def build_schedule(builder: Builder, instance: Instance, checkpoint: Checkpoint) -> Schedule:
    return Schedule(instance, BEST, tuple(drain(builder(instance, checkpoint), checkpoint)))


def try_bounds_and_rules(
    incumbent: Incumbent, rules: list[str], deadline: float, checkpoint: Checkpoint
) -> None:
    """Run the quick lower bounds and then the rules, as far as the time allows."""
    instance = incumbent.instance
    share = _TIMED_BOUNDS_SHARE if is_timed(instance.scaled, incumbent.objective) else 1
    with suppress(OutOfTime):
        raise_initial_bounds(incumbent, _limited_checkpoint(checkpoint, deadline, share))

    primary = incumbent.objective.primary
    if primary.needs_due_dates:
        rules = sorted(rules, key=lambda rule: not RULES[rule].needs_due_dates)
    rules_checkpoint = _limited_checkpoint(checkpoint, deadline, _RULES_SHARE)
    with suppress(OutOfTime):
        if not incumbent.limits:  # the builders ignore the plan
            for builder in builders_for(instance, primary)[1:]:  # the caller has run the first
                incumbent.offer(build_schedule(builder, instance, rules_checkpoint))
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
    # The bound is passed on only now, since an engine could have retracted it while it ran.
    incumbent.raise_lower(LowerBound(end.lower, end.lower_source))
    incumbent.add_search_seconds(end.search_seconds - start.search_seconds)


def _limited_checkpoint(outer: Checkpoint, deadline: float, share: float) -> Checkpoint:
    """Return a checkpoint that raises `OutOfTime` after this share of the time that is left."""
    now = monotonic()
    until = min(deadline, now + max(share * (deadline - now), _LEAST_STAGE_SECONDS))
    return checkpoint_until(until, outer)
