"""Finds out from `ps` which processes exist, and waits for conditions."""

import os
import subprocess
from time import monotonic, sleep


def _parent_pids():
    """Returns the parent of each process by pid, without zombies and `ps` itself."""
    with subprocess.Popen(["ps", "-A", "-o", "pid=,ppid=,stat="], stdout=subprocess.PIPE) as ps:
        rows = [line.split() for line in ps.stdout]
    return {
        int(pid): int(parent)
        for pid, parent, state in rows
        if state[:1] != b"Z" and int(pid) != ps.pid
    }


def descendants(root=None):
    """Returns the pids of all processes below `root`, which is this process by default."""
    parents = _parent_pids()
    found = set()
    generation = {root or os.getpid()}
    while generation:
        generation = {pid for pid, parent in parents.items() if parent in generation} - found
        found |= generation
    return found


def alive(pids):
    """Returns those of the pids whose processes still run."""
    return set(pids) & set(_parent_pids())


def eventually(condition, seconds=30):
    """Waits until `condition()` gives a true value, and returns that value."""
    deadline = monotonic() + seconds
    while not (result := condition()):
        assert monotonic() < deadline, "the condition never came true"
        sleep(0.03)
    return result
