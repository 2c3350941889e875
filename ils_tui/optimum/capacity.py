"""The capacity bound: the least makespan at which the jobs fit, even if they could be split.

Each special-purpose processor is filled with the jobs that relieve the others most, and what is
left must fit on the general-purpose ones. A processor's load is a whole number of its *grain*,
so capacities are rounded down to that. All arithmetic is in integers, rounded to the safe side.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from math import gcd

from ils_tui.core.instance import START
from ils_tui.core.numbers import ONE
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.scaled import Scaled

_SHARES = 1 << 12  # costs are multiplied by this, so that a changeover can be shared among jobs
_MOST_PROBES = 64


def entry_costs(scaled: Scaled, least_setups: Sequence[int]) -> dict[str, int]:
    """What it costs at least to change over to each family, beyond its jobs' least setups."""
    if not scaled.tables[0].families:
        return {}
    entries: dict[str, int] = {}
    from_outside = scaled.tables[0].extremes(min, other_families=True)
    for family, outside, least in zip(scaled.family, from_outside, least_setups):
        entries[family] = min(outside - least, entries.get(family, outside))
    return {family: cost for family, cost in entries.items() if cost}


def capacity_bound(
    scaled: Scaled,
    least_setups: Sequence[int],
    entries: Mapping[str, int],
    lower: Fraction,
    upper: Fraction,
    checkpoint: Checkpoint = carry_on,
) -> Fraction:
    """Raises the valid bound `lower` by bisection. `upper` is a makespan that can be reached."""
    relaxation = _Relaxation(scaled, least_setups, entries, checkpoint)
    if lower >= upper or relaxation.fits(lower):
        return min(upper, relaxation.next_makespan(lower, strictly=False))
    lower = relaxation.next_makespan(lower)
    for _ in range(_MOST_PROBES):
        checkpoint()
        if lower >= upper or relaxation.fits(lower):
            break
        middle = (lower + upper) / 2
        if relaxation.fits(middle):
            upper, lower = middle, relaxation.next_makespan(lower)
        else:
            lower = relaxation.next_makespan(middle)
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
    def __init__(
        self,
        scaled: Scaled,
        least_setups: Sequence[int],
        entries: Mapping[str, int],
        checkpoint: Checkpoint,
    ) -> None:
        self._scaled = scaled
        self._slowest = min((scaled.speeds[k] for k in scaled.general), default=ONE)
        self._general_speeds = Counter(scaled.speeds[k] for k in scaled.general)
        self._knapsacks: dict[int, _Knapsack] = {}
        self._opening: dict[int, int] = {}  # the least that a first job pays beyond its share
        setup_of, family_sizes = scaled.setup_function(), Counter(scaled.family)
        for group in range(scaled.group_count):
            checkpoint()
            if jobs := scaled.lists[group]:
                self._knapsacks[group] = self._knapsack(group, least_setups, entries, family_sizes)
                self._opening[group] = min(
                    max(0, setup_of(START, j) - least_setups[j] - entries.get(scaled.family[j], 0))
                    for j in jobs
                )
        self._general_opening = min(self._opening.values())
        self._grains = _grains(scaled, list(self._knapsacks))

    def _knapsack(
        self,
        group: int,
        least_setups: Sequence[int],
        entries: Mapping[str, int],
        family_sizes: Counter[str],
    ) -> _Knapsack:
        scaled = self._scaled
        span = slice(scaled.lists[group].start, scaled.lists[group].stop)
        sizes_here = Counter(scaled.family[span])
        kinds = Counter(zip(scaled.times[span], least_setups[span], scaled.family[span]))
        items: Counter[tuple[int, int]] = Counter()
        for (time, setup, family), count in kinds.items():
            entry = entries.get(family, 0)
            own = _size(time, setup, entry, sizes_here[family], scaled.speeds[group])
            items[own, _size(time, setup, entry, family_sizes[family], self._slowest)] += count
        return _Knapsack(items)

    def fits(self, makespan: Fraction) -> bool:
        overflow = 0
        for group, knapsack in self._knapsacks.items():
            speed = self._scaled.speeds[group]
            left_over, size = knapsack.overflow(self._room(makespan, speed, self._opening[group]))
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

    def next_makespan(self, value: Fraction, strictly: bool = True) -> Fraction:
        """The least value above `value` (or at it) that some processor's load could take."""
        candidates = []
        for speed, grain in self._grains.items():
            ticks_per_unit = self._scaled.ticks_per_unit * speed.numerator
            grains, rest = divmod(value.numerator * ticks_per_unit, value.denominator * grain)
            candidates.append(Fraction((grains + (strictly or rest > 0)) * grain, ticks_per_unit))
        return min(candidates)


def _size(time: int, setup: int, entry: int, sharers: int, speed: Fraction) -> int:
    """In a processor's own ticks, with the job's share of its family's changeover."""
    setups = setup * _SHARES + entry * _SHARES // sharers
    return time * speed.denominator * _SHARES + setups * speed.numerator


def _grains(scaled: Scaled, busy_groups: list[int]) -> dict[Fraction, int]:
    """By speed, a number of own ticks that divides every possible load."""
    listed = gcd(*scaled.tables[0].listed())
    kinds = set(zip(scaled.times, scaled.tables[0].fallback))
    time_grain, setup_grain = gcd(*set(scaled.times)), gcd(listed, *set(scaled.tables[0].fallback))
    speeds = {scaled.speeds[k] for k in chain(busy_groups, scaled.general)}
    if scaled.order_matters or len(kinds) * len(speeds) > 100_000:
        return {s: gcd(time_grain * s.denominator, setup_grain * s.numerator) for s in speeds}
    return {s: gcd(*(t * s.denominator + w * s.numerator for t, w in kinds)) for s in speeds}
