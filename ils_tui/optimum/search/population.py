"""Good schedules that differ, and new ones bred from two of them.

One annealing run settles early on which jobs are to be late. Breeding tries other such choices,
and keeps the stretches of a queue that fit well together.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from random import Random

import numpy as np

from ils_tui.optimum.search.timed_annealer import TimedResult
from ils_tui.optimum.tables import Array

SIZE = 20
_APART = 0.3  # the share of the jobs that should follow different ones, in any two schedules


class Population:
    """Shared by the threads."""

    def __init__(self, jobs: int, fixed: Sequence[int]) -> None:
        self._jobs, self._fixed = jobs, fixed
        self._members: list[TimedResult] = []
        self._befores = np.zeros((SIZE + 1, jobs), np.int64)
        self._distances = np.zeros((SIZE + 1, SIZE + 1))
        self._lock = threading.Lock()

    @property
    def is_full(self) -> bool:
        return len(self._members) >= SIZE

    def best(self, count: int) -> list[TimedResult]:
        return sorted(self._members, key=lambda member: member.measures)[:count]

    def admit(self, result: TimedResult, time_left: float) -> None:
        """As `time_left` falls from 1 to 0, the members may grow more alike."""
        before = np.empty(self._jobs, np.int64)
        for k, queue in enumerate(result.queues):
            before[queue[1:]], before[queue[:1]] = queue[:-1], self._jobs + k
        with self._lock:
            self._put(len(self._members), result, before)
            if len(self._members) > SIZE:
                leaver = self._least_needed(max(1.0, _APART * time_left * self._jobs))
                self._members.pop()
                if leaver < SIZE:
                    self._put(leaver, result, before)

    def _put(self, at: int, result: TimedResult, before: Array) -> None:
        self._members[at : at + 1], self._befores[at] = [result], before
        self._distances[at] = self._distances[:, at] = (self._befores != before).sum(axis=1)

    def _least_needed(self, apart: float) -> int:
        """The member nearest to a better one, if that is too near; or else the worst."""
        ranked = np.array(sorted(range(SIZE + 1), key=lambda at: self._members[at].measures))
        is_better = np.tri(SIZE + 1, k=-1, dtype=bool)
        nearest = np.where(is_better, self._distances[ranked][:, ranked], np.inf).min(axis=1)
        return int(ranked[nearest.argmin() if nearest.min() < apart else -1])

    def child(self, random: Random) -> list[Array]:
        """One parent gives the same stretch of every queue. The other orders the rest."""
        with self._lock:
            one, other = random.sample(self._members, 2)
        begins, ends = sorted((random.random(), random.random()))
        is_taken, stretches = np.zeros(self._jobs, bool), []
        for queue, fixed in zip(one.queues, self._fixed):
            places = len(queue) + 1 - fixed
            at = fixed + int(begins * places)
            stretches.append((at, stretch := queue[at : fixed + int(ends * places)]))
            is_taken[stretch] = True
        rests = (queue[~is_taken[queue]] for queue in other.queues)
        return [
            np.concatenate((rest[:at], stretch, rest[at:]))
            for rest, (at, stretch) in zip(rests, stretches)
        ]
