"""Turns a draft into the content of its file, in the least format version that holds it."""

from __future__ import annotations

from collections import UserDict
from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any

from ils_tui.editing.draft import Draft
from ils_tui.io.yaml.resource_reader import CREWS, RESOURCES
from ils_tui.io.yaml.setup_reader import family_key, job_key
from ils_tui.io.yaml.writer import field_content
from ils_tui.io.yaml.writer.content import (
    Content,
    ListContent,
    MappingContent,
    MappingEntry,
    NumberContent,
    OtherListOrigin,
    TextContent,
)
from ils_tui.model.fields.calendar_fields import (
    CalendarsField,
    DowntimeField,
    HolidaysField,
    MomentField,
    StartField,
)
from ils_tui.model.fields.declarations import (
    CHANGES_FIELDS,
    CREW_FIELDS,
    GENERAL_FIELDS,
    GROUP_FIELDS,
    IMPORT_FIELDS,
    INSTANCE_FIELDS,
    JOB_FIELDS,
    OPEN_TIME_FIELDS,
    PRODUCT,
    PRODUCT_FIELDS,
    RESOURCE_FIELDS,
    SETUP_CREW_FIELDS,
    SETUP_FORMULA_FIELDS,
)
from ils_tui.model.fields.first_jobs import FirstJobsField
from ils_tui.model.fields.kinds import Field, ObjectiveField
from ils_tui.model.fields.mapping_fields import ImportField, InfoField
from ils_tui.model.fields.product_fields import ChangesField
from ils_tui.model.fields.progress_fields import DoneField
from ils_tui.model.fields.resource_fields import UsesField, units_in_file
from ils_tui.model.fields.versions import least_version
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, START_NAME, Crew, Job, Resource, Setups, Uses
from ils_tui.model.saved_plan import PLAN, SEQUENCE
from ils_tui.util.frozen import Key

_GENERAL_KEYS_BEYOND_PAPER = [key for key, field in GENERAL_FIELDS.items() if field.beyond_paper]
_MAX_PROCESSORS_ON_A_LINE = 4


def build_content(draft: Draft, opened: Instance, is_new: bool = False) -> MappingContent:
    """Return the content of the whole file.

    `opened` is the instance that the draft's origins refer to. With `is_new`, the content also
    has the keys that only a new file is given: `version`, and a group's empty `jobs`.
    """
    return _ContentBuilder(draft, opened, is_new).document()


class _LazyEntries(UserDict[Hashable, MappingEntry]):
    """A job's entries, built when first needed. Those of an untouched job seldom are."""

    def __init__(self, build: Callable[[], Mapping[Hashable, MappingEntry]]) -> None:
        self._build = build

    @cached_property
    def data(self) -> Mapping[Hashable, MappingEntry]:  # type: ignore[override]
        return self._build()


class _ContentBuilder:
    """A builder of one file's content, with a method for each part of the file.

    The keys of later versions are left out, so that not even empty ones stay.
    """

    def __init__(self, draft: Draft, opened: Instance, is_new: bool) -> None:
        self._draft = draft
        self._instance = draft.instance
        self._opened = opened
        self._is_new = is_new
        self._version = least_version(draft.instance)
        self._is_beyond_version_1 = self._version > 1
        self._setup_sections: dict[int, MappingContent] = {}
        """By the id of their Setups, so that processors which share one share its content."""
        self._content_by_field_kind: dict[type[Field], Callable[[Any], Content]] = {
            StartField: field_content.moment,
            MomentField: field_content.moment,
            ObjectiveField: field_content.objective,
            DoneField: field_content.done,
            InfoField: field_content.info,
            ImportField: field_content.import_settings,
            DowntimeField: field_content.spans,
            HolidaysField: field_content.spans,
            ChangesField: field_content.numbers_by_text,
            CalendarsField: lambda calendars: field_content.calendars(
                calendars, self._current_calendar
            ),
            FirstJobsField: self._job_names,
            UsesField: cache(self._uses),
        }

    def document(self) -> MappingContent:
        instance = self._instance
        needs_version = self._is_new or self._is_beyond_version_1
        version = NumberContent(Fraction(self._version))
        entries = [
            _entry("version", version, is_default=not needs_version),
            *self._field_entries(INSTANCE_FIELDS | OPEN_TIME_FIELDS, instance),
        ]
        if self._version >= PRODUCT.version:
            resources = self._counted(instance.resources, RESOURCE_FIELDS, self._current_resource)
            entries.append(_entry(RESOURCES, resources, is_default=not instance.resources))
            crews = self._counted(instance.crews, CREW_FIELDS, self._current_crew)
            entries.append(_entry(CREWS, crews, is_default=not instance.crews))
            entries.append(_entry("products", self._products(), is_default=not instance.products))
        entries.append(_entry("general", self._general(), is_default=not instance.general))

        # A list that has been emptied goes; one that was empty may stay.
        if instance.groups or not self._opened.groups:
            groups = [self._group(number) for number in range(len(instance.groups))]
            listed = ListContent(self._draft.group_origins, groups, block=True)
            entries.append(_entry("groups", listed, is_default=not groups))
        if self._is_beyond_version_1 and (instance.ungrouped or not self._opened.ungrouped):
            jobs = self._jobs(len(instance.groups), len(self._opened.groups))
            entries.append(_entry("jobs", jobs, is_default=not jobs.items))

        setup = self._setup()
        is_empty = not setup.needed_entries()
        entries.append(_entry("setup", setup._replace(block=not is_empty), is_default=is_empty))
        entries += self._field_entries(IMPORT_FIELDS, instance)

        if instance.plan is not None:
            entries.append(_entry(PLAN, self._plan(instance.plan)))
        elif self._is_beyond_version_1:
            entries.append(_absent_entry(PLAN))
        if instance.sequence:
            entries.append(_entry(SEQUENCE, self._job_names(instance.sequence)))
        return _mapping(*entries, block=True)

    def _plan(self, queues: tuple[tuple[int, ...], ...]) -> MappingContent:
        entries: dict[Hashable, MappingEntry] = {}
        for processor, queue in zip(self._instance.processors, queues):
            jobs = self._job_names(queue)
            entries[processor.name] = MappingEntry(
                TextContent(processor.name), jobs, is_default=not queue
            )
        return MappingContent(entries, self._current_processor, block=True)

    def _field_entries(self, fields: Mapping[str, Field], record: object) -> list[MappingEntry]:
        """Return the entries for the declared fields of a job, a processor or another record."""
        entries = []
        for key, field in fields.items():
            value = field.value_of(record)
            is_default = field.default is not None and value == field.default
            if value is not None and not (is_default and field.beyond_paper):
                entries.append(_entry(key, self._value(field, value), is_default))
            elif field.version <= self._version:
                entries.append(_absent_entry(key))
        return entries

    def _value(self, field: Field, value: Any) -> Content:
        content_for = self._content_by_field_kind.get(type(field))
        if content_for is not None:
            return content_for(value)
        identify = self._current_processor if field.names_processors else None
        return field_content.plain(field.file_value(value, self._instance), identify)

    def _job_names(self, jobs: tuple[int, ...]) -> Content:
        names = [self._instance.job_name(job) for job in jobs]
        return field_content.names_in_order(names, self._current_job_name)

    def _counted(
        self,
        records: Mapping[str, Resource | Crew],
        fields: Mapping[str, Field],
        identify: field_content.Identify,
    ) -> MappingContent:
        """Return the resources or the crews, each of which may be just its count."""
        entries: dict[Hashable, MappingEntry] = {}
        for name, record in records.items():
            count, *others = self._field_entries(fields, record)
            if record.count == 1 and any(entry.is_needed for entry in others):
                count = count._replace(is_default=True)
            content = _mapping(count, *others, shorthand="count")
            entries[name] = MappingEntry(TextContent(name), content)
        return MappingContent(entries, identify, block=True)

    def _uses(self, uses: Uses) -> Content:
        entries: dict[Hashable, MappingEntry] = {}
        for name, units in uses.items():
            written = units_in_file(units, self._instance)
            content = field_content.plain(written, self._current_processor)
            entries[name] = MappingEntry(TextContent(name), content)
        mapping = MappingContent(entries, self._current_resource)
        if any(units != 1 for units in uses.values()):
            return mapping
        names = [TextContent(name) for name in uses]
        return ListContent(
            range(len(names)), names, identify=self._current_resource, as_mapping=mapping
        )

    def _products(self) -> MappingContent:
        entries: dict[Hashable, MappingEntry] = {}
        for name, product in self._instance.products.items():
            fields = _mapping(*self._field_entries(PRODUCT_FIELDS, product))
            entries[name] = MappingEntry(TextContent(name), fields)
        return MappingContent(entries, self._current_product, block=True)

    def _general(self) -> ListContent:
        items = []
        goes_beyond_paper = False
        for processor in self._instance.general:
            entries = self._field_entries(GENERAL_FIELDS, processor)
            has_spans = bool(processor.down or processor.overtime)
            items.append(_mapping(*entries, block=has_spans, shorthand="name"))
            if any(
                entry.is_needed and entry.key.value in _GENERAL_KEYS_BEYOND_PAPER
                for entry in entries
            ):
                goes_beyond_paper = True
        return ListContent(
            self._draft.general_origins,
            items,
            block=goes_beyond_paper or len(items) > _MAX_PROCESSORS_ON_A_LINE,
            may_be_count=not any(item.needed_entries() for item in items),
        )

    def _group(self, number: int) -> MappingContent:
        old_number = self._draft.group_origins[number]
        jobs = self._jobs(number, old_number)
        return _mapping(
            *self._field_entries(GROUP_FIELDS, self._instance.groups[number]),
            _entry("jobs", jobs, is_default=not (jobs.items or self._is_new or old_number is None)),
            block=True,
        )

    def _jobs(self, number: int, old_number: int | None) -> ListContent:
        """Return one list of jobs. `old_number` is that list's number in the opened file."""
        jobs = self._instance.lists[number]

        def entries_of(job: Job) -> Mapping[Hashable, MappingEntry]:
            return _mapping(*self._field_entries(JOB_FIELDS, job)).entries

        # In a large instance, many jobs are one and the same object.
        distinct = {id(job): job for job in jobs}
        content_by_id = {
            job_id: MappingContent(_LazyEntries(partial(entries_of, job)), shorthand="time")
            for job_id, job in distinct.items()
        }
        has_details = any(job.short_form() is None for job in content_by_id.values())
        items = [content_by_id[id(job)] for job in jobs]
        if has_details and self._spells_jobs_as_opened:
            origins = self._draft.job_origins
            for position, job in enumerate(self._instance.jobs_of(number)):
                origin = origins[job]
                if origin is not None and self._opened.jobs[origin] is jobs[position]:
                    items[position] = items[position]._replace(is_as_opened=True)
        return ListContent(self._job_origins(number, old_number), items, block=has_details)

    @cached_property
    def _spells_jobs_as_opened(self) -> bool:
        """Whether the text of a job that no edit has touched is still right."""
        if self._is_new or self._version < least_version(self._opened):
            return False
        return self._instance.processor_numbers == self._opened.processor_numbers

    def _job_origins(
        self, number: int, old_number: int | None
    ) -> list[int | OtherListOrigin | None]:
        """Return where each job of a list stood in the opened file."""
        jobs = self._instance.jobs_of(number)
        origins: list[int | OtherListOrigin | None] = []
        for old_job in self._draft.job_origins[jobs.start : jobs.stop]:
            if old_job is None:
                origins.append(None)
                continue
            list_number, position = self._opened.place_of(old_job)
            if list_number == old_number:
                origins.append(position)
            else:
                origins.append(OtherListOrigin(list_number, position))
        return origins

    def _setup(self) -> MappingContent:
        shared = self._setup_section(self._instance.setups)
        if not self._is_beyond_version_1:
            return shared
        own: dict[Hashable, MappingEntry] = {
            processor.name: MappingEntry(
                TextContent(processor.name), self._setup_section(processor.setups)
            )
            for processor in self._instance.processors
            if processor.setups is not None
        }
        by_processor = MappingContent(own, self._current_processor, block=True)
        entry = _entry("processors", by_processor, is_default=not own)
        return _mapping(*shared.entries.values(), entry, block=True)

    def _setup_section(self, setups: Setups) -> MappingContent:
        if id(setups) not in self._setup_sections:
            entries = self._field_entries(SETUP_CREW_FIELDS, setups) + self._setup_entries(setups)
            self._setup_sections[id(setups)] = _mapping(*entries, block=True)
        return self._setup_sections[id(setups)]

    def _setup_entries(self, setups: Setups) -> list[MappingEntry]:
        if setups.matrix is not None:
            others = map(_absent_entry, (*SETUP_FORMULA_FIELDS, "families", "jobs"))
            changes = self._field_entries(CHANGES_FIELDS, setups)
            return [*others, *changes, _entry("matrix", _matrix(self._draft, setups.matrix))]
        families = _table(setups.families, self._current_family, str)
        pairs = _table(setups.pairs, self._current_job, self._instance.job_name)
        return [
            *self._field_entries(SETUP_FORMULA_FIELDS, setups),
            _entry("families", families, is_default=not setups.families),
            *self._field_entries(CHANGES_FIELDS, setups),
            _entry("jobs", pairs, is_default=not setups.pairs),
            _absent_entry("matrix"),
        ]

    # These return what a name in the opened text stands for now, or None if that is gone.

    def _current_family(self, key: str) -> str:
        name = family_key(key, self._opened_families)
        return self._draft.renamed_families.get(name, name)

    def _current_job(self, key: str) -> int | None:
        job = job_key(key, self._opened)
        return job if job in (START, None) else self._jobs_by_origin.get(job)

    def _current_job_name(self, name: str) -> str | None:
        origin = self._opened.find_job(name.strip())
        job = None if origin is None else self._jobs_by_origin.get(origin)
        return None if job is None else self._instance.job_name(job)

    def _current_calendar(self, name: str) -> str:
        return self._draft.renamed_calendars.get(name.strip(), name.strip())

    def _current_product(self, name: str) -> str:
        return self._draft.renamed_products.get(name.strip(), name.strip())

    def _current_resource(self, name: str) -> str:
        return self._draft.renamed_resources.get(name.strip(), name.strip())

    def _current_crew(self, name: str) -> str:
        return self._draft.renamed_crews.get(name.strip(), name.strip())

    def _current_processor(self, name: str) -> str | None:
        return self._processors_by_old_name.get(name.strip())

    @cached_property
    def _opened_families(self) -> set[str]:
        return set(self._opened.families_in_use())

    @cached_property
    def _jobs_by_origin(self) -> dict[int | None, int]:
        return {origin: job for job, origin in enumerate(self._draft.job_origins)}

    @cached_property
    def _processors_by_old_name(self) -> dict[str, str]:
        old_numbers = list(self._draft.group_origins)
        for origin in self._draft.general_origins:
            old_numbers.append(None if origin is None else len(self._opened.groups) + origin)
        return {
            self._opened.processors[old_number].name: processor.name
            for old_number, processor in zip(old_numbers, self._instance.processors)
            if old_number is not None
        }


def _entry(key: str, value: Content | None, is_default: bool = False) -> MappingEntry:
    """Return an entry for a key of the file format, which may be in any letter case."""
    return MappingEntry(TextContent(key, any_case=True), value, is_default)


@cache
def _absent_entry(key: str) -> MappingEntry:
    """Return an entry for a key that has no value. The key stays only if it is empty already."""
    return _entry(key, None)


def _mapping(
    *entries: MappingEntry, block: bool = False, shorthand: str | None = None
) -> MappingContent:
    by_key: dict[Hashable, MappingEntry] = {entry.key.value: entry for entry in entries}
    return MappingContent(by_key, block=block, shorthand=shorthand)


def _table(
    table: Mapping[Key, Mapping[Key, Fraction]],
    identify: Callable[[str], Hashable],
    name_of: Callable[[Key], str],
) -> MappingContent:
    """Return the content of a table of setups between families or between jobs."""

    def key_for(key: Key) -> TextContent:
        return TextContent(name_of(key), any_case=name_of(key) == START_NAME)

    rows: dict[Hashable, MappingEntry] = {}
    for before, row in table.items():
        cells: dict[Hashable, MappingEntry] = {
            after: MappingEntry(key_for(after), NumberContent(time)) for after, time in row.items()
        }
        rows[before] = MappingEntry(key_for(before), MappingContent(cells, identify))
    return MappingContent(rows, identify, block=True, key_for=key_for)


def _matrix(draft: Draft, matrix: tuple[tuple[Fraction, ...], ...]) -> ListContent:
    rows = []
    for before, row in enumerate(matrix, START):
        entries = list(map(NumberContent, row))
        if before != START:
            entries[before] = NumberContent(row[before], ignored=True)
        rows.append(ListContent(draft.job_origins, entries))
    # The row from start stays first, and the jobs' rows follow it.
    job_rows = [None if origin is None else origin + 1 for origin in draft.job_origins]
    return ListContent([0, *job_rows], rows, block=True)
