"""The plan as part of the file: reading it, following it, and keeping it through edits."""

from contextlib import suppress
from random import Random

import pytest
import yaml

import ils_tui
from ils_tui.editing.history import History
from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import read_instance
from ils_tui.io.yaml.writer.render import render
from ils_tui.model.schedule import schedule_from_queues
from ils_tui.util.errors import BadValue
from tests.support.edits import random_timed_edit
from tests.support.timed import Timed, loaded, random_plan, random_timed_plant

SHOP = """general: [{name: Saw, first: [C]}, Mill]
jobs: [{name: A, time: 2}, {name: B, time: 3, only: Mill}, {name: C, time: 4}, {name: D, time: 1}]
"""


def test_a_stale_plan_is_followed_as_the_reference_follows_it():
    random = Random(1)
    for _ in range(120):
        spec = random_timed_plant(random)
        reference, plan = Timed(spec), random_plan(random, spec)
        for _ in range(random.randint(0, 4)):
            queue = plan.setdefault(random.choice([*plan, "Gone"]), [])
            queue[: random.randint(0, 1)] = random.sample(
                [*reference.names, "Old"], random.randint(0, 2)
            )
        instance = loaded({**spec, "plan": plan})
        schedule = ils_tui.run(instance, "plan")
        assert list(map(list, schedule.queues)) == reference.follow(plan), (spec, plan)
        assert schedule.measures == reference.measures(schedule.queues)
        assert ils_tui.solve(instance, iterations=1).schedule.measures <= schedule.measures


@pytest.mark.parametrize(
    ("plan", "notice", "queues"),
    [
        ("{Saw: [C, A], Mill: [D, B]}", None, "CA DB"),
        ("{Saw: [C, A, X], Mill: [D, B]}", "3:20: the plan names no such job as 'X'", "CA DB"),
        ("{Saw: [C, A], Mill: [D, B], Old: A}", "3:35: the plan names no such processor", "CA DB"),
        ("{Saw: [C, A], Mill: [D, B, A]}", "lists 'A' again", "CA DB"),
        ("{Saw: [C, B, A], Mill: [D]}", "puts 'B' on a processor that is not allowed", "CA DB"),
        ("{Saw: [A], Mill: [D, C, B]}", "disagree on 'C'; 'first' wins", "CA DB"),
        ("{Saw: C, Mill: [D, B]}", "lacks 'A', which edd appends", "CA DB"),
    ],
)
def test_what_no_longer_fits_gets_a_notice(plan, notice, queues):
    instance, notices = read_instance(Source(f"{SHOP}plan: {plan}\n"))
    assert [notice in each for each in notices] == [True] * bool(notice)
    names = ("".join(map(instance.job_name, q)) for q in ils_tui.run(instance, "plan").queues)
    assert " ".join(names) == queues


@pytest.mark.parametrize("plan", ["[A]", "{Saw: {A: 1}}", "{Saw: [[A]]}", "{Saw: A, 'Saw ': C}"])
def test_what_is_no_plan_at_all_is_an_error(plan):
    with pytest.raises(ils_tui.InputError) as error:
        ils_tui.loads(f"{SHOP}plan: {plan}\n")
    assert error.value.line == 3


def test_the_plan_follows_its_jobs_and_processors_through_edits_saving_and_undo():
    random, compared = Random(2), 0
    for trial in range(30):
        spec = random_timed_plant(random, jobs=(3, 14))
        spec["plan"] = random_plan(random, spec)
        source = Source(yaml.safe_dump(spec, default_flow_style=[None, False][trial % 2]))
        history = History(opened := read_instance(source).instance)
        for _ in range(12):
            with suppress(BadValue):
                edit = random_timed_edit(random, history.draft.instance)
                if edit[0] != "dissolve_group":  # after which its processor counts as new
                    history.apply(edit, within_limits=True)
        draft, groups = history.draft, len(opened.groups)
        general = (None if k is None else groups + k for k in draft.general_origins)
        for queue, k in zip(draft.instance.plan, [*draft.group_origins, *general], strict=True):
            left = [
                job for job in (() if k is None else opened.plan[k]) if job in draft.job_origins
            ]
            assert [draft.job_origins[job] for job in queue] == left, history.edits
            compared += len(left)
        schedule_from_queues(draft.instance, ils_tui.run(draft.instance, "plan").queues)
        data, layout_kept = render(source, opened, draft)
        assert layout_kept and read_instance(Source(data.decode())).instance == draft.instance
        assert history.go_to(0) and history.draft.instance == opened
    assert compared > 100


def test_a_move_changes_only_its_lines_and_a_long_queue_stays_wrapped():
    source = Source(f"{SHOP}plan:\n  Saw: [C, 'A'] # by day\n  Mill:\n    - D # rush\n    - B\n")
    history = History(opened := read_instance(source).instance)
    history.apply(["move_planned", 1, 0, 1, 1, 1])
    moved = source.text.replace("D # rush\n    - B", "B\n    - D # rush")
    assert render(source, opened, history.draft).data.decode() == "version: 2\n" + moved
    random, text = Random(1), f"general: 2\njobs: {[1] * 200}\n"
    for _ in range(4):
        history, jobs = History(opened := ils_tui.loads(text)), random.sample(range(200), 200)
        history.apply(["set_plan", [jobs[:120], jobs[120:]]])
        text = render(Source(text), opened, history.draft).data.decode()
        assert max(map(len, text.partition("plan:")[2].splitlines())) <= 100
