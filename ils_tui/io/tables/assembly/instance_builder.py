"""The assembly of an instance from a table's jobs: in groups, or on general-purpose processors."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, filterfalse, repeat
from typing import Any

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.machine_columns import is_machine_heading
from ils_tui.io.tables.readers.plausibility import note_lone_machines
from ils_tui.io.tables.readers.processor_table import AllowedFamilies, ProcessorList, read_speeds
from ils_tui.io.tables.roles import FAMILY, GROUP, GROUP_PROCESSOR, GROUP_SPEED, ONLY, TIME, Role
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.column_references import column_reference
from ils_tui.io.tables.structure.spellings import note_respellings
from ils_tui.io.tables.structure.table import Table, quoted_list, text_of
from ils_tui.io.tables.values.names import (
    KnownNames,
    is_placeholder,
    may_be_list,
    means_all_but,
    names_no_machine,
    split_unknown,
)
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_PROCESSORS
from ils_tui.model.names import parse_name, processor_number
from ils_tui.model.parts import GeneralProcessor, Group, Job
from ils_tui.util.errors import BadValue, InputError, did_you_mean, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ONE

ProcessorNumbers = tuple[int, ...]


def _make_jobs(values: dict[str, list[Any]]) -> list[Job]:
    """Return the jobs, from a column of values for each of their attributes.

    The tuples are made directly, since calling Job for each row takes three times as long.
    """
    if len(values) == 1:
        # Jobs that have only a time can be shared. By identity, as hashing a Fraction is slow.
        times = {id(time): time for time in values[TIME.key]}
        shared = {key: Job(time) for key, time in times.items()}
        return [shared[id(time)] for time in values[TIME.key]]

    rows = zip(*(values.get(key) or repeat(None) for key in Job._fields))
    keywords: list[dict[str, Any]] = [{} for _ in values[TIME.key]]
    for key in Job.keyword_fields:
        for given, value in zip(keywords, values.get(key, ())):
            if value is not None:
                given[key] = value
    return [
        Job.with_keyword_fields(row, given) if given else tuple.__new__(Job, row)
        for row, given in zip(rows, keywords)
    ]


def instance_with_groups(jobs: JobTableReader, base: Instance, options: ImportOptions) -> Instance:
    """Return `base` with the jobs in the paper's model: each group has a processor of its own."""
    table = jobs.table
    rows_by_group = _rows_by_group(jobs)
    _check_processor_count(table, len(rows_by_group) + len(options.general))
    values: dict[Role, list[Any]] = {}
    if GROUP_PROCESSOR in table.roles:
        column = table.roles[GROUP_PROCESSOR]
        values[GROUP_PROCESSOR] = table.read(column, lambda cell: parse_name(text_of(cell)))
    if GROUP_SPEED in table.roles:
        values[GROUP_SPEED] = read_speeds(table, table.roles[GROUP_SPEED], jobs.numbers)
    _note_lone_machines_of_groups(table)

    all_jobs = _make_jobs(jobs.values)
    jobs.arithmetic.rows = list(chain.from_iterable(rows_by_group.values()))
    groups = []
    for name, rows in rows_by_group.items():
        attributes = {}
        for role in values:
            if value := _common_value(table, role, values[role], rows, "group"):
                attributes[role.key] = value
        groups.append(Group(tuple([all_jobs[row] for row in rows]), name=name, **attributes))
    instance = replace(base, groups=tuple(groups), general=options.general)

    speeds = _given_speeds(instance.group_names, options, "group")
    groups = [
        group._replace(speed=speeds.get(name, group.speed))
        for name, group in zip(instance.group_names, groups)
    ]
    return replace(instance, groups=tuple(groups))


def _note_lone_machines_of_groups(table: Table) -> None:
    column = table.roles.first_column(GROUP_PROCESSOR, GROUP)
    if column is None:
        return
    if GROUP_PROCESSOR in table.roles or is_machine_heading(table.headings[column]):
        names = {cell: [text_of(cell)] if cell != "" else [] for cell in table.distinct(column)}
        note_lone_machines(table, column, names)


def _rows_by_group(jobs: JobTableReader) -> dict[str | None, list[int]]:
    """Return the rows of each group. A table that names none is one group, without a name."""
    table = jobs.table
    column = table.roles.first_column(GROUP, GROUP_PROCESSOR)
    if column is None:
        return {None: list(range(len(table)))}
    rows: dict[str | None, list[int]] = {}
    for row, name in enumerate(jobs.read_as(GROUP, column)):
        rows.setdefault(name, []).append(row)
    if None in rows:
        # Merged cells are saved like this too, so it cannot be taken for "no group".
        flag = _as_only(table, column)
        remedy = f"fill the cell in, or if any machine may run it, pass {flag}"
        raise table.error(rows[None][0], column, "this job has no group", remedy)
    return rows


def _check_processor_count(table: Table, count: int) -> None:
    if count > MAX_PROCESSORS:
        problem = f"the table makes more than the limit of {MAX_PROCESSORS:,} processors"
        raise table.error(None, 0, problem, "check which column gives the group or the machine")


def _common_value(table: Table, role: Role, values: list[Any], rows: list[int], owner: str) -> Any:
    """Return the one value that the rows of a group or a processor give, if any."""
    filled = [row for row in rows if values[row] is not None]
    if not filled:
        return None
    first = filled[0]
    column = table.roles[role]
    for row in filled:
        # Equal cells share one object, and comparing Fractions is slow.
        if values[row] is not values[first] and values[row] != values[first]:
            where = table.grid.spell_lines([table.lines[first]])
            text = quoted(cell_text(table.columns[column][first]))
            problem = f"a {owner} has one {role.key}, but {where} gives it {text}"
            remedy = f"make them agree, or leave the column out with --column {role.key}="
            raise table.error(row, column, problem, remedy)
    return values[first]


def _given_speeds(names: Sequence[str], options: ImportOptions, owner: str) -> dict[str, Fraction]:
    """Return the speeds that the options give, which must all be for one of the names."""
    for name in options.speeds.keys() - set(names):
        remedy = did_you_mean(name, names, f"the first is {quoted(names[0])}")
        raise BadValue(f"a speed is given for {quoted(name)}, which is not a {owner}", remedy)
    return dict(options.speeds)


def _machines_by_cell(table: Table, column: int, are_lists: bool) -> dict[Cell, list[str]]:
    """Return the processors that each cell names. An empty list is any of them."""
    texts = {cell: text_of(cell) for cell in table.distinct(column)}
    names = split_unknown([text for text in texts.values() if text], are_lists)
    return {cell: [] if names_no_machine(text) else names[text] for cell, text in texts.items()}


def _as_only(table: Table, column: int) -> ImportFlag:
    return ImportFlag("--column", f"only={column_reference(table.headings, column)}")


def lists_machines(table: Table, column: int) -> bool:
    """Return whether a column of machines has lists or leaves one open, and note why."""
    machines = _machines_by_cell(table, column, are_lists=False)
    for cell, names in machines.items():
        example = cell_text(cell)
        if len(names) > 1 or (example and names_no_machine(example)) or means_all_but(example):
            text = f"took {table.label(column)} as the machines that may run each job"
            table.note(f"{text}, as in {quoted(example)}")
            return True
    for cell in machines:
        if may_be_list(cell_text(cell)):
            text = f"took {quoted(cell_text(cell))} as one name"
            line = table.lines[table.first_row_with(column, cell)]
            table.note(f"{text}; for a list, pass {_as_only(table, column)}", line, column)
            break
    return False


def processors_named_by_jobs(
    jobs: JobTableReader, count: int, of_products: Sequence[str] = ()
) -> ProcessorList:
    """Return the processors that the jobs and the products name, made up to a `count` above 0."""
    table = jobs.table
    column = table.roles.get(ONLY)
    names = list(jobs.times_by_processor)
    if column is not None and not names:
        names = _processors_in_column(table, column)
    if of_products:
        names = [*of_products, *filterfalse(KnownNames(of_products).has, names)]
    _check_processor_count(table, len(names))
    if not count:
        return ProcessorList(tuple(map(GeneralProcessor, names)))

    default_names = [f"M{number}" for number in range(1, count + 1)]
    if KnownNames(default_names).has_all(names):
        return ProcessorList((GeneralProcessor(),) * count)
    if len(names) > count:
        problem = f"the table names {len(names):,} processors, which is more than {count:,}"
        raise table.error(None, column or 0, problem, "raise --processors, or leave it out")
    taken = set(names)
    free_names = [name for name in default_names if name not in taken]
    missing = count - len(names)
    names += free_names[len(free_names) - missing :]
    return ProcessorList(tuple(map(GeneralProcessor, names)))


def _processors_in_column(table: Table, column: int) -> list[str]:
    """Return the names in a column of lists, each as it is first spelled."""
    table.parse(column, cell_text)  # this refuses error cells
    machines = _machines_by_cell(table, column, are_lists=True)
    names_by_cell = table.parse(column, lambda cell: [parse_name(name) for name in machines[cell]])
    first_spellings: dict[str, str] = {}
    for names_in_cell in names_by_cell.values():
        for name in filter(None, names_in_cell):
            first_spellings.setdefault(name.casefold(), name)
    names = list(first_spellings.values())
    if names:
        text = f"{table.label(column)} names the processors {quoted_list(names, 12)}"
        table.note(text, column=column)
    spelled = {
        cell: [first_spellings[name.casefold()] for name in names_in_cell if name]
        for cell, names_in_cell in names_by_cell.items()
    }
    note_lone_machines(table, column, spelled)
    return names


def instance_with_general_processors(
    jobs: JobTableReader, processors: ProcessorList, base: Instance, options: ImportOptions
) -> Instance:
    """Return `base` with jobs of no group, which each say which processors may run them."""
    table = jobs.table
    general = (*processors.processors, *options.general)
    _check_processor_count(table, len(general))
    if not general:
        raise table.error(None, 0, "the table names no processor", "pass --processors N")
    base = replace(base, general=general, calendars=FrozenDict(processors.calendars))

    known = KnownNames(base.processor_numbers)
    listed = _listed_processors(table, base, known)
    allowed = (
        _narrow_by_family(jobs, processors.families, listed) if processors.families else listed
    )
    values = dict(jobs.values)
    jobs.arithmetic.speed_factors = processors.speed_factors
    jobs.arithmetic.efficiencies = dict(zip(base.processor_numbers, processors.efficiencies))
    if jobs.times_by_processor:
        values["durations"] = durations_of(jobs, base, allowed)
        values[TIME.key] = [min(durations.values()) for durations in values["durations"]]
    elif any(len(numbers) < len(general) for numbers in allowed):
        values[ONLY.key] = [numbers if len(numbers) < len(general) else None for numbers in allowed]
    note_respellings(table, known)

    names = list(base.processor_numbers)
    speeds = _speeds_in_table(jobs, listed, names) | _given_speeds(names, options, "processor")
    general = tuple(
        processor._replace(speed=speeds.get(name, processor.speed))
        for name, processor in zip(names, general)
    )
    efficiencies = jobs.arithmetic.efficiencies
    has_speeds = any(each.speed != efficiencies.get(each.name or "", ONE) for each in general)
    if jobs.times_by_processor and has_speeds:
        table.note("times by processor are taken as they are, not divided by the speeds")
    return replace(base, general=general, ungrouped=tuple(_make_jobs(values)))


def _listed_processors(table: Table, base: Instance, known: KnownNames) -> list[ProcessorNumbers]:
    """Return the processors that each row lists in the column `only`, or else all of them."""
    everyone = tuple(range(len(base.general)))
    if ONLY not in table.roles:
        return [everyone] * len(table)

    def parse(cell: Cell) -> ProcessorNumbers:
        text = text_of(cell)
        if not known.has(text) and names_no_machine(text):
            return everyone
        names = known.split(text)
        if not names:
            raise BadValue(f"{quoted(text)} leaves no processor", "name those that may run the job")
        return tuple(sorted({processor_number(base, name) for name in names}))

    column = table.roles[ONLY]
    texts = {cell: text_of(cell) for cell in table.distinct(column)}
    placeholders = {cell: text for cell, text in texts.items() if is_placeholder(text)}
    undecided = [cell for cell, text in placeholders.items() if not known.has(text)]
    if undecided:
        examples = quoted_list([texts[cell] for cell in undecided], 3)
        text = f"the job in {{}} may run anywhere, as {examples} is no machine"
        table.note_rows(table.rows_with(column, set(undecided)), text, column)
    return table.read(column, parse)


def _narrow_by_family(
    jobs: JobTableReader, families: Sequence[AllowedFamilies], listed: list[ProcessorNumbers]
) -> list[ProcessorNumbers]:
    """Return those of each row's listed processors that may run its family."""
    table = jobs.table
    if FAMILY.key not in jobs.values:
        problem = "the processors list families, but no column of families was recognised here"
        remedy = "pass --column family=HEADING, or --processor-column families="
        raise table.error(None, 0, problem, remedy)

    def may_run(processor: int, family: str | None) -> bool:
        # The processors that the options add come after those of the table, and run anything.
        allowed = families[processor] if processor < len(families) else None
        return family is None or allowed is None or family in allowed

    cases = list(zip(jobs.values[FAMILY.key], listed))
    eligible: dict[tuple[str | None, ProcessorNumbers], ProcessorNumbers] = {}
    for case in dict.fromkeys(cases):
        family, numbers = case
        eligible[case] = tuple(number for number in numbers if may_run(number, family))
        if not eligible[case]:
            theirs = [families[number] or () for number in numbers]
            raise _no_processor_for_family(table, cases.index(case), family, theirs)

    without_family = [row for row, (family, _) in enumerate(cases) if family is None]
    table.note_rows(without_family, "there is no family in {}, so any processor may run the job")
    return [eligible[case] for case in cases]


def _no_processor_for_family(
    table: Table, row: int, family: str, family_lists: Sequence[Iterable[str]]
) -> InputError:
    subject = "no processor named here" if ONLY in table.roles else "no processor"
    problem = f"{subject} may run the family {quoted(family)}"
    remedy = "list it among a processor's families"
    similar = KnownNames(chain.from_iterable(family_lists)).resolve(family)
    if similar != family:
        remedy = f"if it is {quoted(similar)}, spell it alike in every table"
    return table.error(row, table.roles[FAMILY], problem, remedy)


def durations_of(
    jobs: JobTableReader, instance: Instance, allowed: list[ProcessorNumbers]
) -> list[FrozenDict[int, Fraction]]:
    """Return each row's times on those of its allowed processors for which it gives one."""
    table = jobs.table
    known = KnownNames(instance.processor_numbers)
    times_on = {}
    for column, name in jobs.assigner.processor_of_column.items():
        try:
            number = processor_number(instance, known.resolve(name))
        except BadValue as error:
            raise table.error(None, column, error.problem, error.remedy) from None
        times_on[number] = jobs.times_by_processor[name]
        if efficiency := jobs.arithmetic.efficiencies.get(instance.processors[number].name):
            times_on[number] = [time and time / efficiency for time in times_on[number]]
    idle = [each.name for number, each in enumerate(instance.processors) if number not in times_on]
    if idle:
        names = ", ".join(map(quoted, idle[:8]))
        table.note(f"no column gives times on {names}, so nothing runs there")

    numbers = sorted(times_on)
    durations = []
    for row, times in enumerate(zip(*(times_on[number] for number in numbers))):
        by_processor = FrozenDict(
            (number, time)
            for number, time in zip(numbers, times)
            if time is not None and number in allowed[row]
        )
        if not by_processor:
            problem = "this job has no time on any processor that may run it"
            raise table.error(row, jobs.assigner.time_columns[0], problem, "give it one")
        durations.append(by_processor)
    return durations


def _speeds_in_table(
    jobs: JobTableReader, listed: list[ProcessorNumbers], names: list[str]
) -> dict[str, Fraction]:
    """Return the speed of each processor that a row with a speed lists."""
    table = jobs.table
    if GROUP_SPEED not in table.roles:
        return {}
    speeds = read_speeds(table, table.roles[GROUP_SPEED], jobs.numbers)
    rows_by_processor: dict[int, list[int]] = {}
    for row, numbers in enumerate(listed):
        if speeds[row]:
            for number in numbers:
                rows_by_processor.setdefault(number, []).append(row)
    return {
        names[number]: _common_value(table, GROUP_SPEED, speeds, rows, "processor")
        for number, rows in rows_by_processor.items()
    }
