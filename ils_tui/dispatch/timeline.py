"""The state of a schedule after any number of its steps, found without replaying them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from ils_tui.dispatch.rules import RULES
from ils_tui.model.parts import START
from ils_tui.model.saved_plan import PLAN, fit_plan
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.numbers import ZERO


class Timeline:
    """`done` is always a number of steps taken: 0 before the first, `len(self)` after the last."""

    def __init__(self, schedule: Schedule, checkpoint: Checkpoint = no_checkpoint) -> None:
        self.schedule = schedule
        self.instance = instance = schedule.instance
        self.steps = schedule.steps
        self._of_processor: list[list[int]] = [[] for _ in instance.processors]
        self._of_group: list[list[int]] = [[] for _ in instance.lists]
        self._of_job = [0] * instance.job_count
        self._late: list[int] = []
        scaled = instance.scaled
        group_of, has_dues = scaled.list_numbers(), bool(scaled.timing.dues)
        for index, step in enumerate(self.steps):
            self._of_processor[step[0]].append(index)
            self._of_group[group_of[step[1]]].append(index)
            self._of_job[step[1]] = index
            if has_dues and scaled.lateness(step):
                self._late.append(index)
            if not index & 2047:
                checkpoint()
        self.fixed = sum(map(len, scaled.timing.first.values()))
        """How many steps place `first` jobs, before the rule has a say."""
        self.planned = (
            len(self.steps) - len(fit_plan(instance).missing) if schedule.rule == PLAN else 0
        )
        """How many steps are taken once the saved plan is used up."""
        self.retirements = self._retirements()
        """By processor, the step that takes the last job that it may run; 0 if there is none.
        A general-purpose processor that has work to the very end does not count as retired."""
        self._orders: dict[int | None, tuple[list[int], list[int]]] = {}

    def __len__(self) -> int:
        return len(self.steps)

    def step_number(self, job: int) -> int:
        """The step, from 1, that assigns the job."""
        return self._of_job[job] + 1

    def queue_length(self, processor: int, done: int) -> int:
        return bisect_left(self._of_processor[processor], done)

    def last_step(self, processor: int, done: int) -> Step | None:
        length = self.queue_length(processor, done)
        return self.steps[self._of_processor[processor][length - 1]] if length else None

    def last_job(self, processor: int, done: int) -> int:
        step = self.last_step(processor, done)
        return START if step is None else step.job

    def finish_time(self, processor: int, done: int) -> Fraction:
        step = self.last_step(processor, done)
        return ZERO if step is None else step.end

    def next_start(self, processor: int, done: int) -> Fraction:
        """Its finish time, or if it is closed then, when it next opens."""
        own_ticks = self.instance.scaled.own_ticks(processor)
        return Fraction(self._next_start_ticks(processor, done), own_ticks)

    def moments(self, done: int) -> list[int]:
        """For each processor, an integer that orders next starts exactly, and far faster."""
        scaled = self.instance.scaled
        return [
            self._next_start_ticks(processor, done) * scaled.resolution // speed.numerator
            for processor, speed in enumerate(scaled.speeds)
        ]

    def _next_start_ticks(self, processor: int, done: int) -> int:
        step = self.last_step(processor, done)
        return self.instance.scaled.timers[processor].first_open(step.end_ticks if step else 0)

    def if_next(self, job: int, processor: int, done: int) -> Step:
        """The step that would put the job on that processor now."""
        timer = self.instance.scaled.timers[processor]
        return timer.step_after(self.last_step(processor, done), job)

    def late_count(self, done: int) -> int:
        return bisect_left(self._late, done)

    def neighbour(self, done: int, job: int, across: int, along: int) -> int:
        """The job `along` places on in its queue, or the one that runs at the same time on the
        next processor `across` that has any. The job itself if there is none."""
        index = self._of_job[job]
        step, processors = self.steps[index], range(len(self._of_processor))
        if along:
            queue = self._of_processor[step.processor][: self.queue_length(step.processor, done)]
            return self.steps[
                queue[max(0, min(bisect_left(queue, index) + along, len(queue) - 1))]
            ].job
        for processor in processors[step.processor :: across][1:]:
            if length := self.queue_length(processor, done):
                queue, middle = self._of_processor[processor], (step.start + step.end) / 2
                at = bisect_left(queue, middle, hi=length - 1, key=lambda i: self.steps[i].end)
                return self.steps[queue[at]].job
        return job

    def taken(self, group: int, done: int) -> int:
        return bisect_left(self._of_group[group], done)

    def waiting_count(self, group: int, done: int) -> int:
        return len(self._of_group[group]) - self.taken(group, done)

    def waiting(self, group: int, done: int, most: int) -> list[int]:
        """The group's next jobs, in the order in which the rule will take them."""
        taken = self.taken(group, done)
        return [self.steps[index].job for index in self._of_group[group][taken : taken + most]]

    def empties_at(self, group: int) -> int:
        """The step that takes the list's last job; 0 if it has none."""
        indexes = self._of_group[group]
        return indexes[-1] + 1 if indexes else 0

    def _retirements(self) -> dict[int, int]:
        scaled = self.instance.scaled
        last_for_any = [
            next((at + 1 for at in reversed(ats) if self.steps[at][1] not in scaled.narrowed), 0)
            for ats in self._of_group
        ]
        ends = [*last_for_any[:-1], *[max(last_for_any)] * len(scaled.general)]
        for processor, jobs in scaled.jobs_that_name.items():
            ends[processor] = max(ends[processor], max(map(self._of_job.__getitem__, jobs)) + 1)
        return {k: end for k, end in enumerate(ends) if end < len(self) or k not in scaled.general}

    def is_retired(self, processor: int, done: int) -> bool:
        return self.retirements.get(processor, done + 1) <= done

    def next_retirement(self, done: int) -> int | None:
        return min((n for n in (*self.retirements.values(), len(self)) if n > done), default=None)

    def passed_over(self, number: int) -> Iterator[int | None]:
        """The rule's order from the first job waiting at step `number` up to the one that the
        step takes: each job that was still waiting, and None for each that was not.

        A special-purpose processor looks only at its own group's list. A `first` job passes none.
        """
        if number <= self.fixed:
            return
        processor, taken = self.steps[number - 1][:2]
        jobs, latest = self._order(processor if processor < len(self.instance.groups) else None)
        for position in range(bisect_left(latest, number - 1), len(jobs)):
            if (job := jobs[position]) == taken:
                return
            yield job if self._of_job[job] >= number else None

    def _order(self, group: int | None) -> tuple[list[int], list[int]]:
        """The jobs in the rule's order, and the latest step among them up to each."""
        if group not in self._orders:
            scaled = self.instance.scaled
            lists = scaled.lists if group is None else [scaled.lists[group]]
            jobs = list(RULES[self.schedule.rule].order(scaled, lists))
            self._orders[group] = jobs, list(accumulate(map(self._of_job.__getitem__, jobs), max))
        return self._orders[group]
