"""An instance's setups as an exercise states them, in the form that takes the fewest cells.

They are read off the model pair by pair, so that every way of giving them is stated alike.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, START_NAME
from ils_tui.model.setups import setup_between
from ils_tui.report.handouts.handout import ColumnHeading, HandoutSection, HandoutTable
from ils_tui.util.numbers import format_exact

_SetupMatrix = tuple[tuple[Fraction, ...], ...]
"""The setups on one processor: a row for the start and for each job, and a column for each job."""

_NOT_DIVIDED = "A setup is not divided by the speed."
_START_NOTE = f"'{START_NAME}' stands before a processor's first job."


class StatedSetups(NamedTuple):
    """The section on setups, and what it needs the table of jobs to list."""

    section: HandoutSection
    usual: Sequence[Fraction] = ()
    """Each job's setup, if the section has only the exceptions."""
    names_families: bool = False


def stated_setups(instance: Instance) -> StatedSetups:
    """Return the setups as matrices, or as each job's usual setup with the exceptions."""
    matrices = _matrices(instance)
    as_matrices = _as_matrices(instance, matrices)
    if len(matrices) > 1:
        return as_matrices
    (matrix,) = matrices
    as_exceptions = _as_exceptions(instance, matrix)
    return min(as_exceptions, as_matrices, key=lambda setups: cell_count(setups.section.tables))


def cell_count(tables: Iterable[HandoutTable]) -> int:
    """Return how many cells the tables have below their headings."""
    return sum(len(table.headings) * len(table.rows) for table in tables)


def _matrices(instance: Instance) -> dict[_SetupMatrix, list[str]]:
    """Return each distinct matrix of setups, with the names of the processors that have it."""
    jobs = range(instance.job_count)
    by_section: dict[tuple[int, str | None], _SetupMatrix] = {}
    names: dict[_SetupMatrix, list[str]] = {}
    for number, processor in enumerate(instance.processors):
        section = (id(instance.setups_on(number)), processor.last)
        if section not in by_section:
            by_section[section] = tuple(
                tuple(setup_between(instance, before, job, number).time for job in jobs)
                for before in (START, *jobs)
            )
        names.setdefault(by_section[section], []).append(processor.name)
    return names


def _as_exceptions(instance: Instance, matrix: _SetupMatrix) -> StatedSetups:
    jobs = range(instance.job_count)
    usual = []
    exceptions = []
    for job in jobs:
        setups = {before: row[job] for before, row in zip((START, *jobs), matrix) if before != job}
        ((commonest, _),) = Counter(setups.values()).most_common(1)
        usual.append(commonest)
        for before, setup in setups.items():
            if setup != commonest:
                names = [instance.job_name(job), instance.job_name(before)]
                exceptions.append([*names, format_exact(setup)])

    text = "A job's setup is listed with the job, and applies also to a processor's first job."
    tables = []
    if exceptions:
        text = f"A job's setup is listed with the job, but for these exceptions. {_START_NOTE}"
        headings = [ColumnHeading(heading) for heading in ("Job", "Directly after", "Setup")]
        tables.append(HandoutTable(headings, exceptions))
    return StatedSetups(HandoutSection("Setups", [f"{text} {_NOT_DIVIDED}"], tables=tables), usual)


def _as_matrices(instance: Instance, matrices: dict[_SetupMatrix, list[str]]) -> StatedSetups:
    tables = []
    for matrix, processors in matrices.items():
        corner = "After" if len(matrices) == 1 else f"On {', '.join(processors)}, after"
        tables.append(_setup_table(instance, matrix, corner))
    text = "A row is the job or family that came before, and a column the one that comes next."
    section = HandoutSection("Setups", [f"{text} {_START_NOTE} {_NOT_DIVIDED}"], tables=tables)
    return StatedSetups(section, names_families=True)


def _setup_table(instance: Instance, matrix: _SetupMatrix, corner: str) -> HandoutTable:
    """Return the matrix. Its rows are families if those decide the setups, and so its columns."""
    start_row, *job_rows = matrix
    rows = _labelled_jobs(instance, lambda job: job_rows[job])
    columns = _labelled_jobs(instance, lambda job: tuple(row[job] for row in matrix))
    labelled_rows = [(START_NAME, start_row)]
    labelled_rows += [(label, job_rows[job]) for label, job in rows.items()]
    cells = [
        [label, *(format_exact(row[job]) for job in columns.values())]
        for label, row in labelled_rows
    ]
    return HandoutTable([ColumnHeading(text) for text in (corner, *columns)], cells)


def _labelled_jobs(
    instance: Instance, setups_of: Callable[[int], tuple[Fraction, ...]]
) -> dict[str, int]:
    """Return one job for each family if all jobs of a family have the same setups, or else all."""
    first_of_family: dict[str, int] = {}
    for job in range(instance.job_count):
        family = instance.family_of(job)
        first = first_of_family.setdefault(f"family {family}" if family else "no family", job)
        if setups_of(first) != setups_of(job):
            return {name: number for number, name in enumerate(instance.job_names)}
    return first_of_family
