"""The changes that a hunt may make to an instance: numbers to set, and parts to remove."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.rules import steps
from ils_tui.editing.draft import Draft
from ils_tui.editing.history import Edit
from ils_tui.editing.operations import apply_all
from ils_tui.experiments.generator.shape import NumberRange
from ils_tui.experiments.hunt.search_space import SearchSpace
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, Setups, freeze
from ils_tui.plugins.errors import attach_instance_to_errors
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ZERO, format_exact


class Parameter(NamedTuple):
    """One number of an instance that a hunt may change."""

    value: Fraction
    allowed: NumberRange
    make_edit: Callable[[str], Edit]
    """Gives the edit that sets the number to what a text spells."""
    is_duration: bool = True
    """Whether it is a length of time, and so changes when the instance is rescaled."""

    def edit_to(self, value: Fraction) -> Edit:
        """Return the edit that sets the number to `value`, or to the nearest allowed value."""
        return self.make_edit(format_exact(self.allowed.clamp(value)))


def with_edits(instance: Instance, edits: list[Edit]) -> Instance:
    """Return the edited instance; or the same one, if a number has grown too long to be set."""
    try:
        return apply_all(Draft.of(instance), edits).instance
    except BadValue:
        return instance


def _cell_editor(operation: str, row: object, column: object) -> Callable[[str], Edit]:
    return lambda text: [operation, [(row, column, text)]]


def _field_editor(operation: str, *arguments: object) -> Callable[[str], Edit]:
    return lambda text: [operation, *arguments, text]


def time_parameters(space: SearchSpace, instance: Instance) -> list[Parameter]:
    """Return a parameter for each job's time, in the order of the jobs."""
    if not space.may_change("times"):
        return []
    return [
        Parameter(job.time, space.shape.times, _cell_editor("set_jobs", number, "time"))
        for number, job in enumerate(instance.jobs)
    ]


def speed_parameters(space: SearchSpace, instance: Instance) -> list[Parameter]:
    if not space.may_change("speeds"):
        return []
    shape = space.shape
    parameters = []
    for number, group in enumerate(instance.groups):
        editor = _field_editor("set_group", number, "speed")
        parameters.append(Parameter(group.speed, shape.speeds, editor, is_duration=False))
    if shape.general_speeds.low < shape.general_speeds.high:
        allowed = shape.general_speeds
        for number, processor in enumerate(instance.general):
            editor = _field_editor("set_general", number, "speed")
            parameters.append(Parameter(processor.speed, allowed, editor, is_duration=False))
    return parameters


def setup_parameters(space: SearchSpace, instance: Instance) -> list[Parameter]:
    """Return a parameter for each setup that the instance gives, limited by the greatest α."""
    if not space.may_change("setups"):
        return []
    setups = instance.setups
    alpha = space.shape.alpha.high
    allowed_by_job = [NumberRange(ZERO, alpha * job.time) for job in instance.jobs]
    allowed_for_all = min(allowed_by_job, key=lambda allowed: allowed.high)

    parameters = []
    if setups.constant:
        editor = _field_editor("set_setting", "constant")
        parameters.append(Parameter(setups.constant, allowed_for_all, editor))
    if setups.factor:
        editor = _field_editor("set_setting", "factor")
        parameters.append(
            Parameter(setups.factor, NumberRange(ZERO, alpha), editor, is_duration=False)
        )
    for number, job in enumerate(instance.jobs):
        if job.setup is not None:
            editor = _cell_editor("set_jobs", number, "setup")
            parameters.append(Parameter(job.setup, allowed_by_job[number], editor))
    for family, row in setups.families.items():
        for next_family, time in row.items():
            editor = _cell_editor("set_family_setups", family, next_family)
            parameters.append(Parameter(time, allowed_for_all, editor))
    for before, number, time in _pair_setups(setups):
        editor = _cell_editor("set_pair_setups", before, number)
        parameters.append(Parameter(time, allowed_by_job[number], editor))
    return parameters


def _pair_setups(setups: Setups) -> Iterator[tuple[int, int, Fraction]]:
    """Yield the job before, the job and the time of each entry of the matrix, or of the pairs."""
    if setups.matrix:
        for before, row in enumerate(setups.matrix, START):
            for job, time in enumerate(row):
                yield before, job, time
    else:
        for before, times in setups.pairs.items():
            for job, time in times.items():
                yield before, job, time


def removals(space: SearchSpace, instance: Instance) -> Iterator[Edit]:
    """Yield each edit that removes a group, a job or a processor, and stays within the shape."""
    shape = space.shape
    spare_jobs = 0
    if space.may_change("jobs", "times"):
        spare_jobs = instance.job_count - int(shape.jobs.low)

    if space.may_change("groups") and len(instance.groups) > shape.groups.low:
        for number, group in enumerate(instance.groups):
            if len(group.jobs) <= spare_jobs:
                yield ["delete_group", number]
    if spare_jobs > 0:
        for job in range(instance.job_count):
            yield ["delete_job", job]
    if space.may_change("processors") and len(instance.general) > shape.general.low:
        yield ["delete_general", len(instance.general) - 1]


def with_worst_setups(instance: Instance, rule: str, alpha: Fraction) -> Instance:
    """Give a setup of α × time to exactly the pairs that the rule uses, and 0 to all others.

    The rule takes the same steps as if every pair had that setup, while every other schedule can
    only gain.
    """
    if not alpha:
        return replace(instance, setups=Setups(pairs=freeze({})))
    with_all_setups = replace(instance, setups=Setups(factor=alpha))
    with attach_instance_to_errors(with_all_setups):
        rule_steps = list(steps(with_all_setups, rule))

    pairs: dict[int, dict[int, Fraction]] = {}
    last_job: dict[int, int] = {}
    for step in rule_steps:
        before = last_job.get(step.processor, START)
        pairs.setdefault(before, {})[step.job] = alpha * instance.jobs[step.job].time
        last_job[step.processor] = step.job
    return replace(instance, setups=Setups(pairs=freeze(dict(sorted(pairs.items())))))
