"""A whole matrix of setups, as it is copied from a spreadsheet, a web page or a PDF.

Its shape says what it holds: a row and a column for each job, and perhaps a first row for `start`,
a first column of zeros for `start`, a line of headings, and a label before each row.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ils_tui.tui.edit_tables.base import CellChange, PastedBlock
from ils_tui.tui.edit_tables.number_lists import looks_like_number, split_words
from ils_tui.util.errors import BadValue, quoted

_NO_SETUP = re.compile(r"[-‐‑‒–—―−_.·*×x∞]*|inf", re.IGNORECASE)
_ZERO = re.compile(r"0+([.,]0*)?")
_RULING = re.compile(r"[\[\]|]")
_JOINER = "\0"
_LAST_NUMBER = re.compile(r"(\d+)\D*$")


class PastedMatrix(NamedTuple):
    """The setups that a matrix gives, as changes to the cells of the Pairs or Families table."""

    changes: list[CellChange]
    summary: str
    """How the matrix was read, such as `a 3 × 3 matrix, without a row for start`."""


def rows_of_words(text: str, names: Sequence[str]) -> PastedBlock:
    """Split the text at any white space, except within the jobs' names.

    A matrix that has come as one row, or as one column, gets its rows back.
    """
    job_count = len(names)
    by_joined_name = {}
    for name in sorted(names, key=len, reverse=True):
        if " " in name and not all(map(looks_like_number, name.split())):
            joined = name.replace(" ", _JOINER)
            by_joined_name[joined] = name
            text = text.replace(name, joined)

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
    block: PastedBlock, names: Sequence[str], keeps_diagonal: bool = False
) -> PastedMatrix | None:
    """Return the matrix for the jobs of these names, or None if the block has another shape.

    A matrix of families `keeps_diagonal`, since a family may follow itself.
    Raise BadValue if it has that shape, but cannot be read in one way only.
    """
    count = len(names)
    rows = [[cell.strip() for cell in row] for row in block if "".join(row).strip()]
    headings: list[str] = []
    while rows and _is_heading(rows, count):
        headings = rows.pop(0)
    if count < 2 or len(rows) not in (count, count + 1) or min(map(len, rows)) < count:
        return None
    values = [row[-count:] for row in rows]
    labels = _row_labels([row[:-count] for row in rows], count)
    if labels is None or not all(_is_value(cell) for row in values for cell in row):
        return None

    first_column = [row[0] for row in values[-count:]]
    if first_column == _numbers_up_to(count) and not any(labels) and not keeps_diagonal:
        raise BadValue("the first column may be labels or setups", "write 0 or - on the diagonal")

    has_start = len(rows) > count
    row_jobs, column_jobs = _jobs_in_order(labels[-count:], headings, names)
    if has_start:
        _check_start_row(labels[0], values, names)
    table_rows = [job + 1 for job in row_jobs]
    if has_start:
        table_rows.insert(0, 0)

    changes = []
    has_diagonal = False
    for table_row, cells in zip(table_rows, values):
        for job, cell in zip(column_jobs, cells):
            if job + 1 != table_row:
                changes.append((table_row, job + 1, _setup_text(cell, table_row, job, names)))
            elif keeps_diagonal:
                changes.append((table_row, job + 1, cell if looks_like_number(cell) else "0"))
            elif not is_nothing(cell):
                has_diagonal = True

    summary = f"a {count} × {count} matrix"
    summary += ", after a first row for start" if has_start else ", without a row for start"
    if any(labels[-count:]) and set(labels[-count:]) != set(names):
        summary += ", in the table's order"
    if has_diagonal:
        summary += "; its diagonal is left out"
    return PastedMatrix(changes, summary)


def shape_error(rows: PastedBlock, count: int, plural_noun: str) -> BadValue:
    """Return the error for rows that are no matrix for so many jobs, or families."""
    least = min(map(len, rows), default=0)
    most = max(map(len, rows), default=0)
    cells = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    return BadValue(
        f"{count:,} {plural_noun} need {count:,} rows of {count:,} numbers, or one more row for "
        f"start, but this is {len(rows):,} rows of {cells} cells",
        f"add the {plural_noun} first, and write 0 or - on the diagonal",
    )


def is_nothing(cell: str) -> bool:
    """Return whether the cell is empty, a dash or 0, as on the diagonal."""
    return bool(_NO_SETUP.fullmatch(cell) or _ZERO.fullmatch(cell))


def _is_value(cell: str) -> bool:
    return looks_like_number(cell) or _NO_SETUP.fullmatch(cell) is not None


def _is_heading(rows: PastedBlock, count: int) -> bool:
    """Return whether the first row is a caption, or the headings of the columns."""
    first = rows[0]
    if not any(map(_is_value, filter(None, first[-2:]))) and first[-1]:
        return True
    if len(rows) <= count:
        return False
    # Headings that end in the jobs' numbers are told from setups by the labels of the rows.
    numbers = _numbers_up_to(count)
    numbers_in_first = [_last_number(cell) for cell in first if _last_number(cell)]
    labels = [_last_number(" ".join(row[:-count][:2])) for row in rows[-count:]]
    first_cells = [row[0] for row in rows[-count:]]
    has_own_label = len(first) > count and first[0].casefold() == "start"
    is_counted = numbers_in_first[-count:] == numbers and numbers in (labels, first_cells)
    is_start_row = len(rows) == count + 1 and (has_own_label or first[0] == "0" != first[1])
    return is_counted and not is_start_row


def _numbers_up_to(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _last_number(text: str) -> str:
    match = _LAST_NUMBER.search(text)
    return match.group(1) if match else ""


def _row_labels(leads: PastedBlock, count: int) -> list[str] | None:
    """Return each row's label from its cells before the setups, or None if those are no labels."""
    has_start_column = len(leads) > count and all(lead and is_nothing(lead[-1]) for lead in leads)
    if has_start_column:
        leads = [lead[:-1] for lead in leads]
    labels = [" ".join(lead) for lead in leads]
    if any(labels[-count:]) and not all(labels[-count:]):
        return None
    for number, lead in enumerate(leads[-count:], 1):
        if lead and _is_value(lead[-1]) and lead[-1] != str(number):
            return None
    return labels


def _jobs_in_order(
    labels: Sequence[str], headings: Sequence[str], names: Sequence[str]
) -> tuple[list[int], list[int]]:
    """Return the job of each row and of each column. One order stands in for the other."""
    count = len(names)
    row_jobs = _named_jobs(labels, names)
    column_jobs = None
    if not any(labels) or not " ".join(headings).endswith(" ".join(labels)):
        column_labels = headings[-count:]
        column_jobs = _named_jobs(column_labels, names)
        if column_jobs is None and sorted(column_labels) == sorted(labels):
            raise BadValue("the rows and the columns differ in order", "put them in one order")
    in_order = list(range(count))
    return row_jobs or column_jobs or in_order, column_jobs or row_jobs or in_order


def _named_jobs(labels: Sequence[str], names: Sequence[str]) -> list[int] | None:
    """Return the job that each label names, or None if the labels are not the jobs' names."""
    jobs = {name: job for job, name in enumerate(names)}
    if jobs.keys().isdisjoint(labels):
        numbers = [_last_number(label) for label in labels]
        in_order = _numbers_up_to(len(names))
        if numbers != in_order and sorted(numbers) == sorted(in_order):
            raise BadValue("the labels are not in order", "sort them, or use the table's names")
        return None
    for name in names:
        if name not in labels:
            problem = f"the labels have some of the table's names, but not {quoted(name)}"
            raise BadValue(problem, "give each once, or paste the numbers alone")
    return [jobs[label] for label in labels]


def _check_start_row(label: str, values: PastedBlock, names: Sequence[str]) -> None:
    """Raise BadValue if the first of the rows seems to be a job's, and not that of `start`."""
    is_labelled_as_job = label in names or _last_number(label).strip("0")
    if is_labelled_as_job or (has_empty_diagonal(values) and not has_empty_diagonal(values[1:])):
        raise BadValue(
            "the matrix has a row more than it has columns, but its first is not that of start",
            "put the row for start first",
        )


def has_empty_diagonal(rows: PastedBlock) -> bool:
    return all(is_nothing(row[index]) for index, row in enumerate(rows) if index < len(row))


def _setup_text(cell: str, table_row: int, job: int, names: Sequence[str]) -> str:
    if cell and not looks_like_number(cell):
        before = names[table_row - 1] if table_row else "start"
        problem = f"{before} → {names[job]} is {quoted(cell)}, which only the diagonal may be"
        raise BadValue(problem, "write a number there, such as 0")
    return cell
