"""Sets of jobs of which no two can run at once, though no one resource need tie them all.

Such a set is a clique in the graph of conflicts. A set of jobs is a bit mask here.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

_MAX_JOBS = 5_000


def exclusive_sets(
    counts: Sequence[int],
    units_by_resource: Mapping[int, Mapping[int, int]],
    durations: Mapping[int, int],
) -> list[list[int]]:
    """Return a few such sets, chosen greedily to be long. Units and durations are by job."""
    if len(durations) > _MAX_JOBS:
        return []
    conflicts = _conflicts(counts, units_by_resource)
    longest_first = sorted(conflicts, key=durations.__getitem__, reverse=True)
    most_conflicts_first = sorted(
        longest_first, key=lambda job: conflicts[job].bit_count(), reverse=True
    )
    cliques = [_greedy_clique(order, conflicts) for order in (longest_first, most_conflicts_first)]
    return [clique for clique in cliques if len(clique) > 1]


def _conflicts(
    counts: Sequence[int], units_by_resource: Mapping[int, Mapping[int, int]]
) -> dict[int, int]:
    """Return, for each job, those with which it would need more of something than exists."""
    conflicts: dict[int, int] = defaultdict(int)
    for resource, units in units_by_resource.items():
        rising = sorted(units, key=units.__getitem__)
        unseen = list(rising)
        too_large = 0
        for job in rising:
            while unseen and units[job] + units[unseen[-1]] > counts[resource]:
                too_large |= 1 << unseen.pop()
            conflicts[job] |= too_large
    return conflicts


def _greedy_clique(order: Iterable[int], conflicts: Mapping[int, int]) -> list[int]:
    clique = []
    candidates = -1  # every bit is set
    for job in order:
        if candidates >> job & 1:
            clique.append(job)
            candidates &= conflicts[job]
    return clique
