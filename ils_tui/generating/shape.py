"""What a random instance may look like."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil, lcm
from random import Random
from typing import Any

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.limits import MAX_JOBS, MAX_PROCESSORS
from ils_tui.core.numbers import ONE, ZERO, parse_non_negative, spell
from ils_tui.editing.setups import MOST_MATRIX_JOBS

SETUP_FORMS = ("none", "constant", "factor", "own", "families", "pairs", "matrix")
OF_DUE_DATES = ("tightness", "spread", "weights")
"""The parts of a shape that matter only if some job is due."""

_MOST_FAMILIES = 1_000
shared_fraction = lru_cache(100_000)(Fraction)  # equal numbers should be one object, as when read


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
        return shared_fraction(random.randint(*self._ends_in_steps), self.steps_per_unit)

    def clamp(self, value: Fraction) -> Fraction:
        return min(max(value, self.low), self.high)


def parse_share(text: str) -> Fraction:
    """`0.25`, `1/4` or `25%`."""
    number = text.strip().removesuffix("%")
    share = parse_non_negative(number, "the share") / (1 if number == text.strip() else 100)
    if share > 1:
        raise BadValue(f"the share {quoted(text)} is above 1", "write one such as 0.3, or 30%")
    return share


def part_of(count: int, share: Fraction) -> int:
    """Rounded up, so that any share above 0 shows."""
    return ceil(count * share)


@dataclass(frozen=True)
class Shape:
    jobs: Span = Span.parse("20")
    groups: Span = Span.parse("3")
    general: Span = Span.parse("2")
    times: Span = Span.parse("5:50")
    speeds: Span = Span.parse("1:3")
    general_speeds: Span = Span.parse("1")
    alpha: Span = Span.parse("1")
    setup: str = "families"
    families: int = 4
    ungrouped: Fraction = ZERO
    only: Fraction = ZERO
    times_by_processor: Fraction = ZERO
    setups_by_processor: Fraction = ZERO
    last: Fraction = ZERO
    due: Fraction = ZERO
    tightness: Fraction = Fraction(3, 10)
    spread: Fraction = Fraction(1, 2)
    weights: Span | None = None
    releases: Fraction = ZERO
    shifts: Span | None = None
    downtime: Fraction = ZERO

    def __post_init__(self) -> None:
        for name, least, most in (
            ("jobs", 1, MOST_MATRIX_JOBS if self.setup == "matrix" else MAX_JOBS),
            ("groups", 0, MAX_PROCESSORS),
            ("general", 0, MAX_PROCESSORS - int(self.groups.high)),
            ("shifts", 1, 3),
        ):
            span = getattr(self, name)
            if span and (span.steps_per_unit != 1 or span.low < least or span.high > most):
                problem = f"'{name}' cannot be {span}"
                raise BadValue(problem, f"give a whole number from {least} to {most:,}")
        if not (self.times.low and self.speeds.low and self.general_speeds.low):
            raise BadValue("times and speeds cannot be 0", "start their ranges above 0")
        if self.setup not in (*SETUP_FORMS, "any"):
            problem = f"there is no form of setup {quoted(self.setup)}"
            raise BadValue(problem, f"use one of {', '.join(SETUP_FORMS)}")
        if not 1 <= self.families <= _MOST_FAMILIES:
            raise BadValue(f"'families' cannot be {self.families}", f"give 1 to {_MOST_FAMILIES:,}")
        if not self.general.low and (self.ungrouped or not self.groups.low):
            problem = "jobs of no group need a general-purpose processor"
            raise BadValue(problem, "start the range of 'general' at 1 or more")
        if self.setup not in (*self.forms, "any"):
            what = "'last'" if self.last else "setups by processor"
            problem = f"{what} would have no effect with the form of setup {quoted(self.setup)}"
            raise BadValue(problem, f"use {', '.join(self.forms)}")

    def changed(self, **parts: Any) -> Shape:
        """Saying what the due dates are like gives every job one, unless `due` is among them."""
        wanting = [name for name in OF_DUE_DATES if name in parts]
        if wanting and not parts.setdefault("due", self.due or ONE):
            problem = f"'{wanting[0]}' would have no effect, since no job is due"
            raise BadValue(problem, "leave it out, or make 'due' more than 0")
        return replace(self, **parts)

    @property
    def forms(self) -> tuple[str, ...]:
        """The forms of setup that suit the rest of the shape."""
        if self.last:
            return ("families",)
        unfit = ("none", "own") if self.setups_by_processor else ()
        return tuple(form for form in SETUP_FORMS if form not in unfit)

    @property
    def beyond_paper(self) -> str:
        """The first part in use that the paper's model lacks; empty if there is none."""
        later = list(vars(self).items())[list(vars(self)).index("ungrouped") :]
        return next(
            (f"'{name}'" for name, value in later if value and name not in OF_DUE_DATES), ""
        )

    def flags(self) -> str:
        """The options of `ils-tui generate` that give this shape."""
        return " ".join(
            f"--{name.replace('_', '-')} {spell(value) if type(value) is Fraction else value}"
            for name, value in vars(self).items()
            if (self.due and value is not None if name in OF_DUE_DATES else value)
        )


def _parse_count(text: str) -> int:
    if not text.isdecimal() or len(text) > 9:
        raise BadValue(f"{quoted(text)} is not a whole number", "give one such as 4")
    return int(text)


_PARSERS: dict[str, Callable[[str], object]] = {
    "Span": Span.parse,
    "Fraction": parse_share,
    "int": _parse_count,
    "str": str,
}


def spelled(value: object) -> str:
    """As it would stand after a flag. A pair is a range."""
    if isinstance(value, tuple | list):
        return ":".join(map(spelled, value))
    return spell(value) if isinstance(value, Fraction) else str(value).strip()


def read_part(name: str, value: object) -> object:
    kinds = {field.name: str(field.type).removesuffix(" | None") for field in fields(Shape)}
    if name not in kinds:
        remedy = did_you_mean(name, kinds, f"use one of {', '.join(kinds)}")
        raise BadValue(f"random instances have no {quoted(name)}", remedy)
    try:
        return _PARSERS[kinds[name]](spelled(value))
    except BadValue as error:
        raise BadValue(f"{name}: {error.problem}", error.remedy) from None


def shape_from(defaults: Shape, parts: Mapping[str, object]) -> Shape:
    """Each part is a number, a pair, or text as its flag takes it."""
    given = {name: read_part(name, value) for name, value in parts.items() if value is not None}
    return defaults.changed(**given)
