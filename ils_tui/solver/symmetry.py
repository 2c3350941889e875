"""Which jobs, and which processors, are alike. Models and bounds count those together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from math import floor

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.setup_table import SetupTable


def setup_classes(scaled: IntegerInstance) -> list[list[int]]:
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


def job_kinds(scaled: IntegerInstance, classes: list[list[int]]) -> list[list[int]]:
    """Jobs that could swap places in any schedule."""
    shared, lists = scaled.tables[0], scaled.list_numbers()
    kinds: dict[Hashable, list[int]] = defaultdict(list)
    for number, jobs in enumerate(classes):
        for job in jobs:
            own_setup = shared.fallback[job] if shared.column[job] is None else None
            options = scaled.narrowed.get(job), *sorted(scaled.durations.get(job, {}).items())
            kinds[number, lists[job], scaled.times[job], own_setup, options].append(job)
    return list(kinds.values())


def fitting_jobs(scaled: IntegerInstance, processor: int, upper: Fraction) -> list[int]:
    """Those that it may run, and that alone would not take it past `upper`."""
    room = floor(upper * scaled.own_ticks(processor))
    return [job for job in scaled.jobs_for(processor) if scaled.duration(job, processor) <= room]


def alike_processors(scaled: IntegerInstance, by_speed: bool = True) -> list[list[int]]:
    """Those with the same jobs, setups, given durations and hours, each set fastest first."""
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for k in sorted(scaled.general, key=scaled.speeds.__getitem__, reverse=True):
        named = ((j, scaled.durations.get(j, {}).get(k)) for j in scaled.jobs_that_name.get(k, ()))
        speed = by_speed and scaled.speeds[k]
        hours = scaled.timing.closures.get(k), scaled.timing.first.get(k)
        alike[scaled.table_of[k], scaled.first_rows[k], speed, tuple(named), hours].append(k)
    special = [[group] for group in range(scaled.group_count) if scaled.lists[group]]
    return [*special, *alike.values()]
