"""What a file should say, apart from how it is laid out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from ils_tui.core.errors import BadValue
from ils_tui.core.numbers import parse_number
from ils_tui.files.tree_values import fold_key
from ils_tui.files.writing.syntax import Collection, Node, Scalar


class Number(NamedTuple):
    value: Fraction
    ignored: bool = False
    """On the matrix's diagonal, where anything that is not a setup reads as 0."""


class Text(NamedTuple):
    value: str
    any_case: bool = False


class Elsewhere(NamedTuple):
    """A job that stood in another group's list."""

    group: int
    position: int


class Items(NamedTuple):
    """A list. Each item comes with its position in the old text, if it had one."""

    origins: Sequence[int | Elsewhere | None]
    items: Sequence[Wanted]
    block: bool = False
    count_will_do: bool = False


class Entry(NamedTuple):
    key: Text
    value: Wanted | None
    is_default: bool = False
    """It need not be written, but may stay if it is."""

    @property
    def needed(self) -> bool:
        return self.value is not None and not self.is_default


class Entries(NamedTuple):
    """A mapping. `identify` tells which entry a key in the old text stands for."""

    entries: dict[Hashable, Entry]
    identify: Callable[[str], Hashable] = fold_key
    block: bool = False
    shorthand: str | None = None
    """The key whose value may stand alone, as a job's time does."""
    key_for: Callable[[Any], Text] | None = None
    """In a table, the key of any row, so that an empty row can stay."""

    def entry_for(self, name: Hashable, is_empty: bool) -> Entry | None:
        if name not in self.entries and is_empty and self.key_for and name is not None:
            return Entry(self.key_for(name), Entries({}), is_default=True)
        return self.entries.get(name)

    def needed(self) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.needed]

    def short_form(self) -> Wanted | None:
        needed = self.needed()
        alone = len(needed) == 1 and needed[0].key.value == self.shorthand
        return needed[0].value if alone and isinstance(needed[0].value, Number | Text) else None


Wanted = Number | Text | Items | Entries


def simplest(wanted: Wanted) -> Wanted:
    """The short form, where there is one."""
    if isinstance(wanted, Entries):
        return wanted.short_form() or wanted
    if isinstance(wanted, Items) and wanted.count_will_do:
        return Number(Fraction(len(wanted.items)))
    return wanted


def says(node: Node, wanted: Wanted | None) -> bool:
    """Whether the node already reads as `wanted`."""
    node = node.resolved
    if wanted is None:
        return node.is_empty
    if isinstance(node, Scalar):
        return _scalar_says(node, simplest(wanted))
    assert isinstance(node, Collection)
    if isinstance(wanted, Items) and node.keys is None:
        return len(node.values) == len(wanted.items) and all(map(says, node.values, wanted.items))
    if isinstance(wanted, Entries) and node.keys is not None:
        given = {wanted.identify(key): (key, value) for key, value in node.entries().items()}
        present = all(name in given for name, entry in wanted.entries.items() if entry.needed)
        return present and all(
            name in wanted.entries and entry_says(key, value, wanted.entries[name])
            for name, (key, value) in given.items()
        )
    return False


def entry_says(key: str, value: Node, entry: Entry) -> bool:
    same_value = says(value, entry.value) or (value.is_empty and not entry.needed)
    return same_value and text_says(key, entry.key)


def text_says(text: str, wanted: Text) -> bool:
    return (fold_key(text) if wanted.any_case else text.strip()) == wanted.value


def _scalar_says(node: Scalar, wanted: Wanted) -> bool:
    if isinstance(wanted, Text):
        return not node.is_empty and text_says(node.text, wanted)
    if isinstance(wanted, Number):
        value = _number(node.text)
        if value is None:
            return wanted.ignored and not wanted.value
        return value == wanted.value
    return node.is_empty and not (wanted.items if isinstance(wanted, Items) else wanted.needed())


@lru_cache(100_000)
def _number(text: str) -> Fraction | None:
    try:
        value = parse_number(text)
    except BadValue:
        return None
    return value if value >= 0 else None
