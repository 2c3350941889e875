"""The reader of an .xls file, with xlrd."""

from __future__ import annotations

import io

import xlrd

from ils_tui.io.tables.sources.cells import Cell, clean_text
from ils_tui.io.tables.sources.contents import SheetContents
from ils_tui.io.tables.sources.number_formats import NumberFormat, built_in_code
from ils_tui.io.tables.sources.serial_dates import EXCEL_1900, EXCEL_1904

_EMPTY_KINDS = xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK


def read_sheets(data: bytes) -> list[SheetContents]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    dates = EXCEL_1904 if book.datemode else EXCEL_1900
    codes = {number: each.format_str for number, each in book.format_map.items()}
    formats = [
        NumberFormat(codes.get(style.format_key) or built_in_code(style.format_key), dates)
        for style in book.xf_list
    ]
    struck_fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}

    sheets = []
    for sheet in book.sheets():
        contents = _without_cells(sheet)
        for row in range(sheet.nrows):
            for column, stored in enumerate(sheet.row(row)):
                if stored.ctype in _EMPTY_KINDS:
                    continue
                contents.add(row, column, _cell(stored, formats[stored.xf_index]))
                if book.xf_list[stored.xf_index].font_index in struck_fonts:
                    contents.struck_cells.add((row, column))
        sheets.append(contents)
    return sheets


def _without_cells(sheet: xlrd.sheet.Sheet) -> SheetContents:
    contents = SheetContents(sheet.name, is_hidden=bool(sheet.visibility))
    contents.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
    contents.hidden_columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
    for top, below, left, beyond in sheet.merged_cells:
        contents.merges.append(((top, left), (below - 1, beyond - 1)))
    return contents


def _cell(stored: xlrd.sheet.Cell, number_format: NumberFormat) -> Cell:
    if stored.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(stored.value, "#N/A"))
    if stored.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if stored.value else "FALSE"
    if stored.ctype == xlrd.XL_CELL_TEXT:
        return number_format.apply(clean_text(stored.value))
    return number_format.apply(float(stored.value))
