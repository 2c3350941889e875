"""The steps from a file of tables to the edit that puts its jobs into an instance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ils_tui.core.errors import BadValue, InputError, quoted
from ils_tui.core.fields import JOB_FIELDS, ONLY, TIME
from ils_tui.core.instance import START_NAME, Instance, Job
from ils_tui.core.numbers import decimal
from ils_tui.core.pacing import Checkpoint, carry_on, no_cycle_collection
from ils_tui.editing.draft import Draft, Origins, sections
from ils_tui.editing.eligibility import refuse_own_setups, some_of
from ils_tui.editing.history import Edit, apply_all
from ils_tui.editing.jobs import families_matter, refuse_beside_matrix, rehomed
from ils_tui.editing.limits import check_change, check_layout
from ils_tui.editing.replacing import replacing_edit, sources_of
from ils_tui.importing.assembling import note_respelled
from ils_tui.importing.finding import CHANGEOVERS, JOBS, PROCESSORS, Finder
from ils_tui.importing.importer import Reading, mention_encoding
from ils_tui.importing.merging import flags
from ils_tui.importing.merging.columns import MergedColumns
from ils_tui.importing.merging.doubts import doubts, listed_families
from ils_tui.importing.merging.eligibility import Eligibility, Families, Row
from ils_tui.importing.merging.homes import homes_of, named_groups
from ils_tui.importing.sources.books import Book, read_book
from ils_tui.importing.tables.job_table import JobTable
from ils_tui.importing.tables.measures import Measures
from ils_tui.importing.tables.options import ImportOptions
from ils_tui.importing.tables.processor_table import ProcessorTable
from ils_tui.importing.tables.spellings import respell_as_known
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.values.lists import Known


@dataclass
class Merge(Reading):
    """Its instance is what the edit makes of the old one."""

    edit: Edit = ()
    sources: Origins = ()
    """Each job's number in the old instance; None for a new one."""


def merge_tables(
    book: Book,
    options: ImportOptions,
    instance: Instance,
    encoding: str | None = None,
    checkpoint: Checkpoint = carry_on,
) -> Merge:
    """`encoding` is that of the other files that the options name."""
    merge = Merge()
    try:
        options = flags.fitted_options(options, instance)
    except BadValue as error:
        return Merge(error=error)
    finder = Finder(
        book, options, lambda path: read_book(path, encoding, checkpoint), merge.notices
    )
    try:
        with no_cycle_collection():
            _Merger(finder, options, instance, merge, checkpoint).run()
    except BadValue as error:
        error.remedy = flags.without_refused_flags(error.remedy)
        merge.error = mention_encoding(error, book)
    roles = merge.tables[PROCESSORS].roles if PROCESSORS in merge.tables else {}
    has_families = any(role.startswith("families") for role in roles)
    finder.report({PROCESSORS: "the processors' families" if has_families else "nothing"})
    merge.notices[:] = map(flags.without_refused_flags, merge.notices)
    return merge


class _Merger:
    def __init__(
        self,
        finder: Finder,
        options: ImportOptions,
        instance: Instance,
        merge: Merge,
        checkpoint: Checkpoint,
    ) -> None:
        self._options, self._old, self._merge = options, instance, merge
        self._checkpoint = checkpoint
        self._table = self._shown(JOBS, finder.jobs())
        self._processors: ProcessorTable | None = None
        if (table := finder.processors()) is not None:
            self._processors = ProcessorTable(self._shown(PROCESSORS, table), options)
        elif options.processors:
            remedy = "a file or sheet there may say which families each processor runs"
            raise flags.refusal("--processors", "its processors", remedy)
        elif options.processor_columns:
            raise BadValue("there is no table of processors", "pass --processors FILE")
        for place in finder.places_of(CHANGEOVERS):
            merge.notices.append(f"{place}: left out, as the instance keeps its changeovers")

    def _shown(self, kind: str, table: Table) -> Table:
        self._merge.tables[kind] = table
        table.tidy(self._options.skip_hidden)
        self._checkpoint()
        return table

    def run(self) -> None:
        old, table = self._old, self._table
        jobs = self._read()
        self._checkpoint()
        names = self._names(jobs)
        sources, eligibility = sources_of(old, names), Eligibility(jobs, old)
        claims = {
            r: named_groups(table, old, r) for r in ("group", "processor") if r in table.roles
        }
        homes = homes_of(table, old, sources, [*claims.values(), *eligibility.claims()])
        olds = self._olds(sources, homes)
        values = self._values(jobs, olds, homes)
        in_use = [f or old.default_families[home] for f, home in zip(values["family"], homes)]
        same = [s is not None and old.family_of(s) == f for s, f in zip(sources, in_use)]
        machines = claims["processor"][1] if "processor" in claims else [None] * len(table)
        rows = list(map(Row, homes, in_use, olds, same, machines))
        families = self._families(set(filter(None, in_use)))
        values[ONLY.key], durations = eligibility.settle(rows, families)
        values[TIME.key] = durations or jobs.values[TIME.key]
        self._checkpoint()
        try:
            edit = replacing_edit(old, names, homes, values)
            new, origins, *_ = apply_all(Draft.of(old), [edit])
            check_change(check_layout, old, new)
            new.scale(self._checkpoint)  # this checks the common denominator
        except BadValue as error:
            raise InputError(error.problem, error.remedy, table.grid.name) from None
        self._check_own_setups(new, homes)
        self._note_speeds(jobs, new)
        notices = doubts(old, new, origins, bool(families))
        self._merge.notices += (f"{table.grid.name}: {notice}" for notice in notices)
        self._merge.instance, self._merge.edit, self._merge.sources = new, edit, origins

    def _read(self) -> JobTable:
        old, table, options, processors = self._old, self._table, self._options, self._processors
        columns = MergedColumns(table, options, old)
        given = [*(job.family for job in old.jobs), *(p.last for p in old.processors)]
        families = listed_families(old).union(filter(None, given)) - {START_NAME}
        named = families | (processors.named_families() if processors else set())
        columns.settle(named, bool(processors), bool(processors and processors.has_rates))
        jobs = JobTable(columns, options)
        columns.settle_machines(families)
        if "family" in table.roles:
            # The instance's spelling wins over that of the processors' table.
            own = Known(families.union(old.group_names))
            spellings = [*families, *old.group_names, *(n for n in named if not own.has(n))]
            respell_as_known(table, table.roles["family"], spellings)
        columns.check()
        is_timed = bool(columns.time_columns) or "rate" in table.roles
        measures = Measures(list(jobs.timed.values()), options, has_lead=is_timed)
        jobs.read(measures, processors.counted() if processors and not is_timed else None)
        self._note_unit(jobs, measures)
        return jobs

    def _note_unit(self, jobs: JobTable, measures: Measures) -> None:
        table, unit = self._table, self._old.unit
        if unit is None and measures.label:
            text = f"the instance names no unit, so the times were written in {measures.label}"
            table.note(f"{text}; check that its setups are too")
        elif unit and not any(column.seconds for column in jobs.timed.values()):
            for column in (c for c in jobs.timed.values() if c.role != "rate" and c.cells):
                text = f"{table.label(column.at)} names no unit, and was taken as {unit}"
                table.note(
                    f"{text}; if not, pass --column-unit {column.role}=UNIT", column=column.at
                )

    def _names(self, jobs: JobTable) -> Sequence[str | None]:
        table = self._table
        if (at := table.roles.get("name")) is None:
            if "name" not in jobs.columns.given:
                problem = "jobs are matched by name, but no column of names was recognised"
                remedy = "pass --column name=HEADING, or --column name= to replace every job"
                raise table.error(None, 0, f"{problem} among {jobs.columns.listed}", remedy)
            table.note("without names no job is matched, and J1 and the like now name new jobs")
            return [None] * len(table)
        names: list[str | None] = jobs.values["name"]
        if None in names:
            problem = "this job has no name, so it cannot be matched"
            raise table.error(names.index(None), at, problem, "give it one")
        if len(table.distinct(at)) < len(table):
            numbered = [r for r, cell in enumerate(table.columns[at]) if text_of(cell) != names[r]]
            text = "repeated names are matched in their order, so check the changes to {}"
            table.note_rows(numbered, text, at)
        return names

    def _olds(self, sources: Origins, homes: list[int]) -> list[Job | None]:
        old, keeps_family = self._old, families_matter(self._old)

        def job(source: int | None, home: int) -> Job | None:
            if source is None:
                return None
            stays = old.group_of(source) == home
            return old.jobs[source] if stays else rehomed(old, source, home, keeps_family)

        return list(map(job, sources, homes))

    def _values(
        self, jobs: JobTable, olds: list[Job | None], homes: list[int]
    ) -> dict[str, Sequence[Any]]:
        """A field without a column keeps its values."""
        values: dict[str, Sequence[Any]] = {
            key: jobs.values.get(key) or [old and field.value_of(old) for old in olds]
            for key, field in JOB_FIELDS.items()
            if key not in ("name", TIME.key, ONLY.key)
        }
        defaults = self._old.default_families
        values["family"] = [
            None if old and old.family is None and family == defaults[home] else family
            for family, old, home in zip(values["family"], olds, homes)
        ]
        return values

    def _families(self, in_use: set[str]) -> Families:
        if (processors := self._processors) is None:
            return {}
        table, numbers = processors.table, self._old.processor_numbers
        known, families = Known(numbers), Known(in_use)
        why = "the instance keeps its processors"
        lists = processors.read_families(in_use, families, why)
        names = list(map(known.name, processors.names))
        note_respelled(table, known)
        note_respelled(table, families)
        unknown = [row for row, name in enumerate(names) if name not in numbers]
        if unknown and lists and len(unknown) == len(names):
            problem = "the instance has none of these processors"
            remedy = f"name them as it does, as in {quoted(next(iter(numbers)))}"
            raise table.error(0, table.roles["name"], problem, remedy)
        if unknown:
            text = f"left out {some_of(unknown, names.__getitem__)}, which the instance lacks"
            table.note(text, table.lines[unknown[0]], table.roles["name"])
        if lists and (absent := [numbers[name] for name in sorted(numbers.keys() - set(names))]):
            which = some_of(absent, lambda k: self._old.processors[k].name)
            table.note(f"there is no row for {which}, so any family may run there")
        return {numbers[n]: may for n, may in zip(names, lists) if n in numbers and may is not None}

    def _check_own_setups(self, new: Instance, homes: list[int]) -> None:
        if all(setups.matrix is None for setups in sections(new).values()):
            return
        table = self._table
        for job, row in enumerate(sorted(range(len(homes)), key=homes.__getitem__)):
            try:
                if new.jobs[job].setup is not None:
                    refuse_beside_matrix(new.setups)
                    refuse_own_setups(new, [job])
            except BadValue as error:
                at, remedy = table.roles.get("setup"), error.remedy
                if at is not None:
                    remedy = "empty the cell, or leave the column out with --column setup="
                raise table.error(row, at or 0, error.problem, remedy) from None

    def _note_speeds(self, jobs: JobTable, new: Instance) -> None:
        """A file does not say whether its speeds are rates, so an example shows the outcome."""
        table, roles = self._table, self._table.roles
        if jobs.times_by_processor:
            if any(processor.speed != 1 for processor in new.processors):
                table.note("times by processor are taken as they are, not divided by the speeds")
            return
        k = new.processors_for(0)[0]
        length = f"{decimal(new.duration(0, k))} {new.unit or ''}".strip()
        example = f"{quoted(new.job_name(0))} takes {length} on {quoted(new.processors[k].name)}"
        if (at := roles.get("time", roles.get("rate"))) is None:
            at = roles["quantity"]
            text = f"took {table.label(at)} as each job's time, and the instance's speeds as rates"
            table.note(f"{text}: {example}", column=at)
        elif all(processor.speed != 1 for processor in new.processors):
            text = f"{table.label(at)} gives the time at speed 1, which no processor has"
            table.note(f"{text}: {example}", column=at)
