"""A fixture for every test of the YAML reader and writer."""

import pytest


@pytest.fixture(autouse=True)
def fast_path_for_short_texts(monkeypatch):
    """The tests' files are short, and would otherwise never take the path that long ones do."""
    monkeypatch.setattr("ils_tui.io.yaml.fast_lists.MIN_TEXT_LENGTH", 0)
