"""Which jobs are alike, and so which model is small enough to be worth building."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from math import floor
from typing import Literal

from ils_tui.core.scaled import Scaled
from ils_tui.core.setup_table import SetupTable

_MOST_ARCS = 45_000
_MOST_COUNTS = 30_000
_MOST_JOBS = 5_000
_MOST_OPTIONS = 500_000


def setup_classes(scaled: Scaled) -> list[list[int]]:
    """Jobs that no setup table in use can tell apart, before or after another job."""
    keys = [_class_keys(scaled.tables[n], rows) for n, rows in scaled.tables_in_use.items()]
    classes: dict[Hashable, list[int]] = defaultdict(list)
    for job, key in enumerate(zip(*keys)):
        classes[key].append(job)
    return list(classes.values())


def _class_keys(table: SetupTable, first_rows: set[str]) -> Iterator[Hashable]:
    paired = {job for before, row in table.pairs.items() for job in (before, *row)}
    in_use = {*table.family[:-1], *first_rows}
    rows = [row for family, row in table.families.items() if family in in_use]
    listed = {name for row in rows for name in row}
    complete = set.intersection(*map(set, rows)) if len(rows) == len(in_use) else set()
    for job, (family, column) in enumerate(zip(table.family, table.column)):
        row_key = family if family in table.families else None
        column_key = column if column in listed else None
        # In a column with gaps, the job's fallback decides what each predecessor costs.
        gap = table.fallback[job] if column_key and column not in complete else None
        yield job if table.matrix or job in paired else (row_key, column_key, gap)


def job_kinds(scaled: Scaled, classes: list[list[int]]) -> list[list[int]]:
    """Jobs that could swap places in any schedule."""
    shared, lists = scaled.tables[0], scaled.list_numbers()
    kinds: dict[Hashable, list[int]] = defaultdict(list)
    for number, jobs in enumerate(classes):
        for job in jobs:
            own_setup = shared.fallback[job] if shared.column[job] is None else None
            options = scaled.narrowed.get(job), *sorted(scaled.durations.get(job, {}).items())
            kinds[number, lists[job], scaled.times[job], own_setup, options].append(job)
    return list(kinds.values())


def fitting_jobs(scaled: Scaled, processor: int, upper: Fraction) -> list[int]:
    """Those that it may run, and that alone would not take it past `upper`."""
    room = floor(upper * scaled.own_ticks(processor))
    return [job for job in scaled.jobs_for(processor) if scaled.duration(job, processor) <= room]


def suitable_model(scaled: Scaled, upper: Fraction) -> Literal["counts", "circuits"] | None:
    jobs = len(scaled.times)
    if jobs > _MOST_JOBS or jobs * len(scaled.general) > _MOST_OPTIONS:
        return None
    sizes = [len(fitting_jobs(scaled, k, upper)) for k in range(len(scaled.speeds))]
    classes = setup_classes(scaled)
    if 2 * len(classes) <= jobs or not scaled.order_matters:
        arcs = sum(min(size, len(classes)) ** 2 for size in sizes)
        counts = sum(len(scaled.processors_for(kind[0])) for kind in job_kinds(scaled, classes))
        if 4 * arcs <= _MOST_ARCS and counts <= _MOST_COUNTS:
            return "counts"
    return "circuits" if sum(size**2 for size in sizes) <= _MOST_ARCS else None
