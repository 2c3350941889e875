"""The reader of which orders are under way, and on which machines."""

from __future__ import annotations

from ils_tui.io.tables.readers import statuses
from ils_tui.io.tables.readers.machine_columns import is_machine_heading, role_by_trade
from ils_tui.io.tables.roles import DONE, GROUP, GROUP_PROCESSOR, ONLY, RUNNING_ON, STATUS
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.names import KnownNames, names_no_machine

BARRED_MACHINE = (
    "the machine in {} may not make the order's product, so the product's machines hold"
)
OVERRIDING_MACHINE = "the machine in {} is not among its product's, and was taken all the same"


def read_is_running(table: Table) -> list[bool]:
    """Return for each row whether its status, or a column such as `Running on`, says it runs."""
    rows: set[int] = set()
    for column in table.roles.columns_of(STATUS):
        cells = {cell for cell in table.distinct(column) if statuses.is_running(text_of(cell))}
        rows.update(table.rows_with(column, cells) if cells else ())
    for column in table.roles.columns_of(RUNNING_ON):
        rows.update(_rows_with_machine(table, column))
    return [row in rows for row in range(len(table))]


def _rows_with_machine(table: Table, column: int) -> list[int]:
    cells = {cell for cell in table.distinct(column) if not names_no_machine(text_of(cell))}
    return table.rows_with(column, cells)


def _heads_one_machine(table: Table, column: int) -> bool:
    """Return whether it is headed `Machine` or `Press`, and not `Only on` or `Department`."""
    heading = table.headings[column]
    return is_machine_heading(heading) or role_by_trade(heading) is GROUP_PROCESSOR


def settle_running_column(table: Table) -> None:
    """Take a column `Machine` that only begun orders fill as where they run, not where they may."""
    roles = table.roles
    column = roles.first_column(ONLY, GROUP_PROCESSOR)
    if column is None or RUNNING_ON in roles or not _heads_one_machine(table, column):
        return
    begun = {row for row, is_running in enumerate(read_is_running(table)) if is_running}
    for done in roles.columns_of(DONE):
        cells = {cell for cell in table.distinct(done) if text_of(cell).strip("0.,%- ")}
        begun.update(table.rows_with(done, cells))
    filled = _rows_with_machine(table, column)
    if filled and len(filled) < len(table) and begun.issuperset(filled):
        roles.clear_column(column)
        roles.assign(RUNNING_ON, column)
        table.note(f"took {table.label(column)} as where the begun orders run", column=column)


def read_machines(table: Table, processors: KnownNames | None) -> list[str | None]:
    """Return the one machine that each row names, or None if it names none or several."""
    roles = table.roles
    column = roles.first_column(RUNNING_ON, GROUP_PROCESSOR, ONLY, GROUP)
    if column is None:
        return [None] * len(table)
    if column == roles.first_column(ONLY, GROUP) and not _heads_one_machine(table, column):
        return [None] * len(table)
    known = processors or KnownNames(())

    def parse(cell: Cell) -> str | None:
        text = text_of(cell)
        if not known.has(text) and names_no_machine(text):
            return None
        names = known.split(text) if processors else [text]
        return names[0] if len(names) == 1 else None

    return table.read(column, parse)
