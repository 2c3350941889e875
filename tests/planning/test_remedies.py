"""The causes of a late job and its remedies, against a reference that walks the clock."""

from collections import Counter
from copy import deepcopy
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.editing.history import History
from ils_tui.model.calendar.clock import format_moment
from ils_tui.planning.late_causes import time_account
from ils_tui.planning.overtime import DAYS_SEARCHED, HOUR, Overtime
from ils_tui.planning.remedies import AddedOvertime, LaterDueDate, Move, advise
from ils_tui.report.why.late import LateCauseText, RemedyText
from tests.support.holds import ToolShop, random_tool_shop
from tests.support.plant import Plant
from tests.support.products import random_shop
from tests.support.timed import CLOCK_KEYS, SLOT, loaded

pytestmark = pytest.mark.filterwarnings("ignore:.*never changes")

PLANTS = pytest.mark.parametrize("random_spec", [random_shop, random_tool_shop])

WEEK = """
unit: h
start: 2027-05-03 06:00
calendars: {two: [Mon-Fri 06:00-22:00], days: [Mon-Fri 06:00-14:00]}
general: [{name: P1, calendar: two}]
"""


def cases(random_spec, seed, count):
    random = Random(seed)
    for _ in range(count):
        spec = random_spec(random, clock_keys=CLOCK_KEYS)
        spec["objective"] = random.choice(["tardiness", "late_jobs", "makespan"])
        entries = Plant(spec).entry
        # Due dates near the ends, as those that the spec draws are mostly out of reach.
        for step in ils_tui.run(loaded(spec), "lpt").steps:
            entries[step.job]["due"] = str(int(step.end * random.uniform(0.5, 1.5) * 2) / 2)
        yield random, spec, ils_tui.run(loaded(spec), "lpt")


def open_hours(shop, k, begins, ends):
    slots = range(begins // SLOT, ends // SLOT + 1)
    return sum(
        max(0, min(ends, (slot + 1) * SLOT) - max(begins, slot * SLOT))
        for slot in slots
        if shop.is_open(k, slot)
    )


def ends_in(spec, schedule):
    steps = ToolShop(spec).place_queues(schedule.queues, schedule.sequence)
    return {step.job: step.end for step in steps}


def with_overtime(spec, spans):
    spec = deepcopy(spec)
    for worker, begins, ends, _ in spans:
        owner = spec["crews"][worker] if isinstance(worker, str) else Plant(spec).listed[worker]
        hours = [str(Fraction(begins, HOUR)), str(Fraction(ends, HOUR))]
        owner["overtime"] = [*owner.get("overtime", []), hours]
    return spec


def page(text, name):
    instance = ils_tui.loads(text)
    schedule = ils_tui.run(instance, "plan")
    [step] = [step for step in schedule.late_steps if instance.job_name(step.job) == name]
    advice = advise(schedule, step)
    remedies = RemedyText(schedule, step, advice)
    lines = [text for _, text in LateCauseText(schedule, step, advice).reasons()]
    return [*lines, *map(remedies.action, advice.remedies), remedies.not_offered()]


@PLANTS
def test_the_account_agrees_with_the_clock(random_spec):
    seen = Counter()
    for _, spec, schedule in cases(random_spec, 1, 15):
        shop = ToolShop(spec)
        placed = shop.placed_queues(schedule.queues, schedule.sequence)
        for step in schedule.late_steps:
            k = step.processor
            queue = [each for each in placed.queue(k) if each.end <= step.end]
            due = max(0, shop.due[step.job])
            release_waits = 0
            for each in queue:
                setup_end = shop.setup_end(k, shop.crew(each.job, k), each.start, each.setup)
                release_waits += open_hours(shop, k, setup_end, each.begin)

            account = time_account(schedule, step)
            assert account.working_lateness == open_hours(shop, k, due, queue[-1].end)
            assert account.available == open_hours(shop, k, 0, due)
            assert account.own_work == shop.duration(step.job, k)
            assert account.earlier_work == sum(shop.duration(each.job, k) for each in queue[:-1])
            assert account.setups == sum(each.setup for each in queue)
            releases = [idle.length for idle in account.idle_times if idle.kind == "release"]
            assert sum(releases) == release_waits
            seen.update(idle.kind for idle in account.idle_times)
    assert len(seen) == (3 if random_spec is random_tool_shop else 1)


@pytest.mark.slow
@PLANTS
def test_each_remedy_does_what_it_says_and_no_half_hour_of_overtime_is_spare(random_spec):
    seen = Counter()
    for random, spec, schedule in cases(random_spec, 2, 20):
        if not schedule.late_steps:
            continue
        step = random.choice(schedule.late_steps)
        due = ToolShop(spec).due[step.job]
        advice = advise(schedule, step)
        assert LateCauseText(schedule, step, advice).reasons()
        for change, edit, after, _ in advice.remedies:
            seen[type(change)] += 1
            history = History(schedule.instance)
            assert history.apply(edit, within_limits=True)
            assert ils_tui.run(history.draft.instance, "plan").steps == after.steps

            spans = change.spans if isinstance(change, AddedOvertime) else ()
            ends = ends_in(with_overtime(spec, spans), after)
            assert ends == {each.job: each.end for each in after.steps}
            if isinstance(change, LaterDueDate):
                promise = ToolShop(spec).moment(format_moment(change.due), day_end=True)
                assert 0 <= promise - ends[step.job] < 24
            else:
                assert ends[step.job] <= due
            for span in spans:
                others = [other for other in spans if other is not span]
                shorter = span._replace(ends=span.ends - HOUR // 2)
                assert span.length % (HOUR // 2) == 0
                assert ends_in(with_overtime(spec, [*others, shorter]), after)[step.job] > due
    assert min(seen[kind] for kind in (Move, AddedOvertime, LaterDueDate)) >= 3, seen


@pytest.mark.slow
def test_on_independent_queues_no_less_overtime_would_do():
    compared = 0
    for _, spec, schedule in cases(random_shop, 4, 15):
        for step in schedule.late_steps:
            shop = ToolShop(spec)
            k = step.processor
            due = shop.due[step.job]
            always = ToolShop(with_overtime(spec, [Overtime(k, 0, due * HOUR)]))
            closed = [
                Overtime(k, slot * HOUR // 2, (slot + 1) * HOUR // 2)
                for slot in reversed(range(due // SLOT))
                if always.is_open(k, slot) and not shop.is_open(k, slot)
            ]
            changes = [remedy.change for remedy in advise(schedule, step).remedies]
            offered = [change.spans for change in changes if isinstance(change, AddedOvertime)]
            # A later half hour does at least as much for the job as an earlier one.
            for spans in offered:
                closed = closed[: sum(span.length for span in spans) // (HOUR // 2) - 1]
                compared += 1
            if due <= DAYS_SEARCHED * 24:
                assert ends_in(with_overtime(spec, closed), schedule)[step.job] > due
    assert compared > 5


@PLANTS
def test_always_taking_the_first_remedy_ends_with_no_job_late(random_spec):
    taken = 0
    for random, _, schedule in cases(random_spec, 3, 12):
        history = History(schedule.instance)
        seen = []
        while schedule.late_steps:
            first, *_ = advise(schedule, random.choice(schedule.late_steps)).remedies
            history.apply(first.edit)
            assert history.draft.instance not in seen and len(seen) < 30
            seen.append(history.draft.instance)
            schedule = ils_tui.run(history.draft.instance, "plan")
        taken += len(seen)
    assert taken > 12


def test_a_weekend_is_not_counted_and_overtime_takes_saturdays_usual_hours():
    jobs = "jobs: [{name: A, time: 70, due: 2027-05-07}, {name: B, time: 15.75, due: 2027-05-09}]"
    assert page(f"{WEEK}{jobs}\nplan: {{P1: [A, B]}}", "B") == [
        "By 5.75 working hours, 11.75 h by the clock. "
        "It ends at Mon 10 May 11:45, and is due at Sun 9 May 24:00.",
        "P1 is short of 5.75 h before the due date.",
        "85.75 h on P1: 15.75 h for the job itself, 70 h for 1 job before it.",
        "80 h before the due date.",
        "Work overtime: 6 h on P1, Sat 8 May 06:00 to 12:00",
        "Promise B for Mon 10 May",
        "Not offered, as the plan would not gain: Move B to P1, first. "
        "Tardiness 11.75 → 59.75 h, Late 1 → 1.",
    ]


def test_the_setter_works_overtime_only_for_the_changeover():
    text = WEEK + (
        "crews: {setters: {calendar: days}}\nsetup: {crew: setters, constant: 1}\n"
        "jobs: [{name: A, time: 79}, {name: B, time: 3, due: 2027-05-08}]\n"
        "plan: {P1: [A, B]}"
    )
    text = text.replace("calendar: two}", "calendar: two, first: [A]}")
    assert (
        "Work overtime: 4 h on P1, Sat 8 May 06:00 to 10:00; "
        "1 h of the crew setters, Sat 8 May 06:00 to 07:00"
    ) in page(text, "B")


def test_a_wait_for_a_tool_names_who_has_it_and_that_job_may_give_way():
    text = (
        "unit: h\ngeneral: [P1, P2]\nresources: {T1: 1}\njobs:\n"
        "  - {name: A, time: 5, uses: [T1], only: P1}\n"
        "  - {name: B, time: 2, uses: [T1], only: P2, due: 4}\n"
        "plan: {P1: [A], P2: [B]}\nsequence: [A, B]"
    )
    lines = page(text, "B")
    assert "P2 waits for 5 h: B needs T1, on P1 for A until 5 h." in lines
    assert "Let B have T1 before A" in lines


def test_a_job_that_is_too_long_cannot_be_on_time():
    text = f"{WEEK}jobs: [{{name: A, time: 17, due: 2027-05-03}}]\nplan: {{P1: [A]}}"
    _, cause, _, _, overtime, *_ = page(text, "A")
    assert cause == (
        "It cannot be on time without overtime: "
        "even first on P1 it would not end before Tue 4 May 07:00."
    )
    assert overtime == "Work overtime: 1 h on P1, Mon 3 May 22:00 to 23:00"
