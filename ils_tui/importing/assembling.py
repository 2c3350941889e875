"""The jobs of a table, put in groups or on the processors that may run them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from typing import Any

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.fields import GROUP_FIELDS
from ils_tui.core.instance import FrozenDict, GeneralProcessor, Group, Instance, Job, parse_name
from ils_tui.core.limits import MAX_PROCESSORS
from ils_tui.core.names import processor_number
from ils_tui.core.numbers import ONE
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.job_table import JobTable
from ils_tui.importing.tables.options import ImportOptions
from ils_tui.importing.tables.processor_table import Plant, read_speeds
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.values.lists import (
    Known,
    may_be_list,
    means_all_but,
    means_any,
    names_no_machine,
    split_unknown,
)

Numbers = tuple[int, ...]


def make_jobs(values: dict[str, list[Any]]) -> list[Job]:
    """From a column of values for each field."""
    plain = zip(*(values.get(key) or repeat(None) for key in Job._fields))
    later = [key for key in Job.later_fields if key in values]
    if len(values) == 1:
        alike = {id(time): time for time in values["time"]}
        bare = {key: Job(time) for key, time in alike.items()}
        return [bare[id(time)] for time in values["time"]]
    jobs = list(map(tuple.__new__, repeat(Job), plain))
    extended = type(Job(ONE, weight=ONE))  # calling Job for each would take three times as long
    for row, rest in enumerate(zip(*map(values.__getitem__, later))):
        if given := {key: value for key, value in zip(later, rest) if value is not None}:
            jobs[row] = tuple.__new__(extended, jobs[row])
            vars(jobs[row]).update(given)
    return jobs


def in_groups(jobs: JobTable, scope: Instance, options: ImportOptions) -> Instance:
    """The paper's model: each group has a processor of its own."""
    table, roles = jobs.table, jobs.table.roles
    members: dict[str | None, list[int]] = {None: list(range(len(table)))}
    if (at := roles.get("group", roles.get("processor"))) is not None:
        members = {}
        for row, name in enumerate(jobs.read_field(at, GROUP_FIELDS["name"])):
            members.setdefault(name, []).append(row)
        if None in members:
            # Merged cells are saved like this too, so it cannot be taken for "no group".
            remedy = f"fill the cell in, or if any machine may run it, pass --column only={at + 1}"
            raise table.error(members[None][0], at, "this job has no group", remedy)
    _check_count(table, len(members) + len(options.general))
    given: dict[str, list[Any]] = {}
    if "processor" in roles:
        given["processor"] = table.read(roles["processor"], lambda cell: parse_name(text_of(cell)))
    if "speed" in roles:
        given["speed"] = read_speeds(table, jobs.numbers)
    made, groups = make_jobs(jobs.values), []
    for name, rows in members.items():
        agreed = {
            role: _agreed(table, role, values, rows, "group") for role, values in given.items()
        }
        attributes: dict[str, Any] = {role: value for role, value in agreed.items() if value}
        groups.append(Group(tuple(map(made.__getitem__, rows)), name=name, **attributes))
    instance = replace(scope, groups=tuple(groups), general=options.general)
    speeds = _speeds(instance.group_names, options, "group")
    groups = [
        g._replace(speed=speeds.get(n, g.speed)) for n, g in zip(instance.group_names, groups)
    ]
    return replace(instance, groups=tuple(groups))


def _check_count(table: Table, count: int) -> None:
    if count > MAX_PROCESSORS:
        problem = f"the table makes more than the limit of {MAX_PROCESSORS:,} processors"
        raise table.error(None, 0, problem, "check which column gives the group or the machine")


def _agreed(table: Table, role: str, values: list[Any], rows: list[int], owner: str) -> Any:
    filled = [row for row in rows if values[row] is not None]
    first, at = filled[0] if filled else 0, table.roles[role]
    for row in filled:
        if values[row] is not values[first] and values[row] != values[first]:
            where, cell = table.grid.spell_lines([table.lines[first]]), table.columns[at][first]
            problem = f"a {owner} has one {role}, but {where} gives it {quoted(shown(cell))}"
            remedy = f"make them agree, or leave the column out with --column {role}="
            raise table.error(row, at, problem, remedy)
    return values[first] if filled else None


def _speeds(names: Sequence[str], options: ImportOptions, kind: str) -> dict[str, Fraction]:
    for name in options.speeds.keys() - set(names):
        remedy = did_you_mean(name, names, f"the first is {quoted(names[0])}")
        raise BadValue(f"a speed is given for {quoted(name)}, which is not a {kind}", remedy)
    return dict(options.speeds)


def machine_lists(table: Table, at: int, are_lists: bool) -> dict[Cell, list[str]]:
    """The processors that each cell names. An empty list is any of them."""
    texts = {cell: text_of(cell) for cell in table.distinct(at)}
    parts = split_unknown([text for text in texts.values() if text], are_lists)
    return {cell: [] if names_no_machine(text) else parts[text] for cell, text in texts.items()}


def names_several(table: Table, at: int) -> bool:
    """Whether a column of machines holds lists, so that it cannot give groups."""
    lists = machine_lists(table, at, are_lists=False)
    several = [
        cell
        for cell, names in lists.items()
        if names[1:] or means_any(shown(cell)) or means_all_but(shown(cell))
    ]
    if several:
        example = quoted(shown(several[0]))
        table.note(f"took {table.label(at)} as the machines that may run each job, as in {example}")
        return True
    if (cell := next((cell for cell in lists if may_be_list(shown(cell))), None)) is not None:
        text = f"took {quoted(shown(cell))} as one name; for a list, pass --column only={at + 1}"
        table.note(text, table.lines[table.columns[at].index(cell)], at)
    return False


def named_processors(jobs: JobTable, count: int | None) -> Plant:
    """Those that the job table itself names, made up to `count`."""
    table, known = jobs.table, dict.fromkeys(jobs.times_by_processor)
    if (at := table.roles.get("only")) is not None and not known:
        table.parse(at, shown)  # this refuses error cells
        lists = machine_lists(table, at, are_lists=True)
        named = table.parse(at, lambda cell: list(map(parse_name, lists[cell])))
        spellings: dict[str, str] = {}
        for name in (name for names in named.values() for name in names if name):
            known[spellings.setdefault(name.casefold(), name)] = None
        if known:
            some = ", ".join(map(quoted, list(known)[:12])) + ", ..." * (len(known) > 12)
            table.note(f"{table.label(at)} names the processors {some}", column=at)
    _check_count(table, len(known))
    defaults = [f"M{number}" for number in range(1, (count or 0) + 1)]
    if count and Known(defaults).has_all(known):
        return Plant((GeneralProcessor(),) * count)
    if count and len(known) > count:
        problem = f"the table names {len(known):,} processors, which is more than {count:,}"
        raise table.error(None, at or 0, problem, "raise --processors, or leave it out")
    spare = [name for name in reversed(defaults) if name not in known][: (count or 0) - len(known)]
    return Plant(tuple(map(GeneralProcessor, [*known, *reversed(spare)])))


def on_processors(
    jobs: JobTable, plant: Plant, scope: Instance, options: ImportOptions
) -> Instance:
    """Every processor is general-purpose, and each job says which may run it."""
    table, values = jobs.table, dict(jobs.values)
    general = (*plant.processors, *options.general)
    _check_count(table, len(general))
    if not general:
        raise table.error(None, 0, "the table names no processor", "pass --processors N")
    scope = replace(scope, general=general, calendars=FrozenDict(plant.calendars))
    known, everyone = Known(scope.processor_numbers), tuple(range(len(general)))

    def listed(cell: Cell) -> Numbers:
        if not known.has(text := text_of(cell)) and names_no_machine(text):
            return everyone
        if not (names := known.split(text)):
            raise BadValue(f"{quoted(text)} leaves no processor", "name those that may run the job")
        return tuple(sorted({processor_number(scope, name) for name in names}))

    at = table.roles.get("only")
    named = [everyone] * len(table) if at is None else table.read(at, listed)
    allowed = _for_family(jobs, plant, named) if plant.families else named
    if jobs.times_by_processor:
        values["durations"] = durations_of(jobs, scope, allowed)
        values["time"] = [min(durations.values()) for durations in values["durations"]]
    elif any(len(numbers) < len(general) for numbers in allowed):
        values["only"] = [numbers if len(numbers) < len(general) else None for numbers in allowed]
    note_respelled(table, known)
    names = list(scope.processor_numbers)
    speeds = _speeds_in_table(jobs, named, names) | _speeds(names, options, "processor")
    general = tuple(p._replace(speed=speeds.get(name, p.speed)) for name, p in zip(names, general))
    if jobs.times_by_processor and any(processor.speed != 1 for processor in general):
        table.note("times by processor are taken as they are, not divided by the speeds")
    return replace(scope, general=general, ungrouped=tuple(make_jobs(values)))


def note_respelled(table: Table, known: Known) -> None:
    if known.respelled:
        pairs = [f"{quoted(text)} as {quoted(name)}" for text, name in known.respelled.items()]
        more = f", and {len(pairs) - 5:,} more likewise" * (len(pairs) > 5)
        table.note(f"took {', '.join(pairs[:5])}{more}")


def _for_family(jobs: JobTable, plant: Plant, named: list[Numbers]) -> list[Numbers]:
    table, lists = jobs.table, plant.families
    if "family" not in jobs.values:
        problem = "the processors list families, but no column of families was recognised here"
        remedy = "pass --column family=HEADING, or --processor-column families="
        raise table.error(None, 0, problem, remedy)
    keys = list(zip(jobs.values["family"], named))
    allowed: dict[tuple[str | None, Numbers], Numbers] = {}
    for family, numbers in dict.fromkeys(keys):
        fit = (
            k for k in numbers if k >= len(lists) or lists[k] is None or family in (lists[k] or ())
        )
        allowed[family, numbers] = numbers if family is None else tuple(fit)
        if not allowed[family, numbers]:
            row, which = keys.index((family, numbers)), "named here " * ("only" in table.roles)
            problem = f"no processor {which}may run the family {quoted(family)}"
            listed = Known(name for k in numbers for name in lists[k] or ()).name(family or "")
            remedy = "list it among a processor's families"
            if listed != family:
                remedy = f"if it is {quoted(listed)}, spell it alike in every table"
            raise table.error(row, table.roles.get("family", 0), problem, remedy)
    lacking = [row for row, (family, _) in enumerate(keys) if family is None]
    table.note_rows(lacking, "there is no family in {}, so any processor may run the job")
    return list(map(allowed.__getitem__, keys))


def durations_of(
    jobs: JobTable, scope: Instance, allowed: list[Numbers]
) -> list[FrozenDict[int, Fraction]]:
    table, columns = jobs.table, {}
    for at, name in jobs.columns.by_processor.items():
        try:
            number = processor_number(scope, Known(scope.processor_numbers).name(name))
        except BadValue as error:
            raise table.error(None, at, error.problem, error.remedy) from None
        columns[number] = jobs.times_by_processor[name]
    if idle := [p.name for k, p in enumerate(scope.processors) if k not in columns]:
        table.note(
            f"no column gives times on {', '.join(map(quoted, idle[:8]))}, so nothing runs there"
        )
    numbers, rows = sorted(columns), []
    for row, (may, *times) in enumerate(zip(allowed, *map(columns.__getitem__, numbers))):
        rows.append(
            FrozenDict((k, t) for k, t in zip(numbers, times) if t is not None and k in may)
        )
        if not rows[-1]:
            problem = "this job has no time on any processor that may run it"
            raise table.error(row, next(iter(jobs.columns.by_processor)), problem, "give it one")
    return rows


def _speeds_in_table(jobs: JobTable, named: list[Numbers], names: list[str]) -> dict[str, Fraction]:
    table, rows = jobs.table, dict[int, list[int]]()
    if "speed" not in table.roles:
        return {}
    speeds = read_speeds(table, jobs.numbers)
    for row, numbers in enumerate(named):
        for number in numbers if speeds[row] else ():
            rows.setdefault(number, []).append(row)
    return {
        names[k]: _agreed(table, "speed", speeds, each, "processor") for k, each in rows.items()
    }
