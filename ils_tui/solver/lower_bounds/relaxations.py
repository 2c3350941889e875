"""The table of relaxations of the makespan: which suit an instance, in what order, for how long.

Those that need OR-Tools are imported only when they run, since it may be missing and loads slowly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ils_tui.solver import bound_sources
from ils_tui.solver.lower_bounds.duals import DualSolution
from ils_tui.solver.lower_bounds.flow import flow_duals
from ils_tui.solver.lower_bounds.held_karp import held_karp_bounds
from ils_tui.solver.lower_bounds.relaxed_instance import RelaxedInstance
from ils_tui.solver.lower_bounds.shortest_paths import shortest_path_bound
from ils_tui.solver.lower_bounds.weighted_loads import weighted_load_bounds


class RelaxationResults:
    """What the relaxations leave for one another, and for the other engines."""

    duals: DualSolution | None = None
    """The strongest so far. Its reduced costs rule out arcs."""
    tour: list[int] | None = None
    """All jobs in an order with short setups, from which a schedule can be cut."""

    def offer_duals(self, duals: DualSolution) -> None:
        """Keep this dual solution if it is the strongest so far."""
        if self.duals is None or duals.value > self.duals.value:
            self.duals = duals


class Relaxation(NamedTuple):
    """One way to bound the makespan in the background."""

    source: str
    """The name that users see."""
    bounds: Callable[[RelaxedInstance, RelaxationResults], Iterable[int]]
    """It gives bounds in points, and should ask `should_continue` now and then."""
    suits: Callable[[RelaxedInstance], bool]
    """Whether it is worth its time on an instance."""
    share: float
    """The most that it may take of the time limit."""
    needs_or_tools: bool = False


def _assignment_bounds(relaxed: RelaxedInstance, results: RelaxationResults) -> Iterator[int]:
    from ils_tui.solver.lower_bounds.assignment import solve_assignment

    if (assignment := solve_assignment(relaxed)) is not None:
        results.tour = assignment.tour
        results.offer_duals(assignment.duals)
        yield assignment.duals.bound


def _flow_bounds(relaxed: RelaxedInstance, results: RelaxationResults) -> Iterator[int]:
    for duals in flow_duals(relaxed):
        results.offer_duals(duals)
        yield duals.bound


def _q_route_bounds(relaxed: RelaxedInstance, results: RelaxationResults) -> Iterator[int]:
    from ils_tui.solver.lower_bounds.q_routes import q_route_bounds

    if results.duals is not None:
        yield from q_route_bounds(relaxed, results.duals)


def _bin_packing_bounds(relaxed: RelaxedInstance, results: RelaxationResults) -> Iterator[int]:
    from ils_tui.solver.lower_bounds.bin_packing import bin_packing_bounds

    return bin_packing_bounds(relaxed)


def _has_short_queues(relaxed: RelaxedInstance, max_jobs: int) -> bool:
    """Return whether there are several processors, with at most `max_jobs` each on average."""
    return relaxed.processor_count > 1 and relaxed.job_count <= max_jobs * relaxed.processor_count


RELAXATIONS = (
    Relaxation(
        bound_sources.WEIGHTED_LOADS,
        bounds=lambda relaxed, _: weighted_load_bounds(relaxed),
        suits=lambda relaxed: len(relaxed.processor_classes) > 1 and not relaxed.has_arcs,
        share=0.2,
    ),
    Relaxation(
        bound_sources.ASSIGNMENT,
        bounds=_assignment_bounds,
        suits=lambda relaxed: relaxed.has_arcs,
        share=0.1,
        needs_or_tools=True,
    ),
    Relaxation(
        bound_sources.SHORTEST_PATHS,
        bounds=lambda relaxed, _: [shortest_path_bound(relaxed)],
        suits=lambda relaxed: relaxed.has_arcs and relaxed.processor_count > 1,
        share=0.1,
    ),
    Relaxation(
        bound_sources.FLOW,
        bounds=_flow_bounds,
        suits=lambda relaxed: relaxed.has_arcs and len(relaxed.processor_classes) > 1,
        share=0.2,
    ),
    Relaxation(
        bound_sources.SPANNING_TREES,
        bounds=lambda relaxed, _: held_karp_bounds(relaxed),
        suits=lambda relaxed: relaxed.has_arcs,
        share=0.1,
    ),
    Relaxation(
        bound_sources.ROUTES,
        bounds=_q_route_bounds,
        suits=lambda relaxed: relaxed.has_arcs and _has_short_queues(relaxed, max_jobs=15),
        share=0.15,
        needs_or_tools=True,
    ),
    Relaxation(
        bound_sources.BIN_PACKING,
        bounds=_bin_packing_bounds,
        suits=lambda relaxed: _has_short_queues(relaxed, max_jobs=6 if relaxed.has_arcs else 40),
        share=0.4,
        needs_or_tools=True,
    ),
)
