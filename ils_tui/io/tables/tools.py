"""The edits that give an instance the tools and the setters of an import's tables and flags."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ils_tui.editing.draft import Draft
from ils_tui.editing.operations import apply_all
from ils_tui.io.tables.assembly.products import ProductCatalogue
from ils_tui.io.tables.crew import crew_edits
from ils_tui.io.tables.finder import TableFinder
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers.info_columns import info_keys
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.tool_tables import (
    CONJUNCTION,
    Setters,
    read_setters,
    read_tool_counts,
    split_tools,
    tool_columns,
)
from ils_tui.io.tables.roles import CREW, FAMILY, TOOL, TOOLS
from ils_tui.io.tables.structure.spellings import note_respellings
from ils_tui.io.tables.structure.table import Table, quoted_list, text_of
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.tables.values.words import loose_spelling
from ils_tui.model.changes import ANY_VALUE
from ils_tui.model.fields.declarations import USES
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START_NAME, Change, Job, Resource, Uses
from ils_tui.model.resource_checks import check_crew
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import format_decimal, format_for_file

_MOST_NAMED = 6


class _ToolColumn(NamedTuple):
    """A column of tools, in the table of jobs or in that of products."""

    table: Table
    position: int
    key: str
    """Its key in `info`."""
    texts: Mapping[Any, str]
    """The text of each row, or of each product."""


class ToolImport:
    """The tools and setters of one import. `old` is the instance whose jobs it replaces, if any.

    Call `edits`, apply them, and then ask `uses_of_row` for each row of the jobs.
    """

    def __init__(
        self,
        finder: TableFinder,
        options: ImportOptions,
        add_table: Callable[[str, Table], Table],
        old: Instance | None = None,
    ) -> None:
        self._finder = finder
        self._options = options
        self._add_table = add_table
        self._old = old
        self._known = KnownNames(() if old is None else old.resources)
        self._of_orders: _ToolColumn | None = None
        self._tools_by_text: dict[str, list[str]] = {}
        self._tool_names: set[str] = set()
        """The resources that such columns name, now or in the old instance."""

    @property
    def has_order_column(self) -> bool:
        return self._of_orders is not None

    def edits(
        self, instance: Instance, jobs: JobTableReader, catalogue: ProductCatalogue | None
    ) -> list[Any]:
        """Return the edits to the resources, the products' `uses` and the crew, and note them."""
        edits = crew_edits(self._finder, instance, self._setters(instance))
        if edits:
            staffed = apply_all(Draft.of(instance), edits).instance
            for processor in range(len(instance.processors)):
                check_crew(staffed, processor)
        if self._options.takes_tools is False:
            return edits

        processors = KnownNames(instance.processor_numbers)
        of_products = self._product_column(catalogue, processors) if catalogue else None
        self._of_orders = self._order_column(jobs.table, processors)
        columns = [column for column in (of_products, self._of_orders) if column]
        self._read_names(columns)
        edits += self._resource_edits(instance, columns)
        if of_products:
            changes = []
            for name, text in of_products.texts.items():
                uses = instance.products[name].uses
                if (new := self._with_tools(uses, text) or None) != uses:
                    changes.append([name, USES.key, USES.typed_text(new, instance)])
            if changes:
                edits.append(["set_products", changes])
        return edits

    def uses_of_row(
        self, row: int, product: str | None, old_job: Job | None, instance: Instance
    ) -> Uses | None:
        """Return a job's own `uses`. Its cell's tools replace its product's, and the rest stays."""
        assert self._of_orders is not None
        inherited = (instance.products[product].uses if product else None) or FrozenDict()
        text = self._of_orders.texts[row]
        own = old_job.uses if old_job else None
        uses = self._with_tools(inherited if own is None else own, text)
        if not self._tools_by_text[text]:
            tools = {name: units for name, units in inherited.items() if name in self._tool_names}
            uses = FrozenDict(tools | dict(uses))
        return None if uses == inherited else uses

    def _with_tools(self, uses: Uses | None, text: str) -> Uses:
        """Return `uses` with just the tools of this text. What is no such tool stays."""
        old = uses or {}
        tools = {name: old.get(name, 1) for name in self._tools_by_text[text]}
        others = {name: units for name, units in old.items() if name not in self._tool_names}
        return FrozenDict(tools | others)

    # The columns.

    def _order_column(self, table: Table, processors: KnownNames) -> _ToolColumn | None:
        for index in _first_column(table, self._options.columns, processors):
            (key,) = info_keys(table, [index])
            texts = dict(enumerate(table.read(index, text_of)))
            return self._take_column(_ToolColumn(table, index, key, texts))
        return None

    def _product_column(
        self, catalogue: ProductCatalogue, processors: KnownNames
    ) -> _ToolColumn | None:
        for reader in catalogue.readers:
            table = reader.table
            for index in _first_column(table, reader.given_columns, processors):
                (key,) = info_keys(table, [index])
                if key in catalogue.attributes:
                    table.parse(index, text_of)  # this refuses error cells
                    return self._take_column(
                        _ToolColumn(table, index, key, catalogue.attributes[key])
                    )
                text = f"{table.label(index)} does not change the plan"
                table.note(f"{text}, as it differs between one product's rows", column=index)
        return None

    def _take_column(self, column: _ToolColumn) -> _ToolColumn | None:
        """Give the column the role of tools, unless that adds a file's first tools unasked."""
        table = column.table
        if (old := self._old) is not None:
            infos = [job.info for job in old.jobs] + [each.info for each in old.products.values()]
            texts = {info.get(column.key, "") for info in infos if info} | {*column.texts.values()}
            if table.roles.get(FAMILY) == column.position:
                texts.update(old.families_in_use())
            names = {name for text in texts for name in split_tools(text, self._known)}
            self._tool_names.update(map(KnownNames(old.resources).resolve, names))
            is_asked_for = self._options.takes_tools or TOOL in table.roles or self._gives_counts
            if not is_asked_for and not any(map(self._known.has, names)):
                text = f"{table.label(column.position)} is only text, as the file has no such tools"
                remedy = "to plan with one of each, pass --take-tools"
                table.note(f"{text}; {remedy}", column=column.position)
                return None
        others = table.roles.roles_at(column.position)
        table.roles.clear_column(column.position)
        for role in (TOOL, *others):  # the preview shows the first
            table.roles.assign(role, column.position)
        return column

    @property
    def _gives_counts(self) -> bool:
        return bool(self._options.tools or self._options.tool_counts)

    def _read_names(self, columns: Iterable[_ToolColumn]) -> None:
        """Split each text into its tools, each as the instance or its first cell spells it."""
        spellings: dict[str, str] = {}
        for table, index, _, texts in columns:
            for text in dict.fromkeys(texts.values()):
                names = []
                for name in split_tools(text, self._known):
                    first = spellings.setdefault(loose_spelling(name), name)
                    names.append(self._known.resolve(name if self._known.has(name) else first))
                    if first != name:
                        self._known.respelled[name] = names[-1]
                self._tools_by_text[text] = names
                self._tool_names.update(names)
            note_respellings(table, self._known)
            self._known.respelled.clear()
            names = [name for text in set(texts.values()) for name in self._tools_by_text[text]]
            if choice := min((name for name in names if " or " in name), default=None):
                text = f"took {quoted(choice)} as one tool's name, as a job cannot choose its tool"
                table.note(text, column=index)
            if joined := sorted(set(filter(CONJUNCTION.search, names))):
                text = f"took {quoted_list(joined, _MOST_NAMED)} as one tool each"
                table.note(f"{text}; to name several tools, put ; between them", column=index)

    # The resources.

    def _resource_edits(self, instance: Instance, columns: list[_ToolColumn]) -> list[Any]:
        old = instance.resources
        named = [name for names in self._tools_by_text.values() for name in names]
        counts = self._counts([*old, *named])
        moves = self._move_times(instance, columns)
        changed = {}
        for name in dict.fromkeys([*named, *counts]):
            count = counts.get(name, old[name].count if name in old else 1)
            if name not in old or old[name].count != count:
                changed[name] = Resource(count, moves.get(name) if count == 1 else None)
        self._note_tools(instance, columns, changed)

        places = self._initial_places(instance, columns)
        texts = {}
        for name, resource in changed.items():
            texts[name] = {"count": str(resource.count)}
            if resource.move:
                texts[name]["move"] = format_for_file(resource.move)
            if resource.move and name in places:
                texts[name]["at"] = places[name]
        return [["put_resources", texts]] if texts else []

    def _counts(self, tools: Collection[str]) -> dict[str, int]:
        """Return the counts of the table and of the flags, by the names of these tools."""
        if not tools and not self._gives_counts:
            self._finder.note_unused(TOOLS, "no column of tools was taken")
            return {}
        known = KnownNames(tools)
        counts = {}
        if (table := self._finder.find(TOOLS)) is not None:
            listed = read_tool_counts(self._add_table(TOOLS, table), self._options)
            # An unused tool's count matters to a later table, unless it is 1.
            for name, count in listed.items():
                if count > 1 or known.has(name):
                    counts[known.resolve(name)] = count
            if unused := [name for name in listed if not known.has(name)]:
                table.note(f"no order or product uses {quoted_list(unused, _MOST_NAMED)}")
        for name, count in self._options.tool_counts.items():
            if not known.has(name):
                remedy = did_you_mean(name, tools, "name one from the column of tools")
                raise BadValue(f"a count is given for {quoted(name)}, which is no tool", remedy)
            counts[known.resolve(name)] = count
        return counts

    def _move_times(self, instance: Instance, columns: list[_ToolColumn]) -> dict[str, Fraction]:
        """Return for each tool the least time that a change to it takes, where one is given."""
        moves: dict[str, Fraction] = {}
        for setups in setup_sections(instance).values():
            for table, index, key, texts in columns:
                change = (setups.changes or {}).get(key)
                if table.roles.get(FAMILY) == index:
                    rows = {
                        name: row for name, row in setups.families.items() if name != START_NAME
                    }
                    change = {**rows, ANY_VALUE: {ANY_VALUE: setups.constant}}
                for text in set(texts.values()) if change else ():
                    assert change is not None
                    time = _least_change_to(text, change)
                    for name in self._tools_by_text[text] if time else ():
                        moves[name] = min(time, moves.get(name, time))
        return moves

    def _initial_places(self, instance: Instance, columns: list[_ToolColumn]) -> dict[str, str]:
        """Return the processor that is set up for each tool, where just one is."""
        holders: dict[str, set[str]] = {}
        for processor in instance.processors:
            last = processor.last or ""
            for column in columns:
                for name in self._tools_by_text.get(column.texts.get(last, last), ()):
                    holders.setdefault(name, set()).add(processor.name)
        return {name: min(names) for name, names in holders.items() if len(names) == 1}

    def _note_tools(
        self, instance: Instance, columns: list[_ToolColumn], changed: Mapping[str, Resource]
    ) -> None:
        note = self._finder.note
        old = instance.resources
        if counted := [name for name in changed if changed[name].count > 1 or name in old]:
            texts = [f"{name}={changed[name].count}" for name in counted]
            note(f"took the tools' counts {quoted_list(texts, _MOST_NAMED)}")
        for table, index, _, cells in columns:
            named = (name for text in cells.values() for name in self._tools_by_text[text])
            new = [name for name in dict.fromkeys(named) if name not in old]
            if not new:
                continue
            text = "added to the file's tools" if old else f"took {table.label(index)} as tools"
            text += f" ({quoted_list(new, _MOST_NAMED)}); there is one of each"
            text += " unless a count is given" if counted else ""
            if moves := list(filter(None, (changed[name].move for name in new))):
                length = f"{format_decimal(min(moves))} {instance.unit or ''}".strip()
                text += f", and moving one to another machine takes at least {length}"
            else:
                text += ", and no time is given for a change of tool"
            remedy = "if there are several of each, pass --ignore-tools"
            table.note(f"{text}; {remedy}", column=index)

    # The crew.

    def _setters(self, instance: Instance) -> Setters:
        """Return what the flags say of the setters, and else their table."""
        options = self._options
        given = Setters(options.setters, options.setter_shifts)
        is_asked_for = bool(options.crew) or given != Setters()
        if self._old is not None and not (instance.setups.crew or is_asked_for):
            self._finder.note_unused(CREW, "the file has no crew; to add it, pass --crew SHEET")
        elif None not in given:
            self._finder.note_unused(CREW, "the setters' number and shifts are given")
        elif (table := self._finder.find(CREW)) is not None:
            return read_setters(self._add_table(CREW, table), options)
        return given


def with_tools(
    instance: Instance, tools: ToolImport, jobs: JobTableReader, catalogue: ProductCatalogue | None
) -> Instance:
    """Return a new instance with its tools and setters."""
    edits = tools.edits(instance, jobs, catalogue)
    if not edits:
        return instance
    draft = apply_all(Draft.of(instance), edits)
    if not tools.has_order_column:
        return draft.instance
    records = {}
    for number, row in enumerate(jobs.arithmetic.rows or range(instance.job_count)):
        job = instance.jobs[number]
        records[number] = job._replace(
            uses=tools.uses_of_row(row, job.product, None, draft.instance)
        )
    return draft.with_jobs(records).instance


def is_overruled(options: ImportOptions, instance: Instance) -> bool:
    """Return whether the instance has other counts or setters' shifts than these options give."""
    crew = instance.crews.get(instance.setups.crew or "")
    if options.setters and (crew is None or crew.count != options.setters):
        return True
    shifts = instance.calendars.get(crew.calendar or "", ()) if crew else None
    if options.setter_shifts not in (None, shifts):
        return True
    known = KnownNames(instance.resources)
    counts = {name: resource.count for name, resource in instance.resources.items()}
    given = options.tool_counts.items()
    return any(counts.get(known.resolve(name)) != count for name, count in given)


def _first_column(table: Table, given: Mapping[str, str], processors: KnownNames) -> list[int]:
    """Return the likeliest column of tools, if there is one, and note any other."""
    columns = tool_columns(table, given, processors)
    if others := columns[1:]:
        remedy = f"list all of a row's tools under {table.label(columns[0])}, with ; between"
        table.note(f"{table.labels(others)} does not change the plan; {remedy}", column=others[0])
    return columns[:1]


def _least_change_to(value: str, change: Change) -> Fraction:
    """Return the least time above 0 that the change gives from another value to this, or 0."""
    if not isinstance(change, Mapping):
        return change
    rows = (row for before, row in change.items() if before != value)
    times = (row.get(value, row.get(ANY_VALUE)) for row in rows)
    return min(filter(None, times), default=Fraction(0))
