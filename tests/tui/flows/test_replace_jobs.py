"""Next week's orders, into the open instance."""

from pathlib import Path

from tests.support.pilot import using

PLANT = """\
unit: h
general: [Saw, Mill]
jobs:
  - {name: A, time: 4} # a rush
  - {name: B, time: 2}
  - {name: C, time: 5}
plan: {Saw: [A, B, C]}
"""


async def test_a_table_replaces_the_jobs_as_one_edit():
    file = Path("plant.yaml")
    file.write_text(PLANT)
    Path("next.csv").write_text("order,time (min)\nA,90\n[b]D,60\n")
    async with using(file) as user:
        old = user.instance
        await user.press("5", "G", "I", *"next", "enter")
        await user.sees("Replace the jobs with those of next.csv", "2 jobs, 2 processors")
        await user.press("enter")
        await user.sees("Added: [b]D.", "Removed: B and C.", "A: time 4 → 1.5", "keeps 1 of its 3")
        await user.press("escape")
        await user.sees("Every cell is used")
        assert user.instance == old
        await user.press("enter", "enter")
        await user.sees("Replaced the jobs")
        assert user.instance.job_names == ("A", "[b]D") and file.read_text() == PLANT
        await user.press("ctrl+s")
        await user.until(lambda: "{name: A, time: 1.5} # a rush" in file.read_text())
        await user.sees("Saved plant.yaml. The old text is in plant.yaml.bak.")
        assert Path("plant.yaml.bak").read_text() == PLANT
        await user.press("u")
        assert user.instance == old


async def test_only_the_first_save_after_an_advance_keeps_a_backup():
    file = Path("plant.yaml")
    file.write_text(PLANT)
    async with using(file) as user:
        await user.press("5", "a", "4", "enter")
        await user.sees("Enter advance")
        await user.press("enter", "ctrl+s")
        await user.sees("The old text is in plant.yaml.bak.")
        advanced = file.read_text()
        await user.press("L", "ctrl+s")
        await user.until(lambda: file.read_text() != advanced)
    assert [(path.name, path.read_text()) for path in Path().glob("*.bak*")] == [
        ("plant.yaml.bak", PLANT)
    ]


async def test_the_days_list_updates_the_plan_as_one_edit():
    file = Path("plant.yaml")
    file.write_text(PLANT)
    Path("today.csv").write_text("order,time,progress\nB,2,25%\nC,5,0%\n")
    async with using(file) as user:
        old = user.instance
        await user.press("U", *"today", "enter")
        await user.sees("When was this list made?")
        await user.press("5", "enter")
        await user.sees("Update from today.csv", "2 jobs, 2 processors")
        await user.press("enter")
        await user.sees("Finished: A.", "B: 25% done; the plan had it at 50%")
        await user.press("enter")
        await user.sees("Updated.")
        assert user.instance.running_on == {0: 0} and user.instance.job_names == ("B", "C")
        await user.press("u")
        assert user.instance == old
