"""Turns the parts of an instance into whole numbers of ticks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, chain, pairwise
from typing import Any

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.parts import START_NAME, Job, Processor, Setups
from ils_tui.model.setup_table import SetupTable
from ils_tui.model.timing import PlantCalendar, UnscaledTiming
from ils_tui.util.cancellation import Checkpoint, batches
from ils_tui.util.frozen import Key
from ils_tui.util.numbers import common_denominator


def scale(
    lists: Sequence[Sequence[Job]],
    default_families: Sequence[str],
    processors: Sequence[Processor],
    shared: Setups,
    hours: PlantCalendar,
    checkpoint: Checkpoint,
) -> IntegerInstance:
    extended = list(chain.from_iterable(lists)) if any(map(_any_extended, lists)) else []
    moments = UnscaledTiming(extended, processors, hours, checkpoint)
    in_force = [shared if p.setups is None else p.setups for p in processors]
    sections = {id(setups): setups for setups in (shared, *in_force)}
    ticks = _Ticks(lists, list(sections.values()), moments.values(), checkpoint)
    jobs = _Jobs(lists, default_families, shared, ticks, checkpoint)
    tables = [
        jobs.table(setups, jobs.fallback if setups is shared else jobs.formula(setups))
        for setups in sections.values()
    ]
    numbers = {key: number for number, key in enumerate(sections)}
    return IntegerInstance(
        ticks_per_unit=ticks.per_unit,
        times=jobs.times,
        lists=[range(*ends) for ends in pairwise(accumulate(map(len, lists), initial=0))],
        speeds=[processor.speed for processor in processors],
        narrowed=jobs.narrowed,
        durations=jobs.durations,
        tables=tables,
        table_of=[numbers[id(setups)] for setups in in_force],
        first_rows=[processor.last or START_NAME for processor in processors],
        timing=moments.in_ticks(ticks.per_unit),
    )


class _Ticks:
    """Numbers are keyed by identity: the reader shares equal ones, and a Fraction hashes slowly."""

    def __init__(
        self,
        lists: Sequence[Sequence[Job]],
        sections: list[Setups],
        moments: Iterable[Fraction],
        checkpoint: Checkpoint,
    ) -> None:
        self._checkpoint = checkpoint
        times: dict[int, Fraction] = {}
        others = {id(setups.constant): setups.constant for setups in sections}
        rows: list[Iterable[Fraction]] = []
        for jobs in (batch for whole in lists for batch in batches(whole, checkpoint)):
            times.update({id(job[0]): job[0] for job in jobs})
            others.update({id(job[3]): job[3] for job in jobs if job[3] is not None})
            if _any_extended(jobs):
                rows += [job.durations.values() for job in jobs if job.durations]
        for setups in sections:
            rows += setups.matrix or ()
            rows += [row.values() for row in setups.families.values()]
            rows += [row.values() for row in setups.pairs.values()]
        for row in rows:
            checkpoint()
            others.update(zip(map(id, row), row))
        factors = common_denominator((setups.factor for setups in sections), 1)
        scale = common_denominator(times.values(), 1) * factors
        self.per_unit = scale = common_denominator(chain(others.values(), moments), scale)
        self.by_id = {
            key: value.numerator * (scale // value.denominator)
            for key, value in (times | others).items()
        }

    def row(self, values: Iterable[Fraction]) -> list[int]:
        self._checkpoint()
        return list(map(self.by_id.__getitem__, map(id, values)))

    def mapping(self, values: Mapping[Key, Fraction]) -> dict[Key, int]:
        return dict(zip(values, self.row(values.values())))


class _Jobs:
    """The jobs' fields, as one list each."""

    def __init__(
        self,
        lists: Sequence[Sequence[Job]],
        default_families: Sequence[str],
        shared: Setups,
        ticks: _Ticks,
        checkpoint: Checkpoint,
    ) -> None:
        self._ticks = ticks
        self.times: list[int] = []
        self.family: list[str] = []
        self.column: list[str | None] = []
        self.fallback: list[int] = []
        self.narrowed: dict[int, tuple[int, ...]] = {}
        self.durations: dict[int, dict[int, int]] = {}
        by_id, (top, bottom) = ticks.by_id, shared.factor.as_integer_ratio()
        constant = by_id[id(shared.constant)]
        for default_family, whole_list in zip(default_families, lists):
            for jobs in batches(whole_list, checkpoint):
                if _any_extended(jobs):
                    self._add_narrowed(jobs)
                for time, _, family, own in jobs:
                    time_ticks, family = by_id[id(time)], family or default_family
                    formula = constant + time_ticks * top // bottom if top else constant
                    self.times.append(time_ticks)
                    self.family.append(family)
                    self.column.append(family if own is None else None)
                    self.fallback.append(formula if own is None else by_id[id(own)])
        self.family.append(START_NAME)

    def _add_narrowed(self, jobs: Sequence[Job]) -> None:
        for number, job in enumerate(jobs, len(self.times)):
            if (processors := job.narrowed) is not None:
                self.narrowed[number] = processors
            if job.durations is not None:
                self.durations[number] = self._ticks.mapping(job.durations)

    def formula(self, setups: Setups) -> _Fallback:
        constant = self._ticks.by_id[id(setups.constant)]
        factor = setups.factor.as_integer_ratio()
        return _Fallback(self.times, self.column, self.fallback, constant, *factor)

    def table(self, setups: Setups, fallback: Sequence[int]) -> SetupTable:
        ticks, matrix = self._ticks, setups.matrix
        return SetupTable(
            self.family,
            self.column,
            fallback,
            constant=ticks.by_id[id(setups.constant)],
            factor=setups.factor,
            families={name: ticks.mapping(row) for name, row in setups.families.items()},
            pairs={before: ticks.mapping(row) for before, row in setups.pairs.items()},
            matrix=None if matrix is None else [ticks.row(row) for row in (*matrix[1:], matrix[0])],
        )


@dataclass(frozen=True)
class _Fallback(Sequence[int]):
    """Worked out on demand, since a list for each processor could take more than the file."""

    times: list[int]
    column: list[str | None]
    own: list[int]
    constant: int
    top: int
    bottom: int

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, job: Any) -> Any:
        if isinstance(job, slice):
            return [self[number] for number in range(len(self))[job]]
        if self.column[job] is None:
            return self.own[job]
        return self.constant + self.times[job] * self.top // self.bottom


def _any_extended(jobs: Sequence[Job]) -> bool:
    return not set(map(type, jobs)) <= {Job}
