"""The bounds that run in the background: which suit an instance, in what order, for how long."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ils_tui.optimum.lower.flows import flow_prices
from ils_tui.optimum.lower.loads import load_bounds
from ils_tui.optimum.lower.paths import path_bound
from ils_tui.optimum.lower.plant import Plant
from ils_tui.optimum.lower.prices import Prices
from ils_tui.optimum.lower.trees import tree_bounds


class Findings:
    """What the relaxations leave for one another, and for the other engines."""

    prices: Prices | None = None
    tour: list[int] | None = None

    def keep(self, prices: Prices) -> int:
        if self.prices is None or prices.strength > self.prices.strength:
            self.prices = prices
        return prices.bound


class Relaxation(NamedTuple):
    source: str
    bounds: Callable[[Plant, Findings], Iterable[int]]
    """In points. It should ask `plant.goes_on()` now and then."""
    suits: Callable[[Plant], bool]
    share: float
    """Of the time limit, at most."""
    needs_or_tools: bool = False


def _assignment(plant: Plant, findings: Findings) -> Iterator[int]:
    from ils_tui.optimum.lower.assignment import assign

    if (assignment := assign(plant)) is not None:
        findings.tour = assignment.tour
        yield findings.keep(assignment.prices)


def _routes(plant: Plant, findings: Findings) -> Iterable[int]:
    from ils_tui.optimum.lower.routes import route_bounds

    return route_bounds(plant, findings.prices) if findings.prices else ()


def _knapsacks(plant: Plant, findings: Findings) -> Iterable[int]:
    from ils_tui.optimum.lower.knapsacks import knapsack_bounds

    return knapsack_bounds(plant)


def _has_short_queues(plant: Plant, most: int) -> bool:
    return plant.processors > 1 and plant.jobs <= most * plant.processors


RELAXATIONS = (
    Relaxation(
        "weighted loads",
        lambda plant, _: load_bounds(plant),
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
        lambda plant, _: path_bound(plant),
        lambda plant: plant.has_arcs and plant.processors > 1,
        share=0.1,
    ),
    Relaxation(
        "the flow relaxation",
        lambda plant, findings: map(findings.keep, flow_prices(plant)),
        lambda plant: plant.has_arcs and len(plant.kinds) > 1,
        share=0.2,
    ),
    Relaxation(
        "spanning trees",
        lambda plant, _: tree_bounds(plant),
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
