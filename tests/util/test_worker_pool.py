"""Tests worker processes in the surroundings that servers and containers give them."""

import subprocess
import sys

import pytest

from ils_tui.util.worker_pool import WorkerFinished, WorkerPool
from tests.support.reference import INSTANCES


def test_a_failing_worker_is_reported():
    with WorkerPool() as pool:
        pool.start(divmod, 0)
        (message,) = pool.receive(timeout=30)
    assert isinstance(message, WorkerFinished)
    assert "TypeError" in message.failure


@pytest.mark.parametrize(
    "preparation",
    [
        "os.environ['PYTHONPATH'] = os.path.abspath('noisy')",
        "os.mkdir('gone'); os.chdir('gone'); os.rmdir('../gone')",
        "os.close(0); os.close(1)",
    ],
    ids=["a start-up that prints and reads", "no working folder", "closed standard streams"],
)
def test_a_worker_answers_whatever_its_surroundings(tmp_path, preparation):
    (tmp_path / "noisy").mkdir()
    (tmp_path / "noisy/sitecustomize.py").write_text(
        "import sys\nprint('Loading modules', flush=True)\nsys.stdin.read(1)"
    )
    script = (
        "import os, sys, ils_tui, ils_tui.solver.solve\n"
        f"instance = ils_tui.load({str(INSTANCES / 'example-3.2.yaml')!r})\n{preparation}\n"
        "solution = ils_tui.solve(instance, 60)\n"
        "print(solution.proved, solution.upper, solution.notices, file=sys.stderr)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stderr == "True 8 ()\n"
