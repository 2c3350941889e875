"""The roles that tell how far an order is: its status, and the quantity that is done or left."""

from __future__ import annotations

from itertools import islice
from math import isclose

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.questions import reading
from ils_tui.io.tables.readers.statuses import is_closed
from ils_tui.io.tables.roles import DONE, ORDERED, QUANTITY, REMAINING, STATUS, TIME, Role
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure.evidence import (
    holds_numbers,
    holds_ticks,
    is_yes,
    mentions_percent,
    rough_numbers,
    share_of_numbers,
)
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher, is_per_piece, read_heading
from ils_tui.io.tables.structure.role_assigner import RoleAssigner
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.words import fold, phrase_of, phrase_set, words_of

_REMAINING_MATCHER = HeadingMatcher([REMAINING])
_MONEY_MATCHER = HeadingMatcher([REMAINING.with_only_headings(vocabulary.REMAINING_OR_MONEY)])
_STATUS_MATCHER = HeadingMatcher([STATUS])
_PROGRESS_WORDS = phrase_set(vocabulary.PROGRESS)
_CELLS_SAMPLED = 200


def settle_order_roles(assigner: RoleAssigner) -> None:
    """Settle the status, and what is done or left. This comes before the jobs' work is settled."""
    table = assigner.table
    roles = table.roles
    if assigner.is_guessed(STATUS) and not _holds_statuses(table, roles[STATUS]):
        assigner.reject(STATUS, "its cells are not the statuses of orders")
    if assigner.is_guessed(DONE) and not _may_tell_progress(table, roles[DONE]):
        assigner.reject(DONE, f"its cells are not {DONE.value.description}")
    _note_remaining_times(assigner)
    if assigner.is_doubtful(REMAINING):
        _settle_bare_remaining(assigner)

    has_quantity = QUANTITY in roles or ORDERED in roles or assigner.is_given(QUANTITY)
    remaining = roles.get(REMAINING)
    if remaining is not None and not has_quantity and not is_in_percent(table.headings[remaining]):
        roles.assign(QUANTITY, remaining)
    is_net = QUANTITY in roles and _REMAINING_MATCHER.match(table.headings[roles[QUANTITY]])
    if is_net and assigner.is_guessed(DONE) and share_of_numbers(table, roles[DONE]):
        assigner.leave_out(DONE, f"{table.label(roles[QUANTITY])} is what is left already")


def _settle_bare_remaining(assigner: RoleAssigner) -> None:
    """Take a column such as `Remaining` or `Balance` for pieces only if the table bears it out."""
    table = assigner.table
    roles = table.roles
    column = roles[REMAINING]
    heading = table.headings[column]
    quantity = roles.first_column(QUANTITY, ORDERED)
    may_be_money = _MONEY_MATCHER.match(heading) is not None
    may_confirm = DONE in roles or not may_be_money
    has_whole_times = TIME in roles and not is_per_piece(table.headings[roles[TIME]])
    as_time = assigner.reading_as(TIME, column)

    if is_in_percent(heading):
        assigner.confirm(REMAINING)
    elif may_be_money and (quantity is None or not _is_within(table, column, quantity)):
        assigner.reject(REMAINING, "it may be an amount of money")
    elif quantity is None and has_whole_times:
        remedy = f"if it is the work left, pass {as_time.command_line}"
        assigner.reject(REMAINING, f"it shortens no job; {remedy}")
    elif quantity is None or (may_confirm and _counts_like(table, column, quantity)):
        assigner.confirm(REMAINING)
    else:
        readings = [
            assigner.reading_as(REMAINING, column)._replace(sentence="it is the quantity left"),
            reading("it is to be left out", "--column", f"{REMAINING.key}="),
        ]
        if has_whole_times and not may_be_money:
            readings.append(as_time._replace(sentence="it is the time left"))
        problem = f"{table.label(column)} may be {REMAINING.other_meaning}"
        raise table.question(None, column, problem, readings)


def _is_within(table: Table, column: int, quantity: int) -> bool:
    """Return whether the column is above 0 somewhere, and nowhere above the quantity."""
    parts = rough_numbers(table, column)
    pairs = zip(parts, rough_numbers(table, quantity))
    return any(parts) and all(part <= whole for part, whole in pairs if whole)


def _counts_like(table: Table, column: int, quantity: int) -> bool:
    """Return whether the column counts what the quantity does.

    It does if it adds up to the quantity with what is done, or equals it in an order not yet begun.
    """
    nothing = [0.0] * len(table)
    done, times = (
        rough_numbers(table, table.roles[role]) if role in table.roles else nothing
        for role in (DONE, TIME)
    )
    rows = zip(rough_numbers(table, column), done, rough_numbers(table, quantity), times)
    # Where the quantity is 1, or equals the time, hours would add up just as well.
    adds_up = any(
        left and isclose(left + made, whole) and whole not in (1, time)
        for left, made, whole, time in rows
    )
    return adds_up and _is_within(table, column, quantity)


def _note_remaining_times(assigner: RoleAssigner) -> None:
    """Point to a column such as `Remaining hours`, which no role takes by itself."""
    table = assigner.table
    for column in table.unused_columns():
        heading = table.headings[column]
        is_time = heading.unit.seconds and not heading.unit.is_rate
        if is_time and _REMAINING_MATCHER.match(read_heading(" ".join(heading.words))):
            flags = assigner.flag_for(TIME, column)
            text = f"{table.label(column)} shortens no job; if it is the work left, pass {flags}"
            table.note(text, column=column)


def settle_status_columns(assigner: RoleAssigner) -> dict[int, Role]:
    """Return the columns that may close an order, each with the role by which a flag names it.

    A column of ticks under `Done?` is one of them, and measures no progress from here on.
    """
    roles = assigner.table.roles
    columns = dict.fromkeys(roles.columns_of(STATUS) + _further_status_columns(assigner), STATUS)
    if DONE in roles and not _measures_progress(assigner, roles[DONE]):
        column = roles[DONE]
        columns[column] = DONE
        roles.discard(DONE)
        if STATUS not in roles:
            roles.assign(STATUS, column)
    return columns


def _measures_progress(assigner: RoleAssigner, column: int) -> bool:
    """Return whether it has numbers, other than 0 and 1 under a heading such as `Done`."""
    table = assigner.table
    heading = table.headings[column]
    is_bare = len(heading.words) == 1 and not is_in_percent(heading)
    if is_bare and assigner.is_guessed(DONE) and holds_ticks(table, column):
        return not any(map(is_yes, table.distinct(column))) and holds_numbers(table, column)
    return share_of_numbers(table, column) > 0


def _further_status_columns(assigner: RoleAssigner) -> list[int]:
    """Return the other columns that close some order, as `Cancelled` does beside `Status`.

    A status that a person chose replaces other statuses, but not such ticks.
    """
    table = assigner.table
    is_given = assigner.is_given(STATUS)
    if is_given and STATUS not in table.roles:
        return []
    columns = []
    for column in table.unused_columns():
        heading = table.headings[column]
        is_tick = asks_if_closed(heading)
        if _STATUS_MATCHER.match(heading) and (is_tick or not is_given):
            verdicts = (is_closed(cell_text(cell), is_tick) for cell in table.distinct(column))
            if _holds_statuses(table, column) and any(verdicts):
                columns.append(column)
    return columns


def _holds_statuses(table: Table, column: int) -> bool:
    """Return whether the heading leaves no doubt, or a cell bears it out. A state may be Texas."""
    heading = table.headings[column]
    if any(word in fold(heading.text) for word in vocabulary.PLAINLY_STATUS):
        return True
    is_tick = asks_if_closed(heading)
    if is_tick and share_of_numbers(table, column) and not holds_ticks(table, column):
        return False
    return _has_known_status(table, column, is_tick)


def _may_tell_progress(table: Table, column: int) -> bool:
    """Return whether it has numbers, ticks or statuses, or marks in some rows only."""
    cells = table.distinct(column)
    if share_of_numbers(table, column) or _has_known_status(table, column, is_tick=True):
        return True
    is_bare = len(set(table.headings[column].words) - {"date"}) == 1  # unlike `Made in`
    return is_bare and "" in cells and len(cells) > 1


def _has_known_status(table: Table, column: int, is_tick: bool) -> bool:
    texts = map(cell_text, islice(table.distinct(column), _CELLS_SAMPLED))
    return any(is_closed(text, is_tick) is not None for text in texts if text.strip("-–—"))


def asks_if_closed(heading: Heading) -> bool:
    """Return whether it is like `Done?` or `Cancelled`, so that a tick closes the order."""
    return any(map(is_closed, words_of(heading.text)))


def is_in_percent(heading: Heading) -> bool:
    """Return whether it heads progress in per cent, as `% complete` and `Progress` do."""
    text = phrase_of(heading.text)
    return mentions_percent(heading.text) or any(word in text for word in _PROGRESS_WORDS)
