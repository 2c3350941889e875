"""The sets of jobs, and of processors, that are alike. Models and bounds count those together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from math import floor

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.setup_table import SetupTable


def setup_classes(scaled: IntegerInstance) -> list[list[int]]:
    """Divide the jobs into *classes*, within which no setup table in use tells them apart.

    That holds both before and after another job. Their times and own setups may still differ.
    """
    keys_by_table = [
        _class_keys(scaled.tables[number], first_rows)
        for number, first_rows in scaled.tables_in_use.items()
    ]
    classes: dict[Hashable, list[int]] = defaultdict(list)
    for job, keys in enumerate(zip(*keys_by_table)):
        classes[keys].append(job)
    return list(classes.values())


def _class_keys(table: SetupTable, first_rows: set[str]) -> Iterator[Hashable]:
    """Yield a key for each job, which is equal for jobs that this table treats alike."""
    jobs_in_pairs = set(table.pairs)
    for row in table.pairs.values():
        jobs_in_pairs.update(row)

    families_in_use = {*table.family[:-1], *first_rows}
    columns_by_row = [set(row) for name, row in table.families.items() if name in families_in_use]
    listed_columns: set[str] = set().union(*columns_by_row)
    full_columns: set[str] = set()
    if len(columns_by_row) == len(families_in_use):
        full_columns = set.intersection(*columns_by_row)

    for job, (family, column) in enumerate(zip(table.family, table.column)):
        if table.matrix or job in jobs_in_pairs:
            yield job  # a class of its own
            continue
        row_key = family if family in table.families else None
        column_key = column if column in listed_columns else None
        # In a column with gaps, the job's fallback decides what each predecessor costs.
        has_gaps = bool(column_key) and column not in full_columns
        fallback = table.fallback[job] if has_gaps else None
        yield row_key, column_key, fallback


def job_kinds(scaled: IntegerInstance, classes: list[list[int]]) -> list[list[int]]:
    """Divide the setup classes into *kinds*: jobs that could swap places in any schedule."""
    shared_table = scaled.tables[0]
    list_numbers = scaled.list_numbers()
    kinds: dict[Hashable, list[int]] = defaultdict(list)
    for class_number, jobs in enumerate(classes):
        for job in jobs:
            has_own_setup = shared_table.column[job] is None
            own_setup = shared_table.fallback[job] if has_own_setup else None
            eligibility = (list_numbers[job], scaled.eligible_processors.get(job))
            durations = tuple(sorted(scaled.durations.get(job, {}).items()))
            times = (scaled.times[job], scaled.whole_times[job])
            kinds[class_number, own_setup, eligibility, times, durations].append(job)
    return list(kinds.values())


def fitting_jobs(scaled: IntegerInstance, processor: int, upper: Fraction) -> list[int]:
    """Return the jobs that the processor may run, and that alone would not take it past `upper`."""
    capacity = floor(upper * scaled.own_ticks_per_unit(processor))
    jobs = scaled.jobs_for(processor)
    return [job for job in jobs if scaled.duration(job, processor) <= capacity]


def alike_processors(scaled: IntegerInstance, by_speed: bool = True) -> list[list[int]]:
    """Divide the processors into sets with the same jobs, setups, given durations and hours.

    With `by_speed` they have the same speed too; without it, each set is fastest first. A group's
    processor is a set of its own, and is left out if the group has no jobs.
    """
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for k in sorted(scaled.general, key=lambda k: scaled.speeds[k], reverse=True):
        setups = (scaled.table_of[k], scaled.first_rows[k])
        speed = scaled.speeds[k] if by_speed else None
        eligible_jobs = tuple(
            (job, scaled.durations.get(job, {}).get(k)) for job in scaled.eligible_jobs.get(k, ())
        )
        hours = (scaled.timing.closures.get(k), scaled.timing.first.get(k))
        alike[setups, speed, eligible_jobs, hours].append(k)

    special = [[group] for group in range(scaled.group_count) if scaled.lists[group]]
    return [*special, *alike.values()]


def interchangeable_processors(scaled: IntegerInstance) -> list[list[int]]:
    """Divide the alike processors further, by their crews, their tools and each job's needs."""
    resources = scaled.resources
    if resources is None:
        return alike_processors(scaled)
    sets: dict[Hashable, list[int]] = defaultdict(list)
    for number, processors in enumerate(alike_processors(scaled)):
        for k in processors:
            needs = tuple(resources.needs(job, k) for job in scaled.jobs_for(k))
            tools = tuple(place == k for place in resources.places)
            sets[number, resources.crew_of[k], needs, tools].append(k)
    return list(sets.values())
