"""The configuration program: can whole queues that end by a limit cover the jobs, in fractions?

Give each job a worth. If all jobs are worth more than the processors can each gather within the
limit, no schedule keeps to it. A *pricer* finds what they can gather, in whole numbers. The worths
are the duals of a linear program, to which the queues that it finds are added (Gilmore and Gomory).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from ils_tui.solver.lower_bounds.linear_program import Column, LinearProgram
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance, integer_multipliers
from ils_tui.solver.setup_matrix import Array

_MOST_WORTH = 2**30
_SMOOTHING = 0.7


class Configuration(NamedTuple):
    kind: int
    jobs: tuple[int, ...]
    load: int


class PricingResult(NamedTuple):
    worth: int
    """At least what all processors together can gather."""
    queues: list[Configuration]


Pricer = Callable[[Array, int], PricingResult]
"""From each job's worth, and the limit in steps."""


def configuration_lp_bounds(
    plant: RelaxedInstance, pricers: Sequence[Pricer], step: int, rows: Array, guess: Array
) -> Iterator[int]:
    """Only the last pricer must be exact; any before it are quick ways to find queues.

    The pricers count time in whole steps of `step` points, rounding each job's down, which lets
    in more than really fits. Jobs with the same number in `rows` are alike. `guess` is about
    what each job is worth.
    """
    master = _Master(plant, pricers, rows, guess)
    low, high = 0, plant.upper // step + 1
    while plant.goes_on():
        low, high = max(low, plant.lower // step), min(high, (plant.upper - 1) // step + 1)
        if low >= high:
            return
        limit = low + (high - low) // 3  # a limit is refuted the sooner, the lower it is
        if master.refutes(limit):
            low = limit + 1
            yield low * step
        else:
            high = limit


class _Master:
    """It minimises the guessed worth of what is left uncovered."""

    def __init__(
        self, plant: RelaxedInstance, pricers: Sequence[Pricer], rows: Array, guess: Array
    ) -> None:
        self._plant, self._pricers, self._rows = plant, pricers, rows
        self._program = program = LinearProgram()
        self._counts = np.bincount(rows)
        self._covers = [program.row(least=count) for count in self._counts]
        self._uses = [program.row(most=kind.size) for kind in plant.kinds]
        self._columns: dict[Configuration, Column] = {}
        guess = np.bincount(rows, np.maximum(guess, 0).astype(np.float64)) / self._counts
        self._centre = np.maximum(guess / max(guess.max(), 1), 1e-3)
        for cover, worth in zip(self._covers, self._centre):
            program.column(worth, [(cover, 1)])

    def refutes(self, limit: int) -> bool:
        for queue, column in self._columns.items():
            column.SetUb(inf if queue.load <= limit else 0)
        best, smoothing = inf, 1.0
        duals = self._centre
        while self._plant.goes_on():
            # Duals jump about, so the pricer is asked about a blend with the best so far.
            worths = smoothing * self._centre + (1 - smoothing) * duals
            share, queues = self._price(worths, limit)
            if share < best:
                best, self._centre = share, worths
            if share < 1:
                return True
            if not sum(map(self._add, queues)) and smoothing < 1:
                if not smoothing:
                    return False
                smoothing = 0.0
                continue
            uncovered = self._program.solve(self._plant.deadline)
            if uncovered is None or uncovered < 1e-7:
                return False
            duals, smoothing = np.array([row.dual_value() for row in self._covers]), _SMOOTHING
        return False

    def _price(self, by_row: Array, limit: int) -> tuple[float, list[Configuration]]:
        """What can be gathered as a share of all, which is below 1 only if that is proved."""
        worths = integer_multipliers(np.maximum(by_row, 0), _MOST_WORTH)[self._rows]
        total = int(worths.sum())
        for pricer in self._pricers:
            gathered, queues = pricer(worths, limit)
            if gathered >= total:
                return max(1.0, gathered / max(total, 1)), queues
        return 0.0, queues

    def _add(self, queue: Configuration) -> bool:
        rows = sorted(self._rows[list(queue.jobs)].tolist())
        if (key := queue._replace(jobs=tuple(rows))) in self._columns:
            return False
        entries = [(self._covers[row], count) for row, count in Counter(rows).items()]
        self._columns[key] = self._program.column(0, [*entries, (self._uses[queue.kind], 1)])
        return True
