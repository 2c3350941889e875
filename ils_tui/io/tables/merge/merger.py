"""The steps from a file of tables to the edit that puts its jobs into an instance."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ils_tui.editing.draft import Draft, Origins
from ils_tui.editing.eligibility import refuse_own_setups
from ils_tui.editing.file_limits import check_change, check_quick_limits
from ils_tui.editing.history import Edit
from ils_tui.editing.job_replacement import job_numbers_of, replace_jobs_edit
from ils_tui.editing.jobs import families_matter, job_in_group, refuse_if_matrix
from ils_tui.editing.names import names_text
from ils_tui.editing.operations import apply_all
from ils_tui.io.tables.assembly.products import ProductCatalogue
from ils_tui.io.tables.finder import TableFinder
from ils_tui.io.tables.importer import ImportResult, mention_encoding
from ils_tui.io.tables.merge.carried_fields import carried_fields
from ils_tui.io.tables.merge.eligibility import EligibilityReader, FamiliesByProcessor, MergedRow
from ils_tui.io.tables.merge.flags import contradiction, options_for_instance, reword_for_merge
from ils_tui.io.tables.merge.group_assignment import assign_groups, read_group_column
from ils_tui.io.tables.merge.job_roles import MergeRoleAssigner
from ils_tui.io.tables.merge.listed_orders import (
    lists_what_is_left,
    read_listed_orders,
    rows_in_progress,
    rows_not_begun,
)
from ils_tui.io.tables.merge.notices import families_with_changeovers, merge_notices
from ils_tui.io.tables.merge.order_lines import names_by_content
from ils_tui.io.tables.merge.own_export import restore_exported_times
from ils_tui.io.tables.merge.withdrawn_orders import read_withdrawn_orders
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.plant_tables import PlantTables
from ils_tui.io.tables.readers.cavities import settle_cavities
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.processor_table import ProcessorTableReader
from ils_tui.io.tables.readers.row_filter import NoOpenOrders
from ils_tui.io.tables.readers.time_columns import TimeConverter
from ils_tui.io.tables.readers.working_days import working_day_hours
from ils_tui.io.tables.roles import (
    CHANGEOVERS,
    FAMILIES,
    FAMILY,
    FAMILY_TICKS,
    GROUP,
    GROUP_PROCESSOR,
    INFO,
    JOB_NAME,
    JOBS,
    ONLY,
    PROCESSOR_EFFICIENCY,
    PROCESSOR_NAME,
    PROCESSORS,
    PRODUCT,
    QUANTITY,
    RATE,
    REMAINING,
    SETUP,
    TIME,
    Role,
)
from ils_tui.io.tables.settings import Settings
from ils_tui.io.tables.sources.books import Book, read_book
from ils_tui.io.tables.structure.headings import JOB_MATCHER, read_heading
from ils_tui.io.tables.structure.own_exports import is_own_export
from ils_tui.io.tables.structure.role_assigner import likely_roles
from ils_tui.io.tables.structure.spellings import note_respellings, respell_as_known
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.tools import ToolImport
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.model.fields.declarations import JOB_FIELDS, USES
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START_NAME, Job
from ils_tui.model.setups import setup_sections
from ils_tui.planning.update import ExpectedState, ListedOrder, Update, reconcile
from ils_tui.util.cancellation import Checkpoint, no_checkpoint, no_cycle_collection
from ils_tui.util.errors import BadValue, InputError, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import format_decimal


@dataclass
class MergeResult(ImportResult):
    """The outcome of a merge. Its instance is what the edit makes of the old one."""

    edit: Edit = ()
    sources: Origins = ()
    """Each job's number in the old instance, or None for a new job."""
    settings: Settings = field(default_factory=FrozenDict)
    """Those in force, if the instance's memory had a part in them."""
    update: Update | None = None
    """How the table compares with the plan, if it is the order list of some moment."""


def merge_tables(
    book: Book,
    options: ImportOptions,
    instance: Instance,
    checkpoint: Checkpoint = no_checkpoint,
    from_last_table: Collection[str] = (),
    expected: ExpectedState | None = None,
    counted: str = "",
) -> MergeResult:
    """Replace the instance's jobs with the book's. An error is returned in the outcome.

    `from_last_table` has the keys of the fields that are stale unless this table gives them too.
    With `expected`, the table is the order list of that moment, which becomes time 0.
    `counted` is what the instance's quantities and rates count, such as `kg`.
    """
    if expected is not None:
        instance = expected.moved
    try:
        options = options_for_instance(options, instance)
    except BadValue as error:
        return MergeResult(error=error)
    outcome = MergeResult()
    finder = TableFinder(
        book, options, lambda path: read_book(path, options.encoding, checkpoint), outcome.notices
    )
    try:
        with no_cycle_collection():
            merger = _Merger(finder, options, instance, outcome, checkpoint, counted)
            merger.run(from_last_table, expected)
    except BadValue as error:
        error.remedy = reword_for_merge(error.remedy)
        outcome.error = mention_encoding(error, book)

    finder.report({PROCESSORS: _use_of_processors(outcome.tables.get(PROCESSORS))})
    outcome.notices[:] = map(reword_for_merge, outcome.notices)
    return outcome


def _use_of_processors(table: Table | None) -> str:
    """Return what the merge has taken from the table of processors."""
    uses = []
    if table is not None and table.roles.columns_of(FAMILIES, FAMILY_TICKS):
        uses.append("families")
    if table is not None and PROCESSOR_EFFICIENCY in table.roles:
        uses.append("efficiencies")
    return f"the processors' {' and '.join(uses)}" if uses else "nothing"


class _Merger:
    """One merge. Making it finds the tables, and `run` reads them and fills in the outcome."""

    def __init__(
        self,
        finder: TableFinder,
        options: ImportOptions,
        instance: Instance,
        outcome: MergeResult,
        checkpoint: Checkpoint,
        counted: str,
    ) -> None:
        self._options = options
        self._old = instance
        self._outcome = outcome
        self._checkpoint = checkpoint
        self._table = self._add_table(JOBS, finder.find_jobs())
        self._processor_table: ProcessorTableReader | None = None
        if (table := finder.find_processors()) is not None:
            self._processor_table = ProcessorTableReader(
                self._add_table(PROCESSORS, table), options
            )
        elif options.processors and not finder.took_processors_as_rates:
            remedy = "a file or sheet there may say which families each processor runs"
            raise contradiction("--processors", "its processors", remedy)
        elif options.processor_columns:
            raise BadValue("there is no table of processors", "pass --processors FILE")
        for sheet in finder.unused_sheets(CHANGEOVERS):
            outcome.notices.append(f"{sheet}: left out, as the instance keeps its changeovers")
        self._counted = counted
        """What the rates count: the instance's, or else those of a table of products."""
        self._catalogue: ProductCatalogue | None = None
        self._tools = ToolImport(finder, options, self._add_table, instance)
        self._plant_edits: list[Edit] = []
        self._edit_plant(self._read_plant_tables(finder))

    def _edit_plant(self, edits: list[Edit]) -> None:
        """Apply edits that come before that of the jobs."""
        if edits:
            self._plant_edits += edits
            self._old = apply_all(Draft.of(self._old), edits).instance

    def _read_plant_tables(self, finder: TableFinder) -> list[Edit]:
        """Return the edits that tables of products, rates and holidays make, before the jobs'."""
        old = self._old
        plant = PlantTables(finder, self._options, self._add_table)
        edits = plant.holiday_edits(old)
        if not old.products and not finder.are_products_given:
            plant.note_unused_products("the instance has no products")
        elif catalogue := plant.find_catalogue(KnownNames(old.processor_numbers), old.products):
            roles = self._headed()
            quantities = roles.get(QUANTITY, roles.get(REMAINING))
            heading = None if quantities is None else self._table.headings[quantities]
            if heading and self._counted:
                heading = read_heading(f"quantity ({self._counted})")
            catalogue.settle(heading)
            self._counted = catalogue.counted or self._counted
            self._catalogue = catalogue
            edits += plant.product_edits(catalogue, old, self._efficiencies())
        return edits

    def _add_table(self, kind: str, table: Table) -> Table:
        self._outcome.add_table(kind, table, self._options.skip_hidden)
        self._checkpoint()
        return table

    def run(self, from_last_table: Collection[str], expected: ExpectedState | None) -> None:
        table = self._table
        try:
            jobs = self._read_jobs(may_be_empty=expected is not None and JOB_NAME in self._headed())
        except NoOpenOrders:
            assert expected is not None
            self._finish_every_order(expected)
            return
        self._edit_plant(self._tools.edits(self._old, jobs, self._catalogue))
        self._checkpoint()

        names = self._job_names(jobs, expected)
        origins = job_numbers_of(self._old, names)
        self._read_efficiencies(jobs)
        listed = read_listed_orders(jobs, expected) if expected else []
        in_progress = rows_in_progress(jobs, listed, origins, expected) if expected else set()
        if is_own_export(table):
            restore_exported_times(jobs, self._old, origins)
            from_last_table = ()  # a schedule is no successor of the last table

        notice_count = len(self._outcome.notices)
        while True:
            self._replace_jobs(jobs, names, listed, in_progress, from_last_table, expected)
            update = self._outcome.update
            unbegun = rows_not_begun(jobs, listed, in_progress, update) if update else set()
            if not unbegun:
                return
            # Their machines bind them after all, as they would in a second run.
            in_progress -= unbegun
            del self._outcome.notices[notice_count:]

    def _replace_jobs(
        self,
        jobs: JobTableReader,
        names: Sequence[str | None],
        listed: Sequence[ListedOrder],
        in_progress: Collection[int],
        from_last_table: Collection[str],
        expected: ExpectedState | None,
    ) -> None:
        """Fill in the outcome. The machines of the rows `in_progress` do not bind their jobs."""
        old = self._old
        table = self._table
        origins = job_numbers_of(old, names)
        is_net = lists_what_is_left(table)
        runs_on = {row: listed[row].machine for row in in_progress}
        unrestricted = self._unrestricted_rows(jobs, runs_on if expected else None)
        eligibility = EligibilityReader(jobs, old, unrestricted)
        groups, named_processors = self._read_groups(origins, eligibility)
        old_jobs = self._old_jobs(origins, groups)
        values = self._field_values(jobs, old_jobs, groups)

        rows = []
        for row, (group, origin) in enumerate(zip(groups, origins)):
            family = values[FAMILY.key][row] or self._default_family(values, row, group)
            keeps_family = origin is not None and old.family_of(origin) == family
            processor = named_processors[row]
            product = values[PRODUCT.key][row]
            rows.append(
                MergedRow(
                    group, family, old_jobs[row], keeps_family, processor, runs_on.get(row), product
                )
            )
        families = self._families_by_processor(jobs, {job.family for job in rows if job.family})
        values[ONLY.key], durations = eligibility.settle(rows, families)
        values[TIME.key] = durations or self._times(jobs, values[PRODUCT.key])
        values |= carried_fields(jobs, values[TIME.key], old_jobs, from_last_table, is_net)
        jobs.arithmetic.rows = sorted(range(len(groups)), key=groups.__getitem__)
        self._outcome.arithmetic = jobs.arithmetic
        self._outcome.info_keys = tuple(jobs.info_keys)
        self._note_kept_fields(jobs, values, has_families=bool(families))
        self._checkpoint()

        try:
            edit: Edit = replace_jobs_edit(old, names, groups, values)
            new, new_origins, *_ = apply_all(Draft.of(old), [edit])
            check_change(check_quick_limits, old, new)
            if self._plant_edits:
                edit = ["apply_all", [*self._plant_edits, edit]]
            if expected is not None:
                in_job_order = [listed[row] for row in jobs.arithmetic.rows]
                withdrawn = read_withdrawn_orders(table, old, origins)
                update = reconcile(expected, edit, new, new_origins, in_job_order, withdrawn)
                self._outcome.update = update
                edit = update.edit
                new = update.instance
            new.scale(self._checkpoint)  # this checks the common denominator
        except BadValue as error:
            raise InputError(error.problem, error.remedy, table.grid.name) from None
        self._check_own_setups(new, groups)
        self._note_speeds(jobs, new)
        for notice in merge_notices(old, new, new_origins, bool(families)):
            self._outcome.notices.append(f"{table.grid.name}: {notice}")
        self._outcome.instance = new
        self._outcome.edit = edit
        self._outcome.sources = new_origins

    def _headed(self) -> dict[Role, int]:
        """Return the columns of the roles that the headings alone suggest."""
        return likely_roles(self._table.headings, JOB_MATCHER, self._options.columns)

    def _finish_every_order(self, expected: ExpectedState) -> None:
        """Fill in the outcome for a day's list that has no open order."""
        replacement = replace_jobs_edit(self._old, [], [], {})
        new = apply_all(Draft.of(self._old), [replacement]).instance
        withdrawn = read_withdrawn_orders(self._table, self._old, [])
        edit = ["apply_all", [*self._plant_edits, replacement]]
        update = reconcile(expected, edit, new, [], [], withdrawn)
        self._outcome.update = update
        self._outcome.instance = update.instance
        self._outcome.edit = update.edit

    def _read_jobs(self, may_be_empty: bool) -> JobTableReader:
        old = self._old
        table = self._table
        processors = self._processor_table
        assigner = MergeRoleAssigner(table, self._options, old)
        own_families = _families_named_in(old)
        all_families = own_families | (processors.named_families() if processors else set())
        assigner.settle(all_families, bool(processors), bool(processors and processors.has_rates))
        jobs = JobTableReader(assigner, self._options, may_be_empty)
        assigner.settle_machines(own_families)
        if FAMILY in table.roles:
            # The instance's spelling wins over that of the processors' table.
            own_spellings = [*own_families, *old.group_names]
            own = KnownNames(own_spellings)
            other_spellings = [name for name in all_families if not own.has(name)]
            respell_as_known(table, table.roles[FAMILY], own_spellings + other_spellings)
        has_work_column = bool(assigner.time_columns) or RATE in table.roles
        rates = processors.unread_rates() if processors and not has_work_column else None
        settle_cavities(assigner, rates or jobs.work_column)
        assigner.finish()

        working_days = working_day_hours(old.calendars.values())
        converter = TimeConverter(jobs.time_columns, self._options, has_work_column, working_days)
        if not jobs.work_column and not rates:
            assigner.check_quantity_unit(self._counted)
        jobs.read(converter, rates, self._counted)
        has_rates = any(product.rate for product in old.products.values())
        jobs.check_products(old.products, needs_rates=has_rates)
        self._note_unit(jobs, converter)
        return jobs

    def _read_efficiencies(self, jobs: JobTableReader) -> None:
        """Read the processors' efficiencies. They divide times by processor, as no speed does."""
        if jobs.times_by_processor:
            jobs.arithmetic.efficiencies = self._efficiencies()

    def _efficiencies(self) -> dict[str, Fraction]:
        processors = self._processor_table
        if processors is None:
            return {}
        names = map(KnownNames(self._old.processor_numbers).resolve, processors.names)
        return dict(zip(names, processors.read_efficiencies()))

    def _note_kept_fields(
        self, jobs: JobTableReader, values: Mapping[str, Sequence[Any]], has_families: bool
    ) -> None:
        """Note each field that has no column and keeps old values: its column may be renamed."""
        given = {*jobs.values, TIME.key, INFO.key}
        if has_families or ONLY in self._table.roles:
            given.add(ONLY.key)
        for key, column in values.items():
            count = 0 if key in given else sum(value is not None for value in column)
            if count:
                subject = "1 job keeps its" if count == 1 else f"{count:,} jobs keep their"
                self._table.note(f"no column gives {quoted(key)}, so {subject} old value")

    def _note_unit(self, jobs: JobTableReader, converter: TimeConverter) -> None:
        """Note it if only one of the instance and the table names a unit."""
        unit = self._old.unit
        if unit is None and converter.label:
            text = f"the instance names no unit, so the times were written in {converter.label}"
            self._table.note(f"{text}; check that its setups are too")
        elif unit and not any(column.seconds for column in jobs.time_columns):
            for column in jobs.time_columns:
                if column.role is not RATE and column.durations:
                    text = f"{column.label} names no unit, and was taken as {unit}"
                    column.note(f"{text}; if not, {column.unit_remedy}")

    def _job_names(
        self, jobs: JobTableReader, expected: ExpectedState | None
    ) -> Sequence[str | None]:
        """Return the names by which the rows are matched with the instance's jobs."""
        table = self._table
        column = table.roles.get(JOB_NAME)
        if column is None:
            if not jobs.assigner.is_given(JOB_NAME):
                problem = "jobs are matched by name, but no column of names was recognised"
                remedy = "pass --column name=HEADING, or --column name= to replace every job"
                raise table.error(None, 0, f"{problem} among {jobs.assigner.some_headings}", remedy)
            table.note("without names no job is matched, and J1 and the like now name new jobs")
            return [None] * len(table)

        names: list[str | None] = jobs.values[JOB_NAME.key]
        if None in names:
            problem = "this job has no name, so it cannot be matched"
            raise table.error(names.index(None), column, problem, "give it one")
        texts = list(map(text_of, table.columns[column]))
        return names_by_content(
            self._old, texts, jobs.values, expected.share_left if expected else {}
        )

    def _unrestricted_rows(
        self, jobs: JobTableReader, runs_on: Mapping[int, int | None] | None
    ) -> Collection[int]:
        """Return the rows whose machine says where a job is, and not where it may run.

        `runs_on` has the machines of the rows in progress, if this is an update.
        """
        table = self._table
        assert isinstance(jobs.assigner, MergeRoleAssigner)
        if not jobs.assigner.has_machines_as_only:
            return ()
        if is_own_export(table):
            return range(len(table))
        if runs_on is None:
            return ()
        cells = table.columns[table.roles[ONLY]]
        has_one = {row for row, processor in runs_on.items() if processor is not None}
        return has_one.union(row for row, cell in enumerate(cells) if is_blank(cell))

    def _read_groups(
        self, origins: Origins, eligibility: EligibilityReader
    ) -> tuple[list[int], Sequence[int | None]]:
        """Return each row's group, and the processor that a column of machines names there."""
        table = self._table
        columns = []
        processors: Sequence[int | None] = [None] * len(table)
        if GROUP in table.roles:
            columns.append(read_group_column(table, self._old, GROUP))
        if GROUP_PROCESSOR in table.roles:
            columns.append(read_group_column(table, self._old, GROUP_PROCESSOR))
            processors = columns[-1].groups  # a group has the number of its processor
        if implied := eligibility.implied_groups():
            columns.append(implied)
        return assign_groups(table, self._old, origins, columns), processors

    def _old_jobs(self, origins: Origins, groups: list[int]) -> list[Job | None]:
        """Return the old job of each row, as it would stand in the row's group."""
        old = self._old
        keeps_family = families_matter(old)
        jobs: list[Job | None] = []
        for origin, group in zip(origins, groups):
            if origin is None:
                jobs.append(None)
            elif old.group_of(origin) == group:
                jobs.append(old.jobs[origin])
            else:
                jobs.append(job_in_group(old, origin, group, keeps_family))
        return jobs

    def _field_values(
        self, jobs: JobTableReader, old_jobs: list[Job | None], groups: list[int]
    ) -> dict[str, Sequence[Any]]:
        """Return each field but name, time and `only`. One without a column keeps its values."""
        values: dict[str, Sequence[Any]] = {}
        for key, declared in JOB_FIELDS.items():
            if key in (JOB_NAME.key, TIME.key, ONLY.key):
                continue
            if key in jobs.values:
                values[key] = jobs.values[key]
            else:
                values[key] = [None if job is None else declared.value_of(job) for job in old_jobs]

        if self._tools.has_order_column:
            jobs.values[USES.key] = values[USES.key] = [
                self._tools.uses_of_row(row, product, job, self._old)
                for row, (product, job) in enumerate(zip(values[PRODUCT.key], old_jobs))
            ]

        # A job that had its product's or its group's family by default keeps it by default.
        families = list(values[FAMILY.key])
        for row, (job, group) in enumerate(zip(old_jobs, groups)):
            had_default = job is not None and job.family is None
            if had_default and families[row] == self._default_family(values, row, group):
                families[row] = None
        values[FAMILY.key] = families
        return values

    def _default_family(self, values: Mapping[str, Sequence[Any]], row: int, group: int) -> str:
        product = values[PRODUCT.key][row]
        return self._old.product_families[product] if product else self._old.default_families[group]

    def _times(self, jobs: JobTableReader, products: Sequence[str | None]) -> Sequence[Any]:
        """Return the rows' times. A table of quantities need not repeat an order's product."""
        table = self._table
        times = jobs.values[TIME.key]
        if jobs.work_column or not any(products):
            return times
        if None in products and all(job.product for job in self._old.jobs):
            column = table.roles.first_column(PRODUCT, JOB_NAME) or 0
            remedy = "name it in a column 'product'"
            raise table.error(products.index(None), column, "this order has no product", remedy)
        return [None if product else time for time, product in zip(times, products)]

    def _families_by_processor(self, jobs: JobTableReader, in_use: set[str]) -> FamiliesByProcessor:
        """Read the table of processors, if there is one, for the families that each may run."""
        processors = self._processor_table
        if processors is None:
            return {}
        numbers = self._old.processor_numbers
        known = KnownNames(numbers)
        families = KnownNames(in_use)
        used = [PROCESSOR_EFFICIENCY] if jobs.times_by_processor else []
        allowed = processors.read_families(
            in_use, families, "the instance keeps its processors", used
        )
        names = [known.resolve(name) for name in processors.names]
        note_respellings(processors.table, known)
        note_respellings(processors.table, families)
        self._check_processor_names(processors.table, names, has_families=bool(allowed))
        return {
            numbers[name]: theirs
            for name, theirs in zip(names, allowed)
            if name in numbers and theirs is not None
        }

    def _check_processor_names(self, table: Table, names: list[str], has_families: bool) -> None:
        """Note the processors that only the table has, and those that only the instance has."""
        numbers = self._old.processor_numbers
        column = table.roles[PROCESSOR_NAME]
        unknown = [row for row, name in enumerate(names) if name not in numbers]
        if has_families and len(unknown) == len(names):
            remedy = f"name them as it does, as in {quoted(next(iter(numbers)))}"
            raise table.error(0, column, "the instance has none of these processors", remedy)
        if unknown:
            text = (
                f"left out {names_text(unknown, lambda row: names[row])}, which the instance lacks"
            )
            table.note(text, table.lines[unknown[0]], column)
        absent = [numbers[name] for name in sorted(numbers.keys() - set(names))]
        if has_families and absent:
            which = names_text(absent, lambda number: self._old.processors[number].name)
            table.note(f"there is no row for {which}, so any family may run there")

    def _check_own_setups(self, new: Instance, groups: list[int]) -> None:
        """Refuse a job's own setup where a setup matrix applies."""
        if all(setups.matrix is None for setups in setup_sections(new).values()):
            return
        rows_in_job_order = sorted(range(len(groups)), key=lambda row: groups[row])
        for job, row in enumerate(rows_in_job_order):
            if new.jobs[job].setup is None:
                continue
            try:
                refuse_if_matrix(new.setups)
                refuse_own_setups(new, [job])
            except BadValue as error:
                column = self._table.roles.get(SETUP)
                remedy = error.remedy
                if column is not None:
                    remedy = "empty the cell, or leave the column out with --column setup="
                raise self._table.error(row, column or 0, error.problem, remedy) from None

    def _note_speeds(self, jobs: JobTableReader, new: Instance) -> None:
        """Note how the speeds apply, with an example: a file does not say if they are rates."""
        table = self._table
        if new.job(0).product and not jobs.work_column:
            return
        if jobs.times_by_processor:
            efficiencies = jobs.arithmetic.efficiencies
            if any(each.speed != efficiencies.get(each.name, 1) for each in new.processors):
                table.note("times by processor are taken as they are, not divided by the speeds")
            return

        number = new.processors_for(0)[0]
        length = f"{format_decimal(new.duration(0, number))} {new.unit or ''}".strip()
        example = (
            f"{quoted(new.job_name(0))} takes {length} on {quoted(new.processors[number].name)}"
        )
        column = table.roles.first_column(TIME, RATE)
        if column is None:
            column = table.roles[QUANTITY]
            label = table.label(column)
            text = f"took {label} as each job's time, and the instance's speeds as rates"
            table.note(f"{text}: {example}", column=column)
        elif all(processor.speed != 1 for processor in new.processors):
            text = f"{table.label(column)} gives the time at speed 1, which no processor has"
            table.note(f"{text}: {example}", column=column)


def _families_named_in(instance: Instance) -> set[str]:
    """Return the families that its jobs, its processors or its changeover tables name."""
    of_jobs = {job.family for job in instance.jobs if job.family}
    of_processors = {processor.last for processor in instance.processors if processor.last}
    return (families_with_changeovers(instance) | of_jobs | of_processors) - {START_NAME}
