"""Downtime and overtime: reading what a planner types, and the edits that add the spans."""

from __future__ import annotations

import re
from collections import Counter
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from string import ascii_letters

from ils_tui.editing.calendars import downtime_of
from ils_tui.editing.history import Edit
from ils_tui.model.calendar.clock import Moment, Span, format_moment, seconds_per
from ils_tui.model.calendar.dates import DAY, DAYS
from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.calendar.shifts import Shift, format_time_of_day, parse_shifts
from ils_tui.model.fields.calendar_fields import checked_span, parse_typed_end, parse_typed_moment
from ils_tui.model.fields.declarations import CREW_FIELDS
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ZERO, parse_positive

_HOURS = re.compile(r"\s*\d(?:[\d\s:.,–-]|to|[ap]\.?m)*", re.IGNORECASE)
_WHOLE_DAYS = (Shift(tuple(range(7)), timedelta(), DAY),)  # the shifts without a calendar
_MOST_DAYS_AHEAD = 366

SpanOwner = int | str
"""Who has a span of downtime or overtime: a processor's number, or a crew's name."""


def add_spans_edits(
    instance: Instance, owner: SpanOwner | None, key: str, spans: list[Span]
) -> list[Edit]:
    """Return the edits that append the spans to an owner's `down` or `overtime`.

    The owner None is the whole plant.
    """
    if isinstance(owner, str):
        field = CREW_FIELDS[key]
        every_span = (*(field.value_of(instance.crews[owner]) or ()), *spans)
        return [["set_crews", [(owner, key, field.typed_text(every_span, instance))]]]
    count = len(downtime_of(instance, owner, key))
    return [
        [f"add_{key}", owner, position, format_moment(span.begins), format_moment(span.ends)]
        for position, span in enumerate(spans, count)
    ]


def parse_downtime(instance: Instance, length: str, until: str, since: str) -> Span:
    """Return the span of a typed length, or with a typed end. By default it begins at time 0."""
    if bool(length.strip()) == bool(until.strip()):
        raise BadValue("downtime needs either a length or an end", "fill in one of the two")
    clock = instance.clock
    begins: Moment = clock.start or ZERO
    if since.strip():
        begins = parse_typed_moment(since, instance, day=begins)

    if length.strip():
        end = clock.units(begins) + _parse_length(length, instance)
        ends: Moment = clock.date_at(end) or end
    else:
        ends = parse_typed_end(until, instance, begins)
    return _span_to_come(begins, ends, instance)


def _parse_length(text: str, instance: Instance) -> Fraction:
    """Read a number of the instance's units, or one with a unit of time: `6`, `90 min`."""
    text = text.strip()
    number = text.rstrip(ascii_letters)
    unit = text[len(number) :]
    if unit in ("", instance.unit):
        return parse_positive(number.strip(), "the length")
    seconds = seconds_per(unit)
    seconds_per_unit = seconds_per(instance.unit)
    if seconds is None or seconds_per_unit is None:
        remedy = f"write a number of {instance.unit or 'units'}"
        raise BadValue(f"{quoted(text)} is not a length of time", remedy)
    return parse_positive(number.strip(), "the length") * seconds / seconds_per_unit


def _span_to_come(begins: Moment, ends: Moment, instance: Instance) -> Span:
    span = checked_span(begins, ends, instance)
    if instance.clock.units(ends, day_end=True) <= 0:
        raise BadValue("that is over before the plan starts", "give a later time")
    return span


def parse_overtime(instance: Instance, day_text: str, hours: str) -> list[Span]:
    """Return the spans of typed hours, such as `06:00-12:00, 13:00-17:00`, on a typed day."""
    day = parse_typed_moment(day_text, instance) if day_text.strip() else None
    if type(day) is not date or day == date.max:
        raise BadValue(f"{quoted(day_text)} is not a day", "write one such as Sat, or 8 May")
    if not _HOURS.fullmatch(hours):
        raise BadValue(f"{quoted(hours)} gives no hours", "write them as in 06:00-14:00")

    spans = []
    for shift in parse_shifts(f"{DAYS[day.weekday()][:3]} {hours}"):
        begins = datetime.combine(day, time()) + shift.begins
        spans.append(_span_to_come(begins, begins + shift.length, instance))
    return spans


def closed_time(instance: Instance, owner: SpanOwner | None, span: Span) -> Fraction:
    """Return for how much of the span its owner is closed. For the plant, sum that over all."""
    scaled = instance.scaled
    open_times = [
        (open_time, scaled.own_ticks_per_unit(k))
        for k, open_time in enumerate(scaled.open_times)
        if open_time is not None and owner in (None, k)
    ]
    if resources := scaled.resources:
        open_times += [
            (OpenTime(closure, 1), scaled.ticks_per_unit)
            for crew, closure in resources.crew_closures.items()
            if owner in (None, resources.names[crew])
        ]

    first, last = (max(ZERO, moment) for moment in instance.clock.span(span))
    closed = ZERO
    for open_time, ticks in open_times:
        open_ticks = open_time.open_until(last * ticks) - open_time.open_until(first * ticks)
        closed += last - first - open_ticks / ticks
    return closed


def next_closed_day(instance: Instance, processor: int) -> date | None:
    """Return the first day on which none of the processor's shifts or overtime begins, if any."""
    clock = instance.clock
    if clock.start is None:
        return None
    working_days = {day for shift in _shifts_of(instance, processor) for day in shift.days}
    holidays = [clock.span(span) for span in instance.holidays]
    overtime = (*instance.overtime, *downtime_of(instance, processor, "overtime"))
    overtime_starts = [clock.units(span.begins) for span in overtime]

    today = clock.start.date()
    for later in range(min(_MOST_DAYS_AHEAD, (date.max - today).days)):
        day = today + later * DAY
        begins, ends = clock.span(Span(day, day))
        is_holiday = any(first <= begins < last for first, last in holidays)
        has_overtime = any(begins <= start < ends for start in overtime_starts)
        if (is_holiday or day.weekday() not in working_days) and not has_overtime:
            return day
    return None


def usual_hours(instance: Instance, processor: int) -> str:
    """Return the hours that the processor works on most days, such as `06:00-22:00`."""
    shifts = sorted(_shifts_of(instance, processor), key=lambda shift: shift.begins)
    days = (_hours_text([each for each in shifts if day in each.days]) for day in range(7))
    [(hours, _)] = Counter(filter(None, days)).most_common(1)
    return hours


def _hours_text(shifts: list[Shift]) -> str:
    """Return the hours of one day's shifts, which are in order. Those that touch are joined."""
    joined: list[Shift] = []
    for shift in shifts:
        if joined and joined[-1].ends == shift.begins:
            joined[-1] = joined[-1]._replace(ends=shift.ends)
        else:
            joined.append(shift)
    return ", ".join(
        f"{format_time_of_day(shift.begins)}-{format_time_of_day(shift.ends)}" for shift in joined
    )


def _shifts_of(instance: Instance, processor: int) -> tuple[Shift, ...]:
    calendar = instance.processors[processor].calendar
    return _WHOLE_DAYS if calendar is None else instance.calendars[calendar]
