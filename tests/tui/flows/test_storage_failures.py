"""The app keeps its edits when storage fails, and writes what suits a file's ending."""

import errno
import json
import os
import shutil
from pathlib import Path

import pytest

import ils_tui
from tests.support.disks import failing, kept_files, kill_a_save
from tests.support.pilot import using

TEXT = "# ours\ngroups:\n  - jobs: [1, 2]\n"
EDITED = TEXT.replace("1", "9")
EDIT = ["2", "enter", "9", "enter"]


@pytest.fixture
def plant(tmp_path):
    """In a working folder that can go without taking the recovery folder along."""
    path = tmp_path / "work/plant.yaml"
    path.parent.mkdir()
    path.write_text(TEXT)
    os.chdir(path.parent)
    return path


async def test_edits_outlive_a_deleted_working_folder(plant, tmp_path):
    async with using("plant.yaml") as user:
        shutil.rmtree(plant.parent)
        await user.press(*EDIT)
        (recovery,) = kept_files()
        assert json.loads(recovery.read_text().splitlines()[0])["path"] == str(plant)
        await user.press("L")
        await user.sees("no file to reload")
        await user.press("o")
        await user.sees("bundled")
        await user.press("escape", "S")
        await user.sees("working folder has been deleted")
        await user.press("enter")
        await user.sees("there is no folder")
        await user.press("escape", "e", "c", *str(tmp_path / "plan.csv"), "enter")
        await user.sees("Exported")
        await user.press("ctrl+s")
        await user.sees("Not saved", "Create the folder")
        await user.press("c")
        await user.sees("Saved plant.yaml")
    assert plant.read_text() == EDITED and (tmp_path / "plan.csv").exists() and not kept_files()


@pytest.mark.parametrize("remove", [shutil.rmtree, lambda folder: folder.rename(f"{folder}.old")])
@pytest.mark.slow
async def test_a_working_folder_that_is_made_again_is_used(plant, remove):
    def make_again(text):
        shutil.rmtree(f"{plant.parent}.old", ignore_errors=True)
        remove(plant.parent)
        plant.parent.mkdir()
        plant.write_text(text)

    async with using("plant.yaml") as user:
        make_again(TEXT.replace("2]", "2, 3]"))
        await user.sees("Assignment 0/3", "was reloaded")
        await user.press(*EDIT)
        make_again(TEXT)
        await user.press("ctrl+s")
        await user.sees("has changed on disk")
        await user.press("s")
        make_again(TEXT)
        await user.enter("mine.yaml")
        await user.sees("Saved mine.yaml")
    assert plant.with_name("mine.yaml").read_text() == EDITED.replace("2]", "2, 3]")


async def test_a_working_folder_that_is_renamed_is_followed(plant, tmp_path):
    async with using("plant.yaml") as user:
        plant.parent.rename(tmp_path / "moved")
        await user.press(*EDIT, "ctrl+s")
        await user.sees("Saved plant.yaml")
    assert (tmp_path / "moved/plant.yaml").read_text() == EDITED


async def test_the_editor_is_not_given_a_file_that_has_gone(plant):
    async with using("plant.yaml") as user:
        shutil.rmtree(plant.parent)
        await user.press("E")
        await user.sees("has to be saved first")


@pytest.mark.parametrize(
    ("step", "keys"),
    [
        ("save.is_bundled", ["S"]),
        ("save.is_same_path", ["ctrl+s"]),
        ("save.is_same_path", ["q", "s"]),
        ("save.is_same_path", ["N", "b", "s"]),
        ("save.is_stream", ["S", "enter"]),
        ("export.truncated_file_name", ["e", "c"]),
        ("text_edit.TextEditFlow.choose", ["E"]),
        ("open_file.Document.open", ["L", "d"]),
        ("open_file.Document.open", ["o", *"graham", "enter", "d"]),
        ("table_import.read_book", ["o", *"jobs.csv", "enter"]),
        ("new_instance.generated_text", ["N", "r", "enter", "d"]),
        ("hunt.run_hunt", ["3", "h"]),
    ],
)
@pytest.mark.slow
async def test_a_failure_of_the_system_leaves_the_app_and_the_edits(plant, monkeypatch, step, keys):
    Path("jobs.csv").write_text("job,time\nA,1\n")
    async with using("plant.yaml") as user:
        await user.press(*EDIT)
        with monkeypatch.context() as patch:
            patch.setattr(f"ils_tui.tui.flows.{step}", failing(errno.EIO))
            await user.press(*keys)
            await user.sees(os.strerror(errno.EIO))
        assert kept_files()
        await user.press("escape", "ctrl+s")
        await user.sees("Saved plant.yaml")
    assert plant.read_text() == EDITED


async def test_a_save_that_was_cut_short_can_be_undone(plant):
    kill_a_save(plant, "[" * 99, in_place_after=12)
    kill_a_save(plant, "never")
    damaged = plant.read_text()
    async with using("plant.yaml") as user:
        await user.sees("A save was cut short")
        await user.press("escape")
    assert kept_files() and os.listdir() == ["plant.yaml"]
    async with using() as user:
        await user.press("o", *"plant.yaml", "enter")
        await user.sees("A save was cut short")
        await user.press("p")
        await user.sees("Assignment 0/2", "plant.yaml.bak")
    assert (plant.read_text(), Path("plant.yaml.bak").read_text()) == (TEXT, damaged)
    assert not kept_files()


async def test_an_export_suits_its_ending_and_spares_an_instance(plant):
    Path("other.json").write_text(TEXT)
    async with using("plant.yaml") as user:
        await user.press("e", "c", *"other.json", "enter")
        await user.sees("end the name with .csv")
        await user.press("escape", "e", "j", *"other.json", "enter", "r")
        await user.sees("now in other.json.bak")
    assert json.loads(Path("other.json").read_text())["makespan"] == "3"
    assert Path("other.json.bak").read_text() == TEXT


async def test_a_new_file_named_json_holds_json():
    async with using("new.json") as user:
        await user.press(*EDIT, "ctrl+s")
        await user.sees("Saved new.json")
        assert "new layout" not in user.screen
    assert json.loads(Path("new.json").read_text())["groups"] == [{"jobs": [9]}]


async def test_save_as_follows_the_ending_and_tells_once_of_lost_comments(plant):
    async with using("plant.yaml") as user:
        await user.press("S", *"plant.json", "enter")
        await user.sees("Saved in a new layout")
        await user.press("enter", *EDIT, "ctrl+s")
        await user.sees("Saved plant.json")
        assert "new layout" not in user.screen
    assert json.loads(Path("plant.json").read_text())["groups"] == [{"jobs": [9, 2]}]
    async with using("plant.json") as user:
        await user.press("S", *"back.yaml", "enter")
        await user.sees("Saved back.yaml")
    assert "groups:\n" in Path("back.yaml").read_text()
    assert ils_tui.load("back.yaml") == ils_tui.loads(EDITED) and not list(Path().glob("*.bak"))


async def test_yaml_in_a_file_named_json_opens_and_is_saved_as_json():
    Path("old.json").write_text(TEXT)
    async with using("old.json") as user:
        await user.press(*EDIT, "ctrl+s")
        await user.sees("old.json.bak")
    assert json.loads(Path("old.json").read_text()) and Path("old.json.bak").read_text() == TEXT


async def test_an_instance_is_not_saved_as_a_table_or_to_a_device():
    async with using("new.csv") as user:
        await user.press(*EDIT, "ctrl+s")
        await user.sees("Save as", "new.yaml")
        await user.enter("new.csv")
        await user.sees("cannot hold an instance")
        await user.press("ctrl+u", *os.devnull, "enter")
        await user.sees("a device or a pipe")
    assert not os.path.exists("new.csv")
