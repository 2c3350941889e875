"""The command `update`, and `import --into` after an advance."""

import csv
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
import yaml

import ils_tui
from tests.support.commands import cli
from tests.support.products import Shop, random_shop
from tests.support.reference import ROOT
from tests.support.timed import random_plan

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")

PLANT = """\
unit: h
start: 2027-05-03 06:00
general: [P1, P2]
jobs:
  - {name: A, time: 2, family: red}
  - {name: B, time: 10, family: blue, due: 2027-05-03 20:00}  # rush
  - {name: C, time: 4, family: red}
  - {name: D, time: 5, family: green}
  - {name: E, time: 4, family: grey}
setup: {constant: 1, families: {red: {red: 0}, green: {green: 0}}}
plan: {P1: [A, B, C], P2: [D, E]}
"""
"""At 12:30, A and D are finished, B is 25% done, and half of E's setup is left."""


def updated(table, plant=PLANT, now="Mon 12:30"):
    """Returns the new instance and the report, having checked that a second run does nothing."""
    Path("plant.yaml").write_text(plant)
    Path("list.csv").write_text(table.replace(";", "\n") + "\n")
    first = cli("update", "plant.yaml", "list.csv", "--now", now, "--yes")
    assert first.status == 0, first.err
    files = {path: path.read_bytes() for path in Path().glob("plant.yaml*")}
    second = cli("update", "plant.yaml", "list.csv", "--now", now, "--yes")
    assert second.out.startswith("Nothing changes"), second.out
    assert {path: path.read_bytes() for path in Path().glob("plant.yaml*")} == files
    return ils_tui.load("plant.yaml"), first.out


def state(instance):
    """Returns each queue as text, with `>` before a running job and the percent done after any."""
    queues = []
    for queue in ils_tui.run(instance, "plan").queues:
        words = []
        for job in queue:
            mark = ">" if job in instance.running_on else ""
            done = 100 * (1 - instance.job(job).share_left)
            words.append(f"{mark}{instance.job_name(job)}{done or ''}")
        queues.append(" ".join(words))
    return " | ".join(queues)


@pytest.mark.parametrize(
    ("table", "expected", "said"),
    [
        ("Order,Hours;B,10;C,4;E,4", ">B25 C | >E", "Finished: A and D."),
        ("Order,Hours;B,7.5;C,4;E,4", ">B C | >E", "B: time 10 → 7.5"),
        ("Order,Hours;B,20;C,4;E,4", ">B25/2 C | >E", "* B"),
        ("Order,Hours;A,2;B,10;C,4;E,4", "A B C | >E", "A: still open; the plan had it finished"),
        (
            "Order,Hours,% done;B,10,10;C,4,0;E,4,0",
            ">B10 C | >E",
            "10% done; the plan had it at 25%",
        ),
        ("Order,Hours,% done;B,10,0;C,4,0;E,4,50", "B C | >E50", "B: not begun"),
        ("Order,Hours,% done;B,10,;C,4,;E,4,50", "B C | >E50", "B: not begun"),
        ("Order,Hours,% done,Status;B,10,,Running;E,4,5,Open", ">B25 | >E5", "or cancelled: C."),
        ("Order,Hours,Status;B,10,Open;C,4,Running;E,4,Open", ">C B | >E", "B: not begun"),
        ("Order,Hours,% done;B,10,30;C,4,50;E,4,0", ">B30 C50 | >E", "C: B runs on P1"),
        ("Order,Hours,% done;B,10,0;C,4,50;E,4,0", ">C50 B | >E", "P1: C, 50% done"),
        ("Order,Hours,% done,Machine;B,10,30,P2;C,4,0,;E,4,0,", "C | >B30 E", "P2: B, 30% done"),
        ("Order,Hours,% done,Only on;B,10,30,P2;E,4,0,", " | >E B30", "B: P1 may not run it"),
        ("Order,Hours,% done;B,10,30;N,4,50;M,1,0", ">B30 | >N50 M", "the machine is a guess"),
        ("Order,Open qty,Pcs/h;B,1000,100;E,400,100", "B | >E", "B: not begun"),
        ("Order,Open qty,Pcs/h;B,400,100;E,400,100", ">B | >E", "P1: B"),
    ],
)
def test_the_list_is_the_truth_and_the_plan_fills_in_the_rest(table, expected, said):
    instance, report = updated(table)
    assert state(instance) == expected
    assert said in report


def test_a_processor_is_set_up_for_what_it_last_made():
    instance, _ = updated("Order,Hours,% done;C,4,0;E,4,0")
    assert [each.last for each in instance.processors] == [None, "green"]
    assert [each.setup_left for each in instance.processors] == [None, Fraction(1, 2)]
    instance, _ = updated("Order,Hours,% done;B,10,0;C,4,0;E,4,0")
    assert instance.processors[0].last == "red"
    assert "# rush" in Path("plant.yaml").read_text()


def test_the_machine_of_an_order_in_progress_does_not_bind_it():
    plant = PLANT.replace("family: blue", "family: blue, pin: P1")
    instance, _ = updated("Order,Hours,% done,Machine;B,10,30,P2;C,4,0,P1", plant)
    assert [(job.only, job.pin) for job in instance.jobs] == [(None, None), ((0,), None)]


def test_without_a_plan_nothing_is_taken_as_done():
    plant = PLANT.partition("plan:")[0]
    instance, report = updated("Order,Hours,% done,Machine;A,2,0,;B,10,30,P2", plant)
    assert (state(instance), instance.plan) == ("A | >B30", None)
    assert "has no plan" in report


def test_it_asks_first_and_refuses_an_earlier_moment():
    Path("plant.yaml").write_text(PLANT)
    Path("list.csv").write_text("Order,Hours\nB,10\n")
    shown = cli("update", "plant.yaml", "list.csv", "--now", "Mon", "12:30")
    assert "Finished: A, D and E" in shown.out and "pass --yes" in shown.err
    refused = cli("update", "plant.yaml", "list.csv", "--now", "2027-05-02", "--yes")
    assert refused.status == 2 and "before the start" in refused.err
    assert [path.read_text() for path in Path().glob("plant.yaml*")] == [PLANT]

    cli("update", "plant.yaml", "list.csv", "--now", "Mon 12:30", "--yes")
    assert Path("plant.yaml.bak").read_text() == PLANT


@pytest.mark.parametrize("file", ["own.csv", "own.xlsx"])
@pytest.mark.parametrize("command", ["update", "import"])
def test_our_own_schedule_read_back_changes_no_job(file, command):
    plant = PLANT.replace("[P1, P2]", "[P1, {name: P2, speed: 3}]")
    plant = plant.replace("time: 4, family: red", "time: {P1: 4, P2: 7}, done: 25%, family: red")
    Path("plant.yaml").write_text(plant)
    cli("run", "plant.yaml", "--rule", "plan", "-o", file)
    flags = ["--now", "0", "--yes"]
    arguments = (
        ["plant.yaml", file, *flags] if command == "update" else [file, "--into", "plant.yaml"]
    )
    result = cli(command, *arguments, *(["--sheet", "Schedule"] if "xlsx" in file else []))
    assert result.status == 0, result.err
    assert ils_tui.load("plant.yaml").jobs == ils_tui.loads(plant).jobs


PRODUCTS = """\
unit: h
start: 2027-05-03 06:00
products: {Cap: {rate: {P1: 100, P2: 50}}, Lid: {rate: 100, only: [P2]}}
general: [P1, P2]
jobs: [{name: A, product: Cap, quantity: 1000}, {name: B, product: Lid, quantity: 1000}]
plan: {P1: [A], P2: [B]}
"""


@pytest.mark.parametrize(
    ("table", "expected", "said"),
    [
        ("Order,Product,Quantity;A,Cap,1000;N,Lid,100", ">A65 | N", "350 to make"),
        ("Order,Quantity,Qty done;A,1000,100;B,1000,1001", ">A10 | ", "Finished: B."),
        ("Order,Quantity,Qty done,Machine;A,1000,100,P2", " | >A10", "P2: A"),
        ("Order,Quantity,Qty done,Machine;B,1000,100,P1", " | B10", "B: P1 may not run it"),
    ],
)
def test_an_order_goes_on_following_its_product(table, expected, said):
    instance, report = updated(table, PRODUCTS)
    assert state(instance) == expected and said in report
    assert all(job.has_derived_time and job.only is None for job in instance.jobs)


@pytest.mark.parametrize(
    ("table", "error"),
    [
        ("Order,Product,Quantity\nA,Cap,5\nN,Tub,5\n", "list.csv:3:3: there is no product 'Tub'"),
        ("Order,Quantity\nA,5\nN,5\n", "list.csv:3:1: this order has no product"),
        ("Order,Quantity,Running on\nA,5,P9\n", "list.csv:2:5: the instance has no processor 'P9'"),
    ],
)
def test_an_unknown_product_or_machine_is_refused_with_its_place(table, error):
    Path("plant.yaml").write_text(PRODUCTS)
    Path("list.csv").write_text(table)
    result = cli("update", "plant.yaml", "list.csv", "--now", "Tue", "--yes")
    assert result.status == 2 and error in result.err
    assert [path.read_text() for path in Path().glob("plant.yaml*")] == [PRODUCTS]


def test_a_moulding_shop_goes_from_monday_to_tuesday_without_another_flag():
    shop = ROOT / "tests/data/shop"
    start = ["--start", "2027-05-03 06:00", "--unit", "h"]
    cli("import", shop / "monday.xlsx", *start, "-o", "shop.yaml")
    cli("solve", "shop.yaml", "--save", "--time-limit", "0")
    update = ["update", "shop.yaml", shop / "tuesday.xlsx", "--now", "Tue 10:00", "--yes"]
    assert cli(*update).status == 0
    instance = ils_tui.load("shop.yaml")
    assert instance.job_count == sum(map(len, instance.plan)) == 62
    assert sorted(job.done for job in instance.jobs if job.done) == [
        1225, 2340, 2640, 11283, 13537, 24105
    ]  # fmt: skip
    assert cli(*update).out.startswith("Nothing changes")


LINES = """\
general: [East, West]
jobs:
  - {name: '500', time: 4, family: cap, only: [East], weight: 9}
  - {name: 500 (2), time: 6, family: lid, only: [West]}
  - {name: 500 (3), time: 2, family: lid, weight: 3}
"""


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("500,lid,6", [("500 (2)", (1,), None)]),
        ("500,lid,2\n500,cap,3", [("500 (3)", None, 3), ("500", (0,), 9)]),
        ("500,tub,4\n500,lid,6", [("500 (4)", None, None), ("500 (2)", (1,), None)]),
    ],
)
def test_the_lines_of_an_order_are_matched_by_what_they_hold(rows, expected):
    Path("plant.yaml").write_text(LINES)
    Path("list.csv").write_text(f"Order,Product,Hours\n{rows}\n")
    for _ in range(2):
        cli("import", "list.csv", "--into", "plant.yaml")
        jobs = ils_tui.load("plant.yaml").jobs
        assert [(job.name, job.only, job.weight) for job in jobs] == expected


def advanced_and_imported(plant, moment, table):
    Path("plant.yaml").write_text(plant)
    Path("list.csv").write_text(table.replace(";", "\n") + "\n")
    cli("advance", "plant.yaml", moment, "--yes")
    assert cli("import", "list.csv", "--into", "plant.yaml").status == 0
    return ils_tui.load("plant.yaml")


def test_an_import_after_an_advance_does_not_count_the_running_order_twice():
    for table in "Order,Open qty,Pcs/h;B,750,100", "Order,Hours;B,10":
        instance = advanced_and_imported(PLANT, "Mon 12:30", table)
        assert ils_tui.run(instance, "plan").makespan == Fraction(15, 2)


def test_a_running_job_that_is_sent_elsewhere_pays_its_changeover_there():
    plant = """\
general: [{name: A, last: black}, {name: B, last: black}]
jobs: [{name: w1, time: 4, family: white}, {name: k1, time: 4, family: black}]
setup: {families: {black: {white: 5, black: 0.5}, white: {white: 0.5, black: 1}}}
plan: {A: [w1], B: [k1]}
"""
    instance = advanced_and_imported(plant, "1", "name,time,family,only;w1,4,white,B;k2,3,black,")
    assert ils_tui.run(instance, "plan").finish_times == (Fraction(7, 2), 9)


@pytest.mark.slow
@pytest.mark.parametrize("says_progress", [True, False])
def test_a_list_that_agrees_with_the_plan_changes_no_end(says_progress):
    random = Random(3)
    running_count = 0
    for _ in range(20):
        spec = random_shop(random, jobs=(3, 8))
        for section in spec["setup"], *spec["setup"].get("processors", {}).values():
            section.pop("factor", None)  # it multiplies the one time, which the list replaces
        reference = Shop(spec)
        plan = random_plan(random, reference.spec)
        ends = {}
        for k, queue in enumerate(reference.follow(plan)):
            ends.update(zip((reference.names[j] for j in queue), reference.ends(k, queue)))
        now = Fraction(int(max(ends.values()) * random.random() * 4), 4)
        Path("plant.yaml").write_text(yaml.safe_dump({**spec, "plan": plan}))
        cli("advance", "plant.yaml", str(now), "-o", "advanced.yaml")
        write_list(ils_tui.load("advanced.yaml"), says_progress)

        result = cli("update", "plant.yaml", "list.csv", "--now", str(now), "--yes")
        assert result.status == 0, (result.err, spec)
        after = ils_tui.load("plant.yaml")
        steps = ils_tui.run(after, "plan").steps
        left = {name: end for name, end in ends.items() if end > now}
        assert {after.job_name(step.job): step.end + now for step in steps} == left, spec
        assert "Behind" not in result.out
        running_count += len(after.running_on)
    assert running_count > 10


def write_list(instance, says_progress):
    """Writes the open orders, with each one's whole time on every processor that may run it."""
    processors = range(len(instance.processors))
    headings = [f"Time on {each.name}" for each in instance.processors]
    with open("list.csv", "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Order", *headings, *(["Progress"] if says_progress else [])])
        for job, name in enumerate(instance.job_names):
            allowed = instance.processors_for(job)
            times = [instance.whole_duration(job, k) if k in allowed else "" for k in processors]
            done = f"{100 * (1 - instance.job(job).share_left)}%"
            writer.writerow([name, *times, *([done] if says_progress else [])])
