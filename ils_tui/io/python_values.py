"""Reads an instance from Python's own values: dicts, lists, numbers, dates and NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from datetime import date, timedelta
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

from ils_tui.io.yaml.events import TreePath
from ils_tui.io.yaml.reader import ReadResult, instance_from_tree
from ils_tui.io.yaml.tree_values import TreeError
from ils_tui.model.limits import MAX_NESTING
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import InputError
from ils_tui.util.numbers import format_exact, from_python


def read_values(data: object) -> ReadResult:
    """Read the values as the text that a file would hold. May raise InputError."""
    try:
        with no_cycle_collection():
            instance, notices = instance_from_tree(_as_tree(data, ()))
    except TreeError as error:
        raise InputError(error.problem, error.remedy, _subscripts(error.path)) from None
    return ReadResult(instance, [f"{_subscripts(path)}: {text}" for path, text in notices])


def _subscripts(path: TreePath) -> str:
    """Return the path as an error shows it, such as `data['jobs'][3]`."""
    return "data" + "".join(f"[{part!r}]" for part in path)


def _as_tree(value: Any, path: TreePath) -> Any:
    """Return the value as the dicts, lists and strings that parsing a file would give."""
    if value is None:
        return None
    if isinstance(value, str):
        return str(value)
    if len(path) > MAX_NESTING:
        raise TreeError(path[:3], "this is nested too deeply", "does it hold itself?")
    if isinstance(value, Mapping):
        tree = {
            _as_text(key, path): _as_tree(item, (*path, str(key))) for key, item in value.items()
        }
        if len(tree) < len(value):
            raise TreeError(path, "two keys read the same as text", "keep only one")
        return tree
    if hasattr(value, "columns"):  # a data frame would give its headings, not its rows
        remedy = "pass frame.to_dict('records') for jobs, or frame.to_numpy() for a matrix"
        raise TreeError(path, "this is a data frame", remedy)

    dimensions = getattr(value, "ndim", None)
    if dimensions == 0:
        return _as_text(value[()], path)
    if dimensions == 1 and getattr(value.dtype, "kind", "") in ("i", "u"):  # integers
        return list(map(str, value.tolist()))
    if not isinstance(value, Iterable) or isinstance(value, Set | bytes):
        return _as_text(value, path)
    # A column of 32-bit floats prints them rightly only as an array.
    items = value.to_numpy() if hasattr(value, "to_numpy") else value
    return [_as_tree(item, (*path, position)) for position, item in enumerate(items)]


def _as_text(value: Any, path: TreePath) -> str:
    """Return a key or a single value as a file would spell it."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, timedelta) or type(value).__name__ == "timedelta64":  # NumPy's is an int
        remedy = "give a number of units, as with durations / numpy.timedelta64(1, 'h')"
        raise TreeError(path, "this is a duration, not a number", remedy)
    is_date = isinstance(value, date) or type(value).__name__ == "datetime64"
    if isinstance(value, bool) or not (is_date or isinstance(value, Real | Decimal)):
        problem = f"{value!r:.40} is not a number, a date, text, a list or a dict"
        raise TreeError(path, problem, "give one of those; a set has no order")
    is_nan = value != value
    if is_nan and "matrix" not in path:  # a matrix ignores its diagonal
        raise TreeError(path, f"the value is {value}", "use None for a value that is not given")
    return format_exact(from_python(value)) if isinstance(value, Rational) else str(value)
