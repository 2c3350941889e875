"""Changes a YAML text so that it holds the given content, and touches nothing that already does."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ils_tui.io.source import Source
from ils_tui.io.yaml.events import MERGE_KEY
from ils_tui.io.yaml.writer.content import (
    Content,
    ListContent,
    MappingContent,
    MappingEntry,
    NumberContent,
    OtherListOrigin,
    TextContent,
    aligned_with,
    entry_matches,
    node_matches,
    same_content,
    shortest_form,
    text_matches,
)
from ils_tui.io.yaml.writer.formatter import YamlFormatter
from ils_tui.io.yaml.writer.layout import (
    COMMENT,
    FLOW_UNSAFE,
    BlockLayout,
    FlowLayout,
    Layout,
    OutputRow,
    SourceRow,
    node_end,
)
from ils_tui.io.yaml.writer.moved_jobs import MovedJobs
from ils_tui.io.yaml.writer.nodes import (
    AliasNode,
    CollectionNode,
    Node,
    ScalarNode,
    key_text,
    merge_sources,
    merged_entries,
    parse_nodes,
)
from ils_tui.io.yaml.writer.plan_comments import PlanComments, QueueText

_ANCHOR_OR_ALIAS = re.compile(r"[&*]\S")
_NAMES_PER_LINE = 10


class _InheritedEntry(NamedTuple):
    """A key and its value that `<<` brings into a mapping."""

    key: str
    value: Node


def splice(source: Source, content: MappingContent, formatter: YamlFormatter) -> str:
    """Return the source's text, changed so that it holds the content."""
    splicer = _Splicer(source, content, formatter)
    text = splicer.document()
    # Its helpers refer back to it, so every node would be left to the slow collector of cycles.
    vars(splicer).clear()
    return text


def _has_merge_key(mapping: CollectionNode) -> bool:
    return MERGE_KEY in map(key_text, mapping.keys or ())


class _Splicer:
    """A walk over the opened text's nodes and the content together, which yields the new text.

    Text is produced in output order, so an alias can tell whether its anchor is still there.
    """

    def __init__(self, source: Source, content: MappingContent, formatter: YamlFormatter) -> None:
        self._text = source.text
        self._content = content
        self._formatter = formatter
        root = parse_nodes(source)
        assert isinstance(root, CollectionNode)
        self._root = root
        self._layouts: dict[Node, Layout] = {}
        self._intact_anchors: dict[str, Node | None] = {}
        """For each anchor that has been passed, its node, or None if its text has changed."""
        self._kept_anchors: dict[str, tuple[Node, Content | None]] = {}
        """For each anchor that is still there, its node and what that now holds."""
        self._moved_jobs = MovedJobs(self._text, root, self._layout)
        self._moved_jobs.prepare(content)
        self._moved_out = self._moved_jobs.moved_out
        self._plan = PlanComments(self._text, root, content, self._layout, formatter)

    def document(self) -> str:
        layout = self._layout(self._root)
        body = self._edit_mapping(self._root, self._content) or ""
        return self._text[: layout.start] + body + self._text[layout.end :]

    def _layout(self, node: CollectionNode) -> Layout:
        if node not in self._layouts:
            kind = FlowLayout if node.is_flow else BlockLayout
            self._layouts[node] = kind(self._text, node, self._formatter.newline)
        return self._layouts[node]

    def _edit_node(self, node: Node, content: Content | None) -> str | None:
        """Return the node's new text in its old form, or None if it must be written anew."""
        text: str | None
        if isinstance(node, CollectionNode):
            text = self._edit_collection(node, content)
        elif self._can_stay(node, content):
            text = self._text[node.start : node.end]
        elif isinstance(node, ScalarNode) and content is not None and not node.is_empty:
            text = self._edit_scalar(node, aligned_with(content, node))
        else:
            text = None

        if node.anchor is not None:
            unchanged = text == self._text[self._start(node) : node_end(self._text, node)]
            self._intact_anchors[node.anchor] = node if unchanged else None
            if text is not None:
                self._kept_anchors[node.anchor] = node, content
        return text

    def _edit_collection(self, node: CollectionNode, content: Content | None) -> str | None:
        if content is None:
            return self._text[node.start : node.end] if node.is_empty else None
        if isinstance(content, ListContent) and content.as_mapping and node.keys is not None:
            content = content.as_mapping
        if isinstance(content, MappingContent) and node.keys is not None:
            if self._is_unchanged_job(node, content):
                return self._text[node.start : node.end]
            return self._edit_mapping(node, content)
        if node.keys is not None or self._is_better_rewrapped(node, content):
            return None
        aligned = aligned_with(content, node)
        if isinstance(aligned, ListContent) and (aligned.items or node.is_flow):
            return self._edit_list(node, aligned)
        return None  # as when a block list is left without items

    def _is_unchanged_job(self, node: CollectionNode, content: MappingContent) -> bool:
        """Return whether a job in braces can stay whole, which spares laying out a long list."""
        return (
            node.is_flow
            and content.shorthand == "time"
            and not _ANCHOR_OR_ALIAS.search(self._text, node.start, node.end)
            and (content.is_as_opened or node_matches(node, content))
        )

    def _is_better_rewrapped(self, node: CollectionNode, content: Content) -> bool:
        """Return whether it is a long list of names, which edits would leave ragged."""
        if not isinstance(content, ListContent) or not node.is_flow or self._formatter.is_json:
            return False
        if not (content.in_order and content.identify):
            return False
        text = self._text[node.start : node.end]
        is_long = "\n" in text or len(content.items) > max(len(node.values), _NAMES_PER_LINE)
        return is_long and "#" not in text and not node_matches(node, content)

    def _can_stay(self, node: Node, content: Content | None) -> bool:
        """Return whether a scalar or an alias will read as the content, just as it is written."""
        if self._follows_anchor(node, content):
            return True
        return node_matches(node, content) and self._aliases_are_intact(node)

    def _follows_anchor(self, node: Node, content: Content | None) -> bool:
        """Return whether it is an alias whose anchor has changed just as it should itself."""
        if not isinstance(node, AliasNode) or node.target.anchor not in self._kept_anchors:
            return False
        anchored, meaning = self._kept_anchors[node.target.anchor]
        return anchored is node.target and same_content(meaning, content)

    def _aliases_are_intact(self, node: Node) -> bool:
        """Return whether every alias in it still means what it did."""
        if isinstance(node, AliasNode):
            return self._intact_anchors.get(node.target.anchor or "") is node.target
        if isinstance(node, CollectionNode):
            return all(self._aliases_are_intact(value) for value in node.values)
        return True

    def _edit_scalar(self, node: ScalarNode, content: Content) -> str | None:
        content = shortest_form(content)
        if isinstance(content, NumberContent | TextContent):
            return self._formatter.inline(content, _quotation_mark(node))
        if not isinstance(content, MappingContent) or content.shorthand is None:
            return None

        # A bare time grows into a mapping, and keeps its spelling there.
        spelling = self._text[node.start : node.end]
        is_reusable = not FLOW_UNSAFE.search(spelling)
        pairs = []
        for entry in content.needed_entries():
            is_shorthand = entry.key.value == content.shorthand
            if is_reusable and is_shorthand and node_matches(node, entry.value):
                value = spelling
            else:
                value = self._formatter.inline(entry.value)
            pairs.append(f"{self._formatter.inline(entry.key)}: {value}")
        return "{" + ", ".join(pairs) + "}"

    def _start(self, node: Node) -> int:
        """Return where the text that `_edit_node` replaces starts."""
        if isinstance(node, CollectionNode) and not node.is_flow:
            return self._layout(node).start
        return node.start

    def _with_old_comments(self, lead_start: int, node: Node, text: str, column: int) -> str:
        """Return `text`, which replaces the node, with the comments that a block node had.

        A comment on the line of the key or dash, from `lead_start` on, stays on the first line.
        Those that led up to the node or lay between its rows go below.
        """
        if not isinstance(node, CollectionNode) or node.is_flow:
            return text
        first_line, *kept = self._text[lead_start : self._start(node)].splitlines()
        moved_out = self._moved_out.get(node, set())
        for index, source_row in enumerate(self._layout(node).source_rows):
            kept.append(source_row.gap)
            if index not in moved_out:
                kept.append(source_row.above)

        indent = self._formatter.newline + " " * (column + 2)
        head, newline, rest = text.partition(self._formatter.newline)
        below = "".join(indent + comment for comment in COMMENT.findall("\n".join(kept)))
        return " ".join([head, *COMMENT.findall(first_line)]) + newline + rest + below

    def _assemble(self, node: CollectionNode, rows: Sequence[OutputRow]) -> str:
        """Return the collection's text with these rows in place of its own."""
        layout = self._layout(node)
        has_same_rows = [row.origin for row in rows] == list(range(len(layout.source_rows)))
        if not has_same_rows or any(
            row.comment != source_row.comment for row, source_row in zip(rows, layout.source_rows)
        ):
            return layout.join(rows, self._moved_out.get(node, set()))

        # No row has come, gone or moved, so all that is between them stays exactly as it is.
        pieces = []
        position = layout.start
        for row, source_row in zip(rows, layout.source_rows):
            pieces += [self._text[position : source_row.start], row.text]
            position = source_row.end
        return "".join(pieces) + self._text[position : layout.end]

    def _edit_list(self, node: CollectionNode, content: ListContent) -> str:
        if self._is_unchanged_row_of_numbers(node, content):
            return self._text[node.start : node.end]
        layout = self._layout(node)
        rows = []
        for origin, item in zip(content.origins, content.items):
            if isinstance(origin, int) and origin < len(layout.source_rows):
                source_row = layout.source_rows[origin]
                text = self._edit_item(layout, source_row, node.values[origin], item)
                rows.append(OutputRow(text, origin, source_row.above, source_row.comment))
                continue
            if isinstance(origin, OtherListOrigin):
                old_list = self._moved_jobs.job_list(origin.list_number)
                if old_list is not None:
                    rows.append(self._moved_job_row(layout, old_list, origin.position, item))
                    continue
            rows.append(OutputRow(self._new_item(layout, node, item)))
        return self._assemble(node, rows)

    def _is_unchanged_row_of_numbers(self, node: CollectionNode, content: ListContent) -> bool:
        """Return whether the list can stay whole, which spares laying out a matrix's rows."""
        return (
            node.is_flow
            and list(content.origins) == list(range(len(node.values)))
            and all(type(value) is ScalarNode and value.anchor is None for value in node.values)
            and node_matches(node, content)
        )

    def _edit_item(
        self, layout: Layout, source_row: SourceRow, node: Node, content: Content
    ) -> str:
        text = self._edit_node(node, content)
        if text is not None:
            return self._text[source_row.start : self._start(node)] + text
        if isinstance(layout, FlowLayout):
            return self._formatter.inline(content)
        text = f"- {self._formatter.block(content, layout.column + 2)}"
        return self._with_old_comments(source_row.start, node, text, layout.column)

    def _new_item(self, layout: Layout, parent: CollectionNode, content: Content) -> str:
        """Return the text of a new item. A mapping takes the form of the list's last item."""
        if isinstance(layout, FlowLayout):
            return self._formatter.inline(content)
        sibling = parent.values[-1]
        if isinstance(content, MappingContent) and isinstance(sibling, CollectionNode):
            shorthand = content.shorthand if sibling.is_flow else None
            content = content._replace(block=not sibling.is_flow, shorthand=shorthand)
        return f"- {self._formatter.block(content, layout.column + 2)}"

    def _moved_job_row(
        self, layout: Layout, old_list: CollectionNode, position: int, content: Content
    ) -> OutputRow:
        """Return the row of a job from another list, with its spelling and its comments."""
        old_layout = self._layout(old_list)
        node = old_list.values[position]
        source_row = old_layout.source_rows[position]
        if isinstance(layout, BlockLayout) and isinstance(old_layout, BlockLayout):
            shift = layout.column - old_layout.column
            text = _reindent(self._edit_item(old_layout, source_row, node, content), shift)
            above = _reindent("\n" + source_row.above, shift).removeprefix("\n")
            return OutputRow(text, None, above, source_row.comment)

        old_text = self._text[source_row.start : source_row.end]
        is_bare = isinstance(node, ScalarNode) and not FLOW_UNSAFE.search(old_text)
        is_one_line = isinstance(node, CollectionNode) and node.is_flow and "\n" not in old_text
        comment = source_row.comment
        if (is_bare or is_one_line) and "&" not in old_text:
            text = self._edit_node(node, content) or self._formatter.inline(content)
        else:
            text = self._formatter.inline(content)
            comment = "".join(f" {inner}" for inner in COMMENT.findall(old_text)) + comment
        if isinstance(layout, BlockLayout):
            text = f"- {text}"
        return OutputRow(text, None, source_row.above, comment)

    def _edit_mapping(self, node: CollectionNode, content: MappingContent) -> str | None:
        """Return the mapping's new text, or None if a block would be left without entries."""
        layout = self._layout(node)
        rows: list[OutputRow] = []
        row_numbers: dict[Hashable, int] = {}
        inherited: dict[Hashable, _InheritedEntry] = {}
        for origin, key in enumerate(node.keys or ()):
            value = node.values[origin]
            source_row = layout.source_rows[origin]
            name = content.identify(key_text(key))
            comment = source_row.comment
            if key_text(key) == MERGE_KEY:
                inherited = self._inherited_entries(value, content)
                text = self._text[source_row.start : source_row.end] if inherited else None
            elif queue := self._commented_queue(node, name):
                new_key = self._edit_key(layout, source_row, key, content.entries[name].key)
                text = f"{new_key}:{queue.value}"
                comment = queue.comment
            else:
                # Two old keys may now mean one, if a family took the name of a deleted one.
                entry = None if name in row_numbers else content.entry_for(name, value.is_empty)
                text = self._edit_entry(layout, source_row, key, value, entry, node)
            if text is not None:
                row_numbers[name] = len(rows)
                rows.append(OutputRow(text, origin, source_row.above, comment))

        rows = self._with_new_entries(node, content, rows, row_numbers, inherited)
        if not rows and not node.is_flow:
            return None
        return self._assemble(node, rows)

    def _commented_queue(self, mapping: CollectionNode, name: Hashable) -> QueueText | None:
        """Return the text of a changed queue with comments, if the mapping is the plan."""
        return self._plan.queue_text(name) if mapping is self._plan.node else None

    def _with_new_entries(
        self,
        node: CollectionNode,
        content: MappingContent,
        rows: Sequence[OutputRow],
        row_numbers: dict[Hashable, int],
        inherited: dict[Hashable, _InheritedEntry],
    ) -> list[OutputRow]:
        """Return the rows with one added for each entry that they do not give yet.

        A new key follows the nearest one that precedes it in the usual order.
        """
        layout = self._layout(node)
        # A first row that shares its line with a dash must stay first.
        keeps_first = isinstance(layout, BlockLayout) and layout.starts_mid_line
        follows = 0 if keeps_first else -1
        ranked = [(float(number), row) for number, row in enumerate(rows)]
        for name, entry in content.entries.items():
            if name in row_numbers:
                follows = row_numbers[name]
                continue
            if name in inherited:
                is_missing = not entry_matches(inherited[name].key, inherited[name].value, entry)
            else:
                is_missing = entry.is_needed
            if is_missing:
                queue = self._commented_queue(node, name)
                value = queue.value if queue else self._new_value(layout, entry.value)
                text = f"{self._new_key(layout, entry.key)}:{value}"
                ranked.append((follows + 0.5, OutputRow(text)))
        ranked.sort(key=lambda rank_and_row: rank_and_row[0])
        return [row for _, row in ranked]

    def _inherited_entries(
        self, merged: Node, content: MappingContent
    ) -> dict[Hashable, _InheritedEntry]:
        """Return what this value of `<<` brings in, or nothing if it can no longer stay."""
        inherited = {
            content.identify(key): _InheritedEntry(key, value)
            for key, value in merged_entries(merged).items()
        }
        keys_match = all(
            name in content.entries and text_matches(entry.key, content.entries[name].key)
            for name, entry in inherited.items()
        )
        if not keys_match or not self._aliases_are_intact(merged):
            return {}
        for node in merge_sources(merged):
            if node.anchor:
                self._intact_anchors[node.anchor] = node
        return inherited

    def _edit_entry(
        self,
        layout: Layout,
        source_row: SourceRow,
        key: Node,
        value: Node,
        entry: MappingEntry | None,
        parent: CollectionNode,
    ) -> str | None:
        """Return the new text of an old key and its value, or None if the row goes."""
        if entry is None:
            if parent is not self._root or not isinstance(layout, BlockLayout):
                return None
            # A top-level list that has been emptied leaves its comments behind.
            return self._with_old_comments(key.end, value, "", 0).lstrip() or None

        # A null may have to stay, to cancel a value that `<<` brings in.
        if entry.value is None and not value.is_empty and not _has_merge_key(parent):
            return None

        new_key = self._edit_key(layout, source_row, key, entry.key)
        keeps_null = isinstance(value, ScalarNode) and value.is_empty and not entry.is_needed
        text = self._edit_node(value, None if keeps_null else entry.value)
        if text is not None:
            return new_key + self._text[key.end : self._start(value)] + text

        uncommented = f"{new_key}:{self._new_value(layout, entry.value)}"
        column = layout.column if isinstance(layout, BlockLayout) else 0
        text = self._with_old_comments(key.end, value, uncommented, column)
        is_emptied = isinstance(entry.value, MappingContent) and not entry.is_needed
        if is_emptied and text == uncommented and not _has_merge_key(parent):
            return None
        return text

    def _edit_key(
        self, layout: Layout, source_row: SourceRow, key: Node, content: TextContent
    ) -> str:
        if not text_matches(key_text(key), content) or not self._aliases_are_intact(key):
            return self._new_key(layout, content, _quotation_mark(key))
        if key.anchor is not None:
            self._intact_anchors[key.anchor] = key
        return self._text[source_row.start : key.end]

    def _new_key(self, layout: Layout, key: TextContent, quote: str = "") -> str:
        column = layout.column if isinstance(layout, BlockLayout) else None
        return self._formatter.key(key, column, quote)

    def _new_value(self, layout: Layout, content: Content | None) -> str:
        """Return the new text that follows a key's colon."""
        if isinstance(layout, FlowLayout):
            return f" {self._formatter.inline(content)}"
        return self._formatter.after_colon(content, layout.column)


def _quotation_mark(node: Node) -> str:
    """Return the mark that the node is quoted with, or "" if it is not quoted."""
    if isinstance(node, ScalarNode) and node.style in ("'", '"'):
        return node.style
    return ""


def _reindent(text: str, columns: int) -> str:
    """Return the text with every line but the first indented by more or fewer columns."""
    if columns >= 0:
        return re.sub(r"\n(?=[^\r\n])", "\n" + " " * columns, text)
    return re.sub(rf"\n {{1,{-columns}}}", "\n", text)
