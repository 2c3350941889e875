"""The statistics of a study's trials. A figure whose optimum is not proved stays an interval."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import cos, pi, sin, sqrt, tan
from statistics import fmean, stdev
from typing import NamedTuple

from ils_tui.experiments.trials import Trial

CONFIDENCE = 0.95
_MAX_DEGREES_OF_FREEDOM = 5_000  # beyond it, the quantile changes by less than 0.001
_BISECTION_STEPS = 50


class Tally(NamedTuple):
    """The counts of one bound's verdicts in some trials."""

    violated: int
    undecided: int
    applicable: int


class Summary(NamedTuple):
    """The statistics of the ratio makespan / T*, for one rule at one value of the varied flag.

    Under another objective they are of the ratio to its optimum or, if that may be 0, of the
    excess over it. `mean` and `worst` give the least and the most that the figure can be. If every
    optimum is proved, the two are equal.
    """

    value: str
    rule: str
    runs: int
    proved: int
    """The number of runs whose optimum is proved."""
    mean: tuple[float, float]
    confidence: tuple[float, float] | None
    """The 95% interval of the mean, by Student's t. None for a single run."""
    worst: tuple[Fraction, Fraction]
    worst_seed: int
    """The seed of the instance whose figure is proved highest."""
    bounds: dict[str, Tally]


def summarise(trials: Sequence[Trial], of_ratios: bool = True) -> Summary:
    """Return the statistics of trials that all have the same value and rule."""
    ranges = [trial.ratio_range if of_ratios else trial.excess_range for trial in trials]
    lower_ends, upper_ends = zip(*ranges)
    lows = [float(figure) for figure in lower_ends]
    highs = [float(figure) for figure in upper_ends]
    worst_trial = trials[lower_ends.index(max(lower_ends))]
    first = trials[0]
    return Summary(
        value=first.value,
        rule=first.rule,
        runs=len(trials),
        proved=sum(1 for trial in trials if trial.proved),
        mean=(fmean(lows), fmean(highs)),
        confidence=_confidence_interval(lows, highs),
        worst=(max(lower_ends), max(upper_ends)),
        worst_seed=worst_trial.seed,
        bounds={bound: _tally(bound, trials) for bound in first.verdicts},
    )


def _confidence_interval(lows: list[float], highs: list[float]) -> tuple[float, float] | None:
    """Return the lower end of the interval for `lows`, and the upper end of that for `highs`."""
    count = len(lows)
    if count < 2:
        return None
    factor = t_quantile(min(count - 1, _MAX_DEGREES_OF_FREEDOM)) / sqrt(count)
    return fmean(lows) - factor * stdev(lows), fmean(highs) + factor * stdev(highs)


def _tally(bound: str, trials: Sequence[Trial]) -> Tally:
    verdicts = Counter(trial.verdicts[bound] for trial in trials)
    applicable = len(trials) - verdicts["not_applicable"]
    return Tally(verdicts["violated"], verdicts["undecided"], applicable)


@cache
def t_quantile(degrees_of_freedom: int) -> float:
    """Return the two-sided quantile of Student's t for `CONFIDENCE`, found by bisection.

    SciPy would be a large dependency for this one number.
    """
    low = 0.0
    high = pi / 2
    for _ in range(_BISECTION_STEPS):
        angle = (low + high) / 2
        if _t_probability(angle, degrees_of_freedom) < CONFIDENCE:
            low = angle
        else:
            high = angle
    return sqrt(degrees_of_freedom) * tan(low)


def _t_probability(angle: float, degrees_of_freedom: int) -> float:
    """Return the probability that |t| < √(degrees of freedom) × tan(angle), by a finite series."""
    is_odd = degrees_of_freedom % 2 == 1
    first_power = 1 if is_odd else 0
    term = cos(angle) if is_odd else 1.0
    series = 0.0
    for power in range(first_power, degrees_of_freedom - 1, 2):
        series += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    if is_odd:
        return (angle + sin(angle) * series) * 2 / pi
    return sin(angle) * series
