"""Advancing to a moment."""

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
from tests.support.timed import Timed, random_plan, random_timed_plant


def advanced(text, moment):
    history = History(opened := read_instance(Source(text)).instance)
    history.apply(["advance", str(moment)], within_limits=True)
    data, layout_kept = render(Source(text), opened, history.draft)
    assert layout_kept
    return read_instance(Source(data.decode())).instance


@pytest.mark.parametrize("has_start", [True, False])
def test_the_remaining_jobs_keep_their_clock_times_and_their_lateness(has_start):
    random, stayed, set_up_ahead = Random(1), 0, 0
    for _ in range(70):
        spec = (random_timed_plant if has_start else random_plant)(random, jobs=(2, 9))
        reference = Timed({"start": "2027-01-04", **spec})
        plan = random_plan(random, reference.spec)
        times = {}
        for k, queue in enumerate(reference.follow(plan)):
            for before, free, j in zip([None, *queue], [0, *reference.ends(k, queue)], queue):
                times[reference.names[j]] = (
                    k,
                    *reference.step(k, before, free, j),
                    reference.due[j],
                )
        edges = [edge for each in times.values() for edge in (each[1], each[3], each[4])]
        now = Fraction(max(1, round(random.choice(edges) * 4) + random.randint(-1, 1)), 4)
        after = advanced(yaml.safe_dump({**spec, "plan": plan}), now)
        schedule = ils_tui.run(after, "plan")
        assert schedule.queues == after.plan
        for step in schedule.steps:
            k, start, _, begin, end, due = times.pop(after.job_name(step.job))
            assert (step.processor, step.begin + now, step.end + now) == (k, begin, end), spec
            assert start < now or step.start + now == start
            assert after.due_of(step.job) == (None if due is None else due - now)
            stayed, set_up_ahead = stayed + 1, set_up_ahead + (start < now)
        for k, _, _, begin, end, _ in times.values():  # those that have gone
            assert begin < now
            free = after.processors[k].free
            assert end <= now or after.clock.units(free) + now == end
    assert stayed > 80 and set_up_ahead > 3


def test_a_replan_starts_from_what_each_processor_last_ran():
    text = """unit: h
start: 2027-01-04
general: [Saw, Mill]
jobs: [{name: A, time: 2}, {name: B, time: 9}, 1, 1]
setup: {matrix: [[0, 0, 9, 9], [0, 0, 3, 4], [0, 0, 5, 6], [0, 0, 0, 7], [0, 0, 8, 0]]}
plan: {Saw: [A, J3], Mill: [B, J4]}
"""
    after = advanced(text, "2:00")
    assert after.job_names == ("J3", "J4") and after.start == datetime(2027, 1, 4, 2)
    assert [after.setups_on(k).matrix[0] for k in (0, 1)] == [(3, 4), (5, 6)]
    assert [processor.free for processor in after.processors] == [None, datetime(2027, 1, 4, 9)]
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
