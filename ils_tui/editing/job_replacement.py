"""The edit that replaces all the jobs at once, as an import of next week's table does.

A job whose name stays keeps its row in the file, and all that refers to it. The new jobs travel
inside the edit as compact columns, so that a recovery file can store a large table.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from fractions import Fraction
from itertools import chain
from typing import Any

from ils_tui.editing.draft import Draft
from ils_tui.editing.names import naming_job
from ils_tui.editing.renumbering import Sources, update_job_references
from ils_tui.editing.roll_forward import with_processors_set_up
from ils_tui.model.fields.declarations import JOB_FIELDS
from ils_tui.model.fields.kinds import Field, FileValue
from ils_tui.model.fields.progress_fields import completed_job
from ils_tui.model.instance import Instance
from ils_tui.model.parts import NO_RUNNING_JOB, Job
from ils_tui.model.products import with_product_applied
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.numbers import check_digits, format_for_file

EncodedColumn = Sequence[Any]
"""One field of all the jobs, as a list of three items.

They are the field's key, its distinct values as a file spells them, and for each job the index of
its value. An example is `["family", [None, "oak"], [0, 1, 1]]`.
"""

_EMPTY_TUPLE_FIELDS = dict.fromkeys(Job._fields)


def replace_jobs_edit(
    instance: Instance,
    names: Sequence[str | None],
    groups: Sequence[int],
    values: Mapping[str, Sequence[Any]],
) -> list[Any]:
    """Return the edit for `replace_jobs`. `values` has a column for each field but the name."""
    columns = []
    for key, column in values.items():
        distinct, indices = _encode_values(JOB_FIELDS[key], column, instance)
        if distinct != [None]:
            columns.append([JOB_FIELDS[key].key, distinct, indices])
    return ["replace_jobs", names, groups, columns]


def replace_jobs(
    draft: Draft,
    names: Sequence[str | None],
    groups: Sequence[int],
    columns: Sequence[EncodedColumn],
) -> Draft:
    """Replace the jobs. `groups` gives each job's list, and a job without a name is a new one."""
    old = draft.instance
    sources = job_numbers_of(old, names)
    lists: list[list[Job]] = [[] for _ in old.lists]
    going_on: set[int] = set()  # the running jobs that may stay where they are
    sources_by_list: list[list[int | None]] = [[] for _ in old.lists]
    with no_cycle_collection():
        decoded = [_decode_column(column, old) for column in columns]
        for name, group, source, *cells in zip(names, groups, sources, *decoded):
            if source is None:
                job = _completed(_build_job(name, cells), old, group)
            else:
                old_job = old.jobs[source]
                # A default name is written out as soon as the job's place would give it another.
                if old_job.name is None and _stood_at(old, source, group, len(lists[group])):
                    name = None
                job = _build_job(name, cells)
                if job.product and old.group_of(source) == group and job == _as_given(old_job):
                    job = old_job  # this spares working out its times again
                else:
                    job = _completed(job, old, group)
                    if job == old_job:
                        job = old_job  # later steps skip a job that is the same object
                if source in old.running_on and _may_run(old, job, group, old.running_on[source]):
                    going_on.add(source)
            lists[group].append(job)
            sources_by_list[group].append(source)
    if tuple(map(tuple, lists)) == old.lists:
        return draft

    sources = list(chain.from_iterable(sources_by_list))
    draft = _stop_running_jobs(draft, going_on, {job for job in sources if job is not None})
    draft = draft.with_lists(dict(enumerate(lists)))
    draft = update_job_references(draft, sources)
    return _unplan_ineligible_jobs(draft, old, sources)


def job_numbers_of(instance: Instance, names: Sequence[str | None]) -> list[int | None]:
    """Return the number of the job that has each name, or None where no job has it."""
    numbers: dict[str | None, int] = {name: job for job, name in enumerate(instance.job_names)}
    return [numbers.get(name) for name in names]


def _stood_at(instance: Instance, job: int, group: int, position: int) -> bool:
    return instance.offsets[group] + position == job and position < len(instance.lists[group])


def _encode_values(
    field: Field, values: Sequence[Any], instance: Instance
) -> tuple[list[Any], list[int]]:
    """Return the distinct values as a file spells them, and each value's index among those."""
    distinct: list[Any] = []
    index_by_spelling: dict[str, int] = {}
    index_by_identity: dict[int, int] = {}  # hashing a Fraction is slow
    objects = {id(value): value for value in values}
    for identity, value in objects.items():
        encoded = None if value is None else _as_json(field.file_value(value, instance))
        spelling = repr(encoded)
        if spelling not in index_by_spelling:
            index_by_spelling[spelling] = len(distinct)
            distinct.append(encoded)
        index_by_identity[identity] = index_by_spelling[spelling]
    return distinct, [index_by_identity[id(value)] for value in values]


def _as_json(value: FileValue) -> Any:
    """Return the value with each number as the text that a file would hold."""
    if isinstance(value, Fraction):
        check_digits(value)
        return format_for_file(value)
    if isinstance(value, dict):
        return {key: _as_json(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_as_json(part) for part in value]
    return value


def _decode_column(column: EncodedColumn, instance: Instance) -> list[dict[str, Any]]:
    """Return, for each job, the attributes of `Job` that the column gives it."""
    key, distinct, indices = column
    field = JOB_FIELDS[key]
    decoded = []
    for encoded in distinct:
        attributes = {} if encoded is None else field.attributes(field.read(encoded, instance))
        decoded.append({name: value for name, value in attributes.items() if value is not None})
    return [decoded[index] for index in indices]


def _build_job(name: str | None, cells: Sequence[Mapping[str, Any]]) -> Job:
    """Build a job from the attributes that each column gives it.

    This runs for every row of a table, and calling `Job` would take three times as long.
    """
    attributes: dict[str, Any] = {**_EMPTY_TUPLE_FIELDS, "name": name}
    for cell in cells:
        attributes.update(cell)
    tuple_values = tuple(map(attributes.pop, _EMPTY_TUPLE_FIELDS))  # this leaves the keyword fields
    if not attributes:
        return tuple.__new__(Job, tuple_values)
    return Job.with_keyword_fields(tuple_values, attributes)


def _as_given(job: Job) -> Job:
    """Return the job without what follows from its quantity and its product."""
    if job.has_derived_time:
        return job._replace(time=None, durations=None, has_derived_time=None, product_only=None)
    return job._replace(product_only=None)


def _completed(job: Job, scope: Instance, group: int) -> Job:
    """Return a job of this list with its times worked out, and without a pin that cannot hold."""
    if type(job) is Job:  # it has no keyword field
        return job
    name = job.name or "a new job"
    job = completed_job(job, name)
    if job.product is not None:
        with naming_job(name):
            job = with_product_applied(job, scope, group)
    if job.pin is not None and not _may_run(scope, job, group, job.pin):
        job = job._replace(pin=None)
    return job


def _stop_running_jobs(draft: Draft, going_on: Set[int], staying: Set[int]) -> Draft:
    """Stop the running jobs that are not `going_on`. A processor keeps a setup that was done."""
    instance = draft.instance
    stopped = {k: job for job, k in instance.running_on.items() if job not in going_on}
    set_up_for = {
        k: job
        for k, job in stopped.items()
        if job not in staying or not instance.processors[k].setup_left
    }
    draft = with_processors_set_up(draft, set_up_for, staying)
    return draft.with_processors(dict.fromkeys(stopped, NO_RUNNING_JOB))


def _unplan_ineligible_jobs(draft: Draft, old: Instance, sources: Sources) -> Draft:
    """Take a job out of `first` and the plan where the processor may no longer run it."""
    new = draft.instance

    def stays(job: int, processor: int) -> bool:
        if _may_run(new, new.jobs[job], new.group_of(job), processor):
            return True
        source = sources[job]
        if source is None:
            return False
        return not _may_run(old, old.jobs[source], old.group_of(source), processor)

    changes = {}
    for k, processor in enumerate(new.processors):
        if processor.first:
            remaining = tuple(job for job in processor.first if stays(job, k))
            changes[k] = {"first": remaining or None}
    draft = draft.with_processors(changes)

    if new.plan is None:
        return draft
    queues = [[job for job in queue if stays(job, k)] for k, queue in enumerate(new.plan)]
    return draft.with_plan(queues if any(queues) else None)


def _may_run(instance: Instance, job: Job, group: int, processor: int) -> bool:
    """Return whether the processor may run this job, as one of this list."""
    eligible_processors = job.eligible_processors
    if eligible_processors is not None:
        return processor in eligible_processors
    return processor >= len(instance.groups) or processor == group
