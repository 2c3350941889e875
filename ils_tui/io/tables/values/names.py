"""The parser of names in a cell: several of them however they are separated, or misspelled ones."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from itertools import chain

from ils_tui.io.tables.values.words import loose_spelling, phrase_of, phrase_set

# The separators, from the surest to the most doubtful.
_SEMICOLON = re.compile(r"\s*[;|\r\n\t；、]\s*")
_COMMA = re.compile(r"\s*[,，]\s*")
_CONJUNCTION = re.compile(r"\s*[/+&\\]\s*|\s+(?:or|and|oder|und|ou|et|o|y|e)\s+|或", re.IGNORECASE)
_SPACE = re.compile(" +")

_RANGE = re.compile(r"(\D{1,40})([0-9]{1,3}) ?(?:[-–]|\.\.|to|bis) ?\1([0-9]{1,3})")
_ALL_BUT = re.compile(
    r"(?:(?:(?:all|any|alle|tous|toutes|todos|todas|tutti|tutte) )?"
    r"(?:except|but|not|nicht|außer|ausser|sauf|excepto|tranne):? )+",
    re.IGNORECASE,
)
_MOST_WORDS_IN_NAME = 5
_PLACEHOLDERS = phrase_set(
    "-, --, ---, –, —, ?, ??, ???, n/a, n.a., none, null, tbd, t.b.d., tba, tbc, to be decided, "
    "to be determined, to be assigned, to be confirmed, unassigned, not assigned, not set, "
    "not scheduled, unscheduled, not planned, unplanned, unallocated, not allocated, unknown, "
    "pending, open, (blank), nicht zugeordnet, nicht zugewiesen, nicht geplant, ungeplant, offen, "
    "noch offen, keine, unbekannt, à définir, non affecté, non planifié, aucune, sin asignar, "
    "por definir, pendiente, da definire, non assegnato, da assegnare, 待定, 未分配, 未排产, 未定, "
    "无, 미정, не назначен, #, n.v.t., t.b.a., t.b.c., nog te bepalen, onbekend, undecided, "
    "unconfirmed, undefined, k.a., n.n., unklar, in klärung, à confirmer, à déterminer, "
    "por confirmar, por asignar, por determinar, a confirmar, da confermare"
)
_NOT_YET = re.compile(
    r"(?:not (?:yet )?|(?:yet |still )?to be |no machine )"
    r"(?:assigned|allocated|decided|determined|defined|confirmed|advised|agreed|known|set|fixed"
    r"|scheduled|planned|applicable)(?: yet)?"
    r"|(?:not|none|no machine|no date) yet|no machine|no date|noch nicht(?: [^\W\d]+)?"
)
"""It matches the phrases of placeholders that have many variants."""
_ANY = phrase_set(
    "*, all, any, both, either, alle, beliebig, tous, toutes, todos, todas, cualquiera, tutti, "
    "tutte, qualsiasi, 全部, 所有, 任意, anywhere, any machine, any line, all machines, all lines, "
    "whichever, first free, next free, any free, first available, next available, any available, "
    "no preference, egal, n'importe, peu importe, indifférent, indistinto, indifferente"
)


def means_any(text: str) -> bool:
    return phrase_of(text) in _ANY


def means_all_but(text: str) -> bool:
    """Return whether the text is like `all but Saw` or `not Saw`."""
    return bool(_ALL_BUT.match(text)) and not names_no_machine(text)


def is_placeholder(text: str) -> bool:
    """Return whether the text stands for something that is not known yet, as `TBD` does."""
    phrase = phrase_of(text)
    return phrase in _PLACEHOLDERS or bool(_NOT_YET.fullmatch(phrase))


def names_no_machine(text: str) -> bool:
    """Return whether the text leaves the machine open. X does not, as it may be a name."""
    return not text or is_placeholder(text) or means_any(text)


class KnownNames:
    """A set of names that a cell may spell in another case, or with other spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._by_loose_spelling: dict[str, str | None] = {}
        """The value is None where several names share the spelling."""
        for name in self._exact:
            key = loose_spelling(name)
            self._by_loose_spelling[key] = None if key in self._by_loose_spelling else name
        self.respelled: dict[str, str] = {}
        """Each text that `resolve` has changed, and the name that it became."""

    @property
    def names(self) -> list[str]:
        return list(self._exact)

    def has(self, text: str) -> bool:
        return text in self._exact or self._by_loose_spelling.get(loose_spelling(text)) is not None

    def has_all(self, texts: Iterable[str]) -> bool:
        return all(map(self.has, texts))

    def resolve(self, text: str) -> str:
        """Return the known name that the text spells, or the text itself if there is none."""
        if text in self._exact:
            return text
        name = self._by_loose_spelling.get(loose_spelling(text))
        if name is None:
            return text
        self.respelled[text] = name
        return name

    def split(self, text: str) -> list[str]:
        """Return the names in the text. It is cut only as far as it takes to reach known ones."""
        all_but = None if self.has(text) else _ALL_BUT.match(text)
        if all_but:
            barred = dict.fromkeys(self.split(text[all_but.end() :]))
            # Unknown names stay in the result, so that the caller refuses them.
            unknown = [name for name in barred if name not in self._exact]
            return [name for name in self._exact if name not in barred] + unknown
        return [self.resolve(part) for part in self._cut(text, [_SEMICOLON, _COMMA, _CONJUNCTION])]

    def _cut(self, text: str, separators: list[re.Pattern[str]]) -> list[str]:
        """Cut at the first separator, what is still unknown at the next, and last at spaces."""
        if self.has(text):
            return [text]
        if not separators:
            return self._cut_at_spaces(text.split()[:1000]) or [text]
        separator, *weaker = separators
        parts = []
        for piece in _split_at(separator, text):
            parts += self._cut(piece, weaker)
        if separator is _CONJUNCTION and not any(map(self.has, parts)):
            return [text]
        return parts

    def _cut_at_spaces(self, words: list[str]) -> list[str]:
        """Join the words into the longest known names. Return nothing unless most are known."""
        parts = []
        start = 0
        while start < len(words):
            end = min(start + _MOST_WORDS_IN_NAME, len(words))
            while end > start + 1 and not self.has(" ".join(words[start:end])):
                end -= 1
            parts.append(" ".join(words[start:end]))
            start = end
        return parts if 2 * sum(map(self.has, parts)) > len(parts) else []


def split_unknown(cells: Collection[str], are_lists: bool) -> dict[str, list[str]]:
    """Return the names in each cell of a column, where nothing else says which there are.

    `Press, 200 t` is one name. So a doubtful separator cuts only where the rest of the column bears
    it out, or where the heading says that the cells are lists.
    """
    names = {}
    for cell in cells:
        all_but = _ALL_BUT.match(cell)
        names[cell] = _split_at(_SEMICOLON, cell[all_but.end() :] if all_but else cell)
    for separator, is_sure in ((_COMMA, are_lists), (_CONJUNCTION, are_lists), (_SPACE, False)):
        cuts = _supported_cuts(chain.from_iterable(names.values()), separator, is_sure)
        for cell, texts in names.items():
            names[cell] = [name for text in texts for name in cuts[text]]
    return names


def _supported_cuts(
    texts: Iterable[str], separator: re.Pattern[str], is_sure: bool
) -> dict[str, list[str]]:
    """Return each text cut at the separator if the other texts support that, and else whole."""
    cuts = {text: _split_at(separator, text) for text in texts}
    standing_alone = {text for text, pieces in cuts.items() if len(pieces) == 1}
    standing_first = {pieces[0] for pieces in cuts.values() if len(pieces) > 1}
    for text, pieces in cuts.items():
        if separator is _SPACE:
            is_supported = standing_alone.issuperset(pieces)
        else:
            occurs_alone = not standing_alone.isdisjoint(pieces)
            is_supported = occurs_alone or not standing_first.isdisjoint(pieces[1:])
        is_abbreviation = "&" in text and all(len(piece) == 1 for piece in pieces)  # R&D
        if not (is_supported or are_alike(pieces) or (is_sure and not is_abbreviation)):
            cuts[text] = [text]
    return cuts


def may_be_list(text: str) -> bool:
    """Return whether the text has a doubtful separator, such as a comma or `or`."""
    return bool(_COMMA.search(text) or _CONJUNCTION.search(text))


def are_alike(names: Collection[str]) -> bool:
    """Return whether the names differ only in a number or a last letter, as M1 and M2 do."""
    stems = {re.sub(r"\d+|(?<=[ _-])[A-Z]$", "#", name) for name in names}
    return len(set(names)) > 1 and len(stems) == 1 and bool(re.search(r"[^\W\d]", stems.pop()))


def _expand_range(text: str) -> list[str]:
    """Return M1, M2 and M3 for `M1-M3`, and any other text by itself."""
    found = _RANGE.fullmatch(text)
    if found is None:
        return [text]
    stem, first, last = found.groups()
    if int(first) >= int(last):
        return [text]
    return [f"{stem}{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]


def _split_at(separator: re.Pattern[str], text: str) -> list[str]:
    """Return the pieces of the text, without the brackets and quotes of a printed list."""
    pieces = separator.split(text)
    if len(pieces) > 1 or re.fullmatch(r"\[.*\]", text):
        pieces = [piece.strip("[]'\" ") for piece in pieces]
    pieces = list(filter(None, pieces))
    if separator is _CONJUNCTION:
        pieces = [name for piece in pieces for name in _expand_range(piece)]

    if len(pieces) > 1 and separator is not _SPACE:
        first, *others = pieces
        stem = re.fullmatch(r"(.*\D)\d+", first)
        if stem and all(map(str.isdigit, others)):  # Line 1 or 2
            return [first, *(stem[1] + number for number in others)]
    return pieces
