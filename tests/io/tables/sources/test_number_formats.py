"""A cell means what the sheet shows. benchmarks/number_formats.py tries many more formats."""

import re
import subprocess
import sys
from datetime import date
from fractions import Fraction as F
from zipfile import ZipFile

import pytest

from ils_tui.io.tables.sources.books import read_book
from tests.support.tables import TABLES, imported, refusal, rewritten, times, workbook

CASES = [
    # Literal text and escapes
    (80, '0"%"', "80%"),
    (80, r"0\%", "80%"),
    (0.07, "0%", "7%"),
    (30, r'#\ ##0" min"', "30 min"),
    (1500, r"#\ ##0", 1500),
    (2, '"a;b "0', "a;b 2"),
    (130, r"00\:00", "01:30"),
    (12345, r"000\-000", "012-345"),
    (7, '"SO-"0000', "SO-0007"),
    (7, "000", "007"),
    ("30", '@" min"', "30 min"),
    # Scaling
    (12_000, '0.0," t"', "12 t"),
    (2_500_000, "0.0,,", 2.5),
    (12_000, '0,"k"', 12_000),
    (12_000, '0," kg"', "12 kg"),
    # Rounding and decoration change nothing.
    (12_340, '0," t"', "12.34 t"),
    (1.125, '0" h"', "1.1250 h"),
    (0.12345, "0%", "12.3450%"),
    (1.5, '# ?/?" h"', "1.5 h"),
    (1234.5, "0.0E+00", 1234.5),
    (5.25, r"#,##0\ [$€-407]", 5.25),
    (5, "0_m", 5),
    # Sections
    (-5, r'0" h";\(0" h"\)', "-5 h"),
    (-5, "0;[Red]0", -5),
    (0, '0" h";-0" h";"-"', "0 h"),
    (0, '0;-0;"none"', "none"),
    (500, '[>=1000]0.0," t";0" kg"', "500 kg"),
    (1500, '[>=1000]0.0," t";0" kg"', "1.5 t"),
    # Dates and times
    (-0.0625, "h:mm", "-1:30:00"),
    (-1.5, "[h]:mm", "-36:00:00"),
    (1.25, "h:mm", "30:00:00"),
    (1.25, 'd" d "h:mm', "30:00:00"),
    (70.25, "[mm]:ss", "1686:00:00"),
    (1 / 960, "mm:ss", "0:01:30"),
    (46_398, "d/m/yy", "2027-01-11"),
    (46_398, "d/m/yy h:mm:ss", "2027-01-11 00:00"),
    (46_398.5, "d/m/yy", "2027-01-11 12:00"),
    (0, "yyyy-mm-dd", "1899-12-30"),
    (61, "yyyy-mm-dd", "1900-03-01"),
]


def formats():
    """LibreOffice saved this as tests/data/tables/formats.xlsx, .xls and .ods."""
    return workbook(S=[[code, (value, code)] for value, code, _ in CASES])


def cells_of(path):
    (sheet,) = read_book(path).sheets
    return sheet.grid.columns[-1]


@pytest.mark.parametrize("ending", [None, "xlsx", "xls", "ods"])
def test_each_format_gives_its_cell(ending):
    cells = cells_of(TABLES / f"formats.{ending}" if ending else formats())
    assert [(value, code, cell) for (value, code, _), cell in zip(CASES, cells)] == CASES


def test_the_first_days_of_1900_are_dates_and_impossible_ones_are_errors():
    path = workbook(S=[[(days, "yyyy-mm-dd")] for days in (1, 59, -1, 1e7, 1e305)])
    assert cells_of(path) == ["1900-01-01", "1900-02-28", "1899-12-29", "########", "########"]


def test_a_damaged_code_does_no_harm():
    codes = ['0" h', "0 h", "[>x]0", "0\\", ";;;", "[", "0;0;0;0;0;0", "E+0", "[h"]
    cells = cells_of(workbook(S=[[(2, code)] for code in codes]))
    assert cells[:7] == ["2 h", "2 h", 2, 2, 2, 2, 2]


def test_the_first_style_counts_for_cells_that_name_none():
    with ZipFile(workbook(S=[[0.5]])) as old, ZipFile("percent.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'<xf numFmtId="0"', b'<xf numFmtId="9"'))
    assert cells_of("percent.xlsx") == ["50%"]


def test_formats_reach_the_instance():
    path = workbook(
        Jobs=[["Job", "Time (h)", "Setup"], ["A", (130, r"00\:00"), (30, r'#\ ##0" min"')]],
        Machines=[["Machine", "Speed"], ["M", (80, '0"%"')]],
    )
    instance, _ = imported(path)
    (job,) = instance.jobs
    assert (job.time, job.setup, instance.processors[0].speed) == (1.5, 0.5, F(4, 5))


def test_a_negative_time_is_refused():
    path = workbook(S=[["Job", "Time"], ["A", (-0.0625, "h:mm")]])
    assert "S!B2: the time is negative (-1:30:00)" in refusal(path)


def test_an_ods_duration_keeps_its_days():
    assert times(imported(TABLES / "days.ods")[0]) == [36.25, 52]


def test_an_ods_formula_may_give_empty_text():
    instance, _ = imported(TABLES / "blank-formula.ods")
    assert [job.due for job in instance.jobs] == [24, None]


def test_a_text_box_is_no_part_of_its_cell():
    assert times(imported(TABLES / "textbox.ods")[0]) == [5, 3]


def with_far_row():
    def finish(sheets):
        sheets["S"].write_formula("A1048575", "=X1", None, "")
        sheets["S"].write_datetime("P1048576", date(2027, 1, 11))

    return workbook(finish=finish, S=[["Time"], [(5, '0" min"')]])


def test_rows_keep_their_numbers_and_formats_across_a_long_gap():
    path = rewritten(with_far_row(), lambda xml: re.sub(rb"<dimension[^>]*>", b"", xml))
    (sheet,) = read_book(path).sheets
    assert sheet.grid.lines == [1, 2, 1_048_575, 1_048_576]
    assert sheet.grid.columns[0] == ["Time", "5 min", "#NO-VALUE!", ""]
    assert sheet.grid.columns[-1] == ["", "", "", "2027-01-11"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems count memory in other units")
def test_a_long_gap_takes_no_memory():
    script = (
        "import resource, sys; from ils_tui.io.tables.sources.books import read_book;"
        "read_book(sys.argv[1]); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    kibibytes = subprocess.check_output([sys.executable, "-c", script, with_far_row()])
    assert int(kibibytes) < 150 * 1024
