"""An instance's setups as an exercise states them, in the form that takes the fewest cells.

They are read off the model pair by pair, so that every way of giving them is stated alike.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeVar

from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, START_NAME
from ils_tui.model.setups import setup_between
from ils_tui.report.handouts.handout import ColumnHeading, HandoutSection, HandoutTable
from ils_tui.util.numbers import format_for_file

Key = TypeVar("Key")

_SetupMatrix = tuple[tuple[Fraction, ...], ...]
"""The setups on one processor: a row for the start and for each job, and a column for each job."""

_NOT_DIVIDED = "A setup is not divided by the speed."
_START_NOTE = f"'{START_NAME}' stands before a processor's first job."


class _PairSetup(NamedTuple):
    """The setup of a job after another, or after START."""

    before: int
    job: int
    setup: Fraction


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
    by_job = _by_job(instance, matrix)
    return min(by_job, as_matrices, key=lambda setups: cell_count(setups.section.tables))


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


def _pairs(instance: Instance, matrix: _SetupMatrix) -> Iterator[_PairSetup]:
    """Yield the setup of each job after the start, and after each other job."""
    jobs = range(instance.job_count)
    for job in jobs:
        for before, row in zip((START, *jobs), matrix):
            if before != job:
                yield _PairSetup(before, job, row[job])


def _usual_setups(
    instance: Instance, matrix: _SetupMatrix, key_of: Callable[[_PairSetup], Key], place: str
) -> tuple[dict[Key, Fraction], list[HandoutTable]]:
    """Return the commonest setup of the pairs with each key, and a table of any exceptions."""
    counters: defaultdict[Key, Counter[Fraction]] = defaultdict(Counter)
    for pair in _pairs(instance, matrix):
        counters[key_of(pair)][pair.setup] += 1
    usual = {key: max(counter, key=counter.__getitem__) for key, counter in counters.items()}

    exceptions = [
        [instance.job_name(pair.job), instance.job_name(pair.before), format_for_file(pair.setup)]
        for pair in _pairs(instance, matrix)
        if pair.setup != usual[key_of(pair)]
    ]
    if not exceptions:
        return usual, []
    return usual, [_table([f"Exception{place}", "Directly after", "Setup"], exceptions)]


def _table(headings: Iterable[str], rows: Sequence[Sequence[str]]) -> HandoutTable:
    return HandoutTable([ColumnHeading(heading) for heading in headings], rows)


def _by_job(instance: Instance, matrix: _SetupMatrix) -> StatedSetups:
    usual, tables = _usual_setups(instance, matrix, lambda pair: pair.job, place="")
    text = "A job's setup is listed with the job, and applies also to a processor's first job."
    if tables:
        text = f"A job's setup is listed with the job, but for these exceptions. {_START_NOTE}"
    section = HandoutSection("Setups", [f"{text} {_NOT_DIVIDED}"], tables=tables)
    return StatedSetups(section, list(usual.values()))


def _as_matrices(instance: Instance, matrices: dict[_SetupMatrix, list[str]]) -> StatedSetups:
    tables = []
    names_families = False
    for matrix, processors in matrices.items():
        place = "" if len(matrices) == 1 else f" (on {', '.join(processors)})"
        by_family = _matrix_tables(instance, matrix, partial(_family_label, instance), place)
        by_name = _matrix_tables(instance, matrix, instance.job_name, place)
        if cell_count(by_family) < cell_count(by_name):
            tables += by_family
            names_families = True
        else:
            tables += by_name
    text = "A row is the job or family that came before, and a column the one that comes next."
    if len(tables) > len(matrices):
        text += " The exceptions below a table override it."
    section = HandoutSection("Setups", [f"{text} {_START_NOTE} {_NOT_DIVIDED}"], tables=tables)
    return StatedSetups(section, names_families=names_families)


def _family_label(instance: Instance, job: int) -> str:
    if job == START:
        return START_NAME
    family = instance.family_of(job)
    return f"family {family}" if family else "no family"


def _matrix_tables(
    instance: Instance, matrix: _SetupMatrix, label_of: Callable[[int], str], place: str
) -> list[HandoutTable]:
    """Return a matrix with a row and a column for each label, and a table of any exceptions."""
    usual, exceptions = _usual_setups(
        instance, matrix, lambda pair: (label_of(pair.before), label_of(pair.job)), place
    )
    labels = list(dict.fromkeys(label_of(job) for job in range(instance.job_count)))
    rows = []
    for before in (START_NAME, *labels):
        setups = [usual.get((before, label)) for label in labels]  # no job follows itself
        cells = ["–" if setup is None else format_for_file(setup) for setup in setups]
        rows.append([before, *cells])
    return [_table([f"After{place}", *labels], rows), *exceptions]
