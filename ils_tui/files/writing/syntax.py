"""YAML nodes with their exact spans in the text."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import yaml

from ils_tui.files.commas import splits_number
from ils_tui.files.events import CLOSING, MERGE_KEY, NULLS, open_events
from ils_tui.files.source import Source

_PROPERTIES = re.compile(r"(?:[&!][^\s,\]}]*\s*)*")


class Node:
    """`start` is past any anchor or tag, except for a block collection."""

    __slots__ = ("anchor", "end", "start")

    def __init__(self, start: int, end: int, anchor: str | None) -> None:
        self.start = start
        self.end = end
        self.anchor = anchor

    @property
    def resolved(self) -> Node:
        return self

    @property
    def is_empty(self) -> bool:
        return False


class Scalar(Node):
    __slots__ = ("style", "text")
    text: str
    style: str

    @property
    def is_empty(self) -> bool:
        return not self.text.strip() or (not self.style and self.text in NULLS)


class Alias(Node):
    __slots__ = ("target",)
    target: Node

    @property
    def resolved(self) -> Node:
        return self.target

    @property
    def is_empty(self) -> bool:
        return self.target.is_empty


class Collection(Node):
    """`keys` is None for a list."""

    __slots__ = ("flow", "keys", "values")
    flow: bool
    keys: list[Node] | None
    values: list[Node]

    @property
    def is_empty(self) -> bool:
        return not self.values

    def entries(self) -> dict[str, Node]:
        """A mapping's values by key, with what it merges in."""
        own = {key_text(key): value for key, value in zip(self.keys or (), self.values)}
        merged = own.pop(MERGE_KEY, None)
        return own if merged is None else {**merged_entries(merged), **own}


def key_text(key: Node) -> str:
    return getattr(key.resolved, "text", "")


def merge_sources(node: Node) -> list[Node]:
    resolved = node.resolved
    is_list = isinstance(resolved, Collection) and resolved.keys is None
    return resolved.values if isinstance(resolved, Collection) and is_list else [node]


def merged_entries(node: Node) -> dict[str, Node]:
    entries: dict[str, Node] = {}
    for source in merge_sources(node):
        if isinstance(source.resolved, Collection):
            entries = {**source.resolved.entries(), **entries}
    return entries


def parse_nodes(source: Source) -> Node:
    """The document of a source that the reader has accepted."""
    with open_events(source) as next_event:
        parser = _Parser(source.text, next_event)
        while True:
            if isinstance(next_event(), yaml.DocumentStartEvent):
                root = parser.node(next_event())
                if not root.is_empty:
                    return root


class _Parser:
    def __init__(self, text: str, next_event: Callable[[], Any]) -> None:
        self._text = text
        self._next = next_event
        self._anchors: dict[str, Node] = {}

    def node(self, event: Any) -> Node:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, yaml.AliasEvent):
            alias = Alias(start, end, None)
            alias.target = self._anchors[str(event.anchor)]
            return alias
        node: Node
        if isinstance(event, yaml.ScalarEvent):
            if (event.anchor or event.tag) and (found := _PROPERTIES.match(self._text, start, end)):
                start = found.end()
            if event.style in ("|", ">"):
                end = start + len(self._text[start:end].rstrip())
            node = scalar = Scalar(start, end, event.anchor)
            scalar.text, scalar.style = event.value, event.style or ""
        else:
            node = self._collection(event)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _collection(self, opening: Any) -> Collection:
        start = opening.end_mark.index - 1 if opening.flow_style else opening.start_mark.index
        node = Collection(start, start, opening.anchor)
        node.flow, node.values = bool(opening.flow_style), []
        keys = node.keys = [] if isinstance(opening, yaml.MappingStartEvent) else None
        previous = None
        while type(event := self._next()) not in CLOSING:
            if keys is None:
                node.values.append(self.node(event))
                continue
            key, value = self.node(event), self.node(value_event := self._next())
            last = node.values[-1] if node.values else None
            if isinstance(last, Scalar) and value.is_empty and splits_number(previous, event):
                last.text, last.end, previous = f"{last.text},{key_text(key)}", key.end, event
            else:
                keys.append(key)
                node.values.append(value)
                previous = value_event
        node.end = event.end_mark.index if node.flow else node.values[-1].end
        return node
