"""Best insertion: where one job would be best, if the others kept their processors and order."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from operator import add
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import MEASURES, Measure, MeasureValues
from ils_tui.model.objectives import Objective
from ils_tui.model.parts import START
from ils_tui.model.schedule import Schedule, schedule_from_queues
from ils_tui.model.step import Step
from ils_tui.planning.sequence import MoveSequencer
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

_MOST_STEPS = 1_500_000  # to work out for one answer; a few seconds
_COST_OF_SHARED_STEP = 4  # in steps of an independent queue
_LEAST_POSITIONS = 3  # to try on each processor


class Insertion(NamedTuple):
    """One place to which a job could move, and what the whole schedule would then measure."""

    step: Step
    """The job's step in that place."""
    position: int
    """Its position in that processor's queue, counted without the job."""
    after: int
    """The job before it, or START."""
    measures: MeasureValues


class RankedInsertions(NamedTuple):
    """The other places that a job could take."""

    ranked: list[Insertion]
    """Those that were tried, the best first. The job's present place is not among them."""
    possible: int
    """How many there are. Of very many, only a spread is tried."""


def best_insertions(
    schedule: Schedule, job: int, objective: Objective, checkpoint: Checkpoint = no_checkpoint
) -> RankedInsertions:
    """Try the job in the other places that it may take, and rank them by the objective."""
    scaled = schedule.instance.scaled
    eligible = scaled.processors_for(job)
    present_processor = next(k for k in eligible if job in schedule.queues[k])
    present_position = schedule.queues[present_processor].index(job)
    present_start = schedule.steps_by_processor[present_processor][present_position].start
    likely_moments = (present_start, schedule.instance.due_of(job) or present_start)

    pricing = _IndependentPricing if scaled.resources is None else _SharedPricing
    prices = pricing(schedule, job, checkpoint)

    places = []
    possible = -1  # the present place does not count
    for processor in eligible:
        steps = prices.steps_without_job(processor)
        positions = range(len(scaled.timing.first.get(processor, ())), len(steps) + 1)
        possible += len(positions)
        affordable = _MOST_STEPS // len(eligible) // prices.steps_per_insertion(processor)
        most = max(_LEAST_POSITIONS, affordable)
        for position in _positions_to_try(steps, positions, most, likely_moments):
            if (processor, position) == (present_processor, present_position):
                continue
            checkpoint()
            step, values = prices.with_job(processor, position)
            after = steps[position - 1].job if position else START
            places.append(Insertion(step, position, after, values))
    places.sort(key=lambda place: (objective.sort_key(place.measures), place.step.end))
    return RankedInsertions(places, possible)


def _queues_with_job_at(
    schedule: Schedule, job: int, processor: int, position: int
) -> list[list[int]]:
    queues = [[other for other in queue if other != job] for queue in schedule.queues]
    queues[processor].insert(position, job)
    return queues


class _IndependentPricing:
    """Prices one job's insertions into independent queues, by timing one queue's tail again."""

    def __init__(self, schedule: Schedule, job: int, checkpoint: Checkpoint) -> None:
        scaled = schedule.instance.scaled
        self._job = job
        self._queues = []
        for processor, steps in enumerate(schedule.steps_by_processor):
            checkpoint()
            if job in schedule.queues[processor]:
                others = [step.job for step in steps if step.job != job]
                steps = tuple(scaled.timers[processor].steps(others))
            self._queues.append(_PricedQueue(scaled, processor, steps))
        self._elsewhere = {each: _values_without_each(each, self._queues) for each in MEASURES}

    def steps_without_job(self, processor: int) -> Sequence[Step]:
        return self._queues[processor].steps

    def steps_per_insertion(self, processor: int) -> int:
        return len(self._queues[processor].steps) // 2 + 1

    def with_job(self, processor: int, position: int) -> tuple[Step, MeasureValues]:
        """Return the job's step if it is inserted there, and the schedule's measures then."""
        step, here = self._queues[processor].with_job(self._job, position)
        values = {
            measure: Fraction(measure.combine([here[measure], elsewhere[processor]]))
            for measure, elsewhere in self._elsewhere.items()
        }
        return step, values


class _SharedPricing:
    """Prices one job's insertions where queues share resources, by placing every job again."""

    def __init__(self, schedule: Schedule, job: int, checkpoint: Checkpoint) -> None:
        self._schedule = schedule
        self._job = job
        self._checkpoint = checkpoint
        self._sequencer = MoveSequencer(schedule)

    def steps_without_job(self, processor: int) -> Sequence[Step]:
        steps = self._schedule.steps_by_processor[processor]
        return [step for step in steps if step.job != self._job]

    def steps_per_insertion(self, processor: int) -> int:
        return _COST_OF_SHARED_STEP * len(self._schedule.steps)

    def with_job(self, processor: int, position: int) -> tuple[Step, MeasureValues]:
        """Return the job's step if it is inserted there, and the schedule's measures then."""
        queues = _queues_with_job_at(self._schedule, self._job, processor, position)
        sequence = self._sequencer.sequence_for(queues)
        after = schedule_from_queues(self._schedule.instance, queues, self._checkpoint, sequence)
        return after.steps_by_processor[processor][position], after.all_values()


class _PricedQueue:
    """One processor's steps with their running costs, so that an insertion prices only its tail."""

    def __init__(self, scaled: IntegerInstance, processor: int, steps: Sequence[Step]) -> None:
        self._scaled = scaled
        self._processor = processor
        self.steps = steps
        self._cost_before: dict[Measure, list[int]] = {}
        for measure in MEASURES:
            costs = [measure.job_cost(scaled, step) for step in steps]
            running = accumulate(costs, max if measure.is_maximum else add, initial=0)
            self._cost_before[measure] = list(running)

    def value(self, measure: Measure) -> Fraction:
        """Return the measure of this queue alone."""
        return self._as_value(measure, self._cost_before[measure][-1])

    def with_job(self, job: int, position: int) -> tuple[Step, MeasureValues]:
        """Return the job's step if it is inserted there, and this queue's measures then."""
        previous = self.steps[position - 1] if position else None
        jobs = [job, *(step.job for step in self.steps[position:])]
        tail = list(self._scaled.timers[self._processor].steps(jobs, previous))
        values = {}
        for measure in MEASURES:
            costs = [self._cost_before[measure][position], measure.cost_of(self._scaled, tail)]
            values[measure] = self._as_value(measure, measure.combine(costs))
        return tail[0], values

    def _as_value(self, measure: Measure, cost: int) -> Fraction:
        return Fraction(cost, measure.denominator(self._scaled, self._processor))


def _values_without_each(measure: Measure, queues: list[_PricedQueue]) -> list[Fraction]:
    """Return, for each processor, the measure of all the other processors' queues together."""
    values = [queue.value(measure) for queue in queues]
    if not measure.is_maximum:
        total = sum(values)
        return [total - value for value in values]
    *_, second, largest = sorted([Fraction(0), *values])
    return [second if value == largest else largest for value in values]


def _positions_to_try(
    steps: Sequence[Step], positions: range, most: int, moments: Sequence[Fraction]
) -> Sequence[int]:
    """Return all positions or, if too many, a spread and those just before the moments."""
    if len(positions) <= most:
        return positions
    stride = 2 * len(positions) // most
    chosen = {*positions[::stride], positions[-1]}
    for moment in moments:
        position = bisect_left(steps, moment, key=lambda step: step.end)
        chosen.update(range(max(positions.start, position - most // 4), position + 1))
    return sorted(chosen)
