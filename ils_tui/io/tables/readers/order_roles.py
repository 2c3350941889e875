"""The roles that tell how far an order is: its status, and the quantity that is done or left."""

from __future__ import annotations

import re
from itertools import islice
from math import isclose

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.questions import reading
from ils_tui.io.tables.readers.statuses import is_closed
from ils_tui.io.tables.roles import (
    DONE,
    ORDERED,
    PERCENT_DONE,
    QUANTITY,
    REMAINING,
    STATUS,
    TIME,
    Role,
)
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.structure.evidence import (
    holds_numbers,
    holds_ticks,
    is_yes,
    mentions_percent,
    rough_numbers,
    sample,
    share_of_numbers,
)
from ils_tui.io.tables.structure.headings import (
    Heading,
    HeadingMatcher,
    is_per_piece,
    quantity_unit,
    read_heading,
)
from ils_tui.io.tables.structure.role_assigner import RoleAssigner
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import is_plain_number
from ils_tui.io.tables.values.units import DAY, WEEK, Unit, extract_unit
from ils_tui.io.tables.values.words import fold, phrase_of, phrase_set, words_of

_REMAINING_MATCHER = HeadingMatcher([REMAINING])
_MONEY_MATCHER = HeadingMatcher([REMAINING.with_only_headings(vocabulary.REMAINING_OR_MONEY)])
_STATUS_MATCHER = HeadingMatcher([STATUS])
_PROGRESS_WORDS = phrase_set(vocabulary.PROGRESS)
_PROGRESS_MATCHER = HeadingMatcher([REMAINING, DONE])
_MAY_HEAD_PERCENTAGES = phrase_set(vocabulary.DONE_OR_PERCENT)
_WORD_AFTER_NUMBER = re.compile(r"[\d.,:/]+ ?([^\W\d]+)")
_CELLS_SAMPLED = 200


def settle_order_roles(assigner: RoleAssigner) -> None:
    """Settle the status, and what is done or left. This comes before the jobs' work is settled."""
    table = assigner.table
    roles = table.roles
    if assigner.is_guessed(STATUS) and not _holds_statuses(table, roles[STATUS]):
        assigner.reject(STATUS, "its cells are not the statuses of orders")
    if assigner.is_guessed(DONE) and not _may_tell_progress(table, roles[DONE]):
        assigner.reject(DONE, f"its cells are not {DONE.value.description}")
    _reject_progress_in_minutes(assigner)
    _find_progress_in_time(assigner)
    if REMAINING in roles and not _has_whole_times(table):
        assigner.fill_needed_role(QUANTITY)  # or else what is left would pass for the whole
    if PERCENT_DONE in roles:
        roles.assign(DONE, roles[PERCENT_DONE])
    elif assigner.is_guessed(DONE) and _is_time_net(table):
        if _measures_progress(assigner, roles[DONE]):
            assigner.leave_out(DONE, f"{table.label(roles[TIME])} is what is left already")
    elif assigner.is_guessed(DONE):
        _ask_if_percent(assigner)
    if assigner.is_doubtful(REMAINING):
        _settle_bare_remaining(assigner)

    has_quantity = QUANTITY in roles or ORDERED in roles or assigner.is_given(QUANTITY)
    remaining = roles.get(REMAINING)
    if remaining is not None and not has_quantity and _counts_pieces(table, remaining):
        roles.assign(QUANTITY, remaining)
    is_net = QUANTITY in roles and _REMAINING_MATCHER.match(table.headings[roles[QUANTITY]])
    if is_net and assigner.is_guessed(DONE) and share_of_numbers(table, roles[DONE]):
        assigner.leave_out(DONE, f"{table.label(roles[QUANTITY])} is what is left already")


def _reject_progress_in_minutes(assigner: RoleAssigner) -> None:
    """Leave out `Done (m)` beside whole times, unless a quantity in metres bears it out."""
    table = assigner.table
    quantity = table.roles.first_column(QUANTITY, ORDERED)
    has_metres = quantity is not None and quantity_unit(table.headings[quantity]) in ("m", "km")
    if has_metres or not _has_whole_times(table):
        return
    for role in (DONE, REMAINING):
        if assigner.is_guessed(role) and table.headings[table.roles[role]].unit.spelling == "m":
            assigner.reject(role, "it may be in metres or in minutes")


def _counts_pieces(table: Table, column: int) -> bool:
    return not is_in_percent(table.headings[column]) and not holds_times(table, column)


def _settle_bare_remaining(assigner: RoleAssigner) -> None:
    """Take a column such as `Remaining` or `Balance` for pieces only if the table bears it out."""
    table = assigner.table
    roles = table.roles
    column = roles[REMAINING]
    heading = table.headings[column]
    quantity = roles.first_column(QUANTITY, ORDERED)
    may_be_money = _MONEY_MATCHER.match(heading) is not None
    may_confirm = DONE in roles or not may_be_money
    has_whole_times = _has_whole_times(table)
    as_time = assigner.reading_as(TIME, column)

    if not _counts_pieces(table, column):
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


def _find_progress_in_time(assigner: RoleAssigner) -> None:
    """Take a column such as `Hours done` beside whole times, or else say that it is not used."""
    table = assigner.table
    roles = table.roles
    for column in table.unused_columns():
        heading = table.headings[column]
        role = _progress_role(heading) if _names_time(heading.unit) else None
        if role is None or assigner.is_given(role):
            continue
        # `Days left` may count down to the due date, and `Hours open` up from the order's.
        is_work = heading.unit.seconds not in (DAY, WEEK) and not _MONEY_MATCHER.match(
            _without_unit(heading)
        )
        is_free = role not in roles and holds_numbers(table, column)
        if is_work and is_free and _has_whole_times(table) and not _is_time_net(table):
            roles.assign(role, column)
        elif role is REMAINING:
            flags = assigner.flag_for(TIME, column)
            text = f"{table.label(column)} shortens no job; if it is the work left, pass {flags}"
            table.note(text, column=column)
        elif role not in roles and not _is_time_net(table):
            table.note(f"{table.label(column)} shortens no job", column=column)


def _progress_role(heading: Heading) -> Role | None:
    return _PROGRESS_MATCHER.role_of(_without_unit(heading))


def _without_unit(heading: Heading) -> Heading:
    return read_heading(" ".join(heading.words))


def _has_whole_times(table: Table) -> bool:
    return TIME in table.roles and not is_per_piece(table.headings[table.roles[TIME]])


def is_work_net(table: Table) -> bool:
    """Return whether the jobs' times or quantities are what is left, as in `Open qty`."""
    if QUANTITY in table.roles:
        return _REMAINING_MATCHER.match(table.headings[table.roles[QUANTITY]]) is not None
    return _is_time_net(table)


def _is_time_net(table: Table) -> bool:
    """Return whether the jobs' times are what is left, as in `Remaining hours` or a schedule."""
    if TIME not in table.roles:
        return False
    is_schedule = any(phrase_of(each.text) in vocabulary.OF_A_SCHEDULE for each in table.headings)
    return is_schedule or _progress_role(table.headings[table.roles[TIME]]) is REMAINING


def _names_time(unit: Unit) -> bool:
    """Return whether it is a plain unit of time. An `m` may be metres."""
    return bool(unit.seconds) and not (unit.is_rate or unit.pieces or unit.spelling == "m")


def holds_times(table: Table, column: int) -> bool:
    """Return whether the heading or some cell names a unit of time."""
    if _names_time(table.headings[column].unit):
        return True
    texts = (cell for cell in table.distinct(column) if isinstance(cell, str))
    endings = {found[1] for found in map(_WORD_AFTER_NUMBER.match, texts) if found}
    return any(_names_time(extract_unit(ending, alone=True)[0]) for ending in endings)


def _ask_if_percent(assigner: RoleAssigner) -> None:
    """Ask about a bare `Complete` whose numbers look more like percentages than like pieces."""
    table = assigner.table
    column = table.roles[DONE]
    heading = table.headings[column]
    is_bare = phrase_of(heading.text) in _MAY_HEAD_PERCENTAGES and not is_in_percent(heading)
    if not is_bare or holds_ticks(table, column):
        return
    cells = sample(table, column)
    done = rough_numbers(table, column)
    if not all(map(is_plain_number, cells)) or max(done, default=0) > 100:
        return
    quantity = table.roles.first_column(QUANTITY, ORDERED)
    quantities = [0.0] * len(done) if quantity is None else rough_numbers(table, quantity)
    pairs = [(part, whole) for part, whole in zip(done, quantities) if part and whole != 100]
    if any(part == whole for part, whole in pairs) or REMAINING in table.roles:
        return
    if any(part == 100 or 0 < 2 * whole <= part for part, whole in pairs):
        readings = [
            assigner.reading_as(PERCENT_DONE, column)._replace(sentence="it is in per cent"),
            assigner.reading_as(DONE, column)._replace(sentence="it counts pieces"),
        ]
        problem = f"{table.label(column)} may count pieces or per cent"
        raise table.question(None, column, problem, readings)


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
    if PERCENT_DONE in table.roles or holds_times(table, column):
        return True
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
