"""How a flag names a column: by its heading, or else by its number."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from ils_tui.io.tables.structure.headings import Heading, read_heading

_MAX_DIGITS = 8


def find_column(headings: Sequence[Heading], reference: str) -> int | None:
    """Return the column that a person named by its heading, or else by its number.

    `#2` is the second column, even if another is headed `2`. `Hours #2` is the second of those
    that are headed `Hours`.
    """
    digits = reference.removeprefix("#")
    by_number = None
    if digits.isdecimal() and len(digits) <= _MAX_DIGITS and 1 <= int(digits) <= len(headings):
        by_number = int(digits) - 1
    if not reference or (by_number is not None and reference.startswith("#")):
        return by_number

    words = read_heading(reference).words
    for column, heading in enumerate(headings):
        if heading.text.casefold() == reference.casefold():
            return column
    name, _, place = reference.rpartition(" #")
    for text, number in ((reference, "1"), (name, place)):
        twins = _columns_headed(headings, text)
        if text and number in map(str, range(1, len(twins) + 1)):
            return twins[int(number) - 1]
    for column, heading in enumerate(headings):
        if words and heading.words == words:
            return column
    for column, heading in enumerate(headings):
        if heading.lower_text == reference:
            return column
    return by_number


@lru_cache(4096)
def heading_key(text: str) -> str:
    """Return the form in which two headings are the same. A list of them can hold no comma."""
    return " ".join(text.replace(",", "").casefold().split())


def _columns_headed(headings: Sequence[Heading], text: str) -> list[int]:
    key = heading_key(text)
    return [column for column, heading in enumerate(headings) if heading_key(heading.text) == key]


def column_reference(headings: Sequence[Heading], column: int, reserved: str = "") -> str:
    """Return the text with which a flag names the column, and `find_column` finds it.

    That is its heading on one line, as in `Hours #2` if others share it. It is the number, as in
    `#5`, if the heading will not do, or has one of the characters that are `reserved` in the flag.
    """
    text = " ".join(headings[column].text.split())
    twins = _columns_headed(headings, text)
    if text and len(twins) > 1:
        text = f"{text} #{twins.index(column) + 1}"
    is_plain = text.isprintable() and set(text).isdisjoint(reserved)
    return text if is_plain and find_column(headings, text) == column else f"#{column + 1}"
