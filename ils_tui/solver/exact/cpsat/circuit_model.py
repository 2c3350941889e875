"""The CP-SAT model for jobs whose setups all differ: one circuit for each processor."""

from __future__ import annotations

from collections import defaultdict

from ortools.sat.python import cp_model

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.parts import START
from ils_tui.solver.exact.cpsat.load_model import LoadModel, Terms, ValueOf, Variable
from ils_tui.solver.exact.cpsat.model_choice import Arcs

_ArcVariables = dict[int, dict[int, Variable]]
"""On one processor, `arcs[a][b]` is whether b directly follows a. Either may be START."""


class CircuitModel(LoadModel):
    """A load model in which each queue is a circuit through `start` and the processor's jobs."""

    def __init__(self, scaled: IntegerInstance, hint: Queues, arcs: Arcs) -> None:
        """`arcs` must hold every schedule that is no longer than `hint`."""
        super().__init__(scaled, hint)
        self._predecessors = arcs
        self._assignments: dict[int, list[Variable]] = defaultdict(list)
        """For each job, whether it runs on each of the processors that could take it."""
        self._arcs = [self._add_circuit(processor, queue) for processor, queue in enumerate(hint)]
        for assignments in self._assignments.values():
            self.model.add_exactly_one(assignments)

    def queues(self, value_of: ValueOf) -> Queues:
        return [_follow_circuit(arcs, value_of) if arcs else [] for arcs in self._arcs]

    def _add_circuit(self, processor: int, hint: list[int]) -> _ArcVariables:
        """Add the processor's circuit and its load, and return the variables of its arcs."""
        load: Terms = []
        self.loads.append(load)
        predecessors = self._predecessors[processor]
        if not predecessors:
            return {}

        node_of = {job: node for node, job in enumerate((START, *predecessors))}
        hinted_next = dict(zip((START, *hint), (*hint, START)))
        arcs: _ArcVariables = {}
        for before in node_of:
            arcs[before] = {START: self.new_boolean(hinted_next.get(before) == START)}
        is_idle = arcs[START][START]

        circuit: list[tuple[int, int, cp_model.LiteralT]] = []
        for job in predecessors:
            duration = self.duration(job, processor)
            setups = {
                before: self.setup(before, job, processor)
                for before in predecessors[job]
                if before in node_of
            }
            # Charging the least setup with the job lets propagation see it before any arc is set.
            least_setup = min(setups.values(), default=0)
            for before, setup in setups.items():
                if setup + duration <= self.capacities[processor]:
                    arc = self.new_boolean(hinted_next.get(before) == job)
                    arcs[before][job] = arc
                    load.append((arc, setup - least_setup))

            runs_here = self.new_boolean(job in hinted_next)
            self._assignments[job].append(runs_here)
            load.append((runs_here, least_setup + duration))
            # CP-SAT leaves a node with a loop out of the circuit.
            circuit.append((node_of[job], node_of[job], ~runs_here))
            # Without this, the jobs could form a circuit of their own that skips `start`.
            self.model.add_implication(runs_here, ~is_idle)

        for before, arcs_out in arcs.items():
            for after, arc in arcs_out.items():
                circuit.append((node_of[before], node_of[after], arc))
        self.model.add_circuit(circuit)
        return arcs


def _follow_circuit(arcs: _ArcVariables, value_of: ValueOf) -> list[int]:
    """Return the jobs on a solution's circuit, in order from `start`."""
    queue: list[int] = []
    job = START
    while True:
        job = next(after for after, arc in arcs[job].items() if value_of(arc))
        if job == START:
            return queue
        queue.append(job)
