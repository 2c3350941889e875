"""The measures that the local search can minimise. This module loads no heavy package."""

from __future__ import annotations

from ils_tui.model import measures
from ils_tui.model.objectives import Objective
from ils_tui.solver.local_search.timed_kernel import data

KERNEL_NUMBERS = {
    measures.LATE_JOBS: data.LATE_JOBS,
    measures.TARDINESS: data.TARDINESS,
    measures.MAX_TARDINESS: data.MAX_TARDINESS,
    measures.COMPLETION: data.COMPLETION,
    measures.MAKESPAN: data.MAKESPAN,
    measures.TOTAL_SETUP: data.TOTAL_SETUP,
}
"""The number by which the timed kernel knows each of them."""


def supports(objective: Objective) -> bool:
    """Return whether the local search can minimise each measure of the objective."""
    return all(measure in KERNEL_NUMBERS for measure in objective.measures)
