"""The order crossover, which makes a child of two schedules."""

from __future__ import annotations

from heapq import heapreplace
from random import Random

import numpy as np

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.solver.local_search.timed_annealer import TimedResult
from ils_tui.solver.processor_clock import ProcessorClock, first_queues, unfixed_jobs
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.symmetry import alike_processors


class OrderCrossover:
    """The order crossover, on one list of all jobs in the order in which they start.

    One parent gives a stretch of its list. The other jobs keep the order that they have in the
    other parent. Each job stays on the processor that its parent gave it. But where processors are
    alike and setups do not depend on the order, it takes the one of them that is free first.
    """

    def __init__(self, scaled: IntegerInstance) -> None:
        self._scaled = scaled
        self._is_unfixed = np.zeros(len(scaled.times), bool)
        self._is_unfixed[unfixed_jobs(scaled)] = True

        kinds = [] if scaled.order_matters else alike_processors(scaled, by_speed=True)
        self._kinds = [kind for kind in kinds if len(kind) > 1]
        self._windows = []
        """By kind of processor, the window of each job that it may run."""
        for processor, *_ in self._kinds:
            clock = ProcessorClock(scaled, processor)
            self._windows.append({job: clock.window(job) for job in scaled.jobs_for(processor)})

    def child(self, donor: TimedResult, other: TimedResult, rng: Random) -> Queues:
        donor_order = donor.order[self._is_unfixed[donor.order]]
        start, stop = sorted(rng.randint(0, len(donor_order)) for _ in range(2))
        donated = donor_order[start:stop]
        is_left = self._is_unfixed.copy()
        is_left[donated] = False
        rest = other.order[is_left[other.order]]
        order = np.concatenate((rest[:start], donated, rest[start:]))
        processors = np.where(is_left, _processors(other), _processors(donor))

        for kind, windows in zip(self._kinds, self._windows):
            free = [(0, processor) for processor in sorted(kind)]  # a heap
            for job in order[np.isin(processors[order], kind)].tolist():
                time, processor = free[0]
                window = windows[job]
                heapreplace(free, (max(time, window.release) + window.duration, processor))
                processors[job] = processor

        queues = first_queues(self._scaled)
        for job, processor in zip(order.tolist(), processors[order].tolist()):
            queues[processor].append(job)
        return queues


def _processors(result: TimedResult) -> Array:
    """Return each job's processor."""
    processors = np.empty(len(result.order), np.int64)
    for processor, queue in enumerate(result.queues):
        processors[queue] = processor
    return processors
