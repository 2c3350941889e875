"""The reader of a table with one row a job."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import mul, truediv
from typing import Any

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers.job_roles import JobRoleAssigner
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter, rate_column
from ils_tui.io.tables.roles import (
    FAMILY,
    GROUP,
    GROUP_PROCESSOR,
    JOB_NAME,
    JOBS,
    MOMENT,
    NUMBER,
    QUANTITY,
    RATE,
    SETUP,
    TEXT,
    TIME,
    TIMES,
    Role,
    UnitKind,
    roles_of,
    roles_with_units,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.headings import quantity_unit
from ils_tui.io.tables.structure.spellings import note_look_alikes
from ils_tui.io.tables.structure.subtotals import drop_subtotals
from ils_tui.io.tables.structure.table import text_of
from ils_tui.io.tables.structure.totals import drop_notes, drop_totals
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.units import PIECES, conversion_factor, parse_lot
from ils_tui.io.tables.values.words import fold
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_JOBS, MAX_NAME_LENGTH
from ils_tui.model.parts import START_NAME
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE

_PLAIN_FIELD_ROLES = [
    role
    for role in roles_of(JOBS)
    if role.gives_job_field and role.value in (TEXT, NUMBER) and role is not JOB_NAME
]
"""The roles whose cells are read just as their field reads what is typed."""
_EMPTY_INSTANCE = Instance(())


class JobTableReader:
    """Reads a table of jobs into a list of values for each field.

    It is made once the roles are settled, and drops the rows that are no jobs. After `read`, each
    list has a value for each row.
    """

    def __init__(self, assigner: JobRoleAssigner, options: ImportOptions) -> None:
        self.assigner = assigner
        self.table = table = assigner.table
        numeric = [column for role, column in table.roles.items() if role.value.is_numeric]
        self.numbers = table.number_parser(numeric, options.decimal_mark)

        drop_notes(table, self._summed_columns())
        drop_totals(table, self._summed_columns(), self.numbers)
        drop_subtotals(table, self._summed_columns(), self.numbers)
        self._check_count()

        self.time_columns = self._find_time_columns(options)
        """The columns that have a unit. Those that say how long a job takes come first."""
        self.values: dict[str, list[Any]] = {}
        """By the key of the job's field. The time may be a quantity, for the processors' rates."""
        self.times_by_processor: dict[str, list[Fraction | None]] = {}

    def _summed_columns(self) -> list[int]:
        return [column for role, column in self.table.roles.items() if role.is_summed]

    def _check_count(self) -> None:
        table = self.table
        if len(table) > MAX_JOBS:
            raise table.error(MAX_JOBS, 0, f"the limit is {MAX_JOBS:,} jobs", "split the table")
        if not table.lines:
            raise table.error(None, 0, "there are no jobs below the header", "add a row")

    def _find_time_columns(self, options: ImportOptions) -> list[TimeColumn]:
        table = self.table
        columns: list[TimeColumn] = []
        for role in roles_with_units(JOBS):
            for index in table.roles.columns_of(role):
                if role is RATE:
                    columns.insert(0, rate_column(table, RATE, self.numbers, options))
                else:
                    columns.append(TimeColumn(table, index, role, self.numbers, options))
        return columns

    def _time_columns_of(self, *roles: Role) -> list[TimeColumn]:
        return [column for column in self.time_columns if column.role in roles]

    def read(self, converter: TimeConverter, processor_rates: TimeColumn | None) -> None:
        """Fill in `values` and `times_by_processor`.

        `processor_rates` is the processors' column of rates, if a job's work is only a quantity.
        """
        roles = self.table.roles
        self._drop_empty_jobs()
        self._read_work(converter, processor_rates)
        for column in self.time_columns:
            if column.role is SETUP:
                self.values[SETUP.key] = self._read_durations(column, converter, _is_no_setup)
            elif column.role.value is MOMENT:
                self.values[column.role.key] = converter.moments(column)
        for role in _PLAIN_FIELD_ROLES:
            if role in roles:
                self.values[role.key] = self.read_as(role, roles[role])
        if JOB_NAME in roles:
            self.values[JOB_NAME.key] = self._read_names(roles[JOB_NAME])

        for role in (GROUP, FAMILY, GROUP_PROCESSOR):
            if role in roles:
                note_look_alikes(self.table, role)
        self._note_merged_cells()

    def read_as(self, role: Role, column: int) -> list[Any]:
        """Return the column's values, as the role's field reads them."""
        field = role.field
        assert field is not None

        def parse(cell: Cell) -> Any:
            if field.is_number:
                cell = "" if is_blank(cell) else str(self.numbers.leading_number(cell))
            return field.parse_typed(text_of(cell), _EMPTY_INSTANCE)

        return self.table.read(column, parse)

    def _drop_empty_jobs(self) -> None:
        """Drop the rows whose quantity is 0, or whose every time is 0."""
        table = self.table
        if QUANTITY in table.roles:
            index = table.roles[QUANTITY]
            is_zero = table.parse(
                index, lambda cell: cell != "" and self.numbers.leading_number(cell) == 0
            )
            zeros = {cell for cell in is_zero if is_zero[cell]}
            table.drop(table.rows_with(index, zeros), "where the quantity is 0")

        zero_rows = []
        for column in self.time_columns:
            if column.role.unit is UnitKind.WORK:
                zeros = {cell for cell, time in column.durations.items() if not time.amount}
                zero_rows.append(set(table.rows_with(column.index, zeros)))
        if zero_rows:
            table.drop(set.intersection(*zero_rows), "where the time is 0")
        if not table.lines:
            raise table.error(None, 0, "every job has a time or quantity of 0", "check the column")

    def _read_work(self, converter: TimeConverter, processor_rates: TimeColumn | None) -> None:
        quantities = None
        if QUANTITY in self.table.roles:
            own_work = next(iter(self._time_columns_of(RATE, TIME, TIMES)), None)
            quantities = self._read_quantities(processor_rates or own_work)

        if columns := self._time_columns_of(TIME):
            times = self._read_durations(columns[0], converter, may_lack=lambda _: False)
            self.values[TIME.key] = _combine(mul, quantities, times)
        elif columns := self._time_columns_of(RATE):
            rates = converter.rates(columns[0], self.numbers)
            self.values[TIME.key] = _combine(truediv, quantities, rates)
        elif not self.assigner.processor_of_column:
            self.values[TIME.key] = quantities or []
        for column in self._time_columns_of(TIMES):
            self._read_times_on_processor(column, converter, quantities)

    def _read_times_on_processor(
        self, column: TimeColumn, converter: TimeConverter, quantities: list[Fraction] | None
    ) -> None:
        name = self.assigner.processor_of_column[column.index]
        if name in self.times_by_processor:
            problem = f"two columns give times on {quoted(name)}"
            raise self.table.error(None, column.index, problem, "keep one")
        times = self._read_durations(column, converter, may_lack=is_blank)
        zeros = [row for row, time in enumerate(times) if time is not None and not time]
        text = f"took the 0 in {{}} to mean that {quoted(name)} cannot run it"
        self.table.note_rows(zeros, text, column.index)
        self.times_by_processor[name] = _combine(mul, quantities, [time or None for time in times])

    def _read_durations(
        self, column: TimeColumn, converter: TimeConverter, may_lack: Callable[[Cell], bool]
    ) -> list[Fraction | None]:
        """Return each row's duration, or None where `may_lack` accepts a cell that has none."""
        converted = converter.durations(column)

        def parse(cell: Cell) -> Fraction | None:
            if cell not in converted and may_lack(cell):
                return None
            time = converted[cell] if cell in converted else column.parse(cell).amount
            if time < 0:
                what = "setup" if column.role is SETUP else "time"
                raise BadValue(
                    f"the {what} is negative ({cell_text(cell)})", "write a positive number"
                )
            return time

        return self.table.read(column.index, parse)

    def _read_quantities(self, work: TimeColumn | None) -> list[Fraction]:
        """Return the quantities in the unit that the column of rates or times per piece counts.

        Without such a column, they are for the speeds of an instance.
        """
        table = self.table
        column = table.roles[QUANTITY]
        label = table.label(column)
        work_unit = work.quantity_unit() if work else ""
        heading_unit = quantity_unit(table.headings[column])
        lot_size = 1
        if lot := parse_lot(heading_unit):
            lot_size, heading_unit = lot
            table.note(f"took each one in {label} as {lot_size:,}", column=column)
        target_unit = work_unit or heading_unit
        unconverted: dict[str, None] = {}

        def parse(cell: Cell) -> Fraction:
            amount, word = self.numbers.number_and_word(cell)
            if amount < 0:
                problem = f"the quantity is negative ({cell_text(cell)})"
                raise BadValue(problem, "write a positive number")
            unit = fold(word).rstrip(".") or heading_unit
            factor = conversion_factor(unit, target_unit)
            if unit and (factor is None or not target_unit):
                unconverted[unit] = None
            if not word:
                amount *= lot_size
            return amount * (factor or ONE)

        quantities = table.read(column, parse)
        units = list(unconverted)[:5]
        if units and (work_unit or not PIECES.issuperset(units)):
            text = f"took {label} as it is, though it counts {', '.join(map(quoted, units))}"
            other = work.label if work else "the processors' speeds"
            table.note(f"{text}; check that against {other}", column=column)
        return quantities

    def _read_names(self, column: int) -> list[str | None]:
        texts = [
            cell if type(cell) is str else cell_text(cell) for cell in self.table.columns[column]
        ]
        names: list[str | None] = [text or None for text in texts]
        # Names are all different, so each is looked at only if the column as a whole is suspect.
        whole = "\n" + "\n".join(texts)
        is_suspect = any(f"\n{start}" in whole for start in ("'", "#", "Err:", START_NAME))
        if is_suspect or max(map(len, texts)) > MAX_NAME_LENGTH:
            names = self.read_as(JOB_NAME, column)
        taken = set(names)
        if len(taken - {None}) < len(names) - names.count(None):
            self._number_repeats(names, taken, column)
        return names

    def _number_repeats(self, names: list[str | None], taken: set[str | None], column: int) -> None:
        """Rename a second `A` to `A (2)`, in place."""
        counts = Counter[str]()
        renamed = []
        for row, name in enumerate(names):
            if name is None:
                continue
            counts[name] += 1
            if counts[name] > 1:
                while f"{name} ({counts[name]})" in taken:
                    counts[name] += 1
                names[row] = f"{name} ({counts[name]})"
                renamed.append(row)

        example = quoted(names[renamed[0]] or "")
        if len(renamed) == 1:
            text = f"the name in {{}} is used twice, so it became {example}"
        else:
            text = f"the names in {{}} are used twice, and were numbered, as in {example}"
        self.table.note_rows(renamed, text, column)

    def _note_merged_cells(self) -> None:
        """Note an amount that spans rows. It may be meant for each, or for all together."""
        table = self.table
        amounts = self._summed_columns() + table.roles.columns_of(SETUP)
        for merge in table.grid.merges:
            if merge.bottom > merge.top > table.header_line and merge.left in amounts:
                text = f"{table.label(merge.left)} has merged cells; each row got the whole value"
                table.note(text, merge.top, merge.left)
                return


def _is_no_setup(cell: Cell) -> bool:
    # An X is as likely to mean that there is one.
    return is_blank(cell) and cell not in ("x", "X")


def _combine(
    operation: Callable[[Fraction, Fraction], Fraction],
    quantities: Sequence[Fraction] | None,
    values: Sequence[Fraction | None],
) -> list[Fraction | None]:
    """Return `operation(quantity, value)` for each row, or the values if there is no quantity."""
    if quantities is None:
        return list(values)
    results: dict[tuple[int, int], Fraction | None] = {}  # by identity, as hashing is slow

    def combine(quantity: Fraction, value: Fraction | None) -> Fraction | None:
        key = (id(quantity), id(value))
        if key not in results:
            results[key] = operation(quantity, value) if value else value
        return results[key]

    return list(map(combine, quantities, values))
