"""Text as words that compare equal however they are spelled."""

from __future__ import annotations

import re
from unicodedata import combining, normalize

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID)")
_UMLAUT = re.compile(r"(?<=[aou])e(?=[a-z])")


def fold(text: str) -> str:
    """Without case or accents. Stück, STUECK and stuck are one."""
    if not text.isascii():
        letters = (letter for letter in normalize("NFKD", text) if not combining(letter))
        text = normalize("NFC", "".join(letters))
    return _UMLAUT.sub("", text.casefold())


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(_CAMEL.sub(" ", text[:200])))


def word_set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


def phrase_set(text: str) -> frozenset[str]:
    """From phrases with commas between. Look `phrase_of` a text up in it."""
    return frozenset(map(phrase_of, text.split(",")))


def phrase_of(text: str) -> str:
    return " ".join(words_of(text)) or text.strip()


def bare(name: str) -> str:
    """What is left of a name without the things that a slip of the hand changes."""
    return re.sub(r"[\s._-]", "", normalize("NFKC", name).casefold())
