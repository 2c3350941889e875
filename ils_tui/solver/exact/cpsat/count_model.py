"""The CP-SAT model for jobs that fall into few setup classes: it counts jobs and changeovers.

Where setups do not depend on order there is one class, and only the assignment remains.
Otherwise a processor's queue is a walk from `start` through the classes that it runs. The walk
may return to a class, so the model is exact even without the triangle inequality.

`symmetry` defines a *class* and a *kind* of jobs. Here each goes by its position in its list.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START
from ils_tui.solver.exact.cpsat.load_model import LoadModel, Terms, ValueOf, Variable
from ils_tui.solver.symmetry import job_kinds, setup_classes

_Changeovers = dict[tuple[int, int], Variable]
"""How often one processor changes from a class, or from START, to another class."""


class _KindCount(NamedTuple):
    """How many jobs of one kind a processor runs, and how many the instance has."""

    variable: Variable
    maximum: int


class CountModel(LoadModel):
    """A load model of how many jobs of each kind, and which changeovers, each processor has."""

    def __init__(self, scaled: IntegerInstance, hint: Queues) -> None:
        super().__init__(scaled, hint)
        self._classes = setup_classes(scaled)
        self._class_of: dict[int, int] = {}
        for number, jobs in enumerate(self._classes):
            self._class_of.update(dict.fromkeys(jobs, number))
        self._kinds = job_kinds(scaled, self._classes)

        self._counts: list[dict[int, Variable]] = [{} for _ in hint]
        """For each processor, by kind, how many jobs it runs."""
        self._add_assignment(hint)
        self._changeovers = [self._add_load(k, queue) for k, queue in enumerate(hint)]

    def queues(self, value_of: ValueOf) -> Queues:
        unplaced = [list(jobs) for jobs in self._kinds]
        queues: Queues = []
        for counts, changeovers in zip(self._counts, self._changeovers):
            jobs_by_class: dict[int, list[int]] = defaultdict(list)
            for kind, count in counts.items():
                for _ in range(value_of(count)):
                    job = unplaced[kind].pop()
                    jobs_by_class[self._class_of[job]].append(job)

            made = Counter({pair: value_of(count) for pair, count in changeovers.items()})
            walk = _eulerian_trail(made)
            if not walk:  # the order does not matter on this processor
                walk = list(jobs_by_class)
            queues.append(_queue_along(walk, jobs_by_class))
        return queues

    # Setups.

    def _order_matters(self, processor: int) -> bool:
        return self.scaled.tables[self.scaled.table_of[processor]].order_matters

    def _setup_within_class(self, job: int, processor: int) -> int:
        """Return the job's setup after another job of its class, or 0 if there is no other."""
        if not self._order_matters(processor):
            return self.setup(START, job, processor)
        for other in self._classes[self._class_of[job]]:
            if other != job:
                return self.setup(other, job, processor)
        return 0

    def _changeover_cost(self, from_class: int, to_class: int, processor: int) -> int:
        """Return what a job pays for following another class, beyond following its own."""
        job = self._classes[to_class][0]
        before = START if from_class == START else self._classes[from_class][0]
        return self.setup(before, job, processor) - self._setup_within_class(job, processor)

    # Variables and constraints.

    def _add_assignment(self, hint: Queues) -> None:
        """Share out the jobs of each kind among the processors that may run them."""
        hinted_processor: dict[int, int] = {}
        for processor, queue in enumerate(hint):
            hinted_processor.update(dict.fromkeys(queue, processor))

        for kind, jobs in enumerate(self._kinds):
            hinted_counts = Counter(hinted_processor[job] for job in jobs)
            eligible = self.scaled.processors_for(jobs[0])
            for k in eligible:
                self._counts[k][kind] = self.new_integer(len(jobs), hinted_counts[k])
            self.model.add(sum(self._counts[k][kind] for k in eligible) == len(jobs))

    def _add_load(self, processor: int, hint: list[int]) -> _Changeovers:
        """Add the processor's load, and return its changeovers: none if order does not matter."""
        load: Terms = []
        counts_by_class: dict[int, list[_KindCount]] = defaultdict(list)
        for kind, count in self._counts[processor].items():
            jobs = self._kinds[kind]
            job = jobs[0]
            size = self._setup_within_class(job, processor) + self.duration(job, processor)
            load.append((count, size))
            counts_by_class[self._class_of[job]].append(_KindCount(count, len(jobs)))

        changeovers: _Changeovers = {}
        if counts_by_class and self._order_matters(processor):
            changeovers = self._add_walk(counts_by_class, hint)
        for (from_class, to_class), count in changeovers.items():
            load.append((count, self._changeover_cost(from_class, to_class, processor)))
        self.loads.append(load)
        return changeovers

    def _add_walk(
        self, counts_by_class: dict[int, list[_KindCount]], hint: list[int]
    ) -> _Changeovers:
        """Add changeovers that form one walk from `start` through every class that is used."""
        model = self.model
        classes = list(counts_by_class)
        hinted_classes = [self._class_of[job] for job in hint]
        hinted_walk = [START, *(number for number, _ in groupby(hinted_classes))]
        changeovers = self._new_changeovers(counts_by_class, hinted_walk)
        has_jobs = sum(changeovers[START, number] for number in classes)
        model.add(has_jobs <= 1)

        # The first visits form a tree from `start`, which keeps the walk in one piece. A circuit
        # through the classes would forbid returning to one.
        hinted_parent: dict[int, int] = {}
        for before, after in pairwise(hinted_walk):
            hinted_parent.setdefault(after, before)
        hinted_depth = {number: depth for depth, number in enumerate(hinted_parent, start=1)}
        depth = {
            number: self.new_integer(len(classes), hinted_depth.get(number, 0))
            for number in classes
        }
        is_parent: dict[tuple[int, int], Variable] = {}

        for this, counts in counts_by_class.items():
            others = [other for other in classes if other != this]
            is_used = self.new_boolean(this in hinted_parent)

            # Each visit runs a job, and the walk leaves a class only after it has entered it.
            visits = sum(changeovers[other, this] for other in (START, *others))
            model.add(visits <= sum(count.variable for count in counts))
            model.add(sum(changeovers[this, other] for other in others) <= visits)
            model.add(has_jobs >= is_used)
            for count in counts:
                model.add(count.variable <= count.maximum * is_used)

            # A class that is used has one parent in the tree: `start`, or a class above it.
            for other in others:
                is_parent[other, this] = self.new_boolean(other == hinted_parent.get(this))
                model.add(is_parent[other, this] <= changeovers[other, this])
                model.add(depth[this] > depth[other]).only_enforce_if(is_parent[other, this])
                if (this, other) in is_parent:
                    model.add(is_parent[other, this] + is_parent[this, other] <= is_used)
            parent_classes = sum(is_parent[other, this] for other in others)
            model.add(changeovers[START, this] + parent_classes == is_used)
        return changeovers

    def _new_changeovers(
        self, counts_by_class: dict[int, list[_KindCount]], hinted_walk: list[int]
    ) -> _Changeovers:
        hinted = Counter(pairwise(hinted_walk))
        max_visits = {START: 1}
        for number, counts in counts_by_class.items():
            max_visits[number] = sum(count.maximum for count in counts)

        changeovers: _Changeovers = {}
        for before in max_visits:
            for after in counts_by_class:
                if before != after:
                    maximum = min(max_visits[before], max_visits[after])
                    changeovers[before, after] = self.new_integer(maximum, hinted[before, after])
        return changeovers


def _eulerian_trail(changeovers: Counter[tuple[int, int]]) -> list[int]:
    """Return the classes on a walk from `start` that makes every changeover (Hierholzer)."""
    exits: dict[int, list[int]] = defaultdict(list)
    for before, after in changeovers.elements():
        exits[before].append(after)

    stack = [START]
    trail = []
    while stack:
        unused_exits = exits[stack[-1]]
        if unused_exits:
            stack.append(unused_exits.pop())
        else:
            trail.append(stack.pop())
    trail.reverse()
    return trail[1:]  # without `start`


def _queue_along(walk: list[int], jobs_by_class: dict[int, list[int]]) -> list[int]:
    """Order the jobs: the last visit to a class runs all that remain, and an earlier visit one."""
    queue = []
    for position, number in enumerate(walk):
        if number in walk[position + 1 :]:
            queue.append(jobs_by_class[number].pop())
        else:
            queue += jobs_by_class[number]
    return queue
