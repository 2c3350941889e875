"""What a heading says: its words, its unit, and the role that they suggest."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.roles import DONE, JOBS, QUANTITY, REMAINING, TIME, Role, UnitKind, roles_of
from ils_tui.io.tables.values.units import (
    NO_UNIT,
    Unit,
    extract_unit,
    is_physical_unit,
    is_quantity_unit,
)
from ils_tui.io.tables.values.words import words_of

_BRACKETS = re.compile(r"[(\[【]([^)\]】]*)[)\]】]")
_LETTERED = re.compile(r"(?<![Tt]ime)(?<!TIME)(?:^| )[DHJMS]$")  # Line D is not in days
_SUM_OF = re.compile("^(?:Sum of|Summe von|Somme de|Suma de|Somma di|求和项:)")  # in a pivot table
_TIME_ONLY_WITH_UNIT = ("run", "work", "machine", "processing", "process", "production", "job")
AMOUNT_KEYS = (QUANTITY.key, DONE.key, REMAINING.key)
"""The roles that count what is made. Under their headings, an `m` is metres and not minutes."""

# A match's rank is the place of its phrase in the role's list, plus one of these.
_LOOSE_RANK = 1000
"""The heading has the phrase's words in another order, or with fillers."""
_WEAK_RANK = 2000
"""The heading has a unit, and none of the phrases."""
_FILLED_TIER = 1000
"""This is added to the tier of a heading that has fillers."""
_WEAK_TIER = 2000


class Heading(NamedTuple):
    """The heading of one column, taken apart."""

    text: str
    words: tuple[str, ...] = ()
    """Its words, without its unit and without what stands in brackets."""
    remark: str = ""
    """What stands in brackets and is no unit of time, such as `kg`."""
    unit: Unit = NO_UNIT
    lower_text: str = ""
    upper_text: str = ""
    """The texts of the two rows, if it has two that differ. Otherwise both are empty."""

    @property
    def has_two_rows(self) -> bool:
        return bool(self.upper_text)


@lru_cache(4096)
def read_heading(text: str) -> Heading:
    plain = normalize("NFKC", text[:200]).replace("[h]:", "h:")
    unit, remark = _read_brackets(_BRACKETS.findall(plain))

    outside = _SUM_OF.sub("", _BRACKETS.sub(" ", plain))
    outer_unit, words = extract_unit(outside)
    if _LETTERED.search(outside.strip()):
        outer_unit = NO_UNIT
        words = words_of(outside)

    if unit == NO_UNIT:
        unit = outer_unit
    elif outer_unit.pieces is not None:  # Time per piece (min)
        unit = outer_unit._replace(seconds=unit.seconds)
    elif outer_unit.is_rate and not unit.is_rate:
        unit = outer_unit
    return Heading(text, tuple(words), remark, unit)


def _read_brackets(contents: list[str]) -> tuple[Unit, str]:
    """Return the unit and the remark that the texts in a heading's brackets give."""
    unit = NO_UNIT
    remark = ""
    for content in contents:
        found, other_words = extract_unit(content, alone=True)
        if found == NO_UNIT or set(other_words) - vocabulary.LINKING:
            remark = content.strip()
        if found != NO_UNIT:
            unit = found
    if len(contents) > 1:  # a row of units adds a second pair of brackets
        joined, other_words = extract_unit(" ".join(contents), alone=True)
        if joined.seconds and not other_words and (joined.is_rate or joined.pieces):
            return joined, ""
    return unit, remark


class HeadingMatch(NamedTuple):
    """The role that a heading suggests, and how surely."""

    rank: int
    """The lower the rank, the surer the match."""
    role: Role
    tier: int = 0
    """Matches of one tier are about as sure as each other. The lower, the surer."""

    @property
    def is_loose(self) -> bool:
        return self.rank >= _LOOSE_RANK

    @property
    def is_by_phrase(self) -> bool:
        """Whether one of the role's phrases gave it, and not just a unit."""
        return self.rank < _WEAK_RANK


class HeadingMatcher:
    """Matches headings with the usual headings of some roles. Earlier roles win."""

    def __init__(self, roles: Iterable[Role]) -> None:
        self._roles = list(roles)
        self.roles_by_key = {role.key: role for role in self._roles}
        self._exact: dict[tuple[str, ...], HeadingMatch] = {}
        self._by_words: dict[tuple[Role, frozenset[str]], HeadingMatch] = {}
        """The match of each phrase of each role, by its words in any order."""
        self._cache: dict[Heading, HeadingMatch | None] = {}
        for role in self._roles:
            phrases = filter(None, map(words_of, role.phrases))
            tiers = {
                tuple(words_of(phrase)): tier
                for tier, listed in enumerate(role.lower_tiers, start=1)
                for phrase in listed.split(",")
            }
            for rank, words in enumerate(map(tuple, phrases)):
                match = HeadingMatch(rank, role, tiers.get(words, 0) if tiers else rank)
                self._exact.setdefault(words, match)
                self._by_words.setdefault((role, frozenset(words)), match)

    def match(self, heading: Heading) -> HeadingMatch | None:
        """Return the surest match of the whole heading, or else of its lower or its upper row."""
        if heading not in self._cache:
            match = next(self._matches(heading), None)
            for text in (heading.lower_text, heading.upper_text):
                if match is None and text:
                    row = read_heading(text)._replace(unit=heading.unit)
                    match = next(self._matches(row), None)
            self._cache[heading] = match
        return self._cache[heading]

    def role_of(self, heading: Heading) -> Role | None:
        match = self.match(heading)
        return match.role if match else None

    def candidates(
        self, headings: Sequence[Heading], taken: Sequence[int] = ()
    ) -> dict[Role, list[int]]:
        """Return the columns that suit each role, the likeliest first, apart from those taken."""
        ranked: dict[Role, list[tuple[int, int]]] = {role: [] for role in self._roles}
        for column, heading in enumerate(headings):
            match = None if column in taken else self.match(heading)
            if match:
                ranked[match.role].append((match.rank, column))
        return {
            role: [column for _, column in sorted(pairs)] for role, pairs in ranked.items() if pairs
        }

    def _matches(self, heading: Heading) -> Iterator[HeadingMatch]:
        """Yield the heading's matches, the surest kind first."""
        if heading.unit.is_rate:
            yield from self._matches_by_rate(heading)
            return

        # A heading with a unit of time suits only the roles that have one, unless the unit is a
        # word of the phrase, as in `working hours`.
        has_unit = heading.unit != NO_UNIT
        roles = [role for role in self._roles if role.has_time_unit or not has_unit]
        if heading.unit.spelling == "m":
            roles += [role for role in self._roles if role.key in AMOUNT_KEYS]
        if match := self._exact.get(tuple(words_of(heading.text))):
            yield match
        match = self._exact.get(heading.words)
        if match and match.role in roles:
            yield match

        if has_unit and _is_little_but_unit(heading):
            for role in roles:
                if role.matches_unit_alone:
                    yield HeadingMatch(_WEAK_RANK, role, _WEAK_TIER)
        for role in roles:
            for words in _essential_words(heading.words, role.fillers):
                if match := self._by_words.get((role, words)):
                    is_reordered = words == frozenset(heading.words) - vocabulary.LINKING
                    tier = match.tier if is_reordered else match.tier + _FILLED_TIER
                    yield HeadingMatch(_LOOSE_RANK + match.rank, role, tier)

    def _matches_by_rate(self, heading: Heading) -> Iterator[HeadingMatch]:
        """Yield the roles of a heading such as `Bottles per hour`. Any product may be counted."""
        if not vocabulary.NOT_OUTPUT.isdisjoint([*heading.words, heading.unit.counted]):
            return
        for role in self._roles:
            if role.matches_unit_alone and role.unit is UnitKind.RATE:
                yield HeadingMatch(0, role)

    def resembles(self, heading: Heading, role: Role) -> bool:
        """Return whether one of the heading's words ends in a heading of the role."""
        endings = (word[start:] for word in heading.words for start in range(len(word)))
        return any((role, frozenset([ending])) in self._by_words for ending in endings)

    def may_mean(self, heading: Heading, role: Role) -> bool:
        """Return whether it is a heading of the role with a word or two that may be harmless."""
        words = heading.words
        has_word = any((role, frozenset([word])) in self._by_words for word in words)
        is_plain = heading.unit == NO_UNIT or heading.unit.spelling == "m"
        return has_word and is_plain and len(words) < 4 and vocabulary.NOT_WORK.isdisjoint(words)


def _is_little_but_unit(heading: Heading) -> bool:
    """Return whether it is like `min`, `Planned h` or `Run (min)`."""
    rest = set(heading.words) - vocabulary.PLANNING - vocabulary.LINKING
    if heading.unit.pieces:
        rest -= {"rate", "speed"}
    return not rest or (len(rest) == 1 and rest.pop() in _TIME_ONLY_WITH_UNIT)


def _essential_words(words: tuple[str, ...], fillers: frozenset[str]) -> Iterator[frozenset[str]]:
    """Yield the words as a set: first all, then without fillers, then without filling suffixes."""
    word_set = frozenset(words) - vocabulary.LINKING
    yield word_set
    yield word_set - fillers
    if word_set <= fillers:  # as in `Total pieces`, where the phrase itself is a filler
        yield from (frozenset([word]) for word in words)
    if len(word_set) != 1:
        return
    (word,) = word_set
    for replaced_words, suffixes in vocabulary.SUFFIXES.items():
        if replaced_words & fillers:
            for suffix in suffixes:
                if word.endswith(suffix):
                    yield frozenset([word.removesuffix(suffix)])


JOB_MATCHER = HeadingMatcher(roles_of(JOBS))
_PER_PIECE = HeadingMatcher([TIME.with_only_headings(vocabulary.PER_PIECE)])


def is_per_piece(heading: Heading) -> bool:
    """Return whether it heads times for one piece, by its unit or a name like `cycle time`."""
    match = _PER_PIECE.match(heading)
    return heading.unit.pieces is not None or (match is not None and match.is_by_phrase)


def quantity_unit(heading: Heading) -> str:
    """Return what a column of quantities counts: the `kg` of `Quantity (kg)` or `qty_kg`."""
    if heading.unit.spelling == "m":  # metres here, and not minutes
        return "m"
    if remark := " ".join(words_of(heading.remark)):
        return remark
    if not vocabulary.METRES.isdisjoint(heading.words):
        return "m"
    words = heading.words[1:] or [word for word in heading.words if is_physical_unit(word)]
    return next((word for word in words if is_quantity_unit(word)), "")
