"""Rows that are struck out and columns that are hidden, in each type of workbook."""

from pathlib import Path

import pytest
from xlsxwriter import Workbook

from tests.support.tables import TABLES, allowed, imported, refusal, workbook


def struck():
    """LibreOffice saved this as tests/data/tables/struck.xlsx, .xls and .ods."""
    rows = [
        ["Customer", "Order", "Hours", "Setup", "Only on", "Remark"],
        ["Ash", "A", 1, 1, "East", "x"],
        ["~Birch", "~B", "~2", "~1", "East", "~x"],
        ["Cedar", "~C", 3, 1, "East", "x"],
        ["~Deal", "D", "~4", "~1", "East", "~"],
        ["~Elm", "E", 5, "~1", "East", "~"],
    ]
    with Workbook("struck.xlsx") as book:
        sheet = book.add_worksheet("Orders")
        line_through = book.add_format({"font_strikeout": True})
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if str(cell).startswith("~"):
                    value = int(cell[1:]) if cell[1:].isdigit() else cell[1:]
                    sheet.write(row, column, value, line_through)
                else:
                    sheet.write(row, column, cell)
        sheet.set_column("E:F", options={"hidden": True})
    return Path("struck.xlsx")


@pytest.fixture(params=[None, "xlsx", "xls", "ods"])
def path(request):
    return TABLES / f"struck.{request.param}" if request.param else struck()


def test_struck_rows_and_hidden_columns_are_taken_with_a_notice(path):
    instance, notices = imported(path, "--processors", "East,West")
    assert instance.job_names == tuple("ABCDE") and allowed(instance) == [["East"]] * 5
    assert "took the struck-out rows 3-5; if not wanted, pass --skip-hidden" in notices
    assert "Orders!E1: took the hidden column 'Only on'" in notices
    assert "hidden column 'Remark'" not in notices


def test_they_can_be_left_out(path):
    instance, notices = imported(path, "--processors", "East,West", "--skip-hidden")
    assert instance.job_names == ("A", "E") and allowed(instance) == [["East", "West"]] * 2
    assert "left out rows 3-5, struck out" in notices
    assert "left out column E, column F, hidden" in notices


def test_a_refusal_says_which_columns_were_left_out():
    def finish(sheets):
        sheets["S"].set_column("B:B", options={"hidden": True})

    path = workbook(finish=finish, S=[["Job", "Hours"], ["A", 1]])
    assert "(--skip-hidden left out column B)" in refusal(path, "--skip-hidden")


def test_a_single_struck_cell_is_taken_and_named_if_its_column_is_used(path):
    instance, notices = imported(path, "--skip-hidden")
    assert instance.jobs[-1].setup == 1
    assert "Orders!D6: in row 6, took the struck-out cell under 'Setup'" in notices
    assert "cell under 'Customer'" in notices
