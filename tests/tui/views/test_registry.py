"""Every row of the table of views has its tab, its key, its help and its place in the palette."""

import pytest

from ils_tui.tui.views.registry import VIEWS
from tests.support.pilot import using


@pytest.mark.parametrize("spec", VIEWS, ids=lambda spec: spec.title)
@pytest.mark.slow
async def test_a_view_is_reached_by_its_tab_and_by_the_palette(spec):
    other = next(each for each in VIEWS if each is not spec)
    async with using(size=(120, 30)) as user:
        await user.press(other.key)
        assert type(user.app.view) is other.load_class()

        await user.click(f"{spec.key} {spec.title}", row=0)
        await user.until(lambda: type(user.app.view) is spec.load_class())
        await user.press("?")
        await user.sees(f"Help: {spec.title} keys")

        await user.press("escape", other.key, "ctrl+p")
        await user.enter(spec.purpose)
        await user.until(lambda: type(user.app.view) is spec.load_class())
