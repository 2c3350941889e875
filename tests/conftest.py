import pytest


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
