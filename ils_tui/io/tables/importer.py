"""The steps from a file of tables to an instance."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ils_tui.editing.file_limits import check_quick_limits
from ils_tui.io.source import Source
from ils_tui.io.tables.assembly.changes import ChangeTable, change_keys, with_changes
from ils_tui.io.tables.assembly.instance_builder import (
    instance_with_general_processors,
    instance_with_groups,
    lists_machines,
    processors_named_by_jobs,
)
from ils_tui.io.tables.assembly.products import (
    ProductCatalogue,
    narrowed_by_processors,
    with_last_products,
    with_orders_of_products,
)
from ils_tui.io.tables.assembly.running import with_running_orders
from ils_tui.io.tables.assembly.setups import with_changeovers
from ils_tui.io.tables.finder import TableFinder
from ils_tui.io.tables.options import ImportOptions, parse_processors
from ils_tui.io.tables.plant_tables import PlantTables
from ils_tui.io.tables.readers.arithmetic import ImportArithmetic
from ils_tui.io.tables.readers.cavities import settle_cavities
from ils_tui.io.tables.readers.changeover_table import TIME_COLUMN, ChangeoverEntries
from ils_tui.io.tables.readers.job_roles import JobRoleAssigner
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.machine_columns import is_machine_heading
from ils_tui.io.tables.readers.processor_table import ProcessorList, ProcessorTableReader
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter
from ils_tui.io.tables.readers.working_days import working_day_hours
from ils_tui.io.tables.roles import (
    CHANGEOVER_TIME,
    CHANGEOVERS,
    FAMILY,
    GROUP,
    GROUP_PROCESSOR,
    GROUP_SPEED,
    JOB_NAME,
    JOBS,
    ONLY,
    ORDERED,
    PROCESSORS,
    PRODUCT,
    QUANTITY,
    RATE,
    Role,
)
from ils_tui.io.tables.sources.books import Book, read_book
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure.dittos import repeat_marked_cells
from ils_tui.io.tables.structure.left_out import RowCounts
from ils_tui.io.tables.structure.spellings import note_respellings, unify_families, unify_machines
from ils_tui.io.tables.structure.table import Table, quoted_list, text_of
from ils_tui.io.tables.tools import ToolImport, with_tools
from ils_tui.io.tables.values.amounts import is_amount
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.yaml.reader import ReadResult
from ils_tui.model.instance import Instance
from ils_tui.model.names import first_clash, group_or_processor_clash
from ils_tui.util.cancellation import Checkpoint, no_checkpoint, no_cycle_collection
from ils_tui.util.errors import BadValue, InputError
from ils_tui.util.frozen import FrozenDict


@dataclass
class ImportResult:
    """The outcome of an import, as far as it came. It has the tables even after an error."""

    tables: dict[str, Table] = field(default_factory=dict)
    """By their kind, such as JOBS. A second table of changeovers is `changeovers 2`."""
    notices: list[str] = field(default_factory=list)
    instance: Instance | None = None
    error: BadValue | None = None
    memory_notices: list[str] = field(default_factory=list)
    """What was taken from an instance's memory, and what was not. They also explain an error."""
    arithmetic: ImportArithmetic | None = None
    """Beside an instance, it works out any of its jobs: `arithmetic.of_job(instance, job)`."""
    info_keys: tuple[str, ...] = ()
    """The keys of the jobs' `info` that the table gave."""

    @property
    def row_counts(self) -> RowCounts:
        """What became of the rows of the table of jobs, which must have been found."""
        return self.tables[JOBS].row_counts

    def add_table(self, kind: str, table: Table, skip_hidden: bool) -> None:
        """Keep the table for the preview, and drop the rows that hold no data."""
        self.tables[kind] = table
        table.drop_header_rows()
        repeat_marked_cells(table)  # while each still stands below the cell that it repeats
        table.drop_hidden_rows(skip_hidden)

    def result(self) -> ReadResult:
        """Return the instance and the notices, or raise the error."""
        if self.error is not None:
            raise self.error
        assert self.instance is not None
        return ReadResult(self.instance, self.notices)


def import_tables(
    book: Book,
    options: ImportOptions,
    checkpoint: Checkpoint = no_checkpoint,
) -> ImportResult:
    """Import the book's tables. An error in them is returned in the outcome, and not raised."""
    outcome = ImportResult()
    finder = TableFinder(
        book, options, lambda path: read_book(path, options.encoding, checkpoint), outcome.notices
    )
    try:
        with no_cycle_collection():
            outcome.instance = _Importer(finder, options, outcome, checkpoint).build_instance()
    except BadValue as error:
        outcome.error = mention_encoding(error, book)
    finder.report()
    return outcome


def mention_encoding(error: BadValue, book: Book) -> BadValue:
    """Add the file's encoding to the remedy if it was guessed, as that may be the cause."""
    if isinstance(book, Source) and book.notices:
        error.remedy += f" (the file was read as {book.encoding})"
    return error


def _texts_in(table: Table) -> set[str]:
    """Return the texts in the table's first rows, other than amounts."""
    cells = {cell for column in table.columns for cell in column[:2000]}
    return {cell_text(cell) for cell in cells if cell != "" and not is_amount(cell)}


def _time_column_of(entries: ChangeoverEntries, options: ImportOptions) -> TimeColumn:
    numbers = entries.number_parser([TIME_COLUMN], options.decimal_mark)
    return TimeColumn(entries, TIME_COLUMN, CHANGEOVER_TIME, numbers, options)


class _Importer:
    """One import. Making it finds the tables, and `build_instance` reads them."""

    def __init__(
        self,
        finder: TableFinder,
        options: ImportOptions,
        outcome: ImportResult,
        checkpoint: Checkpoint,
    ) -> None:
        self._options = options
        self._outcome = outcome
        self._checkpoint = checkpoint
        self._table = self._add_table(JOBS, finder.find_jobs())

        self._processor_table: ProcessorTableReader | None = None
        self._given_processors = ProcessorList(())
        """Those that the options give as a count or as names."""
        if (table := finder.find_processors()) is not None:
            self._processor_table = ProcessorTableReader(
                self._add_table(PROCESSORS, table), options
            )
        elif options.processors and not finder.took_processors_as_rates:
            self._given_processors = ProcessorList(parse_processors(options.processors))
        elif options.processor_columns:
            raise BadValue("there is no table of processors", "pass --processors FILE")
        given = self._given_processors.processors
        self._has_processors = bool(self._processor_table or given)
        self._processor_names = [processor.name for processor in given if processor.name]
        if self._processor_table:
            self._processor_names = self._processor_table.names

        known = KnownNames(self._processor_names) if self._processor_names else None
        self._assigner = JobRoleAssigner(self._table, options, known)

        self._plant = PlantTables(finder, options, self._add_table)
        self._tools = ToolImport(finder, options, self._add_table)
        self._catalogue: ProductCatalogue | None = None
        self._changeovers: list[ChangeoverEntries] = []
        self._find_products_and_changeovers(finder, known)
        self._change_keys: list[list[str]] = []
        """For each table of changeovers by what changes, the attribute that each row is about."""

    def _find_products_and_changeovers(self, finder: TableFinder, known: KnownNames | None) -> None:
        """Take the products only if the orders or the changeovers need them, or a flag says so."""
        processors = self._processor_table
        has_line_rates = (
            processors and processors.rates_suffice and not processors.has_doubtful_rates
        )
        if finder.are_products_given or not (self._assigner.gives_work or has_line_rates):
            self._catalogue = self._plant.find_catalogue(known)
        families = self._possible_families()
        if self._catalogue:
            for reader in self._catalogue.readers:
                families |= _texts_in(reader.table)
            tables = finder.find_changes(families)
        else:
            table = finder.find(CHANGEOVERS, families)
            tables = [] if table is None else [table]
            if table is not None and families.isdisjoint(_texts_in(table)):
                self._catalogue = self._plant.find_catalogue(known)
        if self._catalogue is None:
            self._plant.note_unused_products("the other tables say how long the orders take")
        self._changeover_tables = [
            self._add_table(f"{CHANGEOVERS} {number}" if number > 1 else CHANGEOVERS, table)
            for number, table in enumerate(tables, 1)
        ]
        if self._catalogue is None:
            self._changeovers = list(map(ChangeoverEntries, self._changeover_tables))

    def _add_table(self, kind: str, table: Table) -> Table:
        self._outcome.add_table(kind, table, self._options.skip_hidden)
        self._checkpoint()
        return table

    def _possible_families(self) -> set[str]:
        """Return the texts in the jobs' table that may head the columns of a changeover grid."""
        naming = self._table.roles.columns_of(FAMILY, GROUP, GROUP_PROCESSOR)
        texts = set()
        for column, cells in enumerate(self._table.columns):
            for cell in set(cells[:2000]):
                if cell != "" and (column in naming or not is_amount(cell)):
                    texts.add(cell_text(cell))
        return texts

    def build_instance(self) -> Instance:
        options = self._options
        catalogue = self._catalogue
        self._settle_roles()
        jobs = JobTableReader(self._assigner, options)
        is_general = self._settle_machines()
        time_columns = self._time_columns(jobs)
        changeover_times = [_time_column_of(entries, options) for entries in self._changeovers]
        rates = self._processor_table.rates if self._processor_table else None
        settle_cavities(self._assigner, rates or jobs.work_column)
        self._assigner.finish()

        calendars = self._processor_table.calendars() if self._processor_table else {}
        working_days = working_day_hours(calendars.values())
        columns = time_columns + changeover_times
        converter = TimeConverter(columns, options, bool(time_columns), working_days)
        self._outcome.arithmetic = jobs.arithmetic
        jobs.read(converter, rates, catalogue.counted if catalogue else "")
        self._outcome.info_keys = tuple(jobs.info_keys)
        self._checkpoint()

        base = Instance((), name=options.name, unit=converter.label, start=options.start)
        base = replace(base, holidays=self._plant.holidays())
        processors = ProcessorList(())
        if is_general:
            in_use = set(filter(None, jobs.values.get(FAMILY.key, ())))
            in_use |= catalogue.texts() if catalogue else set()
            families = KnownNames(in_use)
            processors = self._read_processors(jobs, converter, in_use, families)
            # `_with_products` then applies the processors' lists to the products, not the jobs.
            listing = processors._replace(families=()) if self._goes_by_products else processors
            instance = instance_with_general_processors(jobs, listing, base, options)
        else:
            instance = instance_with_groups(jobs, base, options)
            families = KnownNames(instance.families_in_use() if self._changeovers else ())
        self._checkpoint()
        self._check_names(instance, jobs)

        if catalogue:
            note_respellings(self._table, families)
            instance = self._with_products(instance, catalogue, jobs, processors, converter)
            families = KnownNames(instance.families_in_use())
        instance = self._with_setups(instance, changeover_times, converter, families)
        note_respellings(self._table, families)
        instance = with_tools(instance, self._tools, jobs, catalogue)
        instance = with_running_orders(instance, jobs)
        try:
            check_quick_limits(instance)
            instance.scale(self._checkpoint)  # this checks the common denominator
        except BadValue as error:
            raise InputError(error.problem, error.remedy, self._table.grid.name) from None
        return instance

    def _with_setups(
        self,
        instance: Instance,
        changeover_times: list[TimeColumn],
        converter: TimeConverter,
        families: KnownNames,
    ) -> Instance:
        """Return the instance with its changeovers: between families, or by what changes."""
        catalogue = self._catalogue
        if self._changeovers and not self._change_keys:
            (entries,) = self._changeovers
            return with_changeovers(instance, entries, changeover_times[0], converter, families)
        if catalogue and (self._change_keys or catalogue.setup_columns):
            tables = list(map(ChangeTable, self._changeovers, changeover_times, self._change_keys))
            own_setups = catalogue.read_setups(converter)
            return with_changes(instance, tables, own_setups, catalogue, converter)
        return instance

    @property
    def _goes_by_products(self) -> bool:
        """Whether the orders name products, and have no families of their own."""
        return PRODUCT in self._table.roles and FAMILY not in self._table.roles

    def _with_products(
        self,
        instance: Instance,
        catalogue: ProductCatalogue,
        jobs: JobTableReader,
        processors: ProcessorList,
        converter: TimeConverter,
    ) -> Instance:
        """Return the instance with the products, and with what its jobs take from them."""
        keys = {key for keys in self._change_keys for key in keys}
        if catalogue.setup_columns:
            keys.add(catalogue.name_key)
        products = catalogue.read(converter, instance, jobs.arithmetic.efficiencies, keys)
        lines = self._processor_table
        if lines and processors.families and self._goes_by_products:
            products = narrowed_by_processors(products, processors.families, instance, lines.table)
        jobs.check_products(products, needs_rates=not (lines and lines.rates))
        instance = replace(instance, products=FrozenDict(products))
        if lines:
            instance = with_last_products(instance, keys, lines.table)
        return with_orders_of_products(instance, jobs)

    def _time_columns(self, jobs: JobTableReader) -> list[TimeColumn]:
        """Return the columns with a unit of time in all tables but those of changeovers.

        The one that says how long jobs take is the first.
        """
        columns = list(jobs.time_columns)
        catalogue = self._catalogue
        jobs_need_rates = not self._assigner.time_columns and RATE not in self._table.roles
        if catalogue and jobs_need_rates:
            columns = catalogue.rate_columns + columns + catalogue.setup_columns
        elif catalogue:
            columns += catalogue.rate_columns + catalogue.setup_columns
        if processors := self._processor_table:
            has_product_rates = catalogue is not None and catalogue.has_rates
            processors.settle(jobs_need_rates and not has_product_rates and processors.has_rates)
            if processors.rates:
                columns.insert(0, processors.rates)
            if processors.free:
                columns.append(processors.free)
        return columns

    def _settle_roles(self) -> None:
        assigner = self._assigner
        processors = self._processor_table
        catalogue = self._catalogue
        assigner.check_values(
            ONLY, lambda cell: self._has_processors or not cell_text(cell).isdigit()
        )
        assigner.settle_product(catalogue.names if catalogue else ())
        if catalogue and PRODUCT not in self._table.roles:
            problem = f"no column names the products among {assigner.some_headings}"
            remedy = "pass --column product=HEADING, or --products '' to do without them"
            raise self._table.error(None, 0, problem, remedy)
        if processors and not assigner.time_columns and not (catalogue and catalogue.has_rates):
            if RATE not in self._table.roles:
                processors.find_needed_rates()
            elif processors.has_doubtful_rates and assigner.is_doubtful(RATE):
                assigner.ask_about_doubts()  # either may be the price
        has_rates = bool(processors and processors.has_rates)
        assigner.settle_work(has_rates, bool(processors and processors.rates_suffice))
        assigner.settle_dates()
        if catalogue:
            self._settle_changes(catalogue)
        else:
            self._settle_family()

    def _settle_family(self) -> None:
        families = set().union(*(entries.families() for entries in self._changeovers))
        if self._processor_table:
            families |= self._processor_table.named_families()
        subject = self._changeovers[0].subject() if self._changeovers else ""
        self._assigner.settle_family(families, self._has_processors, subject)
        if FAMILY in self._table.roles:
            unify_families(self._table, self._table.roles[FAMILY], families)

    def _settle_changes(self, catalogue: ProductCatalogue) -> None:
        """Decide whether the changeovers are between families, or go by what changes."""
        column = self._table.roles.first_column(QUANTITY, ORDERED)
        catalogue.settle(None if column is None else self._table.headings[column])
        headings = [catalogue.name_key, *catalogue.attributes]
        self._changeovers = [ChangeoverEntries(each, headings) for each in self._changeover_tables]
        keys = [change_keys(entries, catalogue) for entries in self._changeovers]
        if len(keys) == 1 and not catalogue.setup_columns:
            if not keys[0]:
                self._settle_family()
            is_by_family = set(keys[0]) == {catalogue.family_key or catalogue.name_key}
            is_by_family &= not self._changeovers[0].says_what_changes
            if is_by_family or (not keys[0] and FAMILY in self._table.roles):
                return
        for entries, theirs in zip(self._changeovers, keys):
            if not theirs:
                problem = "these changeovers name nothing that the products have"
                remedy = f"name one of {quoted_list(headings, 8)} or its values"
                raise entries.error(None, 0, problem, f"{remedy}, or pass --changeovers ''")
        self._change_keys = keys

    def _settle_machines(self) -> bool:
        """Decide whether the processors are general-purpose. If so, groups are only labels."""
        table = self._table
        roles = table.roles
        assigner = self._assigner
        is_general = self._has_processors or ONLY in roles or bool(assigner.processor_of_column)
        is_general |= bool(self._machines_of_products())
        role = GROUP_PROCESSOR if GROUP_PROCESSOR in roles else GROUP
        if role in roles and ONLY not in roles and self._says_where_jobs_run(role, is_general):
            roles.reassign(role, ONLY)
        elif not is_general:
            self._settle_groups()
            return False

        if GROUP_PROCESSOR in roles:
            assigner.leave_out(GROUP_PROCESSOR, "another column says where each job may run")
        if assigner.is_doubtful(GROUP):
            assigner.leave_out_doubtful(GROUP, "it seems to number the lines of an order")
        if GROUP in roles and FAMILY not in roles and not assigner.is_given(FAMILY):
            column = roles.reassign(GROUP, FAMILY)
            table.note(f"took {table.label(column)} as the family; it makes no processors")
        elif GROUP in roles:
            assigner.leave_out(GROUP, "the processors are given apart from it")
        if GROUP_SPEED in roles and self._processor_table and self._processor_table.has_rates:
            assigner.leave_out(GROUP_SPEED, "the table of processors gives the speeds")
        return True

    def _settle_groups(self) -> None:
        table = self._table
        naming = [role for role in (GROUP, GROUP_PROCESSOR) if role in table.roles]
        if len(naming) != 1:
            return
        role = naming[0]
        column = table.roles[role]
        if not table.is_filled(column):
            self._assigner.leave_out(role, "it is empty")
            text = f"{table.label(column)} is empty, so the jobs are one group"
            table.note(f"{text}; for several machines, pass --processors N", column=column)
        elif role is GROUP_PROCESSOR:
            unify_machines(table, column)

    def _says_where_jobs_run(self, role: Role, is_general: bool) -> bool:
        """Return whether a column of groups or their processors lists who may run each job."""
        table = self._table
        column = table.roles[role]
        if not is_general:
            is_machine = role is GROUP_PROCESSOR or is_machine_heading(table.headings[column])
            return is_machine and lists_machines(table, column)
        if role is GROUP_PROCESSOR:
            return True
        names = [*self._processor_names, *self._assigner.processor_of_column.values()]
        names += self._machines_of_products()
        count = len(self._given_processors.processors)
        known = KnownNames(names or (f"M{number}" for number in range(1, count + 1)))
        texts = map(text_of, list(table.distinct(column))[:200])
        return any(any(map(known.has, known.split(text))) for text in texts)

    def _read_processors(
        self, jobs: JobTableReader, converter: TimeConverter, in_use: set[str], families: KnownNames
    ) -> ProcessorList:
        if self._processor_table:
            return self._processor_table.read(converter, in_use, families)
        if self._processor_names:
            return self._given_processors
        count = len(self._given_processors.processors)
        return processors_named_by_jobs(jobs, count, self._machines_of_products())

    def _machines_of_products(self) -> list[str]:
        return self._catalogue.machine_names() if self._catalogue else []

    def _check_names(self, instance: Instance, jobs: JobTableReader) -> None:
        names = jobs.values.get(JOB_NAME.key, [])
        # The given names are distinct by now, but one may be the default name of an unnamed job.
        clash = first_clash(instance) if None in names else group_or_processor_clash(instance)
        if clash is None:
            return
        if clash.kind == "job":
            remedy = f"{clash.remedy}, or leave the names out with --column name="
            column = self._table.roles[JOB_NAME]
            raise self._table.error(names.index(clash.name), column, clash.problem, remedy)
        raise InputError(clash.problem, clash.remedy, self._table.grid.name)
