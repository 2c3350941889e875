"""Dates as people type them. They are wall-clock time, without zones or daylight saving."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta
from unicodedata import normalize

from ils_tui.util.errors import BadValue, quoted

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August"),
    *("September", "October", "November", "December"),
)
DAY = timedelta(days=1)

_WRITE_A_DATE = "write one such as 2027-01-12 or 2027-01-12 14:30"
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−", "-"))
_USUAL = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?", re.ASCII)
_HALF = r" ?(?P<half>[ap])\.?m\.?"
_TIME_OF_DAY = re.compile(
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<part>\d{1,6})0*)?)?)?"
    rf"(?:{_HALF})?",
    re.ASCII,
)
_ENDS_IN_TIME = re.compile(
    r"(?:^|,? (?:at )?|(?<=\d)t)(?P<time>\d\d?(?::[\d:.,]+(?: ?[ap]\.?m\.?)?| ?[ap]\.?m\.?))"
    r"(?P<zone> ?(?:[a-z]{1,5}|[a-z]+/[a-z_]+)? ?(?:[-+]\d\d?(?::?\d\d)?)?)$",
    re.ASCII,
)
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}?",
        rf"(?P<one>\d\d?)([-/])(?P<other>\d\d?)\2{_YEAR}",
        rf"{_DAY}[- ]?(?P<month>[a-z]+)\.?(?:,?[- ]?{_YEAR})?",
        rf"(?P<month>[a-z]+)\.? {_DAY}(?:,? {_YEAR})?",
    )
]


def normalise_date_text(text: str) -> str:
    """In lower case, with plain dashes, digits and spaces."""
    return " ".join(normalize("NFKC", text).translate(_DASHES).lower().split())


def weekday(word: str) -> int | None:
    """From a day's name in lower case, or its first letters. Monday is 0."""
    return _named(word.rstrip(".,"), DAYS, 2)


def parse_date(text: str, near: date | None = None) -> date:
    """A `date`, or a `datetime` if the text has a time of day.

    With `near`, the year may be left out, and a weekday alone is the first one from then on.
    """
    if _USUAL.fullmatch(text):
        try:  # `suppress` would take longer than the parsing
            return (datetime if len(text) > 10 else date).fromisoformat(text)
        except ValueError:
            pass
    plain = normalise_date_text(text)
    if (found := _ENDS_IN_TIME.search(plain)) is None:
        return _day(plain, text, near)
    day = _day(plain[: found.start()], text, near)
    if found["zone"]:
        remedy = "leave the zone out, and write the time on the plant's clock"
        raise BadValue(f"{quoted(text)} has a time zone", remedy)
    try:
        return datetime.combine(day, time()) + parse_time_of_day(found["time"])
    except OverflowError:
        raise BadValue(f"{quoted(text)} is beyond the year 9999", _WRITE_A_DATE) from None


def parse_time_of_day(text: str) -> timedelta:
    """Since midnight, from tidy text. 24:00 is the end of the day."""
    if found := _TIME_OF_DAY.fullmatch(text):
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        fits = minute < 60 and second < 60 and (not found["half"] or 1 <= hour <= 12)
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p")
        micro = int((found["part"] or "").ljust(6, "0"))
        since = timedelta(hours=hour, minutes=minute, seconds=second, microseconds=micro)
        if fits and since <= DAY:
            return since
    raise BadValue(f"{quoted(text)} is not a time of day", "write one from 00:00 to 24:00")


def is_time_of_day(text: str) -> bool:
    """Whether it is meant as one, and has no date. A bare number is not."""
    found = _ENDS_IN_TIME.match(normalise_date_text(text))
    return found is not None and not found["zone"]


def format_date(value: date) -> str:
    """As a file holds it: `2027-01-12`, or `2027-01-12 14:30`."""
    if not isinstance(value, datetime):
        return value.isoformat()
    return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")


def _day(plain: str, text: str, near: date | None) -> date:
    word, _, rest = plain.partition(" ")
    if (named := weekday(word)) is None:
        return _calendar_day(plain, text, near)
    if not rest and near and near < date.max - 7 * DAY:
        return near + (named - near.weekday()) % 7 * DAY
    day = _calendar_day(rest, text, near)
    if day.weekday() != named:
        problem = f"{day.isoformat()} is a {DAYS[day.weekday()]}, not a {DAYS[named]}"
        raise BadValue(problem, "correct the date, or leave the weekday out")
    return day


def _calendar_day(plain: str, text: str, near: date | None) -> date:
    found = next(filter(None, (form.fullmatch(plain) for form in _FORMS)), None)
    parts = found.groupdict() if found else {}
    if parts and len(parts["year"] or "") == 2:
        raise BadValue(f"{quoted(text)} has a year of two digits", "write all four")
    if "one" in parts:
        parts["day"], parts["month"] = _day_and_month(parts, text)
    given = parts.get("month", "")
    month = int(given) if given.isdigit() else _named(given, MONTHS, 3, first=1)
    if month is None:
        is_time = text.strip() and not plain and ":" in text
        raise BadValue(f"{quoted(text)} {'has no' if is_time else 'is not a'} date", _WRITE_A_DATE)
    if parts["year"]:
        return _checked(int(parts["year"]), month, int(parts["day"]), text)
    if near is None:
        raise BadValue(f"{quoted(text)} has no year", _WRITE_A_DATE)
    day = int(parts["day"])
    # Of this year, the last and the next, the one that puts it nearest.
    months_ahead = month - near.month + (day - near.day) / 31
    return _checked(near.year - round(months_ahead / 12), month, day, text)


def _day_and_month(parts: dict[str, str], text: str) -> tuple[str, str]:
    one, other, year = int(parts["one"]), int(parts["other"]), parts["year"]
    if one != other and 0 < one <= 12 and 0 < other <= 12:
        raise BadValue(
            f"{quoted(text)} is ambiguous: the day or the month may come first",
            f"write {year}-{other:02}-{one:02} for {one} {MONTHS[other - 1]}, "
            f"or {year}-{one:02}-{other:02} for {other} {MONTHS[one - 1]}",
        )
    return str(max(one, other)), str(min(one, other))


def _checked(year: int, month: int, day: int, text: str) -> date:
    try:
        return date(year, month, day)
    except ValueError:
        if not 1 <= month <= 12:
            cause = f"there is no month {month}"
        elif not 1 <= year <= 9999:
            cause = f"there is no year {year}"
        else:
            cause = f"{MONTHS[month - 1]} {year} has no day {day}"
        raise BadValue(f"{quoted(text)} is an impossible date: {cause}", "correct it") from None


def _named(word: str, names: tuple[str, ...], least: int, first: int = 0) -> int | None:
    matches = (n for n, name in enumerate(names, first) if name.lower().startswith(word))
    return next(matches, None) if len(word) >= least else None
