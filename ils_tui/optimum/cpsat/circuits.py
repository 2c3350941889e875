"""One circuit for each processor, through `start` and the jobs that it runs."""

from __future__ import annotations

from collections import defaultdict

from ortools.sat.python import cp_model

from ils_tui.core.instance import START
from ils_tui.optimum.cpsat.base import Model, Terms, Values, Variable
from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid


class CircuitModel(Model):
    def __init__(self, grid: Grid, start: Queues, lower: int) -> None:
        super().__init__(grid, start, lower)
        self._places: dict[int, list[Variable]] = defaultdict(list)
        self._arcs = [self._circuit(processor, queue) for processor, queue in enumerate(start)]
        for places in self._places.values():
            self.model.add_exactly_one(places)

    def _circuit(self, processor: int, queue: list[int]) -> dict[int, dict[int, Variable]]:
        grid, scaled = self.grid, self.grid.scaled
        jobs = range(grid.job_count) if processor in scaled.general else scaled.lists[processor]
        if not jobs:
            return {}
        node = {job: number for number, job in enumerate((START, *jobs))}
        hinted = dict(zip((START, *queue), (*queue, START)))
        arcs: dict[int, dict[int, Variable]] = {before: {} for before in node}
        circuit: list[tuple[int, int, cp_model.LiteralT]] = []
        load: Terms = []
        for before in node:
            arcs[before][START] = self.boolean(hinted.get(before) == START)
        for job in jobs:
            duration = grid.duration(job, processor)
            setups = {before: grid.setup(before, job) for before in node if before != job}
            # Charging the least setup with the job lets propagation see it before any arc is set.
            least = min(setups.values())
            for before, setup in setups.items():
                if setup + duration <= self.upper:
                    arc = arcs[before][job] = self.boolean(hinted.get(before) == job)
                    load.append((arc, setup - least))
            runs_here = self.boolean(job in hinted)
            self._places[job].append(runs_here)
            load.append((runs_here, least + duration))
            circuit.append((node[job], node[job], ~runs_here))
            # Without this, the jobs could form a circuit of their own that skips `start`.
            self.model.add_implication(runs_here, ~arcs[START][START])
        circuit += [(node[a], node[b], arc) for a, row in arcs.items() for b, arc in row.items()]
        self.model.add_circuit(circuit)
        self.limit_load(load)
        return arcs

    def queues(self, value: Values) -> Queues:
        queues: Queues = []
        for arcs in self._arcs:
            queue, job = [], START
            while arcs and (job := next(b for b, arc in arcs[job].items() if value(arc))) != START:
                queue.append(job)
            queues.append(queue)
        return queues
