"""The search for the header among a table's titles. It may have two rows, and one of units."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ils_tui.io.tables.sources.currencies import names_currency
from ils_tui.io.tables.sources.delimited import DelimitedText
from ils_tui.io.tables.sources.grid import CellGrid
from ils_tui.io.tables.structure.headings import Heading, read_heading
from ils_tui.io.tables.values.amounts import is_amount, is_blank, states_amount
from ils_tui.io.tables.values.units import NO_UNIT, extract_unit, is_quantity_unit
from ils_tui.io.tables.values.words import words_of
from ils_tui.io.tables.vocabulary import LINKING, MONEY

HeaderScorer = Callable[[Sequence[Heading]], int]
"""A function that tells how much a row looks like the header. The highest score wins."""

_ROWS_SEARCHED = 50
_COLUMNS_SEARCHED = 200
_MAY_STAND_AMONG_UNITS = re.compile(r"[(\[].*[)\]]|.{1,5}|date|text|[dmy./-]+", re.IGNORECASE)


class Header(NamedTuple):
    """The rows of a grid that make up its header, and the headings that they give."""

    first_row: int
    last_row: int
    headings: list[Heading]
    """There is one for each column of the grid, and it may be empty."""
    width: int
    """The number of columns up to the last that has a heading."""
    has_units: bool
    """Whether the last row is one of units."""


def choose_delimiter(text: DelimitedText, scorer: HeaderScorer) -> str:
    """Return the delimiter that makes one of the first lines look most like a header."""
    best_delimiter = ","
    best_merit = None
    for delimiter in text.delimiters:
        for line, texts in text.head(delimiter, _ROWS_SEARCHED):
            merit = _merit(texts, line, scorer)
            if best_merit is None or merit > best_merit:
                best_delimiter = delimiter
                best_merit = merit
    return best_delimiter


def find_header(grid: CellGrid, scorer: HeaderScorer) -> Header:
    """Return the header around the row that scores best. The grid must have a row."""
    rows = [grid.texts(row) for row in range(min(_ROWS_SEARCHED, len(grid.lines)))]
    best = max(range(len(rows)), key=lambda row: _merit(rows[row], row, scorer))
    if best and _is_only_units(rows[best], rows[best - 1]) and _score(rows[best - 1], scorer):
        best -= 1

    first = last = best
    if _starts_two_row_header(grid, rows, best) and not _gives_units(rows[best + 1]):
        last += 1
    elif best and _starts_two_row_header(grid, rows, best - 1):
        first -= 1
    upper = _fill_spans(grid, rows, first) if first < last else []
    has_units = last + 1 < len(rows) and _gives_units(rows[last + 1], rows[last])
    has_units = has_units and not _stands_above_words(rows, last + 1)
    units = _fill_spans(grid, rows, last + 1) if has_units else []

    headings = [_join_rows(*texts) for texts in zip_longest(upper, rows[last], units, fillvalue="")]
    width = len(headings)
    headings += [Heading("")] * (len(grid.columns) - width)
    return Header(first, last + 1 if has_units else last, headings, width, has_units)


def _merit(texts: list[str], position: int, scorer: HeaderScorer) -> tuple[int, bool, int]:
    """Return a key to compare rows by: the score, then having several cells, then being early."""
    return _score(texts, scorer), len(texts) > 1, -position


def _score(texts: list[str], scorer: HeaderScorer) -> int:
    return scorer([_possible_heading(text) for text in texts[:_COLUMNS_SEARCHED]])


def _possible_heading(text: str) -> Heading:
    """Return the text as a heading. An amount or a cost per hour gets one that suggests no role."""
    heading = read_heading(text)
    is_cost = heading.unit.is_rate and (names_currency(text) or MONEY & set(words_of(text)))
    return Heading(text) if is_cost or states_amount(text) else heading


def _join_rows(upper: str, lower: str, unit: str) -> Heading:
    has_two_rows = bool(upper and lower and upper != lower)
    text = f"{upper} {lower}" if has_two_rows else upper or lower
    if unit and unit not in (upper, lower) and not is_blank(unit):
        text += f" ({unit.strip('()[]')})"
    heading = read_heading(text.strip())
    return heading._replace(lower_text=lower, upper_text=upper) if has_two_rows else heading


def _gives_units(texts: list[str], above: Sequence[str] = ()) -> bool:
    """Return whether the row holds the units of the headings above it."""
    # A cell that repeats the one above it is merged with it.
    own = [text for text, upper in zip_longest(texts, above) if text and text != upper]
    if any(map(states_amount, own)):
        return False
    # Alone, `kg` could be a job's name; but not beside an empty first cell.
    is_indented = bool(own and above and not texts[0])
    if is_indented and all(is_quantity_unit(text.strip("()[]")) for text in own):
        return True
    others = [text for text in own if not _is_unit(text)]
    return len(others) < len(own) and all(map(_MAY_STAND_AMONG_UNITS.fullmatch, others))


def _stands_above_words(rows: list[list[str]], row: int) -> bool:
    """Return whether the row's units are in truth data, such as a site `MN` above other sites."""
    unit_columns = [column for column, text in enumerate(rows[row]) if _is_unit(text)]
    below = [text for texts in rows[row + 1 :] for text in _texts_at(texts, unit_columns)]
    return bool(below) and not any(re.search(r"\d", text) for text in below)


def _texts_at(texts: list[str], columns: list[int]) -> list[str]:
    return [texts[column] for column in columns if column < len(texts) and texts[column]]


def _is_unit(text: str) -> bool:
    unit, other_words = extract_unit(text, alone=True)
    return unit != NO_UNIT and LINKING.issuperset(other_words)


def _is_only_units(texts: list[str], above: list[str]) -> bool:
    """Return whether a row that scored as a header is in truth the units of the row above it.

    A `t` or an `h` also passes for a heading, and may outdo the real ones.
    """
    is_covered = len(above) >= len(texts) and all(above)
    return is_covered and texts[:1] == [""] and _gives_units(texts, above)


def _starts_two_row_header(grid: CellGrid, rows: list[list[str]], row: int) -> bool:
    """Return whether this row has headings that stand over several in the next one."""
    line = grid.lines[row]
    if row + 1 >= len(rows) or grid.lines[row + 1] != line + 1:
        return False
    upper = rows[row]
    lower = rows[row + 1]
    if any(map(_is_value, lower + upper)):
        return False

    upper_filled = [column for column, text in enumerate(upper) if text]
    lower_filled = [column for column, text in enumerate(lower) if text]
    for merge in grid.merges:
        is_narrower = merge.right - merge.left + 1 < len(lower_filled)
        if merge.top == line and (merge.bottom > line or is_narrower):
            is_title = merge.bottom == line and len(upper_filled) == 1
            return not is_title or merge.left > lower_filled[0]

    # CSV keeps no merges: each row has gaps where the other has text.
    in_both = set(upper_filled) & set(lower_filled)
    only_below = set(lower_filled) - in_both
    has_span = any(column + 1 in only_below for column in in_both)
    has_gap = len(in_both) < len(upper_filled)
    is_indented = 0 in only_below
    has_label = any(text.endswith(":") for text in upper)
    return has_span and (has_gap or is_indented) and not has_label


def _is_value(text: str) -> bool:
    """Return whether the text is an amount that cannot be a heading, as `2nd shift` can."""
    return states_amount(text) and (names_currency(text) or not re.search(r"[^\W\d]{2}", text))


def _fill_spans(grid: CellGrid, rows: list[list[str]], row: int) -> list[str]:
    """Return the row, with each text repeated over the columns that it spans."""
    texts = rows[row] + [""] * (len(grid.columns) - len(rows[row]))
    merges = [merge for merge in grid.merges if merge.top == grid.lines[row]]
    for merge in merges:
        texts[merge.left : merge.right + 1] = [texts[merge.left]] * (merge.right + 1 - merge.left)
    lower = rows[row + 1] if row + 1 < len(rows) else []
    if not merges and not any(map(is_amount, lower)):
        for column in range(1, len(lower)):
            if not texts[column] and lower[column] and lower[column - 1]:
                texts[column] = texts[column - 1]
    while texts and not texts[-1]:
        texts.pop()
    return texts
