"""The schedules that a search starts from, by the measure that each is good for.

The paper's rules aim at the makespan, so the other measures have classic rules here: earliest due
date, Smith's, and Moore and Hodgson's. `least_setup_next` is greedy.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from heapq import heappop, heappush
from typing import NamedTuple

from ils_tui.dispatch.job_orders import earliest_due, file_order
from ils_tui.dispatch.schemes import earliest_completion_schedule, list_schedule
from ils_tui.model.instance import Instance
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAX_TARDINESS,
    TARDINESS,
    TOTAL_SETUP,
    Measure,
)
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.step import Steps
from ils_tui.solver.processor_clock import ProcessorClock, unfixed_jobs
from ils_tui.solver.symmetry import setup_classes
from ils_tui.util.cancellation import Checkpoint

Builder = Callable[[Instance, Checkpoint], Steps]


def _by_scheme(scheme: Callable[[Instance], Steps]) -> Builder:
    """Return the scheme as a builder. It yields each step at once, so it needs no checkpoint."""
    return lambda instance, _: scheme(instance)


def smiths_order(scaled: IntegerInstance, lists: Sequence[range]) -> Iterable[int]:
    """The most weight for its time first (Smith)."""
    scale = max(scaled.times, default=0) ** 2  # keeps different ratios apart, once rounded down
    weight_of = scaled.timing.weight_of
    jobs = file_order(scaled, lists)
    return sorted(jobs, key=lambda job: -(scale * weight_of(job) // scaled.times[job]))


class _JobsInTime:
    """The jobs that one processor is to end in time, in the order of their due dates.

    It counts in open time. Where a job is taken out, setups and waits are only estimated.
    """

    def __init__(self, scaled: IntegerInstance, processor: int) -> None:
        self._clock = ProcessorClock(scaled, processor)
        self._last_job, self._open_end = self._clock.after_first
        self._longest: list[tuple[int, int]] = []
        """A heap of each job's negated size, with the job."""
        self.sizes: dict[int, int] = {}
        """By job, in their order, its setup and duration."""

    def choice_key(self, job: int) -> tuple[bool, int]:
        """Return whether the job would be late here, and a cost. It goes where these are least.

        If it is in time, the cost is its size. If not, it is how much the load grows once the
        longest job has been taken out.
        """
        size, open_end = self._appended(job)
        is_late = open_end > self._clock.open_due(job)
        if is_late:
            negated_longest, _ = self._longest[0] if self._longest else (0, job)
            size = min(0, size + negated_longest)
        return is_late, size * self._clock.scaled.resolution // self._clock.own_ticks_per_tick

    def add(self, job: int) -> None:
        """Append the job. If it is then late, take out the longest one, unless that is no help."""
        size, open_end = self._appended(job)
        overdue = open_end - self._clock.open_due(job)
        if overdue > 0:
            if not self._longest:
                return
            _, longest = self._longest[0]
            if self.sizes[longest] <= size or self.sizes[longest] < overdue:
                return
            heappop(self._longest)
            open_end -= self.sizes.pop(longest)
        self.sizes[job] = size
        heappush(self._longest, (-size, job))
        self._last_job = job
        self._open_end = open_end

    def _appended(self, job: int) -> tuple[int, int]:
        """Return the job's size and its open end, if it comes next."""
        clock = self._clock
        setup = clock.scaled.setup(self._last_job, job, clock.processor)
        window = clock.window(job)
        begin = max(self._open_end + setup, window.release)
        return setup + window.duration, begin + window.duration


def moore_hodgson(instance: Instance, checkpoint: Checkpoint) -> Steps:
    """Take the jobs by due date, and whenever one is late, put off the longest on its processor."""
    scaled = instance.scaled
    dues = scaled.timing.dues
    unfixed = set(unfixed_jobs(scaled))
    jobs = [job for job in earliest_due(scaled, scaled.lists) if job in unfixed]
    in_time = [_JobsInTime(scaled.without_resources(), k) for k in range(len(scaled.speeds))]
    for job in jobs:
        checkpoint()
        if dues[job] is not None:
            eligible = [in_time[k] for k in scaled.processors_for(job)]
            min(eligible, key=partial(_JobsInTime.choice_key, job=job)).add(job)

    schedule = PartialSchedule(scaled)
    yield from schedule.place_first_jobs()
    yield from schedule.place_queues([list(queue.sizes) for queue in in_time])
    for job in jobs:
        if not schedule.is_placed[job]:
            yield schedule.place(job, schedule.processor_ending_soonest(job))


class _Offer(NamedTuple):
    """A processor's choice of its next job. The least offer is the best."""

    setup: int
    is_class_taken: bool
    """Whether another processor has begun the job's setup class."""
    start_key: int
    processor: int
    job: int
    setup_class: int


def least_setup_next(instance: Instance, checkpoint: Checkpoint) -> Steps:
    """Always place the job with the least setup anywhere, which keeps the families together."""
    scaled = instance.scaled
    schedule = PartialSchedule(scaled)
    yield from schedule.place_first_jobs()
    classes = setup_classes(scaled)
    begun_by: dict[int, int] = {}
    offers: list[_Offer] = []

    @cache
    def waiting_for(k: int) -> list[deque[int]]:
        return [deque(job for job in jobs if scaled.may_run(job, k)) for jobs in classes]

    def add_best_offer(k: int) -> None:
        checkpoint()
        setup_of = partial(scaled.setup_function(k), schedule.last_jobs[k])
        choices = []
        for number, jobs in enumerate(waiting_for(k)):
            while jobs and schedule.is_placed[jobs[0]]:
                jobs.popleft()
            if jobs:
                choices.append((setup_of(jobs[0]), begun_by.get(number, k) != k, jobs[0], number))
        if choices:
            setup, is_taken, job, number = min(choices)
            heappush(offers, _Offer(setup, is_taken, schedule.start_keys[k], k, job, number))

    for processor in range(len(scaled.speeds)):
        add_best_offer(processor)
    while offers:
        offer = heappop(offers)
        if not schedule.is_placed[offer.job]:
            begun_by.setdefault(offer.setup_class, offer.processor)
            yield schedule.place(offer.job, offer.processor)
        add_best_offer(offer.processor)


_EARLIEST_DUE = _by_scheme(partial(list_schedule, order=earliest_due))

FIRST_SCHEDULES: dict[Measure, tuple[Builder, ...]] = {
    TARDINESS: (_EARLIEST_DUE,),
    MAX_TARDINESS: (_EARLIEST_DUE,),
    LATE_JOBS: (_EARLIEST_DUE, moore_hodgson),
    COMPLETION: (
        _by_scheme(partial(list_schedule, order=smiths_order)),
        _by_scheme(partial(earliest_completion_schedule, order=smiths_order)),
    ),
    TOTAL_SETUP: (_by_scheme(partial(list_schedule, order=file_order)), least_setup_next),
}
"""A measure's first builder is fast at any size, and always runs. The rest run if time allows."""


def builders_for(instance: Instance, measure: Measure) -> tuple[Builder, ...]:
    """Return the measure's builders, or none if it is 0 in every schedule."""
    if measure.needs_due_dates and not instance.has_due_dates:
        return ()
    return FIRST_SCHEDULES.get(measure, ())
