"""The reader of the extras of an .xlsx file.

It searches the sheets' XML with regular expressions, which takes a tenth of the time of parsing it.
"""

from __future__ import annotations

import io
import posixpath
import re
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from ils_tui.io.tables.sources.cells import (
    NOT_CALCULATED,
    CellPosition,
    NumberFormat,
    column_letters,
    format_of,
)
from ils_tui.io.tables.sources.extras import Extras
from ils_tui.io.tables.sources.grid import MAX_CELLS

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}
_CLASSIC_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
_ERROR_TYPE = re.compile(rb'(<(?:\w+:)?c\s[^>]*?\bt=)"e"')
_CELL = rb'<c r="([A-Z]{1,3})(\d+)"'
_DIMENSION = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})(\d+)"')
_WIDE_CELL = re.compile(rb'<c r="([A-Z]{2,3})(\d+)"[^>]*(?<!/)><[vfi]')
_ERROR = re.compile(_CELL + rb'[^>]*? t="e"[^>]*(?<!/)>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]*)')
_FORMULA = re.compile(_CELL + rb"([^>]*)><f[^>]*>(?:[^<]*</f>)?(?:<v>([^<]*))?")
_HIDDEN_ROW = re.compile(rb'<row r="(\d+)"[^>]*? hidden="(?:1|true)"')
_MERGE = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')
_TAG = re.compile(rb"<(c|row)(?=[\s/>])([^>]*)>")
_REFERENCE = re.compile(rb'\sr="(?P<letters>[A-Z]*)(?P<line>\d+)"')


class _Relation(NamedTuple):
    """A reference from one part of the archive to another."""

    kind: str
    path: str


def read_extras(archive: ZipFile) -> dict[str, Extras]:
    """Return the extras of each sheet, by its name."""
    top_relations = _relations(archive, "").values()
    book_path = next(path for kind, path in top_relations if kind == "officeDocument")
    book = fromstring(archive.read(book_path))
    relations = _relations(archive, book_path)
    styles = [path for kind, path in relations.values() if kind == "styles"]
    style_sheet = fromstring(archive.read(styles[0])) if styles else Element("styleSheet")
    formats = _formats(style_sheet)
    struck_styles = _struck_styles(style_sheet)
    settings = book.iterfind("{*}calcPr")
    recalculates = any(each.get("fullCalcOnLoad") in ("1", "true") for each in settings)

    extras = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        key = next(value for name, value in sheet.items() if name.endswith("}id"))
        xml = _normalise_xml(archive.read(relations[key].path))
        found = _sheet_extras(xml, formats, recalculates)
        if struck_styles:
            cells = re.findall(_CELL + rb'[^>]*? s="(?:%s)"' % b"|".join(struck_styles), xml)
            found.struck_cells = {_position(letters, line) for letters, line in cells}
        found.hidden_columns = _hidden_columns(xml)
        extras[sheet.get("name", "")] = found
    return extras


def with_readable_errors(data: bytes, extras: dict[str, Extras]) -> bytes:
    """Return the workbook, with its error cells marked as text if one is as new as #SPILL!.

    Before 0.11, which needs Python 3.11, python-calamine gives up on a sheet that has one.
    """
    errors: set[str] = set()
    for sheet in extras.values():
        errors.update(sheet.errors.values())
    if errors <= {*_CLASSIC_ERRORS, NOT_CALCULATED}:
        return data
    copy = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as old, ZipFile(copy, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if b't="e"' in part:
                part = _ERROR_TYPE.sub(rb'\1"str"', part)
            new.writestr(name, part)
    return copy.getvalue()


def _relations(archive: ZipFile, part: str) -> dict[str, _Relation]:
    """Return the parts that this one refers to, by the id of the reference."""
    folder, name = posixpath.split(part)
    xml = archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
    relations = {}
    for element in fromstring(xml):
        kind = posixpath.basename(element.get("Type", ""))
        path = posixpath.normpath(posixpath.join(folder, element.get("Target", "")))
        relations[element.get("Id", "")] = _Relation(kind, path.lstrip("/"))
    return relations


def _formats(styles: Element) -> dict[bytes, NumberFormat]:
    """Return the number formats that add something, by the number of the style."""
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "") for each in own
    }
    formats = {}
    for position, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        number = style.get("numFmtId", "")
        if number.isdecimal() and (found := format_of(int(number), codes.get(number))):
            formats[b"%d" % position] = found
    return formats


def _struck_styles(styles: Element) -> list[bytes]:
    """Return the numbers of the styles whose font is struck out."""
    struck_fonts = set()
    for position, font in enumerate(styles.iterfind("{*}fonts/{*}font")):
        strike = font.find("{*}strike")
        if strike is not None and strike.get("val", "1") in ("1", "true"):
            struck_fonts.add(str(position))
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % number for number, style in cell_styles if style.get("fontId") in struck_fonts]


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
        xml = re.sub(rb">\s+<", b"><", xml)
    if not re.search(rb'<c(?:>| (?!r="))', xml) and not re.search(rb'<row(?:>| (?!r="))', xml):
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


def _sheet_extras(xml: bytes, formats: dict[bytes, NumberFormat], recalculates: bool) -> Extras:
    extras = Extras()
    _find_extent(xml, extras)
    if re.search(rb"<f[ >]", xml):
        formulas = _FORMULA.findall(xml)
        # Programs that cannot calculate store 0, and ask for all to be calculated on opening.
        has_only_placeholders = recalculates and all(value in (b"", b"0") for *_, value in formulas)
        for letters, line, attributes, value in formulas:
            is_text = b't="str"' in attributes  # whose result may really be empty
            lacks_result = has_only_placeholders if value else not is_text
            if lacks_result:
                extras.errors[_position(letters, line)] = NOT_CALCULATED
    if b't="e"' in xml:
        for letters, line, value in _ERROR.findall(xml):
            extras.errors[_position(letters, line)] = value.decode()
    if formats:
        styled = re.findall(_CELL + rb'[^>]*? s="(%s)"' % b"|".join(formats), xml)
        extras.formats = {
            _position(letters, line): formats[style] for letters, line, style in styled
        }
    if b'hidden="' in xml:
        extras.hidden_rows = {int(line) - 1 for line in _HIDDEN_ROW.findall(xml)}
    merges = _MERGE.findall(xml, max(xml.rfind(b"</sheetData>"), 0))
    for left, top, right, bottom in merges:
        extras.merges.append((_position(left, top), _position(right, bottom)))
    return extras


def _find_extent(xml: bytes, extras: Extras) -> None:
    """Find the farthest cells, if the stated size is too large: that counts empty ones too."""
    if stated := _DIMENSION.search(xml, 0, 5000):
        row, column = _position(*stated.groups())
        if (row + 1) * (column + 1) <= MAX_CELLS:
            return

    last_value_start = max(xml.rfind(b"<v>"), xml.rfind(b"<is>"), 0)
    last_cell_start = max(xml.rfind(b"<c ", 0, last_value_start), 0)
    if last_cell := re.compile(_CELL).match(xml, last_cell_start):
        extras.extend_to(_position(*last_cell.groups()))
    for wide_cell in _WIDE_CELL.finditer(xml):
        extras.extend_to(_position(*wide_cell.groups()))


def _position(letters: bytes, line: bytes) -> CellPosition:
    return int(line) - 1, _column(letters)


@cache
def _column(letters: bytes) -> int:
    """Return the column with this name: 0 for `A`, and 26 for `AA`."""
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
