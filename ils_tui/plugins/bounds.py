"""The `bound` decorator, and the checks of what a user's bound returns."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.plugins.errors import PluginError, SourceLine
from ils_tui.plugins.registration import check_name, claim_name, summary_of
from ils_tui.plugins.registry import BUILT_IN_BOUND_NAMES, CONJECTURES, Conjecture
from ils_tui.util.cancellation import Checkpoint
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import from_python

BoundFunction = Callable[[Instance, Schedule], Fraction | int | float | None]
Function = TypeVar("Function", bound=BoundFunction)

_MAX_SIMPLE_DENOMINATOR = 10**5
_ROUNDING_ERROR = Fraction(1, 10**14)
_HOW_TO_GET_ALPHA = (
    "instance.alpha is None unless the file gives it, so use instance.alpha_in_force"
)


def bound(name: str, rule: str | None = None) -> Callable[[Function], Function]:
    """Register a function of an instance and its schedule as a bound on makespan / T*.

    The function returns the bound's value, or None where the bound does not apply. The paper's
    α is `instance.alpha_in_force`. For the job that ends last, see `schedule.last_job`,
    `schedule.last_job_time` and `schedule.last_processor_speed`.

    Args:
        name: The bound's name: up to 40 letters, digits, dots, dashes and underscores.
        rule: The rule that the bound is about. Without one, it is about every rule.

    Returns:
        A decorator, which registers the function and returns it unchanged.

    Raises:
        ValueError: The name is not valid, or is that of a built-in bound.

    Example:
        >>> import ils_tui
        >>> @ils_tui.bound("optimal", rule="lpt")
        ... def optimal(instance, schedule):
        ...     return 1
        >>> instance = ils_tui.from_dict({"general": 2, "jobs": [3, 3, 2, 2, 2]})
        >>> ils_tui.check(instance, "lpt").bound("optimal").verdict
        'violated'
    """
    check_name(name, "bound", BUILT_IN_BOUND_NAMES)

    def register(function: Function) -> Function:
        claim_name(name, "bound", function)
        checked = _CheckedBound(name, function)
        CONJECTURES[name] = Conjecture(rule, summary_of(function), checked.source, checked)
        return function

    return register


class _CheckedBound:
    """A user's bound, wrapped to give a positive Fraction or None, or else raise PluginError."""

    def __init__(self, name: str, function: BoundFunction) -> None:
        self._subject = f"the bound {quoted(name)}"
        self._function = function
        self.source = SourceLine.of(function)

    def __call__(self, schedule: Schedule, checkpoint: Checkpoint) -> Fraction | None:
        try:
            returned = self._function(schedule.instance, schedule)
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            failure = self.source.wrap_exception(error, self._subject)
            if isinstance(failure, PluginError) and _may_lack_alpha(error, schedule.instance):
                failure = PluginError(
                    failure.problem, _HOW_TO_GET_ALPHA, failure.file, failure.line
                )
            raise failure from error
        if returned is None:
            return None

        with suppress(BadValue):
            value = from_python(returned)
            if value > 0:
                return _without_rounding_error(value) if isinstance(returned, float) else value
        remedy = "return a positive number of ordinary size, such as Fraction(4, 3), or None"
        raise self.source.error(f"{self._subject} returns {returned!r:.60}", remedy)


def _may_lack_alpha(error: BaseException, instance: Instance) -> bool:
    """Return whether the error looks like arithmetic on an `instance.alpha` that is None."""
    if instance.alpha is not None or not isinstance(error, TypeError):
        return False
    # `Fraction(None)` does not say what it was given.
    return "None" in str(error) or "Rational instance" in str(error)


def _without_rounding_error(value: Fraction) -> Fraction:
    """Return the simple fraction that a float misses only by rounding, or else `value`.

    In floats 4/3 - 1/6 falls just short of 7/6, and a tight case would refute it.
    """
    simple = value.limit_denominator(_MAX_SIMPLE_DENOMINATOR)
    return simple if abs(simple / value - 1) < _ROUNDING_ERROR else value
