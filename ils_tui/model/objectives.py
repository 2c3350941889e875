"""The objectives: the lists of measures by which one schedule is better than another."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from ils_tui.model.measures import (
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURES,
    TARDINESS,
    TOTAL_SETUP,
    Measure,
    MeasureValues,
)
from ils_tui.util.errors import BadValue, alternatives, closest, quoted

_FIRST_VERSION_WITH_LISTS = 3


@dataclass(frozen=True)
class Objective:
    """Measures to minimise, in order: each decides between schedules that tie in those before it.

    Two objectives are equal if they rank schedules alike, however they were given.
    """

    measures: tuple[Measure, ...]
    """The measures that were given, and then the implied tie-breaks."""
    given: tuple[Measure, ...] = field(compare=False)

    @classmethod
    def of(cls, *given: Measure) -> Objective:
        """Return the objective of these measures. A measure counts where it first stands."""
        implied = [MAKESPAN, TOTAL_SETUP]
        if given[0] in (LATE_JOBS, MAX_TARDINESS):
            implied.insert(0, TARDINESS)
        return cls(_distinct([*given, *implied]), _distinct(given))

    @property
    def primary(self) -> Measure:
        """The first measure, which lower bounds and proofs concern."""
        return self.measures[0]

    @property
    def tie_breaks(self) -> tuple[Measure, ...]:
        return self.measures[1:]

    @property
    def name(self) -> str:
        """What flags and the library call it, such as `late_jobs,total_setup`."""
        return ",".join(measure.key for measure in self.given)

    @property
    def version(self) -> int:
        """The first version of the file format in which a file may name it."""
        version = max(measure.version for measure in self.given)
        if len(self.given) > 1:
            return max(version, _FIRST_VERSION_WITH_LISTS)
        return version

    def due_dates_notice(self, has_due_dates: bool) -> str:
        """Return a remark if a measure was given that is always 0, since no job is due."""
        idle = [measure.key for measure in self.given if measure.needs_due_dates]
        if has_due_dates or not idle:
            return ""
        return f"no job has a due date, so every schedule has 0 for {' and '.join(idle)}"

    def sort_key(self, values: MeasureValues) -> tuple[Fraction, ...]:
        """Return the values of its measures. The schedule with the lesser key is better."""
        return tuple(values[measure] for measure in self.measures)


def _distinct(measures: Iterable[Measure]) -> tuple[Measure, ...]:
    return tuple(dict.fromkeys(measures))


LEAST_MAKESPAN = Objective.of(MAKESPAN)
"""The paper's objective. Its optimum is called T*."""
LEAST_TARDINESS = Objective.of(TARDINESS)


def parse_objective(given: str | Iterable[str]) -> Objective:
    """Return the objective of some measures' keys, given as a list or with commas between."""
    text = given if isinstance(given, str) else ",".join(_keys_in_order(given))
    keys = re.findall(r"[^,]+", text.strip().removeprefix("[").removesuffix("]"))
    return Objective.of(*map(parse_measure, keys or [text]))


def _keys_in_order(given: object) -> list[str]:
    """Return the keys that a program has listed. Raise BadValue if they make no list."""
    remedy = "give a measure, or a list such as ['late_jobs', 'total_setup']"
    if not isinstance(given, Iterable) or isinstance(given, bytes):
        raise BadValue(f"the objective is of type {type(given).__name__}", remedy)
    keys = [str(key) for key in given]
    if not keys:
        raise BadValue("the objective lists no measure", remedy)
    if isinstance(given, set | frozenset) and len(keys) > 1:
        raise BadValue("the objective is a set, which has no order", remedy)
    return keys


def objective_name(given: str | Iterable[str]) -> str:
    """Return the usual spelling of an objective that a user has given."""
    return parse_objective(given).name


def parse_measure(text: str) -> Measure:
    """Return the measure whose key a user has typed."""
    by_key = {measure.key: measure for measure in MEASURES}
    key = text.strip().casefold()
    if key not in by_key:
        remedy = f"use {alternatives(by_key)}"
        if suggestion := closest(key, by_key):
            remedy = f"did you mean {quoted(suggestion)}? Or else {remedy}"
        raise BadValue(f"unknown objective {quoted(text.strip())}", remedy)
    return by_key[key]
