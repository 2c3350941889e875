"""Parses YAML into nodes that know exactly where they are in the text."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import yaml

from ils_tui.io.source import Source
from ils_tui.io.yaml.commas import splits_number
from ils_tui.io.yaml.events import END_EVENTS, MERGE_KEY, NULLS, open_events

_ANCHOR_AND_TAG = re.compile(r"(?:[&!][^\s,\]}]*\s*)*")


class Node:
    """A value in the opened text, which reaches from index `start` to `end`.

    `start` is past any anchor or tag, except for a block collection.
    """

    __slots__ = ("anchor", "end", "start")

    def __init__(self, start: int, end: int, anchor: str | None) -> None:
        self.start = start
        self.end = end
        self.anchor = anchor

    @property
    def without_alias(self) -> Node:
        """The node itself, or for an alias the node that it refers to."""
        return self

    @property
    def is_empty(self) -> bool:
        return False


class ScalarNode(Node):
    """A single value, such as a number or a name."""

    __slots__ = ("style", "text")
    text: str
    style: str
    """Its quotation mark, "|" or ">" for a block scalar, or "" if it is bare."""

    @property
    def is_empty(self) -> bool:
        return not self.text.strip() or (not self.style and self.text in NULLS)


class AliasNode(Node):
    """An alias, `*name`, whose target is the node with the anchor `&name`."""

    __slots__ = ("target",)
    target: Node

    @property
    def without_alias(self) -> Node:
        return self.target

    @property
    def is_empty(self) -> bool:
        return self.target.is_empty


class CollectionNode(Node):
    """A list or a mapping. `keys` is None for a list."""

    __slots__ = ("is_flow", "keys", "values")
    is_flow: bool
    """Whether it is written in brackets, and not as a block."""
    keys: list[Node] | None
    values: list[Node]

    @property
    def is_empty(self) -> bool:
        return not self.values

    def entries(self) -> dict[str, Node]:
        """Return a mapping's values by key, including those that `<<` merges in."""
        own = {key_text(key): value for key, value in zip(self.keys or (), self.values)}
        merged = own.pop(MERGE_KEY, None)
        return own if merged is None else {**merged_entries(merged), **own}


def key_text(key: Node) -> str:
    """Return the text of a key or a list item, or "" if it is not a scalar."""
    node = key.without_alias
    return node.text if isinstance(node, ScalarNode) else ""


def merge_sources(node: Node) -> list[Node]:
    """Return the mappings that this value of `<<` names: itself, or the items of its list."""
    target = node.without_alias
    if isinstance(target, CollectionNode) and target.keys is None:
        return target.values
    return [node]


def merged_entries(node: Node) -> dict[str, Node]:
    """Return the entries that this value of `<<` brings in. An earlier mapping wins."""
    entries: dict[str, Node] = {}
    for source in merge_sources(node):
        if isinstance(source.without_alias, CollectionNode):
            entries = {**source.without_alias.entries(), **entries}
    return entries


def parse_nodes(source: Source) -> Node:
    """Return the root node of a source that the reader has accepted."""
    with open_events(source) as next_event:
        parser = _NodeParser(source.text, next_event)
        while True:
            if isinstance(next_event(), yaml.DocumentStartEvent):
                root = parser.node(next_event())
                if not root.is_empty:
                    return root


class _NodeParser:
    """A builder of nodes from parser events."""

    def __init__(self, text: str, next_event: Callable[[], Any]) -> None:
        self._text = text
        self._next_event = next_event
        self._anchors: dict[str, Node] = {}

    def node(self, event: Any) -> Node:
        """Build the node that begins with `event`."""
        start = event.start_mark.index
        end = event.end_mark.index
        if isinstance(event, yaml.AliasEvent):
            alias = AliasNode(start, end, None)
            alias.target = self._anchors[str(event.anchor)]
            return alias
        is_scalar = isinstance(event, yaml.ScalarEvent)
        node = self._scalar(event, start, end) if is_scalar else self._collection(event)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _scalar(self, event: Any, start: int, end: int) -> ScalarNode:
        if event.anchor or event.tag:
            properties = _ANCHOR_AND_TAG.match(self._text, start, end)
            if properties:
                start = properties.end()
        if event.style in ("|", ">"):
            end = start + len(self._text[start:end].rstrip())
        node = ScalarNode(start, end, event.anchor)
        node.text = event.value
        node.style = event.style or ""
        return node

    def _collection(self, opening: Any) -> CollectionNode:
        start = opening.end_mark.index - 1 if opening.flow_style else opening.start_mark.index
        node = CollectionNode(start, start, opening.anchor)
        node.is_flow = bool(opening.flow_style)
        node.keys = [] if isinstance(opening, yaml.MappingStartEvent) else None
        node.values = []

        previous = None  # the event of the value before
        while True:
            event = self._next_event()
            if type(event) in END_EVENTS:
                break
            if node.keys is None:
                node.values.append(self.node(event))
                continue
            key = self.node(event)
            value_event = self._next_event()
            value = self.node(value_event)
            last = node.values[-1] if node.values else None
            if isinstance(last, ScalarNode) and value.is_empty and splits_number(previous, event):
                # The key is the rest of a number with a decimal comma, as the reader takes it.
                last.text = f"{last.text},{key_text(key)}"
                last.end = key.end
                previous = event
            else:
                node.keys.append(key)
                node.values.append(value)
                previous = value_event

        node.end = event.end_mark.index if node.is_flow else node.values[-1].end
        return node
