"""The parser of units such as `h`, `Std.`, `min/pc`, `cases per hour`, `cph`, `h:mm`."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from ils_tui.io.tables.values.words import fold, word_set, words_of
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE

# The units of time, in seconds.
SECOND = 1
MINUTE = 60
HOUR = 3600
DAY = 86400
WEEK = 604800
WORKING_DAYS_IN_WEEK = 5
UNIT_NAMES = {SECOND: "s", MINUTE: "min", HOUR: "h", DAY: "d", WEEK: "weeks"}

SECONDS_IN = {
    word: seconds
    for seconds, spellings in {
        SECOND: "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo "
        "segundos secondo secondi 秒 秒钟 сек",
        MINUTE: "m min mins minute minutes mn minuten minuto minutos minuti 分 分钟 分鐘 분 мин",
        HOUR: "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore "
        "uur uren godz timmar saat 小时 小時 时 ч час часы часов",
        DAY: "d day days tag tage j jour jours día días giorno giorni gg 天",
        WEEK: "wk wks weeks wochen semaines semanas settimane",
    }.items()
    for word in word_set(spellings)
}
_PER = word_set("per pro je par por por al a")
PIECES = word_set(
    "pc pcs piece pieces unit units part parts item items each ea stk st stück unité unités "
    "pieza piezas pza unidad unidades ud uds pezzo pezzi pz unità 件 个"
)
_EACH = word_set("each ea apiece")
_NUMBER_WORDS = {
    "dozen": "12",
    "hundred": "100",
    "thousand": "1000",
    "k": "1000",
    "tausend": "1000",
}
_WHOLE_JOBS = word_set(
    "job order batch lot task run setup changeover auftrag los commande pedido lote ordine lotto"
)
_PHYSICAL_UNITS = {
    "g": ("mass", 1),
    "kg": ("mass", 1000),
    "t": ("mass", 10**6),
    **dict.fromkeys(("ton", "tons", "tonne", "tonnes"), ("mass", 10**6)),
    "mm": ("length", 1),
    "cm": ("length", 10),
    "m": ("length", 1000),
    "km": ("length", 10**6),
    "ml": ("volume", 1),
    "l": ("volume", 1000),
    "hl": ("volume", 10**5),
}
"""The dimension of each unit, and its size in the smallest unit of that dimension."""
_CLOCKS = re.compile(r"\[?(h+\]?:m+(?:in)?(?::s+)?|m+(?:in)?:s+(?:ec)?)", re.IGNORECASE)
_PACKED_CLOCKS = re.compile(r"\b(?:(?:h+|std)[.,](?:mm|min)|hhmm|(?:m+|min)[.,]ss|mmss)\b", re.I)
_PARTS_OF_AN_HOUR = re.compile(
    r"\b(?:(?:1/10|0[.,]1)|(1/100|0[.,]01)) ?(?:h|hrs?|hours?|std)\b|(industrieminuten?)", re.I
)
_LOTS = {
    1000: r"1? ?000s?|k|thousands?|tsd|tausend|milliers|migliaia|千",
    100: r"100s?|hundreds?",
    12: r"dozens?|doz|dutzend",
}
_SHORT_RATE = re.compile(r"[bcpu]p([hm])")
# Outside brackets, these are more often something else: Std time, Ore type, Min quantity.
_ONLY_AT_THE_END = word_set("s m d h j std ore ora tag day min second mn")


class Unit(NamedTuple):
    """The unit of a column or a cell: a time, a time for some pieces, or a rate."""

    seconds: int | None = None
    """The length of its unit of time, or None if it names none."""
    pieces: Fraction | None = None
    """For a time per piece, how many pieces the time is for."""
    is_rate: bool = False
    counted: str = ""
    """What a time per piece or a rate counts, such as `kg`."""
    is_clock: bool = False
    """Whether it is written h:mm or mm:ss. `seconds` is then that of the first part."""
    spelling: str = ""
    """The folded word that named a plain unit of time."""
    clock_mark: str = ":"
    """What parts a clock time: `.` for h.mm, and nothing for hhmm."""
    lot_size: int = 1
    """For a rate, the 1000 of `1000 pcs/h`."""

    def __str__(self) -> str:
        time = UNIT_NAMES.get(self.seconds or 0, "")
        if self.is_rate:
            lot = f"{self.lot_size} " if self.lot_size > 1 else ""
            return f"{lot}{self.counted or 'pcs'}/{time}"
        if self.pieces is not None:
            count = "" if self.pieces == 1 else f"{self.pieces} "
            return f"{time}/{count}{self.counted or 'pc'}"
        if self.is_clock:
            return "h:mm" if self.seconds == HOUR else "mm:ss"
        return time or self.spelling


NO_UNIT = Unit()

_UnitAndWords = tuple[Unit, list[str]]


def extract_unit(text: str, alone: bool = False) -> _UnitAndWords:
    """Return the unit that the text names, or NO_UNIT, and the text's other words.

    `alone` is for text that should be nothing but a unit, as in brackets. Short words such as `min`
    then count wherever they stand.
    """
    text = normalize("NFKC", text)
    if found := _extract_notation(text):
        return found

    text = re.sub(r"(?<=\d)[.,' ](?=000)", "", text)
    words = words_of(re.sub(r"[/每](\d*)", r" per \1 ", text))
    if len(words) == 2 and len(words[0]) == 1 and words[1] == "j":  # the p_j of a paper
        return NO_UNIT, words
    if len(words) > 1 and words[-1] in _EACH and words[-2] not in _PER:
        words[-1:] = ["per", "pc"]

    for position, word in enumerate(words):
        before = words[:position]
        after = words[position + 1 :]
        if short_rate := _SHORT_RATE.fullmatch(word):
            return Unit(SECONDS_IN[short_rate[1]], is_rate=True), before + after
        is_per = word in _PER and (position > 0 or word != "a")
        if is_per and (found := _extract_quotient(before, word, after, alone)):
            return found
    for position, word in reversed(list(enumerate(words))):
        is_last = position == len(words) - 1
        if word in SECONDS_IN and (alone or is_last or word not in _ONLY_AT_THE_END):
            return Unit(SECONDS_IN[word], spelling=word), words[:position] + words[position + 1 :]
    return NO_UNIT, words


def _extract_notation(text: str) -> _UnitAndWords | None:
    """Extract a unit that is no word: `h:mm`, `hhmm` or `1/100 h`."""
    if found := _CLOCKS.search(text):
        unit = Unit(HOUR if found[1][0] in "hH" else MINUTE, is_clock=True)
    elif found := _PACKED_CLOCKS.search(text):
        seconds = MINUTE if found[0][0] in "mM" else HOUR
        unit = Unit(seconds, is_clock=True, clock_mark="" if found[0].isalpha() else ".")
    elif found := _PARTS_OF_AN_HOUR.search(text):
        is_hundredths = any(found.groups())
        parts = 100 if is_hundredths else 10
        unit = Unit(HOUR // parts, spelling=f"1/{parts} h")
    else:
        return None
    return unit, words_of(text.replace(found[0], " "))


def _extract_quotient(
    before: list[str], per: str, after: list[str], alone: bool
) -> _UnitAndWords | None:
    """Extract a rate or a time per piece from the words on either side of one for `per`."""
    if not after:
        return None
    last_before = before[-1] if before else ""
    count = 1
    number = _NUMBER_WORDS.get(after[0], after[0])
    if number.isascii() and number.isdigit() and int(number):
        count = int(number)
        after = after[1:]
        if not after:
            if last_before not in (*SECONDS_IN, "time") or per in ("a", "al"):
                return None
            after = ["pcs"]  # min/100

    divisor, *later = after
    is_metres = divisor == "m" and last_before in SECONDS_IN
    if divisor in SECONDS_IN and not is_metres:
        rate, earlier = _extract_rate(before, SECONDS_IN[divisor] * count, alone)
        return rate, earlier + later

    time, earlier = extract_unit(" ".join(before), alone)
    if time.seconds is None:  # Time per piece in min
        time, later = extract_unit(" ".join(later), alone)
    if divisor in _WHOLE_JOBS:
        return time, earlier + later
    if time.seconds or divisor in PIECES or divisor in _PHYSICAL_UNITS or divisor == "case":
        return Unit(time.seconds, Fraction(count), counted=divisor), earlier + later
    return None


def _extract_rate(before: list[str], seconds: int, alone: bool) -> _UnitAndWords:
    """Extract what a rate counts, such as `kg` or `1000 pcs`, from the words before `per`."""
    counted = before[-1] if before else ""
    if not (alone or counted in _PHYSICAL_UNITS or counted in PIECES):
        counted = ""
    lot_lengths = (2, 1) if counted else (1,)
    for length in lot_lengths:
        words = before[-length:]
        lot = parse_lot(" ".join(words))
        # Outside brackets, the 100 of `Press 100 pcs/h` is part of a name, as is a K.
        if lot and (alone or (lot.size == 1000 and words[0] != "k")):
            unit = Unit(seconds, is_rate=True, counted=lot.counted, lot_size=lot.size)
            return unit, before[:-length]
    return Unit(seconds, is_rate=True, counted=counted), before[:-1] if counted else before


def parse_unit(text: str) -> Unit:
    """Parse a unit that a person gave. It must name a unit of time."""
    unit, _ = extract_unit(text, alone=True)
    if unit.seconds is None:
        remedy = "write one such as h, min, s, d, h:mm, mm:ss, min/pc or pcs/h"
        raise BadValue(f"{quoted(text)} is not a unit of time", remedy)
    return unit


def working_seconds(seconds: int, day_hours: Fraction | None) -> Fraction:
    """Return the work in a unit of time. With working days of `day_hours`, a week has five."""
    if day_hours is None or day_hours * HOUR == DAY or seconds not in (DAY, WEEK):
        return Fraction(seconds)
    return day_hours * HOUR * (1 if seconds == DAY else WORKING_DAYS_IN_WEEK)


def is_physical_unit(word: str) -> bool:
    """Return whether it is a unit of mass, length or volume."""
    return fold(word) in _PHYSICAL_UNITS or fold(word) in ("lb", "lbs", "oz")


def is_quantity_unit(word: str) -> bool:
    """Return whether a quantity may be given in it, as in `kg` or `pcs`."""
    return is_physical_unit(word) or fold(word) in PIECES


class Lot(NamedTuple):
    """A number of things that is counted as one, as in `1000 pcs`."""

    size: int
    counted: str


def parse_lot(text: str) -> Lot | None:
    """Parse a unit such as `1000 pcs`, `kpcs` or `dozen`. Return None for any other."""
    for size, spellings in _LOTS.items():
        found = re.fullmatch(rf"(?:(?:in|en|x) ?)?(?:{spellings})(?:( ?)(.+))?", text)
        if found:
            space, counted = found.groups()
            if space or counted is None or counted in PIECES:
                return Lot(size, counted or "")
    return None


def conversion_factor(unit: str, target: str) -> Fraction | None:
    """Return how many of `target` one `unit` is, or None if they are not known to be alike."""
    if unit in _PHYSICAL_UNITS and target in _PHYSICAL_UNITS:
        dimension, size = _PHYSICAL_UNITS[unit]
        target_dimension, target_size = _PHYSICAL_UNITS[target]
        return Fraction(size, target_size) if dimension == target_dimension else None
    is_same = unit.rstrip("s") == target.rstrip("s") or {unit, target} <= PIECES
    return ONE if is_same or not unit or not target else None
