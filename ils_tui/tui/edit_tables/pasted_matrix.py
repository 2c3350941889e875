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
_LAST_NUMBER = re.compile(r"(\d+)\D*$")


class PastedMatrix(NamedTuple):
    """The setups that a matrix gives, as changes to the cells of the Pairs table."""

    changes: list[CellChange]
    summary: str
    """How the matrix was read, such as `a 3 × 3 matrix, without a row for start`."""


def rows_of_words(text: str, job_count: int) -> PastedBlock:
    """Split the text at any white space. A matrix that has lost its rows gets them back."""
    lines = _RULING.sub(" ", text).splitlines()
    rows = [words for words in map(split_words, lines) if words]
    words = [word for row in rows for word in row]
    is_flat = len(rows) in (1, len(words))
    if is_flat and job_count > 1 and len(words) in (job_count**2, job_count**2 + job_count):
        return [words[first : first + job_count] for first in range(0, len(words), job_count)]
    return rows


def read_matrix(block: PastedBlock, names: Sequence[str]) -> PastedMatrix | None:
    """Return the matrix for the jobs of these names, or None if the block has another shape.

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
            if job + 1 == table_row:
                has_diagonal = has_diagonal or not is_nothing(cell)
            else:
                changes.append((table_row, job + 1, _setup_text(cell, table_row, job, names)))

    summary = f"a {count} × {count} matrix"
    summary += ", after a first row for start" if has_start else ", without a row for start"
    if any(labels[-count:]) and set(labels[-count:]) != set(names):
        summary += ", in the order of the jobs"
    if has_diagonal:
        summary += "; its diagonal is left out"
    return PastedMatrix(changes, summary)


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
    numbers = [str(number) for number in range(1, count + 1)]
    numbers_in_first = [_last_number(cell) for cell in first if _last_number(cell)]
    labels = [_last_number(" ".join(row[:-count][:2])) for row in rows[-count:]]
    first_cells = [row[0] for row in rows[-count:]]
    has_own_label = len(first) > count and first[0].casefold() == "start"
    is_counted = numbers_in_first[-count:] == numbers and numbers in (labels, first_cells)
    is_start_row = len(rows) == count + 1 and (has_own_label or first[0] == "0" != first[1])
    return is_counted and not is_start_row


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
            raise BadValue("the rows and the columns differ in order", "label them by job names")
    in_order = list(range(count))
    return row_jobs or column_jobs or in_order, column_jobs or row_jobs or in_order


def _named_jobs(labels: Sequence[str], names: Sequence[str]) -> list[int] | None:
    """Return the job that each label names, or None if the labels are not the jobs' names."""
    jobs = {name: job for job, name in enumerate(names)}
    if jobs.keys().isdisjoint(labels):
        numbers = [_last_number(label) for label in labels]
        in_order = [str(number) for number in range(1, len(names) + 1)]
        if numbers != in_order and sorted(numbers) == sorted(in_order):
            raise BadValue("the labels are not in order", "sort them, or use the jobs' names")
        return None
    for name in names:
        if name not in labels:
            problem = f"the labels name some jobs, but not {quoted(name)}"
            raise BadValue(problem, "name every job once, or paste the numbers alone")
    return [jobs[label] for label in labels]


def _check_start_row(label: str, values: PastedBlock, names: Sequence[str]) -> None:
    """Raise BadValue if the first of the rows seems to be a job's, and not that of `start`."""
    is_labelled_as_job = label in names or _last_number(label).strip("0")
    if is_labelled_as_job or (has_empty_diagonal(values) and not has_empty_diagonal(values[1:])):
        raise BadValue(
            "the matrix has one row more than there are jobs, but its first is not that of start",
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
