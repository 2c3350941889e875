"""The record of changed nodes, with which a move is undone or the best schedule is saved.

Both take time in proportion to what has changed, so they are cheap on an instance of any size.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import KernelProblem, LoadState

# The fields of a journal entry. Only a job has a duration, and only a head the last two.
ENTRY_SIZE = 8
_NODE, _SUCCESSOR, _PREDECESSOR, _PROCESSOR, _SETUP, _DURATION, _LOAD, _LENGTH = range(ENTRY_SIZE)


def begin_iteration(state: LoadState) -> None:
    state.iteration += 1
    state.journal_count = 0
    state.old_total_setup = state.total_setup


def record(problem: KernelProblem, state: LoadState, node: int) -> None:
    """Write the node into the journal before it changes, unless this iteration already has."""
    if state.journaled_in[node] == state.iteration:
        return
    state.journaled_in[node] = state.iteration
    offset = state.journal_count * ENTRY_SIZE
    state.journal_count += 1

    state.journal[offset + _NODE] = node
    state.journal[offset + _SUCCESSOR] = state.successor[node]
    state.journal[offset + _PREDECESSOR] = state.predecessor[node]
    state.journal[offset + _PROCESSOR] = state.processor_of[node]
    state.journal[offset + _SETUP] = state.setup[node]
    if node < problem.job_count:
        state.journal[offset + _DURATION] = state.duration[node]
    else:
        processor = node - problem.job_count
        state.journal[offset + _LOAD] = state.load[processor]
        state.journal[offset + _LENGTH] = state.queue_length[processor]


def undo(problem: KernelProblem, state: LoadState) -> None:
    """Restore the schedule that this iteration began with."""
    for entry in range(state.journal_count):
        offset = entry * ENTRY_SIZE
        node = state.journal[offset + _NODE]
        state.successor[node] = state.journal[offset + _SUCCESSOR]
        state.predecessor[node] = state.journal[offset + _PREDECESSOR]
        state.processor_of[node] = state.journal[offset + _PROCESSOR]
        state.setup[node] = state.journal[offset + _SETUP]
        if node < problem.job_count:
            state.duration[node] = state.journal[offset + _DURATION]
        else:
            processor = node - problem.job_count
            state.load[processor] = state.journal[offset + _LOAD]
            state.queue_length[processor] = state.journal[offset + _LENGTH]
    state.total_setup = state.old_total_setup


def changed_node(state: LoadState, entry: int) -> int:
    return state.journal[entry * ENTRY_SIZE + _NODE]


def old_setup(state: LoadState, entry: int) -> int:
    return state.journal[entry * ENTRY_SIZE + _SETUP]


def old_load(state: LoadState, entry: int) -> int:
    """Return the load that a processor had before this iteration. The entry must be its head's."""
    return state.journal[entry * ENTRY_SIZE + _LOAD]


def mark_dirty(state: LoadState, node: int) -> None:
    """Note that the node may differ from the saved best schedule."""
    if not state.is_dirty[node]:
        state.is_dirty[node] = 1
        state.dirty_nodes[state.dirty_count] = node
        state.dirty_count += 1


def save_best(state: LoadState) -> None:
    """Save the current schedule as the best, by copying the dirty nodes."""
    for index in range(state.dirty_count):
        node = state.dirty_nodes[index]
        state.best_successor[node] = state.successor[node]
        state.is_dirty[node] = 0
    state.dirty_count = 0
    state.best_setup = state.total_setup
