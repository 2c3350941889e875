"""The hunt, as the library offers it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ils_tui.bounds.check import Check
from ils_tui.bounds.hunting import hunt as hunting
from ils_tui.bounds.hunting.space import Space, default_rule, default_shape, fixed_by, start_from
from ils_tui.core.instance import Instance
from ils_tui.core.pacing import seconds_allowed
from ils_tui.core.user_code import load_installed
from ils_tui.files.loading import load
from ils_tui.generating.shape import shape_from


@dataclass(frozen=True)
class Hunt:
    """The worst instance found, with T* proved."""

    instance: Instance
    ratio: Fraction
    bound: Fraction | None
    """Its value on that instance; None in a hunt for the largest ratio."""
    tried: int
    check: Check

    @property
    def violated(self) -> bool:
        return self.bound is not None and self.ratio > self.bound


def hunt(
    bound: str | None = None,
    rule: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    first: bool = False,
    shrink: bool = True,
    start: Instance | str | os.PathLike[str] | None = None,
    fix: Iterable[str] | str = (),
    **shape: object,
) -> Hunt:
    """Search small instances for the largest ratio ÷ bound, or without one the largest ratio.

    The arguments are the flags of `ils-tui hunt`; `shape` has its ranges, as in `jobs="2:6"`.
    """
    load_installed()
    ranges = shape_from(default_shape(bound), shape)
    instance = load(start) if isinstance(start, str | os.PathLike) else start
    space = Space(
        bound, rule or default_rule(bound), ranges, instance and start_from(instance), fixed_by(fix)
    )
    outcome = hunting.hunt(
        space,
        seconds_allowed(time_limit, iterations),
        int(seed),
        iterations=iterations,
        shrinks=shrink,
        should_stop=lambda now: bool(first and bound and now.best and now.best.strain > 1),
    )
    find = outcome.find
    value = None if bound is None else find.bound
    return Hunt(find.instance, find.ratio, value, outcome.tried, hunting.checked(outcome))
