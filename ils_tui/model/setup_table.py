"""One setup section in ticks, and the extremes of its setups over all predecessors."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from ils_tui.model.parts import START, START_NAME

SetupFunction = Callable[[int, int], int]
"""The setup w(before, job) in ticks. The predecessor `before` may be START."""


@dataclass(frozen=True)
class SetupTable:
    """A `Setups` section in ticks, with what it needs to know of each job.

    `family` and `matrix` end with the entry for `start`, so that the index START, -1, finds it.
    """

    family: list[str]
    """Each job's family, which is its row in the family table when it is the predecessor."""
    column: list[str | None]
    """Each job's column in the family table, or None if its own setup overrides the table."""
    fallback: Sequence[int]
    """Each job's setup where no table has an entry: its own, or constant + factor × time."""
    constant: int
    factor: Fraction
    families: dict[str, dict[str, int]]
    """The family table, as `families[before][after]`."""
    pairs: dict[int, dict[int, int]]
    """The job pairs, as `pairs[before][job]`."""
    matrix: list[list[int]] | None
    """Every setup, as `matrix[before][job]`."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle each distinct entry of the family table once. A pickle shares no integers.

        Between products there may be millions of entries, each with hundreds of digits.
        """
        distinct = list(set().union(*(row.values() for row in self.families.values())))
        index_of = {ticks: index for index, ticks in enumerate(distinct)}
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        state["families"] = _with_entries_replaced(self.families, index_of.__getitem__)
        return _unpickled_table, (state, distinct)

    @property
    def order_matters(self) -> bool:
        """Whether a setup may depend on the predecessor."""
        return bool(self.families or self.pairs or self.matrix)

    @cached_property
    def listed(self) -> set[int]:
        """Every value in the family table, the job pairs and the matrix."""
        families = (row.values() for row in self.families.values())
        pairs = (row.values() for row in self.pairs.values())
        return set(chain(*families, *pairs, *(self.matrix or ())))

    def with_default_entries(self, defaults: dict[str, dict[str, int]]) -> SetupTable:
        """Return a copy whose family table has these entries wherever it had none."""
        families = dict(defaults)
        for before, row in self.families.items():
            families[before] = {**defaults.get(before, {}), **row}
        return replace(self, families=families)

    def function(self, first_row: str = START_NAME) -> SetupFunction:
        """Return w(before, job), as a function that looks only at the tables in use.

        `first_row` is the family table's row for a first job: a processor's `last`, or `start`.
        """
        matrix = self.matrix
        if matrix is not None:
            return lambda before, job: matrix[before][job]
        fallback = self.fallback
        if not self.order_matters:
            return lambda before, job: fallback[job]

        family = self.family
        column = self.column
        pairs = self.pairs
        rows: Mapping[str, Mapping[Any, int]] = self.families
        no_row: Mapping[Any, int] = {}
        if first_row != START_NAME:
            rows = {**rows, START_NAME: rows.get(first_row, no_row)}

        def by_family(before: int, job: int) -> int:
            return rows.get(family[before], no_row).get(column[job], fallback[job])

        def by_pair(before: int, job: int) -> int:
            if before in pairs and job in pairs[before]:
                return pairs[before][job]
            return by_family(before, job)

        return by_pair if pairs else by_family

    def extremes(
        self,
        pick: Callable[..., int],
        first_rows: Collection[str] = (START_NAME,),
        *,
        other_families: bool = False,
    ) -> Sequence[int]:
        """Return each job's least or greatest setup, after any other job or as the first.

        The work is linear in the size of the file: pairs that it does not list are not visited.

        Args:
            pick: `min` or `max`.
            first_rows: The family table's rows that a first job may use. Without any, a job is
                never first, and there must be at least two jobs.
            other_families: Whether to leave out the predecessors of the job's own family.
        """
        if self.matrix is not None:
            return list(self._matrix_extremes(pick, bool(first_rows), other_families))
        if not self.order_matters:
            return self.fallback
        return list(self._table_extremes(pick, Counter(first_rows), other_families))

    def _matrix_extremes(
        self, pick: Callable[..., int], may_be_first: bool, other_families: bool
    ) -> Iterator[int]:
        family = self.family
        rows = self.matrix or []
        if not may_be_first:
            rows = rows[:START]
        for job, column in enumerate(zip(*rows)):
            if other_families:
                yield pick(setup for setup, name in zip(column, family) if name != family[job])
            else:
                yield pick(column[:job] + column[job + 1 :])

    def _table_extremes(
        self, pick: Callable[..., int], first_rows: Counter[str], other_families: bool
    ) -> Iterator[int]:
        family_sizes = Counter(self.family[:START])
        table = _FamilyColumns(self.families, family_sizes + first_rows, largest_first=pick is max)
        pairs_by_job = self._pairs_by_job(bool(first_rows), other_families)

        def look_up(job: int, paired_predecessors: Collection[int]) -> _ColumnExtreme:
            """Consult the family table, for the predecessors that no job pair overrides."""
            excluded = Counter(
                self.family[before] for before in paired_predecessors if before != START
            )
            if START in paired_predecessors:
                excluded.update(first_rows)
            own_family = self.family[job]
            excluded[own_family] += family_sizes[own_family] if other_families else 1
            return table.extreme(self.column[job], excluded)

        # Jobs without pairs get the same answer if they have the same family and column.
        answers: dict[tuple[str, str | None], _ColumnExtreme] = {}
        for job, family_and_column in enumerate(zip(self.family, self.column)):
            if job in pairs_by_job:
                entries, falls_back = look_up(job, pairs_by_job[job])
                entries = [*entries, *pairs_by_job[job].values()]
            else:
                if family_and_column not in answers:
                    answers[family_and_column] = look_up(job, ())
                entries, falls_back = answers[family_and_column]
            yield pick([self.fallback[job], *entries] if falls_back else entries)

    def _pairs_by_job(self, may_be_first: bool, other_families: bool) -> dict[int, dict[int, int]]:
        """Return the job pairs that count, the other way round: as `[job][before]`."""
        family = self.family
        pairs_by_job: dict[int, dict[int, int]] = defaultdict(dict)
        for before, row in self.pairs.items():
            if before == START and not may_be_first:
                continue
            for job, setup in row.items():
                if before != job and not (other_families and family[before] == family[job]):
                    pairs_by_job[job][before] = setup
        return pairs_by_job


def _unpickled_table(state: dict[str, Any], distinct: list[int]) -> SetupTable:
    state["families"] = _with_entries_replaced(state["families"], distinct.__getitem__)
    return SetupTable(**state)


def _with_entries_replaced(
    families: dict[str, dict[str, int]], replacement: Callable[[int], int]
) -> dict[str, dict[str, int]]:
    return {name: dict(zip(row, map(replacement, row.values()))) for name, row in families.items()}


class _ColumnExtreme(NamedTuple):
    """What one column of the family table gives for a set of predecessors."""

    entries: list[int]
    """The extreme entry that one of them uses. The list is empty if none uses an entry."""
    falls_back: bool
    """Whether one of them has no entry, so that the job's fallback applies."""


class _FamilyColumns:
    """The family table by column, with only the rows that some predecessor uses.

    `row_users` counts the predecessors that use each row.
    """

    def __init__(
        self, families: dict[str, dict[str, int]], row_users: Counter[str], largest_first: bool
    ) -> None:
        self._row_users = row_users
        self._predecessor_count = row_users.total()

        self._columns: dict[str | None, dict[str, int]] = defaultdict(dict)
        for before, row in families.items():
            if before in row_users:
                for after, setup in row.items():
                    self._columns[after][before] = setup

        self._ranked_rows: dict[str | None, list[str]] = {}
        """For each column, the rows that have an entry there, from the most extreme entry on."""
        self._count_with_entry: Counter[str | None] = Counter()
        """For each column, how many predecessors have an entry there."""
        for name, column in self._columns.items():
            self._ranked_rows[name] = sorted(column, key=column.__getitem__, reverse=largest_first)
            self._count_with_entry[name] = sum(map(row_users.__getitem__, column))

    def extreme(self, column: str | None, excluded: Counter[str]) -> _ColumnExtreme:
        """Return what the column gives if `excluded[row]` users of each row are left out."""
        entries = self._columns.get(column, {})
        without_entry = self._predecessor_count - self._count_with_entry[column]
        without_entry -= sum(count for row, count in excluded.items() if row not in entries)
        falls_back = without_entry > 0

        for row in self._ranked_rows.get(column, ()):
            if self._row_users[row] > excluded[row]:
                return _ColumnExtreme([entries[row]], falls_back)
        return _ColumnExtreme([], falls_back)
