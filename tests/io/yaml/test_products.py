"""Products, running jobs, pins, holidays and overtime in files, and in what is exported."""

import pickle
from fractions import Fraction

import pytest

import ils_tui
from tests.support.reference import ROOT

PINNED = ROOT / "tests/data/format-3-products.yaml"
DATED = "unit: h\nstart: 2027-05-03 06:00\n"


def test_the_pinned_file_means_what_it_did():
    instance = ils_tui.load(PINNED)
    assert instance.products["Cap"] == ils_tui.Product(400, (0, 1), info={"mould": "T1"})
    rows = ils_tui.run(instance).rows(exact=True)
    assert [(row["job"], row["processor"], row["setup"], row["end"]) for row in rows] == [
        ("W1", "P1", Fraction(1, 2), Fraction(27, 4)),
        ("W3", "P1", Fraction(5, 2), Fraction(205, 4)),  # over the holiday, with 2 h of overtime
        ("W2", "P2", Fraction(5, 2), Fraction(61, 10)),
    ]
    assert [(row["product"], row["info.mould"], row["pin"]) for row in rows] == [
        ("Cap", "T1", None),
        ("Lid", "T9", "P1"),
        ("Lid", "T2", None),
    ]
    copies = [pickle.loads(pickle.dumps(instance)), ils_tui.loads(ils_tui.dumps(instance))]
    assert {instance, *copies} == {instance}
    assert pickle.loads(pickle.dumps(instance.scaled)) == instance.scaled


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("products: {Cap: }\ngroups: [{jobs: [1]}]", "products"),
        ("products: {Cap: }\ngroups: [{jobs: [{product: Cap}]}]", "product"),
        ("groups: [{jobs: [{time: 1, pin: M1}]}]", "pin"),
        ("groups: [{jobs: [1], running: J1.1}]", "running"),
        ("groups: [{jobs: [1], running: J1.1, setup_left: 0}]", "setup_left"),
        ("groups: [{jobs: [1], overtime: [[1, 2]]}]", "overtime"),
        ("groups: [{jobs: [1]}]\novertime: [[1, 2]]", "overtime"),
        (DATED + "groups: [{jobs: [1]}]\nholidays: 2027-05-06", "holidays"),
        ("groups: [{jobs: [1]}]\nsetup: {changes: {mould: 0}}", "setup.changes"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*no product has")
def test_each_key_needs_version_3_and_is_beyond_the_papers_theorems(text, key):
    instance = ils_tui.loads(text)
    assert ils_tui.dumps(instance).startswith("version: 3\n")
    bounds = {bound.id: bound for bound in ils_tui.check(instance).bounds}
    for theorem in bounds["3.1"], bounds["3.3"]:
        assert theorem.verdict == "not_applicable"
        assert f"'{key}'" in theorem.conditions[0].evidence
    delays = key not in ("products", "product", "pin", "setup.changes")
    assert bounds["guarantee"].verdict == ("not_applicable" if delays else "holds")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("products: {Cap: }\njobs: [{product: ^Cpa}]", "unknown product 'Cpa'; did you mean 'Cap'"),
        ("products: {Cap: {rate: {M1: 1}, ^only: M1}}", "'only' cannot stand beside rates"),
        ("products: {Cap: {rate: ^0}}", "the rate is zero"),
        ("products: {Cap: {rate: {^M9: 1}}}", "unknown processor 'M9'"),
        ("products: {Cap: {^tools: [T1]}}", "unknown key 'tools' in a product"),
        ("products: {^start: }", "'start'"),
        ("products: {Cap: {^family: x}}\nsetup: {changes: {a: 1}}", "'Cap' has a 'family'"),
        ("products: {Cap: {rate: {M1: 1}}}\njobs: [{product: ^Cap, only: M2}]", "no rate on any"),
        ("groups: [{}]\nproducts: {C: {only: M1}}\njobs: [{product: ^C}]", "of other groups"),
        ("products: {Cap: }\njobs: [{product: Cap, done: ^0.5}]", "has no quantity"),
        ("jobs: [{time: 1, only: M1, pin: ^M2}]", "pinned to 'M2', which may not run it"),
        ("jobs: [{time: 1, pin: ^M3}]", "unknown processor 'M3'"),
        ("groups: [{running: ^X}]", "unknown job 'X'"),
        ("groups: [{running: ^J1}]\njobs: [1]", "running on 'M1', which may not run it"),
        ("groups: [{setup_left: ^0}]", "no job is 'running' there"),
        ("groups: [{jobs: [1], running: J1.1, first: [^J1.1]}]", "'running' on 'M1', and in 'fi"),
        ("groups: [{jobs: [{time: 1, pin: M2}], running: ^J1.1}]", "but pinned to 'M2'"),
        ("groups: [{jobs: [{time: 1, pin: M2}], first: [^J1.1]}]", "but pinned to 'M2'"),
        ("holidays: [^2027-05-06]", "has no 'start'"),
        (DATED + "holidays: [^2027-05-06 12:00]", "a holiday is a whole day"),
        (DATED + "holidays: [[2027-05-06, ^400]]", "a holiday is a whole day"),
        ("overtime: [^[5, 3]]", "before it begins"),
        ("setup: {changes: {colour: {red: ^1}}}", "a row of changes must be a mapping"),
        ("setup: {changes: {colour: {red: {blue: ^-1}}}}", "the setup is negative"),
        ("setup: {matrix: [[]], ^changes: {a: 1}}", "cannot stand beside 'matrix'"),
    ],
)
def test_an_error_names_its_place(text, message):
    """The place is marked by ^."""
    lines_before = f"general: 2\n{text}".partition("^")[0].split("\n")
    with pytest.raises(ils_tui.InputError, match=message) as caught:
        ils_tui.loads("general: 2\n" + text.replace("^", ""))
    assert f":{len(lines_before)}:{len(lines_before[-1]) + 1}: " in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "notice"),
    [
        ("{Colour: 1}", "no product has 'Colour' in its info; did you mean 'colour'"),
        ("{colour: {Red: {'*': 1}}}", "no product's 'colour' is 'Red'; did you mean 'red'"),
    ],
)
def test_a_change_that_looks_misspelt_gets_a_notice(changes, notice):
    text = (
        f"general: 1\nproducts: {{Cap: {{info: {{colour: red}}}}}}\nsetup: {{changes: {changes}}}"
    )
    with pytest.warns(ils_tui.InputNotice, match=notice):
        ils_tui.loads(text)


def test_hundreds_of_uneven_rates_are_within_the_limit():
    rates = range(1001, 2001, 2)
    instance = ils_tui.from_dict(
        {
            "general": 1,
            "products": {f"P{rate}": {"rate": rate} for rate in rates},
            "jobs": [{"product": f"P{rate}"} for rate in rates],
        }
    )
    assert ils_tui.run(instance).makespan == sum(Fraction(1, rate) for rate in rates)
