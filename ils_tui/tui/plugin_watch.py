"""Keeps the app's plug-ins as they are on disk, and lets the user cancel one that is stuck."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from ils_tui.core.errors import BadValue
from ils_tui.core.rules import RULES
from ils_tui.core.user_code import installed
from ils_tui.files.storage import file_stamp
from ils_tui.report.words import listing
from ils_tui.tui.background import Background, Task
from ils_tui.tui.widgets.bars import KeyBar
from ils_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from ils_tui.plugins.remote import Call, Catalogue, Remote

_SLOW_SECONDS = 1.0


class PluginWatch:
    def __init__(
        self, paths: Sequence[str], background: Background, workspace: Workspace, bar: KeyBar
    ) -> None:
        self._paths, self._background, self._workspace = paths, background, workspace
        self._say, self._unsay = bar.say, bar.unsay
        self._calls: set[Call] = set()
        self._announced: Call | None = None
        self._stamps: object = None
        self._task: Task | None = None
        self._complaint = ""

    def load_now(self) -> None:
        """Before the app starts, for a rule that it is to start with. Raises BadValue."""
        self._stamps = self._stamps_now()
        remote, catalogue = self._read(lambda: None)
        remote.register(catalogue)

    def _stamps_now(self) -> list[object]:
        return [file_stamp(Path(path)) for path in self._paths]

    def _read(self, checkpoint: Callable[[], None]) -> tuple[Remote, Catalogue]:
        from ils_tui.plugins.loading import Plugin
        from ils_tui.plugins.remote import Remote

        remote = Remote(list(map(Plugin.read, self._paths)), self._calls)
        return remote, remote.catalogue(checkpoint)

    def tick(self) -> None:
        """The first looks for installed packages, which would delay the first paint."""
        if (stamps := self._stamps_now()) != self._stamps and None not in stamps:
            self._stamps = stamps
            if self._task is not None:
                self._task.cancel()
            self._task = self._background.start(self._reload, self._failed)
        if self._announced not in (slow := self._slow_calls()):
            if self._announced is not None:
                self._unsay(_still_running(self._announced))
            self._announced = slow[0] if slow else None
            if self._announced is not None:
                self._say(_still_running(self._announced), False)

    def _reload(self, task: Task) -> None:
        task.await_quiet(0.2)
        if self._paths or installed():
            task.deliver(self._loaded, *self._read(task.checkpoint))

    def _loaded(self, remote: Remote, catalogue: Catalogue) -> None:
        self._unsay(self._complaint)
        shown = self._workspace.rule
        self._workspace.change_plugins(partial(remote.register, catalogue))
        if self._paths:
            self._say(f"Reloaded {listing([Path(path).name for path in self._paths])}.", False)
        if shown not in RULES:
            self._say(f"The rule '{shown}' is gone, so this is '{self._workspace.rule}'.", True)
        for failure in catalogue.failures:
            self._say(str(failure), True)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, BadValue):
            raise error
        self._unsay(self._complaint)
        self._complaint = f"{error}. Until then, the last version that loaded stays."
        self._say(self._complaint, True)

    def _slow_calls(self) -> list[Call]:
        return [call for call in list(self._calls) if monotonic() - call.began > _SLOW_SECONDS]

    def cancel_slow_calls(self) -> bool:
        """Whether there was one."""
        for call in (slow := self._slow_calls()):
            call.is_cancelled = True
        return bool(slow)


def _still_running(call: Call) -> str:
    return f"{call.who[0].upper()}{call.who[1:]} is still running; Esc cancels it."
