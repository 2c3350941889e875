"""The command `import` asks its questions on a terminal, and nowhere else."""

import shlex
from datetime import date
from pathlib import Path

import pytest

import ils_tui
from tests.support.commands import COMMAND
from tests.support.terminal import Terminal

FLAGS = ("--start", "2027-01-01", "-o", "plant.yaml")


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("Job,Hours,Hours,Due\nA,1,2,01/02/2027\n")


def test_each_question_is_asked_and_the_flags_are_given():
    with Terminal("import", "jobs.csv", *FLAGS) as terminal:
        terminal.sees("two columns are headed 'Hours'", "  2. ", "Type 1 to 2")
        terminal.send("7\n2\n")
        terminal.sees("1. the day comes first (--day-first)")
        terminal.send("1\n")
        assert terminal.finish() == 0
        # Not on the screen: an answer typed ahead of its prompt makes this line wrap there.
        assert b"the same answers: --column 'time=Hours #2' --day-first" in terminal.received
    (job,) = ils_tui.load("plant.yaml").jobs
    assert (job.time, job.due) == (2, date(2027, 2, 1))


@pytest.mark.parametrize(("keys", "status"), [("q\n", 2), ("\x04", 2), ("\x03", 130)])
def test_giving_up_writes_nothing(keys, status):
    plant = "unit: h\nstart: 2027-01-01\ngeneral: 1\njobs: [1]\n"
    Path("plant.yaml").write_text(plant)
    with Terminal("import", "jobs.csv", "--into", "plant.yaml") as terminal:
        terminal.sees("Type 1 to 2")
        terminal.send(keys)
        assert terminal.finish() == status
    assert [file.read_text() for file in Path().glob("plant*")] == [plant]


def test_a_table_from_standard_input_gets_no_prompt():
    with Terminal("import", "-", *FLAGS) as terminal:
        terminal.send(Path("jobs.csv").read_text() + "\x04")
        assert terminal.finish() == 2
        assert "pass --column" in terminal.screen and "Type 1" not in terminal.screen


def test_nobody_is_asked_who_cannot_see_the_question():
    line = shlex.join([*COMMAND, "import", "jobs.csv", *FLAGS])
    with Terminal("-c", f"{line} 2>log", command=["sh"]) as terminal:
        assert terminal.finish() == 2
    assert "pass --column" in Path("log").read_text()
