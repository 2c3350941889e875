"""Opening, creating, importing and saving files in the app."""

import errno
import os

import pytest

import ils_tui
from tests.support.pilot import using
from tests.support.reference import INSTANCES

TEXT = "# ours\ngroups:\n  - jobs: [1, 2]\n"
EDIT = ["2", "enter", "9", "enter"]


@pytest.fixture
def plant(tmp_path):
    path = tmp_path / "plant.yaml"
    path.write_text(TEXT)
    return path


async def test_open_finds_bundled_instances_and_completes_paths(tmp_path):
    (tmp_path / "plants").mkdir()
    (tmp_path / "plants/one.yaml").write_text("name: The one\n" + TEXT)
    async with using() as user:
        await user.press("o", *"graham", "enter")
        await user.sees("Assignment 0/7")
        await user.press("o", *"plan", "tab", "enter")
        await user.sees("The one")


async def test_a_bundled_instance_is_saved_as_a_copy(tmp_path):
    original = (INSTANCES / "decimal-tie.yaml").read_text()
    async with using("decimal-tie") as user:
        await user.press(*EDIT, "ctrl+s")
        await user.sees("saved as a copy")
        await user.press("enter")
        await user.sees("Saved decimal-tie.yaml")
    assert (tmp_path / "decimal-tie.yaml").read_text() == original.replace("[0.1,", "[9,")
    assert (INSTANCES / "decimal-tie.yaml").read_text() == original


@pytest.mark.parametrize(("answer", "text"), [("enter", TEXT.replace("1", "9")), ("d", TEXT)])
async def test_quitting_asks_about_unsaved_edits(plant, tmp_path, answer, text):
    async with using(plant) as user:
        await user.press(*EDIT, "q")
        await user.sees("has unsaved edits")
        await user.press("escape")
        assert user.app.is_running
        await user.press("q", answer)
        await user.until(lambda: user.app.return_code == 0)
    assert plant.read_text() == text and not list(tmp_path.rglob("*.jsonl"))


async def test_saving_commits_an_open_cell_and_save_as_asks_before_replacing(plant, tmp_path):
    (tmp_path / "other.yaml").write_text("precious")
    async with using(plant) as user:
        await user.press("2", "enter", "9", "ctrl+s", "S", *"other.yaml", "enter")
        await user.sees("other.yaml exists")
        await user.press("enter", *"third.yaml", "enter")
        await user.sees("Saved third.yaml")
        assert (tmp_path / "other.yaml").read_text() == "precious"
        await user.press("S", *"other.yaml", "enter", "r")
        await user.sees("The old text is in other.yaml.bak.")
    assert [path.read_text() for path in tmp_path.glob("*.bak*")] == ["precious"]
    assert (tmp_path / "third.yaml").read_text() == plant.read_text() == TEXT.replace("1", "9")


async def test_a_change_on_disk_is_reloaded_or_asked_about(plant):
    async with using(plant) as user:
        plant.write_text(TEXT.replace("2]", "2, 3]"))
        await user.sees("Assignment 0/3", "was reloaded")
        await user.press(*EDIT)
        plant.write_text(TEXT)
        await user.press("ctrl+s")
        await user.sees("has changed on disk")
        assert plant.read_text() == TEXT
        await user.press("o")
        await user.sees("Saved")
    assert plant.read_text() == TEXT.replace("1, 2", "9, 2, 3")
    assert plant.with_suffix(".yaml.bak").read_text() == TEXT


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
async def test_a_failed_save_says_why_and_keeps_the_edits(plant, monkeypatch, code):
    def refuse(*arguments):
        raise OSError(code, os.strerror(code))

    async with using("plant.yaml") as user:
        with monkeypatch.context() as patch:
            patch.setattr(os, "replace", refuse)
            await user.press(*EDIT, "q", "enter")
            await user.sees(*os.strerror(code).split(), "Your edits are still here")
        await user.press("escape")
        assert plant.read_text() == TEXT and "unsaved" in user.screen
        await user.press("ctrl+s")
        await user.sees("Saved")


async def test_a_layout_that_is_lost_is_reported_with_its_backup(plant):
    plant.write_text("groups:\n  - ? jobs\n    : [1, 2]\n")
    async with using("plant.yaml") as user:
        await user.press("2", "tab", "enter", *"cotton", "enter", "ctrl+s")
        await user.sees("Saved in a new layout", "plant.yaml.bak")


@pytest.mark.slow
async def test_a_broken_file_opens_to_its_error_and_can_be_mended_there(plant):
    plant.write_text(TEXT.replace("2]", "-2]"))
    async with using("plant.yaml") as user:
        await user.sees("plant.yaml:3:15: the time is negative", "3 │   - jobs: [1, -2]")
        await user.press("2", "ctrl+s", "e", "R", "enter", "?", "escape")
        await user.press("enter", "left", "left", "backspace", "enter")
        await user.sees("Assignment 0/2")
        assert plant.read_text() == TEXT
        plant.write_text("groups: [")
        await user.sees("cannot be read")
        plant.write_text(TEXT)
        await user.sees("Assignment 0/2")


@pytest.mark.slow
async def test_a_table_is_imported_from_open(tmp_path):
    (tmp_path / "orders.csv").write_text("Kunde;Aufwand;Group;Due\nA;1,5;x;4\nB;2;y;5\n")
    async with using() as user:
        await user.press("o", *"orders", "enter", "enter")
        await user.sees("no column of job times", "press r", "Mend the problem first")
        await user.press("r", *"name", "enter", "right", "r", *"time", "enter")
        await user.press("u", *"min", "enter", "end", "r", *"left", "enter")
        await user.sees("2 jobs in 2 groups, 2 processors, times in min", "info from 'Due'")
        assert user.line_with("role").split()[2:6] == ["name", "time", "group", "info"]
        await user.press("o", "tab", "s", *["tab"] * 10)
        await user.press("2", "tab", *"x=1,5, y=2", "enter", "enter")
        await user.sees("Imported 2 jobs in 2 groups, 4 processors", "●")
        await user.press("ctrl+s", "enter")
        await user.sees("Saved orders.yaml")
    instance = ils_tui.load(tmp_path / "orders.yaml")
    assert instance.job_names == ("A", "B") and [g.speed for g in instance.groups] == [1.5, 2]
    assert [(job.time, job.due) for job in instance.jobs] == [(90, None), (120, None)]


async def test_a_table_named_at_the_start_is_offered_for_import(tmp_path):
    (tmp_path / "orders.csv").write_text("job,time\nA,1\n")
    async with using("orders.csv") as user:
        await user.sees("Import orders.csv")
        await user.press("enter")
        await user.sees("Assignment 0/1", "●")


async def test_new_makes_a_blank_or_a_random_instance():
    async with using() as user:
        await user.press("N", "b")
        await user.sees("Untitled", "row 1/1")
        await user.press("N", "r", *"9:3", "enter")
        await user.sees("Jobs: the range '9:3' is empty")
        await user.press("ctrl+u", *"33", "enter")
        await user.sees("row 1/33")


@pytest.mark.slow
async def test_a_slow_load_shows_progress_and_can_be_cancelled(tmp_path):
    (tmp_path / "big.yaml").write_text(
        "groups:\n- jobs:\n" + "  - {time: 2, family: 'a'}\n" * 900_000
    )
    async with using() as user:
        await user.press("o", *"big", "enter")
        await user.sees("Opening big.yaml", "Esc cancel")
        await user.press("escape")
        await user.sees("Cancelled.", "Assignment 0/13")
        await user.press("o", *"big", "enter")
        await user.sees("Opening big.yaml")
        await user.press("q")
        await user.until(lambda: user.app.return_code == 0)
