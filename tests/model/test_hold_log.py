"""What the jobs of a schedule wait for."""

import ils_tui
from ils_tui.report.hold_text import waits_text

SHOP = """
general: [P1, P2, P3, P4]
resources: {Jig: 1, Tin: 1}
crews: {fitter: 1}
setup: {crew: fitter}
jobs:
  - {name: A, time: 15, uses: [Tin]}
  - {name: B, time: 4, uses: [Jig]}
  - {name: C, time: 1, setup: 18}
  - {name: D, time: 1, setup: 1, uses: [Tin, Jig]}
plan: {P1: [A], P2: [B], P3: [C], P4: [D]}
sequence: [A, B, C, D]
"""


def test_a_wait_is_split_among_the_tools_and_then_the_crew():
    schedule = ils_tui.run(ils_tui.loads(SHOP), "plan")
    step = schedule.steps[-1]
    waits = [(wait.name, wait.since, wait.until) for wait in schedule.hold_log.waits[step.job]]
    assert waits == [("Jig", 0, 4), ("Tin", 4, 15), ("fitter", 15, 18)]
    assert "Tin, on P1 until 15" in waits_text(schedule, step)
