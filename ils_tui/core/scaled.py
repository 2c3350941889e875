"""The one place that answers: may k run j, how long does it take there, and when does it end?

Fractions are exact but slow. Every time and setup is a whole number of *ticks* once it is
multiplied by their common denominator. Speeds stay out of that denominator, since a thousand
different speeds would make it enormous: a processor of speed p/q counts in *own ticks*, which are
p times finer.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, filterfalse, starmap
from math import gcd

from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.open_time import OpenTime
from ils_tui.core.parts import START
from ils_tui.core.queue_timer import QueueTimer
from ils_tui.core.setup_table import SetupFunction, SetupTable
from ils_tui.core.step import Step
from ils_tui.core.timing import Timing

Queues = list[list[int]]
"""Each processor's jobs, in the order in which it runs them."""


@dataclass(frozen=True)
class Scaled:
    ticks_per_unit: int
    times: list[int]
    """Each job's time at speed 1; the least of its durations, if it gives those."""
    lists: list[range]
    """Each group's jobs, and last the jobs of no group."""
    speeds: list[Fraction]
    narrowed: dict[int, tuple[int, ...]]
    """The processors of each job that names them, by `only` or with its durations."""
    durations: dict[int, dict[int, int]]
    tables: list[SetupTable]
    """The setup sections. The first is the shared one."""
    table_of: list[int]
    first_rows: list[str]
    """For each processor, the family table's row for its first job."""
    timing: Timing

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    # May k run j?

    def may_run(self, job: int, processor: int) -> bool:
        if job in self.narrowed:
            return processor in self.narrowed[job]
        return processor >= self.group_count or job in self.lists[processor]

    def processors_for(self, job: int) -> Sequence[int]:
        """In rising order."""
        return self.narrowed.get(job) or self.processors_of_list(self.list_of(job))

    def processors_of_list(self, number: int) -> Sequence[int]:
        return (number, *self.general) if number < self.group_count else self.general

    def jobs_for(self, processor: int) -> Sequence[int]:
        """In file order."""
        jobs = self.lists[processor] if processor < self.group_count else range(len(self.times))
        if not self.narrowed:
            return jobs
        unnamed = filterfalse(self.narrowed.__contains__, jobs)
        return sorted(chain(unnamed, self.jobs_that_name.get(processor, ())))

    @cached_property
    def jobs_that_name(self) -> dict[int, list[int]]:
        """`narrowed`, the other way round."""
        jobs = defaultdict(list)
        for job, processors in self.narrowed.items():
            for processor in processors:
                jobs[processor].append(job)
        return dict(jobs)

    # How long does it take there?

    def duration(self, job: int, processor: int) -> int:
        """In own ticks, without the setup. The speed divides a time, but not a given duration."""
        return self.timers[processor].duration(job)

    def setup(self, before: int, job: int, processor: int) -> int:
        """In own ticks. The speed never divides it."""
        return self.setup_function(processor)(before, job) * self.speeds[processor].numerator

    def setup_function(self, processor: int | None = None) -> SetupFunction:
        """w(before, job) in ticks, on that processor or by the shared section."""
        return self.tables[0].function() if processor is None else self._setups[processor]

    @cached_property
    def _setups(self) -> list[SetupFunction]:
        kinds = list(zip(self.table_of, self.first_rows))
        functions = {kind: self.tables[kind[0]].function(kind[1]) for kind in set(kinds)}
        return [functions[kind] for kind in kinds]

    # When does it end after a?

    @cached_property
    def timers(self) -> list[QueueTimer]:
        """For each processor, what works out when a job runs there."""
        return [
            QueueTimer(
                processor,
                speed,
                self.ticks_per_unit,
                self.times,
                self.durations,
                self.timing.releases,
                self._setups[processor],
                self.open_times[processor],
            )
            for processor, speed in enumerate(self.speeds)
        ]

    @cached_property
    def open_times(self) -> list[OpenTime | None]:
        """None for a processor that is always open."""
        closures, shared = self.timing.closures, cache(OpenTime)
        return [
            shared(closures[k], speed.numerator) if k in closures else None
            for k, speed in enumerate(self.speeds)
        ]

    def lateness(self, step: Step) -> int:
        """In own ticks, how long after its due date the job ends; 0 if it is not late."""
        dues = self.timing.dues
        if not dues or (due := dues[step[1]]) is None:
            return 0
        overdue = step[4] - due * (step[5] // self.ticks_per_unit)
        return overdue if overdue > 0 else 0

    def soonest_end(self, job: int) -> Fraction:
        """When the job would end if it ran first, on the processor where that is soonest."""
        return min(self.timers[k].step_after(None, job).end for k in self.processors_for(job))

    def steps_of(self, processor: int, queue: Sequence[int]) -> Iterator[Step]:
        return self.timers[processor].steps(queue)

    def finish_time(self, processor: int, queue: Sequence[int]) -> Fraction:
        last = deque(self.steps_of(processor, queue), maxlen=1)
        return last[0].end if last else Fraction(0)

    def tardiness_of(self, steps: Iterable[Step]) -> Fraction:
        weights, by_ticks = self.timing.weights, defaultdict[int, int](int)
        for step in steps if weights else ():
            by_ticks[step[5]] += weights[step[1]] * self.lateness(step)
        total = sum((Fraction(ticks, own) for own, ticks in by_ticks.items()), Fraction(0))
        return total / self.timing.weight_unit

    def measures(self, queues: Sequence[Sequence[int]], objective: str) -> tuple[Fraction, ...]:
        later = self.makespan(queues), self.total_setup(queues)
        if objective == MAKESPAN:
            return later
        steps = chain.from_iterable(starmap(self.steps_of, enumerate(queues)))
        return self.tardiness_of(steps), *later

    def makespan(self, queues: Sequence[Sequence[int]]) -> Fraction:
        return max(self.finish_time(processor, queue) for processor, queue in enumerate(queues))

    def total_setup(self, queues: Sequence[Sequence[int]]) -> Fraction:
        totals = (sum(map(w, (START, *queue), queue)) for w, queue in zip(self._setups, queues))
        return Fraction(sum(totals), self.ticks_per_unit)

    def own_ticks(self, processor: int) -> int:
        """How many make one unit of time."""
        return self.ticks_per_unit * self.speeds[processor].numerator

    @cached_property
    def resolution(self) -> int:
        """A factor that makes `own ticks * factor // p` order finish times exactly.

        Two different fractions a/p and b/p' are at least 1/(p·p') apart, so they stay apart
        after scaling by max(p)² and rounding down, while equal ones stay equal.
        """
        return max(speed.numerator for speed in self.speeds) ** 2

    # The shape of the plant.

    def is_timed(self, objective: str) -> bool:
        """Whether it matters to the objective when a job runs, beyond its processor's load."""
        return objective != MAKESPAN or self.timing.delays or bool(self.timing.first)

    def untimed(self) -> Scaled:
        """Without releases, due dates, closed time and `first`. No schedule is longer there."""
        return self if self.timing == Timing() else replace(self, timing=Timing())

    @cached_property
    def group_count(self) -> int:
        return len(self.lists) - 1

    @cached_property
    def general(self) -> range:
        return range(self.group_count, len(self.speeds))

    @property
    def family(self) -> list[str]:
        """Each job's, and last `start`."""
        return self.tables[0].family

    @cached_property
    def tables_in_use(self) -> dict[int, set[str]]:
        """By its number, the first rows of the processors that use each section."""
        rows = defaultdict(set)
        for table, row in zip(self.table_of, self.first_rows):
            rows[table].add(row)
        return dict(rows)

    @cached_property
    def order_matters(self) -> bool:
        return any(self.tables[table].order_matters for table in self.tables_in_use)

    @cached_property
    def undivided_grain(self) -> int:
        """In ticks, the common divisor of what no speed divides: setups and given durations."""
        shared, time_grain = self.tables[0], gcd(*set(self.times))
        values = {setup for setup, column in zip(shared.fallback, shared.column) if column is None}
        values.update(*(durations.values() for durations in self.durations.values()))
        for table in map(self.tables.__getitem__, self.tables_in_use):
            values.update(table.listed, (table.constant, int(table.factor * time_grain)))
        return gcd(*values)

    def list_of(self, job: int) -> int:
        return bisect_right(self.lists, job, key=lambda jobs: jobs.stop)

    def list_numbers(self) -> list[int]:
        """Each job's list."""
        return [number for number, jobs in enumerate(self.lists) for _ in jobs]
