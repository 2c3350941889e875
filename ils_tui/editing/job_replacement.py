"""Replaces all the jobs at once. One whose name stays keeps its row, and all that refers to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ils_tui.editing.draft import Draft, Origins, update_job_references
from ils_tui.model.fields.declarations import JOB_FIELDS
from ils_tui.model.fields.kinds import Field, FileValue
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.numbers import check_digits, format_for_file

EncodedColumn = Sequence[Any]
"""A field's key, its distinct values as a file spells them, and which of these each job has."""

_BLANK = dict.fromkeys(Job._fields)


def replace_jobs(
    draft: Draft,
    names: Sequence[str | None],
    homes: Sequence[int],
    columns: Sequence[EncodedColumn],
) -> Draft:
    """`homes` gives each job's list. A job without a name is a new one."""
    old, sources = draft.instance, job_numbers_of(draft.instance, names)
    lists: list[list[Job]] = [[] for _ in old.lists]
    members: list[list[int | None]] = [[] for _ in old.lists]
    with no_cycle_collection():
        fields = [_attributes(column, old) for column in columns]
        for name, home, source, *given in zip(names, homes, sources, *fields):
            jobs, before = lists[home], None if source is None else old.jobs[source]
            # A default name is written out as soon as the job's place would give it another.
            is_default = before and before.name is None and old.offsets[home] + len(jobs) == source
            job = _job(None if is_default and len(jobs) < len(old.lists[home]) else name, given)
            jobs.append(before if before and job == before else job)
            members[home].append(source)
    if tuple(map(tuple, lists)) == old.lists:
        return draft
    sources = [source for each in members for source in each]
    draft = update_job_references(draft.with_lists(dict(enumerate(lists))), sources)
    return _without_barred(draft, old, sources)


def job_numbers_of(instance: Instance, names: Sequence[str | None]) -> list[int | None]:
    """The number of the job that goes by each name, if any does."""
    numbers: dict[str | None, int] = {name: job for job, name in enumerate(instance.job_names)}
    return list(map(numbers.get, names))


def replace_jobs_edit(
    scope: Instance,
    names: Sequence[str | None],
    homes: Sequence[int],
    values: Mapping[str, Sequence[Any]],
) -> list[Any]:
    """`values` has a column for each field but the name."""
    columns = (_column(JOB_FIELDS[key], column, scope) for key, column in values.items())
    return [replace_jobs.__name__, names, homes, [c for c in columns if c[1] != [None]]]


def _column(field: Field, values: Sequence[Any], scope: Instance) -> EncodedColumn:
    spellings: dict[str, tuple[int, Any]] = {}
    picks = {}  # by identity, as hashing a Fraction is slow
    for key, value in dict(zip(map(id, values), values)).items():
        spelled = None if value is None else _spelled(field.file_value(value, scope))
        picks[key] = spellings.setdefault(repr(spelled), (len(spellings), spelled))[0]
    distinct = [spelled for _, spelled in spellings.values()]
    return [field.key, distinct, list(map(picks.__getitem__, map(id, values)))]


def _spelled(written: FileValue) -> Any:
    if isinstance(written, Fraction):
        check_digits(written)
        return format_for_file(written)
    if isinstance(written, dict):
        return {key: _spelled(part) for key, part in written.items()}
    return list(map(_spelled, written)) if isinstance(written, list) else written


def _attributes(column: EncodedColumn, scope: Instance) -> list[dict[str, Any]]:
    key, distinct, picks = column
    field = JOB_FIELDS[key]
    read = ({} if each is None else field.attributes(field.read(each, scope)) for each in distinct)
    given = [{name: value for name, value in each.items() if value is not None} for each in read]
    return list(map(given.__getitem__, picks))


def _job(name: str | None, given: Sequence[Mapping[str, Any]]) -> Job:
    """Calling Job would take three times as long."""
    attributes: dict[str, Any] = {**_BLANK, "name": name}
    for each in given:
        attributes.update(each)
    plain = tuple(map(attributes.pop, _BLANK))
    return Job.with_later(plain, attributes) if attributes else tuple.__new__(Job, plain)


def _without_barred(draft: Draft, old: Instance, sources: Origins) -> Draft:
    """A job leaves `first` and the plan where the processor may no longer run it."""
    new = draft.instance

    def stays(job: int, k: int) -> bool:
        source = sources[job]
        return _may_run(new, job, k) or (source is not None and not _may_run(old, source, k))

    fixed = {k: processor.first for k, processor in enumerate(new.processors) if processor.first}
    draft = draft.with_processors(
        {k: {"first": tuple(j for j in jobs if stays(j, k)) or None} for k, jobs in fixed.items()}
    )
    if new.plan is None:
        return draft
    queues = [[job for job in queue if stays(job, k)] for k, queue in enumerate(new.plan)]
    return draft._replace(instance=draft.instance.with_plan(queues if any(queues) else None))


def _may_run(instance: Instance, job: int, k: int) -> bool:
    if (narrowed := instance.jobs[job].narrowed) is not None:
        return k in narrowed
    return k >= len(instance.groups) or k == instance.group_of(job)
