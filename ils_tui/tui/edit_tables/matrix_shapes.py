"""The shapes in which a matrix of setups may be pasted. Any other is refused.

The examples are for two jobs, with the setups 5 and 6 between them, and 3 and 4 after `start`.

    numbers alone      with a column for start      labelled      headed      captioned
    - 5                - 3 4                        A - 5         A B         Setup times
    6 -                0 - 5                        B 6 -         - 5         - 5
                       0 6 -                                      6 -         6 -

Each of the last three puts something around any shape to its left. A row for `start` may come
before the jobs' rows, and a column for `start` needs one.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ils_tui.model.parts import START_NAME
from ils_tui.tui.edit_tables.base import PastedBlock
from ils_tui.tui.edit_tables.number_lists import looks_like_number

_NO_SETUP = re.compile(r"[-‐‑‒–—―−_.·*×x∞]*|inf", re.IGNORECASE)
_ZERO = re.compile(r"0+([.,]0*)?")
_LAST_NUMBER = re.compile(r"(\d+)\D*$")

FindLabel = Callable[[str], int | None]
"""Returns the job or the family, from 0, that a label names, or None."""


class MatrixParts(NamedTuple):
    """A pasted matrix, taken apart."""

    setups: PastedBlock
    """A row for each job, after any for `start`. Each has a cell for each job."""
    labels: Sequence[str] = ()
    """The labels of the jobs' rows, if they have any."""
    headings: Sequence[str] = ()
    """The headings of the jobs' columns, if they have any."""


def split_matrix(block: PastedBlock, count: int, find: FindLabel) -> MatrixParts | None:
    """Return the parts of a matrix for so many jobs, or None for any other shape."""
    rows = [[cell.strip() for cell in row] for row in block if "".join(row).strip()]
    if count < 2 or len(rows) < count:
        return None
    # The plainer shape wins, so a first line that can be the row for start is never headings.
    return _uncaptioned(rows, count, find) or _captioned(rows, count, find)


def _uncaptioned(rows: PastedBlock, count: int, find: FindLabel) -> MatrixParts | None:
    return _unheaded(rows, count, find) or _headed(rows, count, find)


def _unheaded(rows: PastedBlock, count: int, find: FindLabel) -> MatrixParts | None:
    unlabelled = _numbers_alone(rows, count) or _with_start_column(rows, count)
    return unlabelled or _labelled(rows, count, find)


def _numbers_alone(rows: PastedBlock, count: int) -> MatrixParts | None:
    """Read `- 5 / 6 -`, or `3 4 / - 5 / 6 -` with a row for start."""
    if len(rows) not in (count, count + 1):
        return None
    if all(len(row) == count and all(map(_is_value, row)) for row in rows):
        return MatrixParts(rows)
    return None


def _with_start_column(rows: PastedBlock, count: int) -> MatrixParts | None:
    """Read `- 3 4 / 0 - 5 / 0 6 -`. The first column is empty, since `start` follows no job."""
    if len(rows) == count + 1 and all(is_nothing(row[0]) for row in rows):
        return _numbers_alone([row[1:] for row in rows], count)
    return None


def _labelled(rows: PastedBlock, count: int, find: FindLabel) -> MatrixParts | None:
    """Read `A - 5 / B 6 -`, or `start 3 4 / 1 - 5 / 2 6 -`. A label may be several words."""
    for width, read_setups in ((count, _numbers_alone), (count + 1, _with_start_column)):
        parts = read_setups([row[-width:] for row in rows], count)
        labels = [row[:-width] for row in rows]
        if parts is None or (len(rows) > count and not _is_start_label(labels[0])):
            continue
        job_labels = labels[-count:]
        texts = [" ".join(label) for label in job_labels]
        if all(_is_job_label(label, number) for number, label in enumerate(job_labels, 1)):
            return parts._replace(labels=texts)
        if all(texts) and _names_any(texts, find):  # such as 2.1, which looks like a setup
            return parts._replace(labels=texts)
    return None


def _headed(rows: PastedBlock, count: int, find: FindLabel) -> MatrixParts | None:
    """Read `A B / - 5 / 6 -`, or `i/j 1 2 / 1 - 5 / 2 6 -`. Text in the corner is ignored.

    Numbers are headings only if the rows' labels have the same numbers, or if both name jobs.
    """
    first, *rest = rows
    parts = _unheaded(rest, count, find)
    if parts is None:
        return None
    headings = first[-count:]
    if len(headings) == count and not any(map(_is_value, headings)):
        return parts._replace(headings=headings)

    label_words = " ".join(parts.labels).split()
    repeats_labels = bool(label_words) and first[-len(label_words) :] == label_words
    if repeats_labels or headings == [last_number(label) for label in parts.labels]:
        return parts
    if len(headings) == count and _names_any(parts.labels, find) and _names_any(headings, find):
        return parts._replace(headings=headings)
    return None


def _captioned(rows: PastedBlock, count: int, find: FindLabel) -> MatrixParts | None:
    """Read `Setup times / - 5 / 6 -`. A line with a number or a job's name is no caption."""
    first, *rest = rows
    if any(map(looks_like_number, first)) or _names_any(first, find):
        return None
    return _uncaptioned(rest, count, find)


def _names_any(labels: Sequence[str], find: FindLabel) -> bool:
    return any(find(label) is not None for label in labels)


def _is_start_label(words: Sequence[str]) -> bool:
    """Return whether the label is `start`, or has the number 0, as `J0` has."""
    if not words:
        return False
    return words[-1].casefold() == START_NAME or last_number(words[-1]) == "0"


def _is_job_label(words: Sequence[str], row_number: int) -> bool:
    """Return whether the label ends in a word, or in its row's number. A setup would do neither."""
    return bool(words) and (not _is_value(words[-1]) or words[-1] == str(row_number))


def _is_value(cell: str) -> bool:
    return looks_like_number(cell) or _NO_SETUP.fullmatch(cell) is not None


def is_nothing(cell: str) -> bool:
    """Return whether the cell is empty, a dash or 0, as on the diagonal."""
    return bool(_NO_SETUP.fullmatch(cell) or _ZERO.fullmatch(cell))


def last_number(label: str) -> str:
    """Return the last digits in a label, such as the `3` of `J1.3`, or nothing."""
    match = _LAST_NUMBER.search(label)
    return match.group(1) if match else ""
