"""A due date is changed and saved in a real terminal."""

from tests.support.terminal import Terminal

WEEK = """version: 2
unit: h
start: 2027-01-04 06:00
calendars: {days: [Mon-Fri 06:00-14:00]}
general: [{name: saw, calendar: days}]
jobs:
  - {name: A, time: 10, due: 2027-01-05} # rush
"""


def test_an_earlier_due_date_changes_the_late_count_and_is_saved(tmp_path):
    path = tmp_path / "week.yaml"
    path.write_text(WEEK)
    with Terminal(path, "--time-limit", 0) as terminal:
        terminal.sees("no plan yet")
        terminal.send("2")
        terminal.sees("Late 0 of 1 job", "16 h early")
        terminal.send("$\rmon 14:30\r")
        terminal.sees("Mon 4 Jan 14:30 !", "Late 0 → 1 of 1 job", "Tardiness 0 → 17.5 h")
        terminal.send("\x13q")
        assert terminal.finish() == 0
    assert path.read_text() == WEEK.replace("2027-01-05", "2027-01-04 14:30")
