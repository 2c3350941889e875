"""An instance on one grid of whole numbers, small enough for floats and for CP-SAT.

Where the exact grid would be too fine, every time is rounded down. A schedule is then no longer
on the grid than it really is, so a lower bound found here still holds.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import floor, gcd, lcm

import numpy as np
from numpy.typing import NDArray

from ils_tui.core.instance import START
from ils_tui.core.scaled import Scaled

Floats = NDArray[np.float64]

_FINEST_EXACT = 2**34
_ROUNDED_SIZE = 2**28


class Grid:
    def __init__(self, scaled: Scaled, upper: Fraction) -> None:
        """Only schedules that end by `upper` matter, so larger values are cut off at `too_long`."""
        self.scaled = scaled
        self.job_count = len(scaled.times)
        self.group_of = scaled.list_numbers()
        ticks = upper * scaled.ticks_per_unit
        exact = _exact_points_per_tick(scaled, _FINEST_EXACT / ticks)
        self._per_tick = exact or _ROUNDED_SIZE / ticks
        self.too_long = 2 * floor(ticks * self._per_tick) + 1
        self._per_work = [(self._per_tick / speed).as_integer_ratio() for speed in scaled.speeds]
        self._setup_ratio = self._per_tick.as_integer_ratio()
        self._setup_ticks = scaled.setup_function()

    def points(self, time: Fraction) -> Fraction:
        return time * self.scaled.ticks_per_unit * self._per_tick

    def time(self, points: int) -> Fraction:
        return points / self._per_tick / self.scaled.ticks_per_unit

    def duration(self, job: int, processor: int) -> int:
        top, bottom = self._per_work[processor]
        return min(self.scaled.times[job] * top // bottom, self.too_long)

    def setup(self, before: int, job: int) -> int:
        return self.setup_points(self._setup_ticks(before, job))

    def setup_points(self, ticks: int) -> int:
        return min(ticks * self._setup_ratio[0] // self._setup_ratio[1], self.too_long)

    def load(self, processor: int, queue: Sequence[int]) -> int:
        setups = sum(map(self.setup, (START, *queue), queue))
        return setups + sum(self.duration(job, processor) for job in queue)

    def makespan(self, queues: Sequence[Sequence[int]]) -> int:
        return max(self.load(processor, queue) for processor, queue in enumerate(queues))

    def speed_weights(self) -> Floats:
        """Time on a fast processor is worth more. The weights average 1."""
        fastest = max(self.scaled.speeds)
        speeds = np.array([max(float(speed / fastest), 1e-3) for speed in self.scaled.speeds])
        speeds /= speeds.mean()
        return speeds

    def allowed(self, job: int) -> list[int]:
        return [self.group_of[job], *self.scaled.general]

    def setups_into(self, job: int) -> Floats:
        """From every job, and last from `start`."""
        scaled = self.scaled
        if scaled.tables[0].matrix is not None:
            return self._matrix[:, job]
        name = scaled.tables[0].column[job] or ""
        by_family = (
            scaled.tables[0].families.get(before, {}).get(name, scaled.tables[0].fallback[job])
            for before in self._family_numbers
        )
        column = self._floats(by_family)[self._family_of]
        for before, ticks in self._pairs_into.get(job, {}).items():
            column[before] = self.setup_points(ticks)
        return column

    def setups_after(self, before: int) -> Floats:
        """To every job."""
        scaled = self.scaled
        if scaled.tables[0].matrix is not None:
            return self._matrix[before, :]
        by_family = np.full(len(self._family_numbers) + 1, np.nan)
        for name, ticks in scaled.tables[0].families.get(scaled.family[before], {}).items():
            if name in self._family_numbers:
                by_family[self._family_numbers[name]] = self.setup_points(ticks)
        row = by_family[self._column_of]
        row = np.where(np.isnan(row), self._fallback, row)
        for job, ticks in scaled.tables[0].pairs.get(before, {}).items():
            row[job] = self.setup_points(ticks)
        return row

    def _floats(self, ticks: Iterable[int]) -> Floats:
        return np.fromiter(map(self.setup_points, ticks), np.float64)

    @cached_property
    def _matrix(self) -> Floats:
        rows = self.scaled.tables[0].matrix or []
        points = {ticks: self.setup_points(ticks) for ticks in self.scaled.tables[0].listed()}
        return np.array([list(map(points.__getitem__, row)) for row in rows], np.float64)

    @cached_property
    def _fallback(self) -> Floats:
        return self._floats(self.scaled.tables[0].fallback)

    @cached_property
    def _family_numbers(self) -> dict[str, int]:
        """Families that the table does not mention all behave alike, as ""."""
        table = self.scaled.tables[0].families
        listed = {*table, *chain.from_iterable(table.values())}.intersection(self.scaled.family)
        return {name: number for number, name in enumerate(["", *sorted(listed)])}

    @cached_property
    def _family_of(self) -> NDArray[np.intp]:
        return np.array([self._family_numbers.get(name, 0) for name in self.scaled.family])

    @cached_property
    def _column_of(self) -> NDArray[np.intp]:
        return np.array(
            [self._family_numbers.get(name or "", -1) for name in self.scaled.tables[0].column]
        )

    @cached_property
    def _pairs_into(self) -> dict[int, dict[int, int]]:
        columns: dict[int, dict[int, int]] = defaultdict(dict)
        for before, row in self.scaled.tables[0].pairs.items():
            for job, ticks in row.items():
                columns[job][before] = ticks
        return columns


def _exact_points_per_tick(scaled: Scaled, most: Fraction) -> Fraction | None:
    """The coarsest grid that holds every duration and setup, if it has at most `most` points."""
    setups = scaled.tables[0].listed().union(scaled.tables[0].fallback)
    time_grain = gcd(*set(scaled.times))
    top, bottom = gcd(*setups), 1
    for speed in set(scaled.speeds):
        grain = time_grain / speed
        top, bottom = gcd(top, grain.numerator), lcm(bottom, grain.denominator)
        if bottom > most * top:
            return None
    return Fraction(bottom, top)
