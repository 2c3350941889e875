"""Writers of a workbook's sheets and cells. Text stays text, and dates and numbers are real."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime
from fractions import Fraction
from typing import Any, NamedTuple

from rich.cells import cell_len

from ils_tui.model.calendar.dates import format_date
from ils_tui.util.errors import printable

Value = str | int | Fraction | date | None

MOST_ROWS = 1_048_576
"""How many rows a sheet can have."""

_LONGEST_SHEET_NAME = 31
# Excel forbids these characters, and would read `_x0041_` as an escape.
_NOT_IN_SHEET_NAME = re.compile(r"[][:*?/\\]|_(?=x[0-9A-Fa-f]{4}_)")
_FIRST_DAY = date(1900, 3, 1)  # programs disagree about the days before it
_TEXT_FORMAT = "@"
_TITLE_HEIGHT = 24  # in points

# Widths, in letters.
_WIDEST_COLUMN = 36
_WIDEST_NUMBER = 18
_WIDEST_UPRIGHT_PAGE = 100
_FILTER_BUTTON_WIDTH = 2

_ROW_STYLE: dict[str, object] = {"bottom": 1, "bottom_color": "#BBBBBB", "text_wrap": True}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "section": {"bold": True, "font_size": 12},
    "remark": {"font_color": "#555555"},
    "heading": {"bold": True, "bg_color": "#E4E8EE", "bottom": 1, "text_wrap": True},
    "row": _ROW_STYLE,
    "late": _ROW_STYLE | {"font_color": "#B00020", "bold": True},  # a printer may have no colour
}


class Share(float):
    """A number that is shown as a percentage."""


class Precision(NamedTuple):
    """How much of a number or a date is shown. The cells hold more."""

    decimals: int
    shows_seconds: bool
    implied_year: int | None
    """The year of the plan's start. Dates in that year are shown without it."""


class WorkbookWriter:
    """An XlsxWriter workbook, with its formats and the names that its sheets have taken."""

    def __init__(self, workbook: Any, precision: Precision) -> None:
        self.precision = precision
        self._workbook = workbook
        self._formats: dict[tuple[str, str, str], Any] = {}
        self._taken_names = {"history"}  # Excel keeps it for itself

    def add_sheet(self, title: str) -> SheetWriter:
        """Add a sheet, under a name that is legal, unique and as near to `title` as it can be."""
        legal = _NOT_IN_SHEET_NAME.sub("-", printable(title)).strip("' ") or "Sheet"
        name = _fit_sheet_name(legal, suffix="")
        number = 1
        while name.upper().casefold() in self._taken_names:
            number += 1
            name = _fit_sheet_name(legal, suffix=f" ({number})")
        self._taken_names.add(name.upper().casefold())
        return SheetWriter(self, self._workbook.add_worksheet(name))

    def cell_format(self, style: str, number_format: str, align: str) -> Any:
        """Return the XlsxWriter format for one of `_STYLES`. Each is made only once."""
        key = (style, number_format, align)
        if key not in self._formats:
            properties = {"num_format": number_format, "align": align, "valign": "top", "indent": 1}
            self._formats[key] = self._workbook.add_format(_STYLES[style] | properties)
        return self._formats[key]


def _fit_sheet_name(name: str, suffix: str) -> str:
    """Return the name, cut to leave room for the suffix, and the suffix. Excel counts in UTF-16."""
    most_bytes = 2 * (_LONGEST_SHEET_NAME - len(suffix))
    encoded = name.encode("utf-16-le")[:most_bytes]
    return encoded.decode("utf-16-le", "ignore").rstrip("' ") + suffix


class SheetWriter:
    """One sheet, written from the top down so that a long one need not stay in memory."""

    def __init__(self, book: WorkbookWriter, worksheet: Any) -> None:
        self.name: str = worksheet.name
        self._book = book
        self._sheet = worksheet
        self._row = 0  # the next to be written
        self._widths: dict[int, int] = {}
        decimal_places = "0" * book.precision.decimals
        self._decimal_format = f"#,##0.{decimal_places}".rstrip(".")
        self._time_format = "hh:mm:ss" if book.precision.shows_seconds else "hh:mm"

    def write_line(self, text: str = "", style: str = "remark") -> None:
        """Write a row of one text, which runs on over the cells beside it."""
        if style == "title":
            self._sheet.set_row(self._row, _TITLE_HEIGHT)
        if text:
            self._write_text(0, printable(text), self._book.cell_format(style, "General", "left"))
        self._row += 1

    def write_headings(self, headings: Sequence[str], right_aligned: Sequence[bool]) -> None:
        for column, (heading, is_right_aligned) in enumerate(zip(headings, right_aligned)):
            text = printable(heading)
            align = "right" if is_right_aligned else "left"
            self._write_text(column, text, self._book.cell_format("heading", _TEXT_FORMAT, align))
            self._widen(column, cell_len(text) + 1)
        self._row += 1

    def write_row(
        self, values: Sequence[Value | Share], style: str = "row", align_numbers: str = "right"
    ) -> None:
        for column, value in enumerate(values):
            width = self._write_cell(column, _storable(value), style, align_numbers)
            self._widen(column, width)
        self._row += 1

    def _write_cell(
        self, column: int, value: str | float | date | None, style: str, align_numbers: str
    ) -> int:
        """Write a value of any kind, and return the width that it needs."""
        if value is None or value == "":
            cell_format = self._book.cell_format(style, "General", "left")
            self._sheet.write_blank(self._row, column, None, cell_format)
            return 0
        if isinstance(value, str):
            self._write_text(column, value, self._book.cell_format(style, _TEXT_FORMAT, "left"))
            return cell_len(value)
        if isinstance(value, date):
            date_format = self._date_format(value)
            cell_format = self._book.cell_format(style, date_format, "left")
            self._sheet.write_datetime(self._row, column, value, cell_format)
            return len(date_format)
        number_format, width = self._number_format_and_width(value)
        cell_format = self._book.cell_format(style, number_format, align_numbers)
        self._sheet.write_number(self._row, column, value, cell_format)
        return width

    def _date_format(self, value: date) -> str:
        date_format = "ddd dd mmm"
        if value.year != self._book.precision.implied_year:
            date_format += " yyyy"
        if isinstance(value, datetime):
            date_format += f" {self._time_format}"
        return date_format

    def _number_format_and_width(self, value: float) -> tuple[str, int]:
        """Choose a number's format. One that is too wide, or would show as 0, gets an exponent."""
        decimals = self._book.precision.decimals
        if isinstance(value, int):
            number_format = "#,##0"
            decimals = 0
        elif isinstance(value, Share):
            number_format = "0.0%"
        else:
            number_format = self._decimal_format

        width = len(f"{value:,.{decimals}f}")
        rounds_to_zero = not isinstance(value, Share) and 0 < abs(value) < 0.5 / 10**decimals
        if width > _WIDEST_NUMBER or rounds_to_zero:
            return "0.000E+00", 11
        return number_format, width

    def _write_text(self, column: int, text: str, cell_format: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for XML of its own. In three fragments, it stays text.
            fragments = (text[:1], text[1:2], text[2:])
            self._sheet.write_rich_string(self._row, column, *fragments, cell_format)
        else:
            self._sheet.write_string(self._row, column, text, cell_format)

    def _widen(self, column: int, width: int) -> None:
        if column not in self._widths or width > self._widths[column]:
            self._widths[column] = width

    def freeze_headings(self, filtered_rows: int = 0) -> None:
        """Keep the rows so far in view, and at the top of each printed page.

        With `filtered_rows`, the headings get buttons that filter so many rows below them.
        """
        heading_row = self._row - 1
        self._sheet.freeze_panes(self._row, 0)
        self._sheet.repeat_rows(0, heading_row)
        if filtered_rows:
            last_column = max(self._widths)
            self._sheet.autofilter(heading_row, 0, heading_row + filtered_rows, last_column)
            for column in self._widths:
                self._widths[column] += _FILTER_BUTTON_WIDTH

    def finish(self, one_page: bool = False) -> None:
        """Set the widths of the columns, and how the sheet is printed."""
        sheet = self._sheet
        widths = [min(width, _WIDEST_COLUMN) + 2 for _, width in sorted(self._widths.items())]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)

        is_tall = one_page and self._row > 0.4 * sum(widths)  # upright, it then prints larger
        if sum(widths) > _WIDEST_UPRIGHT_PAGE and not is_tall:
            sheet.set_landscape()
        pages_down = 1 if one_page else 0  # 0 is as many as it takes
        sheet.fit_to_pages(1, pages_down)
        sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.7)
        sheet.set_footer("&L&A&RPage &P of &N")  # the sheet's name on the left
        sheet.hide_gridlines(2)  # on the screen as well as on paper
        sheet.ignore_errors({"number_stored_as_text": f"A1:ZZ{MOST_ROWS}"})


def _storable(value: Value | Share) -> str | float | date | None:
    """Return a value as a workbook can hold it. A date that is too early becomes text."""
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, date):
        return format_date(value) if value.toordinal() < _FIRST_DAY.toordinal() else value
    return float(value) if isinstance(value, Fraction) else value
