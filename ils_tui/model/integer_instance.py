"""An instance in whole numbers: who may run what, and how long that takes.

Fractions are exact but slow. Every time and setup is a whole number of *ticks* once it is
multiplied by their common denominator. Speeds stay out of that denominator, since a thousand
different speeds would make it enormous: a processor of speed p/q counts in *own ticks*, which are
p times finer.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache, cached_property
from math import gcd
from typing import NamedTuple

from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.queue_timer import QueueTimer
from ils_tui.model.resources import Resources
from ils_tui.model.setup_table import SetupFunction, SetupTable
from ils_tui.model.step import Step
from ils_tui.model.timing import Timing

Queues = list[list[int]]
"""Each processor's jobs, in the order in which it runs them."""


class WorstSetup(NamedTuple):
    """The setup that is the longest in proportion to its job's time."""

    ratio: Fraction
    table_number: int
    job: int
    ticks: int


@dataclass(frozen=True)
class IntegerInstance:
    """An instance scaled to integers, which is what the rules, bounds and searches work on."""

    ticks_per_unit: int
    times: list[int]
    """What is left of each job's time at speed 1, or of its least duration if it gives those."""
    whole_times: list[int]
    """The same with the part that is `done`. Setups, α and longest first go by these."""
    lists: list[range]
    """Each group's jobs, and last the jobs of no group."""
    speeds: list[Fraction]
    eligible_processors: dict[int, tuple[int, ...]]
    """The processors of each job that names them, or whose product does. Others are absent.

    A job that is pinned or running has just that one processor.
    """
    durations: dict[int, dict[int, int]]
    """For each job that gives them, what is left of its duration by processor."""
    tables: list[SetupTable]
    """The setup sections. The first is the shared one."""
    table_of: list[int]
    """For each processor, the number of its setup section."""
    first_rows: list[str]
    """For each processor, the family table's row for its first job."""
    timing: Timing

    def __getstate__(self) -> dict[str, object]:
        """Return the fields for a worker process, without the caches."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    # Groups and processors.

    @cached_property
    def group_count(self) -> int:
        return len(self.lists) - 1

    @cached_property
    def general(self) -> range:
        """The general-purpose processors."""
        return range(self.group_count, len(self.speeds))

    def list_of(self, job: int) -> int:
        """Return the number of the job's list."""
        return bisect_right(self.lists, job, key=lambda jobs: jobs.stop)

    def list_numbers(self) -> list[int]:
        """Return, for each job, the number of its list."""
        return [number for number, jobs in enumerate(self.lists) for _ in jobs]

    # Eligibility.

    def may_run(self, job: int, processor: int) -> bool:
        if job in self.eligible_processors:
            return processor in self.eligible_processors[job]
        return processor >= self.group_count or job in self.lists[processor]

    def may_run_all(self, jobs: Sequence[int], processor: int) -> bool:
        if jobs and not self.eligible_processors:
            jobs = (min(jobs), max(jobs))  # the processor's jobs are one range, so its ends tell
        return all(self.may_run(job, processor) for job in jobs)

    def processors_for(self, job: int) -> Sequence[int]:
        """Return the processors that may run the job, in rising order."""
        return self.eligible_processors.get(job) or self.processors_of_list(self.list_of(job))

    def processors_of_list(self, number: int) -> Sequence[int]:
        """Return the processors that may run a job of this list, unless the job names its own."""
        return (number, *self.general) if number < self.group_count else self.general

    def jobs_for(self, processor: int) -> Sequence[int]:
        """Return the jobs that the processor may run, in file order."""
        jobs = self.lists[processor] if processor < self.group_count else range(len(self.times))
        if not self.eligible_processors:
            return jobs
        unrestricted = [job for job in jobs if job not in self.eligible_processors]
        return sorted(unrestricted + self.eligible_jobs.get(processor, []))

    @cached_property
    def eligible_jobs(self) -> dict[int, list[int]]:
        """By processor, the jobs that name it: `eligible_processors`, the other way round."""
        jobs = defaultdict(list)
        for job, processors in self.eligible_processors.items():
            for processor in processors:
                jobs[processor].append(job)
        return dict(jobs)

    # Durations and setups.

    def own_ticks_per_unit(self, processor: int) -> int:
        """Return how many of the processor's own ticks make one unit of time."""
        return self.ticks_per_unit * self.speeds[processor].numerator

    @cached_property
    def resolution(self) -> int:
        """A factor that makes `own ticks * factor // p` order all processors' moments exactly.

        Two different fractions a/p and b/p' are at least 1/(p·p') apart, so they stay apart
        after scaling by max(p)² and rounding down, while equal ones stay equal.
        """
        return max(speed.numerator for speed in self.speeds) ** 2

    def duration(self, job: int, processor: int) -> int:
        """Return how long the job takes there without its setup, in own ticks."""
        return self._timers[processor].duration(job)

    def setup(self, before: int, job: int, processor: int) -> int:
        """Return the job's setup after `before`, in own ticks. The speed never divides it."""
        return self.setup_function(processor)(before, job) * self.speeds[processor].numerator

    def setup_function(self, processor: int | None = None) -> SetupFunction:
        """Return the function w(before, job) in ticks, of that processor or the shared section."""
        if processor is None:
            return self.tables[0].function()
        return self._setup_functions[processor]

    @cached_property
    def _setup_functions(self) -> list[SetupFunction]:
        @cache
        def shared_function(table: int, first_row: str) -> SetupFunction:
            return self.tables[table].function(first_row)

        return [shared_function(table, row) for table, row in zip(self.table_of, self.first_rows)]

    @property
    def family(self) -> list[str]:
        """Each job's family, and last `start`."""
        return self.tables[0].family

    @cached_property
    def tables_in_use(self) -> dict[int, set[str]]:
        """For each setup section in use, by its number, the first rows of its processors."""
        rows = defaultdict(set)
        for table, row in zip(self.table_of, self.first_rows):
            rows[table].add(row)
        return dict(rows)

    @cached_property
    def worst_setup(self) -> WorstSetup | None:
        """The largest w(before, job) / t(job) in the sections in use, or None without setups."""
        worst_table_and_job = None
        worst_setup = 0
        worst_time = 1
        for table_number, first_rows in self.tables_in_use.items():
            largest_setups = self.tables[table_number].extremes(max, first_rows)
            for job, (setup, time) in enumerate(zip(largest_setups, self.whole_times)):
                if setup * worst_time > worst_setup * time:  # compares the ratios without dividing
                    worst_table_and_job = table_number, job
                    worst_setup = setup
                    worst_time = time
        if worst_table_and_job is None:
            return None
        return WorstSetup(Fraction(worst_setup, worst_time), *worst_table_and_job, worst_setup)

    @cached_property
    def order_matters(self) -> bool:
        """Whether any setup is sequence-dependent."""
        return any(self.tables[table].order_matters for table in self.tables_in_use)

    @cached_property
    def undivided_gcd(self) -> int:
        """The greatest common divisor, in ticks, of what no speed divides: setups and durations."""
        shared = self.tables[0]
        values = {setup for setup, column in zip(shared.fallback, shared.column) if column is None}
        for durations in self.durations.values():
            values.update(durations.values())
        times_divisor = gcd(*set(self.whole_times))
        for number in self.tables_in_use:
            table = self.tables[number]
            values.update(table.listed)
            values.add(table.constant)
            values.add(int(table.factor * times_divisor))
        if self.resources:
            values.update(self.resources.moves)
        return gcd(*values)

    # When jobs run.

    @cached_property
    def open_times(self) -> list[OpenTime | None]:
        """Each processor's open time, or None for one that is always open."""
        closures = self.timing.closures
        shared_open_time = cache(OpenTime)
        return [
            shared_open_time(closures[k], speed.numerator) if k in closures else None
            for k, speed in enumerate(self.speeds)
        ]

    @cached_property
    def setup_open_times(self) -> list[OpenTime | None]:
        """For each processor, the time in which both it and its crew are open, in its own ticks."""
        closures = self.resources.setup_closures if self.resources else {}
        shared_open_time = cache(OpenTime)
        return [
            shared_open_time(closures[k], speed.numerator) if k in closures else self.open_times[k]
            for k, speed in enumerate(self.speeds)
        ]

    @property
    def resources(self) -> Resources | None:
        """The resources and crews that jobs wait for, or None if the queues are independent."""
        return self.timing.resources

    def without_resources(self) -> IntegerInstance:
        """Return the relaxation with independent queues. Its ticks and eligibility are the same."""
        return self if self.resources is None else self._without_resources

    @cached_property
    def _without_resources(self) -> IntegerInstance:
        return replace(self, timing=replace(self.timing, resources=None))

    @cached_property
    def timers(self) -> list[QueueTimer]:
        """For each processor, what works out when a job runs there, if queues are independent."""
        if self.resources is not None:
            raise RuntimeError(
                "these queues depend on each other: "
                "place the jobs in a PartialSchedule, or ask without_resources()"
            )
        return self._timers

    @cached_property
    def _timers(self) -> list[QueueTimer]:
        return [
            QueueTimer(
                processor,
                speed,
                self.ticks_per_unit,
                self.times,
                self.durations,
                self.timing.releases,
                self._setup_functions[processor],
                self.open_times[processor],
            )
            for processor, speed in enumerate(self.speeds)
        ]

    def steps_of_queues(self, queues: Sequence[Sequence[int]]) -> list[Iterator[Step]]:
        """Return, for each processor, the steps that run its queue, which is independent."""
        return [timer.steps(queue) for timer, queue in zip(self.timers, queues)]

    def soonest_end(self, job: int) -> Fraction:
        """Return when the job would end if it ran first, on the processor where that is soonest."""
        return min(self._timers[k].step_after(None, job).end for k in self.processors_for(job))

    def tardiness_ticks(self, step: Step) -> int:
        """Return how long after its due date the job ends, in own ticks, or 0 if it is not late."""
        dues = self.timing.dues
        due = dues[step.job] if dues else None
        if due is None:
            return 0
        overdue = step.end_ticks - due * (step.ticks_per_unit // self.ticks_per_unit)
        return overdue if overdue > 0 else 0

    def untimed(self) -> IntegerInstance:
        """Return the relaxation without releases, due dates, closed time, `first` and resources."""
        return self if self.timing == Timing() else replace(self, timing=Timing())
