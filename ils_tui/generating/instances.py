"""Seeded random instances."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from math import floor
from random import Random
from typing import Any

from ils_tui.core.instance import (
    START,
    START_NAME,
    FrozenDict,
    GeneralProcessor,
    Group,
    Instance,
    Job,
    Setups,
    freeze,
)
from ils_tui.core.numbers import ONE
from ils_tui.editing.limits import check_extent, check_numbers, jobs_extent, setups_extent, total
from ils_tui.generating.changes import some, with_jobs, with_processor_field
from ils_tui.generating.shape import Shape, part_of, shared_fraction
from ils_tui.generating.times import with_times

_TRIAL_JOBS = 100


def generate_seeded(shape: Shape, seed: int) -> Instance:
    # Seeding by text tells -1 from 1, which Random would take for the same seed.
    return replace(generate(shape, Random(str(seed))), name=f"Random instance {seed}")


def generate(shape: Shape, random: Random) -> Instance:
    """Every setup is at most α × its job's time, and the instance states that α.

    Raises BadValue, before the setups are drawn, for a large instance that no file could hold.
    """
    lists: list[list[Job]] = [[] for _ in range(int(shape.groups.draw(random)))]
    count = int(shape.jobs.draw(random))
    grouped = count - part_of(count, shape.ungrouped) if lists else 0
    for number in range(grouped):
        # Each group gets a job before any gets a second.
        jobs = lists[number] if number < len(lists) else random.choice(lists)
        jobs.append(Job(shape.times.draw(random)))
    ungrouped = tuple(Job(shape.times.draw(random)) for _ in range(count - grouped))
    groups = tuple(Group(tuple(jobs), shape.speeds.draw(random)) for jobs in lists)
    general = tuple(
        GeneralProcessor(speed=shape.general_speeds.draw(random))
        for _ in range(int(shape.general.draw(random)))
    )
    form = random.choice(shape.forms) if shape.setup == "any" else shape.setup
    instance = Instance(groups, general, ungrouped=ungrouped)
    if form != "none":
        instance = replace(instance, alpha=shape.alpha.draw(random))
    if count > _TRIAL_JOBS or shape.setups_by_processor:
        _check_trial(instance, form, shape)
    instance = _with_setups(_narrowed(instance, shape, random), form, shape, random)
    instance = _with_last(_with_own_sections(instance, form, shape, random), shape, random)
    return with_times(instance, shape, random)  # last, so that it leaves the other draws alone


def _check_trial(instance: Instance, form: str, shape: Shape) -> None:
    """A few of the jobs, and one setup section, tell whether a file could hold them all."""
    few = replace(instance, groups=(Group(instance.jobs[:_TRIAL_JOBS]),), ungrouped=())
    trial = _with_setups(_narrowed(few, shape, Random(0)), form, shape, Random(0))
    trial = with_times(trial, shape, Random(0))
    if form != "constant":  # that one depends on the shortest of all the jobs
        check_numbers(trial)
    growth = setups_growth = instance.job_count / trial.job_count
    if form == "matrix":
        setups_growth = growth**2
    elif form == "families":
        families = min(shape.families, instance.job_count)
        setups_growth = (families / len(trial.families_in_use())) ** 2 if growth > 1 else 1
    processors = len(instance.processors)
    sections = min(processors, 1 + part_of(processors, shape.setups_by_processor))
    check_extent(
        lambda sample: total(
            [
                jobs_extent(trial, sample).times(growth),
                setups_extent(trial, sample).times(setups_growth * sections),
            ]
        )
    )


def _narrowed(instance: Instance, shape: Shape, random: Random) -> Instance:
    """A job that is drawn for both has times on only some of its processors."""
    if not (shape.only or shape.times_by_processor):
        return instance
    jobs, allowed_in = list(instance.jobs), lru_cache(1)(instance.allowed_processors)
    limited = set(some(len(jobs), shape.only, random))
    timed = set(some(len(jobs), shape.times_by_processor, random))
    for job in sorted(limited | timed):
        allowed = allowed_in(instance.group_of(job))
        if job in limited:
            allowed = sorted(random.sample(allowed, random.randint(1, max(1, len(allowed) - 1))))
        if job in timed:
            durations = FrozenDict((k, shape.times.draw(random)) for k in allowed)
            jobs[job] = Job(min(durations.values()), durations=durations)
        else:
            jobs[job] = Job(jobs[job].time, only=tuple(allowed))
    return with_jobs(instance, jobs)


def draw_setup(most: Fraction, random: Random) -> Fraction:
    """A whole number up to `most`; in tenths of it, where that leaves too little choice."""
    if most >= 2:
        return shared_fraction(random.randint(0, floor(most)))
    return most * Fraction(random.randint(0, 10), 10)


def _with_setups(instance: Instance, form: str, shape: Shape, random: Random) -> Instance:
    if form == "none":
        return instance
    limits = _limits(instance)
    if form == "constant":
        return replace(instance, setups=Setups(constant=min(limits)))
    if form == "factor":
        return replace(instance, setups=Setups(factor=_alpha(instance)))
    if form == "own":
        return _with_field(instance, "setup", [draw_setup(limit, random) for limit in limits])
    if form == "families":
        names = [f"F{number}" for number in range(1, shape.families + 1)]
        instance = _with_field(instance, "family", random.choices(names, k=len(limits)))
    return replace(instance, setups=_section_drawer(instance, form, limits, random)())


def _with_own_sections(instance: Instance, form: str, shape: Shape, random: Random) -> Instance:
    if not shape.setups_by_processor:
        return instance
    draw = _section_drawer(instance, form, _limits(instance), random)
    own = {k: draw() for k in some(len(instance.processors), shape.setups_by_processor, random)}
    if len(own) == len(instance.processors):
        instance = replace(instance, setups=Setups())  # no processor would use it
    return with_processor_field(instance, "setups", own)


def _with_last(instance: Instance, shape: Shape, random: Random) -> Instance:
    if not shape.last:
        return instance
    families = instance.families_in_use()
    chosen = some(len(instance.processors), shape.last, random)
    return with_processor_field(instance, "last", {k: random.choice(families) for k in chosen})


def _alpha(instance: Instance) -> Fraction:
    return ONE if instance.alpha is None else instance.alpha


def _limits(instance: Instance) -> list[Fraction]:
    """The longest setup that each job may have."""
    limit_of = lru_cache(None)(_alpha(instance).__mul__)
    return [limit_of(job.time) for job in instance.jobs]


def _section_drawer(
    instance: Instance, form: str, limits: list[Fraction], random: Random
) -> Callable[[], Setups]:
    """What all the sections have in common is worked out once."""
    if form == "constant":
        shortest = min(limits)
        return lambda: Setups(constant=draw_setup(shortest, random))
    if form == "factor":
        return lambda: Setups(factor=_alpha(instance) * Fraction(random.randint(0, 10), 10))
    if form == "families":
        most: dict[str, Fraction] = {}
        for family, limit in zip((job.family or "" for job in instance.jobs), limits):
            most[family] = min(limit, most.get(family, limit))
        return partial(_draw_families, most, random)
    return partial(_draw_matrix if form == "matrix" else _draw_pairs, limits, random)


def _draw_matrix(limits: list[Fraction], random: Random) -> Setups:
    jobs = range(len(limits))
    rows = (
        tuple(draw_setup(limits[job] * (job != before), random) for job in jobs)
        for before in (START, *jobs)
    )
    return Setups(matrix=tuple(rows))


def _draw_pairs(limits: list[Fraction], random: Random) -> Setups:
    jobs = range(len(limits))
    pairs = {
        before: {
            job: draw_setup(limits[job], random)
            for job in sorted(random.sample(jobs, min(2, len(jobs))))
            if job != before
        }
        for before in (START, *jobs)
    }
    return Setups(pairs=freeze(pairs))


def _draw_families(most: dict[str, Fraction], random: Random) -> Setups:
    names = sorted(most, key=lambda name: int(name[1:]))
    table = {
        before: {after: draw_setup(most[after] * (after != before), random) for after in names}
        for before in (START_NAME, *names)
    }
    return Setups(families=freeze(table))


def _with_field(instance: Instance, field: str, values: Sequence[Any]) -> Instance:
    jobs = [job._replace(**{field: value}) for job, value in zip(instance.jobs, values)]
    return with_jobs(instance, jobs)
