"""An instance remembers how its table was read, and the next table needs no flag."""

import shutil
from datetime import date
from pathlib import Path

import pytest

import ils_tui
from ils_tui.io.tables.settings import REMEMBERED_KEYS
from tests.support.tables import TABLES, run_import, times, workbook

PLANT = Path("plant.yaml")
START = ("--start", "2027-01-01")
PINNED = TABLES.parent / "import-memory.yaml"


def first(table, *flags, **others):
    result = run_import(table, *flags, "-o", PLANT, **others)
    assert result.status == 0, result.err
    return ils_tui.load(PLANT)


def again(table, *flags):
    result = run_import(table, *flags, "--into", PLANT)
    assert result.status == 0, result.err
    return ils_tui.load(PLANT), result.err


def refused(table, *flags):
    before = PLANT.read_bytes()
    result = run_import(table, *flags, "--into", PLANT)
    assert result.status == 2 and PLANT.read_bytes() == before, result.err
    return result.err


def test_a_column_that_was_given_by_number_is_found_after_it_has_moved():
    flags = ("--column", "time=2", "--column-unit", "time=min", "--unit", "h")
    first("Job,Effort,Cost\nA,60,7\n", *flags)
    instance, report = again("Cost,Job,Effort\n9,A,120\n")
    assert times(instance) == [2]
    assert "Remembered from the last import: --column time=Effort --column-unit time=min" in report


def test_of_twin_columns_the_same_one_is_taken():
    first("Job,Hours,Hours\nA,1,2\n", "--column", "time=#3")
    assert times(again("Hours,Hours,Job\n3,4,A\n")[0]) == [4]


def test_a_column_that_has_got_a_twin_is_asked_about():
    first("Job,Hours\nA,1\n", "--column", "time=Hours")
    assert "two columns are headed 'Hours'" in refused("Job,Hours,Hours\nA,1,2\n")


def test_a_renamed_column_is_named_and_decided_afresh():
    first("Job,Effort\nA,1\n", "--column", "time=Effort", "--unit", "h")
    message = refused("Job,Toil\nA,2\n")
    assert "'Effort' is gone, renamed" in message and "no column of job times" in message
    instance, report = again("Job,Hours\nA,2\n")
    assert times(instance) == [2] and "'Effort' is gone, renamed" in report
    assert instance.import_settings is None


def test_the_loss_of_a_column_that_needed_no_flag_is_noted():
    first("Job,Hours,Due,Customer\nA,1,5,North\n")
    _, report = again("Job,Hours,Fin,Customer\nA,1,6,North\n")
    assert "The column 'Due', which had the role due, is gone" in report


@pytest.mark.parametrize("column", [(), ("--column", "time=Time")])
def test_a_unit_does_not_outlast_its_heading(column):
    first("Job,Time\nA,60\n", *column, "--column-unit", "time=min", "--unit", "h")
    instance, report = again("Job,Time (h)\nA,3\n")
    assert times(instance) == [3] and "--column-unit time=min is dropped" in report


def test_a_flag_wins_and_is_remembered_instead():
    table = "Job,Foo,Bar\nA,60,2\n"
    first(table, "--column", "time=Foo", "--column-unit", "time=min", "--unit", "h")
    assert times(again(table, "--column", "time=Bar")[0]) == [2]
    assert times(again("Job,Foo,Bar\nA,60,5\n")[0]) == [5]


def test_one_key_or_all_can_be_forgotten():
    table = "Job,Effort,Plant\nA,1,x\nB,2,y\n"
    first(table, "--column", "time=Effort", "--where", "Plant=x")
    assert "nothing that an instance remembers" in refused(table, "--forget", "wehre")
    assert again(table, "--forget", "where")[0].job_names == ("A", "B")
    assert again(table)[0].job_names == ("A", "B")
    assert "no column of job times" in refused(table, "--forget", "all")
    assert again("Job,Time\nA,1\n", "--forget", "all")[0].import_settings is None


def test_a_new_status_is_asked_about_once():
    table = "Job,Hours,Status\nA,1,Open\nB,1,Hold\n"
    first(table, "--where", "Status=Open")
    assert again(table + "C,1,Closed\n")[0].job_names == ("A",)
    table += "D,1,Released\n"
    message = refused(table)
    assert "now also has 'Released'," in message and "--where Status=Open,Released" in message
    again(table, "--where", "Status=Open")
    assert again(table)[0].job_names == ("A",)
    again(table, "--where", "3=Open,Released")
    assert again(table)[0].job_names == ("A", "D")


def test_a_new_value_of_another_column_gets_a_notice():
    first("Job,Hours,Plant\nA,1,x\nB,1,y\n", "--where", "Plant=x")
    instance, report = again("Job,Hours,Plant\nA,1,x\nB,1,y\nC,1,z\n")
    assert instance.job_names == ("A",) and "'Plant' now also has 'z'," in report


@pytest.mark.parametrize(("due", "flags"), [("01/02/2027", ["--day-first"]), ("13/01/2027", [])])
def test_the_order_of_dates_holds_until_a_date_contradicts_it(due, flags):
    first(f"Job,Hours,Due\nA,1,{due}\n", *START, *flags)
    assert again("Job,Hours,Due\nA,1,03/04/2027\n")[0].jobs[0].due == date(2027, 4, 3)
    assert "--month-first" in refused("Job,Hours,Release,Due\nA,1,01/02/2027,01/13/2027\n")
    again("Job,Hours,Due\nA,1,01/13/2027\n")
    assert again("Job,Hours,Due\nA,1,03/04/2027\n")[0].jobs[0].due == date(2027, 3, 4)


def test_a_decimal_mark_holds_until_a_number_contradicts_it():
    first("Job;Hours\nA;1,500\n", "--decimal", "comma")
    assert times(again("Job;Hours\nA;2,500\n")[0]) == [2.5]
    instance, report = again("Job;Hours\nA;2,500\nB;0.5\n")
    assert times(instance) == [2500, 0.5] and "now have a decimal point" in report


def test_an_encoding_applies_only_to_a_file_that_is_not_unicode():
    table = "Job,Hours\nЖук,1\n"
    first(table.encode("koi8-r"), "--encoding", "koi8-r")
    assert again(table + "B,1\n")[0].job_names == ("Жук", "B")
    assert again(table.encode("koi8-r"))[0].job_names == ("Жук",)


def test_a_sheet_is_remembered_by_name_until_it_is_gone():
    def rows(hours):
        return [["Job", "Hours"], ["A", hours]]

    first(workbook(May=rows(1), June=rows(2)), "--sheet", "2")
    assert times(again(workbook(June=rows(3), May=rows(4)))[0]) == [3]
    instance, report = again(workbook(July=rows(5)))
    assert times(instance) == [5] and "no such sheet" in report


def test_no_path_is_remembered_and_a_plain_table_leaves_no_key():
    flags = ("--processor-column", "name=Asset")
    instance = first("Job,Hours\nA,1\n", *flags, processors="Asset,Speed\nSaw,2\n")
    assert instance.import_settings is None


def test_writing_over_an_instance_starts_afresh_and_says_so():
    first("Job,Hours,Plant\nA,1,x\nB,1,y\n", "--where", "Plant=x")
    result = run_import(Path("jobs.csv"), "-o", PLANT)
    assert "pass --into plant.yaml" in result.err and ils_tui.load(PLANT).job_count == 2


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("colums: {time: A}", "4:3: unknown key 'colums' under 'import'; did you mean 'columns'?"),
        ("columns: [A]", "4:12: 'columns' must be a mapping from roles, but is a list"),
        ("columns: {tim: A}", "4:18: 'tim=A' does not name a column"),
        ("units: {time: ells}", "4:17: 'ells' is not a unit of time"),
        ("where: [a=b, Open]", "4:16: 'Open' is not a condition"),
        ("hidden: yes", "4:11: 'yes' is not among the choices; write keep or skip"),
        ("found: {decimal: dot}", "4:20: 'dot' is not among the choices"),
    ],
)
def test_a_malformed_memory_is_an_error_only_when_it_is_used(entry, message):
    PLANT.write_text(f"general: 1\njobs: [{{name: A, time: 1}}]\nimport:\n  {entry}\n")
    assert ils_tui.load(PLANT).job_count == 1
    assert f"plant.yaml:{message}" in refused("Job,Time\nA,2\n")
    assert times(again("Job,Time\nA,2\n", "--forget", "all")[0]) == [2]


def test_what_a_table_gave_goes_with_it_and_what_was_typed_stays():
    first("Job,Hours,Qty,Done,Customer\nA,4,10,5,North\nB,4,10,5,South\n")
    PLANT.write_text(PLANT.read_text().replace("Customer: North", "Customer: North, Note: rush"))
    instance, _ = again("Job,Hours,Qty,Done,Customer\nA,4,12,6,\nB,4,10,7,West\n")
    assert [(job.quantity, job.done) for job in instance.jobs] == [(12, 6), (10, 7)]
    assert [job.info for job in instance.jobs] == [{"Note": "rush"}, {"Customer": "West"}]
    instance, _ = again("Job,Hours\nA,4\nB,4\n")
    assert [(job.quantity, job.done) for job in instance.jobs] == [(None, None)] * 2
    assert [job.info for job in instance.jobs] == [{"Note": "rush"}, None]


def test_typed_progress_stays_only_while_the_work_is_the_same():
    jobs = "[{name: A, time: 4, done: 50%}, {name: B, time: 4, done: 50%}]"
    PLANT.write_text(f"general: 1\njobs: {jobs}\n")
    instance, _ = again("Job,Time\nA,4\nB,3\n")
    assert [instance.duration(job, 0) for job in (0, 1)] == [2, 3]


def test_the_keys_of_version_3_keep_their_meaning():
    shutil.copy(PINNED, PLANT)
    assert set(REMEMBERED_KEYS) <= set(ils_tui.load(PLANT).import_settings)
    week = [
        ["Order", "Aufwand", "Aufwand", "Weight", "Due", "Status", "Plant", "Client"],
        ["A", 9, "1,500", 3, "01/02/2027", "Released", 1, "West"],
        ["held", 9, 1, 3, "", "Hold", 1],
        ["elsewhere", 9, 1, 3, "", "Open", 2],
        ["untimed", 9, "", 3, "", "Open", 1],
        ["hidden", 9, 1, 3, "", "Open", 1],
    ]
    book = workbook(
        finish=lambda sheets: sheets["Week"].set_row(5, options={"hidden": True}),
        Orders=[["Order", "Hours"], ["Z", 1]],
        Week=week,
        Park=[["Asset", "Speed"], ["Saw", 1], ["Mill", 1]],
    )
    instance, report = again(book)
    (job,) = instance.jobs
    assert (job.time, job.due, job.weight, job.quantity) == (12, date(2027, 2, 1), None, None)
    assert job.info == {"Note": "by hand", "Client": "West"} and "dropped" not in report
