"""Importing workbooks: their cells, the choice of sheets, and damaged or huge files."""

import re
from datetime import date, datetime
from fractions import Fraction as F
from pathlib import Path

import pytest

import ils_tui
from docs import example_workbook
from tests.support.tables import TABLES, imported, refusal, rewritten, times, workbook

START = ("--start", "2027-01-11")


def awkward():
    """LibreOffice saved this as tests/data/tables/awkward.xlsx, .xls and .ods."""

    def finish(sheets):
        orders = sheets["Week 2"]
        orders.merge_range("A1:G1", "Orders of week 2")
        for cells, text in ("A3:A4", "Order"), ("B3:B4", "Machine"), ("C3:D3", "Time (min)"):
            orders.merge_range(cells, text)
        orders.merge_range("B5:B6", "Saw")
        orders.write_formula("C8", "=20/60", None, 20 / 60)
        orders.set_row(6, options={"hidden": True})
        sheets["Broken"].write_formula("C2", "=1/0", None, "#DIV/0!")
        sheets["Broken"].hide()

    rows = [
        *([], [], ["", "", "", "", "Due", "Speed", "Note"], ["", "", "Run", "Setup"]),
        [(7, "000"), "", 0.1, (1.5, "[h]:mm"), date(2027, 1, 12), (0.8, "0%"), "rush"],
        [12345, "", "2,5", (1.25, "h:mm"), (datetime(2027, 1, 13), "yyyy-mm-dd hh:mm")],
        [
            "C",
            "Mill",
            (2, '0 "h"'),
            (1 / 48, "h:mm"),
            (datetime(2027, 1, 13, 14, 30), "d/m/yy h:mm"),
        ],
        ["D", "Mill", "", 1.234],
        *([], ["Ask before moving any of these."]),
    ]
    sheets = {"Week 2": rows, "Broken": [["Job", "Time", "Setup"], ["A", 1]]}
    return workbook({"date_1904": True}, finish, **sheets)


@pytest.mark.parametrize("ending", [None, "xlsx", "xls", "ods"])
def test_cells_are_read_as_the_sheet_shows_them(ending):
    path = TABLES / f"awkward.{ending}" if ending else awkward()
    instance, notices = imported(path, *START)
    assert instance.job_names == ("007", "12345", "C", "D")
    assert [p[:2] for p in instance.processors] == [("Saw", F(4, 5)), ("Mill", 1)]
    assert (instance.unit, times(instance)) == ("min", [F(1, 10), 2.5, 120, F(1, 3)])
    assert [job.setup for job in instance.jobs] == [2160, 1800, 30, F(1234, 1000)]
    dues = [date(2027, 1, 12), datetime(2027, 1, 13), datetime(2027, 1, 13, 14, 30), None]
    assert [job.due for job in instance.jobs] == dues
    for named in "row 1, above", "hidden row 7", "row 10, taken", "'Note'", "'Broken' (hidden)":
        assert named in notices
    assert "Broken!C2: the cell shows the error #DIV/0!" in refusal(path, "--sheet", "broken")


def test_hidden_rows_can_be_skipped_and_other_writers_xml_is_read():
    def unusual(xml):
        xml = re.sub(rb'<c r="([A-Z]+\d+)"([^>]*?)(/?)>', rb'<c\2 r="\1"\3>', xml)
        xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml)
        return xml.replace(b' xmlns="', b' xmlns:x="')

    instance, notices = imported(rewritten(awkward(), unusual), *START, "--skip-hidden")
    assert instance.job_names == ("007", "12345", "D") and "left out row 7, hidden" in notices


def test_the_three_tables_are_found_by_their_contents():
    path = workbook(
        Sheet1=[["Read me"], ["Fill in the other sheets."]],
        Sheet2=[["", "a", "b"], ["a", 0, 1], ["b", 2, 0]],
        Sheet3=[["line_id", "rate_cph", "eligible_skus"], ["L1", 10, "a|b"], ["L2", 20, "b"]],
        Sheet4=[["order_id", "sku", "qty_cases"], ["A", "a", 5], ["B", "b", 40]],
    )
    instance, notices = imported(path)
    assert ils_tui.solve(instance).schedule.makespan == 2
    assert instance.setups.families["b"]["a"] == 2 and "left out 'Sheet1'" in notices


def test_of_two_likely_sheets_one_must_be_chosen():
    path = workbook(May=[["Time"], [1]], June=[["Time"], [2]])
    assert "any of the sheets 'May', 'June'; pass --sheet" in refusal(path)
    assert times(imported(path, "--sheet", "June")[0]) == [2]
    assert "did you mean 'June'" in refusal(path, "--sheet", "Juni")


def test_the_bundled_example_is_what_its_script_writes():
    example_workbook.write("fresh.xlsx")
    instance, _ = imported(Path("paint-week.xlsx"), *START)
    assert instance == imported(Path("fresh.xlsx"), *START)[0]
    assert (instance.job_count, instance.duration(0, 0), len(instance.calendars)) == (14, 8, 3)
    assert instance.setups.families["black"]["white"] == 1.5


@pytest.mark.parametrize("stored", ["", 0])
def test_a_formula_that_was_never_calculated_is_refused(stored):
    def finish(sheets):
        sheets["S"].write_formula("B2", "=1+1", None, stored)

    path = workbook(finish=finish, S=[["Time", "Setup"], [1]])
    assert "book.xlsx:S!B2: this formula was saved without its value" in refusal(path)


def test_a_stray_cell_is_named_and_a_very_far_one_refused():
    near = workbook(finish=lambda sheets: sheets["S"].write("K9000", "x"), S=[["Time"], [1]])
    assert "left out row 9000" in imported(near)[1]
    far = workbook(finish=lambda sheets: sheets["S"].write("XFD1048576", 1), S=[["Time"], [1]])
    assert "book.xlsx:S!XFD1048576: a cell so far out" in refusal(far)


def test_damaged_huge_and_locked_workbooks_are_refused():
    whole = workbook(S=[["Time"], [1]]).read_bytes()
    assert "damaged" in refusal(whole[:-300])
    assert "damaged" in refusal((TABLES / "awkward.xls").read_bytes()[:2000])
    size = whole.rindex(b"PK\x01\x02") + 24
    assert "larger than the limit" in refusal(whole[:size] + b"\0\0\0\x7f" + whole[size + 4 :])
    for ending in "xlsx", "xls", "ods":
        assert "locked with a password" in refusal(TABLES / f"locked.{ending}")


@pytest.mark.slow
def test_a_small_file_that_asks_for_gigabytes_is_refused():
    rows = b"".join(b'<row><c t="s"><v>0</v></c></row>' for _ in range(200_000))
    path = workbook(S=[["x" * 32_000]])
    path = rewritten(path, lambda xml: re.sub(rb"<row.*</row>", rows, xml))
    assert "too large" in refusal(path)
