"""A calendar's shifts, such as `Mon-Fri 06:00-22:00`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY, DAYS, normalise_date_text, parse_time_of_day, weekday
from ils_tui.util.errors import BadValue, quoted

WEEK = 7 * DAY

_NOON = DAY / 2
_WRITE_A_SHIFT = "write one such as Mon-Fri 06:00-22:00"

_TO = r"(?: ?- ?| to )"
_TIME = r"\d[\d:.]*(?: ?[ap]\.?m\.?)?"
_SHIFT = re.compile(rf"(?P<days>[^\d]*?):? ?(?:(?P<begins>{_TIME}){_TO}(?P<ends>{_TIME}))?")
"""Days and then hours, in normalised text. Either may be missing, so that messages can say so."""
_SHIFT_SEPARATOR = re.compile(r"(?:(?<=[\dm])|(?<=m\.))\s*[,;]\s*|\s*;\s*", re.IGNORECASE)
"""A semicolon, or a comma after the hours. A comma among the days does not end a shift."""
_MINUTES = r"(?:[:.][0-5]\d)?"
_SHORT_HOURS = re.compile(
    rf"(?<![\d:.])((?:[1-9]|1[0-2]){_MINUTES}){_TO}([1-9]{_MINUTES})(?![\d:.]| ?[ap]\.?m)"
)
"""Hours such as 8:00-4:30, which have neither a leading 0 nor am or pm."""
_DAY_SEPARATOR = re.compile(r"(?: and |[ ,+&/])+")
_EVERY_DAY = ("daily", "every day")


class Shift(NamedTuple):
    """Working hours that recur on some days of every week."""

    days: tuple[int, ...]
    """The days on which it begins, in rising order. Monday is 0."""
    begins: timedelta
    """The time of day at which it begins."""
    ends: timedelta
    """The time of day at which it ends. If this is not after `begins`, it is on the next day."""

    @property
    def length(self) -> timedelta:
        """How long it lasts. A shift that ends when it begins lasts a whole day."""
        length = (self.ends - self.begins) % DAY
        return length if length else DAY

    def __str__(self) -> str:
        return f"{format_days(self.days)} {_format_hours(self.begins, self.ends)}"


def parse_shifts(text: str) -> tuple[Shift, ...]:
    """Read shifts typed in one line: `Mon-Fri 6:00-12:00, 13:00-17:00, Sat 6:00-14:00`.

    Hours without days are on the days of the shift before.
    """
    shifts: list[Shift] = []
    for part in _SHIFT_SEPARATOR.split(text.strip().strip("[]")):
        if not part:
            continue
        if shifts and part[0].isdigit():
            part = f"{format_days(shifts[-1].days)} {part}"
        shifts.append(parse_shift(part))
    if not shifts:
        raise BadValue("a calendar needs a shift", _WRITE_A_SHIFT)
    return tuple(shifts)


def parse_shift(text: str) -> Shift:
    """Read one shift, such as `Mon-Fri 06:00-22:00` or `daily 9am to 5pm`."""
    match = _SHIFT.fullmatch(normalise_date_text(text))
    if match is None:
        raise BadValue(f"{quoted(text)} is not a shift", _WRITE_A_SHIFT)
    if not match["days"]:
        raise BadValue(f"the shift {quoted(text)} names no days", _WRITE_A_SHIFT)
    days = parse_days(match["days"])

    if not match["begins"]:
        remedy = "add them, as in Sat 06:00-14:00; put a shift that has commas in quotes"
        raise BadValue(f"the shift {quoted(text)} has no hours", remedy)
    begins = parse_time_of_day(match["begins"])
    ends = parse_time_of_day(match["ends"])
    if begins == DAY:
        remedy = "begin it at 00:00 of the next day"
        raise BadValue(f"the shift {quoted(text)} begins at the end of its day", remedy)

    if other_hours := _twelve_hour_reading(match["begins"], match["ends"], begins, ends):
        remedy = f"write {other_hours} or {_format_hours(begins, ends)}"
        raise BadValue(f"the hours of the shift {quoted(text)} are ambiguous", remedy)
    return Shift(days, begins, ends)


def _twelve_hour_reading(
    begins_text: str, ends_text: str, begins: timedelta, ends: timedelta
) -> str | None:
    """Return the hours that `9-5` or `1-5pm` probably means, or None for unambiguous hours."""
    has_am_or_pm = begins_text.endswith(("m", "m."))
    is_on_24_hour_clock = begins_text.startswith("0") or not begins or begins > _NOON
    if has_am_or_pm or is_on_24_hour_clock:
        return None
    if begins_text.isdigit() and ends_text.isdigit() and timedelta() < ends <= begins:
        return _format_hours(begins, ends + _NOON)
    if "p" in ends_text and begins + _NOON < ends:
        return _format_hours(begins + _NOON, ends)
    return None


def mistaken_night(text: str) -> str | None:
    """Return a warning if hours such as `8:00-4:30` run past midnight, probably by mistake.

    They are not an error, since `8:00` always reads as `08:00` does.
    """
    for match in _SHORT_HOURS.finditer(normalise_date_text(text)):
        begins, ends = map(parse_time_of_day, match.groups())
        if ends <= begins:
            day_shift = _format_hours(begins, ends + _NOON)
            return f"{quoted(match.group())} runs past midnight; for a day shift, write {day_shift}"
    return None


def parse_days(text: str) -> tuple[int, ...]:
    """Read days of the week, such as `Mon-Fri`, `Sat+Sun`, `Mon, Wed-Fri`, `Fri-Mon` or `daily`."""
    normalised = normalise_date_text(text)
    if normalised in _EVERY_DAY:
        return tuple(range(7))

    days: set[int] = set()
    with_dashes = re.sub(_TO, "-", normalised).strip(" ,")
    for day_range in _DAY_SEPARATOR.split(with_dashes):
        first_name, dash, last_name = day_range.partition("-")
        first = _parse_weekday(first_name)
        last = _parse_weekday(last_name) if dash else first
        day_count = (last - first) % 7 + 1
        days.update((first + later) % 7 for later in range(day_count))
    return tuple(sorted(days))


def _parse_weekday(word: str) -> int:
    day = weekday(word)
    if day is None:
        remedy = "use Mon, Tue, Wed, Thu, Fri, Sat or Sun, as in Mon-Fri 06:00-22:00"
        raise BadValue(f"{quoted(word)} is not a day of the week", remedy)
    return day


def format_days(days: Iterable[int]) -> str:
    """Return text such as `Mon-Wed+Fri`. A comma would cut it in two inside a YAML list."""
    runs: list[list[int]] = []
    for day in days:
        if runs and day == runs[-1][-1] + 1:
            runs[-1].append(day)
        else:
            runs.append([day])

    parts = []
    for run in runs:
        names = [DAYS[day][:3] for day in run]
        parts.append(f"{names[0]}-{names[-1]}" if len(names) > 1 else names[0])
    return "+".join(parts)


def format_time_of_day(since_midnight: timedelta) -> str:
    """Return text such as `06:30` or `24:00`, with seconds only if there are any."""
    all_minutes, rest = divmod(since_midnight, timedelta(minutes=1))
    hours, minutes = divmod(all_minutes, 60)
    text = f"{hours:02}:{minutes:02}"
    if rest:
        text += f":{rest.seconds:02}.{rest.microseconds:06}".rstrip("0").rstrip(".")
    return text


def _format_hours(begins: timedelta, ends: timedelta) -> str:
    return f"{format_time_of_day(begins)}-{format_time_of_day(ends)}"


def week_from(shifts: Iterable[Shift], now: timedelta) -> Iterator[tuple[timedelta, timedelta]]:
    """Yield the open spans of the seven days from `now`, which counts from a Monday's beginning.

    The spans count from `now`. A shift that is under way then is split between the week's two ends.
    """
    for shift in shifts:
        for day in shift.days:
            begins = (day * DAY + shift.begins - now) % WEEK
            ends = begins + shift.length
            yield begins, min(ends, WEEK)
            if ends > WEEK:
                yield timedelta(), ends - WEEK
