"""The time axis of a chart: round numbers, or with `start` days and hours."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil, floor, log10
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY, MONTHS
from ils_tui.model.instance import Instance
from ils_tui.report.readable import day_and_month, time_of_day, weekday_name
from ils_tui.util.numbers import format_for_file

_SECOND, _MINUTE, _HOUR = timedelta(seconds=1), timedelta(minutes=1), timedelta(hours=1)
_GAPS = (
    *(count * unit for unit in (_SECOND, _MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * DAY for count in (1, 2, 7, 14)),
)
_MONTHS_APART = (1, 2, 3, 6, *(12 * n * 10**power for power in range(4) for n in (1, 2, 5)))
_LONGEST_NUMBER = 14


class Axis(NamedTuple):
    caption: str
    """What the labels leave unsaid: the unit, the month or the day."""
    ticks: list[tuple[float, str]]


def time_axis(instance: Instance, left: float, right: float, letters: int) -> Axis:
    """With as many labels as look good in the room of so many letters."""
    first, last = (instance.clock.date_at(Fraction(end), _SECOND) for end in (left, right))
    if first and last and last - first >= 2 * _SECOND:
        caption, labels = _dates(first, last, letters)
        return Axis(caption, [(float(instance.clock.units(at)), text) for at, text in labels])
    span = right - left
    digits = len(f"{right:.0f}") + max(0, 2 - floor(log10(span))) * (span < 10)
    ticks = axis_ticks(left, right, max(2, letters // (min(digits, _LONGEST_NUMBER) + 4)))
    return Axis(instance.unit or "", [(float(tick), _number(tick)) for tick in ticks])


def axis_ticks(left: float, right: float, most: int) -> list[Fraction]:
    """Round times between `left` and `right`: at most `most` gaps of 1, 2 or 5 × a power of 10."""
    least_gap = (right - left) / max(most, 1)
    power = Fraction(10) ** floor(log10(least_gap))
    gap = next(power * size for size in (1, 2, 5, 10) if power * size >= least_gap * 0.999)
    return [gap * tick for tick in range(ceil(Fraction(left) / gap), floor(right / gap + 1e-9) + 1)]


def _number(tick: Fraction) -> str:
    return text if len(text := format_for_file(tick)) <= _LONGEST_NUMBER else f"{float(tick):.6g}"


def _dates(first: datetime, last: datetime, letters: int) -> tuple[str, list[tuple[datetime, str]]]:
    a_letter = (last - first) / max(letters, 16)
    gap = next((gap for gap in _GAPS if gap >= a_letter * (10 if gap < _MINUTE else 7)), None)
    if gap is None:
        apart = next(n for n in _MONTHS_APART if n * 30 * DAY >= a_letter * 6)
        months = _month_starts(first, last, apart)
        return str(first.year), [
            (at, MONTHS[at.month - 1][:3] if at.month > 1 else str(at.year)) for at in months
        ]
    # The first day of the calendar is a Monday, so weeks begin on one.
    counts = range(-((datetime.min - first) // gap), (last - datetime.min) // gap + 1)
    labels = [(at := datetime.min + count * gap, _label(at, gap)) for count in counts]
    if gap < DAY and labels and labels[0][0] == first:  # the caption has named that day
        labels[0] = first, time_of_day(first)
    if gap > DAY:
        return f"{MONTHS[first.month - 1][:3]} {first.year}", labels
    return f"{weekday_name(first)} {day_and_month(first)}", labels


def _label(at: datetime, gap: timedelta) -> str:
    if time_of_day(at) != "00:00":
        return time_of_day(at)
    return day_and_month(at) if gap > DAY or at.day == 1 else f"{weekday_name(at)} {at.day}"


def _month_starts(first: datetime, last: datetime, apart: int) -> Iterator[datetime]:
    for months in range(12 * first.year + first.month - 1, 12 * last.year + last.month):
        if not months % apart and (at := datetime(months // 12, months % 12 + 1, 1)) >= first:
            yield at
