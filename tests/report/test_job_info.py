"""A job's `info`, `quantity` and `done` in the exports and in printed lists."""

import csv
import io
import json
from pathlib import Path

from python_calamine import CalamineWorkbook

import ils_tui
from ils_tui.report.words import job_details
from tests.support.commands import cli

PLANT = Path("plant.yaml")
TEXT = """\
general: [Saw]
jobs:
  - {name: A, time: 8, quantity: 400, done: 100, due: 1, info: {job: '=1+1', Done: '007'}}
  - {name: B, time: 4, done: 50%}
"""


def run(text, *flags):
    PLANT.write_text(text)
    result = cli("run", PLANT, *flags)
    assert result.status == 0
    return result


def sheets(text):
    run(text, "-o", "plan.xlsx")
    book = CalamineWorkbook.from_path("plan.xlsx")
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def first_row_under(rows, heading):
    top = next(number for number, row in enumerate(rows) if heading in row)
    return dict(zip(rows[top], rows[top + 1]))


def test_the_csv_and_rows_gain_columns_at_the_end():
    plain = run("general: 1\njobs: [1]", "--format", "csv").out.splitlines()[0].split(",")
    header, first, second = csv.reader(io.StringIO(run(TEXT, "--format", "csv").out))
    assert header == [*plain, "quantity", "done", "info.job", "info.Done"]
    assert first[-4:] == ["400", "100", "'=1+1", "007"]
    assert second[-4:] == ["", "50%", "", ""]

    row = ils_tui.run(ils_tui.loads(TEXT)).rows()[0]
    assert [row["job"], row["info.job"], row["duration"], row["done"]] == ["A", "=1+1", 6, 100]


def test_json_has_info_as_an_object_wherever_jobs_are_listed():
    record = run(TEXT, "--trace", "--format", "json").json
    first = {"job": "A", "quantity": "400", "done": "100", "info": {"job": "=1+1", "Done": "007"}}
    assert record["jobs"] == [first, {"job": "B", "quantity": None, "done": "50%", "info": {}}]
    for key in "steps", "late":
        assert first.items() <= record[key][0].items()


def test_each_sheet_has_the_text_under_a_heading_of_its_own():
    book = sheets(TEXT)
    for name in "Schedule", "Saw", "Summary":
        row = first_row_under(book[name], "Quantity")
        assert [row["Job"], row["job (info)"], row["Done (info)"]] == ["A", "=1+1", "007"]
        heading, amount = ("Already done", 100) if name == "Schedule" else ("Left", 300)
        assert [row["Quantity"], row[heading]] == [400, amount]


def test_the_text_and_the_details_show_them():
    lines = [" ".join(line.split()) for line in run(TEXT).out.splitlines()]
    assert sum(line.endswith("job (info) Done") for line in lines) == 2
    assert sum(line.startswith("A 400 300") and line.endswith("=1+1 007") for line in lines) == 2
    assert "North" in run("general: 1\njobs: [{time: 1, info: {customer: North}}]").out
    details = job_details(ils_tui.loads(TEXT), 0)
    assert details == "Time 8, due 1, quantity 400, done 100, job: =1+1, Done: 007."


def test_twenty_keys_are_all_printed_within_a_page():
    info = {f"column {number}": f"text {number}." for number in range(20)}
    text = json.dumps({"general": ["Saw"], "jobs": [{"time": 2, "due": 1, "info": info}]})
    printed = run(text).out
    assert max(map(len, printed.splitlines())) <= 100
    assert [printed.count(value) for value in info.values()] == [2] * 20

    book = sheets(text)
    assert info.items() <= first_row_under(book["Schedule"], "Job").items()
    for name in "Saw", "Summary":
        row = first_row_under(book[name], "Other info")
        assert len(row) <= 12
        assert all(value in str(row) for value in info.values())
