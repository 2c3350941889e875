"""The exported workbook, read back by another library."""

import json
import os
import pty
import re
import subprocess
from datetime import date, datetime
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

from ils_tui.model.limits import MAX_JOBS
from ils_tui.report.workbook import schedule_workbook
from ils_tui.report.workbook.cells import MOST_ROWS
from tests.support import tables
from tests.support.commands import COMMAND, cli

PLANT = """
name: Week 2
unit: h
start: 2027-01-11 06:00
calendars: {day: [Mon-Fri 06:00-14:00]}
general: [{name: Saw, calendar: day}]
jobs:
  - {name: A, time: 6, due: 2027-01-11 08:00, weight: 2}
  - {name: B, time: 3, due: 2027-01-11}
  - {name: C, time: 1.5, release: 2027-01-12 10:00, due: 2027-01-13}
setup: {constant: 0.5}
"""


def exported(instance, command="run", *options):
    Path("plant.yaml").write_text(instance if isinstance(instance, str) else json.dumps(instance))
    result = cli(command, "plant.yaml", "-o", "plan.xlsx", *options)
    assert result.status == 0, result.err
    book = CalamineWorkbook.from_path("plan.xlsx")
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def column(rows, heading, first=0):
    return [row[rows[first].index(heading)] for row in rows[first + 1 :]]


def part(name):
    with ZipFile("plan.xlsx") as archive:
        return archive.read(name).decode()


def test_a_plan_has_real_dates_and_names_its_late_jobs():
    sheets = exported(PLANT, "run", "--rule", "ls")
    assert list(sheets) == ["Summary", "Schedule", "Saw"]
    ends = [datetime(2027, 1, *rest) for rest in ((11, 12, 30), (12, 8), (12, 11, 30))]
    assert column(sheets["Schedule"], "Ends") == column(sheets["Saw"], "Ends", 2) == ends
    assert column(sheets["Schedule"], "Work begins")[2] == datetime(2027, 1, 12, 10)
    assert column(sheets["Schedule"], "Work (h)") == [6, 3, 1.5]
    assert column(sheets["Schedule"], "Late by (h)") == [4.5, 8, ""]
    assert column(sheets["Schedule"], "Due")[1:] == [date(2027, 1, 11), date(2027, 1, 13)]
    summary = {row[0]: row[1:] for row in reversed(sheets["Summary"])}
    assert (summary["Late jobs"][0], summary["Total tardiness (h)"][0]) == (2, 17)
    assert (summary["A"][-1], summary["B"][-1]) == ("late even if run first", "")
    assert "C" not in summary


def test_it_filters_and_prints():
    exported(PLANT)
    assert re.search(r'<autoFilter ref="A1:[A-Z]4"', part("xl/worksheets/sheet2.xml"))
    assert 'fitToPage="1"' in part("xl/worksheets/sheet3.xml")
    assert "Saw!$1:$3" in part("xl/workbook.xml")


def test_a_list_of_eighty_jobs_prints_upright_on_one_page():
    exported(PLANT.replace("jobs:\n", "jobs:\n" + "  - {time: 1, family: oak veneer}\n" * 77))
    (setup,) = re.findall("<pageSetup[^>]*>", part("xl/worksheets/sheet3.xml"))
    assert "fitToHeight" not in setup and "landscape" not in setup  # the height defaults to 1


def test_without_a_start_moments_are_numbers():
    assert cli("solve", "short-example", "-o", "plan.xlsx").status == 0
    book = CalamineWorkbook.from_path("plan.xlsx")
    ends = column(book.get_sheet_by_name("Schedule").to_python(), "Ends")
    assert (len(ends), max(ends)) == (13, 8)
    assert "no other has less makespan" in book.get_sheet_by_name("Summary").to_python()[1][0]


@pytest.mark.parametrize("in_memory", [100, 0])
def test_text_stays_text(monkeypatch, in_memory):
    monkeypatch.setattr(schedule_workbook, "MOST_JOBS_IN_MEMORY", in_memory)
    names = ["=1+1", "007", "{=A1}", "https://example.com/", "1/2", "<r>&</r>", "é" * 999, "a\x07"]
    jobs = [{"name": name, "time": 1} for name in names]
    sheets = exported({"name": "=2+2", "general": ["@x"], "jobs": jobs})
    assert column(sheets["Schedule"], "Job") == [*names[:-1], "a\\x07"]
    assert (sheets["Summary"][0][0], sheets["@x"][0][0]) == ("=2+2", "@x")
    assert not re.search("<f[ >]|<hyperlink", part("xl/worksheets/sheet2.xml"))


def test_sheet_names_are_legal_and_distinct():
    names = ["a/b", "A:B", "summary", "History", "'", "x" * 40, "x" * 41, "😀" * 20, "it's'", "[?]"]
    sheets = exported({"general": names, "jobs": [1] * 3})
    assert [rows[0][0] for rows in list(sheets.values())[2:]] == names
    assert len({name.lower() for name in sheets} - {"history"}) == len(names) + 2
    for name in sheets:
        assert len(name.encode("utf-16-le")) <= 62 and not re.search(r"[][:*?/\\]|^'|'$", name)
    assert [row[-1] for row in sheets["Summary"][-len(names) :]] == list(sheets)[2:]


def test_what_is_too_much_for_a_sheet_is_said_and_stays_in_the_schedule(monkeypatch):
    assert MAX_JOBS + 3 <= MOST_ROWS
    monkeypatch.setattr(schedule_workbook, "MOST_PROCESSOR_SHEETS", 2)
    monkeypatch.setattr(schedule_workbook, "MOST_LATE_JOBS", 3)
    sheets = exported({"general": list("ABCD"), "jobs": [{"time": 2, "due": 1}] * 8})
    assert list(sheets)[2:] == ["A", "B"] and len(sheets["Schedule"]) == 9
    said = " ".join(row[0] for row in sheets["Summary"])
    assert "Only the first 2 processors" in said and "And 5 more" in said


def test_dates_beyond_a_workbooks_range_are_text():
    plant = {"unit": "d", "start": "1899-12-30", "general": ["M"], "jobs": [1, 100, 10**7]}
    first, second, third = column(exported(plant)["Schedule"], "Ends")
    assert first.startswith("1899-12-31") and str(second).startswith("1900-04-10")
    assert third.endswith("d from the start")


def test_only_an_untouched_export_is_replaced_without_a_backup():
    own = tables.workbook(Orders=[["time"], [1]]).read_bytes()
    assert "book.xlsx.bak" in cli("run", "example-3.2", "-o", "book.xlsx").err
    assert cli("run", "example-3.2", "--rule", "ls", "-o", "book.xlsx") == (0, "", "")
    assert [path.read_bytes() for path in Path().glob("*.bak*")] == [own]


def edited_by_script(path):
    """Changes a cell, and keeps the properties and the archive's comment."""
    with ZipFile(BytesIO(path.read_bytes())) as old, ZipFile(path, "w") as new:
        new.comment = old.comment
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>1</v>", b"<v>2</v>"))


def as_release_1_0_0_wrote_it(path):
    with ZipFile(path, "a") as archive:
        archive.comment = b""


@pytest.mark.parametrize("change", [edited_by_script, as_release_1_0_0_wrote_it])
def test_an_export_that_is_not_known_to_be_untouched_gets_a_backup(change):
    path = Path("plan.xlsx")
    cli("run", "example-3.2", "-o", path)
    change(path)
    changed = path.read_bytes()
    assert "plan.xlsx.bak" in cli("run", "example-3.2", "-o", path).err
    assert Path("plan.xlsx.bak").read_bytes() == changed


def test_without_room_for_temporary_files_the_plan_is_kept_as_csv(monkeypatch):
    monkeypatch.setattr(schedule_workbook, "MOST_JOBS_IN_MEMORY", 0)
    monkeypatch.setattr("tempfile.tempdir", "no such folder")
    result = cli("run", "short-example", "-o", "plan.xlsx")
    assert result.status and "TMPDIR" in result.err and not Path("plan.xlsx").exists()
    assert Path(result.err.split("The result is in ")[1].strip()).read_text().count("\n") == 14


@pytest.mark.slow
def test_a_workbook_goes_to_a_pipe_but_never_to_a_terminal():
    command = [*COMMAND, "run", "example-3.2", "--format", "xlsx"]
    assert subprocess.run(command, capture_output=True).stdout.startswith(b"PK")
    ends = pty.openpty()
    for more in ([], ["-o", "/dev/stdout"]):
        done = subprocess.run(command + more, stdout=ends[1], stderr=subprocess.PIPE, timeout=60)
        assert done.returncode == 2 and b"cannot be shown in a terminal" in done.stderr
    for end in ends:
        os.close(end)
