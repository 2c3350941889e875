"""Who may run each row's job: by the table, by the processors' families, and as it was."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.frozen import FrozenDict
from ils_tui.core.instance import Instance, Job
from ils_tui.core.names import processor_number
from ils_tui.importing.assembling import Numbers, durations_of, note_respelled
from ils_tui.importing.merging.homes import Claim
from ils_tui.importing.sources.cells import Cell
from ils_tui.importing.tables.job_table import JobTable
from ils_tui.importing.tables.table import text_of
from ils_tui.importing.values.lists import Known, means_all_but, names_no_machine

Families = Mapping[int, Collection[str]]
"""Those that a processor may run, for each that a table restricts."""


class Row(NamedTuple):
    home: int
    family: str
    old: Job | None
    """The job of the same name, as it would stand in that list."""
    keeps_family: bool
    machine: int | None
    """The group's processor, if a column of machines names it."""


class _Named(NamedTuple):
    numbers: Numbers
    is_list: bool
    """Unlike `any` or `all but Saw`, which make no claim to a group's processor."""


class Eligibility:
    def __init__(self, jobs: JobTable, instance: Instance) -> None:
        self._table, self._instance = jobs.table, instance
        self._at = jobs.table.roles.get("only")
        self._timed_at = next(iter(jobs.columns.by_processor), 0)
        self._named = None if self._at is None else self._read(self._at)
        self._durations = None
        if jobs.times_by_processor:
            everyone = tuple(range(len(instance.processors)))
            allowed = [each.numbers for each in self._named or ()] or [everyone] * len(jobs.table)
            self._durations = durations_of(jobs, instance, allowed)

    def _read(self, at: int) -> list[_Named]:
        instance, known = self._instance, Known(self._instance.processor_numbers)

        def listed(cell: Cell) -> _Named:
            if not known.has(text := text_of(cell)) and names_no_machine(text):
                return _Named(tuple(range(len(instance.processors))), is_list=False)
            if not (names := known.split(text)):
                raise BadValue(f"{quoted(text)} leaves no processor", "name those that may run it")
            numbers = tuple(sorted({processor_number(instance, name) for name in names}))
            return _Named(numbers, known.has(text) or not means_all_but(text))

        named = self._table.read(at, listed)
        note_respelled(self._table, known)
        return named

    def claims(self) -> list[Claim]:
        """To name a group's processor is to name the group."""
        if not self._instance.groups:
            return []
        if self._durations is not None:
            at, lists = self._timed_at, [tuple(each) for each in self._durations]
        elif self._named is not None:
            at, lists = self._at or 0, [n.numbers if n.is_list else () for n in self._named]
        else:
            return []
        groups, top = {}, len(self._instance.groups)
        for numbers in dict.fromkeys(lists):
            special = [k for k in numbers if k < top]
            if special[1:]:
                one, other = (quoted(self._instance.processors[k].name) for k in special[:2])
                problem = f"{one} and {other} belong to different groups, and a job has only one"
                remedy = "keep one of them, or make them general-purpose"
                raise self._table.error(lists.index(numbers), at, problem, remedy)
            groups[numbers] = special[0] if special else None
        return [(at, list(map(groups.__getitem__, lists)))]

    def settle(
        self, rows: Sequence[Row], families: Families
    ) -> tuple[list[Numbers | None], list[Mapping[int, Fraction]] | None]:
        """Each job's `only`, and its times by processor if the table gives those."""
        table, possible = self._table, cache(self._instance.allowed_processors)

        @cache
        def fitting(home: int, family: str, wanted: Numbers | None) -> Numbers:
            numbers = possible(home) if wanted is None else sorted({*wanted} & {*possible(home)})
            barring = families if family else {}
            return tuple(k for k in numbers if k not in barring or family in barring[k])

        allowed, kept = [], []
        for row, (home, family, old, keeps_family, machine) in enumerate(rows):
            wanted = self._wanted(row)
            numbers = fitting(home, family, wanted)
            pinned = old.narrowed if old and wanted is None else None
            # With a new family, the processors' table knows better than the old `only`.
            if pinned and (keeps_family or not families) and machine in (None, *pinned):
                narrower = fitting(home, family, pinned)
                kept += [row] * (0 < len(narrower) < len(numbers))
                numbers = narrower or numbers
            if not numbers:
                raise self._stranded(row, family, bool(fitting(home, "", wanted)))
            allowed.append(numbers)
        self._note(rows, kept, families)
        if self._durations is not None:
            return [None] * len(table), list(map(_within, self._durations, allowed))
        return [
            numbers if len(numbers) < len(possible(home)) or (old and old.only == numbers) else None
            for numbers, (home, _, old, _, _) in zip(allowed, rows)
        ], None

    def _wanted(self, row: int) -> Numbers | None:
        if self._durations is not None:
            return tuple(self._durations[row])
        return None if self._named is None else self._named[row].numbers

    def _stranded(self, row: int, family: str, is_by_family: bool) -> BadValue:
        table = self._table
        if not is_by_family:
            problem = "this leaves no processor that may run the jobs of this group"
            return table.error(row, self._at or 0, problem, "name those that may run it")
        which = "named here " * (self._wanted(row) is not None)
        problem = f"no processor {which}may run the family {quoted(family)}"
        at = table.roles.get("family", table.roles.get("name", 0))
        return table.error(row, at, problem, "list it among a processor's families")

    def _note(self, rows: Sequence[Row], kept: list[int], families: Families) -> None:
        table, remedy = self._table, "an empty cell in a column 'only' frees a job"
        if families:
            text = "jobs keep an 'only' that is narrower than their family's processors, in {}"
            table.note_rows(kept, f"{text}; {remedy}")
            lacking = [row for row, each in enumerate(rows) if not each.family]
            table.note_rows(lacking, "there is no family in {}, so no processor is barred by it")
        else:
            changed = [row for row in kept if not rows[row].keeps_family]
            table.note_rows(changed, f"the family changes in {{}}, but 'only' stays; {remedy}")


def _within(durations: Mapping[int, Fraction], numbers: Numbers) -> Mapping[int, Fraction]:
    if len(numbers) == len(durations):
        return durations
    return FrozenDict((k, durations[k]) for k in numbers)
