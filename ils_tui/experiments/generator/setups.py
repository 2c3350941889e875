"""Random setups, in each of the forms that a file can give them in."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from math import floor
from random import Random

from ils_tui.experiments.generator.changes import sample_share, with_job_field, with_processor_field
from ils_tui.experiments.generator.shape import Shape, shared_fraction
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, START_NAME, Setups, freeze
from ils_tui.util.numbers import ONE, ZERO

_FAMILY_PREFIX = "F"
_PAIRS_PER_JOB = 2


def with_setups(instance: Instance, form: str, shape: Shape, rng: Random) -> Instance:
    """Add the setups that all processors share. Each is at most α × its job's time."""
    if form == "none":
        return instance
    limits = _setup_limits(instance)
    if form == "constant":
        return replace(instance, setups=Setups(constant=min(limits)))
    if form == "factor":
        return replace(instance, setups=Setups(factor=_alpha(instance)))
    if form == "own":
        return with_job_field(instance, "setup", [_draw_setup(limit, rng) for limit in limits])
    if form == "families":
        names = [f"{_FAMILY_PREFIX}{number}" for number in range(1, shape.families + 1)]
        instance = with_job_field(instance, "family", rng.choices(names, k=len(limits)))
    draw_section = _section_drawer(instance, form, limits, rng)
    return replace(instance, setups=draw_section())


def with_processor_setups(instance: Instance, form: str, shape: Shape, rng: Random) -> Instance:
    """Give some of the processors a setup section of their own."""
    if not shape.setups_by_processor:
        return instance
    draw_section = _section_drawer(instance, form, _setup_limits(instance), rng)
    chosen = sample_share(len(instance.processors), shape.setups_by_processor, rng)
    sections = {processor: draw_section() for processor in chosen}
    if len(sections) == len(instance.processors):
        instance = replace(instance, setups=Setups())  # no processor would use it
    return with_processor_field(instance, "setups", sections)


def with_last_families(instance: Instance, shape: Shape, rng: Random) -> Instance:
    """Let some of the processors start already set up for a family."""
    if not shape.last:
        return instance
    families = instance.families_in_use()
    chosen = sample_share(len(instance.processors), shape.last, rng)
    last_families = {processor: rng.choice(families) for processor in chosen}
    return with_processor_field(instance, "last", last_families)


def _alpha(instance: Instance) -> Fraction:
    return ONE if instance.alpha is None else instance.alpha


def _setup_limits(instance: Instance) -> list[Fraction]:
    """Return the longest setup that each job may have."""
    alpha = _alpha(instance)

    @cache  # multiplying fractions is slow, and many jobs have the same time
    def limit_for(time: Fraction) -> Fraction:
        return alpha * time

    return [limit_for(job.time) for job in instance.jobs]


def _draw_setup(limit: Fraction, rng: Random) -> Fraction:
    """Draw a whole number up to `limit`; or tenths of it, where that leaves too little choice.

    A limit of 0 uses up a draw too, which the seeds' instances depend on.
    """
    if limit >= 2:
        return shared_fraction(rng.randint(0, floor(limit)))
    return _draw_tenths(limit, rng)


def _draw_tenths(limit: Fraction, rng: Random) -> Fraction:
    return limit * Fraction(rng.randint(0, 10), 10)


def _section_drawer(
    instance: Instance, form: str, limits: list[Fraction], rng: Random
) -> Callable[[], Setups]:
    """Return a function that draws a setup section. What all sections share is computed once."""
    if form == "constant":
        least_limit = min(limits)
        return lambda: Setups(constant=_draw_setup(least_limit, rng))
    if form == "factor":
        return lambda: Setups(factor=_draw_tenths(_alpha(instance), rng))
    if form == "families":
        return partial(_draw_families, _family_limits(instance, limits), rng)
    if form == "matrix":
        return partial(_draw_matrix, limits, rng)
    return partial(_draw_pairs, limits, rng)


def _family_limits(instance: Instance, limits: list[Fraction]) -> dict[str, Fraction]:
    """Return the longest setup that every job of a family may have."""
    family_limits: dict[str, Fraction] = {}
    for job, limit in zip(instance.jobs, limits):
        family = job.family or ""
        family_limits[family] = min(limit, family_limits.get(family, limit))
    return family_limits


def _draw_families(limits: dict[str, Fraction], rng: Random) -> Setups:
    names = sorted(limits, key=lambda name: int(name.removeprefix(_FAMILY_PREFIX)))
    table = {}
    for before in (START_NAME, *names):
        table[before] = {
            after: _draw_setup(ZERO if after == before else limits[after], rng) for after in names
        }
    return Setups(families=freeze(table))


def _draw_matrix(limits: list[Fraction], rng: Random) -> Setups:
    jobs = range(len(limits))
    rows = []
    for before in (START, *jobs):
        rows.append(tuple(_draw_setup(ZERO if job == before else limits[job], rng) for job in jobs))
    return Setups(matrix=tuple(rows))


def _draw_pairs(limits: list[Fraction], rng: Random) -> Setups:
    jobs = range(len(limits))
    pairs = {}
    for before in (START, *jobs):
        followers = sorted(rng.sample(jobs, min(_PAIRS_PER_JOB, len(jobs))))
        pairs[before] = {job: _draw_setup(limits[job], rng) for job in followers if job != before}
    return Setups(pairs=freeze(pairs))
