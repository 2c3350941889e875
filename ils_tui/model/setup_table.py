"""One setup section in ticks, and the extremes of its setups over all predecessors."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from ils_tui.model.parts import START, START_NAME

SetupFunction = Callable[[int, int], int]
"""From a predecessor, which may be START, and a job."""


@dataclass(frozen=True)
class SetupTable:
    """`family` and `matrix` end with the entry for `start`, so that the index START finds it."""

    family: list[str]
    column: list[str | None]
    """The job's column in the family table; None if its own setup overrides the table."""
    fallback: Sequence[int]
    """The job's setup where no table has an entry: its own, or constant + factor × time."""
    constant: int
    factor: Fraction
    families: dict[str, dict[str, int]]
    pairs: dict[int, dict[int, int]]
    matrix: list[list[int]] | None

    @property
    def order_matters(self) -> bool:
        return bool(self.families or self.pairs or self.matrix)

    @cached_property
    def listed(self) -> set[int]:
        """Every value in the family table, the job pairs and the matrix."""
        families = (row.values() for row in self.families.values())
        pairs = (row.values() for row in self.pairs.values())
        return set(chain(*families, *pairs, *(self.matrix or ())))

    def function(self, first_row: str = START_NAME) -> SetupFunction:
        """w(before, job), specialised to the forms in use. `first_row` is a processor's `last`."""
        matrix, pairs, column, fallback = self.matrix, self.pairs, self.column, self.fallback
        if matrix is not None:
            return lambda before, job: matrix[before][job]
        if not self.order_matters:
            return lambda before, job: fallback[job]
        rows: Mapping[str, Mapping[Any, int]] = self.families
        family = self.family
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
        """For each job, the `min` or `max` of its setup after any other job, or as the first.

        `first_rows` are the rows that a first job may use; without any, it is never first, and
        there must be two jobs. With `other_families`, its own family's jobs are left out.
        The work is linear in the size of the file: pairs that it does not list are not visited.
        """
        if self.matrix is not None:
            return list(self._matrix_extremes(pick, bool(first_rows), other_families))
        if not self.order_matters:
            return self.fallback
        return list(self._table_extremes(pick, Counter(first_rows), other_families))

    def _matrix_extremes(
        self, pick: Callable[..., int], may_be_first: bool, other_families: bool
    ) -> Iterator[int]:
        family, rows = self.family, self.matrix or []
        for job, column in enumerate(zip(*(rows if may_be_first else rows[:-1]))):
            if other_families:
                yield pick(setup for setup, name in zip(column, family) if name != family[job])
            else:
                yield pick(column[:job] + column[job + 1 :])

    def _table_extremes(
        self, pick: Callable[..., int], first_rows: Counter[str], other_families: bool
    ) -> Iterator[int]:
        family = self.family
        sizes = Counter(family[:-1])
        columns = _FamilyColumns(self.families, sizes + first_rows, largest_first=pick is max)
        pairs_into: dict[int, dict[int, int]] = defaultdict(dict)
        for before, row in self.pairs.items():
            for job, setup in row.items() if first_rows or before != START else ():
                if before != job and not (other_families and family[before] == family[job]):
                    pairs_into[job][before] = setup

        known: dict[tuple[str, str | None], tuple[list[int], bool]] = {}
        for job, kind in enumerate(zip(family, self.column)):
            listed = pairs_into.get(job)
            if listed or kind not in known:
                excluded = Counter(family[before] for before in listed or () if before != START)
                excluded.update(first_rows if listed and START in listed else ())
                excluded[kind[0]] += sizes[kind[0]] if other_families else 1
                candidates, falls_back = columns.reachable(kind[1], excluded)
                if listed:
                    candidates = [*candidates, *listed.values()]
                else:
                    known[kind] = candidates, falls_back
            else:
                candidates, falls_back = known[kind]
            yield pick([self.fallback[job], *candidates] if falls_back else candidates)


class _FamilyColumns:
    """The family table by column, kept to the rows that some predecessor uses."""

    def __init__(
        self, families: dict[str, dict[str, int]], members: Counter[str], largest_first: bool
    ) -> None:
        self._members = members
        self._total = members.total()
        self._columns: dict[str | None, dict[str, int]] = defaultdict(dict)
        entries = (
            (setup, before, after)
            for before, row in families.items()
            if before in members
            for after, setup in row.items()
        )
        self._covered: Counter[str | None] = Counter()
        for setup, before, after in sorted(entries, reverse=largest_first):
            self._columns[after][before] = setup
            self._covered[after] += members[before]

    def reachable(self, column: str | None, excluded: Counter[str]) -> tuple[list[int], bool]:
        """Leaving out some predecessors: the extreme entry that one still uses, if any, and
        whether one has no entry at all."""
        entries = self._columns.get(column, {})
        in_use = (setup for name, setup in entries.items() if self._members[name] > excluded[name])
        extreme = next(in_use, None)
        without_entry = self._total - self._covered[column]
        without_entry -= sum(count for name, count in excluded.items() if name not in entries)
        return [] if extreme is None else [extreme], without_entry > 0
