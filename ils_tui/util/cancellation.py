"""How long computations are limited, cancelled or made to wait."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from math import inf
from typing import TypeVar

Checkpoint = Callable[[], None]
"""Called every few milliseconds. It may block, or raise Cancelled."""

Item = TypeVar("Item")

DEFAULT_TIME_LIMIT = 10.0
_BATCH = 2048


class Cancelled(Exception):
    """The result is no longer wanted."""


def no_checkpoint() -> None:
    """The checkpoint that never interrupts."""


def seconds_allowed(time_limit: float | None, iterations: int | None) -> float:
    """A search that is limited by iterations has no time limit, unless one is given."""
    if time_limit is not None:
        return time_limit
    return DEFAULT_TIME_LIMIT if iterations is None else inf


def drain(items: Iterable[Item], checkpoint: Checkpoint, batch: int = 1024) -> list[Item]:
    iterator = iter(items)
    drained: list[Item] = []
    with no_cycle_collection():
        while chunk := list(islice(iterator, batch)):
            drained += chunk
            checkpoint()
    return drained


def batches(items: Sequence[Item], checkpoint: Checkpoint) -> Iterator[Sequence[Item]]:
    for first in range(0, len(items), _BATCH):
        checkpoint()
        yield items[first : first + _BATCH]


@contextmanager
def no_cycle_collection() -> Iterator[None]:
    """Building a million records makes the collector rescan them all, several times over."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
