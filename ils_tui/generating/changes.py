"""Picks some of an instance's jobs or processors, and changes them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

from ils_tui.core.instance import Instance, Job
from ils_tui.generating.shape import part_of


def some(count: int, share: Fraction, random: Random) -> list[int]:
    return sorted(random.sample(range(count), part_of(count, share)))


def with_jobs(instance: Instance, jobs: Sequence[Job]) -> Instance:
    starts = instance.offsets
    groups = (
        group._replace(jobs=tuple(jobs[start:stop]))
        for group, start, stop in zip(instance.groups, starts, starts[1:])
    )
    return replace(instance, groups=tuple(groups), ungrouped=tuple(jobs[starts[-1] :]))


def with_processor_field(instance: Instance, field: str, values: Mapping[int, Any]) -> Instance:
    owners: list[Any] = [*instance.groups, *instance.general]
    for number, value in values.items():
        owners[number] = owners[number]._replace(**{field: value})
    split = len(instance.groups)
    return replace(instance, groups=tuple(owners[:split]), general=tuple(owners[split:]))
