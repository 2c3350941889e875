"""A short cut through the long, plainly written lists that make up most of a large file.

A run of such items is swapped for one marker item of the same length, and translated to JSON,
which parses ten times faster than YAML. A run is trusted only if the YAML parser then meets its
marker as an item of a block list. On any doubt, the whole file is read the slow way.
"""

from __future__ import annotations

import json
import re
from sys import intern
from typing import Any, NamedTuple

MARKER = "\ue000"  # a private-use character
SHORTEST_RUN = 400  # characters

_WORD = r"[\w.][\w./+-]*(?: [\w./+-]+)*"
_PAIR = rf"\w+: {_WORD}"
_END = r"\r?\n"
_ITEMS = {
    "flow mapping": rf"\{{{_PAIR}(?:, {_PAIR})*\}}{_END}",
    "flow list": rf"\[[\d./]+(?:, [\d./]+){{0,2000}}\]{_END}",
    "scalar": rf"[\d./]+{_END}",
    "block mapping": rf"{_PAIR}{_END}(?:\1  {_PAIR}{_END})*(?!\1 )",
}
_RUN = re.compile(
    r"^( *)(?=- )(?:"
    + "|".join(
        rf"(- {item}(?:\1- {item}){{0,{40 if kind == 'flow list' else 2000}}})"
        for kind, item in _ITEMS.items()
    )
    + ")",
    re.MULTILINE,
)
_NULL = re.compile("null", re.IGNORECASE)


class Doubt(Exception):
    """The short cut may not have read the file as YAML would."""


class Run(NamedTuple):
    kind: str
    indent: str
    start: int
    end: int

    def items(self, text: str) -> tuple[list[Any], int]:
        """The items, and how many keys and values they hold."""
        body = text[self.start + 2 : self.end].replace("\r", "").rstrip()
        between = f"\n{self.indent}- "
        if self.kind == "scalar":
            items = body.split(between)
            return items, len(items)
        if self.kind == "flow list":
            rows = [list(map(intern, row[1:-1].split(", "))) for row in body.split(between)]
            return rows, len(rows) + sum(map(len, rows))
        pairs = body.count(": ")
        if self.kind == "flow mapping":
            body = body[1:-1].replace(f"}}{between}{{", between)
        body = body.replace(", ", '","').replace(": ", '":"').replace(between, '"},{"')
        mappings = json.loads('[{"' + body.replace(f"\n{self.indent}  ", '","') + '"}]')
        if sum(map(len, mappings)) != pairs:  # a repeated key
            raise Doubt
        return mappings, len(mappings) + 2 * pairs


def mark_runs(text: str) -> tuple[str, dict[str, Run]]:
    """The text with a marker for each run, and the runs by marker. Positions stay the same."""
    runs: dict[str, Run] = {}
    pieces, position = [], 0
    for found in () if MARKER in text else _RUN.finditer(text):
        start, end = found.span(group := found.lastindex or 0)
        if end - start >= SHORTEST_RUN and not _NULL.search(text, start, end):
            marker = f"{MARKER}{len(runs)}"
            runs[marker] = Run(list(_ITEMS)[group - 2], found[1], start, end)
            pieces += [text[position:start], f'- "{marker}"'.ljust(end - start - 1), "\n"]
            position = end
    return "".join([*pieces, text[position:]]), runs
