"""What a file should say, apart from how it is laid out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from ils_tui.core.errors import BadValue
from ils_tui.core.numbers import parse_number
from ils_tui.files.tree_values import fold_key
from ils_tui.files.writing.syntax import Collection, Node, Scalar, key_text


class Number(NamedTuple):
    value: Fraction
    ignored: bool = False
    """On the matrix's diagonal, where anything that is not a setup reads as 0."""


class Text(NamedTuple):
    value: str
    any_case: bool = False
    respell: Callable[[str], str | None] | None = None
    """For a date or the like, which needs no quotes: from any spelling to the one of `value`."""


class Elsewhere(NamedTuple):
    """A job that stood in another list. The list after the groups' is the top-level one."""

    group: int
    position: int


class Comments(NamedTuple):
    above: list[str]
    beside: str


class Items(NamedTuple):
    """A list. Each item comes with its position in the old text, if it had one."""

    origins: Sequence[int | Elsewhere | None]
    items: Sequence[Wanted]
    block: bool = False
    count_will_do: bool = False
    one_will_do: bool = False
    """Its items are alike, and one of them alone says the same."""
    identify: Callable[[str], Hashable] | None = None
    """For names: which of them a name in the old text stands for."""
    in_order: bool = False
    """The order counts, and the origins are found by comparing with the old text."""
    comments: Mapping[int, Comments] | None = None
    """By position, for a block that is written afresh."""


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
    if isinstance(wanted, Items) and wanted.one_will_do:
        return wanted.items[0]
    return wanted


def arranged(wanted: Wanted, node: Node) -> Wanted:
    """Finds a list's items in the node. Names in any order keep the one that it has them in.

    One item alone may do without brackets.
    """
    if not isinstance(wanted, Items) or not (wanted.identify or wanted.in_order):
        return wanted
    if not isinstance(node, Collection):
        alone = simplest(wanted.items[0]) if len(wanted.items) == 1 else None
        return alone if isinstance(alone, Text) else wanted
    if wanted.identify is None:
        return Items(_found_by_meaning(wanted.items, node.values), wanted.items)
    places = {wanted.identify(key_text(value)): at for at, value in enumerate(node.values)}
    rows = [(places.get(name.value), name) for name in wanted.items if isinstance(name, Text)]
    if not wanted.in_order:
        rows.sort(key=lambda row: len(node.values) if row[0] is None else row[0])
    return Items([origin for origin, _ in rows], [name for _, name in rows])


def _found_by_meaning(items: Sequence[Wanted], nodes: Sequence[Node]) -> list[int | None]:
    """An item that no node says was edited, if a node is left over in its place."""
    origins: list[int | None] = []
    left = dict(enumerate(nodes))
    for item in items:
        origins.append(found := next((at for at, node in left.items() if says(node, item)), None))
        if found is not None:
            del left[found]
    for position, origin in enumerate(origins):
        before = origins[position - 1] if position else -1
        if origin is None and before is not None and left.pop(before + 1, None) is not None:
            origins[position] = before + 1
    return origins


def mean_the_same(one: Wanted | None, other: Wanted | None) -> bool:
    if one is other:
        return True
    if isinstance(one, Items) and isinstance(other, Items):
        same_length = len(one.items) == len(other.items)
        return same_length and all(map(mean_the_same, one.items, other.items))
    if isinstance(one, Entries) and isinstance(other, Entries):
        ours, theirs = ({e.key: e.value for e in each.needed()} for each in (one, other))
        return ours.keys() == theirs.keys() and all(mean_the_same(ours[k], theirs[k]) for k in ours)
    return one == other


def says(node: Node, wanted: Wanted | None) -> bool:
    """Whether the node already reads as `wanted`."""
    node = node.resolved
    if wanted is None:
        return node.is_empty
    wanted = arranged(wanted, node)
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
    if wanted.respell:
        return wanted.respell(text) == wanted.value
    return (fold_key(text) if wanted.any_case else text.strip()) == wanted.value


def _scalar_says(node: Scalar, wanted: Wanted) -> bool:
    if isinstance(wanted, Text):
        return not node.is_empty and text_says(node.text, wanted)
    if isinstance(wanted, Number):
        value = _number(node.text)
        if value is None or (wanted.ignored and value < 0):
            return wanted.ignored and not wanted.value
        return value == wanted.value
    return node.is_empty and not (wanted.items if isinstance(wanted, Items) else wanted.needed())


@lru_cache(100_000)
def _number(text: str) -> Fraction | None:
    try:
        return parse_number(text)
    except BadValue:
        return None
