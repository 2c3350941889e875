"""The numbers of an instance that a hunt may turn, and the rows that it may remove."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ils_tui.bounds.hunting.space import Find, Space, examine
from ils_tui.core.errors import BadValue
from ils_tui.core.instance import START, Instance, Setups, freeze
from ils_tui.core.numbers import ZERO
from ils_tui.core.rules import steps
from ils_tui.core.user_code import PluginError, tried_on
from ils_tui.editing.draft import Draft
from ils_tui.editing.history import Edit, apply_all
from ils_tui.editing.limits import check_instance
from ils_tui.generating.shape import Span


class Dial(NamedTuple):
    value: Fraction
    span: Span
    edit: Callable[[str], Edit]


def edited(instance: Instance, *edits: Edit) -> Instance:
    """Unchanged if a number has grown too long to be set."""
    try:
        return apply_all(Draft.of(instance), edits).instance
    except BadValue:
        return instance


def examine_within_limits(
    space: Space, instance: Instance, least_score: Fraction = ZERO
) -> Find | None:
    """A find must fit in a file, or the whole hunt would be lost when it is written."""
    try:
        with tried_on(instance):
            find = examine(space, instance, least_score)
        if find is not None:
            check_instance(instance)
    except PluginError:
        raise
    except BadValue:
        return None
    return find


def _cell(operation: str, row: object, column: object, text: str) -> Edit:
    return [operation, [(row, column, text)]]


def _call(*arguments: object) -> Edit:
    return arguments


def time_dials(space: Space, instance: Instance) -> list[Dial]:
    jobs = enumerate(instance.jobs if space.frees("times") else ())
    return [Dial(j.time, space.shape.times, partial(_cell, "set_jobs", n, "time")) for n, j in jobs]


def speed_dials(space: Space, instance: Instance) -> list[Dial]:
    if not space.frees("speeds"):
        return []
    shape = space.shape
    dials = [
        Dial(group.speed, shape.speeds, partial(_call, "set_group", number, "speed"))
        for number, group in enumerate(instance.groups)
    ]
    if shape.general_speeds.low < shape.general_speeds.high:
        dials += [
            Dial(general.speed, shape.general_speeds, partial(_call, "set_general", n, "speed"))
            for n, general in enumerate(instance.general)
        ]
    return dials


def setup_dials(space: Space, instance: Instance) -> list[Dial]:
    """One for each setup that the instance gives."""
    if not space.frees("setups"):
        return []
    setups, alpha = instance.setups, space.shape.alpha.high
    spans = [Span(ZERO, alpha * job.time) for job in instance.jobs]
    shortest = min(spans, key=lambda span: span.high)
    dials = [
        Dial(value, span, partial(_call, "set_setting", name))
        for name, value, span in (
            ("constant", setups.constant, shortest),
            ("factor", setups.factor, Span(ZERO, alpha)),
        )
        if value
    ]
    for number, job in enumerate(instance.jobs):
        if job.setup is not None:
            dials.append(
                Dial(job.setup, spans[number], partial(_cell, "set_jobs", number, "setup"))
            )
    for family, row in setups.families.items():
        for after, time in row.items():
            dials.append(Dial(time, shortest, partial(_cell, "set_family_setups", family, after)))
    matrix = {b: dict(enumerate(row)) for b, row in enumerate(setups.matrix or (), START)}
    for before, times in (matrix or setups.pairs).items():
        for number, time in times.items():
            dials.append(
                Dial(time, spans[number], partial(_cell, "set_pair_setups", before, number))
            )
    return dials


def removals(space: Space, instance: Instance) -> Iterator[Edit]:
    shape = space.shape
    spare_jobs = instance.job_count - int(shape.jobs.low) if space.frees("jobs", "times") else 0
    if space.frees("groups") and len(instance.groups) > shape.groups.low:
        for number, group in enumerate(instance.groups):
            if len(group.jobs) <= spare_jobs:
                yield ["delete_group", number]
    if spare_jobs > 0:
        yield from (["delete_job", job] for job in range(instance.job_count))
    if space.frees("processors") and len(instance.general) > shape.general.low:
        yield ["delete_general", len(instance.general) - 1]


def tailored(instance: Instance, rule: str, alpha: Fraction) -> Instance:
    """The worst setups for a rule: α × time on exactly the pairs that it uses, and 0 elsewhere.

    The rule still takes the same steps, while every other schedule can only gain.
    """
    pairs: dict[int, dict[int, Fraction]] = {}
    last_job: dict[int, int] = {}
    with tried_on(even := replace(instance, setups=Setups(factor=alpha))):
        taken = list(steps(even, rule)) if alpha else []
    for step in taken:
        before = last_job.get(step.processor, START)
        pairs.setdefault(before, {})[step.job] = alpha * instance.jobs[step.job].time
        last_job[step.processor] = step.job
    return replace(instance, setups=Setups(pairs=freeze(dict(sorted(pairs.items())))))
