"""The search for the best schedule, which `solve`, `check`, studies and the app all share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import inf

from ils_tui.dispatch.rules import rules_for, run
from ils_tui.model.instance import Instance
from ils_tui.model.objectives import LEAST_MAKESPAN, Objective
from ils_tui.model.plan_limits import GivenMoment, plan_limits
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.solver.first_schedules import builders_for
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.portfolio import Portfolio, SolveOptions
from ils_tui.solver.replan import solve_within
from ils_tui.solver.solution import Solution
from ils_tui.solver.stages import (
    build_schedule,
    check_known,
    chosen_objective,
    run_stages,
    solve_options,
    try_bounds_and_rules,
)
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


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
    max_moves: int | None = None,
    freeze: GivenMoment | None = None,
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
        max_moves: The most jobs of the instance's plan that may leave their places. The jobs that
            the plan lacks are placed freely.
        freeze: A moment, as text, a date or a number of units. The jobs that the plan starts
            before then keep their places.

    Returns:
        The best schedule found, with its lower bound. With `max_moves` or `freeze`, the bound
        concerns only the schedules within those limits.

    Raises:
        ValueError: A limit is negative, the objective is unknown, a known schedule belongs to
            another instance, `freeze` is no moment, or there is no plan to limit the moves from.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [3, 3, 2, 2, 2]}], general: 1}")
        >>> print(ils_tui.run(instance).makespan, ils_tui.solve(instance).makespan)
        7 6
    """
    if limits := plan_limits(instance, max_moves, freeze):
        return solve_within(
            instance,
            limits,
            time_limit,
            seed,
            iterations=iterations,
            workers=workers,
            on_progress=on_progress,
            known=known,
            resume=resume,
            checkpoint=checkpoint,
            low_priority=low_priority,
            least_setup=least_setup,
            objective=objective,
        )

    options = solve_options(time_limit, seed, iterations, workers, least_setup, low_priority)
    chosen = chosen_objective(instance, objective)
    schedules = _starting_schedules(instance, chosen, known, resume, checkpoint)
    incumbent = Incumbent(schedules, chosen, resume, on_progress)
    tried_rules = {schedule.rule for schedule in schedules}
    rules = [rule for rule in rules_for(instance) if rule not in tried_rules]
    return run_stages(incumbent, rules, options, checkpoint)


def solve_in_this_process(
    instance: Instance,
    known: Sequence[Schedule],
    seed: int,
    iterations: int,
    objective: Objective = LEAST_MAKESPAN,
) -> Solution:
    """Bound the optimum in this thread and without a clock, so that the result repeats exactly."""
    builders = builders_for(instance, objective.primary)
    quickest = [build_schedule(builder, instance, no_checkpoint) for builder in builders[:1]]
    incumbent = Incumbent([*known, *quickest], objective)
    try_bounds_and_rules(incumbent, rules_for(instance), inf, no_checkpoint)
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
        schedules.append(build_schedule(builders[0], instance, checkpoint))
    if not schedules:
        schedules.append(run(instance, checkpoint=checkpoint))
    check_known(instance, schedules)

    has_plan = any(
        schedule.rule == PLAN and schedule.instance.plan == instance.plan for schedule in schedules
    )
    if instance.plan is not None and not has_plan:
        schedules.append(run(instance, PLAN, checkpoint=checkpoint))
    return sorted(schedules, key=lambda schedule: schedule.rule != PLAN)
