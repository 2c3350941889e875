"""How many cores this process may really use."""

from __future__ import annotations

import os
from collections.abc import Iterator
from math import ceil
from pathlib import Path


def available_cores() -> int:
    """Return how many cores can be kept busy.

    A container shows all of its host's cores, but its quota may pay for only a few.
    """
    has_affinity = hasattr(os, "sched_getaffinity")
    visible = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count()
    limits = [visible or 1, *cpu_quotas(Path("/"))]
    return max(1, ceil(min(limits)))


def cpu_quotas(root: Path) -> Iterator[float]:
    """Yield the quota, in cores, of this process's control group and of each one above it."""
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for line in memberships:
        if line.count(":") < 2:
            continue
        _, controllers, path = line.split(":", 2)
        if not controllers:  # cgroup v2
            file_names = ["cpu.max"]
        elif "cpu" in controllers.split(","):  # cgroup v1
            file_names = ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        else:
            continue

        # A container may see its own group at the top, whatever the path says.
        group = Path(path.lstrip("/"))
        for level in (group, *group.parents):
            quota = _read_quota(root / "sys/fs/cgroup" / controllers / level, file_names)
            if quota is not None:
                yield quota


def _read_quota(folder: Path, file_names: list[str]) -> float | None:
    """Return the quota over the period, from the files that hold those two numbers, if any."""
    try:
        text = " ".join((folder / name).read_text() for name in file_names)
        quota, period = map(int, text.split())
    except (OSError, ValueError):  # no such file, or "max"
        return None
    return quota / period if quota > 0 and period > 0 else None
