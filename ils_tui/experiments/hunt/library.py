"""The library's `hunt` function and its result."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ils_tui.experiments.generator.shape import shape_from
from ils_tui.experiments.hunt.runner import HuntProgress, check_outcome, run_hunt
from ils_tui.experiments.hunt.search_space import (
    SearchSpace,
    default_rule,
    default_shape,
    parse_aspects,
    prepare_start,
)
from ils_tui.io.api import load
from ils_tui.model.instance import Instance
from ils_tui.plugins.installed import load_installed
from ils_tui.theory.check import Check
from ils_tui.util.cancellation import seconds_allowed


@dataclass(frozen=True)
class Hunt:
    """The worst instance that a hunt found, with T* proved.

    Attributes:
        instance: The instance, after any shrinking.
        ratio: The rule's makespan / T* on it.
        bound: The bound's value on it; None in a hunt for the largest ratio.
        tried: The number of instances that the search tried.
        check: The full bound check of the instance.

    Example:
        >>> import ils_tui
        >>> found = ils_tui.hunt("guarantee", iterations=50, jobs="2:4")
        >>> found.tried, found.violated
        (50, False)
    """

    instance: Instance
    ratio: Fraction
    bound: Fraction | None
    tried: int
    check: Check

    @property
    def violated(self) -> bool:
        """Whether the instance is a counterexample to the bound."""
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
    """Search small instances for the largest ratio ÷ bound, as `ils-tui hunt` does.

    Args:
        bound: The name of the bound to test. Without one, the largest ratio is sought.
        rule: The rule to test; by default, the one that the bound is about.
        time_limit: The most seconds to take; by default 10, or no limit with `iterations`.
        seed: The seed of the search.
        iterations: The number of instances to try. The same seed then gives the same result.
        first: Whether to stop at the first counterexample.
        shrink: Whether to make the result smaller, so that it can be checked by hand.
        start: An instance or a file to start from, in place of random instances.
        fix: The aspects of `start` to leave alone: any of "jobs", "times", "order", "speeds",
            "setups", "groups" and "processors".
        **shape: The ranges of the instances, named as the flags are, as in `jobs="2:6"`.

    Returns:
        The worst instance found, with its ratio.

    Raises:
        ValueError: An argument is not valid, or the bound applies to no instance tried.
        PluginError: A plug-in fails. The error's `instance` is the one that it failed on.

    Example:
        >>> import ils_tui
        >>> identical = {"groups": 1, "general": 1, "speeds": 1, "setup": "none"}
        >>> ils_tui.hunt(rule="ls", iterations=300, jobs=3, times="1:2", **identical).ratio
        Fraction(3, 2)
    """
    load_installed()
    ranges = shape_from(default_shape(bound), shape)
    if isinstance(start, str | os.PathLike):
        start = load(start)
    if start is not None:
        start = prepare_start(start)
    space = SearchSpace(bound, rule or default_rule(bound), ranges, start, parse_aspects(fix))

    def should_stop(progress: HuntProgress) -> bool:
        if not (first and bound) or progress.best is None:
            return False
        return progress.best.ratio_to_bound > 1

    outcome = run_hunt(
        space,
        seconds_allowed(time_limit, iterations),
        int(seed),
        iterations=iterations,
        with_shrinking=shrink,
        should_stop=should_stop,
    )
    find = outcome.find
    value = None if bound is None else find.bound
    return Hunt(find.instance, find.ratio, value, outcome.tried, check_outcome(outcome))
