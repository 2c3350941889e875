"""The CP-SAT model of the total setup as each processor's route through the setup classes.

Every job is charged its least setup after another job, and an arc costs what a changeover adds to
that. A route visits a class once. A queue may come back to a class, so an arc is as cheap as any
detour through classes of several jobs. The model is thus a relaxation. It is exact for a matrix,
and for one family table in which no detour pays and staying in a family is cheapest.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import TOTAL_SETUP
from ils_tui.solver.exact.cpsat.load_model import MAX_MODEL_POINTS, ValueOf, Variable
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import alike_processors, setup_classes

_START_NODE = 0


class _Routes(NamedTuple):
    """The routes of some alike processors. A node is a class, with its jobs that may run there."""

    processors: list[int]
    jobs_by_node: dict[int, list[int]]
    arcs: dict[tuple[int, int], Variable]


class RouteModel:
    """A CP-SAT model of the routes whose total setup is below `upper`."""

    def __init__(self, scaled: IntegerInstance, upper: Fraction) -> None:
        self.model = cp_model.CpModel()
        self._scaled = scaled
        jobs = unfixed_jobs(scaled)
        self._charges = _least_setups_after_a_job(scaled, jobs)
        self._offset = TOTAL_SETUP.of_queues(scaled, first_queues(scaled))
        self._offset += Fraction(sum(self._charges.values()), scaled.ticks_per_unit)
        largest = max([ceil(upper * scaled.ticks_per_unit), *self._charges.values()])
        self._ticks_per_point = 1 + largest // MAX_MODEL_POINTS

        self._routes: list[_Routes] = []
        self._costs: list[cp_model.LinearExprT] = []
        self._visits: dict[int, list[Variable]] = defaultdict(list)
        """By job, whether each route that could take it visits its class."""
        classes = setup_classes(scaled)
        has_lone_jobs_only = len(classes) == len(scaled.times)
        for alike in alike_processors(scaled, by_speed=False):
            # Alike processors can share their arcs only if no two of them visit one class.
            for processors in [alike] if has_lone_jobs_only else [[k] for k in alike]:
                self._add_routes(processors, classes)
        for members in classes:
            add_cover = self.model.add_exactly_one if len(members) == 1 else self.model.add_bool_or
            for job in self._charges.keys() & members:
                add_cover(self._visits[job])

        objective = sum(self._costs, self.model.new_constant(0))
        self.model.add(objective < ceil((upper - self._offset) / self._point))
        self.model.minimize(objective)

    @property
    def _point(self) -> Fraction:
        return Fraction(self._ticks_per_point, self._scaled.ticks_per_unit)

    def measure_at(self, objective: int) -> Fraction:
        """Return the total setup that this value of the objective stands for."""
        return self._offset + objective * self._point

    def queues(self, value_of: ValueOf) -> Queues:
        """Return a schedule that follows a solution's routes. A job goes to the first it can."""
        queues = first_queues(self._scaled)
        waiting = set(self._charges)
        for processors, jobs_by_node, arcs in self._routes:
            chosen = [arc for arc, is_chosen in arcs.items() if value_of(is_chosen)]
            successors = dict(chosen)
            heads = [head for tail, head in chosen if tail == _START_NODE]
            for processor, head in zip(processors, heads):
                node = head
                while node != _START_NODE:
                    queues[processor] += [job for job in jobs_by_node[node] if job in waiting]
                    waiting.difference_update(jobs_by_node[node])
                    node = successors[node]
        return queues

    def _add_routes(self, processors: list[int], classes: list[list[int]]) -> None:
        model = self.model
        eligible = self._charges.keys() & self._scaled.jobs_for(processors[0])
        members = [[job for job in jobs if job in eligible] for jobs in classes]
        jobs_by_node = dict(enumerate(filter(None, members), start=1))
        if not jobs_by_node:
            return
        costs = self._arc_costs(processors[0], jobs_by_node)

        arcs = {}
        for (tail, head), cost in np.ndenumerate(costs):
            if tail != head:
                arcs[tail, head] = model.new_bool_var("")
                self._costs.append(int(cost) * arcs[tail, head])
        circuit: list[tuple[int, int, cp_model.LiteralT]] = [
            (tail, head, is_chosen) for (tail, head), is_chosen in arcs.items()
        ]
        for node, jobs in jobs_by_node.items():
            is_visited = model.new_bool_var("")
            circuit.append((node, node, ~is_visited))  # a loop leaves the node out
            for job in jobs:
                self._visits[job].append(is_visited)

        # A route of its own for a spare node lets all the real ones be empty.
        spare = len(costs)
        circuit += [(_START_NODE, spare, True), (spare, _START_NODE, True)]
        model.add_multiple_circuit(circuit)
        model.add(sum(arcs[_START_NODE, node] for node in jobs_by_node) <= len(processors))
        self._routes.append(_Routes(processors, jobs_by_node, arcs))

    def _arc_costs(self, processor: int, jobs_by_node: dict[int, list[int]]) -> Array:
        """Return the cost from each node to each other, in points. Only a first can be negative."""
        setup_of = self._scaled.setup_function(processor)
        last_fixed_job = ProcessorClock(self._scaled, processor).after_first.last_job
        predecessors = [last_fixed_job, *(jobs[0] for jobs in jobs_by_node.values())]
        costs = np.zeros((len(predecessors), len(predecessors)), np.int64)
        for tail, before in enumerate(predecessors):
            for head, jobs in jobs_by_node.items():
                if tail != head:
                    ticks = min(setup_of(before, job) - self._charges[job] for job in jobs)
                    costs[tail, head] = min(ticks // self._ticks_per_point, MAX_MODEL_POINTS)

        between_jobs = costs[:, 1:]
        for via, jobs in jobs_by_node.items():
            if len(jobs) > 1:  # Floyd and Warshall
                np.minimum(between_jobs, costs[:, [via]] + between_jobs[via], out=between_jobs)
        return costs


def _least_setups_after_a_job(scaled: IntegerInstance, jobs: list[int]) -> dict[int, int]:
    """Return the least setup of each of these jobs on the processors that may run it, in ticks."""
    by_table = {number: scaled.tables[number].extremes(min, ()) for number in scaled.tables_in_use}
    return {
        job: min(by_table[scaled.table_of[k]][job] for k in scaled.processors_for(job))
        for job in jobs
    }
