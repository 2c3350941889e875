"""Takes users' rules and bounds to another process, and tells where their code is stuck there."""

from __future__ import annotations

import pickle
import sys
import threading
from collections.abc import Callable, Iterable
from functools import lru_cache
from time import sleep
from traceback import walk_stack

from ils_tui.bounds.conjectures import CONJECTURES
from ils_tui.core.errors import BadValue
from ils_tui.core.rules import BUILT_IN, RULES
from ils_tui.core.user_code import Origin

_WATCH_SECONDS = 0.3


def pack(rules: Iterable[str], bounds: Iterable[str]) -> bytes:
    """Empty if all are built in. Code that the other process could not import goes along whole."""
    own = {name: RULES[name] for name in rules if name not in BUILT_IN}
    conjectures = {name: CONJECTURES[name] for name in bounds if name in CONJECTURES}
    if not (own or conjectures):
        return b""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps((own, conjectures)))
    except Exception as error:
        problem = f"{', '.join([*own, *conjectures])} cannot be sent to another process ({error})"
        raise BadValue(problem, "keep open files, locks and the like out of its globals") from error


@lru_cache(1)
def unpack(luggage: bytes) -> list[Origin]:
    """Registers them here. Gives where they are written."""
    own, conjectures = pickle.loads(luggage) if luggage else ({}, {})
    RULES.update(own)
    CONJECTURES.update(conjectures)
    code = [*(rule.explained for rule in own.values()), *(c.value for c in conjectures.values())]
    return [each.origin for each in code]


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
