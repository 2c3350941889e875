"""Cuts a collection's text into rows and the gaps between them, so that rows can be rearranged.

A row is an item of a list or an entry of a mapping. It carries the comment at the end of its line
and, in a block, the comment lines just above it. Blank lines and other comments belong to the gap,
and stay where they are. Deleting a row removes only its own lines.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from ils_tui.io.yaml.writer.nodes import CollectionNode, Node

COMMENT = re.compile(r"(?<!\S)#[^\r\n]*")
FLOW_UNSAFE = re.compile(r"[,\[\]{}\r\n?:]")

_BREAK = r"(?:\r\n|\r|\n)"
_UP_TO_DASH = re.compile(r"(?:[&!]\S*|\s|#[^\r\n]*)*")
_REST_OF_LINE = re.compile(r"[^\S\r\n]*(?:#[^\r\n]*)?")
_LINE_BREAK = re.compile(_BREAK)
_WHOLE_LINE = re.compile(rf"[^\r\n]*{_BREAK}")
_AFTER_FLOW_ROW = re.compile(r"(?P<comma>\s*,)?(?P<comment>[^\S\r\n]*#[^\r\n]*)?")
_LEADING_COMMA = re.compile(r"(?m)^(\s*),")
_UP_TO_LAST_LINE = re.compile(r"(?s).*?(\r?\n[^\r\n#]*)$")
_TRAILING_ANCHOR_AND_TAG = re.compile(r"(?:[&!]\S*[^\S\r\n]+)*$")
_GAPS_SAMPLED = 9


class SourceRow(NamedTuple):
    """A row of the opened text, with what surrounds it."""

    start: int
    """The index of its dash, its key or its item."""
    end: int
    gap: str = ""
    """The text that leads up to the row, and stays if the row moves."""
    above: str = ""
    """The comment lines just above it."""
    comment: str = ""
    """The rest of its last line."""
    newline: str = ""


class OutputRow(NamedTuple):
    """A row of the text to save, with the comments that it carries."""

    text: str
    origin: int | None = None
    """Its old position in this collection, if it was here before."""
    above: str = ""
    comment: str = ""


def node_end(text: str, node: Node) -> int:
    """Return where the node's text ends. A block collection owns the rest of its last line."""
    is_block = isinstance(node, CollectionNode) and not node.is_flow
    return _match_end(_REST_OF_LINE, text, node.end) if is_block else node.end


class BlockLayout:
    """The rows of a collection that gives each row its own lines."""

    def __init__(self, text: str, node: CollectionNode, newline: str) -> None:
        self._text = text
        self._newline = newline

        first_row = _block_row_start(text, node, 0, node.start)
        first_line = _line_start(text, first_row)
        self.column = first_row - first_line
        self.starts_mid_line = bool(text[first_line:first_row].strip())
        """Whether the first row shares its line, as a mapping after a dash does."""
        # Comments above a mapping's first key, such as a file's heading, stay on top.
        takes_comments = node.keys is None and not self.starts_mid_line
        position = _start_of_comments_above(text, first_line) if takes_comments else first_line
        self.start = first_row if self.starts_mid_line else position

        self.source_rows: list[SourceRow] = []
        for index, value in enumerate(node.values):
            start = _block_row_start(text, node, index, position) if index else first_row
            row = _cut_block_row(text, position, start, node_end(text, value))
            self.source_rows.append(row)
            self.end = row.end + len(row.comment)
            position = self.end + len(row.newline)

    def leave_comment_behind(self, index: int) -> None:
        """Make a row's comments into lines above it, which stay when the row is removed."""
        row = self.source_rows[index]
        comments = COMMENT.findall(self._text[row.start : row.end] + row.comment)
        lines = "".join(" " * self.column + comment + self._newline for comment in comments)
        self.source_rows[index] = row._replace(above=row.above + lines, comment="")

    def join(self, rows: Sequence[OutputRow], moved_out: set[int]) -> str:
        """Return the collection's text with these rows.

        `moved_out` holds the old positions whose comments have gone to another list.
        """
        pieces = []
        gaps, leftover = _assign_gaps(self.source_rows, rows, moved_out, usual_gap="")
        for row, gap in zip(rows, gaps):
            newline = "" if row.origin is None else self.source_rows[row.origin].newline
            pieces += [gap, row.above, " " * self.column, row.text, row.comment]
            pieces.append(newline or self._newline)
        text = re.sub(rf"{_BREAK}\Z", "", "".join(pieces) + leftover)
        return text.lstrip() if self.starts_mid_line else text


class FlowLayout:
    """The rows of a [list] or a {mapping}, which commas separate."""

    def __init__(self, text: str, node: CollectionNode, newline: str) -> None:
        self.start = node.start
        self.end = node.end
        self._opening_bracket = text[node.start]
        self._closing_bracket = text[node.end - 1]
        self._has_trailing_comma = False

        self.source_rows: list[SourceRow] = []
        position = node.start + 1
        for first, value in zip(node.keys or node.values, node.values):
            start = _outer_start(text, first)
            gap = text[position:start]
            if "," in gap:
                gap = _LEADING_COMMA.sub(r"\1", gap)
            after = _AFTER_FLOW_ROW.match(text, value.end, node.end - 1)
            assert after is not None
            self.source_rows.append(SourceRow(start, value.end, gap, "", after["comment"] or ""))
            self._has_trailing_comma = after["comma"] is not None
            position = after.end()
        self._tail = text[position : node.end - 1]

        self._continuation = newline + " " * (indentation(text, node.start) + 2)
        """The line break with which the collection goes on in a new line."""

    def join(self, rows: Sequence[OutputRow], moved_out: set[int]) -> str:
        """Return the collection's text with these rows; see `BlockLayout.join`."""
        not_deleted = {row.origin for row in rows} | moved_out
        for index, source_row in enumerate(self.source_rows):
            # A comment after several rows on one line outlives the last of them.
            if index not in not_deleted and "\n" not in source_row.gap:
                self.leave_comment_behind(index)

        gaps, leftover = _assign_gaps(self.source_rows, rows, moved_out, self._usual_gap())
        pieces = [self._opening_bracket]
        after_comment = False
        for number, (row, gap) in enumerate(zip(rows, gaps), 1):
            for line in _WHOLE_LINE.findall(row.above):
                pieces.append(self._continuation + line.strip())
                after_comment = True
            pieces.append(self._on_a_new_line(gap) if after_comment else gap)
            pieces.append(row.text)
            if number < len(rows) or self._has_trailing_comma:
                pieces.append(",")
            pieces.append(row.comment)
            after_comment = bool(row.comment)

        tail = self._tail
        if leftover:
            tail = leftover.rstrip() + self._on_a_new_line(tail)
        if after_comment:
            tail = self._on_a_new_line(tail)
        return "".join([*pieces, tail, self._closing_bracket])

    def leave_comment_behind(self, index: int) -> None:
        """Put a row's comment before it, where it stays when the row is removed."""
        row = self.source_rows[index]
        if row.comment:
            above = row.comment + self._continuation
            self.source_rows[index] = row._replace(above=above, comment="")

    def _usual_gap(self) -> str:
        """Return the space that this collection puts between rows, judging by its last ones."""
        gaps = [_UP_TO_LAST_LINE.sub(r"\1", row.gap) for row in self.source_rows[-_GAPS_SAMPLED:]]
        if len(gaps) > 1:
            return min(gaps[1:], key=len)  # the first may be the one after the bracket
        if gaps and "\n" in gaps[0]:
            return gaps[0]
        return " "

    def _on_a_new_line(self, gap: str) -> str:
        """Return the gap so that it starts a line, since nothing may follow a comment on its."""
        if gap.lstrip(" \t").startswith(("\r", "\n")):
            return gap
        return self._continuation + gap.lstrip()


Layout = BlockLayout | FlowLayout


def indentation(text: str, index: int) -> int:
    """Return how far the line with this index is indented, by spaces and dashes."""
    line = text[_line_start(text, index) : index]
    return len(line) - len(line.lstrip(" -"))


def _line_start(text: str, index: int) -> int:
    feed = text.rfind("\n", 0, index)
    return max(feed, text.rfind("\r", feed + 1, index)) + 1


def _match_end(pattern: re.Pattern[str], text: str, index: int) -> int:
    """Return where the pattern's match at `index` ends, or `index` if it does not match."""
    match = pattern.match(text, index)
    return match.end() if match else index


def _outer_start(text: str, node: Node) -> int:
    """Return where a scalar or a flow collection starts, with its anchor and tag."""
    if node.anchor is None and "!" not in text[max(0, node.start - 8) : node.start]:
        return node.start
    search_from = max(_line_start(text, node.start), node.start - 200)
    match = _TRAILING_ANCHOR_AND_TAG.search(text, search_from, node.start)
    return match.start() if match else node.start


def _block_row_start(text: str, node: CollectionNode, index: int, position: int) -> int:
    """Return where a row's key starts or, in a list, where the next dash from `position` is."""
    if node.keys is None:
        return _match_end(_UP_TO_DASH, text, position)
    return _outer_start(text, node.keys[index])


def _cut_block_row(text: str, position: int, start: int, end: int) -> SourceRow:
    """Return the row from `start` to `end`. The text before `position` belongs to others."""
    line = _line_start(text, start)
    above_start = line
    if position < line:
        above_start = max(position, _start_of_comments_above(text, line))
    line_end = _match_end(_REST_OF_LINE, text, end)
    next_line = _match_end(_LINE_BREAK, text, line_end)
    return SourceRow(
        start,
        end,
        gap=text[position:above_start],
        above=text[above_start:line],
        comment=text[end:line_end],
        newline=text[line_end:next_line],
    )


def _start_of_comments_above(text: str, line: int) -> int:
    """Return where the comment lines just above the line at index `line` start."""
    while line > 0:
        break_length = 2 if text.endswith("\r\n", 0, line) else 1
        previous = _line_start(text, line - break_length)
        if not text[previous:line].lstrip().startswith("#"):
            break
        line = previous
    return line


def _assign_gaps(
    source_rows: Sequence[SourceRow], rows: Sequence[OutputRow], moved_out: set[int], usual_gap: str
) -> tuple[list[str], str]:
    """Return the gap before each output row, and the comments left over after the last.

    Gaps do not move: the old rows take the surviving gaps in order, and a new row the usual one.
    """
    gaps, orphans, unclaimed = _surviving_gaps(source_rows, rows, moved_out, usual_gap)
    if not usual_gap and len(source_rows) > 1:
        last = source_rows[-1]
        if last.gap.isspace() and last.newline:  # a block with blank lines between its rows
            usual_gap = last.gap

    if gaps:
        opening = gaps.popleft()
    else:
        opening = orphans or unclaimed or ""
        orphans = ""
    if not rows:
        return [], opening if "#" in opening else ""

    assigned = [opening]
    # If a new row has taken the opening gap, the first old row is left without one.
    opening_was_taken = rows[0].origin is None
    for row in rows[1:]:
        if row.origin is None:
            assigned.append(usual_gap)
        elif opening_was_taken:
            assigned.append(usual_gap)
            opening_was_taken = False
        else:
            assigned.append(gaps.popleft())
    return assigned, orphans


class _SurvivingGaps(NamedTuple):
    """What is left of a collection's gaps when its removed rows are taken out."""

    gaps: deque[str]
    """The gap of each row that stays, in the old order."""
    orphans: str
    """The comments of the rows that were removed after the last that stays."""
    unclaimed: str | None
    """The gap that those rows would have passed on to a next one."""


def _surviving_gaps(
    source_rows: Sequence[SourceRow], rows: Sequence[OutputRow], moved_out: set[int], usual_gap: str
) -> _SurvivingGaps:
    """Merge the comments of each removed row into the gap of the next row that stays."""
    kept = {row.origin for row in rows}
    gaps: deque[str] = deque()
    orphans = ""
    inherited: str | None = None
    for index, row in enumerate(source_rows):
        has_comment = "#" in row.gap
        if index in kept:
            # A gap's own comments are never dropped for an inherited one.
            gap = row.gap if inherited is None or has_comment else inherited
            gaps.append(_after_orphans(orphans, gap))
            orphans = ""
            inherited = None
            continue

        comments = row.gap if has_comment else ""
        if index not in moved_out:
            comments += row.above
        orphans = _after_orphans(orphans, comments)
        # The next row takes over the opening of the collection, or of a line in brackets.
        opens_line = "\n" in row.gap and usual_gap.isspace()
        if inherited is None and (index == 0 or opens_line):
            inherited = "" if has_comment else row.gap
    return _SurvivingGaps(gaps, orphans, inherited)


def _after_orphans(orphans: str, gap: str) -> str:
    """Join the comments of removed rows and a gap, without indenting twice."""
    if orphans.endswith(" "):
        gap = gap.lstrip(" ")
    return orphans + gap
