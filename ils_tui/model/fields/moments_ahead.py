"""The reading of a typed moment that must not lie before the start."""

from __future__ import annotations

from datetime import date
from fractions import Fraction

from ils_tui.model.calendar.clock import mistaken_date_error
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.fields.calendar_fields import parse_typed_moment
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted


def parse_advance_moment(text: str, instance: Instance, may_be_start: bool = False) -> Fraction:
    """Return the typed moment in units from time 0. A date alone is that day's beginning.

    A weekday is the first such moment after the start, or with `may_be_start` from the start on.
    """
    if not text.strip():
        raise BadValue("the moment is missing", "type a date, or a number of units from time 0")
    clock = instance.clock
    start = instance.start
    if start and text.strip().isdigit() and mistaken_date_error(text, clock):
        remedy = f"write it as a date, such as {start:%Y-%m-%d} 14:00"
        raise BadValue(f"{quoted(text)} may be a date or a number", remedy)

    try:
        now = clock.units(parse_typed_moment(text, instance, start))
    except BadValue as error:
        if error.problem.endswith(("is not a number", "is not a date")):
            dates = f"Thu 14:00, {start:%Y-%m-%d} 14:00, or " if start else ""
            remedy = f"write {dates}a bare number of {instance.unit or 'units'} from time 0"
            raise BadValue(f"{quoted(text)} is not a moment", remedy) from None
        raise
    is_too_early = now < 0 if may_be_start else now <= 0
    if is_too_early and start and start.year < date.max.year:
        # The weekday of the start itself then means that day of the next week.
        now = clock.units(parse_typed_moment(text, instance, start, near=start + DAY))

    if now < 0:
        raise BadValue(f"{quoted(text)} lies before the start", "give a later moment")
    if start:
        new_start = clock.date_at(now)
        if new_start is None or clock.units(new_start) != now:
            raise BadValue(f"{quoted(text)} cannot be written as a date", "give a date and a time")
    return now
