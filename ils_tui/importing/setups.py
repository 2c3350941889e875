"""A changeover table's entries, as the instance's setup sections."""

from __future__ import annotations

import glob
import re
from collections.abc import Collection
from dataclasses import replace
from fnmatch import fnmatchcase
from fractions import Fraction
from itertools import product
from typing import Any

from ils_tui.core.errors import BadValue, closest, quoted
from ils_tui.core.instance import START_NAME, Instance, Setups, freeze, parse_label
from ils_tui.core.limits import MAX_VALUES
from ils_tui.core.names import processor_number
from ils_tui.core.numbers import ZERO
from ils_tui.files.setup_reader import family_key
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.changeover_table import (
    AFTER,
    BEFORE,
    PROCESSOR,
    TIME,
    Entries,
    is_forbidden,
)
from ils_tui.importing.tables.measures import Measures, Timed
from ils_tui.importing.tables.table import text_of
from ils_tui.importing.values.amounts import is_nothing
from ils_tui.importing.values.lists import Known, means_any
from ils_tui.importing.values.words import phrase_of, phrase_set

Pairs = dict[tuple[str, str], Fraction]

_ANY = "\0"
_OTHERS = phrase_set(
    "other, others, any other, all other, all others, anything, everything else, default, else, "
    "sonstige, andere, alle anderen, übrige, autre, autres, otro, otros, otras, resto, altro, "
    "altri, altre, 其他, 其它"
)
_DASHES = ("-", "–", "—")
_FORBIDDEN = Fraction(-1)


def with_changeovers(
    instance: Instance, entries: Entries, column: Timed, measures: Measures, families: Known
) -> Instance:
    in_use = instance.families_in_use()
    given = _read(instance, entries, column, measures, families, set(in_use))
    if any(_FORBIDDEN in pairs.values() for pairs in given.values()):
        given = _with_prohibitive_time(given, instance, entries)
    firsts = list(dict.fromkeys([*in_use, *(p.last for p in instance.processors if p.last)]))
    shared = _expanded(given.get(None, {}), firsts, in_use, entries)
    own = {
        k: shared | _expanded(p, firsts, in_use, entries) for k, p in given.items() if k is not None
    }
    _note_gaps(instance, entries, shared, own)
    records: list[Any] = [*instance.groups, *instance.general]
    for number, pairs in own.items():
        records[number] = records[number]._replace(setups=_section(pairs))
    count = len(instance.groups)
    groups, general = tuple(records[:count]), tuple(records[count:])
    return replace(instance, setups=_section(shared), groups=groups, general=general)


def _read(
    instance: Instance,
    entries: Entries,
    column: Timed,
    measures: Measures,
    families: Known,
    in_use: set[str],
) -> dict[int | None, Pairs]:
    """By processor, with None for all of them."""
    known, processors = measures.durations(column), Known(instance.processor_numbers)
    respelled: dict[str, list[str]] = {}

    def family(cell: Cell) -> list[str]:
        text = text_of(cell)
        if not families.has(text):
            if means_any(text) or phrase_of(text) in _OTHERS:
                return [_ANY]
            if meant := _several(text, families, in_use):
                respelled[text] = meant
                return meant
        return [family_key(families.name(parse_label(text) or ""), in_use)]

    def time(cell: Cell) -> Fraction | None:
        if is_forbidden(cell) or cell in _DASHES:
            return None if cell in _DASHES else _FORBIDDEN
        if cell != "" and is_nothing(cell):
            problem = f"{quoted(shown(cell))} may mean no setup, or a forbidden changeover"
            raise BadValue(problem, "write 0 or X")
        if (value := known[cell] if cell in known else column.duration(cell).amount) < 0:
            raise BadValue(f"the setup is negative ({shown(cell)})", "write 0 or a positive number")
        return value

    def owners(cell: Cell) -> list[int | None]:
        if not processors.has(text := text_of(cell)) and (not text or means_any(text)):
            return [None]
        if text.isdigit() and not processors.has(text) and processors.has(f"M{text}"):
            text = f"M{text}"
        try:
            return [processor_number(instance, name) for name in processors.split(text) or [text]]
        except BadValue as error:
            remedy = f"{error.remedy}, or pass --processors NAMES".replace("?, or", "? Or")
            raise BadValue(error.problem, remedy) from None

    columns = entries.read(BEFORE, family), entries.read(AFTER, family), entries.read(TIME, time)
    rows = list(zip(*columns, entries.read(PROCESSOR, owners)))
    if 2 * sum(len(a) * len(b) * len(numbers) for a, b, _, numbers in rows) > MAX_VALUES:
        raise entries.error(None, 0, "the table stands for too many pairs", "use fewer families")
    given: dict[int | None, Pairs] = {}
    listed: dict[int | None, Pairs] = {}  # a pair that has a row to itself wins over these
    for row, (befores, afters, value, numbers) in enumerate(rows):
        is_single = len(befores) == len(afters) == 1
        for before, after, number in product(befores, afters, numbers):
            is_diagonal = before == after != _ANY
            if value is None or (is_diagonal and (value is _FORBIDDEN or not is_single)):
                continue  # people cross out the diagonal
            if not before or not after or after == START_NAME:
                problem = "this changeover is not between two families"
                remedy = "name both families, or write * for any; 'start' can only be the first"
                raise entries.error(row, TIME, problem, remedy)
            pairs = (given if is_single else listed).setdefault(number, {})
            if pairs.setdefault((before, after), value) != value:
                problem = f"the changeover {_spelled(before, after)} is given twice"
                raise entries.error(row, TIME, problem, "keep only one of the two")
    for number, pairs in listed.items():
        given[number] = pairs | given.get(number, {})
    for text, names in list(respelled.items())[:5]:
        some = ", ".join(map(quoted, names[:5])) + ", ..." * (len(names) > 5)
        entries.note(f"took {quoted(text)} as {some}")
    columns_of_times = (at for r, at in entries.source.roles.items() if "changeovers:" in r)
    entries.source.units = dict.fromkeys(columns_of_times, entries.units[TIME])
    return given


def _several(text: str, families: Known, in_use: set[str]) -> list[str]:
    """The families that `WTR-*` or `red; blue` stands for."""
    if "*" in text:
        pattern = "*".join(map(glob.escape, text.casefold().split("*")))
        return sorted(name for name in in_use if fnmatchcase(name.casefold(), pattern))
    # "dark red" is not two families, nor is "red/white" unless both are in use.
    is_sure = bool(re.search("[;|,\n、]", text))
    names = families.split(text) if is_sure or re.search("[/+&]", text) else []
    return names if (any if is_sure else all)(map(families.has, names)) else []


def _spelled(before: str, after: str) -> str:
    return f"from {quoted(before.replace(_ANY, '*'))} to {quoted(after.replace(_ANY, '*'))}"


def _with_prohibitive_time(
    given: dict[int | None, Pairs], instance: Instance, entries: Entries
) -> dict[int | None, Pairs]:
    """It is ten times what all the jobs could take, one after another."""
    longest = max(ZERO, *(time for pairs in given.values() for time in pairs.values()))
    slowest = float(min(processor.speed for processor in instance.processors))
    work = sum(
        float(max(job.durations.values())) if job.durations else float(job.time) / slowest
        for job in instance.jobs
    )
    setups = sum(float(job.setup or longest) for job in instance.jobs)
    moments = {m for job in instance.jobs for m in (job.release, job.due)}
    moments |= {processor.free for processor in instance.processors}
    wait = max([ZERO, *(instance.clock.units(m) for m in moments if m is not None)])
    time = Fraction(10 ** len(str(int(10 * (work + setups + float(wait))))))
    pairs = [pair for each in given.values() for pair, value in each.items() if value is _FORBIDDEN]
    more = f", like {len(pairs) - 1:,} more," * (len(pairs) > 1)
    entries.note(
        f"the changeover {_spelled(*pairs[0])}{more} is forbidden, and was written as a "
        f"prohibitive time, {time}; a plan that long has found no way round it"
    )
    return {
        number: {pair: time if value is _FORBIDDEN else value for pair, value in each.items()}
        for number, each in given.items()
    }


def _expanded(pairs: Pairs, firsts: list[str], seconds: list[str], entries: Entries) -> Pairs:
    """`*` is any other family. A pair that is named wins over it."""
    wild = {pair: time for pair, time in pairs.items() if _ANY in pair}
    if (_ANY, _ANY) in wild and 2 * len(firsts) * len(seconds) > MAX_VALUES:
        problem = f"'*' to '*' stands for too many pairs of the {len(seconds):,} families"
        raise entries.error(None, 0, problem, "remove it, and set 'setup.constant' in the instance")
    full, disputed = {pair: time for pair, time in pairs.items() if pair not in wild}, []
    for (before, after), time in sorted(wild.items(), key=lambda item: item[0].count(_ANY)):
        for one in firsts if before == _ANY else [before]:
            for other in seconds if after == _ANY else [after]:
                if one != other and (one, other) not in full:
                    rivals = {wild.get((one, _ANY), time), wild.get((_ANY, other), time)}
                    full[one, other] = max(rivals)
                    disputed += [(one, other)] * (len(rivals) > 1)
    if disputed:
        entries.note(f"two rows with '*' give a time {_spelled(*disputed[0])}; the longer counts")
    return full


def _section(pairs: Pairs) -> Setups:
    table: dict[str, dict[str, Fraction]] = {}
    for (before, after), time in pairs.items():
        table.setdefault(before, {})[after] = time
    return Setups(families=freeze(table))


def _note_gaps(instance: Instance, entries: Entries, shared: Pairs, own: dict[int, Pairs]) -> None:
    """What the table does not give costs nothing, which would flatter the plan."""
    in_use, tables = instance.families_in_use(), [shared, *own.values()]
    wanted = {*in_use, *(processor.last for processor in instance.processors if processor.last)}
    listed = {name for pairs in tables for pair in pairs for name in pair}
    say, place, unlisted = entries.notices.append, entries.grid.name, sorted(wanted - listed)
    for name in unlisted[:5]:
        meant = closest(name, sorted(listed - {*in_use}))
        hint = f"; is it {quoted(meant)}?" if meant else ""
        say(f"{place}: the family {quoted(name)} has no changeovers, so they are 0{hint}")
    if unlisted[5:]:
        say(f"{place}: {len(unlisted) - 5:,} more families have no changeovers")
    if in_use and (spare := sorted(listed - wanted - {START_NAME})):
        some = ", ".join(map(quoted, spare[:8])) + ", ..." * (len(spare) > 8)
        entries.note(f"no job is of the {'families' if spare[1:] else 'family'} {some}")
    if not in_use:
        entries.note("no job has a family, so no changeover applies; pass --column family=HEADING")
    named = [name for name in in_use if name in listed]
    for number, pairs in own.items() if own else [(None, shared)]:
        where = "" if number is None else f" on {quoted(instance.processors[number].name)}"
        if gap := _gap(pairs, named):
            entries.note(f"no time is given {gap}{where}, so it is 0")
    if own and not shared and len(own) < len(instance.processors):
        lacking = next(p.name for k, p in enumerate(instance.processors) if k not in own)
        entries.note(f"processors that it does not name, such as {quoted(lacking)}, have no setups")
    if entries.doubt and any(t != pairs.get(p[::-1]) for pairs in tables for p, t in pairs.items()):
        entries.note(entries.doubt)
    if any(job.setup is not None for job in instance.jobs):
        entries.note("a job that has a setup of its own takes that, not one from this table")


def _gap(pairs: Pairs, names: Collection[str]) -> str:
    inside = set(names)
    count = len(names) * (len(names) - 1) - sum(a != b and {a, b} <= inside for a, b in pairs)
    if not count:
        return ""
    first = next((a, b) for a in names for b in names if a != b and (a, b) not in pairs)
    return _spelled(*first) + f", or for {count - 1:,} more" * (count > 1)
