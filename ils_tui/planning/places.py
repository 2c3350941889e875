"""Where one job would be best, if every other job kept its processor and its order."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import accumulate
from typing import NamedTuple

from ils_tui.core.objectives import OBJECTIVES
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.parts import START
from ils_tui.core.scaled import Scaled
from ils_tui.core.schedule import Schedule
from ils_tui.core.step import Step

_MOST_STEPS = 1_500_000  # to work out for one answer; a few seconds
_LEAST_GAPS = 3  # of each processor


class Measures(NamedTuple):
    """Named as those of a `Schedule`."""

    late_jobs: int
    tardiness: Fraction
    makespan: Fraction
    total_setup: Fraction

    @classmethod
    def of(cls, schedule: Schedule) -> Measures:
        return cls(*(getattr(schedule, name) for name in cls._fields))

    def by(self, objective: str) -> tuple[Fraction, ...]:
        return tuple(getattr(self, name) for name in OBJECTIVES[objective])


class Place(NamedTuple):
    step: Step
    """The job's, there."""
    position: int
    """In that processor's queue without the job."""
    after: int
    """The job before it, or START."""
    measures: Measures
    """Of the whole schedule."""


class Places(NamedTuple):
    ranked: list[Place]
    """The best first. The job's present place is not among them."""
    possible: int
    """How many there are. Of very many, only a spread has been tried."""


class _Queue:
    """With running sums, in the processor's own ticks."""

    def __init__(self, scaled: Scaled, processor: int, steps: Sequence[Step]) -> None:
        self._scaled, self._processor, self.steps = scaled, processor, steps
        weights = scaled.timing.weights
        lateness = list(map(scaled.lateness, steps))
        tardiness = (by and by * weights[step[1]] for by, step in zip(lateness, steps))
        parts = map(bool, lateness), tardiness, (step[3] for step in steps)
        self._sums = [list(accumulate(part, initial=0)) for part in parts]
        self.measures = self._measures(
            [sums[-1] for sums in self._sums], steps[-1][4] if steps else 0
        )

    def with_job(self, job: int, at: int) -> tuple[Step, Measures]:
        scaled, steps = self._scaled, self.steps
        next_step, lateness = scaled.timers[self._processor].next_step, scaled.lateness
        late, tardiness, setups = (sums[at] for sums in self._sums)
        step = own = next_step(*((steps[at - 1][1], steps[at - 1][4]) if at else (START, 0)), job)
        for position in range(at, len(steps) + 1):
            if by := lateness(step):
                late, tardiness = late + 1, tardiness + by * scaled.timing.weights[step[1]]
            setups += step[3]
            if position < len(steps):
                step = next_step(step[1], step[4], steps[position][1])
        return own, self._measures([late, tardiness, setups], step[4])

    def _measures(self, sums: list[int], end: int) -> Measures:
        own, (late, tardiness, setups) = self._scaled.own_ticks(self._processor), sums
        weighted = Fraction(tardiness, own * self._scaled.timing.weight_unit)
        return Measures(late, weighted, Fraction(end, own), Fraction(setups, own))


def places_for(
    schedule: Schedule, job: int, objective: str, checkpoint: Checkpoint = carry_on
) -> Places:
    scaled = schedule.instance.scaled
    home = next(k for k in scaled.processors_for(job) if job in schedule.queues[k])
    position = schedule.queues[home].index(job)
    rest = [other for other in schedule.queues[home] if other != job]
    queues = []
    for k, steps in enumerate(schedule.steps_by_processor):
        checkpoint()
        queues.append(_Queue(scaled, k, list(scaled.steps_of(k, rest)) if k == home else steps))
    late, tardiness, _, setups = map(sum, zip(*(queue.measures for queue in queues)))
    latest = nlargest(2, ((queue.measures.makespan, k) for k, queue in enumerate(queues)))
    able, now = scaled.processors_for(job), schedule.steps_by_processor[home][position].start
    places, possible = [], -1
    for k in able:
        queue, fixed = queues[k], len(scaled.timing.first.get(k, ()))
        others = next((end for end, other in latest if other != k), Fraction(0))
        possible += len(queue.steps) + 1 - fixed
        most = max(_LEAST_GAPS, 2 * _MOST_STEPS // len(able) // (len(queue.steps) + 1))
        for at in _gaps(queue.steps, fixed, most, (now, schedule.instance.due_of(job) or now)):
            checkpoint()
            step, new = queue.with_job(job, at)
            old = queue.measures
            measures = Measures(
                late - old.late_jobs + new.late_jobs,
                tardiness - old.tardiness + new.tardiness,
                max(others, new.makespan),
                setups - old.total_setup + new.total_setup,
            )
            if (k, at) != (home, position):
                places.append(Place(step, at, queue.steps[at - 1].job if at else START, measures))
    places.sort(key=lambda place: (*place.measures.by(objective), place.step.end))
    return Places(places, possible)


def _gaps(
    steps: Sequence[Step], first: int, most: int, moments: Sequence[Fraction]
) -> Iterator[int]:
    """All of them, or else a spread, and those just before the moments."""
    every = range(first, len(steps) + 1)
    if len(every) <= most:
        return iter(every)
    chosen = {first, len(steps), *every[:: 2 * len(every) // most]}
    for moment in moments:
        at = bisect_left(steps, moment, key=lambda step: step.end)
        chosen.update(range(max(first, at - most // 4), at + 1))
    return iter(sorted(chosen))


def moved(schedule: Schedule, job: int, place: Place) -> list[list[int]]:
    """The queues with the job in that place."""
    queues = [[other for other in queue if other != job] for queue in schedule.queues]
    queues[place.step.processor].insert(place.position, job)
    return queues
