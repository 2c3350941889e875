"""What practice says: each question, why an answer is wrong, and why the right one is right.

Numbers are exact here, even in a file with a unit, because a tie or a sum depends on them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction

from ils_tui.report.words import listing
from ils_tui.tracing.paper_state import PaperStep
from ils_tui.tracing.practice.answers import read_job, read_processor, read_time
from ils_tui.tracing.practice.mistakes import (
    JobMistake,
    ProcessorMistake,
    Slip,
    UpdateTerms,
    judge_job,
    judge_processor,
    judge_time,
)
from ils_tui.tracing.practice.quiz import Quiz
from ils_tui.util.numbers import format_for_file, rounded

_TOPICS = {
    PaperStep.CHOOSE_PROCESSOR: "processors",
    PaperStep.CHOOSE_JOB: "jobs",
    PaperStep.UPDATE: "finish times",
}


class PracticeQuestion(ABC):
    """The sentences of one question. Only `solution` gives its answer away."""

    def __init__(self, quiz: Quiz) -> None:
        self._timeline = quiz.timeline
        self._instance = quiz.timeline.instance
        self._done = quiz.done
        self._step = quiz.timeline.steps[quiz.done]
        self._processor = self._instance.processors[self._step.processor]

    @abstractmethod
    def title(self) -> str:
        """Return the question itself."""

    @abstractmethod
    def prompt(self) -> str:
        """Return what stands before the answer."""

    @abstractmethod
    def given(self) -> list[str]:
        """Return the facts from which the answer follows."""

    @abstractmethod
    def hint(self) -> str:
        """Return the rule that gives the answer."""

    @abstractmethod
    def why_wrong(self, text: str) -> str | None:
        """Return why this answer is wrong, or None if it is right. Raise BadValue for no answer."""

    @abstractmethod
    def solution(self) -> str:
        """Return the right answer, with its reason."""

    def _finish_time(self, processor: int) -> str:
        return format_for_file(self._timeline.finish_time(processor, self._done))


class _ProcessorQuestion(PracticeQuestion):
    """Step 2."""

    def title(self) -> str:
        return "Which processor gets the next job?"

    def prompt(self) -> str:
        return "p ="

    def given(self) -> list[str]:
        facts = []
        for number, processor in enumerate(self._instance.processors):
            if self._timeline.is_retired(number, self._done):
                facts.append(f"{processor.name} has no job left")
            else:
                facts.append(f"{processor.name} is free at {self._finish_time(number)}")
        return facts

    def hint(self) -> str:
        return "Of those that have not retired, take the least MT; on a tie, the lowest number."

    def why_wrong(self, text: str) -> str | None:
        processor = read_processor(self._instance, text)
        mistake = judge_processor(self._timeline, self._done, processor)
        if mistake is None:
            return None
        name = self._instance.processors[processor].name
        if mistake is ProcessorMistake.RETIRED:
            group = self._instance.group_names[processor]
            return f"{name} has retired: it runs only the jobs of {group}, and none is left."
        free = f"{name} is free at {self._finish_time(processor)}"
        if mistake is ProcessorMistake.FREE_LATER:
            return f"{free}, but another processor that has not retired is free sooner."
        return f"{free}, but so is another processor, and a tie goes to the lowest number."

    def solution(self) -> str:
        tied = []
        for number, processor in enumerate(self._instance.processors):
            if judge_processor(self._timeline, self._done, number) is ProcessorMistake.LOSES_TIE:
                tied.append(processor.name)
        free = f"{self._processor.name} is free first, at {format_for_file(self._step.start)}"
        if tied:
            return f"{free}. It ties with {listing(tied)}, but has the lowest number."
        return f"{free}."


class _JobQuestion(PracticeQuestion):
    """Step 3."""

    def title(self) -> str:
        group = self._processor.group
        kind = "general-purpose" if group is None else f"of {self._instance.group_names[group]}"
        return f"Which job does {self._processor.name} ({kind}) take?"

    def prompt(self) -> str:
        return "J(r,q) ="

    def _next_jobs(self) -> list[int]:
        groups = range(len(self._instance.groups))
        return [job for group in groups for job in self._timeline.waiting(group, self._done, 1)]

    def given(self) -> list[str]:
        facts = []
        for job in self._next_jobs():
            group, position = self._instance.place_of(job)
            facts.append(f"i_{group + 1} = {position + 1} ({self._instance.job_name(job)})")
        return facts

    def hint(self) -> str:
        if self._processor.group is not None:
            return "A special-purpose processor takes the next job of its own group."
        if self._timeline.schedule.rule == "ls":
            return "Under ls, a general-purpose processor takes the first job left in the file."
        return "Take the next job of the group with the least i_r; on a tie, the lowest group."

    def why_wrong(self, text: str) -> str | None:
        job = read_job(self._instance, text)
        mistake = judge_job(self._timeline, self._done, job)
        if mistake is None:
            return None
        name = self._instance.job_name(job)
        group, position = self._instance.place_of(job)
        group_name = self._instance.group_names[group]
        index = f"{name} is next in {group_name}, with i_{group + 1} = {position + 1}"
        match mistake:
            case JobMistake.ALREADY_PLACED:
                number = self._timeline.step_number(job)
                holder = self._instance.processors[self._timeline.steps[number - 1].processor]
                return f"{name} is already placed: assignment {number} gave it to {holder.name}."
            case JobMistake.OTHER_GROUP:
                return (
                    f"{name} belongs to {group_name}, but {self._processor.name} is "
                    "special-purpose, and runs only its own group's jobs."
                )
            case JobMistake.NOT_NEXT:
                return (
                    f"{name} is job {position + 1} of {group_name}, and an earlier one still "
                    "waits. A group's jobs are taken in order."
                )
            case JobMistake.GREATER_INDEX:
                return f"{index}, but another group in Q1 has a smaller index."
            case JobMistake.LOSES_TIE:
                return f"{index}, but another group has that index too. A tie goes to the lowest."
            case JobMistake.LATER_IN_FILE:
                return f"{name} is next in {group_name}, but a job earlier in the file still waits."

    def solution(self) -> str:
        name = self._instance.job_name(self._step.job)
        group, position = self._instance.place_of(self._step.job)
        choice = f"{name} is next in {self._instance.group_names[group]}"
        if self._processor.group is not None:
            return f"{choice}, which is {self._processor.name}'s own group."
        if self._timeline.schedule.rule == "ls":
            return f"{name} is the first job left in the file."
        mistakes = [judge_job(self._timeline, self._done, job) for job in self._next_jobs()]
        if JobMistake.LOSES_TIE in mistakes:
            return f"{choice}, the lowest of the groups with the least index, {position + 1}."
        return f"{choice}, which has the least index, {position + 1}."


class _TimeQuestion(PracticeQuestion):
    """Step 4."""

    def __init__(self, quiz: Quiz) -> None:
        super().__init__(quiz)
        self._p = self._step.processor + 1
        self._terms = UpdateTerms.of(self._timeline, self._done)

    def title(self) -> str:
        job = self._instance.job_name(self._step.job)
        return f"When does {self._processor.name} finish {job}?"

    def prompt(self) -> str:
        return f"MT_{self._p} ="

    def given(self) -> list[str]:
        MT, w, t, s = map(format_for_file, self._terms)
        before = self._instance.job_name(self._timeline.last_job(self._step.processor, self._done))
        job = self._instance.job_name(self._step.job)
        return [
            f"old MT_{self._p} = {MT}",
            f"setup w({before}, {job}) = {w}",
            f"time t = {t}",
            f"speed s_{self._p} = {s}",
        ]

    def hint(self) -> str:
        return "The new MT is the old MT + w + t/s."

    def why_wrong(self, text: str) -> str | None:
        typed = read_time(self._instance, text)
        mistake = judge_time(self._timeline, self._done, typed)
        if mistake is None:
            return None
        MT, w, t, s = map(format_for_file, self._terms)
        work = self._work("/")
        name = self._processor.name
        other = self._instance.processors[mistake.processor].name
        other_MT = self._finish_time(mistake.processor)
        reasons = {
            Slip.SETUP_FORGOTTEN: f"{MT} + {work}, which leaves out the setup, w = {w}",
            Slip.SETUP_DIVIDED: f"{MT} + ({w} + {t})/{_operand(s)}, but the speed does not "
            "shorten the setup",
            Slip.TIME_NOT_DIVIDED: f"{MT} + {w} + {t}, which leaves out {name}'s speed, {s}",
            Slip.TIME_MULTIPLIED: f"{MT} + {w} + {self._work(' × ')}, but the speed divides the "
            "time: a faster processor needs less",
            Slip.OLD_MT_FORGOTTEN: f"{w} + {work}, the time that this job takes, but {name} is "
            f"busy until {MT} before it",
            Slip.TIME_FORGOTTEN: f"{MT} + {w}, when the setup ends. The job has yet to run",
            Slip.NOTHING_ADDED: f"the old MT, when {name} starts on this job",
            Slip.OTHER_MT: f"{other_MT} + {w} + {work}, but {other_MT} is the MT of {other}, "
            f"not of {name}",
            Slip.BADLY_ROUNDED: "close. Give a fraction, or a correctly rounded decimal",
            Slip.TOO_SMALL: f"too early: {name} needs longer for the setup and the job",
            Slip.TOO_LARGE: f"too late: {name} is done with the setup and the job before that",
        }
        return f"{text.strip()} is {reasons[mistake.slip]}."

    def solution(self) -> str:
        MT, w, _, _ = map(format_for_file, self._terms)
        return f"MT_{self._p} = {MT} + {w} + {self._work('/')} = {_in_full(self._step.end)}."

    def _work(self, operator: str) -> str:
        """Return the time and the speed with an operator between them: `9/3`, `(7/3)/2`."""
        time = format_for_file(self._terms.t)
        speed = format_for_file(self._terms.s)
        return _operand(time) + operator + _operand(speed)


def _operand(number: str) -> str:
    return f"({number})" if "/" in number else number


def _in_full(value: Fraction) -> str:
    """Return the exact value, and after a fraction its size: `7.5`, `92/3 ≈ 30.67`."""
    exact = format_for_file(value)
    return f"{exact} ≈ {rounded(value)}" if "/" in exact else exact


def open_question(quiz: Quiz) -> PracticeQuestion:
    """Return the question that an unfinished quiz stands at."""
    if quiz.step is PaperStep.CHOOSE_PROCESSOR:
        return _ProcessorQuestion(quiz)
    if quiz.step is PaperStep.CHOOSE_JOB:
        return _JobQuestion(quiz)
    return _TimeQuestion(quiz)


def score_text(quiz: Quiz) -> str:
    """Return `7/9`: the answers that were right at the first try, and the questions closed."""
    return f"{quiz.right_at_first_try.total()}/{quiz.asked.total()}"


def final_score_text(quiz: Quiz) -> str:
    """Return the score, in all and for each kind of question."""
    parts = []
    for step, topic in _TOPICS.items():
        parts.append(f"{topic} {quiz.right_at_first_try[step]}/{quiz.asked[step]}")
    return f"{score_text(quiz)} right at the first try: {', '.join(parts)}."


def output_text(quiz: Quiz) -> str:
    """Return the outcome of Step 5."""
    schedule = quiz.timeline.schedule
    last = schedule.instance.processors[schedule.finish_times.index(schedule.makespan)]
    return f"T_LS, the largest MT, is {_in_full(schedule.makespan)}, on {last.name}."
