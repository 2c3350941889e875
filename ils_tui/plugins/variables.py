"""The variables that a user's rule attaches to a step, as text of a limited size."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import islice

from ils_tui.util.errors import BadValue
from ils_tui.util.frozen import FrozenDict

NO_VARIABLES: Mapping[str, str] = FrozenDict()

_MAX_VARIABLES = 20
_MAX_NAME_LENGTH = 40
_MAX_VALUE_LENGTH = 200
_MAX_ITEMS = 20
_MAX_DEPTH = 3


def variables_as_text(variables: Mapping[object, object]) -> Mapping[str, str]:
    """Return the variables as they are now, since the rule may change a value later.

    This runs the user's `__str__`, which may raise anything.
    """
    if len(variables) > _MAX_VARIABLES:
        problem = f"it gives {len(variables):,} variables"
        raise BadValue(problem, f"give at most {_MAX_VARIABLES}, or put some in one list")
    texts = {}
    for name, value in variables.items():
        if not isinstance(name, str) or not name.strip() or len(name) > _MAX_NAME_LENGTH:
            remedy = f"name it by a string of 1 to {_MAX_NAME_LENGTH} characters"
            raise BadValue(f"it gives a variable the name {name!r:.60}", remedy)
        texts[str(name)] = _shortened(_value_text(value, depth=0))
    return FrozenDict(texts)


def _value_text(value: object, depth: int) -> str:
    """Return the value as `str` gives it, but with `7/2` for a fraction inside a container too."""
    if isinstance(value, str | int | Fraction):
        return str(value)
    if isinstance(value, dict | set | frozenset):
        return "{" + _items_text(value, depth) + "}"
    if isinstance(value, list):
        return "[" + _items_text(value, depth) + "]"
    if isinstance(value, tuple):
        return "(" + _items_text(value, depth) + ")"
    return str(value)


def _items_text(container: Collection[object], depth: int) -> str:
    """Return the first few items. The limit on the depth also ends a list that holds itself."""
    if depth == _MAX_DEPTH:
        return "…"
    texts = []
    for item in islice(container, _MAX_ITEMS):
        text = _value_text(item, depth + 1)
        if isinstance(container, dict):
            text += f": {_value_text(container[item], depth + 1)}"
        texts.append(text)
    if len(container) > _MAX_ITEMS:
        texts.append("…")
    return _shortened(", ".join(texts))


def _shortened(text: str) -> str:
    if len(text) <= _MAX_VALUE_LENGTH:
        return text
    return text[: _MAX_VALUE_LENGTH - 1] + "…"
