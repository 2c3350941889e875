"""What can be wrong with a value or a file, and how to say it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import islice
from unicodedata import normalize

# Controls, line separators, surrogates, and the invisible marks that hide or reorder text.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_LONGEST_QUOTATION = 40

# These keep a suggestion quick, however large the file.
_MOST_NAMES_COMPARED = 20_000
_MOST_NAMES_COMPARED_UNASKED = 1000
_MOST_CHARACTERS_COMPARED = 200


class BadValue(ValueError):
    """A value that the model cannot take, before its place in a file is known.

    It prints as `problem; remedy`: what is wrong, and what the user can do about it.
    """

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.problem}; {self.remedy}"


class InputError(BadValue):
    """A mistake in an instance, with its place. It prints as `FILE:LINE:COLUMN: problem; remedy`.

    It is a ValueError.

    Attributes:
        problem: What is wrong.
        remedy: What to do about it.
        file: The name of the file, or a stand-in for text that has none.
        line: The line, from 1, or None if the mistake has no one place.
        column: The column, from 1, or None.

    Example:
        >>> import ils_tui
        >>> try:
        ...     ils_tui.loads("{general: 1, jobs: [-3]}")
        ... except ils_tui.InputError as error:
        ...     print(error.line, error.column, error.remedy)
        1 21 write a positive number
    """

    def __init__(
        self,
        problem: str,
        remedy: str,
        file: str = "",
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(problem, remedy)
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}:{self.column or 1}"
        return printable(f"{place}: {self.problem}; {self.remedy}")


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    return _UNPRINTABLE.sub(lambda found: ascii(found.group())[1:-1], text)


def quoted(text: str) -> str:
    """Return the user's text for a message: in quotes, printable, and cut short if it is long."""
    if len(text) > _LONGEST_QUOTATION:
        text = text[: _LONGEST_QUOTATION - len("...")] + "..."
    return f"'{printable(text)}'"


def alternatives(words: Iterable[str]) -> str:
    """Return one or more words as `a, b or c`."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def did_you_mean(word: str, known: Iterable[str], otherwise: str) -> str:
    """Return the remedy for an unknown name: the closest known one, or else `otherwise`."""
    suggestion = closest(word, known)
    return f"did you mean {quoted(suggestion)}?" if suggestion else otherwise


def look_alike(name: str, known: Iterable[str]) -> str | None:
    """Return a known name that is nearly the same, for a notice that nobody asked for.

    It is stricter than the search for a misspelling, and the digits must agree: Ne30 is not Ne40.
    """
    digits = re.sub(r"\D", "", name)
    first_names = islice(known, _MOST_NAMES_COMPARED_UNASKED)
    with_same_digits = (other for other in first_names if re.sub(r"\D", "", other) == digits)
    return closest(normalize("NFKC", name), with_same_digits, cutoff=0.75)


def closest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the known name that `word` is probably a misspelling of, or None."""
    from difflib import get_close_matches  # not needed at start-up

    name_by_folded = {name.casefold(): name for name in islice(known, _MOST_NAMES_COMPARED)}
    folded_word = word.casefold()[:_MOST_CHARACTERS_COMPARED]
    matches = get_close_matches(folded_word, name_by_folded, n=1, cutoff=cutoff)
    return name_by_folded[matches[0]] if matches else None
