"""The parser of a processor's shifts in one cell, in several languages."""

from __future__ import annotations

import re
from datetime import timedelta

from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.values.words import fold, phrase_of, phrase_set, word_set
from ils_tui.model.calendar.dates import DAY, normalise_date_text, parse_time_of_day
from ils_tui.model.calendar.shifts import WEEK, Shift, mistaken_night, parse_days, parse_shift
from ils_tui.util.errors import BadValue, quoted

_ALWAYS = phrase_set("24/7, 24x7, always, continuous")
DAYS = {
    word: english
    for english, spellings in {
        "Mon": "mo montag lun lundi lunes lunedì",
        "Tue": "di dienstag mar mardi martes martedì",
        "Wed": "mi mittwoch mer mercredi mié miércoles mercoledì",
        "Thu": "do donnerstag jeu jeudi jue jueves gio giovedì",
        "Fri": "fr freitag ven vendredi vie viernes venerdì",
        "Sat": "sa samstag sam samedi sáb sábado sabato",
        "Sun": "so sonntag dim dimanche dom domingo domenica",
    }.items()
    for word in word_set(spellings)
}
_BETWEEN_SHIFTS = re.compile(
    r"[;|\r\n]|(?:(?<=\d)|(?<=[ap]m))\s*(?:[,+&/]|\band\b|\s(?=(?!to|[ap]m)[a-z]))", re.I
)
_DAY_AND_TIME = r"([a-z]+)\.? ?(\d[\d:.]*(?: ?[ap]\.?m\.?)?)"
_SPAN_OF_DAYS = re.compile(rf"{_DAY_AND_TIME}(?: ?- ?| to ){_DAY_AND_TIME}")
_CHINESE_DAYS = dict(
    zip("一二三四五六日天", ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun", "Sun"])
)
_TO_ENGLISH = {
    r"(?<=\d) ?h(\d\d)": r":\1",
    r"(?<=\d) ?(?:h|uhr)\b|\b(?:von|du|de|dal|dalle)\b": "",
    r" (?:until|till|through|thru|bis|au|à|a|al|alle) |[至到~～]": "-",
    "[；，、]": ",",
    "：": ":",
}


def is_always(cell: Cell) -> bool:
    """Return whether the cell says that the processor works at all hours, as `24/7` does."""
    return phrase_of(cell_text(cell)) in _ALWAYS


def is_shift(cell: Cell) -> bool:
    """Return whether the cell looks like working hours. Parsing it may still fail."""
    hours = re.search(
        r"\d(?: ?[ap]m)? ?(?:[-–—]|to) ?(?:[A-Za-z]+ )?\d", _in_english(cell_text(cell))
    )
    return is_always(cell) or bool(hours)


def parse_shifts(text: str) -> tuple[Shift, ...]:
    """Parse a list of shifts. Hours that name no days are on the days of the shift before."""
    shifts: list[Shift] = []
    without_brackets = re.sub(r"[][\"']", "", _in_english(text))
    for piece in _BETWEEN_SHIFTS.split(without_brackets):
        shift = piece.strip(" ,")
        if not shift:
            continue
        if span := _SPAN_OF_DAYS.fullmatch(normalise_date_text(shift)):
            shifts += _shifts_of_span(span)
            continue
        if shifts and shift[0].isdigit():
            days, _, _ = str(shifts[-1]).partition(" ")
            shift = f"{days} {shift}"
        shifts.append(parse_shift(shift.strip()))
    return tuple(shifts) or (parse_shift(text),)


def _shifts_of_span(span: re.Match[str]) -> list[Shift]:
    """Return `Mon 06:00-Fri 22:00` as shifts of at most a day, which follow without a break."""
    first_day, first_time, last_day, last_time = span.groups()
    begins = _time_of_week(first_day, first_time)
    ends = begins + ((_time_of_week(last_day, last_time) - begins) % WEEK or WEEK)
    days_by_hours: dict[tuple[timedelta, timedelta], list[int]] = {}
    while begins < ends:
        day, time = divmod(begins, DAY)
        length = min(DAY - time, ends - begins)
        days_by_hours.setdefault((time, time + length), []).append(day % 7)
        begins += length
    return [Shift(tuple(sorted(days)), *hours) for hours, days in days_by_hours.items()]


def _time_of_week(day: str, time: str) -> timedelta:
    """Return how long after the beginning of Monday it is."""
    first, *others = parse_days(day)
    if others:
        raise BadValue(f"{quoted(day)} is not one day", "write a span such as Mon 06:00-Fri 22:00")
    return first * DAY + parse_time_of_day(time)


def shift_warning(cell: Cell) -> str | None:
    """Return a notice if the cell has a night shift that is likely meant as one by day."""
    return mistaken_night(_in_english(cell_text(cell)))


def _in_english(text: str) -> str:
    for pattern, english in _TO_ENGLISH.items():
        text = re.sub(pattern, english, re.sub(" +", " ", text), flags=re.IGNORECASE)
    text = re.sub("(?:周|週|星期)(.)", lambda day: _CHINESE_DAYS.get(day[1], day[0]), text)
    return re.sub(r"([^\W\d]+)\.?", lambda word: DAYS.get(fold(word[1]), word[0]), text)
