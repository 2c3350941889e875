"""Helpers that pick some of an instance's jobs or processors, and change them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from random import Random
from typing import Any

from ils_tui.experiments.generator.shape import share_of
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job


def sample_share(count: int, share: Fraction, rng: Random) -> list[int]:
    """Draw a share of the numbers below `count`, and return them in order."""
    return sorted(rng.sample(range(count), share_of(count, share)))


def with_jobs(instance: Instance, jobs: Sequence[Job]) -> Instance:
    """Replace each job with the one of the same number in `jobs`."""
    offsets = instance.offsets
    groups = [
        group._replace(jobs=tuple(jobs[start:stop]))
        for group, (start, stop) in zip(instance.groups, pairwise(offsets))
    ]
    return replace(instance, groups=tuple(groups), ungrouped=tuple(jobs[offsets[-1] :]))


def with_job_field(instance: Instance, field: str, values: Sequence[Any]) -> Instance:
    """Set a field of every job, to the value of the same number."""
    jobs = [job._replace(**{field: value}) for job, value in zip(instance.jobs, values)]
    return with_jobs(instance, jobs)


def with_processor_field(instance: Instance, field: str, values: Mapping[int, Any]) -> Instance:
    """Set a field of the processors whose numbers are the keys of `values`."""
    # A group holds the fields of its special-purpose processor.
    records: list[Any] = [*instance.groups, *instance.general]
    for processor, value in values.items():
        records[processor] = records[processor]._replace(**{field: value})
    count = len(instance.groups)
    return replace(instance, groups=tuple(records[:count]), general=tuple(records[count:]))
