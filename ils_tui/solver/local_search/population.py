"""A population of good schedules that differ from one another.

One annealing run settles early on which jobs are to be late. A population keeps several such
choices alive until each has been worked out.
"""

from __future__ import annotations

from random import Random

import numpy as np

from ils_tui.solver.local_search.timed_annealer import TimedResult
from ils_tui.solver.setup_matrix import Array

POPULATION_SIZE = 20

# The distance that any two members should keep at first, as a share of the first members' mean.
_MIN_COST_DISTANCE = 0.22
_MIN_PAIRS_DISTANCE = 0.4


class Population:
    """A set of schedules, selected for quality and diversity.

    With `by_cost`, the distance between two schedules is the sum of the differences of each job's
    cost. Otherwise it is the number of jobs whose predecessors differ (the broken-pairs distance).
    """

    def __init__(self, by_cost: bool) -> None:
        self._by_cost = by_cost
        self._members: list[TimedResult] = []
        """The best comes first."""
        self._traits: list[Array] = []
        """By member, each job's cost or predecessor."""
        self._distances = np.zeros((0, 0))
        self._first_mean_distance = 0.0

    @property
    def is_full(self) -> bool:
        return len(self._members) >= POPULATION_SIZE

    @property
    def best(self) -> TimedResult:
        return self._members[0]

    def good_member(self, rng: Random) -> TimedResult:
        """Return a random member. The better ones are more likely."""
        return self._members[int(rng.random() ** 2 * len(self._members))]

    def two_members(self, rng: Random) -> tuple[TimedResult, TimedResult]:
        one, other = rng.sample(self._members, 2)
        return one, other

    def add(self, result: TimedResult, share_left: float) -> None:
        """Add the schedule, and drop the least useful one if there are then too many.

        As the share of the budget that is left falls from 1 to 0, the members may grow more alike.
        """
        members = [*self._members, result]
        traits = [*self._traits, result.costs if self._by_cost else _predecessors(result)]
        differences = np.array(traits) - traits[-1]
        distances = np.zeros((len(members), len(members)))
        distances[:-1, :-1] = self._distances
        distances[-1] = (np.abs(differences) if self._by_cost else differences != 0).sum(axis=1)
        distances[:, -1] = distances[-1]

        kept = sorted(range(len(members)), key=lambda member: members[member].measures)
        if self.is_full:
            share = _MIN_COST_DISTANCE if self._by_cost else _MIN_PAIRS_DISTANCE
            min_distance = share * share_left * self._first_mean_distance
            del kept[_least_useful(distances[kept][:, kept], min_distance)]
        else:
            self._first_mean_distance = float(distances.mean())
        self._members = [members[member] for member in kept]
        self._traits = [traits[member] for member in kept]
        self._distances = distances[kept][:, kept]


def _least_useful(distances: Array, min_distance: float) -> int:
    """Return the member nearest to a better one, if that is too near; or else the worst.

    The distances are between the members in their order, from the best to the worst.
    """
    is_better = np.tri(len(distances), k=-1, dtype=bool)  # in each row, the better members' columns
    to_nearest_better = np.where(is_better, distances, np.inf).min(axis=1)
    if to_nearest_better.min() <= min_distance:
        return int(to_nearest_better.argmin())
    return len(distances) - 1


def _predecessors(result: TimedResult) -> Array:
    """Return the node before each job: another job, or its processor's head."""
    predecessors = np.empty(len(result.order), np.int64)
    for head, queue in enumerate(result.queues, len(result.order)):
        predecessors[queue[:1]] = head
        predecessors[queue[1:]] = queue[:-1]
    return predecessors
