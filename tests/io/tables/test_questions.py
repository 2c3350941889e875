"""A question's readings choose the same when they are applied as when their flags are typed."""

import pickle
import shlex
from datetime import date
from pathlib import Path

import pytest

from ils_tui import InputError
from ils_tui.io.tables.importer import import_tables
from ils_tui.io.tables.questions import ImportQuestion
from ils_tui.io.tables.settings import parse_settings, with_flags
from ils_tui.io.tables.sources.books import read_book
from tests.support.tables import imported, refusal, workbook


def table(text):
    Path("jobs.csv").write_text(text, encoding="utf-8")
    return Path("jobs.csv")


def two_sheets():
    return workbook(**{"-May $1": [["Hours"], [1]], "it is June": [["Hours"], [2]]})


@pytest.mark.parametrize(
    ("write", "field", "values"),
    [
        (two_sheets, "time", [1, 2]),
        (lambda: table("Hours,Hours\n1,2\n"), "time", [1, 2]),
        (lambda: table("Time (h),Time (min)\n1,120\n"), "time", [1, 2]),
        (lambda: table("Job;Hours\na;1,500\n"), "time", [1.5, 1500]),
        (lambda: table("Hours,Due\n1,01/02/2027\n"), "due", [date(2027, 2, 1), date(2027, 1, 2)]),
    ],
)
def test_each_reading_can_be_applied_or_typed(write, field, values):
    path = write()
    flags = ("--start", "2027-01-01", "--unit", "h")
    settings = {"start": "2027-01-01", "unit": "h"}
    question = import_tables(read_book(str(path)), parse_settings(settings)).error
    assert isinstance(question, ImportQuestion) and isinstance(question, InputError)
    assert question.file.startswith(str(path))
    assert str(pickle.loads(pickle.dumps(question))) == str(question)

    message = refusal(path, *flags)
    for reading, value in zip(question.readings, values, strict=True):
        assert f"{reading.command_line} if {reading.sentence}" in message
        options = parse_settings(with_flags(settings, reading.flags))
        applied = import_tables(read_book(str(path)), options).instance
        typed, _ = imported(path, *flags, *shlex.split(reading.command_line))
        assert getattr(applied.jobs[0], field) == getattr(typed.jobs[0], field) == value
