"""Values as the cells of a workbook: text stays text, and dates and numbers are real ones."""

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

_LONGEST_SHEET_NAME = 31
_NOT_IN_SHEET_NAME = re.compile(r"[][:*?/\\]|_(?=x[0-9A-Fa-f]{4}_)")
_FIRST_DAY = date(1900, 3, 1)  # programs disagree about the days before it
_WIDEST = 36
_ROW: dict[str, object] = {"bottom": 1, "bottom_color": "#BBBBBB", "text_wrap": True}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "section": {"bold": True, "font_size": 12},
    "remark": {"font_color": "#555555"},
    "heading": {"bold": True, "bg_color": "#E4E8EE", "bottom": 1, "text_wrap": True},
    "row": _ROW,
    "late": _ROW | {"font_color": "#B00020", "bold": True},  # a printer may have no colour
}


class Share(float):
    """A number that is shown as a percentage."""


class Precision(NamedTuple):
    """How much is shown. The cells hold more."""

    decimals: int
    seconds: bool
    year: int | None
    """That of the plan's start, which the dates in it go without."""


class WorkbookWriter:
    """An XlsxWriter workbook, with its formats and the names that its sheets have taken."""

    def __init__(self, workbook: Any, precision: Precision) -> None:
        self._workbook, self.precision = workbook, precision
        self._formats: dict[tuple[str, str, str], Any] = {}
        self._taken = {"history"}  # Excel keeps it for itself

    def add_sheet(self, wanted: str) -> SheetWriter:
        legal = _NOT_IN_SHEET_NAME.sub("-", printable(wanted)).strip("' ") or "Sheet"
        name, number = _shortened(legal, ""), 1
        while name.upper().casefold() in self._taken:
            number += 1
            name = _shortened(legal, f" ({number})")
        self._taken.add(name.upper().casefold())
        return SheetWriter(self, self._workbook.add_worksheet(name))

    def format(self, style: str, code: str, align: str) -> Any:
        if (key := (style, code, align)) not in self._formats:
            looks = {"num_format": code, "align": align, "valign": "top", "indent": 1}
            self._formats[key] = self._workbook.add_format(_STYLES[style] | looks)
        return self._formats[key]


def _shortened(name: str, ending: str) -> str:
    """Excel counts in UTF-16."""
    units = name.encode("utf-16-le")[: 2 * (_LONGEST_SHEET_NAME - len(ending))]
    return units.decode("utf-16-le", "ignore").rstrip("' ") + ending


class SheetWriter:
    """Written from the top down, so that a long one need not stay in memory."""

    def __init__(self, book: WorkbookWriter, worksheet: Any) -> None:
        self.name: str = worksheet.name
        self.rows = 0
        self._book, self._sheet = book, worksheet
        self._widths: dict[int, int] = {}
        self._number = f"#,##0.{'0' * book.precision.decimals}".rstrip(".")
        self._time = " hh:mm" + ":ss" * book.precision.seconds

    def line(self, text: str = "", style: str = "remark") -> None:
        """It runs on over the cells beside it."""
        if style == "title":
            self._sheet.set_row(self.rows, 24)
        if text:
            self._text(0, printable(text), self._book.format(style, "General", "left"))
        self.rows += 1

    def headings(self, texts: Sequence[str], on_right: Sequence[bool]) -> None:
        for column, (text, is_right) in enumerate(zip(map(printable, texts), on_right)):
            look = self._book.format("heading", "@", "right" if is_right else "left")
            self._text(column, text, look)
            self._widen(column, cell_len(text) + 1)
        self.rows += 1

    def row(self, values: Sequence[Value | Share], style: str = "row", align: str = "") -> None:
        for column, value in enumerate(values):
            self._widen(column, self._cell(column, _storable(value), style, align))
        self.rows += 1

    def _cell(self, column: int, value: str | float | date | None, style: str, align: str) -> int:
        """Gives the width that it needs."""
        sheet, format_of = self._sheet, self._book.format
        if value is None or value == "":
            sheet.write_blank(self.rows, column, None, format_of(style, "General", "left"))
            return 0
        if isinstance(value, str):
            self._text(column, value, format_of(style, "@", "left"))
            return cell_len(value)
        if isinstance(value, date):
            code = "ddd dd mmm" + " yyyy" * (value.year != self._book.precision.year)
            code += self._time * isinstance(value, datetime)
            sheet.write_datetime(self.rows, column, value, format_of(style, code, "left"))
            return len(code)
        code = "0.0%" if isinstance(value, Share) else self._number
        decimals = self._book.precision.decimals
        if isinstance(value, int):
            code, decimals = "#,##0", 0
        width = len(f"{value:,.{decimals}f}")
        if width > 18 or (code == self._number and 0 < abs(value) < 0.5 / 10**decimals):
            code, width = "0.000E+00", 11
        sheet.write_number(self.rows, column, value, format_of(style, code, align or "right"))
        return width

    def _text(self, column: int, text: str, look: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):  # the library would take it for XML
            self._sheet.write_rich_string(self.rows, column, text[0], text[1], text[2:], look)
        else:
            self._sheet.write_string(self.rows, column, text, look)

    def _widen(self, column: int, width: int) -> None:
        if width > self._widths.get(column, -1):
            self._widths[column] = width

    def keep_heading(self, filtered_rows: int = 0) -> None:
        """The rows so far stay in view, and head each printed page."""
        self._sheet.freeze_panes(self.rows, 0)
        self._sheet.repeat_rows(0, self.rows - 1)
        if filtered_rows:
            self._sheet.autofilter(
                self.rows - 1, 0, self.rows - 1 + filtered_rows, max(self._widths)
            )
            self._widths = {column: width + 2 for column, width in self._widths.items()}

    def finish(self, one_page: bool = False) -> None:
        sheet = self._sheet
        widths = [min(width, _WIDEST) + 2 for _, width in sorted(self._widths.items())]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        is_tall = one_page and self.rows > 0.4 * sum(widths)  # upright, it then prints larger
        if sum(widths) > 100 and not is_tall:
            sheet.set_landscape()
        sheet.fit_to_pages(1, int(one_page))
        sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.7)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": f"A1:Z{MOST_ROWS}"})


def _storable(value: Value | Share) -> str | float | date | None:
    """A date that a workbook cannot hold becomes text."""
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, date):
        return format_date(value) if value.toordinal() < _FIRST_DAY.toordinal() else value
    return float(value) if isinstance(value, Fraction) else value
