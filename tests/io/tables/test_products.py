"""The import of products, rates by machine, changeovers by what changes, and holidays."""

from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest

import ils_tui
from ils_tui.model.setups import setup_between
from tests.support.commands import cli
from tests.support.tables import allowed, imported, refusal, workbook

ORDERS = "Order,Product,Qty\nA,cap,1000\nB,lid,2000\nC,tub,300\n"
PRODUCTS = "Item,Mould,Colour,Pcs/h\ncap,T1,red,100\nlid,T1,white,200\ntub,T2,white,50\n"
START = ("--start", "2027-01-11")


def book(**sheets):
    """Writes a workbook from CSV texts, with real numbers. `_` in a name is a space."""

    def cell(text):
        return int(text) if text.isdigit() else text

    return workbook(
        **{
            name.replace("_", " "): [list(map(cell, line.split(","))) for line in text.splitlines()]
            for name, text in sheets.items()
        }
    )


def durations(instance):
    """Returns each job's duration by the name of each processor that may run it."""
    return [
        {
            instance.processors[k].name: instance.duration(job, k)
            for k in instance.processors_for(job)
        }
        for job in range(instance.job_count)
    ]


def minutes(instance, processor=0):
    """Returns the setups from A to B, from B to C, from C to A and from B to A."""
    pairs = [(0, 1), (1, 2), (2, 0), (1, 0)]
    return [60 * setup_between(instance, *pair, processor).time for pair in pairs]


@pytest.mark.parametrize(
    "products",
    [
        "Item,Pcs/h,Machines\ncap,100,E;W\nlid,200,E\ntub,50,W",
        "Part no.,Name,Cycle time (s),Cavities,Press\n"
        "cap,Cap 28,144,4,any\nlid,Lid 90,36,2,E\ntub,Tub 5,72,,W",
        "Product,min/pc,E,W\ncap,0.6,x,x\nlid,0.3,x,\ntub,1.2,,x",
        "SKU,Rate (pcs/min),OEE,Made on\ncap,10/3,50%,E or W\nlid,10/3,100%,E\ntub,10/3,25%,W",
        "Artikelstamm;;\nArtikelnummer;Stück/Std.;Maschinen\ncap;100;E, W\nlid;200;E\ntub;50;W",
        "产品,节拍 (秒),可用设备\ncap,36,E、W\nlid,18,E\ntub,72,W",
    ],
)
def test_a_product_gives_its_orders_their_rate_and_their_machines(products):
    instance, _ = imported(ORDERS, "--unit", "h", "--processors", "E,W", products=products)
    assert durations(instance) == [{"E": 10, "W": 10}, {"E": 10}, {"W": 6}]
    assert all(job.has_derived_time and job.only is None for job in instance.jobs)


@pytest.mark.parametrize(
    "rates",
    [
        "Machine,Product,Rate (pcs/h)\nL1,cap,100\nL1,lid,200\nL2,cap,50\nL2,tub,50",
        "Product,Line,Cycle time (s)\ncap,L1,36\ncap,L2,72\nlid,L1,18\ntub,L2,72\ntub,L1,-",
        "Product,L1 (pcs/h),L2 (pcs/h)\ncap,100,50\nlid,200,\ntub,0,50",
        "Rates in pcs/h,,\nProduct,L1,L2\ncap,100,50\nlid,200,x\ntub,-,50",
        "pcs/h,L1,L2\ncap,100,50\nlid,200,\ntub,,50",
        "Output (pcs/h),,,\nMachine,cap,lid,tub\nL1,100,200,\nL2,50,,50",
        "Machine,Shifts,cap (pcs/h),lid (pcs/h),tub (pcs/h)\nL1,24/7,100,200,\nL2,24/7,50,,50",
        "Cycle time (s),cap,lid,tub\nL1,36,18,\nL2,72,,72",
    ],
)
@pytest.mark.parametrize("way", ["flag", "sheet"])
def test_rates_by_machine_come_as_a_list_or_a_grid(rates, way):
    if way == "flag":
        instance, _ = imported(ORDERS, "--unit", "h", rates=rates)
    else:
        instance, _ = imported(book(Orders=ORDERS, Rates=rates), "--unit", "h")
    assert durations(instance) == [{"L1": 10, "L2": 20}, {"L1": 10}, {"L2": 6}]


def test_rates_that_are_given_as_the_processors_are_taken_as_rates():
    rates = "Machine,Product,Rate (pcs/h)\nE,cap,100\nE,lid,200\nW,cap,50\nW,tub,50"
    instance, _ = imported(ORDERS, processors=rates)
    assert durations(instance) == [{"E": 10, "W": 20}, {"E": 10}, {"W": 6}]


def test_the_slips_in_a_list_of_rates_are_named():
    rates = "Machine,Item,Pcs/h\nEast,cap,100\neast.,lid,200\nWest,tub,50\nWest,cap,\nWest,lidd,5"
    instance, report = imported(ORDERS, products="Item\ncap\nlid\ntub", rates=rates)
    assert durations(instance) == [{"East": 10}, {"East": 10}, {"West": 6}]
    for notice in ("lacks 'lidd'", "took 'east.' as 'East'", "there is no rate in line 5"):
        assert notice in report


def test_a_total_is_no_product():
    instance, _ = imported(ORDERS, products=PRODUCTS + "Total,,,350")
    assert list(instance.products) == ["cap", "lid", "tub"]


def test_a_table_of_processors_may_have_a_column_of_rates_for_each_product():
    lines = "Line,Shifts,cap,lid,tub\nE,Mon-Fri 06:00-14:00,100,200,\nW,24/7,50,,50"
    instance, _ = imported(ORDERS, *START, "--column-unit", "rate=pcs/h", processors=lines)
    assert durations(instance) == [{"E": 10, "W": 20}, {"E": 10}, {"W": 6}]
    assert [bool(each.calendar) for each in instance.processors] == [True, False]


def test_cavities_and_efficiencies_of_other_sheets_count_for_cycle_times_by_machine():
    path = book(
        Orders=ORDERS,
        Products="Product,Cavities\ncap,4\nlid,2\ntub,1",
        Cycle_times="Product,E (s),W (s)\ncap,144,144\nlid,36,\ntub,,36",
        Machines="Machine,OEE\nE,100%\nW,50%",
    )
    instance, _ = imported(path, "--unit", "h")
    assert durations(instance) == [{"E": 10, "W": 20}, {"E": 10}, {"W": 6}]


def test_a_rate_is_put_into_the_unit_of_the_quantities():
    instance, _ = imported("Order,Product,Qty (t)\nA,mix,3", products="Product,kg/h\nmix,500")
    assert (instance.jobs[0].quantity, instance.jobs[0].time) == (3, 6)


def test_an_order_with_a_time_of_its_own_keeps_it():
    orders = "Order,Product,Qty,Hours\nA,cap,1000,3\nB,lid,2000,"
    instance, _ = imported(orders, products=PRODUCTS)
    assert [job.time for job in instance.jobs] == [3, 10]


def test_the_lists_of_the_processors_narrow_the_products():
    lines = "Line,Colours\nE,red\nW,white;red"
    instance, _ = imported(ORDERS, products=PRODUCTS, processors=lines)
    assert allowed(instance) == [["E", "W"], ["W"], ["W"]]


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Changeovers": "Change,Minutes\nMould change,90\nColour change,20"}, [20, 90, 110, 20]),
        ({"Setup_times": "Tool change,90 min\nColor change,20 min"}, [20, 90, 110, 20]),
        ({"Rüstzeiten": "Art,Minuten\nWerkzeugwechsel,90\nFarbwechsel,20"}, [20, 90, 110, 20]),
        ({"Changeovers": "Changeover,Hours,Note\nMould,1.5,crane"}, [0, 90, 90, 0]),
        (
            {
                "Changeovers": "What,From,To,min\nMould,,,90\nColour,other,other,5\n"
                "Colour,red,any,60"
            },
            [60, 90, 95, 5],
        ),
        ({"Changeovers": "From,To,Minutes\nred,white,60\nwhite,red,5"}, [60, 0, 5, 5]),
        (
            {
                "Changeovers": "Change,Minutes\nMould change,90",
                "Colour_changes": "from/to (min),red,white\nred,,60\nwhite,5,",
            },
            [60, 90, 95, 5],
        ),
        (
            {
                "Changeovers": "Change,min\nMould,90\n\nColours\n"
                "from/to (min),red,white\nred,,60\nwhite,5,"
            },
            [60, 90, 95, 5],
        ),
        ({"Changeovers": "From,To,Minutes\nred,*,10\n*,white,30\n*,*,1"}, [30, 0, 1, 1]),
        ({"Changeovers": "from/to (min),cap,lid,tub\ncap,,1,2\nlid,3,,4\ntub,5,6,"}, [1, 4, 5, 3]),
        (
            {"Products": "Item,Pcs/h,Setup (min)\ncap,100,10\nlid,200,20\ntub,50,"},
            [20, 0, 10, 10],
        ),
        (
            {
                "Products": "Item,Pcs/h,Family\ncap,100,small\nlid,200,small\ntub,50,large",
                "Changeovers": "From,To,Minutes\nsmall,large,30\nlarge,small,45",
            },
            [0, 30, 45, 0],
        ),
    ],
)
def test_changeovers_go_by_what_changes(sheets, expected):
    instance, _ = imported(book(**{"Orders": ORDERS, "Products": PRODUCTS, **sheets}))
    assert minutes(instance) == expected


def test_a_machine_s_own_changes_join_the_shared_ones():
    changes = "Change,Press,Minutes\nMould,,90\nColour,,20\nMould,W,30"
    instance, _ = imported(ORDERS, "--processors", "E,W", products=PRODUCTS, changeovers=changes)
    assert minutes(instance, 0) == [20, 90, 110, 20]
    assert minutes(instance, 1) == [20, 30, 50, 20]


def test_a_colour_on_the_orders_does_not_hide_the_changes_of_the_products():
    orders = "Order,Item,Colour,Qty\nA,cap,red,1\nB,lid,white,1\nC,tub,white,1"
    instance, _ = imported(orders, products=PRODUCTS, changeovers="Change,min\nMould,90\nColour,20")
    assert minutes(instance) == [20, 90, 110, 20]


def test_products_that_nothing_needs_are_left_out_and_named():
    orders = "Order,Product,Hours\nA,cap,3\nB,other,4"
    instance, report = imported(book(Orders=orders, Products=PRODUCTS))
    assert not instance.products and [job.time for job in instance.jobs] == [3, 4]
    assert "Products: left out" in report and "--products" in report


@pytest.mark.parametrize(
    "holidays",
    [
        "Date,Name\n2027-01-12,Founding\n2027-01-14,Fair\n2027-01-15,Fair",
        "Anlass,Von,Bis\nGründung,12.01.2027,\nMesse,14.01.2027,15.01.2027",
        "2027-01-12,Founding\n2027-01-14 - 2027-01-15,Fair",
        "Holidays 2027\n12/01/2027\n14/01/2027\n15/01/2027",
    ],
)
def test_holidays_are_dates_or_spans(holidays):
    instance, _ = imported(book(Orders="Order,Hours\nA,16", Holidays=holidays), *START)
    days = {day for first, last in instance.holidays for day in range(first.day, last.day + 1)}
    assert days == {12, 14, 15}


@pytest.mark.parametrize(
    ("sheets", "place", "cause"),
    [
        ({"Orders": ORDERS + "D,lidd,5"}, "Orders!B5", "did you mean 'lid'"),
        ({"Orders": ORDERS + "D,,5"}, "Orders!B5", "has no product"),
        ({"Orders": "Order,Product,Much\nA,cap,5"}, "Orders!A1", "no column of quantities"),
        ({"Products": PRODUCTS.replace("50", "")}, "Orders!B4", "'tub' has no rate"),
        ({"Products": PRODUCTS + "cap,T3,red,100"}, "Products!A5", "listed twice"),
        ({"Products": PRODUCTS.replace("50", "fast")}, "Products!D4", "'fast'"),
        ({"Products": "Item,Hours\ncap,1\nlid,1\ntub,1"}, "Products!B1", "rate=h/pc"),
        ({"Products": "Item,Cycle time\ncap,1\nlid,1\ntub,1"}, "Products!B1", "rate=s/pc"),
        ({"Products": "Item,M1,M2\ncap,1,2\nlid,1,2\ntub,1,2"}, "Products!B1", "rate=pcs/h"),
        (
            {"Products": "Item,Pcs/h,Machine\ncap,1,E\nlid,1,X\ntub,1,E", "Lines": "Line\nE"},
            "Products!C3",
            "'X'",
        ),
        ({"Rates": "Machine,Item,Pcs/h\nE,cap,1\nE,tub,1\n,lid,1"}, "Rates!A4", "names no machine"),
        ({"Changeovers": "Change,min\nMould,90\nInsert,5"}, "Changeovers!A3", "'Insert'"),
        ({"Changeovers": "From,To,min\nbig,small,5"}, "Changeovers!A1", "name nothing"),
        ({"Holidays": "Date\n2027-01-12\nsoon"}, "Holidays!A3", "'soon'"),
        ({"Holidays": "From,To\n2027-01-12,2027-01-10"}, "Holidays!B2", "ends before"),
        ({"Holidays": "Date\n2027-01-12 14:00"}, "Holidays!A2", "whole day"),
        ({"Holidays": "Date,Closed\n2027-01-12,yes\n2027-01-13,no"}, "Holidays!B1", "only some"),
    ],
)
@pytest.mark.slow
def test_what_cannot_be_read_is_refused_at_its_cell(sheets, place, cause):
    path = book(**{"Orders": ORDERS, "Products": PRODUCTS, **sheets})
    message = refusal(path, *START, "--unit", "h")
    assert place in message and cause in message


@pytest.mark.parametrize(
    "orders",
    [
        "Order,Product,Qty,Done,Status,Machine\nA,cap,1000,0,Open,\nB,lid,2000,500,Running,W",
        "Order,Product,Qty,Done,Running on\nA,cap,1000,0,\nB,lid,2000,500,w",
    ],
)
def test_a_running_order_is_put_on_its_machine_and_not_tied_to_it(orders):
    instance, _ = imported(orders, "--processors", "E,W", products=PRODUCTS)
    assert instance.running_on == {1: 1}
    assert durations(instance)[1] == {"E": Fraction(15, 2), "W": Fraction(15, 2)}


def test_of_two_orders_that_run_on_one_machine_neither_is_chosen():
    orders = "Order,Hours,Status,Machine\nA,1,Running,E\nB,2,Running,E\nC,3,In progress,W"
    instance, report = imported(orders)
    assert instance.running_on == {2: 1}
    assert "several orders run on one machine in rows 2-3" in report.replace("lines", "rows")


def test_later_tables_need_no_products_and_later_sheets_update_the_file_s():
    first = book(Orders=ORDERS, Items=PRODUCTS, Holidays="Date\n2027-01-12")
    assert cli("import", first, *START, "-o", "plant.yaml").status == 0

    Path("next.csv").write_text("Order,Product,Qty\nA,cap,1000\nD,tub,100")
    assert cli("import", "next.csv", "--into", "plant.yaml").status == 0
    assert [job.time for job in ils_tui.load("plant.yaml").jobs] == [10, 2]

    later = book(
        Orders="Order,Product,Qty\nA,cap,1000\nE,pot,30",
        Items="Item,Pcs/h\ncap,250\npot,10",
        Holidays="Date\n2027-01-14",
    )
    result = cli("import", later, "--into", "plant.yaml")
    instance = ils_tui.load("plant.yaml")
    assert [job.time for job in instance.jobs] == [4, 3]
    assert list(instance.products) == ["cap", "lid", "tub", "pot"]
    assert instance.products["cap"].info == {"Mould": "T1", "Colour": "red"}
    assert [span.begins for span in instance.holidays] == [date(2027, 1, 12), date(2027, 1, 14)]
    assert "changed among the file's products: 'cap'" in result.err
    assert "added to the file's holidays: 2027-01-14" in result.err


def test_the_sheets_and_their_columns_are_remembered():
    def write(rate):
        return book(
            Orders="Order,Product,Qty\nA,cap,1000",
            One=f"Code,Pace\ncap,{rate}",
            Two="Product,Machine,Pace\ncap,E,1",
            Three="Day\n2027-01-12",
        )

    flags = ["--products", "One", "--product-column", "rate=Pace", "--holidays", "Three"]
    flags += ["--rates", "Two", "--rate-column", "rate=", "--column-unit", "rate=pcs/h"]
    assert cli("import", write(100), *START, *flags, "-o", "plant.yaml").status == 0
    settings = ils_tui.load("plant.yaml").import_settings
    assert [settings[key] for key in ("products", "rates", "holidays")] == ["One", "Two", "Three"]
    assert settings["product_columns"] == {"rate": "Pace"}
    assert settings["rate_columns"] == {"rate": ""}

    assert cli("import", write(500), "--into", "plant.yaml").status == 0
    assert ils_tui.load("plant.yaml").jobs[0].time == 2
