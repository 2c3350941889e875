"""The tutorial's keys, pressed in the app. Its commands are run with those of the other pages."""

import re

from tests.support.pilot import using
from tests.support.reference import ROOT

ROW = re.compile(r"^\| (?!press |-)(.+?) \| `(.+?)` \|", re.M)
NAMED_KEYS = {"Enter": "enter", "Esc": "escape"}


async def test_each_row_of_keys_shows_what_the_tutorial_says():
    rows = ROW.findall((ROOT / "docs" / "tutorial.md").read_text())
    assert len(rows) > 10
    async with using("example-3.2", time_limit=60) as user:
        await user.sees("T* 8, proved")
        for keys, text in rows:
            assert text not in user.screen, keys
            for word in keys.split():
                typed = [NAMED_KEYS[word]] if word in NAMED_KEYS else word.strip("`")
                await user.press(*typed)
            await user.sees(text)
