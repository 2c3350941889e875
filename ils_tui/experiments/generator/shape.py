"""The description of a kind of random instance, and its reading from flags and arguments."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil, lcm
from random import Random
from typing import Any, get_type_hints

from ils_tui.editing.setups import MAX_MATRIX_JOBS
from ils_tui.model.limits import MAX_JOBS, MAX_PROCESSORS
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.numbers import ONE, ZERO, format_for_file, parse_non_negative

SETUP_FORMS = ("none", "constant", "factor", "own", "families", "pairs", "matrix")

_DUE_DATE_FIELDS = ("tightness", "spread", "weights")
"""The fields of a shape that matter only if some job is due."""
_FIRST_FIELD_BEYOND_PAPER = "ungrouped"
_MAX_FAMILIES = 1_000
_MAX_COUNT_DIGITS = 9

shared_fraction = lru_cache(100_000)(Fraction)
"""Makes a Fraction. Equal numbers are one object, as they are when a file is read."""


@dataclass(frozen=True)
class NumberRange:
    """The numbers from `low` to `high`, in steps as fine as those two are written."""

    low: Fraction
    high: Fraction

    @classmethod
    def parse(cls, text: str) -> NumberRange:
        """Read a single number such as `5`, or a range such as `1:20`, `1..20` or `1-20`."""
        ends = re.split(r":|\.\.|(?<=\d)-", text, maxsplit=1)
        low = parse_non_negative(ends[0], "the number")
        high = parse_non_negative(ends[-1], "the number")
        if low > high:
            raise BadValue(f"the range {quoted(text)} is empty", "write the lower end first")
        return cls(low, high)

    def __str__(self) -> str:
        return (
            format_for_file(self.low)
            if self.low == self.high
            else f"{format_for_file(self.low)}:{format_for_file(self.high)}"
        )

    @cached_property
    def steps_per_unit(self) -> int:
        return lcm(self.low.denominator, self.high.denominator)

    @cached_property
    def _ends_in_steps(self) -> tuple[int, int]:
        return int(self.low * self.steps_per_unit), int(self.high * self.steps_per_unit)

    def draw(self, rng: Random) -> Fraction:
        """Draw one of the numbers, each with the same probability."""
        return shared_fraction(rng.randint(*self._ends_in_steps), self.steps_per_unit)

    def clamp(self, value: Fraction) -> Fraction:
        return min(max(value, self.low), self.high)


def parse_share(text: str) -> Fraction:
    """Read a share from 0 to 1, written as `0.25`, `1/4` or `25%`."""
    stripped = text.strip()
    share = parse_non_negative(stripped.removesuffix("%"), "the share")
    if stripped.endswith("%"):
        share /= 100
    if share > 1:
        raise BadValue(f"the share {quoted(text)} is above 1", "write one such as 0.3, or 30%")
    return share


def share_of(count: int, share: Fraction) -> int:
    """Return a share of `count`, rounded up so that any share above 0 has an effect."""
    return ceil(count * share)


@dataclass(frozen=True)
class Shape:
    """The ranges and shares from which a random instance is drawn.

    Each field is the flag of `ils-tui generate` of the same name, whose help explains it. A
    Fraction is a share of the jobs, of the processors, or of the horizon.
    """

    jobs: NumberRange = NumberRange.parse("20")
    groups: NumberRange = NumberRange.parse("3")
    general: NumberRange = NumberRange.parse("2")
    times: NumberRange = NumberRange.parse("5:50")
    speeds: NumberRange = NumberRange.parse("1:3")
    general_speeds: NumberRange = NumberRange.parse("1")
    alpha: NumberRange = NumberRange.parse("1")
    setup: str = "families"
    families: int = 4
    # The fields from here on go beyond the paper's model.
    ungrouped: Fraction = ZERO
    only: Fraction = ZERO
    times_by_processor: Fraction = ZERO
    setups_by_processor: Fraction = ZERO
    last: Fraction = ZERO
    due: Fraction = ZERO
    tightness: Fraction = Fraction(3, 10)
    spread: Fraction = Fraction(1, 2)
    weights: NumberRange | None = None
    releases: Fraction = ZERO
    shifts: NumberRange | None = None
    downtime: Fraction = ZERO

    def __post_init__(self) -> None:
        max_jobs = MAX_MATRIX_JOBS if self.setup == "matrix" else MAX_JOBS
        _check_counts("jobs", self.jobs, 1, max_jobs)
        _check_counts("groups", self.groups, 0, MAX_PROCESSORS)
        _check_counts("general", self.general, 0, MAX_PROCESSORS - int(self.groups.high))
        if self.shifts is not None:
            _check_counts("shifts", self.shifts, 1, 3)

        if not (self.times.low and self.speeds.low and self.general_speeds.low):
            raise BadValue("times and speeds cannot be 0", "start their ranges above 0")
        if self.setup not in (*SETUP_FORMS, "any"):
            problem = f"there is no form of setup {quoted(self.setup)}"
            raise BadValue(problem, f"use one of {', '.join(SETUP_FORMS)}")
        if not 1 <= self.families <= _MAX_FAMILIES:
            raise BadValue(f"'families' cannot be {self.families}", f"give 1 to {_MAX_FAMILIES:,}")

        if not self.general.low and (self.ungrouped or not self.groups.low):
            problem = "jobs of no group need a general-purpose processor"
            raise BadValue(problem, "start the range of 'general' at 1 or more")
        if self.setup not in (*self.suitable_forms, "any"):
            subject = "'last'" if self.last else "setups by processor"
            problem = f"{subject} would have no effect with the form of setup {quoted(self.setup)}"
            raise BadValue(problem, f"use {', '.join(self.suitable_forms)}")

    def changed(self, **changes: Any) -> Shape:
        """Return a copy with some fields changed.

        Saying what the due dates are like gives every job one, unless `due` says otherwise.
        """
        due_date_fields = [name for name in _DUE_DATE_FIELDS if name in changes]
        if due_date_fields:
            changes.setdefault("due", self.due or ONE)
            if not changes["due"]:
                problem = f"'{due_date_fields[0]}' would have no effect, since no job is due"
                raise BadValue(problem, "leave it out, or make 'due' more than 0")
        return replace(self, **changes)

    @property
    def suitable_forms(self) -> tuple[str, ...]:
        """The forms of setup that suit the rest of the shape."""
        if self.last:
            return ("families",)
        if self.setups_by_processor:
            return tuple(form for form in SETUP_FORMS if form not in ("none", "own"))
        return SETUP_FORMS

    def first_field_beyond_paper(self) -> str | None:
        """Return the name of the first field in use that the paper's model lacks, if any."""
        names = list(vars(self))
        for name in names[names.index(_FIRST_FIELD_BEYOND_PAPER) :]:
            if getattr(self, name) and name not in _DUE_DATE_FIELDS:
                return name
        return None

    def flags(self) -> str:
        """Return the options of `ils-tui generate` that give this shape."""
        options = []
        for name, value in vars(self).items():
            if name in _DUE_DATE_FIELDS:
                has_effect = bool(self.due) and value is not None
            else:
                has_effect = bool(value)
            if has_effect:
                options.append(f"--{name.replace('_', '-')} {flag_text(value)}")
        return " ".join(options)


def _check_counts(name: str, counts: NumberRange, least: int, most: int) -> None:
    if counts.steps_per_unit != 1 or counts.low < least or counts.high > most:
        remedy = f"give a whole number from {least} to {most:,}"
        raise BadValue(f"'{name}' cannot be {counts}", remedy)


def _parse_count(text: str) -> int:
    if not text.isdecimal() or len(text) > _MAX_COUNT_DIGITS:
        raise BadValue(f"{quoted(text)} is not a whole number", "give one such as 4")
    return int(text)


_FIELD_TYPES = get_type_hints(Shape)
_PARSERS_BY_TYPE: dict[object, Callable[[str], object]] = {
    NumberRange: NumberRange.parse,
    NumberRange | None: NumberRange.parse,
    Fraction: parse_share,
    int: _parse_count,
    str: str,
}


def flag_text(value: object) -> str:
    """Return a value as it would stand after a flag. A pair is a range."""
    if isinstance(value, tuple | list):
        return ":".join(flag_text(end) for end in value)
    return format_for_file(value) if isinstance(value, Fraction) else str(value).strip()


def parse_shape_field(name: str, value: object) -> object:
    """Read a field of a shape from a number, a pair, or text as its flag takes it."""
    if name not in _FIELD_TYPES:
        remedy = did_you_mean(name, _FIELD_TYPES, f"use one of {', '.join(_FIELD_TYPES)}")
        raise BadValue(f"random instances have no {quoted(name)}", remedy)
    parse = _PARSERS_BY_TYPE[_FIELD_TYPES[name]]
    try:
        return parse(flag_text(value))
    except BadValue as error:
        raise BadValue(f"{name}: {error.problem}", error.remedy) from None


def shape_from(defaults: Shape, values: Mapping[str, object]) -> Shape:
    """Return `defaults` with the fields that `values` gives. A value of None changes nothing."""
    changes = {
        name: parse_shape_field(name, value) for name, value in values.items() if value is not None
    }
    return defaults.changed(**changes)
