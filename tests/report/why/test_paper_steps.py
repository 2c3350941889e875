import pytest

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why import explain
from ils_tui.tui.views.trace.explanation import Explanation
from tests.support.reference import bundled


@pytest.mark.parametrize(
    ("name", "rule", "step", "label", "words"),
    [
        ("short-example", "ils", 10, "Who", "M4 is free first, at 14 (next: M2, 15)."),
        ("short-example", "ils", 10, "Job", "Next job: 5th of L1, 4th of L2, 3rd of L3. J3.3 has"),
        ("short-example", "ils", 10, "End", "14 + setup 3 + time 3 / speed 1 = 20"),
        (
            "short-example",
            "ils",
            4,
            "Job",
            "2nd of L1, 2nd of L2, 2nd of L3. On a tie, the lowest: J1.2.",
        ),
        ("short-example", "ils", 11, "Retire", "L2 has no job left, so it retires with M2."),
        ("short-example", "ils", 13, "Who", "M2 and M3 have retired."),
        ("short-example", "ls", 5, "Job", "first job left in file order: J1.3."),
        ("short-example", "lpt", 4, "Job", "Longest job left: 7 in L1, 6 in L2, 4 in L3. J1.2 is"),
        ("short-example", "ect", 1, "Job", "ties with J2.2 but is listed first"),
        ("short-example", "ect", 1, "Who", "soonest on M1 (M1 32/3, M4 16, M5 16)."),
        (
            "decimal-tie",
            "ils",
            4,
            "Who",
            "M1 and M2 are free at 0.3; the tie goes to the lowest, M1.",
        ),
        ("decimal-tie", "ils", 1, "Setup", "0: the file gives none."),
        ("setup-layers", "ils", 0, "Retire", "retired at once: silk."),
        ("setup-layers", "ils", 1, "Setup", "1, from the family table: start → cotton."),
        ("setup-layers", "ils", 2, "Setup", "1.75, from constant 0.5 + factor 0.25 × time 5."),
        ("setup-layers", "ils", 6, "Setup", "0, from the job pair Ne30 → Ne60."),
        ("setup-layers", "lpt", 1, "Setup", "2, from the job's own setup."),
    ],
)
def test_a_reason_has_the_actual_numbers(name, rule, step, label, words):
    reasons = dict(explain(Timeline(ils_tui.run(bundled(name), rule)), step))
    assert words in reasons[label]


def test_every_assignment_of_the_papers_example_fits_five_lines_at_80_columns():
    timeline = Timeline(ils_tui.run(bundled("example-3.2")))
    for number in range(1, len(timeline) + 1):
        assert len(Explanation("", explain(timeline, number)).lines(80)) <= 5


def test_indices_are_written_as_ordinals():
    instance = ils_tui.from_dict({"groups": [{"jobs": [1] * 40}, {"jobs": [1] * 40}], "general": 2})
    timeline = Timeline(ils_tui.run(instance))
    text = " ".join(dict(explain(timeline, number))["Job"] for number in range(1, 81))
    assert {"2nd", "4th", "12th", "22nd"} <= set(text.split())
