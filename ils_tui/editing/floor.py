"""Edits that record what the shop floor did by time 0: a job runs, has stopped, or is finished.

The floor overrules the plan, `first` and pins. Each edit keeps those in step with it.
"""

from __future__ import annotations

from itertools import chain

from ils_tui.editing.draft import Draft
from ils_tui.editing.jobs import delete_job
from ils_tui.editing.roll_forward import (
    RunningJob,
    tool_places,
    with_processors_set_up,
    with_running_jobs,
    with_tools_at,
)
from ils_tui.model.parts import NO_RUNNING_JOB
from ils_tui.util.numbers import ZERO


def start_job(draft: Draft, job: int, processor: int) -> Draft:
    """Make the job the one that the processor is on, with its setup done.

    A job that was running there is interrupted, and comes next.
    """
    instance = draft.instance
    if instance.running_on.get(job, processor) != processor:
        draft = stop_job(draft, instance.running_on[job])
    draft = with_running_jobs(draft, {processor: RunningJob(job, ZERO)})
    return _with_fixed_jobs_planned_first(draft)


def stop_job(draft: Draft, processor: int) -> Draft:
    """Interrupt the processor's running job. If its setup was done, the processor keeps that."""
    instance = draft.instance
    record = instance.processors[processor]
    if record.running is not None and not record.setup_left:
        staying = set(range(instance.job_count))
        draft = with_processors_set_up(draft, {processor: record.running}, staying)
    draft = draft.with_processors({processor: NO_RUNNING_JOB})
    return _with_fixed_jobs_planned_first(draft)


def finish_job(draft: Draft, job: int, processor: int) -> Draft:
    """Remove a job that this processor has made. If it runs no other, it stays set up for this."""
    instance = draft.instance
    if instance.processors[processor].running in (None, job):
        staying = set(range(instance.job_count)) - {job}
        draft = with_processors_set_up(draft, {processor: job}, staying)
    else:
        # Its tools were last here, but for those that a running job has taken since.
        running = [(k, other) for other, k in instance.running_on.items() if other != job]
        taken = tool_places(instance, running)
        places = tool_places(instance, [(processor, job)])
        draft = with_tools_at(draft, {name: taken.get(name, processor) for name in places})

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
