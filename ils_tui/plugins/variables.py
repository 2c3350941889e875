"""The variables that a user's rule attaches to a step, as text of a limited size."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import chain, islice

from ils_tui.model.schedule import Schedule
from ils_tui.util.frozen import FrozenDict

NO_VARIABLES: Mapping[str, str] = FrozenDict()

_MAX_VARIABLES = 20
_MAX_NAME_LENGTH = 40
_MAX_VALUE_LENGTH = 200
_MAX_ITEMS = 20
_MAX_DEPTH = 3


def variables_as_text(variables: Mapping[object, object]) -> Mapping[str, str]:
    """Return the variables as they are now, since the rule may change a value later.

    No mapping is refused, as a rule may mean it only as its reason. A last variable, `…`, counts
    those that are left out.
    """
    texts: dict[str, str] = {}
    for key, value in islice(variables.items(), _MAX_VARIABLES):
        texts[_unused_name(_name_text(key), texts)] = _shortened(_text_or_error(value))
    if len(variables) > _MAX_VARIABLES:
        texts[_unused_name("…", texts)] = f"{len(variables) - _MAX_VARIABLES:,} more"
    return FrozenDict(texts)


def variable_names_of(schedule: Schedule) -> list[str]:
    """Return the names of the variables that any step has, in order of first appearance."""
    return list(dict.fromkeys(chain.from_iterable(schedule.variables)))


def _name_text(key: object) -> str:
    text = _text_or_error(key)
    return _shortened(text if text.strip() else repr(text), _MAX_NAME_LENGTH)


def _unused_name(name: str, taken: Collection[str]) -> str:
    """Add a number to a name that is taken, as two keys such as 1 and "1" can read alike."""
    candidate = name
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate


def _text_or_error(value: object) -> str:
    try:
        return _value_text(value, depth=0)
    except Exception as error:  # the user's `__str__` may raise anything
        return f"<str() raised {type(error).__name__}>"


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


def _shortened(text: str, length: int = _MAX_VALUE_LENGTH) -> str:
    if len(text) <= length:
        return text
    return text[: length - 1] + "…"
