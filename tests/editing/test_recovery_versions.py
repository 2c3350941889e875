"""Each fixture was written by its version. Never regenerate one: later releases must read it."""

import json
import os
import shutil
from pathlib import Path

import pytest

import ils_tui
from ils_tui.io.document import Document
from ils_tui.io.storage.recovery import find_abandoned
from tests.support.reference import ROOT


@pytest.mark.filterwarnings("ignore:.*the plan lacks")
@pytest.mark.parametrize(
    ("version", "result"),
    [
        ("2", "recovery-2"),
        ("3", "format-2-time"),
        ("3-plan", "format-2-plan"),
        ("3-jobs", "format-2-jobs"),
        ("4", "format-3"),
        ("5", "format-3-products"),
        ("5-update", "format-3-update"),
        ("5-resources", "format-3-resources"),
        ("5-floor", "format-3-floor"),
    ],
)
def test_a_recovery_file_with_every_new_operation_still_opens(version, result):
    folder = Path(os.environ["XDG_STATE_HOME"]) / "ils-tui/recovery"
    folder.mkdir(parents=True, mode=0o700)
    shutil.copy(ROOT / f"tests/data/recovery-{version}.jsonl", folder / "any-2.jsonl")
    recovered = Document.recover(find_abandoned(None, of_any_file=True))
    assert recovered.instance == ils_tui.load(ROOT / f"tests/data/{result}.yaml")


def test_a_new_operation_is_never_offered_to_an_earlier_version():
    document = Document.new()
    document.apply(["set_jobs", [(0, "time", "2")]])
    document.apply(["dissolve_group", 0])
    [path] = Path(os.environ["XDG_STATE_HOME"]).rglob("*.jsonl")
    assert json.loads(path.read_text().splitlines()[0])["version"] == 5
