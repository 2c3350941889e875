"""Skips tests that need a program or a package which is not installed."""

import os
from importlib.util import find_spec

import pytest


def missing(what):
    """Skips the test, or fails it in CI, so that no test can be skipped there unnoticed."""
    if os.environ.get("ILS_TUI_REQUIRE_ALL"):
        pytest.fail(what)
    pytest.skip(what)


def need_examples_extra():
    if not (find_spec("pandas") and find_spec("distributed")):
        missing("the extra `examples` is not installed")
