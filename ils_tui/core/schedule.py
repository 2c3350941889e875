"""A finished schedule: the recorded steps, and what can be read off them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from itertools import chain
from typing import Any

from ils_tui.core.instance import Instance
from ils_tui.core.numbers import ZERO
from ils_tui.core.objectives import OBJECTIVES
from ils_tui.core.pacing import Checkpoint, carry_on, drain
from ils_tui.core.partial_schedule import PartialSchedule
from ils_tui.core.rules import RULES, rule_named, steps
from ils_tui.core.schedule_rows import job_rows
from ils_tui.core.step import Step

BEST, GIVEN = "best", "given"
"""These stand in for the rule of a schedule that a search found, or that was made elsewhere."""


@dataclass(frozen=True)
class Schedule:
    instance: Instance
    rule: str
    steps: tuple[Step, ...] = field(repr=False)
    reasons: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """For each step, what a plug-in's rule said of it."""

    @cached_property
    def steps_by_processor(self) -> tuple[tuple[Step, ...], ...]:
        lists: list[list[Step]] = [[] for _ in self.instance.processors]
        for step in self.steps:
            lists[step[0]].append(step)
        return tuple(map(tuple, lists))

    @cached_property
    def queues(self) -> tuple[tuple[int, ...], ...]:
        """Each processor's jobs, in the order in which it runs them."""
        return tuple(tuple(step[1] for step in queue) for queue in self.steps_by_processor)

    @cached_property
    def finish_times(self) -> tuple[Fraction, ...]:
        return tuple(queue[-1].end if queue else ZERO for queue in self.steps_by_processor)

    @cached_property
    def makespan(self) -> Fraction:
        return max(self.finish_times)

    @property
    def last_step(self) -> Step | None:
        """The last step of the processor that finishes last (the lowest, on a tie)."""
        queue = self.steps_by_processor[self.finish_times.index(self.makespan)]
        return queue[-1] if queue else None

    @cached_property
    def total_setup(self) -> Fraction:
        totals = (
            Fraction(sum(step.setup_ticks for step in queue), queue[0].ticks_per_unit)
            for queue in self.steps_by_processor
            if queue
        )
        return sum(totals, ZERO)

    @cached_property
    def late_steps(self) -> tuple[Step, ...]:
        """Those whose job ends after its due date, whatever its weight."""
        scaled = self.instance.scaled
        return tuple(filter(scaled.lateness, self.steps)) if scaled.timing.dues else ()

    @property
    def late_jobs(self) -> int:
        return len(self.late_steps)

    def lateness(self, step: Step) -> Fraction:
        """How long after its due date the step's job ends; 0 if it is not late."""
        return Fraction(self.instance.scaled.lateness(step), step.ticks_per_unit)

    @cached_property
    def tardiness(self) -> Fraction:
        """The sum of each job's weight × its lateness."""
        return self.instance.scaled.tardiness_of(self.late_steps)

    @property
    def measures(self) -> tuple[Fraction, ...]:
        """Of two schedules, the one with the lesser is the better by the instance's objective."""
        return self.measures_by(self.instance.objective_in_force)

    def measures_by(self, objective: str) -> tuple[Fraction, ...]:
        return tuple(getattr(self, measure) for measure in OBJECTIVES[objective])

    @cached_property
    def utilisation(self) -> Fraction:
        """The share of all processors' open time up to the makespan that goes to work."""
        scaled, work, available = self.instance.scaled, ZERO, ZERO
        if not self.makespan:
            return ZERO
        if not scaled.timing.delays:
            work = sum(self.finish_times, ZERO) - self.total_setup
            return work / (self.makespan * len(self.finish_times))
        for k, (queue, open_time) in enumerate(zip(self.queues, scaled.open_times)):
            own_ticks = scaled.own_ticks(k)
            work += Fraction(sum(scaled.duration(job, k) for job in queue), own_ticks)
            horizon = self.makespan * own_ticks
            available += (open_time.open_until(horizon) if open_time else horizon) / own_ticks
        return work / available

    def rows(self, exact: bool = False) -> list[dict[str, Any]]:
        """A flat record for each job, as for a data frame. Numbers are floats, unless `exact`."""
        return job_rows(self.instance, self.steps_by_processor, exact)

    def _repr_svg_(self) -> str:
        """Notebooks look for this here. The drawing is a layer above, so it is fetched by name."""
        return "\n".join(import_module("ils_tui.report.svg").schedule_svg(self))


def run(instance: Instance, rule: str = "ils", *, checkpoint: Checkpoint = carry_on) -> Schedule:
    """Schedule the whole instance by `rule`."""
    instance.scale(checkpoint)
    if explained := rule_named(rule).explained:
        pairs = drain(explained(instance, checkpoint), checkpoint, batch=64)
        return Schedule(instance, rule, tuple(s for s, _ in pairs), tuple(r for _, r in pairs))
    generator = steps(instance, rule)
    # Other rules' steps visit every general-purpose processor, so fewer fit between checkpoints.
    batch = 1024 if RULES[rule].is_list_rule else 1 + 1024 // (1 + len(instance.general))
    return Schedule(instance, rule, tuple(drain(generator, checkpoint, batch)))


def schedule_queues(
    instance: Instance, queues: Sequence[Sequence[int]], checkpoint: Checkpoint = carry_on
) -> Schedule:
    """Check that the queues are a valid schedule, and compute its times exactly."""
    if len(queues) != len(instance.processors):
        raise ValueError("a schedule needs one queue for each processor")
    if sorted(chain.from_iterable(queues)) != list(range(instance.job_count)):
        raise ValueError("a schedule must run every job exactly once")
    scaled = instance.scaled
    for processor, queue in enumerate(queues):
        # Without narrowing, a processor's jobs are one range, so its two ends tell.
        doubtful = queue if scaled.narrowed or not queue else (min(queue), max(queue))
        if not all(scaled.may_run(job, processor) for job in doubtful):
            raise ValueError(
                "a processor may run only the jobs that allow it, and of its own group"
            )
    for processor, jobs in scaled.timing.first.items():
        if tuple(queues[processor][: len(jobs)]) != jobs:
            raise ValueError("a queue must begin with its processor's 'first' jobs")
    recorded = drain(PartialSchedule(scaled).place_queues(queues), checkpoint)
    return Schedule(instance, BEST, tuple(recorded))
