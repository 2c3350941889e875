"""The steps from a file of tables to an instance."""

from __future__ import annotations

from dataclasses import dataclass, field

from ils_tui.editing.file_limits import check_quick_limits
from ils_tui.io.source import Source
from ils_tui.io.tables.assembly.instance_builder import (
    instance_with_general_processors,
    instance_with_groups,
    lists_machines,
    processors_named_by_jobs,
)
from ils_tui.io.tables.assembly.setups import with_changeovers
from ils_tui.io.tables.finder import TableFinder
from ils_tui.io.tables.options import ImportOptions, parse_processors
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
    PROCESSORS,
    RATE,
    Role,
)
from ils_tui.io.tables.sources.books import Book, read_book
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure.dittos import repeat_marked_cells
from ils_tui.io.tables.structure.left_out import RowCounts
from ils_tui.io.tables.structure.spellings import note_respellings, unify_families, unify_machines
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.amounts import is_amount
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.yaml.reader import ReadResult
from ils_tui.model.instance import Instance
from ils_tui.model.names import first_clash, group_or_processor_clash
from ils_tui.util.cancellation import Checkpoint, no_checkpoint, no_cycle_collection
from ils_tui.util.errors import BadValue, InputError


@dataclass
class ImportResult:
    """The outcome of an import, as far as it came. It has the tables even after an error."""

    tables: dict[str, Table] = field(default_factory=dict)
    """By their kind: JOBS, PROCESSORS or CHANGEOVERS."""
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
        elif options.processors:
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

        self._changeovers: ChangeoverEntries | None = None
        if (table := finder.find_changeovers(self._possible_families())) is not None:
            self._changeovers = ChangeoverEntries(self._add_table(CHANGEOVERS, table))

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
        changeovers = self._changeovers
        self._settle_roles()
        jobs = JobTableReader(self._assigner, options)
        is_general = self._settle_machines()
        time_columns = self._time_columns(jobs)
        rates = self._processor_table.rates if self._processor_table else None
        settle_cavities(self._assigner, rates or jobs.work_column)
        self._assigner.finish()

        calendars = self._processor_table.calendars() if self._processor_table else {}
        working_days = working_day_hours(calendars.values())
        converter = TimeConverter(time_columns, options, working_days=working_days)
        self._outcome.arithmetic = jobs.arithmetic
        jobs.read(converter, rates)
        self._outcome.info_keys = tuple(jobs.info_keys)
        self._checkpoint()

        base = Instance((), name=options.name, unit=converter.label, start=options.start)
        if is_general:
            in_use = set(filter(None, jobs.values.get(FAMILY.key, ())))
            families = KnownNames(in_use)
            processors = self._read_processors(jobs, converter, in_use, families)
            instance = instance_with_general_processors(jobs, processors, base, options)
        else:
            instance = instance_with_groups(jobs, base, options)
            families = KnownNames(instance.families_in_use() if changeovers else ())
        self._checkpoint()
        self._check_names(instance, jobs)

        if changeovers:
            times = time_columns[-1]
            instance = with_changeovers(instance, changeovers, times, converter, families)
        note_respellings(self._table, families)
        try:
            check_quick_limits(instance)
            instance.scale(self._checkpoint)  # this checks the common denominator
        except BadValue as error:
            raise InputError(error.problem, error.remedy, self._table.grid.name) from None
        return instance

    def _time_columns(self, jobs: JobTableReader) -> list[TimeColumn]:
        """Return the columns with a unit of time in all tables.

        The one that says how long jobs take is the first, and that of the changeovers the last.
        """
        columns = list(jobs.time_columns)
        if processors := self._processor_table:
            jobs_need_rates = not self._assigner.time_columns and RATE not in self._table.roles
            processors.settle(jobs_need_rates)
            if processors.rates:
                columns.insert(0, processors.rates)
            if processors.free:
                columns.append(processors.free)
        if entries := self._changeovers:
            options = self._options
            numbers = entries.number_parser([TIME_COLUMN], options.decimal_mark)
            columns.append(TimeColumn(entries, TIME_COLUMN, CHANGEOVER_TIME, numbers, options))
        return columns

    def _settle_roles(self) -> None:
        assigner = self._assigner
        processors = self._processor_table
        assigner.check_values(
            ONLY, lambda cell: self._has_processors or not cell_text(cell).isdigit()
        )
        if processors and not assigner.time_columns:
            if RATE not in self._table.roles:
                processors.find_needed_rates()
            elif processors.has_doubtful_rates and assigner.is_doubtful(RATE):
                assigner.ask_about_doubts()  # either may be the price
        has_rates = bool(processors and processors.has_rates)
        assigner.settle_work(has_rates, bool(processors and processors.rates_suffice))
        assigner.settle_dates()

        families = self._changeovers.families() if self._changeovers else set()
        if processors:
            families |= processors.named_families()
        subject = self._changeovers.subject() if self._changeovers else ""
        assigner.settle_family(families, self._has_processors, subject)
        if FAMILY in self._table.roles:
            unify_families(self._table, self._table.roles[FAMILY], families)

    def _settle_machines(self) -> bool:
        """Decide whether the processors are general-purpose. If so, groups are only labels."""
        table = self._table
        roles = table.roles
        assigner = self._assigner
        is_general = self._has_processors or ONLY in roles or bool(assigner.processor_of_column)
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
        return processors_named_by_jobs(jobs, len(self._given_processors.processors))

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
