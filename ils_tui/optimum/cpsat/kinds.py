"""Which jobs are alike, and so which model is small enough to be worth building."""

from __future__ import annotations

from collections import defaultdict
from typing import Literal

from ils_tui.core.scaled import Scaled

_MOST_ARCS = 45_000
_MOST_COUNTS = 30_000
_MOST_JOBS = 5_000


def setup_classes(scaled: Scaled) -> list[list[int]]:
    """Jobs that the setup tables cannot tell apart, before or after another job."""
    if scaled.tables[0].matrix is not None:
        return [[job] for job in range(len(scaled.times))]
    paired = {job for before, row in scaled.tables[0].pairs.items() for job in (before, *row)}
    in_use = set(scaled.family)
    rows = [row for family, row in scaled.tables[0].families.items() if family in in_use]
    listed = {name for row in rows for name in row}
    complete = set.intersection(*map(set, rows)) if len(rows) == len(in_use) else set()
    classes: dict[object, list[int]] = defaultdict(list)
    for job, (family, column) in enumerate(zip(scaled.family, scaled.tables[0].column)):
        row_key = family if family in scaled.tables[0].families else None
        column_key = column if column in listed else None
        # In a column with gaps, the job's fallback decides what each predecessor costs.
        gap = scaled.tables[0].fallback[job] if column_key and column not in complete else None
        classes[job if job in paired else (row_key, column_key, gap)].append(job)
    return list(classes.values())


def suitable_model(scaled: Scaled) -> Literal["classes", "circuits"] | None:
    jobs, general = len(scaled.times), len(scaled.general)
    if jobs > _MOST_JOBS:
        return None
    classes = len(setup_classes(scaled))
    sizes = [len(scaled.lists[group]) for group in range(scaled.group_count)]
    if 2 * classes <= jobs or not scaled.order_matters:
        arcs = general * classes**2 + sum(min(size, classes) ** 2 for size in sizes)
        kinds = len(
            set(zip(scaled.list_numbers(), scaled.times, scaled.family, scaled.tables[0].fallback))
        )
        if 4 * arcs <= _MOST_ARCS and kinds * (general + 1) <= _MOST_COUNTS:
            return "classes"
    arcs = general * jobs**2 + sum(size**2 for size in sizes)
    return "circuits" if arcs <= _MOST_ARCS else None
