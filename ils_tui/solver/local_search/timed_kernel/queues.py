"""The changes to the queues: making a move, and working out when each job then runs."""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.times import duration, setup_time
from ils_tui.solver.local_search.timed_kernel.data import MAX_SEGMENTS, TimedProblem, TimedState
from ils_tui.solver.local_search.timed_kernel.measures import add_to_measures, record_end
from ils_tui.solver.local_search.timed_kernel.open_time import moment_at, next_closing, open_time_at
from ils_tui.solver.local_search.timed_kernel.prices import job_cost, job_slope
from ils_tui.solver.local_search.timed_kernel.segments import new_last_slot


def make_move(problem: TimedProblem, state: TimedState) -> None:
    """Make the move that the state describes."""
    # Read all segments before any is written, since the new queues overwrite them.
    index = 0
    for side in range(state.side_count):
        for segment in range(side * MAX_SEGMENTS, side * MAX_SEGMENTS + state.segment_count[side]):
            for slot in range(state.segment_first[segment], state.segment_last[segment] + 1):
                state.move_buffer[index] = state.node[slot]
                index += 1

    index = 0
    for side in range(state.side_count):
        processor = state.side_processor[side]
        anchor = state.side_anchor[side]
        state.last_slot[processor] = new_last_slot(state, side)
        for slot in range(anchor + 1, state.last_slot[processor] + 1):
            state.node[slot] = state.move_buffer[index]
            index += 1
        recompute_from(problem, state, processor, anchor)


def recompute_all(problem: TimedProblem, state: TimedState) -> None:
    for processor in range(problem.processor_count):
        recompute_from(problem, state, processor, state.head_slot[processor])


def recompute_from(problem: TimedProblem, state: TimedState, processor: int, anchor: int) -> None:
    """Place the processor's jobs after the slot `anchor`, and update the running sums."""
    closed_so_far = 0
    closes = 0
    for slot in range(anchor + 1, state.last_slot[processor] + 1):
        job = state.node[slot]
        state.slot_of[job] = slot
        if state.processor_of[job] != processor:
            _assign(problem, state, job, processor)

        setup = setup_time(problem, processor, state.node[slot - 1], job)
        ready = state.open_end[slot - 1] + setup
        idle = max(0, state.release[job] - ready)
        open_end = ready + idle + state.duration[job]

        state.open_end[slot] = open_end
        state.idle_sum[slot] = state.idle_sum[slot - 1] + idle
        state.setup_sum[slot] = state.setup_sum[slot - 1] + setup

        if open_end > closes:  # most jobs end in the same shift as the one before
            closed_so_far = moment_at(problem, processor, open_end) - open_end
            closes = next_closing(problem, processor, open_end)
        end = open_end + closed_so_far
        record_end(state, slot, end)
        if problem.has_job_costs:
            _add_job_cost(problem, state, slot, end)
    state.first_changed[processor] = min(state.first_changed[processor], anchor + 1)


def _add_job_cost(problem: TimedProblem, state: TimedState, slot: int, end: int) -> None:
    job = state.node[slot]
    weight = problem.weight[job]
    lateness = end - problem.due_moment[job]
    state.cost_sum[slot] = state.cost_sum[slot - 1] + job_cost(state, weight, end, lateness)
    state.slope_sum[slot] = state.slope_sum[slot - 1] + job_slope(state, weight, lateness)
    add_to_measures(state, slot, weight, end, lateness)


def _assign(problem: TimedProblem, state: TimedState, job: int, processor: int) -> None:
    state.processor_of[job] = processor
    state.duration[job] = duration(problem, job, processor)
    state.release[job] = open_time_at(problem, processor, problem.release_moment[job])
    state.due[job] = open_time_at(problem, processor, problem.due_moment[job])
