"""The places that every field after format version 2 must reach.

test_declared_fields.py runs these checks, in a copy of the package that has four trial fields.
"""

import csv
import io
from fractions import Fraction
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import ils_tui
from ils_tui.editing.file_limits import check_instance
from ils_tui.io.document import Document
from ils_tui.io.storage.recovery import find_abandoned
from ils_tui.io.tables.roles import JOBS, choosable_roles
from ils_tui.model.fields.declarations import (
    GENERAL_FIELDS,
    INSTANCE_FIELDS,
    JOB_FIELDS,
)
from ils_tui.report.words import job_details
from ils_tui.tui.edit_tables.base import DisplayOptions
from ils_tui.tui.edit_tables.jobs import JobsEditTable
from ils_tui.tui.edit_tables.processors import GeneralEditTable, GroupsEditTable
from ils_tui.tui.edit_tables.settings import SettingsEditTable
from ils_tui.util.errors import BadValue
from tests.support.commands import cli

NOT_PLAIN = (
    "done",
    "info",
    "product",
    "pin",
    "uses",
    "running",
    "setup_left",
    "setup_needs",
    "overtime",
)
"""These have parts, or depend on other parts of the file. They have their own tests."""
PLANT = Path("plant.yaml")
WITHOUT_FIELD = """\
version: 2
general: [{name: Saw}]
jobs:
  - {name: A, time: 4}
  - {name: B, time: 3, due: 1}
"""


def later_fields(fields):
    chosen = [field for key, field in fields.items() if field.version > 2 and key not in NOT_PLAIN]
    return pytest.mark.parametrize("field", chosen, ids=[field.key for field in chosen])


def imported_fields():
    return later_fields({key: field for key, field in JOB_FIELDS.items() if field.headings})


def sample(field):
    """Returns a value as a file spells it. A field that takes no such value needs a branch here."""
    return "2.5" if field.is_number else "North"


def with_job_field(field):
    """Only the job B has a value."""
    return WITHOUT_FIELD.replace("due: 1}", f"due: 1, {field.key}: {sample(field)}}}")


def texts_by_job(instance, field):
    texts = [field.typed_text(field.value_of(job), instance) for job in instance.jobs]
    return dict(zip(instance.job_names, texts))


def headings(table):
    return [table.column(column, 200).heading for column in range(table.size[1])]


def workbook(text):
    PLANT.write_text(text)
    assert cli("run", PLANT, "-o", "plan.xlsx").status == 0
    book = CalamineWorkbook.from_path("plan.xlsx")
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def column_below(rows, heading):
    """Returns, as text, the cells below the first one that holds the heading."""
    top = next(number for number, row in enumerate(rows) if heading in row)
    column = rows[top].index(heading)
    return [str(row[column]) for row in rows[top + 1 :]]


@pytest.fixture(autouse=True)
def private_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / ".state"))
    monkeypatch.chdir(tmp_path)


def test_the_trial_fields_are_declared():
    assert {"patron", "girth"} <= JOB_FIELDS.keys()
    assert "hangar" in GENERAL_FIELDS
    assert "motto" in INSTANCE_FIELDS


@later_fields(JOB_FIELDS)
def test_it_is_read_and_saved_in_its_version(field):
    instance = ils_tui.loads(with_job_field(field))
    assert texts_by_job(instance, field) == {"A": "", "B": sample(field)}
    saved = ils_tui.dumps(instance)
    assert saved.startswith(f"version: {field.version}\n")
    assert ils_tui.loads(saved) == instance


def test_files_without_later_fields_keep_their_version():
    assert ils_tui.dumps(ils_tui.loads(WITHOUT_FIELD)).startswith("version: 2\n")
    assert ils_tui.dumps(ils_tui.loads("groups: [{jobs: [4]}]")).startswith("version: 1\n")


@later_fields(JOB_FIELDS)
def test_the_schema_has_it_and_its_version(field):
    schema = cli("schema").json
    assert field.version in schema["properties"]["version"]["enum"]
    assert field.key in schema["definitions"]["job"]["anyOf"][0]["properties"]


@later_fields(JOB_FIELDS)
def test_edit_shows_it_once_a_job_has_it(field):
    assert field.title not in headings(
        JobsEditTable(ils_tui.loads(WITHOUT_FIELD), DisplayOptions())
    )
    table = JobsEditTable(ils_tui.loads(with_job_field(field)), DisplayOptions())
    assert table.cell(1, headings(table).index(field.title)).text == sample(field)


@later_fields(JOB_FIELDS)
def test_the_details_of_a_job_name_it(field):
    instance = ils_tui.loads(with_job_field(field))
    assert job_details(instance, 0) == "Time 4."
    assert job_details(instance, 1) == f"Time 3, due 1, {field.key} {sample(field)}."


@later_fields(JOB_FIELDS)
def test_typing_it_raises_the_version_of_the_saved_file(field):
    PLANT.write_text(WITHOUT_FIELD)
    document = Document.open(PLANT)
    table = JobsEditTable(document.instance, DisplayOptions(show_all=True))
    document.apply(table.set_cells([(1, headings(table).index(field.title), sample(field))]))
    document.write(PLANT, document.history.draft)
    expected = with_job_field(field).replace("version: 2", f"version: {field.version}")
    assert PLANT.read_text() == expected


@later_fields(JOB_FIELDS)
def test_edits_and_recovery_keep_it(field):
    document = Document.unsaved(with_job_field(field))
    document.apply(["set_jobs", [(1, "time", "5"), (0, field.key, sample(field))]])
    document.apply(["add_general", 0])
    document.apply(["sort_group", 0, field.key, True])
    document.apply(["duplicate_job", 1])
    assert list(texts_by_job(document.instance, field).values()) == [sample(field)] * 3

    # A copy of the recovery file is held by no process, as after a crash.
    [journal] = Path(".state").rglob("*.jsonl")
    journal.with_name("any-2.jsonl").write_bytes(journal.read_bytes())
    recovered = Document.recover(find_abandoned(None, of_any_file=True))
    assert recovered.instance == document.instance


@later_fields(JOB_FIELDS)
def test_an_advance_keeps_it(field):
    document = Document.unsaved(with_job_field(field) + "plan: {Saw: [A, B]}\n")
    document.apply(["advance_to", "4"])
    assert texts_by_job(document.instance, field) == {"B": sample(field)}


@imported_fields()
def test_it_is_imported_by_each_of_its_headings(field):
    for heading in field.headings.split(", "):
        Path("jobs.csv").write_text(f"job,time,{heading}\nA,4,\nB,3,{sample(field)}\n")
        imported = ils_tui.loads(cli("import", "jobs.csv").out)
        assert texts_by_job(imported, field) == {"A": "", "B": sample(field)}


@later_fields(JOB_FIELDS)
def test_the_app_offers_it_as_the_role_of_a_column(field):
    assert field.key in [role.key for role in choosable_roles(JOBS)]


@imported_fields()
def test_a_merge_keeps_it_unless_the_table_has_its_column(field):
    PLANT.write_text(with_job_field(field))
    Path("jobs.csv").write_text("job,time\nB,6\nC,2\n")
    assert cli("import", "jobs.csv", "--into", PLANT, "-o", "kept.yaml").status == 0
    assert texts_by_job(ils_tui.load("kept.yaml"), field) == {"B": sample(field), "C": ""}

    Path("jobs.csv").write_text(f"job,time,{field.key}\nB,6,\nC,2,{sample(field)}\n")
    assert cli("import", "jobs.csv", "--into", PLANT, "-o", "replaced.yaml").status == 0
    assert texts_by_job(ils_tui.load("replaced.yaml"), field) == {"B": "", "C": sample(field)}


@later_fields(JOB_FIELDS)
@pytest.mark.parametrize("command", ["run", "solve"])
def test_the_csv_has_it(field, command):
    PLANT.write_text(with_job_field(field))
    rows = csv.DictReader(io.StringIO(cli(command, PLANT, "--format", "csv").out))
    assert {row["job"]: row[field.key] for row in rows} == {"A": "", "B": sample(field)}


@later_fields(JOB_FIELDS)
def test_json_has_it_wherever_jobs_are_listed(field):
    PLANT.write_text(with_job_field(field))
    record = cli("run", PLANT, "--trace", "--format", "json").json
    expected = str(Fraction(sample(field))) if field.is_number else sample(field)
    for key in ("jobs", "steps"):
        assert [job[field.key] for job in record[key]] == [None, expected]
    assert [job[field.key] for job in record["late"]] == [expected]
    assert cli("solve", PLANT, "--format", "json").json["jobs"] == record["jobs"]


@later_fields(JOB_FIELDS)
def test_the_workbook_has_it(field):
    sheets = workbook(with_job_field(field))
    assert column_below(sheets["Schedule"], field.title) == ["", sample(field)]
    assert column_below(sheets["Saw"], field.title) == ["", sample(field)]
    assert column_below(sheets["Summary"], field.title)[0] == sample(field)


@later_fields(JOB_FIELDS)
def test_rows_have_it(field):
    rows = ils_tui.run(ils_tui.loads(with_job_field(field))).rows()
    expected = float(sample(field)) if field.is_number else sample(field)
    assert [row[field.key] for row in rows] == [None, expected]


@later_fields(JOB_FIELDS)
def test_no_export_has_it_unless_a_job_does(field):
    assert field.title not in workbook(WITHOUT_FIELD)["Schedule"][0]
    assert field.key not in cli("run", PLANT, "--format", "csv").out.splitlines()[0].split(",")
    assert f'"{field.key}"' not in cli("run", PLANT, "--trace", "--format", "json").out
    assert field.key not in ils_tui.run(ils_tui.load(PLANT)).rows()[0]


def test_the_limit_on_digits_applies_to_a_new_number():
    job = ils_tui.loads(WITHOUT_FIELD).jobs[0]._replace(girth=Fraction(10**70))
    instance = ils_tui.Instance((), ils_tui.loads(WITHOUT_FIELD).general, ungrouped=(job,))
    with pytest.raises(BadValue, match="digits"):
        check_instance(instance)


@later_fields(GENERAL_FIELDS)
@pytest.mark.parametrize(
    ("template", "table_class"),
    [
        ("general: [{%s}]\njobs: [4]", GeneralEditTable),
        ("groups: [{%s, jobs: [4]}]", GroupsEditTable),
    ],
)
def test_a_field_of_processors_is_saved_shown_and_exported(field, template, table_class):
    text = template % f"{field.key}: {sample(field)}"
    instance = ils_tui.loads(text)
    assert ils_tui.dumps(instance).startswith(f"version: {field.version}\n")
    assert field.title in headings(table_class(instance, DisplayOptions()))
    assert column_below(workbook(text)["Summary"], field.title) == [sample(field)]
    [processor] = cli("run", PLANT, "--format", "json").json["processors"]
    assert processor[field.key] == sample(field)


@later_fields(INSTANCE_FIELDS)
def test_a_setting_is_saved_shown_and_exported(field):
    text = f"{field.key}: {sample(field)}\ngroups: [{{jobs: [4]}}]"
    instance = ils_tui.loads(text)
    assert ils_tui.dumps(instance).startswith(f"version: {field.version}\n")
    table = SettingsEditTable(instance, DisplayOptions())
    rows = [[table.cell(row, 0).text, table.cell(row, 1).text] for row in range(table.size[0])]
    assert [field.title, sample(field)] in rows
    assert [field.title, sample(field)] in [row[:2] for row in workbook(text)["Summary"]]
    assert cli("run", PLANT, "--format", "json").json[field.key] == sample(field)
