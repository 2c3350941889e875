"""An instance remembers how its table was read, and the next table needs no flag."""

import shutil
from datetime import date
from pathlib import Path

import pytest
import yaml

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
        ("where: [a=b]", "4:11: this is not a condition"),
        ("where: [{column: a, in: [[b]]}]", "4:28: this item must be a single value"),
        ("info: A,B", "4:9: 'info' must be a list"),
        ("hours_per_day: 25", "4:18: a day cannot have 25 hours"),
        ("hidden: yes", "4:11: 'yes' is not among the choices; write keep or skip"),
        ("found: {decimal: dot}", "4:20: 'dot' is not among the choices"),
    ],
)
def test_a_malformed_memory_is_an_error_only_when_it_is_used(entry, message):
    PLANT.write_text(f"general: 1\njobs: [{{name: A, time: 1}}]\nimport:\n  {entry}\n")
    assert ils_tui.load(PLANT).job_count == 1
    assert f"plant.yaml:{message}" in refused("Job,Time\nA,2\n")
    assert times(again("Job,Time\nA,2\n", "--forget", "all")[0]) == [2]


def test_the_amounts_of_a_table_go_with_it_and_its_text_stays():
    first("Job,Hours,Qty,Done,Customer\nA,4,10,5,North\nB,4,10,5,South\n")
    PLANT.write_text(PLANT.read_text().replace("Customer: North", "Customer: North, Note: rush"))
    instance, _ = again("Job,Hours,Qty,Done,Customer\nA,4,12,6,\nB,4,10,7,West\n")
    assert [(job.quantity, job.done) for job in instance.jobs] == [(12, 6), (10, 7)]
    assert [job.info for job in instance.jobs] == [{"Note": "rush"}, {"Customer": "West"}]
    instance, _ = again("Job,Hours\nA,4\nB,4\n")
    assert [(job.quantity, job.done) for job in instance.jobs] == [(None, None)] * 2
    assert [job.info for job in instance.jobs] == [{"Note": "rush"}, {"Customer": "West"}]


def test_typed_progress_stays_only_while_the_work_is_the_same():
    jobs = "[{name: A, time: 4, done: 50%}, {name: B, time: 4, done: 50%}]"
    PLANT.write_text(f"general: 1\njobs: {jobs}\n")
    instance, _ = again("Job,Time\nA,4\nB,3\n")
    assert [instance.duration(job, 0) for job in (0, 1)] == [2, 3]


def test_a_file_holds_lists_mappings_and_numbers_and_not_the_syntax_of_flags():
    table = 'Job,"Saw, old",Mill,"Note, long",Lot,Plant\nA,1,2,n,7,"x, y"\nB,1,2,n,7,z\n'
    flags = ["--column", 'times="Saw, old",Mill', "--info", "4,Lot", "--where", "Plant!=z"]
    instance = first(table, *flags, "--hours-per-day", "7.5")
    text = PLANT.read_text()
    saved = yaml.safe_load(text)["import"]
    assert saved["columns"] == {"times": ["Saw, old", "Mill"]}
    assert saved["info"] == ["Note, long", "Lot"] and saved["hours_per_day"] == 7.5
    assert saved["where"] == [{"column": "Plant", "not_in": ["z"]}]
    assert again(table)[0] == instance and PLANT.read_text() == text
    assert ils_tui.loads(ils_tui.dumps(instance)) == instance
    changed, _ = again(table, "--info", "", "--where", "Job=A,B", "--hours-per-day", "8")
    assert changed.import_settings["info"] == () and again(table)[0] == changed


def test_what_is_to_be_forgotten_goes_by_its_flag():
    table = "Job,Time\nA,60\n"
    flags = ("--column-unit", "time=min", "--unit", "h")
    first(table, *flags)
    assert times(again(table, "--forget", "column-unit")[0]) == [60]
    for name in ("all", "column-unit"):
        instance = first(table, *flags, "--forget", name)
        assert times(instance) == [1] and instance.import_settings is None


def test_a_remembered_skip_has_an_opposite():
    table = "Job,Hours\nA,1\nB,\n"
    first(table, "--skip-untimed")
    assert "has no time" in refused(table, "--ask-untimed")
    book = workbook(
        finish=lambda sheets: sheets["Week"].set_row(2, options={"hidden": True}),
        Week=[["Job", "Hours"], ["A", 1], ["B", 1]],
    )
    assert first(book, "--skip-hidden").job_count == 1
    assert again(book, "--keep-hidden")[0].job_count == 2


def test_a_plain_table_remembers_its_decimal_comma():
    first("Job;Hours\nA;1,5\n")
    assert times(again("Job;Hours\nA;2,500\n")[0]) == [2.5]


def test_old_values_that_stay_for_lack_of_a_column_are_noted():
    assert first("Job,Hours,Due\nA,1,5\n").import_settings is None
    assert "no column gives" not in again("Job,Hours,Due\nA,1,5\n")[1]
    assert "no column gives 'due', so 1 job keeps its" in again("Job,Hours,Fin\nA,1,6\n")[1]


def test_efficiencies_divide_times_by_processor_in_the_next_table_too():
    book = workbook(
        Orders=[["Job", "Saw (h)", "Mill (h)"], ["A", 10, 10]],
        Machines=[["Machine", "Efficiency"], ["Saw", "50%"], ["Mill", "100%"]],
    )
    instance = first(book)
    assert instance.duration(0, 0) == 20
    merged, report = again(book)
    assert merged == instance and "not divided" not in report


def test_typed_info_stays_beside_a_column_of_its_name_that_is_not_read():
    table = "Job,Hours,Note\nA,1,theirs\n"
    first(table, "--info", "")
    text = "general: 1\njobs: [{name: A, time: 1, info: {Note: mine}}]\n"
    PLANT.write_text(text + PLANT.read_text()[PLANT.read_text().index("import:") :])
    assert again(table)[0].jobs[0].info == {"Note": "mine"}


def test_a_quantity_that_was_kept_as_info_goes_with_its_table():
    assert first("Job,Hours,Qty\nA,1,5 kg\n").jobs[0].info == {"Qty": "5 kg"}
    (job,) = again("Job,Hours\nA,1\n", "--forget", "all")[0].jobs
    assert (job.quantity, job.info) == (None, None)


def test_the_same_table_with_speeds_changes_nothing():
    table = "Job,Hours,Group,Speed\nA,1,x,2\nB,1,y,3\n"
    instance = first(table)
    assert again(table)[0] == instance


def test_a_new_status_is_asked_about_under_a_filter_that_bars_others():
    table = "Job,Hours,Status\nA,1,Staged\nB,1,Hold\n"
    first(table, "--where", "Status!=Hold")
    table += "C,1,Open\nD,1,Closed\n"
    assert again(table)[0].job_names == ("A", "C")
    table += "E,1,Parked\n"
    assert "Status!=Hold,Parked" in refused(table)
    again(table, "--where", "Status!=Hold")
    assert again(table)[0].job_names == ("A", "C", "E")


def test_the_keys_of_version_3_keep_their_meaning():
    shutil.copy(PINNED, PLANT)
    # These are pinned by the tests of the tables that they name.
    of_products = {"products", "rates", "holidays", "product_columns", "rate_columns"}
    of_tools = {"tool_columns", "tools", "tool_counts", "crew", "setters", "setter_shifts"}
    assert set(REMEMBERED_KEYS) - of_products - of_tools <= set(ils_tui.load(PLANT).import_settings)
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
    assert job.info == {"Customer": "North", "Note": "by hand", "Client": "West"}
    assert "dropped" not in report
