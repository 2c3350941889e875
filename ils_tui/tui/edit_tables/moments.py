"""The text of moments in the Edit tables: short in a cell, and spelled out in the line below.

Wherever there is an argument `end`, it tells that the moment is a due date or the end of a span.
A date alone then means the end of that day.
"""

from __future__ import annotations

from datetime import date, datetime

from ils_tui.model.calendar.clock import Moment, Span, format_moment, mistaken_date_error
from ils_tui.model.calendar.dates import DAYS, MONTHS
from ils_tui.model.fields.kinds import Field
from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.util.errors import BadValue

MOST_MOMENT_WIDTH = 26
_DATE_WIDTH = len(" 2027-01-12 14:30 ")  # the editor must fit, too
_NUMBER_WIDTH = 9


def least_moment_width(instance: Instance) -> int:
    return _NUMBER_WIDTH if instance.start is None else _DATE_WIDTH


def moment_cell_text(moment: Moment | None, instance: Instance, end: bool = False) -> str:
    """Return text such as `Tue 12 Jan 14:30`, or `Tue 12 Jan` for a date alone."""
    if moment is None:
        return ""
    if instance.start is None:
        return format_moment(moment)
    if type(moment) is date:
        return readable.moment(instance.clock.units(moment), instance).removesuffix(" 00:00")
    return readable.moment(instance.clock.units(moment), instance, end=end)


def start_cell_text(start: date) -> str:
    """Return the instance's start with its year, which the other cells leave out."""
    weekday = DAYS[start.weekday()][:3]
    month = MONTHS[start.month - 1][:3]
    text = f"{weekday} {start.day} {month} {start.year}"
    return f"{text} {readable.time_of_day(start)}" if isinstance(start, datetime) else text


def span_cell_text(span: Span, instance: Instance) -> str:
    if span.is_one_day:
        return moment_cell_text(span.begins, instance)
    begins, ends = instance.clock.span(span)
    return readable.span(begins, ends, instance)


def moment_search_text(moment: Moment | None, instance: Instance, end: bool = False) -> str:
    """Return the moment both as it is shown and as it is typed, a line for each spelling."""
    if moment is None:
        return ""
    # A search visits every job, so the usual case avoids the fractions of the clock.
    if isinstance(moment, datetime) and (moment.hour or moment.minute):
        day = f"{readable.weekday_name(moment)} {readable.day_and_month(moment)}"
        time = readable.time_of_day(moment)
        return f"{day} {time}\n{day} {moment.year} {time}\n{format_moment(moment)}"
    return f"{moment_cell_text(moment, instance, end)}\n{format_moment(moment)}"


def moment_in_words(moment: Moment, instance: Instance, end: bool = False) -> str:
    """Return words that leave nothing to guess, such as `the end of Tuesday 12 January 2027`."""
    if isinstance(moment, datetime):
        return f"{readable.time_of_day(moment)} on {_day_in_words(moment)}"
    if isinstance(moment, date):
        return f"the {'end' if end else 'beginning'} of {_day_in_words(moment)}"
    if instance.start is None:
        return f"time {readable.length(moment, instance)}"
    side = "before" if moment < 0 else "after"
    from_start = f"{readable.length(abs(moment), instance)} {side} the start"
    if instance.clock.date_at(moment) is None:
        return from_start
    return f"{readable.moment(moment, instance, end=end)}, {from_start}"


def moment_preview(
    field: Field, text: str, record: object, instance: Instance, end: bool = False
) -> str:
    """Return how the text would be read in the record's cell, or else how to type a moment."""
    try:
        moment = field.typed_changes(text, record, instance, 0)[field.key]
    except BadValue:
        moment = None
    if moment is None:
        return typing_hint(instance)
    return f"Read as {moment_in_words(moment, instance, end)}."


def moment_warning(text: str, instance: Instance) -> str:
    """Return a sentence if the typed text looks like a mistaken date, and else nothing."""
    mistake = mistaken_date_error(text, instance.clock)
    return f"{mistake}." if mistake else ""


def typing_hint(instance: Instance) -> str:
    """Return a sentence on how to type a moment in this instance."""
    start = instance.clock.start
    if start is None:
        return "Type a number. Dates need Unit of time and Start, under Instance."
    examples = f"Fri, {readable.day_and_month(start)} 14:30 or {start.date().isoformat()}"
    return f"Type a date, such as {examples}."


def _day_in_words(day: date) -> str:
    return f"{DAYS[day.weekday()]} {day.day} {MONTHS[day.month - 1]} {day.year}"
