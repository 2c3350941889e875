"""What the Jobs table says about a job's release and due date, and how the job fares."""

from __future__ import annotations

from collections.abc import Iterable

from ils_tui.core.clock import mistaken_date
from ils_tui.core.errors import quoted
from ils_tui.core.fields import DUE, JOB_FIELDS, RELEASE
from ils_tui.core.instance import Instance, Job
from ils_tui.core.numbers import ONE
from ils_tui.core.step import Step
from ils_tui.core.timeline import Timeline
from ils_tui.report import readable
from ils_tui.tui.sheets.moments import how_to_type, in_words

MOMENT_KEYS = (RELEASE.key, DUE.key)


def about_moment(instance: Instance, job: int, key: str) -> str:
    details, name = instance.job(job), instance.job_name(job)
    if (moment := JOB_FIELDS[key].value_of(details)) is None:
        lacks = "No due date." if key == DUE.key else "Ready at once."
        return f"{lacks} {how_to_type(instance)}"
    if key == RELEASE.key:
        return f"{name} cannot begin before {in_words(moment, instance)}."
    warning = ", before its release" * _is_due_before_release(details, instance)
    return f"{name} is due at {in_words(moment, instance, end=True)}{warning}."


def is_late(timeline: Timeline, job: int) -> bool:
    return timeline.schedule.lateness(_step_of(timeline, job)) > 0


def how_it_fares(timeline: Timeline, job: int) -> str:
    instance, step = timeline.instance, _step_of(timeline, job)
    when = readable.moment(step.end, instance, end=True)
    ends = f"It ends at {when} on {instance.processors[step.processor].name}"
    if (due := instance.due_of(job)) is None:
        return f"{ends}."
    if due == step.end:
        return f"{ends}, just in time."
    margin = readable.length(abs(step.end - due), instance)
    return f"{ends}, {margin} {'late' if step.end > due else 'early'}."


def doubts(instance: Instance, changes: Iterable[tuple[int, str, str]]) -> str:
    """What the reader would give a notice for. A job past the last is a new one."""
    edited: dict[int, Job] = {}
    mistaken = None
    for job, key, text in changes:
        if key in MOMENT_KEYS:
            details = edited.get(job) or (
                instance.job(job) if job < instance.job_count else Job(ONE)
            )
            edited[job] = details._replace(**JOB_FIELDS[key].changes(text, details, instance, job))
            mistaken = mistaken or mistaken_date(text, instance.clock)
    notices = [f"{mistaken}."] if mistaken else []
    if count := sum(_is_due_before_release(details, instance) for details in edited.values()):
        job = next(iter(edited))
        if count > 1:
            notices.append(f"{count:,} jobs are due before their release, so they will be late.")
        else:
            is_known = len(edited) == 1 and job < instance.job_count
            who = quoted(instance.job_name(job)) if is_known else "One job"
            notices.append(f"{who} is due before its release, so it will be late.")
    return " ".join(notices)


def _is_due_before_release(job: Job, instance: Instance) -> bool:
    if job.due is None or job.release is None:
        return False
    return instance.clock.units(job.due, day_end=True) < instance.clock.units(job.release)


def _step_of(timeline: Timeline, job: int) -> Step:
    return timeline.steps[timeline.step_number(job) - 1]
