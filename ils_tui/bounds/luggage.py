"""Takes users' rules and bounds to another process, and tells where their code is stuck there."""

from __future__ import annotations

import pickle
import sys
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from time import monotonic, sleep
from traceback import walk_stack
from typing import Any

from ils_tui.bounds.conjectures import CONJECTURES
from ils_tui.core.errors import BadValue
from ils_tui.core.rules import BUILT_IN, RULES
from ils_tui.core.user_code import Origin
from ils_tui.optimum.children import DIED, Finished, Link

_WATCH_SECONDS, _STUCK_SECONDS = 0.3, 1.0


class Luggage:
    """The rules and bounds for some children, and what those have said about them since."""

    def __init__(self, rules: Iterable[str], bounds: Iterable[str]) -> None:
        own = {name: RULES[name] for name in rules if name not in BUILT_IN}
        conjectures = {name: CONJECTURES[name] for name in bounds if name in CONJECTURES}
        self._origins = _origins(own, conjectures)
        self._place: Origin | None = None
        self._last_progress = self._last_seen = monotonic()
        self.data = b""
        """Empty if all are built in. Code that a child could not import goes along whole."""
        if own or conjectures:
            from ils_tui.bounds.packing import packed

            try:
                self.data = packed((own, conjectures))
            except Exception as error:
                raise _unsendable(", ".join([*own, *conjectures]), error) from error

    def hear(self, message: object) -> None:
        """Any message from a child. Raises what has gone wrong in users' code."""
        if isinstance(message, BadValue):
            raise message
        if isinstance(message, Origin):
            self._place, self._last_seen = message, monotonic()
        elif isinstance(message, Finished) and message.failure == DIED and self._origins:
            place = self._place or self._origins[0]
            raise place.error("a process ended unexpectedly while it ran the plug-in")
        else:
            self._place, self._last_progress = None, monotonic()

    def stuck_at(self, seconds: float = _STUCK_SECONDS) -> Origin | None:
        """Where users' code stands, if no child has got on for so long."""
        is_still_there = monotonic() - self._last_seen < _STUCK_SECONDS
        is_stuck = is_still_there and monotonic() - self._last_progress > seconds
        return self._place if is_stuck else None

    def interruption(self) -> list[str]:
        """What to say after Ctrl-C."""
        place = self.stuck_at()
        return [f"{place.file}:{place.line}: the plug-in was interrupted"] if place else []


@lru_cache(1)
def unpack(luggage: bytes) -> list[Origin]:
    """Registers them here. Gives where they are written."""
    try:
        own, conjectures = pickle.loads(luggage) if luggage else ({}, {})
    except Exception as error:
        raise _unsendable("the plug-in", error) from error
    RULES.update(own)
    CONJECTURES.update(conjectures)
    return _origins(own, conjectures)


def unpack_and_watch(luggage: bytes, link: Link) -> None:
    report_place([origin.file for origin in unpack(luggage)], link.send)


def _origins(own: Mapping[str, Any], conjectures: Mapping[str, Any]) -> list[Origin]:
    code = [*(rule.explained for rule in own.values()), *(c.value for c in conjectures.values())]
    return [each.origin for each in code]


def _unsendable(what: str, error: Exception) -> BadValue:
    problem = f"{what} cannot be sent to another process ({error})"
    return BadValue(problem, "keep open files, locks and the like out of its globals")


def report_place(files: Iterable[str], send: Callable[[Origin], None]) -> None:
    """From now on, now and then: the line of those files at which this thread stands."""
    thread, watched = threading.get_ident(), set(files)

    def watch() -> None:
        while frame := sys._current_frames().get(thread):
            places = (Origin(f.f_code.co_filename, line) for f, line in walk_stack(frame))
            if place := next((place for place in places if place.file in watched), None):
                send(place)
            sleep(_WATCH_SECONDS)

    if watched:
        threading.Thread(target=watch, daemon=True).start()
