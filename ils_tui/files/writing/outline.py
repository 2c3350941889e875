"""A draft as the document that format version 1 prescribes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction

from ils_tui.core.instance import START, START_NAME, GeneralProcessor, Instance, Job, Key
from ils_tui.editing.draft import Draft
from ils_tui.files.reader import FORMAT_VERSION
from ils_tui.files.setup_reader import family_key, job_key
from ils_tui.files.writing.wanted import Elsewhere, Entries, Entry, Items, Number, Text, Wanted


def outline(draft: Draft, opened: Instance, is_new: bool = False) -> Entries:
    """`opened` is the instance that the draft's origins refer to."""
    instance = draft.instance
    groups = [_group(draft, opened, group, is_new) for group in range(len(instance.groups))]
    setup = _setup(draft, opened)
    return _fields(
        _field("version", Fraction(FORMAT_VERSION), is_default=not is_new),
        _field("name", instance.name),
        _field("unit", instance.unit),
        _field("alpha", instance.alpha),
        _field("general", _general(draft), is_default=not instance.general),
        _field("groups", Items(draft.group_origins, groups, block=True)),
        _field(
            "setup", setup if setup.needed() else setup._replace(block=False), not setup.needed()
        ),
        block=True,
    )


def _field(key: str, value: Wanted | Fraction | str | None, is_default: bool = False) -> Entry:
    if isinstance(value, str):
        value = Text(value)
    elif isinstance(value, Fraction):
        value = Number(value)
    return Entry(Text(key, any_case=True), value, is_default)


def _fields(*entries: Entry, block: bool = False, shorthand: str | None = None) -> Entries:
    return Entries({e.key.value: e for e in entries}, block=block, shorthand=shorthand)


def _general(draft: Draft) -> Items:
    general = draft.instance.general
    items = [
        _fields(
            _field("name", processor.name),
            _field("speed", processor.speed, is_default=processor.speed == 1),
            shorthand="name",
        )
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
    detailed = any(job[1:] != (None, None, None) for job in group.jobs)
    distinct = {id(job): job for job in group.jobs}
    wanted = {key: _job(job) for key, job in distinct.items()}
    jobs = [wanted[id(job)] for job in group.jobs]
    return _fields(
        _field("name", group.name),
        _field("processor", group.processor),
        _field("speed", group.speed, is_default=group.speed == 1),
        _field(
            "jobs",
            Items(origins, jobs, block=detailed),
            is_default=not (jobs or is_new or home is None),
        ),
        block=True,
    )


def _job(job: Job) -> Entries:
    return _fields(
        _field("name", job.name),
        _field("time", job.time),
        _field("family", job.family),
        _field("setup", job.setup),
        shorthand="time",
    )


def _setup(draft: Draft, opened: Instance) -> Entries:
    instance, setups = draft.instance, draft.instance.setups
    if setups.matrix is not None:
        others = (_field(key, None) for key in ("constant", "factor", "families", "jobs"))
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
        _field("constant", setups.constant, is_default=not setups.constant),
        _field("factor", setups.factor, is_default=not setups.factor),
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
