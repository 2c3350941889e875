"""The reader of an .xlsx file.

python-calamine reads the stored values, from a copy that has no styles. With them, it would
decide which numbers are dates, and its releases decide that differently and sometimes wrongly.
"""

from __future__ import annotations

import io
import posixpath
from datetime import date, datetime, time
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from python_calamine import CalamineWorkbook

from ils_tui.io.tables.sources.cells import NOT_CALCULATED, Cell, CellPosition, clean_text
from ils_tui.io.tables.sources.contents import SheetContents
from ils_tui.io.tables.sources.grid import MAX_CELLS
from ils_tui.io.tables.sources.number_formats import NumberFormat, built_in_code
from ils_tui.io.tables.sources.serial_dates import EXCEL_1900, EXCEL_1904, DateSystem
from ils_tui.io.tables.sources.xlsx_sheet import SheetXml, StyledCells

_TRUE = ("1", "true")
_MOST_BYTES_UNCOMPRESSED = 64 * 2**20


class _Relation(NamedTuple):
    """A reference from one part of the archive to another."""

    kind: str
    path: str


def read_sheets(archive: ZipFile) -> list[SheetContents]:
    top_relations = _relations(archive, "").values()
    book_path = next(path for kind, path in top_relations if kind == "officeDocument")
    book = fromstring(archive.read(book_path))
    relations = _relations(archive, book_path)
    style_paths = [path for kind, path in relations.values() if kind == "styles"]
    styles = fromstring(archive.read(style_paths[0])) if style_paths else Element("styleSheet")
    dates = EXCEL_1904 if _is_set(book, "workbookPr", "date1904") else EXCEL_1900
    formats = _formats(styles, dates)
    struck_styles = _struck_styles(styles)
    recalculates = _is_set(book, "calcPr", "fullCalcOnLoad")

    readers = []
    data = io.BytesIO()
    size = sum(part.file_size for part in archive.infolist())
    compression = ZIP_STORED if size <= _MOST_BYTES_UNCOMPRESSED else ZIP_DEFLATED
    with ZipFile(data, "w", compression, compresslevel=1) as copy:
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            key = next(value for name, value in sheet.items() if name.endswith("}id"))
            kind, path = relations[key]
            if kind == "worksheet":
                reader = _SheetReader(sheet, formats)
                xml = SheetXml(archive.read(path))
                copy.writestr(path, reader.scan(xml, struck_styles, recalculates))
                readers.append(reader)
                del xml  # to free the memory
        for path in set(archive.namelist()) - {*copy.namelist(), *style_paths}:
            if path.lower().endswith((".xml", ".rels")):
                copy.writestr(path, archive.read(path))

    data.seek(0)
    values = CalamineWorkbook.from_filelike(data)
    return [reader.read(values) for reader in readers]


class _SheetReader:
    """Reads one sheet in two steps: `scan` its XML, and then `read` the library's values."""

    def __init__(self, sheet: Element, formats: dict[int, NumberFormat]) -> None:
        is_hidden = sheet.get("state", "visible") != "visible"
        self._contents = SheetContents(sheet.get("name", ""), is_hidden)
        self._formats = formats
        self._formatted_cells: list[StyledCells] = []
        self._not_calculated: list[CellPosition] = []
        self._renumbered_rows: list[int] | None = None

    def scan(self, xml: SheetXml, struck_styles: list[int], recalculates: bool) -> bytes:
        """Return the XML for the library."""
        contents = self._contents
        xml.describe(contents)
        for struck in xml.cells_in(struck_styles):
            contents.struck_cells.update((row, struck.column) for row in struck.rows)
        self._formatted_cells = xml.cells_in(self._formats)
        self._not_calculated = xml.formulas_without_result(recalculates)
        for place in self._not_calculated:
            contents.extend_to(place)
        lowest_row, _ = contents.lowest
        prepared, self._renumbered_rows = xml.for_library(lowest_row)
        return prepared

    def read(self, values: CalamineWorkbook) -> SheetContents:
        contents = self._contents
        if contents.is_too_large:
            return contents
        rows = values.get_sheet_by_name(contents.name).to_python(skip_empty_area=False)
        height = len(rows)
        if rows and height * len(rows[0]) > MAX_CELLS:
            raise MemoryError
        columns = [_as_cells(column) for column in zip(*rows)]
        rows.clear()  # to free the memory

        lowest_row, _ = contents.lowest
        contents.columns = columns
        contents.rows = self._renumbered_rows or list(range(max(height, lowest_row + 1)))
        positions = {row: position for position, row in enumerate(self._renumbered_rows or ())}
        for style, column, styled_rows in self._formatted_cells:
            apply = self._formats[style].apply
            cells = columns[column] if column < len(columns) else []
            for row in styled_rows:
                position = positions.get(row, row)
                if position < len(cells):
                    cells[position] = apply(cells[position])
        for row, column in self._not_calculated:
            contents.put(positions.get(row, row), column, NOT_CALCULATED)
        return contents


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


def _is_set(book: Element, tag: str, attribute: str) -> bool:
    return any(each.get(attribute) in _TRUE for each in book.iterfind("{*}" + tag))


def _formats(styles: Element, dates: DateSystem) -> dict[int, NumberFormat]:
    """Return the number formats that change a meaning, by the number of the style."""
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = {each.get("numFmtId"): each.get("formatCode") for each in own}
    by_code: dict[str, NumberFormat] = {}
    formats = {}
    for position, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        number = style.get("numFmtId", "")
        code = codes.get(number) or built_in_code(int(number) if number.isdecimal() else 0)
        if code not in by_code:
            by_code[code] = NumberFormat(code, dates)
        if not by_code[code].is_plain:
            formats[position] = by_code[code]
    return formats


def _struck_styles(styles: Element) -> list[int]:
    """Return the numbers of the styles whose font is struck out."""
    struck_fonts = set()
    for position, font in enumerate(styles.iterfind("{*}fonts/{*}font")):
        strike = font.find("{*}strike")
        if strike is not None and strike.get("val", "1") in _TRUE:
            struck_fonts.add(str(position))
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [number for number, style in cell_styles if style.get("fontId") in struck_fonts]


def _as_cells(values: tuple[Any, ...]) -> list[Cell]:
    """Return a column's values as cells, converting each distinct value only once."""
    kinds = set(map(type, values))
    if bool in kinds:  # as a key, True is 1
        return list(map(_as_cell, values))
    if kinds == {str} and len(set(values[-100:])) == 100:  # names, which are all different
        return list(map(str.strip if "".join(values).isascii() else clean_text, values))
    cells = {value: _as_cell(value) for value in set(values)}
    return [cells[value] for value in values]


def _as_cell(value: str | float | date | time) -> Cell:
    """Return the cell for a value. The library gives a date where the file has one in ISO form."""
    if isinstance(value, str):
        return clean_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(":00")
    if isinstance(value, date | time):
        return value.isoformat()
    return float(value)
