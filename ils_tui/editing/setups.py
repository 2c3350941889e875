"""Edits to setups, and to the instance's own settings.

Where an edit takes a `processor`, it changes that processor's own section and not the shared one.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

from ils_tui.editing.draft import Draft, processors_with_shared_setups
from ils_tui.editing.jobs import refuse_if_matrix, with_explicit_family
from ils_tui.editing.names import job_names_text
from ils_tui.model.changes import ANY_VALUE
from ils_tui.model.fields.declarations import (
    CHANGES,
    CREW,
    IMPORT,
    INSTANCE_FIELDS,
    SETUP,
    SETUP_FORMULA_FIELDS,
)
from ils_tui.model.fields.mapping_fields import parse_key
from ils_tui.model.fields.product_fields import parse_info_value, parse_product_name
from ils_tui.model.instance import Instance
from ils_tui.model.names import parse_name
from ils_tui.model.parts import NO_RUNNING_JOB, START, START_NAME, Change, Setups, freeze
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict, Key
from ils_tui.util.numbers import ZERO

MAX_MATRIX_JOBS = 2_000


def set_setting(draft: Draft, key: str, text: str, processor: int | None = None) -> Draft:
    """Set a field of the instance, or the constant, the factor or the crew of a setup section."""
    instance = draft.instance
    if key in INSTANCE_FIELDS:
        changes = INSTANCE_FIELDS[key].typed_changes(text, instance, instance, 0)
        return draft.with_instance_fields(**changes)
    setups = _section_to_edit(instance, processor)
    if key == CREW.key:
        return draft.with_setups(setups._replace(crew=CREW.parse_typed(text, instance)), processor)
    changes = SETUP_FORMULA_FIELDS[key].typed_changes(text, setups, instance, 0)
    if any(changes.values()):
        refuse_if_matrix(setups)
    return draft.with_setups(setups._replace(**changes), processor)


def set_import(draft: Draft, settings: Mapping[str, Any] | None) -> Draft:
    """Replace all that stands under `import`. It is text, in lists and dicts."""
    value = IMPORT.read(dict(settings or {}), draft.instance)
    return draft.with_instance_fields(**IMPORT.attributes(value))


def add_own_setups(draft: Draft, processor: int) -> Draft:
    """Give the processor a section of its own, which starts as a copy of the shared one."""
    return draft.with_setups(draft.instance.setups_on(processor), processor)


def drop_own_setups(draft: Draft, processor: int) -> Draft:
    """Make the processor use the shared section again."""
    return draft.with_processors({processor: {"setups": None}})


def set_family_setups(
    draft: Draft, changes: Sequence[tuple[str, str, str]], processor: int | None = None
) -> Draft:
    """Apply each change (from family, to family, text). Empty text removes the entry."""
    setups = _section_to_edit(draft.instance, processor)
    refuse_if_matrix(setups)
    families = _table_with_changes(setups.families, changes, draft.instance)
    return draft.with_setups(setups._replace(families=families), processor)


def set_changes(
    draft: Draft,
    entries: Sequence[tuple[str, str | None, str | None, str]],
    processor: int | None = None,
) -> Draft:
    """Apply each entry (key of `info`, from value, to value, text) to `changes`.

    With None for both values, the text is the time for any change of that key, in place of a table.
    Empty text removes the entry.
    """
    instance = draft.instance
    setups = _section_to_edit(instance, processor)
    refuse_if_matrix(setups)
    changes = dict(setups.changes or {})
    for typed_key, before, after, text in entries:
        key = parse_key(typed_key)
        change = SETUP.parse_typed(text, instance)
        if before is not None and after is not None:
            cell = (parse_info_value(before), parse_info_value(after), text)
            change = (
                _table_with_changes(change_as_table(changes.get(key)), [cell], instance) or None
            )
        if change is None:
            changes.pop(key, None)
        else:
            changes[key] = change
    return draft.with_setups(setups._replace(changes=FrozenDict(changes) or None), processor)


def change_as_table(change: Change | None) -> Mapping[str, Mapping[str, Fraction]]:
    """Return the table that says the same as the change."""
    if isinstance(change, Fraction):
        return {ANY_VALUE: {ANY_VALUE: change}}
    return change or {}


def replace_changes(
    draft: Draft, changes: Mapping[str, Any] | None, processor: int | None = None
) -> Draft:
    """Replace all that stands under `changes`. It comes as in a file, with numbers as text."""
    setups = _section_to_edit(draft.instance, processor)
    refuse_if_matrix(setups)
    value = CHANGES.read(dict(changes or {}), draft.instance)
    return draft.with_setups(setups._replace(changes=value), processor)


def set_pair_setups(
    draft: Draft, changes: Sequence[tuple[int, int, str]], processor: int | None = None
) -> Draft:
    """Apply each change (from job, to job, text) to the matrix, or else to the job pairs."""
    setups = _section_to_edit(draft.instance, processor)
    if setups.matrix is None:
        pairs = _table_with_changes(setups.pairs, changes, draft.instance)
        return draft.with_setups(setups._replace(pairs=pairs), processor)

    edited_rows: dict[int, list[Fraction]] = {}
    for before, job, text in changes:
        if before not in edited_rows:
            edited_rows[before] = list(setups.matrix[before + 1])  # the first row is that of START
        edited_rows[before][job] = SETUP.parse_typed(text, draft.instance) or ZERO
    matrix = list(setups.matrix)
    for before, row in edited_rows.items():
        matrix[before + 1] = tuple(row)
    return draft.with_setups(setups._replace(matrix=tuple(matrix)), processor)


def _section_to_edit(instance: Instance, processor: int | None) -> Setups:
    _refuse_if_shared(instance, processor)
    return instance.setups_on(processor)


def _refuse_if_shared(instance: Instance, processor: int | None) -> None:
    """Raise BadValue if a processor is given, and it has no section of its own."""
    if processor is not None and instance.processors[processor].setups is None:
        name = quoted(instance.processors[processor].name)
        raise BadValue(f"{name} uses the shared setups", "first give it setups of its own")


def _table_with_changes(
    table: Mapping[Key, Mapping[Key, Fraction]],
    changes: Sequence[tuple[Key, Key, str]],
    instance: Instance,
) -> Mapping[Key, Mapping[Key, Fraction]]:
    edited_rows: dict[Key, dict[Key, Fraction]] = {}
    for before, after, text in changes:
        if before not in edited_rows:
            edited_rows[before] = dict(table.get(before, {}))
        time = SETUP.parse_typed(text, instance)
        if time is None:
            edited_rows[before].pop(after, None)
        else:
            edited_rows[before][after] = time
    return freeze({**table, **edited_rows})


def table_families(instance: Instance) -> list[str]:
    """Return the families that any table mentions, rows first, or that a `last` names."""
    names: list[str | None] = []
    for setups in setup_sections(instance).values():
        names += setups.families
        names += chain.from_iterable(setups.families.values())
    names += [processor.last for processor in instance.processors]
    return [name for name in dict.fromkeys(names) if name and name != START_NAME]


def add_family(draft: Draft, text: str, processor: int | None = None) -> Draft:
    """Add a family that no job has yet. An entry of 0 to itself keeps it in the table."""
    name = _parse_new_family(draft.instance, text)
    return set_family_setups(draft, [(name, name, "0")], processor)


def delete_family(draft: Draft, name: str, processor: int | None = None) -> Draft:
    """Clear the family's row and column. Its jobs keep their family."""
    setups = _section_to_edit(draft.instance, processor)
    return draft.with_setups(without_family(setups, name), processor)


def without_family(setups: Setups, name: str) -> Setups:
    table = {}
    for before, row in setups.families.items():
        if before != name:
            table[before] = {after: time for after, time in row.items() if after != name}
    return setups._replace(families=freeze(table))


def rename_family(draft: Draft, name: str, text: str) -> Draft:
    """Rename a family. A group of that name keeps it, and its jobs are given the new family.

    A product whose name is the family is renamed with it.
    """
    instance = draft.instance
    if text.strip() == name:
        return draft
    new_name = _parse_new_family(instance, text)
    if name in instance.products and instance.products[name].family is None:
        draft = draft.with_product_renamed(name, parse_product_name(new_name, instance.products))
    if name in instance.group_names:
        group = instance.group_names.index(name)
        draft = draft.with_lists({group: with_explicit_family(draft.instance.lists[group], name)})
    return rename_families(draft, {name: new_name})


def rename_families(draft: Draft, renames: Mapping[str, str]) -> Draft:
    """Rename families all at once, in every table and in every `family` and `last`."""
    instance = draft.instance
    jobs = {}
    for number, job in enumerate(instance.jobs):
        if job.family and job.family in renames:
            jobs[number] = job._replace(family=renames[job.family])
    processors = {}
    for number, processor in enumerate(instance.processors):
        if processor.last and processor.last in renames:
            processors[number] = {"last": renames[processor.last]}
    products = dict(instance.products)
    for name, product in products.items():
        if product.family and product.family in renames:
            products[name] = product._replace(family=renames[product.family])
    renames_since_opening = dict(renames)
    for name_in_file, current in draft.renamed_families.items():
        renames_since_opening[name_in_file] = renames.get(current, current)

    draft = draft._replace(renamed_families=FrozenDict(renames_since_opening))
    draft = draft.with_jobs(jobs).with_processors(processors)
    draft = draft.with_instance_fields(products=FrozenDict(products))
    return draft.with_each_section(lambda setups: _with_renamed_families(setups, renames))


def _with_renamed_families(setups: Setups, renames: Mapping[str, str]) -> Setups:
    table = {}
    for before, row in setups.families.items():
        new_row = {renames.get(after, after): time for after, time in row.items()}
        table[renames.get(before, before)] = new_row
    return setups._replace(families=freeze(table))


def _parse_new_family(instance: Instance, text: str) -> str:
    name = parse_name(text)
    if name is None:
        raise BadValue("a family's name is empty", "type one")
    if name in table_families(instance) or name in instance.families_in_use():
        raise BadValue(f"the family {quoted(name)} exists already", "choose another name")
    return name


def convert_to_matrix(draft: Draft, processor: int | None = None) -> Draft:
    """Write out every setup in effect as a matrix, in place of the forms that gave it."""
    instance = draft.instance
    _refuse_if_shared(instance, processor)
    if instance.job_count > MAX_MATRIX_JOBS:
        problem = f"a matrix for more than {MAX_MATRIX_JOBS:,} jobs would be too large"
        raise BadValue(problem, "use families or job pairs")

    users = processors_with_shared_setups(instance) if processor is None else [processor]
    absorbed = _jobs_with_own_setup(instance, processor)
    _refuse_own_setups_needed_elsewhere(instance, absorbed, set(users))
    # What is left of a running job's setup belongs to its place, so it stays out of the matrix.
    stopped = dict.fromkeys(instance.running_on.values(), NO_RUNNING_JOB)
    at_rest = draft.with_processors(stopped).instance
    _refuse_different_start_rows(at_rest, users)

    matrix = _setup_matrix(at_rest, users[0] if users else None)
    draft = draft.with_jobs({job: instance.job(job)._replace(setup=None) for job in absorbed})
    crew = instance.setups_on(processor).crew
    return draft.with_setups(Setups(matrix=matrix, crew=crew), processor)


def convert_to_pairs(draft: Draft, processor: int | None = None) -> Draft:
    """List the matrix's entries other than 0 as job pairs."""
    matrix = _section_to_edit(draft.instance, processor).matrix or ()
    pairs = {}
    for before, row in enumerate(matrix, START):
        pairs[before] = {job: time for job, time in enumerate(row) if time and job != before}
    crew = draft.instance.setups_on(processor).crew
    return draft.with_setups(Setups(pairs=freeze(pairs), crew=crew), processor)


def _setup_matrix(instance: Instance, processor: int | None) -> tuple[tuple[Fraction, ...], ...]:
    """Return the setups in effect on the processor, with 0 from each job to itself."""
    scaled = instance.scaled
    setup_ticks = scaled.setup_function(processor)
    jobs = range(instance.job_count)
    rows = []
    for before in (START, *jobs):
        rows.append([0 if job == before else setup_ticks(before, job) for job in jobs])

    # Equal cells share one Fraction, since there may be millions.
    times = {ticks: Fraction(ticks, scaled.ticks_per_unit) for ticks in set().union(*rows)}
    return tuple(tuple([times[ticks] for ticks in row]) for row in rows)


def _jobs_with_own_setup(instance: Instance, processor: int | None) -> list[int]:
    """Return the jobs with their own setup. For a processor, it is those that may run there."""
    jobs = [job for job, details in enumerate(instance.jobs) if details.setup is not None]
    if processor is None:
        return jobs
    return [job for job in jobs if processor in instance.processors_for(job)]


def _refuse_own_setups_needed_elsewhere(
    instance: Instance, jobs: Sequence[int], users: set[int]
) -> None:
    """Raise BadValue if one of the jobs may run on a processor that will not use the matrix."""
    if needed := [job for job in jobs if not users.issuperset(instance.processors_for(job))]:
        raise BadValue(
            "a matrix leaves no room for own setups, but other processors use that of "
            + job_names_text(instance, needed),
            "first clear it under Jobs",
        )


def _refuse_different_start_rows(instance: Instance, users: Sequence[int]) -> None:
    """Raise BadValue if `last` gives the processors different setups from start."""
    user_by_last = {instance.processors[k].last: k for k in reversed(users)}
    user_by_start_row = {}
    for processor in user_by_last.values():
        setup_ticks = instance.scaled.setup_function(processor)
        start_row = tuple(setup_ticks(START, job) for job in range(instance.job_count))
        user_by_start_row[start_row] = processor

    if len(user_by_start_row) > 1:
        differing = sorted(user_by_start_row.values())
        one, other = (quoted(instance.processors[k].name) for k in differing[:2])
        raise BadValue(
            f"a matrix has one row from start, but {one} and {other} differ in their last family",
            "first give one of them setups of its own",
        )
