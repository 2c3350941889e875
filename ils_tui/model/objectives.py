"""The objectives: the lists of measures by which one schedule is better than another."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.measures import MAKESPAN, TARDINESS, TOTAL_SETUP, Measure, MeasureValues
from ils_tui.util.errors import BadValue, alternatives, did_you_mean, quoted


class Objective(NamedTuple):
    """A measure to minimise, and the measures that decide between schedules that tie in it."""

    primary: Measure
    tie_breaks: tuple[Measure, ...]
    version: int
    """The first version of the file format in which a file may name it."""

    @property
    def name(self) -> str:
        """What files, flags and the library call it."""
        return self.primary.key

    @property
    def measures(self) -> tuple[Measure, ...]:
        return (self.primary, *self.tie_breaks)

    def sort_key(self, values: MeasureValues) -> tuple[Fraction, ...]:
        """Return the values of its measures. The schedule with the lesser key is better."""
        return tuple(values[measure] for measure in self.measures)


LEAST_MAKESPAN = Objective(MAKESPAN, (TOTAL_SETUP,), version=2)
"""The paper's objective. Its optimum is called T*."""
LEAST_TARDINESS = Objective(TARDINESS, (MAKESPAN, TOTAL_SETUP), version=2)

OBJECTIVES = {objective.name: objective for objective in (LEAST_MAKESPAN, LEAST_TARDINESS)}
"""The objectives that a user may choose, by name."""


def parse_objective(text: str) -> str:
    """Return the name of the objective that a user has typed."""
    name = text.strip().casefold()
    if name not in OBJECTIVES:
        remedy = did_you_mean(name, OBJECTIVES, f"use {alternatives(OBJECTIVES)}")
        raise BadValue(f"unknown objective {quoted(text)}", remedy)
    return name
