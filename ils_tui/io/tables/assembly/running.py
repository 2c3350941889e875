"""The marking of the orders that a first table says are under way."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.roles import RUNNING_ON, STATUS
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.model.instance import Instance


def with_running_orders(instance: Instance, jobs: JobTableReader) -> Instance:
    """Return the instance with each processor on the one order that the table says it runs."""
    table = jobs.table
    column = table.roles.first_column(RUNNING_ON, STATUS)
    if column is None or not any(jobs.is_running):
        return instance
    numbers = {name: number for number, name in enumerate(instance.group_names)}
    numbers |= instance.processor_numbers
    known = KnownNames(numbers)

    rows = jobs.arithmetic.rows or range(len(table))
    claims: dict[int | None, list[int]] = {}
    for job, row in enumerate(rows):
        if jobs.is_running[row]:
            number = numbers.get(known.resolve(jobs.machines[row] or ""))
            if number not in instance.processors_for(job):
                number = None
            claims.setdefault(number, []).append(job)

    owners: list[Any] = [*instance.groups, *instance.general]
    held = Counter[str]()
    for number, claiming in claims.items():
        tools = list(instance.uses_of(claiming[0]) or ())
        claiming_rows = sorted(rows[job] for job in claiming)
        if number is None:
            text = "the running orders in {} name no one machine that may run them"
        elif len(claiming) > 1:
            text = "several orders run on one machine in {}"
        elif any(held[name] == instance.resources[name].count for name in tools):
            text = "the running orders in {} need a tool that another running order holds"
        else:
            held.update(tools)
            owners[number] = owners[number]._replace(running=claiming[0])
            continue
        table.note_rows(claiming_rows, f"{text}, so each is planned like any other", column)
    count = len(instance.groups)
    return replace(instance, groups=tuple(owners[:count]), general=tuple(owners[count:]))
