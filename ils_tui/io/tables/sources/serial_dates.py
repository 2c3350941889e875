"""Dates and times as a workbook stores them: as a number of days."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import NamedTuple

SECONDS_IN_DAY = 86_400
_OUT_OF_RANGE = "########"  # as a sheet shows it
_ZERO_DATE = datetime(1899, 12, 30)


class DateSystem(NamedTuple):
    """The day from which a workbook counts."""

    day_zero: datetime = _ZERO_DATE
    counts_29_february_1900: bool = False
    """Excel counts that day, which never was, so its earlier dates are a day later."""

    def date_text(self, days: float, shows_time: bool) -> str:
        """Return the date in ISO form. Midnight is written only if the sheet `shows_time`.

        0 is 1899-12-30 in every system, so that an empty date can be known.
        """
        if self.counts_29_february_1900 and 1 <= days < 60:
            days += 1
        day_zero = self.day_zero if days else _ZERO_DATE
        try:
            moment = day_zero + timedelta(seconds=round(days * SECONDS_IN_DAY))
        except OverflowError:
            return _OUT_OF_RANGE
        text = moment.isoformat(" ", "seconds").removesuffix(":00")
        return text if shows_time else text.removesuffix(" 00:00")


EXCEL_1900 = DateSystem(counts_29_february_1900=True)
EXCEL_1904 = DateSystem(datetime(1904, 1, 1))


def duration_text(days: float) -> str:
    """Return the duration as h:mm:ss, with its sign, and with up to three decimals."""
    try:
        milliseconds = round(days * SECONDS_IN_DAY * 1000)
    except OverflowError:
        return _OUT_OF_RANGE
    whole_seconds, thousandths = divmod(abs(milliseconds), 1000)
    whole_minutes, second = divmod(whole_seconds, 60)
    hours, minute = divmod(whole_minutes, 60)
    sign = "-" if milliseconds < 0 else ""
    decimals = f".{thousandths:03}".rstrip("0").rstrip(".")
    return f"{sign}{hours}:{minute:02}:{second:02}{decimals}"
