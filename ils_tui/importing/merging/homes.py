"""The list that each row goes to: a group's, or that of the jobs of no group."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.instance import NO_GROUP, Instance
from ils_tui.core.names import processor_number
from ils_tui.editing.draft import Origins
from ils_tui.importing.assembling import note_respelled
from ils_tui.importing.sources.cells import Cell
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.values.lists import Known, names_no_machine

Claim = tuple[int, Sequence[int | None]]
"""A column, and the list that it names in each row, if any."""


def named_groups(table: Table, instance: Instance, role: str) -> Claim:
    """A group goes by its name, or by its processor's."""
    groups = {name: k for k, name in enumerate(instance.group_names)}
    owners = {instance.processors[k].name: k for k in groups.values()}
    numbers = owners | groups if role == "group" else groups | owners
    known, at = Known(numbers), table.roles[role]

    def number(cell: Cell) -> int | None:
        if known.has(text := text_of(cell)):
            return numbers[known.name(text)]
        if text.casefold() == NO_GROUP:
            return len(groups)
        if names_no_machine(text):
            return None
        if role == "processor":
            return processor_number(instance, text)
        otherwise = "add it there first, or leave the column out with --column group="
        if not groups:
            otherwise = f"pass --column family={at + 1}, or --column group="
        remedy = did_you_mean(text, groups, otherwise)
        raise BadValue(f"the instance has no group {quoted(text)}", remedy)

    named = table.read(at, number)
    note_respelled(table, known)
    return at, named


def homes_of(table: Table, instance: Instance, sources: Origins, claims: list[Claim]) -> list[int]:
    """A job for which no column names a group stays where it is, or if it is new, has none."""
    named: list[int | None] = [None] * len(table)
    for at, claimed in claims:
        for row, (one, other) in enumerate(zip(named, claimed)):
            if one is None:
                named[row] = other
            elif other is not None and other != one:
                raise _disagreement(table, instance, row, at, other)
    top = len(instance.groups)
    # A table without groups is imported as one group, and its successor must fit that.
    default = 0 if top == len(instance.processors) == 1 else top
    homes = [
        home if home is not None else default if source is None else instance.group_of(source)
        for home, source in zip(named, sources)
    ]
    at = table.roles.get("group", table.roles.get("processor", table.roles.get("name", 0)))
    if not instance.general and top in homes:
        problem = "this job has no group, and the instance has no general-purpose processor"
        remedy = f"name its group, such as {quoted(instance.group_names[0])}, in a column 'group'"
        raise table.error(homes.index(top), at, problem, remedy)
    if top:
        unplaced = [row for row, home in enumerate(named) if home is None]
        where = "only general-purpose processors may run them"
        if default != top:
            where = f"they join the only one, {quoted(instance.group_names[0])}"
        new = [row for row in unplaced if sources[row] is None]
        table.note_rows(new, f"new jobs name no group in {{}}, so {where}", at)
    return homes


def _disagreement(table: Table, instance: Instance, row: int, at: int, group: int) -> BadValue:
    problem = "this row puts the job both in a group and in none"
    if group < len(instance.groups):
        processor, name = instance.processors[group].name, instance.group_names[group]
        problem = f"{quoted(processor)} runs only the jobs of the group {quoted(name)}"
    return table.error(row, at, problem, "make the job's group and its machines agree")
