"""The parser of numbers and durations in cells."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from ils_tui.io.tables.questions import ImportQuestion, Reading, reading
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.sources.currencies import names_currency
from ils_tui.io.tables.values.units import (
    HOUR,
    MINUTE,
    SECONDS_IN,
    Unit,
    extract_unit,
    working_seconds,
)
from ils_tui.io.tables.values.words import fold, phrase_of, phrase_set
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ZERO, parse_number

_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1,500, whose mark may be that of thousands or of decimals."""
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_PLAIN_NUMBER = re.compile(r"(?!\d+\.\d\d?\.)[-+]?[\d.,' ]*\d(?:/\d+)?|\d+:\d\d")
"""It does not match a date such as 12.01.2027."""
_CLOCK = re.compile(
    r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?(?P<unit>[^\W\d]+)\.?)?"
)
_NUMBER = r"(?:\d+ )?\d+/\d+|\d(?:[\d.,'’]| (?=\d{3}))*|[.,]\d+"
_PART_IN_WORDS = re.compile(rf"({_NUMBER}) ?([^\W\d]*)\.?(?:,? (?:and |und |et |y |e )?)?")
_NUMBER_AND_WORD = re.compile(rf"({_NUMBER}) ?(/ ?[^\W\d]\D*|[^\W\d]\D*|%)")
_DAYS_AND_CLOCK = re.compile(r"(\d{1,6})(?: ?(?:d|days?),? |\.)(\d\d?):(\d\d):(\d\d)")
_ISO_DAYS = re.compile(r"^p(?:t|(\d+d)t?)")
_MINUTE_MARK = re.compile(r"(?<=\d)['’′]$")
_FRACTION_SIGN = re.compile("(?<=[0-9])(?=[¼-¾⅐-⅞])")
_BEFORE_AMOUNT = re.compile(
    r"(?:(?:ca|approx|about|max|min|up to)\.? ?|[~≈<>≤≥] ?)?(?P<currency>[^\d\s]{0,4}) ?(?=\.?\d)",
    re.IGNORECASE,
)
_BLANK_MARKS = phrase_set("-, –, —, --, x, n/a, na, n.a., none, no, nein, non, keine, 无, /")


class Duration(NamedTuple):
    """A length of time as a cell gives it."""

    amount: Fraction
    unit: Unit | None = None
    """None for a plain number, which is in the unit of its column."""


def is_blank(cell: Cell) -> bool:
    """Return whether the cell is empty, or has a mark for empty, such as `-` or `n/a`."""
    if not isinstance(cell, str):
        return False
    return not cell or (len(cell) < 6 and phrase_of(cell) in _BLANK_MARKS)


def is_amount(cell: Cell) -> bool:
    """Return whether the cell begins like a number. Parsing it may still fail."""
    return isinstance(cell, float) or bool(re.match(r"[-+]?[.,]?\d", cell))


def states_amount(text: str) -> bool:
    """Return whether the text gives an amount, as `80 EUR/h`, `$80/h` and `ca. 80/h` do."""
    found = _BEFORE_AMOUNT.match(text)
    if found is None:
        return is_amount(text)
    return is_amount(text) or not found["currency"] or names_currency(found["currency"])


def is_plain_number(cell: Cell) -> bool:
    """Return whether the cell is a number or a clock time, with no unit."""
    return isinstance(cell, float) or bool(_PLAIN_NUMBER.fullmatch(cell))


def exact_text(cell: Cell) -> str:
    """Return text that reads as the same number, whatever the decimal mark."""
    if isinstance(cell, str):
        return cell
    text = cell_text(cell)
    if "e" in text or len(text) > 10:
        return str(_float_as_fraction(cell))
    return f"{text}0" if _AMBIGUOUS.fullmatch(text) else text


def unpack_clock_time(cell: Cell, mark: str, role_key: str) -> Cell:
    """Return 2:30 for the 2.3 of h.mm, or the 230 of hhmm. What is no number stays as it is."""
    text = cell_text(cell)
    if not re.fullmatch(r"[\d.,]+", text):
        return cell
    found = re.fullmatch(r"(\d+)(?:[.,](\d+))?" if mark else r"(\d*?)(\d\d?)", text)
    if found:
        whole, digits = found.groups(default="")
        sixtieths = digits.ljust(2, "0") if mark else digits.zfill(2)
        if re.fullmatch(r"[0-5]\d", sixtieths):
            return f"{int(whole or 0)}:{sixtieths}"
    problem = f"{quoted(text)} is not a clock time, as its heading says"
    raise BadValue(problem, f"correct it, or pass --column-unit {role_key}=UNIT")


class NumberParser:
    """Parses the numbers of one table.

    Unless the decimal mark is given, the cells that leave no doubt, such as 7,5, settle it.
    """

    def __init__(
        self, cells: Iterable[Cell], decimal_mark: str | None, delimiter: str | None
    ) -> None:
        marks = {_certain_decimal_mark(cell) for cell in cells if isinstance(cell, str)} - {None}
        self.decimal_mark = decimal_mark
        if not decimal_mark and len(marks) == 1:
            self.decimal_mark = marks.pop()
        self._delimiter = delimiter

    def number(self, cell: Cell) -> Fraction:
        if isinstance(cell, float):
            return _float_as_fraction(cell)
        if mixed := re.fullmatch(r"(\d+) (\d+/\d+)", cell):
            whole, fraction = mixed.groups()
            return parse_number(whole) + parse_number(fraction)
        return parse_number(self._without_thousands_marks(cell))

    def number_and_word(self, cell: Cell) -> tuple[Fraction, str]:
        """Parse a cell such as `500 pcs`. `80%` is 4/5, with no word."""
        found = _NUMBER_AND_WORD.fullmatch(cell) if isinstance(cell, str) else None
        if found is None:
            return self.number(cell), ""
        digits, word = found.groups()
        number = self.number(digits)
        return (number / 100, "") if word == "%" else (number, word)

    def leading_number(self, cell: Cell) -> Fraction:
        """Parse the cell's number, and ignore a word after it."""
        number, _ = self.number_and_word(cell)
        return number

    def duration(
        self, cell: Cell, clock_seconds: int | None, day_hours: Fraction | None = None
    ) -> Duration:
        """Parse a cell such as `2.5`, `90 min`, `2h 30m` or `1:30`.

        `clock_seconds` is the length of the unit of the 1 in 1:30, if anything tells. `day_hours`
        is the length of the day in `1 day 4 hours`, if it is a working day.
        """
        if isinstance(cell, float) or cell.isdigit():
            return Duration(self.number(cell))
        text = _normalise_duration(cell)

        clock = _CLOCK.fullmatch(text)
        if clock and clock["unit"] in (None, *SECONDS_IN):
            return _clock_duration(clock, SECONDS_IN.get(clock["unit"] or "", clock_seconds))
        if text.startswith("-") and re.search("[:a-df-z]", text) and is_amount(text):
            raise BadValue(f"the time is negative ({cell})", "write a positive one")
        if found := _NUMBER_AND_WORD.fullmatch(text):
            digits, word = found.groups()
            unit, other_words = extract_unit(word, alone=True)
            if unit.seconds and not unit.is_rate and not other_words:
                return Duration(self.number(digits), unit)
        if in_words := self._duration_in_words(_ISO_DAYS.sub(r"\1", text), day_hours):
            return in_words
        if re.search(r"[\d ][a-df-z]|^[a-z]+ ", text):  # any letter but the e of 1e3
            remedy = "write one such as 2.5, 90 min, 2h 30m or 02:30:00"
            raise BadValue(f"{quoted(cell)} is not a length of time", remedy)
        return Duration(self.number(text if re.fullmatch(r"[\d /]+", text) else cell))

    def _duration_in_words(self, text: str, day_hours: Fraction | None) -> Duration | None:
        """Parse `2h 30m`, `1 day 4 hours` or `2h30`, in its first unit. None for other text."""
        position = 0
        seconds = ZERO
        sizes: list[int] = []
        while position < len(text):
            part = _PART_IN_WORDS.match(text, position)
            if part is None:
                return None
            digits, word = part.groups()
            size = SECONDS_IN.get(word)
            follows_sexagesimal = bool(sizes) and sizes[-1] in (HOUR, MINUTE)
            if not word and follows_sexagesimal and re.fullmatch(r"[0-5]\d", digits):
                size = sizes[-1] // 60
            if size is None or (sizes and size >= sizes[-1]):
                return None
            seconds += self.number(digits.rstrip(",")) * working_seconds(size, day_hours)
            sizes.append(size)
            position = part.end()
        if not sizes:
            return None
        return Duration(seconds / working_seconds(sizes[0], day_hours), Unit(sizes[0]))

    def _without_thousands_marks(self, text: str) -> str:
        """Return 1500.5 for `1.500,5`. A number without such marks stays as it is."""
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            return text
        mark = grouped[1]
        if _AMBIGUOUS.fullmatch(text):
            decimal_mark = self.decimal_mark
            # Where commas part the cells, a point is a decimal point, as it is in YAML.
            if not decimal_mark and self._delimiter == "," and mark == ".":
                decimal_mark = "."
            if not decimal_mark:
                problem = f"{quoted(text)} is ambiguous: '{mark}' may mark thousands or decimals"
                raise ImportQuestion(problem, _decimal_readings(text, mark))
            if mark == decimal_mark:
                return text.replace(",", ".")
        return text.replace(mark, "").replace(",", ".")


def _decimal_readings(text: str, mark: str) -> list[Reading]:
    """Return the two readings of a number such as 1,500."""
    as_decimals = text.replace(mark, ".").rstrip("0").rstrip(".")
    as_thousands = text.replace(mark, "")
    return [
        reading(f"it is {as_decimals if mark == ',' else as_thousands}", "--decimal", "comma"),
        reading(f"it is {as_decimals if mark == '.' else as_thousands}", "--decimal", "point"),
    ]


def _normalise_duration(cell: str) -> str:
    """Return the folded text, with signs such as ½ and ' written out, and days as hours."""
    if len(cell) >= 100:
        return ""
    text = normalize("NFKC", _FRACTION_SIGN.sub(" ", cell))
    text = _MINUTE_MARK.sub(" min", fold(text).replace("⁄", "/").replace("時間", "时"))
    if found := _DAYS_AND_CLOCK.fullmatch(text):
        days, hours, minutes, seconds = found.groups()
        return f"{int(days) * 24 + int(hours)}:{minutes}:{seconds}"
    return text


def _float_as_fraction(number: float) -> Fraction:
    """Return the fraction that a workbook's number stands for: 1/10 for 0.1, 1/3 for =20/60."""
    text = cell_text(number)
    value = parse_number(text)
    if value.denominator > 10**9:
        simple = value.limit_denominator(100_000)
        if cell_text(float(simple)) == text:
            return simple
    return value


def _clock_duration(clock: re.Match[str], first_part_seconds: int | None) -> Duration:
    first, second, third, _ = clock.groups()
    amount = int(first) + Fraction(int(second), 60)
    if third:
        return Duration(amount + Fraction(third.replace(",", ".")) / HOUR, Unit(HOUR))
    if first_part_seconds not in (HOUR, MINUTE):
        raise BadValue(
            f"{quoted(clock[0])} is ambiguous: a clock time may mean hours or minutes",
            "put (h:mm) or (mm:ss) in the heading, or pass --column-unit ROLE=h:mm",
        )
    return Duration(amount, Unit(first_part_seconds, is_clock=True))


def _certain_decimal_mark(text: str) -> str | None:
    """Return the decimal mark that the text's number shows beyond doubt, if it shows one."""
    with_word = _NUMBER_AND_WORD.fullmatch(text[:100])
    number = with_word[1] if with_word else text
    if _AMBIGUOUS.fullmatch(number):
        return None
    if grouped := _GROUPED.fullmatch(number):
        thousands_mark, decimal_mark = grouped.groups()
        return decimal_mark or {",": ".", ".": ","}.get(thousands_mark)
    found = re.fullmatch(r"\d*([.,])\d+", number)
    return found[1] if found else None
