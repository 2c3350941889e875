"""The scoring of one instance in a hunt, which includes proving its T*."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.dispatch.rules import run
from ils_tui.editing.file_limits import check_instance
from ils_tui.experiments.hunt.search_space import ScoredInstance, SearchSpace
from ils_tui.model.instance import Instance
from ils_tui.plugins.errors import PluginError, attach_instance_to_errors
from ils_tui.plugins.registry import CONJECTURES
from ils_tui.solver.exact.load_exhaustive import LoadExhaustiveSearch
from ils_tui.solver.lower_bounds.elementary import average_load_bound
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.theory.conditions import Interval
from ils_tui.theory.declarations import BUILT_IN_BOUNDS
from ils_tui.theory.facts import gather_facts
from ils_tui.theory.theorems import bound_value, conditions_of
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ONE

# The exact search finds only schedules strictly below its cut-off, so that is set a little high.
_CUTOFF_MARGIN = Fraction(1025, 1024)
_UNLIMITED_ALPHA = Fraction(10**9)


def score_instance(
    space: SearchSpace, instance: Instance, min_score: Fraction
) -> ScoredInstance | None:
    """Return the instance with its ratio, or None if the hunt has no use for it.

    That is so if a premise of the bound fails, if the score is below `min_score`, or if no file
    could hold the instance, since the whole hunt would then be lost when its result is written.
    """
    try:
        with attach_instance_to_errors(instance):
            find = _score(space, instance, min_score)
        if find is not None:
            check_instance(instance)
    except PluginError:
        raise
    except BadValue:
        return None
    return find


def _score(space: SearchSpace, instance: Instance, min_score: Fraction) -> ScoredInstance | None:
    """Score the instance, with the cheap reasons to reject it before the exact search."""
    # The paper's groups all have jobs, so a counterexample's should too.
    allowed_empty_groups = _count_empty_groups(space.start) if space.start else 0
    if _count_empty_groups(instance) > allowed_empty_groups:
        return None

    schedule = run(instance, space.rule)
    makespan = schedule.makespan
    facts = gather_facts(schedule, [space.bound] if space.bound in CONJECTURES else [])
    if facts is None or facts.least_alpha.value > _max_alpha(space, instance):
        return None
    bound = bound_value(space.bound, facts) if space.bound else ONE
    if bound is None:
        return None

    min_ratio = min_score * bound
    lower = average_load_bound(JobRequirements(instance.scaled))
    if makespan < min_ratio * lower:
        return None
    if space.bound:
        conditions = conditions_of(space.bound, facts, Interval(lower, makespan))
        if any(condition.met is False for condition in conditions):
            return None

    optimum = _find_optimum(instance, makespan, min_ratio)
    if optimum is None:
        return None
    applicability = ONE
    if space.bound in BUILT_IN_BOUNDS and BUILT_IN_BOUNDS[space.bound].needs_last_time:
        applicability = min(ONE, optimum / facts.last_time)
    find = ScoredInstance(instance, makespan / optimum, bound, applicability)
    return find if find.score >= min_score else None


def _find_optimum(instance: Instance, makespan: Fraction, min_ratio: Fraction) -> Fraction | None:
    """Return T*, or None if it is too long for makespan / T* to reach `min_ratio`.

    Not looking beyond that saves most of the exact search.
    """
    cutoff = makespan
    if min_ratio:
        cutoff = min(makespan, makespan / min_ratio * _CUTOFF_MARGIN)
    if shorter := LoadExhaustiveSearch(instance.scaled, cutoff).shortest():
        optimum, _ = shorter
        return optimum
    return makespan if cutoff == makespan else None


def _count_empty_groups(instance: Instance) -> int:
    return sum(1 for group in instance.groups if not group.jobs)


def _max_alpha(space: SearchSpace, instance: Instance) -> Fraction:
    """Return the greatest α that the instance's setups may need."""
    if instance.alpha is not None:
        return instance.alpha
    return space.shape.alpha.high if space.start is None else _UNLIMITED_ALPHA
