"""Why a step happened, in plain words and with its numbers."""

from __future__ import annotations

from fractions import Fraction
from heapq import nsmallest
from typing import NamedTuple

from ils_tui.core.errors import printable
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short
from ils_tui.core.setups import setup_between
from ils_tui.core.timeline import Timeline
from ils_tui.report.words import listing, plural, with_unit

_RULE_SUMMARIES = {
    "ils": "The processor that is free first takes its own group's next job or, if it is "
    "general-purpose, the job with the least index.",
    "ls": "The processor that is free first takes the first job left, in file order, "
    "that it may run.",
    "lpt": "The processor that is free first takes the longest job left that it may run.",
    "ect": "Jobs go longest first, each to the processor where it would end soonest.",
}


_JOB_CHOICES = {
    "ils": "A special-purpose processor takes its own group's next job. A general-purpose one "
    "takes the next job of the group whose next index is least; on a tie, the lowest group.",
    "ls": "It takes the first job left, in file order, that it may run.",
    "lpt": "It takes the longest job left that it may run; on a tie, the first in the file.",
}


class Reason(NamedTuple):
    label: str
    text: str


def explain(timeline: Timeline, number: int) -> list[Reason]:
    """The reasons for step `number`, from 1. Step 0 is the state before the first."""
    return _Explanation(timeline, number).reasons() if number else _opening(timeline)


def algorithm(rule: str) -> list[Reason]:
    """The rule in general, numbered as the paper numbers its steps."""
    choices = [
        "Take the longest job left; on a tie, the first in the file.",
        "Of the processors that may run it, take the one where it would end soonest, setup "
        "included; on a tie, the lowest number.",
    ]
    if rule != "ect":
        choices = [
            "A group with no job left retires with its processor. Of the other processors, take "
            "the one that is free first; on a tie, the lowest number.",
            _JOB_CHOICES[rule],
        ]
    texts = [
        "Every processor's finish time is 0, and every job is waiting.",
        *choices,
        "Append the job, and add setup + time / speed to the processor's finish time. Go to 2.",
        "When no job is left, the makespan is the latest finish time.",
    ]
    return [Reason(str(number), text) for number, text in enumerate(texts, 1)]


def setup_origin(instance: Instance, before: int, job: int) -> str:
    """The setup between two jobs, and the rule of the file that gives it."""
    time, source = setup_between(instance, before, job)
    pair = f"{instance.job_name(before)} → {instance.job_name(job)}"
    if source == "none":
        return printable("0: the file gives none" + f" for {pair}" * any(instance.setups) + ".")
    constant, factor = instance.setups[:2]
    terms = [f"constant {short(constant)}"] * bool(constant)
    terms += [f"factor {short(factor)} × time {short(instance.job(job).time)}"] * bool(factor)
    origin = {
        "matrix": f"the matrix: {pair}",
        "pair": f"the job pair {pair}",
        "own": "the job's own setup",
        "family": f"the family table: {instance.family_of(before)} → {instance.family_of(job)}",
        "formula": " + ".join(terms),
    }[source]
    return printable(f"{short(time)}, from {origin}.")


def _opening(timeline: Timeline) -> list[Reason]:
    instance = timeline.instance
    waiting = f"Every processor is free at 0. Waiting: {plural(instance.job_count, 'job')}."
    reasons = [Reason("Start", waiting), Reason("Rule", _RULE_SUMMARIES[timeline.schedule.rule])]
    names = zip(instance.group_names, instance.groups)
    if empty := [printable(name) for name, group in names if not group.jobs]:
        reasons.append(Reason("Retire", f"Without jobs, so retired at once: {listing(empty)}."))
    return reasons


class _Explanation:
    def __init__(self, timeline: Timeline, number: int) -> None:
        self._timeline = timeline
        self._instance = timeline.instance
        self._rule = timeline.schedule.rule
        self._done = number - 1  # the choice was made in the state before this step
        self._step = timeline.steps[self._done]
        self._group = self._instance.group_of(self._step.job)
        self._job = self._job_name(self._step.job)
        self._processor = self._processor_name(self._step.processor)
        self._time = self._instance.job(self._step.job).time

    def reasons(self) -> list[Reason]:
        if self._rule == "ect":
            reasons = [Reason("Job", self._longest_job()), Reason("Who", self._ends_soonest())]
        else:
            reasons = [Reason("Who", self._free_first()), Reason("Job", self._which_job())]
        reasons += [Reason("Setup", self._setup()), Reason("End", self._end())]
        timeline, number = self._timeline, self._done + 1
        if timeline.retires_at(self._group) == number:
            text = f"{self._group_name(self._group)} has no job left, so it retires with "
            text += f"{self._processor_name(self._group)}."
            if number == len(timeline):
                text += f" Done: makespan {with_unit(timeline.schedule.makespan, self._instance)}."
            reasons.append(Reason("Retire", text))
        return reasons

    def _free_first(self) -> str:
        timeline, done, chosen = self._timeline, self._done, self._step.processor
        start = self._step.start
        tied, passed_over, later = [], [], []
        moments = timeline.moments(done)
        for processor, moment in enumerate(moments):
            if timeline.is_retired(processor, done):
                if (moment, processor) < (moments[chosen], chosen):
                    passed_over.append(processor)
            elif moment == moments[chosen]:
                tied.append(processor)
            else:
                later.append((moment, processor))
        if len(tied) > 1:
            text = f"{self._names(tied)} are free at {short(start)}; the tie goes to the lowest "
            text += f"number, {self._processor}."
        elif later:
            _, runner_up = min(later)
            finish = timeline.finish_time(runner_up, done)
            text = f"{self._processor} is free first, at {short(start)} "
            text += f"(next: {self._processor_name(runner_up)}, {short(finish)})."
        else:
            text = f"{self._processor} is the only processor left, free at {short(start)}."
        if passed_over:
            text += f" {self._names(passed_over)} {'have' if passed_over[1:] else 'has'} retired."
        return text

    def _which_job(self) -> str:
        group = self._group_name(self._group)
        if self._step.processor < len(self._instance.groups):
            which = "longest job left" if self._rule == "lpt" else "next job"
            return f"It serves only {group}, whose {which} is {self._job}."
        opening = "General-purpose, so it takes the"
        if self._rule == "ls":
            return f"{opening} first job left in file order: {self._job}."
        is_lpt = self._rule == "lpt"
        criterion = "longest job left" if is_lpt else "least next index"
        ranks = {g: self._rank(g) for g in self._active_groups()}
        if len(ranks) == 1:
            return f"{opening} {criterion}: {self._job}, from {group}, the only group left."
        unit = self._instance.scaled.ticks_per_unit if is_lpt else 1
        shown = ranks if len(ranks) <= 4 else nsmallest(4, ranks, key=ranks.__getitem__)
        values = [f"{self._group_name(g)} {short(Fraction(abs(ranks[g]), unit))}" for g in shown]
        tie = sum(rank == ranks[self._group] for rank in ranks.values()) > 1
        outcome = "; the tie goes to the lowest group:" if tie else ":"
        figures = listing(values, last=", ", total=len(ranks))
        return f"{opening} {criterion} ({figures}){outcome} {self._job}."

    def _longest_job(self) -> str:
        following = self._timeline.steps[self._done + 1 : self._done + 2]
        text = f"{self._job} is the longest job left ({short(self._time)})"
        if following and self._instance.job(following[0].job).time == self._time:
            return f"{text}; it ties with {self._job_name(following[0].job)} but is listed first."
        return f"{text}."

    def _ends_soonest(self) -> str:
        instance, timeline, done = self._instance, self._timeline, self._done
        ends = sorted(
            (
                timeline.finish_time(processor, done)
                + setup_between(instance, timeline.last_job(processor, done), self._step.job).time
                + self._time / instance.processors[processor].speed,
                processor,
            )
            for processor in instance.allowed_processors(self._group)
        )
        if len(ends) == 1:
            return f"Only {self._processor} may run it."
        values = [f"{self._processor_name(processor)} {short(end)}" for end, processor in ends]
        tie = "; the tie goes to the lowest number" if ends[0][0] == ends[1][0] else ""
        return f"It ends soonest on {self._processor} ({listing(values, last=', ')}){tie}."

    def _setup(self) -> str:
        before = self._timeline.last_job(self._step.processor, self._done)
        return setup_origin(self._instance, before, self._step.job)

    def _end(self) -> str:
        step, speed = self._step, self._instance.processors[self._step.processor].speed
        time, divisor = (
            f"({text})" if "/" in text else text for text in (short(self._time), short(speed))
        )
        return (
            f"{short(step.start)} + setup {short(step.setup)} + time {time} / speed {divisor} "
            f"= {short(step.end)}"
        )

    def _active_groups(self) -> list[int]:
        groups = range(len(self._instance.groups))
        return [group for group in groups if not self._timeline.is_retired(group, self._done)]

    def _rank(self, group: int) -> int:
        """What a general-purpose processor minimises over the groups."""
        if self._rule == "lpt":
            return -self._instance.scaled.times[self._timeline.waiting(group, self._done, 1)[0]]
        return self._timeline.taken(group, self._done) + 1

    def _names(self, processors: list[int]) -> str:
        return listing(list(map(self._processor_name, processors[:5])), 5, total=len(processors))

    def _processor_name(self, processor: int) -> str:
        return printable(self._instance.processors[processor].name)

    def _group_name(self, group: int) -> str:
        return printable(self._instance.group_names[group])

    def _job_name(self, job: int) -> str:
        return printable(self._instance.job_name(job))
