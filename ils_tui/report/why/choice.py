"""Why this job, and why this processor."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from heapq import nsmallest
from itertools import islice

from ils_tui.dispatch.rules import RULES
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.saved_plan import PLAN
from ils_tui.report import readable
from ils_tui.report.why.step_context import Reason, StepContext, retires_singly
from ils_tui.report.words import listing, processor_names
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO

_LONGEST_PASSED = 120  # characters; with long names, more would fill a small screen
_MOST_LOOKED_AT = 2_000  # of the jobs before the one taken


class ChoiceExplanation(StepContext):
    def __init__(self, timeline: Timeline, number: int) -> None:
        super().__init__(timeline, number)
        self._rule = timeline.schedule.rule
        self._group = self._instance.group_of(self._step.job)
        self._timing = self._instance.scaled.timing

    def reasons(self) -> Iterator[Reason]:
        if self._done < self._timeline.fixed:
            yield Reason("Fixed", self._fixed())
        elif self._done < self._timeline.planned:
            place = self._timeline.queue_length(self._step.processor, self._done) + 1
            yield Reason("Plan", f"The plan has {self._job} in place {place} on {self._processor}.")
        elif reasons := self._timeline.schedule.reasons:
            said = printable(reasons[self._done])
            text = f"{self._job} goes to {self._processor}"
            text += f": {said.removesuffix('.')}." if said else "; the rule gives no reason."
            yield Reason("Rule", text)
        elif RULES[self._rule].is_list_rule:
            yield Reason("Who", self._free_first())
            yield Reason("Job", self._which_job())
            yield from (Reason("Passed", text) for text in self._passed_over())
        else:
            if self._rule == PLAN:
                yield Reason("Plan", f"The plan has no place for {self._job}, so edd appends it.")
            yield Reason("Job", self._longest_job() if self._rule == "ect" else self._due_first())
            yield Reason("Who", self._ends_soonest())

    def _fixed(self) -> str:
        count = len(self._timing.first[self._step.processor])
        place = self._timeline.queue_length(self._step.processor, self._done) + 1
        which = f" ({place} of {count})" * (count > 1)
        return f"{self._processor} lists {self._job} under 'first'{which}, so no rule has a say."

    def _passed_over(self) -> Iterator[str]:
        """The jobs that come first in the rule's order, but that this processor cannot take."""
        scaled, processor = self._instance.scaled, self._step.processor
        if not (scaled.narrowed or self._timing.releases):
            return
        earlier = list(islice(self._timeline.passed_over(self._done + 1), _MOST_LOOKED_AT))
        jobs = [job for job in earlier if job is not None]
        if not jobs:
            return
        least = "at least " * (len(earlier) == _MOST_LOOKED_AT)
        named = jobs[:2] if jobs[3:] else jobs
        text = "; ".join(map(self._obstacle, named))
        if len(text) > _LONGEST_PASSED:
            named, text = jobs[:1], f"{self._job_name(jobs[0])} may not run on {self._processor}"
            if scaled.may_run(jobs[0], processor):
                text = self._obstacle(jobs[0])
        if more := len(jobs) - len(named):
            is_barred = not any(scaled.may_run(job, processor) for job in jobs)
            text += f"; {least}{more:,} more "
            text += "may not run here either" if is_barred else "cannot start here now"
        yield f"{text}."

    def _obstacle(self, job: int) -> str:
        instance, name = self._instance, self._job_name(job)
        if instance.scaled.may_run(job, self._step.processor):
            return f"{name} is not released until {self._when(instance.release_of(job) or ZERO)}"
        if (only := instance.job(job).only) is not None:
            return f"{name} runs only on {processor_names(instance, only, 3)}"
        return f"{name} has no time on {self._processor}"

    def _free_first(self) -> str:
        timeline, done, chosen = self._timeline, self._done, self._step.processor
        start, closes = self._when(self._step.start), bool(self._timing.closures)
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
            text = f"{self._names(tied)} {'can start' if closes else 'are free'} at {start}; "
            text += f"the tie goes to the lowest number, {self._processor}."
        elif later:
            _, runner_up = min(later)
            then = self._when(timeline.next_start(runner_up, done))
            text = f"{self._processor} {'can start' if closes else 'is free'} first, at {start} "
            text += f"(next: {self._processor_name(runner_up)}, {then})."
        else:
            text = f"{self._processor} is the only processor left, "
            text += f"{'and can start' if closes else 'free'} at {start}."
        if passed_over:
            text += f" {self._names(passed_over)} {'have' if passed_over[1:] else 'has'} retired."
        return text

    def _first_that_it_may_run(self) -> str:
        instance, job = self._instance, self._step.job
        is_special = self._step.processor < len(instance.groups)
        jobs = f"the jobs of {self._group_name(self._group)}" if is_special else "the jobs"
        if (release := instance.release_of(job) or ZERO) > self._step.start:
            return (
                f"Of {jobs} left that it may run, none is released by then. {self._job} is "
                f"released soonest, at {self._when(release)}."
            )
        claim = {
            "ils": f"has the least index ({instance.place_of(job)[1] + 1})",
            "ls": "is the first in file order",
            "lpt": f"is the longest ({self._one_time()})",
        }[self._rule]
        has_ties = self._rule == "lpt" or (self._rule == "ils" and instance.list_names[1:])
        tie = "; ties go by file order" * bool(has_ties)
        released = " and that are released" * bool(self._timing.releases)
        return f"Of {jobs} left that it may run{released}, {self._job} {claim}{tie}."

    def _one_time(self) -> str:
        is_given = self._instance.job(self._step.job).durations is not None
        return self._number(self._time) + ", its least time" * is_given

    def _which_job(self) -> str:
        # Releases and `first` take jobs out of turn, so a group has no "next index".
        if retires_singly(self._instance) or self._timing.releases or self._timing.first:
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
        values = [
            f"{self._group_name(g)} {self._number(Fraction(abs(ranks[g]), unit))}" for g in shown
        ]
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

    def _due_first(self) -> str:
        if (due := self._instance.due_of(self._step.job)) is None:
            return f"No job left has a due date, and {self._job} is the first of them in the file."
        following = self._timeline.steps[self._done + 1 : self._done + 2]
        text = f"Of the jobs left, {self._job} is due first ({self._when(due, end=True)})"
        if following and self._instance.due_of(following[0].job) == due:
            return f"{text}; it ties with {self._job_name(following[0].job)} but is listed first."
        return f"{text}."

    def _ends_soonest(self) -> str:
        instance, job = self._instance, self._step.job
        able = instance.processors_for(job)
        if len(able) == 1:
            return f"Only {self._processor} may run it."
        ends = nsmallest(4, ((self._timeline.if_next(job, k, self._done).end, k) for k in able))
        values = [f"{self._processor_name(k)} {self._when(end, end=True)}" for end, k in ends]
        tie = "; the tie goes to the lowest number" if ends[0][0] == ends[1][0] else ""
        figures = listing(values, last=", ", total=len(able))
        text = f"It ends soonest on {self._processor} ({figures}){tie}."
        is_narrowed = len(able) < len(instance.allowed_processors(self._group))
        return text + " No other may run it." * is_narrowed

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

    def _group_name(self, group: int) -> str:
        return printable(self._instance.group_names[group])

    def _number(self, value: Fraction) -> str:
        return readable.number(value, self._instance)
