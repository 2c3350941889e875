"""The time axis of a chart: round numbers, or days and hours if the instance has a `start`."""

from __future__ import annotations

from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil, floor, log10
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY
from ils_tui.model.instance import Instance
from ils_tui.report.readable import (
    day_and_month,
    is_midnight,
    month_name,
    time_of_day,
    weekday_name,
)
from ils_tui.util.numbers import format_for_file

_SECOND = timedelta(seconds=1)
_MINUTE = timedelta(minutes=1)
_HOUR = timedelta(hours=1)
_GAPS = (
    *(count * _SECOND for count in (1, 2, 5, 10, 15, 30)),
    *(count * _MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * DAY for count in (1, 2, 7, 14)),
)
"""The gaps that two dated ticks may have, the shortest first. Longer ones are whole months."""
_GAPS_IN_YEARS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
_GAPS_IN_MONTHS = (1, 2, 3, 6, *(12 * years for years in _GAPS_IN_YEARS))
_LONGEST_NUMBER = 14


class Axis(NamedTuple):
    """A time axis: its ticks, each a time and a label, and a caption."""

    caption: str
    """What the labels leave unsaid: the unit, the month or the day."""
    ticks: list[tuple[float, str]]


def time_axis(instance: Instance, left: float, right: float, letters: int) -> Axis:
    """Return the axis from `left` to `right`, with as many labels as suit a width of `letters`."""
    clock = instance.clock
    first = clock.date_at(Fraction(left), _SECOND)
    last = clock.date_at(Fraction(right), _SECOND)
    if first and last and last - first >= 2 * _SECOND:
        caption, labels = _date_labels(first, last, letters)
        return Axis(caption, [(float(clock.units(when)), text) for when, text in labels.items()])

    label_width = len(f"{right:.0f}")
    if right - left < 10:  # the labels need decimals
        label_width += max(0, 2 - floor(log10(right - left)))
    room_per_label = min(label_width, _LONGEST_NUMBER) + 4
    ticks = axis_ticks(left, right, max(2, letters // room_per_label))
    return Axis(instance.unit or "", [(float(tick), _number_label(tick)) for tick in ticks])


def axis_ticks(left: float, right: float, most_gaps: int) -> list[Fraction]:
    """Return round numbers from `left` to `right`, whose gap is 1, 2 or 5 times a power of 10."""
    least_gap = (right - left) / max(most_gaps, 1)
    power = Fraction(10) ** floor(log10(least_gap))
    # The 0.999 and the 1e-9 allow for the rounding of floats.
    gap = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least_gap * 0.999)
    first = ceil(Fraction(left) / gap)
    last = floor(right / gap + 1e-9)
    return [gap * multiple for multiple in range(first, last + 1)]


def _number_label(tick: Fraction) -> str:
    text = format_for_file(tick)
    return text if len(text) <= _LONGEST_NUMBER else f"{float(tick):.6g}"


def _date_labels(first: datetime, last: datetime, letters: int) -> tuple[str, dict[datetime, str]]:
    """Return the caption, and the label of each tick."""
    time_per_letter = (last - first) / max(letters, 16)
    gap = _shortest_gap_with_room(time_per_letter)
    if gap is None:
        return str(first.year), _month_labels(first, last, time_per_letter)

    # Ticks are counted from the first day of the calendar. It is a Monday, so weeks begin on one.
    first_count = -((datetime.min - first) // gap)  # rounded up
    last_count = (last - datetime.min) // gap
    ticks = [datetime.min + count * gap for count in range(first_count, last_count + 1)]
    labels = {tick: _date_label(tick, gap) for tick in ticks}
    if gap < DAY and first in labels:  # the caption names that day
        labels[first] = time_of_day(first)

    if gap > DAY:
        return f"{month_name(first)} {first.year}", labels
    return f"{weekday_name(first)} {day_and_month(first)}", labels


def _shortest_gap_with_room(time_per_letter: timedelta) -> timedelta | None:
    """Return the first of `_GAPS` that has room for a label, if any has."""
    for gap in _GAPS:
        letters_per_label = 10 if gap < _MINUTE else 7  # seconds make a label longer
        if gap >= time_per_letter * letters_per_label:
            return gap
    return None


def _date_label(tick: datetime, gap: timedelta) -> str:
    if not is_midnight(tick):
        return time_of_day(tick)
    if gap > DAY or tick.day == 1:
        return day_and_month(tick)
    return f"{weekday_name(tick)} {tick.day}"


def _month_labels(
    first: datetime, last: datetime, time_per_letter: timedelta
) -> dict[datetime, str]:
    """Return labels at the starts of months. January is labelled with its year."""
    letters_per_label = 6
    gap = next(
        months
        for months in _GAPS_IN_MONTHS
        if months * 30 * DAY >= time_per_letter * letters_per_label
    )
    labels = {}
    for count in range(_months_since_year_0(first), _months_since_year_0(last) + 1):
        if count % gap != 0:
            continue
        year, months_into_year = divmod(count, 12)
        tick = datetime(year, months_into_year + 1, 1)
        if tick >= first:
            labels[tick] = str(year) if tick.month == 1 else month_name(tick)
    return labels


def _months_since_year_0(when: datetime) -> int:
    return 12 * when.year + when.month - 1
