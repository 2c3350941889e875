"""The steps from a file of tables to an instance."""

from __future__ import annotations

from dataclasses import dataclass, field

from ils_tui.core.errors import BadValue, InputError
from ils_tui.core.instance import Instance
from ils_tui.core.names import first_clash, group_or_processor_clash
from ils_tui.core.pacing import Checkpoint, carry_on, no_cycle_collection
from ils_tui.editing.limits import check_layout
from ils_tui.files.reader import Loaded
from ils_tui.files.source import Source
from ils_tui.importing import assembling
from ils_tui.importing.finding import CHANGEOVERS, JOBS, PROCESSORS, Finder
from ils_tui.importing.setups import with_changeovers
from ils_tui.importing.sources.books import Book, read_book
from ils_tui.importing.sources.cells import shown
from ils_tui.importing.tables.changeover_table import TIME, Entries
from ils_tui.importing.tables.headings import Vocabulary
from ils_tui.importing.tables.job_columns import JobColumns
from ils_tui.importing.tables.job_table import JobTable
from ils_tui.importing.tables.measures import Measures, Timed
from ils_tui.importing.tables.options import ImportOptions, parse_processors
from ils_tui.importing.tables.processor_table import Plant, ProcessorTable
from ils_tui.importing.tables.spellings import unite_families, unite_machines
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.tables.vocabulary import MACHINE
from ils_tui.importing.values.amounts import is_amount
from ils_tui.importing.values.lists import Known

_MACHINES = Vocabulary({"name": MACHINE})


@dataclass
class Reading:
    """As far as an import came. A preview can show the tables even after an error."""

    tables: dict[str, Table] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    instance: Instance | None = None
    error: BadValue | None = None

    def result(self) -> Loaded:
        if self.error is not None:
            raise self.error
        assert self.instance is not None
        return Loaded(self.instance, self.notices)


def import_tables(
    book: Book,
    options: ImportOptions,
    encoding: str | None = None,
    checkpoint: Checkpoint = carry_on,
) -> Reading:
    """`encoding` is that of the other files that the options name."""
    reading = Reading()
    finder = Finder(
        book, options, lambda path: read_book(path, encoding, checkpoint), reading.notices
    )
    try:
        with no_cycle_collection():
            reading.instance = _Importer(finder, options, reading, checkpoint).instance()
    except BadValue as error:
        reading.error = mention_encoding(error, book)
    finder.report()
    return reading


def mention_encoding(error: BadValue, book: Book) -> BadValue:
    """A wrong guess at it may be the cause."""
    if isinstance(book, Source) and book.notices:
        error.remedy += f" (the file was read as {book.encoding})"
    return error


class _Importer:
    def __init__(
        self, finder: Finder, options: ImportOptions, reading: Reading, checkpoint: Checkpoint
    ) -> None:
        self._options, self._reading, self._checkpoint = options, reading, checkpoint
        self._table = self._shown(JOBS, finder.jobs())
        self._processors: ProcessorTable | None = None
        self._listed = Plant(())
        if (table := finder.processors()) is not None:
            self._processors = ProcessorTable(self._shown(PROCESSORS, table), options)
        elif options.processors:
            self._listed = Plant(parse_processors(options.processors))
        elif options.processor_columns:
            raise BadValue("there is no table of processors", "pass --processors FILE")
        names = [p.name for p in self._listed.processors if p.name]
        self._names = self._processors.names if self._processors else names
        self._has_plant = bool(self._processors or self._listed.processors)
        self._columns = JobColumns(
            self._table, options, Known(self._names) if self._names else None
        )
        table = finder.changeovers(self._possible_families())
        self._entries = None if table is None else Entries(self._shown(CHANGEOVERS, table))

    def _shown(self, kind: str, table: Table) -> Table:
        self._reading.tables[kind] = table
        table.tidy(self._options.skip_hidden)
        self._checkpoint()
        return table

    def _possible_families(self) -> set[str]:
        table = self._table
        naming = [table.roles.get(role) for role in ("family", "group", "processor")]
        return {
            shown(cell)
            for at, cells in enumerate(table.columns)
            for cell in set(cells[:2000])
            if cell != "" and (at in naming or not is_amount(cell))
        }

    def instance(self) -> Instance:
        options, processors, entries = self._options, self._processors, self._entries
        self._settle_roles()
        jobs = JobTable(self._columns, options)
        is_general = self._settle_machines(jobs)
        self._columns.check()
        needs_rates = not self._columns.time_columns and "rate" not in self._table.roles
        others = processors.settle(needs_rates) if processors else []
        timed = [*others[:needs_rates], *jobs.timed.values(), *others[needs_rates:]]
        if entries:
            numbers = entries.numbers([TIME], options.decimal_mark)
            timed.append(Timed(entries, TIME, CHANGEOVERS, numbers, options))
        measures = Measures(timed, options)
        jobs.read(measures, processors.rate if processors else None)
        self._checkpoint()
        scope = Instance((), name=options.name, unit=measures.label, start=options.start)
        if is_general:
            in_use = set(filter(None, jobs.values.get("family", ())))
            families = Known(in_use)
            plant = self._plant(jobs, measures, in_use, families)
            instance = assembling.on_processors(jobs, plant, scope, options)
        else:
            instance = assembling.in_groups(jobs, scope, options)
            families = Known(instance.families_in_use() if entries else ())
        self._checkpoint()
        self._check_names(instance, jobs)
        if entries:
            instance = with_changeovers(instance, entries, timed[-1], measures, families)
        assembling.note_respelled(self._table, families)
        try:
            check_layout(instance)
            instance.scale(self._checkpoint)  # this checks the common denominator
        except BadValue as error:
            raise InputError(error.problem, error.remedy, self._table.grid.name) from None
        return instance

    def _settle_roles(self) -> None:
        columns, processors = self._columns, self._processors
        columns.keep_if("only", lambda cell: self._has_plant or not shown(cell).isdigit(), "names")
        columns.settle_work(bool(processors and processors.has_rates))
        columns.settle_dates()
        named = self._entries.families() if self._entries else set()
        named |= processors.named_families() if processors else set()
        columns.settle_family(named, self._has_plant)
        if "family" in self._table.roles:
            unite_families(self._table, self._table.roles["family"], named)

    def _settle_machines(self, jobs: JobTable) -> bool:
        """Whether the processors are general-purpose. If so, the groups are only labels."""
        table, roles, columns = self._table, self._table.roles, self._columns
        role = next((role for role in ("processor", "group") if role in roles), None)
        is_general = self._has_plant or "only" in roles or bool(columns.by_processor)
        if role and "only" not in roles and self._names_processors(role, is_general):
            roles["only"] = roles.pop(role)
        elif not is_general:
            self._settle_groups()
            return False
        if "processor" in roles:
            columns.leave_out("processor", "another column says where each job may run")
        if "group" in roles and "family" not in roles and "family" not in columns.given:
            table.note(f"took {table.label(roles['group'])} as the family; it makes no processors")
            roles["family"] = roles.pop("group")
        elif "group" in roles:
            columns.leave_out("group", "the processors are given apart from it")
        if "speed" in roles and self._processors and self._processors.has_rates:
            columns.leave_out("speed", "the table of processors gives the speeds")
        return True

    def _settle_groups(self) -> None:
        table, roles = self._table, self._table.roles
        naming = [role for role in ("group", "processor") if role in roles]
        if len(naming) == 1 and not table.is_filled(at := roles[naming[0]]):
            self._columns.leave_out(naming[0], "it is empty")
            text = f"{table.label(at)} is empty, so the jobs are one group"
            table.note(f"{text}; for several machines, pass --processors N", column=at)
        elif naming == ["processor"]:
            unite_machines(table, roles["processor"])

    def _names_processors(self, role: str, is_general: bool) -> bool:
        table, at = self._table, self._table.roles[role]
        if not is_general:
            is_machine = role == "processor" or _MACHINES.meaning(table.headings[at]) is not None
            return is_machine and assembling.names_several(table, at)
        defaults = (f"M{k}" for k in range(1, len(self._listed.processors) + 1))
        known = Known([*self._names, *self._columns.by_processor.values()] or defaults)
        cells = list(table.distinct(at))[:200]
        return role == "processor" or any(
            known.has(n) for c in cells for n in known.split(text_of(c))
        )

    def _plant(
        self, jobs: JobTable, measures: Measures, in_use: set[str], families: Known
    ) -> Plant:
        if self._processors:
            return self._processors.read(measures, in_use, families)
        if self._names:
            return self._listed
        return assembling.named_processors(jobs, len(self._listed.processors))

    def _check_names(self, instance: Instance, jobs: JobTable) -> None:
        may_clash = None in jobs.values.get("name", ())  # the given names are distinct by now
        if (clash := (first_clash if may_clash else group_or_processor_clash)(instance)) is None:
            return
        if clash.kind == "job":
            row = jobs.values["name"].index(clash.name)
            remedy = f"{clash.remedy}, or leave the names out with --column name="
            raise self._table.error(row, self._table.roles["name"], clash.problem, remedy)
        raise InputError(clash.problem, clash.remedy, self._table.grid.name)
