"""The parser of a column of dates. The whole column tells whether the day comes first."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from ils_tui.io.tables.questions import ImportQuestion, reading
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.values.shifts import DAYS
from ils_tui.io.tables.values.words import fold, word_set
from ils_tui.model.calendar.dates import MONTHS, normalise_date_text, parse_date
from ils_tui.util.errors import BadValue, quoted

_EITHER_WAY = re.compile(r"(?<![\d/:-])(\d\d?)([-/])(\d\d?)\2(\d{4}|\d\d)(?![\d/:-])")
_SHORT_YEAR = re.compile(r"^(?P<day>\d\d?(?:\.\d\d?\.|[- ][a-z]+\.?[- ]))(?P<year>\d\d)(?![\d:])")
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)")
_CHINESE = re.compile(r"(?:(\d{4}) ?[年년] ?)?(\d\d?) ?[月월] ?(\d\d?)(?: ?[日号일])?")
_HOUR_WORD = re.compile(
    r"(?:,? (?:a |um )?|(?<=[日号]))(?P<hour>[012]?\d)"
    r"(?: ?[h时点] ?|\.(?=\d\d uhr)|(?= uhr))(?P<minute>\d\d?)?(?:分| uhr)?$"
)
_LIKE_A_DATE = re.compile(r"\d([-./]) ?\d+\1|\d:\d|\d ?[年년月월] ?\d")
_ENGLISH_MONTH = {
    word: english
    for english, spellings in zip(
        MONTHS,
        (
            "januar jänner janvier janv enero ene gennaio gen",
            "februar février févr fév febrero febbraio",
            "märz mär mrz mars marzo",
            "avril avr abril abr aprile",
            "mai mayo maggio mag",
            "juni juin junio giugno giu",
            "juli juillet juil julio luglio lug",
            "août agosto ago",
            "septembre septiembre settembre set",
            "oktober okt octobre octubre ottobre ott",
            "novembre noviembre",
            "dezember dez décembre déc diciembre dic dicembre",
        ),
    )
    for word in word_set(spellings)
}
_MONTH_STARTS = [*_ENGLISH_MONTH, *(month[:3].lower() for month in MONTHS)]
_MONTH_WORD = re.compile(rf"(?<![a-z])({'|'.join(_MONTH_STARTS)})")
_ORDER_READINGS = (
    reading("the day comes first", "--day-first"),
    reading("the month comes first", "--month-first"),
)


def is_date(cell: Cell) -> bool:
    """Return whether the cell is meant as a date, right or wrong."""
    text = cell_text(cell)[:100]
    has_month = _MONTH_WORD.search(fold(text)) and re.search(r"\d", text)
    return bool(_LIKE_A_DATE.search(text) or _COMPACT.fullmatch(text) or has_month)


def shows_order(text: str) -> bool | None:
    """Return whether a date such as 13/01/2027 has a number above 12. None for other text."""
    found = _EITHER_WAY.search(text)
    return None if found is None else _shown_order(found) is not None


def with_day_and_month_swapped(iso_text: str) -> str | None:
    """Return 2027-01-11 for 2027-11-01, with any time that follows. None after the 12th."""
    found = re.fullmatch(r"(\d{4})-(\d\d)-(0[1-9]|1[0-2])(.*)", iso_text)
    if found is None:
        return None
    year, month, day, time = found.groups()
    return f"{year}-{day}-{month}{time}"


class OrderEvidence(NamedTuple):
    """A date that can be read only one way, as 13/01/2027, and so shows its column's order."""

    text: str
    is_day_first: bool


class DateParser:
    """Parses the dates of one column, and records what it had to assume.

    `day_first` counts only if no date shows the order. A date without a year is taken to be the one
    that is closest to `near`.

    Attributes:
        evidence: The first date that shows whether the day comes first.
        needed_order: Whether a parsed date could have been read either way.
        has_short_years: Whether a parsed date had a year of two digits.
        lacks_years: Whether a parsed date had no year.
    """

    def __init__(self, cells: Iterable[Cell], day_first: bool | None, near: date) -> None:
        self._near = near
        self.evidence = _find_evidence(cells)
        self._day_first = self.evidence.is_day_first if self.evidence else day_first
        self.needed_order = False
        self.has_short_years = False
        self.lacks_years = False

    def parse(self, cell: Cell) -> date:
        text = cell_text(cell)
        plain = _in_english(text)
        plain = _EITHER_WAY.sub(lambda found: self._as_iso(found, text), plain)
        plain = _SHORT_YEAR.sub(lambda found: found["day"] + self._full_year(found["year"]), plain)
        try:
            moment = parse_date(plain, self._near)
        except BadValue as error:
            problem = error.problem.replace(quoted(plain), quoted(text))
            raise BadValue(problem, error.remedy) from None
        if not re.search(r"\d{4}", plain):
            self.lacks_years = True
        return moment

    def _as_iso(self, found: re.Match[str], text: str) -> str:
        """Return a date such as 01/02/2027 as year, month and day, in the column's order."""
        one, _, other, year = found.groups()
        is_day_first = _shown_order(found)
        evidence = self.evidence
        if evidence and is_day_first not in (None, evidence.is_day_first):
            first = "day" if is_day_first else "month"
            problem = f"{quoted(text)} has the {first} first, unlike {quoted(evidence.text)}"
            raise BadValue(problem, "write the whole column one way")
        if is_day_first is None and int(one) != int(other):
            if self._day_first is None:
                problem = f"{quoted(text)} is ambiguous: no date here shows if the day comes first"
                raise ImportQuestion(problem, _ORDER_READINGS)
            self.needed_order = True
        month_and_day = f"{other}-{one}" if self._day_first else f"{one}-{other}"
        return f"{self._full_year(year)}-{month_and_day}"

    def _full_year(self, digits: str) -> str:
        if len(digits) > 2:
            return digits
        self.has_short_years = True
        return f"20{digits}"


def _find_evidence(cells: Iterable[Cell]) -> OrderEvidence | None:
    for cell in cells:
        found = _EITHER_WAY.search(normalise_date_text(cell_text(cell)))
        is_day_first = _shown_order(found) if found else None
        if is_day_first is not None:
            return OrderEvidence(cell_text(cell), is_day_first)
    return None


def _shown_order(found: re.Match[str]) -> bool | None:
    """Return whether the day comes first, or None if the date's numbers do not show it."""
    one, _, other, _ = found.groups()
    first_is_day = int(one) > 12
    second_is_day = int(other) > 12
    return None if first_is_day == second_is_day else first_is_day


def _in_english(text: str) -> str:
    """Return the date with English names of days and months, and a time such as `6:00`."""
    plain = fold(normalise_date_text(text))
    plain = _HOUR_WORD.sub(lambda found: f" {found['hour']}:{found['minute'] or 0:0>2}", plain)
    plain = _CHINESE.sub(_from_chinese, plain)
    plain = re.sub(r"^([a-z]+)\.?(?=,? \d\d?[./ ])", _english_weekday, plain)
    if compact := _COMPACT.fullmatch(plain):
        plain = "-".join(compact.groups())
    plain = re.sub(r"[a-z]+", lambda word: _ENGLISH_MONTH.get(word[0], word[0]).lower(), plain)
    return re.sub(" de | uhr$", " ", plain).strip()


def _from_chinese(found: re.Match[str]) -> str:
    year, month, day = found.groups()
    if year or not 1 <= int(month) <= 12:
        return f"{year or ''}-{month}-{day}"
    return f"{day} {MONTHS[int(month) - 1].lower()}"


def _english_weekday(found: re.Match[str]) -> str:
    # `Mar 12` is in March, whatever it means in Spanish.
    is_month = found[1] == "mar" and not re.match(r",? \d+[./]", found.string[found.end() :])
    return found[0] if is_month else DAYS.get(found[1], found[0]).lower()
