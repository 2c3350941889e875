"""Takes the screenshots in docs/images again. From the checkout: python -m docs.screenshots"""

import argparse
import asyncio
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import ils_tui
from ils_tui.report.study_svg import study_svg
from tests.support.pilot import using

IMAGES = Path(__file__).parent / "images"


class Shot(NamedTuple):
    """How to reach the screen for one picture."""

    instance: str
    steps: Sequence[str]
    """Keys to press. A step with a space in it is instead a text to wait for."""
    final_text: str
    """The text that shows that the screen is ready."""


SHOTS = {
    "trace": Shot("example-3.2", "n" * 7, "8, proved"),
    "edit": Shot("spinning-mill", ["2", "enter", "3", "0", "enter", "j"], "T* ["),
    "times": Shot("print-shop", ["2", "tab", "j", "j", "j", "l"], "Makespan "),
    "bounds": Shot("idle-special-processors", ["3", "✗ violated", "f"], "first false"),
    "plan": Shot("mill-week", ["4", "48.1 h, proved", "5", "4101 Ne30", *"jllK"], "Now late"),
    "compare": Shot("spinning-mill", "4", "search ended"),
}


async def take_screenshot(name, shot):
    async with using(shot.instance, time_limit=5) as user:
        for step in shot.steps:
            if " " in step:
                await user.sees(step)
            else:
                await user.press(step)
        await user.sees(shot.final_text)
        await user.press()  # no key: this lets the screen settle
        picture = user.app.export_screenshot(title="ils-tui", simplify=True)

    # The picture should load nothing from elsewhere, so it uses the reader's own monospace font.
    picture = re.sub(r"\s*@font-face \{.*?\}", "", picture, flags=re.DOTALL)
    picture = picture.replace("Fira Code", "DejaVu Sans Mono, Menlo, Consolas")
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
    (IMAGES / f"{name}.svg").write_text(picture, encoding="utf-8")


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    for name, shot in SHOTS.items():
        with tempfile.TemporaryDirectory() as state:  # or one shot's edits are offered in the next
            os.environ.update(XDG_STATE_HOME=state, TERM="xterm-256color", COLORTERM="truecolor")
            asyncio.run(take_screenshot(name, shot))

    study = ils_tui.study(["ils", "lpt"], {"jobs": [6, 8, 10]}, runs=200, seed=1)
    (IMAGES / "study.svg").write_text("\n".join(study_svg(study)), encoding="utf-8")


if __name__ == "__main__":
    main()
