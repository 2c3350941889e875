"""Keeps the app's plug-ins as they are on disk, and lets the user cancel one that is stuck."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from ils_tui.dispatch.rules import RULES
from ils_tui.io.storage.safe_write import file_stamp
from ils_tui.plugins.installed import installed_entry_points
from ils_tui.report.words import listing
from ils_tui.tui.background import BackgroundTask, BackgroundTasks
from ils_tui.tui.widgets.bars import KeyBar
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.plugins.remote import PluginCall, PluginCatalogue, RemotePlugins

_SLOW_SECONDS = 1.0
_TYPING_PAUSE_SECONDS = 0.2


class PluginWatch:
    """Reloads the plug-ins when their files change, and tells the user of a slow call to one."""

    def __init__(
        self, paths: Sequence[str], background: BackgroundTasks, workspace: Workspace, bar: KeyBar
    ) -> None:
        self._paths = paths
        self._background = background
        self._workspace = workspace
        self._bar = bar
        self._running_calls: set[PluginCall] = set()
        self._announced_call: PluginCall | None = None
        self._stamps: list[object] | None = None
        self._reload_task: BackgroundTask | None = None
        self._failure_message = ""
        self._rule_failure_message = ""
        workspace.on_plugin_failure = self._report_rule_failure

    def load_now(self) -> None:
        """Load before the app starts, for a rule that it is to start with. May raise BadValue."""
        self._stamps = self._current_stamps()
        remote, catalogue = self._read(lambda: None)
        remote.register(catalogue)

    def check(self) -> None:
        """Look for changed files and slow calls. The app calls this once a second.

        The first call also looks for installed packages, which would delay the first paint.
        """
        self._reload_if_changed()
        self._announce_slow_call()

    def cancel_slow_calls(self) -> bool:
        """Cancel the calls that take long, and return whether there was one."""
        slow_calls = self._slow_calls()
        for call in slow_calls:
            call.is_cancelled = True
        return bool(slow_calls)

    def _current_stamps(self) -> list[object]:
        return [file_stamp(Path(path)) for path in self._paths]

    def _read(self, checkpoint: Callable[[], None]) -> tuple[RemotePlugins, PluginCatalogue]:
        from ils_tui.io.plugin_files import read_plugin
        from ils_tui.plugins.remote import RemotePlugins

        remote = RemotePlugins([read_plugin(path) for path in self._paths], self._running_calls)
        return remote, remote.catalogue(checkpoint)

    def _reload_if_changed(self) -> None:
        stamps = self._current_stamps()
        if stamps == self._stamps or None in stamps:
            return
        self._stamps = stamps
        if self._reload_task is not None:
            self._reload_task.cancel()
        self._reload_task = self._background.start(self._reload, self._report_failure)

    def _reload(self, task: BackgroundTask) -> None:
        task.wait_for_typing_pause(_TYPING_PAUSE_SECONDS)
        if self._paths or installed_entry_points():
            remote, catalogue = self._read(task.checkpoint)
            task.deliver(self._register, remote, catalogue)

    def _register(self, remote: RemotePlugins, catalogue: PluginCatalogue) -> None:
        self._bar.remove_message(self._failure_message)
        self._bar.remove_message(self._rule_failure_message)
        old_rule = self._workspace.rule
        self._workspace.change_plugins(partial(remote.register, catalogue))
        if self._paths:
            names = [Path(path).name for path in self._paths]
            self._bar.show_message(f"Reloaded {listing(names)}.")
        if old_rule not in RULES:
            message = f"The rule '{old_rule}' is gone, so this is '{self._workspace.rule}'."
            self._bar.show_message(message, is_problem=True)
        for failure in catalogue.failures:
            self._bar.show_message(str(failure), is_problem=True)

    def _report_failure(self, error: Exception) -> None:
        if not isinstance(error, BadValue):
            raise error
        self._bar.remove_message(self._failure_message)
        self._failure_message = f"{error}. Until then, the last version that loaded stays."
        self._bar.show_message(self._failure_message, is_problem=True)

    def _report_rule_failure(self, error: BadValue) -> None:
        self._announce_slow_call()  # it is no longer running
        self._bar.remove_message(self._rule_failure_message)
        self._rule_failure_message = str(error)
        self._bar.show_message(self._rule_failure_message, is_problem=True)

    def _announce_slow_call(self) -> None:
        slow_calls = self._slow_calls()
        if self._announced_call in slow_calls:
            return
        if self._announced_call is not None:
            self._bar.remove_message(_slow_call_message(self._announced_call))
        self._announced_call = slow_calls[0] if slow_calls else None
        if self._announced_call is not None:
            self._bar.show_message(_slow_call_message(self._announced_call))

    def _slow_calls(self) -> list[PluginCall]:
        calls = list(self._running_calls)  # other threads change the set
        return [call for call in calls if monotonic() - call.started_at > _SLOW_SECONDS]


def _slow_call_message(call: PluginCall) -> str:
    return f"{call.subject[0].upper()}{call.subject[1:]} is still running; Esc cancels it."
