"""The Edit view on products, changeovers by what changes, work under way and open time."""

from contextlib import suppress
from datetime import date, datetime
from fractions import Fraction
from pathlib import Path

import pytest

import ils_tui
from ils_tui.editing.history import History
from ils_tui.io.document import Document
from ils_tui.io.storage.recovery import find_abandoned
from ils_tui.model.calendar.clock import Span
from ils_tui.tui.edit_tables.base import DisplayOptions, parse_pasted_block
from ils_tui.tui.edit_tables.changes import ChangeGridEditTable
from ils_tui.tui.edit_tables.downtime import DowntimeEditTable
from ils_tui.tui.edit_tables.jobs import JobsEditTable
from ils_tui.tui.edit_tables.products import ProductsEditTable
from ils_tui.tui.edit_tables.times import TimesEditTable
from ils_tui.tui.views.edit import TABLE_CLASSES
from ils_tui.util.errors import BadValue
from tests.support.pilot import using

TEXT = """\
version: 3
unit: h
start: 2027-05-04 10:00
holidays: [2027-05-06]  # Ascension
products:
  # the best seller
  Cap red: {rate: 400, only: [P1, P2], info: {mould: T1, colour: red}}
  Lid grey: {rate: {P1: 300, P3: 250}, info: {mould: T2, colour: grey}}  # slow
general:
  - {name: P1}
  - {name: P2}
  - {name: P3}
jobs:
  - {name: W1, product: Cap red, quantity: 4000}  # rush
  - {name: W2, product: Lid grey, quantity: 1000}
setup:
  changes: {mould: 1.5}
"""
SHOP = ils_tui.loads(TEXT)
COLOURS = DisplayOptions(info_key="colour")


@pytest.fixture
def shop():
    path = Path("shop.yaml")
    path.write_text(TEXT)
    return path


def pasted(table_class, text, row=0, column=0):
    table = table_class(SHOP, COLOURS)
    if isinstance(column, str):
        column = table.keys.index(column)
    history = History(SHOP)
    history.apply(table.paste(row, column, parse_pasted_block(text)))
    return history.draft.instance


async def test_a_new_order_needs_only_a_product_and_a_quantity(shop):
    async with using(shop) as user:
        await user.press("2", "a", *"grey", "enter", *"1500", "enter")
        assert user.instance.job(1).durations == {0: 5, 2: 6}
        await user.press("u")
        assert user.instance == SHOP
        await user.press("ctrl+r", "j", "enter", *"no such", "enter")
        await user.sees("Nothing matches")
        await user.press("ctrl+u", *"cap", "enter", "ctrl+s")
        await user.sees("Saved")
    new_line = "  - {product: Cap red, quantity: 1500}\n"
    assert shop.read_text() == TEXT.replace("# rush\n", f"# rush\n{new_line}")


async def test_products_are_added_changed_renamed_and_deleted(shop):
    async with using(shop, ascii_only=True) as user:
        await user.press("2", "tab")
        assert user.line_with("Cap red  ").split()[3:] == ["400", "P1,", "P2", "T1", "red", "1"]
        await user.press("d")
        await user.sees("'Cap red' is the product of 'W1'")
        await user.press("enter", *"P9: 4", "enter")
        await user.sees("'P9'")
        assert user.instance == SHOP
        await user.press(*"500", "enter", "h", "enter", *"Cap", "enter", "a", *"Cap", "enter")
        await user.sees("exists already")
        await user.press(*" blue", "enter", "end", "enter", *"size: 28", "enter", "c", "d")
        assert (user.instance.job(0).product, user.instance.job(0).time) == ("Cap", 8)
        await user.press("ctrl+s")
        await user.sees("Saved")
    expected = TEXT.replace("Cap red", "Cap").replace("rate: 400", "rate: 500")
    new_line = "  Cap blue: {info: {size: '28'}}\n"
    assert shop.read_text() == expected.replace("slow\n", f"slow\n{new_line}")


async def test_a_file_of_the_papers_model_has_products_only_when_asked():
    async with using() as user:
        await user.press("2")
        assert "Product" not in user.screen
        await user.press("v", "tab", "a", *"Cap", "enter", "v")
        assert list(user.instance.products) == ["Cap"] and "Products" in user.lines[1]


async def test_changes_progress_and_open_time_are_entered_and_outlive_a_crash(shop):
    async with using(shop) as user:
        await user.press("2", *"ll", "enter", *"25%", "enter", *"llll", "enter", *"p2", "enter")
        await user.press(*"]]]", *"jlll", "enter")
        await user.sees("P2 is running")
        await user.press(*"w1", "enter", "l", *"0.5", "enter")
        await user.press("]", "a", "m", *"P3", "enter")
        await user.sees("a holiday is for the whole plant")
        await user.press("end", "enter", *"over", "enter", "m", *"P3", "enter")
        await user.press("]", "j", *"0.25", "enter", "l", "enter", "j", *"0.75", "enter")
        await user.sees("From red to any colour takes 0.75 h")
        await user.press("escape")
        await user.sees("red → *: 0.75")
        await user.press("]", "j", "l")
        await user.sees("2.25w", "1.75w", "mould 1.5 + colour 0.75")

        edited = user.instance
        assert (edited.job(0).quantity_left, edited.job(0).pin) == (3000, 1)
        assert (edited.processors[1].running, edited.processors[1].setup_left) == (0, 0.5)
        assert edited.processors[2].overtime == (Span(date(2027, 5, 7), date(2027, 5, 7)),)
        assert edited.setups.changes["colour"] == {"*": {"*": 0.25}, "red": {"*": 0.75}}
        await user.press("u")
        await user.sees("Changes of colour")
        await user.press("ctrl+r")

        user.app.workspace.document._journal.release()  # as when the process is killed
        recovered = Document.recover(find_abandoned(shop.resolve()))
        assert recovered.instance == edited
        recovered.write(shop, recovered.history.draft)
    assert ils_tui.load(shop) == edited
    assert all(line in shop.read_text() for line in TEXT.splitlines()[:9])


@pytest.mark.parametrize("table_class", [*TABLE_CLASSES[:3], ChangeGridEditTable])
def test_committing_what_a_cell_opens_on_changes_nothing(table_class):
    table = table_class(SHOP, COLOURS)
    for row in range(table.row_count):
        for column in range(table.FIRST_COLUMN, table.column_count):
            assert table.describe(row, column)
            text = ""
            with suppress(BadValue):
                text = table.text_to_edit(row, column)
            if text:
                assert not History(SHOP).apply(table.set_cells([(row, column, text)]))


def test_what_a_job_takes_from_its_product_is_shown_as_implied():
    table = JobsEditTable(SHOP, DisplayOptions())
    keys = ("time", "only", "family", "info.colour")
    cells = [table.cell(row, table.keys.index(key)) for row in (0, 1) for key in keys]
    texts = ["10", "P1, P2", "Cap red", "red", "≈3.33–4", "P1, P3", "Lid grey", "grey"]
    assert [(cell.text, cell.kind) for cell in cells] == [(text, "default") for text in texts]
    assert table.find("P3", (0, 0)) == (1, table.keys.index("only"))


def test_times_bars_and_allows_a_job_without_cutting_it_from_its_rates():
    history = History(SHOP)
    table = TimesEditTable(SHOP, DisplayOptions())
    assert [table.cell(row, 3).text for row in (0, 1)] == ["✗", "(4"]
    assert "has no rate there" in table.toggle(1, 2).remark
    history.apply(table.toggle(1, 3).edit)
    assert list(history.draft.instance.processors_for(1)) == [0]
    edit, _, remark = TimesEditTable(history.draft.instance, DisplayOptions()).toggle(1, 3)
    history.apply(edit)
    assert (history.draft.instance, remark) == (SHOP, "")


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [("time", "7", "a time of its own"), ("product", "", "takes its quantity as its time")],
)
def test_an_edit_that_leaves_the_rate_says_so(key, text, words):
    table = JobsEditTable(SHOP, DisplayOptions())
    assert words in table.change_remark((0, table.keys.index(key), text))


def test_pasted_orders_go_by_the_rates_of_their_new_products():
    edited = pasted(JobsEditTable, "W2\tCap red\t800\nW3\tCap red\t200", row=1)
    assert [job.time for job in edited.jobs] == [10, 2, Fraction(1, 2)]
    # These texts are what the old product implied, so beside the new one they are the job's own.
    job = pasted(JobsEditTable, "Lid grey\t4000\t\t10\tCap red\tP1, P2", column="product").job(0)
    assert (job.time, job.has_derived_time, job.family, job.only) == (10, None, "Cap red", (0, 1))


def test_pasted_products_go_by_name_and_heading():
    text = "Product\tcolour\trate\nTub\tblue\tP2: 50\nCap red\tpink\t800"
    edited = pasted(ProductsEditTable, text)
    assert list(edited.products) == ["Cap red", "Lid grey", "Tub"]
    assert edited.products["Tub"] == ({1: 50}, None, None, {"colour": "blue"})
    assert (edited.job(0).time, edited.info_of(0)) == (5, {"mould": "T1", "colour": "pink"})


def test_a_pasted_table_of_changes_goes_by_its_labels():
    edited = pasted(ChangeGridEditTable, "\tgrey\tred\ngrey\t-\t2\nblue\t3\t", column=1)
    assert edited.setups.changes["colour"] == {"grey": {"red": 2}, "blue": {"grey": 3}}


def test_pasted_spans_go_to_the_lists_of_their_kinds():
    text = "P1\tSat 6:00\t14:00\t\tovertime\n\t13 May\t14 May\t\tholiday\n\tFri\t\t\tdown"
    edited = pasted(DowntimeEditTable, text)
    saturday = Span(datetime(2027, 5, 8, 6), datetime(2027, 5, 8, 14))
    assert edited.processors[0].overtime == (saturday,)
    assert edited.holidays == (Span(date(2027, 5, 13), date(2027, 5, 14)),)
    assert edited.down == (Span(date(2027, 5, 7), date(2027, 5, 7)),)


@pytest.mark.parametrize(
    ("table_class", "text", "words"),
    [
        (JobsEditTable, "W1\tCap rde", "pasted row 1, Product: .*did you mean 'Cap red'"),
        (JobsEditTable, "W1\tCap red\t10\t10", "leaves nothing to do"),
        (ProductsEditTable, "Tub\t5\nPot\t0", "pasted row 2, Rate"),
        (ProductsEditTable, "Tub\t5\nTub\t6", "pasted row 2: 'Tub' is given twice"),
        (ProductsEditTable, "Product\tSpeed\nTub\t5", "heading 'Speed' is unknown"),
        (DowntimeEditTable, "\tFri 8:00\t12:00\t\tholiday", "a holiday is a whole day"),
        (DowntimeEditTable, "\tFri\t\t\tstrike", "pasted row 1: 'strike' is no kind"),
    ],
)
def test_a_bad_block_is_explained(table_class, text, words):
    with pytest.raises(BadValue, match=words):
        pasted(table_class, text)
