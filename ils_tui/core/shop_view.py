"""What a plug-in's rule sees."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import filterfalse

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import ONE, ZERO
from ils_tui.core.step import Step


class ShopView:
    """The state of the plant, to read. Jobs and processors are numbers from 0, in file order.

    Lengths and moments are exact, in the instance's units.
    """

    __slots__ = ("_assigned", "_instance", "_offers", "_steps", "_waiting")

    def __init__(self, instance: Instance, steps: list[list[Step]], assigned: bytearray) -> None:
        """The core keeps `steps` and `assigned` up to date."""
        self._instance, self._steps, self._assigned = instance, steps, assigned
        self._offers = list(map(instance.scaled.jobs_for, range(len(steps))))
        self._waiting: tuple[int, tuple[int, ...]] = (0, tuple(range(instance.job_count)))

    @property
    def instance(self) -> Instance:
        return self._instance

    @property
    def processors(self) -> range:
        return range(len(self._steps))

    @property
    def waiting(self) -> tuple[int, ...]:
        """The jobs that have no place yet, released or not."""
        if (placed := sum(map(len, self._steps))) != self._waiting[0]:
            self._waiting = placed, tuple(filterfalse(self._assigned.__getitem__, self._waiting[1]))
        return self._waiting[1]

    def waiting_for(self, processor: int) -> tuple[int, ...]:
        """Those of them that it may run."""
        return tuple(
            filterfalse(self._assigned.__getitem__, self._offers[self._processor(processor)])
        )

    def first_idle(self) -> int:
        """Of the processors that may run a waiting job, the one that can start first.

        On a tie, the lowest.
        """
        if not (active := list(filter(self._has_work, self.processors))):
            raise BadValue("no job is waiting, so no processor is next", "loop while shop.waiting")
        return min(active, key=self.next_start)

    def queue(self, processor: int) -> tuple[int, ...]:
        return tuple(step.job for step in self._steps[self._processor(processor)])

    def finish(self, processor: int) -> Fraction:
        """When its last job ends; 0 without one."""
        steps = self._steps[self._processor(processor)]
        return steps[-1].end if steps else ZERO

    def next_start(self, processor: int) -> Fraction:
        """Its finish time or, if it is closed then, when it next opens."""
        scaled, steps = self._instance.scaled, self._steps[self._processor(processor)]
        finish, open_time = steps[-1].end_ticks if steps else 0, scaled.open_times[processor]
        moment = open_time.first_open(finish) if open_time else finish
        return Fraction(moment, scaled.own_ticks(processor))

    def processors_for(self, job: int) -> Sequence[int]:
        """Those that may run it."""
        return self._instance.scaled.processors_for(self._job(job))

    def duration(self, job: int, processor: int) -> Fraction:
        """How long it takes there, without its setup."""
        self._check_allowed(job, processor)
        return self._instance.duration(job, processor)

    def setup(self, job: int, processor: int) -> Fraction:
        """That it would need if it came next there."""
        return self._if_next(job, processor).setup

    def end(self, job: int, processor: int) -> Fraction:
        """When it would end if it came next there, with its waits and pauses."""
        return self._if_next(job, processor).end

    def index(self, job: int) -> int:
        """Its position in its own list, from 1."""
        return self._instance.place_of(self._job(job))[1] + 1

    def release(self, job: int) -> Fraction:
        """0 if it has none."""
        return self._instance.release_of(self._job(job)) or ZERO

    def due(self, job: int) -> Fraction | None:
        return self._instance.due_of(self._job(job))

    def weight(self, job: int) -> Fraction:
        weight = self._instance.job(self._job(job)).weight
        return ONE if weight is None else weight

    def _if_next(self, job: int, processor: int) -> Step:
        self._check_allowed(job, processor)
        steps = self._steps[processor]
        return self._instance.scaled.timers[processor].step_after(steps[-1] if steps else None, job)

    def _has_work(self, processor: int) -> bool:
        offer, placed = self._offers[processor], 0
        while placed < len(offer) and self._assigned[offer[placed]]:
            placed += 1
        self._offers[processor] = offer[placed:] if placed else offer
        return placed < len(offer)

    def _check_allowed(self, job: int, processor: int) -> None:
        instance = self._instance
        if not instance.scaled.may_run(self._job(job), self._processor(processor)):
            name, there = instance.job_name(job), instance.processors[processor].name
            remedy = "choose among shop.waiting_for(processor); the job comes first in a call"
            raise BadValue(f"{quoted(there)} may not run {quoted(name)}", remedy)

    def _job(self, job: int) -> int:
        if job not in range(len(self._assigned)):
            raise BadValue(f"there is no job {job!r:.40}", "use the numbers in shop.waiting")
        return job

    def _processor(self, processor: int) -> int:
        if processor not in range(len(self._steps)):
            raise BadValue(
                f"there is no processor {processor!r:.40}", "use those in shop.processors"
            )
        return processor
