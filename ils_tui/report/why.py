"""Why a step happened, in plain words and with its numbers."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from heapq import nsmallest
from itertools import islice
from typing import NamedTuple

from ils_tui.core.errors import printable
from ils_tui.core.instance import START, Instance
from ils_tui.core.numbers import short
from ils_tui.core.setups import family_row, setup_between
from ils_tui.core.timeline import Timeline
from ils_tui.report.words import listing, plural, processor_names, with_unit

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

_PLANT_ILS = (
    "The processor that is free first takes, of the jobs left that it may run, the one with the "
    "least index: its position in its own list."
)
_PLANT_RETIREMENT = (
    "A processor with no job left that it may run retires. Of the others, take the one that is "
    "free first; on a tie, the lowest number."
)
_PLANT_CHOICES = {
    "ils": "Of the jobs left that it may run, it takes the one with the least index in its own "
    "list; on a tie, the first in the file."
}
_LONGEST_PASSED = 120  # characters; with long names, more would fill a small screen
_MOST_LOOKED_AT = 2_000  # of the jobs before the one taken


class Reason(NamedTuple):
    label: str
    text: str


def explain(timeline: Timeline, number: int) -> list[Reason]:
    """The reasons for step `number`, from 1. Step 0 is the state before the first."""
    return _Explanation(timeline, number).reasons() if number else _opening(timeline)


def algorithm(rule: str, instance: Instance | None = None) -> list[Reason]:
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
        if instance is not None and _retires_singly(instance):
            choices = [_PLANT_RETIREMENT, _PLANT_CHOICES.get(rule, _JOB_CHOICES[rule])]
    work = "time / speed"
    if instance is not None and "time" in instance.plant_keys:
        work = "its time there (as given, or else time / speed)"
    texts = [
        "Every processor's finish time is 0, and every job is waiting.",
        *choices,
        f"Append the job, and add setup + {work} to the processor's finish time. Go to 2.",
        "When no job is left, the makespan is the latest finish time.",
    ]
    return [Reason(str(number), text) for number, text in enumerate(texts, 1)]


def setup_origin(instance: Instance, before: int, job: int, processor: int | None = None) -> str:
    """The setup between two jobs, and the rule of the file that gives it."""
    time, source = setup_between(instance, before, job, processor)
    setups, pair = instance.setups_on(processor), " → ".join(map(instance.job_name, (before, job)))
    owner = None if processor is None else instance.processors[processor]
    whose = f"{owner.name}'s" if owner and owner.setups is not None else ""
    if source == "none":
        if before == START and owner and owner.last and (family := instance.family_of(job)):
            pair = f"{owner.last} (its last) → {family}"
        giver = f"{whose} own setups give" if whose else "the file gives"
        return printable(f"0: {giver} none" + f" for {pair}" * any(setups) + ".")
    constant, factor = setups[:2]
    terms = [f"constant {short(constant)}"] * bool(constant)
    terms += [f"factor {short(factor)} × time {short(instance.job(job).time)}"] * bool(factor)
    row = family_row(instance, before, processor)
    if before == START and owner and owner.last:
        row += " (its last)"
    origin = {
        "matrix": f"{whose or 'the'} matrix: {pair}",
        "pair": f"{whose or 'the'} job pair {pair}",
        "own": "the job's own setup",
        "family": f"{whose or 'the'} family table: {row} → {instance.family_of(job)}",
        "formula": f"{whose} {' + '.join(terms)}".lstrip(),
    }[source]
    return printable(f"{short(time)}, from {origin}.")


def _opening(timeline: Timeline) -> list[Reason]:
    instance, rule = timeline.instance, timeline.schedule.rule
    waiting = f"Every processor is free at 0. Waiting: {plural(instance.job_count, 'job')}."
    summary = _PLANT_ILS if rule == "ils" and _retires_singly(instance) else _RULE_SUMMARIES[rule]
    reasons = [Reason("Start", waiting), Reason("Rule", summary)]
    if _retires_singly(instance):
        if idle := _retiring(timeline, 0):
            names = processor_names(instance, idle)
            reasons.append(Reason("Retire", f"May run no job, so retired at once: {names}."))
    elif empty := [n for n, group in zip(instance.group_names, instance.groups) if not group.jobs]:
        names = printable(listing(empty))
        reasons.append(Reason("Retire", f"Without jobs, so retired at once: {names}."))
    return reasons


def _retires_singly(instance: Instance) -> bool:
    """In the paper, a processor retires only with its group."""
    return not {"jobs", "only", "time"}.isdisjoint(instance.plant_keys)


def _retiring(timeline: Timeline, number: int) -> list[int]:
    return [processor for processor, step in timeline.retirements.items() if step == number]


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
            reasons += [Reason("Passed", text) for text in self._passed_over()]
        reasons += [Reason("Setup", self._setup()), Reason("End", self._end())]
        return reasons + [Reason("Retire", text) for text in self._retirement()]

    def _retirement(self) -> Iterator[str]:
        timeline, instance, number = self._timeline, self._instance, self._done + 1
        text = ""
        if not _retires_singly(instance):
            if timeline.empties_at(self._group) == number:
                text = f"{self._group_name(self._group)} has no job left, so it retires with "
                text += f"{self._processor_name(self._group)}."
        elif number == len(timeline):
            text = "No job is left."
        elif retiring := _retiring(timeline, number):
            ending = "they may run, so they retire" if retiring[1:] else "it may run, so it retires"
            text = f"{self._names(retiring)}: no job is left that {ending}."
        if number == len(timeline):
            text += f" Done: makespan {with_unit(timeline.schedule.makespan, instance)}."
        if text:
            yield text

    def _passed_over(self) -> Iterator[str]:
        """The jobs that come first in the rule's order, but that this processor may not run."""
        if not self._instance.scaled.narrowed:
            return
        earlier = list(islice(self._timeline.passed_over(self._done + 1), _MOST_LOOKED_AT))
        jobs = [job for job in earlier if job is not None]
        if not jobs:
            return
        least = "at least " * (len(earlier) == _MOST_LOOKED_AT)
        named = jobs[:2] if jobs[3:] else jobs
        text = "; ".join(map(self._barred, named))
        if len(text) > _LONGEST_PASSED:
            named, text = jobs[:1], f"{self._job_name(jobs[0])} may not run on {self._processor}"
        if more := len(jobs) - len(named):
            text += f"; {least}{more:,} more may not run here either"
        yield f"{text}."

    def _barred(self, job: int) -> str:
        if (only := self._instance.job(job).only) is not None:
            return f"{self._job_name(job)} runs only on {processor_names(self._instance, only, 3)}"
        return f"{self._job_name(job)} has no time on {self._processor}"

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

    def _first_that_it_may_run(self) -> str:
        instance, job = self._instance, self._step.job
        is_special = self._step.processor < len(instance.groups)
        jobs = f"the jobs of {self._group_name(self._group)}" if is_special else "the jobs"
        claim = {
            "ils": f"has the least index ({instance.place_of(job)[1] + 1})",
            "ls": "is the first in file order",
            "lpt": f"is the longest ({self._one_time()})",
        }[self._rule]
        has_ties = self._rule == "lpt" or (self._rule == "ils" and instance.list_names[1:])
        tie = "; ties go by file order" * bool(has_ties)
        return f"Of {jobs} left that it may run, {self._job} {claim}{tie}."

    def _one_time(self) -> str:
        is_given = self._instance.job(self._step.job).durations is not None
        return short(self._time) + ", its least time" * is_given

    def _which_job(self) -> str:
        if _retires_singly(self._instance):
            return self._first_that_it_may_run()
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
        text = f"{self._job} is the longest job left ({self._one_time()})"
        if following and self._instance.job(following[0].job).time == self._time:
            return f"{text}; it ties with {self._job_name(following[0].job)} but is listed first."
        return f"{text}."

    def _ends_soonest(self) -> str:
        instance, timeline, done = self._instance, self._timeline, self._done
        job, ends = self._step.job, []
        for k in instance.processors_for(job):
            setup = setup_between(instance, timeline.last_job(k, done), job, k).time
            ends.append((timeline.finish_time(k, done) + setup + instance.duration(job, k), k))
        ends.sort()
        if len(ends) == 1:
            return f"Only {self._processor} may run it."
        values = [f"{self._processor_name(processor)} {short(end)}" for end, processor in ends]
        tie = "; the tie goes to the lowest number" if ends[0][0] == ends[1][0] else ""
        text = f"It ends soonest on {self._processor} ({listing(values, last=', ')}){tie}."
        is_narrowed = len(ends) < len(instance.allowed_processors(self._group))
        return text + " No other may run it." * is_narrowed

    def _setup(self) -> str:
        before = self._timeline.last_job(self._step.processor, self._done)
        return setup_origin(self._instance, before, self._step.job, self._step.processor)

    def _end(self) -> str:
        step, speed = self._step, self._instance.processors[self._step.processor].speed
        time, divisor = (
            f"({text})" if "/" in text else text for text in (short(self._time), short(speed))
        )
        work = f"time {time} / speed {divisor}"
        if self._instance.job(step.job).durations is not None:
            work = f"time {short(step.end - step.begin)} (given for {self._processor})"
        return f"{short(step.start)} + setup {short(step.setup)} + {work} = {short(step.end)}"

    def _active_groups(self) -> list[int]:
        groups = range(len(self._instance.groups))
        return [group for group in groups if not self._timeline.is_retired(group, self._done)]

    def _rank(self, group: int) -> int:
        """What a general-purpose processor minimises over the groups."""
        if self._rule == "lpt":
            return -self._instance.scaled.times[self._timeline.waiting(group, self._done, 1)[0]]
        return self._timeline.taken(group, self._done) + 1

    def _names(self, processors: list[int]) -> str:
        return processor_names(self._instance, processors, 5)

    def _processor_name(self, processor: int) -> str:
        return printable(self._instance.processors[processor].name)

    def _group_name(self, group: int) -> str:
        return printable(self._instance.group_names[group])

    def _job_name(self, job: int) -> str:
        return printable(self._instance.job_name(job))
