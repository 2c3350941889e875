"""File systems that fail, and saves that are killed."""

import errno
import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

_KILLED_SAVE = """
import errno, os, signal, sys
from pathlib import Path
from ils_tui.io.storage import in_place, safe_write

def die(*arguments):
    os.kill(os.getpid(), signal.SIGKILL)

def write_some(descriptor, data):
    os.pwrite(descriptor, data[:int(sys.argv[3])], 0)
    die()

if sys.argv[3]:
    safe_write.copy_attributes = lambda *arguments: False
    in_place._overwrite = write_some
else:
    os.replace = die
safe_write.write_file(Path(sys.argv[1]), sys.argv[2].encode())
"""


def kill_a_save(path, text, in_place_after=""):
    """Kills a save just before its rename, or after it has written this many bytes in place."""
    command = [sys.executable, "-c", _KILLED_SAVE, str(path), text, str(in_place_after)]
    assert subprocess.run(command).returncode == -signal.SIGKILL


def failing(code):
    """Returns a function that raises OSError with this errno, whatever its arguments."""

    def fail(*arguments, **options):
        raise OSError(code, os.strerror(code))

    return fail


def mount_point(monkeypatch, path):
    """Makes a rename onto the file fail, as if it were bind-mounted."""
    replace = os.replace

    def unless_mounted(source, target):
        if os.path.abspath(target) == os.path.abspath(path):
            failing(errno.EBUSY)()
        replace(source, target)

    monkeypatch.setattr(os, "replace", unless_mounted)


def with_mounts(mounts, script):
    """Runs shell commands where the mounts are private. `ils` is our command."""
    if not shutil.which("unshare"):
        pytest.skip("unshare is not installed")
    shell = ["unshare", "--mount"]
    if os.getuid() != 0:
        shell.append("--map-root-user")
    shell += ["sh", "-c"]
    if subprocess.run([*shell, mounts], capture_output=True).returncode:
        pytest.skip("mounting is not allowed here")
    command = f'ils() {{ {shlex.quote(sys.executable)} -m ils_tui "$@"; }}; {mounts} && {script}'
    return subprocess.run([*shell, command], capture_output=True, text=True)


def kept_files(pattern="*"):
    """Returns the files in the state folder, such as recovery files."""
    return [path for path in Path(os.environ["XDG_STATE_HOME"]).rglob(pattern) if path.is_file()]
