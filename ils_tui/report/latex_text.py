"""Any text as LaTeX source that pdflatex prints as that text. The source is plain ASCII."""

from __future__ import annotations

import unicodedata
from functools import cache

from ils_tui.util.errors import printable

_COMMANDS = {
    "#": r"\#", "$": r"\$", "%": r"\%", "&": r"\&", "_": r"\_", "{": r"\{", "}": r"\}",
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "[": "{[}", "]": "{]}", "*": "{*}",  # after a line break, these would be its arguments
    "–": "--", "—": "---", "…": r"\dots{}", "‘": "`", "’": "'", "“": "``", "”": "''",
    "×": r"$\times$", "·": r"$\cdot$", "−": "$-$", "≈": r"$\approx$", "≤": r"$\le$", "≥": r"$\ge$",
    "→": r"$\to$", "←": r"$\gets$", "α": r"$\alpha$", "β": r"$\beta$", "σ": r"$\sigma$",
    "µ": r"$\mu$", "μ": r"$\mu$", "Σ": r"$\Sigma$", "°": r"$^\circ$", "\u00a0": "~",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}",
    "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}",
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
    "\u0328": "k",
}  # fmt: skip
_LIGATURES_OF_TWO = "-,"  # doubled, each of these would print as one other sign


def latex_text(text: str) -> str:
    """Return the source that prints the text. A character that pdflatex lacks prints as U+4E2D."""
    parts = []
    previous = ""
    for character in printed_characters(text):
        if character == previous and character in _LIGATURES_OF_TWO:
            parts.append(r"\kern0pt")
        parts.append(_source_of(character))
        previous = character
    return "".join(parts)


def printed_characters(text: str) -> str:
    """Return the text with each letter and its accent as one character, so that it can be split."""
    return unicodedata.normalize("NFC", printable(text))


def printed_length(text: str) -> int:
    """Return how many characters LaTeX prints for the text."""
    return sum(len(_spelling(character)) for character in printed_characters(text))


@cache
def _spelling(character: str) -> str:
    """Return the character if pdflatex can print it, and else its code point."""
    letter, *marks = list(unicodedata.normalize("NFD", character))
    is_accented = len(marks) == 1 and marks[0] in _ACCENTS and letter.isascii()
    if character.isascii() or character in _COMMANDS or is_accented:
        return character
    return f"(U+{ord(character):04X})"


@cache
def _source_of(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    spelling = _spelling(character)
    if spelling.isascii():
        return spelling
    letter, mark = list(unicodedata.normalize("NFD", character))
    return f"\\{_ACCENTS[mark]}{{{letter}}}"
