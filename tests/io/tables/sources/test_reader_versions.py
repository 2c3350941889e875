"""Workbooks that some releases of python-calamine misread. CI also runs these on the lowest."""

import re
import struct
from pathlib import Path

import pytest

from tests.support.tables import TABLES, imported, refusal, rewritten, times, workbook


def test_a_formula_in_an_xls_file_keeps_its_time_format():
    instance, _ = imported(TABLES / "formula-time.xls")
    assert (instance.unit, times(instance)) == ("h", [1.5, 6])


def test_an_ods_table_may_begin_in_the_second_column():
    instance, _ = imported(TABLES / "offset.ods")
    assert instance.job_names == ("A", "B", "C")
    assert [(job.time, job.setup) for job in instance.jobs] == [(5, 1), (3, 2), (7, 1)]


def east_asian_xls():
    """formula-time.xls, whose styles name the built-in format 32 in place of its own 165."""
    style = rb"(\xe0\x00\x14\x00..)" + struct.pack("<H", 165)
    data = (TABLES / "formula-time.xls").read_bytes()
    path = Path("east-asian.xls")
    path.write_bytes(re.sub(style, rb"\1" + struct.pack("<H", 32), data, flags=re.DOTALL))
    return path


@pytest.mark.parametrize(("ending", "hours"), [("xlsx", [1.5, 6, 12]), ("xls", [1.5, 6])])
def test_an_east_asian_time_is_read_as_a_time(ending, hours):
    path = TABLES / "cjk-time.xlsx" if ending == "xlsx" else east_asian_xls()
    assert times(imported(path)[0]) == hours


def test_an_east_asian_date_in_an_unused_column_does_no_harm():
    path = workbook(S=[["Job", "Time", "Printed"], ["A", 5, (46000, 31)]])
    assert times(imported(path)[0]) == [5]


def test_a_newer_kind_of_error_on_an_unused_sheet_does_no_harm():
    instance, notices = imported(TABLES / "err-spill.xlsx")
    assert times(instance) == [5] and "left out 'Notes'" in notices


def test_a_newer_kind_of_error_is_refused_only_in_a_used_column():
    def with_error_under(heading):
        def finish(sheets):
            sheets["S"].write_formula("B2", "=X1#", None, "#REF!")

        path = workbook(finish=finish, S=[["Time", heading], [5]])
        return rewritten(path, lambda xml: xml.replace(b"#REF!", b"#SPILL!"))

    assert times(imported(with_error_under("Printed"))[0]) == [5]
    assert "S!B2: the cell shows the error #SPILL!" in refusal(with_error_under("Setup"))
