"""Edits of a plant in a real terminal are saved, and recovered after a dropped connection."""

from tests.support.processes import alive, eventually
from tests.support.terminal import Terminal

SHOP = """version: 2
general: [saw, mill, lathe]
jobs:
  - {name: A, time: 2} # rush
  - {name: B, time: 7, only: [saw]}
"""


def test_the_grid_is_edited_saved_and_recovered_after_a_dropped_connection(tmp_path):
    path = tmp_path / "shop.yaml"
    path.write_text(SHOP)
    with Terminal(path, "--time-limit", 0) as terminal:
        terminal.sees("no plan yet")
        terminal.send("2\tjl \x13")
        terminal.sees("Saved")
        saved = path.read_text()
        assert saved == SHOP.replace("[saw]", "[saw, mill]")
        terminal.send("k\r5\rl\x1b[200~x\r\n9\r\n\x1b[201~")
        terminal.sees("unsaved", "Pasted 2 rows")
        terminal.child.ptyproc.fileobj.close()
        eventually(lambda: not alive({terminal.child.pid}))
    assert path.read_text() == saved
    with Terminal(path, "--time-limit", 0) as terminal:
        terminal.sees("Recover")
        terminal.send("\r2\x13q")
        assert terminal.finish() == 0
    assert path.read_text().splitlines()[3:] == [
        "  - {name: A, time: {saw: 2, mill: 5}} # rush",
        "  - {name: B, time: {saw: 7, mill: 7, lathe: 9}}",
    ]
