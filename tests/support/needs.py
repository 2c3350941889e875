"""What only some tests need."""

import os
from importlib.util import find_spec

import pytest


def missing(what):
    """CI sets the variable, so that no test can be skipped there unnoticed."""
    (pytest.fail if os.environ.get("ILS_TUI_REQUIRE_ALL") else pytest.skip)(what)


def need_examples_extra():
    if not (find_spec("pandas") and find_spec("distributed")):
        missing("the extra `examples` is not installed")
