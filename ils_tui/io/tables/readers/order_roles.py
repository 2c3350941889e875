"""The roles that tell how far an order is: its status, and the quantity that is done or left."""

from __future__ import annotations

import re
from itertools import islice

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.readers.statuses import is_closed
from ils_tui.io.tables.roles import CAVITIES, DONE, LEFT, ORDERED, QUANTITY, STATUS, TIME
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher, read_heading
from ils_tui.io.tables.structure.role_assigner import RoleAssigner
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.structure.totals import rough_size
from ils_tui.io.tables.values.amounts import is_amount, is_blank
from ils_tui.io.tables.values.dates import is_date
from ils_tui.io.tables.values.units import PIECES, Unit
from ils_tui.io.tables.values.words import fold, phrase_of, words_of

_LEFT_MATCHER = HeadingMatcher([LEFT])
_MONEY_MATCHER = HeadingMatcher([LEFT.with_only_headings(vocabulary.LEFT_OR_MONEY)])
_STATUS_MATCHER = HeadingMatcher([STATUS])
_CELLS_SAMPLED = 200
_PERCENT = re.compile(
    "[%％]|percent|pct|prozent|progress|fortschritt|avancement|avance|avanzamento|进度", re.I
)


def settle_order_roles(assigner: RoleAssigner) -> None:
    """Settle the status, and what is done or left. This comes before the jobs' work is settled."""
    table = assigner.table
    roles = table.roles
    if assigner.is_guessed(STATUS) and not _holds_statuses(table, roles[STATUS]):
        roles.discard(STATUS)
    if assigner.is_guessed(LEFT) and not holds_numbers(table, roles[LEFT]):
        roles.discard(LEFT)
    if assigner.is_guessed(LEFT) and _may_be_money(table) and not _is_within_quantity(table):
        roles.discard(LEFT)
    _note_remaining_times(assigner)
    if assigner.is_guessed(DONE) and not _may_tell_progress(table, roles[DONE]):
        roles.discard(DONE)

    has_quantity = QUANTITY in roles or ORDERED in roles or assigner.is_given(QUANTITY)
    if LEFT in roles and not has_quantity and not is_in_percent(table.headings[roles[LEFT]]):
        roles.assign(QUANTITY, roles[LEFT])
    is_net = QUANTITY in roles and _LEFT_MATCHER.match(table.headings[roles[QUANTITY]])
    if is_net and assigner.is_guessed(DONE) and holds_numbers(table, roles[DONE]):
        assigner.leave_out(DONE, f"{table.label(roles[QUANTITY])} is what is left already")


def _may_be_money(table: Table) -> bool:
    return _MONEY_MATCHER.match(table.headings[table.roles[LEFT]]) is not None


def _is_within_quantity(table: Table) -> bool:
    """Return whether what may be left is above 0 somewhere, and nowhere above the quantity."""
    if QUANTITY not in table.roles:
        return False
    columns = [table.roles[LEFT], table.roles[QUANTITY]]
    numbers = table.number_parser(columns, None)
    left, whole = (
        [rough_size(cell, numbers) for cell in table.columns[column][:_CELLS_SAMPLED]]
        for column in columns
    )
    return any(left) and all(part <= quantity for part, quantity in zip(left, whole) if quantity)


def _note_remaining_times(assigner: RoleAssigner) -> None:
    """Point to a column such as `Remaining hours`, which no role takes by itself."""
    table = assigner.table
    for column in table.unused_columns():
        heading = table.headings[column]
        is_time = heading.unit.seconds and not heading.unit.is_rate
        if is_time and _LEFT_MATCHER.match(read_heading(" ".join(heading.words))):
            flags = assigner.flag_for(TIME, column)
            text = f"{table.label(column)} shortens no job; if it is the work left, pass {flags}"
            table.note(text, column=column)


def further_status_columns(assigner: RoleAssigner) -> list[int]:
    """Return the other columns that close some order, as `Cancelled` does beside `Status`."""
    table = assigner.table
    if assigner.is_given(STATUS):
        return []
    columns = []
    for column in table.unused_columns():
        heading = table.headings[column]
        if _STATUS_MATCHER.match(heading) and _holds_statuses(table, column):
            is_tick = asks_if_closed(heading)
            if any(is_closed(cell_text(cell), is_tick) for cell in table.distinct(column)):
                columns.append(column)
    return columns


def _holds_statuses(table: Table, column: int) -> bool:
    """Return whether the heading leaves no doubt, or a cell bears it out. A state may be Texas."""
    heading = table.headings[column]
    if any(word in fold(heading.text) for word in vocabulary.PLAINLY_STATUS):
        return True
    is_tick = asks_if_closed(heading)
    if is_tick and holds_numbers(table, column) and not holds_only_0_and_1(table, column):
        return False
    return _has_known_status(table, column, is_tick)


def _may_tell_progress(table: Table, column: int) -> bool:
    """Return whether it has numbers, ticks or statuses, or marks in some rows only."""
    cells = table.distinct(column)
    if holds_numbers(table, column) or _has_known_status(table, column, is_tick=True):
        return True
    is_bare = len(set(table.headings[column].words) - {"date"}) == 1  # unlike `Made in`
    return is_bare and "" in cells and len(cells) > 1


def _has_known_status(table: Table, column: int, is_tick: bool) -> bool:
    texts = map(cell_text, islice(table.distinct(column), _CELLS_SAMPLED))
    return any(is_closed(text, is_tick) is not None for text in texts if text.strip("-–—"))


def asks_if_closed(heading: Heading) -> bool:
    """Return whether it is like `Done?` or `Cancelled`, so that a tick closes the order."""
    return any(map(is_closed, words_of(heading.text)))


def holds_numbers(table: Table, column: int) -> bool:
    """Return whether any of the column's first cells is a number, and no date."""
    cells = islice(table.distinct(column), _CELLS_SAMPLED)
    return any(is_amount(cell) and not is_date(cell) for cell in cells)


def holds_only_0_and_1(table: Table, column: int) -> bool:
    return all(is_blank(cell) or cell_text(cell) in ("0", "1") for cell in table.distinct(column))


def is_in_percent(heading: Heading) -> bool:
    return bool(_PERCENT.search(heading.text))


def settle_cavities(assigner: RoleAssigner, work: Heading | None, unit: Unit | None) -> None:
    """Keep the pieces per cycle only beside times or rates of cycles, with this heading."""
    table = assigner.table
    if not assigner.is_guessed(CAVITIES) and QUANTITY in table.roles:
        return
    if CAVITIES not in table.roles:
        return
    counted = unit.counted if unit else ""
    text = f"{phrase_of(work.text) if work else ''} {counted}"
    counts_cycles = any(word in text for word in vocabulary.CYCLE) and counted not in PIECES
    if QUANTITY not in table.roles:
        assigner.leave_out(CAVITIES, "the times are those of whole jobs")
    elif not counts_cycles:
        remedy = f"if they do, pass {assigner.flag_for(CAVITIES, table.roles[CAVITIES])}"
        assigner.leave_out(CAVITIES, f"the times or rates do not count cycles; {remedy}")
