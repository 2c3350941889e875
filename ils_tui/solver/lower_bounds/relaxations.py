"""The bounds that run in the background: which suit an instance, in what order, for how long."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ils_tui.solver.lower_bounds.duals import DualSolution
from ils_tui.solver.lower_bounds.flow import flow_duals
from ils_tui.solver.lower_bounds.held_karp import held_karp_bounds
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.lower_bounds.shortest_paths import shortest_path_bound
from ils_tui.solver.lower_bounds.weighted_loads import weighted_load_bounds


class RelaxationResults:
    """What the relaxations leave for one another, and for the other engines."""

    prices: DualSolution | None = None
    tour: list[int] | None = None

    def keep(self, prices: DualSolution) -> int:
        if self.prices is None or prices.strength > self.prices.strength:
            self.prices = prices
        return prices.bound


class Relaxation(NamedTuple):
    source: str
    bounds: Callable[[RelaxedInstance, RelaxationResults], Iterable[int]]
    """In points. It should ask `plant.goes_on()` now and then."""
    suits: Callable[[RelaxedInstance], bool]
    share: float
    """Of the time limit, at most."""
    needs_or_tools: bool = False


def _assignment(plant: RelaxedInstance, findings: RelaxationResults) -> Iterator[int]:
    from ils_tui.solver.lower_bounds.assignment import solve_assignment

    if (assignment := solve_assignment(plant)) is not None:
        findings.tour = assignment.tour
        yield findings.keep(assignment.prices)


def _routes(plant: RelaxedInstance, findings: RelaxationResults) -> Iterable[int]:
    from ils_tui.solver.lower_bounds.q_routes import q_route_bounds

    return q_route_bounds(plant, findings.prices) if findings.prices else ()


def _knapsacks(plant: RelaxedInstance, findings: RelaxationResults) -> Iterable[int]:
    from ils_tui.solver.lower_bounds.bin_packing import bin_packing_bounds

    return bin_packing_bounds(plant)


def _has_short_queues(plant: RelaxedInstance, most: int) -> bool:
    return plant.processors > 1 and plant.jobs <= most * plant.processors


RELAXATIONS = (
    Relaxation(
        "weighted loads",
        lambda plant, _: weighted_load_bounds(plant),
        lambda plant: len(plant.kinds) > 1 and not plant.has_arcs,
        share=0.2,
    ),
    Relaxation(
        "the assignment relaxation",
        _assignment,
        lambda plant: plant.has_arcs,
        share=0.1,
        needs_or_tools=True,
    ),
    Relaxation(
        "shortest paths from start",
        lambda plant, _: shortest_path_bound(plant),
        lambda plant: plant.has_arcs and plant.processors > 1,
        share=0.1,
    ),
    Relaxation(
        "the flow relaxation",
        lambda plant, findings: map(findings.keep, flow_duals(plant)),
        lambda plant: plant.has_arcs and len(plant.kinds) > 1,
        share=0.2,
    ),
    Relaxation(
        "spanning trees",
        lambda plant, _: held_karp_bounds(plant),
        lambda plant: plant.has_arcs,
        share=0.1,
    ),
    Relaxation(
        "whole routes",
        _routes,
        lambda plant: plant.has_arcs and _has_short_queues(plant, 15),
        share=0.15,
        needs_or_tools=True,
    ),
    Relaxation(
        "bin packing",
        _knapsacks,
        lambda plant: _has_short_queues(plant, 6 if plant.has_arcs else 40),
        share=0.4,
        needs_or_tools=True,
    ),
)
