"""An instance in whole numbers.

Fractions are exact but slow. Every time and setup is a whole number of *ticks* once it is
multiplied by their common denominator. Speeds stay out of that denominator, since a thousand
different speeds would make it enormous: a processor of speed p/q counts in ticks p times finer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import lcm
from operator import itemgetter

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import START_NAME, Instance, Key
from ils_tui.core.limits import MAX_COMMON_DENOMINATOR_DIGITS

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


def scale_instance(instance: Instance) -> Scaled:
    setups, jobs = instance.setups, instance.jobs
    times = list(map(itemgetter(0), jobs))
    own = [job.setup for job in jobs if job.setup is not None]
    distinct_times = _distinct(times)
    distinct_setups = _distinct(
        [setups.constant, *own],
        *(row.values() for row in setups.families.values()),
        *(row.values() for row in setups.pairs.values()),
        *(setups.matrix or ()),
    )
    scale = _common_denominator(distinct_times.values(), 1) * setups.factor.denominator
    scale = _common_denominator(distinct_setups.values(), scale)
    ticks = {
        key: value.numerator * (scale // value.denominator)
        for key, value in (distinct_times | distinct_setups).items()
    }

    def convert(values: Iterable[Fraction]) -> list[int]:
        return list(map(ticks.__getitem__, map(id, values)))

    def convert_table(table: Mapping[Key, Mapping[Key, Fraction]]) -> dict[Key, dict[Key, int]]:
        return {key: dict(zip(row, convert(row.values()))) for key, row in table.items()}

    time_ticks = convert(times)
    constant = ticks[id(setups.constant)]
    top, bottom = setups.factor.as_integer_ratio()
    fallback = (
        [constant + time * top // bottom for time in time_ticks] if top else [constant] * len(jobs)
    )
    family = [
        job.family or name
        for name, group in zip(instance.group_names, instance.groups)
        for job in group.jobs
    ]
    column: list[str | None] = list(family)
    if own:
        for number, job in enumerate(jobs):
            if job.setup is not None:
                fallback[number], column[number] = ticks[id(job.setup)], None
    family.append(START_NAME)
    matrix = setups.matrix
    return Scaled(
        ticks_per_unit=scale,
        times=time_ticks,
        offsets=instance.offsets,
        speeds=[processor.speed for processor in instance.processors],
        family=family,
        column=column,
        fallback=fallback,
        families=convert_table(setups.families),
        pairs=convert_table(setups.pairs),
        matrix=None if matrix is None else [convert(row) for row in (*matrix[1:], matrix[0])],
    )


def _distinct(*collections: Iterable[Fraction]) -> dict[int, Fraction]:
    """Keyed by identity: the reader shares equal numbers, and hashing a Fraction is slow."""
    found: dict[int, Fraction] = {}
    for values in collections:
        found.update(zip(map(id, values), values))
    return found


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
