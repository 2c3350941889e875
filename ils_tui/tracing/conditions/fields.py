"""What a condition may ask of an assignment.

A number is read as a numerator and a denominator, straight from the step's ticks, since making a
Fraction would take longer than the rule took to make the step.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from ils_tui.model.instance import Instance
from ils_tui.model.step import Step

Ratio = tuple[int, int]
"""A numerator and a positive denominator, not necessarily in lowest terms."""
ReasonOf = Callable[[int], str]
"""A function that gives an assignment's reason, from its number."""


@dataclass(slots=True)
class Assignment:
    """The step that a condition is tested on, with what the rule says of it."""

    number: int
    step: Step
    variables: Mapping[str, str]
    reason_of: ReasonOf
    known_reason: str | None = None

    def reason(self) -> str:
        """Return the reason, which is worked out at most once."""
        if self.known_reason is None:
            self.known_reason = self.reason_of(self.number)
        return self.known_reason


Reader = Callable[[Assignment], Any]
"""A function that gives a Ratio or a text, or None if the assignment has no such value."""


class OperandKind(Enum):
    """What a field or an operand holds, which decides what it compares with."""

    NUMBER = auto()
    BEGINNING = auto()
    """A moment at which something begins. Midnight belongs to the day after it."""
    ENDING = auto()
    """A moment at which something ends. Midnight belongs to the day before it."""
    TEXT = auto()
    VARIABLE = auto()
    """A plug-in's text, which may spell a number."""


@dataclass(frozen=True)
class ConditionField:
    """The declaration of a name that a condition may use."""

    name: str
    kind: OperandKind
    help: str
    reader: Callable[[Instance], Reader]
    names: Callable[[Instance], Collection[str]] | None = None
    """All the values of a field that holds a name."""
    has_values: Callable[[Instance], bool] = lambda instance: True
    is_for_plants: bool = False
    is_from_paper: bool = False
    """Whether it is one of the paper's variables. A plug-in's rule has its own instead."""


def _job(instance: Instance) -> Reader:
    names = instance.job_names
    return lambda at: names[at.step.job]


def _processor(instance: Instance) -> Reader:
    names = [processor.name for processor in instance.processors]
    return lambda at: names[at.step.processor]


def _group(instance: Instance) -> Reader:
    names = (*instance.group_names, None)
    return lambda at: names[instance.group_of(at.step.job)]


def _family(instance: Instance) -> Reader:
    return lambda at: instance.family_of(at.step.job) or None


def _time(instance: Instance) -> Reader:
    scaled = instance.scaled
    return lambda at: (scaled.whole_times[at.step.job], scaled.ticks_per_unit)


def _speed(instance: Instance) -> Reader:
    speeds = [speed.as_integer_ratio() for speed in instance.scaled.speeds]
    return lambda at: speeds[at.step.processor]


def _duration(instance: Instance) -> Reader:
    timers = instance.scaled.without_resources().timers
    return lambda at: (timers[at.step.processor].duration(at.step.job), at.step.ticks_per_unit)


def _end(instance: Instance) -> Reader:
    return lambda at: (at.step.end_ticks, at.step.ticks_per_unit)


def _release(instance: Instance) -> Reader:
    scaled = instance.scaled
    releases = scaled.timing.releases

    def read(at: Assignment) -> Ratio | None:
        if ticks := releases[at.step.job]:
            return ticks, scaled.ticks_per_unit
        # The ticks are 0 both without a release and for one before time 0.
        release = instance.release_of(at.step.job)
        return None if release is None else release.as_integer_ratio()

    return read


def _due(instance: Instance) -> Reader:
    scaled = instance.scaled
    dues = scaled.timing.dues

    def read(at: Assignment) -> Ratio | None:
        ticks = dues[at.step.job]
        return None if ticks is None else (ticks, scaled.ticks_per_unit)

    return read


def _weight(instance: Instance) -> Reader:
    timing = instance.scaled.timing
    return lambda at: (timing.weight_of(at.step.job), timing.weight_unit)


def _lateness(instance: Instance) -> Reader:
    scaled = instance.scaled
    return lambda at: (scaled.tardiness_ticks(at.step), at.step.ticks_per_unit)


def _group_number(instance: Instance) -> Reader:
    numbers = [(number, 1) for number in range(1, len(instance.groups) + 1)]
    numbers_by_list = (*numbers, None)
    return lambda at: numbers_by_list[instance.group_of(at.step.job)]


def _index_in_group(instance: Instance) -> Reader:
    def read(at: Assignment) -> Ratio | None:
        group, position = instance.place_of(at.step.job)
        return (position + 1, 1) if group < len(instance.groups) else None

    return read


def _has_families(instance: Instance) -> bool:
    return bool(instance.groups) or any(job.family for job in instance.ungrouped)


def _has_groups(instance: Instance) -> bool:
    return bool(instance.groups)


_DECLARATIONS = (
    ConditionField(
        "assignment",
        OperandKind.NUMBER,
        "The assignment's number, from 1.",
        lambda instance: lambda at: (at.number, 1),
    ),
    ConditionField(
        "job", OperandKind.TEXT, "The job's name.", _job, names=lambda instance: instance.job_names
    ),
    ConditionField(
        "processor",
        OperandKind.TEXT,
        "The processor's name.",
        _processor,
        names=lambda instance: instance.processor_numbers,
    ),
    ConditionField(
        "group",
        OperandKind.TEXT,
        "The name of the job's group.",
        _group,
        names=lambda instance: instance.group_names,
        has_values=_has_groups,
    ),
    ConditionField(
        "family",
        OperandKind.TEXT,
        "The job's setup family.",
        _family,
        names=Instance.families_in_use,
        has_values=_has_families,
    ),
    ConditionField("time", OperandKind.NUMBER, "The job's own time, as in the file.", _time),
    ConditionField("speed", OperandKind.NUMBER, "The processor's speed.", _speed),
    ConditionField(
        "duration", OperandKind.NUMBER, "How long the work takes on this processor.", _duration
    ),
    ConditionField(
        "start",
        OperandKind.BEGINNING,
        "When the setup starts.",
        lambda instance: lambda at: (at.step.start_ticks, at.step.ticks_per_unit),
    ),
    ConditionField(
        "setup",
        OperandKind.NUMBER,
        "How long the setup takes.",
        lambda instance: lambda at: (at.step.setup_ticks, at.step.ticks_per_unit),
    ),
    ConditionField(
        "begin",
        OperandKind.BEGINNING,
        "When the work begins.",
        lambda instance: lambda at: (at.step.begin_ticks, at.step.ticks_per_unit),
    ),
    ConditionField(
        "end",
        OperandKind.ENDING,
        "When the work ends.",
        _end,
    ),
    ConditionField(
        "release",
        OperandKind.BEGINNING,
        "When the job is released.",
        _release,
        has_values=lambda instance: bool(instance.scaled.timing.releases),
        is_for_plants=True,
    ),
    ConditionField(
        "due",
        OperandKind.ENDING,
        "When the job is due.",
        _due,
        has_values=lambda instance: instance.has_due_dates,
        is_for_plants=True,
    ),
    ConditionField(
        "weight",
        OperandKind.NUMBER,
        "The job's weight, which is 1 unless it is given.",
        _weight,
        is_for_plants=True,
    ),
    ConditionField(
        "lateness",
        OperandKind.NUMBER,
        "How long after its due date the job ends, or 0.",
        _lateness,
        has_values=lambda instance: instance.has_due_dates,
        is_for_plants=True,
    ),
    ConditionField(
        "reason",
        OperandKind.TEXT,
        "Why the rule made the assignment, as in the JSON of `run --trace`.",
        lambda instance: Assignment.reason,
    ),
    ConditionField(
        "p",
        OperandKind.NUMBER,
        "The processor's number, from 1.",
        lambda instance: lambda at: (at.step.processor + 1, 1),
        is_from_paper=True,
    ),
    ConditionField(
        "r",
        OperandKind.NUMBER,
        "The number of the job's group, from 1.",
        _group_number,
        has_values=_has_groups,
        is_from_paper=True,
    ),
    ConditionField(
        "q",
        OperandKind.NUMBER,
        "The job's index in its group, from 1.",
        _index_in_group,
        has_values=_has_groups,
        is_from_paper=True,
    ),
    ConditionField(
        "MT",
        OperandKind.ENDING,
        "The processor's new finish time, which is `end`.",
        _end,
        is_from_paper=True,
    ),
)
CONDITION_FIELDS = {field.name: field for field in _DECLARATIONS}
