"""What a heading says: its words, its unit, and the role that they suggest."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from ils_tui.importing.tables import vocabulary as usual
from ils_tui.importing.values.units import NO_UNIT, Unit, is_counted, is_measure, take_unit
from ils_tui.importing.values.words import words_of

_BRACKETS = re.compile(r"[(\[【]([^)\]】]*)[)\]】]")
_LETTERED = re.compile(r"(?<![Tt]ime)(?<!TIME)(?:^| )[DHJMS]$")  # Line D is not in days
_SUM_OF = re.compile("^(?:Sum of|Summe von|Somme de|Suma de|Somma di|求和项:)")  # in a pivot table
_LOOSE = 1000
_ANY_NAME = usual.NAMING | usual.NUMBERING
_FILLERS = {
    "name": _ANY_NAME,
    "processor": _ANY_NAME,
    "group": usual.NAMING,  # "Line no" counts the lines of an order
    "family": _ANY_NAME,
    "weight": frozenset(("factor", "penalty", "priority", "tardiness", "lateness", "job")),
    "last": usual.NAMING | {"family", "product", "sku", "colour", "color", "run"},
    **dict.fromkeys(("time", "setup"), usual.PLANNING),
    **dict.fromkeys(("release", "due", "free"), usual.DATING),
    **dict.fromkeys(("only", "families"), usual.PERMITTING | usual.NAMING | {"ids"}),
}
_TIMED = ("time", "setup", "release", "due", "free")
_BEFORE_ANY_WORD = ("quantity", "rate")
_ONLY_WITH_UNIT = ("run", "work", "machine", "processing", "process", "production", "job")


class Heading(NamedTuple):
    text: str
    words: tuple[str, ...] = ()
    """Without its unit, and without what stands in brackets."""
    remark: str = ""
    """What stands in brackets and is no unit of time, such as `kg`."""
    unit: Unit = NO_UNIT
    parts: tuple[str, ...] = ()
    """If it has two rows: the lower text, then the upper one."""


@lru_cache(4096)
def read_heading(text: str) -> Heading:
    plain, unit, remark = normalize("NFKC", text[:200]).replace("[h]:", "h:"), NO_UNIT, ""
    for inside in _BRACKETS.findall(plain):
        found, rest = take_unit(inside, alone=True)
        if found == NO_UNIT or set(rest) - usual.LINKING:
            remark = inside.strip()
        if found != NO_UNIT:
            unit = found
    if len(insides := _BRACKETS.findall(plain)) > 1:  # as a row of units adds a second
        whole, rest = take_unit(" ".join(insides), alone=True)
        if whole.seconds and not rest and (whole.is_rate or whole.pieces):
            unit, remark = whole, ""
    outside = _SUM_OF.sub("", _BRACKETS.sub(" ", plain))
    found, words = take_unit(outside)
    if _LETTERED.search(outside.strip()):
        found, words = NO_UNIT, words_of(outside)
    if unit == NO_UNIT:
        unit = found
    elif found.pieces is not None:
        unit = found._replace(seconds=unit.seconds)
    elif found.is_rate and not unit.is_rate:
        unit = found
    return Heading(text, tuple(words), remark, unit)


class Meaning(NamedTuple):
    rank: int
    """The lower, the surer."""
    role: str

    @property
    def is_loose(self) -> bool:
        return self.rank >= _LOOSE

    @property
    def is_listed(self) -> bool:
        """One of the role's phrases gave it, not just a unit or a single word."""
        return self.rank < 2 * _LOOSE


class Vocabulary:
    def __init__(self, headings: Mapping[str, str]) -> None:
        self._roles = list(headings)
        self._exact: dict[tuple[str, ...], Meaning] = {}
        self._loose: dict[tuple[str, frozenset[str]], int] = {}
        self._known: dict[Heading, Meaning | None] = {}
        for role, phrases in headings.items():
            for rank, words in enumerate(filter(None, map(words_of, phrases.split(",")))):
                self._exact.setdefault(tuple(words), Meaning(rank, role))
                self._loose.setdefault((role, frozenset(words)), rank)

    def meaning(self, heading: Heading) -> Meaning | None:
        if heading not in self._known:
            parts = (read_heading(part)._replace(unit=heading.unit) for part in heading.parts)
            meanings = (each for one in (heading, *parts) for each in self._meanings(one))
            self._known[heading] = next(meanings, None)
        return self._known[heading]

    def best(self, headings: Sequence[Heading], taken: Sequence[int] = ()) -> dict[str, list[int]]:
        """For each role, the columns that suit it, the likeliest first."""
        found = sorted(
            (meaning, at)
            for at, heading in enumerate(headings)
            if at not in taken and (meaning := self.meaning(heading))
        )
        columns = {role: [at for m, at in found if m.role == role] for role in self._roles}
        return {role: ats for role, ats in columns.items() if ats}

    def _meanings(self, heading: Heading) -> Iterator[Meaning]:
        words, unit = heading.words, heading.unit
        if unit.is_rate:
            if "rate" in self._roles and not {"cost", "price", "eur", "usd"} & {*words}:
                yield Meaning(0, "rate")
            return
        is_timed = unit != NO_UNIT
        spelled = tuple(words_of(heading.text))
        for key in (spelled, words):
            meaning = self._exact.get(key)
            if meaning and (key is spelled or not is_timed or meaning.role in _TIMED):
                yield meaning
        if is_timed and "time" in self._roles:
            rest = set(words) - usual.PLANNING - usual.LINKING
            rest -= {"rate", "speed"} if unit.pieces else set()
            if not rest or (len(rest) == 1 and rest.pop() in _ONLY_WITH_UNIT):
                yield Meaning(2 * _LOOSE, "time")
        roles = [role for role in self._roles if not is_timed or role in _TIMED]
        for role in roles:
            for bag in _bags(words, _FILLERS.get(role, frozenset())):
                if (rank := self._loose.get((role, bag))) is not None:
                    yield Meaning(_LOOSE + rank, role)
        for role in filter(roles.__contains__, _BEFORE_ANY_WORD):
            ranks = [self._loose.get((role, frozenset([word]))) for word in words]
            if len(words) <= 3 and (known := [rank for rank in ranks if rank is not None]):
                is_count = role == "quantity" and min(known) > 1 and words[0] not in usual.PLANNING
                if not is_count or ranks[0] is not None:
                    yield Meaning(2 * _LOOSE + min(known), role)


def _bags(words: tuple[str, ...], fillers: frozenset[str]) -> Iterator[frozenset[str]]:
    """The words in any order, and then without those that add nothing."""
    bag = frozenset(words) - usual.LINKING
    yield bag
    yield bag - fillers
    for kind, endings in usual.SUFFIXES.items():
        if len(bag) == 1 and kind & fillers:
            (word,) = bag
            yield from (frozenset([word.removesuffix(e)]) for e in endings if word.endswith(e))


_PER_PIECE = Vocabulary({"time": usual.PER_PIECE})


def is_per_piece(heading: Heading) -> bool:
    """By its unit, or by a name such as `cycle time`."""
    meaning = _PER_PIECE.meaning(heading)
    return heading.unit.pieces is not None or bool(meaning and meaning.is_listed)


def counted_thing(heading: Heading) -> str:
    """The `kg` of `Quantity (kg)` or `qty_kg`."""
    words = heading.words[1:] or [word for word in heading.words if is_measure(word)]
    named = (word for word in words if is_counted(word))
    is_metres = heading.unit.spelling == "m"
    return "m" if is_metres else " ".join(words_of(heading.remark)) or next(named, "")
