"""Edits to groups and processors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ils_tui.editing.draft import (
    Draft,
    Origins,
    order_after_move,
    refuse_clash,
    reorder_plan_queues,
    reordered_origins,
    resolve_processor_clashes,
    unused_name,
    update_job_references,
)
from ils_tui.editing.eligibility import (
    Successors,
    job_names_text,
    jobs_with_renumbered_processors,
    refuse_jobs_without_processor,
    refuse_own_setups,
)
from ils_tui.editing.jobs import copy_of, families_matter, with_explicit_family
from ils_tui.editing.setups import rename_families, table_families, without_family
from ils_tui.model.fields.declarations import GENERAL_FIELDS, GROUP_FIELDS
from ils_tui.model.instance import Instance
from ils_tui.model.names import group_or_processor_clash
from ils_tui.model.parts import GeneralProcessor, Group
from ils_tui.util.errors import BadValue


def set_group(draft: Draft, group: int, key: str, text: str) -> Draft:
    instance = draft.instance
    changes = GROUP_FIELDS[key].typed_changes(text, instance.groups[group], instance, group)
    draft = draft.with_processors({group: changes})
    refuse_clash(group_or_processor_clash(draft.instance))
    return _keep_families(draft, instance, range(len(instance.groups)))


def add_group(draft: Draft, position: int) -> Draft:
    return _rearrange_groups(draft, _inserted(len(draft.instance.groups), position, None))


def duplicate_group(draft: Draft, group: int) -> Draft:
    return _rearrange_groups(draft, _inserted(len(draft.instance.groups), group + 1, group))


def delete_group(draft: Draft, group: int) -> Draft:
    instance = draft.instance
    _refuse_last_processor(instance)
    name = instance.group_names[group]
    is_named = any(job.family == name for job in instance.jobs) or any(
        processor.last == name for processor in instance.processors
    )
    if instance.groups[group].name is None and not is_named:
        # The next group would inherit the family with the name.
        draft = draft.with_each_section(lambda setups: without_family(setups, name))
    return _rearrange_groups(draft, [g for g in range(len(instance.groups)) if g != group])


def dissolve_group(draft: Draft, group: int) -> Draft:
    """Its processor becomes the first general-purpose one, and its jobs the first of no group."""
    old, last = draft.instance, len(draft.instance.groups) - 1
    draft = move_group(draft, group, last)
    instance, leaving = draft.instance, draft.instance.groups[last]
    jobs = leaving.jobs
    if families_matter(instance):
        jobs = with_explicit_family(jobs, instance.group_names[last])
    later = {field: getattr(leaving, field) for field in GeneralProcessor.later_fields}
    processor = GeneralProcessor(leaving.processor, leaving.speed, **later)
    instance = replace(
        instance,
        groups=instance.groups[:last],
        general=(processor, *instance.general),
        ungrouped=jobs + instance.ungrouped,
    )
    draft = draft._replace(
        instance=instance,
        group_origins=draft.group_origins[:last],
        general_origins=[None, *draft.general_origins],
    )
    draft = update_job_references(draft, range(old.job_count))
    refuse_own_setups(draft.instance, range(old.job_count))
    return draft


def move_group(draft: Draft, group: int, position: int) -> Draft:
    return _rearrange_groups(draft, order_after_move(len(draft.instance.groups), group, position))


def set_general(draft: Draft, position: int, key: str, text: str) -> Draft:
    instance = draft.instance
    changes = GENERAL_FIELDS[key].typed_changes(
        text, instance.general[position], instance, position
    )
    draft = draft.with_processors({len(instance.groups) + position: changes})
    refuse_clash(group_or_processor_clash(draft.instance))
    return draft


def add_general(draft: Draft, position: int) -> Draft:
    return _rearrange_general(draft, _inserted(len(draft.instance.general), position, None))


def duplicate_general(draft: Draft, position: int) -> Draft:
    return _rearrange_general(draft, _inserted(len(draft.instance.general), position + 1, position))


def delete_general(draft: Draft, position: int) -> Draft:
    instance = draft.instance
    _refuse_last_processor(instance)
    if len(instance.general) == 1 and instance.ungrouped:
        jobs = job_names_text(instance, instance.jobs_of(len(instance.groups)))
        raise BadValue(
            f"{jobs}, of no group, would have nowhere to run",
            "first add another general-purpose processor",
        )
    alone = {len(instance.groups) + position}
    named = (job.durations or job.only for job in instance.jobs)
    refuse_jobs_without_processor(
        instance, [j for j, ks in enumerate(named) if ks and alone.issuperset(ks)]
    )
    return _rearrange_general(draft, [k for k in range(len(instance.general)) if k != position])


def move_general(draft: Draft, source: int, position: int) -> Draft:
    return _rearrange_general(
        draft, order_after_move(len(draft.instance.general), source, position)
    )


def _refuse_last_processor(instance: Instance) -> None:
    if len(instance.processors) == 1:
        raise BadValue("an instance needs a processor", "add another before deleting this one")


def _inserted(size: int, position: int, source: int | None) -> list[int | None]:
    return [*range(position), source, *range(position, size)]


def _copied_name(name: str | None, taken: Sequence[str]) -> str | None:
    return name and unused_name(name, taken, " copy")


def _rearrange_general(draft: Draft, sources: Origins) -> Draft:
    old, taken = draft.instance.general, [p.name for p in draft.instance.processors]
    general = []
    for previous, source in zip((None, *sources), sources):
        processor = GeneralProcessor() if source is None else old[source]
        if source == previous:
            processor = processor._replace(name=_copied_name(processor.name, taken), first=None)
        general.append(processor)
    first = len(draft.instance.groups)
    successors: dict[int, list[int]] = {first + k: [] for k in range(len(old))}
    for k, source in enumerate(sources, first):
        if source is not None:
            successors[first + source].append(k)
    successors = {k: new for k, new in successors.items() if new != [k]}
    lists = enumerate(draft.instance.lists)
    draft = draft.with_lists(
        {number: jobs_with_renumbered_processors(jobs, successors) for number, jobs in lists}
    )
    instance = replace(draft.instance, general=tuple(general))
    origins = reordered_origins(draft.general_origins, sources)
    draft = draft._replace(instance=instance, general_origins=origins)
    numbers = [*range(first), *(None if k is None else first + k for k in sources)]
    return resolve_processor_clashes(reorder_plan_queues(draft, numbers))


def _rearrange_groups(draft: Draft, sources: Origins) -> Draft:
    old = draft.instance
    shift, general = len(sources) - len(old.groups), range(len(old.groups), len(old.processors))
    shifted: Successors = {k: [k + shift] for k in general if shift}
    groups: list[Group] = []
    job_sources: list[int] = []
    copies = range(0)
    for number, (previous, source) in enumerate(zip((None, *sources), sources)):
        if source is None:
            groups.append(Group())
            continue
        group = _copied_group(old, source) if source == previous else old.groups[source]
        successors = shifted if number == source else {**shifted, source: [number]}
        groups.append(group._replace(jobs=jobs_with_renumbered_processors(group.jobs, successors)))
        if source == previous:
            copies = range(len(job_sources), len(job_sources) + len(group.jobs))
        job_sources += old.jobs_of(source)
    job_sources += old.jobs_of(len(old.groups))
    instance = replace(
        old, groups=tuple(groups), ungrouped=jobs_with_renumbered_processors(old.ungrouped, shifted)
    )
    draft = reorder_plan_queues(draft._replace(instance=instance), [*sources, *general])
    draft = update_job_references(draft, job_sources)
    draft = draft._replace(
        group_origins=reordered_origins(draft.group_origins, sources),
        job_origins=[None if j in copies else origin for j, origin in enumerate(draft.job_origins)],
    )
    return _keep_families(resolve_processor_clashes(draft), old, sources)


def _copied_group(instance: Instance, source: int) -> Group:
    group, taken = instance.groups[source], set(instance.given_job_names)
    jobs = tuple(copy_of(job, taken) for job in group.jobs)
    return group._replace(
        jobs=with_explicit_family(jobs, instance.group_names[source])
        if families_matter(instance)
        else jobs,
        name=_copied_name(group.name, instance.group_names),
        processor=_copied_name(group.processor, [p.name for p in instance.processors]),
        first=None,
    )


def _keep_families(draft: Draft, old: Instance, sources: Origins) -> Draft:
    """A group's name is its jobs' default family. When it changes, the tables follow it; where
    that would merge two families, the jobs are given their old family instead."""
    instance = draft.instance
    changed = {
        group: old.group_names[source]
        for group, (previous, source) in enumerate(zip((None, *sources), sources))
        if source is not None
        and source != previous
        and old.group_names[source] != instance.group_names[group]
    }
    if not changed or not families_matter(instance):
        return draft
    renames = {name: instance.group_names[group] for group, name in changed.items()}
    taken = {*table_families(instance), *(job.family for job in instance.jobs)} - set(renames)
    if taken.isdisjoint(renames.values()):
        return rename_families(draft, renames)
    return draft.with_lists(
        {g: with_explicit_family(instance.lists[g], name) for g, name in changed.items()}
    )
