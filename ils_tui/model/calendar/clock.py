"""Moments, and how dates turn into units from time 0 and back.

An instance keeps each moment as it was given, so a date stays that date when `start` changes.
"""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY, format_date, parse_date
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import format_for_file, parse_number

Moment = Fraction | date
"""A number of units from time 0, a date, or a date with a time of day (a `datetime`)."""

MICROSECOND = timedelta(microseconds=1)

_UNITS = {
    spelling: seconds
    for seconds, spellings in {
        1: "s sec secs second seconds",
        60: "m min mins minute minutes",
        3600: "h hr hrs hour hours",
        86400: "d day days",
    }.items()
    for spelling in spellings.split()
}
_LIKE_A_DATE = re.compile(r"\d([-./])\s*\d+\1|[^\W\d_]{3}|\d[^\w\s.,/+-]\d")
_DIGITS_OF_A_DATE = re.compile(r"(20\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?", re.ASCII)
_DAY_AND_MONTH = re.compile(r"(\d\d?)/(\d\d?)", re.ASCII)
_DOTTED_DAY = re.compile(r"(?:0?[1-9]|[12]\d|3[01])\.(0?[1-9]|1[0-2])", re.ASCII)
_SERIAL, _SERIAL_ZERO = re.compile(r"[1-9]\d{4}", re.ASCII), date(1899, 12, 30)  # of a spreadsheet


class Span(NamedTuple):
    """A date alone is that day's beginning in `begins`, and its end in `ends`."""

    begins: Moment
    ends: Moment

    @property
    def is_one_day(self) -> bool:
        return type(self.begins) is date and self.begins == self.ends


class Clock:
    """Without `start`, every moment is a number."""

    def __init__(self, start: date | None = None, unit: str | None = None) -> None:
        self.start = None if start is None else _beginning(start)
        seconds = 1 if start is None else seconds_per(unit)
        if seconds is None:
            has = "there is no unit" if unit is None else f"the unit is {quoted(unit)}"
            problem = f"'start' needs a unit of s, min, h or d, but {has}"
            raise BadValue(problem, "give one of those under 'unit'")
        self.seconds_per_unit = seconds

    def units(self, moment: Moment, day_end: bool = False) -> Fraction:
        """From time 0. `day_end` says what a date without a time of day stands for."""
        return self.length(self.since(moment, day_end)) if isinstance(moment, date) else moment

    def since(self, moment: date, day_end: bool = False) -> timedelta:
        """As `units`, for a date."""
        if self.start is None:
            problem = f"{format_date(moment)} is a date, but the instance has no 'start'"
            raise BadValue(problem, "give 'start', the date and time that is time 0, and 'unit'")
        if isinstance(moment, datetime):
            return moment - self.start
        return _beginning(moment) - self.start + day_end * DAY

    def length(self, duration: timedelta) -> Fraction:
        return Fraction(duration // MICROSECOND, self.seconds_per_unit * 10**6)

    def span(self, span: Span) -> tuple[Fraction, Fraction]:
        return self.units(span.begins), self.units(span.ends, day_end=True)

    def date_at(self, units: Fraction, nearest: timedelta = MICROSECOND) -> datetime | None:
        """None without `start`, and outside the years 1 to 9999."""
        if self.start is None:
            return None
        midnight = _beginning(self.start.date())
        since = units + self.length(self.start - midnight)
        try:
            return midnight + int((since / self.length(nearest) + Fraction(1, 2)) // 1) * nearest
        except OverflowError:
            return None


def seconds_per(unit: str | None) -> int | None:
    """None unless the unit is seconds, minutes, hours or days."""
    return _UNITS.get((unit or "").strip().rstrip(".").casefold())


def parse_moment(text: str, near: date | None = None) -> Moment:
    """`near` is as in `parse_date`."""
    if len(text) > 9 and text[4] == text[7] == "-":
        return parse_date(text, near)
    try:
        return parse_number(text)
    except BadValue:
        if not _LIKE_A_DATE.search(text) and not (near and text.strip()[:1].isalpha()):
            raise
    return parse_date(text, near)


def mistaken_date_error(text: str, clock: Clock) -> str | None:
    """A warning, if text that reads as a number was probably meant as a date."""
    meant, text = None, text.strip()
    if found := _DIGITS_OF_A_DATE.fullmatch(text):
        year, month, day, hour, minute, second = map(int, found.groups("0"))
        with suppress(ValueError):
            when = datetime(year, month, day, hour, minute, second)
            if clock.start is None or abs(year - clock.start.year) <= 10:
                meant = format_date(when if found[4] else when.date())
    elif clock.start and (found := _DAY_AND_MONTH.fullmatch(text)):
        # Nobody writes a fraction as 12/01 or 12/4.
        less, more = sorted(map(int, found.groups()))
        is_odd = text != str(parse_number(text)) or any(
            _is_near(n, clock.start) for n in (less, more)
        )
        if 0 < less <= 12 and more <= 31 and is_odd:
            meant = f"it in full, as in {clock.start.date().isoformat()}"
    elif clock.start and (found := _DOTTED_DAY.fullmatch(text)):
        is_near = _is_near(int(found[1]), clock.start)
        meant = f"it in full, as in {clock.start.date().isoformat()}" if is_near else None
    elif clock.start and clock.seconds_per_unit >= 3600 and _SERIAL.fullmatch(text):
        serial_day = _SERIAL_ZERO + int(text) * DAY
        meant = format_date(serial_day) if abs(serial_day.year - clock.start.year) <= 1 else None
    if meant is None:
        return None
    give = ", and give 'start'" * (clock.start is None)
    return (
        f"{quoted(text)} is read as a number of units from time 0; for a date, write {meant}{give}"
    )


def _is_near(month: int, start: date) -> bool:
    """Whether it is the start's month, or the next."""
    return month <= 12 and (month - start.month) % 12 <= 1


def format_moment(moment: Moment) -> str:
    return format_date(moment) if isinstance(moment, date) else format_for_file(moment)


def _beginning(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())
