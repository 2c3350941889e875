"""Importing jobs from CSV, however it is written, and the errors for bad tables."""

from fractions import Fraction

import pytest

import ils_tui
from tests.support.commands import cli

CLEAN = "job,group,time,family\nNº 1,cotton,1.5,raw\nB,wool,1200,dyed\n010,cotton,3,dyed\n"


def imported(tmp_path, data, *options):
    (tmp_path / "jobs.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    result = cli("import", "jobs.csv", *options)
    assert result.status == 0, result.err
    return ils_tui.loads(result.out), result.err


GERMAN = CLEAN.replace(",", ";").replace("1.5", "1,5")
AS_PEOPLE_SAVE_IT = {
    "semicolons and decimal commas": GERMAN,
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "Excel's UTF-8": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "a quoted decimal comma": CLEAN.replace("1.5", '"1,5"'),
    "thousands, beside decimal commas": GERMAN.replace("1200", "1.200"),
    "thousands, beside decimal points": CLEAN.replace("1200", '"1,200"'),
    "a title": "Orders, week 51\nTime\n\n" + CLEAN,
    "empty rows and columns": "\n,,,\n" + CLEAN.replace("\n", ",,\n\n"),
    "a row of units": CLEAN.replace("family\n", "family\n,,(h),\n"),
    "full-width digits": CLEAN.replace("1.5", "１．５"),
    "a separator hint": "sep=;\n" + GERMAN,
    "other headings": CLEAN.replace(
        "job,group,time,family", "Order No., GROUP ,Processing_Time,Colour"
    ),
    "a repeated header and a total": CLEAN + "job,group,time,family\nTotal,,1204.5,\n",
}


@pytest.mark.parametrize("kind", AS_PEOPLE_SAVE_IT)
def test_the_same_instance_as_from_a_clean_table(tmp_path, kind):
    instance, _ = imported(tmp_path, AS_PEOPLE_SAVE_IT[kind])
    assert instance.group_names == ("cotton", "wool")
    assert [job[:3] for job in instance.jobs] == [
        (Fraction(3, 2), "Nº 1", "raw"),
        (3, "010", "dyed"),
        (1200, "B", "dyed"),
    ]


def test_groups_that_look_alike_get_a_notice(tmp_path):
    instance, notices = imported(tmp_path, CLEAN + "D,Cotton.,1,raw\n")
    assert len(instance.groups) == 3
    assert "jobs.csv:5:1: 'Cotton.' looks like 'cotton'" in notices


def test_one_column_with_decimal_commas(tmp_path):
    instance, _ = imported(tmp_path, "Duration (min)\n1,5\n2\n")
    assert ([job.time for job in instance.jobs], instance.unit) == ([Fraction(3, 2), 2], "min")


@pytest.mark.parametrize(
    "changeovers",
    [
        "Changeovers\nfrom/to;raw;dyed\nStart;1;\nraw;-;0,5\ndyed;4;-\n",
        "From,To,Hours\nstart,raw,1\nraw,dyed,0.5\ndyed,raw,4\n",
    ],
)
def test_flags_map_columns_and_give_speeds_processors_and_changeovers(tmp_path, changeovers):
    (tmp_path / "setups.csv").write_text(changeovers)
    table = CLEAN.replace("job,group,time", "Kunde,Faser,Laufzeit")
    instance, notices = imported(
        tmp_path,
        table,
        *("--column", "time=laufzeit", "--column", "group=2", "--speed", "wool=1,25"),
        *("--general", "A,B=2", "--changeovers", "setups.csv", "--name", "Mill", "--unit", "h"),
    )
    assert [p[:2] for p in instance.processors] == [("M1", 1), ("M2", 1.25), ("A", 1), ("B", 2)]
    assert instance.setups.families == {
        "start": {"raw": 1},
        "raw": {"dyed": 0.5},
        "dyed": {"raw": 4},
    }
    assert (instance.name, instance.unit) == ("Mill", "h")
    assert "info from 'Kunde'" in notices


def test_machines_and_speeds_come_from_columns(tmp_path):
    instance, _ = imported(tmp_path, "machine,speed,time,setup\nRing,2,4,1\nRing,,5,\n")
    assert instance.processors[0][:2] == ("Ring", 2)
    assert [job.setup for job in instance.jobs] == [1, None]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("job;time\na;1,500\n", "2:3: '1,500' is ambiguous"),
        ("job;time\na;1.500\n", "2:3: '1.500' is ambiguous"),
        ("job,time\na,1,5\n", "2:5: this row has 3 cells"),
        ("job,time\na,1:30\n", "2:3: '1:30' is ambiguous"),
        ("job,time\n\na,\n", "3:3: this job has no time"),
        ("job,time\n,1\nJ1.1,2\n", "3:1: 'J1.1' is already the default name"),
        ("group,time\nx,1\n,2\n", "3:1: this job has no group"),
        ("speed,time\n1,1\n2,2\n", "3:1: a group has one speed"),
        ("time,time\n1,2\n", "1:6: two columns are headed 'time'"),
        ("a,b\n1,2\n", "1:1: no column of job times"),
        ("job,time\n", "1:1: there are no jobs"),
        ('time,job\n1,"a\n2,b\n3,c\n', "2:1: this row cannot be read"),
        ("", "1:1: the file is empty"),
    ],
)
def test_a_bad_table_is_explained_and_nothing_is_written(tmp_path, table, message):
    (tmp_path / "jobs.csv").write_text(table)
    result = cli("import", "jobs.csv", "-o", "out.yaml")
    assert result.status == 2 and result.err.startswith(f"jobs.csv:{message}")
    assert not (tmp_path / "out.yaml").exists()


@pytest.mark.parametrize(("mark", "time"), [("comma", Fraction(3, 2)), ("point", 1500)])
def test_a_flag_settles_an_ambiguous_number(tmp_path, mark, time):
    assert imported(tmp_path, "job;time\na;1,500\n", "--decimal", mark)[0].jobs[0].time == time


def test_our_export_of_jobs_with_and_without_a_group_is_refused_not_regrouped(tmp_path):
    (tmp_path / "plant.yaml").write_text("general: 2\njobs: [3, 4]\ngroups: [{jobs: [9]}]")
    assert cli("run", "plant.yaml", "-o", "plan.csv").status == 0
    result = cli("import", "plan.csv")
    assert result.status == 2 and "this job has no group" in result.err


def test_a_cell_holds_one_time(tmp_path):
    (tmp_path / "jobs.csv").write_text("job,time\nA,M1: 4\n")
    assert "'M1: 4' is not a number" in cli("import", "jobs.csv").err
