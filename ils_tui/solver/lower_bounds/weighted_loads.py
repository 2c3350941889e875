"""The surrogate relaxation of the makespan: the limits on the loads are added up, with weights.

For any weights, the weighted sum of the loads is at most T* times the sum of the weights. Each job
adds at least its least weighted size to it. The best weights give the bound of the linear program
in which jobs may be split among unrelated processors.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ils_tui.solver.lower_bounds.relaxed_instance import (
    WEIGHT_SCALE,
    RelaxedInstance,
    ceil_divide,
    integer_multipliers,
)
from ils_tui.solver.lower_bounds.softmin import (
    JobOptions,
    initial_weights,
    sort_by_job,
    temperatures,
)

_STEPS_PER_TEMPERATURE = 25


def weighted_load_bounds(relaxed: RelaxedInstance) -> Iterator[int]:
    """Yield a bound in points after each temperature of the search for weights."""
    options = _job_options(relaxed)
    weights = initial_weights(relaxed)
    for temperature in temperatures(relaxed):
        for _ in range(_STEPS_PER_TEMPERATURE):
            shares = options.softmin_shares(weights[options.classes] * options.sizes, temperature)
            weights = options.updated_weights(weights, shares, temperature)

        integer_weights = integer_multipliers(weights, WEIGHT_SCALE / weights.max())
        least_costs = options.least_by_job(integer_weights[options.classes] * options.sizes)
        total_cost = sum(least_costs.tolist())  # in Python's integers, which cannot overflow
        yield ceil_divide(total_cost, relaxed.total_weight(integer_weights.tolist()))


def _job_options(relaxed: RelaxedInstance) -> JobOptions:
    """Return an option for each job on each processor class where it fits."""
    blocks = []
    for number, processor_class in enumerate(relaxed.processor_classes):
        class_numbers = np.full(len(processor_class.jobs), number)
        blocks.append([processor_class.jobs, class_numbers, relaxed.least_sizes(processor_class)])
    jobs, classes, sizes = sort_by_job(blocks)
    return JobOptions(relaxed, jobs, classes, sizes)
