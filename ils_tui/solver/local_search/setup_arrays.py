"""The fields of a `KernelProblem` that come from the setups: tables, matrices and neighbours."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain

import numpy as np

from ils_tui.model.parts import START
from ils_tui.model.setup_table import SetupTable
from ils_tui.solver.local_search.arrays import Fields, floats, ints, list_starts, time_unit
from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.load_kernel.neighbours import PREDECESSORS, SUCCESSORS
from ils_tui.solver.local_search.load_kernel.times import sparse_key
from ils_tui.solver.setup_matrix import Array, setup_matrix, symmetrised
from ils_tui.solver.time_grid import TimeGrid

# Family tables are written out if together they are small, or if they are dense enough.
_SMALL_TABLE_CELLS = 1 << 16
_MAX_CELLS_PER_ENTRY = 8

_MAX_SCAN_LENGTH = 160
_MAX_SCAN_LENGTH_WITH_NEIGHBOURS = 48


def setup_fields(grid: TimeGrid, may_symmetrise: bool, neighbour_count: int) -> Fields:
    builder = _SetupArrayBuilder(grid, neighbour_count)
    return {
        **builder.family_fields(),
        **builder.matrix_fields(may_symmetrise),
        **builder.formula_fields(),
        **builder.sparse_fields(),  # after the families, which may add sparse entries
        **builder.neighbour_fields(),  # after the matrices, which it reads
    }


def _has_setups(table: SetupTable) -> bool:
    return bool(table.order_matters or table.constant or table.factor or any(table.fallback))


class _SetupArrayBuilder:
    """A builder of the setup fields, which holds what one group of fields leaves for the next."""

    def __init__(self, grid: TimeGrid, neighbour_count: int) -> None:
        scaled = grid.scaled
        self._neighbour_count = neighbour_count
        self._grid = grid
        self._scaled = scaled
        self._job_count = len(scaled.times)
        self._tables = {section: scaled.tables[section] for section in scaled.tables_in_use}
        self._node_families = [*scaled.family[:-1], *scaled.first_rows]
        self._family_numbers = self._number_families()
        self._family_count = len(self._family_numbers) + 1
        self._sparse_entries: list[tuple[int, int]] = []
        self._matrices: list[Array] = []

    def _number_families(self) -> dict[str, int]:
        """Number the families from 1. Those that no table mentions all behave alike, as 0."""
        mentioned: set[str] = set()
        for table in self._tables.values():
            mentioned.update(table.families, *table.families.values())
        names = sorted(mentioned.intersection(self._node_families))
        return {name: number for number, name in enumerate(names, 1)}

    def _by_processor(self, by_section: Mapping[int, int]) -> Array:
        return ints(by_section.get(section, NONE) for section in self._scaled.table_of)

    def _add_sparse(self, section: int, row: int, column: int, ticks: int) -> None:
        key = sparse_key(self._job_count, self._family_count, section, row, column)
        self._sparse_entries.append((key, self._grid.from_ticks(ticks)))

    def family_fields(self) -> Fields:
        count = self._family_count
        cells = count**2
        offsets: dict[int, int] = {}
        dense_tables: list[Array] = []
        for section in self._tables:
            entries = list(self._family_entries(section))
            is_small = cells <= _SMALL_TABLE_CELLS // len(self._tables)
            if is_small or cells <= _MAX_CELLS_PER_ENTRY * len(entries):
                dense = np.full(cells, NONE)
                for row, column, ticks in entries:
                    dense[row * count + column] = self._grid.from_ticks(ticks)
                offsets[section] = len(dense_tables) * cells
                dense_tables.append(dense)
            else:
                for row, column, ticks in entries:
                    self._add_sparse(section, self._job_count + 1 + row, column, ticks)

        family = ints(self._family_numbers.get(name, 0) for name in self._node_families)
        job_family = family[: self._job_count]
        return {
            "family_count": count,
            "family": family,
            "family_table_offset": self._by_processor(offsets),
            "family_tables": np.concatenate([ints(()), *dense_tables]),
            "jobs_by_family": np.argsort(job_family, kind="stable"),
            "family_start": list_starts(np.bincount(job_family, minlength=count)),
        }

    def _family_entries(self, section: int) -> Iterator[tuple[int, int, int]]:
        """Yield the row, the column and the ticks of each entry between families in use."""
        numbers = self._family_numbers
        for before, row in self._tables[section].families.items():
            for after, ticks in row.items():
                if before in numbers and after in numbers:
                    yield numbers[before], numbers[after], ticks

    def matrix_fields(self, may_symmetrise: bool) -> Fields:
        sections = [section for section, table in self._tables.items() if table.matrix]
        size = self._job_count + 1
        matrices = np.zeros((len(sections), size, size), np.int32)
        symmetric_count = 0
        for matrix, section in zip(matrices, sections):
            given = setup_matrix(self._grid, self._scaled.table_of.index(section))
            symmetric = symmetrised(given) if may_symmetrise else None
            if symmetric is None:
                matrix[:] = given
            else:
                matrix[:] = symmetric
                symmetric_count += 1
            self._matrices.append(matrix)

        offsets = {section: index * size**2 for index, section in enumerate(sections)}
        return {
            "matrix_offset": self._by_processor(offsets),
            "matrices": matrices.reshape(-1),
            "is_symmetric": int(symmetric_count == len(self._tables)),
        }

    def formula_fields(self) -> Fields:
        grid = self._grid
        shared = self._scaled.tables[0]
        tables = [self._scaled.tables[section] for section in self._scaled.table_of]
        # A job that has its own setup has no column in the family table.
        own_setups = (
            grid.from_ticks(ticks) if column is None else NONE
            for column, ticks in zip(shared.column, shared.fallback)
        )
        unit = time_unit(grid)
        return {
            "has_setups": int(any(map(_has_setups, self._tables.values()))),
            "own_setup": ints(own_setups),
            "whole_time": floats(time / unit for time in self._scaled.whole_times),
            "setup_constant": floats(grid.from_ticks(table.constant) for table in tables),
            "setup_factor": floats(table.factor * unit * grid.per_tick for table in tables),
        }

    def sparse_fields(self) -> Fields:
        has_pair_setup = np.zeros(self._job_count, np.int64)
        for section, before, job, ticks in self._pair_entries():
            row = self._job_count if before == START else before
            self._add_sparse(section, row, job, ticks)
            has_pair_setup[job] = 1

        entries = sorted(self._sparse_entries)
        return {
            "setup_section": ints(self._scaled.table_of),
            "has_pair_setup": has_pair_setup,
            "sparse_count": len(entries),
            "sparse_keys": ints(key for key, _ in entries),
            "sparse_setups": ints(setup for _, setup in entries),
        }

    def _pair_entries(self) -> Iterator[tuple[int, int, int, int]]:
        """Yield the section, the two jobs and the ticks of each setup between a pair of jobs."""
        for section, table in self._tables.items():
            for before, row in table.pairs.items():
                for job, ticks in row.items():
                    yield section, before, job, ticks

    def neighbour_fields(self) -> Fields:
        lists = self._matrix_neighbours() if self._matrices else self._pair_neighbours()
        lengths = np.zeros(2 * self._job_count, np.int64)
        for number, neighbours in lists.items():
            lengths[number] = len(neighbours)

        # With several matrices a job has other neighbours on each processor, so they help less.
        limit = _MAX_SCAN_LENGTH_WITH_NEIGHBOURS if len(self._matrices) == 1 else _MAX_SCAN_LENGTH
        scan_lengths = {
            section: limit if table.order_matters else 0 for section, table in self._tables.items()
        }
        return {
            "neighbour_start": list_starts(lengths),
            "neighbours": ints(chain.from_iterable(lists[number] for number in sorted(lists))),
            "max_scan_length": self._by_processor(scan_lengths),
        }

    def _matrix_neighbours(self) -> dict[int, list[int]]:
        """Return the lists of neighbours by number, going by the least setup in any matrix."""
        job_count = self._job_count
        least = np.minimum.reduce(self._matrices)[:job_count, :job_count]
        np.fill_diagonal(least, np.iinfo(np.int32).max)
        length = min(self._neighbour_count, job_count - 1)

        lists = {}
        for job in range(job_count):
            for which, setups in (PREDECESSORS, least[:, job]), (SUCCESSORS, least[job]):
                # Ties go to the next numbers up, so that equal jobs do not all share the same few.
                offsets = np.argsort(np.roll(setups, -job), kind="stable")[:length]
                lists[2 * job + which] = ((job + offsets) % job_count).tolist()
        return lists

    def _pair_neighbours(self) -> dict[int, list[int]]:
        """Return the lists of neighbours by number, from the pairs of jobs that have a setup."""
        pairs = sorted(
            (ticks, before, job)
            for _, before, job, ticks in self._pair_entries()
            if before not in (START, job)
        )
        lists = defaultdict(list)
        for _, before, job in pairs:
            lists[2 * job + PREDECESSORS].append(before)
            lists[2 * before + SUCCESSORS].append(job)
        return {number: jobs[: self._neighbour_count] for number, jobs in lists.items()}
