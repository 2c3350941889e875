"""Each processor's candidate under a list rule, where jobs wait for resources or crews."""

from __future__ import annotations

from bisect import insort
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from math import inf

from ils_tui.model.partial_schedule import PartialSchedule


class SoonestStart:
    """The choice of the job for which the later of its start and its release is least.

    A tie goes to the lowest *rank*, which is the position in the rule's order. Jobs of one *kind*
    would always tie, as the orders for one product do, so only the first of each kind is tried.
    The search ends at the first job that starts as soon as any could.
    """

    def __init__(self, schedule: PartialSchedule, jobs: list[int]) -> None:
        scaled = schedule.scaled
        assert scaled.resources is not None and schedule.holds is not None
        self._schedule = schedule
        self._scaled = scaled
        self._resources = scaled.resources
        self._holds = schedule.holds
        self._jobs = jobs
        self._releases = scaled.timing.releases or [0] * len(jobs)
        tables = [scaled.tables[number] for number in scaled.tables_in_use]
        self._setups_are_by_job = any(table.pairs or table.matrix for table in tables)

        ranks_by_kind: dict[Hashable, deque[int]] = defaultdict(deque)
        for rank, job in enumerate(jobs):
            if not schedule.is_placed[job]:
                ranks_by_kind[self._kind_of(job)].append(rank)
        self._kinds = list(ranks_by_kind.values())
        """For each kind, the ranks of its waiting jobs."""
        self._heads = [(ranks[0], kind) for kind, ranks in enumerate(self._kinds)]
        """The first rank and the number of each kind that has jobs left, in rising order."""
        self._kinds_by_processor: list[set[int]] = [set() for _ in scaled.speeds]
        for rank, kind in self._heads:
            for processor in scaled.processors_for(jobs[rank]):
                self._kinds_by_processor[processor].add(kind)
        self._without_setup: dict[Hashable, list[int]] = {}

    def _kind_of(self, job: int) -> Hashable:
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
            self._releases[job],
        )

    def candidates(self, processor: int) -> Iterator[int]:
        """Yield the job that the processor takes next. The caller must place each one."""
        while self._kinds_by_processor[processor]:
            yield self._take(self._best_kind(processor))

    def _take(self, kind: int) -> int:
        ranks = self._kinds[kind]
        rank = ranks.popleft()
        job = self._jobs[rank]
        self._heads.remove((rank, kind))
        if ranks:
            insort(self._heads, (ranks[0], kind))
        else:
            for processor in self._scaled.processors_for(job):
                self._kinds_by_processor[processor].remove(kind)
        return job

    def _best_kind(self, processor: int) -> int:
        best: tuple[float, int, int] = (inf, 0, 0)
        soonest = self._schedule.next_start(processor)
        soonest_setup = self._soonest_setup(processor)
        if soonest_setup > soonest:
            # Only these can start before the crew is there.
            kinds = self._kinds_without_setup(processor)
            heads = sorted((self._kinds[kind][0], kind) for kind in kinds if self._kinds[kind])
            best = self._best_of(heads, processor, soonest, best)
        _, _, kind = self._best_of(self._heads, processor, soonest_setup, best)
        return kind

    def _best_of(
        self,
        heads: list[tuple[int, int]],
        processor: int,
        soonest: int,
        best: tuple[float, int, int],
    ) -> tuple[float, int, int]:
        """Return the least moment, rank and kind of `best` and the heads.

        None of the heads that could win can start before `soonest`.
        """
        allowed = self._kinds_by_processor[processor]
        own_ticks_per_tick = self._scaled.speeds[processor].numerator
        for rank, kind in heads:
            if kind not in allowed:
                continue
            if (soonest, rank, kind) >= best:
                break
            job = self._jobs[rank]
            release = self._releases[job]
            ready = release
            for resource, units in self._resources.needs(job, processor):
                ready = max(ready, self._holds.ready(resource, units))
            if (ready * own_ticks_per_tick, rank, kind) < best:
                start = self._schedule.preview(job, processor).start_ticks
                best = min(best, (max(start, release * own_ticks_per_tick), rank, kind))
        return best

    def _soonest_setup(self, processor: int) -> int:
        """Return the first moment at which a setup could start on the processor."""
        moment = self._schedule.next_start(processor)
        crew = self._resources.crew_of[processor]
        if crew is None:
            return moment
        moment = max(moment, self._holds.ready(crew, 1) * self._scaled.speeds[processor].numerator)
        open_time = self._scaled.setup_open_times[processor]
        return moment if open_time is None else open_time.first_open(moment)

    def _kinds_without_setup(self, processor: int) -> list[int]:
        """Return the kinds that need no setup after the processor's last job, moves apart."""
        before = self._schedule.last_jobs[processor]
        key = (processor, before if self._setups_are_by_job else self._scaled.family[before])
        if key not in self._without_setup:
            setup = self._scaled.setup_function(processor)
            self._without_setup[key] = [
                kind
                for kind in self._kinds_by_processor[processor]
                if not setup(before, self._jobs[self._kinds[kind][0]])
            ]
        return self._without_setup[key]
