"""The shrinking of a hunt's result to a size for checking by hand: few jobs, and small numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from ils_tui.editing.history import Edit
from ils_tui.experiments.hunt.mutations import (
    Parameter,
    removals,
    setup_parameters,
    speed_parameters,
    time_parameters,
    with_edits,
    with_worst_setups,
)
from ils_tui.experiments.hunt.scoring import score_instance
from ils_tui.experiments.hunt.search_space import ScoredInstance, SearchSpace
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START_NAME, freeze
from ils_tui.model.setups import least_alpha

# A ratio beyond this is traded for a smaller instance. Up to it, none is given away.
_SUFFICIENT_RATIO = Fraction(3, 2)
_RESCALED_TIME_LIMIT = 40


class _InstanceSize(NamedTuple):
    """How hard an instance is to check by hand. The earlier fields matter more."""

    jobs: int
    processors: int
    fractions: int
    """How many of its numbers are not whole."""
    magnitude: Fraction
    """The sum of its numbers, and 1 for each, so that dropping a zero counts too."""


def shrink(
    space: SearchSpace, find: ScoredInstance, should_stop: Callable[[], bool]
) -> ScoredInstance:
    """Take the first smaller instance that is still bad enough, again until there is none."""
    if space.bound is None:
        min_score = min_ratio = find.ratio
    else:
        min_score = min(find.ratio_to_bound, _SUFFICIENT_RATIO)
        min_ratio = min(find.ratio, _SUFFICIENT_RATIO)

    while True:
        size = _size(space, find.instance)
        for candidate in _candidates(space, find.instance):
            if should_stop():
                return find
            if _size(space, candidate) < size:
                smaller = score_instance(space, candidate, min_score)
                if smaller and smaller.applies and smaller.ratio >= min_ratio:
                    find = smaller
                    break
        else:
            return find


def _size(space: SearchSpace, instance: Instance) -> _InstanceSize:
    numbers = [job.time for job in instance.jobs]
    numbers += [processor.speed for processor in instance.processors]
    numbers += [parameter.value for parameter in setup_parameters(space, instance)]
    return _InstanceSize(
        jobs=instance.job_count,
        processors=len(instance.processors),
        fractions=sum(1 for number in numbers if number.denominator > 1),
        magnitude=sum(numbers, Fraction(len(numbers))),
    )


def _candidates(space: SearchSpace, instance: Instance) -> Iterator[Instance]:
    """Yield simpler instances, the boldest first.

    If the setups are the worst for the rule, each is also tried with its own worst setups.
    """
    alpha = least_alpha(instance).value
    has_worst_setups = (
        alpha != 0
        and space.may_change("setups")
        and instance == with_worst_setups(instance, space.rule, alpha)
    )
    if has_worst_setups:
        for whole_alpha in range(ceil(space.shape.alpha.low), ceil(alpha)):
            yield with_worst_setups(instance, space.rule, Fraction(whole_alpha))

    for edits in _simplifications(space, instance):
        simpler = with_edits(instance, edits)
        yield _without_unused_setups(simpler) if space.may_change("setups") else simpler
        if has_worst_setups:
            yield with_worst_setups(simpler, space.rule, alpha)


def _simplifications(space: SearchSpace, instance: Instance) -> Iterator[list[Edit]]:
    """Yield the edits that remove a part, merge two jobs, rescale time, or reduce one number."""
    for edit in removals(space, instance):
        yield [edit]

    times = time_parameters(space, instance)
    setups = setup_parameters(space, instance)
    yield from _job_merges(space, instance, times)

    durations = [parameter for parameter in times + setups if parameter.is_duration]
    longest = max(job.time for job in instance.jobs)
    for new_longest in range(1, min(ceil(longest), _RESCALED_TIME_LIMIT)):
        scale = new_longest / longest
        yield [duration.edit_to(Fraction(round(duration.value * scale))) for duration in durations]

    for parameter in (*setups, *times, *speed_parameters(space, instance)):
        whole = floor(parameter.value)
        for value in sorted({0, 1, 2, whole // 2, whole - 1, whole, ceil(parameter.value)}):
            yield [parameter.edit_to(Fraction(value))]


def _job_merges(
    space: SearchSpace, instance: Instance, times: list[Parameter]
) -> Iterator[list[Edit]]:
    """Yield the edits that put one job in place of two.

    This keeps loads, and so ties, that a plain removal breaks.
    """
    for operation, removed_job in removals(space, instance):
        if operation != "delete_job":
            continue
        for kept_job, time in enumerate(times):
            if kept_job != removed_job:
                merged_time = time.value + times[removed_job].value
                yield [time.edit_to(merged_time), [operation, removed_job]]


def _without_unused_setups(instance: Instance) -> Instance:
    """Drop the entries that change no setup: unused families, and zeros that override nothing."""
    setups = instance.setups
    in_use = {*instance.families_in_use(), START_NAME}

    families_override = bool(setups.constant or setups.factor)
    families = {}
    for family, row in setups.families.items():
        if family in in_use:
            families[family] = {
                next_family: time
                for next_family, time in row.items()
                if next_family in in_use and (time or families_override)
            }

    has_own_setups = any(job.setup for job in instance.jobs)
    pairs_override = families_override or bool(setups.families) or has_own_setups
    pairs = {}
    for before, times in setups.pairs.items():
        pairs[before] = {
            job: time for job, time in times.items() if job != before and (time or pairs_override)
        }
    return replace(instance, setups=setups._replace(families=freeze(families), pairs=freeze(pairs)))
