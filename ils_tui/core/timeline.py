"""The state of a schedule after any number of its steps, found without replaying them."""

from __future__ import annotations

from bisect import bisect_left
from fractions import Fraction

from ils_tui.core.instance import START
from ils_tui.core.numbers import ZERO
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.schedule import Schedule
from ils_tui.core.step import Step


class Timeline:
    """`done` is always a number of steps taken: 0 before the first, `len(self)` after the last."""

    def __init__(self, schedule: Schedule, checkpoint: Checkpoint = carry_on) -> None:
        self.schedule = schedule
        self.instance = instance = schedule.instance
        self.steps = schedule.steps
        self._of_processor: list[list[int]] = [[] for _ in instance.processors]
        self._of_group: list[list[int]] = [[] for _ in instance.groups]
        self._of_job = [0] * instance.job_count
        group_of = instance.scaled.groups()
        for index, step in enumerate(self.steps):
            self._of_processor[step[0]].append(index)
            self._of_group[group_of[step[1]]].append(index)
            self._of_job[step[1]] = index
            if not index & 2047:
                checkpoint()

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

    def moments(self, done: int) -> list[int]:
        """For each processor, an integer that orders finish times exactly, and far faster."""
        scaled, steps = self.instance.scaled, self.steps
        resolution = scaled.resolution() * scaled.ticks_per_unit
        lengths = ((queue, bisect_left(queue, done)) for queue in self._of_processor)
        last = (steps[queue[length - 1]] if length else None for queue, length in lengths)
        return [step.end_ticks * resolution // step.ticks_per_unit if step else 0 for step in last]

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

    def retires_at(self, group: int) -> int:
        """The step that takes the group's last job; 0 if it has none."""
        indexes = self._of_group[group]
        return indexes[-1] + 1 if indexes else 0

    def is_retired(self, processor: int, done: int) -> bool:
        return processor < len(self._of_group) and self.retires_at(processor) <= done

    def next_retirement(self, done: int) -> int | None:
        later = (self.retires_at(group) for group in range(len(self._of_group)))
        return min((step for step in later if step > done), default=None)
