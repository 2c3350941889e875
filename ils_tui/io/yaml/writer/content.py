"""Content: what a file must hold, apart from its layout. Also tells whether old text holds it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, MutableMapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from ils_tui.io.yaml.tree_values import fold_key
from ils_tui.io.yaml.writer.nodes import CollectionNode, Node, ScalarNode, key_text
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import parse_number


class NumberContent(NamedTuple):
    """A number, in whatever spelling."""

    value: Fraction
    ignored: bool = False
    """Whether it is on a matrix's diagonal, where anything that is not a setup reads as 0."""


class TextContent(NamedTuple):
    """A piece of text, such as a name, a key or a date."""

    value: str
    any_case: bool = False
    """Whether the opened text may have it in any letter case."""
    respell: Callable[[str], str | None] | None = None
    """For a date or the like, which needs no quotes: turns any spelling into that of `value`."""
    keeps_spaces: bool = False
    """Whether the spaces around it count."""


class OtherListOrigin(NamedTuple):
    """The origin of a job that stood in another list of the opened text."""

    list_number: int
    """The number of that list's group. The top-level list comes after the groups'."""
    position: int


class ItemComments(NamedTuple):
    """The comments of a list item: the lines above it, and the rest of its own line."""

    above: list[str]
    beside: str


class ListContent(NamedTuple):
    """A list, which knows where each of its items stood in the opened text."""

    origins: Sequence[int | OtherListOrigin | None]
    """For each item, its old position, or None if it is new."""
    items: Sequence[Content]
    block: bool = False
    """Whether new text gives each item a line."""
    may_be_count: bool = False
    """Whether the number of items says the same, as in `general: 2`."""
    may_be_one_item: bool = False
    """Whether its items are alike, and one of them alone says the same."""
    identify: Callable[[str], Hashable] | None = None
    """For a list of names: tells which of them a name in the opened text stands for."""
    in_order: bool = False
    """Whether the order counts, and the origins are found by comparing with the opened text."""
    comments: Mapping[int, ItemComments] | None = None
    """The comments to write with a new block, by position."""
    as_mapping: MappingContent | None = None
    """A mapping that says the same, for where the opened text has a mapping."""


class MappingEntry(NamedTuple):
    """A key and its value. The value is None if the file must not give one."""

    key: TextContent
    value: Content | None
    is_default: bool = False
    """Whether it need not be written, though it may stay if it is there."""

    @property
    def is_needed(self) -> bool:
        return self.value is not None and not self.is_default


class MappingContent(NamedTuple):
    """A mapping, with its entries in the order in which new text has them."""

    entries: MutableMapping[Hashable, MappingEntry]
    identify: Callable[[str], Hashable] = fold_key
    """Tells which of the entries a key in the opened text stands for."""
    block: bool = False
    """Whether new text gives each entry a line."""
    shorthand: str | None = None
    """The key whose value may stand alone, as a job's time does."""
    key_for: Callable[[Any], TextContent] | None = None
    """Where the keys are the user's, gives any key, so that one with an empty value can stay."""
    is_as_opened: bool = False
    """True if it is known to be what the opened text says, which then need not be compared."""

    def entry_for(self, name: Hashable, is_empty: bool) -> MappingEntry | None:
        """Return the entry for a key of the opened text, whose value there may be empty."""
        if name not in self.entries and is_empty and self.key_for and name is not None:
            return MappingEntry(self.key_for(name), MappingContent({}), is_default=True)
        return self.entries.get(name)

    def needed_entries(self) -> list[MappingEntry]:
        return [entry for entry in self.entries.values() if entry.is_needed]

    def short_form(self) -> Content | None:
        """Return the single value that may stand for the whole mapping, if there is one."""
        needed = self.needed_entries()
        if len(needed) != 1 or needed[0].key.value != self.shorthand:
            return None
        value = needed[0].value
        return value if isinstance(value, NumberContent | TextContent) else None


Content = NumberContent | TextContent | ListContent | MappingContent


def shortest_form(content: Content) -> Content:
    """Return the single value that may stand for the content, or else the content itself."""
    if isinstance(content, MappingContent):
        return content.short_form() or content
    if isinstance(content, ListContent) and content.may_be_count:
        return NumberContent(Fraction(len(content.items)))
    if isinstance(content, ListContent) and content.may_be_one_item:
        return content.items[0]
    return content


def aligned_with(content: Content, node: Node) -> Content:
    """Return a list with its origins found in the node, or any other content as it is.

    Names whose order does not count keep the order that the node has them in.
    If the node is a scalar, a list of one name stays without brackets.
    """
    if not isinstance(content, ListContent) or not (content.identify or content.in_order):
        return content
    if content.as_mapping and isinstance(node, CollectionNode) and node.keys is not None:
        return content.as_mapping
    if not isinstance(node, CollectionNode):
        alone = shortest_form(content.items[0]) if len(content.items) == 1 else None
        return alone if isinstance(alone, TextContent) else content
    if content.identify is None:
        return ListContent(_find_origins(content.items, node.values), content.items)

    old_positions = {
        content.identify(key_text(value)): position for position, value in enumerate(node.values)
    }
    names = [name for name in content.items if isinstance(name, TextContent)]
    if not content.in_order:
        names.sort(key=lambda name: old_positions.get(name.value, len(node.values)))
    return ListContent([old_positions.get(name.value) for name in names], names)


def _find_origins(items: Sequence[Content], nodes: Sequence[Node]) -> list[int | None]:
    """Return for each item the position of the node that it comes from, or None if it is new."""
    origins: list[int | None] = []
    unmatched = dict(enumerate(nodes))
    for item in items:
        matching = (position for position, node in unmatched.items() if node_matches(node, item))
        origin = next(matching, None)
        origins.append(origin)
        if origin is not None:
            del unmatched[origin]

    # An item that matches no node was edited, if a node is left over in its place.
    for position, origin in enumerate(origins):
        previous = origins[position - 1] if position else -1
        if origin is None and previous is not None and previous + 1 in unmatched:
            del unmatched[previous + 1]
            origins[position] = previous + 1
    return origins


def same_content(one: Content | None, other: Content | None) -> bool:
    if one is other:
        return True
    if isinstance(one, ListContent) and isinstance(other, ListContent):
        same_length = len(one.items) == len(other.items)
        return same_length and all(map(same_content, one.items, other.items))
    if isinstance(one, MappingContent) and isinstance(other, MappingContent):
        ours = {entry.key: entry.value for entry in one.needed_entries()}
        theirs = {entry.key: entry.value for entry in other.needed_entries()}
        if ours.keys() != theirs.keys():
            return False
        return all(same_content(ours[key], theirs[key]) for key in ours)
    return one == other


def node_matches(node: Node, content: Content | None) -> bool:
    """Return whether the node already reads as the content."""
    node = node.without_alias
    if content is None:
        return node.is_empty
    content = aligned_with(content, node)
    if isinstance(node, ScalarNode):
        return _scalar_matches(node, shortest_form(content))
    assert isinstance(node, CollectionNode)
    if isinstance(content, ListContent) and node.keys is None:
        same_length = len(node.values) == len(content.items)
        return same_length and all(map(node_matches, node.values, content.items))
    if isinstance(content, MappingContent) and node.keys is not None:
        return _mapping_matches(node, content)
    return False


def _mapping_matches(node: CollectionNode, content: MappingContent) -> bool:
    given = {content.identify(key): (key, value) for key, value in node.entries().items()}
    if any(entry.is_needed and name not in given for name, entry in content.entries.items()):
        return False
    return all(
        name in content.entries and entry_matches(key, value, content.entries[name])
        for name, (key, value) in given.items()
    )


def entry_matches(key: str, value: Node, entry: MappingEntry) -> bool:
    """Return whether a key and its value in the opened text already read as the entry."""
    same_value = node_matches(value, entry.value) or (value.is_empty and not entry.is_needed)
    return same_value and text_matches(key, entry.key)


def text_matches(text: str, content: TextContent) -> bool:
    if content.respell:
        return content.respell(text) == content.value
    if content.any_case:
        return fold_key(text) == content.value
    return (text if content.keeps_spaces else text.strip()) == content.value


def _scalar_matches(node: ScalarNode, content: Content) -> bool:
    if isinstance(content, TextContent):
        return not node.is_empty and text_matches(node.text, content)
    if isinstance(content, NumberContent):
        value = _parse_number_or_none(node.text)
        if value is None or (content.ignored and value < 0):
            return content.ignored and content.value == 0
        return value == content.value
    if isinstance(content, ListContent):
        return node.is_empty and not content.items
    return node.is_empty and not content.needed_entries()


@lru_cache(100_000)
def _parse_number_or_none(text: str) -> Fraction | None:
    try:
        return parse_number(text)
    except BadValue:
        return None
