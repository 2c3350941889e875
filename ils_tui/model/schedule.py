"""A schedule: the recorded steps, and what can be read off them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from ils_tui.model.hold_log import HoldLog
from ils_tui.model.instance import Instance
from ils_tui.model.measures import (
    COMPLETION,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURES,
    TARDINESS,
    TOTAL_SETUP,
    Measure,
    MeasureValues,
)
from ils_tui.model.objectives import parse_objective
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.plan_moves import moved_jobs, planned_queues
from ils_tui.model.schedule_rows import job_rows
from ils_tui.model.step import Step
from ils_tui.util.cancellation import Checkpoint, drain, no_checkpoint
from ils_tui.util.numbers import ZERO

BEST = "best"
"""The `rule` of a schedule that a search found."""
GIVEN = "given"
"""The `rule` of a schedule that was made elsewhere."""


@dataclass(frozen=True)
class Schedule:
    """A schedule: the jobs of an instance, each placed on a processor and timed.

    Times are exact fractions, in the instance's unit. The run of a rule that has failed lacks some
    jobs: see `is_complete`. Its measures are those of the jobs that are placed.

    Attributes:
        instance: The problem that it solves.
        rule: The rule that made it, or "best" for a search's and "given" for `evaluate`'s.
        steps: One step for each job that is placed, in the order in which they were made.
        reasons: For each step, what a plug-in's rule said of it. It is empty for other rules.
        variables: For each step, the variables that a plug-in's rule gave with it, as text by
            name. It is empty if the rule gave none at all.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [3, 3, 2]}], general: 1}")
        >>> schedule = ils_tui.run(instance)
        >>> print(schedule.queues, schedule.makespan)
        ((0, 2), (1,)) 5
    """

    instance: Instance
    rule: str
    steps: tuple[Step, ...] = field(repr=False)
    reasons: tuple[str, ...] = field(default=(), repr=False, compare=False)
    variables: tuple[Mapping[str, str], ...] = field(default=(), repr=False, compare=False)

    @property
    def is_complete(self) -> bool:
        """Whether every job is placed."""
        return len(self.steps) == self.instance.job_count

    @cached_property
    def steps_by_processor(self) -> tuple[tuple[Step, ...], ...]:
        """Each processor's steps, in the order in which it runs them."""
        lists: list[list[Step]] = [[] for _ in self.instance.processors]
        for step in self.steps:
            lists[step.processor].append(step)
        return tuple(tuple(steps) for steps in lists)

    @cached_property
    def queues(self) -> tuple[tuple[int, ...], ...]:
        """Each processor's jobs, in the order in which it runs them."""
        return tuple(tuple(step.job for step in steps) for steps in self.steps_by_processor)

    @cached_property
    def sequence(self) -> tuple[int, ...]:
        """The jobs in the order in which they were placed.

        Where there are resources or crews, the queues need it to give the same times again.
        """
        return tuple(step.job for step in self.steps)

    @cached_property
    def moved_jobs(self) -> tuple[int, ...]:
        """The fewest planned jobs without which the rest keep their processor and their order."""
        return tuple(moved_jobs(planned_queues(self.instance), self.queues))

    @property
    def moves(self) -> int | None:
        """How many jobs of the instance's plan it moves, or None if there is no plan."""
        return None if self.instance.plan is None else len(self.moved_jobs)

    @cached_property
    def hold_log(self) -> HoldLog:
        """Who holds each resource and crew when, and what each job waits for."""
        return HoldLog(self.instance.scaled, self.steps)

    @cached_property
    def finish_times(self) -> tuple[Fraction, ...]:
        """When each processor's last job ends, or 0 for a processor without jobs."""
        return tuple(steps[-1].end if steps else ZERO for steps in self.steps_by_processor)

    @property
    def last_step(self) -> Step | None:
        """The last step of the processor that finishes last. On a tie, that is the lowest."""
        steps = self.steps_by_processor[self.finish_times.index(self.makespan)]
        return steps[-1] if steps else None

    @property
    def last_job(self) -> int | None:
        """The job that ends last, which is that of `last_step`. It is None without jobs."""
        step = self.last_step
        return None if step is None else step.job

    @property
    def last_job_time(self) -> Fraction | None:
        """That job's time at speed 1, without its setup."""
        step = self.last_step
        return None if step is None else self.instance.job(step.job).time

    @property
    def last_processor_speed(self) -> Fraction | None:
        """The speed of the processor that runs that job."""
        step = self.last_step
        return None if step is None else self.instance.scaled.speeds[step.processor]

    @cached_property
    def late_steps(self) -> tuple[Step, ...]:
        """The steps whose job ends after its due date, whatever its weight."""
        scaled = self.instance.scaled
        return tuple(filter(scaled.tardiness_ticks, self.steps)) if scaled.timing.dues else ()

    def lateness(self, step: Step) -> Fraction:
        """Return how long after its due date the step's job ends, or 0 if it is not late."""
        return Fraction(self.instance.scaled.tardiness_ticks(step), step.ticks_per_unit)

    @cached_property
    def _values(self) -> MeasureValues:
        return {}

    def value_of(self, measure: Measure) -> Fraction:
        """Return the schedule's value of any measure. It is added up once, and then kept."""
        if measure not in self._values:
            self._values[measure] = measure.of_steps(self.instance.scaled, self.steps_by_processor)
        return self._values[measure]

    def for_instance(self, instance: Instance) -> Schedule:
        """Return it as a search's schedule for an instance on which its steps are the same.

        That instance may have another objective, plan, `first` jobs or weights.
        """
        if instance is self.instance:
            return self
        copy = Schedule(instance, BEST, self.steps)
        has_same_jobs = (
            instance.groups is self.instance.groups
            and instance.ungrouped is self.instance.ungrouped
        )
        if has_same_jobs:  # and so the same weights
            copy._values.update(self._values)
        return copy

    def all_values(self) -> MeasureValues:
        """Return the schedule's value of every measure."""
        return {measure: self.value_of(measure) for measure in MEASURES}

    @cached_property
    def makespan(self) -> Fraction:
        """When the last job ends."""
        return self.value_of(MAKESPAN)

    @cached_property
    def total_setup(self) -> Fraction:
        """The sum of all setup times."""
        return self.value_of(TOTAL_SETUP)

    @cached_property
    def tardiness(self) -> Fraction:
        """The sum over the jobs of weight × lateness."""
        return self.value_of(TARDINESS)

    @property
    def max_tardiness(self) -> Fraction:
        """The longest lateness of any job, whatever its weight."""
        return self.value_of(MAX_TARDINESS)

    @property
    def completion(self) -> Fraction:
        """The sum over the jobs of weight × end."""
        return self.value_of(COMPLETION)

    @cached_property
    def average_flow_time(self) -> Fraction:
        """The average time from a job's release, or else time 0, to its end. It has no weights."""
        if not self.steps:
            return ZERO
        instance = self.instance
        total = ZERO
        for steps in filter(None, self.steps_by_processor):
            total += Fraction(sum(step.end_ticks for step in steps), steps[0].ticks_per_unit)
        if "release" in instance.later_keys:
            total -= sum(instance.release_of(step.job) or 0 for step in self.steps)
        return total / len(self.steps)

    @property
    def late_jobs(self) -> int:
        """How many jobs end after their due dates."""
        return len(self.late_steps)

    @property
    def measures(self) -> tuple[Fraction, ...]:
        """The values of the measures in the instance's objective. The lesser tuple is better."""
        return self.measures_by(self.instance.objective_in_force)

    def measures_by(self, objective: str) -> tuple[Fraction, ...]:
        """Return the values of the measures in the objective with this name, in its order."""
        return tuple(self.value_of(measure) for measure in parse_objective(objective).measures)

    @cached_property
    def utilisation(self) -> Fraction:
        """The share of all processors' open time up to the makespan that goes to work."""
        if not self.makespan:
            return ZERO
        scaled = self.instance.scaled
        if not scaled.timing.delays:
            work = sum(self.finish_times, ZERO) - self.total_setup
            return work / (self.makespan * len(self.finish_times))

        work = ZERO
        available = ZERO
        for k, (queue, open_time) in enumerate(zip(self.queues, scaled.open_times)):
            own_ticks_per_unit = scaled.own_ticks_per_unit(k)
            work += Fraction(sum(scaled.duration(job, k) for job in queue), own_ticks_per_unit)
            horizon = self.makespan * own_ticks_per_unit
            available += (
                open_time.open_until(horizon) if open_time else horizon
            ) / own_ticks_per_unit
        return work / available

    def rows(self, exact: bool = False) -> list[dict[str, Any]]:
        """Return a flat record for each job, as for a data frame: floats, unless `exact`."""
        return job_rows(self.instance, self.steps_by_processor, exact)

    def _repr_svg_(self) -> str:
        """Return the chart that a notebook shows for it."""
        # Notebooks look for this method here, so this one import points to a higher layer.
        from ils_tui.report.charts.gantt_svg import schedule_svg

        return "\n".join(schedule_svg(self))


def schedule_from_queues(
    instance: Instance,
    queues: Sequence[Sequence[int]],
    checkpoint: Checkpoint = no_checkpoint,
    sequence: Sequence[int] = (),
) -> Schedule:
    """Check that the queues are a valid schedule, and compute its times exactly."""
    if len(queues) != len(instance.processors):
        raise ValueError("a schedule needs one queue for each processor")
    if sorted(chain.from_iterable(queues)) != list(range(instance.job_count)):
        raise ValueError("a schedule must run every job exactly once")
    scaled = instance.scaled
    for processor, queue in enumerate(queues):
        if not scaled.may_run_all(queue, processor):
            raise ValueError(
                "a processor may run only the jobs that allow it, and of its own group"
            )
    for processor, jobs in scaled.timing.first.items():
        if tuple(queues[processor][: len(jobs)]) != jobs:
            raise ValueError("a queue must begin with its processor's 'first' jobs")
    recorded = drain(PartialSchedule(scaled).place_queues(queues, sequence), checkpoint)
    return Schedule(instance, BEST, tuple(recorded))
