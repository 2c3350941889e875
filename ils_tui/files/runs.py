"""A short cut through the long, plainly written stretches that make up most of a large file.

A run is some items of a block list, or one whole [list] or {mapping}. It is swapped for a marker
of the same length, and split or translated to JSON, which is ten times faster than parsing YAML.
A run is trusted only if the YAML parser then meets its marker as a value in that very place.
On any doubt, the whole file is read the slow way.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from ils_tui.files.events import NULLS

MARKER = "\ue000"  # a private-use character
SHORTEST_RUN = 60  # characters

_BARE = r"[\w.][\w./+-]*(?:(?: |:(?=\d))[\w./+-]+)*"  # a colon as in 14:30
_WORD = rf"""(?:{_BARE}|'{_BARE}'|"{_BARE}")"""
_FLAT_MAPPING = rf"\{{{_WORD}: {_WORD}(?:,[ \r\n]+{_WORD}: {_WORD})*\}}"
_VALUE = rf"(?:{_WORD}|\[{_WORD}(?:, {_WORD})*\]|\{{{_WORD}: {_WORD}(?:, {_WORD}: {_WORD})*\}})"
_PAIR = rf"\w{{1,99}}: {_VALUE}"
_NUMBER = r"[\d./]+"
_END = r"\r?\n"
_ITEMS = {
    "numbers": rf"{_NUMBER}{_END}",
    "flow items": rf"(?:\{{{_PAIR}(?:, {_PAIR})*\}}|{_NUMBER}){_END}",
    "block items": rf"{_PAIR}{_END}(?:\1  {_PAIR}{_END})*",
}
_BLOCK_RUN = re.compile(
    r"\n( *)(?=- [^\[])(?:"
    + "|".join(
        rf"(- {item}(?:\1- {item}){{{7 if kind == 'numbers' else 0},2000}})(?!\1 )"
        for kind, item in _ITEMS.items()
    )
    + ")"
)
# A comment is matched too, so that a row which is commented out is passed over.
_FLOW_RUN = re.compile(rf"""\[[-0-9A-Za-z_.,/+~'"–—∞ \r\n]*\]|{_FLAT_MAPPING}|#[^\r\n]*""")
_ENTRY = re.compile(r"""(?!\.\.|--|-$)([-\w.+~–—∞][-\w./+ ]*)|'([^'\r\n]*)'|"([^"\r\n]*)\"""")
_NULL = re.compile(r"\b(?:null|Null|NULL)\b")
_MARKS = (",", ": ", "[", "{")
_MOST_SPELLINGS = 200_000


class Doubt(Exception):
    """The short cut may not have read the file as YAML would."""


class Spellings(dict[str, str | None]):
    """From what stands between two commas of a list to its value. Equal entries share a string."""

    def __missing__(self, spelling: str) -> str | None:
        found = _ENTRY.fullmatch(spelling.strip())
        value: str | None
        if spelling.lstrip() == "-":  # with a space after it, it would start a block list
            value = "-"
        elif found is None or found[0].startswith("- "):
            raise Doubt
        else:
            value = None if found[1] in NULLS else found[found.lastindex or 0]
        if len(self) < _MOST_SPELLINGS:
            self[spelling] = value
        return value


class Run(NamedTuple):
    kind: Literal["numbers", "flow items", "block items", "list", "mapping"]
    start: int
    end: int
    indent: str | None = None
    """Of the dashes, for items of a block list."""

    @property
    def marker_start(self) -> int:
        return self.start if self.indent is None else self.start + len("- ")

    def count(self, text: str) -> int:
        """How many keys and values it holds, itself included if it is a list or a mapping."""
        span = self.start, self.end
        if self.kind == "numbers":
            return text.count("\n", *span)
        if self.kind == "list":
            last_comma = text.rfind(",", *span)
            ends_in_comma = last_comma > 0 and not text[last_comma + 1 : self.end - 1].strip()
            return 2 + text.count(",", *span) - ends_in_comma
        # Each of these marks stands before one key or value, as does the start of a line.
        marks = sum(text.count(mark, *span) for mark in _MARKS if text.find(mark, *span) >= 0)
        if self.kind == "mapping":
            return marks + 1
        lines = text.count("\n", *span)
        if self.kind == "flow items":
            return marks + lines
        return marks + lines + text.count(f"\n{self.indent}- ", *span) + 1

    def read(self, text: str, spellings: Spellings) -> Any:
        if self.kind == "list":
            entries = text[self.start + 1 : self.end - 1].split(",")
            if not entries[-1].strip():
                entries.pop()
            return list(map(spellings.__getitem__, entries))
        body = text[self.marker_start : self.end].replace("\r", "\n" * (self.indent is None))
        between = f"\n{self.indent}- "
        if self.kind == "numbers":
            return body.rstrip().split(between)
        if self.kind == "mapping":
            return _as_json(" ".join(body.split()))
        body = body.rstrip()
        if self.kind == "block items":
            body = body.replace(f"\n{self.indent}  ", ", ")
            if "{" not in body and "[" not in body:
                return _flat_mappings(body, between)
            return _as_json(f"[{{{body.replace(between, '}, {')}}}]")
        if "[" not in body and body[0] == "{" and body[-1] == "}":
            pairs = body[1:-1].replace(f"}}{between}{{", "\0")
            if "{" not in pairs:
                return _flat_mappings(pairs, "\0")
        return _as_json(f"[{body.replace(between, ', ')}]")


def _flat_mappings(pairs: str, between: str) -> list[dict[str, str]]:
    """The usual list of jobs, which takes fewer passes than `_as_json`."""
    text = pairs.replace("'", "").replace('"', "").replace(", ", '","').replace(": ", '":"')
    mappings: list[dict[str, str]] = json.loads('[{"' + text.replace(between, '"},{"') + '"}]')
    if sum(map(len, mappings)) != pairs.count(": "):  # a repeated key
        raise Doubt
    return mappings


def _as_json(flow: str) -> Any:
    """Every word gets quotes: each mark takes them, and then the brackets give theirs back."""
    text = flow.replace("'", "").replace('"', "").replace(", ", '","').replace(": ", '":"')
    for opening, closing in "{}", "[]":
        text = text.replace(opening, f'{opening}"').replace(closing, f'"{closing}')
    for opening, closing in "{}", "[]":
        text = text.replace(f'"{opening}', opening).replace(f'{closing}"', closing)
    value = json.loads(text)
    mappings = value if isinstance(value, list) else [value]
    mappings = [item for item in mappings if type(item) is dict]
    if flow.count("{") > len(mappings):
        mappings += [inner for item in mappings for inner in item.values() if type(inner) is dict]
    if sum(map(len, mappings)) != flow.count(": "):  # a repeated key
        raise Doubt
    return value


def mark_runs(text: str) -> tuple[str, dict[str, Run]]:
    """The text with a marker for each run, and the runs by marker. Positions stay the same."""
    runs: dict[str, Run] = {}
    pieces, position = [], 0
    for run in () if MARKER in text else _find_runs(text):
        marker = f"{MARKER}{len(runs)}"
        runs[marker] = run
        ending = "" if run.indent is None else "\n"
        padded = f'"{marker}"'.ljust(run.end - run.marker_start - len(ending))
        pieces += [text[position : run.marker_start], padded, ending]
        position = run.end
    return "".join([*pieces, text[position:]]), runs


def _find_runs(text: str) -> Iterator[Run]:
    kinds: list[Any] = list(_ITEMS)
    position = searched = 0
    while found := _BLOCK_RUN.search(text, searched):
        start, end = found.span(group := found.lastindex or 0)
        searched = end - 1
        if end - start >= SHORTEST_RUN and not _has_null(text, start, end):
            yield from _flow_runs(text, position, start)
            yield Run(kinds[group - 2], start, end, found[1])
            position = end
    yield from _flow_runs(text, position, len(text))


def _flow_runs(text: str, first: int, last: int) -> Iterator[Run]:
    for found in _FLOW_RUN.finditer(text, first, last):
        start, end = found.span()
        if end - start < SHORTEST_RUN or text[start] == "#":
            continue
        if text[start] == "{":
            if not _has_null(text, start, end) and "\n." not in found[0]:
                yield Run("mapping", start, end)
        elif not _is_empty_or_quotes_a_comma(found[0]):
            yield Run("list", start, end)


def _has_null(text: str, start: int, end: int) -> bool:
    suspect = text.find("ull", start, end) >= 0 or text.find("ULL", start, end) >= 0
    return suspect and _NULL.search(text, start, end) is not None


def _is_empty_or_quotes_a_comma(flow: str) -> bool:
    return "," not in flow or "," in "".join(flow.replace("'", '"').split('"')[1::2])
