"""The processors that may run each job of a merge: by the table, by families, and as before."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ils_tui.io.tables.assembly.instance_builder import ProcessorNumbers, durations_of
from ils_tui.io.tables.merge.group_assignment import GroupColumn
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.running_orders import BARRED_MACHINE, OVERRIDING_MACHINE
from ils_tui.io.tables.roles import FAMILY, JOB_NAME, ONLY, TIMES
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.structure.spellings import note_respellings
from ils_tui.io.tables.structure.table import text_of
from ils_tui.io.tables.values.names import KnownNames, means_all_but, names_no_machine
from ils_tui.model.instance import Instance
from ils_tui.model.names import processor_number
from ils_tui.model.parts import Job
from ils_tui.model.products import product_allows
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict

FamiliesByProcessor = Mapping[int, Collection[str]]
"""The families that a processor may run, for each processor that a table restricts."""


class MergedRow(NamedTuple):
    """What is known of one row's job before its processors are settled."""

    group: int
    family: str
    old_job: Job | None
    """The instance's job of the same name, as it would stand in this group."""
    keeps_family: bool
    processor: int | None
    """The group's processor, if a column of machines names it."""
    runs_on: int | None = None
    """The processor that the order is in progress on, which may therefore run it."""
    product: str | None = None


class _OnlyCell(NamedTuple):
    """The processors that a cell of the column `only` allows."""

    processors: ProcessorNumbers
    names_them: bool
    """False for `any` and `all but Saw`, which do not put the job in a processor's group."""


class EligibilityReader:
    """Reads which processors the table allows for each job, and joins that with the instance's."""

    def __init__(
        self, jobs: JobTableReader, instance: Instance, unrestricted_rows: Collection[int] = ()
    ) -> None:
        """In the `unrestricted_rows`, the column `only` does not say where a job may run."""
        self._unrestricted_rows = unrestricted_rows
        self._jobs = jobs
        self._table = table = jobs.table
        self._instance = instance
        self._everyone = tuple(range(len(instance.processors)))
        self._only = self._read_only(table.roles[ONLY]) if ONLY in table.roles else None
        self._durations = None
        if jobs.times_by_processor:
            allowed = [self._everyone] * len(table)
            if self._only is not None:
                allowed = [
                    self._everyone if row in unrestricted_rows else cell.processors
                    for row, cell in enumerate(self._only)
                ]
            self._durations = durations_of(jobs, instance, allowed)

    def _read_only(self, column: int) -> list[_OnlyCell]:
        known = KnownNames(self._instance.processor_numbers)

        def parse(cell: Cell) -> _OnlyCell:
            text = text_of(cell)
            if not known.has(text) and names_no_machine(text):
                return _OnlyCell(self._everyone, names_them=False)
            names = known.split(text)
            if not names:
                raise BadValue(f"{quoted(text)} leaves no processor", "name those that may run it")
            numbers = tuple(sorted({processor_number(self._instance, name) for name in names}))
            return _OnlyCell(numbers, names_them=known.has(text) or not means_all_but(text))

        cells = self._table.read(column, parse)
        note_respellings(self._table, known)
        return cells

    def implied_groups(self) -> GroupColumn | None:
        """Return the groups that the rows imply: to name a group's processor is to name it."""
        instance = self._instance
        if not instance.groups:
            return None
        if self._durations is not None:
            column = self._table.roles[TIMES]
            named = [tuple(durations) for durations in self._durations]
        elif self._only is not None:
            column = self._table.roles[ONLY]
            named = [cell.processors if cell.names_them else () for cell in self._only]
        else:
            return None

        groups = {}
        for numbers in dict.fromkeys(named):
            special = [number for number in numbers if number < len(instance.groups)]
            if len(special) > 1:
                one, other = (quoted(instance.processors[number].name) for number in special[:2])
                problem = f"{one} and {other} belong to different groups, and a job has only one"
                remedy = "keep one of them, or make them general-purpose"
                raise self._table.error(named.index(numbers), column, problem, remedy)
            groups[numbers] = special[0] if special else None
        return GroupColumn(column, [groups[numbers] for numbers in named])

    def settle(
        self, rows: Sequence[MergedRow], families: FamiliesByProcessor
    ) -> tuple[list[ProcessorNumbers | None], list[Mapping[int, Fraction]] | None]:
        """Return each job's `only`, and its times by processor if the table gives those."""
        rows = [self._without_barred_machine(job) for job in rows]
        if self._only is not None and self._durations is None and self._instance.products:
            self._leave_orders_to_products(rows, self._only)
            self._note_overridden_products(rows)
        allowed = self._allowed_processors(rows, families)
        if self._durations is not None:
            return [None] * len(rows), list(map(_restrict, self._durations, allowed))

        processors_of_group = cache(self._instance.allowed_processors)
        only: list[ProcessorNumbers | None] = []
        for job, numbers in zip(rows, allowed):
            is_restricted = len(numbers) < len(processors_of_group(job.group))
            is_unchanged = job.old_job is not None and job.old_job.only == numbers
            only.append(numbers if is_restricted or is_unchanged else None)
        return only, None

    def _is_barred(self, job: MergedRow, processor: int) -> bool:
        """Return whether the job's product rules the processor out, and its own `only` does too."""
        if job.product is None or (job.old_job and processor in (job.old_job.only or ())):
            return False
        return not product_allows(self._instance.products[job.product], processor)

    def _without_barred_machine(self, job: MergedRow) -> MergedRow:
        if job.runs_on is not None and self._is_barred(job, job.runs_on):
            return job._replace(runs_on=None)
        return job

    def _leave_orders_to_products(self, rows: Sequence[MergedRow], cells: list[_OnlyCell]) -> None:
        """Keep one machine under `Machine` from replacing those of the order's product.

        It binds only where the file has bound the order, or most orders, to one machine already.
        """
        assigner = self._jobs.assigner
        if assigner.is_given(ONLY):
            return
        table = self._table
        column = table.roles[ONLY]
        old_jobs = self._instance.jobs
        binds_new_orders = 2 * sum(map(_has_one_machine, old_jobs)) > len(old_jobs)
        unrestricted = set(self._unrestricted_rows)
        barred = []
        unbound = []
        for row, (job, machine) in enumerate(zip(rows, self._jobs.machines)):
            if row in unrestricted or job.product is None or machine is None:
                continue
            if self._is_barred(job, cells[row].processors[0]):
                barred.append(row)
            elif not (_has_one_machine(job.old_job) if job.old_job else binds_new_orders):
                unbound.append(row)
        self._unrestricted_rows = unrestricted.union(barred, unbound)
        table.note_rows(barred, BARRED_MACHINE, column)
        text = "the machine in {} does not bind an order that has a product and has not begun"
        remedy = f"if it should, pass {assigner.flag_for(ONLY, column)}"
        table.note_rows(unbound, f"{text}; {remedy}", column)

    def _note_overridden_products(self, rows: Sequence[MergedRow]) -> None:
        overriding = []
        for row, job in enumerate(rows):
            listed = self._listed_processors(row) or ()
            if listed != self._everyone and any(self._is_barred(job, k) for k in listed):
                overriding.append(row)
        self._table.note_rows(overriding, OVERRIDING_MACHINE, self._table.roles[ONLY])

    def _allowed_processors(
        self, rows: Sequence[MergedRow], families: FamiliesByProcessor
    ) -> list[ProcessorNumbers]:
        @cache
        def eligible(group: int, family: str, among: ProcessorNumbers | None) -> ProcessorNumbers:
            """Return the processors, among some or all, that may run this group and family."""
            numbers: Sequence[int] = self._instance.allowed_processors(group)
            if among is not None:
                numbers = sorted(set(among).intersection(numbers))
            if not family:
                return tuple(numbers)
            return tuple(k for k in numbers if k not in families or family in families[k])

        allowed = []
        rows_keeping_only = []
        for row, job in enumerate(rows):
            listed = self._listed_processors(row)
            numbers = eligible(job.group, job.family, listed)
            if listed is None and (old_only := _inherited_only(job, families)):
                narrower = eligible(job.group, job.family, old_only)
                if 0 < len(narrower) < len(numbers):
                    rows_keeping_only.append(row)
                numbers = narrower or numbers
            if not numbers:
                is_family_at_fault = bool(eligible(job.group, "", listed))
                raise self._no_processor(row, job.family, is_family_at_fault)
            allowed.append(numbers)
        self._note_kept_only(rows, rows_keeping_only, families)
        return allowed

    def _listed_processors(self, row: int) -> ProcessorNumbers | None:
        """Return the processors that the row allows, or None if the table says nothing of it."""
        if self._durations is not None:
            return tuple(self._durations[row])
        if self._only is None or row in self._unrestricted_rows:
            return None
        return self._only[row].processors

    def _no_processor(self, row: int, family: str, is_family_at_fault: bool) -> BadValue:
        table = self._table
        if not is_family_at_fault:
            problem = "this leaves no processor that may run the jobs of this group"
            column = table.roles.get(ONLY) or 0
            return table.error(row, column, problem, "name those that may run it")
        is_listed = self._listed_processors(row) is not None
        subject = "no processor named here" if is_listed else "no processor"
        problem = f"{subject} may run the family {quoted(family)}"
        column = table.roles.first_column(FAMILY, JOB_NAME) or 0
        return table.error(row, column, problem, "list it among a processor's families")

    def _note_kept_only(
        self, rows: Sequence[MergedRow], kept: list[int], families: FamiliesByProcessor
    ) -> None:
        table = self._table
        remedy = "an empty cell in a column 'only' frees a job"
        if families:
            text = "jobs keep an 'only' that is narrower than their family's processors, in {}"
            table.note_rows(kept, f"{text}; {remedy}")
            lacking = [row for row, job in enumerate(rows) if not job.family]
            table.note_rows(lacking, "there is no family in {}, so no processor is barred by it")
        else:
            changed = [row for row in kept if not rows[row].keeps_family]
            table.note_rows(changed, f"the family changes in {{}}, but 'only' stays; {remedy}")


def _has_one_machine(job: Job) -> bool:
    return job.only is not None and len(job.only) == 1


def _inherited_only(job: MergedRow, families: FamiliesByProcessor) -> ProcessorNumbers | None:
    """Return the processors to which the old job was restricted, if that still holds."""
    old = job.old_job
    if old is None:
        return None
    # What a product gives is not the job's own.
    old_only = old.only if old.has_derived_time or not old.durations else old.eligible_processors
    if not old_only:
        return None
    if job.runs_on is not None:
        old_only = tuple(sorted({*old_only, job.runs_on}))
    if families and not job.keeps_family:
        return None  # with a new family, the processors' table knows better
    return old_only if job.processor is None or job.processor in old_only else None


def _restrict(
    durations: Mapping[int, Fraction], numbers: ProcessorNumbers
) -> Mapping[int, Fraction]:
    if len(numbers) == len(durations):
        return durations
    return FrozenDict((number, durations[number]) for number in numbers)
