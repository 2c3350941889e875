"""`advance` and `update` in files with resources and crews."""

from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
import yaml

import ils_tui
from ils_tui.editing.history import History
from tests.cli.test_update import state, updated, write_list
from tests.support.commands import cli
from tests.support.holds import ToolShop, random_tool_shop
from tests.support.plant import processor_name
from tests.support.timed import SLOT

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def planned_shop(random):
    """Returns a spec with a random plan and sequence, its reference, and the plan's steps."""
    spec = random_tool_shop(random, jobs=7)
    for section in spec["setup"], *spec["setup"].get("processors", {}).values():
        section.pop("factor", None)  # it multiplies the one time, which a list replaces
    shop = ToolShop(spec)
    queues = [list(first) for first in shop.first]
    for j in random.sample(shop.unfixed_jobs(), len(shop.unfixed_jobs())):
        queues[random.choice(shop.allowed(j))].append(j)
    sequence = random.sample(shop.jobs, random.choice([0, len(shop.jobs)]))
    plan = {processor_name(k): [shop.names[j] for j in queue] for k, queue in enumerate(queues)}
    spec = {**spec, "plan": plan, "sequence": [shop.names[j] for j in sequence]}
    return spec, shop, shop.place_queues(queues, sequence)


def moments_of(random, shop, steps):
    """Returns some moments near the steps' edges, and some at which a setup stands still."""
    edges = [edge for step in steps for edge in (step.start, step.begin, step.end)]
    near = {Fraction(max(1, round(edge * 4) + random.randint(-1, 1)), 4) for edge in edges}
    last = max(step.end for step in steps)
    usable = [now for now in near if now < last]
    moments = set(random.sample(sorted(usable), min(3, len(usable))))
    for step in steps:
        slots = range(step.start // SLOT + 1, step.begin // SLOT) if step.setup else ()
        closed = [slot * SLOT for slot in slots if not shop.is_open(step.processor, slot)]
        moments.update(closed[:1])
    return sorted(moments)


def ends(instance, elapsed):
    steps = ils_tui.run(instance, "plan").steps
    return {instance.job_name(step.job): step.end + elapsed for step in steps}


def test_advancing_in_one_step_or_several_changes_no_end():
    random = Random(1)
    seen = Counter()
    for _ in range(25):
        spec, shop, steps = planned_shop(random)
        opened = ils_tui.from_dict(spec)
        stepwise = History(opened)
        moments = moments_of(random, shop, steps)
        for earlier, now in zip([0, *moments], moments):
            left = {shop.names[step.job]: step.end for step in steps if step.end > now}
            for history, length in (stepwise, now - earlier), (History(opened), now):
                history.apply(["advance_to", str(length)], within_limits=True)
                after = history.draft.instance
                assert ends(after, now) == left, (spec, now)
            seen["in setup"] += any(each.setup_left for each in after.processors)
            seen.update(each.setup_needs for each in after.processors)
            seen["tool left"] += after.resources != opened.resources
    assert seen["in setup"] > 5 and seen["tool left"] > 5 and seen["crew"]


@pytest.mark.slow
@pytest.mark.parametrize("says_progress", [True, False])
def test_a_list_that_agrees_with_the_plan_changes_no_end(says_progress):
    random = Random(2 + says_progress)
    for _ in range(10):
        spec, shop, steps = planned_shop(random)
        for now in moments_of(random, shop, steps)[-1:]:
            Path("plant.yaml").write_text(yaml.safe_dump(spec))
            cli("advance", "plant.yaml", str(now), "-o", "advanced.yaml")
            write_list(ils_tui.load("advanced.yaml"), says_progress)
            result = cli("update", "plant.yaml", "list.csv", "--now", str(now), "--yes")
            assert result.status == 0, (result.err, spec)
            left = {shop.names[step.job]: step.end for step in steps if step.end > now}
            assert ends(ils_tui.load("plant.yaml"), now) == left, (spec, now)


ONE_MOULD = """\
unit: h
start: 2027-05-03 06:00
general: [P1, P2]
resources: {T1: {move: 2}}
jobs:
  - {name: A, time: 4, uses: [T1], info: {mould: T1}}
  - {name: B, time: 4, uses: [T1], info: {mould: T1}}
plan: {P1: [A], P2: [B]}
"""


def test_a_finished_job_leaves_its_mould_on_the_press():
    after, _ = updated("Order,Hours;B,4", ONE_MOULD, "Mon 10:00")
    assert "T1: {move: 2, at: P1}" in Path("plant.yaml").read_text()
    schedule = ils_tui.run(after, "plan")
    assert schedule.makespan == ils_tui.solve(after).schedule.makespan + 2 == 6
    assert schedule.hold_log.moves[0][0].previous.processor == 0

    history = History(after)
    history.apply(["move_general", 0, 1])
    assert history.draft.instance.resources["T1"].at == 1
    history.apply(["delete_general", 1])
    assert history.draft.instance.resources["T1"].at is None


def test_of_two_running_orders_with_one_mould_one_is_interrupted():
    table = "Order,Hours,% done,Status;A,4,50,Running;B,4,25,Running"
    after, report = updated(table, ONE_MOULD, "Mon 08:00")
    assert state(after) == ">A50 | B25"
    assert "B: mould T1 is in use on another machine" in report
    assert ends(after, 0) == {"A": 2, "B": 2 + 2 + 3}


def test_an_order_that_finds_too_few_hands_is_told_how_many():
    plant = ONE_MOULD.replace("{move: 2}", "3").replace("[T1]", "{T1: 2}")
    table = "Order,Hours,% done,Status;A,4,50,Running;B,4,25,Running"
    _, report = updated(table, plant, "Mon 08:00")
    assert "B: it needs 2 of mould T1, and the running jobs hold 2 of the 3" in report


NIGHT = """\
unit: h
start: 2027-03-01 06:00
calendars: {two: [Mon-Fri 06:00-22:00], day: [Mon-Fri 09:00-15:00]}
crews: {fitter: {calendar: day}}
general: [{name: A, calendar: two}]
setup: {constant: 2, crew: fitter}
jobs: [{name: X, time: 3}, {name: Y, time: 4}]
plan: {A: [X, Y]}
"""


@pytest.mark.parametrize(
    ("now", "elapsed", "needs"), [("Tue 05:00", 23, "crew"), ("Tue 07:00", 25, None)]
)
def test_a_setup_that_goes_on_overnight_waits_for_the_setter(now, elapsed, needs):
    Path("night.yaml").write_text(NIGHT)
    assert "without" not in cli("advance", "night.yaml", now, "--yes").out
    for after in ils_tui.load("night.yaml"), updated("Order,Hours;Y,4", NIGHT, now)[0]:
        assert ends(after, elapsed) == {"Y": 32}
        assert after.processors[0].setup_needs == needs


def test_a_breakdown_frees_the_setter_and_a_later_advance_keeps_it_so():
    history = History(ils_tui.loads(NIGHT))
    history.apply(["advance_to", "Tue 05:00"])
    history.apply(["add_down", 0, 0, "2027-03-03 05:00", "2027-03-03 07:00"])
    assert ends(history.draft.instance, 23) == {"Y": 32}
    history.apply(["add_down", 0, 0, "2027-03-02 05:00", "2027-03-02 07:00"])
    assert ends(history.draft.instance, 23) == {"Y": 30}

    Path("night.yaml").write_text(ils_tui.dumps(history.draft.instance))
    assert "without the crew fitter" in cli("advance", "night.yaml", "Tue 07:30", "--yes").out
    assert ends(ils_tui.load("night.yaml"), 25.5) == {"Y": 30}


@pytest.mark.parametrize(
    "edit",
    [
        ["set_general", 0, "setup_left", ""],
        ["set_general", 0, "running", ""],
        ["stop_job", 0],
        ["start_job", 0, 0],
        ["finish_job", 0, 0],
    ],
)
def test_what_a_setup_needs_goes_with_the_setup(edit):
    history = History(ils_tui.loads(NIGHT.replace("time: 4}", "time: 4}, 1")))
    history.apply(["advance_to", "Tue 05:00"])
    assert history.draft.instance.processors[0].setup_needs == "crew"
    history.apply(edit)
    assert history.draft.instance.processors[0].setup_needs is None


def test_a_machine_that_is_behind_does_not_hold_up_the_setter():
    plant = """\
unit: h
start: 2027-05-03 06:00
general: [{name: P1, running: A}, {name: P2, running: C}]
crews: {setter: 1}
jobs: [{name: A, time: 2}, {name: B, time: 1}, {name: C, time: 3}, {name: D, time: 9}]
setup: {constant: 1, crew: setter}
plan: {P1: [A, B], P2: [C, D]}
sequence: [A, C, B, D]
"""
    after, _ = updated("Order,Hours;A,8;B,1;C,3;D,9", plant, "Mon 07:00")
    assert ends(after, 1) == {"A": 8, "B": 10, "C": 3, "D": 13}
