"""Marsaglia's multiply-with-carry generator, whose state never leaves 63 bits."""

from __future__ import annotations

from typing import Protocol

_MULTIPLIER = 2083801278
_LOW_BITS = 0xFFFFFFFF


class Chance(Protocol):
    random: int


def below(s: Chance, count: int) -> int:
    """One of 0 to `count` − 1."""
    s.random = state = _MULTIPLIER * (s.random & _LOW_BITS) + (s.random >> 32)
    return (state & _LOW_BITS) * count >> 32


def share(s: Chance) -> float:
    """Between 0 and 1, and neither."""
    s.random = state = _MULTIPLIER * (s.random & _LOW_BITS) + (s.random >> 32)
    return ((state & _LOW_BITS) + 0.5) / (_LOW_BITS + 1)
