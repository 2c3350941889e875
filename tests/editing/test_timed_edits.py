"""Edits of instances that are planned against the clock."""

from contextlib import suppress
from datetime import date, datetime
from random import Random

import pytest
import yaml

from ils_tui import loads
from ils_tui.editing import calendars
from ils_tui.editing.history import History
from ils_tui.editing.operations import OPERATIONS
from ils_tui.io.source import Source
from ils_tui.io.yaml.writer.render import render
from ils_tui.model import timing
from ils_tui.util.errors import BadValue
from tests.editing.test_plant_edits import after, processors_after
from tests.support.edits import random_structural_edit, random_timed_edit
from tests.support.reference import ROOT
from tests.support.timed import loaded, random_timed_plant

BY_HAND = (ROOT / "tests/data/timed-by-hand.yaml").read_text()

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def test_random_edits_are_saved_into_the_text_read_back_and_undone():
    random, used = Random(1), set()
    for trial in range(24):
        spec = random_timed_plant(random)
        text = [BY_HAND, yaml.safe_dump(spec), yaml.safe_dump(spec, default_flow_style=None)]
        source = Source(text[trial % 3])
        history = History(opened := loads(source.text))
        states = [opened]
        for step in range(1, 37):
            edit = random_timed_edit(random, states[-1])
            with suppress(BadValue):
                if history.apply(edit, within_limits=True):
                    states.append(history.draft.instance)
                    used.add(edit[0])
            assert history.draft.instance == states[-1]
            if step % 12 == 0:
                data, layout_kept = render(source, opened, history.draft)
                assert layout_kept and loads(data.decode()) == states[-1], history.edits
        for position in reversed(range(len(states))):
            assert history.go_to(position) and history.draft.instance == states[position]
    assert used > {
        name for name, made in OPERATIONS.items() if made.__module__ == calendars.__name__
    }


def test_the_keys_in_use_follow_the_cells():
    random, history = Random(3), History(loads("{general: 2, jobs: [1, 2, 3]}"))
    keys = {"due", "release", "weight", "setup"}
    for _ in range(200):
        cell = random.randrange(3), random.choice(sorted(keys)), random.choice(["", "", "2", "3"])
        instance = after(history, ["set_jobs", [cell]])
        given = {key for key in keys for job in instance.jobs if getattr(job, key) is not None}
        assert keys & {*instance.later_keys} == given - {"setup"}
        assert instance.has_own_setups == ("setup" in given)


def test_first_jobs_and_hours_stay_with_their_processor_through_structural_edits():
    random, compared = Random(2), 0
    for _ in range(100):
        history = History(
            opened := loaded(random_timed_plant(random, ["first", "calendar", "down"]))
        )
        was = list(range(len(opened.processors)))
        for _ in range(8):
            before = history.draft.instance
            edit = random_structural_edit(random, before, wide=True)
            with suppress(BadValue):
                if history.apply(edit, within_limits=True):
                    was = processors_after(edit, was, before)
                    if edit[0] == "duplicate_general":
                        was[len(before.groups) + edit[1] + 1] = None
        instance, origins = history.draft[:2]
        for k, (processor, old_k) in enumerate(zip(instance.processors, was)):
            if old_k is None:
                assert processor.first is None
                continue
            old = opened.processors[old_k]
            assert (processor.calendar, processor.down) == (old.calendar, old.down)
            expected = [origins.index(job) for job in old.first or () if job in origins]
            assert [*(processor.first or ())] == expected, history.edits
            assert all(k in instance.processors_for(job) for job in expected)
            compared += len(expected)
    assert compared > 80


NO_CALENDARS = [
    *(["set_general", row, "calendar", ""] for row in (0, 1)),
    *(["delete_calendar", name] for name in ("nights", "two shifts")),
]


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ([["set_setting", "start", ""]], "needed by the calendar 'two shifts'"),
        ([*NO_CALENDARS, ["set_setting", "start", ""]], "needed by the downtime of the plant"),
        ([["set_setting", "unit", ""]], "needs a unit"),
        ([["set_setting", "unit", "weeks"]], "the unit is 'weeks'"),
        ([["set_setting", "unit", "min"]], "downtime of the plant, the span ends"),
        ([["delete_calendar", "nights"]], "'nights' is the calendar of 'Lathe'"),
        ([["rename_calendar", "nights", "two shifts"]], "given twice"),
        ([["set_shifts", "nights", " "]], "needs a shift"),
        ([["set_general", 0, "calendar", "days"]], "unknown calendar 'days'"),
        ([["set_general", 1, "first", "A"]], "twice, on 'Saw' and on 'Lathe'"),
        ([["set_jobs", [(0, "only", "Lathe")]]], "'A' is first on 'Saw', which may not run it"),
        ([["set_allowed", [(2, 1, False)]]], "'C' is first on 'Lathe'"),
        ([["set_down", None, 0, None, "2 Jan"]], "before it begins"),
        ([["set_down", None, 0, "", None]], "needs a beginning"),
        ([["set_jobs", [(0, "due", "01/02/2027")]]], "ambiguous"),
    ],
)
def test_a_bad_edit_is_explained_and_changes_nothing(edits, words):
    history = History(loads(BY_HAND))
    before = after(history, *edits[:-1])
    with pytest.raises(BadValue, match=words):
        after(history, edits[-1])
    assert history.draft.instance is before


def test_downtime_stays_within_the_limit(monkeypatch):
    history = History(loads(BY_HAND))
    monkeypatch.setattr(timing, "MAX_CLOSED_SPANS", 19)
    after(history, ["add_down", 0, 0, "1", "2"])
    with pytest.raises(BadValue, match="limit of 19"):
        after(history, ["add_down", 0, 0, "3", "4"])


@pytest.mark.parametrize(
    ("text", "due"),
    [
        ("14 Jan", date(2027, 1, 14)),
        ("dec 30", date(2026, 12, 30)),
        ("Thu 2pm", datetime(2027, 1, 14, 14)),
        ("14.1.", date(2027, 1, 14)),
        ("14:30", datetime(2027, 1, 12, 14, 30)),
        ("14", 14),
    ],
)
def test_a_typed_date_takes_what_it_lacks_from_the_start_or_the_cell(text, due):
    assert after(History(loads(BY_HAND)), ["set_jobs", [(0, "due", text)]]).jobs[0].due == due


def test_the_end_of_downtime_follows_a_beginning_that_passes_it():
    history = History(loads(BY_HAND))
    instance = after(history, ["set_general", 0, "down", "Tue 8:00 to 12:00; 20 Jan"])
    assert instance.general[0].down[0] == (datetime(2027, 1, 12, 8), datetime(2027, 1, 12, 12))
    instance = after(history, *(["set_down", 0, at, "Fri 9:00", None] for at in (0, 1)))
    nine = datetime(2027, 1, 15, 9)
    assert instance.general[0].down == ((nine, nine.replace(hour=13)), (nine, nine.date()))


def test_dates_and_numbers_sort_together_by_the_moment_that_they_mean():
    dues = {"none": "~", "day": "2027-01-11", "noon": "2027-01-11 12:00", "3": "3", "30": "30"}
    jobs = ", ".join(f"{{name: {name}, time: 1, due: {due}}}" for name, due in dues.items())
    history = History(loads(f"{{unit: h, start: 2027-01-11, general: 1, jobs: [{jobs}]}}"))
    names = after(history, ["sort_group", 0, "due", False]).job_names
    assert names == ("3", "noon", "day", "30", "none")
