"""The cost that the load kernel minimises.

The makespan alone would stall the search, because most moves leave it unchanged. So the cost is
the weighted sum of the loads, plus a penalty on each load above a target just under the best
makespan. While the search minimises setup, the target is that makespan itself, and the total setup
takes the place of the sum of the loads.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import KernelProblem, LoadState
from ils_tui.solver.local_search.load_kernel.journal import changed_node, old_load

PENALTY_GROWTH = 1.015
PENALTY_DECAY = 0.003
MAX_PENALTY = 50
"""The highest penalty, as a multiple of the processor's load weight."""


def load_cost(state: LoadState, processor: int, load: int) -> float:
    """Return what the processor would cost with this load."""
    overload_cost = state.penalty[processor] * max(0, load - state.target)
    if state.is_minimising_setup:
        return overload_cost
    return overload_cost + state.load_weight[processor] * load


def insertion_cost(state: LoadState, processor: int, setup: int, work: int) -> float:
    """Return the cost of adding this much setup time and work to the processor."""
    load = state.load[processor]
    change = load_cost(state, processor, load + setup + work) - load_cost(state, processor, load)
    if state.is_minimising_setup:
        change += setup
    return change


def cost_change(problem: KernelProblem, state: LoadState) -> float:
    """Return how much this iteration has raised the cost, from the processors that it touched."""
    change = 0.0
    if state.is_minimising_setup:
        change += state.total_setup - state.old_total_setup
    for entry in range(state.journal_count):
        processor = changed_node(state, entry) - problem.job_count
        if processor >= 0:
            new_cost = load_cost(state, processor, state.load[processor])
            old_cost = load_cost(state, processor, old_load(state, entry))
            change += new_cost - old_cost
    return change


def adapt_penalties(problem: KernelProblem, state: LoadState) -> None:
    """Raise the penalty of each overloaded processor, and let all decay towards their weights.

    A processor that stays overloaded thus pays ever more, until some other takes the overload.
    """
    for processor in range(problem.processor_count):
        weight = state.load_weight[processor]
        penalty = state.penalty[processor]
        if state.load[processor] > state.target:
            penalty = min(PENALTY_GROWTH * penalty, MAX_PENALTY * weight)
        state.penalty[processor] = penalty + PENALTY_DECAY * (weight - penalty)
