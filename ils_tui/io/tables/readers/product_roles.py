"""The roles of the columns in a table of products or of rates, which may be a grid."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers import machine_columns, processor_table
from ils_tui.io.tables.roles import (
    ONLY,
    PRODUCT_NAME,
    PRODUCTS,
    RATE,
    RATE_GRID,
    RATES,
    SETUP,
    TIME,
    choosable_roles,
)
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure import evidence
from ils_tui.io.tables.structure.companions import join_units
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher, read_heading
from ils_tui.io.tables.structure.role_assigner import RoleAssigner, likely_roles
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.amounts import is_amount
from ils_tui.io.tables.values.names import KnownNames, are_alike
from ils_tui.model.fields.product_fields import parse_product_name
from ils_tui.util.errors import BadValue

MATCHER = HeadingMatcher(choosable_roles(PRODUCTS))

_FLAGS = {PRODUCTS: "--product-column", RATES: "--rate-column"}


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


def grid_name(heading: Heading) -> str:
    """Return the product that heads a column, without a unit in brackets."""
    text = heading.lower_text or heading.text
    name, bracket, remark = text.rpartition("(")
    has_unit = bracket and read_heading(f"({remark}").unit.seconds
    return name.strip() if has_unit else text


class ProductRoleAssigner(RoleAssigner):
    """Assigns the roles of a table of products or of rates, when it is made.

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
        self._processors = processors
        self._order_texts = order_texts
        self.grid: dict[int, str] = {}
        """The machine or the product that heads each column of a grid."""
        given = options.product_columns if kind == PRODUCTS else options.rate_columns
        self.given_columns = given
        if PRODUCT_NAME.key not in given:
            column = self._name_column()
            given = {PRODUCT_NAME.key: "" if column is None else f"#{column + 1}", **given}
        super().__init__(table, MATCHER, given, _FLAGS[kind], options.units)
        if PRODUCT_NAME in table.roles:
            self._assign_products_down()
        else:
            self._assign_products_across()
        self.ask_about_doubts()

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

    def _assign_products_down(self) -> None:
        """Assign the roles of a table that has a column of products."""
        table = self.table
        roles = table.roles
        if not self.is_given(ONLY):
            machine_columns.join_machines(table, self._processors)
        if not self.is_given(RATE) and not self.is_given(TIME):
            self._find_machines_across()
        if ONLY not in roles and not self.is_given(ONLY) and not self.grid:
            self._find_machine_column()
        if ONLY in roles and not self._processors:
            self.check_values(ONLY, lambda cell: not cell_text(cell).isdigit())

        # A rate with a unit is surer than a time, which is surer than a bare `Rate`.
        if self.is_given(TIME) and TIME in roles and self.is_guessed(RATE):
            self.leave_out(RATE, "another column gives the time")
        elif TIME in roles and self.is_doubtful(RATE):
            self.leave_out_doubtful(RATE, "it names no unit, and another column has times")
        if RATE in roles:
            self.leave_out(TIME, "another column gives the rate")
        elif TIME in roles:
            self.ask_about_doubts()
            roles.reassign(TIME, RATE)
        elif not self.grid:
            self._find_speeds()
            self.fill_needed_role(RATE)
        if RATE in roles:
            self.confirm(RATE)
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
        self.leave_out_all([RATE, TIME], "other columns give rates by machine")
        for column in names:
            roles.assign(RATE_GRID, column)
        self.grid = names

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
            raise self.which_column(ONLY, columns)
        if columns:
            table.roles.assign(ONLY, columns[0])

    def _find_speeds(self) -> None:
        """Take a column `Speed` as the rate, since a product has no other speed."""
        table = self.table
        for column in table.unused_columns():
            words = table.headings[column].words
            is_speed = len(words) == 1 and words[0] in vocabulary.SPEED_WORDS
            if is_speed and not self.is_given(RATE):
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
