"""The reader of time that is done or left, which becomes a share of each job's whole time."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.questions import ImportQuestion, reading
from ils_tui.io.tables.readers.order_roles import holds_times
from ils_tui.io.tables.readers.time_columns import TimeColumn
from ils_tui.io.tables.roles import DONE, QUANTITY, REMAINING, TIME
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.role_assigner import RoleAssigner
from ils_tui.io.tables.values.amounts import Duration, NumberParser, is_blank
from ils_tui.io.tables.values.units import working_seconds
from ils_tui.model.calendar.clock import seconds_per
from ils_tui.util.errors import BadValue, quoted


def rewrite_times_as_percentages(
    assigner: RoleAssigner, numbers: NumberParser, options: ImportOptions
) -> None:
    """Replace a cell such as `4 h`, beside a whole time of 10 h, by `40%`."""
    table = assigner.table
    for role in (DONE, REMAINING):
        if role not in table.roles or not holds_times(table, table.roles[role]):
            continue
        part = TimeColumn(table, table.roles[role], role, numbers, options)
        if TIME not in table.roles or QUANTITY in table.roles:
            problem = f"{part.label} holds times, but no column gives each job's whole time"
            raise _question(assigner, part, None, problem)
        whole = TimeColumn(table, table.roles[TIME], TIME, numbers, options)
        table.replace(part.index, _percentages(assigner, part, whole, options))


def _percentages(
    assigner: RoleAssigner, part: TimeColumn, whole: TimeColumn, options: ImportOptions
) -> list[Cell]:
    table = assigner.table
    whole_seconds = whole.seconds or seconds_per(options.unit)
    if whole_seconds is None:
        problem = f"{part.label} names a unit of time, but {whole.label} does not"
        raise whole.error(problem, whole.unit_remedy)
    part_seconds = part.seconds or whole_seconds

    def in_seconds(duration: Duration, default: int) -> Fraction:
        seconds = duration.unit.seconds if duration.unit else None
        return duration.amount * working_seconds(seconds or default, options.day_hours)

    def parse(cell: Cell) -> Fraction | None:
        if is_blank(cell) and cell not in ("x", "X"):  # an X may be a tick
            return None
        duration = part.parse(cell)
        if duration.amount < 0 and part.role is DONE:
            raise BadValue(f"what is done is negative ({cell_text(cell)})", "write 0 or more")
        if duration.amount and not duration.unit and not part.unit.seconds:
            problem = f"{quoted(cell_text(cell))} has no unit, but other cells are times"
            raise BadValue(problem, "write its unit too")
        return max(in_seconds(duration, part_seconds), Fraction(0))

    parts = table.parse(part.index, parse)
    wholes = {cell: in_seconds(time, whole_seconds) for cell, time in whole.durations.items()}
    pairs = list(zip(table.columns[part.index], table.columns[whole.index]))
    texts: dict[tuple[Cell, Cell], Cell] = {}
    for pair in dict.fromkeys(pairs):
        part_cell, whole_cell = pair
        time = parts[part_cell]
        whole_time = wholes.get(whole_cell, 0)
        if time is None or whole_time <= 0:  # the reader of times deals with such a row
            texts[pair] = ""
        elif part.role is REMAINING and time > whole_time:
            problem = f"{part.label} is more than {whole.label}"
            raise _question(assigner, part, pairs.index(pair), problem)
        else:
            texts[pair] = f"{100 * time / whole_time}%"
    return [texts[pair] for pair in pairs]


def _question(
    assigner: RoleAssigner, part: TimeColumn, row: int | None, problem: str
) -> ImportQuestion:
    ignore = reading("it is to be left out", "--column", f"{part.role.key}=")
    readings = [ignore]
    if part.role is REMAINING:
        as_time = assigner.reading_as(TIME, part.index)._replace(sentence="it is the time left")
        if assigner.is_given(REMAINING):
            as_time = as_time._replace(flags=as_time.flags + ignore.flags)
        readings.insert(0, as_time)
    return assigner.table.question(row, part.index, problem, readings)
