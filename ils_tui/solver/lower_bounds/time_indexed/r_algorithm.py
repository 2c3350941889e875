"""Shor's r-algorithm, which maximises a concave function from its values and subgradients.

Plain subgradient steps zigzag across the ridges of a Lagrangian dual. This method shrinks space
across each ridge that it meets, so that later steps go along it. The rule for the length of a step
is from Stetsyuk's ralgb5.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ils_tui.solver.setup_matrix import Array

_DILATION = 4
_STEP_GROWTH = 1.3  # after every few steps that do not pass the top
_STEPS_PER_GROWTH = 3


class PriceTrial(NamedTuple):
    """Some prices, with the bound that they prove and the direction in which it rises."""

    prices: Array
    cost: int
    subgradient: Array


def maximise(
    try_prices: Callable[[Array], PriceTrial],
    prices: Array,
    target: Callable[[], int],
    tolerance: float,
) -> Iterator[PriceTrial]:
    """Yield the best trial so far after each trial, for a caller to stop when it likes.

    `target` gives a value that the caller does not expect to pass, which may fall as time goes on.
    The method ends there, or once a step could gain no more than `tolerance` of what is left to it.
    """
    best = trial = try_prices(prices)
    yield best
    basis = np.eye(len(prices))
    step = 0.0
    while (gap := target() - best.cost) > 0:
        gradient = trial.subgradient @ basis
        slope = float(np.linalg.norm(gradient))
        if not slope:
            return
        step = step or gap / slope
        if step * slope < tolerance * gap:
            return

        direction = basis @ gradient / slope
        if not direction @ trial.subgradient > 0:
            return  # space has shrunk beyond what floats can hold
        before = trial
        step_count = 0
        while direction @ trial.subgradient > 0 and best.cost < target():
            prices = prices + step * direction
            trial = try_prices(prices)
            if trial.cost > best.cost:
                best = trial
            yield best
            step_count += 1
            if step_count % _STEPS_PER_GROWTH == 0:
                step *= _STEP_GROWTH

        across = (trial.subgradient - before.subgradient) @ basis
        if length := np.linalg.norm(across):
            across /= length
            basis -= np.outer((1 - 1 / _DILATION) * (basis @ across), across)
