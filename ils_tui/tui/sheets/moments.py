"""Moments in a table: how a cell shows one, and how the line below it spells one out."""

from __future__ import annotations

from datetime import date, datetime

from ils_tui.core.clock import Moment, Span, spell_moment
from ils_tui.core.dates import DAYS, MONTHS
from ils_tui.core.errors import BadValue
from ils_tui.core.field_kinds import Field
from ils_tui.core.instance import Instance
from ils_tui.report import readable

_DATE_WIDTH = len(" 2027-01-12 14:30 ")  # the editor must fit, too
_NUMBER_WIDTH = 9


def least_width(instance: Instance) -> int:
    return _NUMBER_WIDTH if instance.start is None else _DATE_WIDTH


def in_cell(moment: Moment | None, instance: Instance, end: bool = False) -> str:
    """`Tue 12 Jan 14:30`, or `Tue 12 Jan` for a date alone. `end` is for a due date or an end."""
    if moment is None:
        return ""
    if instance.start is None:
        return spell_moment(moment)
    if type(moment) is date:
        return readable.moment(instance.clock.units(moment), instance).removesuffix(" 00:00")
    return readable.moment(instance.clock.units(moment), instance, end=end)


def with_year(day: date) -> str:
    """For the start, from which the other cells take theirs."""
    time = f" {readable.time_of_day(day)}" if isinstance(day, datetime) else ""
    return f"{DAYS[day.weekday()][:3]} {day.day} {MONTHS[day.month - 1][:3]} {day.year}{time}"


def span_in_cell(span: Span, instance: Instance) -> str:
    if span.is_one_day:
        return in_cell(span.begins, instance)
    return readable.span(*instance.clock.span(span), instance)


def to_find(moment: Moment | None, instance: Instance, end: bool = False) -> str:
    """As shown and as typed. A search visits every job, so this avoids fractions where it can."""
    if moment is None:
        return ""
    if isinstance(moment, datetime) and (moment.hour or moment.minute):
        day = f"{readable.weekday_name(moment)} {readable.day_and_month(moment)}"
        time = readable.time_of_day(moment)
        return f"{day} {time}\n{day} {moment.year} {time}\n{spell_moment(moment)}"
    return f"{in_cell(moment, instance, end)}\n{spell_moment(moment)}"


def in_words(moment: Moment, instance: Instance, end: bool = False) -> str:
    """`the end of Tuesday 12 January 2027`: nothing is left to guess."""
    if isinstance(moment, datetime):
        return f"{readable.time_of_day(moment)} on {_day(moment)}"
    if isinstance(moment, date):
        return f"the {'end' if end else 'beginning'} of {_day(moment)}"
    if instance.start is None:
        return f"time {readable.length(moment, instance)}"
    count = f"{readable.length(abs(moment), instance)} {'before' if moment < 0 else 'after'}"
    if instance.clock.date_at(moment) is None:
        return f"{count} the start"
    return f"{readable.moment(moment, instance, end=end)}, {count} the start"


def understood(
    field: Field, text: str, record: object, instance: Instance, end: bool = False
) -> str:
    """How the text would be read in the record's cell."""
    try:
        moment = field.changes(text, record, instance, 0)[field.key]
    except BadValue:
        moment = None
    return (
        how_to_type(instance) if moment is None else f"Read as {in_words(moment, instance, end)}."
    )


def how_to_type(instance: Instance) -> str:
    if instance.start is None:
        return "Type a number. Dates need Unit of time and Start, under Instance."
    start = instance.clock.start
    assert start is not None
    examples = f"Fri, {readable.day_and_month(start)} 14:30 or {start.date().isoformat()}"
    return f"Type a date, such as {examples}."


def _day(day: date) -> str:
    return f"{DAYS[day.weekday()]} {day.day} {MONTHS[day.month - 1]} {day.year}"
