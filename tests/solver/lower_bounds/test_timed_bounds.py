"""The quick bounds of timed problems, against brute force."""

import pytest

import ils_tui
from ils_tui.report.lower_bound_reasons import REASONS
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.lower_bounds.timed import makespan_bounds, tardiness_bounds
from tests.support.solved import timed_cases


@pytest.mark.slow
def test_no_quick_bound_passes_the_optimum_and_each_has_its_reason():
    tight_sources = set()
    for instance, reference, best in timed_cases():
        requirements = JobRequirements(instance.scaled)
        if reference.objective == "tardiness":
            bounds = tardiness_bounds(requirements)
        else:
            queues = [list(queue) for queue in ils_tui.run(instance).queues]
            bounds = makespan_bounds(requirements, queues)
        for bound in bounds:
            assert bound.value <= best[0], (bound, reference.spec)
            if bound.value == best[0] > 0:
                tight_sources.add(bound.source)
    assert {"each job's soonest end", "the open hours"} <= tight_sources
    assert tight_sources <= set(REASONS)
