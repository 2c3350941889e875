"""The timeline and Why on the clock, against the reference that walks half an hour at a time."""

import re
from datetime import timedelta
from fractions import Fraction
from functools import partial
from itertools import groupby
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report import readable
from ils_tui.report.why import explain, rule_steps
from tests.report.why.test_plant_steps import named
from tests.support.timed import SLOT, Timed, loaded, on_shift, random_timed_plant

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def walk(rule, plants):
    """Each step of the reference, with the state before it."""
    random = Random(rule)
    for _ in range(plants):
        plant = Timed(spec := random_timed_plant(random, jobs=(2, 7)))
        timeline, left = Timeline(ils_tui.run(loaded(spec), rule)), plant.order(rule)
        free, last = [Fraction(0) for _ in plant.processors], [None for _ in plant.processors]
        for done, step in enumerate(plant.steps(rule)):
            yield plant, timeline, done, step, left, free, last
            free[step[0]], last[step[0]] = step[5], step[1]
            left.remove(step[1])


def slots(begins, ends):
    return range(begins // SLOT, -(-ends // SLOT)) if begins < ends else range(0)


def closers(plant, k, spans):
    """What Why should blame for the closed time within the spans."""
    processor, found = plant.listed[k], set()
    shifts = plant.spec["calendars"][processor["calendar"]] if "calendar" in processor else None
    for now in (slot * SLOT for span in spans for slot in slots(*span)):
        when = plant.zero + timedelta(hours=float(now))
        if shifts and not any(on_shift(shift, when) for shift in shifts):
            found.add("has no shift")
            continue
        if now < plant.moment(processor.get("free", "0")):
            found.add("is busy")
        for who, owner in ("the plant", plant.spec), (f"M{k + 1}", processor):
            for entry in owner.get("down", []):
                begins, ends = (entry, entry) if isinstance(entry, str) else entry
                if plant.moment(begins) <= now < plant.moment(ends, True):
                    found.add(f"{who} is down")
    return found


def blamed(text):
    return set(re.findall(r"has no shift|is busy|(?:the plant|M\d+) is down", text))


def when(value, timeline, end=False):
    return readable.moment(value, timeline.instance, end=end, horizon=timeline.schedule.makespan)


@pytest.mark.parametrize("rule", ["ils", "lpt", "edd"])
def test_the_timeline_and_the_choices_agree_with_the_reference(rule):
    seen = set()
    for plant, timeline, done, (k, job, start, *_), left, free, last in walk(rule, 30):
        starts = [plant.first_open(p, free[p]) for p in plant.processors]
        assert [timeline.next_start(p, done) for p in plant.processors] == starts
        active = [p for p in plant.processors if any(plant.may_run(j, p) for j in left)]
        assert [p for p in plant.processors if not timeline.is_retired(p, done)] == active
        lists = range(len(timeline.instance.lists))
        assert {j for group in lists for j in timeline.waiting(group, done, 99)} == set(left)

        reasons = dict(explain(timeline, done + 1))
        seen.update(reasons)
        assert ("Fixed" in reasons) == (job in plant.first[k]) != ("Who" in reasons)
        if "Fixed" in reasons:
            continue
        assert plant.names[job] == named("J", reasons["Job"])[0]
        if rule == "edd":
            assert ("No job left has" in reasons["Job"]) == all(plant.due[j] is None for j in left)
            ends = sorted((plant.step(p, last[p], free[p], job)[3], p) for p in plant.allowed(job))
            for end, p in ends[:3] if ends[1:] else ():
                assert f"M{p + 1} {when(end, timeline, end=True)}" in reasons["Who"]
            continue
        assert f"at {when(start, timeline)}" in reasons["Who"]
        assert ("the tie" in reasons["Who"]) == (sum(starts[p] == start for p in active) > 1)
        if "(next: " in reasons["Who"]:
            then, p = min((starts[p], p) for p in active if p != k)
            assert f"(next: M{p + 1}, {when(then, timeline)})" in reasons["Who"]
        none = all(plant.release[j] > start for j in left if plant.may_run(j, k))
        assert ("none is released" in reasons["Job"]) == none
        passed = [j for j in left[: left.index(job)] if k in plant.general or plant.group[j] == k]
        text = reasons.get("Passed", "")
        listed, more = named("J", text), re.search(r"(\d+) more (may|can)", text)
        assert len(listed) + int(more[1] if more else 0) == len(passed)
        for name, j in zip(listed, passed):
            assert name == plant.names[j]
            assert (f"{name} is not released" in text) == plant.may_run(j, k)
    assert "Fixed" in seen and ("Passed" in seen or rule == "edd")


@pytest.mark.parametrize("rule", ["ls", "ect"])
def test_waits_pauses_and_lateness_agree_with_the_reference(rule):
    seen, late = set(), 0
    for plant, timeline, done, (k, job, start, setup, begin, end), _, free, _ in walk(rule, 35):
        reasons, instance = dict(explain(timeline, done + 1)), timeline.instance
        seen.update(reasons, blamed(re.sub(r"M\d+", "M1", " ".join(reasons.values()))))
        assert ("Closed" in reasons) == (start > free[k])
        assert blamed(reasons.get("Closed", "")) == closers(plant, k, [(free[k], start)])

        ready = plant.after(k, start, setup)
        waits = plant.first_open(k, ready) < begin
        assert ("Wait" in reasons) == waits
        assert (f"wait {readable.length(begin - ready, instance)}" in reasons["End"]) == waits
        if waits:
            assert blamed(reasons["Wait"]) == closers(plant, k, [(plant.release[job], begin)])
        busy = [(start, ready), (begin, end)] if waits else [(start, end)]
        paused = sum(b - a for a, b in busy) - setup - plant.duration(job, k)
        assert (f"pause {readable.length(paused, instance)}" in reasons["End"]) == bool(paused)
        assert blamed(reasons.get("Pause", "")) == closers(plant, k, busy)
        runs = (groupby(slots(*span), partial(plant.is_open, k)) for span in busy)
        if count := sum(not is_open for run in runs for is_open, _ in run):
            how = {1: "from", 2: "twice"}.get(count, f"{count} times")
            assert f"pauses {how}" in reasons["Pause"]
        assert reasons["End"].endswith(when(end, timeline, end=True))

        late *= bool(done)
        assert timeline.late_count(done) == late
        due = plant.due[job]
        assert ("Due" in reasons) == (due is not None and end <= due)
        assert ("Late" in reasons) == (due is not None and end > due)
        if "Late" in reasons:
            late += 1
            assert reasons["Late"].startswith(f"By {readable.length(end - due, instance)}:")
            hopeless = all(
                plant.step(p, None, Fraction(0), job)[3] > due for p in plant.allowed(job)
            )
            assert ("even if it ran first" in reasons["Late"]) == hopeless
            seen.add(hopeless)
    assert seen >= {"Closed", "Wait", "Pause", "Due", True, False, "has no shift", "is busy"}
    assert seen >= {"the plant is down", "M1 is down"}


def test_a_job_of_a_billion_hours_is_explained_without_walking_through_it():
    instance = ils_tui.loads(
        "unit: h\nstart: 2027-01-11 06:00\ncalendars: {days: [Mon-Fri 06:00-14:00]}\n"
        "general: [{calendar: days}]\njobs: [{time: 1e9, due: 2027-01-12}]"
    )
    reasons = dict(explain(Timeline(ils_tui.run(instance, "edd")), 1))
    end = 25_000_000 * 168 - 64  # the last week ends on Friday at 14:00
    assert reasons["Pause"].startswith(f"The work pauses many times, {end - 10**9} h in all")
    assert reasons["End"].endswith(f"= {end} h")
    steps = " ".join(text for _, text in rule_steps("ils", instance))
    assert "can start first" in steps and "pause while" in steps and "release" not in steps
