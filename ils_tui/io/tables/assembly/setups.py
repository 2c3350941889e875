"""The assembly of an instance's setup sections from the entries of a changeover table."""

from __future__ import annotations

import glob
import re
from collections.abc import Collection, Container, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from fractions import Fraction
from itertools import permutations, product
from typing import Any

from ils_tui.io.tables.readers.changeover_table import (
    FROM_COLUMN,
    PROCESSOR_COLUMN,
    TIME_COLUMN,
    TO_COLUMN,
    ChangeoverEntries,
    is_forbidden,
)
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter
from ils_tui.io.tables.roles import CHANGEOVER_TIME
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import quoted_list, text_of
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.names import KnownNames, means_any
from ils_tui.io.tables.values.words import phrase_of, phrase_set
from ils_tui.io.yaml.setup_reader import family_key
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_VALUES
from ils_tui.model.names import parse_label, processor_number
from ils_tui.model.parts import START_NAME, Setups, freeze
from ils_tui.util.errors import BadValue, closest, quoted
from ils_tui.util.numbers import ZERO

PairTimes = dict[tuple[str, str], Fraction]
"""The time of the changeover from one family to another."""
TimesByProcessor = dict[int | None, PairTimes]
"""By the processor's number. None stands for all processors."""

ANY_FAMILY = "\0"
"""The family that `*` stands for. No real name has this character."""
_FORBIDDEN = Fraction(-1)
"""The time of a forbidden changeover, until a prohibitive one replaces it."""
_OTHERS = phrase_set(
    "other, others, any other, all other, all others, anything, everything else, default, else, "
    "sonstige, andere, alle anderen, übrige, autre, autres, otro, otros, otras, resto, altro, "
    "altri, altre, 其他, 其它"
)
_DASHES = ("-", "–", "—")
_MOST_NAMED = 5


def with_changeovers(
    instance: Instance,
    entries: ChangeoverEntries,
    times: TimeColumn,
    converter: TimeConverter,
    families: KnownNames,
) -> Instance:
    """Return the instance with the entries' changeovers, shared and by processor."""
    in_use = instance.families_in_use()
    given = ChangeoverTimes(instance, entries, times, converter).read(families, in_use)

    predecessors = list(dict.fromkeys([*in_use, *_last_families(instance)]))
    shared = _expand_wildcards(given.get(None, {}), predecessors, in_use, entries)
    own = {
        number: shared | _expand_wildcards(given[number], predecessors, in_use, entries)
        for number in given
        if number is not None
    }
    _note_omissions(instance, entries, shared, own)

    sections = {number: _as_setups(own_times) for number, own_times in own.items()}
    return with_setup_sections(instance, _as_setups(shared), sections)


def with_setup_sections(instance: Instance, shared: Setups, own: Mapping[int, Setups]) -> Instance:
    """Return the instance with the shared section, and each of these processors with its own."""
    owners: list[Any] = [*instance.groups, *instance.general]
    for number, setups in own.items():
        owners[number] = owners[number]._replace(setups=setups)
    groups = tuple(owners[: len(instance.groups)])
    general = tuple(owners[len(instance.groups) :])
    return replace(instance, setups=shared, groups=groups, general=general)


def _last_families(instance: Instance) -> list[str]:
    return [processor.last for processor in instance.processors if processor.last]


class ChangeoverTimes:
    """Reads the cells of changeover entries as families, times and processors."""

    def __init__(
        self,
        instance: Instance,
        entries: ChangeoverEntries,
        times: TimeColumn,
        converter: TimeConverter,
    ) -> None:
        self._instance = instance
        self._entries = entries
        self._times = times
        self._durations = converter.durations(times)
        self._families = KnownNames(())
        self._in_use: set[str] = set()
        self._processors = KnownNames(instance.processor_numbers)
        self._family_lists: dict[str, list[str]] = {}
        """The texts that were taken for several families, and those families."""

    def read(
        self, families: KnownNames, in_use: Collection[str], chosen: Container[int] | None = None
    ) -> TimesByProcessor:
        """Return the times of the chosen rows, or of all, with wildcards still in them."""
        entries = self._entries
        self._families = families
        self._in_use = set(in_use)
        self._family_lists = {}
        rows = list(
            zip(
                entries.read(FROM_COLUMN, self._parse_families),
                entries.read(TO_COLUMN, self._parse_families),
                entries.read(TIME_COLUMN, self._parse_time),
                entries.read(PROCESSOR_COLUMN, self._parse_processors),
            )
        )
        count = sum(len(befores) * len(afters) * len(owners) for befores, afters, _, owners in rows)
        if 2 * count > MAX_VALUES:
            problem = "the table stands for too many pairs"
            raise entries.error(None, 0, problem, "use fewer families")

        given: TimesByProcessor = {}
        from_lists: TimesByProcessor = {}
        for row, (befores, afters, time, owners) in enumerate(rows):
            if time is None or (chosen is not None and row not in chosen):
                continue
            is_single = len(befores) == len(afters) == 1
            for before, after, owner in product(befores, afters, owners):
                is_diagonal = before == after and before != ANY_FAMILY
                if is_diagonal and (time is _FORBIDDEN or not is_single):
                    continue  # people cross out the diagonal
                target = given if is_single else from_lists
                self._add(target.setdefault(owner, {}), before, after, time, row)
        # A pair that has a row to itself wins over one that a list stands for.
        for owner, times in from_lists.items():
            given[owner] = times | given.get(owner, {})

        for text, names in list(self._family_lists.items())[:_MOST_NAMED]:
            entries.note(f"took {quoted(text)} as {quoted_list(names, _MOST_NAMED)}")
        time_columns = entries.source.roles.columns_of(CHANGEOVER_TIME)
        entries.source.units = dict.fromkeys(time_columns, entries.units[TIME_COLUMN])
        if any(_FORBIDDEN in each.values() for each in given.values()):
            return _with_prohibitive_time(given, self._instance, entries)
        return given

    def _add(self, times: PairTimes, before: str, after: str, time: Fraction, row: int) -> None:
        if not before or not after or after == START_NAME:
            problem = "this changeover is not between two families"
            remedy = "name both families, or write * for any; 'start' can only be the first"
            raise self._entries.error(row, TIME_COLUMN, problem, remedy)
        if times.setdefault((before, after), time) != time:
            problem = f"the changeover {describe_pair(before, after)} is given twice"
            raise self._entries.error(row, TIME_COLUMN, problem, "keep only one of the two")

    def _parse_families(self, cell: Cell) -> list[str]:
        text = text_of(cell)
        if not self._families.has(text):
            if means_any(text) or phrase_of(text) in _OTHERS:
                return [ANY_FAMILY]
            if names := self._several_families(text):
                self._family_lists[text] = names
                return names
        return [family_key(self._families.resolve(parse_label(text) or ""), self._in_use)]

    def _several_families(self, text: str) -> list[str]:
        """Return the families that `WTR-*` or `red; blue` stands for, or none."""
        if "*" in text:
            pattern = "*".join(map(glob.escape, text.casefold().split("*")))
            return sorted(name for name in self._in_use if fnmatchcase(name.casefold(), pattern))
        # "dark red" is not two families, nor is "red/white" unless both are in use.
        if re.search("[;|,\n、]", text):
            names = self._families.split(text)
            return names if any(map(self._families.has, names)) else []
        if re.search("[/+&]", text):
            names = self._families.split(text)
            return names if self._families.has_all(names) else []
        return []

    def _parse_time(self, cell: Cell) -> Fraction | None:
        """Return the cell's time, or None for a dash."""
        if cell in _DASHES:
            return None
        if is_forbidden(cell):
            return _FORBIDDEN
        if cell != "" and is_blank(cell):
            problem = f"{quoted(cell_text(cell))} may mean no setup, or a forbidden changeover"
            raise BadValue(problem, "write 0 or X")
        time = self._durations[cell] if cell in self._durations else self._times.parse(cell).amount
        if time < 0:
            raise BadValue(
                f"the setup is negative ({cell_text(cell)})", "write 0 or a positive number"
            )
        return time

    def _parse_processors(self, cell: Cell) -> list[int | None]:
        known = self._processors
        text = text_of(cell)
        if not known.has(text):
            if not text or means_any(text):
                return [None]
            if text.isdigit() and known.has(f"M{text}"):
                text = f"M{text}"
        try:
            return [processor_number(self._instance, name) for name in known.split(text) or [text]]
        except BadValue as error:
            remedy = f"{error.remedy}, or pass --processors NAMES".replace("?, or", "? Or")
            raise BadValue(error.problem, remedy) from None


def describe_pair(before: str, after: str) -> str:
    return f"from {quoted(_as_written(before))} to {quoted(_as_written(after))}"


def _as_written(family: str) -> str:
    return family.replace(ANY_FAMILY, "*")


def _with_prohibitive_time(
    given: TimesByProcessor, instance: Instance, entries: ChangeoverEntries
) -> TimesByProcessor:
    """Return the times with a prohibitive one for each forbidden changeover, and note that."""
    prohibitive = _prohibitive_time(given, instance)
    forbidden = []
    result: TimesByProcessor = {}
    for owner, times in given.items():
        pairs = [pair for pair, time in times.items() if time is _FORBIDDEN]
        result[owner] = times | dict.fromkeys(pairs, prohibitive)
        forbidden += pairs

    more = f", like {len(forbidden) - 1:,} more," if len(forbidden) > 1 else ""
    entries.note(
        f"the changeover {describe_pair(*forbidden[0])}{more} is forbidden, and was written as a "
        f"prohibitive time, {prohibitive}; a plan that long has found no way round it"
    )
    return result


def _prohibitive_time(given: TimesByProcessor, instance: Instance) -> Fraction:
    """Return a power of ten above ten times what all the jobs could take, one after another."""
    longest_setup = max(ZERO, *(time for times in given.values() for time in times.values()))
    slowest = float(min(processor.speed for processor in instance.processors))
    work = sum(
        float(max(job.durations.values())) if job.durations else float(job.time) / slowest
        for job in instance.jobs
    )
    setups = sum(float(job.setup or longest_setup) for job in instance.jobs)
    moments = {moment for job in instance.jobs for moment in (job.release, job.due)}
    moments |= {processor.free for processor in instance.processors}
    wait = max([ZERO, *(instance.clock.units(moment) for moment in moments if moment is not None)])
    digits = len(str(int(10 * (work + setups + float(wait)))))
    return Fraction(10**digits)


def _expand_wildcards(
    given: PairTimes, predecessors: list[str], successors: list[str], entries: ChangeoverEntries
) -> PairTimes:
    """Return the times with `*` written out as every other family. A named pair wins over it."""
    wild = {pair: time for pair, time in given.items() if ANY_FAMILY in pair}
    if (ANY_FAMILY, ANY_FAMILY) in wild and 2 * len(predecessors) * len(successors) > MAX_VALUES:
        problem = f"'*' to '*' stands for too many pairs of the {len(successors):,} families"
        raise entries.error(None, 0, problem, "remove it, and set 'setup.constant' in the instance")

    times = {pair: time for pair, time in given.items() if pair not in wild}
    disputed = []
    for pattern in sorted(wild, key=lambda pair: pair.count(ANY_FAMILY)):  # * to * comes last
        first, second = pattern
        befores = predecessors if first == ANY_FAMILY else [first]
        afters = successors if second == ANY_FAMILY else [second]
        time = wild[pattern]
        for before, after in product(befores, afters):
            if before != after and (before, after) not in times:
                rivals = {wild.get((before, ANY_FAMILY), time), wild.get((ANY_FAMILY, after), time)}
                times[before, after] = max(rivals)
                if len(rivals) > 1:
                    disputed.append((before, after))
    if disputed:
        pair = describe_pair(*disputed[0])
        entries.note(f"two rows with '*' give a time {pair}; the longer counts")
    return times


def _as_setups(times: PairTimes) -> Setups:
    table: dict[str, dict[str, Fraction]] = {}
    for (before, after), time in times.items():
        table.setdefault(before, {})[after] = time
    return Setups(families=freeze(table))


def _note_omissions(
    instance: Instance, entries: ChangeoverEntries, shared: PairTimes, own: dict[int, PairTimes]
) -> None:
    """Note what the table does not give. That costs nothing, which would flatter the plan."""
    all_times = [shared, *own.values()]
    listed: set[str] = set()
    for times in all_times:
        listed.update(*times)
    _note_unmatched_families(instance, entries, listed)

    families = [name for name in instance.families_in_use() if name in listed]
    if not own:
        _note_missing_pairs(entries, shared, families, where="")
    for number, times in own.items():
        where = f" on {quoted(instance.processors[number].name)}"
        _note_missing_pairs(entries, times, families, where)
    others = [each.name for number, each in enumerate(instance.processors) if number not in own]
    if own and not shared and others:
        example = quoted(others[0])
        entries.note(f"processors that it does not name, such as {example}, have no setups")

    if entries.direction_notice and not all(map(is_symmetric, all_times)):
        entries.note(entries.direction_notice)
    if any(job.setup is not None for job in instance.jobs):
        entries.note("a job that has a setup of its own takes that, not one from this table")


def is_symmetric(times: PairTimes) -> bool:
    return all(time == times.get((after, before)) for (before, after), time in times.items())


def _note_unmatched_families(
    instance: Instance, entries: ChangeoverEntries, listed: set[str]
) -> None:
    """Note the instance's families that the table lacks, and the table's that no job has."""
    in_use = set(instance.families_in_use())
    needed = in_use.union(_last_families(instance))
    unlisted = sorted(needed - listed)
    place = entries.grid.name
    for name in unlisted[:_MOST_NAMED]:
        text = f"{place}: the family {quoted(name)} has no changeovers, so they are 0"
        if similar := closest(name, sorted(listed - in_use)):
            text += f"; is it {quoted(similar)}?"
        entries.notices.append(text)
    if len(unlisted) > _MOST_NAMED:
        more = len(unlisted) - _MOST_NAMED
        entries.notices.append(f"{place}: {more:,} more families have no changeovers")

    if not in_use:
        entries.note("no job has a family, so no changeover applies; pass --column family=HEADING")
    elif unused := sorted(listed - needed - {START_NAME}):
        noun = "families" if len(unused) > 1 else "family"
        entries.note(f"no job is of the {noun} {quoted_list(unused, 8)}")


def _note_missing_pairs(
    entries: ChangeoverEntries, times: PairTimes, families: Collection[str], where: str
) -> None:
    family_set = set(families)
    given_count = sum(before != after and {before, after} <= family_set for before, after in times)
    missing_count = len(families) * (len(families) - 1) - given_count
    if not missing_count:
        return
    first = next(pair for pair in permutations(families, 2) if pair not in times)
    more = f", or for {missing_count - 1:,} more" if missing_count > 1 else ""
    entries.note(f"no time is given {describe_pair(*first)}{more}{where}, so it is 0")
