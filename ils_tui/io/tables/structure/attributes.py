"""The matching of a text such as `Mould change` with the heading of a product's attribute."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.values.units import extract_unit
from ils_tui.io.tables.values.words import phrase_of, words_of

_FILLERS = (
    vocabulary.CHANGE
    | vocabulary.LINKING
    | vocabulary.NAMING
    | vocabulary.NUMBERING
    | vocabulary.ABOUT_TIMES
    | vocabulary.FROM
    | vocabulary.TO
)
_JOINED_CHANGE = re.compile(r"^(?:更换|切换|换)|(?:s?wechsel(?:zeit(?:en)?)?|更换|切换)$")
_JOINED_NAMING = re.compile(r"(?:s?nummer|nr|matrix|编号|时间)$")


def says_change(text: str) -> bool:
    """Return whether the text has a word for a change, as `Farbwechsel` does."""
    return any(word in vocabulary.CHANGE or _JOINED_CHANGE.search(word) for word in words_of(text))


def attribute_named(text: str, headings: Iterable[str]) -> str | None:
    """Return the one heading that the text means, if there is one."""
    headings = list(headings)
    for form in (phrase_of, _stems, _meanings):
        wanted = form(text)
        matches = [heading for heading in headings if wanted and form(heading) == wanted]
        if matches:
            return matches[0] if len(matches) == 1 else None
    return None


def _essential_words(text: str) -> list[str]:
    _, words = extract_unit(text)
    words = [_JOINED_CHANGE.sub("", _JOINED_NAMING.sub("", word)) for word in words]
    return [word for word in words if word and word not in _FILLERS]


def _stem(word: str) -> str:
    return re.sub("(?<=...)(?:e[ns]?|s)$", "", word)


def _stems(text: str) -> frozenset[str]:
    return frozenset(map(_stem, _essential_words(text)))


def _meanings(text: str) -> frozenset[str]:
    """Return the stems, with one word for all those that mean the same attribute."""
    usual = {_stem(word): min(words) for words in vocabulary.SAME_ATTRIBUTES for word in words}
    return frozenset(usual.get(stem, stem) for stem in _stems(text))
