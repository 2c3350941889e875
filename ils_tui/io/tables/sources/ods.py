"""The reader of an .ods file."""

from __future__ import annotations

import re
from datetime import datetime
from functools import cache
from xml.parsers.expat import ParserCreate
from zipfile import ZipFile

from ils_tui.io.tables.sources.cells import NOT_CALCULATED, Cell, clean_text
from ils_tui.io.tables.sources.contents import SheetContents
from ils_tui.io.tables.sources.number_formats import NumberFormat
from ils_tui.io.tables.sources.ods_styles import OdsStyles
from ils_tui.io.tables.sources.serial_dates import SECONDS_IN_DAY, DateSystem

_MOST_COLUMNS = 2**14  # as many as a sheet can have
_CELL_TAGS = ("table:table-cell", "table:covered-table-cell")
_WHITE_SPACE = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_DEFAULT_CODES = {"percentage": "0%", "date": "yyyy-mm-dd", "time": "[h]:mm:ss"}
"""For each type of value, the format of a cell whose style has none."""
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?")
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?:T(\d\d):(\d\d):(\d\d\.?\d*))?")


def read_sheets(archive: ZipFile) -> list[SheetContents]:
    content = archive.read("content.xml")
    handler = _ContentHandler(OdsStyles(archive, content))
    parser = ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = handler.begin
    parser.EndElementHandler = handler.end
    parser.CharacterDataHandler = handler.add_text
    parser.Parse(content, True)
    return handler.sheets


class _ContentHandler:
    """Collects the sheets from the XML. Equal rows and cells are stored once, with a count."""

    def __init__(self, styles: OdsStyles) -> None:
        self.sheets: list[SheetContents] = []
        self._styles = styles
        self._is_struck = cache(styles.is_struck)
        self._format = cache(self._make_format)
        self._dates = DateSystem()
        self._sheet = SheetContents("", is_hidden=False)
        self._column_styles: list[str] = []
        self._row: dict[str, str] = {}
        self._rows = range(0)
        self._filled_cells: list[tuple[int, Cell, bool]] = []
        """The row's cells so far: the column, the cell, and whether it is struck out."""
        self._column = 0
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._is_in_paragraph = False
        self._drawing_depth = 0
        """How far inside a comment or a drawing the parser is. Their text is not the cell's."""

    def begin(self, tag: str, attributes: dict[str, str]) -> None:
        if self._drawing_depth:
            self._drawing_depth += 1
        elif tag in _CELL_TAGS:
            self._cell = attributes
            self._paragraphs = []
        elif tag == "text:p":
            self._paragraphs.append("")
            self._is_in_paragraph = True
        elif tag.startswith(("draw:", "office:annotation")):
            self._drawing_depth = 1
        elif tag in _WHITE_SPACE:
            self.add_text(_WHITE_SPACE[tag] * int(attributes.get("text:c", 1)))
        elif tag == "table:table-row":
            count = int(attributes.get("table:number-rows-repeated", 1))
            self._row = attributes
            self._rows = range(self._rows.stop, self._rows.stop + count)
            self._filled_cells = []
            self._column = 0
        elif tag == "table:table-column":
            self._add_columns(attributes)
        elif tag == "table:table":
            self._begin_sheet(attributes)
        elif tag == "table:null-date" and "table:date-value" in attributes:
            self._dates = DateSystem(datetime.fromisoformat(attributes["table:date-value"][:10]))

    def add_text(self, text: str) -> None:
        if self._is_in_paragraph and not self._drawing_depth:
            self._paragraphs[-1] += text

    def end(self, tag: str) -> None:
        if self._drawing_depth:
            self._drawing_depth -= 1
        elif tag == "text:p":
            self._is_in_paragraph = False
        elif tag in _CELL_TAGS:
            first = self._column
            self._column += int(self._cell.get("table:number-columns-repeated", 1))
            has_value = "office:value-type" in self._cell or "table:formula" in self._cell
            if has_value or any(self._paragraphs):
                self._add_cells(range(first, self._column))
        elif tag == "table:table-row" and self._filled_cells:
            self._add_rows()

    def _begin_sheet(self, attributes: dict[str, str]) -> None:
        is_hidden = self._styles.is_hidden_sheet(attributes.get("table:style-name", ""))
        self._sheet = SheetContents(attributes.get("table:name", ""), is_hidden)
        if self._sheet.name:  # the cache of a link to another program has none
            self.sheets.append(self._sheet)
        self._column_styles = []
        self._rows = range(0)

    def _add_columns(self, attributes: dict[str, str]) -> None:
        first = len(self._column_styles)
        count = int(attributes.get("table:number-columns-repeated", 1))
        self._column_styles += [attributes.get("table:default-cell-style-name", "Default")] * count
        if attributes.get("table:visibility", "visible") != "visible":
            self._sheet.hidden_columns.update(range(first, first + count))

    def _add_cells(self, columns: range) -> None:
        """Take the cell that has just ended, which repeats over these columns."""
        cell = self._cell
        top = self._rows.start
        if columns.stop > _MOST_COLUMNS:
            raise MemoryError
        if "table:number-columns-spanned" in cell or "table:number-rows-spanned" in cell:
            bottom = top + int(cell.get("table:number-rows-spanned", 1)) - 1
            right = columns.start + int(cell.get("table:number-columns-spanned", 1)) - 1
            self._sheet.merges.append(((top, columns.start), (bottom, right)))
        for column in columns:
            style = cell.get("table:style-name") or self._default_style(column)
            self._filled_cells.append((column, self._shown(style), self._is_struck(style)))

    def _default_style(self, column: int) -> str:
        if style := self._row.get("table:default-cell-style-name"):
            return style
        return self._column_styles[column] if column < len(self._column_styles) else "Default"

    def _add_rows(self) -> None:
        last_column, _, _ = self._filled_cells[-1]
        self._sheet.extend_to((self._rows.stop - 1, last_column))
        if self._sheet.is_too_large:
            return
        if self._row.get("table:visibility", "visible") != "visible":
            self._sheet.hidden_rows.update(self._rows)
        for row in self._rows:
            for column, cell, is_struck in self._filled_cells:
                self._sheet.add(row, column, cell)
                if is_struck:
                    self._sheet.struck_cells.add((row, column))

    def _shown(self, style: str) -> Cell:
        """Return the cell that has just ended, as it shows in this style."""
        cell = self._cell
        kind = cell.get("office:value-type")
        text = clean_text("\n".join(self._paragraphs))
        if cell.get("calcext:value-type") == "error":
            return text or NOT_CALCULATED
        if kind == "boolean":
            return cell.get("office:boolean-value", text).upper()
        if not self._paragraphs:
            # A formula whose result is "" has no value either, but it has an empty paragraph.
            if kind is None and "office:string-value" not in cell:
                return NOT_CALCULATED
            text = clean_text(cell.get("office:string-value", ""))
        number = None if kind == "string" else self._number(kind)
        if number is None:
            return text
        return self._format(style, kind, ":" in text).apply(number)

    def _number(self, kind: str | None) -> float | None:
        """Return the cell's number, or the days of its date or time. None if it has none."""
        if kind in ("float", "percentage", "currency") and "office:value" in self._cell:
            return float(self._cell["office:value"])
        if kind == "time" and (found := _DURATION.fullmatch(self._cell["office:time-value"])):
            sign, days, *clock = found.groups("0")
            size = int(days) + _days_of_clock(*clock)
            return -size if sign == "-" else size
        if kind == "date" and (found := _DATE.match(self._cell["office:date-value"])):
            day, *clock = found.groups("0")
            elapsed = datetime.fromisoformat(day) - self._dates.day_zero
            return elapsed.days + _days_of_clock(*clock)
        return None

    def _make_format(self, style: str, kind: str, shows_time: bool) -> NumberFormat:
        code = self._styles.format_code(style)
        if code == "General":
            code = _DEFAULT_CODES.get(kind, code)
            if kind == "date" and shows_time:
                code += " h:mm"
        return NumberFormat(code, self._dates)


def _days_of_clock(hours: str, minutes: str, seconds: str) -> float:
    return (int(hours) * 3600 + int(minutes) * 60 + float(seconds)) / SECONDS_IN_DAY
