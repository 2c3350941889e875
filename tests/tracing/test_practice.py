"""The judging of answers, held against the reference, and the reading of what a student types."""

from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.dispatch.rules import run
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.practice_text import open_question
from ils_tui.tracing.practice.answers import TypedTime, read_job, read_processor, read_time
from ils_tui.tracing.practice.mistakes import (
    JobMistake,
    ProcessorMistake,
    Slip,
    judge_job,
    judge_processor,
    judge_time,
)
from ils_tui.tracing.practice.quiz import Quiz, check_can_practise
from ils_tui.util.errors import BadValue
from tests.support.reference import Model, bundled, instance_of, random_spec

NAMED = ils_tui.loads("""
unit: h
groups:
  - {processor: Lathe, speed: 3, jobs: [{name: Big gear, time: 7}, 2]}
  - {processor: "1", speed: 1, jobs: [{name: "1.2", time: 1}]}
general: 2
""")


class Moment:
    """The state before one assignment, worked out from the reference alone."""

    def __init__(self, model, timeline, steps, done):
        self.model = model
        self.timeline = timeline
        self.done = done
        self.step = steps[done]
        self.placed = [model.jobs[step.job] for step in steps[:done]]
        self.MT = dict.fromkeys(range(1, model.N + 1), Fraction(0))
        for step in steps[:done]:
            self.MT[step.processor + 1] = step.end
        self.i = {}
        for r, index in model.jobs:
            if (r, index) not in self.placed:
                self.i.setdefault(r, index)
        self.active = [k for k in self.MT if k in self.i or k > model.n]


def moments():
    random = Random(1)
    for _ in range(60):
        spec = random_spec(random, jobs=(1, 9))
        model = Model(spec)
        for rule in ("ils", "ls"):
            timeline = Timeline(run(instance_of(spec), rule))
            steps = model.steps(rule)
            for done in range(len(steps)):
                yield Moment(model, timeline, steps, done)


def test_every_processor_is_judged_with_a_true_cause():
    seen = set()
    for now in moments():
        least = min(now.MT[k] for k in now.active)
        for k, finish in now.MT.items():
            is_tied = k in now.active and finish == least
            is_true = {
                None: k == now.step.processor + 1,
                ProcessorMistake.RETIRED: k not in now.active,
                ProcessorMistake.FREE_LATER: k in now.active and finish > least,
                ProcessorMistake.LOSES_TIE: is_tied and k > now.step.processor + 1,
            }
            mistake = judge_processor(now.timeline, now.done, k - 1)
            assert [kind for kind in is_true if is_true[kind]] == [mistake]
            seen.add(mistake)
    assert seen == {None, *ProcessorMistake}


def test_every_job_is_judged_with_a_true_cause():
    seen = set()
    for now in moments():
        p = now.step.processor + 1
        is_ils = now.timeline.schedule.rule == "ils"
        for job, (r, index) in enumerate(now.model.jobs):
            competes = p > now.model.n and now.i.get(r) == index
            is_least = index == min(now.i.values())
            has_lower_tie = any(h < r and now.i[h] == index for h in now.i)
            is_true = {
                None: job == now.step.job,
                JobMistake.ALREADY_PLACED: (r, index) in now.placed,
                JobMistake.OTHER_GROUP: p not in now.model.allowed((r, index)),
                JobMistake.NOT_NEXT: index > now.i.get(r, index),
                JobMistake.GREATER_INDEX: is_ils and competes and not is_least,
                JobMistake.LOSES_TIE: is_ils and competes and is_least and has_lower_tie,
                JobMistake.LATER_IN_FILE: not is_ils and competes and r > min(now.i),
            }
            mistake = judge_job(now.timeline, now.done, job)
            assert is_true[mistake]
            assert (mistake is None) == is_true[None]
            seen.add(mistake)
    assert seen == {None, *JobMistake}


def test_every_slip_is_recognised_and_leads_to_the_number_typed():
    seen = set()
    for now in moments():
        p = now.step.processor + 1
        w = now.step.setup
        t = now.model.t(now.model.jobs[now.step.job])
        s = now.model.speed[p]
        results = {
            (Slip.SETUP_FORGOTTEN, p): now.MT[p] + t / s,
            (Slip.SETUP_DIVIDED, p): now.MT[p] + w / s + t / s,
            (Slip.TIME_NOT_DIVIDED, p): now.MT[p] + w + t,
            (Slip.TIME_MULTIPLIED, p): now.MT[p] + w + t * s,
            (Slip.OLD_MT_FORGOTTEN, p): now.step.end - now.MT[p],
            (Slip.TIME_FORGOTTEN, p): now.MT[p] + w,
            (Slip.NOTHING_ADDED, p): now.MT[p],
            (Slip.TOO_SMALL, p): now.step.end - Fraction(1, 1009),
            (Slip.TOO_LARGE, p): now.step.end + Fraction(1, 1009),
        }
        for k, finish in now.MT.items():
            results[Slip.OTHER_MT, k] = finish + w + t / s
        for value in results.values():
            mistake = judge_time(now.timeline, now.done, TypedTime(value))
            assert (mistake is None) == (value == now.step.end)
            if mistake is not None:
                assert results[mistake.slip, mistake.processor + 1] == value
                seen.add(mistake.slip)
    assert seen == set(Slip) - {Slip.BADLY_ROUNDED}


def time_question():
    """Returns the question for 5 + 2 + 71/3 = 92/3, with the other processor free at 40."""
    instance = ils_tui.loads("""
        groups: [{speed: 3, jobs: [9, 71]}, {speed: 1, jobs: [38]}]
        general: 0
        setup: {constant: 2}
    """)
    quiz = Quiz(Timeline(run(instance, "ils")), 2)
    quiz.close_question(is_revealed=True)
    quiz.close_question(is_revealed=True)
    return open_question(quiz)


@pytest.mark.parametrize("text", ["92/3", "30 2/3", "184 / 6", "30.67", "30,7", "≈30.667"])
def test_a_time_may_be_exact_or_correctly_rounded(text):
    question = time_question()
    assert question.why_wrong(text) is None
    assert question.solution() == "MT_1 = 5 + 2 + 71/3 = 92/3 ≈ 30.67."


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("28.67", "5 + 71/3, which leaves out the setup, w = 2"),
        ("88/3", "5 + (2 + 71)/3"),
        ("78", "leaves out M1's speed, 3"),
        ("220", "5 + 2 + 71 × 3"),
        ("25 2/3", "M1 is busy until 5"),
        ("65.7", "40 is the MT of M2"),
        ("7", "when the setup ends"),
        ("5", "the old MT"),
        ("30.66", "close"),
        ("31", "close"),
        ("30.60", "too early"),
        ("32", "too late"),
    ],
)
def test_a_wrong_time_gets_its_own_reason_but_not_the_answer(text, reason):
    sentence = time_question().why_wrong(text)
    assert reason in sentence
    assert "92/3" not in sentence and "30.67" not in sentence


def test_processors_and_jobs_are_read_by_name_and_by_number():
    example = bundled("example-3.2")
    for text in ["M4", "m4", " 4 ", "M_4", "p = 4"]:
        assert read_processor(example, text) == 3
    for text in ["J2.3", "j2.3", "2.3", "J(2,3)", "(2, 3)", "2,3", "2 3"]:
        assert example.job_name(read_job(example, text)) == "J2.3"

    assert [read_processor(NAMED, text) for text in ["lathe", "M1", "1", "M3"]] == [0, 0, 1, 2]
    assert [read_job(NAMED, text) for text in ["big GEAR", "1.1", "1 2", "1.2"]] == [0, 0, 1, 2]
    assert read_time(NAMED, "7/3 h") == TypedTime(Fraction(7, 3))


@pytest.mark.parametrize(
    ("read", "texts"),
    [
        (read_processor, ["0", "5", "M", "J1.1", "-1", "9" * 5000]),
        (read_job, ["12", "0.1", "1.0", "1.3", "3.1", "gear", "M1"]),
        (read_time, ["soon", "1/0", "1 2", "2+3", "3 1/0", "1e999", "9" * 5000]),
    ],
)
def test_text_that_is_no_answer_is_refused(read, texts):
    for text in texts:
        with pytest.raises(BadValue):
            read(NAMED, text)


def test_too_many_processors_are_refused():
    check_can_practise(ils_tui.loads("{groups: [{speed: 1, jobs: [1]}], general: 19}"), "ils")
    with pytest.raises(BadValue, match="at most 20 processors"):
        check_can_practise(ils_tui.loads("{groups: [{speed: 1, jobs: [1]}], general: 20}"), "ils")
