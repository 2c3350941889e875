"""A save that fails or is killed must leave the old contents to be had."""

import errno
import os
import stat
import struct
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

import ils_tui
from ils_tui.io.storage import in_place
from ils_tui.io.storage.backups import write_with_backup
from ils_tui.io.storage.in_place import find_safe_copies
from ils_tui.io.storage.safe_write import check_writable, explain_failure, write_file
from ils_tui.io.storage.temporary import temporary_beside
from tests.support.disks import failing, kept_files, kill_a_save, mount_point, with_mounts

OLD = b"groups: [{jobs: [1]}]\n"
NEW = b"groups: [{jobs: [22, 33, 44]}]\n"
ACCESS = "system.posix_acl_access"
DEFAULT = "system.posix_acl_default"
NOBODY = 65534
# The owner and one named user may read and write; the group and the others may not.
ENTRIES = [(1, 6, -1), (2, 6, 12345), (4, 0, -1), (16, 6, -1), (32, 0, -1)]
ACL = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in ENTRIES)


@pytest.fixture
def plant(tmp_path):
    path = tmp_path / "plants/plant.yaml"
    path.parent.mkdir()
    path.write_bytes(OLD)
    return path


@pytest.fixture
def shared(monkeypatch):
    """A file that any user can reach and write, which those under tmp_path are not."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        monkeypatch.setenv("XDG_STATE_HOME", f"{name}/state")
        path = Path(name, "plants/plant.yaml")
        path.parent.mkdir()
        path.write_bytes(OLD)
        for each, mode in (name, 0o777), (path.parent, 0o777), (path, 0o666):
            os.chmod(each, mode)
        yield path


@contextmanager
def unprivileged():
    if os.getuid():
        yield
        return
    try:
        os.setresuid(NOBODY, NOBODY, 0)
    except (AttributeError, OSError):
        pytest.skip("root cannot drop its privileges here")
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except (AttributeError, OSError):
        pytest.skip(f"this file system does not take {name}")


def beside(path):
    return sorted(set(os.listdir(path.parent)) - {path.name})


def test_the_acl_and_attributes_stay_with_the_file_and_go_with_its_backup(plant):
    set_attribute(plant, ACCESS, ACL)
    set_attribute(plant, "user.origin", b"planning")
    before = plant.stat()
    backup = write_with_backup(plant, NEW)
    assert (plant.read_bytes(), backup.read_bytes()) == (NEW, OLD)
    assert plant.stat().st_ino != before.st_ino  # it was still replaced in one step
    for path in plant, backup:
        assert (os.getxattr(path, ACCESS), os.getxattr(path, "user.origin")) == (ACL, b"planning")
        assert path.stat().st_mode == before.st_mode


def test_only_a_new_file_takes_the_folders_default_acl(plant):
    plant.chmod(0o640)
    set_attribute(plant.parent, DEFAULT, ACL)
    for path in plant, write_with_backup(plant, NEW):
        assert ACCESS not in os.listxattr(path) and stat.S_IMODE(path.stat().st_mode) == 0o640
    write_file(plant.with_name("new.yaml"), NEW)
    assert os.getxattr(plant.with_name("new.yaml"), ACCESS) == ACL


def test_attributes_that_cannot_be_copied_are_kept_by_writing_in_place(plant, monkeypatch):
    set_attribute(plant, "user.origin", b"planning")
    monkeypatch.setattr(os, "setxattr", failing(errno.EPERM))
    backup = write_with_backup(plant, NEW)
    assert plant.read_bytes() == NEW and os.getxattr(plant, "user.origin") == b"planning"
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600


@pytest.mark.parametrize("name", ["棉" * 82 + ".yaml", "棉" * 85, "a" * 250 + ".yaml"])
def test_the_longest_names_are_saved_and_backed_up(tmp_path, name):
    path = tmp_path / name
    check_writable(path)
    write_file(path, OLD)
    first = write_with_backup(path, NEW)
    second = write_with_backup(path, b"third")
    assert [each.read_bytes() for each in (first, second, path)] == [OLD, NEW, b"third"]
    assert first.parent == second.parent == tmp_path and second.name.endswith((".bak", ".bak2"))


@pytest.mark.parametrize("data", [NEW, b"short"])
def test_a_file_that_cannot_be_renamed_over_is_written_in_place(plant, monkeypatch, data):
    mount_point(monkeypatch, plant)
    write_file(plant, data)
    assert plant.read_bytes() == data and not beside(plant) and not kept_files()


def test_a_bind_mounted_file_is_written(plant):
    Path("mounted.yaml").touch()
    done = with_mounts(f"mount --bind {plant} mounted.yaml", "ils generate -o mounted.yaml")
    assert done.returncode == 0, done.stderr
    assert ils_tui.load(plant).job_count == 20


def test_a_bind_mounted_file_on_a_full_disk_gets_its_contents_back():
    mounts = (
        "mkdir -p small && touch mounted.txt && mount -t tmpfs -o size=8k none small"
        " && echo old >small/file && mount --bind small/file mounted.txt"
    )
    done = with_mounts(mounts, "ils generate --jobs 3000 -o mounted.txt; cat mounted.txt")
    assert done.stdout == "old\n" and "No space left" in done.stderr
    (result,) = kept_files()
    assert str(result) in done.stderr and ils_tui.load(result).job_count == 3000


def test_a_writable_file_in_a_read_only_folder_is_saved_and_backed_up_elsewhere(shared):
    shared.parent.chmod(0o555)
    with unprivileged():
        check_writable(shared)
        backup = write_with_backup(shared, NEW)
        with pytest.raises(PermissionError):
            check_writable(shared.with_name("new.yaml"))
    assert (shared.read_bytes(), backup.read_bytes(), kept_files()) == (NEW, OLD, [backup])


def test_a_read_only_file_is_not_replaced(shared):
    shared.chmod(0o444)
    with unprivileged(), pytest.raises(PermissionError, match="read-only"):
        write_with_backup(shared, NEW)
    assert shared.read_bytes() == OLD and not beside(shared)


@pytest.mark.skipif(os.getuid() != 0, reason="only root can make another user's file")
def test_another_users_file_keeps_its_owner(shared):
    os.chown(shared, 12345, 12345)
    with unprivileged():
        write_file(shared, NEW)
    assert (shared.read_bytes(), shared.stat().st_uid, shared.stat().st_gid) == (NEW, 12345, 12345)
    write_file(shared, OLD)
    assert (shared.read_bytes(), shared.stat().st_uid, shared.stat().st_gid) == (OLD, 12345, 12345)


def fill_the_disk(monkeypatch, path, failures):
    """So many writes to the file stop halfway."""
    write_all = in_place.write_all
    left = iter(range(failures))

    def write(descriptor, data):
        if os.path.samestat(os.fstat(descriptor), path.stat()) and next(left, None) is not None:
            os.write(descriptor, b"?" * 5)
            failing(errno.ENOSPC)()
        write_all(descriptor, data)

    mount_point(monkeypatch, path)
    monkeypatch.setattr(in_place, "write_all", write)


def test_a_write_in_place_that_fails_is_undone(plant, monkeypatch):
    fill_the_disk(monkeypatch, plant, failures=1)
    with pytest.raises(OSError, match="space"):
        write_file(plant, NEW)
    assert plant.read_bytes() == OLD and not kept_files()


def test_one_that_cannot_be_undone_names_the_copy(plant, monkeypatch):
    fill_the_disk(monkeypatch, plant, failures=2)
    with pytest.raises(OSError, match="space") as failure:
        write_file(plant, NEW)
    (copy,) = find_safe_copies(plant)
    assert copy.path.read_bytes() == OLD
    assert str(copy.path) in explain_failure(plant, failure.value)


def test_nothing_is_written_in_place_without_a_copy(plant, monkeypatch):
    mount_point(monkeypatch, plant)
    monkeypatch.setattr("ils_tui.util.user_folders.UserFolder.candidates", lambda _: [plant / "no"])
    with pytest.raises(OSError, match="no safe copy"):
        write_file(plant, NEW)
    assert plant.read_bytes() == OLD


def test_two_saves_do_not_write_in_place_at_once(plant, monkeypatch):
    mount_point(monkeypatch, plant)
    script = "import fcntl, sys; f = open(sys.argv[1], 'r+'); fcntl.lockf(f, 2); print(); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-uc", script, plant], **pipes) as other:
        other.stdout.readline()
        with pytest.raises(OSError, match="another program"):
            write_file(plant, NEW)
        other.communicate(b"\n")
    assert plant.read_bytes() == OLD


@pytest.mark.parametrize(("written", "copies"), [(0, []), (20, [OLD]), (len(NEW), [])])
def test_a_killed_write_in_place_leaves_a_copy_only_of_a_damaged_file(plant, written, copies):
    kill_a_save(plant, NEW.decode(), written)
    assert [copy.path.read_bytes() for copy in find_safe_copies(plant)] == copies
    assert len(kept_files()) == len(copies)


def test_the_copy_of_a_live_save_is_left_alone(plant, monkeypatch):
    seen = []
    mount_point(monkeypatch, plant)
    monkeypatch.setattr(
        in_place, "_overwrite", lambda *_: seen.append((find_safe_copies(plant), len(kept_files())))
    )
    write_file(plant, NEW)
    assert seen == [([], 1)]


def test_a_save_clears_the_temporary_files_of_killed_saves_only(plant):
    mine = plant.with_name(".plant.yaml.notes.tmp")
    mine.touch()
    with temporary_beside(plant) as live:
        kill_a_save(plant, "never")
        assert plant.read_bytes() == OLD and len(beside(plant)) == 3
        write_file(plant, NEW)
        assert beside(plant) == sorted([mine.name, live.path.name])
