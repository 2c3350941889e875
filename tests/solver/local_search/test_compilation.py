"""The search is compiled once, in the background, and runs whether or not that works."""

import os
import subprocess
import sys
import time

import pytest

import ils_tui
from ils_tui.solver.local_search.kernel_cache import KernelCache
from ils_tui.solver.local_search.kernel_provider import COMPILING, NO_NUMBA
from ils_tui.solver.portfolio import STILL_COMPILING
from tests.support.commands import process
from tests.support.reference import bundled


@pytest.fixture
def cache(tmp_path, monkeypatch, compiled_search):
    """The folder for compiled code, in an empty cache of the test's own."""
    if None in compiled_search.values():
        pytest.skip("Numba is not installed")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache/ils-tui/compiled"


def wait_for_the_compiler():
    while KernelCache().is_compiling():
        time.sleep(0.1)


@pytest.mark.slow
def test_the_first_run_shows_progress_and_its_compiler_outlives_it(cache):
    mill = bundled("spinning-mill")
    seen = []
    assert process("solve", "spinning-mill", "--time-limit", 0.6).status == 0
    assert KernelCache().is_compiling()
    first = ils_tui.solve(mill, iterations=400, on_progress=lambda s: seen.append(s.activity))
    assert COMPILING in seen
    assert first.notices == (STILL_COMPILING,)
    assert not first.activity
    assert first.makespan < min(ils_tui.run(mill, rule).makespan for rule in ("ils", "ect"))
    wait_for_the_compiler()
    (compiled,) = cache.glob("*.bin")
    written = compiled.stat().st_mtime_ns
    second = ils_tui.solve(mill, iterations=400)
    assert second.schedule == first.schedule
    assert not second.notices
    assert compiled.stat().st_mtime_ns == written

    compiled.write_bytes(compiled.read_bytes()[:-9])
    assert KernelCache().code() is None


def test_a_broken_numba_is_reported_and_tried_once(cache, tmp_path, monkeypatch):
    (tmp_path / "broken/numba").mkdir(parents=True)
    (tmp_path / "broken/numba/__init__.py").write_text(
        f"open({str(tmp_path / 'tries')!r}, 'a').write('x')\nraise ImportError('needs NumPy 9')"
    )
    monkeypatch.syspath_prepend(tmp_path / "broken")
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    KernelCache().request()
    wait_for_the_compiler()
    solution = ils_tui.solve(bundled("spinning-mill"), iterations=100)
    assert "needs NumPy 9" in solution.notices[0]
    assert solution.schedule.rule == "best"
    assert (tmp_path / "tries").read_text() == "x"


@pytest.mark.slow
def test_without_numba_it_says_so_and_finds_the_same_schedule(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['numba'] = None")
    command = "solve", "spinning-mill", "--iterations", 500, "--format", "json"
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    without = process(*command, env={**os.environ, "PYTHONPATH": paths})
    assert without.err == f"{NO_NUMBA}\n"
    assert without.json == process(*command).json


def test_a_cache_folder_that_cannot_be_made_gives_way_to_a_temporary_one(cache, monkeypatch):
    started = []
    cache_home = cache.parents[1]
    cache_home.write_text("a file, not a folder")
    monkeypatch.setattr(KernelCache, "_start_in", lambda _, folder, nice: started.append(folder))
    KernelCache().request()
    assert [folder.parent for folder in started] == [cache_home.parent / ".tmp"]


def test_nothing_but_the_compiler_loads_numba():
    script = (
        "import sys, ils_tui.tui.app, ils_tui.solver.local_search.timed_search\n"
        "from ils_tui.cli.main import main\n"
        "main(['run', 'spinning-mill'])\n"
        "main(['solve', 'spinning-mill', '--iterations', '9'])\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
