"""The time that holidays close. A holiday cancels the shifts that begin on its day."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from fractions import Fraction

from ils_tui.model.calendar.clock import MICROSECOND, Clock, Span
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.calendar.open_time import merge_spans, spans_without
from ils_tui.model.calendar.shifts import Shift

_WHOLE_DAYS = (Shift(tuple(range(7)), timedelta(), timedelta()),)
_MICROSECONDS_PER_DAY = DAY // MICROSECOND


def closed_by_holidays(
    holidays: Iterable[Span], shifts: Sequence[Shift] | None, clock: Clock
) -> list[tuple[Fraction, Fraction]]:
    """Return the spans that the holidays close, in units. Without shifts, they are whole days.

    A shift lasts at most a day, so only the days at the edges of a run of holidays need a look.
    """
    shifts = shifts or _WHOLE_DAYS
    closed = []
    for first_day, day_after in _runs_of_days(holidays):
        cancelled = [(first_day * _MICROSECONDS_PER_DAY, day_after * _MICROSECONDS_PER_DAY)]
        cancelled += _shifts_on(day_after - 1, shifts)
        kept = _shifts_on(first_day - 1, shifts) + _shifts_on(day_after, shifts)
        closed += spans_without(cancelled, kept)

    def in_units(microseconds: int) -> Fraction:
        return clock.length(clock.since(date.min) + microseconds * MICROSECOND)

    return [(in_units(begins), in_units(ends)) for begins, ends in closed]


def _runs_of_days(holidays: Iterable[Span]) -> list[tuple[int, int]]:
    """Return each run of holidays as its first day and the day after it. Day 0 is `date.min`."""
    runs = []
    for first, last in holidays:
        assert isinstance(first, date) and isinstance(last, date)
        runs.append(((first - date.min).days, (last - date.min).days + 1))
    return merge_spans(runs)


def _shifts_on(day: int, shifts: Sequence[Shift]) -> list[tuple[int, int]]:
    """Return the shifts that begin on the day, in microseconds from day 0, which is a Monday."""
    spans = []
    for shift in shifts:
        if day % 7 in shift.days:
            begins = day * DAY + shift.begins
            spans.append((begins // MICROSECOND, (begins + shift.length) // MICROSECOND))
    return spans
