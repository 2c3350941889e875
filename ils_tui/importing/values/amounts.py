"""Numbers and durations in cells."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.numbers import ZERO, parse_number
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.values.units import HOUR, MINUTE, SECONDS_IN, Unit, take_unit
from ils_tui.importing.values.words import fold, phrase_of, phrase_set

_UNSURE = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?([^\W\d]+)\.?)?")
_NUMBER = r"(?:\d+ )?\d+/\d+|\d(?:[\d.,'’]| (?=\d{3}))*|[.,]\d+"
_PART = re.compile(rf"({_NUMBER}) ?([^\W\d]*)\.?(?:,? (?:and |und |et |y |e )?)?")
_WITH_WORD = re.compile(rf"({_NUMBER}) ?(/ ?[^\W\d]\D*|[^\W\d]\D*|%)")
_DAYS_AND_CLOCK = re.compile(r"(\d{1,6})(?: ?(?:d|days?),? |\.)(\d\d?):(\d\d):(\d\d)")
_ISO_DAYS = re.compile(r"^p(?:t|(\d+d)t?)")
_MINUTE_MARK = re.compile(r"(?<=\d)['’′]$")
_FRACTION_SIGN = re.compile("(?<=[0-9])(?=[¼-¾⅐-⅞])")
_NOTHING = phrase_set("-, –, —, --, x, n/a, na, n.a., none, no, nein, non, keine, 无, /")


class Duration(NamedTuple):
    amount: Fraction
    unit: Unit | None = None
    """As the cell itself gives it."""


def is_nothing(cell: Cell) -> bool:
    """Empty, or a mark that stands for empty."""
    return isinstance(cell, str) and (not cell or (len(cell) < 6 and phrase_of(cell) in _NOTHING))


def is_amount(cell: Cell) -> bool:
    """At a glance."""
    return isinstance(cell, float) or bool(re.match(r"[-+]?[.,]?\d", cell))


def exact_text(cell: Cell) -> str:
    """Text that reads as the same number, whatever the decimal mark."""
    if isinstance(cell, str):
        return cell
    text = shown(cell)
    if "e" in text or len(text) > 10:
        return str(_stored(cell))
    return text + "0" * bool(_UNSURE.fullmatch(text))


def unpacked(cell: Cell, mark: str, role: str) -> Cell:
    """2:30, from the 2.3 of h.mm or the 230 of hhmm."""
    found = re.fullmatch(r"(\d+)(?:[.,](\d+))?" if mark else r"(\d*?)(\d\d?)", shown(cell))
    if found is None and not re.fullmatch(r"[\d.,]+", shown(cell)):
        return cell
    digits = found[2] or "" if found else ""
    second = digits.ljust(2, "0") if mark else digits.zfill(2)
    if found is None or not re.fullmatch(r"[0-5]\d", second):
        problem = f"{quoted(shown(cell))} is not a clock time, as its heading says"
        raise BadValue(problem, f"correct it, or pass --column-unit {role}=UNIT")
    return f"{int(found[1] or 0)}:{second}"


class Numbers:
    """Reads one table's numbers. Those that leave no doubt, such as 7,5, settle the others."""

    def __init__(self, cells: Iterable[Cell], mark: str | None, delimiter: str | None) -> None:
        marks = {_certain_mark(cell) for cell in cells if isinstance(cell, str)} - {None}
        self._mark = mark or (marks.pop() if len(marks) == 1 else None)
        self._delimiter = delimiter

    def number(self, cell: Cell) -> Fraction:
        if isinstance(cell, float):
            return _stored(cell)
        if mixed := re.fullmatch(r"(\d+) (\d+/\d+)", cell):
            return parse_number(mixed[1]) + parse_number(mixed[2])
        return parse_number(self._plain(cell))

    def with_word(self, cell: Cell) -> tuple[Fraction, str]:
        """From `500 pcs` or `80%`."""
        found = isinstance(cell, str) and _WITH_WORD.fullmatch(cell)
        if not found:
            return self.number(cell), ""
        number = self.number(found[1])
        return (number / 100, "") if found[2] == "%" else (number, found[2])

    def duration(self, cell: Cell, clock: int | None) -> Duration:
        """`clock` is the seconds in the first part of 1:30, if anything tells."""
        if isinstance(cell, float) or cell.isdigit():
            return Duration(self.number(cell))
        text = normalize("NFKC", _FRACTION_SIGN.sub(" ", cell)) if len(cell) < 100 else ""
        text = _MINUTE_MARK.sub(" min", fold(text).replace("⁄", "/").replace("時間", "时"))
        if found := _DAYS_AND_CLOCK.fullmatch(text):
            text = f"{int(found[1]) * 24 + int(found[2])}:{found[3]}:{found[4]}"
        if (found := _CLOCK.fullmatch(text)) and found[4] in (None, *SECONDS_IN):
            return _on_the_clock(found, SECONDS_IN.get(found[4] or "", clock))
        if text.startswith("-") and re.search("[:a-df-z]", text) and is_amount(text):
            raise BadValue(f"the time is negative ({cell})", "write a positive one")
        if found := _WITH_WORD.fullmatch(text):
            unit, rest = take_unit(found[2], alone=True)
            if unit.seconds and not unit.is_rate and not rest:
                return Duration(self.number(found[1]), unit)
        if in_words := self._in_words(_ISO_DAYS.sub(r"\1", text)):
            return in_words
        if re.search(r"[\d ][a-df-z]|^[a-z]+ ", text):
            remedy = "write one such as 2.5, 90 min, 2h 30m or 02:30:00"
            raise BadValue(f"{quoted(cell)} is not a length of time", remedy)
        return Duration(self.number(text if re.fullmatch(r"[\d /]+", text) else cell))

    def _in_words(self, text: str) -> Duration | None:
        """From `2h 30m`, `1 day 4 hours` or `2h30`."""
        position, seconds, sizes = 0, ZERO, list[int]()
        while position < len(text):
            if (part := _PART.match(text, position)) is None:
                return None
            size = SECONDS_IN.get(part[2])
            if (
                not part[2]
                and sizes[-1:] in ([HOUR], [MINUTE])
                and re.fullmatch(r"[0-5]\d", part[1])
            ):
                size = sizes[-1] // 60
            if size is None or (sizes and size >= sizes[-1]):
                return None
            seconds += self.number(part[1].rstrip(",")) * size
            sizes.append(size)
            position = part.end()
        return Duration(seconds / sizes[0], Unit(sizes[0])) if sizes else None

    def _plain(self, text: str) -> str:
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            return text
        if _UNSURE.fullmatch(text):
            # Where commas part the cells, a point is a decimal point, as it is in YAML.
            mark = self._mark or ("." if self._delimiter == "," and "." in text else None)
            if mark is None:
                problem = (
                    f"{quoted(text)} is ambiguous: '{grouped[1]}' may mark thousands or decimals"
                )
                raise BadValue(problem, "pass --decimal comma or --decimal point")
            if mark == grouped[1]:
                return text.replace(",", ".")
        return text.replace(grouped[1], "").replace(",", ".")


def _stored(number: float) -> Fraction:
    """0.1 is 1/10, and the result of =20/60 is 1/3."""
    text = shown(number)
    value = parse_number(text)
    if value.denominator > 10**9:
        simple = value.limit_denominator(100_000)
        if shown(float(simple)) == text:
            return simple
    return value


def _on_the_clock(found: re.Match[str], first: int | None) -> Duration:
    amount = int(found[1]) + Fraction(int(found[2]), 60)
    if found[3]:
        return Duration(amount + Fraction(found[3].replace(",", ".")) / HOUR, Unit(HOUR))
    if first not in (HOUR, MINUTE):
        raise BadValue(
            f"{quoted(found[0])} is ambiguous: a clock time may mean hours or minutes",
            "put (h:mm) or (mm:ss) in the heading, or pass --column-unit ROLE=h:mm",
        )
    return Duration(amount, Unit(first, is_clock=True))


def _certain_mark(text: str) -> str | None:
    number = found[1] if (found := _WITH_WORD.fullmatch(text[:100])) else text
    if _UNSURE.fullmatch(number):
        return None
    if grouped := _GROUPED.fullmatch(number):
        return grouped[2] or {",": ".", ".": ","}.get(grouped[1])
    found = re.fullmatch(r"\d*([.,])\d+", number)
    return found[1] if found else None
