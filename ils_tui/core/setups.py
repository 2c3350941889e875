"""Which setup applies between two jobs, and the extremes over all predecessors."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from fractions import Fraction
from typing import Literal, NamedTuple

from ils_tui.core.instance import START, Instance
from ils_tui.core.numbers import ZERO
from ils_tui.core.scaled import Scaled

SetupSource = Literal["matrix", "pair", "own", "family", "formula", "none"]


class Setup(NamedTuple):
    time: Fraction
    source: SetupSource


class LeastAlpha(NamedTuple):
    """The largest w(before, job) / t(job), and a pair that reaches it (None without setups)."""

    value: Fraction
    pair: tuple[int, int] | None


def setup_between(instance: Instance, before: int, job: int) -> Setup:
    """w(before, job), and the part of the file that gives it."""
    setups, details = instance.setups, instance.job(job)
    if setups.matrix is not None:
        return Setup(setups.matrix[before + 1][job], "matrix")
    if (time := setups.pairs.get(before, {}).get(job)) is not None:
        return Setup(time, "pair")
    if details.setup is not None:
        return Setup(details.setup, "own")
    row = setups.families.get(instance.family_of(before), {})
    if (time := row.get(instance.family_of(job))) is not None:
        return Setup(time, "family")
    if setups.constant or setups.factor:
        return Setup(setups.constant + setups.factor * details.time, "formula")
    return Setup(ZERO, "none")


def least_alpha(instance: Instance) -> LeastAlpha:
    scaled = instance.scaled
    worst_job, worst_setup, worst_time = None, 0, 1
    for job, (setup, time) in enumerate(zip(extreme_setups(scaled, max), scaled.times)):
        if setup * worst_time > worst_setup * time:
            worst_job, worst_setup, worst_time = job, setup, time
    if worst_job is None:
        return LeastAlpha(ZERO, None)
    setup_of = scaled.setup_function()
    before = next(
        before
        for before in range(START, instance.job_count)
        if before != worst_job and setup_of(before, worst_job) == worst_setup
    )
    return LeastAlpha(Fraction(worst_setup, worst_time), (before, worst_job))


def extreme_setups(
    scaled: Scaled, pick: Callable[..., int], *, other_families: bool = False
) -> list[int]:
    """For each job, the `min` or `max` of its setup over all predecessors, `start` included.

    With `other_families`, jobs of its own family do not count as predecessors.
    The work is linear in the size of the file: pairs that it does not list are not visited.
    """
    family = scaled.family
    if scaled.matrix is not None:
        columns = enumerate(zip(*scaled.matrix))
        if other_families:
            return [
                pick(setup for setup, name in zip(column, family) if name != family[job])
                for job, column in columns
            ]
        return [pick(column[:job] + column[job + 1 :]) for job, column in columns]
    if not scaled.order_matters:
        return scaled.fallback

    members = Counter(family)
    table = _FamilyColumns(scaled, members, largest_first=pick is max)
    pairs_into: dict[int, dict[int, int]] = defaultdict(dict)
    for before, row in scaled.pairs.items():
        for job, setup in row.items():
            if before != job and not (other_families and family[before] == family[job]):
                pairs_into[job][before] = setup

    extremes = []
    known: dict[tuple[str, str | None], tuple[list[int], bool]] = {}
    for job, kind in enumerate(zip(family, scaled.column)):
        listed = pairs_into.get(job)
        if listed or kind not in known:
            excluded = Counter(family[before] for before in listed or ())
            excluded[kind[0]] += members[kind[0]] if other_families else 1
            candidates, falls_back = table.reachable(kind[1], excluded)
            if listed:
                candidates = [*candidates, *listed.values()]
            else:
                known[kind] = candidates, falls_back
        else:
            candidates, falls_back = known[kind]
        extremes.append(pick([scaled.fallback[job], *candidates] if falls_back else candidates))
    return extremes


class _FamilyColumns:
    """The family table by column, kept to the families that some job has."""

    def __init__(self, scaled: Scaled, members: Counter[str], largest_first: bool) -> None:
        self._members = members
        self._total = len(scaled.family)
        self._columns: dict[str | None, dict[str, int]] = defaultdict(dict)
        entries = (
            (setup, before, after)
            for before, row in scaled.families.items()
            if before in members
            for after, setup in row.items()
        )
        self._covered: Counter[str | None] = Counter()
        for setup, before, after in sorted(entries, reverse=largest_first):
            self._columns[after][before] = setup
            self._covered[after] += members[before]

    def reachable(self, column: str | None, excluded: Counter[str]) -> tuple[list[int], bool]:
        """Leaving out some predecessors: the extreme entry that one still uses, if any, and
        whether one has no entry at all."""
        entries = self._columns.get(column, {})
        in_use = (setup for name, setup in entries.items() if self._members[name] > excluded[name])
        extreme = next(in_use, None)
        without_entry = self._total - self._covered[column]
        without_entry -= sum(count for name, count in excluded.items() if name not in entries)
        return [] if extreme is None else [extreme], without_entry > 0
