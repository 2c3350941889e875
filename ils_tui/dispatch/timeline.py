"""The state of a schedule after any number of its steps, found without replaying them."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from ils_tui.dispatch.job_orders import file_order
from ils_tui.dispatch.rules import RULES
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.parts import START
from ils_tui.model.saved_plan import PLAN, fit_plan
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.plugins.variables import NO_VARIABLES
from ils_tui.util.cancellation import Checkpoint, batches, drain, no_checkpoint
from ils_tui.util.numbers import ZERO

_STEPS_PER_CHECKPOINT = 2048
_UNPLACED = -1


class _RuleOrder(NamedTuple):
    """Some jobs in the order in which the rule considers them."""

    jobs: list[int]
    latest_indexes: list[int]
    """For each position, the greatest step index among the jobs up to it. The list is sorted."""


class Timeline:
    """An index of a schedule's steps, which gives the state after any number of them.

    A step's *index* counts from 0, and its *number* from 1. The argument `done` is always a count
    of steps taken: 0 before the first, and `len(self)` after the last. The argument `group` is the
    number of a list, so it may also stand for the jobs of no group.

    The schedule may be unfinished. Its unplaced jobs then take the numbers after the last step, in
    the rule's order, so that they count as waiting after every step.
    """

    def __init__(
        self, schedule: Schedule, checkpoint: Checkpoint = no_checkpoint, is_result: bool = True
    ) -> None:
        instance = schedule.instance
        self.schedule = schedule
        self.instance = instance
        self.steps = schedule.steps
        self.is_result = is_result and schedule.is_complete
        """As in `RuleRun`: whether the last step may be followed by the rule's makespan."""

        self._indexes_by_processor: list[list[int]] = [[] for _ in instance.processors]
        self._indexes_by_list: list[list[int]] = [[] for _ in instance.lists]
        self._index_by_job = [_UNPLACED] * instance.job_count
        self._late_indexes: list[int] = []
        self._unplaced_jobs: list[int] = []
        self._index_steps(checkpoint)
        if not schedule.is_complete:
            self._index_unplaced_jobs(checkpoint)

        self.fixed = sum(len(jobs) for jobs in instance.scaled.timing.first.values())
        """How many steps place `first` jobs, before the rule makes its first choice."""
        self.planned = 0
        """How many steps are taken once the saved plan is used up, if the rule follows the plan."""
        if schedule.rule == PLAN:
            self.planned = instance.job_count - len(fit_plan(instance).missing)
        self.retirements = self._find_retirements()
        """By processor, the number of the step that takes the last job that it may run, or 0.

        A general-purpose processor that has candidates to the very end does not count as retired.
        Nor does any processor that may run a job which an unfinished schedule lacks.
        """
        self._rule_orders: dict[int | None, _RuleOrder] = {}
        self._replayed: tuple[int, PartialSchedule] | None = None

    def _index_steps(self, checkpoint: Checkpoint) -> None:
        scaled = self.instance.scaled
        list_numbers = scaled.list_numbers()
        has_due_dates = bool(scaled.timing.dues)
        for index, step in enumerate(self.steps):
            job = step.job
            self._indexes_by_processor[step.processor].append(index)
            self._indexes_by_list[list_numbers[job]].append(index)
            self._index_by_job[job] = index
            if has_due_dates and scaled.tardiness_ticks(step):
                self._late_indexes.append(index)
            if index % _STEPS_PER_CHECKPOINT == 0:
                checkpoint()

    def _index_unplaced_jobs(self, checkpoint: Checkpoint) -> None:
        scaled = self.instance.scaled
        list_numbers = scaled.list_numbers()
        rule = RULES.get(self.schedule.rule)
        order = rule.order if rule else file_order
        index = len(self.steps)
        for jobs in batches(drain(order(scaled, scaled.lists), checkpoint), checkpoint):
            for job in jobs:
                if self._index_by_job[job] == _UNPLACED:
                    self._unplaced_jobs.append(job)
                    self._indexes_by_list[list_numbers[job]].append(index)
                    self._index_by_job[job] = index
                    index += 1

    def __len__(self) -> int:
        return len(self.steps)

    def step_number(self, job: int) -> int:
        """Return the number of the step that places the job. An unplaced job's is past the last."""
        return self._index_by_job[job] + 1

    def job_at(self, index: int) -> int:
        """Return the job of a step or, past the last step, an unplaced job in the rule's order."""
        if index < len(self.steps):
            return self.steps[index].job
        return self._unplaced_jobs[index - len(self.steps)]

    def variables(self, number: int) -> Mapping[str, str]:
        """Return the variables that a plug-in's rule gave with a step. Step 0 has none."""
        if number and self.schedule.variables:
            return self.schedule.variables[number - 1]
        return NO_VARIABLES

    def late_count(self, done: int) -> int:
        """Return how many of the jobs placed so far are late."""
        return bisect_left(self._late_indexes, done)

    # Processors.

    def queue_length(self, processor: int, done: int) -> int:
        return bisect_left(self._indexes_by_processor[processor], done)

    def last_step(self, processor: int, done: int) -> Step | None:
        """Return the processor's latest step so far, or None if its queue is still empty."""
        length = self.queue_length(processor, done)
        return self.steps[self._indexes_by_processor[processor][length - 1]] if length else None

    def last_job(self, processor: int, done: int) -> int:
        """Return the processor's latest job so far, or START."""
        step = self.last_step(processor, done)
        return START if step is None else step.job

    def finish_time(self, processor: int, done: int) -> Fraction:
        step = self.last_step(processor, done)
        return ZERO if step is None else step.end

    def next_start(self, processor: int, done: int) -> Fraction:
        """Return the processor's finish time or, if it is closed then, when it next opens."""
        own_ticks_per_unit = self.instance.scaled.own_ticks_per_unit(processor)
        return Fraction(self._next_start_ticks(processor, done), own_ticks_per_unit)

    def moments(self, done: int) -> list[int]:
        """Return an integer for each processor that sorts as `next_start` does, but far faster."""
        scaled = self.instance.scaled
        return [
            self._next_start_ticks(processor, done) * scaled.resolution // speed.numerator
            for processor, speed in enumerate(scaled.speeds)
        ]

    def _next_start_ticks(self, processor: int, done: int) -> int:
        step = self.last_step(processor, done)
        finish_ticks = 0 if step is None else step.end_ticks
        return self.instance.scaled.without_resources().timers[processor].first_open(finish_ticks)

    def if_next(self, job: int, processor: int, done: int) -> Step:
        """Return the step that would put the job on that processor now."""
        if self.instance.scaled.resources is not None:
            return self._replay(done).preview(job, processor)
        timer = self.instance.scaled.timers[processor]
        return timer.step_after(self.last_step(processor, done), job)

    def _replay(self, done: int) -> PartialSchedule:
        """Return the state after these steps, with its holds. It goes on from the last answer."""
        placed, partial = self._replayed or (0, None)
        if partial is not None and placed == done:
            return partial
        if partial is None or placed > done:
            placed = 0
            partial = PartialSchedule(self.instance.scaled)
        else:
            partial = partial.copy()  # another thread may be reading it
        for step in self.steps[placed:done]:
            partial.add(step)
        self._replayed = (done, partial)
        return partial

    # Neighbours in the chart.

    def neighbour(self, done: int, job: int, across: int, along: int) -> int:
        """Return the placed job that a cursor moves to from `job`, or `job` if there is none.

        The move is by `along` places in the job's queue. If that is 0, it is to another processor,
        in the direction `across`, which is 1 or -1.
        """
        if along:
            return self._neighbour_in_queue(done, job, along)
        return self._neighbour_on_next_processor(done, job, across)

    def _neighbour_in_queue(self, done: int, job: int, places: int) -> int:
        index = self._index_by_job[job]
        processor = self.steps[index].processor
        queue = self._indexes_by_processor[processor][: self.queue_length(processor, done)]
        position = bisect_left(queue, index) + places
        position = max(0, min(position, len(queue) - 1))
        return self.steps[queue[position]].job

    def _neighbour_on_next_processor(self, done: int, job: int, direction: int) -> int:
        """Return the job that runs at the same time on the next processor that has any jobs."""
        step = self.steps[self._index_by_job[job]]
        middle = (step.start + step.end) / 2
        processors = range(len(self._indexes_by_processor))
        for processor in processors[step.processor :: direction][1:]:
            if length := self.queue_length(processor, done):
                queue = self._indexes_by_processor[processor]
                position = bisect_left(
                    queue, middle, hi=length - 1, key=lambda index: self.steps[index].end
                )
                return self.steps[queue[position]].job
        return job

    # Lists of jobs.

    def taken(self, group: int, done: int) -> int:
        """Return how many of the list's jobs are placed."""
        return bisect_left(self._indexes_by_list[group], done)

    def waiting_count(self, group: int, done: int) -> int:
        """Return how many of the list's jobs are not yet placed."""
        return len(self._indexes_by_list[group]) - self.taken(group, done)

    def waiting(self, group: int, done: int, most: int) -> list[int]:
        """Return up to `most` of the list's next jobs, in the order in which they are placed."""
        first = self.taken(group, done)
        indexes = self._indexes_by_list[group][first : first + most]
        return [self.job_at(index) for index in indexes]

    def empties_at(self, group: int) -> int:
        """Return the number of the step that takes the list's last job, or 0 if it has none."""
        indexes = self._indexes_by_list[group]
        return indexes[-1] + 1 if indexes else 0

    # Retirement: a processor retires when no job that it may run is left.

    def is_retired(self, processor: int, done: int) -> bool:
        return processor in self.retirements and self.retirements[processor] <= done

    def next_retirement(self, done: int) -> int | None:
        """Return the number of the next step that retires a processor or is the last, if any."""
        numbers = (*self.retirements.values(), len(self))
        return min((number for number in numbers if number > done), default=None)

    def _find_retirements(self) -> dict[int, int]:
        scaled = self.instance.scaled
        by_list = [self._last_unrestricted_step(indexes) for indexes in self._indexes_by_list]
        by_processor = by_list[: scaled.group_count] + [max(by_list)] * len(scaled.general)
        for processor, jobs in scaled.eligible_jobs.items():
            last_index = max([self._index_by_job[job] for job in jobs])
            by_processor[processor] = max(by_processor[processor], last_index + 1)
        retirements = {}
        for processor, number in enumerate(by_processor):
            works_to_the_end = processor in scaled.general and number == self.instance.job_count
            if number <= len(self) and not works_to_the_end:
                retirements[processor] = number
        return retirements

    def _last_unrestricted_step(self, indexes: list[int]) -> int:
        """Return the number of the last of these steps whose job names no processors, or 0."""
        eligible_processors = self.instance.scaled.eligible_processors
        for index in reversed(indexes):
            if self.job_at(index) not in eligible_processors:
                return index + 1
        return 0

    # The rule's order.

    def passed_over(self, number: int) -> Iterator[int | None]:
        """Yield the jobs that come before the one that step `number` takes, in the rule's order.

        It begins at the first job that was still waiting. For a job that was already placed it
        yields None, so that the caller can limit the work. A special-purpose processor looks only
        at its own group's list. The step of a `first` job passes over nothing.
        """
        if number <= self.fixed:
            return
        index = number - 1
        step = self.steps[index]
        order = self._rule_order(self.instance.processors[step.processor].group)
        first_waiting = bisect_left(order.latest_indexes, index)
        for position in range(first_waiting, len(order.jobs)):
            job = order.jobs[position]
            if job == step.job:
                return
            yield job if self._index_by_job[job] > index else None

    def _rule_order(self, group: int | None) -> _RuleOrder:
        """Return the rule's order of one group's jobs, or of all jobs for None."""
        if group not in self._rule_orders:
            scaled = self.instance.scaled
            lists = scaled.lists if group is None else [scaled.lists[group]]
            jobs = list(RULES[self.schedule.rule].order(scaled, lists))
            indexes = [self._index_by_job[job] for job in jobs]
            self._rule_orders[group] = _RuleOrder(jobs, list(accumulate(indexes, max)))
        return self._rule_orders[group]
