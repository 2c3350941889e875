"""Advancing to a moment."""

from collections import Counter
from datetime import datetime
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
import yaml

import ils_tui
from ils_tui.editing.history import History
from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import read_instance
from ils_tui.io.yaml.writer.render import render
from ils_tui.util.errors import BadValue
from tests.support.commands import cli
from tests.support.plant import random_plant
from tests.support.products import Shop, random_shop
from tests.support.timed import random_plan


def advanced(text, moment):
    history = History(opened := read_instance(Source(text)).instance)
    history.apply(["advance_to", str(moment)], within_limits=True)
    data, layout_kept = render(Source(text), opened, history.draft)
    assert layout_kept
    return read_instance(Source(data.decode())).instance


def ends_and_dues(instance, elapsed):
    """Returns each job's processor, end and due date, counted from the first time 0."""
    return {
        instance.job_name(step.job): (
            step.processor,
            step.end + elapsed,
            None if instance.due_of(step.job) is None else instance.due_of(step.job) + elapsed,
        )
        for step in ils_tui.run(instance, "plan").steps
    }


@pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")
@pytest.mark.parametrize("make", [random_shop, random_plant])
@pytest.mark.slow
def test_advancing_in_one_step_or_several_changes_no_end(make):
    random = Random(1)
    seen = Counter()
    for _ in range(30):
        spec = make(random, jobs=(2, 9))
        reference = Shop({"start": "2027-01-04", **spec})
        plan = random_plan(random, reference.spec)
        expected = {}
        edges = []
        for k, queue in enumerate(reference.follow(plan)):
            for before, free, j in zip([None, *queue], [0, *reference.ends(k, queue)], queue):
                start, _, begin, end = reference.step(k, before, free, j)
                expected[reference.names[j]] = (k, end, reference.due[j])
                edges += [start, begin, end]
        quarters = {max(1, round(edge * 4) + random.randint(-1, 1)) for edge in edges}
        moments = sorted(random.sample(sorted(quarters), min(3, len(quarters))))

        opened = ils_tui.from_dict({**spec, "plan": plan})
        own_fields = dict(zip(opened.job_names, opened.jobs))
        history = History(opened)
        for earlier, later in zip([0, *moments], moments):
            now = Fraction(later, 4)
            history.apply(["advance_to", str(Fraction(later - earlier, 4))], within_limits=True)
            after = history.draft.instance
            left = {name: each for name, each in expected.items() if each[1] > now}
            assert ends_and_dues(after, now) == left, spec
            for name, job in zip(after.job_names, after.jobs):
                assert (job.setup, job.only) == (own_fields[name].setup, own_fields[name].only)
            seen["running"] += len(after.running_on)
            seen["in setup"] += sum(bool(each.setup_left) for each in after.processors)
        at_once = advanced(yaml.safe_dump({**spec, "plan": plan}), now)
        assert ends_and_dues(at_once, now) == left, spec
    assert seen["running"] > 30 and seen["in setup"] > 3


@pytest.mark.parametrize(
    ("job", "moment", "done", "setup_left"),
    [
        ("time: 10", 1, None, 1),
        ("time: 10, release: 9", 5, None, None),
        ("time: 10", 8, "60%", None),
        ("time: 10, quantity: 500", 8, "300", None),
        ("time: 3", 4, "200/3%", None),
        ("time: 4, quantity: 10/3", 3, "25%", None),
    ],
)
def test_a_job_under_way_stays_as_the_running_one(job, moment, done, setup_left):
    text = f"general: [{{name: P, first: [A]}}]\njobs: [{{name: A, {job}}}]\n"
    after = advanced(text + "setup: {constant: 2}\nplan: {P: [A]}\n", moment)
    (processor,) = after.processors
    assert (processor.running, processor.setup_left, processor.first) == (0, setup_left, None)
    assert str(after.job(0).done) == str(done)


def test_downtime_delays_the_running_job_which_stays_late():
    after = advanced(
        """unit: h
start: 2027-05-03 06:00
general: [{name: P1, down: [[2027-05-03 12:00, 2027-05-03 18:00]]}]
jobs: [{name: A, time: 10, due: 2027-05-03 17:00}]
plan: {P1: [A]}
""",
        "Mon 12:00",
    )
    assert ils_tui.run(after, "plan").tardiness == 5


def test_a_processor_with_its_own_setups_advances_beside_a_matrix():
    text = """general: [A, B]
jobs: [{name: x, time: {A: 5}}, {name: y, time: 3}]
setup: {matrix: [[1, 1], [0, 1], [1, 0]], processors: {A: {constant: 2}}}
plan: {A: [x], B: [y]}
"""
    assert ils_tui.run(advanced(text, 1), "plan").finish_times == (6, 3)


def test_a_replan_starts_from_what_each_processor_last_ran():
    text = """unit: h
start: 2027-01-04
general: [Saw, Mill]
jobs: [{name: A, time: 2}, {name: B, time: 9}, 1, 1]
setup: {matrix: [[0, 0, 9, 9], [0, 0, 3, 4], [0, 0, 5, 6], [0, 0, 0, 7], [0, 0, 8, 0]]}
plan: {Saw: [A, J3], Mill: [B, J4]}
"""
    after = advanced(text, "2:00")
    assert after.job_names == ("B", "J3", "J4") and after.start == datetime(2027, 1, 4, 2)
    assert after.setups_on(0).matrix[0] == (0, 3, 4)
    assert [processor.running for processor in after.processors] == [None, 0]
    assert advanced(text, "Mon").start == datetime(2027, 1, 11)
    for moment, problem in ("3 Jan", "before the start"), ("1/7", "cannot be written as a date"):
        with pytest.raises(BadValue, match=problem):
            advanced(text, moment)


PAIRED = """\
general: [Saw, Mill]
jobs:
  - {name: A, time: 1, family: oak, only: [Saw]}
  - {name: B, time: 1}
  - {name: C, time: 5, family: ash}
  - {name: D, time: 5, family: ash}
setup: {families: {start: {elm: 1}}, jobs: {A: {C: 2}}}
plan: {Saw: [A, C], Mill: [B, D]}
"""


def test_the_report_names_what_the_file_forgets_and_who_leaves_the_shared_setups():
    Path("plant.yaml").write_text(PAIRED)
    report, saw, mill = cli("advance", "plant.yaml", "1", "--yes").out.split("\n\n")
    assert "The last jobs of oak go" in report
    assert "own copy of the setups" in saw and "own copy" not in mill
    after, notices = read_instance(Source(Path("plant.yaml").read_text()))
    assert [processor.setups is None for processor in after.processors] == [False, True]
    assert after.processors[1].last == "no family"
    assert not [notice for notice in notices if "no family" in notice]


def test_a_moment_with_a_unit_is_told_what_would_do():
    Path("plant.yaml").write_text(PAIRED)
    assert "write a bare number of units from time 0" in cli("advance", "plant.yaml", "2 d").err


def test_digits_that_may_be_a_date_are_no_moment():
    text = "unit: h\nstart: 2027-03-01\ngeneral: [Saw]\njobs: [90]\nplan: {Saw: [J1]}\n"
    with pytest.raises(BadValue, match="may be a date or a number"):
        advanced(text, 20270304)


def test_a_crew_s_numeric_spans_move_with_time_0():
    text = """general: [P]
crews: {setters: {count: 1, down: [[6, 9]]}}
jobs: [{name: A, time: 5}, {name: B, time: 1}]
setup: {constant: 1, crew: setters}
plan: {P: [A, B]}
"""
    assert ils_tui.run(advanced(text, 2), "plan").makespan == 11 - 2
