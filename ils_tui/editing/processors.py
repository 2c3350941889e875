"""Edits to groups and general-purpose processors.

A group's number is also that of its own processor. A general-purpose processor is given by its
position in `Instance.general`, and its number as a processor comes after all the groups'.
"""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.editing.draft import Draft
from ils_tui.editing.eligibility import (
    reapply_products,
    refuse_jobs_without_processor,
    refuse_own_setups,
)
from ils_tui.editing.jobs import copy_job, families_matter, with_explicit_family
from ils_tui.editing.names import (
    COPY_SUFFIX,
    job_names_text,
    refuse_clash,
    resolve_clashes,
    unused_name,
)
from ils_tui.editing.processor_numbers import (
    NewProcessorNumbers,
    jobs_with_renumbered_processors,
    with_renumbered_products,
    with_renumbered_tool_places,
)
from ils_tui.editing.renumbering import (
    Sources,
    is_copy,
    reorder_plan_queues,
    reordered_origins,
    sources_after_deletion,
    sources_after_duplication,
    sources_after_insertion,
    sources_after_move,
    update_job_references,
)
from ils_tui.editing.setups import rename_families, table_families, without_family
from ils_tui.model.fields.declarations import GENERAL_FIELDS, GROUP_FIELDS
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_PROCESSORS
from ils_tui.model.names import group_or_processor_clash
from ils_tui.model.parts import NO_RUNNING_JOB, GeneralProcessor, Group
from ils_tui.util.errors import BadValue

_NO_FIXED_JOBS = {**NO_RUNNING_JOB, "first": None}
"""The changes to a processor's copy, since a job stands on one processor only."""


def set_group(draft: Draft, group: int, key: str, text: str) -> Draft:
    """Set the group's field of that key to the typed text."""
    instance = draft.instance
    changes = GROUP_FIELDS[key].typed_changes(text, instance.groups[group], instance, group)
    draft = draft.with_processors({group: changes})
    refuse_clash(group_or_processor_clash(draft.instance))
    return _preserve_families(draft, instance, range(len(instance.groups)))


def add_group(draft: Draft, position: int) -> Draft:
    return _rearrange_groups(draft, sources_after_insertion(len(draft.instance.groups), position))


def duplicate_group(draft: Draft, group: int) -> Draft:
    """Copy the group with its processor and its jobs."""
    return _rearrange_groups(draft, sources_after_duplication(len(draft.instance.groups), group))


def delete_group(draft: Draft, group: int) -> Draft:
    """Delete the group with its processor and its jobs."""
    instance = draft.instance
    _refuse_last_processor(instance)
    family = instance.group_names[group]
    if instance.groups[group].name is None and not _is_family_named(instance, family):
        # The next group inherits the default name, and must not inherit these setups with it.
        draft = draft.with_each_section(lambda setups: without_family(setups, family))
    return _rearrange_groups(draft, sources_after_deletion(len(instance.groups), group))


def dissolve_group(draft: Draft, group: int) -> Draft:
    """Move the group's processor to the head of `general`, and its jobs to that of `ungrouped`."""
    # Once the group is the last, its processor and its jobs have the numbers that they will keep.
    old = draft.instance
    last = len(old.groups) - 1
    draft = move_group(draft, group, last)
    instance = draft.instance
    dissolved = instance.groups[last]

    jobs = dissolved.jobs
    if families_matter(instance):
        jobs = with_explicit_family(jobs, instance.group_names[last])
    keyword_fields = {name: getattr(dissolved, name) for name in GeneralProcessor.keyword_fields}
    processor = GeneralProcessor(dissolved.processor, dissolved.speed, **keyword_fields)

    draft = draft.with_instance_fields(
        groups=instance.groups[:last],
        general=(processor, *instance.general),
        ungrouped=jobs + instance.ungrouped,
    )
    draft = draft._replace(
        group_origins=draft.group_origins[:last],
        general_origins=[None, *draft.general_origins],
    )
    all_jobs = range(instance.job_count)
    draft = reapply_products(update_job_references(draft, all_jobs), old)
    refuse_own_setups(draft.instance, all_jobs)
    return draft


def move_group(draft: Draft, group: int, new_position: int) -> Draft:
    sources = sources_after_move(len(draft.instance.groups), group, new_position)
    return _rearrange_groups(draft, sources)


def set_general(draft: Draft, position: int, key: str, text: str) -> Draft:
    """Set the processor's field of that key to the typed text."""
    instance = draft.instance
    changes = GENERAL_FIELDS[key].typed_changes(
        text, instance.general[position], instance, position
    )
    draft = draft.with_processors({len(instance.groups) + position: changes})
    refuse_clash(group_or_processor_clash(draft.instance))
    return draft


def add_general(draft: Draft, position: int) -> Draft:
    sources = sources_after_insertion(len(draft.instance.general), position)
    return _rearrange_general(draft, sources)


def duplicate_general(draft: Draft, position: int) -> Draft:
    """Copy the processor. The copy may run every job that the original may."""
    sources = sources_after_duplication(len(draft.instance.general), position)
    return _rearrange_general(draft, sources)


def delete_general(draft: Draft, position: int) -> Draft:
    """Delete the processor, unless some job could then run nowhere."""
    instance = draft.instance
    _refuse_last_processor(instance)
    if len(instance.general) == 1 and instance.ungrouped:
        names = job_names_text(instance, instance.jobs_of(len(instance.groups)))
        raise BadValue(
            f"{names}, of no group, would have nowhere to run",
            "first add another general-purpose processor",
        )
    processor = len(instance.groups) + position
    refuse_jobs_without_processor(instance, _jobs_only_on(instance, processor))
    return _rearrange_general(draft, sources_after_deletion(len(instance.general), position))


def move_general(draft: Draft, position: int, new_position: int) -> Draft:
    sources = sources_after_move(len(draft.instance.general), position, new_position)
    return _rearrange_general(draft, sources)


def _refuse_last_processor(instance: Instance) -> None:
    if len(instance.processors) == 1:
        raise BadValue("an instance needs a processor", "add another before deleting this one")


def _is_family_named(instance: Instance, family: str) -> bool:
    """Return whether a job's `family`, a product or a processor's `last` names this family."""
    if family in instance.product_families.values():
        return True
    if any(job.family == family for job in instance.jobs):
        return True
    return any(processor.last == family for processor in instance.processors)


def _jobs_only_on(instance: Instance, processor: int) -> list[int]:
    """Return the jobs that name this processor and no other."""
    jobs = []
    for job, details in enumerate(instance.jobs):
        named = details.eligible_processors
        if named and len(named) == 1 and processor in named:
            jobs.append(job)
    return jobs


def _rearrange_general(draft: Draft, sources: Sources) -> Draft:
    """Add, copy, delete or move general-purpose processors, as `sources` says."""
    old = draft.instance
    general = []
    for position, source in enumerate(sources):
        if source is None:
            general.append(GeneralProcessor())
        elif is_copy(sources, position):
            general.append(_copy_general(old, source))
        else:
            general.append(old.general[source])

    group_count = len(old.groups)
    processor_sources: list[int | None] = list(range(group_count))
    for source in sources:
        processor_sources.append(None if source is None else group_count + source)
    new_numbers = _new_processor_numbers(len(old.processors), processor_sources)
    lists = [jobs_with_renumbered_processors(jobs, new_numbers) for jobs in old.lists]

    draft = with_renumbered_products(draft.with_lists(dict(enumerate(lists))), new_numbers)
    draft = with_renumbered_tool_places(draft, new_numbers)
    draft = draft.with_instance_fields(general=tuple(general))
    draft = draft._replace(general_origins=reordered_origins(draft.general_origins, sources))
    draft = reorder_plan_queues(draft, processor_sources)
    _refuse_too_many_processors(draft.instance)
    return resolve_clashes(draft, group_or_processor_clash)


def _new_processor_numbers(old_count: int, sources: Sources) -> NewProcessorNumbers:
    """Invert `sources`, and leave out the processors for which nothing changes."""
    new_numbers: dict[int, list[int]] = {old: [] for old in range(old_count)}
    for new, old in enumerate(sources):
        if old is not None:
            new_numbers[old].append(new)
    return {old: numbers for old, numbers in new_numbers.items() if numbers != [old]}


def _rearrange_groups(draft: Draft, sources: Sources) -> Draft:
    """Add, copy, delete or move groups with their jobs, as `sources` says."""
    old = draft.instance
    old_general_numbers = range(len(old.groups), len(old.processors))
    shift = len(sources) - len(old.groups)
    shifted = {k: [k + shift] for k in old_general_numbers} if shift else {}

    # Only a job's `uses` can name the processor of another group. Its units there mean nothing.
    other_groups: NewProcessorNumbers = {}
    if old.resources:
        other_groups = {k: [] for k in range(len(old.groups))}
    new_general_numbers = {**other_groups, **shifted}

    groups: list[Group] = []
    job_sources: list[int] = []
    copied_jobs = range(0)
    for number, source in enumerate(sources):
        if source is None:
            groups.append(Group())
            continue
        group = old.groups[source]
        if is_copy(sources, number):
            group = _copy_group(old, source)
            copied_jobs = range(len(job_sources), len(job_sources) + len(group.jobs))
        new_numbers = new_general_numbers
        if number != source or other_groups:
            new_numbers = {**new_general_numbers, source: [number]}
        groups.append(group._replace(jobs=jobs_with_renumbered_processors(group.jobs, new_numbers)))
        job_sources += old.jobs_of(source)
    ungrouped = jobs_with_renumbered_processors(old.ungrouped, new_general_numbers)
    job_sources += old.jobs_of(len(old.groups))

    draft = draft.with_instance_fields(groups=tuple(groups), ungrouped=ungrouped)
    processor_sources = [*sources, *old_general_numbers]
    all_new_numbers = _new_processor_numbers(len(old.processors), processor_sources)
    draft = with_renumbered_products(draft, all_new_numbers)
    draft = with_renumbered_tool_places(draft, all_new_numbers)
    draft = reorder_plan_queues(draft, processor_sources)
    draft = update_job_references(draft, job_sources)

    # These copies do not directly follow their originals, so they have yet to be marked as new.
    job_origins = list(draft.job_origins)
    for job in copied_jobs:
        job_origins[job] = None
    group_origins = reordered_origins(draft.group_origins, sources)
    draft = draft._replace(job_origins=job_origins, group_origins=group_origins)

    _refuse_too_many_processors(draft.instance)
    draft = resolve_clashes(draft, group_or_processor_clash)
    return _preserve_families(draft, old, sources)


def _refuse_too_many_processors(instance: Instance) -> None:
    if len(instance.processors) > MAX_PROCESSORS:
        raise BadValue(f"the limit is {MAX_PROCESSORS:,} processors", "delete one first")


def _copy_general(instance: Instance, position: int) -> GeneralProcessor:
    original = instance.general[position]
    name = _name_for_copy(original.name, _processor_names(instance))
    return original._replace(name=name, **_NO_FIXED_JOBS)


def _copy_group(instance: Instance, group: int) -> Group:
    original = instance.groups[group]
    taken_job_names = set(instance.given_job_names)
    jobs = tuple(copy_job(job, taken_job_names) for job in original.jobs)
    if families_matter(instance):
        jobs = with_explicit_family(jobs, instance.group_names[group])
    return original._replace(
        jobs=jobs,
        name=_name_for_copy(original.name, instance.group_names),
        processor=_name_for_copy(original.processor, _processor_names(instance)),
        **_NO_FIXED_JOBS,
    )


def _name_for_copy(name: str | None, taken: Sequence[str]) -> str | None:
    """Return the name for a copy. If the original has a default name, the copy has one too."""
    return unused_name(name, taken, COPY_SUFFIX) if name else name


def _processor_names(instance: Instance) -> list[str]:
    return [processor.name for processor in instance.processors]


def _preserve_families(draft: Draft, old: Instance, sources: Sources) -> Draft:
    """Keep the jobs' setups as they were in `old`, where a group's name has changed.

    A group's name is its jobs' default family, so the family is renamed with the group. Where that
    would merge two families, the jobs are given their old family instead.
    """
    instance = draft.instance
    old_names = {}  # of the groups whose names have changed
    for group, source in enumerate(sources):
        if source is None or is_copy(sources, group):
            continue
        if old.group_names[source] != instance.group_names[group]:
            old_names[group] = old.group_names[source]
    if not old_names or not families_matter(instance):
        return draft

    renames = {name: instance.group_names[group] for group, name in old_names.items()}
    families = {*table_families(instance), *(job.family for job in instance.jobs)}
    other_families = families - set(renames)
    product_families = set(instance.product_families.values())
    concerns_product = not product_families.isdisjoint([*renames, *renames.values()])
    if other_families.isdisjoint(renames.values()) and not concerns_product:
        return rename_families(draft, renames)
    lists = {
        group: with_explicit_family(instance.lists[group], name)
        for group, name in old_names.items()
    }
    return draft.with_lists(lists)
