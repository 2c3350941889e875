"""What the Jobs table says about a job's release and due date, and whether the job is late."""

from __future__ import annotations

from collections.abc import Iterable

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.calendar.clock import mistaken_date_error
from ils_tui.model.fields.declarations import DUE, JOB_FIELDS, RELEASE
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.tui.edit_tables.moments import moment_in_words, typing_hint
from ils_tui.util.errors import quoted
from ils_tui.util.numbers import ONE

MOMENT_KEYS = (RELEASE.key, DUE.key)

JobChange = tuple[int, str, str]
"""A job, the key of one of its fields, and the text typed for it."""


def describe_release(instance: Instance, job: int) -> str:
    release = instance.job(job).release
    if release is None:
        return f"Ready at once. {typing_hint(instance)}"
    return f"{instance.job_name(job)} cannot begin before {moment_in_words(release, instance)}."


def describe_due_date(instance: Instance, job: int) -> str:
    record = instance.job(job)
    if record.due is None:
        return f"No due date. {typing_hint(instance)}"
    text = f"{instance.job_name(job)} is due at {moment_in_words(record.due, instance, end=True)}"
    if _is_due_before_release(record, instance):
        text += ", before its release"
    return f"{text}."


def is_late(timeline: Timeline, job: int) -> bool:
    return timeline.schedule.lateness(_step_of(timeline, job)) > 0


def describe_completion(timeline: Timeline, job: int) -> str:
    """Return a sentence on when and where the job ends, and how early or late that is."""
    instance = timeline.instance
    step = _step_of(timeline, job)
    when = readable.moment(step.end, instance, end=True)
    ends = f"It ends at {when} on {instance.processors[step.processor].name}"

    due = instance.due_of(job)
    if due is None:
        return f"{ends}."
    if due == step.end:
        return f"{ends}, just in time."
    margin = readable.length(abs(step.end - due), instance)
    return f"{ends}, {margin} {'late' if step.end > due else 'early'}."


def date_warnings(instance: Instance, changes: Iterable[JobChange]) -> str:
    """Return the notices that the reader would give for the changed dates.

    A job past the last is a new one.
    """
    edited: dict[int, Job] = {}
    mistake = None
    for job, key, text in changes:
        if key not in MOMENT_KEYS:
            continue
        if job not in edited:
            edited[job] = instance.job(job) if job < instance.job_count else Job(ONE)
        record = edited[job]
        edited[job] = record._replace(**JOB_FIELDS[key].typed_changes(text, record, instance, job))
        if not mistake:
            mistake = mistaken_date_error(text, instance.clock)

    warnings = [f"{mistake}."] if mistake else []
    hopeless = [job for job, record in edited.items() if _is_due_before_release(record, instance)]
    if len(hopeless) > 1:
        warnings.append(
            f"{len(hopeless):,} jobs are due before their release, so they will be late."
        )
    elif hopeless:
        [job] = hopeless
        is_known = len(edited) == 1 and job < instance.job_count
        subject = quoted(instance.job_name(job)) if is_known else "One job"
        warnings.append(f"{subject} is due before its release, so it will be late.")
    return " ".join(warnings)


def _is_due_before_release(job: Job, instance: Instance) -> bool:
    if job.due is None or job.release is None:
        return False
    return instance.clock.units(job.due, day_end=True) < instance.clock.units(job.release)


def _step_of(timeline: Timeline, job: int) -> Step:
    return timeline.steps[timeline.step_number(job) - 1]
