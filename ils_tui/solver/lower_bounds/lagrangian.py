"""A bound on the tardiness, from prices on the processors' time.

Let each job choose its place alone, and pay for the open time that it takes there. In a real
schedule no time is sold twice. So the tardiness is at least what the jobs' cheapest choices cost,
less the price of all the time. Any prices give a bound; they rise where time is wanted most.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import floor

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import MAKESPAN, TARDINESS
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.processor_hours import ProcessorHours, first_queues, unfixed_jobs
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import alike_processors
from ils_tui.solver.time_grid import TimeGrid

MAX_OPTIONS = 40_000
_CELLS, _PERIODS = 60_000, (40, 2_000)
_MOST_POINTS = 2**22
_HEAVIEST = 2**14
_MOST_PRICE = 2**30
_BARRED = 2**60
_PATIENCE, _FIRST_STEP, _LEAST_STEP = 15, 0.1, 1e-4
_STARTING_SHARES = (1, 0.5, 0.25)
_NEWEST = 0.08  # the last trial's share in the average


class _Kind:
    """Alike processors. In each row of its tables a job finishes, in each column in a period."""

    def __init__(
        self,
        demands: JobRequirements,
        grid: TimeGrid,
        processors: list[int],
        jobs: list[int],
        scale: Fraction,
    ) -> None:
        scaled, k = demands.scaled, processors[0]
        self.size, self.jobs = len(processors), np.array(jobs)
        self._processors, self._scale = processors, scale
        self._hours, self._grid = ProcessorHours(scaled, k), grid
        setups = demands.setups_by_table[scaled.table_of[k]]
        sizes = (scaled.duration(job, k) + setups[job] * self._hours.finer for job in jobs)
        self._sizes = np.array([min(self._points(size), grid.too_long) for size in sizes])
        soonest = [self._hours.soonest_finish(job, setups[job]) for job in jobs]
        self._soonest = np.array([min(self._points(f), grid.too_long) for f in soonest])
        self._least = [
            floor(scale * self._points(self._hours.tardiness(j, f))) for j, f in zip(jobs, soonest)
        ]
        self._weights = np.array([floor(scale * scaled.timing.weights[job]) for job in jobs])
        dues = (-grid.from_ticks(-(scaled.timing.dues[job] or 0)) for job in jobs)  # rounded up
        self._due_moments = np.array([min(due, 4 * grid.too_long) for due in dues])

    def _points(self, own_ticks: int) -> int:
        return self._grid.from_own_ticks(own_ticks, self._hours.processor)

    def lay_out(self, horizon: Fraction, periods: int) -> None:
        """Period i holds the finishes above i × `width` points, up to the next such mark."""
        grid, hours = self._grid, self._hours
        own_ticks = hours.scaled.own_ticks(hours.processor)
        span = self._points(hours.open_before(floor(horizon * own_ticks)))
        self.width = width = max(1, -(-span // periods))
        self.periods = periods = max(1, -(-span // width))
        marks = width * np.arange(periods + 1)
        own = (floor(grid.time(mark) * own_ticks) + 1 for mark in marks.tolist())
        ends = [min(self._points(hours.reaches(finish)), 4 * grid.too_long) for finish in own]
        late = self._weights[:, None] * np.maximum(0, np.array(ends) - self._due_moments[:, None])
        late = np.maximum(late, np.array([min(t, 2**40) for t in self._least])[:, None])
        self._beyond = late[:, -1]
        self._tardiness = np.where(marks[1:] < self._soonest[:, None], _BARRED, late[:, :-1])
        self._whole, self._part = (part[:, None] for part in np.divmod(self._sizes, width))
        self._begins_in = np.clip(np.arange(periods + 1) - self._whole, 0, None)
        # No job begins before time 0.
        self._barred_at_mark = _BARRED * (marks < self._sizes[:, None])
        self._barred_from_mark = _BARRED * (np.arange(periods) < self._whole)

    def cost_of_delay(self, queues: Queues) -> Array:
        """By period, the weight of a processor's late jobs that are still to finish."""
        scaled, weights = self._hours.scaled, np.zeros(self.periods)
        for k in self._processors:
            for step in filter(scaled.lateness, scaled.timers[k].steps(queues[k])):
                period = self._points(self._hours.open_before(step.end_ticks)) // self.width
                weights[min(period, self.periods - 1)] += (
                    self._scale * scaled.timing.weights[step.job]
                )
        delay: Array = np.cumsum(weights[::-1])[::-1] / self.size
        return np.minimum(delay, _MOST_PRICE)

    def cheapest(self, prices: Array) -> tuple[Array, Array]:
        """For each job, the least that it costs here, and the period in which it then finishes."""
        paid = np.concatenate([[0], np.cumsum(prices) * self.width])
        before = np.concatenate([[0], prices])
        whole = paid - paid[self._begins_in]
        # What it pays is linear between finishing at a mark and beginning at one.
        at_mark = whole + before[self._begins_in] * self._part + self._barred_at_mark
        from_mark = whole[:, :-1] + prices * self._part + self._barred_from_mark
        cost = np.minimum(np.minimum(at_mark[:, :-1], at_mark[:, 1:]), from_mark) + self._tardiness
        period = cost.argmin(axis=1)
        least = np.take_along_axis(cost, period[:, None], axis=1)[:, 0]
        return np.minimum(least, self._beyond), np.where(least <= self._beyond, period, -1)

    def wanted(self, rows: Array, periods: Array) -> Array:
        """By period, how many processors these choices keep busy."""
        rows, ends = rows[periods >= 0], periods[periods >= 0] + 1
        begins = np.maximum(0, ends - self._sizes[rows] / self.width)
        whole, count = begins.astype(int), self.periods + 2
        changes = np.bincount(whole, 1 - (begins - whole), count) - np.bincount(ends, None, count)
        changes += np.bincount(whole + 1, begins - whole, count)
        wanted: Array = np.cumsum(changes)[: self.periods]
        return wanted


def lagrangian_bounds(
    scaled: IntegerInstance, queues: Queues, upper: Callable[[], Fraction | None]
) -> Iterator[Fraction]:
    """Ever higher bounds, for as long as `upper` gives the best tardiness so far."""
    timing, demands = scaled.timing, JobRequirements(scaled)
    jobs = {j for j in unfixed_jobs(scaled) if timing.dues[j] is not None and timing.weights[j]}
    if not jobs:
        return
    horizon = MAKESPAN.of_queues(scaled, queues) * Fraction(5, 4)
    grid, scale = TimeGrid(scaled, horizon, _MOST_POINTS), Fraction(_HEAVIEST, max(timing.weights))
    kinds = [
        _Kind(demands, grid, processors, able, scale)
        for processors in alike_processors(scaled)
        if (able := [job for job in scaled.jobs_for(processors[0]) if job in jobs])
    ]
    periods = _CELLS // sum(len(kind.jobs) for kind in kinds)
    for kind in kinds:
        kind.lay_out(horizon, max(_PERIODS[0], min(periods, _PERIODS[1])))
    fixed = TARDINESS.of_queues(scaled, first_queues(scaled))
    unit = grid.time(1) / scale / timing.weight_unit
    # The volume algorithm (Barahona and Anbil): each trial leaves from the best prices so far,
    # along the excess demand of all trials, averaged.
    delays = [kind.cost_of_delay(queues) for kind in kinds]
    starts = ([delay * share for delay in delays] for share in _STARTING_SHARES)
    (best, drift), prices = max(
        ((_choose(kinds, p, scaled), p) for p in starts), key=lambda tried: tried[0][0]
    )
    yield fixed + max(0, best) * unit
    step, stalled = _FIRST_STEP, 0
    while (known := upper()) is not None and step > _LEAST_STEP:
        moving = [np.where((p > 0) | (d > 0), d, 0) for p, d in zip(prices, drift)]
        if not (norm := sum(kind.width * float(d @ d) for kind, d in zip(kinds, moving))):
            return
        length = step * float(min((known - fixed) / unit, Fraction(2**62)) - best) / norm
        trial = [np.clip(p + length * d, 0, _MOST_PRICE) for p, d in zip(prices, moving)]
        value, excess = _choose(kinds, trial, scaled)
        drift = [old + _NEWEST * (new - old) for old, new in zip(drift, excess)]
        stalled += 1
        if value > best:
            best, prices, step, stalled = value, trial, min(2.0, 1.1 * step), 0
            yield fixed + max(0, value) * unit
        elif stalled >= _PATIENCE:
            step, stalled = step / 2, 0


def _choose(
    kinds: list[_Kind], prices: list[Array], scaled: IntegerInstance
) -> tuple[int, list[Array]]:
    """The bound at these prices, and by how many processors each period is oversold."""
    prices = [price.astype(np.int64) for price in prices]
    least, chosen = np.full(len(scaled.times), _BARRED), np.full(len(scaled.times), -1)
    finishes = []
    for number, (kind, price) in enumerate(zip(kinds, prices)):
        costs, periods = kind.cheapest(price)
        better = costs < least[kind.jobs]
        least[kind.jobs[better]], chosen[kind.jobs[better]] = costs[better], number
        finishes.append(periods)
    value, excess = sum(least[chosen >= 0].tolist()), []
    for number, (kind, price, periods) in enumerate(zip(kinds, prices, finishes)):
        rows = np.flatnonzero(chosen[kind.jobs] == number)
        value -= kind.size * kind.width * int(price.sum())
        excess.append(kind.wanted(rows, periods[rows]) - kind.size)
    return value, excess
