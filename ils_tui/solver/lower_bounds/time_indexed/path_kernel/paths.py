"""Shortest paths in an acyclic network, in which each arc's length depends on a job's price."""

from __future__ import annotations

from dataclasses import dataclass

from ils_tui.solver.local_search.load_kernel.data import Ints, ShortInts

FORWARD = 0
BACKWARD = 1
UNREACHED = 2**61
"""The distance of a node without a path. Lengths may be added, so half of it means the same."""


@dataclass(frozen=True, slots=True)
class PathProblem:
    """A network as flat arrays. An arc comes after all the arcs that lead to its tail."""

    node_count: int
    arc_count: int
    tails: ShortInts
    heads: ShortInts
    placements: ShortInts
    """By arc: its index in `jobs` and `costs`."""
    jobs: ShortInts
    costs: Ints

    # Each class of processors has a part of the network to itself.
    class_count: int
    sources: Ints
    sinks: Ints
    processor_counts: Ints


@dataclass(slots=True)
class PathState:
    """The prices that the kernel reads, and the paths that it finds."""

    prices: Ints
    distances: Ints
    """By node: the length of its shortest path from the source, or to the sink if BACKWARD."""
    last_arcs: ShortInts
    """By node: the last arc of its shortest path from the source."""
    uses: Ints
    """By job: how often it runs if each processor follows its shortest path. It starts at 0."""


def shortest_paths(problem: PathProblem, state: PathState, direction: int) -> None:
    """Fill in the distances. An arc's length is its cost less its job's price."""
    for node in range(problem.node_count):
        state.distances[node] = UNREACHED
    if direction == FORWARD:
        _from_sources(problem, state)
        _count_uses(problem, state)
    else:
        _to_sinks(problem, state)


def _from_sources(problem: PathProblem, state: PathState) -> None:
    distances = state.distances
    for number in range(problem.class_count):
        distances[problem.sources[number]] = 0
    for arc in range(problem.arc_count):
        placement = problem.placements[arc]
        length = problem.costs[placement] - state.prices[problem.jobs[placement]]
        distance = distances[problem.tails[arc]] + length
        head = problem.heads[arc]
        if distance < distances[head]:
            distances[head] = distance
            state.last_arcs[head] = arc


def _count_uses(problem: PathProblem, state: PathState) -> None:
    for number in range(problem.class_count):
        node = problem.sinks[number]
        while node != problem.sources[number] and state.distances[node] < UNREACHED // 2:
            arc = state.last_arcs[node]
            state.uses[problem.jobs[problem.placements[arc]]] += problem.processor_counts[number]
            node = problem.tails[arc]


def _to_sinks(problem: PathProblem, state: PathState) -> None:
    distances = state.distances
    for number in range(problem.class_count):
        distances[problem.sinks[number]] = 0
    for arc in range(problem.arc_count - 1, -1, -1):
        placement = problem.placements[arc]
        length = problem.costs[placement] - state.prices[problem.jobs[placement]]
        tail = problem.tails[arc]
        distances[tail] = min(distances[tail], distances[problem.heads[arc]] + length)
