"""A fast path for the long, plainly written lists that make up most of a large file.

A fragment is some items of a block list, or one whole [list] or {mapping}. It is swapped for a
marker of the same length, and split or translated to JSON, which is ten times faster than parsing
YAML. A fragment is trusted only if the YAML parser then meets its marker as a value in that very
place. On any doubt, the whole file is read the slow way.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple, cast

from ils_tui.io.yaml.events import NULLS

MARKER = "\ue000"  # a private-use character
MIN_FRAGMENT_LENGTH = 60  # characters
MIN_TEXT_LENGTH = 20_000  # a shorter text is parsed sooner than the patterns are compiled

_BARE = r"[\w.][\w./+%-]*(?:(?: |:(?=\d))[\w./+%-]+)*"  # a colon as in 14:30
_WORD = rf"""(?:{_BARE}|'{_BARE}'|"{_BARE}")"""
_FLAT_MAPPING = rf"\{{{_WORD}: {_WORD}(?:,[ \r\n]+{_WORD}: {_WORD})*\}}"
_VALUE = rf"(?:{_WORD}|\[{_WORD}(?:, {_WORD})*\]|\{{{_WORD}: {_WORD}(?:, {_WORD}: {_WORD})*\}})"
_PAIR = rf"\w{{1,99}}: {_VALUE}"
_NUMBER = r"[\d./]+"
_END = r"\r?\n"
# In these, \1 is the indentation of the dashes. A fragment has at most 2,001 items, and a list of
# fewer than eight numbers is not worth one.
_NUMBER_ITEM = rf"- {_NUMBER}{_END}"
_FLOW_ITEM = rf"- (?:\{{{_PAIR}(?:, {_PAIR})*\}}|{_NUMBER}){_END}"
_BLOCK_ITEM = rf"- {_PAIR}{_END}(?:\1  {_PAIR}{_END})*"
_BLOCK_FRAGMENT = (
    r"\n( *)(?=- [^\[])(?:"
    rf"(?P<numbers>{_NUMBER_ITEM}(?:\1{_NUMBER_ITEM}){{7,2000}})(?!\1 )"
    rf"|(?P<flow_items>{_FLOW_ITEM}(?:\1{_FLOW_ITEM}){{0,2000}})(?!\1 )"
    rf"|(?P<block_items>{_BLOCK_ITEM}(?:\1{_BLOCK_ITEM}){{0,2000}})(?!\1 )"
    r")"
)
# A comment is matched too, so that a row which is commented out is passed over.
_FLOW_FRAGMENT = rf"""\[[-0-9A-Za-z_.,/+~'"–—∞ \r\n]*\]|{_FLAT_MAPPING}|#[^\r\n]*"""
# An entry of a [list]: bare, in single quotes or in double quotes, each in a group of its own.
_ENTRY = re.compile(r"""(?!\.\.|--|-$)([-\w.+~–—∞][-\w./+ ]*)|'([^'\r\n]*)'|"([^"\r\n]*)\"""")
_NULL = re.compile(r"\b(?:null|Null|NULL)\b")
_VALUE_MARKS = (",", ": ", "[", "{")
_MAX_CACHED_ENTRIES = 200_000

FragmentKind = Literal["numbers", "flow_items", "block_items", "list", "mapping"]


class NeedsFullParse(Exception):
    """The signal that a fast path may not read the file as YAML would, and must be given up."""


class EntryCache(dict[str, str | None]):
    """A cache from the text between two commas of a [list] to its value.

    A missing entry is parsed on lookup. Equal entries share one string.
    """

    def __missing__(self, spelling: str) -> str | None:
        match = _ENTRY.fullmatch(spelling.strip())
        value: str | None
        if spelling.lstrip() == "-":  # with a space after it, it would start a block list
            value = "-"
        elif match is None or match[0].startswith("- "):
            raise NeedsFullParse
        elif match[1] in NULLS:
            value = None
        else:
            value = match[match.lastindex or 0]
        if len(self) < _MAX_CACHED_ENTRIES:
            self[spelling] = value
        return value


class Fragment(NamedTuple):
    """A stretch of text that can be read without the YAML parser.

    Its kind is "list" or "mapping" for a whole flow collection. For items of a block list it is
    "numbers" (`- 4`), "flow_items" (`- {time: 4}`) or "block_items" (`- time: 4`).
    """

    kind: FragmentKind
    start: int
    end: int
    indent: str | None = None
    """The indentation of the dashes, if it is items of a block list."""

    @property
    def marker_start(self) -> int:
        """Where its marker goes. Items of a block list leave their first dash before it."""
        return self.start if self.indent is None else self.start + len("- ")

    def count_values(self, text: str) -> int:
        """Return how many keys and values it holds, and itself if it is a list or a mapping."""
        span = self.start, self.end
        if self.kind == "numbers":
            return text.count("\n", *span)
        if self.kind == "list":
            last_comma = text.rfind(",", *span)
            ends_in_comma = last_comma > 0 and not text[last_comma + 1 : self.end - 1].strip()
            commas = text.count(",", *span)
            entries = commas if ends_in_comma else commas + 1
            return 1 + entries

        # Each of these marks stands before one key or value, as does the start of a line.
        # Finding that a mark is absent is quicker than counting it.
        present = [mark for mark in _VALUE_MARKS if text.find(mark, *span) >= 0]
        marks = sum(text.count(mark, *span) for mark in present)
        if self.kind == "mapping":
            return marks + 1
        lines = text.count("\n", *span)
        if self.kind == "flow_items":
            return marks + lines
        mappings = text.count(f"\n{self.indent}- ", *span) + 1
        return marks + lines + mappings

    def read(self, text: str, entry_cache: EntryCache) -> Any:
        """Return its value. Items of a block list come as a list. May raise NeedsFullParse."""
        if self.kind == "list":
            entries = text[self.start + 1 : self.end - 1].split(",")
            if not entries[-1].strip():
                entries.pop()
            return list(map(entry_cache.__getitem__, entries))  # for millions of matrix entries
        body = text[self.marker_start : self.end]
        if self.kind == "mapping":
            return _read_through_json(" ".join(body.split()))
        return self._read_items(body.replace("\r", "").rstrip())

    def _read_items(self, body: str) -> Any:
        """Read items of a block list, given without the first dash."""
        separator = f"\n{self.indent}- "
        if self.kind == "numbers":
            return body.split(separator)
        if self.kind == "block_items":
            body = body.replace(f"\n{self.indent}  ", ", ")
            if "{" not in body and "[" not in body:
                return _read_flat_mappings(body, separator)
            return _read_through_json("[{" + body.replace(separator, "}, {") + "}]")
        if "[" not in body and body[0] == "{" and body[-1] == "}":
            pairs = body[1:-1].replace("}" + separator + "{", "\0")
            if "{" not in pairs:
                return _read_flat_mappings(pairs, "\0")
        return _read_through_json("[" + body.replace(separator, ", ") + "]")


def _quote_words(text: str) -> str:
    """Drop all quotes, and put JSON's on both sides of each comma and colon."""
    unquoted = text.replace("'", "").replace('"', "")
    return unquoted.replace(", ", '","').replace(": ", '":"')


def _read_flat_mappings(pairs: str, separator: str) -> list[dict[str, str]]:
    """Read the usual list of jobs, in fewer passes than `_read_through_json` takes."""
    text = _quote_words(pairs).replace(separator, '"},{"')
    mappings: list[dict[str, str]] = json.loads('[{"' + text + '"}]')
    if sum(map(len, mappings)) != pairs.count(": "):  # a repeated key
        raise NeedsFullParse
    return mappings


def _read_through_json(flow: str) -> Any:
    """Read a flow collection by putting every word in quotes, which makes it JSON."""
    # Each bracket takes a quote on its inner side. Then a bracket that is itself an item or a
    # value gives back the quote on its outer side.
    text = _quote_words(flow)
    for opening, closing in "{}", "[]":
        text = text.replace(opening, f'{opening}"').replace(closing, f'"{closing}')
    for opening, closing in "{}", "[]":
        text = text.replace(f'"{opening}', opening).replace(f'{closing}"', closing)
    value = json.loads(text)
    if _count_keys(value, flow.count("{")) != flow.count(": "):  # a repeated key
        raise NeedsFullParse
    return value


def _count_keys(value: Any, mapping_count: int) -> int:
    """Count the keys in a fragment's value, whose mappings are at most two deep."""
    items = value if isinstance(value, list) else [value]
    mappings = [item for item in items if type(item) is dict]
    keys = sum(map(len, mappings))
    if mapping_count > len(mappings):
        for mapping in mappings:
            for inner in mapping.values():
                if type(inner) is dict:
                    keys += len(inner)
    return keys


def mark_fragments(text: str) -> tuple[str, dict[str, Fragment]]:
    """Return the text with a marker for each fragment, and the fragments by marker.

    Everything else keeps its position.
    """
    if len(text) < MIN_TEXT_LENGTH or MARKER in text:
        return text, {}
    fragments: dict[str, Fragment] = {}
    pieces = []
    position = 0
    for fragment in _find_fragments(text):
        marker = f"{MARKER}{len(fragments)}"
        fragments[marker] = fragment
        ending = "" if fragment.indent is None else "\n"
        padded = f'"{marker}"'.ljust(fragment.end - fragment.marker_start - len(ending))
        pieces += [text[position : fragment.marker_start], padded, ending]
        position = fragment.end
    return "".join([*pieces, text[position:]]), fragments


def _find_fragments(text: str) -> Iterator[Fragment]:
    """Yield the fragments in order. Flow fragments are sought between the block fragments."""
    position = 0
    search_from = 0
    block_fragment = re.compile(_BLOCK_FRAGMENT)
    while match := block_fragment.search(text, search_from):
        kind = cast(FragmentKind, match.lastgroup)
        start, end = match.span(kind)
        search_from = end - 1  # the next match starts with this one's last line break
        if end - start >= MIN_FRAGMENT_LENGTH and not _has_null(text, start, end):
            yield from _find_flow_fragments(text, position, start)
            yield Fragment(kind, start, end, indent=match[1])
            position = end
    yield from _find_flow_fragments(text, position, len(text))


def _find_flow_fragments(text: str, first: int, last: int) -> Iterator[Fragment]:
    for match in re.compile(_FLOW_FRAGMENT).finditer(text, first, last):
        start, end = match.span()
        if end - start < MIN_FRAGMENT_LENGTH or text[start] == "#":
            continue
        if text[start] == "{":
            may_end_document = "\n." in match[0]  # as "..." does at the start of a line
            if not _has_null(text, start, end) and not may_end_document:
                yield Fragment("mapping", start, end)
        elif not _has_no_comma_or_a_quoted_one(match[0]):
            yield Fragment("list", start, end)


def _has_null(text: str, start: int, end: int) -> bool:
    # A plain search first, as it is much quicker than the pattern.
    suspect = text.find("ull", start, end) >= 0 or text.find("ULL", start, end) >= 0
    return suspect and _NULL.search(text, start, end) is not None


def _has_no_comma_or_a_quoted_one(flow: str) -> bool:
    if "," not in flow:
        return True
    quoted_parts = flow.replace("'", '"').split('"')[1::2]
    return "," in "".join(quoted_parts)
