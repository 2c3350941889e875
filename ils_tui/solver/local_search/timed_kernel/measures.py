"""The measures of the current schedule, and their comparison with those of the best one."""

from __future__ import annotations

from ils_tui.solver.local_search.timed_kernel.data import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    MEASURE_COUNT,
    TARDINESS,
    TOTAL_SETUP,
    TimedProblem,
    TimedState,
)

_ROUNDING_ERROR = 1e-14


def record_end(state: TimedState, slot: int, end: int) -> None:
    """Set the makespan and the total setup of the queue up to this slot, whose job ends then."""
    state.measures[slot * MEASURE_COUNT + MAKESPAN] = float(end)
    state.measures[slot * MEASURE_COUNT + TOTAL_SETUP] = float(state.setup_sum[slot])


def add_to_measures(state: TimedState, slot: int, weight: float, end: int, lateness: int) -> None:
    """Set the other measures up to this slot, whose job ends then and is that late."""
    row = slot * MEASURE_COUNT
    before = row - MEASURE_COUNT
    measures = state.measures
    tardiness = float(max(0, lateness))
    measures[row + LATE_JOBS] = measures[before + LATE_JOBS] + min(tardiness, 1.0)
    measures[row + TARDINESS] = measures[before + TARDINESS] + weight * tardiness
    measures[row + MAX_TARDINESS] = max(measures[before + MAX_TARDINESS], tardiness)
    measures[row + COMPLETION] = measures[before + COMPLETION] + weight * end


def measure_up_to(state: TimedState, slot: int, measure: int) -> float:
    """Return the measure of the jobs from the head of a queue up to and with this slot."""
    return state.measures[slot * MEASURE_COUNT + measure]


def current_value(problem: TimedProblem, state: TimedState, measure: int) -> float:
    """Return the measure of the current schedule."""
    total = 0.0
    largest = 0.0
    for processor in range(problem.processor_count):
        value = measure_up_to(state, state.last_slot[processor], measure)
        total += value
        largest = max(largest, value)
    return largest if measure in (MAKESPAN, MAX_TARDINESS) else total


def compare_with_best(problem: TimedProblem, state: TimedState, measure: int) -> int:
    """Return 1 if the current schedule is worse in the measure, -1 if it is better, or else 0."""
    value = current_value(problem, state, measure)
    difference = value - state.best_measures[measure]
    if abs(difference) <= _ROUNDING_ERROR * value:
        return 0
    return 1 if difference > 0 else -1


def is_better_than_best(problem: TimedProblem, state: TimedState) -> bool:
    """Return whether the objective prefers the current schedule to the best so far."""
    for rank in range(problem.measure_count):
        comparison = compare_with_best(problem, state, problem.ranking[rank])
        if comparison:
            return comparison < 0
    return False
