"""A collection's text cut into rows and the space between them, so that rows can be rearranged.

A row carries the comment at the end of its line and, in a block, the comment lines just above it.
Blank lines and other comments belong to the place. Deleting a row removes only its own lines.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from ils_tui.files.writing.syntax import Collection, Node

COMMENT = re.compile(r"(?<!\S)#[^\r\n]*")

_BREAK = r"(?:\r\n|\r|\n)"
_TO_DASH = re.compile(r"(?:[&!]\S*|\s|#[^\r\n]*)*")
_REST_OF_LINE = re.compile(r"[^\S\r\n]*(?:#[^\r\n]*)?")
_LINE_BREAK = re.compile(_BREAK)
_LINES = re.compile(rf"[^\r\n]*{_BREAK}")
_FLOW_GAP = re.compile(r"\s*(,)([^\S\r\n]*#[^\r\n]*)?|([^\S\r\n]*#[^\r\n]*)?")
_KEY_PROPERTIES = re.compile(r"(?:[&!]\S*[^\S\r\n]+)*$")


class Row(NamedTuple):
    text: str
    origin: int | None = None
    """Its position in this collection, if it was here before."""
    above: str = ""
    comment: str = ""


class Place(NamedTuple):
    start: int
    """Of the dash, the key or the item."""
    end: int
    gap: str = ""
    """What leads up to the row and stays if it moves."""
    above: str = ""
    comment: str = ""
    newline: str = ""


def line_start(text: str, index: int) -> int:
    feed = text.rfind("\n", 0, index)
    return max(feed, text.rfind("\r", feed + 1, index)) + 1


def _match_end(pattern: re.Pattern[str], text: str, index: int) -> int:
    found = pattern.match(text, index)
    return found.end() if found else index


def node_end(text: str, node: Node) -> int:
    """A block collection owns the rest of its last line."""
    is_block = isinstance(node, Collection) and not node.flow
    return _match_end(_REST_OF_LINE, text, node.end) if is_block else node.end


def outer_start(text: str, node: Node) -> int:
    """Where a scalar or a flow collection starts, with its anchor and tag."""
    if node.anchor is None and "!" not in text[max(0, node.start - 8) : node.start]:
        return node.start
    window = max(line_start(text, node.start), node.start - 200)
    found = _KEY_PROPERTIES.search(text, window, node.start)
    return found.start() if found else node.start


class BlockLayout:
    def __init__(self, text: str, node: Collection, newline: str) -> None:
        self._text = text
        self._newline = newline
        self.places: list[Place] = []
        position = node.start
        for index, value in enumerate(node.values):
            if node.keys is None:
                start = _match_end(_TO_DASH, text, position)
            else:
                start = outer_start(text, node.keys[index])
            begins = line_start(text, start)
            if not index:
                self.column = start - begins
                self.inline = bool(text[begins:start].strip())
                # Comments above a mapping's first key, such as a file's heading, stay on top.
                takes_comments = node.keys is None and not self.inline
                position = _comments_above(text, begins) if takes_comments else begins
                self.start = start if self.inline else position
            attached = max(position, _comments_above(text, begins)) if position < begins else begins
            end = node_end(text, value)
            self.end = _match_end(_REST_OF_LINE, text, end)
            gap, position = text[position:attached], _match_end(_LINE_BREAK, text, self.end)
            pieces = text[attached:begins], text[end : self.end], text[self.end : position]
            self.places.append(Place(start, end, gap, *pieces))

    def leave_comment_behind(self, index: int) -> None:
        place = self.places[index]
        comments = COMMENT.findall(self._text[place.start : place.end] + place.comment)
        lines = "".join(" " * self.column + comment + self._newline for comment in comments)
        self.places[index] = place._replace(above=place.above + lines, comment="")

    def join(self, rows: Sequence[Row], moved_out: set[int]) -> str:
        lines = []
        gaps, leftover = _gaps(self.places, rows, moved_out, "")
        for row, gap in zip(rows, gaps):
            newline = "" if row.origin is None else self.places[row.origin].newline
            lines += [gap, row.above, " " * self.column, row.text, row.comment]
            lines.append(newline or self._newline)
        text = re.sub(rf"{_BREAK}\Z", "", "".join(lines) + leftover)
        return text.lstrip() if self.inline else text


class FlowLayout:
    def __init__(self, text: str, node: Collection, newline: str) -> None:
        self.start, self.end = node.start, node.end
        self.places: list[Place] = []
        self._brackets = text[node.start], text[node.end - 1]
        self._trailing_comma = False
        position = node.start + 1
        for first, value in zip(node.keys or node.values, node.values):
            start = outer_start(text, first)
            after = _FLOW_GAP.match(text, value.end, node.end - 1)
            assert after is not None
            gap = text[position:start]
            gap = re.sub(r"(?m)^(\s*),", r"\1", gap) if "," in gap else gap  # a leading comma
            self.places.append(Place(start, value.end, gap, comment=after[2] or after[3] or ""))
            position, self._trailing_comma = after.end(), bool(after[1])
        self._tail = text[position : node.end - 1]
        line = text[line_start(text, node.start) : node.start]
        self._continuation = newline + " " * (len(line) - len(line.lstrip(" -")) + 2)

    def join(self, rows: Sequence[Row], moved_out: set[int]) -> str:
        accounted_for = {row.origin for row in rows} | moved_out
        for index, place in enumerate(self.places):
            # A comment after several rows on one line outlives the last of them.
            if index not in accounted_for and "\n" not in place.gap:
                self.leave_comment_behind(index)
        gaps, leftover = _gaps(self.places, rows, moved_out, self._usual())
        pieces, commented = [self._brackets[0]], False
        for number, (row, gap) in enumerate(zip(rows, gaps), 1):
            above = [self._continuation + line.strip() for line in _LINES.findall(row.above)]
            pieces += [*above, self._after(commented or bool(above), gap), row.text]
            pieces += ["," * (number < len(rows) or self._trailing_comma), row.comment]
            commented = bool(row.comment)
        tail = (
            leftover.rstrip() + self._after(bool(leftover), self._tail) if leftover else self._tail
        )
        return "".join([*pieces, self._after(commented, tail), self._brackets[1]])

    def leave_comment_behind(self, index: int) -> None:
        place = self.places[index]
        if place.comment:
            above = place.comment + self._continuation
            self.places[index] = place._replace(above=above, comment="")

    def _usual(self) -> str:
        """The space that this collection puts between rows."""
        gaps = [re.sub(r"(?s).*?(\r?\n[^\r\n#]*)$", r"\1", place.gap) for place in self.places[-9:]]
        if len(self.places) < 2 and not (gaps and "\n" in gaps[0]):
            return " "
        return min(gaps[len(self.places) > 1 :], key=len)

    def _after(self, commented: bool, gap: str) -> str:
        """Nothing may follow a comment on its line."""
        starts_a_line = gap.lstrip(" \t")[:1] in ("\r", "\n")
        return self._continuation + gap.lstrip() if commented and not starts_a_line else gap


Layout = BlockLayout | FlowLayout


def _comments_above(text: str, begins: int) -> int:
    """Where the run of comment lines just above a line starts."""
    while begins:
        previous = line_start(text, begins - 1 - text.startswith("\r\n", max(begins - 2, 0)))
        if not text[previous:begins].lstrip().startswith("#"):
            break
        begins = previous
    return begins


def _gaps(
    places: Sequence[Place], rows: Sequence[Row], moved_out: set[int], usual: str
) -> tuple[list[str], str]:
    """The gap before each row, and the comments left over after the last."""
    kept = {row.origin for row in rows}
    gaps: deque[str] = deque()
    orphans, inherited = "", None
    for index, place in enumerate(places):
        if index in kept:
            gaps.append(
                _combined(orphans, place.gap if inherited is None else inherited, place.gap)
            )
            orphans, inherited = "", None
            continue
        comments = place.gap * ("#" in place.gap) + place.above * (index not in moved_out)
        orphans = _combined(orphans, comments, comments)
        # The next row takes over the opening of the collection, or of a line.
        if inherited is None and (not index or ("\n" in place.gap and usual.isspace())):
            inherited = "" if "#" in place.gap else place.gap
    if not usual and len(places) > 1 and places[-1].gap.isspace() and places[-1].newline:
        usual = places[-1].gap
    opening = gaps.popleft() if gaps else orphans or inherited or ""
    orphans *= opening is not orphans
    result = []
    owed = bool(rows) and rows[0].origin is None  # a new first row displaces the old first one
    for row in rows[1:]:
        displaced, owed = owed and row.origin is not None, owed and row.origin is None
        result.append(usual if row.origin is None or displaced else gaps.popleft())
    return ([opening, *result], orphans) if rows else ([], opening * ("#" in opening) + orphans)


def _combined(orphans: str, space: str, own: str) -> str:
    """Orphaned comments, then a gap. The gap's own comments are never dropped."""
    gap = own if "#" in own else space
    return orphans + gap.lstrip(" ") if orphans.endswith(" ") else orphans + gap
