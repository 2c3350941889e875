"""A column of dates. The whole column tells whether the day comes first."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date

from ils_tui.core.dates import MONTHS, parse_date, tidy
from ils_tui.core.errors import BadValue, quoted
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.values.shifts import DAYS
from ils_tui.importing.values.words import fold, word_set

_EITHER_WAY = re.compile(r"(?<![\d/:-])(\d\d?)([-/])(\d\d?)\2(\d{4}|\d\d)(?![\d/:-])")
_SHORT_YEAR = re.compile(r"^(\d\d?(?:\.\d\d?\.|[- ][a-z]+\.?[- ]))(\d\d)(?![\d:])")
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)")
_CHINESE = re.compile(r"(?:(\d{4}) ?[年년] ?)?(\d\d?) ?[月월] ?(\d\d?)(?: ?[日号일])?")
_HOUR_WORD = re.compile(
    r"(?:,? (?:a |um )?|(?<=[日号]))([012]?\d)"
    r"(?: ?[h时点] ?|\.(?=\d\d uhr)|(?= uhr))(\d\d?)?(?:分| uhr)?$"
)
_LIKE_A_DATE = re.compile(r"\d([-./]) ?\d+\1|\d:\d|\d ?[年년月월] ?\d")
_MONTHS = {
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
_MONTH_WORD = re.compile(rf"(?<![a-z])({'|'.join([*_MONTHS, *(m[:3].lower() for m in MONTHS)])})")


def is_date(cell: Cell) -> bool:
    """Whether it is meant as one, right or wrong."""
    text = shown(cell)[:100]
    has_month = _MONTH_WORD.search(fold(text)) and re.search(r"\d", text)
    return bool(_LIKE_A_DATE.search(text) or _COMPACT.fullmatch(text) or has_month)


class Dates:
    def __init__(self, cells: Iterable[Cell], day_first: bool | None, near: date) -> None:
        self._near = near
        self.proof: tuple[str, bool] | None = None
        """The first date that can be read only one way, and whether its day comes first."""
        self.has_short_years = False
        self.lacks_years = False
        self.needed_order = False
        for cell in cells:
            found = _EITHER_WAY.search(tidy(shown(cell)))
            if found and (order := _only_order(found)) is not None:
                self.proof = shown(cell), order
                break
        self._day_first = self.proof[1] if self.proof else day_first

    def parse(self, cell: Cell) -> date:
        text = shown(cell)
        plain = _HOUR_WORD.sub(lambda at: f" {at[1]}:{at[2] or 0:0>2}", fold(tidy(text)))
        plain = _CHINESE.sub(_from_chinese, plain)
        plain = re.sub(r"^([a-z]+)\.?(?=,? \d\d?[./ ])", _weekday, plain)
        if compact := _COMPACT.fullmatch(plain):
            plain = "-".join(compact.groups())
        plain = re.sub(r"[a-z]+", lambda word: _MONTHS.get(word[0], word[0]).lower(), plain)
        plain = re.sub(" de | uhr$", " ", plain).strip()
        plain = _EITHER_WAY.sub(lambda found: self._ordered(found, text), plain)
        plain = _SHORT_YEAR.sub(lambda found: found[1] + self._year(found[2]), plain)
        try:
            moment = parse_date(plain, self._near)
        except BadValue as error:
            raise BadValue(
                error.problem.replace(quoted(plain), quoted(text)), error.remedy
            ) from None
        self.lacks_years |= not re.search(r"\d{4}", plain)
        return moment

    def _ordered(self, found: re.Match[str], text: str) -> str:
        one, _, other, year = found.groups()
        order = _only_order(found)
        if self.proof and order not in (None, self.proof[1]):
            first = "month" if self.proof[1] else "day"
            problem = f"{quoted(text)} has the {first} first, unlike {quoted(self.proof[0])}"
            raise BadValue(problem, "write the whole column one way")
        if order is None and int(one) != int(other):
            if self._day_first is None:
                problem = f"{quoted(text)} is ambiguous: no date here shows if the day comes first"
                raise BadValue(problem, "pass --day-first or --month-first")
            self.needed_order = True
        day, month = (one, other) if self._day_first else (other, one)
        return f"{self._year(year)}-{month}-{day}"

    def _year(self, digits: str) -> str:
        self.has_short_years |= len(digits) == 2
        return digits if len(digits) > 2 else f"20{digits}"


def _from_chinese(found: re.Match[str]) -> str:
    year, month, day = found.groups()
    if year or not 1 <= int(month) <= 12:
        return f"{year or ''}-{month}-{day}"
    return f"{day} {MONTHS[int(month) - 1].lower()}"


def _weekday(found: re.Match[str]) -> str:
    """`Mar 12` is in March, whatever it means in Spanish."""
    is_month = found[1] == "mar" and not re.match(r",? \d+[./]", found.string[found.end() :])
    return found[0] if is_month else DAYS.get(found[1], found[0]).lower()


def _only_order(found: re.Match[str]) -> bool | None:
    one, other = int(found[1]), int(found[3])
    return None if (one > 12) == (other > 12) else one > 12
