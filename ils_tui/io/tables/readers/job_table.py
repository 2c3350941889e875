"""The reader of a table with one row a job."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers import plausibility, running_orders
from ils_tui.io.tables.readers.arithmetic import (
    Factor,
    ImportArithmetic,
    efficiency_factor,
    product,
)
from ils_tui.io.tables.readers.cavities import read_cavities
from ils_tui.io.tables.readers.info_columns import info_keys, read_info
from ils_tui.io.tables.readers.job_roles import JobRoleAssigner
from ils_tui.io.tables.readers.order_roles import settle_status_columns
from ils_tui.io.tables.readers.percentages import read_efficiencies
from ils_tui.io.tables.readers.quantities import QuantityReader
from ils_tui.io.tables.readers.row_filter import RowFilter
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter, rate_column
from ils_tui.io.tables.readers.time_progress import rewrite_times_as_percentages
from ils_tui.io.tables.roles import (
    CAVITIES,
    DONE,
    DUE,
    EFFICIENCY,
    FAMILY,
    GROUP,
    GROUP_PROCESSOR,
    INFO,
    JOB_NAME,
    JOBS,
    MOMENT,
    NUMBER,
    ONLY,
    ORDERED,
    PRODUCT,
    QUANTITY,
    RATE,
    RELEASE,
    REMAINING,
    SETUP,
    TEXT,
    TIME,
    TIMES,
    Role,
    roles_of,
    roles_with_units,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.spellings import note_look_alikes, note_respellings
from ils_tui.io.tables.structure.subtotals import drop_subtotals
from ils_tui.io.tables.structure.table import text_of
from ils_tui.io.tables.structure.totals import drop_notes, drop_totals
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.units import PIECES
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_JOBS, MAX_NAME_LENGTH
from ils_tui.model.parts import START_NAME, Product
from ils_tui.util.errors import BadValue, did_you_mean, quoted

_PLAIN_FIELD_ROLES = [
    role
    for role in roles_of(JOBS)
    if role.gives_job_field and role.value in (TEXT, NUMBER) and role is not JOB_NAME
]
"""The roles whose cells are read just as their field reads what is typed."""
_EMPTY_INSTANCE = Instance(())


class JobTableReader:
    """Reads a table of jobs into a list of values for each field.

    It is made once the roles are settled, and drops the rows not to be planned. After `read`, each
    list has a value for each row.
    """

    def __init__(
        self, assigner: JobRoleAssigner, options: ImportOptions, may_be_empty: bool = False
    ) -> None:
        """With `may_be_empty`, a table without an open order raises NoOpenOrders."""
        self.assigner = assigner
        self._options = options
        self.table = table = assigner.table
        numeric = [column for role, column in table.roles.items() if role.value.is_numeric]
        self.numbers = table.number_parser(numeric, options.decimal_mark)

        drop_notes(table, self._summed_columns())
        drop_totals(table, self._summed_columns(), self.numbers)
        drop_subtotals(table, self._summed_columns(), self.numbers)
        rows = RowFilter(assigner, options, may_be_empty)
        rows.check_open_rows_remain("there are no jobs below the header", "add a row")
        rows.drop_by_conditions()
        rows.drop_closed_orders(settle_status_columns(assigner))
        rewrite_times_as_percentages(assigner, self.numbers, options)
        self._quantities = QuantityReader(table, self.numbers)
        if DONE in table.roles:
            text = "more is done than was ordered in {}"
            table.note_rows(self._quantities.overproduced_rows(), text, table.roles[DONE])
        rows.drop_empty_orders(self._quantities)
        if PRODUCT in table.roles and assigner.processors and not assigner.is_given(ONLY):
            running_orders.settle_running_column(table)
        work = self._find_time_columns(options, TIME, TIMES)
        rows.drop_by_time(work)
        if len(table) > MAX_JOBS:
            raise table.error(MAX_JOBS, 0, f"the limit is {MAX_JOBS:,} jobs", "split the table")

        assigner.join_times_of_day()
        table.check_kept_rows()
        others = [role for role in roles_with_units(JOBS) if role not in (TIME, TIMES, RATE)]
        self.time_columns = work + self._find_time_columns(options, *others)
        """The columns that have a unit. Those that say how long a job takes come first."""
        if RATE in table.roles:
            self.time_columns.insert(0, rate_column(table, RATE, self.numbers, options))
        self.arithmetic = ImportArithmetic()
        self.values: dict[str, list[Any]] = {}
        """By the key of the job's field. The time may be a quantity, for the processors' rates."""
        self.info_keys: list[str] = []
        """The keys of `info` for which a column was read."""
        self.times_by_processor: dict[str, list[Fraction | None]] = {}

    @cached_property
    def is_running(self) -> list[bool]:
        """Whether each row says that a machine is on its order."""
        return running_orders.read_is_running(self.table)

    @cached_property
    def machines(self) -> list[str | None]:
        """The one machine that each row names, if it names just one."""
        return running_orders.read_machines(self.table, self.assigner.processors)

    def _summed_columns(self) -> list[int]:
        return [column for role, column in self.table.roles.items() if role.is_summed]

    def _find_time_columns(self, options: ImportOptions, *roles: Role) -> list[TimeColumn]:
        return [
            TimeColumn(self.table, index, role, self.numbers, options)
            for role in roles
            for index in self.table.roles.columns_of(role)
        ]

    def _time_columns_of(self, *roles: Role) -> list[TimeColumn]:
        return [column for column in self.time_columns if column.role in roles]

    @property
    def work_column(self) -> TimeColumn | None:
        """The first of the table's own columns that say how long a job takes."""
        return next(iter(self._time_columns_of(RATE, TIME, TIMES)), None)

    def read(
        self, converter: TimeConverter, processor_rates: TimeColumn | None, counted: str = ""
    ) -> None:
        """Fill in `values` and `times_by_processor`.

        `processor_rates` is the processors' column of rates, if a job's work is only a quantity.
        `counted` is what the products' rates or the instance's speeds count, such as `kg`.
        """
        roles = self.table.roles
        if PRODUCT in roles:
            self.values[PRODUCT.key] = self._read_products(roles[PRODUCT])
        if PRODUCT in roles and not self.work_column:
            self._read_quantities_of_products(processor_rates, counted)
        else:
            self._read_work(converter, processor_rates, counted)
        self._read_progress()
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
        self._read_info()

        if RELEASE in roles and DUE in roles:
            releases = self.values[RELEASE.key]
            columns = [roles[RELEASE], roles[DUE]]
            plausibility.note_releases_after_dues(
                self.table, columns, releases, self.values[DUE.key]
            )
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

    def _read_products(self, column: int) -> list[str | None]:
        known = self.assigner.products

        def parse(cell: Cell) -> str | None:
            text = text_of(cell)
            if known.has(text):
                return known.resolve(text)
            if is_blank(cell):
                return None
            remedy = did_you_mean(text, known.names, "add it to the products")
            raise BadValue(f"there is no product {quoted(text)}", remedy)

        products = self.table.read(column, parse)
        note_respellings(self.table, known)
        return products

    def _read_quantities_of_products(self, rates: TimeColumn | None, counted: str) -> None:
        """Read the quantities, and leave the times to the products' rates."""
        self.values[TIME.key] = [None] * len(self.table)
        if QUANTITY in self.table.roles:
            self.values[QUANTITY.key] = self._quantities.read_for_work(
                rates.quantity_unit() if rates else counted,
                rates.label if rates else "the products' rates",
            )
            self.arithmetic.counted = self._quantities.unit

    def check_products(self, products: Mapping[str, Product], needs_rates: bool) -> None:
        """Refuse a row that has no time, and no product, quantity or rate to give it one."""
        table = self.table
        names = self.values.get(PRODUCT.key, ())
        quantities = self.values.get(QUANTITY.key)
        for row, (name, time) in enumerate(zip(names, self.values.get(TIME.key, ()))):
            column = table.roles[PRODUCT]
            if time is not None:
                continue
            if name is None:
                raise table.error(row, column, "this order has no product", "give it one")
            if needs_rates and products[name].rate is None:
                remedy = "give it one among the products, or pass --rates FILE"
                raise table.error(row, column, f"the product {quoted(name)} has no rate", remedy)
            if quantities and quantities[row] is None:
                problem = "this order has neither a time nor a quantity"
                raise table.error(row, column, problem, "give it one")

    def _read_work(
        self, converter: TimeConverter, processor_rates: TimeColumn | None, counted: str
    ) -> None:
        """Work out the times, as the products of the factors that `arithmetic` keeps."""
        table = self.table
        own_work = self.work_column
        before = self._quantity_factors(processor_rates or own_work, counted)
        after = []
        if EFFICIENCY in table.roles:
            index = table.roles[EFFICIENCY]
            efficiencies = read_efficiencies(table, index, self.numbers)
            table.note(f"divided each job's time by {table.label(index)}", column=index)
            after.append(efficiency_factor(efficiencies, divides=True))

        for column in self._time_columns_of(TIMES):
            name = self.assigner.processor_of_column[column.index]
            factors = [*before, self._read_times_on(name, column, converter), *after]
            self.arithmetic.factors_by_processor[name] = factors
            self.times_by_processor[name] = product(factors)
            plausibility.note_times_out_of_scale(table, column.index, self.times_by_processor[name])
        if self.times_by_processor:
            return

        own = []
        if own_work and own_work.role is TIME:
            has_products = PRODUCT in table.roles
            times = self._read_durations(
                own_work, converter, may_lack=lambda cell: has_products and is_blank(cell)
            )
            own.append(converter.time_factor(own_work, times))
        elif own_work:
            own.append(converter.rate_factor(own_work, self.numbers, divides=True))
        self.arithmetic.factors = [*before, *own, *after]
        self.values[TIME.key] = product(self.arithmetic.factors)
        index = own_work.index if own_work else table.roles[QUANTITY]
        plausibility.note_times_out_of_scale(table, index, self.values[TIME.key])

    def _quantity_factors(self, work: TimeColumn | None, counted: str) -> list[Factor]:
        """Return the quantities, in what `work` counts, and the pieces that one cycle makes."""
        table = self.table
        if QUANTITY not in table.roles:
            return []
        if work is not None:
            counted = "" if CAVITIES in table.roles else work.quantity_unit()
        label = work.label if work else "the processors' speeds"
        quantities = self._quantities.read_for_work(counted, label)
        if not self.work_column:
            self.arithmetic.counted = self._quantities.unit
        self.values[QUANTITY.key] = quantities
        unit = self._quantities.unit
        factors = [Factor(quantities, f"{{}} {unit if unit and unit not in PIECES else 'pcs'}")]
        if CAVITIES in table.roles:
            cavities = read_cavities(table, table.roles[CAVITIES], self.numbers)
            factors.append(Factor(cavities, "{} cavities", divides=True, shows_one=False))
        return factors

    def _read_times_on(self, name: str, column: TimeColumn, converter: TimeConverter) -> Factor:
        if name in self.times_by_processor:
            problem = f"two columns give times on {quoted(name)}"
            raise self.table.error(None, column.index, problem, "keep one")
        times = self._read_durations(column, converter, may_lack=is_blank)
        zeros = [row for row, time in enumerate(times) if time is not None and not time]
        text = f"took the 0 in {{}} to mean that {quoted(name)} cannot run it"
        self.table.note_rows(zeros, text, column.index)
        return converter.time_factor(column, [time or None for time in times])

    def _read_progress(self) -> None:
        roles = self.table.roles
        if ORDERED in roles:
            self.values[QUANTITY.key] = self._quantities.read_ordered()
        if DONE in roles or REMAINING in roles:
            self.values[DONE.key] = self._quantities.read_done()

    def _read_info(self) -> None:
        columns = self.table.roles.columns_of(INFO)
        if self._options.info is None:
            columns = sorted({*columns, *self._quantities.columns_to_keep})
        if columns:
            self.info_keys = info_keys(self.table, columns)
            self.values[INFO.key] = read_info(self.table, columns)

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
        how_often = "twice" if max(counts.values()) == 2 else "more than once"
        if len(renamed) == 1:
            text = f"the name in {{}} is used {how_often}, so it became {example}"
        else:
            text = f"the names in {{}} are used {how_often}, and were numbered, as in {example}"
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
