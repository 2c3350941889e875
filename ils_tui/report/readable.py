"""Moments and lengths of time as text. The functions take values in the instance's unit.

The paper's examples get exact fractions. A plant, and any instance with a `unit`, gets decimals,
and if it has a `start` its moments are dates and times.
"""

from __future__ import annotations

import re
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY, DAYS, MONTHS
from ils_tui.model.instance import Instance
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO, as_decimal, format_short, format_with_decimal, rounded

_SECOND = timedelta(seconds=1)
_MINUTE = timedelta(minutes=1)
_WITHOUT_YEAR = 180 * DAY  # nearer to the start than this, a day and month can mean only one date
_LONGEST_EXACT_DECIMAL = 12
_FRACTION = re.compile(r"\d+/[1-9]\d*", re.ASCII)


class _DayAndTime(NamedTuple):
    """A moment as it is shown. At `24:00`, the day is the one that ends."""

    day: datetime
    time: str


def shows_decimals(instance: Instance) -> bool:
    """Return whether the instance's numbers are shown as decimals, and never as fractions."""
    return bool(instance.unit) or instance.is_plant


def number(value: Fraction, instance: Instance) -> str:
    """Return a number without its unit, for a column: `92/3`, `≈51.36`.

    Only 0 is shown as 0.
    """
    if not shows_decimals(instance):
        return format_short(value)
    is_small = abs(value) < 1
    exact = as_decimal(value, 4 if is_small else 2)
    if exact and len(exact) <= _LONGEST_EXACT_DECIMAL:
        return exact
    digits = 2 if is_small else 4
    return f"≈{rounded(value, digits)}"


def term(value: Fraction, instance: Instance) -> str:
    """Return a number for a sum in Trace or Bounds, where only a `unit` rules out a fraction."""
    return number(value, instance) if instance.unit else format_short(value)


def without_fractions(text: str, instance: Instance) -> str:
    """Return a value as a file spells it, such as `455/96` or `200/3%`, with a `number` in it."""
    return _FRACTION.sub(lambda match: number(Fraction(match[0]), instance), text)


def length(value: Fraction, instance: Instance) -> str:
    """Return a duration, a lateness or a makespan with its unit: `92/3`, `≈51.36 h`."""
    text = number(value, instance)
    return f"{text} {printable(instance.unit)}" if instance.unit else text


def exact_length(value: Fraction, instance: Instance) -> str:
    """Return a length of time in full: `92/3 ≈ 30.67`, `719/14 ≈ 51.36 h`, `7.5 h`."""
    if not instance.unit:
        return format_with_decimal(value)
    text = as_decimal(value, 4) or format_with_decimal(value)
    return f"{text} {printable(instance.unit)}"


def moment(
    value: Fraction, instance: Instance, *, end: bool = False, horizon: Fraction | None = None
) -> str:
    """Return `Tue 12 Jan 14:30`, with the year if it is far off, or a `length` if it has no date.

    With `end`, as for a due date or a job's end, midnight is 24:00 of the day that it ends.
    With `horizon`, it is `Tue 14:30` if both fall in the first seven days.
    """
    dated = _day_and_time(value, instance, end=end)
    if dated is None:
        return length(value, instance)
    day, time = dated
    if horizon is not None and _is_weekday_enough(day, horizon, instance):
        return f"{weekday_name(day)} {time}"
    return f"{weekday_name(day)} {_date_text(day, instance)} {time}"


def brief_moment(
    value: Fraction, instance: Instance, *, end: bool = False, horizon: Fraction = ZERO
) -> str:
    """Return a moment for a column: `Tue 14:30` in the first seven days, later `19 Jan 14:30`.

    Without a date it is a `number`. Give a column's latest moment as `horizon`, and all its
    moments take the same form.
    """
    dated = _day_and_time(value, instance, end=end)
    if dated is None:
        return number(value, instance)
    day, time = dated
    if _is_weekday_enough(day, horizon, instance):
        return f"{weekday_name(day)} {time}"
    return f"{_date_text(day, instance)} {time}"


def span(
    begins: Fraction, ends: Fraction, instance: Instance, *, horizon: Fraction | None = None
) -> str:
    """Return `Tue 12 Jan 08:00 to 12:00`, `Tue 12 Jan 22:00 to Wed 13 Jan 06:00` or `8 to 12 h`."""
    first = _day_and_time(begins, instance, end=False)
    last = _day_and_time(ends, instance, end=True)
    if horizon is not None:
        horizon = max(horizon, ends)
    opening = moment(begins, instance, horizon=horizon) if first else number(begins, instance)
    if first and last and first.day.date() == last.day.date():
        return f"{opening} to {last.time}"
    return f"{opening} to {moment(ends, instance, end=True, horizon=horizon)}"


def day_text(day: date, instance: Instance) -> str:
    """Return `Sat 16 Jan`, with the year if it is far off."""
    midnight = datetime.combine(day, datetime.min.time())
    return f"{weekday_name(midnight)} {_date_text(midnight, instance)}"


def weekday_name(day: datetime) -> str:
    """Return `Tue`. Names are in English whatever the locale, since files are read that way."""
    return DAYS[day.weekday()][:3]


def month_name(day: datetime) -> str:
    """Return `Jan`."""
    return MONTHS[day.month - 1][:3]


def day_and_month(day: datetime) -> str:
    """Return `12 Jan`."""
    return f"{day.day} {month_name(day)}"


def time_of_day(when: datetime) -> str:
    """Return `14:30`, with the seconds if they are not 0."""
    text = f"{when.hour:02}:{when.minute:02}"
    return f"{text}:{when.second:02}" if when.second else text


def is_midnight(when: datetime) -> bool:
    return when.hour == when.minute == when.second == 0


def _day_and_time(value: Fraction, instance: Instance, *, end: bool) -> _DayAndTime | None:
    """Return a moment to the minute, or to the second if that is the unit. None if no date."""
    if instance.start is None:
        return None
    clock = instance.clock
    nearest = _SECOND if clock.seconds_per_unit == 1 else _MINUTE
    when = clock.date_at(value, nearest)

    # The end of the calendar's last day has no date of its own, but it can be shown as 24:00.
    if end and value != 0 and (when is None or is_midnight(when)):
        day_before = clock.date_at(value - clock.length(DAY), nearest)
        if day_before and is_midnight(day_before):
            return _DayAndTime(day_before, "24:00")
    return None if when is None else _DayAndTime(when, time_of_day(when))


def _date_text(day: datetime, instance: Instance) -> str:
    """Return the day and month, and the year if it is far from the start."""
    start = instance.clock.start
    if start and abs(day - start) < _WITHOUT_YEAR:
        return day_and_month(day)
    return f"{day_and_month(day)} {day.year}"


def _is_weekday_enough(day: datetime, horizon: Fraction, instance: Instance) -> bool:
    """Return whether the day and the horizon are both in the first seven days."""
    clock = instance.clock
    if clock.start is None or not 0 <= (day.date() - clock.start.date()).days < 7:
        return False
    midnight = datetime.combine(clock.start.date(), datetime.min.time())
    rest_of_seven_days = 7 * DAY - (clock.start - midnight)
    return horizon <= clock.length(rest_of_seven_days)
