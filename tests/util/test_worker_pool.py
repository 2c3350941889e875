"""Child processes in the surroundings that servers and containers give them."""

import os
import subprocess
import sys

import numpy as np
import pytest

import ils_tui
from ils_tui.util import cpu_cores
from ils_tui.util.worker_pool import WorkerFinished, WorkerPool
from tests.support.reference import INSTANCES, bundled


def test_a_failing_child_is_reported():
    with WorkerPool() as children:
        children.start(divmod, 0)
        (message,) = children.receive(timeout=30)
    assert isinstance(message, WorkerFinished) and "TypeError" in message.failure


@pytest.mark.parametrize(
    "before",
    [
        "os.environ['PYTHONPATH'] = os.path.abspath('noisy')",
        "os.mkdir('gone'); os.chdir('gone'); os.rmdir('../gone')",
        "os.close(0); os.close(1)",
    ],
    ids=["a start-up that prints and reads", "no working folder", "closed standard streams"],
)
def test_a_child_answers_whatever_its_surroundings(tmp_path, before):
    (tmp_path / "noisy").mkdir()
    (tmp_path / "noisy/sitecustomize.py").write_text(
        "import sys\nprint('Loading modules', flush=True)\nsys.stdin.read(1)"
    )
    script = (
        "import os, sys, ils_tui, ils_tui.solver.solve\n"
        f"instance = ils_tui.load({str(INSTANCES / 'example-3.2.yaml')!r})\n{before}\n"
        "solution = ils_tui.solve(instance, 60)\n"
        "print(solution.proved, solution.upper, solution.notices, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr == "True 8 ()\n"


def test_numpy_numbers_work_as_their_plain_values():
    mill = bundled("spinning-mill")
    plain = ils_tui.solve(mill, seed=200, iterations=300)
    numpy = ils_tui.solve(mill, seed=np.uint8(200), iterations=np.int16(300), workers=np.int8(2))
    assert numpy == plain and plain.schedule.rule == "best"


@pytest.mark.parametrize(
    ("membership", "files", "quotas"),
    [
        ("0::/", {"cpu.max": "150000 100000\n"}, [1.5]),
        ("0::/", {"cpu.max": "max 100000\n"}, []),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "50000 100000"}, [0.5]),
        (
            "3:cpuset:/\n2:cpu,cpuacct:/docker/f00",
            {"cpu,cpuacct/cpu.cfs_quota_us": "200000\n", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            [2],
        ),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, []),
    ],
)
def test_a_control_groups_quota_is_found(tmp_path, membership, files, quotas):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {**texts, "proc/self/cgroup": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(cpu_cores.cpu_quotas(tmp_path)) == quotas


@pytest.mark.parametrize(("quotas", "count"), [([], 64), ([0.2], 1), ([100, 2.5], 3)])
def test_the_core_count_keeps_to_the_quota(monkeypatch, quotas, count):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cpu_cores, "cpu_quotas", lambda _: quotas)
    assert cpu_cores.available_cores() == count
