"""The group that each row's job joins in a merge.

A group goes by its number. The number after the last group's stands for no group.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ils_tui.editing.draft import Origins
from ils_tui.io.tables.roles import GROUP, GROUP_PROCESSOR, JOB_NAME, Role
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.structure.spellings import note_respellings
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.names import KnownNames, names_no_machine
from ils_tui.model.instance import NO_GROUP, Instance
from ils_tui.model.names import processor_number
from ils_tui.util.errors import BadValue, did_you_mean, quoted


class GroupColumn(NamedTuple):
    """A column of the table that names groups, by their own names or by their processors."""

    column: int
    groups: Sequence[int | None]
    """The group that it names in each row, if any."""


def read_group_column(table: Table, instance: Instance, role: Role) -> GroupColumn:
    """Read the column of groups, or that of their processors. Either takes both kinds of name."""
    by_name = {name: number for number, name in enumerate(instance.group_names)}
    by_processor = {instance.processors[number].name: number for number in by_name.values()}
    # Where a name is both, the column's own kind wins.
    numbers = by_processor | by_name if role is GROUP else by_name | by_processor
    known = KnownNames(numbers)
    column = table.roles[role]

    def parse(cell: Cell) -> int | None:
        text = text_of(cell)
        if known.has(text):
            return numbers[known.resolve(text)]
        if text.casefold() == NO_GROUP:
            return len(by_name)
        if names_no_machine(text):
            return None
        if role is GROUP_PROCESSOR:
            return processor_number(instance, text)
        otherwise = "add it there first, or leave the column out with --column group="
        if not by_name:
            otherwise = f"pass --column family={column + 1}, or --column group="
        remedy = did_you_mean(text, by_name, otherwise)
        raise BadValue(f"the instance has no group {quoted(text)}", remedy)

    groups = table.read(column, parse)
    note_respellings(table, known)
    return GroupColumn(column, groups)


def assign_groups(
    table: Table, instance: Instance, origins: Origins, columns: list[GroupColumn]
) -> list[int]:
    """Return each row's group.

    A job for which no column names a group stays where it is, or if it is new, has none.
    """
    named = _named_groups(table, instance, columns)
    no_group = len(instance.groups)
    # A table without groups is imported as one group, and its successor must fit that.
    is_one_group = len(instance.groups) == len(instance.processors) == 1
    default = 0 if is_one_group else no_group

    groups = []
    defaulted_rows = []
    for row, (group, origin) in enumerate(zip(named, origins)):
        if group is not None:
            groups.append(group)
        elif origin is not None:
            groups.append(instance.group_of(origin))
        else:
            groups.append(default)
            defaulted_rows.append(row)

    column = table.roles.first_column(GROUP, GROUP_PROCESSOR, JOB_NAME) or 0
    if not instance.general and no_group in groups:
        problem = "this job has no group, and the instance has no general-purpose processor"
        remedy = f"name its group, such as {quoted(instance.group_names[0])}, in a column 'group'"
        raise table.error(groups.index(no_group), column, problem, remedy)
    if instance.groups:
        result = "only general-purpose processors may run them"
        if is_one_group:
            result = f"they join the only one, {quoted(instance.group_names[0])}"
        table.note_rows(defaulted_rows, f"new jobs name no group in {{}}, so {result}", column)
    return groups


def _named_groups(table: Table, instance: Instance, columns: list[GroupColumn]) -> list[int | None]:
    """Return the group that the columns name in each row, if any. They must agree."""
    named: list[int | None] = [None] * len(table)
    for column, groups in columns:
        for row, group in enumerate(groups):
            if named[row] is None:
                named[row] = group
            elif group is not None and group != named[row]:
                raise _disagreement(table, instance, row, column, group)
    return named


def _disagreement(table: Table, instance: Instance, row: int, column: int, group: int) -> BadValue:
    problem = "this row puts the job both in a group and in none"
    if group < len(instance.groups):
        processor = quoted(instance.processors[group].name)
        name = quoted(instance.group_names[group])
        problem = f"{processor} runs only the jobs of the group {name}"
    return table.error(row, column, problem, "make the job's group and its machines agree")
