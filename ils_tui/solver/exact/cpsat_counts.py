"""An assignment model that counts alike jobs, with changeovers between classes of jobs.

Where setups do not depend on order there is one class, and only the assignment remains.
Otherwise a processor's queue is a walk from `start` through the classes that it runs. The walk
may return to a class, so the model is exact even without the triangle inequality.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import groupby, pairwise

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START
from ils_tui.solver.exact.cpsat_model import Model, Terms, Values, Variable
from ils_tui.solver.symmetry import job_kinds, setup_classes

Changeovers = dict[tuple[int, int], Variable]


class CountModel(Model):
    def __init__(self, scaled: IntegerInstance, start: Queues) -> None:
        super().__init__(scaled, start)
        self._classes = setup_classes(scaled)
        self._class_of = {job: at for at, jobs in enumerate(self._classes) for job in jobs}
        self._kinds = job_kinds(scaled, self._classes)
        self._counts: list[dict[int, Variable]] = [{} for _ in start]
        self._assign(start)
        self._changeovers = [self._load(processor, queue) for processor, queue in enumerate(start)]

    def _is_ordered(self, processor: int) -> bool:
        return self.scaled.tables[self.scaled.table_of[processor]].order_matters

    def _staying(self, job: int, processor: int) -> int:
        """The job's setup after another of its class."""
        if not self._is_ordered(processor):
            return self.setup(START, job, processor)
        mates = self._classes[self._class_of[job]]
        return self.setup(mates[mates[0] == job], job, processor) if len(mates) > 1 else 0

    def _changeover(self, before: int, after: int, processor: int) -> int:
        """What a job pays for following another class, beyond following its own."""
        job = self._classes[after][0]
        previous = START if before == START else self._classes[before][0]
        return self.setup(previous, job, processor) - self._staying(job, processor)

    def _assign(self, start: Queues) -> None:
        place = {job: processor for processor, queue in enumerate(start) for job in queue}
        for kind, jobs in enumerate(self._kinds):
            hinted = Counter(place[job] for job in jobs)
            allowed = self.scaled.processors_for(jobs[0])
            for processor in allowed:
                self._counts[processor][kind] = self.integer(len(jobs), hinted[processor])
            self.model.add(sum(self._counts[k][kind] for k in allowed) == len(jobs))

    def _load(self, processor: int, queue: list[int]) -> Changeovers:
        load: Terms = []
        by_class: dict[int, Terms] = defaultdict(list)
        for kind, count in self._counts[processor].items():
            job = self._kinds[kind][0]
            load.append((count, self._staying(job, processor) + self.duration(job, processor)))
            by_class[self._class_of[job]].append((count, len(self._kinds[kind])))
        ordered = self._is_ordered(processor) and by_class
        changeovers = self._walk(by_class, queue) if ordered else {}
        load += [(count, self._changeover(*pair, processor)) for pair, count in changeovers.items()]
        self.loads.append(load)
        return changeovers

    def _walk(self, by_class: dict[int, Terms], queue: list[int]) -> Changeovers:
        model = self.model
        walk = [START, *(cls for cls, _ in groupby(queue, self._class_of.__getitem__))]
        hinted = Counter(pairwise(walk))
        first_visit = {cls: walk.index(cls) for cls in walk}
        sizes = {cls: sum(size for _, size in counts) for cls, counts in by_class.items()}
        changeovers = {
            (a, b): self.integer(1 if a == START else min(sizes[a], sizes[b]), hinted[a, b])
            for a in (START, *sizes)
            for b in sizes
            if a != b
        }
        opened = sum(changeovers[START, cls] for cls in sizes)
        model.add(opened <= 1)
        # The first visits form a tree from `start`, which keeps the walk in one piece. A circuit
        # through the classes would forbid returning to one.
        rank = {cls: rank for rank, cls in enumerate(first_visit)}
        depth = {cls: self.integer(len(sizes), rank.get(cls, 0)) for cls in sizes}
        parents: Changeovers = {}
        for cls, counts in by_class.items():
            others = [other for other in sizes if other != cls]
            used = self.boolean(cls in first_visit)
            entries = sum(changeovers[other, cls] for other in (START, *others))
            model.add(entries <= sum(count for count, _ in counts))
            model.add(sum(changeovers[cls, other] for other in others) <= entries)
            model.add(opened >= used)
            for count, size in counts:
                model.add(count <= size * used)
            came_from = walk[first_visit[cls] - 1] if cls in first_visit else None
            for other in others:
                parent = parents[other, cls] = self.boolean(other == came_from)
                model.add(parent <= changeovers[other, cls])
                model.add(depth[cls] > depth[other]).only_enforce_if(parent)
                if (cls, other) in parents:
                    model.add(parent + parents[cls, other] <= used)
            model.add(changeovers[START, cls] + sum(parents[o, cls] for o in others) == used)
        return changeovers

    def queues(self, value: Values) -> Queues:
        unplaced = [list(jobs) for jobs in self._kinds]
        queues: Queues = []
        for counts, changeovers in zip(self._counts, self._changeovers):
            by_class: dict[int, list[int]] = defaultdict(list)
            for kind, count in counts.items():
                for _ in range(value(count)):
                    job = unplaced[kind].pop()
                    by_class[self._class_of[job]].append(job)
            taken = Counter({pair: value(count) for pair, count in changeovers.items()})
            visits = _trail(taken) or list(by_class)
            queue = []
            for position, cls in enumerate(visits):
                returns = cls in visits[position + 1 :]
                queue += [by_class[cls].pop()] if returns else by_class[cls]
            queues.append(queue)
        return queues


def _trail(changeovers: Counter[tuple[int, int]]) -> list[int]:
    """The walk from `start` that makes every changeover (Hierholzer's algorithm)."""
    exits: dict[int, list[int]] = defaultdict(list)
    for before, after in changeovers.elements():
        exits[before].append(after)
    pending, backwards = [START], []
    while pending:
        if exits[pending[-1]]:
            pending.append(exits[pending[-1]].pop())
        else:
            backwards.append(pending.pop())
    return backwards[-2::-1]
