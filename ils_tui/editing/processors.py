"""Edits to groups and processors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ils_tui.core.errors import BadValue
from ils_tui.core.fields import GENERAL_FIELDS, GROUP_FIELDS
from ils_tui.core.instance import GeneralProcessor, Group, Instance
from ils_tui.core.names import group_or_processor_clash
from ils_tui.editing.draft import (
    Draft,
    Origins,
    follow_origins,
    free_name,
    moved,
    rearrange_jobs,
    refuse_clash,
    replaced,
    settle_processors,
)
from ils_tui.editing.jobs import copy_of, pinned
from ils_tui.editing.setups import delete_family, rename_families, table_families


def set_group(draft: Draft, group: int, key: str, text: str) -> Draft:
    instance = draft.instance
    current = instance.groups[group]
    edited = current._replace(**GROUP_FIELDS[key].changes(text, current, instance, group))
    draft = draft.with_groups(replaced(instance.groups, group, edited))
    refuse_clash(group_or_processor_clash(draft.instance))
    return _keep_families(draft, instance, range(len(instance.groups)))


def add_group(draft: Draft, position: int) -> Draft:
    return _rearrange_groups(draft, _inserted(len(draft.instance.groups), position, None))


def duplicate_group(draft: Draft, group: int) -> Draft:
    return _rearrange_groups(draft, _inserted(len(draft.instance.groups), group + 1, group))


def delete_group(draft: Draft, group: int) -> Draft:
    instance = draft.instance
    if len(instance.groups) == 1:
        raise BadValue("an instance needs a group", "add another before deleting this one")
    name = instance.group_names[group]
    if instance.groups[group].name is None and all(job.family != name for job in instance.jobs):
        draft = delete_family(draft, name)  # or the next group would inherit it with the name
    return _rearrange_groups(draft, [g for g in range(len(instance.groups)) if g != group])


def move_group(draft: Draft, group: int, position: int) -> Draft:
    return _rearrange_groups(draft, moved(len(draft.instance.groups), group, position))


def set_general(draft: Draft, position: int, key: str, text: str) -> Draft:
    instance = draft.instance
    current = instance.general[position]
    edited = current._replace(**GENERAL_FIELDS[key].changes(text, current, instance, position))
    general = replaced(instance.general, position, edited)
    instance = replace(instance, general=general)
    refuse_clash(group_or_processor_clash(instance))
    return draft._replace(instance=instance)


def add_general(draft: Draft, position: int) -> Draft:
    return _rearrange_general(draft, _inserted(len(draft.instance.general), position, None))


def duplicate_general(draft: Draft, position: int) -> Draft:
    return _rearrange_general(draft, _inserted(len(draft.instance.general), position + 1, position))


def delete_general(draft: Draft, position: int) -> Draft:
    return _rearrange_general(
        draft, [k for k in range(len(draft.instance.general)) if k != position]
    )


def move_general(draft: Draft, source: int, position: int) -> Draft:
    return _rearrange_general(draft, moved(len(draft.instance.general), source, position))


def _inserted(size: int, position: int, source: int | None) -> list[int | None]:
    return [*range(position), source, *range(position, size)]


def _copied_name(name: str | None, taken: Sequence[str]) -> str | None:
    return name and free_name(name, taken, " copy")


def _rearrange_general(draft: Draft, sources: Origins) -> Draft:
    old, taken = draft.instance.general, [p.name for p in draft.instance.processors]
    general = []
    for previous, source in zip((None, *sources), sources):
        processor = GeneralProcessor() if source is None else old[source]
        if source == previous:
            processor = processor._replace(name=_copied_name(processor.name, taken))
        general.append(processor)
    instance = replace(draft.instance, general=tuple(general))
    origins = follow_origins(draft.general_origins, sources)
    return settle_processors(draft._replace(instance=instance, general_origins=origins))


def _rearrange_groups(draft: Draft, sources: Origins) -> Draft:
    old = draft.instance
    groups: list[Group] = []
    job_sources: list[int] = []
    copies = range(0)
    for previous, source in zip((None, *sources), sources):
        groups.append(Group() if source is None else old.groups[source])
        if source is not None:
            job_sources += old.jobs_of(source)
        if source is not None and source == previous:
            groups[-1] = _copied_group(old, source)
            copies = range(len(job_sources) - len(groups[-1].jobs), len(job_sources))
    draft = rearrange_jobs(draft, groups, job_sources)
    draft = draft._replace(
        group_origins=follow_origins(draft.group_origins, sources),
        job_origins=[None if j in copies else origin for j, origin in enumerate(draft.job_origins)],
    )
    return _keep_families(settle_processors(draft), old, sources)


def _copied_group(instance: Instance, source: int) -> Group:
    group, taken = instance.groups[source], set(instance.given_job_names)
    copy = group._replace(
        jobs=tuple(copy_of(job, taken) for job in group.jobs),
        name=_copied_name(group.name, instance.group_names),
        processor=_copied_name(group.processor, [p.name for p in instance.processors]),
    )
    return pinned(copy, instance.group_names[source]) if instance.setups.families else copy


def _keep_families(draft: Draft, old: Instance, sources: Origins) -> Draft:
    """A group's name is its jobs' default family. When it changes, the table follows it; where
    that would merge two families, the jobs are given their old family instead."""
    instance = draft.instance
    if not instance.setups.families:
        return draft
    changed = {
        group: old.group_names[source]
        for group, (previous, source) in enumerate(zip((None, *sources), sources))
        if source is not None
        and source != previous
        and old.group_names[source] != instance.group_names[group]
    }
    if not changed:
        return draft
    renames = {name: instance.group_names[group] for group, name in changed.items()}
    taken = {*table_families(instance), *(job.family for job in instance.jobs)} - set(renames)
    if taken.isdisjoint(renames.values()):
        return rename_families(draft, renames)
    groups = enumerate(instance.groups)
    return draft.with_groups([pinned(g, changed[at]) if at in changed else g for at, g in groups])
