"""The comparison of schedules whose instances differ."""

import ils_tui
from ils_tui.planning.comparison import compare

OLD = """
general: [P1, P2, P3]
jobs:
  - {name: gone, time: 5}
  - {name: saved, time: 1, due: 4}
  - {name: hurt, time: 1, due: 1}
  - {name: worse, time: 1, due: 1}
  - {name: homeless, time: 1}
plan: {P1: [gone, saved], P2: [hurt, worse], P3: [homeless]}
"""
NEW = """
general: [P2, P1]
jobs:
  - {name: new, time: 1, due: 0}
  - {name: homeless, time: 1}
  - {name: worse, time: 1, due: 1}
  - {name: hurt, time: 1, due: 1}
  - {name: saved, time: 1, due: 4}
plan: {P1: [saved, homeless], P2: [new, hurt, worse]}
"""


def test_jobs_and_processors_are_matched_by_name():
    new = ils_tui.loads(NEW)
    result = compare(ils_tui.run(ils_tui.loads(OLD), "plan"), ils_tui.run(new, "plan"))

    def names(changes):
        return [new.job_name(change.new.job) for change in changes]

    assert names(result.now_late) == ["hurt"]
    assert names(result.now_on_time) == ["saved"]
    assert names(result.later) == ["worse"]
    assert names(result.moved) == ["homeless"]
    assert names(result.added) == ["new"]
