"""Lower bounds on T* that need no search. docs/solving.md gives the argument for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import accumulate, chain
from typing import NamedTuple

from ils_tui.core.numbers import ZERO
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.scaled import Scaled
from ils_tui.optimum.capacity import capacity_bound, entry_costs


class LowerBound(NamedTuple):
    value: Fraction
    source: str


def lower_bounds(
    scaled: Scaled, upper: Fraction, checkpoint: Checkpoint = carry_on
) -> Iterator[LowerBound]:
    """Valid bounds, cheapest first. The first one passes no checkpoint, so there always is one."""
    yield LowerBound(average_bound(scaled), "total work over total speed")
    if not scaled.times:
        return
    checkpoint()
    least_setups = scaled.tables[0].extremes(min)
    best = longest_job_bound(scaled, least_setups)
    yield LowerBound(best, "the longest job")
    counting = job_count_bound(scaled, least_setups, checkpoint)
    yield LowerBound(counting, "counting the longest jobs")
    best = max(best, counting)
    best = capacity_bound(scaled, least_setups, {}, best, upper, checkpoint)
    yield LowerBound(best, "the processors' capacity")
    if entries := entry_costs(scaled, least_setups):
        best = capacity_bound(scaled, least_setups, entries, best, upper, checkpoint)
        yield LowerBound(best, "capacity with family changeovers")


def average_bound(scaled: Scaled) -> Fraction:
    return sum(scaled.times) / (scaled.ticks_per_unit * sum(scaled.speeds, ZERO))


def longest_job_bound(scaled: Scaled, least_setups: Sequence[int]) -> Fraction:
    """Every job needs its least setup, and its time on the fastest processor that may run it."""
    fastest_general = max((scaled.speeds[k] for k in scaled.general), default=ZERO)
    best = ZERO
    for group in range(scaled.group_count):
        top, bottom = max(scaled.speeds[group], fastest_general).as_integer_ratio()
        spans = (least_setups[j] * top + scaled.times[j] * bottom for j in scaled.lists[group])
        best = max(best, Fraction(max(spans, default=0), top * scaled.ticks_per_unit))
    return best


def job_count_bound(
    scaled: Scaled, least_setups: Sequence[int], checkpoint: Checkpoint = carry_on
) -> Fraction:
    """The pigeonhole bound on each group with its processors, and on the whole instance."""
    general = sorted((scaled.speeds[k] for k in scaled.general), reverse=True)
    busy_groups = [group for group in range(scaled.group_count) if scaled.lists[group]]
    parts = [(scaled.lists[group], [scaled.speeds[group]]) for group in busy_groups]
    if general and len(parts) > 1:
        parts.append((range(len(scaled.times)), [scaled.speeds[group] for group in busy_groups]))
    best = ZERO
    for jobs, special in parts:
        checkpoint()
        # With more processors than jobs, the slower ones can only be stand-ins for faster ones.
        speeds = nlargest(len(jobs), chain(special, general[: len(jobs)]))
        top, bottom = speeds[-1].as_integer_ratio()
        sizes = sorted(
            (scaled.times[j] * bottom + least_setups[j] * top for j in jobs), reverse=True
        )
        best = max(best, _pigeonhole(sizes, speeds) / (bottom * scaled.ticks_per_unit))
    return best


def _pigeonhole(sizes: list[int], speeds: list[Fraction]) -> Fraction:
    """Of the q·N + r largest jobs, the r fullest processors hold at least r·(q + 1)."""
    size_sums, speed_sums = list(accumulate(sizes, initial=0)), list(accumulate(speeds))
    rough_speed_sums = list(map(float, speed_sums))

    def held(last: int) -> tuple[int, int]:
        rounds, fullest = divmod(last, len(speeds))
        return size_sums[last + 1] - size_sums[last + 1 - (fullest + 1) * (rounds + 1)], fullest

    def rough_value(last: int) -> float:
        size, fullest = held(last)
        return size / size_sums[-1] / rough_speed_sums[fullest]

    # Floats only choose the prefix. Every prefix gives a valid bound, and it is computed exactly.
    size, fullest = held(max(range(len(sizes))[-20_000:], key=rough_value))
    return size / speed_sums[fullest]
