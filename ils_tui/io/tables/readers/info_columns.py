"""The choice and the reading of the columns that are kept as the jobs' `info`."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import islice

from ils_tui.io.tables.options import EVERY_COLUMN
from ils_tui.io.tables.roles import INFO, STATUS, TOOL
from ils_tui.io.tables.sources.cells import NOT_CALCULATED, Cell, Money
from ils_tui.io.tables.structure.role_assigner import RoleAssigner
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.amounts import is_amount
from ils_tui.io.tables.values.conditions import comparable
from ils_tui.model.limits import MAX_FILE_BYTES, MAX_NAME_LENGTH
from ils_tui.util.frozen import FrozenDict

_MOST_CELLS = 200_000
_MOST_CHARACTERS = MAX_FILE_BYTES // 16
_ROWS_SAMPLED = 200


def assign_info_columns(
    assigner: RoleAssigner, given: Sequence[str] | None, kept_elsewhere: Collection[int]
) -> None:
    """Give the role `info` to the columns that `--info` lists, or else to those without a role.

    The status is among those, since nothing else keeps it. So are the tools.
    """
    table = assigner.table
    free = sorted(table.unused_columns() + table.roles.columns_of(STATUS, TOOL))
    free = [column for column in free if table.is_filled(column) and column not in kept_elsewhere]
    if given is None:
        shown = [column for column in free if column not in table.grid.hidden_columns]
        columns = _within_limits(table, shown)
    elif list(given) == [EVERY_COLUMN]:
        columns = free
    else:
        columns = [assigner.column(each) for each in info_references(table, given)]
    for column in columns:
        table.roles.assign(INFO, column)


def info_references(table: Table, given: Sequence[str]) -> Sequence[str]:
    """Return the items, or the one heading that its commas have split into them."""
    whole = ", ".join(given)
    is_heading = comparable(whole) in (comparable(heading.text) for heading in table.headings)
    return [whole] if len(given) > 1 and is_heading else given


def _within_limits(table: Table, columns: list[int]) -> list[int]:
    """Return as many of the columns as a file can hold at ease."""
    step = 1 + len(table) // _ROWS_SAMPLED
    samples = {column: table.columns[column][::step] for column in columns}
    most = _MOST_CELLS // len(table)
    chosen: list[int] = []
    characters = 0
    for column in sorted(columns, key=lambda column: _rank(samples[column])):
        size = step * sum(len(text_of(cell)) for cell in samples[column])
        if len(chosen) < most and characters + size <= _MOST_CHARACTERS:
            chosen.append(column)
            characters += size

    if len(chosen) < len(columns):
        text = f"the table is large, so {len(chosen)} of {len(columns)} other columns became info"
        table.note(f"{text}; to choose, pass --info HEADING,HEADING or --info '{EVERY_COLUMN}'")
    return sorted(chosen)


def _rank(cells: Sequence[Cell]) -> tuple[bool, bool]:
    """Return a key that puts first the columns that tell jobs apart, and words before numbers."""
    is_constant = len(set(cells)) == 1
    is_numeric = all(map(is_amount, islice(filter(None, cells), 20)))
    return is_constant, is_numeric


def read_info(table: Table, columns: Sequence[int]) -> list[Mapping[str, str] | None]:
    """Return each row's `info`. Rows that have the same texts share one mapping."""
    keys = info_keys(table, columns)
    rows = list(zip(*(_texts(table, column) for column in columns)))
    mappings = {
        texts: FrozenDict((key, text) for key, text in zip(keys, texts) if text) or None
        for texts in set(rows)
    }
    return list(map(mappings.__getitem__, rows))


def info_keys(table: Table, columns: Sequence[int]) -> list[str]:
    """Return the headings, each on one line. A missing or repeated one gets its column's name."""
    keys: list[str] = []
    for column in columns:
        key = " ".join(table.headings[column].text.split())[: MAX_NAME_LENGTH // 2]
        place = table.grid.column_name(column)
        key = key or place
        while key in keys:
            key += f" ({place})"
        keys.append(key)
    return keys


def _texts(table: Table, column: int) -> list[str]:
    texts = {
        cell: cell.text if isinstance(cell, Money) else text_of(cell).strip()
        for cell in table.distinct(column)
    }
    texts[NOT_CALCULATED] = ""
    too_long = {cell for cell, text in texts.items() if len(text) > MAX_NAME_LENGTH}
    for cell in too_long:
        texts[cell] = texts[cell][: MAX_NAME_LENGTH - 1] + "…"
    if too_long:
        text = f"in {{}}, kept only {MAX_NAME_LENGTH:,} characters of {table.label(column)}"
        table.note_rows(table.rows_with(column, too_long), text, column)
    return table.per_row(column, texts)
