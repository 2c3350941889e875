"""The reader of a table of products, or of rates by machine and product.

Both have a row for each product, or for each machine and product, or are a grid either way round.
Every layout becomes one list of entries.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.questions import reading
from ils_tui.io.tables.readers import machine_columns, processor_table
from ils_tui.io.tables.readers.cavities import counts_cycles, read_cavities
from ils_tui.io.tables.readers.info_columns import info_keys, read_info
from ils_tui.io.tables.readers.percentages import read_efficiencies
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter, rate_column
from ils_tui.io.tables.roles import (
    CAVITIES,
    EFFICIENCY,
    INFO,
    ONLY,
    PRODUCT_FAMILY,
    PRODUCT_NAME,
    PRODUCTS,
    RATE,
    RATE_GRID,
    RATES,
    SETUP,
    TIME,
    TOOL,
    Role,
    choosable_roles,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure import evidence
from ils_tui.io.tables.structure.companions import join_units
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher, is_per_piece, read_heading
from ils_tui.io.tables.structure.role_assigner import RoleAssigner, likely_roles
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.structure.totals import drop_notes, drop_totals
from ils_tui.io.tables.values.amounts import is_amount, is_blank
from ils_tui.io.tables.values.names import KnownNames, are_alike, names_no_machine, split_unknown
from ils_tui.io.tables.values.words import words_of
from ils_tui.model.fields.product_fields import parse_product_name
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ONE

MATCHER = HeadingMatcher(choosable_roles(PRODUCTS))

_FLAGS = {PRODUCTS: "--product-column", RATES: "--rate-column"}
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


def is_about_machines(heading: Heading) -> bool:
    """Return whether it heads one machine or a list of them, in any trade's words."""
    is_list = MATCHER.role_of(heading) is ONLY or machine_columns.role_by_trade(heading) is not None
    return is_list or machine_columns.is_machine_heading(heading)


def score_header(headings: Sequence[Heading], order_texts: Collection[str] = ()) -> int:
    """Return how much a row looks like the header. A row of data has amounts, and few roles."""
    roles = likely_roles(headings, MATCHER, {})
    texts = [heading.text for heading in headings[1:] if heading.text]
    if texts and all(map(is_amount, texts)) and any(text not in order_texts for text in texts):
        return 0
    is_grid = are_alike(texts) or any(text in order_texts for text in texts)
    has_machines = any(map(is_about_machines, headings))
    return 2 * len(roles) + 2 * has_machines + is_grid + 2 * (len(headings) > 1)


class ProductTableReader:
    """Reads a table of products or of rates. Making it assigns the roles and reads the names.

    `order_texts` are the texts in the table of jobs, which tell where the products' names are.
    """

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
        self._order_texts = order_texts
        self._grid: dict[int, str] = {}
        """The machine or the product that heads each column of a grid."""
        given = options.product_columns if kind == PRODUCTS else options.rate_columns
        self.given_columns = given
        if PRODUCT_NAME.key not in given:
            column = self._name_column()
            given = {PRODUCT_NAME.key: "" if column is None else f"#{column + 1}", **given}
        self._assigner = RoleAssigner(table, MATCHER, given, _FLAGS[kind], options.units)
        if PRODUCT_NAME in table.roles:
            self._assign_roles()
        else:
            self._assign_products_across()
        self._assigner.ask_about_doubts()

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

    # The roles.

    def _count_ordered(self, texts: Collection[str]) -> int:
        """Return how many of the texts stand in the orders too, and are no machines."""
        processors = self._processors or KnownNames(())
        return sum(self._order_texts.has(text) and not processors.has(text) for text in texts)

    def _name_column(self) -> int | None:
        """Return the column of the products' names, or None if they head the columns."""
        table = self.table
        filled = [column for column in range(len(table.headings)) if table.is_filled(column)]
        counts = {
            column: self._count_ordered(set(map(text_of, table.distinct(column))) - {""})
            for column in filled
        }
        headed = MATCHER.candidates(table.headings).get(PRODUCT_NAME, [])
        headed = [column for column in headed if column in counts]
        if any(map(counts.get, headed)):
            return max(headed, key=counts.__getitem__)
        free = [column for column in filled[:2] if not is_about_machines(table.headings[column])]
        free = [
            each for each in free if each == filled[0] or not evidence.holds_numbers(table, each)
        ]
        best = max(free, key=counts.__getitem__, default=None)
        across = self._count_ordered([grid_name(heading) for heading in table.headings[1:]])
        if across and (best is None or across >= counts[best]):
            return None
        if best is not None and counts[best]:
            return best
        if headed:
            return headed[0]
        problem = "no column here names the products of the orders"
        raise table.error(None, 0, problem, f"pass {_FLAGS[self._kind]} product=HEADING")

    def _assign_roles(self) -> None:
        table = self.table
        roles = table.roles
        assigner = self._assigner
        if not assigner.is_given(ONLY):
            machine_columns.join_machines(table, self._processors)
        if not assigner.is_given(RATE) and not assigner.is_given(TIME):
            self._find_machines_across()
        if ONLY not in roles and not assigner.is_given(ONLY) and not self._grid:
            self._find_machine_column()
        if ONLY in roles and not self._processors:
            assigner.check_values(ONLY, lambda cell: not cell_text(cell).isdigit())

        # A rate with a unit is surer than a time, which is surer than a bare `Rate`.
        if assigner.is_given(TIME) and TIME in roles and assigner.is_guessed(RATE):
            assigner.leave_out(RATE, "another column gives the time")
        elif TIME in roles and assigner.is_doubtful(RATE):
            assigner.leave_out_doubtful(RATE, "it names no unit, and another column has times")
        if RATE in roles:
            assigner.leave_out(TIME, "another column gives the rate")
        elif TIME in roles:
            assigner.ask_about_doubts()
            roles.reassign(TIME, RATE)
        elif not self._grid:
            self._find_speeds()
            assigner.fill_needed_role(RATE)
        if RATE in roles:
            assigner.confirm(RATE)
        join_units(table, roles.columns_of(RATE, SETUP))

    def _find_machines_across(self) -> None:
        """Find the columns of a grid that machines head."""
        table = self.table
        roles = table.roles
        taken = {column for role, column in roles.items() if role not in (RATE, TIME)}
        names = {
            column: machine_columns.processor_in(heading)
            for column, heading in enumerate(table.headings)
            if column not in taken
        }
        names = {column: name for column, name in names.items() if name}
        has_one_rate = any(column not in names for column in roles.columns_of(RATE, TIME))
        if self._processors:
            columns = [column for column, name in names.items() if self._processors.has(name)]
        elif has_one_rate or ONLY in roles:
            columns = []
        else:
            columns = machine_columns.guess_times_by_processor(table, names, None)
        if self._kind == RATES and not has_one_rate and ONLY not in roles:
            numeric = [column for column in names if evidence.holds_numbers(table, column)]
            has_side = any(is_about_machines(table.headings[each]) for each in self._unused_texts())
            columns = columns if has_side else sorted({*columns, *numeric})
        if columns:
            self._take_grid({column: names[column] for column in columns})

    def _unused_texts(self) -> list[int]:
        table = self.table
        filled = filter(table.is_filled, table.unused_columns())
        return [column for column in filled if not evidence.holds_numbers(table, column)]

    def _take_grid(self, names: dict[int, str]) -> None:
        roles = self.table.roles
        for column in names:
            roles.clear_column(column)
        self._assigner.leave_out_all([RATE, TIME], "other columns give rates by machine")
        for column in names:
            roles.assign(RATE_GRID, column)
        self._grid = names

    def _find_machine_column(self) -> None:
        """Take the column that is headed as machines are, or whose cells all name processors."""
        table = self.table
        known = self._processors
        columns = [
            column
            for column in table.unused_columns()
            if machine_columns.is_machine_heading(table.headings[column])
        ]
        columns += machine_columns.columns_by_trade(table, known)
        for column in self._unused_texts() if known and not columns else ():
            assert known is not None
            texts = [text_of(cell) for cell in evidence.sample(table, column)]
            if 2 * sum(known.has_all(known.split(text)) for text in texts) > len(texts):
                columns.append(column)
        if len(columns) > 1:
            raise self._assigner.which_column(ONLY, columns)
        if columns:
            table.roles.assign(ONLY, columns[0])

    def _find_speeds(self) -> None:
        """Take a column `Speed` as the rate, since a product has no other speed."""
        table = self.table
        for column in table.unused_columns():
            words = table.headings[column].words
            is_speed = len(words) == 1 and words[0] in vocabulary.SPEED_WORDS
            if is_speed and not self._assigner.is_given(RATE):
                table.roles.assign(RATE, column)

    def _assign_products_across(self) -> None:
        """Assign the roles of a grid that has the machines down its side."""
        table = self.table
        side = table.roles.get(ONLY)
        if side is None:
            side = next(filter(table.is_filled, range(len(table.headings))), 0)
        table.roles.clear_column(side)
        table.roles.assign(ONLY, side)
        names = {}
        for column, heading in enumerate(table.headings):
            name = grid_name(heading)
            is_free = processor_table.MATCHER.role_of(read_heading(name)) is None
            is_product = self._count_ordered([name]) or (
                is_free and evidence.holds_numbers(table, column)
            )
            if column > side and name and is_product:
                names[column] = self._product_name(column, name)
        self._take_grid(names)

    def _product_name(self, column: int, text: str) -> str:
        try:
            return parse_product_name(text, taken={})
        except BadValue as error:
            raise self.table.error(None, column, error.problem, error.remedy) from None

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
        for row, (name, time) in enumerate(
            zip(self._row_names, self.table.read(column.index, parse))
        ):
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


def grid_name(heading: Heading) -> str:
    """Return the product that heads a column, without a unit in brackets."""
    text = heading.lower_text or heading.text
    name, bracket, remark = text.rpartition("(")
    has_unit = bracket and read_heading(f"({remark}").unit.seconds
    return name.strip() if has_unit else text
