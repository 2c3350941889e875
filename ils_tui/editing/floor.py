"""Edits that record what the shop floor did by time 0: a job runs, has stopped, or is finished.

The floor overrules the plan, `first` and pins. Each edit keeps those in step with it.
"""

from __future__ import annotations

from itertools import chain

from ils_tui.editing.draft import Draft, processors_with_shared_setups
from ils_tui.editing.jobs import delete_job
from ils_tui.editing.names import unused_name
from ils_tui.model.instance import Instance
from ils_tui.model.parts import LAST_WITHOUT_FAMILY, START, START_NAME, Setups, freeze
from ils_tui.util.numbers import ZERO


def start_job(draft: Draft, job: int, processor: int) -> Draft:
    """Make the job the one that the processor is on, with its setup done.

    A job that was running there is interrupted, and comes next.
    """
    instance = draft.instance
    if instance.running_on.get(job, processor) != processor:
        draft = stop_job(draft, instance.running_on[job])
    if instance.job(job).pin not in (None, processor):
        draft = draft.with_jobs({job: instance.job(job)._replace(pin=None)})

    for number, each in enumerate(instance.processors):
        if each.first and job in each.first:
            others = tuple(other for other in each.first if other != job)
            draft = draft.with_processors({number: {"first": others or None}})
    draft = draft.with_processors({processor: {"running": job, "setup_left": None}})
    return _with_fixed_jobs_planned_first(draft)


def stop_job(draft: Draft, processor: int) -> Draft:
    """Interrupt the processor's running job. If its setup was done, the processor keeps that."""
    record = draft.instance.processors[processor]
    if record.running is not None and not record.setup_left:
        draft = _set_up_for(draft, processor, record.running)
    draft = draft.with_processors({processor: {"running": None, "setup_left": None}})
    return _with_fixed_jobs_planned_first(draft)


def finish_job(draft: Draft, job: int, processor: int) -> Draft:
    """Remove a job that this processor has made. Unless that is on another, it keeps the setup."""
    instance = draft.instance
    if instance.processors[processor].running in (None, job):
        draft = _set_up_for(draft, processor, job)

    # A default name counts the job's place in its list, so the later jobs' are written out.
    later = range(job + 1, instance.jobs_of(instance.group_of(job)).stop)
    named = {
        other: instance.job(other)._replace(name=instance.job_name(other))
        for other in later
        if instance.job(other).name is None
    }
    return delete_job(draft.with_jobs(named), job)


def _with_fixed_jobs_planned_first(draft: Draft) -> Draft:
    instance = draft.instance
    if instance.plan is None:
        return draft
    heads = [processor.fixed_jobs for processor in instance.processors]
    fixed = set(chain.from_iterable(heads))
    queues = [
        [*head, *(job for job in queue if job not in fixed)]
        for head, queue in zip(heads, instance.plan)
    ]
    return draft.with_plan(queues)


def _set_up_for(draft: Draft, processor: int, job: int) -> Draft:
    """Give the processor's first job the setup that it would have after this one."""
    instance = draft.instance
    draft = carry_over_start_row(draft, instance, processor, job, set(range(instance.job_count)))
    others = (other for other in range(instance.job_count) if other != job)
    in_use = {*map(instance.family_of, others), *instance.product_families.values()}
    last = last_family(instance.family_of(job), instance.setups_on(processor), in_use - {""})
    return draft.with_processors({processor: {"last": last}})


def carry_over_start_row(
    draft: Draft, old: Instance, processor: int, last_job: int, staying: set[int]
) -> Draft:
    """Make the row of `last_job` the row of `start`, since pairs and matrices ignore `last`."""
    setups = old.setups_on(processor)
    if setups.matrix is not None:
        start_row = list(setups.matrix[last_job + 1])
        start_row[last_job] = ZERO
        new_setups = setups._replace(matrix=(tuple(start_row), *setups.matrix[1:]))
    else:
        old_row = setups.pairs.get(START, {})
        new_row = setups.pairs.get(last_job, {})
        listed = staying.intersection([*old_row, *new_row])
        affected = (job for job in listed if old_row.get(job) != new_row.get(job))
        if not any(processor in old.processors_for(job) for job in affected):
            return draft
        new_setups = setups._replace(pairs=freeze({**setups.pairs, START: new_row}))
    if new_setups == setups:
        return draft

    # The processor gets a section of its own, unless it is the only user of the shared one.
    is_only_user = processors_with_shared_setups(old) == [processor]
    return draft.with_setups(new_setups, None if is_only_user else processor)


def last_family(family: str, setups: Setups, in_use: set[str]) -> str | None:
    """Return the `last` of a processor that is set up for this family.

    A family that nothing mentions is named only to keep the table's row of `start` from applying.
    """
    rows = setups.families
    if family in in_use or family in rows:
        return family
    if START_NAME not in rows:
        return None
    if family and family.casefold() != START_NAME:
        return family
    return unused_name(LAST_WITHOUT_FAMILY, rows)
