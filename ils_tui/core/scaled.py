"""An instance in whole numbers.

Fractions are exact but slow. Every time and setup is a whole number of *ticks* once it is
multiplied by their common denominator. Speeds stay out of that denominator, since a thousand
different speeds would make it enormous: a processor of speed p/q counts in ticks p times finer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import lcm

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import START_NAME, Instance, Job, Key
from ils_tui.core.limits import MAX_COMMON_DENOMINATOR_DIGITS
from ils_tui.core.pacing import Checkpoint

_BATCH = 2048
_TOO_FINE = 10**MAX_COMMON_DENOMINATOR_DIGITS


@dataclass(frozen=True)
class Scaled:
    """Lists indexed by a predecessor end with the entry for `start`, so index -1 finds it."""

    ticks_per_unit: int
    times: list[int]
    offsets: tuple[int, ...]
    speeds: list[Fraction]
    family: list[str]
    column: list[str | None]
    """The job's column in the family table; None if its own setup overrides the table."""
    fallback: list[int]
    """The job's setup where no table has an entry: its own, or constant + factor × time."""
    families: dict[str, dict[str, int]]
    pairs: dict[int, dict[int, int]]
    matrix: list[list[int]] | None

    @property
    def group_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def general(self) -> range:
        return range(self.group_count, len(self.speeds))

    @property
    def order_matters(self) -> bool:
        return bool(self.families or self.pairs or self.matrix)

    def jobs_of(self, group: int) -> range:
        return range(self.offsets[group], self.offsets[group + 1])

    def groups(self) -> list[int]:
        """Each job's group."""
        return [group for group in range(self.group_count) for _ in self.jobs_of(group)]

    def listed_setups(self) -> set[int]:
        """Every value in the family table, the job pairs and the matrix."""
        families = (row.values() for row in self.families.values())
        pairs = (row.values() for row in self.pairs.values())
        return set(chain(*families, *pairs, *(self.matrix or ())))

    def setup_function(self) -> Callable[[int, int], int]:
        """w(before, job) in ticks, specialised to the forms of setup in use."""
        matrix, pairs, column, fallback = self.matrix, self.pairs, self.column, self.fallback
        if matrix is not None:
            return lambda before, job: matrix[before][job]
        if not self.order_matters:
            return lambda before, job: fallback[job]
        rows: Mapping[str, Mapping[str | None, int]] = self.families  # type: ignore[assignment]
        family = self.family
        no_row: Mapping[str | None, int] = {}

        def by_family(before: int, job: int) -> int:
            return rows.get(family[before], no_row).get(column[job], fallback[job])

        def by_pair(before: int, job: int) -> int:
            if before in pairs and job in pairs[before]:
                return pairs[before][job]
            return by_family(before, job)

        return by_pair if pairs else by_family

    def resolution(self) -> int:
        """A factor that makes `own_ticks * factor // p` order finish times exactly.

        Two different fractions a/p and b/p' are at least 1/(p·p') apart, so they stay apart
        after scaling by max(p)² and rounding down, while equal ones stay equal.
        """
        return max(speed.numerator for speed in self.speeds) ** 2


def scale_instance(instance: Instance, checkpoint: Checkpoint) -> Scaled:
    setups = instance.setups
    # Numbers are keyed by identity: the reader shares equal ones, and hashing a Fraction is slow.
    times: dict[int, Fraction] = {}
    others = {id(setups.constant): setups.constant}
    for _, jobs in _batches(instance, checkpoint):
        times.update({id(job[0]): job[0] for job in jobs})
        others.update({id(job[3]): job[3] for job in jobs if job[3] is not None})
    rows: list[Iterable[Fraction]] = [*(setups.matrix or ())]
    rows += [row.values() for row in setups.families.values()]
    rows += [row.values() for row in setups.pairs.values()]
    for row in rows:
        checkpoint()
        others.update(zip(map(id, row), row))
    scale = _common_denominator(times.values(), 1) * setups.factor.denominator
    scale = _common_denominator(others.values(), scale)
    ticks = {key: v.numerator * (scale // v.denominator) for key, v in (times | others).items()}

    def convert(values: Iterable[Fraction]) -> list[int]:
        checkpoint()
        return list(map(ticks.__getitem__, map(id, values)))

    def convert_table(table: Mapping[Key, Mapping[Key, Fraction]]) -> dict[Key, dict[Key, int]]:
        return {key: dict(zip(row, convert(row.values()))) for key, row in table.items()}

    matrix = setups.matrix
    scaled = Scaled(
        ticks_per_unit=scale,
        times=[],
        offsets=instance.offsets,
        speeds=[processor.speed for processor in instance.processors],
        family=[],
        column=[],
        fallback=[],
        families=convert_table(setups.families),
        pairs=convert_table(setups.pairs),
        matrix=None if matrix is None else [convert(row) for row in (*matrix[1:], matrix[0])],
    )
    constant, (top, bottom) = ticks[id(setups.constant)], setups.factor.as_integer_ratio()
    for group_name, jobs in _batches(instance, checkpoint):
        for time, _, family, own in jobs:
            time_ticks, family = ticks[id(time)], family or group_name
            formula = constant + time_ticks * top // bottom if top else constant
            scaled.times.append(time_ticks)
            scaled.family.append(family)
            scaled.column.append(family if own is None else None)
            scaled.fallback.append(formula if own is None else ticks[id(own)])
    scaled.family.append(START_NAME)
    return scaled


def _batches(instance: Instance, checkpoint: Checkpoint) -> Iterator[tuple[str, tuple[Job, ...]]]:
    """The jobs in file order, a few at a time, with their group's name."""
    for name, group in zip(instance.group_names, instance.groups):
        for first in range(0, len(group.jobs), _BATCH):
            checkpoint()
            yield name, group.jobs[first : first + _BATCH]


def _common_denominator(values: Iterable[Fraction], scale: int) -> int:
    for denominator in {value.denominator for value in values}:
        scale = lcm(scale, denominator)
        if scale >= _TOO_FINE:
            raise BadValue(
                "the times and setups have no common denominator within the limit of "
                f"{MAX_COMMON_DENOMINATOR_DIGITS} digits",
                "write the fractions as rounded decimals",
            )
    return scale
