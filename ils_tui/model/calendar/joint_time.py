"""The time in which a processor and its crew are both open."""

from __future__ import annotations

from itertools import islice

from ils_tui.model.calendar.open_time import Closure, OpenTime, Spans, spans_without
from ils_tui.model.limits import MAX_CLOSED_SPANS
from ils_tui.util.errors import BadValue


def joint_closure(one: Closure | None, other: Closure) -> Closure:
    """Return the closure of what is open only while both are. They must have the same week."""
    if one is None:
        return other
    down = one.down + other.down
    holidays = one.holidays + other.holidays
    if one.shifts is None:
        return other._replace(down=down, holidays=holidays)
    if other.shifts is None:
        return one._replace(down=down, holidays=holidays)

    shifts = spans_without(one.shifts, spans_without([(0, one.week)], other.shifts))
    if not shifts:
        problem = "a crew has no weekly open time in common with a processor that it serves"
        raise BadValue(problem, "change one of the two calendars")
    overtime = _parts_on_shift(one.overtime, other) + _parts_on_shift(other.overtime, one)
    return Closure(one.week, tuple(shifts), down, holidays, overtime)


def _parts_on_shift(overtime: Spans, closure: Closure) -> Spans:
    """Return the parts of the overtime that lie within the closure's own shifts or overtime."""
    on_shift = OpenTime(closure._replace(down=(), holidays=()), 1)
    all_gaps = (gap for span in overtime for gap in on_shift.closed_spans(*span))
    gaps = list(islice(all_gaps, MAX_CLOSED_SPANS))
    if len(gaps) == MAX_CLOSED_SPANS:
        problem = f"overtime beside a crew's calendar spans more than {MAX_CLOSED_SPANS:,} shifts"
        raise BadValue(problem, "shorten the overtime")
    return tuple(spans_without(overtime, gaps))
