"""The normal forms of text, in which words compare equal however they are spelled."""

from __future__ import annotations

import re
from unicodedata import combining, normalize

_CAMEL_CASE_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID)")
_E_OF_UMLAUT = re.compile(r"(?<=[aou])e(?=[a-z])")


def fold(text: str) -> str:
    """Return the text without case or accents, so that Stück, STUECK and stuck are one."""
    if not text.isascii():
        letters = (letter for letter in normalize("NFKD", text) if not combining(letter))
        text = normalize("NFC", "".join(letters))
    return _E_OF_UMLAUT.sub("", text.casefold())


def words_of(text: str) -> list[str]:
    """Return the folded words of the text's start. `dueDate` and `due_date` are two each."""
    return re.findall(r"[^\W_]+", fold(_CAMEL_CASE_BREAK.sub(" ", text[:200])))


def word_set(text: str) -> frozenset[str]:
    """Return the folded words of a list with spaces between them."""
    return frozenset(fold(text).split())


def phrase_set(text: str) -> frozenset[str]:
    """Return the phrases of a list with commas between them, each as `phrase_of` gives it."""
    return frozenset(map(phrase_of, text.split(",")))


def phrase_of(text: str) -> str:
    """Return the text's folded words, or the text itself if it is only a sign such as `*`."""
    return " ".join(words_of(text)) or text.strip()


def loose_spelling(name: str) -> str:
    """Return the name without case, spaces and dashes, which a slip of the hand changes.

    A separator between digits stays, since `D1-12` and `D11-2` are different things.
    """
    text = normalize("NFKC", name).casefold()
    return re.sub(r"(?<=\d)([\s._-]+)(?=\d)|[\s._-]+", _kept_separator, text)


def _kept_separator(match: re.Match[str]) -> str:
    between_digits = match[1]
    return "" if between_digits is None else between_digits.strip() or " "


def rough_spelling(name: str) -> str:
    """Return the name without any separator. That is enough for a warning, but not to merge."""
    return re.sub(r"[\s._-]", "", loose_spelling(name))
