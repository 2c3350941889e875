"""The capacity bound: the least makespan at which the jobs fit, even if they could be split.

Each special-purpose processor is filled with the jobs that relieve the others most, and what is
left must fit on the general-purpose ones. A processor's load is a whole number of its *grain*,
so capacities are rounded down to that. All arithmetic is in integers, rounded to the safe side.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from itertools import accumulate

from ils_tui.model.parts import START
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.util.numbers import ONE

_SHARES = 1 << 12  # costs are multiplied by this, so that a changeover can be shared among jobs
_MOST_PROBES = 64
_MOST_OPENINGS = 2_000_000


def capacity_bound(
    demands: JobRequirements, entries: Mapping[str, int], lower: Fraction, upper: Fraction
) -> Fraction:
    """Raises the valid bound `lower` by bisection. `upper` is a makespan that can be reached."""
    relaxation, next_makespan = _Relaxation(demands, entries), demands.grains.next_makespan
    if lower >= upper or relaxation.fits(lower):
        return min(upper, next_makespan(lower))
    lower = next_makespan(lower, strictly=True)
    for _ in range(_MOST_PROBES):
        demands.checkpoint()
        if lower >= upper or relaxation.fits(lower):
            break
        middle = (lower + upper) / 2
        if relaxation.fits(middle):
            upper, lower = middle, next_makespan(lower, strictly=True)
        else:
            lower = next_makespan(middle, strictly=True)
    return lower


class _Knapsack:
    """A group's jobs as (size on its own processor, size on the general-purpose ones)."""

    def __init__(self, items: Counter[tuple[int, int]]) -> None:
        apart = max(own for own, _ in items) ** 2  # keeps different ratios apart as integers
        ordered = sorted(items, key=lambda item: -(item[1] * apart // item[0]))
        self._own = list(accumulate((item[0] * items[item] for item in ordered), initial=0))
        self._shared = list(accumulate((item[1] * items[item] for item in ordered), initial=0))

    def overflow(self, capacity: int) -> tuple[bool, int]:
        """Whether anything is left over, and at least how much."""
        own, shared = self._own, self._shared
        split = bisect_right(own, capacity)
        if split == len(own):
            return False, 0
        rest = (own[split] - capacity) * (shared[split] - shared[split - 1])
        return True, shared[-1] - shared[split] + rest // (own[split] - own[split - 1])


class _Relaxation:
    def __init__(self, demands: JobRequirements, entries: Mapping[str, int]) -> None:
        self._scaled = scaled = demands.scaled
        self._demands = demands
        self._entries = entries
        self._grains = demands.grains.by_speed
        self._slowest = min((scaled.speeds[k] for k in scaled.general), default=ONE)
        self._general_speeds = Counter(scaled.speeds[k] for k in scaled.general)
        self._family_sizes = Counter(scaled.family)
        self._opening_of = cache(self._opening)
        groups = [group for group in range(scaled.group_count) if scaled.lists[group]]
        self._knapsacks = {group: _Knapsack(self._items(group)) for group in groups}
        ungrouped = self._items(scaled.group_count).items() if scaled.lists[-1] else ()
        self._ungrouped = sum(size * count for (_, size), count in ungrouped)
        kinds = {(scaled.table_of[k], scaled.first_rows[k]) for k in scaled.general}
        self._general_opening = 0
        if len(kinds) * len(scaled.times) <= _MOST_OPENINGS:
            openings = (
                self._opening_of(*kind, jobs) for kind in kinds for jobs in scaled.lists if jobs
            )
            self._general_opening = min(openings, default=0)

    def _opening(self, table: int, first_row: str, jobs: range) -> int:
        """The least that one of these jobs pays for being first, beyond its share."""
        self._demands.checkpoint()
        setup_of, family = self._scaled.tables[table].function(first_row), self._scaled.family
        least, entry = self._demands.setups, self._entries.get
        return max(0, min(setup_of(START, j) - least[j] - entry(family[j], 0) for j in jobs))

    def _items(self, number: int) -> Counter[tuple[int, int]]:
        scaled, demands = self._scaled, self._demands
        demands.checkpoint()
        span = slice(scaled.lists[number].start, scaled.lists[number].stop)
        sizes_here = Counter(scaled.family[span])
        kinds = Counter(zip(demands.work[span], demands.setups[span], scaled.family[span]))
        items: Counter[tuple[int, int]] = Counter()
        for (time, setup, family), count in kinds.items():
            entry = self._entries.get(family, 0)
            own = _size(time, setup, entry, sizes_here[family], scaled.speeds[number])
            shared = _size(time, setup, entry, self._family_sizes[family], self._slowest)
            items[max(own, 1), shared] += count  # a job takes at least one of its own ticks
        return items

    def fits(self, makespan: Fraction) -> bool:
        scaled, overflow = self._scaled, self._ungrouped
        for group, knapsack in self._knapsacks.items():
            kind = scaled.table_of[group], scaled.first_rows[group]
            opening = self._opening_of(*kind, scaled.lists[group])
            left_over, size = knapsack.overflow(self._room(makespan, scaled.speeds[group], opening))
            if left_over and not self._general_speeds:
                return False
            overflow += size
        # A general-purpose processor's room counts as work, so it is weighted by its speed.
        return overflow <= sum(
            self._room(makespan, speed, self._general_opening)
            * self._slowest.denominator
            // speed.denominator
            * count
            for speed, count in self._general_speeds.items()
        )

    def _room(self, makespan: Fraction, speed: Fraction, opening: int) -> int:
        grain = self._grains[speed]
        own_ticks = makespan.numerator * self._scaled.ticks_per_unit * speed.numerator
        whole = own_ticks // (makespan.denominator * grain) * grain
        return max(0, whole - opening * speed.numerator) * _SHARES


def _size(time: int, setup: int, entry: int, sharers: int, speed: Fraction) -> int:
    """In a processor's own ticks, with the job's share of its family's changeover."""
    setups = setup * _SHARES + entry * _SHARES // sharers
    return time * speed.denominator * _SHARES + setups * speed.numerator
