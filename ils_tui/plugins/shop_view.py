"""The read-only view of a schedule in the making that a plug-in's rule is given."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, filterfalse
from operator import attrgetter
from typing import Any

from ils_tui.model.instance import Instance
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.step import Step
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE, ZERO


class ShopView:
    """The state of the plant while a plug-in's rule runs. It can be read, and not changed.

    Jobs and processors are numbers from 0, in file order. Lengths and moments are exact, in the
    instance's units. A method raises ValueError for a job or a processor that does not exist,
    and for a job on a processor that may not run it.

    Attributes:
        instance: The instance that is being scheduled.
        processors: The numbers of all processors.
        waiting: The jobs that have no place yet.

    Example:
        >>> import ils_tui
        >>> @ils_tui.rule("soonest-end")
        ... def soonest_end(shop):
        ...     while shop.waiting:
        ...         processor = shop.first_idle()
        ...         jobs = shop.waiting_for(processor)
        ...         yield processor, min(jobs, key=lambda job: shop.end(job, processor))
        >>> instance = ils_tui.from_dict({"general": 2, "jobs": [3, 1, 2]})
        >>> ils_tui.run(instance, "soonest-end").queues
        ((1, 0), (2,))
    """

    __slots__ = ("_assigned", "_candidates", "_instance", "_partial", "_steps", "_waiting")

    def __init__(
        self,
        instance: Instance,
        steps: list[list[Step]],
        assigned: bytearray,
        *,
        partial: PartialSchedule | None = None,
    ) -> None:
        """The caller adds each step to its processor's list, and sets its job's flag in `assigned`.

        A caller that places the jobs in a `PartialSchedule` gives that too, which saves a replay.
        """
        self._instance = instance
        self._steps = steps
        self._assigned = assigned
        self._partial = partial
        # Placed jobs are dropped from these two only when they are read.
        self._waiting = tuple(range(instance.job_count))
        self._candidates = [instance.scaled.jobs_for(processor) for processor in self.processors]

    @property
    def instance(self) -> Instance:
        """The instance that is being scheduled."""
        return self._instance

    @property
    def processors(self) -> range:
        """The numbers of all processors."""
        return range(len(self._steps))

    @property
    def waiting(self) -> tuple[int, ...]:
        """The jobs that have no place yet, released or not."""
        placed_count = sum(map(len, self._steps))
        if len(self._waiting) + placed_count > len(self._assigned):
            self._waiting = self._unplaced(self._waiting)
        return self._waiting

    def waiting_for(self, processor: int) -> tuple[int, ...]:
        """Return the waiting jobs that the processor may run."""
        self._check_processor(processor)
        return self._unplaced(self._candidates[processor])

    def first_idle(self) -> int:
        """Return the processor that can start first, of those that may run a waiting job.

        On a tie, it is the lowest.
        """
        active = [processor for processor in self.processors if self._has_work(processor)]
        if not active:
            raise BadValue("no job is waiting, so no processor is next", "loop while shop.waiting")
        start_keys = self._schedule_so_far().start_keys
        return min(active, key=lambda processor: start_keys[processor])

    def queue(self, processor: int) -> tuple[int, ...]:
        """Return the jobs that the processor has so far, in order."""
        self._check_processor(processor)
        return tuple(step.job for step in self._steps[processor])

    def finish(self, processor: int) -> Fraction:
        """Return when the processor's last job ends, or 0 if it has none."""
        self._check_processor(processor)
        steps = self._steps[processor]
        return steps[-1].end if steps else ZERO

    def next_start(self, processor: int) -> Fraction:
        """Return the processor's finish time or, if it is closed then, when it next opens."""
        self._check_processor(processor)
        ticks_per_unit = self._instance.scaled.own_ticks_per_unit(processor)
        return Fraction(self._schedule_so_far().next_start(processor), ticks_per_unit)

    def processors_for(self, job: int) -> Sequence[int]:
        """Return the processors that may run the job."""
        self._check_job(job)
        return self._instance.scaled.processors_for(job)

    def duration(self, job: int, processor: int) -> Fraction:
        """Return how long the job takes on the processor, without its setup."""
        self._check_allowed(job, processor)
        return self._instance.duration(job, processor)

    def setup(self, job: int, processor: int) -> Fraction:
        """Return the setup that the job would need if it came next on the processor."""
        self._check_allowed(job, processor)
        return self._schedule_so_far().preview(job, processor).setup

    def start(self, job: int, processor: int) -> Fraction:
        """Return when its setup would start there, after any wait for resources or a crew."""
        self._check_allowed(job, processor)
        return self._schedule_so_far().preview(job, processor).start

    def end(self, job: int, processor: int) -> Fraction:
        """Return when the job would end if it came next on the processor, after any waits."""
        self._check_allowed(job, processor)
        return self._schedule_so_far().preview(job, processor).end

    def index(self, job: int) -> int:
        """Return the job's position in its own list, from 1."""
        self._check_job(job)
        _, position = self._instance.place_of(job)
        return position + 1

    def release(self, job: int) -> Fraction:
        """Return the job's release, or 0 if it has none."""
        self._check_job(job)
        return self._instance.release_of(job) or ZERO

    def due(self, job: int) -> Fraction | None:
        """Return the job's due date as a moment, or None if it has none."""
        self._check_job(job)
        return self._instance.due_of(job)

    def weight(self, job: int) -> Fraction:
        """Return the job's weight, or 1 if it has none."""
        self._check_job(job)
        weight = self._instance.job(job).weight
        return ONE if weight is None else weight

    def __getstate__(self) -> tuple[None, dict[str, Any]]:
        """Pickle only what the rest follows from, in the form that released pickles have."""
        return None, {"_instance": self._instance, "_steps": self._steps}

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        _, slots = state
        instance = slots["_instance"]
        steps = slots["_steps"]
        partial = _replay(instance, steps)
        ShopView.__init__(self, instance, steps, partial.is_placed, partial=partial)

    def _schedule_so_far(self) -> PartialSchedule:
        return self._partial or _replay(self._instance, self._steps)

    def _unplaced(self, jobs: Sequence[int]) -> tuple[int, ...]:
        # This visits every waiting job at every step, and is faster than a comprehension.
        return tuple(filterfalse(self._assigned.__getitem__, jobs))

    def _has_work(self, processor: int) -> bool:
        """Return whether the processor may run a waiting job, and forget the placed ones before."""
        candidates = self._candidates[processor]
        is_placed = self._assigned
        first_waiting = 0
        while first_waiting < len(candidates) and is_placed[candidates[first_waiting]]:
            first_waiting += 1
        if first_waiting:
            self._candidates[processor] = candidates[first_waiting:]
        return first_waiting < len(candidates)

    def _check_allowed(self, job: int, processor: int) -> None:
        self._check_job(job)
        self._check_processor(processor)
        instance = self._instance
        if not instance.scaled.may_run(job, processor):
            processor_name = quoted(instance.processors[processor].name)
            problem = f"{processor_name} may not run {quoted(instance.job_name(job))}"
            remedy = "choose among shop.waiting_for(processor); the job comes first in a call"
            raise BadValue(problem, remedy)

    def _check_job(self, job: int) -> None:
        if job not in range(len(self._assigned)):
            raise BadValue(f"there is no job {job!r:.40}", "use the numbers in shop.waiting")

    def _check_processor(self, processor: int) -> None:
        if processor not in range(len(self._steps)):
            problem = f"there is no processor {processor!r:.40}"
            raise BadValue(problem, "use those in shop.processors")


def _replay(instance: Instance, steps: list[list[Step]]) -> PartialSchedule:
    """Return the partial schedule that has each processor's steps."""
    partial = PartialSchedule(instance.scaled)
    for step in sorted(chain.from_iterable(steps), key=attrgetter("start")):
        partial.add(step)
    return partial
