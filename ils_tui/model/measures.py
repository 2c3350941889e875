"""The measures of a schedule, such as its makespan. Each is declared here, and nowhere else."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from itertools import repeat
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:  # the commands' help lists the objectives, and should load little else
    from ils_tui.model.integer_instance import IntegerInstance
    from ils_tui.model.step import Step

Number = TypeVar("Number", int, Fraction)


class Dimension(Enum):
    """What a measure's job cost counts."""

    JOBS = auto()
    TIME = auto()
    """The own ticks of the step's processor."""
    WEIGHTED_TIME = auto()
    """Own ticks multiplied by `Timing.weight_of(job)`."""


@dataclass(frozen=True, eq=False, repr=False)
class Measure:
    """A number that judges a schedule: the sum or the maximum of a cost for each job.

    Less is better. A cost is never negative, depends only on the job, its setup and its end, and
    never falls when the job ends later. The exhaustive search relies on all three.
    """

    key: str
    """Its name in JSON, and in an objective."""
    title: str
    job_cost: Callable[[IntegerInstance, Step], int]
    dimension: Dimension
    is_maximum: bool = False
    needs_due_dates: bool = False
    """Whether it is 0, and not worth showing, when no job has a due date."""
    version: int = field(default=3, kw_only=True)
    """The first version of the file format in which an objective may name it."""
    column_title: str = field(default="", kw_only=True)
    """A shorter title, for narrow columns."""
    workbook_title: str = field(default="", kw_only=True)

    def __repr__(self) -> str:
        return f"<Measure {self.key}>"

    def __reduce__(self) -> tuple[Callable[[str], Measure], tuple[str]]:
        """Measures are compared by identity, so another process looks up its own."""
        return measure_named, (self.key,)

    @property
    def heading(self) -> str:
        """Its title above a column."""
        return self.column_title or self.title

    @property
    def noun(self) -> str:
        """Its name inside a sentence."""
        return self.key.replace("_", " ")

    def combine(self, costs: Iterable[Number]) -> Number | int:
        """Return the sum or the maximum of some costs. It is 0 if there are none."""
        return max(costs, default=0) if self.is_maximum else sum(costs)

    def cost_of(self, scaled: IntegerInstance, steps: Iterable[Step]) -> int:
        """Return the combined cost of some steps on one processor, in its `denominator`."""
        if self.needs_due_dates and not scaled.timing.dues:
            return 0
        return self.combine(map(self.job_cost, repeat(scaled), steps))

    def denominator(self, scaled: IntegerInstance, processor: int) -> int:
        """Return what divides a cost on this processor, to give it in the instance's unit."""
        if self.dimension is Dimension.JOBS:
            return 1
        if self.dimension is Dimension.TIME:
            return scaled.own_ticks_per_unit(processor)
        return scaled.own_ticks_per_unit(processor) * scaled.timing.weight_unit

    def of_steps(
        self, scaled: IntegerInstance, steps_by_processor: Iterable[Iterable[Step]]
    ) -> Fraction:
        """Return its value for a schedule that is given as each processor's steps."""
        values = (
            Fraction(self.cost_of(scaled, steps), self.denominator(scaled, processor))
            for processor, steps in enumerate(steps_by_processor)
        )
        return Fraction(self.combine(values))

    def of_queues(self, scaled: IntegerInstance, queues: Sequence[Sequence[int]]) -> Fraction:
        """Return its value for a schedule that is given as each processor's jobs."""
        return self.of_steps(scaled, scaled.steps_of_queues(queues))


LATE_JOBS = Measure(
    "late_jobs",
    "Late jobs",
    lambda scaled, step: 1 if scaled.tardiness_ticks(step) else 0,
    Dimension.JOBS,
    needs_due_dates=True,
    column_title="Late",
)
TARDINESS = Measure(
    "tardiness",
    "Tardiness",
    lambda scaled, step: scaled.timing.weight_of(step.job) * scaled.tardiness_ticks(step),
    Dimension.WEIGHTED_TIME,
    needs_due_dates=True,
    version=2,
    workbook_title="Total tardiness",
)
MAX_TARDINESS = Measure(
    "max_tardiness",
    "Max tardiness",
    lambda scaled, step: scaled.tardiness_ticks(step),
    Dimension.TIME,
    is_maximum=True,
    needs_due_dates=True,
    column_title="Max late",
)
COMPLETION = Measure(
    "completion",
    "Completion",
    lambda scaled, step: scaled.timing.weight_of(step.job) * step.end_ticks,
    Dimension.WEIGHTED_TIME,
    workbook_title="Total completion time",
)
MAKESPAN = Measure(
    "makespan",
    "Makespan",
    lambda scaled, step: step.end_ticks,
    Dimension.TIME,
    is_maximum=True,
    version=2,
)
TOTAL_SETUP = Measure(
    "total_setup",
    "Setups",
    lambda scaled, step: step.setup_ticks,
    Dimension.TIME,
    workbook_title="Total setup",
)

MEASURES = (LATE_JOBS, TARDINESS, MAX_TARDINESS, COMPLETION, MAKESPAN, TOTAL_SETUP)
"""Every measure, in the order in which reports show them."""

MEASURE_KEYS = tuple(measure.key for measure in MEASURES)

MeasureValues = dict[Measure, Fraction]


def measure_named(key: str) -> Measure:
    """Return the measure with this key."""
    return next(measure for measure in MEASURES if measure.key == key)


def measures_in_use(has_due_dates: bool, wanted: Collection[Measure] = ()) -> list[Measure]:
    """Return the measures that are worth showing: the usual ones, and any that are `wanted`."""
    usual = [LATE_JOBS, TARDINESS] if has_due_dates else []
    usual += [MAKESPAN, TOTAL_SETUP]
    return [measure for measure in MEASURES if measure in usual or measure in wanted]
