"""Several numbers in one text, such as `6 4 5`, which fill a cell each."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from ils_tui.report.words import plural
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import format_short

_MOST_NAMED = 8
_SEPARATOR = re.compile(r"\s*;\s*|\s*,\s+|\s+,|,$|\s+")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,/]*([eE][-+]?\d+)?")
_COMMAS_ONLY = re.compile(r"[\d./]+(,[\d./]+){2,}")  # 6,4,5
_COMMA_THOUSANDS = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?")
_MIXED_NUMBER = re.compile(r"(?<![\d.,/])(\d+)\s+(\d+)/(\d+)(?![\d.])")  # 1 1/2
_SPACE_THOUSANDS = (
    re.compile(r"\d\s0\d\d(?!\d)"),  # 1 000, since no number starts with 0
    re.compile(r"^\d{1,3}\s\d{3}([.,]\d+)?$"),  # 120 500
    re.compile(r"^(\d{1,2}(\s\d{3})+([.,]\d+)?(\s+|$))+$"),  # 1 500 2 300
)
_THOUSANDS_GAP = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
_NARROW_THOUSANDS = re.compile(r"\d[\u00a0\u2009\u202f]\d{3}(?!\d)")


def split_words(text: str) -> list[str]:
    """Split at any white space, at semicolons, and at commas that are no decimal marks."""
    text = _INVISIBLE.sub(" ", text).strip()
    text = "/".join(part.strip() for part in text.split("/"))
    if _COMMAS_ONLY.fullmatch(text) and not _COMMA_THOUSANDS.fullmatch(text):
        return text.split(",")
    return [word for word in _SEPARATOR.split(text) if word]


def looks_like_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def listed_numbers(text: str, columns_left: int, noun: str = "number") -> list[str]:
    """Return the numbers that one line lists, or none if the text is one value or a block of cells.

    Numbers with tabs between them are cells, if they fit in the `columns_left` from the cursor on.
    Raise BadValue if the text can be read in two ways; `noun` is what each number makes.
    """
    lines = [line for line in text.splitlines() if line.strip()]
    if "\t" in text:
        cells = lines[0].split("\t") if len(lines) == 1 else []
        is_list = len(cells) > columns_left and all(
            looks_like_number(cell.strip()) for cell in cells
        )
        return cells if is_list else []

    if not any(map(_is_list, lines)):
        return []
    for line in lines:
        refuse_ambiguous(line, noun)
    if len(lines) > 1:
        remedy = "paste one line at a time, or a matrix of setups under Pairs"
        raise BadValue("these are several lines of numbers", remedy)
    return split_words(text)


def _is_list(line: str) -> bool:
    words = split_words(line)
    return len(words) > 1 and all(map(looks_like_number, words[:2]))


def refuse_ambiguous(text: str, noun: str = "number") -> None:
    """Raise BadValue if a space or a comma in the line may be part of a number."""
    if "\t" in text:
        return
    text = text.strip()
    has_two_kinds_of_space = " " in text and _NARROW_THOUSANDS.search(text)
    if has_two_kinds_of_space or any(pattern.search(text) for pattern in _SPACE_THOUSANDS):
        raise BadValue(
            f"{quoted(text)} is ambiguous: a space may mark thousands",
            _thousands_remedy(text, noun),
        )
    for match in _MIXED_NUMBER.finditer(text):
        whole, numerator, denominator = match.groups()
        if float(numerator) < float(denominator):
            fraction = f"{numerator}/{denominator}"
            raise BadValue(
                f"{quoted(match.group())} is ambiguous: it may be one number or two",
                f"write one decimal or fraction, or {whole}, {fraction} for two",
            )
    if re.search(r",\s", text) and any("," in word for word in split_words(text)):
        raise BadValue(
            f"{quoted(text)} is ambiguous: its commas may part numbers or mark decimals",
            "write decimals with a point",
        )


def _thousands_remedy(text: str, noun: str) -> str:
    """Return how to write each reading of the text, in its own numbers."""
    words = split_words(text)
    if len(words) > _MOST_NAMED:
        return "put a comma and a space between the numbers, and no space within one"
    joined = split_words(_THOUSANDS_GAP.sub("", text))
    remedy = f"write {_list_advice(joined, noun)}"
    if any(re.match(r"0\d", word) for word in words):  # 000 is no number of its own
        return remedy
    return f"{remedy}, or {_list_advice(words, noun)}"


def _list_advice(words: Sequence[str], noun: str) -> str:
    separator = "; " if any("," in word for word in words) else ", "
    return f"{quoted(separator.join(words))} for {plural(len(words), noun)}"


def numbers_text(numbers: Sequence[Fraction]) -> str:
    """Return the first few numbers as they were read: `6, 4.5, 7/3`."""
    texts = [format_short(number) for number in numbers[:_MOST_NAMED]]
    if len(numbers) > _MOST_NAMED:
        texts.append("…")
    return ", ".join(texts)
