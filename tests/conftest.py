"""Fixtures that every test gets: compiled kernels, no plug-ins, and a private environment."""

import gc

import pytest

from ils_tui.plugins.registry import clear_registry
from tests.support.compiling import compile_and_wait

gc.set_threshold(100_000)  # hundreds of apps come and go, and each collection walks them all


@pytest.fixture(autouse=True, scope="session")
def compiled_search(request):
    """One cache for all tests, filled beforehand, so that none meets a search being compiled."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(request.config.cache.mkdir("user-cache")))
        # Or each of the many child processes would compile the package's source anew.
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield compile_and_wait()


@pytest.fixture(autouse=True)
def no_plugins_left_over():
    yield
    clear_registry()


@pytest.fixture(autouse=True)
def private_environment(tmp_path, monkeypatch):
    """Every test gets its own folder, state and terminal settings."""
    for name in "NO_COLOR", "COLORTERM", "LC_ALL", "LC_CTYPE", "VISUAL", "EDITOR", "ILS_TUI_DEBUG":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LANG", "C.UTF-8")
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / ".state"))
    (tmp_path / ".tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / ".tmp"))
    monkeypatch.setattr("tempfile.tempdir", None)
    monkeypatch.chdir(tmp_path)
