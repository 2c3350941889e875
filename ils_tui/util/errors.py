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


class BadValue(ValueError):
    """A value that the model cannot take, before its place is known."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.problem}; {self.remedy}"


class InputError(BadValue):
    """A mistake in a file. It prints as `FILE:LINE:COLUMN: problem; remedy`."""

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
    return f"'{printable(text if len(text) <= 40 else text[:37] + '...')}'"


def did_you_mean(word: str, known: Iterable[str], otherwise: str) -> str:
    """The remedy for an unknown name."""
    meant = closest(word, known)
    return f"did you mean {quoted(meant)}?" if meant else otherwise


def look_alike(name: str, known: Iterable[str]) -> str | None:
    """A stricter `closest`, for unasked-for notices. Ne30 and Ne40 are not alike."""
    digits = re.sub(r"\D", "", name)
    suspects = (other for other in islice(known, 1000) if re.sub(r"\D", "", other) == digits)
    return closest(normalize("NFKC", name), suspects, cutoff=0.75)


def closest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `word` is probably a misspelling of."""
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in islice(known, 20_000)}
    matches = get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None
