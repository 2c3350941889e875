"""The move that tries every split of a few jobs between two processors.

It is for processors on which order does not matter. It finds the exact fits that moving one job at
a time misses.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.costs import load_cost
from ils_tui.solver.local_search.load_kernel.data import (
    INFINITE_COST,
    NONE,
    KernelProblem,
    LoadState,
)
from ils_tui.solver.local_search.load_kernel.queues import insert, random_job_on, remove
from ils_tui.solver.local_search.load_kernel.rng import random_below, random_float
from ils_tui.solver.local_search.load_kernel.times import (
    duration,
    random_eligible_processor,
    setup_time,
)

_MAX_CANDIDATES = 10


def rebalance(problem: KernelProblem, state: LoadState, job: int) -> None:
    """Exchange jobs between this job's processor and another that may run it."""
    here = state.processor_of[job]
    there = random_eligible_processor(problem, state, job)
    if here == there or problem.max_scan_length[here] or problem.max_scan_length[there]:
        return

    count = _pick_candidates(problem, state, here, there)
    subset = _best_subset(state, here, there, count)
    for index in range(count):
        if subset & (1 << index):
            candidate = state.removed[index]
            destination = there if state.processor_of[candidate] == here else here
            remove(problem, state, candidate)
            insert(problem, state, candidate, problem.job_count + destination)


def _pick_candidates(problem: KernelProblem, state: LoadState, here: int, there: int) -> int:
    """List jobs that could move across in `state.removed`, and return how many there are.

    The two processors take turns. What each move would do to both loads is listed too.
    """
    count = 0
    for turn in range(2 + random_below(state, _MAX_CANDIDATES - 1)):
        source = here if turn % 2 == 0 else there
        destination = there if source == here else here
        job = random_job_on(problem, state, source)
        if job == NONE or _is_listed(state, job, count):
            continue
        work = duration(problem, job, destination)
        if work == NONE:
            continue

        added = work + setup_time(problem, destination, problem.job_count + destination, job)
        freed = state.duration[job] + state.setup[job]
        state.removed[count] = job
        state.load_change_here[count] = -freed if source == here else added
        state.load_change_there[count] = added if source == here else -freed
        count += 1
    return count


def _is_listed(state: LoadState, job: int, count: int) -> bool:
    for index in range(count):  # noqa: SIM110 (Numba cannot compile a generator here)
        if state.removed[index] == job:
            return True
    return False


def _best_subset(state: LoadState, here: int, there: int, count: int) -> int:
    """Return, as a bit mask, the non-empty subset of the candidates that is best moved across.

    The subsets come in Gray code order, so that each differs from the last by one job.
    """
    load_here = state.load[here]
    load_there = state.load[there]
    subset = 0
    best_subset = 0
    best_cost = INFINITE_COST
    for step in range(1, 1 << count):
        index = 0  # of the lowest bit that is set in `step`
        while not step & (1 << index):
            index += 1
        subset ^= 1 << index
        sign = 1 if subset & (1 << index) else -1
        load_here += sign * state.load_change_here[index]
        load_there += sign * state.load_change_there[index]

        cost = load_cost(state, here, load_here) + load_cost(state, there, load_there)
        if cost < best_cost:
            cost += state.temperature * random_float(state)  # or ties would always fall one way
            if cost < best_cost:
                best_subset = subset
                best_cost = cost
    return best_subset
