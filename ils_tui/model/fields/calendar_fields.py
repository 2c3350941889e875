"""The kinds of field that hold moments, downtime and calendars."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from fractions import Fraction
from itertools import chain
from typing import Any

from ils_tui.model.calendar.clock import (
    Clock,
    Moment,
    Span,
    format_moment,
    parse_moment,
    seconds_per,
)
from ils_tui.model.calendar.dates import DAY, format_date, is_time_of_day, parse_date
from ils_tui.model.calendar.shifts import Shift, parse_shift
from ils_tui.model.fields.kinds import Field, FileValue, describe_value, mistakes_at, scalar_text
from ils_tui.model.instance import Instance
from ils_tui.model.names import parse_label
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.frozen import FrozenDict

_WRITE_A_SPAN = "write [from, to] in brackets of its own, or a date for that whole day"
_A_LEAP_DAY = date(2000, 2, 29)  # near it, every day and month is a date
_MOST_CALENDARS_NAMED = 4


class StartField(Field):
    """The instance's field `start`: the date and time that is time 0."""

    def parse(self, text: str, scope: Instance) -> date:
        start = parse_date(text)
        Clock(start, scope.unit)  # this checks the unit
        return start

    def parse_typed(self, text: str, scope: Instance) -> date | None:
        """Take whatever the text leaves out, such as the year, from the present start."""
        if not text.strip():
            return None
        if scope.start is not None:
            return parse_date(_with_day(text, scope.start), _day_of(scope.start))
        if seconds_per(scope.unit) is None:
            remedy = "first type one of those under Unit of time"
            raise BadValue("'start' needs a unit of s, min, h or d", remedy)
        return self.parse(text, scope)

    def file_value(self, value: date, scope: Instance) -> FileValue:
        return format_date(value)


class MomentField(Field):
    """A field that holds a moment: a number of units from time 0, or a date."""

    def parse(self, text: str, scope: Instance) -> Moment:
        return _read_moment(text, scope)

    def parse_typed(self, text: str, scope: Instance) -> Moment | None:
        return parse_typed_moment(text, scope) if text.strip() else None

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        """Keep the day that the cell has, if only a time of day is typed."""
        return super().typed_changes(_with_day(text, self.value_of(record)), record, scope, row)

    def file_value(self, value: Moment, scope: Instance) -> FileValue:
        return _moment_in_file(value)


class DowntimeField(Field):
    """A field that holds spans of time, such as `down`: when a processor or the plant stands still.

    In a cell, the value reads `2027-01-18; 2027-01-13 08:00 to 2027-01-13 12:00`.
    """

    def parse(self, text: str, scope: Instance) -> tuple[Span, ...] | None:
        return self.read(_split_spans(text), scope)

    def parse_typed(self, text: str, scope: Instance) -> tuple[Span, ...] | None:
        entries = [_with_full_dates(entry, scope) for entry in _split_spans(text)]
        return self.read(entries, scope)

    def read(self, given: Any, scope: Instance) -> tuple[Span, ...] | None:
        if isinstance(given, dict):
            raise BadValue(f"{self.subject} must be a list, but is a mapping", _WRITE_A_SPAN)
        if isinstance(given, str):
            return (self._read_entry(given, scope),)
        spans = []
        for position, entry in enumerate(given):
            with mistakes_at(position):
                spans.append(self._read_entry(entry, scope))
        return tuple(spans) or self.default

    def _read_entry(self, given: Any, scope: Instance) -> Span:
        return _read_span(given, self.subject, scope)

    def file_value(self, value: tuple[Span, ...], scope: Instance) -> FileValue:
        return [_span_in_file(span) for span in value]

    def typed_text(self, value: tuple[Span, ...] | None, scope: Instance) -> str:
        return "; ".join(_span_text(span) for span in value or ())

    def numbers_in(self, value: tuple[Span, ...]) -> Iterable[Fraction]:
        return [moment for moment in chain.from_iterable(value) if isinstance(moment, Fraction)]


class HolidaysField(DowntimeField):
    """The instance's field `holidays`, whose spans are whole days."""

    def _read_entry(self, given: Any, scope: Instance) -> Span:
        if isinstance(given, str):
            check_holiday(_read_moment(given, scope))
        span = super()._read_entry(given, scope)
        for position, day in enumerate(span):
            with mistakes_at(position):
                check_holiday(day)
        return span


def check_holiday(day: Moment) -> None:
    """Raise BadValue unless the moment is a date without a time of day."""
    if type(day) is not date:
        problem = f"a holiday is a whole day, but {quoted(format_moment(day))} is not a date alone"
        raise BadValue(problem, "write one such as 2027-05-06; part of a day goes under 'down'")


class CalendarsField(Field):
    """The instance's field `calendars`: the weekly shifts of each calendar, by its name."""

    def parse(self, text: str, scope: Instance) -> Mapping[str, tuple[Shift, ...]]:
        return self.read(text, scope)

    def read(self, given: Any, scope: Instance) -> Mapping[str, tuple[Shift, ...]]:
        if not isinstance(given, dict):
            remedy = "write {days: [Mon-Fri 06:00-22:00]}"
            raise BadValue("'calendars' must be a mapping of names to shifts", remedy)
        if given and scope.start is None:
            remedy = "give 'start', the date and time that is time 0, and 'unit'"
            raise BadValue("'calendars' needs 'start', to tell the day of the week", remedy)

        calendars: dict[str, tuple[Shift, ...]] = {}
        for key, shifts in given.items():
            with mistakes_at(key, at_key=True):
                name = parse_calendar_name(key, calendars)
            with mistakes_at(key):
                calendars[name] = _read_shifts(shifts, name)
        return FrozenDict(calendars)

    def file_value(self, value: Mapping[str, tuple[Shift, ...]], scope: Instance) -> FileValue:
        return {name: [str(shift) for shift in shifts] for name, shifts in value.items()}


class CalendarNameField(Field):
    """A processor's field `calendar`: the name of one of the instance's calendars."""

    def parse(self, text: str, scope: Instance) -> str | None:
        name = parse_label(text)
        if name is None or name in scope.calendars:
            return name
        examples = ", ".join(map(quoted, list(scope.calendars)[:_MOST_CALENDARS_NAMED]))
        otherwise = f"use one of {examples}" if examples else "add it under 'calendars'"
        remedy = did_you_mean(name, scope.calendars, otherwise)
        raise BadValue(f"unknown calendar {quoted(name)}", remedy)

    def parse_typed(self, text: str, scope: Instance) -> str | None:
        """Also takes the first letters of a name, if only one calendar begins with them."""
        prefix = text.strip().casefold()
        if not prefix:
            return self.parse(text, scope)
        if not scope.calendars:
            raise BadValue(f"unknown calendar {quoted(text.strip())}", "add it under Calendars")
        matches = [name for name in scope.calendars if name.casefold().startswith(prefix)]
        return matches[0] if len(matches) == 1 else self.parse(text, scope)


def parse_calendar_name(text: str, taken: Mapping[str, object]) -> str:
    """Return the name for a new calendar. Raise BadValue if it is empty or taken."""
    name = parse_label(text)
    if name is None:
        raise BadValue("a calendar's name is empty", "name it")
    if name in taken:
        raise BadValue(f"the calendar {quoted(name)} is given twice", "keep only one")
    return name


def _read_shifts(given: Any, calendar: str) -> tuple[Shift, ...]:
    if not given or isinstance(given, dict):
        fault = "is a mapping, not a list of shifts" if given else "has no shift"
        raise BadValue(f"the calendar {quoted(calendar)} {fault}", "write [Mon-Fri 06:00-22:00]")
    if isinstance(given, str):
        return (parse_shift(given),)
    shifts = []
    for position, entry in enumerate(given):
        with mistakes_at(position):
            shifts.append(parse_shift(scalar_text(entry, "a shift")))
    return tuple(shifts)


def parse_typed_moment(
    text: str, scope: Instance, day: Moment | None = None, near: Moment | None = None
) -> Moment:
    """Return the moment that was typed into a cell.

    A cell shows what was understood, so `12 Jan` and `Tue 14:30` will do there. They count from
    `near`, or else from the start. A time of day alone is on `day`.
    """
    if scope.start is None and _looks_like_date(text):
        problem = f"{quoted(text.strip())} is a date, but the instance has no 'start'"
        raise BadValue(problem, "first give Unit of time and Start, under Instance")
    reference_day = _day_of(near) or _day_of(scope.start)
    return _read_moment(_with_day(text, day), scope, reference_day)


def parse_typed_end(text: str, scope: Instance, begins: Moment) -> Moment:
    """Return the typed end of a span. A time of day alone is the next one after the beginning."""
    ends = parse_typed_moment(text, scope, day=begins, near=begins)
    clock = scope.clock
    if is_time_of_day(text) and clock.units(ends) <= clock.units(begins):
        return clock.date_at(clock.units(ends) + clock.length(DAY)) or ends
    return ends


def _read_moment(text: str, scope: Instance, near: date | None = None) -> Moment:
    moment = parse_moment(text, near)
    if scope.start is None:
        scope.clock.units(moment)  # this refuses a date
    return moment


def _looks_like_date(text: str) -> bool:
    try:
        return isinstance(parse_moment(text, _A_LEAP_DAY), date)
    except BadValue:
        return False


def _with_day(text: str, moment: Moment | None) -> str:
    """Put the moment's day before text that is only a time of day."""
    day = _day_of(moment)
    return f"{day.isoformat()} {text}" if day and is_time_of_day(text) else text


def _day_of(moment: Moment | None) -> date | None:
    if isinstance(moment, datetime):
        return moment.date()
    return moment if isinstance(moment, date) else None


def _moment_in_file(moment: Moment) -> FileValue:
    return format_date(moment) if isinstance(moment, date) else moment


def checked_span(begins: Moment, ends: Moment, scope: Instance) -> Span:
    """Return the span between two moments. Raise BadValue if it ends before it begins."""
    span = Span(begins, ends)
    first, last = scope.clock.span(span)
    # A day ends just as the next begins, but "from Tuesday to Monday" is still a slip.
    if last < first or (last == first and type(ends) is date):
        problem = (
            f"the span ends ({format_moment(ends)}) before it begins ({format_moment(begins)})"
        )
        raise BadValue(problem, "correct one of the two, or swap them")
    return span


def _split_spans(text: str) -> list[str | list[str]]:
    """Return typed spans as a file would give them: each is one day, or a list of its ends."""
    entries: list[str | list[str]] = []
    for entry in text.split(";"):
        ends = re.split(r"\s+to\s+", entry.strip(), flags=re.IGNORECASE)
        if ends[0]:
            entries.append(ends if len(ends) > 1 else ends[0])
    return entries


def _with_full_dates(entry: str | list[str], scope: Instance) -> str | list[str]:
    """Complete the dates of a typed span. Its end takes what it lacks from its beginning."""
    if isinstance(entry, str):
        return format_moment(parse_typed_moment(entry, scope))
    begins = parse_typed_moment(entry[0], scope)
    ends = [parse_typed_end(end, scope, begins) for end in entry[1:]]
    return [format_moment(moment) for moment in (begins, *ends)]


def _read_span(given: Any, subject: str, scope: Instance) -> Span:
    """Read an entry of a field such as `down`. It is `[from, to]` or a date for that whole day."""
    if isinstance(given, list) and len(given) == 2:
        moments = []
        for position, end in enumerate(given):
            with mistakes_at(position):
                moments.append(_read_moment(scalar_text(end, "the end of a span"), scope))
        begins, ends = moments
        return checked_span(begins, ends, scope)

    if not isinstance(given, str):
        what = f"a list of {len(given)}" if isinstance(given, list) else describe_value(given)
        raise BadValue(f"an entry of {subject} is {what}", _WRITE_A_SPAN)
    day = _read_moment(given, scope)
    if type(day) is not date:
        raise BadValue(f"{quoted(given)} is one moment, not a span of time", _WRITE_A_SPAN)
    return Span(day, day)


def _span_in_file(span: Span) -> FileValue:
    if span.is_one_day:
        return _moment_in_file(span.begins)
    return [_moment_in_file(span.begins), _moment_in_file(span.ends)]


def _span_text(span: Span) -> str:
    if span.is_one_day:
        return format_moment(span.begins)
    return f"{format_moment(span.begins)} to {format_moment(span.ends)}"
