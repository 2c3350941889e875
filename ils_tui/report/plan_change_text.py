"""Descriptions of a change to the plan: a move, or a search's proposal."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from heapq import nlargest

from ils_tui.model.instance import Instance
from ils_tui.model.measures import Measure, measures_in_use
from ils_tui.model.parts import START
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.planning.best_insertion import Insertion
from ils_tui.planning.schedule_diff import Delay, ScheduleSnapshot, moves_between
from ils_tui.report import readable
from ils_tui.report.measure_text import measure_text
from ils_tui.report.text_table import table
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable

RESEQUENCED = "Resources and crews take the jobs in a new order."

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


def delay_wordings(
    delays: Sequence[Delay], touched: Container[int], instance: Instance, has_moved_jobs: bool
) -> list[str]:
    """Return ways to say whom a change has delayed, from the fullest to the shortest.

    `touched` has the processors that the change was made on. Jobs on the others are named first,
    since those delays come as a surprise.
    """
    noun = "other job" if has_moved_jobs else "job"
    if not delays:
        return [f"No {noun} is delayed."]
    elsewhere = [delay for delay in delays if delay.step.processor not in touched]
    text = f"Delayed {plural(len(delays), noun)}"
    if touched and elsewhere:
        text += f", {len(elsewhere):,} on other processors"

    candidates = elsewhere or delays
    named = []
    for step, length in nlargest(_MOST_NAMED, candidates, key=lambda delay: delay.length):
        place = f"{instance.job_name(step.job)} on {instance.processors[step.processor].name}"
        named.append(f"{printable(place)} by {readable.length(length, instance)}")
    texts = []
    for count in range(len(named), 0, -1):
        ending = "." if count == len(candidates) else ", …"
        texts.append(f"{text}: {', '.join(named[:count])}{ending}")
    return [*texts, f"{text}."]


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
