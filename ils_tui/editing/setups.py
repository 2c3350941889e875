"""Edits to setups, and to the instance's own settings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.fields import FORMULA_FIELDS, INSTANCE_FIELDS, SETUP
from ils_tui.core.instance import (
    START,
    START_NAME,
    FrozenDict,
    Instance,
    Key,
    Setups,
    freeze,
    parse_name,
)
from ils_tui.core.numbers import ZERO
from ils_tui.editing.draft import Draft
from ils_tui.editing.jobs import pinned, refuse_beside_matrix

MOST_MATRIX_JOBS = 2_000


def set_setting(draft: Draft, key: str, text: str) -> Draft:
    """A field of the instance, or of its setup formula."""
    instance = draft.instance
    if key in INSTANCE_FIELDS:
        changes = INSTANCE_FIELDS[key].changes(text, instance, instance, 0)
        return draft._replace(instance=replace(instance, **changes))
    changes = FORMULA_FIELDS[key].changes(text, instance.setups, instance, 0)
    if any(changes.values()):
        refuse_beside_matrix(instance)
    return draft.with_setups(instance.setups._replace(**changes))


def set_family_setups(draft: Draft, changes: Sequence[tuple[str, str, str]]) -> Draft:
    """Each change is (from family, to family, text). Empty text removes the entry."""
    refuse_beside_matrix(draft.instance)
    setups = draft.instance.setups
    return draft.with_setups(
        setups._replace(families=_changed(setups.families, changes, draft.instance))
    )


def set_pair_setups(draft: Draft, changes: Sequence[tuple[int, int, str]]) -> Draft:
    """Each change is (from job, to job, text), in the matrix if there is one."""
    setups = draft.instance.setups
    if setups.matrix is None:
        return draft.with_setups(
            setups._replace(pairs=_changed(setups.pairs, changes, draft.instance))
        )
    rows = {before: list(setups.matrix[before + 1]) for before in {change[0] for change in changes}}
    for before, job, text in changes:
        rows[before][job] = SETUP.typed(text, draft.instance) or ZERO
    matrix = (tuple(rows.get(before, row)) for before, row in enumerate(setups.matrix, START))
    return draft.with_setups(setups._replace(matrix=tuple(matrix)))


def table_families(instance: Instance) -> list[str]:
    """The families that the table mentions, rows first."""
    table = instance.setups.families
    names = dict.fromkeys([*table, *(name for row in table.values() for name in row)])
    return [name for name in names if name != START_NAME]


def add_family(draft: Draft, text: str) -> Draft:
    """A family that no job has yet. An entry of 0 to itself keeps it in the table."""
    name = _unused_family(draft.instance, text)
    return set_family_setups(draft, [(name, name, "0")])


def delete_family(draft: Draft, name: str) -> Draft:
    """Clears the family's row and column. Its jobs keep their family."""
    setups = draft.instance.setups
    table = {
        before: {after: time for after, time in row.items() if after != name}
        for before, row in setups.families.items()
        if before != name
    }
    return draft.with_setups(setups._replace(families=freeze(table)))


def rename_family(draft: Draft, name: str, text: str) -> Draft:
    instance = draft.instance
    if text.strip() == name:
        return draft
    new_name = _unused_family(instance, text)
    groups = [
        pinned(group, name) if group_name == name else group
        for group_name, group in zip(instance.group_names, instance.groups)
    ]
    return rename_families(draft.with_groups(groups), {name: new_name})


def rename_families(draft: Draft, renames: Mapping[str, str]) -> Draft:
    """In the table and in the jobs that name them, all at once."""
    instance, rename = draft.instance, renames.get
    table = {
        rename(before, before): {rename(after, after): time for after, time in row.items()}
        for before, row in instance.setups.families.items()
    }
    groups = [
        group._replace(
            jobs=tuple(
                job._replace(family=renames[job.family or ""]) if job.family in renames else job
                for job in group.jobs
            )
        )
        for group in instance.groups
    ]
    since_opening = {first: rename(now, now) for first, now in draft.renamed_families.items()}
    draft = draft._replace(renamed_families=FrozenDict({**renames, **since_opening}))
    return draft.with_groups(groups).with_setups(instance.setups._replace(families=freeze(table)))


def convert_to_matrix(draft: Draft) -> Draft:
    """Write out every setup in effect, in place of the forms that gave it."""
    instance = draft.instance
    if instance.job_count > MOST_MATRIX_JOBS:
        problem = f"a matrix for more than {MOST_MATRIX_JOBS:,} jobs would be too large"
        raise BadValue(problem, "use families or job pairs")
    setup_of, jobs = instance.scaled.setup_function(), range(instance.job_count)
    ticks = [[setup_of(before, job) * (before != job) for job in jobs] for before in (START, *jobs)]
    times = {t: Fraction(t, instance.scaled.ticks_per_unit) for t in set().union(*ticks)}
    matrix = tuple(tuple(map(times.__getitem__, row)) for row in ticks)
    groups = [
        group._replace(jobs=tuple(job._replace(setup=None) for job in group.jobs))
        for group in instance.groups
    ]
    return draft.with_groups(groups).with_setups(Setups(matrix=matrix))


def convert_to_pairs(draft: Draft) -> Draft:
    """List the matrix's entries other than 0 as job pairs."""
    pairs = {
        before: {job: time for job, time in enumerate(row) if time and job != before}
        for before, row in enumerate(draft.instance.setups.matrix or (), START)
    }
    return draft.with_setups(Setups(pairs=freeze(pairs)))


def _unused_family(instance: Instance, text: str) -> str:
    name = parse_name(text)
    if name is None:
        raise BadValue("a family's name is empty", "type one")
    if name in table_families(instance) or name in instance.families_in_use():
        raise BadValue(f"the family {quoted(name)} exists already", "choose another name")
    return name


def _changed(
    table: Mapping[Key, Mapping[Key, Fraction]],
    changes: Sequence[tuple[Key, Key, str]],
    scope: Instance,
) -> Mapping[Key, Mapping[Key, Fraction]]:
    rows = {before: dict(table.get(before, {})) for before in dict.fromkeys(c[0] for c in changes)}
    for before, after, text in changes:
        if (time := SETUP.typed(text, scope)) is None:
            rows[before].pop(after, None)
        else:
            rows[before][after] = time
    return freeze({**table, **rows})
