"""Descriptions of how far the work has come when time 0 moves on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ils_tui.editing.draft import Draft
from ils_tui.editing.eligibility import has_restricted_eligibility
from ils_tui.editing.progress import ProcessorProgress, progress_at
from ils_tui.editing.roll_forward import with_plan_done_until
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.hold_text import missing_crew, without_crew_text
from ils_tui.report.plan_change_text import some_names
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable

_MOST_NAMED = 12


def advance_text(schedule: Schedule, now: Fraction) -> Iterator[str]:
    """Yield what advancing the plan to `now` does, as a whole and on each processor."""
    instance = schedule.instance
    all_progress = progress_at(schedule, now)
    finished = sum(len(progress.finished) for progress in all_progress)
    running = sum(1 for progress in all_progress if progress.running is not None)
    waiting = instance.job_count - finished - running

    yield new_start_text(instance, now)
    yield (
        f"Of {plural(instance.job_count, 'job')}, {finished:,} finished will leave the file; "
        f"{running:,} under way and {waiting:,} to come will stay, at the times planned."
    )
    if families := _families_losing_eligibility(instance, all_progress):
        yield (
            f"The last jobs of {some_names(families)} go, so the file will no longer say which "
            "processors may run those. Give that again with the next orders."
        )

    advanced = with_plan_done_until(Draft.of(instance), schedule, now).instance
    for k, progress in enumerate(all_progress):
        yield ""
        yield from _processor_text(instance, advanced, k, progress)
        if instance.processors[k].setups is None and advanced.processors[k].setups is not None:
            yield "  It gets its own copy of the setups, and no longer follows the shared ones."


def new_start_text(instance: Instance, now: Fraction) -> str:
    """Return the sentence that says where time 0 goes."""
    origin = "The start" if instance.start else "Time 0"
    return f"{origin} {'moves to' if now else 'stays at'} {readable.moment(now, instance)}."


def share_text(share: Fraction) -> str:
    """Return a share in whole percent. Only nothing is 0%, and only the whole is 100%."""
    percent = round(100 * share)
    return f"{min(max(percent, 1), 99) if 0 < share < 1 else percent}%"


def running_job_text(instance: Instance, processor: int) -> str:
    """Return a processor's running job and how far it is, as in `W1, 60% done`."""
    job = instance.processors[processor].running
    assert job is not None
    record = instance.job(job)
    parts = [instance.job_name(job)]
    if record.done is not None:
        parts.append(f"{share_text(1 - record.share_left)} done")
    if record.quantity_left is not None:
        parts.append(f"{readable.number(record.quantity_left, instance)} to make")
    if setup_left := instance.processors[processor].setup_left:
        parts.append(f"{readable.length(setup_left, instance)} of setup left")
        if crew := missing_crew(instance, job):
            parts.append(without_crew_text(crew))
    elif record.done is None:
        parts.append("set up")
    return printable(", ".join(parts))


def _families_losing_eligibility(
    instance: Instance, all_progress: Sequence[ProcessorProgress]
) -> list[str]:
    """Return the families that only some processors may run, and of which no job remains."""
    remaining: set[str] = set()
    for progress in all_progress:
        remaining.update(instance.family_of(step.job) for step in progress.unfinished)
    restricted = {
        instance.family_of(job)
        for job in range(instance.job_count)
        if instance.jobs[job].product is None and has_restricted_eligibility(instance, job)
    }
    restricted.discard("")  # the jobs of no family
    return sorted(restricted - remaining)


def _processor_text(
    old: Instance, new: Instance, number: int, progress: ProcessorProgress
) -> Iterator[str]:
    """Yield a processor's state after the advance, and its jobs by how far they have come."""
    processor = new.processors[number]
    state = "free"
    if processor.running is not None:
        state = f"on {running_job_text(new, number)}"
    elif progress.finished and (family := old.family_of(progress.finished[-1].job)):
        state = f"set up for {family}"
    yield printable(f"{processor.name}: {state}")

    if progress.finished:
        yield f"  finished: {_job_names(old, progress.finished)}"
    if progress.waiting:
        yield f"  to come: {_job_names(old, progress.waiting)}"


def _job_names(instance: Instance, steps: Sequence[Step]) -> str:
    names = [instance.job_name(step.job) for step in steps[:_MOST_NAMED]]
    return printable(listing(names, _MOST_NAMED, total=len(steps)))
