"""How a moment and a length of time are shown. Each takes a value in the instance's units.

The paper's examples have no `unit` and get exact fractions. A plant with a `unit` gets decimals,
and with `start` its moments are dates and times.
"""

from __future__ import annotations

from datetime import datetime, timedelta
from fractions import Fraction

from ils_tui.model.calendar.dates import DAY, DAYS, MONTHS
from ils_tui.model.instance import Instance
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO, as_decimal, format_short, format_with_decimal, rounded

_SECOND, _MINUTE = timedelta(seconds=1), timedelta(minutes=1)
_WITHOUT_YEAR = 180 * DAY  # nearer to the start than this, a day and month can mean only one date


def number(value: Fraction, instance: Instance) -> str:
    """Without the unit, for a column or a sum: `92/3`, `≈51.36`. Only 0 is shown as 0."""
    if not instance.unit:
        return format_short(value)
    if (text := as_decimal(value, 4)) and len(text) <= 12:
        return text
    return f"≈{rounded(value, 2 if abs(value) < 1 else 4)}"


def length(value: Fraction, instance: Instance) -> str:
    """A duration, a lateness or a makespan: `92/3`, `≈51.36 h`."""
    text = number(value, instance)
    return f"{text} {printable(instance.unit)}" if instance.unit else text


def exact_length(value: Fraction, instance: Instance) -> str:
    """For the details: `92/3 ≈ 30.67`, `719/14 ≈ 51.36 h`, `7.5 h`."""
    if not instance.unit:
        return format_with_decimal(value)
    return f"{as_decimal(value, 4) or format_with_decimal(value)} {printable(instance.unit)}"


def moment(
    value: Fraction, instance: Instance, *, end: bool = False, horizon: Fraction | None = None
) -> str:
    """`Tue 12 Jan 14:30`, with the year if it is far off. Without a date it is a `length`.

    With `end`, as for a due date or a job's end, midnight is 24:00 of the day that it ends.
    With `horizon`, it is `Tue 14:30` if both fall in the first seven days.
    """
    if (found := _day_and_time(value, instance, end)) is None:
        return length(value, instance)
    day, time = found
    if horizon is not None and _weekday_tells(day, horizon, instance):
        return f"{weekday_name(day)} {time}"
    return f"{weekday_name(day)} {day_and_month(day)}{_year(day, instance)} {time}"


def brief_moment(
    value: Fraction, instance: Instance, *, end: bool = False, horizon: Fraction = ZERO
) -> str:
    """For a column: `Tue 14:30` in the first seven days, else `19 Jan 14:30`, else a `number`.

    Give a column's latest moment as `horizon`, and all its moments take the same form.
    """
    if (found := _day_and_time(value, instance, end)) is None:
        return number(value, instance)
    day, time = found
    if _weekday_tells(day, horizon, instance):
        return f"{weekday_name(day)} {time}"
    return f"{day_and_month(day)}{_year(day, instance)} {time}"


def span(
    begins: Fraction, ends: Fraction, instance: Instance, *, horizon: Fraction | None = None
) -> str:
    """`Tue 12 Jan 08:00 to 12:00`, `Tue 12 Jan 22:00 to Wed 13 Jan 06:00`, `8 to 12 h`."""
    first, last = _day_and_time(begins, instance, False), _day_and_time(ends, instance, True)
    horizon = None if horizon is None else max(horizon, ends)
    opening = moment(begins, instance, horizon=horizon) if first else number(begins, instance)
    if first and last and first[0].date() == last[0].date():
        return f"{opening} to {last[1]}"
    return f"{opening} to {moment(ends, instance, end=True, horizon=horizon)}"


def weekday_name(day: datetime) -> str:
    """In English whatever the locale, as `day_and_month` is, since files are read that way."""
    return DAYS[day.weekday()][:3]


def day_and_month(day: datetime) -> str:
    return f"{day.day} {MONTHS[day.month - 1][:3]}"


def time_of_day(when: datetime) -> str:
    return f"{when.hour:02}:{when.minute:02}" + f":{when.second:02}" * bool(when.second)


def _day_and_time(value: Fraction, instance: Instance, end: bool) -> tuple[datetime, str] | None:
    """To the minute, or to the second if that is the unit. None where there is no date."""
    if instance.start is None:
        return None
    clock = instance.clock
    nearest = _SECOND if clock.seconds_per_unit == 1 else _MINUTE
    when = clock.date_at(value, nearest)
    if end and (when is None or time_of_day(when) == "00:00"):
        day_before = clock.date_at(value - clock.length(DAY), nearest)
        if day_before and time_of_day(day_before) == "00:00" and value:
            return day_before, "24:00"
    return None if when is None else (when, time_of_day(when))


def _year(day: datetime, instance: Instance) -> str:
    start = instance.clock.start
    return "" if start and abs(day - start) < _WITHOUT_YEAR else f" {day.year}"


def _weekday_tells(day: datetime, horizon: Fraction, instance: Instance) -> bool:
    """Whether the day and the horizon are both in the first seven days."""
    clock = instance.clock
    if clock.start is None or not 0 <= (day.date() - clock.start.date()).days < 7:
        return False
    midnight = datetime.combine(clock.start.date(), datetime.min.time())
    return horizon <= clock.length(7 * DAY - (clock.start - midnight))
