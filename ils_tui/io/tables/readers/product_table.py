"""The reader of a table of products, or of rates by machine and product.

Both have a row for each product, or for each machine and product, or are a grid either way round.
Every layout becomes one list of entries.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.questions import reading
from ils_tui.io.tables.readers.cavities import counts_cycles, read_cavities
from ils_tui.io.tables.readers.info_columns import info_keys, read_info
from ils_tui.io.tables.readers.percentages import read_efficiencies
from ils_tui.io.tables.readers.product_roles import MATCHER, ProductRoleAssigner
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter, rate_column
from ils_tui.io.tables.roles import (
    CAVITIES,
    EFFICIENCY,
    INFO,
    ONLY,
    PRODUCT_FAMILY,
    PRODUCT_NAME,
    RATE,
    RATE_GRID,
    RATES,
    SETUP,
    TIME,
    TOOL,
    Role,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.headings import is_per_piece, read_heading
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.structure.totals import drop_notes, drop_totals
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.names import KnownNames, names_no_machine, split_unknown
from ils_tui.io.tables.values.words import words_of
from ils_tui.model.fields.product_fields import parse_product_name
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ONE

_UNIT_READINGS = {
    "pcs/h": "they are pieces an hour",
    "pcs/min": "they are pieces a minute",
    "s/pc": "they are seconds for one piece",
    "min/pc": "they are minutes for one piece",
    "h/pc": "they are hours for one piece",
}


class ProductEntry(NamedTuple):
    """What one row, or one cell of a grid, says of a product."""

    product: str
    machines: Sequence[str]
    """It is empty for any machine."""
    rate: Fraction | None
    row: int
    machine_column: int
    is_in_heading: bool
    """Whether that column's heading names the machine, and not its cell."""


class ProductTableReader:
    """Reads a table of products or of rates. Making it assigns the roles and reads the names."""

    def __init__(
        self,
        table: Table,
        kind: str,
        options: ImportOptions,
        processors: KnownNames | None,
        order_texts: KnownNames,
    ) -> None:
        self.table = table
        self._kind = kind
        self._options = options
        self._processors = processors
        self._assigner = ProductRoleAssigner(table, kind, options, processors, order_texts)
        self._grid = self._assigner.grid
        self.given_columns = self._assigner.given_columns

        numeric = [column for role, column in table.roles.items() if role.value.is_numeric]
        self._numbers = table.number_parser(numeric, options.decimal_mark)
        if amounts := table.roles.columns_of(RATE, RATE_GRID):
            drop_notes(table, amounts)
            drop_totals(table, amounts, self._numbers)
        table.check_kept_rows()
        self._row_names = self._read_names()
        self.names = list(dict.fromkeys(self._row_names or self._grid.values()))
        if not self.names or not table.lines:
            raise table.error(None, 0, "there are no products below the header", "add a row")
        self.rates: list[TimeColumn] = []
        """After `settle`, its columns of rates or of times for one piece."""
        self.setups: TimeColumn | None = None
        """After `settle`, the column of the setup that each product needs after any other."""

    def _read_names(self) -> list[str]:
        """Return each row's product, or nothing if the products head the columns."""
        table = self.table
        if PRODUCT_NAME not in table.roles:
            return []
        first_spellings: dict[str, str] = {}

        def parse(cell: Cell) -> str:
            if cell == "":
                raise BadValue("this row names no product", "fill the cell in, or take the row out")
            name = parse_product_name(text_of(cell), taken={})
            return first_spellings.setdefault(name.casefold(), name)

        return table.read(table.roles[PRODUCT_NAME], parse)

    # The units.

    @property
    def has_rates(self) -> bool:
        return bool(self.table.roles.columns_of(RATE, RATE_GRID))

    @property
    def is_by_machine(self) -> bool:
        """Whether each rate is that of one machine, and not the product's on all that make it."""
        is_list = self._kind == RATES or len(self.names) < len(self._row_names)
        return bool(self._grid) or (is_list and ONLY in self.table.roles)

    @property
    def lists_machines(self) -> bool:
        return ONLY in self.table.roles

    def settle(self, has_quantities: bool) -> None:
        """Settle the units. Without `has_quantities`, each order is for one of its product."""
        table = self.table
        for index in table.roles.columns_of(RATE, RATE_GRID):
            # In a grid, 0 says that the machine does not make the product.
            marks = {"0", "0.0", "0,0"} if self.is_by_machine else set()
            lacking = {
                cell: ""
                for cell in table.distinct(index)
                if is_blank(cell) or cell_text(cell) in marks
            }
            table.replace(index, [lacking.get(cell, cell) for cell in table.columns[index]])
            column = rate_column(table, RATE, self._numbers, self._options, index)
            if not column.is_unit_given and table.is_filled(index):
                self._settle_unit(column, has_quantities)
            self.rates.append(column)
        if SETUP in table.roles:
            self.setups = TimeColumn(table, table.roles[SETUP], SETUP, self._numbers, self._options)

    def _titles(self, column: TimeColumn) -> list[str]:
        """Return the texts that may say what a column holds, the nearest first."""
        table = self.table
        titles = [column.heading.text, column.heading.upper_text]
        if self._grid:
            titles += [heading.text for heading in table.headings[: min(self._grid)]]
        return [*titles, *table.remarks, table.grid.sheet or ""]

    def _settle_unit(self, column: TimeColumn, has_quantities: bool) -> None:
        """Tell rates from times for one piece, by the heading or else a title. If not, ask."""
        if column.unit.is_rate or column.unit.pieces:
            return
        titles = self._titles(column)
        headings = [read_heading(title) for title in titles]
        is_cycle = any(map(is_per_piece, headings)) or counts_cycles(column, " ".join(titles))
        is_time = bool(column.seconds) or MATCHER.role_of(column.heading) is TIME
        if not column.seconds:
            units = (each.unit for each in headings if each.unit.seconds)
            unit = next((each for each in units if each.is_rate or each.pieces or is_cycle), None)
            if unit and not (unit.is_rate and is_time):
                column.unit = unit
                is_time = not unit.is_rate

        is_for_one = is_cycle or column.unit.pieces or not has_quantities
        is_for_one = is_for_one or any(unit.pieces for unit in column.cell_units())
        says_rate = any(MATCHER.resembles(heading, RATE) for heading in headings)
        says_rate |= not vocabulary.RATE_SHEETS.isdisjoint(words_of(" ".join(titles)))
        if is_time and is_for_one and column.seconds:
            column.unit = column.unit._replace(pieces=column.unit.pieces or ONE)
        elif not column.unit.is_rate and (is_time or is_cycle or (self._grid and not says_rate)):
            problem = f"the numbers under {column.label} need a unit that gives a rate"
            readings = [
                reading(sentence, "--column-unit", f"{RATE.key}={unit}")
                for unit, sentence in _UNIT_READINGS.items()
            ]
            raise self.table.question(None, column.index, problem, readings)

    @property
    def counts_cycles(self) -> bool:
        """Whether its rates count cycles, of which each may make several pieces."""
        return any(counts_cycles(each, " ".join(self._titles(each))) for each in self.rates)

    def settle_cavities(self, are_cycles_counted: bool) -> None:
        if self._assigner.is_guessed(CAVITIES) and not are_cycles_counted:
            flag = self._assigner.flag_for(CAVITIES, self.table.roles[CAVITIES])
            reason = f"the times or rates do not count cycles; if they do, pass {flag}"
            self._assigner.reject(CAVITIES, reason)

    # The cells.

    def attributes(self) -> dict[str, dict[str, str]]:
        """Return each product's text under each heading that is kept as `info`, or as the family.

        A column that differs between the rows of one product is not among them.
        """
        table = self.table
        columns = table.unused_columns() + table.roles.columns_of(INFO, PRODUCT_FAMILY, TOOL)
        columns = sorted({column for column in columns if table.is_filled(column)})
        attributes = {}
        for column, key in zip(columns, info_keys(table, columns)) if self._row_names else ():
            rows = zip(self._row_names, read_info(table, [column]))
            pairs = {(name, text) for name, info in rows if info for text in info.values()}
            is_shown = column not in table.grid.hidden_columns
            if is_shown and len(dict(pairs)) == len(pairs):
                attributes[key] = dict.fromkeys(self.names, "") | dict(pairs)
                if not table.roles.roles_at(column):
                    table.roles.assign(INFO, column)
        return attributes

    def heading_of(self, role: Role) -> str | None:
        """Return the heading of the role's column, as a key of `info`."""
        keys = info_keys(self.table, self.table.roles.columns_of(role))
        return keys[0] if keys else None

    def factors(self) -> dict[Role, list[Fraction]]:
        """Return each row's cavities and efficiency, which multiply a rate."""
        table = self.table
        factors = {}
        for role, read in ((CAVITIES, read_cavities), (EFFICIENCY, read_efficiencies)):
            for column in table.roles.columns_of(role):
                factors[role] = read(table, column, self._numbers)
                table.note(f"multiplied each rate by {table.label(column)}", column=column)
        return factors

    def by_product(self, values: Sequence[Fraction]) -> dict[str, Fraction]:
        return dict(zip(self._row_names, values))

    def read_setups(self, converter: TimeConverter) -> dict[str, Fraction]:
        """Return the setup that each product needs after any other, where it has one."""
        column = self.setups
        if column is None:
            return {}
        times = converter.durations(column)

        def parse(cell: Cell) -> Fraction | None:
            if is_blank(cell):
                return None
            time = times[cell] if cell in times else column.parse(cell).amount
            if time < 0:
                raise BadValue(f"the setup is negative ({cell_text(cell)})", "write 0 or more")
            return time

        setups: dict[str, Fraction] = {}
        row_times = self.table.read(column.index, parse)
        for row, (name, time) in enumerate(zip(self._row_names, row_times)):
            if time is not None and setups.setdefault(name, time) != time:
                problem = "this product has another setup in an earlier row"
                remedy = "give setups by machine in a table of changeovers"
                raise self.table.error(row, column.index, problem, remedy)
        column.note(f"took {column.label} as the changeover to that product from any other")
        return setups

    def machine_names(self) -> list[str]:
        """Return the machines that it names, for an import that has no other list of them."""
        across = list(self._grid.values()) if self._row_names else []
        listed = self._machines_by_cell(self._processors).values()
        return across or [name for names in listed for name in names]

    def _machines_by_cell(self, known: KnownNames | None) -> Mapping[Cell, list[str]]:
        if ONLY not in self.table.roles:
            return {}
        texts = self.table.parse(self.table.roles[ONLY], text_of)
        named = [text for text in texts.values() if not names_no_machine(text)]
        if known is None:
            lists = split_unknown(named, are_lists=True)
        else:
            lists = {text: known.split(text) or [text] for text in named}
        return {cell: lists.get(text, []) for cell, text in texts.items()}

    def entries(self, converter: TimeConverter, known: KnownNames) -> Iterator[ProductEntry]:
        """Yield what each row says, or each filled cell of a grid. `known` are the processors."""
        table = self.table
        side = table.roles.get(ONLY)
        listed: list[list[str]] = [[]] * len(table)
        if side is not None:
            listed = table.per_row(side, dict(self._machines_by_cell(known)))
            is_first = side < table.roles.columns_of(PRODUCT_NAME, RATE_GRID)[0]
            if self.is_by_machine and is_first and "" in table.distinct(side):
                # Merged cells are saved like this too, so it cannot be taken for any machine.
                row = table.first_row_with(side, "")
                raise table.error(
                    row, side, "this row names no machine", "name one, or write 'any'"
                )
        rates = {each.index: converter.rates(each, self._numbers, True) for each in self.rates}
        self._assigner.report()

        if not self._grid:
            for column in rates if self.is_by_machine else ():
                text = "there is no rate in {}, so that machine does not make that product"
                table.note_rows(table.rows_with(column, {""}), text, column)
            only_rates = next(iter(rates.values()), [None] * len(table))
            for row, (name, rate) in enumerate(zip(self._row_names, only_rates)):
                yield ProductEntry(name, listed[row], rate, row, side or 0, False)
            return
        for column, column_rates in rates.items():
            top = self._grid[column]
            for row, rate in enumerate(column_rates):
                if not self._row_names:
                    yield ProductEntry(top, listed[row], rate, row, side or 0, False)
                elif not listed[row] or known.resolve(top) in listed[row]:
                    machines = [known.resolve(top)]
                    yield ProductEntry(self._row_names[row], machines, rate, row, column, True)
