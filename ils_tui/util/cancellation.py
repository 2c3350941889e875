"""How long computations are limited, cancelled or made to wait."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from math import inf
from time import monotonic
from typing import TypeVar

Checkpoint = Callable[[], None]
"""A function that long work calls every few milliseconds. It may block, or raise Cancelled."""

Item = TypeVar("Item")

DEFAULT_TIME_LIMIT = 10.0  # seconds
_BATCH_SIZE = 2048


class Cancelled(Exception):
    """The exception by which a checkpoint stops work whose result is no longer needed."""


class OutOfTime(Exception):
    """The exception by which a checkpoint stops work that has used up its share of the time."""


def no_checkpoint() -> None:
    """Do nothing. This is the checkpoint that never interrupts."""


def checkpoint_until(deadline: float, outer: Checkpoint) -> Checkpoint:
    """Return a checkpoint that calls another, and raises OutOfTime after the deadline."""

    def checkpoint() -> None:
        outer()
        if monotonic() > deadline:
            raise OutOfTime

    return checkpoint


def seconds_allowed(time_limit: float | None, iterations: int | None) -> float:
    """Return a search's time limit. One that is limited by iterations has none by default."""
    if time_limit is not None:
        return time_limit
    return DEFAULT_TIME_LIMIT if iterations is None else inf


def drain(items: Iterable[Item], checkpoint: Checkpoint, batch: int = 1024) -> list[Item]:
    """Return the items as a list, and call `checkpoint` after every `batch` of them."""
    iterator = iter(items)
    drained: list[Item] = []
    with no_cycle_collection():
        while chunk := list(islice(iterator, batch)):
            drained += chunk
            checkpoint()
    return drained


def batches(items: Sequence[Item], checkpoint: Checkpoint) -> Iterator[Sequence[Item]]:
    """Yield the items in slices, and call `checkpoint` before each."""
    for first in range(0, len(items), _BATCH_SIZE):
        checkpoint()
        yield items[first : first + _BATCH_SIZE]


@contextmanager
def no_cycle_collection() -> Iterator[None]:
    """Pause the garbage collector, which would rescan a million new records several times over."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
