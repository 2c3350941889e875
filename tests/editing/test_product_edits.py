"""Edits to products, running jobs, pins, holidays and overtime, and how they are saved."""

from contextlib import suppress
from fractions import Fraction
from random import Random

import pytest
import yaml

import ils_tui
from ils_tui.editing.history import History
from ils_tui.io.source import Source
from ils_tui.io.yaml.writer.render import render
from ils_tui.model.setups import setup_between
from ils_tui.util.errors import BadValue
from tests.support.edits import random_shop_edit
from tests.support.products import random_shop

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")

SHOP = """\
version: 3
products:
  # the best seller
  Cap: {rate: 40, only: [P1, P2], info: {mould: T1}}  # measured in May
  Lid: {rate: {P1: 30, P3: 20}, info: {mould: T2}}
general:
  - {name: P1, running: A, setup_left: 0.5}
  - {name: P2, last: Cap}
  - P3
jobs:
  - {name: A, product: Cap, quantity: 400}
  - {name: B, product: Lid, quantity: 60, pin: P3}
setup:
  changes: {mould: 2}
  families: {Cap: {Lid: 3}}
"""


def edited(*edits):
    history = History(ils_tui.loads(SHOP))
    for edit in edits:
        history.apply(edit, within_limits=True)
    return history.draft


def saved(*edits):
    return render(Source(SHOP), ils_tui.loads(SHOP), edited(*edits)).data.decode()


def test_renaming_a_product_changes_only_its_name_wherever_that_stands():
    assert saved(["rename_product", "Cap", "Top"]) == SHOP.replace("Cap", "Top")
    assert saved(["rename_family", "Cap", "Top"]) == SHOP.replace("Cap", "Top")


def test_renaming_a_processor_or_a_job_changes_only_its_name():
    assert saved(["set_general", 2, "name", "P9"]) == SHOP.replace("P3", "P9")
    assert saved(["set_jobs", [(0, "name", "Z")]]) == SHOP.replace(": A,", ": Z,")


def test_rates_pins_and_running_jobs_follow_rows_that_move():
    instance = edited(["move_general", 2, 0], ["add_group", 0], ["move_job", 1, 1, 0]).instance
    steps = ils_tui.run(instance).steps
    assert [(instance.job_name(s.job), instance.processors[s.processor].name) for s in steps] == [
        ("A", "P1"),
        ("B", "P3"),
    ]
    assert [step.end for step in steps] == [10.5, 3]


def test_a_new_rate_retimes_the_orders_and_keeps_the_machines():
    instance = edited(["set_products", [("Lid", "rate", "10")]]).instance
    assert instance.job(1).time == 6
    assert instance.processors_for(1) == (0, 2)


def test_barring_a_processor_keeps_a_job_tied_to_its_rates():
    barred = ["set_allowed", [(1, 0, False)]]
    job = yaml.safe_load(saved(barred))["jobs"][1]
    assert job == {"name": "B", "product": "Lid", "quantity": 60, "only": ["P3"], "pin": "P3"}
    assert saved(barred, ["set_allowed", [(1, 0, True)]]) == SHOP


def test_a_product_outlives_its_orders_and_setup_left_goes_with_its_job():
    instance = edited(["delete_job", 1], ["delete_job", 0]).instance
    assert instance.products == ils_tui.loads(SHOP).products
    assert instance.setups == ils_tui.loads(SHOP).setups
    assert instance.processors[0].running is None
    assert instance.processors[0].setup_left is None


def test_a_deleted_processor_takes_its_pins_and_rates_along():
    instance = edited(["delete_general", 2]).instance
    assert instance.job(1).pin is None
    assert instance.job(1).durations == {0: 2}


def test_a_matrix_takes_in_the_changes_but_not_the_setup_that_is_left():
    instance = edited(["set_general", 1, "last", ""], ["convert_to_matrix"]).instance
    assert instance.setups.matrix == ((0, 0), (0, 3), (2, 0))
    assert setup_between(instance, -1, 0, 0) == (Fraction(1, 2), "setup_left")


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ([["delete_product", "Lid"]], "'Lid' is the product of 'B'"),
        ([["delete_job", 0], ["delete_product", "Cap"]], "'Cap' is what 'P2' ran last"),
        ([["rename_product", "Lid", "Cap"]], "the product 'Cap' is given twice"),
        ([["set_products", [("Cap", "only", "P2")]]], "'A' is running on 'P1', which may not"),
        ([["set_products", [("Lid", "rate", "P1: 5")]]], "for 'B', the job is pinned to 'P3'"),
        ([["set_products", [("Lid", "only", "P3")]]], "cannot stand beside rates"),
        ([["set_products", [("Lid", "family", "x")]]], "'changes' gives setups by product"),
        ([["set_jobs", [(0, "pin", "P2")]]], "'A' is running on 'P1', but pinned to 'P2'"),
        ([["set_jobs", [(1, "only", "P2")]]], "no rate on any processor in the job's 'only'"),
        ([["set_general", 1, "setup_left", "1"]], "no job is 'running' there"),
        (
            [["delete_job", 1], ["delete_general", 2], ["delete_general", 0]],
            "no processor would be left to make the product 'Lid'",
        ),
        ([["add_holiday", None, 0, "3", "4"]], "a holiday is a whole day"),
    ],
)
def test_an_edit_that_would_break_a_rule_is_refused(edits, message):
    with pytest.raises(BadValue, match=message):
        edited(*edits)


def test_random_edits_are_saved_into_the_text_and_read_back():
    random = Random(1)
    for trial in range(9):
        spec = random_shop(random, jobs=(1, 4))
        texts = [SHOP, yaml.safe_dump(spec), yaml.safe_dump(spec, default_flow_style=None)]
        source = Source(texts[trial % 3])
        opened = ils_tui.loads(source.text)
        assert ils_tui.loads(ils_tui.dumps(opened)) == opened
        history = History(opened)
        for step in range(1, 46):
            with suppress(BadValue):
                history.apply(random_shop_edit(random, history.draft.instance), within_limits=True)
            if step % 15 == 0:
                data, layout_kept = render(source, opened, history.draft)
                assert layout_kept or "? " in source.text  # PyYAML writes an empty key so
                assert ils_tui.loads(data.decode()) == history.draft.instance
