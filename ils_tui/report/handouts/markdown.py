"""A handout as Markdown, with the tables of GitHub and Pandoc."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

from ils_tui.report.handouts.handout import Handout, HandoutTable
from ils_tui.util.errors import printable

# What could begin markup within a line. A # is markup only as a word, which may close a heading.
_MARKUP = re.compile(r"[\\`*_\[\]<>|~$&^@{]|(?<= )#(?=#*$)|:(?=//)|(?<=www)\.")
# What could begin a heading or a list, at the start of a paragraph.
_BLOCK_MARKUP = re.compile(r"^(\d*)([#+=.)-])")
_LEAST_WIDTH = 3
_MOST_PADDING = 60  # so that one long cell does not widen every row


def markdown_lines(handout: Handout) -> Iterator[str]:
    """Yield the lines of the Markdown file."""
    yield f"# {_escape(handout.title)}"
    yield ""
    yield _paragraph(handout.subtitle)
    for section in handout.sections:
        yield ""
        yield f"## {_escape(section.title)}"
        for paragraph in section.paragraphs:
            yield ""
            yield _paragraph(paragraph)
        if section.numbered:
            yield ""
        for number, item in enumerate(section.numbered, 1):
            yield f"{number}. {_paragraph(item)}"
        for table in section.tables:
            yield ""
            yield from _table_lines(table)


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def _paragraph(text: str) -> str:
    return _BLOCK_MARKUP.sub(r"\1\\\2", _escape(text.strip()))


def _table_lines(table: HandoutTable) -> Iterator[str]:
    """Yield a table whose columns also line up as plain text."""
    headings = [_escape(heading.text) for heading in table.headings]
    rows = [[_escape(cell) for cell in row] for row in table.rows]
    widths = []
    for column in zip(headings, *rows):
        widest = max(cell_len(cell) for cell in column)
        widths.append(max(_LEAST_WIDTH, min(widest, _MOST_PADDING)))

    yield _row(headings, widths)
    yield _row(["-" * width for width in widths], widths)
    for index, cells in enumerate(rows):
        if table.is_blank(index):
            cells[1:] = [""] * (len(cells) - 1)
        yield _row(cells, widths)


def _row(cells: Sequence[str], widths: Sequence[int]) -> str:
    padded = [cell + " " * (width - cell_len(cell)) for cell, width in zip(cells, widths)]
    return f"| {' | '.join(padded)} |"
