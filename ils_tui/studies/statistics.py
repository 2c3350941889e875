"""What the trials of one rule at one value come to. An unproved ratio stays an interval."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import cos, pi, sin, sqrt, tan
from statistics import fmean, stdev
from typing import NamedTuple

from ils_tui.studies.trials import Trial

CONFIDENCE = 0.95
_MOST_FREEDOM = 5_000  # beyond it, the quantile changes by less than 0.001


class Tally(NamedTuple):
    """Of a bound's verdicts."""

    violated: int
    undecided: int
    applicable: int


class Summary(NamedTuple):
    """A pair is the least and the most that its figure can be; if all are proved, they meet."""

    value: str
    rule: str
    runs: int
    proved: int
    mean: tuple[float, float]
    confidence: tuple[float, float] | None
    """The 95% interval of the mean, by Student's t. None for a single run."""
    worst: tuple[Fraction, Fraction]
    worst_seed: int
    """Of the instance whose ratio is proved highest."""
    bounds: dict[str, Tally]


def summarise(trials: Sequence[Trial]) -> Summary:
    least, most = zip(*(trial.ratio_range for trial in trials))
    lows, highs = list(map(float, least)), list(map(float, most))
    confidence = None
    if (count := len(trials)) > 1:
        factor = t_quantile(min(count - 1, _MOST_FREEDOM)) / sqrt(count)
        confidence = fmean(lows) - factor * stdev(lows), fmean(highs) + factor * stdev(highs)
    bounds = {}
    for bound in trials[0].verdicts:
        verdicts = Counter(trial.verdicts[bound] for trial in trials)
        applicable = count - verdicts["not_applicable"]
        bounds[bound] = Tally(verdicts["violated"], verdicts["undecided"], applicable)
    return Summary(
        trials[0].value,
        trials[0].rule,
        count,
        sum(trial.proved for trial in trials),
        (fmean(lows), fmean(highs)),
        confidence,
        (max(least), max(most)),
        trials[least.index(max(least))].seed,
        bounds,
    )


@cache
def t_quantile(freedom: int) -> float:
    """Two-sided. SciPy would be a large dependency for this one number."""
    low, high = 0.0, pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        low, high = (angle, high) if _within(angle, freedom) < CONFIDENCE else (low, angle)
    return sqrt(freedom) * tan(low)


def _within(angle: float, freedom: int) -> float:
    """The chance that |t| < √freedom × tan(angle), a finite series for whole degrees of freedom."""
    is_odd, total = freedom % 2, 0.0
    term = cos(angle) if is_odd else 1.0
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + sin(angle) * total) * 2 / pi if is_odd else sin(angle) * total
