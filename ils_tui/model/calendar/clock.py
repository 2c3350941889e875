"""Moments, and how dates turn into units from time 0 and back.

An instance keeps each moment as it was given, so a date stays that date when `start` changes.
"""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from math import floor
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY, format_date, parse_date
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import format_for_file, parse_number

Moment = Fraction | date
"""A number of units from time 0, a date, or a date with a time of day (a `datetime`)."""

MICROSECOND = timedelta(microseconds=1)

_ISO_DATE_SHAPE = re.compile(r"....-..-..", re.DOTALL)
_SECONDS_PER_HOUR = 3600
_SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), _SECONDS_PER_HOUR),
    **dict.fromkeys(("d", "day", "days"), 24 * _SECONDS_PER_HOUR),
}

_LIKE_A_DATE = re.compile(
    r"\d([-./])\s*\d+\1"  # the same separator twice, as in 12.1.2027
    r"|[^\W\d_]{3}"  # a word, such as Jan
    r"|\d[^\w\s.,/+-]\d"  # a sign between digits that no number has, as in 14:30
)

# Numbers that may be meant as dates: 20270112, 12/01, 12.01, and a spreadsheet's 46399.
_DIGITS_OF_A_DATE = re.compile(r"(20\d\d)(\d\d)(\d\d)(?:(?P<hour>\d\d)(\d\d)(\d\d)?)?", re.ASCII)
_SLASHED_DAY = re.compile(r"(\d\d?)/(\d\d?)", re.ASCII)
_DOTTED_DAY = re.compile(r"(?:0?[1-9]|[12]\d|3[01])\.(?P<month>0?[1-9]|1[0-2])", re.ASCII)
_SPREADSHEET_DAY = re.compile(r"[1-9]\d{4}", re.ASCII)
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_MOST_YEARS_FROM_START = 10


class Span(NamedTuple):
    """The time between two moments, as the file gives them.

    A date without a time of day is that day's beginning in `begins`, and its end in `ends`.
    """

    begins: Moment
    ends: Moment

    @property
    def is_one_day(self) -> bool:
        """Whether it is one whole day, given by its date."""
        return type(self.begins) is date and self.begins == self.ends


class Clock:
    """The converter between dates and units from time 0, which is the moment `start`.

    Without a `start`, every moment must be a number. With one, the unit must be a unit of time.
    """

    def __init__(self, start: date | None = None, unit: str | None = None) -> None:
        self.start = None if start is None else _as_datetime(start)
        seconds = 1 if start is None else seconds_per(unit)
        if seconds is None:
            fact = "there is no unit" if unit is None else f"the unit is {quoted(unit)}"
            problem = f"'start' needs a unit of s, min, h or d, but {fact}"
            raise BadValue(problem, "give one of those under 'unit'")
        self.seconds_per_unit = seconds

    def units(self, moment: Moment, day_end: bool = False) -> Fraction:
        """Return the moment in units from time 0.

        A date without a time of day is that day's beginning, or with `day_end` its end.
        """
        return self.length(self.since(moment, day_end)) if isinstance(moment, date) else moment

    def since(self, moment: date, day_end: bool = False) -> timedelta:
        """Return the time from `start` to a date. `day_end` is as in `units`."""
        if self.start is None:
            problem = f"{format_date(moment)} is a date, but the instance has no 'start'"
            raise BadValue(problem, "give 'start', the date and time that is time 0, and 'unit'")
        if isinstance(moment, datetime):
            return moment - self.start
        until_midnight = _as_datetime(moment) - self.start
        return until_midnight + DAY if day_end else until_midnight

    def length(self, duration: timedelta) -> Fraction:
        """Return a length of time in units."""
        return Fraction(duration // MICROSECOND, self.seconds_per_unit * 10**6)

    def span(self, span: Span) -> tuple[Fraction, Fraction]:
        """Return the span's beginning and end, in units from time 0."""
        return self.units(span.begins), self.units(span.ends, day_end=True)

    def date_at(self, units: Fraction, nearest: timedelta = MICROSECOND) -> datetime | None:
        """Return the date and time at `units` from time 0, rounded to a multiple of `nearest`.

        It is None without a `start`, and outside the years 1 to 9999.
        """
        if self.start is None:
            return None
        midnight = _as_datetime(self.start.date())
        since_midnight = units + self.length(self.start - midnight)
        multiples = floor(since_midnight / self.length(nearest) + Fraction(1, 2))
        try:
            return midnight + multiples * nearest
        except OverflowError:
            return None


def seconds_per(unit: str | None) -> int | None:
    """Return the unit's length in seconds. It is None unless that is s, min, h or d."""
    spelling = (unit or "").strip().rstrip(".").casefold()
    return _SECONDS_PER_UNIT.get(spelling)


def parse_moment(text: str, near: date | None = None) -> Moment:
    """Read a number or a date. With `near`, a date may be partial: see `parse_date`."""
    if _ISO_DATE_SHAPE.match(text):
        return parse_date(text, near)
    try:
        return parse_number(text)
    except BadValue:
        may_be_weekday = near is not None and text.strip()[:1].isalpha()
        if not _LIKE_A_DATE.search(text) and not may_be_weekday:
            raise
    return parse_date(text, near)


def format_moment(moment: Moment) -> str:
    """Return the moment as a file spells it."""
    return format_date(moment) if isinstance(moment, date) else format_for_file(moment)


def mistaken_date_error(text: str, clock: Clock) -> str | None:
    """Return a warning if text that reads as a number was probably meant as a date."""
    text = text.strip()
    advice = _date_to_suggest(text, clock)
    if advice is None:
        return None
    if clock.start is None:
        advice += ", and give 'start'"
    return f"{quoted(text)} is read as a number of units from time 0; for a date, write {advice}"


def _date_to_suggest(text: str, clock: Clock) -> str | None:
    """Return what to write instead of a number that looks like a date, or None for any other."""
    start = clock.start
    if match := _DIGITS_OF_A_DATE.fullmatch(text):
        return _date_from_digits(match, start)
    if start is None:
        return None

    if _looks_like_day_and_month(text, start):
        return f"it in full, as in {start.date().isoformat()}"
    if clock.seconds_per_unit >= _SECONDS_PER_HOUR and _SPREADSHEET_DAY.fullmatch(text):
        day = _SPREADSHEET_DAY_ZERO + int(text) * DAY
        if abs(day.year - start.year) <= 1:
            return format_date(day)
    return None


def _date_from_digits(match: re.Match[str], start: date | None) -> str | None:
    """Return the date that digits such as 20270112 spell, if it is possible and plausible."""
    year, month, day, hour, minute, second = map(int, match.groups("0"))
    try:
        moment = datetime(year, month, day, hour, minute, second)
    except ValueError:
        return None
    if start is not None and abs(year - start.year) > _MOST_YEARS_FROM_START:
        return None
    return format_date(moment if match["hour"] else moment.date())


def _looks_like_day_and_month(text: str, start: date) -> bool:
    """Return whether a number such as 12/01 or 12.01 is more probably a date without its year."""
    if match := _SLASHED_DAY.fullmatch(text):
        smaller, larger = sorted(map(int, match.groups()))
        # Nobody writes a fraction as 12/01 or 12/4.
        is_unusual_fraction = text != str(parse_number(text))
        is_soon = _is_this_month_or_next(smaller, start) or _is_this_month_or_next(larger, start)
        return 0 < smaller <= 12 and larger <= 31 and (is_unusual_fraction or is_soon)
    if match := _DOTTED_DAY.fullmatch(text):
        return _is_this_month_or_next(int(match["month"]), start)
    return False


def _is_this_month_or_next(month: int, today: date) -> bool:
    return month <= 12 and (month - today.month) % 12 <= 1


def _as_datetime(day: date) -> datetime:
    """Return a datetime as it is, and a date alone as its midnight."""
    return day if isinstance(day, datetime) else datetime.combine(day, time())
