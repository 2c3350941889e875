"""Makes a find small enough to check by hand: few jobs, and small whole numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from ils_tui.bounds.hunting.dials import (
    Dial,
    edited,
    examine_within_limits,
    removals,
    setup_dials,
    speed_dials,
    tailored,
    time_dials,
)
from ils_tui.bounds.hunting.space import Find, Space
from ils_tui.core.instance import START_NAME, Instance, freeze
from ils_tui.core.numbers import exact
from ils_tui.core.setups import least_alpha
from ils_tui.editing.history import Edit

# Strain beyond this is traded for a smaller instance. Up to it, none is given away.
_ENOUGH = Fraction(3, 2)


def shrink(space: Space, find: Find, should_stop: Callable[[], bool]) -> Find:
    least_strain, least_ratio = min(find.strain, _ENOUGH), min(find.ratio, _ENOUGH)
    if space.bound is None:
        least_strain = least_ratio = find.ratio
    while True:
        size = _size(space, find.instance)
        for candidate in _candidates(space, find.instance):
            if should_stop():
                return find
            if _size(space, candidate) < size:
                smaller = examine_within_limits(space, candidate, least_strain)
                if smaller and smaller.applies and smaller.ratio >= least_ratio:
                    find = smaller
                    break
        else:
            return find


def _size(space: Space, instance: Instance) -> tuple[int, int, int, Fraction]:
    values = [job.time for job in instance.jobs] + [p.speed for p in instance.processors]
    values += [dial.value for dial in setup_dials(space, instance)]
    fractions = sum(value.denominator > 1 for value in values)
    return (
        instance.job_count,
        len(instance.processors),
        fractions,
        sum(values, Fraction(len(values))),
    )


def _candidates(space: Space, instance: Instance) -> Iterator[Instance]:
    """The boldest simplifications first. Tailored setups are tailored again after each."""
    alpha = least_alpha(instance).value
    is_tailored = (
        bool(alpha) and space.frees("setups") and instance == tailored(instance, space.rule, alpha)
    )
    if is_tailored:
        lowest = ceil(space.shape.alpha.low)
        yield from (tailored(instance, space.rule, Fraction(a)) for a in range(lowest, ceil(alpha)))
    for edits in _simplifications(space, instance):
        simpler = edited(instance, *edits)
        yield _without_idle_entries(simpler) if space.frees("setups") else simpler
        if is_tailored:
            yield tailored(simpler, space.rule, alpha)


def _simplifications(space: Space, instance: Instance) -> Iterator[list[Edit]]:
    yield from ([edit] for edit in removals(space, instance))
    times, setups = time_dials(space, instance), setup_dials(space, instance)
    yield from _merged_jobs(space, instance, times)
    longest = max(job.time for job in instance.jobs)
    for target in range(1, min(ceil(longest), 40)):
        scalable = [dial for dial in times + setups if "factor" not in dial.edit("")]
        yield [_set(dial, Fraction(round(dial.value * target / longest))) for dial in scalable]
    for dial in (*setups, *times, *speed_dials(space, instance)):
        whole = floor(dial.value)
        for value in sorted({0, 1, 2, whole // 2, whole - 1, whole, ceil(dial.value)}):
            yield [_set(dial, Fraction(value))]


def _merged_jobs(space: Space, instance: Instance, times: list[Dial]) -> Iterator[list[Edit]]:
    """One job in place of two. This keeps loads, and so ties, that a plain removal breaks."""
    for name, removed in removals(space, instance):
        for kept, dial in enumerate(times if name == "delete_job" else ()):
            if kept != removed:
                yield [_set(dial, dial.value + times[removed].value), [name, removed]]


def _set(dial: Dial, value: Fraction) -> Edit:
    return dial.edit(exact(dial.span.clamp(value)))


def _without_idle_entries(instance: Instance) -> Instance:
    """Drops entries that change no setup: unused families, and zeros that override nothing."""
    setups, in_use = instance.setups, {*instance.families_in_use(), START_NAME}
    has_formula = bool(setups.constant or setups.factor)
    families = {
        before: {a: time for a, time in row.items() if a in in_use and (time or has_formula)}
        for before, row in setups.families.items()
        if before in in_use
    }
    overrides = has_formula or setups.families or any(job.setup for job in instance.jobs)
    pairs = {
        before: {job: time for job, time in row.items() if job != before and (time or overrides)}
        for before, row in setups.pairs.items()
    }
    return replace(instance, setups=setups._replace(families=freeze(families), pairs=freeze(pairs)))
