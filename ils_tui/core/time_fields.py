"""The kinds of field that concern the clock, and the objective."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from fractions import Fraction
from itertools import chain
from typing import Any, TypeVar

from ils_tui.core.clock import Clock, Moment, Span, parse_moment, seconds_per, spell_moment
from ils_tui.core.dates import is_time_of_day, parse_date, spell_date
from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.field_kinds import BadPart, Field, Written, describe, single
from ils_tui.core.frozen import FrozenDict
from ils_tui.core.instance import Instance, parse_label
from ils_tui.core.objectives import parse_objective
from ils_tui.core.shifts import Shift, parse_shift

Part = TypeVar("Part")

_WRITE_A_SPAN = "write [from, to] in brackets of its own, or a date for that whole day"
_A_LEAP_DAY = date(2000, 2, 29)  # near it, every day and month is a date


class Objective(Field):
    def parse(self, text: str, scope: Instance) -> str:
        return parse_objective(text)

    def changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        """Even the default is kept, or the first due date would change it."""
        return self.attributes(self.typed(text, scope))


class Start(Field):
    def parse(self, text: str, scope: Instance) -> date:
        start = parse_date(text)
        Clock(start, scope.unit)  # this checks the unit
        return start

    def typed(self, text: str, scope: Instance) -> date | None:
        if scope.start is None or not text.strip():
            if text.strip() and seconds_per(scope.unit) is None:
                remedy = "first type one of those under Unit of time"
                raise BadValue("'start' needs a unit of s, min, h or d", remedy)
            return self.parse(text, scope) if text.strip() else None
        return parse_date(_on_the_day(text, scope.start), _day_of(scope.start))

    def written(self, value: date, scope: Instance) -> Written:
        return spell_date(value)


class When(Field):
    """A moment."""

    def parse(self, text: str, scope: Instance) -> Moment:
        return read_moment(text, scope)

    def typed(self, text: str, scope: Instance) -> Moment | None:
        return typed_moment(text, scope) if text.strip() else None

    def changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        return super().changes(_on_the_day(text, self.value_of(record)), record, scope, row)

    def written(self, value: Moment, scope: Instance) -> Written:
        return _written(value)


class Down(Field):
    """Typed, its spans read `2027-01-18; 2027-01-13 08:00 to 2027-01-13 12:00`."""

    def parse(self, text: str, scope: Instance) -> tuple[Span, ...] | None:
        return self.read(_entries(text), scope)

    def typed(self, text: str, scope: Instance) -> tuple[Span, ...] | None:
        def in_full(entry: str | list[str]) -> str | list[str]:
            if isinstance(entry, str):
                return spell_moment(typed_moment(entry, scope))
            begins = typed_moment(entry[0], scope)
            ends = (typed_moment(end, scope, begins, begins) for end in entry[1:])
            return [*map(spell_moment, (begins, *ends))]

        return self.read([*map(in_full, _entries(text))], scope)

    def read(self, given: Any, scope: Instance) -> tuple[Span, ...] | None:
        if isinstance(given, dict):
            raise BadValue("'down' must be a list, but is a mapping", _WRITE_A_SPAN)
        if isinstance(given, str):
            return (_span(given, scope),)
        spans = (_at(at, _span, entry, scope) for at, entry in enumerate(given))
        return tuple(spans) or self.default

    def numbers_in(self, value: tuple[Span, ...]) -> Iterable[Fraction]:
        return [moment for moment in chain.from_iterable(value) if isinstance(moment, Fraction)]

    def written(self, value: tuple[Span, ...], scope: Instance) -> Written:
        return [_written(s.begins) if s.is_one_day else list(map(_written, s)) for s in value]

    def text(self, value: tuple[Span, ...] | None, scope: Instance) -> str:
        ends = (span[:1] if span.is_one_day else span for span in value or ())
        return "; ".join(" to ".join(map(spell_moment, each)) for each in ends)


class Calendars(Field):
    def parse(self, text: str, scope: Instance) -> Any:
        remedy = "write {days: [Mon-Fri 06:00-22:00]}"
        raise BadValue("'calendars' must be a mapping of names to shifts", remedy)

    def read(self, given: Any, scope: Instance) -> Mapping[str, tuple[Shift, ...]]:
        if not isinstance(given, dict):
            return self.parse("", scope)  # type: ignore[no-any-return]
        if given and scope.start is None:
            remedy = "give 'start', the date and time that is time 0, and 'unit'"
            raise BadValue("'calendars' needs 'start', to tell the day of the week", remedy)
        calendars: dict[str, tuple[Shift, ...]] = {}
        for key, shifts in given.items():
            try:
                name = calendar_name(key, calendars)
            except BadValue as error:
                raise BadPart(error, key, at_key=True) from None
            calendars[name] = _at(key, _shifts, shifts, name)
        return FrozenDict(calendars)

    def written(self, value: Mapping[str, tuple[Shift, ...]], scope: Instance) -> Written:
        return {name: [str(shift) for shift in shifts] for name, shifts in value.items()}


class CalendarName(Field):
    def parse(self, text: str, scope: Instance) -> str | None:
        name = parse_label(text)
        if name is None or name in scope.calendars:
            return name
        some = ", ".join(map(quoted, list(scope.calendars)[:4]))
        otherwise = f"use one of {some}" if some else "add it under 'calendars'"
        remedy = did_you_mean(name, scope.calendars, otherwise)
        raise BadValue(f"unknown calendar {quoted(name)}", remedy)

    def typed(self, text: str, scope: Instance) -> str | None:
        """Its first letters will do."""
        letters = text.strip().casefold()
        meant = [name for name in scope.calendars if name.casefold().startswith(letters)]
        if letters and not scope.calendars:
            raise BadValue(f"unknown calendar {quoted(text.strip())}", "add it under Calendars")
        return meant[0] if letters and len(meant) == 1 else self.parse(text, scope)


def calendar_name(text: str, taken: Mapping[str, object]) -> str:
    if (name := parse_label(text)) is None:
        raise BadValue("a calendar's name is empty", "name it")
    if name in taken:
        raise BadValue(f"the calendar {quoted(name)} is given twice", "keep only one")
    return name


def read_moment(text: str, scope: Instance, near: date | None = None) -> Moment:
    moment = parse_moment(text, near)
    if scope.start is None:
        scope.clock.units(moment)  # this refuses a date
    return moment


def typed_moment(
    text: str, scope: Instance, day: Moment | None = None, near: Moment | None = None
) -> Moment:
    """A cell shows what was understood, so `12 Jan` and `Tue 14:30` will do there.

    They count from `near`, or else from the start. A time of day alone is on `day`.
    """
    if scope.start is None and _is_meant_as_date(text):
        problem = f"{quoted(text.strip())} is a date, but the instance has no 'start'"
        raise BadValue(problem, "first give Unit of time and Start, under Instance")
    return read_moment(_on_the_day(text, day), scope, _day_of(near) or _day_of(scope.start))


def _is_meant_as_date(text: str) -> bool:
    try:
        return isinstance(parse_moment(text, _A_LEAP_DAY), date)
    except BadValue:
        return False


def _on_the_day(text: str, moment: Moment | None) -> str:
    day = _day_of(moment)
    return f"{day.isoformat()} {text}" if day and is_time_of_day(text) else text


def _day_of(moment: Moment | None) -> date | None:
    if isinstance(moment, datetime):
        return moment.date()
    return moment if isinstance(moment, date) else None


def checked_span(begins: Moment, ends: Moment, scope: Instance) -> Span:
    span = Span(begins, ends)
    first, last = scope.clock.span(span)
    # A day ends just as the next begins, but "from Tuesday to Monday" is still a slip.
    if last < first or (last == first and type(ends) is date):
        problem = f"the span ends ({spell_moment(ends)}) before it begins ({spell_moment(begins)})"
        raise BadValue(problem, "correct one of the two, or swap them")
    return span


def _entries(text: str) -> list[str | list[str]]:
    entries = (re.split(r"\s+to\s+", entry.strip(), flags=re.I) for entry in text.split(";"))
    return [ends if ends[1:] else ends[0] for ends in entries if ends[0]]


def _span(given: Any, scope: Instance) -> Span:
    if isinstance(given, list) and len(given) == 2:
        begins, ends = (_at(at, _end_of_span, end, scope) for at, end in enumerate(given))
        return checked_span(begins, ends, scope)
    if not isinstance(given, str):
        holds = f"a list of {len(given)}" if isinstance(given, list) else describe(given)
        raise BadValue(f"an entry of 'down' is {holds}", _WRITE_A_SPAN)
    if type(day := read_moment(given, scope)) is not date:
        raise BadValue(f"{quoted(given)} is one moment, not a span of time", _WRITE_A_SPAN)
    return Span(day, day)


def _end_of_span(given: Any, scope: Instance) -> Moment:
    return read_moment(single(given, "the end of a span"), scope)


def _shifts(given: Any, name: str) -> tuple[Shift, ...]:
    if not given or isinstance(given, dict):
        has = "is a mapping, not a list of shifts" if given else "has no shift"
        raise BadValue(f"the calendar {quoted(name)} {has}", "write [Mon-Fri 06:00-22:00]")
    if isinstance(given, str):
        return (parse_shift(given),)
    return tuple(_at(at, _shift, shift) for at, shift in enumerate(given))


def _shift(given: Any) -> Shift:
    return parse_shift(single(given, "a shift"))


def _written(moment: Moment) -> Written:
    return spell_date(moment) if isinstance(moment, date) else moment


def _at(part: str | int, read: Callable[..., Part], *given: Any) -> Part:
    """Puts a mistake at this position or key."""
    try:
        return read(*given)
    except BadValue as error:
        raise BadPart(error, part) from None
