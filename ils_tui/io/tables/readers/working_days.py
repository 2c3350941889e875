"""The length of a day of work, where times are in days and the processors have shifts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import timedelta
from fractions import Fraction

from ils_tui.io.tables.questions import Reading, reading
from ils_tui.io.tables.values.units import HOUR
from ils_tui.model.calendar.shifts import Shift
from ils_tui.util.numbers import format_for_file

WHOLE_DAY = Fraction(24)
_MOST_READINGS = 4


def working_day_hours(calendars: Iterable[Sequence[Shift]]) -> list[Fraction]:
    """Return the hours of the commonest working day of each calendar, but for those of 24."""
    lengths = []
    for shifts in calendars:
        by_day: dict[int, timedelta] = {}
        for shift in shifts:
            for day in shift.days:
                by_day[day] = by_day.get(day, timedelta()) + shift.length
        for length, _ in Counter(by_day.values()).most_common(1):
            lengths.append(Fraction(int(length.total_seconds()), HOUR))
    return [hours for hours in dict.fromkeys(lengths) if hours < WHOLE_DAY]


def day_readings(working_days: Sequence[Fraction]) -> list[Reading]:
    """Return a reading for each length of a working day, and one for 24 hours."""
    readings = [
        reading(f"a day is a working day of {hours} hours", "--hours-per-day", hours)
        for hours in map(format_for_file, working_days[:_MOST_READINGS])
    ]
    return [*readings, reading("a day is 24 hours of work", "--hours-per-day", "24")]
