"""The helpers that make the flat arrays of both kernels.

The kernels hold memoryviews, because uncompiled these are indexed much faster than NumPy arrays,
and give Python's own numbers.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from random import Random
from typing import Any, cast

import numpy as np

from ils_tui.solver.local_search.load_kernel.data import Floats, Ints
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.time_grid import TimeGrid

_MOST_TIME_BITS = 500  # well within a float's range

Fields = dict[str, Any]
"""Some fields of a kernel's problem, by name. Each is an integer or a NumPy array."""


def ints(values: Iterable[int]) -> Array:
    return np.fromiter(values, np.int64)


def time_unit(grid: TimeGrid) -> int:
    """Return the ticks in which the kernels count the jobs' times.

    It is their greatest common divisor, unless the times would then be too large for floats.
    """
    longest = max(grid.scaled.whole_times) // grid.time_gcd
    return grid.time_gcd << max(0, longest.bit_length() - _MOST_TIME_BITS)


def floats(values: Iterable[float | Fraction]) -> Array:
    return np.fromiter(values, np.float64)


def list_starts(lengths: Array) -> Array:
    """Return where lists of these lengths start when laid end to end, and last where they end."""
    return np.concatenate([[0], np.cumsum(lengths)])


def as_views(fields: Fields) -> Fields:
    """Return the fields with each array as a memoryview."""
    return {
        name: value if isinstance(value, int) else memoryview(value)
        for name, value in fields.items()
    }


def int_view(length: int) -> Ints:
    """Return a new array of zeros, for a kernel's state."""
    return cast(Ints, np.zeros(length, np.int64).data)


def float_view(length: int) -> Floats:
    """Return a new array of zeros, for a kernel's state."""
    return cast(Floats, np.zeros(length, np.float64).data)


def initial_rng_state(seed: int) -> int:
    """Return a state for the kernels' generator. It is never 0, where the generator would stay."""
    return 1 + Random(seed).getrandbits(62)
