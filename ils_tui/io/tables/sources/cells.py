"""The cells of a table. A cell is text, or a number that a workbook stored.

Dates, durations and errors are text in a spelling that leaves no doubt, so they are read just as
in a CSV file.
"""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta
from unicodedata import normalize

Cell = str | float
CellPosition = tuple[int, int]
"""A sheet's row and column, from 0."""

NOT_CALCULATED = "#NO-VALUE!"
"""Stands for a formula that was saved without its result."""
UNREAD_DATE = "#NO-DATE!"
"""Stands for a date or a time that the library gave as a without_literals number."""
EAST_ASIAN_DATE_FORMATS = (*range(27, 37), *range(50, 59))
"""Built-in formats, by number. python-calamine knows them from 0.9.1, which needs Python 3.11."""

_ISO_DURATION = re.compile(r"(-?)PT(\d{1,9})H(\d\d)M(\d\d(?:\.\d+)?)S")
# The library gives a long duration as a date, counted from the workbook's first day.
_DAY_ZERO_BY_YEAR = {
    1899: datetime(1899, 12, 31),
    1900: datetime(1899, 12, 31),
    1904: datetime(1904, 1, 1),
}
_HARD_SPACES = str.maketrans("\u00a0\u2007\u202f", "   ")
# The parts of a format code that stand for no digit or date: quoted, escaped or bracketed text.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|([^\x00-\x7f])')
_DIGITS = re.compile(r"general|[0#?][0#?,.]*", re.IGNORECASE)


def cell_text(cell: Cell) -> str:
    """Return the cell as text. A number has the 15 digits that a spreadsheet shows."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def column_letters(column: int) -> str:
    """Return a spreadsheet's name for the column: `A` for 0, and `AA` for 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def address(place: CellPosition) -> str:
    """Return text such as `B4`."""
    row, column = place
    return f"{column_letters(column)}{row + 1}"


def as_cell(value: object) -> Cell:
    """Return the cell for a value that the library gives."""
    if isinstance(value, str):
        if value[-1:] == "S" and (found := _ISO_DURATION.fullmatch(value)):
            sign, hours, minutes, seconds = found.groups()
            return sign + _clock_text(int(hours) * 3600 + int(minutes) * 60 + float(seconds))
        if not value.isascii():
            value = normalize("NFC", value.translate(_HARD_SPACES))
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, timedelta):
        sign = "-" if value.days < 0 else ""
        return sign + _clock_text(abs(value).total_seconds())
    if isinstance(value, time):
        whole_seconds = value.hour * 3600 + value.minute * 60 + value.second
        return _clock_text(whole_seconds + value.microsecond / 1e6)
    assert isinstance(value, date)
    return _date_cell(value)


def _date_cell(value: date) -> Cell:
    """Return a date in ISO form, with its time, if any, rounded to the second."""
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    if moment.year in _DAY_ZERO_BY_YEAR:  # a day or more, in a cell that is formatted as h:mm
        return as_cell(moment - _DAY_ZERO_BY_YEAR[moment.year])
    if not isinstance(value, datetime):
        return value.isoformat()
    if moment.microsecond >= 500_000 and moment.year < 9999:
        moment += timedelta(seconds=1)
    return moment.isoformat(" ", "seconds").removesuffix(":00")


def _clock_text(seconds: float) -> str:
    """Return the duration as h:mm:ss, with up to three decimals."""
    whole_seconds, thousandths = divmod(round(seconds * 1000), 1000)
    whole_minutes, second = divmod(whole_seconds, 60)
    hours, minute = divmod(whole_minutes, 60)
    decimals = f".{thousandths:03}".rstrip("0").rstrip(".")
    return f"{hours}:{minute:02}:{second:02}{decimals}"


def _literal_text(literal: re.Match[str]) -> str:
    """Return what a match of `_LITERAL` shows. Colours, locales and padding show nothing."""
    return literal[literal.lastindex] if literal.lastindex else ""


class NumberFormat:
    """What a number format adds to a stored value: 80%, 007, 5 min, or a time of day."""

    def __init__(self, before: str = "", after: str = "", digits: int = 1, has_time: bool = False):
        self._before = before
        self._after = after
        self._digits = digits
        self._has_time = has_time

    @classmethod
    def of_code(cls, code: str) -> NumberFormat | None:
        """Parse a format code. None if it changes only the looks, as rounding and currency do."""
        code, _, _ = code.partition(";")  # the first section is for positive numbers
        without_literals = _LITERAL.sub(lambda found: " " * len(found[0]), code)
        if re.search("[ydhs]", without_literals, re.IGNORECASE):
            has_date_and_time = re.search("[yd].*h", without_literals, re.IGNORECASE)
            return cls(has_time=True) if has_date_and_time else None

        digits = _DIGITS.search(without_literals)
        if digits is None:
            return None
        before = _LITERAL.sub(_literal_text, code[: digits.start()])
        after = _LITERAL.sub(_literal_text, code[digits.end() :])
        return cls._of_parts(before, digits[0], after)

    @classmethod
    def of_text(cls, text: str) -> NumberFormat | None:
        """Return the format of a number as the sheet shows it, if that adds anything."""
        found = re.fullmatch(r"(\D*?)-?(\d(?:[\d.,'\s]*\d)?)(\D*)", text, re.DOTALL)
        if found is None:
            return None
        before, digits, after = found.groups()
        is_padded = re.fullmatch(r"0\d+", digits)
        return cls._of_parts(before, "0" * len(digits) if is_padded else "0", after)

    @classmethod
    def _of_parts(cls, before: str, digits: str, after: str) -> NumberFormat | None:
        """Return the format with this text around these digits, if that adds anything."""
        if after.strip() == "%":
            return cls(after="%")
        has_unit_with_slash = re.search(r"[^\W\d]/", after)
        rest = after.replace("/", "", 1) if has_unit_with_slash else after
        if re.search(r"[\d#?/]", rest):
            return None  # a fraction or an exponent
        width = len(digits) if set(digits) == {"0"} else 1
        if any(map(str.isalpha, before + after)):
            return cls(before, after, width)
        return cls(digits=width) if width > 1 else None

    def apply(self, cell: Cell) -> Cell:
        """Return the cell as the sheet shows it."""
        if isinstance(cell, str):
            is_day = self._has_time and re.fullmatch(r"\d{4}-\d\d-\d\d", cell)
            return f"{cell} 00:00" if is_day else cell
        if self._has_time:
            return cell
        number = cell_text(cell * 100 if self._after == "%" else cell).zfill(self._digits)
        if re.search(r"\.\d{3}$", number):
            number += "0"  # or the point could be taken to mark thousands
        return as_cell(f"{self._before}{number}{self._after}")


class EastAsianDate(NumberFormat):
    """The format of one of `EAST_ASIAN_DATE_FORMATS`. As a number, 1:30 would be 0.0625."""

    def apply(self, cell: Cell) -> Cell:
        return cell if isinstance(cell, str) else UNREAD_DATE


def format_of(number: int, code: str | None) -> NumberFormat | None:
    """Return an Excel workbook's format. A built-in one may have only its number."""
    if code is None and number in EAST_ASIAN_DATE_FORMATS:
        return EastAsianDate()
    return NumberFormat.of_code(code or "")
