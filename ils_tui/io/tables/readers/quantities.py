"""The reader of an order's quantity, and of how much of it is done or left."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import lcm
from typing import TypeVar

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.questions import ImportFlag, ImportQuestion, Reading, reading
from ils_tui.io.tables.readers.order_roles import is_in_percent
from ils_tui.io.tables.readers.percentages import PercentageColumn
from ils_tui.io.tables.roles import DONE, ORDERED, PERCENT_DONE, QUANTITY, REMAINING, Role
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.column_references import column_reference
from ils_tui.io.tables.structure.headings import quantity_unit
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import NumberParser, is_blank, is_plain_number
from ils_tui.io.tables.values.units import (
    PIECES,
    conversion_factor,
    is_physical_unit,
    is_quantity_unit,
    parse_lot,
)
from ils_tui.io.tables.values.words import fold
from ils_tui.model.parts import Percentage
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import MAX_COMMON_DENOMINATOR_DIGITS, ONE

Value = TypeVar("Value")
Progress = Fraction | Percentage | None
"""A part of a quantity, or a percentage. None is an empty cell."""
_Case = tuple[Cell, Cell, Cell]
"""A row's cells for its quantity, what is done and what is left."""
_ALL = Percentage(Fraction(100))
_NEARLY_ALL = Fraction("99.99")
_TOO_FINE = 10 ** (MAX_COMMON_DENOMINATOR_DIGITS // 2)
"""The other half of the digits is for the times, and for the jobs that a merge keeps."""


class QuantityReader:
    """Reads the quantities of a table of jobs, and their progress, all in one unit.

    Attributes:
        column: That of the quantities, if there is one.
        unit: What they are converted into, such as `kg`. It may be empty.
        columns_to_keep: Those whose cells say more than the numbers that were read from them.
    """

    def __init__(self, table: Table, numbers: NumberParser) -> None:
        self._table = table
        self._numbers = numbers
        self.column = table.roles.first_column(QUANTITY, ORDERED)
        self.columns_to_keep: set[int] = set()
        self._percentages = {
            column: PercentageColumn(table, column, numbers, largest_share=1)
            for column in table.roles.columns_of(DONE, REMAINING)
            if is_in_percent(table.headings[column]) or column == table.roles.get(PERCENT_DONE)
        }
        self._unconverted: dict[str, None] = {}
        self.unit = ""
        if self.column is not None:
            _, self.unit = self._heading_unit(self.column)

    def _heading_unit(self, column: int) -> tuple[int, str]:
        """Return the size of a lot and what it counts. Progress follows the quantity's heading."""
        unit = quantity_unit(self._table.headings[column])
        if not unit and self.column is not None:
            unit = quantity_unit(self._table.headings[self.column])
        return parse_lot(unit) or (1, unit)

    def _amount_parser(self, column: int) -> Callable[[Cell], Fraction]:
        lot_size, heading_unit = self._heading_unit(column)

        def parse(cell: Cell) -> Fraction:
            amount, word = self._numbers.number_and_word(cell)
            if not word and lot_size == 1 and heading_unit == self.unit:
                return amount
            unit = fold(word).rstrip(".") or heading_unit
            if unit in vocabulary.METRES:
                unit = "m"
            if unit != heading_unit:
                self._check_word(cell_text(cell), unit, heading_unit)
            if not self.unit and is_physical_unit(unit) and self._has_progress:
                self.unit = unit  # or 500 kg would be more than 2 t
            factor = conversion_factor(unit, self.unit)
            if unit and (factor is None or not self.unit):
                self._unconverted[unit] = None
            if not word:
                amount *= lot_size
            has_own_unit = unit != heading_unit and unit not in PIECES
            has_own_unit &= not is_quantity_unit(heading_unit)
            is_scaled = lot_size > 1 or (unit == heading_unit and factor not in (None, ONE))
            if column == self.column and (has_own_unit or is_scaled):
                self.columns_to_keep.add(column)
            return amount * (factor or ONE)

        return parse

    def _check_word(self, text: str, word: str, heading_unit: str) -> None:
        """Refuse a word after a number that is no unit of this column, as in `3k` or `3OOO`."""
        if is_quantity_unit(heading_unit):
            if conversion_factor(word, heading_unit) is None:
                problem = f"{quoted(text)} is not a quantity in {heading_unit}"
                raise BadValue(problem, f"write the number of {heading_unit} in digits")
            return
        if is_quantity_unit(word) or (word in vocabulary.COUNTED and not parse_lot(word)):
            return
        # Any word may be what a whole column counts, as in `90 coils`.
        is_typo = word.isascii() and (" " not in text or self._has_bare_quantities)
        if is_typo or parse_lot(word):
            raise BadValue(f"{quoted(text)} is not a quantity", "write the number in digits")

    @cached_property
    def _has_bare_quantities(self) -> bool:
        cells = () if self.column is None else self._table.distinct(self.column)
        return any(map(is_plain_number, cells))

    @property
    def _has_progress(self) -> bool:
        return DONE in self._table.roles or REMAINING in self._table.roles

    def _quantity_parser(self) -> Callable[[Cell], Fraction | None]:
        if self.column is None:
            return lambda cell: None
        parse_amount = self._amount_parser(self.column)

        def parse(cell: Cell) -> Fraction | None:
            if is_blank(cell):
                return None
            amount = parse_amount(cell)
            if amount.numerator < 0:
                problem = f"the quantity is negative ({cell_text(cell)})"
                raise BadValue(problem, "write a positive number")
            return amount or None

        return parse

    def _progress_parser(self, role: Role) -> Callable[[Cell], Progress]:
        column = self._table.roles.get(role)
        if column is None:
            return lambda cell: None
        parse_amount = self._amount_parser(column)
        percentages = self._percentages.get(column)

        def parse(cell: Cell) -> Progress:
            if is_blank(cell) and cell not in ("x", "X"):  # an X may be a tick
                return None
            text = cell_text(cell)
            if role is DONE and text.startswith("-"):
                raise BadValue(f"what is done is negative ({text})", "write 0 or more")
            if text.endswith("%"):
                return Percentage(100 * self._numbers.leading_number(cell))
            if percentages:
                return Percentage(100 * percentages.share(cell))
            return parse_amount(cell)

        return parse

    def _parse_leniently(
        self, column: int | None, parse: Callable[[Cell], Value]
    ) -> dict[Cell, Value]:
        """Return the values of those distinct cells that have one."""
        values = {}
        for cell in () if column is None else self._table.distinct(column):
            try:
                values[cell] = parse(cell)
            except BadValue:
                continue
        return values

    def _cases(self) -> list[_Case]:
        table = self._table
        indices = (self.column, table.roles.get(DONE), table.roles.get(REMAINING))
        empty: list[Cell] = [""] * len(table)
        quantities, done, left = (
            empty if each is None else table.columns[each] for each in indices
        )
        return list(zip(quantities, done, left))

    def zero_rows(self) -> list[int]:
        """Return the rows whose time follows from a quantity of 0."""
        column = self._table.roles.get(QUANTITY)
        if column is None:
            return []
        amounts = self._parse_leniently(column, self._numbers.leading_number)
        zeros = {cell for cell, amount in amounts.items() if not amount}
        return self._table.rows_with(column, zeros) if zeros else []

    def finished_rows(self) -> list[int]:
        """Return the rows of which nothing is left to make."""
        if not self._has_progress:
            return []
        roles = self._table.roles
        quantities = self._parse_leniently(self.column, self._quantity_parser())
        all_done = self._parse_leniently(roles.get(DONE), self._progress_parser(DONE))
        all_left = self._parse_leniently(roles.get(REMAINING), self._progress_parser(REMAINING))

        def is_finished(quantity_cell: Cell, done_cell: Cell, left_cell: Cell) -> bool:
            quantity = quantities.get(quantity_cell)
            left = all_left.get(left_cell)
            if left is not None:
                return (left.percent if isinstance(left, Percentage) else left) <= 0
            done = all_done.get(done_cell)
            if isinstance(done, Percentage):
                return done >= _ALL
            return done is not None and quantity is not None and done >= quantity

        cases = self._cases()
        finished = {case for case in set(cases) if is_finished(*case)}
        return [row for row, case in enumerate(cases) if case in finished]

    def overproduced_rows(self) -> list[int]:
        """Return the rows of which more is done than their quantity."""
        quantities = self._parse_leniently(self.column, self._quantity_parser())
        all_done = self._parse_leniently(self._table.roles.get(DONE), self._progress_parser(DONE))

        def is_overproduced(quantity_cell: Cell, done_cell: Cell, _: Cell) -> bool:
            quantity = quantities.get(quantity_cell)
            done = all_done.get(done_cell)
            if isinstance(done, Percentage):
                return done > _ALL
            return done is not None and quantity is not None and done > quantity

        cases = self._cases()
        overproduced = {case for case in set(cases) if is_overproduced(*case)}
        return [row for row, case in enumerate(cases) if case in overproduced]

    def read_for_work(self, work_unit: str, work_label: str) -> list[Fraction | None]:
        """Return the quantities in the unit that the rates or the times per piece count."""
        table = self._table
        column = table.roles[QUANTITY]
        label = table.label(column)
        lot_size, _ = self._heading_unit(column)
        if lot_size > 1:
            table.note(f"took each one in {label} as {lot_size:,}", column=column)
        self.unit = work_unit or self.unit
        self._unconverted = {}
        if work_unit and conversion_factor(self._heading_unit(column)[1], work_unit) is None:
            self.columns_to_keep.add(column)

        quantities = table.read(column, self._quantity_parser())
        units = list(self._unconverted)[:5]
        if units and (work_unit or not PIECES.issuperset(units)):
            text = f"took {label} as it is, though it counts {', '.join(map(quoted, units))}"
            table.note(f"{text}; check that against {work_label}", column=column)
        return quantities

    def read_ordered(self) -> list[Fraction | None]:
        """Return the quantities that stand beside whole jobs' times.

        A cell that is no quantity gives none, with a notice, since no time depends on it.
        """
        table = self._table
        column = table.roles[ORDERED]
        parse = self._quantity_parser()
        quantities: dict[Cell, Fraction | None] = {}
        errors: dict[Cell, BadValue] = {}
        for cell in table.distinct(column):
            try:
                quantities[cell] = parse(cell)
            except BadValue as error:
                errors[cell] = error
        if errors:
            self.columns_to_keep.add(column)
            first = next(iter(errors.values()))
            text = f"in {{}}, took no quantity from {table.label(column)}: {first.problem}"
            table.note_rows(table.rows_with(column, errors), f"{text}; {first.remedy}", column)
        return list(map(quantities.get, table.columns[column]))

    def read_done(self) -> list[Progress]:
        """Return each row's field `done`. What is left counts before what is done."""
        table = self._table
        roles = table.roles
        quantities = self._parse_leniently(self.column, self._quantity_parser())
        all_done = table.parse(roles[DONE], self._progress_parser(DONE)) if DONE in roles else {}
        all_left = (
            table.parse(roles[REMAINING], self._progress_parser(REMAINING))
            if REMAINING in roles
            else {}
        )

        cases = self._cases()
        values: dict[_Case, Progress] = {}
        doubts: dict[_Case, str] = {}
        for case in dict.fromkeys(cases):
            quantity_cell, done_cell, left_cell = case
            quantity = quantities.get(quantity_cell)
            done = all_done.get(done_cell)
            left = all_left.get(left_cell)
            is_part = isinstance(done if left is None else left, Fraction) and (left or done)
            if is_part and quantity is None and self.column is not None:
                self._refuse_quantity(cases.index(case))
            if QUANTITY in roles and isinstance(left, Fraction) and quantity and left > quantity:
                raise self._ask_about_excess(cases.index(case))
            values[case], doubt = _settle_done(quantity, done, left)
            if doubt:
                doubts[case] = doubt
            elif REMAINING in roles and left is None and done is None:
                doubts[case] = "nothing says what is left in {}, so all is planned"

        column = roles.first_column(REMAINING, DONE) or 0
        for doubt in dict.fromkeys(doubts.values()):
            rows = [row for row, case in enumerate(cases) if doubts.get(case) == doubt]
            table.note_rows(rows, doubt, column)
        for percentages in self._percentages.values():
            percentages.note_scale()
        if QUANTITY not in roles:  # or else the quantity is a factor of the time, and cancels out
            self._round_if_too_fine(values, quantities, column)
        return [values[case] for case in cases]

    def _round_if_too_fine(
        self, values: dict[_Case, Progress], quantities: dict[Cell, Fraction | None], column: int
    ) -> None:
        """Turn parts into rounded percentages, if their common denominator is too long."""
        shares = {}
        for case, done in values.items():
            quantity_cell, _, _ = case
            quantity = quantities.get(quantity_cell)
            if isinstance(done, Fraction) and quantity:
                shares[case] = done / quantity
        denominators = accumulate({share.denominator for share in shares.values()}, lcm)
        if all(denominator < _TOO_FINE for denominator in denominators):
            return
        for case, share in shares.items():
            percent = min(round(100 * share, 2), _NEARLY_ALL)
            values[case] = Percentage(percent) if percent else None
        self.columns_to_keep.add(column)
        text = "wrote what is done as percentages, rounded to two decimals"
        self._table.note(f"{text}, as the exact shares are too fine to add up", column=column)

    def _ask_about_excess(self, row: int) -> ImportQuestion:
        """Return the question for a row of which more is left than its whole quantity."""
        table = self._table
        column = table.roles[REMAINING]
        left_label = table.label(column)
        quantity_label = table.label(table.roles[QUANTITY])
        as_quantity = (
            ImportFlag("--column", f"quantity={column_reference(table.headings, column)}"),
            ImportFlag("--column", "remaining="),
        )
        readings = [
            Reading(f"{left_label} is what to make", as_quantity),
            reading(f"{quantity_label} is", "--column", "remaining="),
        ]
        return table.question(row, column, f"{left_label} is more than {quantity_label}", readings)

    def _refuse_quantity(self, row: int) -> None:
        """Raise the error for a row whose progress has no quantity to be measured by."""
        table = self._table
        assert self.column is not None
        parse = self._quantity_parser()
        culprit = table.columns[self.column][row]
        table.parse(self.column, lambda cell: parse(cell) if cell == culprit else None)
        problem = "a part of this job is done, but it has no quantity"
        raise table.error(row, self.column, problem, "give it one")


def _settle_done(quantity: Fraction | None, done: Progress, left: Progress) -> tuple[Progress, str]:
    """Return the field `done`, and any notice for its rows. Something must be left."""
    if isinstance(left, Percentage):
        return Percentage(100 - left.percent) if left < _ALL else None, ""
    if left is None and isinstance(done, Percentage):
        return done if done.percent else None, ""
    if quantity is None:
        doubt = "no quantity measures the progress in {}, so all is planned"
        return None, doubt if left or done else ""
    if left is None:
        return done or None, ""
    if left > quantity:
        return None, "more is left than the quantity in {}; the whole time is planned"
    doubt = ""
    if isinstance(done, Fraction) and done + left != quantity:
        doubt = "what is done and left is not the quantity in {}; what is left is planned"
    return quantity - left or None, doubt
