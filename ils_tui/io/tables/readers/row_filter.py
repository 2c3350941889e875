"""The choice of the rows that are jobs to plan. The others are left out, each for a cause."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.questions import Reading, reading
from ils_tui.io.tables.readers.order_roles import (
    asks_if_closed,
)
from ils_tui.io.tables.readers.quantities import QuantityReader
from ils_tui.io.tables.readers.statuses import ANY_LIST, is_closed
from ils_tui.io.tables.readers.time_columns import TimeColumn
from ils_tui.io.tables.roles import DONE, ORDERED, PRODUCT, QUANTITY, RATE, TIME, TIMES, Role
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.column_references import column_reference
from ils_tui.io.tables.structure.left_out import Cause
from ils_tui.io.tables.structure.role_assigner import RoleAssigner
from ils_tui.io.tables.structure.table import quoted_list, text_of
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.conditions import RowCondition, comparable
from ils_tui.io.tables.values.dates import is_date
from ils_tui.io.tables.values.names import is_placeholder
from ils_tui.util.errors import did_you_mean, quoted

_VALUES_NAMED = 6
_VALUES_LISTED = 30
_VALUES_COMPARED = 200


class NoOpenOrders(Exception):
    """The table has no order, or only closed ones. For a day's list, that is no error."""


class RowFilter:
    """Drops the rows of a table of jobs that are not to be planned.

    A step looks only at the cells that decide it, and refuses none of those for its form. So a bad
    cell stops the import only in a row that stays.
    """

    def __init__(self, assigner: RoleAssigner, options: ImportOptions, may_be_empty: bool) -> None:
        self._may_be_empty = may_be_empty
        self._assigner = assigner
        self._table = assigner.table
        self._options = options
        self._wanted: dict[int, set[str]] = {}
        """The values that conditions with `=` ask for, by column, as `comparable` gives them."""
        self._conditioned: set[int] = set()
        """The columns that any condition is on."""

    def drop_by_conditions(self) -> None:
        """Apply `--where`. A row must meet all, but those with `=` on one column add up."""
        barred: dict[int, set[str]] = {}
        for condition in self._options.where:
            column = self._assigner.column(condition.column)
            self._conditioned.add(column)
            values = barred if condition.is_negated else self._wanted
            values.setdefault(column, set()).update(self._values_of(condition, column))

        for column in sorted(self._conditioned):
            keys = {cell: comparable(text_of(cell)) for cell in self._table.distinct(column)}
            allowed = self._wanted.get(column, set(keys.values())) - barred.get(column, set())
            cells = [cell for cell, key in keys.items() if key not in allowed]
            may_be_all = self._may_be_empty and all(is_closed(text_of(cell)) for cell in cells)
            if cells and len(cells) == len(keys) and not may_be_all:
                problem = f"--where leaves no row: {self._describe(column, cells)}"
                raise self._table.error(None, column, problem, "change the condition")
            reason = f"by --where, as {self._describe(column, cells)}"
            self._table.drop(self._table.rows_with(column, set(cells)), reason, Cause.CONDITION)
            self.check_open_rows_remain("--where leaves no row")

    def _values_of(self, condition: RowCondition, column: int) -> set[str]:
        """Return the keys of the condition's values, and note each that no row has."""
        table = self._table
        texts = [text_of(cell) for cell in table.distinct(column)]
        present = set(map(comparable, texts))
        whole = comparable(", ".join(condition.values))
        keys = set(map(comparable, condition.values))
        if whole in present:  # a name with a comma, which needs no quotes then
            if len(condition.values) > 1 and keys & present:
                name = quoted(", ".join(condition.values))
                text = f"took {name} in --where as a list, and as one value too"
                table.note(f"{text}; for that value alone, put it in double quotes", column=column)
            return keys | {whole}
        for value in condition.values:
            if comparable(value) not in present:
                text = f"no row has {quoted(value)} under {table.label(column)}"
                hint = did_you_mean(value, texts[:_VALUES_COMPARED], "check --where")
                table.note(f"{text}; {hint}", column=column)
        return keys

    def _describe(self, column: int, cells: Iterable[Cell]) -> str:
        texts = [text_of(cell) for cell in cells]
        return f"{self._table.label(column)} is {quoted_list(texts, _VALUES_NAMED)}"

    def drop_closed_orders(self, columns: Mapping[int, Role]) -> None:
        """Drop the finished and the cancelled, by statuses or by ticks under `Done?`."""
        for column, role in columns.items():
            is_tick = role is DONE or asks_if_closed(self._table.headings[column])
            self._drop_by_status(role, column, is_tick)

    def _drop_by_status(self, role: Role, column: int, is_tick: bool) -> None:
        table = self._table
        if column in self._wanted:
            return
        verdicts = {cell: is_closed(text_of(cell), is_tick) for cell in table.distinct(column)}
        closed = [cell for cell, verdict in verdicts.items() if verdict]
        unknown = [cell for cell, verdict in verdicts.items() if verdict is None]
        ignore = reading("every row is to be planned", "--column", f"{role.key}=")

        has_quantity = table.roles.first_column(QUANTITY, ORDERED) is not None
        may_count = role is DONE and has_quantity and "?" not in table.headings[column].text
        if may_count and "1" in map(cell_text, closed):
            readings = [
                self._where("1 marks a finished order", column, closed, is_negated=True),
                self._assigner.reading_as(DONE, column)._replace(sentence="it counts pieces"),
            ]
            problem = f"1 under {table.label(column)} may be a tick or a quantity"
            raise table.question(None, column, problem, readings)
        if unknown and len(verdicts) > 1 and column not in self._conditioned:
            if is_tick and all(map(is_date, unknown)):
                # No reading lists the dates, since the next table has others.
                still_open = _without(verdicts, [*closed, *unknown, ""])
                finished = self._where("a date marks a finished order", column, [*still_open, ""])
                problem = f"{table.label(column)} has dates, on which orders may have been finished"
                raise table.question(None, column, problem, [finished, ignore])
            problem = f"{self._describe(column, unknown)}, which may be open or closed"
            if len(unknown) > 1:
                problem += ANY_LIST
            readings = self._status_readings(role, column, verdicts, closed, unknown)
            raise table.question(
                table.first_row_with(column, unknown[0]), column, problem, readings
            )
        if closed and len(closed) == len(verdicts) and not self._may_be_empty:
            problem = f"every order is finished or cancelled: {self._describe(column, closed)}"
            raise table.question(None, column, problem, [ignore])

        if unknown:
            text = f"took the orders as open where {self._describe(column, unknown)}"
            table.note(text, column=column)
        reason = f"finished or cancelled, as {self._describe(column, closed)}"
        table.drop(table.rows_with(column, set(closed)), reason, Cause.STATUS)
        self.check_open_rows_remain("every order is finished or cancelled")

    def _status_readings(
        self,
        role: Role,
        column: int,
        cells: Collection[Cell],
        closed: list[Cell],
        unknown: list[Cell],
    ) -> list[Reading]:
        """Return the readings in which all unknown statuses are open, or none, or all but one.

        Each lists the open ones, so that a status that a later table adds is not taken for open.
        """
        not_closed = _without(cells, closed)
        known_open = _without(not_closed, unknown)
        sentence = "such orders are to be planned"
        if len(not_closed) <= _VALUES_LISTED:
            readings = [self._where(sentence, column, not_closed)]
        elif closed:
            readings = [self._where(sentence, column, closed, is_negated=True)]
        else:
            readings = [reading(sentence, "--column", f"{role.key}=")]

        if known_open:
            readings.append(self._where("they are to be left out", column, known_open))
        if 1 < len(unknown) <= _VALUES_NAMED:
            for cell in unknown:
                sentence = f"of these only {quoted(text_of(cell))} is to be left out"
                readings.append(self._where(sentence, column, _without(not_closed, [cell])))
        return readings

    def _where(
        self, sentence: str, column: int, cells: Iterable[Cell], is_negated: bool = False
    ) -> Reading:
        reference = column_reference(self._table.headings, column, reserved="=!<>")
        condition = RowCondition(reference, tuple(map(text_of, cells)), is_negated)
        return reading(sentence, "--where", str(condition))

    def drop_empty_orders(self, quantities: QuantityReader) -> None:
        """Drop the rows whose quantity is 0, and those of which all is done."""
        table = self._table
        table.drop(quantities.zero_rows(), "where the quantity is 0", Cause.NOTHING_LEFT)
        table.drop(quantities.finished_rows(), "where nothing is left to make", Cause.NOTHING_LEFT)
        self.check_open_rows_remain("no job has anything left to make")

    def drop_by_time(self, work: Sequence[TimeColumn]) -> None:
        """Drop the rows whose every time is 0. Those without a time need a flag."""
        table = self._table
        zero_rows = []
        for column in work:
            zeros = {cell for cell, time in column.durations.items() if not time.amount}
            zero_rows.append(set(table.rows_with(column.index, zeros)))
        if zero_rows:
            table.drop(set.intersection(*zero_rows), "where the time is 0", Cause.ZERO_TIME)
        self._check_rows_remain("every job has a time or quantity of 0")

        untimed = self._rows_without_time()
        if untimed and not self._options.skip_untimed:
            row = min(untimed)
            lines = table.grid.spell_lines([table.lines[each] for each in sorted(untimed)])
            problem = f"this job has no time, as {table.label(untimed[row])} gives no number"
            skip = reading(f"{lines} can be left out", "--skip-untimed")
            question = table.question(row, untimed[row], problem, [skip])
            question.remedy = f"fill it in, or {question.remedy}"
            raise question
        table.drop(untimed, "where there is no time", Cause.NO_TIME)
        self._check_rows_remain("no job has a time")

    def _rows_without_time(self) -> dict[int, int]:
        """Return the rows that lack something that their time needs, each with that column."""
        roles = self._table.roles
        rows: dict[int, int] = {}
        if by_processor := roles.columns_of(TIMES):
            lacking_all = set.intersection(*map(self._blank_rows, by_processor))
            rows = dict.fromkeys(lacking_all, by_processor[0])
        # An order without a time of its own follows its product's rate.
        needed = (RATE, QUANTITY) if PRODUCT in roles else (TIME, RATE, QUANTITY)
        for column in roles.columns_of(*needed):
            rows |= dict.fromkeys(self._blank_rows(column), column)
        return rows

    def _blank_rows(self, column: int) -> set[int]:
        texts = [cell for cell in self._table.distinct(column) if isinstance(cell, str)]
        words = [text for text in texts if not text[:1].isdigit()]
        blanks = {word for word in words if is_blank(word) or is_placeholder(word)}
        return set(self._table.rows_with(column, blanks)) if blanks else set()

    def check_open_rows_remain(self, problem: str, remedy: str = "check the column") -> None:
        """Raise NoOpenOrders for an empty table that may be so, and else an error."""
        if self._may_be_empty and not self._table.lines:
            raise NoOpenOrders
        self._check_rows_remain(problem, remedy)

    def _check_rows_remain(self, problem: str, remedy: str = "check the column") -> None:
        if not self._table.lines:
            raise self._table.error(None, 0, problem, remedy)


def _without(cells: Iterable[Cell], others: Iterable[Cell]) -> list[Cell]:
    unwanted = set(others)
    return [cell for cell in cells if cell not in unwanted]
