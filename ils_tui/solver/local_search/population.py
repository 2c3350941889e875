"""A population of good schedules that differ from one another, and their crossover.

One annealing run settles early on which jobs are to be late. Crossover tries other such choices,
and keeps the segments of a queue that fit well together.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from random import Random

import numpy as np

from ils_tui.solver.local_search.timed_annealer import TimedResult
from ils_tui.solver.setup_matrix import Array

POPULATION_SIZE = 20
_MIN_DISTANCE = 0.3
"""The distance that any two members should keep at first, as a share of the jobs."""


class Population:
    """A set of schedules, selected for quality and diversity. Threads may share it.

    The distance between two schedules is the number of jobs whose predecessors differ (the
    broken-pairs distance).
    """

    def __init__(self, job_count: int, fixed_counts: Sequence[int]) -> None:
        """`fixed_counts` gives how many jobs must stay at the front of each queue."""
        self._job_count = job_count
        self._fixed_counts = fixed_counts
        self._members: list[TimedResult] = []
        # By member, with one more row for a newcomer to a full population.
        self._predecessors = np.zeros((POPULATION_SIZE + 1, job_count), np.int64)
        self._distances = np.zeros((POPULATION_SIZE + 1, POPULATION_SIZE + 1))
        self._lock = threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self._members) >= POPULATION_SIZE

    def best(self, count: int) -> list[TimedResult]:
        return sorted(self._members, key=lambda member: member.measures)[:count]

    def add(self, result: TimedResult, share_left: float) -> None:
        """Add the schedule, and drop the least useful one if there are then too many.

        As the share of the budget that is left falls from 1 to 0, the members may grow more alike.
        """
        predecessors = self._predecessors_in(result)
        with self._lock:
            self._members.append(result)
            self._update_distances(len(self._members) - 1, predecessors)
            if len(self._members) <= POPULATION_SIZE:
                return

            min_distance = max(1.0, _MIN_DISTANCE * share_left * self._job_count)
            dropped = self._least_useful(min_distance)
            self._members.pop()
            if dropped < POPULATION_SIZE:  # it is not the newcomer, which so takes its place
                self._members[dropped] = result
                self._update_distances(dropped, predecessors)

    def _predecessors_in(self, result: TimedResult) -> Array:
        """Return the node before each job: another job, or its processor's head."""
        predecessors = np.empty(self._job_count, np.int64)
        for head, queue in enumerate(result.queues, self._job_count):
            predecessors[queue[:1]] = head
            predecessors[queue[1:]] = queue[:-1]
        return predecessors

    def _update_distances(self, member: int, predecessors: Array) -> None:
        self._predecessors[member] = predecessors
        distances = (self._predecessors != predecessors).sum(axis=1)
        self._distances[member, :] = distances
        self._distances[:, member] = distances

    def _least_useful(self, min_distance: float) -> int:
        """Return the member nearest to a better one, if that is too near; or else the worst."""
        count = len(self._members)
        best_first = sorted(range(count), key=lambda member: self._members[member].measures)
        distances = self._distances[np.ix_(best_first, best_first)]
        is_better = np.tri(count, k=-1, dtype=bool)  # in each row, the columns of better members
        to_nearest_better = np.where(is_better, distances, np.inf).min(axis=1)
        if to_nearest_better.min() < min_distance:
            return best_first[int(to_nearest_better.argmin())]
        return best_first[-1]

    def crossover(self, rng: Random) -> list[Array]:
        """Return the queues of a child of two random members, by order crossover.

        One parent gives a segment of every queue, from the same relative part of each. The other
        jobs keep the processors and the order that they have in the other parent.
        """
        with self._lock:
            donor, other = rng.sample(self._members, 2)
        start_share, stop_share = sorted((rng.random(), rng.random()))

        is_donated = np.zeros(self._job_count, bool)
        segments = []
        for queue, fixed_count in zip(donor.queues, self._fixed_counts):
            cut_points = len(queue) + 1 - fixed_count
            start = fixed_count + int(start_share * cut_points)
            stop = fixed_count + int(stop_share * cut_points)
            segments.append((start, queue[start:stop]))
            is_donated[queue[start:stop]] = True

        child = []
        for queue, (start, segment) in zip(other.queues, segments):
            rest = queue[~is_donated[queue]]
            child.append(np.concatenate((rest[:start], segment, rest[start:])))
        return child
