"""Descriptions of a change to the plan: a move, a search's proposal, or advancing in time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ils_tui.editing.draft import Draft
from ils_tui.editing.eligibility import has_restricted_eligibility
from ils_tui.editing.roll_forward import ProcessorProgress, progress_at, with_setups_carried_over
from ils_tui.model.instance import Instance
from ils_tui.model.measures import Measure, measures_in_use
from ils_tui.model.parts import START
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.planning.best_insertion import Insertion
from ils_tui.planning.schedule_diff import ScheduleSnapshot, moves_between
from ils_tui.report import readable
from ils_tui.report.measure_text import measure_text
from ils_tui.report.text_table import table
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable

_MOST_NAMED = 12
_MOST_ROWS = 1_000


def change_text(measure: Measure, before: Fraction, after: Fraction, instance: Instance) -> str:
    """Return how a measure changes, such as `+2.5 h`, or `=` if it does not."""
    if before == after:
        return "="
    sign = "+" if after > before else "−"
    return sign + measure_text(measure, abs(after - before), instance)


def insertion_text(insertion: Insertion, instance: Instance) -> str:
    """Return where a job would go: `Saw, first`, or `Saw, after J3`."""
    processor = instance.processors[insertion.step.processor].name
    if insertion.after == START:
        return printable(f"{processor}, first")
    return printable(f"{processor}, after {instance.job_name(insertion.after)}")


def some_names(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    """Return the first few names as a phrase, which counts the rest."""
    return printable(listing(names[:most], most, total=len(names)))


def lateness_changes(
    before: ScheduleSnapshot, after: ScheduleSnapshot, instance: Instance, most: int = _MOST_NAMED
) -> list[str]:
    """Return sentences that name the jobs that have become late, and those that no longer are.

    A job that has left the instance is in neither.
    """
    now_late = after.late_since(before)
    now_in_time = [name for name in before.late_since(after) if instance.find_job(name) is not None]
    sentences = []
    if now_late:
        sentences.append(f"Now late: {some_names(now_late, most)}.")
    if now_in_time:
        sentences.append(f"Now in time: {some_names(now_in_time, most)}.")
    return sentences


def proposal_text(old: Schedule, new: Schedule, wanted: Sequence[Measure] = ()) -> Iterator[str]:
    """Yield what would change if a search's result, `new`, were taken as the plan."""
    instance = old.instance
    before = ScheduleSnapshot.of(old)
    after = ScheduleSnapshot.of(new)
    rows = [("", "Now", "Then", "")]
    for measure in measures_in_use(instance.has_due_dates, wanted):
        old_value = before.measures[measure]
        new_value = after.measures[measure]
        row = (
            measure.heading,
            measure_text(measure, old_value, instance),
            measure_text(measure, new_value, instance),
            change_text(measure, old_value, new_value, instance),
        )
        rows.append(row)
    yield from table(rows)
    yield from lateness_changes(before, after, instance)
    yield ""
    yield from _moves_text(old, new)


def _moves_text(old: Schedule, new: Schedule) -> Iterator[str]:
    instance = old.instance
    moves = moves_between(old, new)
    horizon = max(old.makespan, new.makespan)

    def processor_and_end(step: Step) -> tuple[str, str]:
        end = readable.brief_moment(step.end, instance, end=True, horizon=horizon)
        return printable(instance.processors[step.processor].name), end

    rows = [("Job", "From", "Ends", "To", "Ends")]
    for old_step, new_step in moves[:_MOST_ROWS]:
        name = printable(instance.job_name(old_step.job))
        rows.append((name, *processor_and_end(old_step), *processor_and_end(new_step)))

    yield f"{plural(len(moves), 'job')} would move; the others keep their order."
    yield from table(rows)
    if len(moves) > _MOST_ROWS:
        yield f"and {len(moves) - _MOST_ROWS:,} more"


def advance_text(schedule: Schedule, now: Fraction) -> Iterator[str]:
    """Yield what advancing the plan to `now` does, as a whole and on each processor."""
    instance = schedule.instance
    all_progress = progress_at(schedule, now)
    finished = sum(len(progress.finished) for progress in all_progress)
    running = sum(1 for progress in all_progress if progress.running is not None)
    remaining = instance.job_count - finished - running

    origin = "The start" if instance.start else "Time 0"
    yield f"{origin} moves to {readable.moment(now, instance)}."
    yield (
        f"Of {plural(instance.job_count, 'job')}, {finished:,} finished and {running:,} under way "
        f"leave the file; {remaining:,} will stay, at the times planned."
    )
    if running:
        yield "A job under way keeps its end, so enter any downtime that delays it first."
    if families := _families_losing_eligibility(instance, all_progress):
        yield (
            f"The last jobs of {some_names(families)} go, so the file will no longer say which "
            "processors may run those. Give that again with the next orders."
        )

    advanced = with_setups_carried_over(Draft.of(instance), all_progress).instance
    for k, progress in enumerate(all_progress):
        yield ""
        yield from _progress_text(instance, k, progress, now)
        if instance.processors[k].setups is None and advanced.processors[k].setups is not None:
            yield "  It gets its own copy of the setups, and no longer follows the shared ones."


def _families_losing_eligibility(
    instance: Instance, all_progress: Sequence[ProcessorProgress]
) -> list[str]:
    """Return the families that only some processors may run, and of which no job remains."""
    remaining: set[str] = set()
    for progress in all_progress:
        remaining.update(instance.family_of(step.job) for step in progress.remaining)
    restricted = {
        instance.family_of(job)
        for job in range(instance.job_count)
        if has_restricted_eligibility(instance, job)
    }
    restricted.discard("")  # the jobs of no family
    return sorted(restricted - remaining)


def _progress_text(
    instance: Instance, processor: int, progress: ProcessorProgress, now: Fraction
) -> Iterator[str]:
    """Yield a processor's state at `now`, and its jobs by how far they have come."""
    states = []
    if progress.busy_until > now:
        states.append(f"busy until {readable.moment(progress.busy_until, instance, end=True)}")
    family = "" if progress.set_up_for is None else instance.family_of(progress.set_up_for)
    if family:
        states.append(f"set up for {family}")
    state = ", ".join(states) or "free"
    yield printable(f"{instance.processors[processor].name}: {state}")

    if progress.finished:
        yield f"  finished: {_job_names(instance, progress.finished)}"
    if progress.running:
        yield f"  under way: {_job_names(instance, [progress.running])}"
    if progress.remaining:
        yield f"  to come: {_job_names(instance, progress.remaining)}"
    if progress.is_ready:
        next_job = _job_names(instance, progress.remaining[:1])
        yield f"  {next_job} is set up, so it is fixed first with no setup."


def _job_names(instance: Instance, steps: Sequence[Step]) -> str:
    names = [instance.job_name(step.job) for step in steps[:_MOST_NAMED]]
    return printable(listing(names, _MOST_NAMED, total=len(steps)))
