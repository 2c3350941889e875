"""Drives the app through Textual's Pilot, and reads its screen as text."""

import asyncio
from contextlib import asynccontextmanager
from pathlib import Path
from time import monotonic

from textual import events

from ils_tui.io.bundled import resolve_file
from ils_tui.tui.app import IlsApp
from ils_tui.tui.settings import AppSettings
from ils_tui.tui.textual_private import character_key_name


class User:
    """Someone at the running app, who presses keys, clicks and reads the screen."""

    def __init__(self, pilot):
        self.pilot = pilot
        self.app = pilot.app

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def instance(self):
        return self.app.workspace.instance

    def line_with(self, text):
        return next(line for line in self.lines if text in line)

    async def press(self, *keys):
        """Sends the keys all at once, as they arrive over a slow link, and waits for the app."""
        for key in keys:
            if len(key) == 1:
                self.app.post_message(events.Key(character_key_name(key), key))
            else:
                self.app.post_message(events.Key(key, None))
        await self._settle()

    async def enter(self, text):
        await self.press(*text, "enter")

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self._settle()

    async def click(self, text, row=None):
        """Clicks on the text, in the given row or the first that has it."""
        y = next(y for y, line in enumerate(self.lines) if text in line and row in (None, y))
        await self.pilot.click(offset=(self.lines[y].index(text) + 1, y))
        await self._settle()

    async def _settle(self):
        await self.pilot.pause(0.005)
        await self.until(lambda: not self.app.type_ahead.is_busy)
        if self.app.is_running:
            await self.pilot.pause(0.02)

    async def until(self, condition):
        deadline = monotonic() + 40
        while not condition():
            assert monotonic() < deadline, self.screen
            await asyncio.sleep(0.01)

    async def sees(self, *texts):
        """Waits until the screen shows all of the texts."""
        await self.until(lambda: all(text in self.screen for text in texts))


@asynccontextmanager
async def using(file="short-example", size=(80, 24), time_limit=0, **settings):
    """Starts the app on a file, a bundled instance or None, and yields its `User`."""
    path = Path(resolve_file(str(file))) if file else None
    app = IlsApp(AppSettings(path, time_limit=time_limit, **settings))
    async with app.run_test(size=size) as pilot:
        user = User(pilot)
        await user.press()
        yield user
