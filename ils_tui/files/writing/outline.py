"""A draft as the document that format version 1 prescribes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache

from ils_tui.core.field_kinds import Field, Written
from ils_tui.core.fields import (
    FORMULA_FIELDS,
    GENERAL_FIELDS,
    GROUP_FIELDS,
    INSTANCE_FIELDS,
    JOB_FIELDS,
)
from ils_tui.core.instance import START, START_NAME, GeneralProcessor, Instance, Key
from ils_tui.editing.draft import Draft
from ils_tui.files.setup_reader import family_key, job_key
from ils_tui.files.writing.wanted import Elsewhere, Entries, Entry, Items, Number, Text, Wanted


def outline(draft: Draft, opened: Instance, is_new: bool = False) -> Entries:
    """`opened` is the instance that the draft's origins refer to."""
    instance = draft.instance
    groups = [_group(draft, opened, group, is_new) for group in range(len(instance.groups))]
    setup = _setup(draft, opened)
    return _fields(
        _field("version", Number(Fraction(1)), is_default=not is_new),
        *_declared(INSTANCE_FIELDS, instance, instance),
        _field("general", _general(draft), is_default=not instance.general),
        _field("groups", Items(draft.group_origins, groups, block=True)),
        _field(
            "setup", setup if setup.needed() else setup._replace(block=False), not setup.needed()
        ),
        block=True,
    )


def _field(key: str, value: Wanted | None, is_default: bool = False) -> Entry:
    return Entry(Text(key, any_case=True), value, is_default)


@cache
def _not_given(key: str) -> Entry:
    return _field(key, None)


def _declared(fields: Mapping[str, Field], record: object, scope: Instance) -> list[Entry]:
    entries = []
    for key, field in fields.items():
        if (value := field.value_of(record)) is None:
            entries.append(_not_given(key))
        else:
            is_default = field.default is not None and value == field.default
            entries.append(_field(key, _wanted(field.written(value, scope)), is_default))
    return entries


def _wanted(written: Written) -> Wanted:
    if isinstance(written, str):
        return Text(written)
    if isinstance(written, list):
        return Items(range(len(written)), list(map(_wanted, written)))
    if isinstance(written, dict):
        return Entries({key: Entry(Text(key), _wanted(v)) for key, v in written.items()}, str.strip)
    return Number(written)


def _fields(*entries: Entry, block: bool = False, shorthand: str | None = None) -> Entries:
    return Entries({e.key.value: e for e in entries}, block=block, shorthand=shorthand)


def _general(draft: Draft) -> Items:
    general = draft.instance.general
    items = [
        _fields(*_declared(GENERAL_FIELDS, processor, draft.instance), shorthand="name")
        for processor in general
    ]
    plain = all(processor == GeneralProcessor() for processor in general)
    return Items(draft.general_origins, items, block=len(items) > 4, count_will_do=plain)


def _group(draft: Draft, opened: Instance, number: int, is_new: bool) -> Entries:
    group, span = draft.instance.groups[number], draft.instance.jobs_of(number)
    places = (
        None if origin is None else Elsewhere(*opened.place_of(origin))
        for origin in draft.job_origins[span.start : span.stop]
    )
    home = draft.group_origins[number]
    origins = [place.position if place and place.group == home else place for place in places]
    distinct = {id(job): job for job in group.jobs}
    wanted = {
        key: _fields(*_declared(JOB_FIELDS, job, draft.instance), shorthand="time")
        for key, job in distinct.items()
    }
    detailed = any(job.short_form() is None for job in wanted.values())
    jobs = [wanted[id(job)] for job in group.jobs]
    return _fields(
        *_declared(GROUP_FIELDS, group, draft.instance),
        _field(
            "jobs",
            Items(origins, jobs, block=detailed),
            is_default=not (jobs or is_new or home is None),
        ),
        block=True,
    )


def _setup(draft: Draft, opened: Instance) -> Entries:
    instance, setups = draft.instance, draft.instance.setups
    if setups.matrix is not None:
        others = (_field(key, None) for key in (*FORMULA_FIELDS, "families", "jobs"))
        return _fields(*others, _field("matrix", _matrix(draft, setups.matrix)), block=True)

    in_use = set(opened.families_in_use()) if opened.setups.families else set()
    now = {origin: job for job, origin in enumerate(draft.job_origins) if opened.setups.pairs}

    def family_now(key: str) -> str:
        name = family_key(key, in_use)
        return draft.renamed_families.get(name, name)

    def job_now(key: str) -> int | None:
        job = job_key(key, opened)
        return job if job in (START, None) else now.get(job)

    families = _table(setups.families, family_now, str)
    pairs = _table(setups.pairs, job_now, instance.job_name)
    return _fields(
        *_declared(FORMULA_FIELDS, setups, instance),
        _field("families", families, is_default=not setups.families),
        _field("jobs", pairs, is_default=not setups.pairs),
        _field("matrix", None),
        block=True,
    )


def _table(
    table: Mapping[Key, Mapping[Key, Fraction]],
    identify: Callable[[str], Hashable],
    name_of: Callable[[Key], str],
) -> Entries:
    def key_for(key: Key) -> Text:
        return Text(name_of(key), any_case=name_of(key) == START_NAME)

    def keyed(values: Iterable[tuple[Key, Wanted]]) -> Entries:
        return Entries({key: Entry(key_for(key), value) for key, value in values}, identify)

    rows = (
        (before, keyed((after, Number(time)) for after, time in row.items()))
        for before, row in table.items()
    )
    return keyed(rows)._replace(block=True, key_for=key_for)


def _matrix(draft: Draft, matrix: tuple[tuple[Fraction, ...], ...]) -> Items:
    rows = []
    for before, row in enumerate(matrix, START):
        entries = list(map(Number, row))
        if before != START:
            entries[before] = Number(row[before], ignored=True)
        rows.append(Items(draft.job_origins, entries))
    origins = [0, *(None if origin is None else origin + 1 for origin in draft.job_origins)]
    return Items(origins, rows, block=True)
