"""Brings a YAML text in line with what is wanted, and touches nothing that already is."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

from ils_tui.files.events import MERGE_KEY
from ils_tui.files.source import Source
from ils_tui.files.writing.fresh import Style
from ils_tui.files.writing.layout import (
    COMMENT,
    BlockLayout,
    FlowLayout,
    Layout,
    Place,
    Row,
    node_end,
)
from ils_tui.files.writing.moves import Moves
from ils_tui.files.writing.syntax import (
    Alias,
    Collection,
    Node,
    Scalar,
    key_text,
    merge_sources,
    merged_entries,
    parse_nodes,
)
from ils_tui.files.writing.wanted import (
    Elsewhere,
    Entries,
    Entry,
    Items,
    Number,
    Text,
    Wanted,
    arranged,
    entry_says,
    mean_the_same,
    says,
    simplest,
    text_says,
)

_FLOW_UNSAFE = re.compile(r"[,\[\]{}\r\n?:]")
_NAMES_A_LINE = 10


def splice(source: Source, wanted: Entries, style: Style) -> str:
    return _Splicer(source, wanted, style).document()


class _Splicer:
    """Text is produced in output order, so an alias can tell whether its anchor still stands."""

    def __init__(self, source: Source, wanted: Entries, style: Style) -> None:
        self._text = source.text
        self._wanted = wanted
        self._style = style
        root = parse_nodes(source)
        assert isinstance(root, Collection)
        self._root = root
        self._layouts: dict[Node, Layout] = {}
        self._intact: dict[str, Node | None] = {}
        self._rewritten: dict[str, tuple[Node, Wanted | None]] = {}
        """What each anchor that is still there now means."""
        self._moves = Moves(self._text, root, self._layout)
        self._moves.prepare(wanted)
        self._moved_out = self._moves.moved_out

    def document(self) -> str:
        layout = self._layout(self._root)
        body = self._mapping(self._root, self._wanted) or ""
        return self._text[: layout.start] + body + self._text[layout.end :]

    def _layout(self, node: Collection) -> Layout:
        if node not in self._layouts:
            kind = FlowLayout if node.flow else BlockLayout
            self._layouts[node] = kind(self._text, node, self._style.newline)
        return self._layouts[node]

    def _edited(self, node: Node, wanted: Wanted | None) -> str | None:
        """The node's new text in its old form, or None if it must be written afresh."""
        text: str | None = None
        fitted = wanted and arranged(wanted, node.resolved)
        if isinstance(node, Collection):
            if self._is_better_rewrapped(node, wanted):
                text = None
            elif isinstance(fitted, Items) and node.keys is None and (fitted.items or node.flow):
                text = self._list(node, fitted)
            elif isinstance(wanted, Entries) and node.keys is not None:
                text = self._mapping(node, wanted)
            elif wanted is None and node.is_empty:
                text = self._text[node.start : node.end]
        elif self._follows_anchor(node, wanted) or (says(node, wanted) and self._stands(node)):
            text = self._text[node.start : node.end]
        elif isinstance(node, Scalar) and fitted is not None and not node.is_empty:
            text = self._scalar(node, fitted)
        if node.anchor is not None:
            unchanged = text == self._text[self._start(node) : node_end(self._text, node)]
            self._intact[node.anchor] = node if unchanged else None
            if text is not None:
                self._rewritten[node.anchor] = node, wanted
        return text

    def _is_better_rewrapped(self, node: Collection, wanted: Wanted | None) -> bool:
        """A long list of names would grow ever more ragged as they come and go."""
        if not (isinstance(wanted, Items) and wanted.in_order and wanted.identify and node.flow):
            return False
        text = self._text[node.start : node.end]
        is_long = "\n" in text or len(wanted.items) > max(len(node.values), _NAMES_A_LINE)
        return is_long and "#" not in text and not self._style.is_json and not says(node, wanted)

    def _follows_anchor(self, node: Node, wanted: Wanted | None) -> bool:
        """Whether it is an alias whose anchor has changed just as it should itself."""
        if not isinstance(node, Alias) or node.target.anchor not in self._rewritten:
            return False
        anchored, meaning = self._rewritten[node.target.anchor]
        return anchored is node.target and mean_the_same(meaning, wanted)

    def _stands(self, node: Node) -> bool:
        """Whether every alias in it still means what it did."""
        if isinstance(node, Alias):
            return self._intact.get(node.target.anchor or "") is node.target
        return not isinstance(node, Collection) or all(map(self._stands, node.values))

    def _scalar(self, node: Scalar, wanted: Wanted) -> str | None:
        wanted = simplest(wanted)
        if isinstance(wanted, Number | Text):
            return self._style.inline(wanted, node.style if node.style in "'\"" else "")
        if not isinstance(wanted, Entries) or wanted.shorthand is None:
            return None
        # A bare time grows into a mapping, and keeps its spelling there.
        inline, spelling = self._style.inline, self._text[node.start : node.end]
        reusable = not _FLOW_UNSAFE.search(spelling)
        pairs = (
            (
                key,
                spelling
                if reusable and key.value == wanted.shorthand and says(node, value)
                else inline(value),
            )
            for key, value, _ in wanted.needed()
        )
        return f"{{{', '.join(f'{inline(key)}: {value}' for key, value in pairs)}}}"

    def _start(self, node: Node) -> int:
        if isinstance(node, Collection) and not node.flow:
            return self._layout(node).start
        return node.start

    def _afresh(self, lead_start: int, node: Node, text: str, column: int) -> str:
        """`text` in place of a block value, above the comments that led up to or within it."""
        if not isinstance(node, Collection) or node.flow:
            return text
        first_line, *kept = self._text[lead_start : self._start(node)].splitlines()
        moved_out = self._moved_out.get(node, set())
        for index, place in enumerate(self._layout(node).places):
            kept += [place.gap, place.above * (index not in moved_out)]
        indent = self._style.newline + " " * (column + 2)
        head, newline, rest = text.partition(self._style.newline)
        below = "".join(indent + comment for comment in COMMENT.findall("\n".join(kept)))
        return " ".join([head, *COMMENT.findall(first_line)]) + newline + rest + below

    def _assemble(self, node: Collection, rows: Sequence[Row]) -> str:
        layout = self._layout(node)
        if [row.origin for row in rows] != list(range(len(layout.places))):
            return layout.join(rows, self._moved_out.get(node, set()))
        pieces, position = [], layout.start
        for row, place in zip(rows, layout.places):
            pieces += [self._text[position : place.start], row.text]
            position = place.end
        return "".join(pieces) + self._text[position : layout.end]

    def _list(self, node: Collection, wanted: Items) -> str:
        if self._is_unchanged_row_of_numbers(node, wanted):
            return self._text[node.start : node.end]
        layout, rows = self._layout(node), []
        for origin, item in zip(wanted.origins, wanted.items):
            if isinstance(origin, int) and origin < len(layout.places):
                place = layout.places[origin]
                text = self._item(layout, place, node.values[origin], item)
                rows.append(Row(text, origin, place.above, place.comment))
            elif isinstance(origin, Elsewhere) and (home := self._moves.job_list(origin.group)):
                rows.append(self._arrival(layout, home, origin.position, item))
            else:
                rows.append(Row(self._new_item(layout, node, item)))
        return self._assemble(node, rows)

    def _is_unchanged_row_of_numbers(self, node: Collection, wanted: Items) -> bool:
        """A short cut that spares a large matrix the layout of every row."""
        return (
            node.flow
            and list(wanted.origins) == list(range(len(node.values)))
            and all(type(value) is Scalar and value.anchor is None for value in node.values)
            and says(node, wanted)
        )

    def _item(self, layout: Layout, place: Place, node: Node, wanted: Wanted) -> str:
        if (text := self._edited(node, wanted)) is not None:
            return self._text[place.start : self._start(node)] + text
        if isinstance(layout, FlowLayout):
            return self._style.inline(wanted)
        text = f"- {self._style.block(wanted, layout.column + 2)}"
        return self._afresh(place.start, node, text, layout.column)

    def _new_item(self, layout: Layout, parent: Collection, wanted: Wanted) -> str:
        if isinstance(layout, FlowLayout):
            return self._style.inline(wanted)
        sibling = parent.values[-1]
        if isinstance(wanted, Entries) and isinstance(sibling, Collection):
            shorthand = wanted.shorthand if sibling.flow else None
            wanted = wanted._replace(block=not sibling.flow, shorthand=shorthand)
        return f"- {self._style.block(wanted, layout.column + 2)}"

    def _arrival(self, layout: Layout, home: Collection, position: int, wanted: Wanted) -> Row:
        """A job from another list, with its spelling and its comments."""
        old_layout, node = self._layout(home), home.values[position]
        place = old_layout.places[position]
        old_text = self._text[place.start : place.end]
        if isinstance(layout, BlockLayout) and isinstance(old_layout, BlockLayout):
            text, shift = (
                self._item(old_layout, place, node, wanted),
                layout.column - old_layout.column,
            )
            above = _shifted("\n" + place.above, shift)[1:]
            return Row(_shifted(text, shift), None, above, place.comment)
        bare = isinstance(node, Scalar) and not _FLOW_UNSAFE.search(old_text)
        one_line = isinstance(node, Collection) and node.flow and "\n" not in old_text
        reusable = (bare or one_line) and "&" not in old_text
        text = (reusable and self._edited(node, wanted)) or self._style.inline(wanted)
        inner = [] if reusable else COMMENT.findall(old_text)
        comment = "".join(f" {found}" for found in inner) + place.comment
        return Row("- " * isinstance(layout, BlockLayout) + text, None, place.above, comment)

    def _mapping(self, node: Collection, wanted: Entries) -> str | None:
        """None if a block would be left without entries."""
        layout = self._layout(node)
        rows: list[Row] = []
        names: dict[Hashable, int] = {}
        inherited: dict[Hashable, tuple[str, Node]] = {}
        for origin, (key, value, place) in enumerate(
            zip(node.keys or (), node.values, layout.places)
        ):
            name = wanted.identify(key_text(key))
            if key_text(key) == MERGE_KEY:
                inherited = self._inheritance(value, wanted)
                text = self._text[place.start : place.end] if inherited else None
            else:
                # Two old keys may now mean one, if a family took the name of a deleted one.
                entry = None if name in names else wanted.entry_for(name, value.is_empty)
                text = self._entry(layout, place, key, value, entry, node)
            if text is not None:
                names[name] = len(rows)
                rows.append(Row(text, origin, place.above, place.comment))
        # A new key follows the nearest one that precedes it in the usual order.
        first = 0 if isinstance(layout, BlockLayout) and layout.inline else -1
        ordered, follows = [(float(at), row) for at, row in enumerate(rows)], first
        for name, entry in wanted.entries.items():
            if name in names:
                follows = names[name]
            elif not entry_says(*inherited[name], entry) if name in inherited else entry.needed:
                row = Row(self._key(layout, entry.key) + ":" + self._value(layout, entry.value))
                ordered.append((follows + 0.5, row))
        if not ordered and not node.flow:
            return None
        return self._assemble(node, [row for _, row in sorted(ordered, key=lambda pair: pair[0])])

    def _inheritance(self, merged: Node, wanted: Entries) -> dict[Hashable, tuple[str, Node]]:
        """What `<<` brings in; nothing if it can no longer stay."""
        entries = {
            wanted.identify(key): (key, value) for key, value in merged_entries(merged).items()
        }
        fits = all(
            name in wanted.entries and text_says(key, wanted.entries[name].key)
            for name, (key, _) in entries.items()
        )
        if not fits or not self._stands(merged):
            return {}
        self._intact.update((node.anchor, node) for node in merge_sources(merged) if node.anchor)
        return entries

    def _entry(
        self,
        layout: Layout,
        place: Place,
        key: Node,
        value: Node,
        entry: Entry | None,
        parent: Collection,
    ) -> str | None:
        if entry is None:
            is_emptied_list = parent is self._root and isinstance(layout, BlockLayout)
            comments = self._afresh(key.end, value, "", 0) if is_emptied_list else ""
            return comments.lstrip() or None
        # A null may have to stay, to cancel a value that `<<` brings in.
        may_go = MERGE_KEY not in map(key_text, parent.keys or ())
        if entry.value is None and not value.is_empty and may_go:
            return None
        if text_says(key_text(key), entry.key) and self._stands(key):
            head = self._text[place.start : key.end]
            if key.anchor is not None:
                self._intact[key.anchor] = key
        else:
            head = self._key(layout, entry.key, getattr(key, "style", "").strip("|>"))
        keeps_null = value.is_empty and not entry.needed and self._stands(value)
        text = self._edited(
            value, None if keeps_null and isinstance(value, Scalar) else entry.value
        )
        if text is not None:
            return head + self._text[key.end : self._start(value)] + text
        bare = f"{head}:{self._value(layout, entry.value)}"
        text = self._afresh(key.end, value, bare, getattr(layout, "column", 0))
        is_emptied = isinstance(entry.value, Entries) and not entry.needed
        return None if is_emptied and may_go and text == bare else text

    def _key(self, layout: Layout, key: Text, quote: str = "") -> str:
        return self._style.key(
            key, None if isinstance(layout, FlowLayout) else layout.column, quote
        )

    def _value(self, layout: Layout, wanted: Wanted | None) -> str:
        if isinstance(layout, FlowLayout):
            return f" {self._style.inline(wanted)}"
        return self._style.after_colon(wanted, layout.column)


def _shifted(text: str, columns: int) -> str:
    """Every line but the first, indented by more or fewer columns."""
    if columns >= 0:
        return re.sub(r"\n(?=[^\r\n])", "\n" + " " * columns, text)
    return re.sub(rf"\n {{1,{-columns}}}", "\n", text)
