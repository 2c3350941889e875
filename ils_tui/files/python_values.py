"""An instance from Python's own values: dicts, lists, numbers, dates and NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from datetime import date, timedelta
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

from ils_tui.core.errors import InputError
from ils_tui.core.limits import MAX_NESTING
from ils_tui.core.numbers import exact, from_python
from ils_tui.core.pacing import no_cycle_collection
from ils_tui.files.events import Path
from ils_tui.files.reader import Loaded, read_plain_tree
from ils_tui.files.tree_values import Mistake


def read_values(data: object) -> Loaded:
    """They are read as the text that a file would hold. A place reads `data['jobs'][3]`."""
    try:
        with no_cycle_collection():
            instance, notices = read_plain_tree(_tree(data, ()))
    except Mistake as mistake:
        raise InputError(mistake.problem, mistake.remedy, _place(mistake.path)) from None
    return Loaded(instance, [f"{_place(path)}: {text}" for path, text in notices])


def _place(path: Path) -> str:
    return "data" + "".join(f"[{part!r}]" for part in path)


def _tree(value: Any, path: Path) -> Any:
    if value is None or isinstance(value, str):
        return value and str(value)
    if len(path) > MAX_NESTING:
        raise Mistake(path[:3], "this is nested too deeply", "does it hold itself?")
    if isinstance(value, Mapping):
        tree = {_text(key, path): _tree(item, (*path, str(key))) for key, item in value.items()}
        if len(tree) < len(value):
            raise Mistake(path, "two keys read the same as text", "keep only one")
        return tree
    if hasattr(value, "columns"):  # a data frame would give its headings, not its rows
        remedy = "pass frame.to_dict('records') for jobs, or frame.to_numpy() for a matrix"
        raise Mistake(path, "this is a data frame", remedy)
    if getattr(value, "ndim", None) == 0:
        return _text(value[()], path)
    if getattr(value, "ndim", 0) == 1 and getattr(value.dtype, "kind", "") in ("i", "u"):
        return list(map(str, value.tolist()))
    if not isinstance(value, Iterable) or isinstance(value, Set | bytes):
        return _text(value, path)
    # A column of 32-bit floats prints them rightly only as an array.
    items = value.to_numpy() if hasattr(value, "to_numpy") else value
    return [_tree(item, (*path, at)) for at, item in enumerate(items)]


def _text(value: Any, path: Path) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, timedelta) or type(value).__name__ == "timedelta64":  # NumPy's is an int
        remedy = "give a number of units, as with durations / numpy.timedelta64(1, 'h')"
        raise Mistake(path, "this is a duration, not a number", remedy)
    is_date = isinstance(value, date) or type(value).__name__ == "datetime64"
    if isinstance(value, bool) or not (is_date or isinstance(value, Real | Decimal)):
        problem = f"{value!r:.40} is not a number, a date, text, a list or a dict"
        raise Mistake(path, problem, "give one of those; a set has no order")
    if value != value and "matrix" not in path:  # a matrix ignores its diagonal
        raise Mistake(path, f"the value is {value}", "use None for a value that is not given")
    return exact(from_python(value)) if isinstance(value, Rational) else str(value)
