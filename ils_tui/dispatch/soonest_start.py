"""Each processor's candidate under a list rule, where jobs wait for resources or crews."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import Counter, deque
from collections.abc import Hashable, Iterator
from heapq import heappop, heappush
from math import inf

from ils_tui.model.partial_schedule import PartialSchedule

_Choice = tuple[float, int]
"""The later of a job's start and its release, in own ticks, and its rank. The least is taken."""


class SoonestStart:
    """The choice of the job for which the later of its start and its release is least.

    A tie goes to the lowest *rank*, which is the position in the rule's order. Released jobs of one
    *kind* would always tie, as the orders for one product do, so only the first of each kind, its
    *head*, is tried. The search ends at the first head that starts as soon as any could.
    """

    def __init__(self, schedule: PartialSchedule, jobs: list[int]) -> None:
        scaled = schedule.scaled
        assert scaled.resources is not None and schedule.holds is not None
        self._schedule = schedule
        self._scaled = scaled
        self._resources = scaled.resources
        self._holds = schedule.holds
        self._own_ticks_per_tick = [speed.numerator for speed in scaled.speeds]
        tables = [scaled.tables[number] for number in scaled.tables_in_use]
        self._setups_are_by_job = any(table.pairs or table.matrix for table in tables)

        self._jobs = [job for job in jobs if not schedule.is_placed[job]]
        releases = scaled.timing.releases or [0] * len(jobs)
        self._releases = [releases[job] for job in self._jobs]
        first_jobs: dict[Hashable, int] = {}
        self._kinds = [first_jobs.setdefault(self._traits(job), job) for job in self._jobs]
        """By rank, the job's kind, which goes by the number of its first job."""
        self._waiting_counts = Counter(self._kinds)
        self._kinds_by_processor: list[set[int]] = [set() for _ in scaled.speeds]
        """The kinds that each processor may run, and that have jobs left."""
        for kind in self._waiting_counts:
            for processor in scaled.processors_for(kind):
                self._kinds_by_processor[processor].add(kind)

        self._unreleased = deque(sorted(range(len(self._jobs)), key=self._releases.__getitem__))
        self._released: dict[int, list[int]] = {kind: [] for kind in self._waiting_counts}
        """For each kind, a heap of the ranks of its released jobs."""
        self._heads: list[int] = []
        """The least rank in each of those heaps, in rising order."""
        self._without_setup: dict[Hashable, list[int]] = {}

    def _traits(self, job: int) -> Hashable:
        """Return all that the job's start depends on."""
        if self._setups_are_by_job:
            return job
        scaled = self._scaled
        shared = scaled.tables[0]
        return (
            scaled.eligible_processors.get(job) or scaled.list_of(job),
            self._resources.needs_by_job[job],
            id(self._resources.needs_by_processor.get(job)),
            shared.column[job],
            shared.fallback[job] > 0,  # only whether there is a setup bears on the start
        )

    def candidates(self, processor: int) -> Iterator[int]:
        """Yield the job that the processor takes next. The caller must place each one."""
        while self._kinds_by_processor[processor]:
            now = self._schedule.next_start(processor)
            self._release_until(now // self._own_ticks_per_tick[processor])
            _, rank = self._with_unreleased(processor, self._best_released(processor, now))
            self._take(rank)
            yield self._jobs[rank]

    def _release_until(self, now: int) -> None:
        """Move jobs to their kinds. `now` never falls, since a list rule takes the least start."""
        while self._unreleased and self._releases[self._unreleased[0]] <= now:
            rank = self._unreleased.popleft()
            ranks = self._released[self._kinds[rank]]
            if ranks and rank < ranks[0]:
                del self._heads[bisect_left(self._heads, ranks[0])]
            heappush(ranks, rank)
            if ranks[0] == rank:
                insort(self._heads, rank)

    def _take(self, rank: int) -> None:
        kind = self._kinds[rank]
        ranks = self._released[kind]
        if ranks and ranks[0] == rank:
            del self._heads[bisect_left(self._heads, heappop(ranks))]
            if ranks:
                insort(self._heads, ranks[0])
        else:
            self._unreleased.remove(rank)

        self._waiting_counts[kind] -= 1
        if not self._waiting_counts[kind]:
            for processor in self._scaled.processors_for(kind):
                self._kinds_by_processor[processor].remove(kind)

    def _best_released(self, processor: int, now: int) -> _Choice:
        best: _Choice = (inf, 0)
        soonest = self._soonest_setup(processor, now)
        if soonest > now:
            # Only these can start before the crew is there.
            for kind in self._kinds_without_setup(processor):
                if ranks := self._released[kind]:
                    best = self._better(best, ranks[0], processor, now)

        allowed = self._kinds_by_processor[processor]
        for rank in self._heads:
            if self._kinds[rank] not in allowed:
                continue
            if (soonest, rank) >= best:
                break
            ready = self._ready(rank, processor)
            if ready <= soonest:
                return soonest, rank  # nothing delays it further, with or without a setup
            best = self._better(best, rank, processor, ready)
        return best

    def _with_unreleased(self, processor: int, best: _Choice) -> _Choice:
        """Return the best choice, counting the jobs that are released before `best` can start."""
        allowed = self._kinds_by_processor[processor]
        for rank in self._unreleased:
            release = self._releases[rank] * self._own_ticks_per_tick[processor]
            if (release, rank) >= best:
                break
            if self._kinds[rank] in allowed:
                best = self._better(best, rank, processor, release)
        return best

    def _better(self, best: _Choice, rank: int, processor: int, earliest: int) -> _Choice:
        """Return the better of `best` and this job, which counts from `earliest` at the soonest."""
        if (earliest, rank) >= best:
            return best
        start = self._schedule.preview(self._jobs[rank], processor).start_ticks
        return min(best, (max(start, earliest), rank))

    def _ready(self, rank: int, processor: int) -> int:
        """Return when the job's resources are free, in the processor's own ticks."""
        ready = 0
        for resource, units in self._resources.needs(self._jobs[rank], processor):
            ready = max(ready, self._holds.ready(resource, units))
        return ready * self._own_ticks_per_tick[processor]

    def _soonest_setup(self, processor: int, now: int) -> int:
        """Return the first moment from `now` on at which a setup could start on the processor."""
        crew = self._resources.crew_of[processor]
        if crew is None:
            return now
        moment = max(now, self._holds.ready(crew, 1) * self._own_ticks_per_tick[processor])
        open_time = self._scaled.setup_open_times[processor]
        return moment if open_time is None else open_time.first_open(moment)

    def _kinds_without_setup(self, processor: int) -> list[int]:
        """Return the kinds that need no setup after the last job, unless a tool must move."""
        before = self._schedule.last_jobs[processor]
        key = (processor, before if self._setups_are_by_job else self._scaled.family[before])
        if key not in self._without_setup:
            setup = self._scaled.setup_function(processor)
            kinds = self._kinds_by_processor[processor]
            self._without_setup[key] = [kind for kind in kinds if not setup(before, kind)]
        return self._without_setup[key]
