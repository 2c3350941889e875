"""One circuit for each processor, through `start` and the jobs that it runs."""

from __future__ import annotations

from collections import defaultdict

from ortools.sat.python import cp_model

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START
from ils_tui.solver.exact.cpsat_model import Model, Terms, Values, Variable
from ils_tui.solver.exact.model_choice import Arcs


class CircuitModel(Model):
    def __init__(self, scaled: IntegerInstance, start: Queues, arcs: Arcs) -> None:
        """`arcs` must hold every schedule that is no longer than `start`."""
        super().__init__(scaled, start)
        self._predecessors = arcs
        self._places: dict[int, list[Variable]] = defaultdict(list)
        self._arcs = [self._circuit(processor, queue) for processor, queue in enumerate(start)]
        for places in self._places.values():
            self.model.add_exactly_one(places)

    def _circuit(self, processor: int, queue: list[int]) -> dict[int, dict[int, Variable]]:
        load: Terms = []
        self.loads.append(load)
        if not (jobs := self._predecessors[processor]):
            return {}
        node = {job: number for number, job in enumerate((START, *jobs))}
        hinted = dict(zip((START, *queue), (*queue, START)))
        arcs: dict[int, dict[int, Variable]] = {before: {} for before in node}
        circuit: list[tuple[int, int, cp_model.LiteralT]] = []
        for before in node:
            arcs[before][START] = self.boolean(hinted.get(before) == START)
        for job in jobs:
            duration = self.duration(job, processor)
            setups = {a: self.setup(a, job, processor) for a in jobs[job] if a in node}
            # Charging the least setup with the job lets propagation see it before any arc is set.
            least = min(setups.values(), default=0)
            for before, setup in setups.items():
                if setup + duration <= self.room(processor):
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
        return arcs

    def queues(self, value: Values) -> Queues:
        queues: Queues = []
        for arcs in self._arcs:
            queue, job = [], START
            while arcs and (job := next(b for b, arc in arcs[job].items() if value(arc))) != START:
                queue.append(job)
            queues.append(queue)
        return queues
