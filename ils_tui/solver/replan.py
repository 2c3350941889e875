"""The search for the best schedule that stays close to the saved plan.

A freeze is no work for the engines: they get longer `first` lists, and latest ends.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from time import monotonic
from typing import Any

from ils_tui.dispatch.resequence import resequenced_plan
from ils_tui.dispatch.rules import rules_for, run
from ils_tui.model.instance import Instance
from ils_tui.model.measures import COMPLETION
from ils_tui.model.objectives import Objective
from ils_tui.model.parts import GeneralProcessor, Group, Job
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.plan_moves import frozen_queues
from ils_tui.model.saved_plan import PLAN, fit_plan
from ils_tui.model.schedule import Schedule
from ils_tui.solver import bound_sources
from ils_tui.solver.exact.effort import Effort, limited_effort
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.messages import LowerBound
from ils_tui.solver.needless_moves import without_needless_moves
from ils_tui.solver.portfolio import SolveOptions
from ils_tui.solver.solution import Solution
from ils_tui.solver.stages import check_known, chosen_objective, run_stages, solve_options
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ONE, ZERO

# The time that is kept back for undoing moves.
_UNDO_SECONDS = 3e-5  # for each move and each job
_MOST_UNDO_SHARE = 0.15
_LEAST_UNDO_SECONDS = 0.2


def solve_within(
    instance: Instance,
    limits: PlanLimits,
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
    """Search as `solve` does, but only within the limits, and keep no move that gains nothing.

    The plan or a known schedule must be within them. The other known ones are ignored.
    """
    options = solve_options(time_limit, seed, iterations, workers, least_setup, low_priority)
    chosen = chosen_objective(instance, objective)
    known = [*known, resume.schedule] if resume else list(known)
    frozen = frozen_instance(instance, limits.freeze, checkpoint)
    schedules = schedules_within(instance, limits, known, checkpoint)

    def for_user(solution: Solution) -> Solution:
        return replace(solution, schedule=solution.schedule.for_instance(instance), limits=limits)

    searched_limits = _limits_to_search(frozen, limits.with_frozen_ends(instance))
    incumbent = Incumbent(
        [schedule.for_instance(frozen) for schedule in schedules],
        chosen,
        _resumable(resume, instance, limits),
        on_progress and (lambda solution: on_progress(for_user(solution))),
        searched_limits,
    )
    prove_if_nothing_can_change(incumbent)
    # A rule's schedule has too many moves to be of use, where those count.
    rules = [] if searched_limits else [rule for rule in rules_for(frozen) if rule != PLAN]
    searching = keeping_time_to_undo(options, frozen, limits.max_moves)
    solution = run_stages(incumbent, rules, searching, checkpoint)

    deadline = undo_deadline(options)
    incumbent.solution = solution
    schedule = without_needless_moves(
        solution.schedule, chosen, searched_limits, deadline, checkpoint
    )
    incumbent.offer(schedule)  # it may be better, and then refute a bound
    return for_user(replace(incumbent.solution, schedule=schedule))


def earliest_end(
    instance: Instance,
    job: int,
    limits: PlanLimits,
    time_limit: float | None = None,
    *,
    known: Iterable[Schedule] = (),
    on_progress: Callable[[Solution], None] | None = None,
    **keywords: Any,
) -> Solution:
    """Search for the schedule within the limits in which the job ends soonest.

    The keywords are those of `solve_within`. The solution has no lower bound, and `is_settled`
    says whether that end is proved to be the least.
    """
    known = list(known)
    check_known(instance, known)
    weighted = _with_weight_only_on(instance, job)
    name = chosen_objective(instance, keywords.pop("objective", None)).name

    def for_user(found: Solution) -> Solution:
        schedule = found.schedule.for_instance(instance)
        return replace(
            found,
            schedule=schedule,
            lower=ZERO,
            lower_source="",
            objective=name,
            is_settled=found.proved,
        )

    solution = solve_within(
        weighted,
        limits,
        time_limit,
        known=[schedule.for_instance(weighted) for schedule in known],
        on_progress=on_progress and (lambda found: on_progress(for_user(found))),
        objective=Objective.of(COMPLETION).name,
        least_setup=False,
        **keywords,
    )
    return for_user(solution)


def frozen_instance(
    instance: Instance, moment: Fraction | None, checkpoint: Checkpoint
) -> Instance:
    """Return the instance with all that its plan starts before the moment as `first` jobs."""
    if moment is None:
        return instance
    heads = iter(frozen_queues(instance, moment))

    def first_jobs(record: Group | GeneralProcessor) -> tuple[int, ...] | None:
        return tuple(job for job in next(heads) if job != record.running) or None

    groups = tuple(group._replace(first=first_jobs(group)) for group in instance.groups)
    general = tuple(each._replace(first=first_jobs(each)) for each in instance.general)
    frozen = replace(instance, groups=groups, general=general)
    frozen.scale(checkpoint)
    return frozen


def schedules_within(
    instance: Instance, limits: PlanLimits, known: Sequence[Schedule], checkpoint: Checkpoint
) -> list[Schedule]:
    """Return those of the plan and the known schedules that are within the limits, plan first."""
    check_known(instance, known)
    planned = instance if instance.plan else instance.with_plan([()] * len(instance.processors))
    schedules = [run(planned, PLAN, checkpoint=checkpoint), *known]
    if instance.scaled.resources:
        schedules.append(resequenced_plan(planned, checkpoint))
    within = list(filter(limits.allow, (each.for_instance(instance) for each in schedules)))
    if not within:
        raise BadValue("no schedule to start from is within the limits", "give one as known")
    return within


def prove_if_nothing_can_change(incumbent: Incumbent) -> None:
    """Prove the plan if it is the only schedule within the limits."""
    instance = incumbent.instance
    scaled = instance.scaled
    if scaled.resources:
        return  # another sequence costs no move
    is_all_fixed = sum(map(len, scaled.timing.first.values())) == instance.job_count
    if is_all_fixed or (incumbent.limits.max_moves == 0 and not fit_plan(instance).missing):
        incumbent.raise_lower(LowerBound(incumbent.solution.value, bound_sources.EXHAUSTIVE))
        incumbent.tie_break_bounds = incumbent.values[1:]


def keeping_time_to_undo(
    options: SolveOptions, instance: Instance, max_moves: int | None
) -> SolveOptions:
    """Return the options with a deadline that leaves time to undo the needless moves."""
    most_seconds = _MOST_UNDO_SHARE * max(0.0, options.deadline - monotonic())
    job_count = instance.job_count
    moves = job_count if max_moves is None else min(max_moves, job_count)
    seconds = min(_UNDO_SECONDS * moves * job_count, most_seconds)
    return options._replace(deadline=options.deadline - seconds)


def undo_deadline(options: SolveOptions) -> float:
    """Return when to stop undoing moves, if that begins now."""
    return max(options.deadline, monotonic() + _LEAST_UNDO_SECONDS)


def _limits_to_search(frozen: Instance, limits: PlanLimits) -> PlanLimits:
    """Return the limits for the engines. With any, they run those that count the moves."""
    limits = limits._replace(freeze=None)
    any_moves = PlanLimits(max_moves=frozen.job_count)
    if limits:
        return limits
    # The engines for independent queues are the stronger, unless the instance is small.
    if frozen.scaled.resources or limited_effort(frozen, any_moves) <= Effort.QUICK:
        return any_moves
    return NO_LIMITS


def _resumable(resume: Solution | None, instance: Instance, limits: PlanLimits) -> Solution | None:
    """Return the solution without its limits if they are these, so that its bound is kept."""
    if resume is None or resume.limits != limits:
        return resume
    earlier = resume.schedule.instance
    is_same_plan = earlier.plan == instance.plan and earlier.sequence == instance.sequence
    return replace(resume, limits=NO_LIMITS) if is_same_plan else resume


def _with_weight_only_on(instance: Instance, job: int) -> Instance:
    """Return the instance whose measure `completion` is the end of this job."""
    numbers: Iterator[int] = count()

    def weighted(jobs: Sequence[Job]) -> tuple[Job, ...]:
        return tuple(each._replace(weight=ONE if next(numbers) == job else ZERO) for each in jobs)

    groups = tuple(group._replace(jobs=weighted(group.jobs)) for group in instance.groups)
    return replace(instance, groups=groups, ungrouped=weighted(instance.ungrouped))
