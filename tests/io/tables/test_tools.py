"""The import of moulds and tools as resources, and of setters as a crew."""

import csv
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

import ils_tui
from tests.io.tables.test_products import ORDERS, PRODUCTS, START, book
from tests.support.commands import cli
from tests.support.reference import bundled

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")

CHANGES = "Change,Minutes\nMould,90\nColour,20\n"
SHOP = {"Orders": ORDERS, "Products": PRODUCTS, "Changeovers": CHANGES}
TWO = ("--processors", "2")


def run_import(table, *flags, into=False):
    """Imports a CSV text, or a workbook's sheets, and returns the instance and what was said."""
    if isinstance(table, str):
        path = "orders.csv"
        Path(path).write_text(table)
    else:
        path = book(**table)
    result = cli("import", str(path), "--into" if into else "-o", "shop.yaml", *flags)
    assert result.status == 0, result.err
    return ils_tui.load("shop.yaml"), result.out + result.err


def uses(instance):
    return [" ".join(sorted(instance.uses_of(job) or ())) for job in range(instance.job_count)]


def tools(instance):
    return {name: tuple(resource) for name, resource in instance.resources.items()}


def test_the_products_moulds_are_one_each_and_move_as_long_as_they_change():
    presses = "Press,Set up for\nP1,lid\nP2,\n"
    instance, said = run_import({**SHOP, "Presses": presses})
    assert tools(instance) == {"T1": (1, 1.5), "T2": (1, 1.5)}
    assert [resource.at for resource in instance.resources.values()] == [0, None]
    assert uses(instance) == ["T1", "T1", "T2"] and instance.info_of(0)["Mould"] == "T1"
    assert "took 'Mould' as tools" in said and "1.5 h" in said and "--ignore-tools" in said


@pytest.mark.parametrize("heading", ["Die", "Tool no.", "Mold ID", "Werkzeugnummer", "Tools"])
def test_a_cell_of_the_orders_may_name_several_tools(heading):
    table = f"Order,Hours,{heading}\nA,1,D1\nB,2,d1 + D2/3\nC,3,-\nD,4,D4; D1\n"
    instance, said = run_import(table, *TWO)
    assert uses(instance) == ["D1", "D1 D2/3", "", "D1 D4"]
    assert instance.info_of(0) == {heading: "D1"} and "'d1' as 'D1'" in said


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Toolpath notes", "a b"),
        ("Tool cost", "4 5"),
        ("No. of tools", "2 3"),
        ("Tooling", "yes no"),
        ("Die (mm)", "20 25"),
        ("Tool", "M1 M2"),
    ],
)
def test_weak_evidence_gives_no_tools_unless_a_flag_says_so(heading, cells):
    first, second = cells.split()
    table = f"Order,Hours,{heading}\nA,1,{first}\nB,2,{second}\n"
    assert not run_import(table, *TWO)[0].resources
    assert first in run_import(table, *TWO, "--column", f"tool={heading}")[0].resources


@pytest.mark.parametrize("flags", [(), ("--column", "tool=Die")])
def test_a_column_of_families_moves_in_its_least_changeover(flags):
    sheets = {
        "Orders": "Order,Minutes,Die\nA,10,D1\nB,20,D2\nC,20,D3\n",
        "Changeovers": "From,D1,D2,D3\nD1,0,30,50\nD2,40,0,60\nD3,45,35,0\n",
    }
    assert tools(run_import(sheets, *TWO, *flags)[0]) == {
        "D1": (1, 40),
        "D2": (1, 30),
        "D3": (1, 50),
    }


def test_only_one_of_two_running_orders_gets_the_one_mould():
    table = "Order,Hours,Mould,Running on\nA,1,T1,M1\nB,2,T1,M2\n"
    instance, said = run_import(table, *TWO)
    assert instance.running_on == {0: 0} and "another running order holds" in said


def test_sheets_count_the_tools_and_the_setters_and_flags_win():
    sheets = {
        **SHOP,
        "Moulds": "Mould no.,Number of moulds\nt1,2\nT2,\nT8,3\nT9,1\n",
        "Setters": "Name,Shifts\nEarly A,Mon-Fri 06:00-14:00\nEarly B,Mon-Fri 06:00-14:00\n",
    }
    instance, _ = run_import(sheets, *TWO, *START)
    assert tools(instance) == {"T1": (2, None), "T2": (1, 1.5), "T8": (3, None)}
    crew = instance.crews[instance.setups.crew]
    assert (crew.count, str(*instance.calendars[crew.calendar])) == (2, "Mon-Fri 06:00-14:00")

    flags = ("--tool-count", "T1=1", "--setters", "1", "--setter-shifts", "24/7")
    instance, _ = run_import(sheets, *TWO, *START, *flags)
    assert tools(instance)["T1"] == (1, 1.5) and instance.crews == {"setters": ils_tui.Crew(1)}


@pytest.mark.parametrize(
    ("sheets", "flags", "error"),
    [
        ({"Tools": "Tool,Count\nT1,1\nT2,0\n"}, (), "Tools!B3: the count must be a whole number"),
        ({"Tools": "Tool,Qty\nT1,1.5\nT2,1\n"}, (), "Tools!B2: the count must be"),
        ({"Tools": "Tool,Count\nT1,two\n"}, (), "Tools!B2: 'two' is not a number"),
        ({"Tools": "Tool,Count\nT1,1\nt1,2\n"}, (), "Tools!A3: 't1' is listed twice"),
        ({"Setters": "Number,Shifts\n-1,24/7\n"}, (), "Setters!A2: the count must be"),
        ({"Crew": "Name,Shifts\nA,24/7\nB,Mon 6:00-9:00\n"}, (), "Crew!B1: these shifts have fr"),
        ({"Crew": "Name,Shifts\nA,Mon 6:00-9:00\nB,\n"}, (), "Crew!B3: this row gives no shifts"),
        ({"Crew": "Number,Name\n4711,Ann\n"}, (), "Crew!A1: 'Number' may be each setter's own"),
        ({"Crew": "Setter no.,Shifts\n4711,24/7\n"}, (), "may be each setter's own number"),
        ({"Dies": "Die,Number\nT1,101\n"}, (), "Dies!B1: 'Number' may be each tool's own"),
        ({"Setters": "Name,From,To\nAnn,07:00,15:00\n"}, (), "no shifts were recognised"),
        ({"Setters": "Name,Start,End\nAnn,07:00,15:00\n"}, (), "no shifts were recognised"),
        ({}, ("--tool-count", "T11=2"), "'T11', which is no tool"),
        ({}, ("--setters", "0"), "at least 1"),
        ({}, ("--setter-shifts", "Mon 6:00-9:00"), "need the plan's start"),
        (
            {"Presses": "Press,Shifts\nP1,Mon 06:00-14:00\n"},
            ("--setter-shifts", "Sat 6:00-9:00", *START),
            "no weekly open time in common with 'P1'",
        ),
    ],
)
@pytest.mark.slow
def test_bad_counts_and_shifts_are_refused(sheets, flags, error):
    result = cli("import", str(book(**SHOP, **sheets)), "-o", "shop.yaml", *flags)
    assert result.status == 2 and error in result.err and not Path("shop.yaml").exists()


EARLY = "Mon-Fri 06:00-14:00"
LATE = "Mon-Fri 14:00-22:00"
DAYS = "Mon-Fri 09:00-17:00"


@pytest.mark.parametrize(
    ("sheet", "flags", "count", "shifts"),
    [
        (f"Name,Shifts\nAnn,{EARLY}\nBob,{LATE}\n", (), 1, [EARLY, LATE]),
        (f"Number,Shifts\n2,{EARLY}\n1,{LATE}\n1,{LATE}\n", (), 2, [EARLY, LATE]),
        (f"Name,Shifts\nAnn,{EARLY}\nBob,{DAYS}\n", ("--setters", "1"), 1, [EARLY, DAYS]),
        (f"Name,Shifts\nAnn,{EARLY}\nBob,{LATE}\n", ("--setter-shifts", DAYS), 1, [DAYS]),
        (
            "Name,Shifts\nAnn,early\nBob,late\n",
            ("--setters", "1", "--setter-shifts", DAYS),
            1,
            [DAYS],
        ),
        (f"Number,Name,Shifts\n4711,Ann,{DAYS}\n", ("--setters", "2"), 2, [DAYS]),
        (f"Code,Name,Shifts\n4711,Ann,{DAYS}\n", (), 1, [DAYS]),
        (f"Name,Working hours\nAnn,{DAYS}\nTotal,1\n", (), 1, [DAYS]),
        ("Name\nAnn\nBob\nTotal\n", (), 2, []),
        ("Number of setters,Remark\n3,by day\n", (), 3, []),
    ],
)
def test_a_sheet_of_setters_gives_how_many_are_at_work_at_once(sheet, flags, count, shifts):
    instance, _ = run_import({**SHOP, "Setters": sheet}, *TWO, *START, *flags)
    crew = instance.crews["setters"]
    assert crew.count == count
    assert list(map(str, instance.calendars.get(crew.calendar, ()))) == shifts


def test_different_tools_stay_apart_and_names_stay_whole():
    whole = ["D1-12", "D11-2", "D112", "D1.12", "Cut and form", "Trim & form"]
    cells = [*whole, "d-112", "D1 - 12", "T1 & T2"]
    rows = "".join(f"W{number},1,{cell}\n" for number, cell in enumerate(cells))
    instance, said = run_import(f"Order,Hours,Die\n{rows}", *TWO)
    assert uses(instance) == [*whole, "D112", "D1-12", "T1 T2"]
    assert "'Cut and form'" in said and "put ; between" in said


def test_a_later_table_adds_a_mould_and_keeps_what_a_person_changed():
    run_import(SHOP, *TWO, "--setters", "1", "--tool-count", "T2=2")
    path = Path("shop.yaml")
    text = path.read_text().replace("setters: 1", "setters: 3")
    path.write_text(
        text.replace("resources:", "resources:\n  hands: 4").replace("[T1]", "[T1, hands]")
    )
    instance, said = run_import(
        {**SHOP, "Products": PRODUCTS.replace("cap,T1", "cap,T3")}, into=True
    )
    assert uses(instance) == ["T3 hands", "T1 hands", "T2"]
    assert tools(instance)["T3"] == (1, 1.5) and tools(instance)["T2"] == (2, None)
    assert "added to the file's tools ('T3')" in said
    assert instance.crews["setters"].count == 3 and "--setters 1 is dropped" in said

    table = "Order,Product,Qty,Mould\nA,cap,1000,T4\nB,lid,2000,T1\nC,tub,300,\n"
    instance, _ = run_import(table, "--setters", "2", into=True)
    assert uses(instance) == ["T4 hands", "T1 hands", "T2"]
    assert [job.uses is None for job in instance.jobs] == [False, True, True]
    assert instance.crews["setters"].count == 2


@pytest.mark.parametrize("first", ["Order,Hours\nA,1\n", "Order,Hours,Mould\nA,1,T1\n"])
def test_a_file_without_resources_gets_them_only_when_asked(first):
    flags = ["--ignore-tools"] if "Mould" in first else []
    assert not run_import(first, *TWO, *flags)[0].resources
    later = {"Orders": "Order,Hours,Mould\nA,1,T1\nB,1,T2\n", "Setters": "Number\n1\n"}
    instance, said = run_import(later, into=True)
    assert not instance.has_resources and ("--take-tools" in said) == (not flags)
    assert uses(run_import(later, "--take-tools", into=True)[0]) == ["T1", "T2"]


@pytest.mark.slow
def test_the_bundled_shop_needs_a_search():
    shop = bundled("moulding-shop")
    assert ils_tui.run(shop, "edd").late_jobs == 7
    assert ils_tui.solve(shop, time_limit=0.5).schedule.late_jobs < 3


def test_the_exported_lists_have_no_mould_and_no_setter_in_two_places():
    orders = "".join(f"W{n},{['cap', 'lid', 'tub'][n % 3]},{100 * n}\n" for n in range(1, 10))
    presses = "Press,Set up for\nP1,cap\nP2,tub\nP3,tub\n"
    sheets = {**SHOP, "Orders": f"Order,Product,Qty\n{orders}", "Presses": presses}

    def clashes(*flags):
        run_import(sheets, *flags)
        cli("run", "shop.yaml", "--rule", "ect", "-o", "lists.csv")
        with open("lists.csv", newline="") as file:
            rows = list(csv.DictReader(file))

        def overlap(pair, end_of):
            starts = [Fraction(row["start"]) for row in pair]
            return min(map(end_of, pair)) - max(starts) > 1e-9

        pairs = list(combinations(rows, 2))
        same_mould = [(a, b) for a, b in pairs if a["info.Mould"] == b["info.Mould"]]
        return (
            sum(overlap(pair, lambda row: Fraction(row["end"])) for pair in same_mould),
            sum(
                overlap(p, lambda row: Fraction(row["start"]) + Fraction(row["setup"]))
                for p in pairs
            ),
        )

    assert all(clashes("--ignore-tools"))
    assert clashes("--setters", "1") == (0, 0)
