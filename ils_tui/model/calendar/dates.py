"""Dates as people type them. They are wall-clock time, without zones or daylight saving."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta
from unicodedata import normalize

from ils_tui.util.errors import BadValue, quoted

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
DAY = timedelta(days=1)

_WRITE_A_DATE = "write one such as 2027-01-12 or 2027-01-12 14:30"
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-"))
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?", re.ASCII)
_ISO_DAY_LENGTH = len("2027-01-12")

# The patterns below are for text that `normalise_date_text` has put in lower case.
_TIME_OF_DAY = re.compile(
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<decimals>\d{1,6})0*)?)?)?"
    r"(?: ?(?P<am_or_pm>[ap])\.?m\.?)?",
    re.ASCII,
)
_ENDS_IN_TIME = re.compile(
    r"(?:^|,? (?:at )?|(?<=\d)t)"  # what parts it from the date, if there is one
    r"(?P<time>\d\d?(?::[\d:.,]+(?: ?[ap]\.?m\.?)?| ?[ap]\.?m\.?))"
    r"(?P<zone> ?(?:[a-z]{1,5}|[a-z]+/[a-z_]+)? ?(?:[-+]\d\d?(?::?\d\d)?)?)$",
    re.ASCII,
)
_DAY_OF_MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATE_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",  # 2027/1/13
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}?",  # 13.1.2027
        rf"(?P<one>\d\d?)([-/])(?P<other>\d\d?)\2{_YEAR}",  # 13/1/2027 or 1/13/2027
        rf"{_DAY_OF_MONTH}[- ]?(?P<month>[a-z]+)\.?(?:,?[- ]?{_YEAR})?",  # 13 jan 2027
        rf"(?P<month>[a-z]+)\.? {_DAY_OF_MONTH}(?:,? {_YEAR})?",  # jan 13th, 2027
    )
]


def normalise_date_text(text: str) -> str:
    """Return the text in lower case, with plain dashes, digits and spaces."""
    return " ".join(normalize("NFKC", text).translate(_DASHES).lower().split())


def weekday(word: str) -> int | None:
    """Return the day, from 0 for Monday, whose name begins with this word in lower case."""
    return _index_by_prefix(word.rstrip(".,"), DAYS, least_length=2)


def parse_date(text: str, near: date | None = None) -> date:
    """Read a `date`, or a `datetime` if the text has a time of day.

    With `near`, the year may be left out, and a weekday alone is the first one from then on.
    """
    if _ISO_DATE.fullmatch(text):
        date_class = datetime if len(text) > _ISO_DAY_LENGTH else date
        try:  # `suppress` would take longer than the parsing
            return date_class.fromisoformat(text)
        except ValueError:
            pass

    normalised = normalise_date_text(text)
    match = _ENDS_IN_TIME.search(normalised)
    if match is None:
        return _parse_day(normalised, text, near)

    day = _parse_day(normalised[: match.start()], text, near)
    if match["zone"]:
        remedy = "leave the zone out, and write the time on the plant's clock"
        raise BadValue(f"{quoted(text)} has a time zone", remedy)
    try:
        return datetime.combine(day, time()) + parse_time_of_day(match["time"])
    except OverflowError:
        raise BadValue(f"{quoted(text)} is beyond the year 9999", _WRITE_A_DATE) from None


def parse_time_of_day(text: str) -> timedelta:
    """Read normalised text as the time since midnight. 24:00 is the end of the day."""
    if match := _TIME_OF_DAY.fullmatch(text):
        hour = int(match["hour"])
        minute = int(match["minute"] or 0)
        second = int(match["second"] or 0)
        microsecond = int((match["decimals"] or "").ljust(6, "0"))
        is_valid = minute < 60 and second < 60
        if match["am_or_pm"]:
            is_valid = is_valid and 1 <= hour <= 12
            hour %= 12
            if match["am_or_pm"] == "p":
                hour += 12

        since_midnight = timedelta(
            hours=hour, minutes=minute, seconds=second, microseconds=microsecond
        )
        if is_valid and since_midnight <= DAY:
            return since_midnight
    raise BadValue(f"{quoted(text)} is not a time of day", "write one from 00:00 to 24:00")


def is_time_of_day(text: str) -> bool:
    """Return whether the text is meant as a time of day without a date. A bare number is not."""
    match = _ENDS_IN_TIME.match(normalise_date_text(text))
    return match is not None and not match["zone"]


def format_date(value: date) -> str:
    """Return the date as a file spells it: `2027-01-12`, or `2027-01-12 14:30`."""
    if not isinstance(value, datetime):
        return value.isoformat()
    return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")


def _parse_day(day_text: str, original: str, near: date | None) -> date:
    """Read a normalised date that may begin with its weekday. Messages quote `original`."""
    first_word, _, rest = day_text.partition(" ")
    named_weekday = weekday(first_word)
    if named_weekday is None:
        return _parse_calendar_day(day_text, original, near)

    if not rest and near and near < date.max - 7 * DAY:
        days_ahead = (named_weekday - near.weekday()) % 7
        return near + days_ahead * DAY

    day = _parse_calendar_day(rest, original, near)
    if day.weekday() != named_weekday:
        problem = f"{day.isoformat()} is a {DAYS[day.weekday()]}, not a {DAYS[named_weekday]}"
        raise BadValue(problem, "correct the date, or leave the weekday out")
    return day


def _parse_calendar_day(day_text: str, original: str, near: date | None) -> date:
    """Read a normalised date without a weekday. Messages quote `original`."""
    parts = _date_parts(day_text)
    if parts and len(parts["year"] or "") == 2:
        raise BadValue(f"{quoted(original)} has a year of two digits", "write all four")
    if "one" in parts:
        parts["day"], parts["month"] = _day_and_month(parts, original)

    month = _month_number(parts.get("month", ""))
    if month is None:
        is_only_a_time = not day_text and ":" in original
        problem = "has no date" if is_only_a_time else "is not a date"
        raise BadValue(f"{quoted(original)} {problem}", _WRITE_A_DATE)

    day = int(parts["day"])
    if parts["year"]:
        year = int(parts["year"])
    elif near is not None:
        year = _nearest_year(month, day, near)
    else:
        raise BadValue(f"{quoted(original)} has no year", _WRITE_A_DATE)
    return _make_date(year, month, day, original)


def _date_parts(day_text: str) -> dict[str, str]:
    """Return the named groups of the first form that fits the text, or nothing if none does."""
    for form in _DATE_FORMS:
        if match := form.fullmatch(day_text):
            return match.groupdict()
    return {}


def _day_and_month(parts: dict[str, str], original: str) -> tuple[str, str]:
    """Tell the day from the month in 13/1/2027. Raise BadValue if either order is possible."""
    one = int(parts["one"])
    other = int(parts["other"])
    year = parts["year"]
    if one != other and 0 < one <= 12 and 0 < other <= 12:
        raise BadValue(
            f"{quoted(original)} is ambiguous: the day or the month may come first",
            f"write {year}-{other:02}-{one:02} for {one} {MONTHS[other - 1]}, "
            f"or {year}-{one:02}-{other:02} for {other} {MONTHS[one - 1]}",
        )
    return str(max(one, other)), str(min(one, other))


def _month_number(text: str) -> int | None:
    """Return the month, from 1, that digits or the first letters of a name stand for."""
    if text.isdigit():
        return int(text)
    index = _index_by_prefix(text, MONTHS, least_length=3)
    return None if index is None else index + 1


def _nearest_year(month: int, day: int, near: date) -> int:
    """Return the year of `near`, the last or the next: whichever puts the day nearest to it."""
    months_ahead = month - near.month + (day - near.day) / 31
    return near.year - round(months_ahead / 12)


def _make_date(year: int, month: int, day: int, original: str) -> date:
    """Return the date. Raise BadValue, with the cause, if there is no such day."""
    try:
        return date(year, month, day)
    except ValueError:
        if not 1 <= month <= 12:
            cause = f"there is no month {month}"
        elif not 1 <= year <= 9999:
            cause = f"there is no year {year}"
        else:
            cause = f"{MONTHS[month - 1]} {year} has no day {day}"
        raise BadValue(f"{quoted(original)} is an impossible date: {cause}", "correct it") from None


def _index_by_prefix(prefix: str, names: tuple[str, ...], least_length: int) -> int | None:
    """Return the index of the first name that begins with `prefix`, if that is long enough."""
    if len(prefix) < least_length:
        return None
    for index, name in enumerate(names):
        if name.lower().startswith(prefix):
            return index
    return None
