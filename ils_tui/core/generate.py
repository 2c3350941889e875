"""Seeded random instances."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import floor, lcm
from random import Random
from typing import Any

from ils_tui.core.editing.setups import MOST_MATRIX_JOBS
from ils_tui.core.errors import BadValue, quoted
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
from ils_tui.core.limits import MAX_JOBS, MAX_PROCESSORS
from ils_tui.core.numbers import ONE, parse_non_negative, spell

SETUP_FORMS = ("none", "constant", "factor", "own", "families", "pairs", "matrix")

_MOST_FAMILIES = 1_000
_fraction = lru_cache(100_000)(Fraction)  # equal numbers should be one object, as when read


@dataclass(frozen=True)
class Span:
    """The numbers from `low` to `high`, in steps as fine as those two are written."""

    low: Fraction
    high: Fraction

    @classmethod
    def parse(cls, text: str) -> Span:
        """`5`, or `1:20` (also `1..20` and `1-20`)."""
        ends = re.split(r":|\.\.|(?<=\d)-", text, maxsplit=1)
        low, high = (parse_non_negative(end, "the number") for end in (ends[0], ends[-1]))
        if low > high:
            raise BadValue(f"the range {quoted(text)} is empty", "write the lower end first")
        return cls(low, high)

    def __str__(self) -> str:
        return spell(self.low) if self.low == self.high else f"{spell(self.low)}:{spell(self.high)}"

    @cached_property
    def steps_per_unit(self) -> int:
        return lcm(self.low.denominator, self.high.denominator)

    @cached_property
    def _ends_in_steps(self) -> tuple[int, int]:
        return int(self.low * self.steps_per_unit), int(self.high * self.steps_per_unit)

    def draw(self, random: Random) -> Fraction:
        return _fraction(random.randint(*self._ends_in_steps), self.steps_per_unit)

    def clamp(self, value: Fraction) -> Fraction:
        return min(max(value, self.low), self.high)


@dataclass(frozen=True)
class Shape:
    """What a random instance may look like."""

    jobs: Span = Span.parse("20")
    groups: Span = Span.parse("3")
    general: Span = Span.parse("2")
    times: Span = Span.parse("5:50")
    speeds: Span = Span.parse("1:3")
    general_speeds: Span = Span.parse("1")
    alpha: Span = Span.parse("1")
    setup: str = "families"
    families: int = 4

    def __post_init__(self) -> None:
        for name, least, most in (
            ("jobs", 1, MOST_MATRIX_JOBS if self.setup == "matrix" else MAX_JOBS),
            ("groups", 1, MAX_PROCESSORS),
            ("general", 0, MAX_PROCESSORS - int(self.groups.high)),
        ):
            span = getattr(self, name)
            if span.steps_per_unit != 1 or span.low < least or span.high > most:
                problem = f"'{name}' cannot be {span}"
                raise BadValue(problem, f"give a whole number from {least} to {most:,}")
        if not (self.times.low and self.speeds.low and self.general_speeds.low):
            raise BadValue("times and speeds cannot be 0", "start their ranges above 0")
        if self.setup not in (*SETUP_FORMS, "any"):
            problem = f"there is no form of setup {quoted(self.setup)}"
            raise BadValue(problem, f"use one of {', '.join(SETUP_FORMS)}")
        if not 1 <= self.families <= _MOST_FAMILIES:
            raise BadValue(f"'families' cannot be {self.families}", f"give 1 to {_MOST_FAMILIES:,}")

    def flags(self) -> str:
        """The options of `ils-tui generate` that give this shape."""
        return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in vars(self).items())


def generate(shape: Shape, random: Random) -> Instance:
    """Every setup is at most α × its job's time, and the instance states that α."""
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
    if form == "none":
        return instance
    return _with_setups(replace(instance, alpha=shape.alpha.draw(random)), form, shape, random)


def draw_setup(most: Fraction, random: Random) -> Fraction:
    """A whole number up to `most`; in tenths of it, where that leaves too little choice."""
    if most >= 2:
        return _fraction(random.randint(0, floor(most)))
    return most * Fraction(random.randint(0, 10), 10)


def _with_setups(instance: Instance, form: str, shape: Shape, random: Random) -> Instance:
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
