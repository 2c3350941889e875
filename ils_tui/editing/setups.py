"""Edits to setups, and to the instance's own settings.

Where an edit takes a `processor`, it changes that processor's own section and not the shared one.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ils_tui.editing.draft import Draft, setup_sections
from ils_tui.editing.eligibility import job_names_text
from ils_tui.editing.jobs import refuse_if_matrix, with_explicit_family
from ils_tui.model.fields.declarations import INSTANCE_FIELDS, SETUP, SETUP_FORMULA_FIELDS
from ils_tui.model.instance import Instance, parse_name
from ils_tui.model.parts import START, START_NAME, Setups
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict, Key, freeze
from ils_tui.util.numbers import ZERO

MAX_MATRIX_JOBS = 2_000


def add_own_setups(draft: Draft, processor: int) -> Draft:
    """The processor gets a section of its own, which starts as a copy of the shared one."""
    return draft.with_setups(draft.instance.setups_on(processor), processor)


def drop_own_setups(draft: Draft, processor: int) -> Draft:
    return draft.with_processors({processor: {"setups": None}})


def _section(instance: Instance, processor: int | None) -> Setups:
    if processor is not None and instance.processors[processor].setups is None:
        name = quoted(instance.processors[processor].name)
        raise BadValue(f"{name} uses the shared setups", "first give it setups of its own")
    return instance.setups_on(processor)


def set_setting(draft: Draft, key: str, text: str, processor: int | None = None) -> Draft:
    """A field of the instance, or of a setup formula."""
    instance = draft.instance
    if key in INSTANCE_FIELDS:
        changes = INSTANCE_FIELDS[key].typed_changes(text, instance, instance, 0)
        return draft._replace(instance=replace(instance, **changes))
    setups = _section(instance, processor)
    changes = SETUP_FORMULA_FIELDS[key].typed_changes(text, setups, instance, 0)
    if any(changes.values()):
        refuse_if_matrix(setups)
    return draft.with_setups(setups._replace(**changes), processor)


def set_family_setups(
    draft: Draft, changes: Sequence[tuple[str, str, str]], processor: int | None = None
) -> Draft:
    """Each change is (from family, to family, text). Empty text removes the entry."""
    setups = _section(draft.instance, processor)
    refuse_if_matrix(setups)
    families = _changed(setups.families, changes, draft.instance)
    return draft.with_setups(setups._replace(families=families), processor)


def set_pair_setups(
    draft: Draft, changes: Sequence[tuple[int, int, str]], processor: int | None = None
) -> Draft:
    """Each change is (from job, to job, text), in the matrix if there is one."""
    setups = _section(draft.instance, processor)
    if setups.matrix is None:
        pairs = _changed(setups.pairs, changes, draft.instance)
        return draft.with_setups(setups._replace(pairs=pairs), processor)
    rows = {before: list(setups.matrix[before + 1]) for before in {change[0] for change in changes}}
    for before, job, text in changes:
        rows[before][job] = SETUP.parse_typed(text, draft.instance) or ZERO
    matrix = (tuple(rows.get(before, row)) for before, row in enumerate(setups.matrix, START))
    return draft.with_setups(setups._replace(matrix=tuple(matrix)), processor)


def table_families(instance: Instance) -> list[str]:
    """The families that any table mentions, rows first, or that a processor is set up for."""
    names: list[str | None] = []
    for setups in setup_sections(instance).values():
        names += [*setups.families, *(name for row in setups.families.values() for name in row)]
    names += [processor.last for processor in instance.processors]
    return [name for name in dict.fromkeys(names) if name and name != START_NAME]


def add_family(draft: Draft, text: str, processor: int | None = None) -> Draft:
    """A family that no job has yet. An entry of 0 to itself keeps it in the table."""
    name = _unused_family(draft.instance, text)
    return set_family_setups(draft, [(name, name, "0")], processor)


def delete_family(draft: Draft, name: str, processor: int | None = None) -> Draft:
    """Clears the family's row and column. Its jobs keep their family."""
    return draft.with_setups(without_family(_section(draft.instance, processor), name), processor)


def without_family(setups: Setups, name: str) -> Setups:
    table = {
        before: {after: time for after, time in row.items() if after != name}
        for before, row in setups.families.items()
        if before != name
    }
    return setups._replace(families=freeze(table))


def rename_family(draft: Draft, name: str, text: str) -> Draft:
    instance = draft.instance
    if text.strip() == name:
        return draft
    new_name = _unused_family(instance, text)
    if name in instance.group_names:
        group = instance.group_names.index(name)
        draft = draft.with_lists({group: with_explicit_family(instance.lists[group], name)})
    return rename_families(draft, {name: new_name})


def rename_families(draft: Draft, renames: Mapping[str, str]) -> Draft:
    """In every table, and in the jobs and processors that name them, all at once."""
    instance, rename = draft.instance, renames.get

    def renamed(setups: Setups) -> Setups:
        table = {
            rename(before, before): {rename(after, after): time for after, time in row.items()}
            for before, row in setups.families.items()
        }
        return setups._replace(families=freeze(table))

    jobs = {
        number: job._replace(family=renames[job.family or ""])
        for number, job in enumerate(instance.jobs)
        if job.family in renames
    }
    processors = enumerate(instance.processors)
    lasts = {k: {"last": renames[p.last or ""]} for k, p in processors if p.last in renames}
    since_opening = {first: rename(now, now) for first, now in draft.renamed_families.items()}
    draft = draft._replace(renamed_families=FrozenDict({**renames, **since_opening}))
    return draft.with_jobs(jobs).with_processors(lasts).with_each_section(renamed)


def convert_to_matrix(draft: Draft, processor: int | None = None) -> Draft:
    """Write out every setup in effect, in place of the forms that gave it."""
    instance, jobs = draft.instance, range(draft.instance.job_count)
    _section(instance, processor)
    if instance.job_count > MAX_MATRIX_JOBS:
        problem = f"a matrix for more than {MAX_MATRIX_JOBS:,} jobs would be too large"
        raise BadValue(problem, "use families or job pairs")
    sharing = [k for k, p in enumerate(instance.processors) if p.setups is None]
    users = sharing if processor is None else [processor]
    absorbed = _own_setups_absorbed(instance, processor, set(users))
    _refuse_different_starts(instance, users)
    setup_of = instance.scaled.setup_function(users[0] if users else None)
    ticks = [[setup_of(before, job) * (before != job) for job in jobs] for before in (START, *jobs)]
    times = {t: Fraction(t, instance.scaled.ticks_per_unit) for t in set().union(*ticks)}
    matrix = tuple(tuple(map(times.__getitem__, row)) for row in ticks)
    draft = draft.with_jobs({job: instance.job(job)._replace(setup=None) for job in absorbed})
    return draft.with_setups(Setups(matrix=matrix), processor)


def _own_setups_absorbed(instance: Instance, processor: int | None, users: set[int]) -> list[int]:
    """The jobs whose own setup cannot stand beside the new matrix. No other section may need it."""
    jobs = [
        job
        for job, details in enumerate(instance.jobs)
        if details.setup is not None
        and (processor is None or processor in instance.processors_for(job))
    ]
    if needed := [job for job in jobs if not users.issuperset(instance.processors_for(job))]:
        raise BadValue(
            "a matrix leaves no room for own setups, but other processors use that of "
            + job_names_text(instance, needed),
            "first clear it under Jobs",
        )
    return jobs


def _refuse_different_starts(instance: Instance, users: Sequence[int]) -> None:
    """A matrix has one row from start, whatever each processor's `last` is."""
    jobs, setups_on = range(instance.job_count), instance.scaled.setup_function
    by_last = {instance.processors[k].last: k for k in reversed(users)}
    by_row = {tuple(setups_on(k)(START, job) for job in jobs): k for k in by_last.values()}
    if len(by_row) > 1:
        one, other = (quoted(instance.processors[k].name) for k in sorted(by_row.values())[:2])
        raise BadValue(
            f"a matrix has one row from start, but {one} and {other} differ in their last family",
            "first give one of them setups of its own",
        )


def convert_to_pairs(draft: Draft, processor: int | None = None) -> Draft:
    """List the matrix's entries other than 0 as job pairs."""
    pairs = {
        before: {job: time for job, time in enumerate(row) if time and job != before}
        for before, row in enumerate(_section(draft.instance, processor).matrix or (), START)
    }
    return draft.with_setups(Setups(pairs=freeze(pairs)), processor)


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
        if (time := SETUP.parse_typed(text, scope)) is None:
            rows[before].pop(after, None)
        else:
            rows[before][after] = time
    return freeze({**table, **rows})
