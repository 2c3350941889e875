"""An instance under edit, which remembers where each row stood in the file that was opened."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import compress, count
from operator import itemgetter
from typing import Any, NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.names import NameClash, group_or_processor_clash, job_clash
from ils_tui.model.parts import START, GeneralProcessor, Group, Job, Setups
from ils_tui.util.errors import BadValue
from ils_tui.util.frozen import FrozenDict, freeze
from ils_tui.util.limits import MAX_JOBS, MAX_PROCESSORS
from ils_tui.util.numbers import ZERO

Origins = Sequence[int | None]
"""For each row, its number in the opened file; None for a row added since."""


class Draft(NamedTuple):
    instance: Instance
    job_origins: Origins
    group_origins: Origins
    general_origins: Origins
    renamed_families: Mapping[str, str] = FrozenDict()
    """From the name in the opened file to the name now."""
    renamed_calendars: Mapping[str, str] = FrozenDict()

    @classmethod
    def of(cls, instance: Instance) -> Draft:
        sizes = instance.job_count, len(instance.groups), len(instance.general)
        return cls(instance, range(sizes[0]), range(sizes[1]), range(sizes[2]))

    def with_lists(self, lists: Mapping[int, Sequence[Job]]) -> Draft:
        """Replaces these lists of jobs. The one after the groups' is that of no group."""
        instance = self.instance
        groups = tuple(
            group._replace(jobs=tuple(lists[number])) if number in lists else group
            for number, group in enumerate(instance.groups)
        )
        ungrouped = tuple(lists.get(len(groups), instance.ungrouped))
        return self._replace(instance=replace(instance, groups=groups, ungrouped=ungrouped))

    def with_jobs(self, jobs: Mapping[int, Job]) -> Draft:
        lists: dict[int, list[Job]] = {}
        for job, details in jobs.items():
            group, position = self.instance.place_of(job)
            if group not in lists:
                lists[group] = list(self.instance.lists[group])
            lists[group][position] = details
        return self.with_lists(lists)

    def with_processors(self, changes: Mapping[int, Mapping[str, Any]]) -> Draft:
        """By processor, keywords for its group or its general-purpose record."""
        if not changes:
            return self
        instance, first = self.instance, len(self.instance.groups)
        groups, general = list(instance.groups), list(instance.general)
        for k, attributes in changes.items():
            if k < first:
                groups[k] = groups[k]._replace(**attributes)
            else:
                general[k - first] = general[k - first]._replace(**attributes)
        instance = replace(instance, groups=tuple(groups), general=tuple(general))
        return self._replace(instance=instance)

    def with_setups(self, setups: Setups, processor: int | None = None) -> Draft:
        """The processor's own section, or the shared one."""
        if processor is not None:
            return self.with_processors({processor: {"setups": setups}})
        return self._replace(instance=replace(self.instance, setups=setups))

    def with_each_section(self, change: Callable[[Setups], Setups]) -> Draft:
        """Sections that are one object stay so, which keeps a copy free until it is edited."""
        old = setup_sections(self.instance)
        new = {key: change(setups) for key, setups in {id(s): s for s in old.values()}.items()}
        changed = {k: new[id(setups)] for k, setups in old.items() if new[id(setups)] is not setups}
        draft = self.with_setups(changed.pop(None)) if None in changed else self
        return draft.with_processors(
            {k: {"setups": s} for k, s in changed.items() if k is not None}
        )


def setup_sections(instance: Instance) -> dict[int | None, Setups]:
    """The shared setup section under None, then each processor's own."""
    found: dict[int | None, Setups] = {None: instance.setups}
    records: list[Group | GeneralProcessor] = [*instance.groups, *instance.general]
    found.update(
        (k, record.setups) for k, record in enumerate(records) if record.setups is not None
    )
    return found


def order_after_move(size: int, source: int, destination: int) -> list[int]:
    """The old position of each row after one has moved."""
    order = list(range(size))
    order.insert(destination, order.pop(source))
    return order


def reordered_origins(origins: Origins, sources: Origins) -> list[int | None]:
    """`sources` gives each new row's old position. Of two copies, the second counts as new."""
    return [
        None if source is None or source == previous else origins[source]
        for previous, source in zip((None, *sources), sources)
    ]


def unused_name(name: str, taken: Container[str], suffix: str = "") -> str:
    stem = f"{name[:900]}{suffix}"
    numbered = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    return next(candidate for candidate in numbered if candidate not in taken)


def update_job_references(draft: Draft, sources: Origins) -> Draft:
    """For a draft with new lists. `sources` gives each job's old number, for what names it."""
    if len(sources) > MAX_JOBS:
        raise BadValue(f"the limit is {MAX_JOBS:,} jobs", "split the instance")

    def follow(setups: Setups) -> Setups:
        if setups.matrix is not None:
            return setups._replace(matrix=_follow_matrix(setups.matrix, sources))
        if setups.pairs:
            return setups._replace(pairs=_follow_pairs(setups.pairs, sources))
        return setups

    draft = _follow_plan(_follow_first(draft.with_each_section(follow), sources), sources)
    draft = draft._replace(job_origins=reordered_origins(draft.job_origins, sources))
    return _settle(draft, job_clash)


def resolve_processor_clashes(draft: Draft) -> Draft:
    if len(draft.instance.processors) > MAX_PROCESSORS:
        raise BadValue(f"the limit is {MAX_PROCESSORS:,} processors", "delete one first")
    return _settle(draft, group_or_processor_clash)


def refuse_clash(clash: NameClash | None) -> None:
    if clash is not None:
        raise BadValue(clash.problem, clash.remedy)


def _settle(draft: Draft, find_clash: Callable[[Instance], NameClash | None]) -> Draft:
    """A row that moves may come to a default name that another was given. It gets its own."""
    while (clash := find_clash(draft.instance)) is not None:
        draft = _with_free_name(draft, clash)
    return draft


def _with_free_name(draft: Draft, clash: NameClash) -> Draft:
    instance, row = draft.instance, clash.other
    if clash.kind == "job":
        name = unused_name(clash.name, instance.job_names)
        return draft.with_jobs({row: instance.job(row)._replace(name=name)})
    if clash.kind == "group":
        return draft.with_processors({row: {"name": unused_name(clash.name, instance.group_names)}})
    name = unused_name(clash.name, {processor.name for processor in instance.processors})
    key = "processor" if row < len(instance.groups) else "name"
    return draft.with_processors({row: {key: name}})


def _follow_first(draft: Draft, sources: Origins) -> Draft:
    """A deleted job leaves `first`, and a copy does not enter it."""
    records: list[Group | GeneralProcessor] = [*draft.instance.groups, *draft.instance.general]
    fixed = {k: record.first for k, record in enumerate(records) if record.first}
    if not fixed:
        return draft
    listed: set[int | None] = {job for jobs in fixed.values() for job in jobs}
    found = list(compress(count(), map(listed.__contains__, sources)))
    now = {sources[job]: job for job in reversed(found)}
    return draft.with_processors(
        {k: {"first": tuple(now[j] for j in jobs if j in now) or None} for k, jobs in fixed.items()}
    )


def _follow_plan(draft: Draft, sources: Origins) -> Draft:
    """Likewise."""
    if (plan := draft.instance.plan) is None:
        return draft
    now = dict(zip(reversed(sources), reversed(range(len(sources)))))
    queues = [[now[job] for job in queue if job in now] for queue in plan]
    return draft._replace(instance=draft.instance.with_plan(queues))


def reorder_plan_queues(draft: Draft, sources: Origins) -> Draft:
    """`sources` gives each processor's old number. A copy starts with an empty queue."""
    if (plan := draft.instance.plan) is None:
        return draft
    places = reordered_origins(range(len(plan)), sources)
    return draft._replace(
        instance=draft.instance.with_plan([() if k is None else plan[k] for k in places])
    )


def _follow_matrix(
    matrix: tuple[tuple[Fraction, ...], ...], sources: Origins
) -> tuple[tuple[Fraction, ...], ...]:
    # The two spare columns make `pick` give a tuple even for fewer than two jobs.
    pick = itemgetter(*(-1 if source is None else source for source in sources), -1, -1)
    zeros = (ZERO,) * len(sources)
    return tuple(
        zeros if source is None else pick(matrix[source + 1] + (ZERO,))[:-2]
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
