"""The sending of plug-ins to worker processes, and the reports of where their code hangs there."""

from __future__ import annotations

import pickle
import sys
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from time import monotonic, sleep
from traceback import walk_stack

from ils_tui.plugins.errors import SourceLine
from ils_tui.plugins.registry import CONJECTURES, PLUGIN_RULES, Conjecture, PluginRule
from ils_tui.util.errors import BadValue
from ils_tui.util.worker_pool import DIED, ParentLink, WorkerFinished

_REPORT_SECONDS = 0.3
_STUCK_SECONDS = 1.0


class PluginBundle:
    """Pickled plug-ins for worker processes.

    It also records where a worker last was in plug-in code, to report hangs and crashes.
    """

    def __init__(self, rule_names: Iterable[str], bound_names: Iterable[str]) -> None:
        """The names of built-in rules and bounds are ignored, since every worker has those."""
        rules = {name: PLUGIN_RULES[name] for name in rule_names if name in PLUGIN_RULES}
        conjectures = {name: CONJECTURES[name] for name in bound_names if name in CONJECTURES}
        self.data = _pack(rules, conjectures)
        """What a worker passes to `unpack`. It is empty if there are no plug-ins to send."""
        self._sources = _sources_of(rules, conjectures)
        self._running_line: SourceLine | None = None
        self._line_reported_at = monotonic()
        self._progressed_at = monotonic()

    def record_message(self, message: object) -> None:
        """Take note of any message from a worker. Raise what has gone wrong in a plug-in."""
        if isinstance(message, BadValue):
            raise message
        if isinstance(message, SourceLine):
            self._running_line = message
            self._line_reported_at = monotonic()
        elif isinstance(message, WorkerFinished) and message.failure == DIED and self._sources:
            location = self._running_line or self._sources[0]
            raise location.error("a process ended unexpectedly while it ran the plug-in")
        else:
            self._running_line = None
            self._progressed_at = monotonic()

    def stuck_at(self, seconds: float = _STUCK_SECONDS) -> SourceLine | None:
        """Return the plug-in's running line, if no worker has made progress for `seconds`."""
        is_in_plugin = monotonic() - self._line_reported_at < _STUCK_SECONDS
        is_stalled = monotonic() - self._progressed_at > seconds
        return self._running_line if is_in_plugin and is_stalled else None

    def interruption_notices(self) -> list[str]:
        """Return the notice to show after Ctrl-C if a plug-in hung, or else an empty list."""
        if location := self.stuck_at():
            return [f"{location.file}:{location.line}: the plug-in was interrupted"]
        return []


def _pack(rules: Mapping[str, PluginRule], conjectures: Mapping[str, Conjecture]) -> bytes:
    if not rules and not conjectures:
        return b""
    from ils_tui.plugins.pickling import pickle_by_value  # cloudpickle is slow to import

    try:
        return pickle_by_value((rules, conjectures))
    except Exception as error:
        raise _pickling_error(", ".join([*rules, *conjectures]), error) from error


@lru_cache(1)
def unpack(bundle_data: bytes) -> list[SourceLine]:
    """Register a bundle's rules and bounds in this process, and return where they are defined."""
    if not bundle_data:
        return []
    try:
        rules, conjectures = pickle.loads(bundle_data)
    except Exception as error:
        raise _pickling_error("the plug-in", error) from error
    PLUGIN_RULES.update(rules)
    CONJECTURES.update(conjectures)
    return _sources_of(rules, conjectures)


def unpack_and_watch(bundle_data: bytes, link: ParentLink) -> None:
    """Unpack a bundle in a worker, and from now on tell the parent where its code is running."""
    files = [source.file for source in unpack(bundle_data)]
    report_running_line(files, link.send)


def _sources_of(
    rules: Mapping[str, PluginRule], conjectures: Mapping[str, Conjecture]
) -> list[SourceLine]:
    sources = [rule.source for rule in rules.values()]
    sources += [conjecture.source for conjecture in conjectures.values()]
    return sources


def _pickling_error(subject: str, error: Exception) -> BadValue:
    problem = f"{subject} cannot be sent to another process ({error})"
    return BadValue(problem, "keep open files, locks and the like out of its globals")


def report_running_line(files: Iterable[str], send: Callable[[SourceLine], None]) -> None:
    """Start a thread that regularly sends the line of `files` that the calling thread is at."""
    watched_files = set(files)
    watched_thread = threading.get_ident()

    def watch() -> None:
        while innermost := sys._current_frames().get(watched_thread):
            for frame, line in walk_stack(innermost):
                if frame.f_code.co_filename in watched_files:
                    send(SourceLine(frame.f_code.co_filename, line))
                    break
            sleep(_REPORT_SECONDS)

    if watched_files:
        threading.Thread(target=watch, daemon=True).start()
