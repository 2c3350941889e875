"""Resources, crews, `uses` and `sequence` in a file: their errors, and edits that are saved."""

import re
from pathlib import Path
from random import Random

import pytest

import ils_tui
from ils_tui.editing.history import History
from ils_tui.io.document import Document
from ils_tui.io.rewrite import apply_and_render
from ils_tui.util.errors import BadValue
from tests.support.edits import random_structural_edit
from tests.support.holds import random_tool_shop
from tests.support.timed import loaded

SHOP = """\
version: 3
unit: h
start: 2027-05-03 06:00
calendars: {days: [Mon-Fri 06:00-14:00], nights: [Mon-Fri 22:00-06:00]}
resources:
  T1: {move: 1.5}  # the big mould
  T2: {count: 1}
  hands: 3
crews: {setters: {count: 1, calendar: days}}
products:
  Cap: {uses: {T1: 1}}
general: [{name: P1, calendar: days}, P2]
jobs:
  - {name: A, product: Cap, quantity: 2}
  - {name: B, time: 3, uses: [T2, T1]}  # both
  - {name: C, time: 1, uses: {hands: {P1: 4, P2: 2}}}
  - {name: D, time: 1, uses: T2}
setup: {constant: 1, crew: setters}
plan: {P1: [A, D], P2: [B, C]}
sequence:
  - B  # urgent
  - A
  - D
  - C
"""


def saved_after(edit):
    path = Path("shop.yaml")
    path.write_text(SHOP)
    document = Document.open(path)
    text = apply_and_render(document, edit).data.decode()
    assert ils_tui.loads(text) == document.instance
    return text


@pytest.mark.parametrize(
    ("old", "new", "place", "problem"),
    [
        ("[T2, T1]", "[T2, T3]", "15:35", "unknown resource 'T3'"),
        ("[T2, T1]", "[T2, T2]", "15:35", "named twice"),
        ("[T2, T1]", "[setters]", "15:31", "that is a crew"),
        ("{T1: 1}", "{T1: 0.5}", "11:20", "whole number"),
        ("{T1: 1}", "{T1: 2}", "11:15", "'A' needs 2 of 'T1', whose count is 1"),
        ("P2: 2}", "P2: 5}", "16:30", "can run nowhere else"),
        ("P2: 2}", "P3: 1}", "16:46", "P3"),
        ("C, time: 1,", "C, time: 1, pin: P1,", "16:39", "where it is pinned"),
        ("hands: 3", "hands: 0", "8:10", "at least 1"),
        ("{count: 1, cal", "{count: 0, cal", "9:26", "at least 1"),
        ("{move: 1.5}", "{move: 1.5, count: 2}", "6:8", "'move' needs a count of 1"),
        ("crew: setters", "crew: seters", "18:28", "unknown crew 'seters'"),
        (": 1, calendar: days", ": 1, calendar: nights", "9:39", "no weekly open time in common"),
        ("{name: P1,", "{name: P1, setup_needs: crew,", "12:\\d+", "but no 'setup_left'"),
        ("{name: P1,", "{name: P1, setup_needs: yes,", "12:35", "write 'crew' or 'no crew'"),
        ("{name: P1,", "{name: P1, running: C,", "12:31", "may not run it"),
    ],
)
def test_a_broken_rule_is_an_error_with_its_place(old, new, place, problem):
    with pytest.raises(ils_tui.InputError, match=f":{place}: .*{problem}"):
        ils_tui.loads(SHOP.replace(old, new))


@pytest.mark.parametrize(
    ("edit", "problem"),
    [
        (["set_resources", [["hands", "count", "1"]]], "'C' needs 4 of 'hands'"),
        (["set_resources", [["T1", "count", "2"]]], "'move' needs a count of 1"),
        (["put_resources", {"T9": "0"}], "at least 1"),
        (["set_jobs", [[0, "uses", "T9"]]], "unknown resource"),
        (["set_products", [["Cap", "uses", "T1: 2"]]], "'A' needs 2"),
        (["delete_general", 1], "'C' needs 4"),
        (["delete_resource", "T1"], "used by 'Cap'"),
        (["delete_resource", "T2"], "used by 'B' and 'D'"),
        (["rename_resource", "T1", "T2"], "given twice"),
        (["delete_crew", "setters"], "does the shared setups"),
        (["set_setting", "crew", "fitters"], "unknown crew"),
        (["set_crews", [["setters", "calendar", "nights"]]], "no weekly open time"),
        (["set_general", 1, "calendar", "nights"], "in common with 'P2'"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_refused(edit, problem):
    with pytest.raises(BadValue, match=problem):
        History(ils_tui.loads(SHOP)).apply(edit)


@pytest.mark.parametrize(
    ("edit", "changes"),
    [
        (["rename_resource", "T1", "T7"], {"T1": "T7"}),
        (["rename_crew", "setters", "team"], {"setters": "team"}),
        (["rename_calendar", "days", "early"], {"days": "early"}),
        (["set_general", 1, "name", "P9"], {"P2": "P9"}),
        (["set_jobs", [[1, "name", "Z"]]], {"B": "Z"}),
        (["set_resources", [["hands", "count", "4"]]], {"hands: 3": "hands: 4"}),
        (["set_jobs", [[2, "uses", "hands: {P1: 4, P2: 1}"]]], {"P2: 2": "P2: 1"}),
        (["set_jobs", [[0, "uses", "T1"]]], {}),
        (["set_jobs", [[0, "uses", "-"]]], {"quantity: 2": "quantity: 2, uses: []"}),
        (
            ["delete_job", 0],
            {"  - {name: A, product: Cap, quantity: 2}\n": "", "A, D": "D", "  - A\n": ""},
        ),
        (
            ["set_plan", [[0, 3], [1, 2]], [0, 1, 3, 2]],
            {"  - B  # urgent\n  - A\n": "  - A\n  - B  # urgent\n"},
        ),
    ],
)
def test_saving_changes_only_what_was_edited(edit, changes):
    expected = SHOP
    for old, new in changes.items():
        expected = expected.replace(old, new)
    assert saved_after(edit) == expected


def test_the_sequence_goes_with_the_plan():
    assert "sequence" not in saved_after(["set_plan", None])


def test_stale_entries_of_the_sequence_are_dropped():
    with pytest.warns(ils_tui.InputNotice) as notices:
        instance = ils_tui.loads(SHOP.replace("  - D\n", "  - Gone\n  - B\n"))
    assert instance.sequence == (1, 0, 2)
    assert ["'Gone'" in str(each.message) for each in notices] == [True, False]


def test_undo_restores_the_sequence():
    history = History(ils_tui.loads(SHOP))
    history.apply(["set_plan", [[0, 3], [1, 2]], [0, 1, 3, 2]])
    history.go_to(0)
    assert history.draft.instance.sequence == (1, 0, 3, 2)


@pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")
@pytest.mark.parametrize("seed", range(10))
def test_rearranged_rows_keep_their_needs_and_can_be_read_again(seed):
    random = Random(seed)
    instance = loaded(random_tool_shop(random, processors=4))
    schedule = ils_tui.run(instance)
    history = History(instance.with_plan(schedule.queues, schedule.sequence))
    for _ in range(6):
        try:
            history.apply(random_structural_edit(random, history.draft.instance, wide=True))
        except BadValue:
            continue
        edited = history.draft.instance
        assert ils_tui.loads(ils_tui.dumps(edited)) == edited
        assert ils_tui.run(edited, "plan").is_complete


ONE_PRESS = """\
resources: {T1: 1, hands: 3}
crews: {fitter: 1}
general: [A, B]
jobs: [{name: X, time: 1, uses: [T1, hands: {A: 2}]}]
setup: {constant: 1, crew: fitter}
"""


def test_a_list_of_resources_may_give_units():
    assert ils_tui.loads(ONE_PRESS).uses_of(0) == {"T1": 1, "hands": {0: 2}}
    with pytest.raises(ils_tui.InputError, match=r":4:38: .*'T1' is named twice"):
        ils_tui.loads(ONE_PRESS.replace("hands: {A: 2}", "T1: 1"))

    Path("shop.yaml").write_text(ONE_PRESS)
    document = Document.open(Path("shop.yaml"))
    document.apply(["rename_resource", "hands", "ops"])
    saved = apply_and_render(document, ["set_general", 0, "name", "C"])
    assert ils_tui.loads(saved.data.decode()).uses_of(0) == {"T1": 1, "ops": {0: 2}}


@pytest.mark.parametrize(
    ("rest", "notice"),
    [
        ("", ":2:9: .*the crew 'fitter' does no setups"),
        (", crew: fitter, processors: {A: {constant: 2}}", ":5:49: .*setups of 'A' need no crew"),
        (", crew: fitter, processors: {A: {constant: 2, crew: }}", None),
        (", crew: fitter, processors: {A: {}}", None),
    ],
)
def test_setups_that_escape_the_crew_get_a_notice(rest, notice, recwarn):
    ils_tui.loads(ONE_PRESS.replace(", crew: fitter", rest))
    assert len(recwarn) == bool(notice)
    assert notice is None or re.search(notice, str(recwarn[0].message))
