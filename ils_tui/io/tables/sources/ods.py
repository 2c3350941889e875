"""The reader of the extras of an .ods file, which stores each cell's text as it is shown."""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from ils_tui.io.tables.sources.cells import NOT_CALCULATED, NumberFormat
from ils_tui.io.tables.sources.extras import Extras
from ils_tui.io.tables.sources.grid import MAX_CELLS
from ils_tui.io.tables.sources.ods_styles import OdsStyles

_MOST_ROWS = 2**20  # as many as a sheet can have
_CELL_TAGS = ("table:table-cell", "table:covered-table-cell")
_WITH_TIME = NumberFormat(has_time=True)

_format_of = lru_cache(10_000)(NumberFormat.of_text)


def read_extras(archive: ZipFile) -> dict[str, Extras]:
    """Return the extras of each sheet, by its name."""
    content = archive.read("content.xml")
    handler = _ContentHandler(OdsStyles(archive, content))
    parser = ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = handler.begin
    parser.EndElementHandler = handler.end
    parser.CharacterDataHandler = handler.texts.append
    parser.Parse(content, True)
    return handler.sheets


class _ContentHandler:
    """Collects the extras from the XML. Equal rows and cells are stored once, with a count."""

    def __init__(self, styles: OdsStyles) -> None:
        self._is_struck = lru_cache(None)(styles.is_struck)
        self._column_styles: list[str] = []
        self.sheets: dict[str, Extras] = {}
        self.texts: list[str] = []
        self._extras = Extras()
        self._rows = range(0)
        self._column = 0
        self._cell: dict[str, str] = {}

    def begin(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELL_TAGS:
            self._cell = attributes
            self.texts.clear()
        elif tag == "table:table-row":
            first = self._rows.stop
            count = int(attributes.get("table:number-rows-repeated", 1))
            self._rows = range(first, first + count)
            self._column = 0
            if attributes.get("table:visibility", "visible") != "visible":
                self._extras.hidden_rows.update(self._rows[:_MOST_ROWS])
        elif tag == "table:table-column":
            first = len(self._column_styles)
            count = int(attributes.get("table:number-columns-repeated", 1))
            self._column_styles += [attributes.get("table:default-cell-style-name", "")] * count
            if attributes.get("table:visibility", "visible") != "visible":
                self._extras.hidden_columns.update(range(first, first + count))
        elif tag == "table:table":
            self._column_styles = []
            self._extras = Extras()
            self.sheets[attributes.get("table:name", "")] = self._extras
            self._rows = range(0)

    def end(self, tag: str) -> None:
        if tag in _CELL_TAGS:
            first = self._column
            self._column += int(self._cell.get("table:number-columns-repeated", 1))
            if "office:value-type" in self._cell or "table:formula" in self._cell:
                self._add_filled_cells(self._cell, range(first, self._column))
        elif tag == "office:annotation":
            self.texts.clear()

    def _add_filled_cells(self, cell: dict[str, str], columns: range) -> None:
        """Record the extras of a cell that repeats over these columns and the current rows."""
        extras = self._extras
        rows = self._rows
        extras.extend_to((rows.stop - 1, columns.stop - 1))
        if "table:number-columns-spanned" in cell or "table:number-rows-spanned" in cell:
            bottom = rows.start + int(cell.get("table:number-rows-spanned", 1)) - 1
            right = columns.start + int(cell.get("table:number-columns-spanned", 1)) - 1
            extras.merges.append(((rows.start, columns.start), (bottom, right)))
        if len(rows) * len(columns) > MAX_CELLS:
            return

        for column in columns:
            default = "".join(self._column_styles[column : column + 1])
            if self._is_struck(cell.get("table:style-name", default)):
                extras.struck_cells.update(product(rows, [column]))

        kind = cell.get("office:value-type")
        text = "".join(self.texts).strip()
        if cell.get("calcext:value-type") == "error" or (kind is None and not self.texts):
            if text or "office:string-value" not in cell:
                extras.errors |= dict.fromkeys(product(rows, columns), text or NOT_CALCULATED)
        elif kind == "date" and ":" in text:
            extras.formats |= dict.fromkeys(product(rows, columns), _WITH_TIME)
        elif kind in ("float", "percentage") and (number_format := _format_of(text)):
            extras.formats |= dict.fromkeys(product(rows, columns), number_format)
