"""The command `update` with lists whose columns, units and statuses differ from the last one's."""

from pathlib import Path

import pytest

import ils_tui
from tests.cli.test_update import PLANT, state, updated
from tests.support.commands import cli

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")

HOSES = """\
unit: h
start: 2027-05-03 06:00
products:
  Thin: {rate: 100, only: [P1, P2]}
  Wide: {rate: 100, only: [P1]}
general: [{name: P1, last: Thin}, P2, P3]
jobs:
  - {name: A, product: Wide, quantity: 1000, info: {Customer: Aqua, Status: Open}}
  - {name: B, product: Thin, quantity: 1000, info: {Customer: Bolt, Status: Open}}
  - {name: B (2), product: Wide, quantity: 2000}
setup: {families: {Thin: {Wide: 1}, Wide: {Thin: 1}}}
import: {found: {columns: {name: Order, quantity: Qty (m)}, info_keys: [Customer, Status]}}
plan: {P1: [A, B (2)], P2: [B]}
"""
"""At 12:30, A is 55% done, and B 65%."""


def run_update(table, *flags, plant=HOSES, now="Mon 12:30"):
    """Returns the command's result. Without a plant, it takes the file of the last run."""
    if plant:
        Path("plant.yaml").write_text(plant)
    Path("list.csv").write_text(table.replace(";", "\n") + "\n")
    return cli("update", "plant.yaml", "list.csv", "--now", now, "--yes", *flags)


def jobs():
    return ils_tui.load("plant.yaml").jobs


@pytest.mark.parametrize(("machine", "said"), [("P3", "may not make"), ("P1", "does not bind")])
def test_one_machine_does_not_replace_those_of_the_product(machine, said):
    result = run_update(f"Order,Product,Qty (m),Done,Machine;B,Thin,1000,0,{machine}")
    assert said in result.err
    assert ils_tui.load("plant.yaml").processors_for(0) == (0, 1)


def test_a_machine_binds_where_a_flag_or_the_file_says_so():
    run_update("Order,Qty (m),Done,Machine;B,1000,0,P1", "--column", "only=Machine")
    assert jobs()[0].only == (0,)
    bound = HOSES.replace("{name: B, ", "{name: B, only: [P2], ")
    run_update("Order,Qty (m),Done,Machine;B,1000,0,P1", plant=bound)
    assert jobs()[0].only == (0,)
    run_update("Order,Qty (m),Done,Machine;B,1000,150,P3", plant=bound)
    assert jobs()[0].only == (1,)
    assert "taken all the same" in run_update("Order,Qty (m),Only on;B,1000,P3").err


def test_an_import_keeps_an_order_off_a_machine_that_cannot_make_it():
    Path("orders.csv").write_text("Order,Product,Qty,Machine\nA,Wide,10,P2\nB,Thin,10,P2\n")
    Path("products.csv").write_text("Product,pcs/h,Machines\nWide,1,P1\nThin,1,P1; P2\n")
    flags = ["--products", "products.csv", "--processors", "P1,P2", "-o", "plant.yaml"]
    assert "may not make" in cli("import", "orders.csv", *flags).err
    assert [job.eligible_processors for job in jobs()] == [(0,), (1,)]


def test_quantities_stay_in_the_unit_of_the_file():
    for heading, cell, metres in [("Qty (km)", 3, 3000), ("Qty", 5, 5), ("Qty (km)", 4, 4000)]:
        plant = HOSES if metres == 3000 else None
        run_update(f"Order,{heading},Done;A,{cell},0", plant=plant)
        assert jobs()[0].quantity == metres
    assert "the file counts m" in run_update("Order,Qty (kg);A,3").err


def test_rates_of_a_later_table_are_converted_too():
    Path("products.csv").write_text("Product,km/h\nWide,0.2\n")
    result = run_update("Order,Product,Qty (km),Done;A,Wide,3,0", "--products", "products.csv")
    assert "'Wide' (rate 100 → 200)" in result.err
    assert (jobs()[0].quantity, jobs()[0].time) == (3000, 15)


def test_quantities_are_converted_where_the_speeds_are_the_rates():
    plant = """\
unit: h
start: 2027-05-03
general: [{speed: 500}]
jobs: [{name: A, quantity: 9000}]
import: {found: {columns: {quantity: Qty (kg)}}}
"""
    run_update("Order,Qty (t);A,9", plant=plant)
    assert ils_tui.load("plant.yaml").duration(0, 0) == 18


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *((each, 100) for each in ("Made (m)", "Done (m)", "Good", "Metres made")),
        *((each, 900) for each in ("Remaining", "Remaining qty (m)", "Open qty (m)")),
        ("Produced (km)", 0.1),
    ],
)
def test_progress_is_read_in_metres(heading, cell):
    unbegun = 1000 if cell == 900 else 0
    result = run_update(f"Order,Qty (m),{heading};A,1000,{cell};B,1000,{unbegun}")
    assert [(job.quantity, job.done) for job in jobs()] == [(1000, 100), (1000, None)]
    assert "assumed" not in result.out


def test_headings_of_amounts_never_become_machines():
    for headings in ("Qty (m),Made (m)", "Qty (m),Scrap (m),Width (m)", "Done (h),Remaining (h)"):
        cells = ",2" * len(headings.split(","))
        Path("list.csv").write_text(f"Order,{headings}\nA{cells}\n")
        assert "no column of job times" in cli("import", "list.csv", "--unit", "h").err


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Qty (m)", "3OOO"), ("Qty (m)", "90 coils"), ("Qty", "3k"), ("Qty", "90 coils")],
)
def test_text_in_a_quantity_is_refused_at_its_cell(heading, cell):
    result = run_update(f"Order,{heading};A,1000;B,{cell}")
    assert f"list.csv:3:3: '{cell}' is not a quantity" in result.err
    assert Path("plant.yaml").read_text() == HOSES


def test_a_list_without_a_kept_column_erases_only_the_status():
    result = run_update("Order,Qty (m);A,1 km")
    assert (jobs()[0].quantity, jobs()[0].info) == (1000, {"Customer": "Aqua"})
    assert "the plan's progress was assumed" in result.out
    report = run_update("Order,Product,Qty (m),Customer;A,Wide,1000,X;B,Thin,1000,Y").out
    assert "0 changed" in report and "Customer in 2 orders" in report


@pytest.mark.parametrize(
    ("status", "done", "said", "last"),
    [
        ("Cancelled", 0, "Cancelled: A.", "Thin"),
        ("On hold", 0, "On hold, and taken out: A.", "Thin"),
        ("Cancelled", 200, "Cancelled: A.", "Wide"),
        ("Finished", 0, "Finished: A.", "Wide"),
    ],
)
def test_only_work_on_an_order_changes_its_machines_setup(status, done, said, last):
    rows = f"A,Wide,1000,{done},{status};B,Thin,1000,0,Open;B,Wide,2000,0,Open"
    report = run_update(f"Order,Product,Qty (m),Done,Status;{rows}", "--where", "Status=Open").out
    assert said in report and f"P1: set up for {last}" in report


def test_the_cancelled_line_of_an_order_is_told_from_the_finished_one():
    rows = "A,Wide,1000,Open;B,Wide,2000,Cancelled;B,Thin,1000,Finished"
    report = run_update(f"Order,Product,Qty (m),Status;{rows}").out
    assert "Finished: B.\nCancelled: B (2)." in report


@pytest.mark.parametrize("rows", ["", ";A,1000,0,Finished", ";A,1000,1000,Open"])
def test_a_list_without_open_orders_finishes_all(rows):
    instance, report = updated(f"Order,Qty (m),Done,Status{rows}", HOSES)
    assert instance.job_count == 0 and "3 finished" in report


def test_a_line_that_is_no_header_finishes_nothing():
    assert run_update("A,1000").status and Path("plant.yaml").read_text() == HOSES


def test_our_own_workbook_needs_no_flag():
    Path("plant.yaml").write_text(HOSES)
    cli("run", "plant.yaml", "--rule", "plan", "-o", "own.xlsx")
    cli("update", "plant.yaml", "own.xlsx", "--now", "Mon 12:30", "--yes")
    assert state(ils_tui.load("plant.yaml")) == ">A55 B (2) | >B65 | "


@pytest.mark.parametrize(("now", "later"), [("Mon 05:00", "05-10 05:00"), ("Sun", "05-09 00:00")])
def test_a_weekday_just_before_the_start_is_refused(now, later):
    plant = HOSES if now != "Sun" else HOSES.replace("05-03 06:00", "05-02 06:00")
    assert f"write 2027-{later}" in run_update("Order,Qty;A,1000", plant=plant, now=now).err


@pytest.mark.parametrize(
    "table",
    [
        "Order,Hours,Machine;B,10,P2;C,4,P2;E,4,P1;N,3,P1",
        "Order,Hours,Machine,Status;A,1,P2,Open;B,5,P2,Open;D,5,P2,Open;E,4,P1,Open",
        "Order,Hours,Machine,Status;B,10,P2,Open;E,2,P2,Open",
        "Order,Hours,Machine,Status;A,1,P1,Open;C,2,P2,Open;D,5,,Running;N,3,P1,Open",
    ],
)
def test_a_second_run_leaves_a_displaced_order_alone(table):
    instance, _ = updated(table, PLANT)
    assert instance.job_names[instance.processors[1].running] in "BDE"


def test_rates_by_machine_get_no_notice_for_empty_cells():
    Path("orders.csv").write_text("Order,Product,Qty\nA,Air,10\nB,Oil,10\n")
    Path("products.csv").write_text("Product,pcs/h,Machines\nAir,,\nOil,5,P1\n")
    Path("rates.csv").write_text("pcs/h,P2,P3\nAir,6,-\n")
    flags = ["--products", "products.csv", "--rates", "rates.csv", "--processors", "P1,P2,P3"]
    result = cli("import", "orders.csv", *flags)
    assert result.status == 0
    assert "rate of their own" not in result.err and "names no unit" not in result.err


def test_a_rate_among_a_products_machines_is_called_no_processor():
    with pytest.raises(ils_tui.InputError, match="write only its name, 'P1'"):
        ils_tui.loads(HOSES.replace("only: [P1]", "only: ['P1: 300']"))
