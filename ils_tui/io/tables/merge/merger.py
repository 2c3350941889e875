"""The steps from a file of tables to the edit that puts its jobs into an instance."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from ils_tui.editing.draft import Draft, Origins
from ils_tui.editing.file_limits import check_change, check_quick_limits
from ils_tui.editing.history import Edit
from ils_tui.editing.job_replacement import job_numbers_of, replace_jobs_edit
from ils_tui.editing.operations import apply_all
from ils_tui.io.tables.assembly.products import ProductCatalogue
from ils_tui.io.tables.finder import TableFinder
from ils_tui.io.tables.importer import ImportResult, mention_encoding
from ils_tui.io.tables.merge import checks, job_values
from ils_tui.io.tables.merge.carried_fields import carried_fields
from ils_tui.io.tables.merge.eligibility import EligibilityReader, MergedRow
from ils_tui.io.tables.merge.exported_times import restore_exported_times
from ils_tui.io.tables.merge.flags import contradiction, options_for_instance, reword_for_merge
from ils_tui.io.tables.merge.job_roles import MergeRoleAssigner
from ils_tui.io.tables.merge.listed_orders import (
    lists_what_is_left,
    read_listed_orders,
    rows_in_progress,
    rows_not_begun,
)
from ils_tui.io.tables.merge.notices import families_with_changeovers, merge_notices
from ils_tui.io.tables.merge.processors import (
    efficiencies_by_name,
    families_by_processor,
    use_of_processors,
)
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
    FAMILY,
    JOB_NAME,
    JOBS,
    ONLY,
    PROCESSORS,
    PRODUCT,
    QUANTITY,
    RATE,
    REMAINING,
    TIME,
    Role,
)
from ils_tui.io.tables.settings import Settings
from ils_tui.io.tables.sources.books import Book, read_book
from ils_tui.io.tables.structure.headings import JOB_MATCHER, read_heading
from ils_tui.io.tables.structure.own_exports import is_own_export
from ils_tui.io.tables.structure.role_assigner import likely_roles
from ils_tui.io.tables.structure.spellings import respell_as_known
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.tools import ToolImport
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START_NAME
from ils_tui.planning.update import ExpectedState, ListedOrder, Update, reconcile
from ils_tui.util.cancellation import Checkpoint, no_checkpoint, no_cycle_collection
from ils_tui.util.errors import BadValue, InputError
from ils_tui.util.frozen import FrozenDict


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
        instance = expected.rolled_forward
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

    finder.report({PROCESSORS: use_of_processors(outcome.tables.get(PROCESSORS))})
    outcome.notices[:] = map(reword_for_merge, outcome.notices)
    return outcome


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
            roles = self._likely_roles()
            quantities = roles.get(QUANTITY, roles.get(REMAINING))
            heading = None if quantities is None else self._table.headings[quantities]
            if heading and self._counted:
                heading = read_heading(f"quantity ({self._counted})")
            catalogue.settle(heading)
            self._counted = catalogue.counted or self._counted
            self._catalogue = catalogue
            efficiencies = efficiencies_by_name(self._processor_table, old)
            edits += plant.product_edits(catalogue, old, efficiencies)
        return edits

    def _add_table(self, kind: str, table: Table) -> Table:
        self._outcome.add_table(kind, table, self._options.skip_hidden)
        self._checkpoint()
        return table

    def run(self, from_last_table: Collection[str], expected: ExpectedState | None) -> None:
        table = self._table
        try:
            may_be_empty = expected is not None and JOB_NAME in self._likely_roles()
            jobs = self._read_jobs(may_be_empty)
        except NoOpenOrders:
            assert expected is not None
            self._finish_every_order(expected)
            return
        self._edit_plant(self._tools.edits(self._old, jobs, self._catalogue))
        self._checkpoint()

        names = job_values.job_names(jobs, self._old, expected)
        origins = job_numbers_of(self._old, names)
        if jobs.times_by_processor:  # efficiencies divide these, as no speed does
            jobs.arithmetic.efficiencies = efficiencies_by_name(self._processor_table, self._old)
        listed = read_listed_orders(jobs, expected) if expected else []
        in_progress = rows_in_progress(jobs, listed, origins, expected) if expected else set()
        if is_own_export(table):
            restore_exported_times(jobs, self._old, origins)
            from_last_table = ()  # a schedule is no successor of the last table

        notice_count = len(self._outcome.notices)
        while True:
            self._replace_jobs(jobs, names, listed, in_progress, from_last_table, expected)
            update = self._outcome.update
            not_begun = rows_not_begun(jobs, listed, in_progress, update) if update else set()
            if not not_begun:
                return
            # These orders have not begun after all, so their machines say where they may run.
            in_progress -= not_begun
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
        runs_on = {row: listed[row].machine for row in in_progress}
        unrestricted = job_values.unrestricted_rows(jobs, runs_on if expected else None)
        eligibility = EligibilityReader(jobs, old, unrestricted)
        groups, named_processors = job_values.read_groups(jobs.table, old, origins, eligibility)
        old_jobs = job_values.old_jobs_of_rows(old, origins, groups)
        values = job_values.field_values(jobs, self._tools, old, old_jobs, groups)

        rows = []
        for row, (group, origin) in enumerate(zip(groups, origins)):
            family = values[FAMILY.key][row] or job_values.default_family(old, values, row, group)
            merged_row = MergedRow(
                group=group,
                family=family,
                old_job=old_jobs[row],
                keeps_family=origin is not None and old.family_of(origin) == family,
                processor=named_processors[row],
                runs_on=runs_on.get(row),
                product=values[PRODUCT.key][row],
            )
            rows.append(merged_row)
        in_use = {job.family for job in rows if job.family}
        families = families_by_processor(self._processor_table, jobs, old, in_use)
        values[ONLY.key], durations = eligibility.settle(rows, families)
        values[TIME.key] = durations or job_values.job_times(jobs, old, values[PRODUCT.key])
        is_net = lists_what_is_left(table)
        values |= carried_fields(jobs, values[TIME.key], old_jobs, from_last_table, is_net)
        jobs.arithmetic.rows = sorted(range(len(groups)), key=groups.__getitem__)
        self._outcome.arithmetic = jobs.arithmetic
        self._outcome.info_keys = tuple(jobs.info_keys)
        checks.note_kept_fields(jobs, values, has_families=bool(families))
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
        checks.check_own_setups(jobs, new, groups)
        checks.note_speeds(jobs, new)
        for notice in merge_notices(old, new, new_origins, bool(families)):
            self._outcome.notices.append(f"{table.grid.name}: {notice}")
        self._outcome.instance = new
        self._outcome.edit = edit
        self._outcome.sources = new_origins

    def _likely_roles(self) -> dict[Role, int]:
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
        checks.note_unit(jobs, old, converter)
        return jobs


def _families_named_in(instance: Instance) -> set[str]:
    """Return the families that its jobs, its processors or its changeover tables name."""
    of_jobs = {job.family for job in instance.jobs if job.family}
    of_processors = {processor.last for processor in instance.processors if processor.last}
    return (families_with_changeovers(instance) | of_jobs | of_processors) - {START_NAME}
