"""Seeded random instances."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import floor
from random import Random
from typing import Any

from ils_tui.core.instance import (
    START,
    START_NAME,
    GeneralProcessor,
    Group,
    Instance,
    Job,
    Setups,
    freeze,
)
from ils_tui.core.numbers import ONE
from ils_tui.editing.limits import check_extent, check_numbers, jobs_extent, setups_extent, total
from ils_tui.generating.shape import SETUP_FORMS, Shape, shared_fraction

_TRIAL_JOBS = 100


def generate(shape: Shape, random: Random) -> Instance:
    """Every setup is at most α × its job's time, and the instance states that α.

    Raises BadValue, before the setups are drawn, for a large instance that no file could hold.
    """
    lists: list[list[Job]] = [[] for _ in range(int(shape.groups.draw(random)))]
    for number in range(int(shape.jobs.draw(random))):
        # Each group gets a job before any gets a second.
        jobs = lists[number] if number < len(lists) else random.choice(lists)
        jobs.append(Job(shape.times.draw(random)))
    groups = tuple(Group(tuple(jobs), shape.speeds.draw(random)) for jobs in lists)
    general = tuple(
        GeneralProcessor(speed=shape.general_speeds.draw(random))
        for _ in range(int(shape.general.draw(random)))
    )
    form = random.choice(SETUP_FORMS) if shape.setup == "any" else shape.setup
    instance = Instance(groups, general)
    if form != "none":
        instance = replace(instance, alpha=shape.alpha.draw(random))
    if instance.job_count > _TRIAL_JOBS:
        _check_trial(instance, form, shape)
    return _with_setups(instance, form, shape, random)


def _check_trial(instance: Instance, form: str, shape: Shape) -> None:
    """Setups for a few of the jobs tell whether a file could hold them for all."""
    few = replace(instance, groups=(Group(instance.jobs[:_TRIAL_JOBS]),))
    trial = _with_setups(few, form, shape, Random(0))
    if form != "constant":  # that one depends on the shortest of all the jobs
        check_numbers(trial)
    growth = setups_growth = instance.job_count / _TRIAL_JOBS
    if form == "matrix":
        setups_growth = growth**2
    elif form == "families":
        families = min(shape.families, instance.job_count)
        setups_growth = (families / len(trial.families_in_use())) ** 2
    check_extent(
        lambda sample: total(
            [
                jobs_extent(trial, sample).times(growth),
                setups_extent(trial, sample).times(setups_growth),
            ]
        )
    )


def draw_setup(most: Fraction, random: Random) -> Fraction:
    """A whole number up to `most`; in tenths of it, where that leaves too little choice."""
    if most >= 2:
        return shared_fraction(random.randint(0, floor(most)))
    return most * Fraction(random.randint(0, 10), 10)


def _with_setups(instance: Instance, form: str, shape: Shape, random: Random) -> Instance:
    if form == "none":
        return instance
    alpha = ONE if instance.alpha is None else instance.alpha
    jobs = range(instance.job_count)
    limit_of = lru_cache(None)(alpha.__mul__)
    limits = [limit_of(job.time) for job in instance.jobs]
    if form == "constant":
        return replace(instance, setups=Setups(constant=min(limits)))
    if form == "factor":
        return replace(instance, setups=Setups(factor=alpha))
    if form == "own":
        return _with_field(instance, "setup", [draw_setup(limit, random) for limit in limits])
    if form == "families":
        return _with_families(instance, limits, shape.families, random)
    if form == "matrix":
        rows = (
            tuple(draw_setup(limits[job] * (job != before), random) for job in jobs)
            for before in (START, *jobs)
        )
        return replace(instance, setups=Setups(matrix=tuple(rows)))
    pairs = {
        before: {
            job: draw_setup(limits[job], random)
            for job in sorted(random.sample(jobs, min(2, len(jobs))))
            if job != before
        }
        for before in (START, *jobs)
    }
    return replace(instance, setups=Setups(pairs=freeze(pairs)))


def _with_families(
    instance: Instance, limits: list[Fraction], count: int, random: Random
) -> Instance:
    families = random.choices([f"F{number}" for number in range(1, count + 1)], k=len(limits))
    most: dict[str, Fraction] = {}
    for family, limit in zip(families, limits):
        most[family] = min(limit, most.get(family, limit))
    names = sorted(most, key=lambda name: int(name[1:]))
    table = {
        before: {after: draw_setup(most[after] * (after != before), random) for after in names}
        for before in (START_NAME, *names)
    }
    return replace(_with_field(instance, "family", families), setups=Setups(families=freeze(table)))


def _with_field(instance: Instance, field: str, values: Sequence[Any]) -> Instance:
    remaining = iter(values)
    groups = (
        group._replace(jobs=tuple(job._replace(**{field: next(remaining)}) for job in group.jobs))
        for group in instance.groups
    )
    return replace(instance, groups=tuple(groups))
