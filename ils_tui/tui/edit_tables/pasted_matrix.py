"""A whole matrix of setups, as it is copied from a spreadsheet, a web page or a PDF.

`matrix_shapes` takes it apart. Here its rows and columns get their jobs, and become cells' changes.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.names import identify_job
from ils_tui.model.parts import START_NAME
from ils_tui.tui.edit_tables.base import CellChange, PastedBlock
from ils_tui.tui.edit_tables.latex_matrix import is_latex, latex_rows
from ils_tui.tui.edit_tables.matrix_shapes import (
    FindLabel,
    MatrixParts,
    is_nothing,
    last_number,
    split_matrix,
)
from ils_tui.tui.edit_tables.number_lists import looks_like_number, split_words
from ils_tui.util.errors import BadValue, quoted

START_ROW = 0

_RULING = re.compile(r"[\[\]|]")
_JOINER = "\0"
_SPACED_INDICES = re.compile(r"(?:\b([Jj]) +)?\( *(\d+) *[, ] *(\d+) *\)")  # J (2, 1)
_AROUND_LABEL = re.compile(r"^job +|[${}]|:$", re.IGNORECASE)


class PastedMatrix(NamedTuple):
    """The setups that a matrix gives, as changes to the cells of the Pairs or Families table."""

    changes: list[CellChange]
    summary: str
    """How the matrix was read, such as `a 3 × 3 matrix, without a row for start`."""


def find_labelled_job(instance: Instance, label: str) -> int | None:
    """Return the job that a label names, even as `Job 2.1:` or `$J_{2,1}$`."""
    job = identify_job(instance, label)
    if job is not None:
        return job
    return identify_job(instance, _AROUND_LABEL.sub("", label))


def rows_of_words(text: str, names: Sequence[str]) -> PastedBlock:
    """Split the text at any white space, except within the jobs' names.

    A matrix that has come as one row, or as one column, gets its rows back.
    """
    if is_latex(text):
        return latex_rows(text)
    job_count = len(names)
    by_joined_name = {}
    for name in sorted(names, key=len, reverse=True):
        if " " in name and not all(map(looks_like_number, name.split())):
            joined = name.replace(" ", _JOINER)
            by_joined_name[joined] = name
            text = text.replace(name, joined)
    text = _SPACED_INDICES.sub(r"\1(\2,\3)", text)

    rows = []
    for line in _RULING.sub(" ", text).splitlines():
        if words := split_words(line):
            rows.append([by_joined_name.get(word, word) for word in words])
    words = [word for row in rows for word in row]
    is_flat = len(rows) in (1, len(words))
    if is_flat and job_count > 1 and len(words) in (job_count**2, job_count**2 + job_count):
        return [words[first : first + job_count] for first in range(0, len(words), job_count)]
    return rows


def read_matrix(
    block: PastedBlock, names: Sequence[str], find: FindLabel, keeps_diagonal: bool = False
) -> PastedMatrix | None:
    """Return the matrix for the jobs of these names, or None if the block has another shape.

    A matrix of families `keeps_diagonal`, since a family may follow itself.
    Raise BadValue if it has that shape, but cannot be read in one way only.
    """
    parts = split_matrix(block, len(names), find)
    if parts is None:
        return None
    _refuse_doubtful(parts, len(names), find, keeps_diagonal)

    changes = _cell_changes(parts, names, find)
    diagonal = [(row, column, cell) for row, column, cell in changes if row == column]
    changes = [(row, column, cell) for row, column, cell in changes if row != column]
    _refuse_dashes(changes, names)
    summary = _summary(parts, len(names), find, "family" if keeps_diagonal else "job")
    if keeps_diagonal:
        for row, column, cell in diagonal:
            changes.append((row, column, cell if looks_like_number(cell) else "0"))
    elif not all(is_nothing(cell) for _, _, cell in diagonal):
        summary += "; its diagonal is left out"
    return PastedMatrix(sorted(changes), summary)


def shape_error(rows: PastedBlock, count: int, plural_noun: str) -> BadValue:
    """Return the error for rows that are no matrix for so many jobs, or families."""
    least = min(map(len, rows), default=0)
    most = max(map(len, rows), default=0)
    cells = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    if len(rows) > count and len(rows[-1]) > count:
        remedy = f"add the {plural_noun} first, and write 0 or - on the diagonal"
    else:
        remedy = "paste the whole matrix, with 0 or - on the diagonal"
    return BadValue(
        f"{count:,} {plural_noun} need {count:,} rows of {count:,} numbers, or one more row for "
        f"start, but this is {len(rows):,} rows of {cells} cells",
        remedy,
    )


def has_empty_diagonal(rows: PastedBlock) -> bool:
    return all(is_nothing(row[index]) for index, row in enumerate(rows) if index < len(row))


def _refuse_doubtful(parts: MatrixParts, count: int, find: FindLabel, keeps_diagonal: bool) -> None:
    """Raise BadValue if the numbers suggest that another shape was meant."""
    setups = parts.setups
    first_column = [row[0] for row in setups[-count:]]
    if first_column == _numbers_up_to(count) and not parts.labels and not keeps_diagonal:
        raise BadValue("the first column may be labels or setups", "write 0 or - on the diagonal")
    is_bare = not parts.labels and not parts.headings
    if len(setups) > count and is_bare and set(map(find, setups[0])) == set(range(count)):
        raise BadValue("the first line may be headings or the row for start", "label the rows too")
    if len(setups) > count and has_empty_diagonal(setups) and not has_empty_diagonal(setups[1:]):
        raise BadValue(
            "the matrix has a row more than it has columns, but its first is not that of start",
            "put the row for start first",
        )


def _cell_changes(parts: MatrixParts, names: Sequence[str], find: FindLabel) -> list[CellChange]:
    """Return each setup with its row and column in the table, where the first job's are 1."""
    rows = _table_positions(parts.labels, names, find)
    columns = _table_positions(parts.headings, names, find)
    are_reordered = parts.headings != parts.labels and set(parts.headings) == set(parts.labels)
    if columns is None and are_reordered:
        raise BadValue("the rows and the columns differ in order", "put them in one order")
    # Where only the rows or only the columns are named, the others are in the same order.
    rows = rows or columns or list(range(1, len(names) + 1))
    columns = columns or rows
    if len(parts.setups) > len(names):
        rows = [START_ROW, *rows]

    changes = []
    for row, cells in zip(rows, parts.setups):
        for column, cell in zip(columns, cells):
            changes.append((row, column, cell))
    return changes


def _table_positions(
    labels: Sequence[str], names: Sequence[str], find: FindLabel
) -> list[int] | None:
    """Return the table's row for each label, or None if no label names a job."""
    jobs = [find(label) for label in labels]
    if all(job is None for job in jobs):
        numbers = [last_number(label) for label in labels]
        in_order = _numbers_up_to(len(names))
        if numbers != in_order and sorted(numbers) == sorted(in_order):
            raise BadValue("the labels are not in order", "sort them, or use the table's names")
        return None
    if len(set(names)) < len(names):
        raise BadValue("several jobs have the same name", "paste the numbers alone")

    remedy = "give each once, or paste the numbers alone"
    positions: list[int] = []
    for job in jobs:
        if job is None:
            continue
        if job + 1 in positions:
            raise BadValue(f"the labels name {quoted(names[job])} twice", remedy)
        positions.append(job + 1)
    if None in jobs:
        missing = next(name for job, name in enumerate(names) if job not in jobs)
        unknown = labels[jobs.index(None)]
        raise BadValue(f"the labels have {quoted(unknown)}, but not {quoted(missing)}", remedy)
    return positions


def _numbers_up_to(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _refuse_dashes(changes: Sequence[CellChange], names: Sequence[str]) -> None:
    """Raise BadValue if a cell off the diagonal is neither a number nor empty."""
    titles = [START_NAME, *names]
    for row, column, cell in changes:
        if cell and not looks_like_number(cell):
            pair = f"{titles[row]} → {titles[column]}"
            problem = f"{pair} is {quoted(cell)}, which only the diagonal may be"
            raise BadValue(problem, "write a number there, such as 0")


def _summary(parts: MatrixParts, count: int, find: FindLabel, noun: str) -> str:
    summary = f"a {count} × {count} matrix"
    labels = [*parts.labels, *parts.headings]
    if labels and all(find(label) is None for label in labels):
        summary += f" in the table's order (no label names a {noun})"
    if len(parts.setups) > count:
        return f"{summary}, after a first row for start"
    return f"{summary}, without a row for start"
