"""The XML of one sheet of an .xlsx file.

It is searched with regular expressions, which takes a tenth of the time of parsing it.
"""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

from ils_tui.io.tables.sources.cells import CellPosition, column_letters
from ils_tui.io.tables.sources.contents import SheetContents
from ils_tui.io.tables.sources.grid import MAX_CELLS

_ERROR_TYPE = re.compile(rb'(<(?:\w+:)?c\s[^>]*?\bt=)"e"')
_CELL = rb'<c r="([A-Z]{1,3})(\d+)"'
_DIMENSION = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})(\d+)"')
_WIDE_CELL = re.compile(rb'<c r="([A-Z]{2,3})(\d+)"[^>]*(?<!/)><[vfi]')
_FORMULA = re.compile(_CELL + rb"([^>]*)><f[^>]*>(?:[^<]*</f>)?(?:<v>([^<]*))?")
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^>]*? hidden="(?:1|true)"')
_MERGE = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')
_TAG = re.compile(rb"<(c|row)(?=[\s/>])([^>]*)>")
_REFERENCE = re.compile(rb'\sr="(?P<letters>[A-Z]*)(?P<line>\d+)"')
_CELL_WITHOUT_ADDRESS = re.compile(rb'<c(?=[\s>])(?! r=")')
_ROW_WITHOUT_ADDRESS = re.compile(rb'<row(?=[\s>])(?! r=")')
_ADDRESS = re.compile(rb'(?P<start><(?:c|row) r="[A-Z]*)(?P<line>\d+)')
_MOST_ROWS_WASTED = 10_000


class StyledCells(NamedTuple):
    """The cells of one column that have one style."""

    style: int
    column: int
    rows: Sequence[int]


class SheetXml:
    """Finds what python-calamine leaves out of a sheet, and prepares the sheet for it."""

    def __init__(self, xml: bytes) -> None:
        self._xml = _normalise_xml(xml)

    def describe(self, contents: SheetContents) -> None:
        """Fill in the sheet's extent, and what it hides and merges."""
        xml = self._xml
        _find_extent(xml, contents)
        if b'hidden="' in xml:
            contents.hidden_rows = {int(line) - 1 for line in _HIDDEN_ROW.findall(xml)}
            contents.hidden_columns = _hidden_columns(xml)
        for left, top, right, bottom in _MERGE.findall(xml, max(xml.rfind(b"</sheetData>"), 0)):
            contents.merges.append((_position(left, top), _position(right, bottom)))

    def cells_in(self, styles: Collection[int]) -> list[StyledCells]:
        """Return the filled cells that have one of these styles."""
        if not styles:
            return []
        has_style = rb'[^>]*?\ss="(%s)"' % b"|".join(b"%d" % style for style in styles)
        if 0 in styles:  # which need not be stated
            has_style = rb'(?:%s|(?![^>]*\ss="))' % has_style
        # Arrays take a tenth of the memory of lists, and there may be millions of dates.
        rows: dict[tuple[bytes, bytes | None], array[int]] = defaultdict(lambda: array("l"))
        for found in re.finditer(_CELL + has_style + rb"[^>]*(?<!/)>", self._xml):
            letters, line, style = found.groups()
            rows[letters, style].append(int(line) - 1)
        return [
            StyledCells(int(style or 0), _column(letters), rows[letters, style])
            for letters, style in rows
        ]

    def formulas_without_result(self, recalculates: bool) -> list[CellPosition]:
        """Return their places. `recalculates` says that the file asks for that on opening."""
        formulas = _FORMULA.findall(self._xml) if re.search(rb"<f[ >]", self._xml) else []
        # Programs that cannot calculate store 0, and ask for all to be calculated on opening.
        has_only_placeholders = recalculates and all(value in (b"", b"0") for *_, value in formulas)
        places = []
        for letters, line, attributes, value in formulas:
            is_text = b't="str"' in attributes  # whose result may really be empty
            lacks_result = has_only_placeholders if value else not is_text
            if lacks_result:
                places.append(_position(letters, line))
        return places

    def for_library(self, lowest_row: int) -> tuple[bytes, list[int] | None]:
        """Return the XML that the library is to read, and its rows if they were renumbered.

        Errors are marked as text, or the library would give them as empty cells. And it sets
        memory aside for every row down to the last, so long gaps are closed.
        """
        xml = self._xml
        if b't="e"' in xml:
            xml = _ERROR_TYPE.sub(rb'\1"str"', xml)
        if lowest_row < xml.count(b"<row ") + _MOST_ROWS_WASTED:
            return xml, None
        lines = sorted({int(line) for _, line in _ADDRESS.findall(xml)})
        new_lines = {line: b"%d" % number for number, line in enumerate(lines, 1)}
        xml = _ADDRESS.sub(lambda found: found["start"] + new_lines[int(found["line"])], xml)
        return xml, [line - 1 for line in lines]


def _hidden_columns(xml: bytes) -> set[int]:
    hidden: set[int] = set()
    for tag in re.findall(rb"<col [^>]*>", xml[: xml.find(b"<sheetData")]):
        attributes = dict(re.findall(rb'(\w+)="([^"]*)"', tag))
        if attributes.get(b"hidden") in (b"1", b"true"):
            hidden.update(range(int(attributes[b"min"]) - 1, int(attributes[b"max"])))
    return hidden


def _normalise_xml(xml: bytes) -> bytes:
    """Return the XML as Excel writes it: no prefixes, no indentation, and addresses first."""
    start = xml.find(b"sheetData")
    if xml[start - 1 : start] == b":":
        xml = re.sub(rb"(</?)\w+:", rb"\1", xml)
    if re.search(rb"<sheetData>\s", xml[: start + 20]):
        xml = re.sub(rb">\s+<(?!/t>)", b"><", xml)
    if not _CELL_WITHOUT_ADDRESS.search(xml) and not _ROW_WITHOUT_ADDRESS.search(xml):
        return xml

    # A row or a cell without an address follows the one before it.
    row = -1
    column = -1

    def with_address(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        name, attributes = tag.groups()
        attributes = attributes.replace(b"'", b'"')
        given = _REFERENCE.search(attributes)
        rest = _REFERENCE.sub(b"", attributes)
        if name == b"row":
            row = int(given["line"]) - 1 if given else row + 1
            column = -1
            return b'<row r="%d"%s>' % (row + 1, rest)
        if given:
            row, column = _position(given["letters"], given["line"])
        else:
            column += 1
        return b'<c r="%s%d"%s>' % (column_letters(column).encode(), row + 1, rest)

    return _TAG.sub(with_address, xml)


def _find_extent(xml: bytes, contents: SheetContents) -> None:
    """Find the farthest filled cells. The stated size counts empty ones too."""
    last_value_start = max(xml.rfind(b"<v>"), 0)
    last_value_start = max(xml.rfind(b"<is>", last_value_start), last_value_start)
    last_cell_start = max(xml.rfind(b"<c ", 0, last_value_start), 0)
    if last_cell := re.compile(_CELL).match(xml, last_cell_start):
        contents.extend_to(_position(*last_cell.groups()))

    if stated := _DIMENSION.search(xml, 0, 5000):
        row, column = _position(*stated.groups())
        if (row + 1) * (column + 1) <= MAX_CELLS:
            return
    for wide_cell in _WIDE_CELL.finditer(xml):
        contents.extend_to(_position(*wide_cell.groups()))


def _position(letters: bytes, line: bytes) -> CellPosition:
    return int(line) - 1, _column(letters)


@cache
def _column(letters: bytes) -> int:
    """Return the column with this name: 0 for `A`, and 26 for `AA`."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
