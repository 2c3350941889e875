"""An open document: saving, changes on disk, and recovery files."""

import errno
import os
import shutil
import stat
from pathlib import Path
from random import Random

import pytest

import ils_tui
from ils_tui.io.document import Document
from ils_tui.io.storage.recovery import find_abandoned
from ils_tui.util.errors import BadValue
from tests.support.reference import ROOT

RETIME = ["set_jobs", [(0, "time", "9")]]


@pytest.fixture
def plant(tmp_path):
    path = tmp_path / "plant.yaml"
    path.write_text("groups:\n  - jobs: [1, 2] # two\n")
    return path


def edited(path, *edits):
    document = Document.open(path)
    for edit in edits or [RETIME]:
        document.apply(edit)
    return document


def save(document):
    document.mark_saved(document.write(document.path, document.history.draft))


def lose(document):
    """As when the process dies: the lock goes, and the file stays."""
    document._journal.release()


def recovery_files():
    return list(Path(os.environ["XDG_STATE_HOME"]).rglob("*.jsonl"))


def test_saving_keeps_permissions_and_follows_a_symlink(plant, tmp_path):
    plant.chmod(0o640)
    link = tmp_path / "link.yaml"
    link.symlink_to(plant)
    save(edited(link))
    assert link.is_symlink() and stat.S_IMODE(plant.stat().st_mode) == 0o640
    assert plant.read_text() == "groups:\n  - jobs: [9, 2] # two\n"


def test_a_full_disk_leaves_the_file_and_the_edits(plant, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    document = edited(plant)
    before = plant.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="space"):
        save(document)
    assert plant.read_bytes() == before and not list(tmp_path.glob(".plant*"))
    assert document.is_modified and recovery_files()


def test_a_change_on_disk_is_noticed_but_a_touch_or_our_own_save_is_not(plant):
    document = edited(plant)
    os.utime(plant, (1, 1))
    assert not document.changed_on_disk()
    save(document)
    assert not document.changed_on_disk()
    plant.write_text(plant.read_text().replace("9", "8"))
    assert document.changed_on_disk(thorough=True)


def test_recovery_restores_the_edits_their_undo_and_the_comments(plant):
    document = edited(plant, RETIME, ["add_jobs", 0, 2], ["delete_job", 0])
    document.undo()
    (file,) = recovery_files()
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert stat.S_IMODE(file.parent.stat().st_mode) == 0o700
    lose(document)
    with file.open("a") as cut_short:
        cut_short.write('["edit", ["del')
    recovered = Document.recover(find_abandoned(plant))
    assert recovered.is_modified and not recovered.changed_on_disk()
    save(recovered)
    assert plant.read_text() == "groups:\n  - jobs: [9, 2, 1] # two\n"
    assert recovered.undo() and recovered.undo() and recovered.instance == recovered.opened


def test_two_copies_keep_out_of_each_others_recovery_files(plant):
    first = edited(plant)
    second = edited(plant, ["delete_job", 0])
    assert len(recovery_files()) == 2 and find_abandoned(plant) is None
    save(second)
    second.close()
    lose(first)
    abandoned = find_abandoned(plant)
    assert find_abandoned(plant) is None  # it is on offer elsewhere now
    recovered = Document.recover(abandoned)
    assert recovered.instance == first.instance and recovered.changed_on_disk()


def test_undoing_every_edit_leaves_nothing_to_recover(plant):
    document = edited(plant)
    document.undo()
    assert not document.is_modified and not recovery_files()


def test_without_a_usable_home_recovery_goes_to_a_temporary_folder(plant, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(plant / "not-a-folder"))
    document = edited(plant)
    assert document.recovery_failure is None
    lose(document)
    assert Document.recover(find_abandoned(plant)).instance == document.instance


def test_with_nowhere_to_write_editing_goes_on(plant, monkeypatch):
    monkeypatch.setattr("ils_tui.util.user_folders.UserFolder.candidates", lambda _: [plant / "no"])
    document = edited(plant)
    assert document.recovery_failure and document.instance.jobs[0].time == 9


def test_a_recovery_file_that_missed_an_edit_is_rewritten_not_appended_to(plant, monkeypatch):
    def full(journal, *records):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    document = edited(plant)
    with monkeypatch.context() as patch:
        patch.setattr("ils_tui.io.storage.recovery.Journal.append", full)
        document.apply(["add_jobs", 0, 2])
    assert document.recovery_failure and len(recovery_files()) == 1
    document.apply(["delete_job", 0])
    assert document.recovery_failure is None and len(recovery_files()) == 1
    lose(document)
    assert Document.recover(find_abandoned(plant)).instance == document.instance


def test_a_version_1_recovery_file_with_every_operation_still_opens():
    """The fixture was written by version 1. Never regenerate it: later releases must read it."""
    folder = Path(os.environ["XDG_STATE_HOME"]) / "ils-tui/recovery"
    folder.mkdir(parents=True, mode=0o700)
    shutil.copy(ROOT / "tests/data/recovery-1.jsonl", folder / "any-1.jsonl")
    recovered = Document.recover(find_abandoned(None, of_any_file=True))
    assert recovered.instance == ils_tui.load(ROOT / "tests/data/recovery-1.yaml")


def test_an_edit_that_no_file_could_hold_is_refused(plant):
    random = Random(1)
    many_decimals = [random.uniform(1, 9) for _ in range(2000)]
    plant.write_text(f"groups: [{{jobs: {many_decimals}}}]\nsetup: {{factor: {1 / 3}}}")
    document = Document.open(plant)
    with pytest.raises(BadValue, match="128 MiB"):
        document.apply(["convert_to_matrix"])
    assert document.instance == document.opened and not recovery_files()
