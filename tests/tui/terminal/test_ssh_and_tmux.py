"""A whole visit through a real OpenSSH server on loopback, and another inside tmux."""

import getpass
import os
import shlex
import shutil
import signal
import socket
import subprocess
import tempfile

import pytest

from tests.support.commands import COMMAND
from tests.support.needs import missing
from tests.support.processes import alive, descendants, eventually
from tests.support.reference import INSTANCES
from tests.support.terminal import Terminal

MILL = (INSTANCES / "spinning-mill.yaml").read_text()
SSHD = shutil.which("sshd", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


@pytest.fixture
def app_command(tmp_path):
    (tmp_path / "mill.yaml").write_text(MILL)
    settings = [
        f"{name}={os.environ[name]}"
        for name in ("LANG", "XDG_STATE_HOME", "XDG_CACHE_HOME", "TMPDIR")
    ]
    return shlex.join(
        ["env", *settings, *COMMAND, str(tmp_path / "mill.yaml"), "--time-limit", "100"]
    )


@pytest.fixture
def server(tmp_path):
    if not (SSHD and shutil.which("ssh") and shutil.which("ssh-keygen")):
        missing("sshd is not installed (Debian: openssh-server), so the SSH test was skipped")
    for name in "host", "user":
        subprocess.run(
            ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name], check=True
        )
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    (tmp_path / "sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path}/host\nPidFile none\nStrictModes no\n"
        f"AuthorizedKeysFile {tmp_path}/user.pub\nAuthenticationMethods publickey\nUsePAM no\n"
    )
    (tmp_path / "known").write_text(f"[127.0.0.1]:{port} {(tmp_path / 'host.pub').read_text()}")
    command = [SSHD, "-D", "-e", "-f", tmp_path / "sshd_config"]
    check = subprocess.run([*command, "-t"], capture_output=True, text=True)
    if check.returncode:
        missing(f"sshd cannot start here, so the SSH test was skipped: {check.stderr.strip()}")
    options = [f"UserKnownHostsFile={tmp_path}/known", "IdentitiesOnly=yes", "BatchMode=yes"]
    client = ["ssh", "-tt", "-F", "/dev/null", "-i", str(tmp_path / "user"), "-p", str(port)]
    client += [*(f"-o{option}" for option in options), f"{getpass.getuser()}@127.0.0.1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as daemon:
        try:
            assert any("listening" in line for line in daemon.stderr)
            yield daemon.pid, client
        finally:
            daemon.terminate()


def trace_edit_save_resize_and_edit_again(terminal, path):
    terminal.sees("Assignment 0/30")
    terminal.send("nn\x1b[C")
    terminal.sees("Assignment 3/30", "Why W-301 Nm48 → Worsted")
    terminal.send("2\r77\r\x13")
    terminal.sees("Saved")
    assert path.read_text() == MILL.replace("Ne30, time: 18", "Ne30, time: 77")
    terminal.resize(140, 40)
    terminal.send("1")
    terminal.sees("Assignments", "Proof of 3.3")
    terminal.send("2j\r55\r")
    terminal.sees("unsaved", "T* ")


def recover_and_save(terminal, path):
    terminal.sees("Recover")
    terminal.send("\r\x13")
    terminal.sees("Saved")
    assert "Ne30, time: 77" in path.read_text() and "Ne20, time: 55" in path.read_text()
    terminal.send("q")
    assert terminal.finish() == 0


def test_over_ssh(server, app_command, tmp_path):
    daemon, client = server
    with Terminal(app_command, command=client) as terminal:
        trace_edit_save_resize_and_edit_again(terminal, tmp_path / "mill.yaml")
        remote = descendants(daemon)  # the search may be over by now
        assert len(remote) >= 2
        terminal.child.kill(signal.SIGKILL)
        eventually(lambda: not alive(remote))
    with Terminal(app_command, command=client) as terminal:
        recover_and_save(terminal, tmp_path / "mill.yaml")


@pytest.fixture
def tmux(monkeypatch):
    if not shutil.which("tmux"):
        missing("tmux is not installed, so the tmux test was skipped")
    monkeypatch.delenv("TMUX", raising=False)
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:  # a socket's path must be short
        command = ["tmux", "-u", "-f", "/dev/null", "-S", f"{folder}/socket"]
        yield command
        subprocess.run([*command, "kill-server"], capture_output=True)


@pytest.mark.slow
def test_inside_tmux(tmux, app_command, tmp_path):
    # TERM=linux keeps tmux to sequences that the emulated screen knows.
    with Terminal(
        "new-session", app_command, command=tmux, size=(80, 25), TERM="linux"
    ) as terminal:
        trace_edit_save_resize_and_edit_again(terminal, tmp_path / "mill.yaml")
        terminal.child.kill(signal.SIGKILL)
    with Terminal("attach", command=tmux, TERM="linux") as terminal:
        terminal.sees("unsaved")  # tmux kept the app through the dropped connection
        pane = int(subprocess.check_output([*tmux, "display", "-p", "#{pane_pid}"]))
        ours = {pane, *descendants(pane)}
        subprocess.run([*tmux, "kill-server"], check=True)
        eventually(lambda: not alive(ours))
    with Terminal("new-session", app_command, command=tmux, TERM="linux") as terminal:
        recover_and_save(terminal, tmp_path / "mill.yaml")
