"""The reader of the extras of an .xls file."""

from __future__ import annotations

import io

import xlrd

from ils_tui.io.tables.sources.cells import format_of
from ils_tui.io.tables.sources.extras import Extras

_NUMBER_KINDS = xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE


def read_extras(data: bytes) -> dict[str, Extras]:
    """Return the extras of each sheet, by its name."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {number: each.format_str for number, each in book.format_map.items()}
    formats = [format_of(style.format_key, codes.get(style.format_key)) for style in book.xf_list]
    is_struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]

    sheets = {}
    for sheet in book.sheets():
        extras = Extras()
        sheets[sheet.name] = extras
        extras.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        extras.hidden_columns = {
            column for column, info in sheet.colinfo_map.items() if info.hidden
        }
        for top, below, left, beyond in sheet.merged_cells:
            extras.merges.append(((top, left), (below - 1, beyond - 1)))
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if is_struck[sheet.cell_xf_index(row, column)]:
                    extras.struck_cells.add((row, column))
                if kind == xlrd.XL_CELL_ERROR:
                    code = sheet.cell_value(row, column)
                    extras.errors[row, column] = xlrd.error_text_from_code.get(code, "#N/A")
                elif kind in _NUMBER_KINDS:
                    number_format = formats[sheet.cell_xf_index(row, column)]
                    if number_format:
                        extras.formats[row, column] = number_format
    return sheets
