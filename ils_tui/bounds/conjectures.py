"""Bounds that users conjecture: a function gives the most that makespan / T* should be."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import from_python
from ils_tui.core.pacing import Checkpoint
from ils_tui.core.schedule import Schedule
from ils_tui.core.user_code import Origin, check_name, claim_name, first_line

Formula = Callable[[Instance, Schedule], Fraction | int | float | None]
Function = TypeVar("Function", bound=Formula)

BUILT_IN = ("3.1", "3.3", "3.1-proof", "3.3-proof", "guarantee", "graham-lpt")
_SIMPLE_DENOMINATOR, _ROUNDING = 10**5, Fraction(1, 10**14)


class Conjecture(NamedTuple):
    rule: str | None
    """None if it is about any rule."""
    summary: str
    value: Callable[[Schedule, Checkpoint], Fraction | None]
    """None where it does not apply. Raises PluginError."""


CONJECTURES: dict[str, Conjecture] = {}


def bound(name: str, rule: str | None = None) -> Callable[[Function], Function]:
    """Registers a function of an instance and its schedule as a bound on makespan / T*.

    It returns the bound's value, or None where it does not apply. Without `rule`, it is about all.
    """
    check_name(name, "bound", BUILT_IN)

    def register(function: Function) -> Function:
        claim_name(name, "bound", function)
        CONJECTURES[name] = Conjecture(rule, first_line(function), OwnBound(name, function))
        return function

    return register


def conjectures_on(rule: str) -> list[str]:
    return [name for name, conjecture in CONJECTURES.items() if conjecture.rule in (None, rule)]


class OwnBound:
    def __init__(self, name: str, function: Formula) -> None:
        self._who, self._function = f"the bound {quoted(name)}", function
        self.origin = Origin.of(function)

    def __call__(self, schedule: Schedule, checkpoint: Checkpoint) -> Fraction | None:
        try:
            given = self._function(schedule.instance, schedule)
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise self.origin.blame(error, self._who) from error
        try:
            if given is None or (value := from_python(given)) > 0:
                return None if given is None else _unrounded(value, given)
        except BadValue:
            pass
        remedy = "return a positive number of ordinary size, such as Fraction(4, 3), or None"
        raise self.origin.error(f"{self._who} returns {given!r:.60}", remedy)


def _unrounded(value: Fraction, given: object) -> Fraction:
    """In floats 4/3 - 1/6 falls just short of 7/6, and a tight case would refute it."""
    simple = value.limit_denominator(_SIMPLE_DENOMINATOR)
    return simple if isinstance(given, float) and abs(simple / value - 1) < _ROUNDING else value
