"""However loading the compiled search fails, it runs uncompiled and says so."""

import os
import sys
from random import Random

import pytest

import ils_tui
from ils_tui.solver.local_search.kernel_cache import LOAD_KERNEL, KernelCache
from ils_tui.solver.local_search.kernel_provider import KernelProvider
from ils_tui.solver.messages import Notice
from tests.support.commands import process
from tests.support.processes import eventually
from tests.support.timed import loaded, random_timed_plant

# Every process runs this as it starts. It plants the fault once llvmlite has been imported.
SITE = """
import ctypes, importlib, mmap, os
import_module = importlib.import_module
def import_with_fault(name, package=None):
    binding = import_module(name, package)
    if name == "llvmlite.binding" and hasattr(binding, "ExecutionEngine"):
        {fault}
    return binding
importlib.import_module = import_with_fault
data = mmap.mmap(-1, 4096)
not_executable = ctypes.addressof(ctypes.c_char.from_buffer(data))
"""
FAULTS = {
    "no MCJIT": ("vars(binding).pop('create_mcjit_compiler', None)", "create_mcjit_compiler"),
    "no symbol": ("binding.ExecutionEngine.get_function_address = lambda *_: 0", "no function"),
    "abort": ("binding.ExecutionEngine.finalize_object = lambda _: os.abort()", "Abort"),
    "exit": ("os._exit(3)", "with status 3"),
    "memory not executable": (
        "binding.ExecutionEngine.get_function_address = lambda *_: not_executable",
        "ends the process",
    ),
}


@pytest.fixture(autouse=True)
def needs_numba(compiled_search):
    if None in compiled_search.values():
        pytest.skip("Numba is not installed")


@pytest.fixture(scope="module", params=["makespan", "timed"])
def compiled_run(request, tmp_path_factory):
    """A command that repeats exactly, and what it gives with the compiled search."""
    file = "spinning-mill"
    if request.param == "timed":
        spec = random_timed_plant(Random(6), ("due", "release"), jobs=(16, 16), processors=(2, 2))
        file = tmp_path_factory.mktemp("timed") / "plant.yaml"
        file.write_text(ils_tui.dumps(loaded(spec)))
    command = "solve", file, "--iterations", 300, "--format", "json"
    return command, process(*command)


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.slow
def test_it_finds_the_same_schedule_and_names_the_cause(name, compiled_run, tmp_path):
    fault, cause = FAULTS[name]
    command, compiled = compiled_run
    (tmp_path / "sitecustomize.py").write_text(SITE.format(fault=fault))
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    uncompiled = process(*command, env={**os.environ, "PYTHONPATH": paths})
    assert uncompiled.json == compiled.json
    assert "runs uncompiled" not in compiled.err
    assert "runs uncompiled" in uncompiled.err
    assert cause in uncompiled.err
    assert "Numba failed" not in uncompiled.err


def test_a_compiler_that_crashed_before_the_search_began_is_reported(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "broken/numba").mkdir(parents=True)
    (tmp_path / "broken/numba/__init__.py").write_text("import os\nos._exit(1)")
    monkeypatch.syspath_prepend(tmp_path / "broken")
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    KernelCache().request()
    eventually(lambda: not KernelCache().is_compiling())
    messages = []
    assert not KernelProvider(LOAD_KERNEL, messages.append).is_compiled
    assert messages == [
        Notice("the search runs uncompiled, as Numba failed (its process was ended)")
    ]


@pytest.mark.parametrize(("error", "is_kept"), [("PermissionError", False), ("TypeError", True)])
def test_a_failure_is_kept_only_if_other_runs_would_meet_it(error, is_kept, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "broken/numba").mkdir(parents=True)
    (tmp_path / "broken/numba/__init__.py").write_text(f"raise {error}('no')")
    monkeypatch.syspath_prepend(tmp_path / "broken")
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    KernelCache().request()
    eventually(lambda: not KernelCache().is_compiling())
    assert KernelCache().was_requested()
    assert KernelCache().failure() == (f"{error}: no" if is_kept else None)
