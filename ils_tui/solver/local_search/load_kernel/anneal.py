"""The simulated annealing loop of the load kernel."""

from __future__ import annotations

from math import log

from ils_tui.solver.local_search.load_kernel.costs import adapt_penalties, cost_change
from ils_tui.solver.local_search.load_kernel.data import RESTART, KernelProblem, LoadState
from ils_tui.solver.local_search.load_kernel.journal import (
    begin_iteration,
    changed_node,
    mark_dirty,
    old_load,
    save_best,
    undo,
)
from ils_tui.solver.local_search.load_kernel.queues import random_job_on, recompute
from ils_tui.solver.local_search.load_kernel.rebalance import rebalance
from ils_tui.solver.local_search.load_kernel.recreate import recreate
from ils_tui.solver.local_search.load_kernel.reorder import reorder, repair_order
from ils_tui.solver.local_search.load_kernel.rng import random_below, random_float
from ils_tui.solver.local_search.load_kernel.ruin import ruin
from ils_tui.solver.local_search.load_kernel.swap_tails import swap_tails

COOLING_INTERVAL = 256
"""The iterations between two steps of cooling."""

# The share of the iterations that each move gets. The rest ruin and recreate.
_REBALANCE_SHARE = 0.7  # only where order does not matter
_REORDER_SHARE = 0.15
_SWAP_TAILS_SHARE = 0.03

# Some moves start on the most loaded of a few random processors.
_LOADED_PROCESSOR_SHARE = 0.2
_TOURNAMENT_SIZE = 8

# Changes of cost, as multiples of the temperature.
_MAX_REORDER_SLACK = 8
_REPAIR_BELOW = 40
_REJECT_ABOVE = 20


def anneal(problem: KernelProblem, state: LoadState, iterations: int) -> None:
    """Run that many iterations, or with RESTART, start over from the queues in `state.successor`.

    This is the compiled kernel's only entry, which is why it does both.
    """
    if iterations == RESTART:
        _restart(problem, state)

    for _ in range(iterations):
        if state.best_makespan <= state.stop_at_makespan:
            return
        begin_iteration(state)
        _make_random_move(problem, state)
        _accept_or_undo(problem, state)
        if state.iteration % COOLING_INTERVAL == 0:
            state.temperature *= state.cooling_rate
            adapt_penalties(problem, state)


def _restart(problem: KernelProblem, state: LoadState) -> None:
    recompute(problem, state)
    for node in range(problem.job_count + problem.processor_count):
        mark_dirty(state, node)
    save_best(state)
    _update_target(problem, state)


def _make_random_move(problem: KernelProblem, state: LoadState) -> None:
    job = _pick_job(problem, state)
    draw = random_float(state)
    order_matters = problem.max_scan_length[state.processor_of[job]] > 0

    if not order_matters and draw < _REBALANCE_SHARE:
        rebalance(problem, state, job)
    elif draw < _REORDER_SHARE:
        slack = 1 + int(_MAX_REORDER_SLACK * state.temperature * random_float(state))
        node = state.predecessor[job] if random_float(state) < 0.5 else job
        reorder(problem, state, node, slack)
    elif draw < _REORDER_SHARE + _SWAP_TAILS_SHARE:
        swap_tails(problem, state, job)
    else:
        ruin(problem, state, job)
        recreate(problem, state)
        if cost_change(problem, state) < _REPAIR_BELOW * state.temperature:
            repair_order(problem, state)


def _pick_job(problem: KernelProblem, state: LoadState) -> int:
    """Return a random job, with a bias towards heavily loaded processors."""
    if random_float(state) < _LOADED_PROCESSOR_SHARE:
        most_loaded = random_below(state, problem.processor_count)
        for _ in range(min(problem.processor_count, _TOURNAMENT_SIZE)):
            other = random_below(state, problem.processor_count)
            if state.load[other] > state.load[most_loaded]:
                most_loaded = other
        if state.queue_length[most_loaded]:
            return random_job_on(problem, state, most_loaded)
    return random_below(state, problem.job_count)


def _accept_or_undo(problem: KernelProblem, state: LoadState) -> None:
    """Keep this iteration's changes if they give a new best schedule, or pass the Metropolis test.

    Counting the processors above and at the best makespan finds a new best schedule without a
    look at the processors that did not change.
    """
    above_best = state.count_above_best
    at_best = state.count_at_best
    for entry in range(state.journal_count):
        processor = changed_node(state, entry) - problem.job_count
        if processor < 0:
            continue
        if old_load(state, entry) > state.best_makespan:
            above_best -= 1
        elif old_load(state, entry) == state.best_makespan:
            at_best -= 1
        if state.load[processor] > state.best_makespan:
            above_best += 1
        elif state.load[processor] == state.best_makespan:
            at_best += 1

    is_shorter = above_best == 0 and at_best == 0
    has_less_setup = above_best == 0 and state.total_setup < state.best_setup
    is_new_best = is_shorter or has_less_setup
    if not is_new_best and not _passes_metropolis(state, cost_change(problem, state)):
        undo(problem, state)
        return

    state.count_above_best = above_best
    state.count_at_best = at_best
    for entry in range(state.journal_count):
        mark_dirty(state, changed_node(state, entry))
    if is_new_best:
        save_best(state)
    if is_shorter:
        _update_target(problem, state)


def _passes_metropolis(state: LoadState, change: float) -> bool:
    """Accept a rise in cost with the probability exp(−change / temperature)."""
    if change <= 0:
        return True
    if change > _REJECT_ABOVE * state.temperature:
        return False
    return change <= -state.temperature * log(random_float(state))


def _update_target(problem: KernelProblem, state: LoadState) -> None:
    """Record the current makespan as the best, and set the target load from it."""
    makespan = 0
    at_makespan = 0
    for processor in range(problem.processor_count):
        if state.load[processor] > makespan:
            makespan = state.load[processor]
            at_makespan = 1
        elif state.load[processor] == makespan:
            at_makespan += 1

    state.best_makespan = makespan
    state.count_above_best = 0
    state.count_at_best = at_makespan
    state.target = makespan if state.is_minimising_setup else makespan - 1
