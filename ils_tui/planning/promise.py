"""A first promise for a job: the soonest that it can end if the others keep their order."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from math import inf
from typing import NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.model.instance import Instance
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.plan_limits import PlanLimits
from ils_tui.model.plan_moves import frozen_queues
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.model.step import Step
from ils_tui.util.cancellation import Checkpoint, drain, no_checkpoint
from ils_tui.util.errors import BadValue

_MOST_STEPS = 300_000  # to time again for one promise; after that, only last places are tried


def check_order_size(given: Container[str]) -> None:
    """Raise BadValue unless the keys that are given for a new job say how long it takes.

    A file has defaults for these cases, but a promise must not rest on a slip.
    """
    if "time" in given:
        return
    if "quantity" in given and "product" not in given:
        raise BadValue("the order has a quantity, but no product", "give its product, or its time")
    if "product" in given and "quantity" not in given:
        raise BadValue("the order has a product, but no quantity", "give its quantity, or its time")


def harmless_ends(*schedules: Schedule) -> dict[str, Fraction]:
    """Return, by name, how late each due job may end and be no worse off than in some schedule."""
    ends: dict[str, Fraction] = {}
    for schedule in schedules:
        instance = schedule.instance
        for step in schedule.steps:
            due = instance.due_of(step.job)
            if due is not None:
                name = instance.job_names[step.job]
                ends[name] = max(ends.get(name, due), step.end)
    return ends


def ends_by_number(instance: Instance, ends: Mapping[str, Fraction]) -> dict[int, Fraction]:
    """Return ends that are given by name as `PlanLimits` takes them."""
    return {job: ends[name] for job, name in enumerate(instance.job_names) if name in ends}


def step_of(schedule: Schedule, job: int) -> Step:
    return next(step for step in schedule.steps if step.job == job)


def with_plan_of(instance: Instance, schedule: Schedule) -> Instance:
    """Return an edited instance with the schedule as its plan. Jobs are matched by name."""
    numbers = [instance.find_job(name) for name in schedule.instance.job_names]

    def renumbered(jobs: Iterable[int]) -> list[int]:
        found = (numbers[job] for job in jobs)
        return [job for job in found if job is not None]

    queues = [renumbered(queue) for queue in schedule.queues]
    return instance.with_plan(queues, renumbered(schedule.sequence))


def carried_over(schedule: Schedule, instance: Instance) -> Schedule:
    """Return the same queues and sequence on an edited instance. New jobs are placed last."""
    return run(with_plan_of(instance, schedule), PLAN).for_instance(instance)


def earliest_insertion(
    schedule: Schedule, job: int, limits: PlanLimits, checkpoint: Checkpoint = no_checkpoint
) -> Schedule:
    """Move only this job, to where it ends soonest within the limits, which `schedule` meets."""
    insertions = _Insertions(schedule, job, limits, checkpoint)
    best = None
    best_end = step_of(schedule, job).end
    for place, partial in insertions.places():
        if place.step.end < best_end and insertions.keeps_latest_ends(place, partial):
            best = place
            best_end = place.step.end
    if best is None:
        return schedule
    # Where the job stood, its absence can lengthen a setup, and so delay jobs before the new place.
    result = insertions.schedule_with(best)
    return result if limits.allow(result) else schedule


def promised_insertions(
    schedule: Schedule, jobs: Sequence[int], checkpoint: Checkpoint = no_checkpoint
) -> Schedule:
    """Bring these jobs forward in turn, as far as that makes no job late, and no late job later."""
    latest_ends = ends_by_number(schedule.instance, harmless_ends(schedule))
    for job in jobs:
        limits = PlanLimits(latest_ends=latest_ends)
        schedule = earliest_insertion(schedule, job, limits, checkpoint)
        latest_ends[job] = step_of(schedule, job).end
    return schedule


def punctual_insertions(
    schedule: Schedule, job: int, limits: PlanLimits, checkpoint: Checkpoint = no_checkpoint
) -> list[Schedule]:
    """Move only this job, to the last place on each processor where it is on time."""
    insertions = _Insertions(schedule, job, limits, checkpoint)
    scaled = schedule.instance.scaled
    last_places = {
        place.step.processor: place
        for place, _ in insertions.places()
        if not scaled.tardiness_ticks(place.step)
    }
    return [insertions.schedule_with(place) for place in last_places.values()]


class _Place(NamedTuple):
    """A job's step if it is placed after so many of the other jobs."""

    step: Step
    turn: int


class _Insertions:
    """The places that one job could take among the others, which are placed by rising start."""

    def __init__(
        self, schedule: Schedule, job: int, limits: PlanLimits, checkpoint: Checkpoint
    ) -> None:
        instance = schedule.instance
        self._instance = instance
        self._job = job
        self._latest_ends = limits.with_frozen_ends(instance).latest_ends
        self._checkpoint = checkpoint
        self._steps_left = _MOST_STEPS
        self._has_resources = instance.scaled.resources is not None

        running = instance.running_on
        others = [step for step in schedule.steps if step.job != job]
        self._others = sorted(others, key=lambda step: (step.job not in running, step.start))

        heads: Iterable[Sequence[int]] = instance.scaled.timing.first.values()
        if limits.freeze is not None:
            heads = frozen_queues(instance, limits.freeze)
        fixed_jobs = set(chain.from_iterable(heads))
        processors = () if job in fixed_jobs else instance.scaled.processors_for(job)
        self._first_turns = dict.fromkeys(processors, len(running))
        """For each processor that may take the job, the first turn after its fixed jobs."""
        self._turns_on: list[list[int]] = [[] for _ in instance.processors]
        for turn, step in enumerate(self._others):
            self._turns_on[step.processor].append(turn)
            if step.job in fixed_jobs and step.processor in self._first_turns:
                self._first_turns[step.processor] = max(turn + 1, len(running))

    def places(self) -> Iterator[tuple[_Place, PartialSchedule]]:
        """Yield each place, and a state with the jobs before it placed, which must not be changed.

        Of the turns that give the job the same step, only the last counts: it delays the fewest.
        """
        partial = PartialSchedule(self._instance.scaled)
        ahead = partial.copy()
        for turn, other in enumerate(self._others):
            self._checkpoint()
            following = ahead.place(other.job, other.processor)
            for processor in self._first_turns if self._has_resources else [other.processor]:
                if turn >= self._first_turns.get(processor, inf):
                    step = partial.preview(self._job, processor)
                    if step != ahead.preview(self._job, processor):
                        yield _Place(step, turn), partial
            partial.add(following)
        for processor in self._first_turns:
            yield _Place(partial.preview(self._job, processor), len(self._others)), partial

    def keeps_latest_ends(self, place: _Place, partial: PartialSchedule) -> bool:
        """Return whether the jobs after the place would all end in time."""
        turns: Sequence[int] = range(place.turn, len(self._others))
        if not self._has_resources:
            on_processor = self._turns_on[place.step.processor]
            turns = on_processor[bisect_left(on_processor, place.turn) :]
        if self._steps_left <= 0:
            return not turns

        partial = partial.copy()
        partial.add(place.step)
        for turn in turns:
            self._steps_left -= 1
            other = self._others[turn]
            step = partial.place(other.job, other.processor)
            latest = self._latest_ends.get(other.job)
            if latest is not None and step.end_ticks > other.end_ticks and step.end > latest:
                return False
        return True

    def schedule_with(self, place: _Place) -> Schedule:
        order = [*self._others[: place.turn], place.step, *self._others[place.turn :]]
        partial = PartialSchedule(self._instance.scaled)
        steps = (partial.place(step.job, step.processor) for step in order)
        return Schedule(self._instance, BEST, tuple(drain(steps, self._checkpoint)))
