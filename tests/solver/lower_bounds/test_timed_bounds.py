"""The quick and the Lagrangian bounds of timed problems, against brute force."""

import ils_tui
from ils_tui.report.lower_bound_reasons import REASONS
from ils_tui.solver.bound_sources import LAGRANGIAN
from ils_tui.solver.lower_bounds.lagrangian import lagrangian_bounds
from ils_tui.solver.lower_bounds.requirements import JobRequirements
from ils_tui.solver.lower_bounds.timed import makespan_bounds, tardiness_bounds
from tests.support.solved import timed_cases


def lagrangian_bounds_in_rounds(instance, queues, upper, rounds):
    """Return the Lagrangian bounds, stopping once `upper` has been asked for `rounds` times."""
    uppers = iter([upper] * rounds + [None])
    return lagrangian_bounds(instance.scaled, queues, lambda: next(uppers))


def best_quick_tardiness_bound(instance):
    return max(tardiness_bounds(JobRequirements(instance.scaled))).value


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
    assert {*tight_sources, LAGRANGIAN} <= set(REASONS)


def test_prices_never_pass_the_least_tardiness_and_can_beat_the_soonest_ends():
    beaten = 0
    for instance, reference, best in timed_cases():
        if reference.objective != "tardiness":
            continue
        start = ils_tui.run(instance, "edd")
        bounds = lagrangian_bounds_in_rounds(instance, start.queues, start.tardiness, 60)
        lower = max(bounds, default=0)
        assert lower <= best[0], reference.spec
        if lower > best_quick_tardiness_bound(instance):
            beaten += 1
    assert beaten >= 3  # on most, the soonest ends are the optimum


def test_prices_see_a_crowd_where_each_job_alone_is_in_time():
    instance = ils_tui.loads(f"general: 1\njobs: [{'{time: 1, due: 5}, ' * 20}]")
    least = sum(range(16))
    lower = max(lagrangian_bounds_in_rounds(instance, [list(range(20))], least, 300))
    assert best_quick_tardiness_bound(instance) == 0
    assert 0.8 * least < lower <= least
