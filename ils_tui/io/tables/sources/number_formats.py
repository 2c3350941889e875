"""What a stored value means under its number format: 80%, 007, 12 t, a date or a duration.

A cell means what the sheet shows, with two exceptions. No digit is rounded away. And what only
decorates a number, as a colour or brackets do, is left out. A number with a currency is `Money`.
"""

from __future__ import annotations

import math
import re
from decimal import Decimal

from ils_tui.io.tables.sources.cells import Cell, Money, cell_text, clean_text
from ils_tui.io.tables.sources.currencies import names_currency
from ils_tui.io.tables.sources.format_codes import (
    CALENDAR,
    CLOCK,
    DATE_OR_TIME,
    DIGITS,
    FormatSection,
    Symbol,
    Token,
    parse_format_code,
)
from ils_tui.io.tables.sources.serial_dates import DateSystem, duration_text

_BUILT_IN_CODES = {
    **dict.fromkeys([5, 6, 42], '"$"0'),
    **dict.fromkeys([7, 8, 44], '"$"0.00'),
    **dict.fromkeys([9, 10, 67, 68], "0%"),
    **dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 55), 57, 58], "yyyy-mm-dd"),
    **dict.fromkeys([*range(71, 75), 81], "yyyy-mm-dd"),
    # 34, 35, 55 and 56 are dates in Japan and times in China. The size of the value tells which.
    **dict.fromkeys([*range(18, 22), *range(32, 36), 45, 47, 55, 56, 75, 76, 78, 80], "h:mm:ss"),
    **dict.fromkeys([22, 77], "yyyy-mm-dd h:mm"),
    **dict.fromkeys([46, 79], "[h]:mm:ss"),
}
"""For Excel's built-in formats that change a meaning, a code that means the same."""
_MOST_DAYS_OF_DURATION = 367
_SHOWN = (Symbol.LITERAL, Symbol.CURRENCY, Symbol.PERCENT)
_MEANINGFUL = re.compile(r"[^\W_]|['’′]")  # a letter, a digit, or the mark of minutes
_SIGNS_OF_NEGATIVE = "()-− "
_MULTIPLIERS = {
    1: re.compile(r"^ *(?:k|tsd\.?|thousands?|千)(?!\w)", re.IGNORECASE),
    2: re.compile(r"^ *(?:mm?|mn|mio\.?|millions?|百万)(?!\w)", re.IGNORECASE),
}
"""The words that undo so many scaling commas: 12k is 12,000."""


def built_in_code(number: int) -> str:
    """Return the code of a format that an Excel workbook gives only by its number."""
    return _BUILT_IN_CODES.get(number, "General")


class NumberFormat:
    """A number format, which turns a stored value into a cell."""

    def __init__(self, code: str, dates: DateSystem) -> None:
        sections, for_text = parse_format_code(code)
        self._layouts = [(each.condition, _layout(each, sections[0], dates)) for each in sections]
        self._text_tokens = for_text.tokens if for_text and _has_words(for_text.tokens) else []
        self._cells: dict[Cell, Cell] = {}

    @property
    def is_plain(self) -> bool:
        """Whether it leaves every value as it is."""
        return not self._text_tokens and all(layout is None for _, layout in self._layouts)

    def apply(self, stored: Cell) -> Cell:
        cell = self._cells.get(stored)
        if cell is None:
            cell = self._of_text(stored) if isinstance(stored, str) else self._of_number(stored)
            self._cells[stored] = cell
        return cell

    def _of_text(self, text: str) -> str:
        tokens = self._text_tokens
        if not tokens or not text:
            return text
        parts = [text if token.symbol is Symbol.TEXT else token.text for token in tokens]
        return clean_text("".join(parts))

    def _of_number(self, value: float) -> Cell:
        for condition, layout in self._layouts:
            if condition is None or condition.holds(value):
                return layout.cell(value) if layout and math.isfinite(value) else value
        return value


class _WordLayout:
    """A section that shows words in place of the number, as `"yes";;"no"` does."""

    def __init__(self, section: FormatSection) -> None:
        self._text = clean_text("".join(token.text for token in section.tokens))

    def cell(self, value: float) -> Cell:
        return self._text


class _DateLayout:
    """A section that shows a date, a time of day or a duration."""

    def __init__(self, section: FormatSection, dates: DateSystem) -> None:
        symbols = section.symbols
        self._dates = dates
        self._is_elapsed = Symbol.ELAPSED in symbols
        self._shows_calendar = bool(symbols & CALENDAR)
        self._shows_day_and_time = bool(symbols & CLOCK and symbols & (DATE_OR_TIME - CLOCK))

    def cell(self, value: float) -> Cell:
        if self._shows_calendar:
            is_duration = 0 < value < 1  # a time without a day
        else:  # `h:mm` hides whole days, which belong to the duration unless they make a date
            is_duration = self._is_elapsed or value < _MOST_DAYS_OF_DURATION
        if is_duration:
            return duration_text(value)
        return self._dates.date_text(value, self._shows_day_and_time)


class _DigitLayout:
    """A section that shows the number's digits, perhaps scaled, padded or among text."""

    def __init__(self, section: FormatSection) -> None:
        tokens = section.tokens
        symbols = section.symbols
        whole = _whole_part(tokens)
        self._places = [tokens[position] for position in whole]
        if symbols & {Symbol.FRACTION, Symbol.EXPONENT} or _is_only_grouped(self._places):
            self._places = []
        self._before = _shown_text(tokens[: whole.start])
        self._after = _shown_text(tokens[whole.stop :])

        commas = sum(len(token.text) for token in tokens if token.symbol is Symbol.SCALING)
        if commas in _MULTIPLIERS and _MULTIPLIERS[commas].match(self._after):
            self._after = _MULTIPLIERS[commas].sub("", self._after)
            commas = 0
        self._exponent = (2 if Symbol.PERCENT in symbols else 0) - 3 * commas

        has_text_inside = any(token.symbol in _SHOWN for token in self._places)
        if not has_text_inside and symbols & {Symbol.POINT, Symbol.GROUPING}:
            self._places = []  # Leading zeros make a name, such as 007, only of a whole number.
        is_padded = self._places[:-1].count(Token(Symbol.DIGIT, "0")) > 0
        has_currency = _has_currency(tokens)
        has_text_around = bool(self._before + self._after) and (has_currency or _has_words(tokens))
        if not has_text_around and not has_text_inside:
            self._after = "%" if "%" in self._before + self._after else ""
            self._before = ""
        self._is_text = has_text_inside or is_padded or bool(self._before + self._after)
        self._is_money = has_currency and not has_text_inside and not is_padded
        self._least_decimals = 0
        if self._is_money and Symbol.POINT in symbols:
            self._least_decimals = tokens[whole.stop :].count(Token(Symbol.DIGIT, "0"))
        self.is_plain = not self._is_text and not self._exponent

    def cell(self, value: float) -> Cell:
        number = Decimal(cell_text(value)).scaleb(self._exponent)
        if not self._is_text:
            return float(number)
        if not self._is_money:
            return self._text(number)
        money = Money(number)
        money.text = self._text(number)
        return money

    def _text(self, number: Decimal) -> str:
        whole, _, decimals = f"{abs(number).normalize():f}".partition(".")
        decimals = decimals.ljust(self._least_decimals, "0")
        if len(decimals) == 3:
            decimals += "0"  # or the point could be taken to mark thousands
        digits = self._fill_places(whole)
        if decimals:
            digits += f".{decimals}"
        if number >= 0:
            return clean_text(self._before + digits + self._after)
        # The value stays negative, whether the sheet says so by a sign, brackets or a colour.
        before = self._before.lstrip(_SIGNS_OF_NEGATIVE).removesuffix("-")
        return clean_text("-" + before + digits + self._after.rstrip(_SIGNS_OF_NEGATIVE))

    def _fill_places(self, digits: str) -> str:
        """Put the digits in their places from the right. The first place takes all that remain."""
        text = ""
        for token in reversed(self._places):
            if token.symbol is Symbol.DIGIT:
                text = (digits[-1:] or token.text.strip("#?")) + text
                digits = digits[:-1]
            elif token.symbol in _SHOWN:
                text = token.text + text
        return digits + text


def _layout(
    section: FormatSection, first: FormatSection, dates: DateSystem
) -> _WordLayout | _DateLayout | _DigitLayout | None:
    """Return how the section shows a number, or None if it leaves the number as it is."""
    if section.symbols & DATE_OR_TIME:
        return _DateLayout(section, dates)
    if section.symbols & DIGITS:
        layout = _DigitLayout(section)
        return None if layout.is_plain else layout
    is_dash = _shown_text(section.tokens).strip().endswith("-")  # as accountants' `CHF -` for 0
    if _has_words(section.tokens) and not is_dash and Symbol.TEXT not in section.symbols:
        return _WordLayout(section)
    # A number that shows as nothing, or as a dash, still has the unit of the others.
    return None if section is first else _layout(first, first, dates)


def _whole_part(tokens: list[Token]) -> range:
    """Return the positions from the first to the last place of the number's whole part."""
    positions: list[int] = []
    for position, token in enumerate(tokens):
        if token.symbol in (Symbol.POINT, Symbol.EXPONENT) and not positions:
            return range(position, position)
        if token.symbol in (Symbol.POINT, Symbol.EXPONENT):
            break
        if token.symbol in DIGITS:
            positions.append(position)
    return range(positions[0], positions[-1] + 1)


def _is_only_grouped(places: list[Token]) -> bool:
    """Return whether the text among the places only marks thousands, as in `#\\ ##0`."""
    pattern = "".join(token.text for token in places)
    return bool(re.fullmatch(r"[#?]+(?:[\s'’,.][#?]{2,3})*(?:[\s'’,.][#?][#?0]0|\s000)", pattern))


def _shown_text(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens if token.symbol in _SHOWN)


def _has_currency(tokens: list[Token]) -> bool:
    # A currency's token without a text only sets a locale.
    has_token = any(token.symbol is Symbol.CURRENCY and token.text for token in tokens)
    return has_token or names_currency(_shown_text(tokens))


def _has_words(tokens: list[Token]) -> bool:
    literals = [token.text for token in tokens if token.symbol is Symbol.LITERAL]
    return bool(_MEANINGFUL.search("".join(literals)))
