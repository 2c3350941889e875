"""Which processes exist, by `ps`."""

import os
import subprocess
from time import monotonic, sleep


def _table():
    with subprocess.Popen(["ps", "-A", "-o", "pid=,ppid=,stat="], stdout=subprocess.PIPE) as ps:
        rows = [line.split() for line in ps.stdout]
    return {
        int(pid): int(parent)
        for pid, parent, state in rows
        if state[:1] != b"Z" and int(pid) != ps.pid
    }


def descendants(root=None):
    parents, found = _table(), {root or os.getpid()}
    while more := {pid for pid, parent in parents.items() if parent in found} - found:
        found |= more
    return found - {root or os.getpid()}


def alive(pids):
    return set(pids) & set(_table())


def eventually(condition, seconds=30):
    deadline = monotonic() + seconds
    while not (result := condition()):
        assert monotonic() < deadline, "the condition never came true"
        sleep(0.03)
    return result
