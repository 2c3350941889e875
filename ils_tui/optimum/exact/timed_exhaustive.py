"""The optimum of a small instance on which it matters when a job runs.

On one processor, orders of the same jobs that end alike are compared by finish time, tardiness and
setup, and only those that none beats in all three are extended. Then the jobs are shared out.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import floor, inf, lcm
from typing import Any

from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.pacing import carry_on
from ils_tui.core.parts import START
from ils_tui.core.scaled import Queues, Scaled
from ils_tui.optimum.exact.partitions import any_partition, cheapest_partition
from ils_tui.optimum.hours import Hours, unfixed_jobs
from ils_tui.optimum.likeness import alike_processors, setup_classes

Order = tuple[int, int, int, tuple[int, ...]]
"""When it ends, its tardiness, its total setup, and its jobs."""


def best_queues(scaled: Scaled, objective: str, upper: Fraction) -> Queues:
    """Best in every measure of the objective. Some schedule's first measure must be `upper`."""
    jobs, kinds = unfixed_jobs(scaled), alike_processors(scaled, by_speed=False)
    processors = [k for kind in kinds for k in kind[: max(1, len(jobs))]]
    fine = lcm(*(scaled.speeds[k].numerator for k in processors))
    twins = {k: kind[0] for kind in alike_processors(scaled) for k in kind}
    on = cache(lambda k: _Orders(scaled, k, jobs, objective, upper).by_set(fine))
    choices = [on(twins[k]) for k in processors]
    # In one number: the tardiness first, then the setup.
    scale = 1 + sum(max(o[2] for orders in each.values() for o in orders) for each in choices)

    def share_out(makespan: int) -> tuple[float, list[Order]]:
        """The least tardiness by then, and the orders that have it with the least setup."""
        picks = [
            {
                subset: min(fitting, key=lambda order: order[1:3])
                for subset, orders in each.items()
                if (fitting := [order for order in orders if order[0] <= makespan])
            }
            for each in choices
        ]
        if not all(picks) or any_partition(picks, len(jobs)) is None:
            return inf, []
        costs = [{subset: o[1] * scale + o[2] for subset, o in each.items()} for each in picks]
        chosen = [each[s] for each, s in zip(picks, cheapest_partition(costs, len(jobs), carry_on))]
        return sum(order[1] for order in chosen), chosen

    ends = sorted({o[0] for each in choices for orders in each.values() for o in orders})
    least, chosen = share_out(ends[-1])
    longest = ends.index(max(order[0] for order in chosen))
    shortest = bisect_left(ends, True, hi=longest, key=lambda end: share_out(end)[0] == least)
    queues: Queues = [[] for _ in scaled.speeds]
    for k, order in zip(processors, share_out(ends[shortest])[1] if shortest < longest else chosen):
        queues[k] = list(order[3])
    return queues


class _Orders:
    """One processor's orders that stay within `upper`. A set of jobs is a bit mask over `jobs`."""

    def __init__(
        self, scaled: Scaled, k: int, jobs: list[int], objective: str, upper: Fraction
    ) -> None:
        self._scaled, self._k, self._hours = scaled, k, Hours(scaled, k)
        self._demand = cache(self._hours.demand)
        self._is_tardy = objective != MAKESPAN
        own_upper = upper * scaled.own_ticks(k)
        self._most_tardiness = floor(own_upper * scaled.timing.weight_unit)
        self._latest = inf if self._is_tardy else self._hours.open_before(floor(own_upper))
        self._jobs = [(1 << bit, job) for bit, job in enumerate(jobs) if scaled.may_run(job, k)]
        # Only the last job's class bears on what can follow it.
        self._like = {job: alike[0] for alike in setup_classes(scaled) for job in alike}

    def by_set(self, fine: int) -> dict[int, list[Order]]:
        """Ends are moments here. All times are in `fine` ticks to a tick."""
        factor, hours = fine // self._scaled.speeds[self._k].numerator, self._hours
        by_set: dict[int, list[Order]] = defaultdict(list)
        for subset, orders in self._states():
            by_set[subset] += orders
        return {
            subset: [
                (hours.reaches(finish) * factor, tardiness * factor, setup * factor, jobs)
                for finish, tardiness, setup, jobs in _unbeaten(orders)
            ]
            for subset, orders in by_set.items()
        }

    def _states(self) -> Iterator[tuple[int, list[Order]]]:
        scaled, k, like = self._scaled, self._k, self._like
        fixed, last = [(0, 0, 0, ())], START
        for job in scaled.timing.first.get(k, ()):
            fixed, last = self._extended(fixed, scaled.setup(last, job, k), job), job
        layer: dict[tuple[int, int, int], list[Any]] = {(0, -1, last): fixed}
        setup = cache(scaled.setup)
        while layer:
            later: dict[tuple[int, int], tuple[int, list[Order]]] = {}
            for (subset, _, last), orders in layer.items():
                yield subset, (orders := _unbeaten(orders))
                for bit, job in self._jobs:
                    if not subset & bit and (
                        more := self._extended(orders, setup(last, job, k), job)
                    ):
                        later.setdefault((subset | bit, like[job]), (job, []))[1].extend(more)
            layer = {(*key, last): orders for key, (last, orders) in later.items()}

    def _extended(self, orders: list[Any], setup: int, job: int) -> list[Any]:
        hours, extended = self._hours, []
        duration, release, due = self._demand(job)
        for finish, tardiness, setups, jobs in orders:
            finish = max(finish + setup, release) + duration
            if self._is_tardy and due is not None and finish > due:
                tardiness += hours.tardiness(job, finish)
            if tardiness <= self._most_tardiness and finish <= self._latest:
                extended.append((finish, tardiness, setups + setup, (*jobs, job)))
        return extended


def _unbeaten(orders: list[Order]) -> list[Order]:
    kept: list[Order] = []
    for order in sorted(orders):
        _, tardiness, setup, _ = order
        for other in kept:
            if other[1] <= tardiness and other[2] <= setup:
                break
        else:
            kept.append(order)
    return kept
