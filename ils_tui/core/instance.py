"""The immutable description of a scheduling problem.

Jobs are numbered from 0 in file order, across groups. Processors are numbered from 0 too:
first each group's own, then the general-purpose ones. A name of None means the default name.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.limits import MAX_NAME_LENGTH
from ils_tui.core.numbers import ONE, ZERO
from ils_tui.core.pacing import Checkpoint, carry_on

if TYPE_CHECKING:
    from ils_tui.core.scaled import Scaled

START = -1
"""The predecessor of a processor's first job."""
START_NAME = "start"

_DEFAULT_JOB_NAME = re.compile(r"J([1-9]\d{0,8})\.([1-9]\d{0,8})", re.ASCII)
Key = TypeVar("Key")
Value = TypeVar("Value")


class FrozenDict(dict[Key, Value]):
    """Unlike MappingProxyType, this can be hashed and pickled."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("an instance is immutable")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def freeze(table: Mapping[Key, Mapping[Key, Fraction]]) -> Mapping[Key, Mapping[Key, Fraction]]:
    """A read-only setup table. Empty rows say nothing, so they are dropped."""
    return FrozenDict(
        (key, row if isinstance(row, FrozenDict) else FrozenDict(row))
        for key, row in table.items()
        if row
    )


class Job(NamedTuple):
    time: Fraction
    name: str | None = None
    family: str | None = None
    setup: Fraction | None = None


class Group(NamedTuple):
    """A list of jobs, and the special-purpose processor that it owns."""

    jobs: tuple[Job, ...] = ()
    speed: Fraction = ONE
    name: str | None = None
    processor: str | None = None


class GeneralProcessor(NamedTuple):
    name: str | None = None
    speed: Fraction = ONE


class Processor(NamedTuple):
    """A processor of either kind, with its name resolved. `group` is None if it runs any job."""

    name: str
    speed: Fraction
    group: int | None


class Setups(NamedTuple):
    constant: Fraction = ZERO
    factor: Fraction = ZERO
    families: Mapping[str, Mapping[str, Fraction]] = FrozenDict()
    pairs: Mapping[int, Mapping[int, Fraction]] = FrozenDict()
    matrix: tuple[tuple[Fraction, ...], ...] | None = None


@dataclass(frozen=True)
class Instance:
    groups: tuple[Group, ...]
    general: tuple[GeneralProcessor, ...] = ()
    setups: Setups = Setups()
    name: str | None = None
    unit: str | None = None
    alpha: Fraction | None = None

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name or 'without a name'}: {self.job_count} jobs, "
            f"{len(self.groups)} groups, {len(self.general)} general-purpose processors>"
        )

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """The number of each group's first job, and then the number of jobs."""
        return tuple(accumulate((len(group.jobs) for group in self.groups), initial=0))

    @property
    def job_count(self) -> int:
        return self.offsets[-1]

    @cached_property
    def jobs(self) -> tuple[Job, ...]:
        return tuple(chain.from_iterable(group.jobs for group in self.groups))

    @cached_property
    def group_names(self) -> tuple[str, ...]:
        return tuple(group.name or f"L{number}" for number, group in enumerate(self.groups, 1))

    @cached_property
    def processors(self) -> tuple[Processor, ...]:
        special = (
            Processor(group.processor or f"M{index + 1}", group.speed, index)
            for index, group in enumerate(self.groups)
        )
        general = (
            Processor(processor.name or f"M{number}", processor.speed, None)
            for number, processor in enumerate(self.general, len(self.groups) + 1)
        )
        return (*special, *general)

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        return tuple(
            job.name or f"J{number}.{position}"
            for number, group in enumerate(self.groups, 1)
            for position, job in enumerate(group.jobs, 1)
        )

    @cached_property
    def scaled(self) -> Scaled:
        """The same problem in whole numbers, which is what the algorithms work on."""
        return self.scale()

    def scale(self, checkpoint: Checkpoint = carry_on) -> Scaled:
        """Works out `scaled` now, if that is still to do."""
        from ils_tui.core.scaled import scale_instance

        cache: dict[str, Scaled] = vars(self)
        if "scaled" not in cache:
            cache["scaled"] = scale_instance(self, checkpoint)
        return cache["scaled"]

    @cached_property
    def given_job_names(self) -> Mapping[str, int]:
        return FrozenDict((job.name, number) for number, job in enumerate(self.jobs) if job.name)

    def jobs_of(self, group: int) -> range:
        return range(self.offsets[group], self.offsets[group + 1])

    def group_of(self, job: int) -> int:
        return bisect_right(self.offsets, job) - 1

    def place_of(self, job: int) -> tuple[int, int]:
        """The job's group and its position in that group's list, both from 0."""
        group = self.group_of(job)
        return group, job - self.offsets[group]

    def job(self, job: int) -> Job:
        group, position = self.place_of(job)
        return self.groups[group].jobs[position]

    def job_name(self, job: int) -> str:
        if job == START:
            return START_NAME
        group, position = self.place_of(job)
        return self.job(job).name or f"J{group + 1}.{position + 1}"

    def family_of(self, job: int) -> str:
        if job == START:
            return START_NAME
        return self.job(job).family or self.group_names[self.group_of(job)]

    def find_job(self, name: str) -> int | None:
        job = self.unnamed_job_called(name)
        return self.given_job_names.get(name) if job is None else job

    def unnamed_job_called(self, name: str) -> int | None:
        """The job that goes by the default name `name`, if any."""
        match = _DEFAULT_JOB_NAME.fullmatch(name)
        if match is None or int(match[1]) > len(self.groups):
            return None
        group, position = int(match[1]) - 1, int(match[2]) - 1
        jobs = self.groups[group].jobs
        if position < len(jobs) and jobs[position].name is None:
            return self.offsets[group] + position
        return None

    def allowed_processors(self, group: int) -> list[int]:
        return [group, *range(len(self.groups), len(self.processors))]

    def families_in_use(self) -> list[str]:
        """In order of first appearance."""
        return list(
            dict.fromkeys(
                job.family or name
                for name, group in zip(self.group_names, self.groups)
                for job in group.jobs
            )
        )


def parse_label(text: str) -> str | None:
    """Free text without its surrounding space; None if nothing is left."""
    if len(text) > MAX_NAME_LENGTH:
        raise BadValue(
            f"{quoted(text)} is longer than the limit of {MAX_NAME_LENGTH:,} characters",
            "shorten it",
        )
    return text.strip() or None


def parse_name(text: str) -> str | None:
    """The name of a job, a family, a group or a processor."""
    name = parse_label(text)
    if name == START_NAME:
        raise BadValue(
            "the name 'start' is reserved for the state before a processor's first job",
            "choose another name",
        )
    return name
