"""The bundled Example 3.2, against what the paper prints."""

from fractions import Fraction

import ils_tui
from tests.support.reference import bundled

# Table 4: each processor's jobs in the optimal schedule, with their times.
TABLE_4 = {
    "M1": [("J1.5", 3), ("J1.4", 3), ("J1.3", 3), ("J1.2", 6), ("J1.1", 9)],
    "M2": [("J2.5", 2), ("J2.4", 2), ("J2.3", 2), ("J2.2", 4), ("J2.1", 6)],
    "M3": [("J3.5", 1), ("J3.4", 1), ("J3.3", 1), ("J3.2", 2), ("J3.1", 3)],
    "M4": [("J1.6", 3), ("J1.7", 1), ("J1.8", 1), ("J2.6", 2), ("J3.6", 1)],
    "M5": [("J1.9", 8)],
}


def test_its_jobs_are_table_4s_and_that_schedule_ends_at_8_everywhere():
    instance = bundled("example-3.2")
    times = {name: job.time for name, job in zip(instance.job_names, instance.jobs)}
    assert times == {name: time for jobs in TABLE_4.values() for name, time in jobs}

    queues = {processor: [name for name, _ in jobs] for processor, jobs in TABLE_4.items()}
    assert ils_tui.evaluate(instance, queues).finish_times == (8, 8, 8, 8, 8)


def test_it_gives_the_figures_of_equation_3_11():
    instance = bundled("example-3.2")
    assert [processor.speed for processor in instance.processors] == [3, 2, 1, 1, 1]
    check = ils_tui.check(instance, time_limit=60)
    assert check.schedule.finish_times == (Fraction(92, 3), 18, 18, 20, 20)
    assert (check.optimum.lower, check.optimum.upper) == (8, 8)
    assert (check.alpha, check.least_alpha) == (1, 1)
    assert check.ratio == Fraction(23, 6)
    assert check.bound("3.1").value == Fraction(14, 3)
    assert check.bound("3.1").verdict == "holds"
