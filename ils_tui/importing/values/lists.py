"""Several names in one cell, however they are separated."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from ils_tui.importing.values.words import bare, phrase_of, phrase_set

_SURE = re.compile(r"\s*[;|\r\n\t；、]\s*")
_COMMA = re.compile(r"\s*[,，]\s*")
_LIKELY = re.compile(r"\s*[/+&\\]\s*|\s+(?:or|and|oder|und|ou|et|o|y|e)\s+|或", re.IGNORECASE)
_RANGE = re.compile(r"(\D{1,40})([0-9]{1,3}) ?(?:[-–]|\.\.|to|bis) ?\1([0-9]{1,3})")
_ALL_BUT = re.compile(
    r"(?:(?:(?:all|any|alle|tous|toutes|todos|todas|tutti|tutte) )?"
    r"(?:except|but|not|nicht|außer|ausser|sauf|excepto|tranne):? )+",
    re.IGNORECASE,
)
_SPACE = re.compile(" +")
_UNASSIGNED = ("?", "tbd", "unassigned", "not assigned", "not set", "nicht zugeordnet")
_ANY = phrase_set(
    "*, all, any, both, either, alle, beliebig, tous, toutes, todos, todas, cualquiera, tutti, "
    "tutte, qualsiasi, 全部, 所有, 任意"
)


def means_any(text: str) -> bool:
    return phrase_of(text) in _ANY


def means_all_but(text: str) -> bool:
    return bool(_ALL_BUT.match(text)) and not names_no_machine(text)


def names_no_machine(text: str) -> bool:
    """So any of them will do. X is not here, since a machine may be called that."""
    return text.casefold() in ("", "-", "–", "—", "n/a", *_UNASSIGNED) or means_any(text)


class Known:
    """Names that a cell may spell in another case, or with other spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._loose: dict[str, str | None] = {}
        for name in self._exact:
            self._loose[bare(name)] = None if bare(name) in self._loose else name
        self.respelled: dict[str, str] = {}

    def has(self, text: str) -> bool:
        return text in self._exact or self._loose.get(bare(text)) is not None

    def has_all(self, texts: Iterable[str]) -> bool:
        return all(map(self.has, texts))

    def name(self, text: str) -> str:
        """Unknown text stays as it is."""
        if text in self._exact or (name := self._loose.get(bare(text))) is None:
            return text
        self.respelled[text] = name
        return name

    def split(self, text: str) -> list[str]:
        """It cuts no further than it must to reach known names."""
        if not self.has(text) and (found := _ALL_BUT.match(text)):
            barred = dict.fromkeys(self.split(text[found.end() :]))
            unknown = [name for name in barred if name not in self._exact]
            return [*(name for name in self._exact if name not in barred), *unknown]
        return [self.name(part) for part in self._parts(text, 0)]

    def _parts(self, text: str, level: int) -> list[str]:
        if self.has(text):
            return [text]
        if level == 3:
            return self._at_spaces(text.split()[:1000]) or [text]
        pieces = _pieces((_SURE, _COMMA, _LIKELY)[level], text)
        parts = [part for piece in pieces for part in self._parts(piece, level + 1)]
        return parts if level < 2 or any(map(self.has, parts)) else [text]

    def _at_spaces(self, words: list[str]) -> list[str]:
        parts, first = [], 0
        while first < len(words):
            ends = range(min(first + 5, len(words)), first, -1)
            end = next((e for e in ends if self.has(" ".join(words[first:e]))), first + 1)
            parts.append(" ".join(words[first:end]))
            first = end
        return parts if sum(map(self.has, parts)) * 2 > len(parts) else []


def split_unknown(cells: Collection[str], are_lists: bool) -> dict[str, list[str]]:
    """The names in each cell of a column, where nothing else says which there are.

    `Press, 200 t` is one name. So a doubtful mark cuts only where the rest of the column bears
    it out, or where the heading says that the cells are lists.
    """
    named = {
        cell: cell[found.end() :] if (found := _ALL_BUT.match(cell)) else cell for cell in cells
    }
    parts = {cell: _pieces(_SURE, text) for cell, text in named.items()}
    for mark, is_sure in ((_COMMA, are_lists), (_LIKELY, are_lists), (_SPACE, False)):
        cut = {piece: _pieces(mark, piece) for pieces in parts.values() for piece in pieces}
        alone = {piece for piece, pieces in cut.items() if len(pieces) == 1}
        firsts = {pieces[0] for pieces in cut.values() if pieces[1:]}

        for piece, pieces in cut.items():
            borne_out = (
                alone.issuperset(pieces)
                if mark is _SPACE
                else not (alone.isdisjoint(pieces) and firsts.isdisjoint(pieces[1:]))
            )
            is_word = "&" in piece and all(len(each) == 1 for each in pieces)  # R&D
            if not (borne_out or are_alike(pieces) or (is_sure and not is_word)):
                cut[piece] = [piece]
        parts = {cell: [p for piece in old for p in cut[piece]] for cell, old in parts.items()}
    return parts


def may_be_list(text: str) -> bool:
    return bool(_COMMA.search(text) or _LIKELY.search(text))


def are_alike(names: Collection[str]) -> bool:
    """As M1 and M2 are, or Line A and Line B."""
    stems = {re.sub(r"\d+|(?<=[ _-])[A-Z]$", "#", name) for name in names}
    return len(set(names)) > 1 and len(stems) == 1 and bool(re.search(r"[^\W\d]", stems.pop()))


def _in_range(text: str) -> list[str]:
    """`M1-M3` is M1, M2 and M3."""
    found = _RANGE.fullmatch(text)
    if found is None or int(found[2]) >= int(found[3]):
        return [text]
    numbers = range(int(found[2]), int(found[3]) + 1)
    return [f"{found[1]}{number:0{len(found[2])}}" for number in numbers]


def _pieces(mark: re.Pattern[str], text: str) -> list[str]:
    pieces = mark.split(text)
    if pieces[1:] or re.fullmatch(r"\[.*\]", text):
        pieces = [piece.strip("[]'\" ") for piece in pieces]
    pieces = list(filter(None, pieces))
    if mark is _LIKELY:
        pieces = [name for piece in pieces for name in _in_range(piece)]
    stem = re.fullmatch(r"(.*\D)\d+", pieces[0]) if pieces[1:] and mark is not _SPACE else None
    if stem and all(map(str.isdigit, pieces[1:])):  # Line 1 or 2
        return [pieces[0], *(stem[1] + number for number in pieces[1:])]
    return pieces
