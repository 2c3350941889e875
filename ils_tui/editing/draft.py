"""An instance under edit, which remembers where each row stood in the file that was opened."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple, TypeVar

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import START, FrozenDict, Group, Instance, Setups, freeze
from ils_tui.core.limits import MAX_JOBS, MAX_PROCESSORS
from ils_tui.core.names import Clash, group_or_processor_clash, job_clash
from ils_tui.core.numbers import ZERO

Origins = Sequence[int | None]
"""For each row, its number in the opened file; None for a row added since."""

Item = TypeVar("Item")


class Draft(NamedTuple):
    instance: Instance
    job_origins: Origins
    group_origins: Origins
    general_origins: Origins
    renamed_families: Mapping[str, str] = FrozenDict()
    """From the name in the opened file to the name now."""

    @classmethod
    def of(cls, instance: Instance) -> Draft:
        sizes = instance.job_count, len(instance.groups), len(instance.general)
        return cls(instance, range(sizes[0]), range(sizes[1]), range(sizes[2]))

    def with_groups(self, groups: Sequence[Group]) -> Draft:
        return self._replace(instance=replace(self.instance, groups=tuple(groups)))

    def with_setups(self, setups: Setups) -> Draft:
        return self._replace(instance=replace(self.instance, setups=setups))


def replaced(items: Sequence[Item], position: int, item: Item) -> tuple[Item, ...]:
    copy = list(items)
    copy[position] = item
    return tuple(copy)


def moved(size: int, source: int, destination: int) -> list[int]:
    """The old position of each row after one has moved."""
    order = list(range(size))
    order.insert(destination, order.pop(source))
    return order


def follow_origins(origins: Origins, sources: Origins) -> list[int | None]:
    """`sources` gives each new row's old position. Of two copies, the second counts as new."""
    return [
        None if source is None or source == previous else origins[source]
        for previous, source in zip((None, *sources), sources)
    ]


def free_name(name: str, taken: Container[str], suffix: str = "") -> str:
    stem = f"{name[:900]}{suffix}"
    numbered = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    return next(candidate for candidate in numbered if candidate not in taken)


def rearrange_jobs(draft: Draft, groups: Sequence[Group], sources: Origins) -> Draft:
    """New lists of jobs. `sources` gives each one's old number, so that its setups follow it."""
    if len(sources) > MAX_JOBS:
        raise BadValue(f"the limit is {MAX_JOBS:,} jobs", "split the instance")
    setups = draft.instance.setups
    if setups.matrix is not None:
        setups = setups._replace(matrix=_follow_matrix(setups.matrix, sources))
    elif setups.pairs:
        setups = setups._replace(pairs=_follow_pairs(setups.pairs, sources))
    draft = draft.with_groups(groups).with_setups(setups)
    draft = draft._replace(job_origins=follow_origins(draft.job_origins, sources))
    return _settle(draft, job_clash)


def settle_processors(draft: Draft) -> Draft:
    if len(draft.instance.processors) > MAX_PROCESSORS:
        raise BadValue(f"the limit is {MAX_PROCESSORS:,} processors", "delete one first")
    return _settle(draft, group_or_processor_clash)


def refuse_clash(clash: Clash | None) -> None:
    if clash is not None:
        raise BadValue(clash.problem, clash.remedy)


def _settle(draft: Draft, find_clash: Callable[[Instance], Clash | None]) -> Draft:
    """A row that moves may come to a default name that another was given. It gets its own."""
    while (clash := find_clash(draft.instance)) is not None:
        draft = draft._replace(instance=_with_free_name(draft.instance, clash))
    return draft


def _with_free_name(instance: Instance, clash: Clash) -> Instance:
    groups, row = instance.groups, clash.other
    if clash.kind == "job":
        row, position = instance.place_of(clash.other)
        job = instance.job(clash.other)._replace(name=free_name(clash.name, instance.job_names))
        group = groups[row]._replace(jobs=replaced(groups[row].jobs, position, job))
    elif clash.kind == "group":
        group = groups[row]._replace(name=free_name(clash.name, instance.group_names))
    else:
        name = free_name(clash.name, {processor.name for processor in instance.processors})
        if row >= len(groups):
            processor = instance.general[row - len(groups)]._replace(name=name)
            return replace(
                instance, general=replaced(instance.general, row - len(groups), processor)
            )
        group = groups[row]._replace(processor=name)
    return replace(instance, groups=replaced(groups, row, group))


def _follow_matrix(
    matrix: tuple[tuple[Fraction, ...], ...], sources: Origins
) -> tuple[tuple[Fraction, ...], ...]:
    columns = [-1 if source is None else source for source in sources]
    zeros = (ZERO,) * len(sources)
    return tuple(
        zeros if source is None else tuple(map((*matrix[source + 1], ZERO).__getitem__, columns))
        for source in (START, *sources)
    )


def _follow_pairs(
    pairs: Mapping[int, Mapping[int, Fraction]], sources: Origins
) -> Mapping[int, Mapping[int, Fraction]]:
    listed = {job for before, row in pairs.items() for job in (before, *row)}
    copies: dict[int, list[int]] = defaultdict(list, {START: [START]})
    for job, source in enumerate(sources):
        if source is not None and source in listed:
            copies[source].append(job)
    return freeze(
        {
            before: {job: time for old_job, time in row.items() for job in copies[old_job]}
            for old_before, row in pairs.items()
            for before in copies[old_before]
        }
    )
