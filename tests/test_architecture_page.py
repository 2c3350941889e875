"""The paths and the names that docs/architecture.md gives exist."""

import re

from tests.support.reference import ROOT

PACKAGE = ROOT / "ils_tui"
PROSE = re.sub(r"```.*?```", "", (ROOT / "docs" / "architecture.md").read_text(), flags=re.S)


def test_every_path_exists():
    paths = re.findall(r"`([\w./]+(?:/|\.py))`", PROSE)
    assert paths
    for path in paths:
        assert (ROOT / path).exists() or any(PACKAGE.glob(f"**/{path}")), path


def test_every_class_constant_and_function_is_in_the_source():
    source = "\n".join(path.read_text() for path in PACKAGE.rglob("*.py"))
    words = set(re.findall(r"\w+", source))
    # A capital or an underscore tells a name in the code from a file, a tool or a key.
    names = re.findall(r"`([\w.]*[A-Z_][\w.]*)`", PROSE)
    assert names
    for name in names:
        if not name.endswith(".py") and name != "PATH":
            assert set(name.split(".")) <= words, name
