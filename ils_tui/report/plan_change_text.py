"""What a change of plan does, in words."""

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
from ils_tui.report.text import table
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable

_MOST_NAMED, _MOST_ROWS = 12, 1_000


def change_text(measure: Measure, before: Fraction, after: Fraction, instance: Instance) -> str:
    """`+2.5 h`, or `=`."""
    if before == after:
        return "="
    sign = "+" if after > before else "−"
    return sign + measure_text(measure, abs(after - before), instance)


def insertion_text(place: Insertion, instance: Instance) -> str:
    where = "first" if place.after == START else f"after {instance.job_name(place.after)}"
    return printable(f"{instance.processors[place.step.processor].name}, {where}")


def some_names(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    return printable(listing(names[:most], most, total=len(names)))


def lateness_changes(
    before: ScheduleSnapshot, after: ScheduleSnapshot, instance: Instance, most: int = _MOST_NAMED
) -> list[str]:
    """A job that has left the instance is neither."""
    mended = [name for name in before.late_since(after) if instance.find_job(name) is not None]
    changes = {"Now late": after.late_since(before), "Now in time": mended}
    return [f"{what}: {some_names(names, most)}." for what, names in changes.items() if names]


def proposal_text(old: Schedule, new: Schedule) -> Iterator[str]:
    """For a search's result, before it is taken."""
    instance, before, after = old.instance, ScheduleSnapshot.of(old), ScheduleSnapshot.of(new)
    rows = [("", "Now", "Then", "")]
    for measure in measures_in_use(instance.has_due_dates):
        now = before.measures[measure]
        then = after.measures[measure]
        texts = [measure_text(measure, value, instance) for value in (now, then)]
        rows.append(
            (measure.heading, texts[0], texts[1], change_text(measure, now, then, instance))
        )
    yield from table(rows)
    yield from lateness_changes(before, after, instance)
    moves, horizon = moves_between(old, new), max(old.makespan, new.makespan)

    def where(step: Step) -> tuple[str, str]:
        ends = readable.brief_moment(step.end, instance, end=True, horizon=horizon)
        return printable(instance.processors[step.processor].name), ends

    yield from ("", f"{plural(len(moves), 'job')} would move; the others keep their order.")
    yield from table(
        [("Job", "From", "Ends", "To", "Ends")]
        + [
            (printable(instance.job_name(a.job)), *where(a), *where(b))
            for a, b in moves[:_MOST_ROWS]
        ]
    )
    if len(moves) > _MOST_ROWS:
        yield f"and {len(moves) - _MOST_ROWS:,} more"


def advance_text(schedule: Schedule, now: Fraction) -> Iterator[str]:
    instance, progress = schedule.instance, progress_at(schedule, now)
    finished = sum(len(each.finished) for each in progress)
    running = sum(each.running is not None for each in progress)
    moment = readable.moment(now, instance)
    yield f"{'The start moves to' if instance.start else 'Time 0 moves to'} {moment}."
    remaining = instance.job_count - finished - running
    yield (
        f"Of {plural(instance.job_count, 'job')}, {finished:,} finished and {running:,} under way "
        f"leave the file; {remaining:,} will stay, at the times planned."
    )
    if running:
        yield "A job under way keeps its end, so enter any downtime that delays it first."
    yield from _forgotten_limits(instance, progress)
    carried = with_setups_carried_over(Draft.of(instance), progress).instance
    for k, each in enumerate(progress):
        yield ""
        yield from _progress_text(instance, k, each, now)
        if instance.processors[k].setups is None and carried.processors[k].setups is not None:
            yield "  It gets its own copy of the setups, and no longer follows the shared ones."


def _forgotten_limits(instance: Instance, progress: Sequence[ProcessorProgress]) -> Iterator[str]:
    staying = {instance.family_of(step.job) for each in progress for step in each.remaining}
    narrowed = (
        job for job in range(instance.job_count) if has_restricted_eligibility(instance, job)
    )
    if gone := sorted(set(map(instance.family_of, narrowed)) - staying - {""}):
        yield (
            f"The last jobs of {some_names(gone)} go, so the file will no longer say which "
            "processors may run those. Give that again with the next orders."
        )


def _progress_text(
    instance: Instance, k: int, progress: ProcessorProgress, now: Fraction
) -> Iterator[str]:
    def names(steps: Sequence[Step]) -> str:
        some = [instance.job_name(step.job) for step in steps[:_MOST_NAMED]]
        return printable(listing(some, _MOST_NAMED, total=len(steps)))

    state = []
    if progress.busy_until > now:
        state.append(f"busy until {readable.moment(progress.busy_until, instance, end=True)}")
    if progress.set_up_for is not None and (family := instance.family_of(progress.set_up_for)):
        state.append(f"set up for {family}")
    yield printable(f"{instance.processors[k].name}: {', '.join(state) or 'free'}")
    running = [progress.running] if progress.running else []
    parts = {"finished": progress.finished, "under way": running, "to come": progress.remaining}
    yield from (f"  {what}: {names(steps)}" for what, steps in parts.items() if steps)
    if progress.is_ready:
        yield f"  {names(progress.remaining[:1])} is set up, so it is fixed first with no setup."
