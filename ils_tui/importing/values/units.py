"""Units as headings give them: `h`, `Std.`, `min/pc`, `cases per hour`, `cph`, `h:mm`."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple
from unicodedata import normalize

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.numbers import ONE
from ils_tui.importing.values.words import fold, word_set, words_of

MINUTE, HOUR, DAY, WEEK = 60, 3600, 86400, 604800
NAMES = {1: "s", MINUTE: "min", HOUR: "h", DAY: "d", WEEK: "weeks"}

SECONDS_IN = {
    word: seconds
    for seconds, spellings in {
        1: "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos "
        "secondo secondi 秒 秒钟 сек",
        MINUTE: "m min mins minute minutes mn minuten minuto minutos minuti 分 分钟 分鐘 분 мин",
        HOUR: "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore "
        "uur uren godz timmar saat 小时 小時 时 ч час часы часов",
        DAY: "d day days tag tage j jour jours día días giorno giorni gg 天",
        WEEK: "wk wks weeks wochen semaines semanas settimane",
    }.items()
    for word in word_set(spellings)
}
PER = word_set("per pro je par por por al a")
PIECES = word_set(
    "pc pcs piece pieces unit units part parts item items each ea stk st stück unité unités "
    "pieza piezas pza unidad unidades ud uds pezzo pezzi pz unità 件 个"
)
_EACH = word_set("each ea apiece")
_COUNTS = {"dozen": "12", "hundred": "100", "thousand": "1000", "k": "1000", "tausend": "1000"}
_WHOLE_JOBS = word_set(
    "job order batch lot task run setup changeover auftrag los commande pedido lote ordine lotto"
)
_MEASURES = {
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
    seconds: int | None = None
    """Of its time. None if it names none."""
    pieces: Fraction | None = None
    """For a time per piece: how many pieces."""
    is_rate: bool = False
    thing: str = ""
    """What is counted, such as `kg`."""
    is_clock: bool = False
    """It is written h:mm or mm:ss, and `seconds` is that of the first part."""
    spelling: str = ""
    mark: str = ":"
    """What parts a clock time: `.` for h.mm, and nothing for hhmm."""
    lot: int = 1
    """For a rate: the 1000 of `1000 pcs/h`."""

    def __str__(self) -> str:
        time = NAMES.get(self.seconds or 0, "")
        if self.is_rate:
            return f"{self.lot} " * (self.lot > 1) + f"{self.thing or 'pcs'}/{time}"
        if self.pieces is not None:
            return f"{time}/{'' if self.pieces == 1 else f'{self.pieces} '}{self.thing or 'pc'}"
        if self.is_clock:
            return "h:mm" if self.seconds == HOUR else "mm:ss"
        return time or self.spelling


NO_UNIT = Unit()


def take_unit(text: str, alone: bool = False) -> tuple[Unit, list[str]]:
    """The unit that the text names, and its other words. `alone` is for text in brackets."""
    text = normalize("NFKC", text)
    if clock := _CLOCKS.search(text):
        seconds = HOUR if clock[1][0] in "hH" else MINUTE
        return Unit(seconds, is_clock=True), words_of(text.replace(clock[0], " "))
    if clock := _PACKED_CLOCKS.search(text):
        seconds, mark = MINUTE if clock[0][0] in "mM" else HOUR, "." * (not clock[0].isalpha())
        return Unit(seconds, is_clock=True, mark=mark), words_of(text.replace(clock[0], " "))
    if part := _PARTS_OF_AN_HOUR.search(text):
        parts = 100 if part[1] or part[2] else 10
        unit = Unit(HOUR // parts, spelling=f"1/{parts} h")
        return unit, words_of(text.replace(part[0], " "))
    text = re.sub(r"(?<=\d)[.,' ](?=000)", "", text)
    words = words_of(re.sub(r"[/每](\d*)", r" per \1 ", text))
    if len(words) == 2 and len(words[0]) == 1 and words[1] == "j":  # the p_j of a paper
        return NO_UNIT, words
    if words[1:] and words[-1] in _EACH and words[-2] not in PER:
        words[-1:] = ["per", "pc"]
    for at, word in enumerate(words):
        if short := _SHORT_RATE.fullmatch(word):
            return Unit(SECONDS_IN[short[1]], is_rate=True), words[:at] + words[at + 1 :]
        if (
            word in PER
            and (at or word != "a")
            and (found := _quotient(words[:at], words[at + 1 :], word, alone))
        ):
            return found
    for at, word in reversed(list(enumerate(words))):
        if word in SECONDS_IN and (alone or at == len(words) - 1 or word not in _ONLY_AT_THE_END):
            return Unit(SECONDS_IN[word], spelling=word), words[:at] + words[at + 1 :]
    return NO_UNIT, words


def _quotient(
    before: list[str], after: list[str], per: str, alone: bool
) -> tuple[Unit, list[str]] | None:
    count = ONE
    number = _COUNTS.get(after[0], after[0]) if after else ""
    if number.isascii() and number.isdigit() and int(number):
        is_time = bool(before) and before[-1] in (*SECONDS_IN, "time") and per not in ("a", "al")
        count, after = Fraction(number), after[1:] or ["pcs"] * is_time
    if not after:
        return None
    if after[0] in SECONDS_IN and not (after[0] == "m" and before and before[-1] in SECONDS_IN):
        thing = before[-1] if before else ""
        thing = thing if alone or thing in _MEASURES or thing in PIECES else ""
        lot, rest = 1, before[: -1 if thing else None]
        for size in (2, 1) if thing else (1,):
            found = in_lots(" ".join(before[-size:]))
            # Outside brackets, the 100 of `Press 100 pcs/h` is part of a name, as is a K.
            if found and (alone or (found[0] == 1000 and before[-size:][0] != "k")):
                (lot, thing), rest = found, before[:-size]
                break
        unit = Unit(SECONDS_IN[after[0]] * int(count), is_rate=True, thing=thing, lot=lot)
        return unit, rest + after[1:]
    time, rest = take_unit(" ".join(before), alone)
    if time.seconds is None:
        time, later = take_unit(" ".join(after[1:]), alone)
        after = after[:1] + later
    if after[0] in _WHOLE_JOBS:
        return time, rest + after[1:]
    if time.seconds or after[0] in PIECES or after[0] in _MEASURES or after[0] == "case":
        return Unit(time.seconds, count, thing=after[0]), rest + after[1:]
    return None


def parse_unit(text: str) -> Unit:
    """From a flag."""
    unit, _ = take_unit(text, alone=True)
    if unit.seconds is None:
        remedy = "write one such as h, min, s, d, h:mm, mm:ss, min/pc or pcs/h"
        raise BadValue(f"{quoted(text)} is not a unit of time", remedy)
    return unit


def is_measure(word: str) -> bool:
    return fold(word) in _MEASURES or fold(word) in ("lb", "lbs", "oz")


def is_counted(word: str) -> bool:
    """Whether a quantity may be in it, as in `kg` or `pcs`."""
    return is_measure(word) or fold(word) in PIECES


def in_lots(counted: str) -> tuple[int, str] | None:
    """How many one stands for, and of what, from `1000 pcs`, `kpcs` or `dozen`."""
    for lot, spellings in _LOTS.items():
        found = re.fullmatch(rf"(?:(?:in|en|x) ?)?(?:{spellings})(?:( ?)(.+))?", counted)
        if found and (found[1] or found[2] in (None, *PIECES)):
            return lot, found[2] or ""
    return None


def things_in(counted: str, thing: str) -> Fraction | None:
    """How many of `thing` one of `counted` is. None if they are not known to be alike."""
    if counted in _MEASURES and thing in _MEASURES:
        (kind, size), (other_kind, other_size) = _MEASURES[counted], _MEASURES[thing]
        return Fraction(size, other_size) if kind == other_kind else None
    is_same = counted.rstrip("s") == thing.rstrip("s") or {counted, thing} <= PIECES
    return ONE if is_same or not counted or not thing else None
