"""A calendar's shifts, such as `Mon-Fri 06:00-22:00`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import groupby
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY, DAYS, normalise_date_text, parse_time_of_day, weekday
from ils_tui.util.errors import BadValue, quoted

WEEK = 7 * DAY

_NOON = DAY / 2
_WRITE_A_SHIFT = "write one such as Mon-Fri 06:00-22:00"
_TO = r"(?: ?- ?| to )"
_TIME = r"\d[\d:.]*(?: ?[ap]\.?m\.?)?"
_SHIFT = re.compile(rf"(?P<days>[^\d]*?):? ?(?:(?P<begins>{_TIME}){_TO}(?P<ends>{_TIME}))?")
_AFTER_HOURS = re.compile(r"(?:(?<=[\dm])|(?<=m\.))\s*[,;]\s*|\s*;\s*", re.IGNORECASE)
_MINUTES = r"(?:[:.][0-5]\d)?"
_SHORT_HOURS = re.compile(
    rf"(?<![\d:.])((?:[1-9]|1[0-2]){_MINUTES}){_TO}([1-9]{_MINUTES})(?![\d:.]| ?[ap]\.?m)"
)
_EVERY_DAY = ("daily", "every day")


class Shift(NamedTuple):
    days: tuple[int, ...]
    """On which it begins, in rising order. Monday is 0."""
    begins: timedelta
    """Since midnight."""
    ends: timedelta
    """If this is not after `begins`, it is on the next day."""

    @property
    def length(self) -> timedelta:
        return (self.ends - self.begins) % DAY or DAY

    def __str__(self) -> str:
        return (
            f"{format_days(self.days)} "
            f"{format_time_of_day(self.begins)}-{format_time_of_day(self.ends)}"
        )


def parse_shift(text: str) -> Shift:
    if (found := _SHIFT.fullmatch(normalise_date_text(text))) is None:
        raise BadValue(f"{quoted(text)} is not a shift", _WRITE_A_SHIFT)
    if not found["days"]:
        raise BadValue(f"the shift {quoted(text)} names no days", _WRITE_A_SHIFT)
    days = parse_days(found["days"])
    if not found["begins"]:
        remedy = "add them, as in Sat 06:00-14:00; put a shift that has commas in quotes"
        raise BadValue(f"the shift {quoted(text)} has no hours", remedy)
    begins, ends = parse_time_of_day(found["begins"]), parse_time_of_day(found["ends"])
    if begins == DAY:
        remedy = "begin it at 00:00 of the next day"
        raise BadValue(f"the shift {quoted(text)} begins at the end of its day", remedy)
    _check_half_days(text, found["begins"], found["ends"], begins, ends)
    return Shift(days, begins, ends)


def _check_half_days(text: str, first: str, last: str, begins: timedelta, ends: timedelta) -> None:
    """`9-5` and `1-5pm` are hardly meant on the 24-hour clock."""
    if first.endswith(("m", "m.")) or first.startswith("0") or not begins or begins > _NOON:
        return
    meant = None
    if first.isdigit() and last.isdigit() and timedelta() < ends <= begins:
        meant = begins, ends + _NOON
    elif "p" in last and begins + _NOON < ends:
        meant = begins + _NOON, ends
    if meant:
        choices = " or ".join(
            "-".join(map(format_time_of_day, hours)) for hours in (meant, (begins, ends))
        )
        raise BadValue(f"the hours of the shift {quoted(text)} are ambiguous", f"write {choices}")


def mistaken_night(text: str) -> str | None:
    """A warning about `8:00-4:30`. It is no error, since `8:00` always reads as `08:00` does."""
    for found in _SHORT_HOURS.finditer(normalise_date_text(text)):
        begins, ends = map(parse_time_of_day, found.groups())
        if ends <= begins:
            day = f"{format_time_of_day(begins)}-{format_time_of_day(ends + _NOON)}"
            return f"{quoted(found[0])} runs past midnight; for a day shift, write {day}"
    return None


def parse_shifts(text: str) -> tuple[Shift, ...]:
    """As typed in one line: `Mon-Fri 6:00-12:00, 13:00-17:00, Sat 6:00-14:00`."""
    shifts: list[Shift] = []
    for part in filter(None, _AFTER_HOURS.split(text.strip().strip("[]"))):
        on_the_same_days = shifts and part[0].isdigit()
        shifts.append(
            parse_shift(f"{format_days(shifts[-1].days)} {part}" if on_the_same_days else part)
        )
    if not shifts:
        raise BadValue("a calendar needs a shift", _WRITE_A_SHIFT)
    return tuple(shifts)


def parse_days(text: str) -> tuple[int, ...]:
    """From `Mon-Fri`, `Sat+Sun`, `Mon, Wed-Fri`, `Fri-Mon` or `daily`."""
    if (plain := normalise_date_text(text)) in _EVERY_DAY:
        return tuple(range(7))
    days: set[int] = set()
    for run in re.split(r"(?: and |[ ,+&/])+", re.sub(_TO, "-", plain).strip(" ,")):
        first, dash, last = run.partition("-")
        begins, ends = _weekday(first), _weekday(last if dash else first)
        days.update((begins + later) % 7 for later in range((ends - begins) % 7 + 1))
    return tuple(sorted(days))


def format_days(days: Iterable[int]) -> str:
    """Without commas, which would cut it in two inside a YAML list."""
    runs = groupby(enumerate(days), key=lambda pair: pair[1] - pair[0])
    names = ([DAYS[day][:3] for _, day in run] for _, run in runs)
    return "+".join(f"{run[0]}-{run[-1]}" if run[1:] else run[0] for run in names)


def format_time_of_day(since_midnight: timedelta) -> str:
    minutes, rest = divmod(since_midnight, timedelta(minutes=1))
    seconds = f":{rest.seconds:02}.{rest.microseconds:06}".rstrip("0").rstrip(".") if rest else ""
    return f"{minutes // 60:02}:{minutes % 60:02}{seconds}"


def week_from(shifts: Iterable[Shift], now: timedelta) -> Iterator[tuple[timedelta, timedelta]]:
    """The open spans of the seven days from `now`, which counts from a Monday's beginning."""
    for shift in shifts:
        for day in shift.days:
            begins = (day * DAY + shift.begins - now) % WEEK
            yield begins, min(begins + shift.length, WEEK)
            if begins + shift.length > WEEK:
                yield timedelta(), begins + shift.length - WEEK


def _weekday(word: str) -> int:
    if (day := weekday(word)) is None:
        remedy = "use Mon, Tue, Wed, Thu, Fri, Sat or Sun, as in Mon-Fri 06:00-22:00"
        raise BadValue(f"{quoted(word)} is not a day of the week", remedy)
    return day
