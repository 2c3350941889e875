"""`import --into`: a table's jobs replace those of an instance file."""

import csv
import io
from datetime import date
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import pytest

import ils_tui
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.model.parts import START
from ils_tui.model.setups import setup_between
from tests.support.commands import cli
from tests.support.tables import allowed, run_import, times, workbook
from tests.support.timed import loaded, random_plan, random_timed_plant

PLANT = """\
# The shop.
version: 2
unit: h
start: 2027-01-04
general:
  - {name: Saw, first: [A, B]} # the old one
  - Mill
jobs:
  - {name: A, time: 4, family: oak, due: 2027-01-05, weight: 3} # a rush
  - {name: B, time: 2, family: ash, only: [Saw]}
  # C is for the fair.
  - {name: C, time: 5, family: oak, due: 9}
  - {name: D, time: 1, family: ash}
setup:
  families: {oak: {ash: 1}, ash: {oak: 2}}
plan:
  Saw: [A, B, D]
  Mill: [C]
"""
GROUPS = """\
groups:
  - {name: wood, processor: Saw, jobs: [4, 5, 6]}
  - {name: steel, processor: Mill, jobs: [{name: S, time: 2}]}
"""
FILE = Path("plant.yaml")

pytestmark = pytest.mark.filterwarnings("ignore:.*(the plan|no changeover|before its release)")


def into(table, *options, plant=PLANT, **others):
    """Imports a table into the file, and returns the instance and the notices.

    The file is first written with `plant`, unless that is None.
    """
    if plant:
        FILE.write_text(plant)
    result = run_import(table, "--into", FILE, *options, **others)
    assert result.status == 0, result.err
    return ils_tui.load(FILE), result.err


def test_the_jobs_are_replaced_and_all_else_stays():
    table = "Order,Time (min),Family,Due\nC,300,OAK,\nA,270,oak,2027-01-05\nB,120,ash,\nE,60,elm,\n"
    _, notices = into(table)
    jobs = """\
  # C is for the fair.
  - {name: C, time: 5, family: oak}
  - {name: A, time: 4.5, family: oak, due: 2027-01-05, weight: 3} # a rush
  - {name: B, time: 2, family: ash, only: [Saw]}
  - {name: E, time: 1, family: elm}
"""
    _, _, after_key = PLANT.partition("jobs:\n")
    old_jobs, _, _ = after_key.partition("setup:")
    expected = PLANT.replace(old_jobs, jobs).replace("[A, B, D]", "[A, B]")
    assert FILE.read_text() == expected and Path("plant.yaml.bak").read_text() == PLANT
    for text in (
        *("Added: E.", "Removed: D.", "C: due 9 → none", "A: time 4 → 4.5", "'OAK' as 'oak'"),
        *("lacks the family 'elm'", "The plan keeps 3 of its 4 jobs", "It lacks 1 job"),
    ):
        assert text in notices
    assert "Nothing changes" in into(table, plant=None)[1]
    assert FILE.read_text() == expected and not Path("plant.yaml.bak2").exists()


def test_an_output_leaves_the_file_alone():
    into("name,time\nA,1\n", "-o", "next.json", "--unit", "hours", "--start", "2027-01-04 00:00")
    assert FILE.read_text() == PLANT and ils_tui.load("next.json").job_names == ("A",)


def test_an_empty_column_clears_and_a_weight_needs_no_due_column():
    instance, _ = into("name,time,only,due\nA,4,,\nB,2,,\n")
    assert allowed(instance) == [["Saw", "Mill"]] * 2 and not instance.has_due_dates
    first = into("name,time,weight\nA,4,7\n")[0].jobs[0]
    assert (first.weight, first.due) == (7, date(2027, 1, 5))


def test_first_and_the_plan_lose_a_job_that_may_no_longer_run_there():
    instance, notices = into("name,time,machine\nA,4,mill\nB,2,saw\nC,5,\n")
    assert instance.processors[0].first == (1,) and instance.plan == ((1,), (2,))
    assert "No longer first on Saw: A (may no longer run there)." in notices


def test_one_time_does_not_free_a_job_that_had_times_by_processor():
    instance, _ = into("name,Saw (min),Mill (min)\nB,60,120\nC,,30\n")
    assert [job.durations for job in instance.jobs] == [{0: 1, 1: 2}, {1: Fraction(1, 2)}]
    assert allowed(into("name,time\nB,1\nC,2\n", plant=None)[0]) == [["Saw", "Mill"], ["Mill"]]


def test_default_names_match_and_do_not_shift():
    table = "name,time,group\nJ1.1,4,\nJ1.3,6,\nS,2,Wood\nN,1,steel\n"
    instance, notices = into(table, plant=GROUPS)
    assert [[job.name for job in jobs] for jobs in instance.lists] == [
        [None, "J1.3", "S"],
        ["N"],
        [],
    ]
    assert "1 changed" in notices and "S: group steel → wood" in notices


def test_a_column_of_machines_names_the_groups():
    instance, _ = into("name,time,machine\nS,2,Mill\nN,1,saw\n", plant=GROUPS)
    assert instance.job_names == ("N", "S") and not any(job.only for job in instance.jobs)


def test_a_plain_table_fits_the_instance_that_its_like_made():
    instance, notices = into("name,time\nA,1\nB,2\n", plant=run_import("name,time\nA,1\n").out)
    assert len(instance.groups[0].jobs) == 2 and "they join the only one" in notices


def test_without_names_every_job_is_new():
    instance, notices = into("time\n1\n2\n", "--column", "name=")
    assert times(instance) == [1, 2] and instance.plan is None and "4 removed" in notices
    assert "Nothing changes" in into("time\n1\n2\n", "--column", "name=", plant=None)[1]


def test_quantities_work_against_the_speeds_and_the_sheets_replace_nothing():
    assert cli("import", "paint-week.xlsx", "--start", "2027-01-11", "-o", FILE).status == 0
    pinned = FILE.read_text().replace("white, only: [Filler 1, Filler 2]", "white, only: Filler 2")
    orders = [["Order", "Colour", "Qty (hl)"], ["P-101", "white", 30], ["N", "Grey", 6]]
    lines = [["Line", "Rate (l/h)", "Colours"], ["filler 1", 1, "white"], ["Filler 9", 1, "grey"]]
    book = workbook(Orders=orders, Lines=lines, Changeovers=[["from", "to", "time"], ["a", "b", 1]])
    old = ils_tui.load(FILE)
    new, notices = into(book, plant=pinned)
    assert (new.general, new.setups, times(new)) == (old.general, old.setups, [3000, 600])
    assert allowed(new) == [["Filler 2"], ["Filler 2", "Filler 3"]]
    for text in "Changeovers: left out", "left out 'Rate (l/h)'", "'Filler 9'", "speeds as rates":
        assert text in notices
    _, notices = into("order,colour,qty\nM,grey,5\n", plant=None)
    assert "'M' may run on any processor, though old jobs of 'grey'" in notices


def test_new_jobs_under_a_matrix_are_named():
    plant = "general: 1\njobs: [{name: '007', time: 1}]\nsetup: {matrix: [[3], [0]]}\n"
    instance, notices = into("name,time\n7,1\n", plant=plant)
    assert instance.setups.matrix == ((0,), (0,))
    assert "matrix lacks '7'" in notices and "looks like the removed job '007'" in notices


@pytest.mark.parametrize(
    ("plant", "table", "options", "cause"),
    [
        (PLANT, "time\n1\n", "", "1:1: jobs are matched by name"),
        (PLANT, "name,time\nA,1\n,5\nB,2\n", "", "3:1: this job has no name"),
        (PLANT, "name,time,only\nA,1,Lathe\n", "", "2:5: unknown processor 'Lathe'"),
        (PLANT, "name,time,group\nA,1,wood\n", "", "2:5: the instance has no group 'wood'"),
        (GROUPS, "name,time,group\nS,1,steel\nA,1,wod\n", "", "3:5: the instance has no group"),
        (GROUPS, "name,time\nS,1\nA,1\n", "", "3:1: this job has no group"),
        (GROUPS, "name,time,group,only\nA,1,wood,Mill\n", "", "2:10: 'Mill' runs only the jobs"),
        (
            GROUPS,
            "name,time,due\nS,1,2027-01-05\n",
            "--column due=due",
            "give the instance a start",
        ),
        (
            "general: 1\njobs: [1]\nsetup: {matrix: [[3], [0]]}\n",
            "name,time,setup\nA,1,2\n",
            "",
            "2:5: the matrix gives every setup",
        ),
        *(
            (PLANT, "name,time\nA,1\n", flag, f"{flag.split()[0]} contradicts the instance")
            for flag in (
                *("--start 2027-01-11", "--unit min", "--changeovers x.csv", "--general 1"),
                *("--speed Saw=2", "--name Other", "--processors 3"),
            )
        ),
    ],
)
def test_a_refusal_gives_its_cause_and_leaves_the_file_alone(plant, table, options, cause):
    FILE.write_text(plant)
    result = run_import(table, "--into", FILE, *options.split())
    assert result.status == 2 and cause in result.err, result.err
    assert FILE.read_text() == plant and not Path("plant.yaml.bak").exists()


def random_rows(random, old):
    """Returns a time, a family and a group for each name of a job."""
    names = [name for name in old.job_names if random.random() < 0.7] + ["new", "J9"]
    groups = list(old.group_names)
    if old.general:
        groups.append("no group")
    rows = {}
    for name in random.sample(names, len(names)):
        stays = name in old.job_names and random.random() < 0.8
        group = "" if stays else random.choice(groups)
        rows[name] = random.randint(1, 9), random.choice(["red", "pink", ""]), group
    return rows


def without_jobs(instance):
    sections = [instance.setups, *(p.setups for p in instance.processors)]
    return (
        [processor._replace(first=None, setups=None) for processor in instance.processors],
        [setups and setups[:3] for setups in sections],
        (instance.calendars, instance.down, instance.start, instance.unit, instance.group_names),
    )


@pytest.mark.slow
def test_the_jobs_become_the_tables_and_the_plant_and_the_plans_order_stay():
    random = Random(14)
    still_planned = 0
    for _ in range(30):
        spec = random_timed_plant(random)
        old = loaded({**spec, "plan": random_plan(random, spec)})
        rows = random_rows(random, old)
        text = io.StringIO()
        header = ("name", "time", "family", "group")
        csv.writer(text).writerows([header, *((name, *row) for name, row in rows.items())])
        new, _ = into(text.getvalue(), plant=instance_text(old))
        assert sorted(new.job_names) == sorted(rows) and without_jobs(new) == without_jobs(old)
        kept = {j: old.find_job(n) for j, n in enumerate(new.job_names) if n in old.job_names}
        for job, name in enumerate(new.job_names):
            time, family, group = rows[name]
            details = new.jobs[job]
            group_number = new.group_of(job)
            assert (details.time, details.family or "") == (time, family)
            assert group in ("", [*new.group_names, "no group"][group_number])
            if job in kept:
                before = old.jobs[kept[job]]
                assert group or group_number == old.group_of(kept[job])
                assert group or list(new.processors_for(job)) == list(old.processors_for(kept[job]))
                for key in "setup", "release", "due", "weight":
                    assert getattr(details, key) == getattr(before, key)
        for k, queue in enumerate(old.plan or ()):
            left = [kept[job] for job in new.plan[k]] if new.plan else []
            assert left == [job for job in queue if job in left]
            assert all(
                was in left for j, was in kept.items() if was in queue and may_run(new, j, k)
            )
            still_planned += len(left)
            for (a, was_a), (b, was_b) in product(kept.items(), repeat=2):
                for pair, was in ((a, b), (was_a, was_b)), ((START, b), (START, was_b)):
                    setup = setup_between(old, *was, k)
                    if setup.source in ("pair", "matrix"):
                        assert setup_between(new, *pair, k) == setup
        assert "Nothing changes" in into(text.getvalue(), plant=None)[1]
    assert still_planned > 30


def may_run(instance, job, processor):
    return processor in instance.processors_for(job)


def test_limits_that_left_with_a_family_and_jobs_that_may_be_done_get_a_notice():
    plant = "unit: h\ngeneral: [Saw, Mill]\njobs: [{name: A, time: 1, family: oak}]\n"
    table = "Order,Time (h),Family,Due\nB,1,oak,0\nC,1,ash,9\n"
    _, notices = into(table, plant=plant)
    assert "'C' may run on any processor, as the instance has no job of 'ash'" in notices
    assert "new, but due by the start: 'B';" in notices
    _, notices = into("Order,Time (h),Family,Only\nB,1,elm,Saw\nC,1,ash,\n", plant=plant)
    assert "any processor" not in notices
