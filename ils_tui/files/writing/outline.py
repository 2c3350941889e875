"""A draft as the document that the file format prescribes, in the least version that holds it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from ils_tui.core.field_kinds import Field
from ils_tui.core.field_versions import least_version
from ils_tui.core.fields import (
    FORMULA_FIELDS,
    GENERAL_FIELDS,
    GROUP_FIELDS,
    HOURS_FIELDS,
    INSTANCE_FIELDS,
    JOB_FIELDS,
)
from ils_tui.core.first_jobs import First
from ils_tui.core.instance import START, START_NAME, Instance, Key, Setups
from ils_tui.core.plans import PLAN
from ils_tui.core.time_fields import Calendars, Down, Objective, Start, When
from ils_tui.editing.draft import Draft
from ils_tui.files.setup_reader import family_key, job_key
from ils_tui.files.writing import values
from ils_tui.files.writing.wanted import Elsewhere, Entries, Entry, Items, Number, Text, Wanted

_LATER = [key for key, field in GENERAL_FIELDS.items() if field.beyond_paper]


def outline(draft: Draft, opened: Instance, is_new: bool = False) -> Entries:
    """`opened` is the instance that the draft's origins refer to."""
    return _Outliner(draft, opened, is_new).document()


class _Outliner:
    """The keys of later versions are left out, so that not even empty ones stay."""

    def __init__(self, draft: Draft, opened: Instance, is_new: bool) -> None:
        self._draft = draft
        self._instance = draft.instance
        self._opened = opened
        self._is_new = is_new
        self._version = least_version(draft.instance)
        self._is_wide = self._version > 1
        self._sections: dict[int, Entries] = {}
        self._kinds: dict[type[Field], Callable[[Any], Wanted]] = {
            Start: values.moment,
            When: values.moment,
            Objective: values.objective,
            Down: values.spans,
            Calendars: lambda calendars: values.calendars(calendars, self._calendar_now),
            First: self._job_list,
        }

    def document(self) -> Entries:
        instance, is_wide = self._instance, self._is_wide
        version = Number(Fraction(self._version))
        entries = [
            _field("version", version, is_default=not (self._is_new or is_wide)),
            *self._declared(INSTANCE_FIELDS | HOURS_FIELDS, instance),
            _field("general", self._general(), is_default=not instance.general),
        ]
        # A list that has been emptied goes; one that was empty may stay.
        if instance.groups or not self._opened.groups:
            groups = list(map(self._group, range(len(instance.groups))))
            listed = Items(self._draft.group_origins, groups, block=True)
            entries.append(_field("groups", listed, is_default=not groups))
        if is_wide and (instance.ungrouped or not self._opened.ungrouped):
            jobs = self._jobs(len(instance.groups), len(self._opened.groups))
            entries.append(_field("jobs", jobs, is_default=not jobs.items))
        setup = self._setup()
        is_empty = not setup.needed()
        entries.append(_field("setup", setup._replace(block=not is_empty), is_empty))
        if instance.plan is not None:
            entries.append(_field(PLAN, self._plan(instance.plan)))
        elif is_wide:
            entries.append(_not_given(PLAN))
        return _fields(*entries, block=True)

    def _plan(self, queues: tuple[tuple[int, ...], ...]) -> Entries:
        entries: dict[Hashable, Entry] = {
            processor.name: Entry(Text(processor.name), self._job_list(queue), not queue)
            for processor, queue in zip(self._instance.processors, queues)
        }
        return Entries(entries, self._processor_now, block=True)

    def _declared(self, fields: Mapping[str, Field], record: object) -> list[Entry]:
        entries = []
        for key, field in fields.items():
            value = field.value_of(record)
            is_default = field.default is not None and value == field.default
            if value is not None and not (is_default and field.beyond_paper):
                entries.append(_field(key, self._value(field, value), is_default))
            elif field.version <= self._version:
                entries.append(_not_given(key))
        return entries

    def _value(self, field: Field, value: Any) -> Wanted:
        if (wanted_for := self._kinds.get(type(field))) is not None:
            return wanted_for(value)
        identify = self._processor_now if field.names_processors else None
        return values.plain(field.written(value, self._instance), identify)

    def _job_list(self, jobs: tuple[int, ...]) -> Wanted:
        return values.names_in_order([*map(self._instance.job_name, jobs)], self._job_name_now)

    def _general(self) -> Items:
        general = self._instance.general
        items = [_fields(*self._declared(GENERAL_FIELDS, p), shorthand="name") for p in general]
        items = [item._replace(block=bool(p.down)) for item, p in zip(items, general)]
        later = (item.entries[key] for item in items for key in _LATER if key in item.entries)
        is_long = len(items) > 4 or any(entry.needed for entry in later)
        plain = not any(item.needed() for item in items)
        return Items(self._draft.general_origins, items, block=is_long, count_will_do=plain)

    def _group(self, number: int) -> Entries:
        home = self._draft.group_origins[number]
        jobs = self._jobs(number, home)
        return _fields(
            *self._declared(GROUP_FIELDS, self._instance.groups[number]),
            _field("jobs", jobs, is_default=not (jobs.items or self._is_new or home is None)),
            block=True,
        )

    def _jobs(self, number: int, home: int | None) -> Items:
        """One list of jobs. `home` is its number in the opened file."""
        jobs, span = self._instance.lists[number], self._instance.jobs_of(number)
        places = (
            None if origin is None else Elsewhere(*self._opened.place_of(origin))
            for origin in self._draft.job_origins[span.start : span.stop]
        )
        origins = [place.position if place and place.group == home else place for place in places]
        distinct = {id(job): job for job in jobs}
        wanted = {
            key: _fields(*self._declared(JOB_FIELDS, job), shorthand="time")
            for key, job in distinct.items()
        }
        detailed = any(job.short_form() is None for job in wanted.values())
        return Items(origins, [wanted[id(job)] for job in jobs], block=detailed)

    def _setup(self) -> Entries:
        shared = self._section(self._instance.setups)
        if not self._is_wide:
            return shared
        own: dict[Hashable, Entry] = {
            processor.name: Entry(Text(processor.name), self._section(processor.setups))
            for processor in self._instance.processors
            if processor.setups is not None
        }
        by_processor = _field("processors", Entries(own, self._processor_now, block=True), not own)
        return _fields(*shared.entries.values(), by_processor, block=True)

    def _section(self, setups: Setups) -> Entries:
        if id(setups) not in self._sections:
            self._sections[id(setups)] = _fields(*self._section_entries(setups), block=True)
        return self._sections[id(setups)]

    def _section_entries(self, setups: Setups) -> list[Entry]:
        if setups.matrix is not None:
            others = map(_not_given, (*FORMULA_FIELDS, "families", "jobs"))
            return [*others, _field("matrix", _matrix(self._draft, setups.matrix))]
        families = _table(setups.families, self._family_now, str)
        pairs = _table(setups.pairs, self._job_now, self._instance.job_name)
        return [
            *self._declared(FORMULA_FIELDS, setups),
            _field("families", families, is_default=not setups.families),
            _field("jobs", pairs, is_default=not setups.pairs),
            _not_given("matrix"),
        ]

    # What a name in the opened text stands for now. None if that is gone.

    def _family_now(self, key: str) -> str:
        name = family_key(key, self._opened_families)
        return self._draft.renamed_families.get(name, name)

    def _job_now(self, key: str) -> int | None:
        job = job_key(key, self._opened)
        return job if job in (START, None) else self._jobs_by_origin.get(job)

    def _job_name_now(self, name: str) -> str | None:
        origin = self._opened.find_job(name.strip())
        job = None if origin is None else self._jobs_by_origin.get(origin)
        return None if job is None else self._instance.job_name(job)

    def _calendar_now(self, name: str) -> str:
        return self._draft.renamed_calendars.get(name.strip(), name.strip())

    def _processor_now(self, name: str) -> str | None:
        return self._processors_by_old_name.get(name.strip())

    @cached_property
    def _opened_families(self) -> set[str]:
        return set(self._opened.families_in_use())

    @cached_property
    def _jobs_by_origin(self) -> dict[int | None, int]:
        return {origin: job for job, origin in enumerate(self._draft.job_origins)}

    @cached_property
    def _processors_by_old_name(self) -> dict[str, str]:
        draft, first = self._draft, len(self._opened.groups)
        general = (None if origin is None else first + origin for origin in draft.general_origins)
        return {
            self._opened.processors[origin].name: processor.name
            for origin, processor in zip(
                [*draft.group_origins, *general], draft.instance.processors
            )
            if origin is not None
        }


def _field(key: str, value: Wanted | None, is_default: bool = False) -> Entry:
    return Entry(Text(key, any_case=True), value, is_default)


@cache
def _not_given(key: str) -> Entry:
    return _field(key, None)


def _fields(*entries: Entry, block: bool = False, shorthand: str | None = None) -> Entries:
    return Entries({e.key.value: e for e in entries}, block=block, shorthand=shorthand)


def _table(
    table: Mapping[Key, Mapping[Key, Fraction]],
    identify: Callable[[str], Hashable],
    name_of: Callable[[Key], str],
) -> Entries:
    def key_for(key: Key) -> Text:
        return Text(name_of(key), any_case=name_of(key) == START_NAME)

    def keyed(cells: Iterable[tuple[Key, Wanted]]) -> Entries:
        return Entries({key: Entry(key_for(key), value) for key, value in cells}, identify)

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
