"""The preview asks an import's questions, and uses what the instance remembers."""

from datetime import date
from pathlib import Path

import pytest

from ils_tui.tui.flows.import_choices import with_keys_for_flags
from tests.support.pilot import using

PLANT = """\
unit: h
general: 1
jobs: [{name: A, time: 4}]
import:
  columns: {time: Effort}
  where: [{column: Status, in: [Open]}]
"""


async def fill_in(user, label, text):
    """Opens the form of options, and types into the row with this label."""
    await user.press("o")
    await user.sees("Import options", "accept")
    while label not in user.app.screen.focused.parent.children[0].render_line(0).text:
        await user.press("down")
    await user.sees(label)
    await user.press("ctrl+u")
    await user.paste(text)
    await user.press("enter")


@pytest.mark.slow
async def test_a_question_is_answered_by_its_number_and_remembered():
    Path("jobs.csv").write_text("Job,Hours,Due,Plant\nA,1,01/02/2027,x\nB,1,01/02/2027,y\n")
    async with using("jobs.csv") as user:
        await user.sees("Import jobs.csv")
        await fill_in(user, "Start", "2027-01-01")
        await user.sees("is ambiguous", "1 the day comes first", "2 the month comes first")
        await user.press("enter", "3", "2")
        await user.sees("Due: 2027-01-02.")
        await fill_in(user, "Only rows where", "Plant=y,z; Job!=C")
        await user.sees("Left out: 1 by --where", "B: 1 h")
        await user.press("enter")
        await user.sees("Imported 1 job")
        assert user.instance.jobs[0].due == date(2027, 1, 2)
        assert user.instance.import_settings["date_order"] == "month-first"
        assert user.instance.import_settings["where"] == (
            {"column": "Plant", "in": ("y", "z")},
            {"column": "Job", "not_in": ("C",)},
        )


@pytest.mark.slow
async def test_replacing_the_jobs_uses_the_memory_and_changes_it_in_one_edit():
    Path("plant.yaml").write_text(PLANT)
    Path("next.csv").write_text("Job,Effort,Status\nA,1,Open\nB,2,Released\n")
    async with using("plant.yaml") as user:
        old = user.instance
        await user.press("5", "I", *"next", "enter")
        await user.sees("now also has 'Released'", "2 they are to be left out", "time=Effort")
        await fill_in(user, "Forget", "all")
        await user.sees("no column of job times")
        await fill_in(user, "Forget", " ")
        await user.sees("1 such orders are to be planned")
        await user.press("1")
        await user.sees("Read 2 rows, and left out none")
        await user.press("enter", "enter")
        await user.sees("Replaced the jobs")
        assert user.instance.import_settings["where"] == (
            {"column": "Status", "in": ("Open", "Released")},
        )
        await user.press("u")
        assert user.instance == old


@pytest.mark.parametrize(
    ("advice", "keys"),
    [
        ("pass --column 'rate=Rate (h)'; or not", "press r to give a column the role rate; or not"),
        ("or leave the names out with --column name=", "or press r to leave the name column out"),
        ("pass --hours-per-day 8, or so", "press o to set Hours per day to 8, or so"),
        ("pass --skip-hidden now", "press o to set Hidden, struck out to skip now"),
        ("pass --start DATE", "press o to set Start"),
        ("left out by --where, as", "left out by --where, as"),
    ],
)
def test_advice_on_flags_becomes_advice_on_keys(advice, keys):
    assert with_keys_for_flags(advice) == keys
