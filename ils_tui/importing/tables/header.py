"""Finding the header among titles, and joining one that has two rows or a row of units."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ils_tui.importing.sources.delimited import Delimited
from ils_tui.importing.sources.grid import Grid
from ils_tui.importing.tables.headings import Heading, read_heading
from ils_tui.importing.tables.vocabulary import LINKING
from ils_tui.importing.values.amounts import is_amount, is_nothing
from ils_tui.importing.values.units import NO_UNIT, is_counted, take_unit

Rate = Callable[[Sequence[Heading]], int]
"""How much a row looks like the header."""

_ROWS_SEARCHED = 50
_COLUMNS_SEARCHED = 200


class Header(NamedTuple):
    first: int
    last: int
    """Rows of the grid."""
    headings: list[Heading]
    """One for each column of the grid."""
    width: int
    has_units: bool


def choose_delimiter(text: Delimited, rate: Rate) -> str:
    candidates = (
        ((_rated(texts, rate), len(texts) > 1, -line), delimiter)
        for delimiter in text.delimiters
        for line, texts in text.head(delimiter, _ROWS_SEARCHED)
    )
    return max(candidates, key=lambda candidate: candidate[0], default=(0, ","))[1]


def find_header(grid: Grid, rate: Rate) -> Header:
    """The grid must have a row."""
    rows = [grid.texts(row) for row in range(min(_ROWS_SEARCHED, len(grid.lines)))]
    first = last = max(
        range(len(rows)), key=lambda row: (_rated(rows[row], rate), len(rows[row]) > 1, -row)
    )
    if first and _is_only_units(rows[first], rows[first - 1]) and _rated(rows[first - 1], rate):
        first = last = first - 1
    if _are_one_header(grid, rows, first) and not _gives_units(rows[first + 1]):
        last += 1
    elif first and _are_one_header(grid, rows, first - 1):
        first -= 1
    upper = _spread(grid, rows, first) if first < last else []
    has_units = last + 1 < len(rows) and _gives_units(rows[last + 1], rows[last])
    units = _spread(grid, rows, last + 1) if has_units else []
    parts = list(zip_longest(upper, rows[last], units, fillvalue=""))
    headings = [_joined(*texts) for texts in parts]
    headings += [Heading("")] * (len(grid.columns) - len(parts))
    return Header(first, last + has_units, headings, len(parts), has_units)


def _rated(texts: list[str], rate: Rate) -> int:
    return rate([read_heading(text) for text in texts[:_COLUMNS_SEARCHED]])


def _joined(upper: str, lower: str, unit: str) -> Heading:
    text = " ".join(dict.fromkeys(filter(None, (upper, lower))))
    if unit and unit not in (upper, lower) and not is_nothing(unit):
        text += f" ({unit.strip('()[]')})"
    heading = read_heading(text.strip())
    return heading._replace(parts=(lower, upper)) if upper and lower and upper != lower else heading


def _gives_units(texts: list[str], above: Sequence[str] = ()) -> bool:
    """A cell that repeats the one above it is merged with it."""
    own = [text for text, upper in zip_longest(texts, above) if text and text != upper]
    if any(map(is_amount, own)):
        return False
    # Alone, `kg` could be a job's name; but not beside an empty first cell.
    if own and above and not texts[0] and all(is_counted(text.strip("()[]")) for text in own):
        return True
    units = [take_unit(text, alone=True) for text in own]
    known = [unit != NO_UNIT and not set(rest) - LINKING for unit, rest in units]
    plain = [re.fullmatch(r"[(\[].*[)\]]|.{1,5}|date|text|[dmy./-]+", text, re.I) for text in own]
    return any(known) and all(map(any, zip(known, plain)))


def _is_only_units(texts: list[str], above: list[str]) -> bool:
    """A `t` or an `h` also passes for a heading, and may outdo the headings above it."""
    is_covered = len(above) >= len(texts) and all(above)
    return is_covered and texts[:1] == [""] and _gives_units(texts, above)


def _are_one_header(grid: Grid, rows: list[list[str]], row: int) -> bool:
    """Whether this row has headings that stand over several in the next one."""
    if row + 1 >= len(rows) or grid.lines[row] + 1 != grid.lines[row + 1]:
        return False
    upper, lower, line = rows[row], rows[row + 1], grid.lines[row]
    if any(is_amount(text) and not re.search(r"[^\W\d]{2}", text) for text in lower + upper):
        return False
    width = sum(map(bool, lower))
    for merge in grid.merges:
        if merge.top == line and (merge.bottom > line or merge.right - merge.left + 1 < width):
            is_title = merge.bottom == line and sum(map(bool, upper)) == 1
            return not is_title or merge.left > next(at for at, text in enumerate(lower) if text)
    # CSV keeps no merges: each row has gaps where the other has text.
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    spans = any(all(one) and not other[0] and other[1] for one, other in pairwise(pairs))
    has_gap = any(above and not below for above, below in pairs)
    is_indented = bool(lower[0]) and not upper[0]
    return spans and (has_gap or is_indented) and not any(t.endswith(":") for t in upper)


def _spread(grid: Grid, rows: list[list[str]], row: int) -> list[str]:
    """The row, with each text repeated over the columns that it spans."""
    texts = rows[row] + [""] * (len(grid.columns) - len(rows[row]))
    merges = [merge for merge in grid.merges if merge.top == grid.lines[row]]
    for _, left, _, right in merges:
        texts[left : right + 1] = [texts[left]] * (right + 1 - left)
    lower = rows[row + 1] if row + 1 < len(rows) else []
    if not merges and not any(map(is_amount, lower)):
        for at in range(1, len(lower)):
            if not texts[at] and lower[at] and lower[at - 1]:
                texts[at] = texts[at - 1]
    while texts and not texts[-1]:
        texts.pop()
    return texts
