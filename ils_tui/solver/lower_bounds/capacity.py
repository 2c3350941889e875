"""The preemptive relaxation: the least makespan at which the jobs fit if they may be split.

Each special-purpose processor is filled with the jobs that relieve the general-purpose ones most,
which is a continuous knapsack problem. No schedule leaves less over, so if the rest does not fit on
the general-purpose processors, the makespan cannot be reached.

Capacities are rounded down to a load that can occur. All arithmetic is in integers, rounded to the
safe side.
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

_SIZE_SCALE = 2**12  # sizes are multiplied by this, so that a changeover can be shared among jobs
_MAX_BISECTIONS = 64
_MAX_FIRST_SETUPS = 2_000_000  # to look up for the general-purpose processors

_Items = Counter[tuple[int, int]]
"""How many jobs have each (size on their special-purpose processor, size on the general ones).

The pairs are plain tuples, since a huge file can have one for every job.
"""


def capacity_bound(
    requirements: JobRequirements, entry_costs: Mapping[str, int], lower: Fraction, upper: Fraction
) -> Fraction:
    """Raise the valid bound `lower` by bisection. `upper` is a makespan that can be reached.

    Each family's cost in `entry_costs` is shared among its jobs.
    """
    relaxation = _PreemptiveRelaxation(requirements, entry_costs)
    next_makespan = requirements.granularity.next_makespan
    if lower >= upper or relaxation.fits(lower):
        return min(upper, next_makespan(lower))

    lower = next_makespan(lower, strictly=True)
    for _ in range(_MAX_BISECTIONS):
        requirements.checkpoint()
        if lower >= upper or relaxation.fits(lower):
            break
        middle = (lower + upper) / 2
        if relaxation.fits(middle):
            upper = middle
            lower = next_makespan(lower, strictly=True)
        else:
            lower = next_makespan(middle, strictly=True)
    return lower


class _ContinuousKnapsack:
    """A group's jobs, in the order in which they best fill its special-purpose processor."""

    def __init__(self, items: _Items) -> None:
        precision = max(special for special, _ in items) ** 2  # keeps different ratios apart

        def relief_ratio(item: tuple[int, int]) -> int:
            special, general = item
            return general * precision // special

        ordered = sorted(items, key=relief_ratio, reverse=True)
        special_sizes = (special * items[special, general] for special, general in ordered)
        general_sizes = (general * items[special, general] for special, general in ordered)
        self._special_sums = list(accumulate(special_sizes, initial=0))
        self._general_sums = list(accumulate(general_sizes, initial=0))

    def holds_all(self, capacity: int) -> bool:
        return self._special_sums[-1] <= capacity

    def overflow(self, capacity: int) -> int:
        """Return the least size that is left for the general-purpose processors."""
        if self.holds_all(capacity):
            return 0
        special = self._special_sums
        general = self._general_sums
        split = bisect_right(special, capacity)  # the item that fits only in part
        special_size = special[split] - special[split - 1]
        general_size = general[split] - general[split - 1]
        rest_of_split_item = (special[split] - capacity) * general_size // special_size
        return rest_of_split_item + general[-1] - general[split]


class _PreemptiveRelaxation:
    """The test of whether the jobs fit within a makespan if they may be split.

    Sizes on the general-purpose processors are in the own ticks of the slowest of them.
    """

    def __init__(self, requirements: JobRequirements, entry_costs: Mapping[str, int]) -> None:
        scaled = requirements.scaled
        self._scaled = scaled
        self._requirements = requirements
        self._entry_costs = entry_costs
        self._divisors = requirements.granularity.divisors
        self._general_speeds = Counter(scaled.speeds[k] for k in scaled.general)
        self._slowest = min(self._general_speeds, default=ONE)
        self._family_sizes = Counter(scaled.family)
        self._first_setup = cache(self._least_first_setup)

        self._knapsacks = {
            group: _ContinuousKnapsack(self._items(group))
            for group in range(scaled.group_count)
            if scaled.lists[group]
        }
        self._ungrouped_size = 0
        if scaled.lists[-1]:
            items = self._items(scaled.group_count)
            self._ungrouped_size = sum(general * count for (_, general), count in items.items())
        self._general_first_setup = self._least_general_first_setup()

    def fits(self, makespan: Fraction) -> bool:
        scaled = self._scaled
        overflow = self._ungrouped_size
        for group, knapsack in self._knapsacks.items():
            first_setup = self._first_setup(
                scaled.table_of[group], scaled.first_rows[group], scaled.lists[group]
            )
            capacity = self._capacity(makespan, scaled.speeds[group], first_setup)
            if not self._general_speeds and not knapsack.holds_all(capacity):
                return False
            overflow += knapsack.overflow(capacity)

        general_capacity = 0
        for speed, count in self._general_speeds.items():
            capacity = self._capacity(makespan, speed, self._general_first_setup)
            # The capacity counts as work, so it is weighted by the processor's speed.
            general_capacity += capacity * self._slowest.denominator // speed.denominator * count
        return overflow <= general_capacity

    def _capacity(self, makespan: Fraction, speed: Fraction, first_setup: int) -> int:
        """Return the size that a processor holds by `makespan`, after its first setup."""
        divisor = self._divisors[speed]
        own_ticks = makespan.numerator * self._scaled.ticks_per_unit * speed.numerator
        greatest_load = own_ticks // (makespan.denominator * divisor) * divisor
        return max(0, greatest_load - first_setup * speed.numerator) * _SIZE_SCALE

    def _items(self, list_number: int) -> _Items:
        """Return the sizes of the jobs in one list."""
        scaled = self._scaled
        requirements = self._requirements
        requirements.checkpoint()
        jobs = scaled.lists[list_number]
        span = slice(jobs.start, jobs.stop)
        families = scaled.family[span]
        family_sizes_in_list = Counter(families)
        alike_jobs = Counter(
            zip(requirements.work[span], requirements.least_setups[span], families)
        )

        items: _Items = Counter()
        speed = scaled.speeds[list_number]
        for (work, setup, family), count in alike_jobs.items():
            entry_cost = self._entry_costs.get(family, 0)
            special = _job_size(work, setup, entry_cost, family_sizes_in_list[family], speed)
            general = _job_size(work, setup, entry_cost, self._family_sizes[family], self._slowest)
            items[max(special, 1), general] += count  # a job takes at least one of its own ticks
        return items

    def _least_first_setup(self, table: int, first_row: str, jobs: range) -> int:
        """Return the least that one of these jobs pays for being first, beyond what sizes count."""
        self._requirements.checkpoint()
        setup_of = self._scaled.tables[table].function(first_row)
        families = self._scaled.family
        least_setups = self._requirements.least_setups
        extras = (
            setup_of(START, job) - least_setups[job] - self._entry_costs.get(families[job], 0)
            for job in jobs
        )
        return max(0, min(extras))

    def _least_general_first_setup(self) -> int:
        """Return the same for any job on any general-purpose processor, or 0 if that is slow."""
        scaled = self._scaled
        starts = {(scaled.table_of[k], scaled.first_rows[k]) for k in scaled.general}
        if len(starts) * len(scaled.times) > _MAX_FIRST_SETUPS:
            return 0
        setups = []
        for table, first_row in starts:
            setups += [self._first_setup(table, first_row, jobs) for jobs in scaled.lists if jobs]
        return min(setups, default=0)


def _job_size(work: int, setup: int, entry_cost: int, family_size: int, speed: Fraction) -> int:
    """Return a job's size in own ticks × `_SIZE_SCALE`, with its share of the entry cost."""
    setups = setup * _SIZE_SCALE + entry_cost * _SIZE_SCALE // family_size
    return work * speed.denominator * _SIZE_SCALE + setups * speed.numerator
