"""An instance as the flat arrays that the kernel reads."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from ils_tui.core.parts import START
from ils_tui.core.scaled import Scaled
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.search.kernel.data import NONE, Problem
from ils_tui.optimum.search.kernel.times import listed_key
from ils_tui.optimum.tables import Array, levelled, setup_matrix

_NEIGHBOURS = 8
_SMALL_TABLE = 1 << 16
_MOST_GAPS = 8  # cells to an entry, in a larger family table that is written out
_LONGEST_SCAN, _LONGEST_SCAN_WITH_NEIGHBOURS = 160, 48


def search_grid(scaled: Scaled, upper: Fraction) -> Grid:
    """A matrix is kept in 32 bits, and any sum of loads must be exact in a float."""
    has_matrix = any(scaled.tables[number].matrix for number in scaled.tables_in_use)
    return Grid(scaled, upper, 2**28 if has_matrix else 2**38)


def problem_of(grid: Grid) -> Problem:
    return Problem(**as_views(problem_fields(grid, may_level=True)))


def as_views(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {name: memoryview(v) for name, v in fields.items() if not isinstance(v, int)}


def problem_fields(grid: Grid, may_level: bool) -> dict[str, Any]:
    """Levelling a matrix keeps each queue's total, but not when its jobs end."""
    scaled = grid.scaled
    setups = _Setups(grid)
    homes = np.repeat([*range(scaled.group_count), NONE], list(map(len, scaled.lists)))
    return {
        "jobs": len(scaled.times),
        "processors": len(scaled.speeds),
        "first_general": scaled.group_count,
        "too_long": grid.too_long,
        "home": homes,
        "work": floats(time // grid.time_grain for time in scaled.times),
        "pace": floats(grid.time_grain * grid.per_tick / speed for speed in scaled.speeds),
        **_options(grid),
        **setups.families(),
        **setups.matrices(may_level),
        **setups.formulas(),
        **setups.listed(),
        **setups.neighbours(),
    }


def ints(values: Iterable[int]) -> Array:
    return np.fromiter(values, np.int64)


def floats(values: Iterable[int | Fraction]) -> Array:
    return np.fromiter(values, np.float64)


def _starts(sizes: Array) -> Array:
    return np.concatenate([[0], np.cumsum(sizes)])


def _options(grid: Grid) -> dict[str, Array]:
    scaled = grid.scaled
    sizes, options = np.zeros(len(scaled.times), np.int64), []
    for job, processors in scaled.narrowed.items():
        sizes[job] = len(processors)
        times = (grid.from_own_ticks(scaled.duration(job, k), k) for k in processors)
        options += sorted(zip(times, processors))
    return {
        "option_from": _starts(sizes),
        "option_processor": ints(processor for _, processor in options),
        "option_time": ints(min(time, grid.too_long) for time, _ in options),
    }


class _Setups:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._scaled = scaled = grid.scaled
        self._jobs = len(scaled.times)
        self._tables = {number: scaled.tables[number] for number in scaled.tables_in_use}
        # Families that no table mentions all behave alike, as number 0.
        rows = [table.families for table in self._tables.values()]
        mentioned = {name for table in rows for name in chain(table, *table.values())}
        names = sorted(mentioned.intersection([*scaled.family[:-1], *scaled.first_rows]))
        self._numbers = {name: number for number, name in enumerate(names, 1)}
        self._count = len(names) + 1
        self._entries: list[tuple[int, int]] = []
        self._matrices: dict[int, Array] = {}

    def _by_processor(self, by_table: Mapping[int, Any], otherwise: int = NONE) -> list[Any]:
        return [by_table.get(table, otherwise) for table in self._scaled.table_of]

    def _list(self, section: int, row: int, column: int, ticks: int) -> None:
        key = listed_key(self._jobs, self._count, section, row, column)
        self._entries.append((key, self._grid.from_ticks(ticks)))

    def families(self) -> dict[str, Any]:
        scaled, numbers, count = self._scaled, self._numbers, self._count
        offsets: dict[int, int] = {}
        written: list[Array] = []
        for section, table in self._tables.items():
            entries = [
                (numbers[before], numbers[after], ticks)
                for before, row in table.families.items()
                for after, ticks in row.items()
                if before in numbers and after in numbers
            ]
            if count**2 <= max(_SMALL_TABLE // len(self._tables), _MOST_GAPS * len(entries)):
                offsets[section] = len(written) * count**2
                written.append(np.full(count**2, NONE))
                for before, after, ticks in entries:
                    written[-1][before * count + after] = self._grid.from_ticks(ticks)
            else:
                for before, after, ticks in entries:
                    self._list(section, self._jobs + 1 + before, after, ticks)
        family = ints(numbers.get(name, 0) for name in (*scaled.family[:-1], *scaled.first_rows))
        return {
            "family_count": count,
            "family": family,
            "families_at": ints(self._by_processor(offsets)),
            "families": np.concatenate([ints(()), *written]),
            "kin": np.argsort(family[: self._jobs], kind="stable"),
            "kin_from": _starts(np.bincount(family[: self._jobs], minlength=count)),
        }

    def matrices(self, may_level: bool) -> dict[str, Any]:
        given = [number for number, table in self._tables.items() if table.matrix]
        matrices = np.zeros((len(given), self._jobs + 1, self._jobs + 1), np.int32)
        symmetric = []
        for matrix, number in zip(matrices, given):
            plain = setup_matrix(self._grid, self._scaled.table_of.index(number))
            level = levelled(plain) if may_level else None
            symmetric.append(level is not None)
            matrix[:] = plain if level is None else level
            self._matrices[number] = matrix
        offsets = {number: at * matrices[0].size for at, number in enumerate(given)}
        return {
            "matrix_at": ints(self._by_processor(offsets)),
            "matrix": matrices.reshape(-1),
            "is_symmetric": int(symmetric.count(True) == len(self._tables)),
        }

    def formulas(self) -> dict[str, Array]:
        grid, shared = self._grid, self._scaled.tables[0]
        tables = [self._scaled.tables[number] for number in self._scaled.table_of]
        own = zip(shared.column, shared.fallback)
        return {
            "own_setup": ints(
                NONE if column is not None else grid.from_ticks(t) for column, t in own
            ),
            "constant": floats(grid.from_ticks(table.constant) for table in tables),
            "factor": floats(table.factor * grid.time_grain * grid.per_tick for table in tables),
        }

    def listed(self) -> dict[str, Any]:
        is_paired = np.zeros(self._jobs, np.int64)
        for section, table in self._tables.items():
            for before, row in table.pairs.items():
                for job, ticks in row.items():
                    self._list(section, self._jobs if before == START else before, job, ticks)
                    is_paired[job] = 1
        self._entries.sort()
        return {
            "section": ints(self._scaled.table_of),
            "is_paired": is_paired,
            "listed_count": len(self._entries),
            "listed_keys": ints(key for key, _ in self._entries),
            "listed_setups": ints(setup for _, setup in self._entries),
        }

    def neighbours(self) -> dict[str, Array]:
        lists = self._matrix_neighbours() if self._matrices else self._pair_neighbours()
        sizes = np.zeros(2 * self._jobs, np.int64)
        sizes[list(lists)] = list(map(len, lists.values()))
        # With several matrices, a job has other neighbours on each processor.
        longest = _LONGEST_SCAN_WITH_NEIGHBOURS if len(self._matrices) == 1 else _LONGEST_SCAN
        scans = {number: longest * table.order_matters for number, table in self._tables.items()}
        return {
            "near_from": _starts(sizes),
            "near": ints(chain.from_iterable(lists[key] for key in sorted(lists))),
            "longest_scan": ints(self._by_processor(scans)),
        }

    def _matrix_neighbours(self) -> dict[int, list[int]]:
        jobs, lists = self._jobs, {}
        least = np.minimum.reduce(list(self._matrices.values()))[:jobs, :jobs]
        np.fill_diagonal(least, np.iinfo(np.int32).max)
        for job in range(jobs):
            for side, setups in enumerate((least[:, job], least[job])):
                # Ties go to the next numbers up, so that equal jobs do not all share the same few.
                cheapest = np.argsort(np.roll(setups, -job), kind="stable")[:_NEIGHBOURS]
                lists[2 * job + side] = ((cheapest[: jobs - 1] + job) % jobs).tolist()
        return lists

    def _pair_neighbours(self) -> dict[int, list[int]]:
        pairs = sorted(
            (ticks, before, job)
            for table in self._tables.values()
            for before, row in table.pairs.items()
            for job, ticks in row.items()
            if before not in (START, job)
        )
        lists: dict[int, list[int]] = {}
        for _, before, job in pairs:
            lists.setdefault(2 * job, []).append(before)
            lists.setdefault(2 * before + 1, []).append(job)
        return {key: jobs[:_NEIGHBOURS] for key, jobs in lists.items()}
