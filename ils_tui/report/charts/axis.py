"""The time axis of a chart: round numbers, or days and hours if the instance has a `start`.

A dated label begins at its tick and ends before the next, so all that lies over or after the label
of a day is in that day.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, inf, log10
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY
from ils_tui.model.instance import Instance
from ils_tui.report.readable import (
    day_and_month,
    month_name,
    time_of_day,
    weekday_name,
)
from ils_tui.util.numbers import format_for_file

_SECOND = timedelta(seconds=1)
_MINUTE = timedelta(minutes=1)
_HOUR = timedelta(hours=1)
_WEEK = 7 * DAY
_CLOCK_GAPS = (
    *(count * _SECOND for count in (1, 2, 5, 10, 15, 30)),
    *(count * _MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
)
"""The gaps that two ticks within a day may have, the shortest first."""
_GAPS_IN_YEARS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
_GAPS_IN_MONTHS = (1, 2, 3, 6, *(12 * years for years in _GAPS_IN_YEARS))
_LONGEST_NUMBER = 14
# The room that a label needs includes one letter for its tick.
_LEAST_LETTERS_PER_DAY = 3
_LEAST_LETTERS_PER_WEEK = 7
_LETTERS_PER_MONTH = 6
_LETTERS_PAST_THE_END = 7  # the finish times leave this room for the last label


class Axis(NamedTuple):
    """A time axis: its ticks, each a time and a label, and a caption."""

    caption: str
    """What the labels leave unsaid: the unit, the month or the year."""
    ticks: list[tuple[float, str]]
    is_dated: bool = False


def time_axis(
    instance: Instance,
    left: float,
    right: float,
    letters: int,
    position: Callable[[float], float] | None = None,
) -> Axis:
    """Return the axis from `left` to `right`, with as many labels as suit a width of `letters`.

    On an uneven scale, `position` gives how many letters from the left a time lies.
    """
    clock = instance.clock
    first = clock.date_at(Fraction(left), _SECOND)
    last = clock.date_at(Fraction(right), _SECOND)

    def letters_to(when: datetime) -> float:
        time = float(clock.units(when))
        return position(time) if position else (time - left) / (right - left) * letters

    if first and last and last - first >= 2 * _SECOND:
        caption, labels = _DatedAxis(first, last, letters, letters_to).caption_and_labels()
        ticks = [(float(clock.units(when)), labels[when]) for when in sorted(labels)]
        return Axis(caption, ticks, is_dated=True)

    label_width = len(f"{right:.0f}")
    if right - left < 10:  # the labels need decimals
        label_width += max(0, 2 - floor(log10(right - left)))
    room_per_label = min(label_width, _LONGEST_NUMBER) + 4
    numbers = axis_ticks(left, right, max(2, letters // room_per_label))
    return Axis(instance.unit or "", [(float(each), _number_label(each)) for each in numbers])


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


class _DatedAxis(NamedTuple):
    """Chooses the labels of an axis from `first` to `last`: days and hours, weeks, or months."""

    first: datetime
    last: datetime
    letters: int
    letters_to: Callable[[datetime], float]

    def caption_and_labels(self) -> tuple[str, dict[datetime, str]]:
        month = f"{month_name(self.first)} {self.first.year}"
        days = self._rooms(self._beginnings(DAY))
        if _usual_room(days) >= _LEAST_LETTERS_PER_DAY:
            return month, self._with_times_of_day(_fitted_labels(days, self._day_spellings))
        weeks = self._rooms(self._beginnings(_WEEK))
        if _usual_room(weeks) >= _LEAST_LETTERS_PER_WEEK:
            return month, _fitted_labels(weeks, _week_spellings)
        months = self._rooms(self._month_beginnings())
        return str(self.first.year), _fitted_labels(months, self._month_spellings)

    def _beginnings(self, period: timedelta) -> list[datetime]:
        """Return where each period begins in view, or nothing if they are more than the letters."""
        if (self.last - self.first) / period > self.letters:
            return []
        # Periods are counted from the first day of the calendar, a Monday, so weeks begin on one.
        first_count = (self.first - datetime.min) // period + 1
        stop_count = -((datetime.min - self.last) // period)  # rounded up
        later = (datetime.min + count * period for count in range(first_count, stop_count))
        return [self.first, *later]

    def _month_beginnings(self) -> list[datetime]:
        least_days = (self.last - self.first).days * _LETTERS_PER_MONTH / max(self.letters, 16)
        gap = next(months for months in _GAPS_IN_MONTHS if months * 30 >= least_days)
        counts = range(_months_since_year_0(self.first) + 1, _months_since_year_0(self.last) + 1)
        later = [datetime(count // 12, count % 12 + 1, 1) for count in counts if count % gap == 0]
        return [self.first, *(each for each in later if each < self.last)]

    def _rooms(self, beginnings: Sequence[datetime]) -> dict[datetime, int]:
        """Return how many letters lie between each beginning and the next, or the axis's end."""
        return {
            begins: round(self.letters_to(ends)) - round(self.letters_to(begins))
            for begins, ends in pairwise([*beginnings, self.last])
        }

    def _day_spellings(self, day: datetime) -> list[str]:
        weekday = weekday_name(day)
        dated = day_and_month(day) if day.day == 1 else f"{weekday} {day.day}"
        if day.weekday() == 0 and self.last - self.first > _WEEK:  # it tells the weeks apart
            return [dated, str(day.day), str(day.day), weekday[:1]]
        return [dated, weekday, weekday[:2], weekday[:1]]

    def _month_spellings(self, begins: datetime) -> list[str]:
        is_new_year = begins.month == 1 and begins != self.first  # the caption has the first
        return [str(begins.year) if is_new_year else month_name(begins)]

    def _with_times_of_day(self, days: dict[datetime, str]) -> dict[datetime, str]:
        """Return the days' labels, and times of day where those leave room."""
        for gap in _CLOCK_GAPS:
            least_letters = 10 if gap < _MINUTE else 7  # seconds make a label longer
            rooms = self._rooms(self._beginnings(gap))
            if _usual_room(rooms) >= least_letters:
                break
        else:
            return days

        labels = dict(days)
        taken_until = -inf
        for when, room in rooms.items():
            label = days.get(when, time_of_day(when))
            column = round(self.letters_to(when))
            is_free = when != self.first and column > taken_until and room > len(label)
            if when in days or is_free:
                labels[when] = label
                taken_until = column + len(label) + 1
        return labels


def _usual_room(rooms: dict[datetime, int]) -> int:
    """Return the median room, without the periods that the axis cuts short or has shrunk."""
    most = max(rooms.values(), default=0)
    whole = sorted(room for room in rooms.values() if 2 * room >= most)
    return whole[len(whole) // 2] if whole else 0


def _fitted_labels(
    rooms: dict[datetime, int], spellings_of: Callable[[datetime], list[str]]
) -> dict[datetime, str]:
    """Return a label for each period that has room for one of its spellings, the longest first.

    None is longer than suits the usual period, so that the labels look alike.
    """
    spellings = {begins: spellings_of(begins) for begins in rooms}
    usual_room = _usual_room(rooms)
    # Every period lists its spellings in the same order, so all skip the same first few.
    too_long = sum(max(map(len, alike)) >= usual_room for alike in zip(*spellings.values()))
    labels = {}
    last = max(rooms)
    for begins, room in rooms.items():
        if begins == last and room:
            room = max(room, _LETTERS_PAST_THE_END)
        fitting = [text for text in spellings[begins][too_long:] if len(text) < room]
        if fitting:
            labels[begins] = fitting[0]
    return labels


def _week_spellings(begins: datetime) -> list[str]:
    """Return the rest of the week as `10–16 May`, and as `10 May`."""
    date = day_and_month(begins)
    sunday = begins + min(DAY * (6 - begins.weekday()), datetime.max - begins)
    first = begins.day if sunday.month == begins.month else date
    return [f"{first}–{day_and_month(sunday)}", date]


def _months_since_year_0(when: datetime) -> int:
    return 12 * when.year + when.month - 1
