"""A what-if as text: the promises, the measures, and the jobs that fare better or worse."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ils_tui.experiments.what_if import Promise, WhatIf
from ils_tui.model.fields.declarations import PRODUCT
from ils_tui.model.instance import Instance
from ils_tui.model.objectives import Objective
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.planning.comparison import Comparison, JobChange, compare
from ils_tui.planning.promise import step_of
from ils_tui.report import readable
from ils_tui.report.change_list import list_changes
from ils_tui.report.limit_text import limits_text
from ils_tui.report.measure_text import HAD_LITTLE_TIME, measure_text, reported_measures
from ils_tui.report.printed_fields import PrintedFields, info_heading
from ils_tui.report.text_table import table
from ils_tui.util.errors import printable

_MOST_ROWS = 1_000


def what_if_text(result: WhatIf) -> Iterator[str]:
    """Yield the report of `whatif`."""
    before = result.before
    after = result.after
    if not result.has_plan:
        yield "The file has no plan, so Before is the best schedule found for it."
    if result.limits:
        yield f"Replanned {limits_text(before.instance, result.limits)}."
    for promise in result.promises:
        yield promise_sentence(promise, after)
    if result.had_little_time:
        doubt = "a promise may be later than need be" if result.promises else "a plan may be poor"
        yield f"{HAD_LITTLE_TIME.capitalize()}, so {doubt}. Give it a longer --time-limit."
    yield ""

    schedules = {"Before": before, "Replanned only": result.replanned, "After": after}
    if result.replanned is after:
        del schedules["Replanned only"]
    yield from measure_table(schedules, result.objective)
    yield from lateness_text(compare(before, after))
    if change_list := list_changes(after, before.instance):
        yield ""
        yield from change_list.lines()
    for promise in result.promises:
        if after.lateness(step_of(after, promise.job)):
            yield ""
            yield from _due_date_text(promise, result)


def measure_table(
    schedules: Mapping[str, Schedule], objective: Objective, counts_moves: bool = True
) -> Iterator[str]:
    """Yield the measures and the moves of some schedules, each under its heading."""
    *_, last = schedules.values()
    rows = [["", *schedules]]
    for measure in reported_measures(last.instance, objective):
        texts = [
            measure_text(measure, schedule.value_of(measure), schedule.instance)
            for schedule in schedules.values()
        ]
        rows.append([measure.title, *texts])
    if counts_moves:
        rows.append(["Moves", *(f"{schedule.moves or 0:,}" for schedule in schedules.values())])
    yield from table(rows)


def lateness_text(comparison: Comparison, shows_info: bool = True) -> Iterator[str]:
    """Yield tables of the jobs that fare worse or better, each with an empty line before it."""
    if comparison.after.instance.has_due_dates and not comparison.now_late + comparison.later:
        yield ""
        is_new_job_late = any(comparison.after.lateness(each.new) for each in comparison.added)
        subject = "No other job" if is_new_job_late else "No job"
        yield f"{subject} becomes late, and no late job ends later."
    yield from _jobs_text("Now late", comparison.now_late, comparison, shows_info)
    yield from _jobs_text("Late before, and later now", comparison.later, comparison, shows_info)
    yield from _jobs_text("Now on time", comparison.now_on_time, comparison, shows_info)


def promise_sentence(promise: Promise, after: Schedule) -> str:
    """Return when and where a job ends, and whether that meets its due date."""
    instance = after.instance
    step = step_of(after, promise.job)
    end = readable.moment(promise.end, instance, end=True)
    processor = instance.processors[step.processor].name
    text = f"{instance.job_names[promise.job]} can be promised for {end}, on {processor}."
    due = instance.due_of(promise.job)
    if due is not None:
        verb = "misses" if promise.end > due else "meets"
        text += f" That {verb} its due date, {readable.moment(due, instance, end=True)}."
    return printable(text)


def _due_date_text(promise: Promise, result: WhatIf) -> Iterator[str]:
    """Yield what it would cost the others to meet a due date that the promise misses."""
    after = result.after
    name = printable(after.instance.job_names[promise.job])
    within = " within these limits" if result.limits else ""
    if promise.is_due_impossible:
        yield f"{name} cannot be on time{within}, whatever happens to the other jobs."
    elif promise.punctual is None:
        yield f"No way was found for {name} to be on time{within}, even at the others' cost."
    else:
        yield f"To have {name} on time would cost the others this:"
        schedules = {"As promised": after, "On time": promise.punctual}
        yield from measure_table(schedules, result.objective)
        comparison = compare(after, promise.punctual)
        yield from _jobs_text("Would be late", comparison.now_late, comparison)
        yield from _jobs_text("Would be later still", comparison.later, comparison)
        for other in result.promises:
            if step_of(promise.punctual, other.job).end > other.end:
                other_name = printable(after.instance.job_names[other.job])
                yield f"{other_name} would end after its promise."


def _jobs_text(
    title: str, changes: Sequence[JobChange], comparison: Comparison, shows_info: bool = True
) -> Iterator[str]:
    """Yield a table of jobs with their products and `info`, and where and when they end."""
    if not changes:
        return
    instance = comparison.after.instance
    horizon = max(comparison.before.makespan, comparison.after.makespan)
    fields = PrintedFields(instance)
    columns = [column for column in fields.leading if column.key == PRODUCT.key]
    if shows_info:
        columns += [column for column in fields.columns if column.is_info]

    def place_text(step: Step | None, owner: Instance) -> str:
        if step is None:
            return ""
        end = readable.brief_moment(step.end, owner, end=True, horizon=horizon)
        return printable(f"{end} on {owner.processors[step.processor].name}")

    def due_cells(job: int) -> list[str]:
        due = instance.due_of(job)
        if due is not None:
            return [readable.brief_moment(due, instance, end=True, horizon=horizon)]
        return [""] if instance.has_due_dates else []

    time_headings = ["Due", "Was", "Ends"] if instance.has_due_dates else ["Was", "Ends"]
    titles = [info_heading(column.title, ["Job", *time_headings]) for column in columns]
    rows = [["Job", *titles, *time_headings, ""]]
    for old, new in changes[:_MOST_ROWS]:
        row = [
            printable(instance.job_names[new.job]),
            *(fields.cell(column, new.job) for column in columns),
            *due_cells(new.job),
            place_text(old, comparison.before.instance),
            place_text(new, instance),
            "; ".join(fields.overflow_entries(new.job)) if shows_info else "",
        ]
        rows.append(row)
    yield ""
    yield f"{title} ({len(changes):,}):"
    yield from table(rows)
    if len(changes) > _MOST_ROWS:
        yield f"and {len(changes) - _MOST_ROWS:,} more"
