"""The queues as linked lists. Every change keeps the loads up to date, and is journaled."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE, KernelProblem, LoadState
from ils_tui.solver.local_search.load_kernel.journal import record
from ils_tui.solver.local_search.load_kernel.rng import random_below
from ils_tui.solver.local_search.load_kernel.times import duration, setup_time

_MAX_CURSOR_STEPS = 12


def link(problem: KernelProblem, state: LoadState, processor: int, before: int, node: int) -> None:
    """Make `node` follow `before`, and charge the processor for the change of setup."""
    record(problem, state, before)
    record(problem, state, node)
    record(problem, state, problem.job_count + processor)

    change = setup_time(problem, processor, before, node) - state.setup[node]
    state.successor[before] = node
    state.predecessor[node] = before
    state.setup[node] += change
    state.load[processor] += change
    state.total_setup += change


def remove(problem: KernelProblem, state: LoadState, job: int) -> None:
    processor = state.processor_of[job]
    link(problem, state, processor, state.predecessor[job], state.successor[job])
    record(problem, state, job)

    state.load[processor] -= state.duration[job] + state.setup[job]
    state.total_setup -= state.setup[job]
    state.queue_length[processor] -= 1
    state.processor_of[job] = NONE
    state.setup[job] = 0


def insert(problem: KernelProblem, state: LoadState, job: int, before: int) -> None:
    """Insert a removed job so that it follows the node `before`."""
    processor = state.processor_of[before]
    following = state.successor[before]
    link(problem, state, processor, before, job)
    link(problem, state, processor, job, following)

    state.processor_of[job] = processor
    state.duration[job] = duration(problem, job, processor)
    state.load[processor] += state.duration[job]
    state.queue_length[processor] += 1


def recompute(problem: KernelProblem, state: LoadState) -> None:
    """Work out the rest of the current schedule from `state.successor`."""
    state.total_setup = 0
    for processor in range(problem.processor_count):
        head = problem.job_count + processor
        state.load[processor] = 0
        state.queue_length[processor] = 0

        before = head
        while True:
            node = state.successor[before]
            state.predecessor[node] = before
            state.processor_of[node] = processor
            state.setup[node] = setup_time(problem, processor, before, node)
            state.load[processor] += state.setup[node]
            state.total_setup += state.setup[node]
            if node == head:
                break
            state.duration[node] = duration(problem, node, processor)
            state.load[processor] += state.duration[node]
            state.queue_length[processor] += 1
            before = node


def random_job_on(problem: KernelProblem, state: LoadState, processor: int) -> int:
    """Return one of the processor's jobs, or NONE if it has none.

    A cursor goes round each queue a few steps at a time, so that no call walks far.
    """
    length = state.queue_length[processor]
    if not length:
        return NONE

    node = state.cursor[processor]
    if state.processor_of[node] != processor:
        node = problem.job_count + processor
    for _ in range(1 + random_below(state, min(length, _MAX_CURSOR_STEPS))):
        node = state.successor[node]
        if node >= problem.job_count:  # step over the head
            node = state.successor[node]
    state.cursor[processor] = node
    return node
