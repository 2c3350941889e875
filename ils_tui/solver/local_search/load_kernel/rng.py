"""The kernels' random number generator: Marsaglia's multiply-with-carry.

Its state never leaves 63 bits, so Python's integers and the compiled ones agree.
"""

from __future__ import annotations

from typing import Protocol

_MULTIPLIER = 2083801278
_LOW_BITS = 0xFFFFFFFF


class HasRng(Protocol):
    """The state of either kernel, as far as random numbers need it."""

    rng_state: int


def random_below(state: HasRng, count: int) -> int:
    """Return a random integer from 0 to `count` − 1."""
    return (_next_32_bits(state) * count) >> 32


def random_float(state: HasRng) -> float:
    """Return a random number strictly between 0 and 1, so that it has a logarithm."""
    return (_next_32_bits(state) + 0.5) / (_LOW_BITS + 1)


def _next_32_bits(state: HasRng) -> int:
    carry = state.rng_state >> 32
    state.rng_state = _MULTIPLIER * (state.rng_state & _LOW_BITS) + carry
    return state.rng_state & _LOW_BITS
