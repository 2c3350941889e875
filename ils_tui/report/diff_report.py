"""The text and the JSON of `diff`: where two runs part, and why."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.fields.exports import extra_job_columns
from ils_tui.report import readable
from ils_tui.report.json_records import Record, measures_record, step_record
from ils_tui.report.measure_text import outcome_text
from ils_tui.report.run_difference import difference_sentence
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.schedule_text import reason_lines
from ils_tui.report.text_table import table
from ils_tui.report.words import instance_heading, plural, rule_title
from ils_tui.tracing.difference import FirstDifference, first_difference
from ils_tui.util.errors import printable

_ROWS_AROUND = 3


class ComparedRun(NamedTuple):
    """One of the two runs, and its file as the user named it."""

    file: str
    run: RuleRun
    timeline: Timeline


def diff_record(first: ComparedRun, second: ComparedRun) -> Record:
    """Return the JSON object of `diff`."""
    difference = first_difference(first.timeline.schedule, second.timeline.schedule)
    return {
        "first_difference": difference.in_choice,
        "first_difference_in_times": difference.in_times,
        "runs": [_run_record(run, difference.latest) for run in (first, second)],
    }


def _run_record(compared: ComparedRun, number: int | None) -> Record:
    file, run, timeline = compared
    step: Record | None = None
    if number is not None and number <= len(timeline):
        excerpt = RunExcerpt(run, timeline)
        extra_columns = extra_job_columns(timeline.instance)
        step = {"assignment": number, **step_record(excerpt, number, extra_columns)}
        if excerpt.follows_the_paper:
            step["paper"] = next(excerpt.paper_values(first=number))._asdict()
    measures = measures_record(timeline.schedule)
    return {
        "file": file,
        "rule": timeline.schedule.rule,
        "assignments": len(timeline),
        **(measures if run.is_result else dict.fromkeys(measures)),
        "error": run.error_text,
        "step": step,
    }


def diff_text(first: ComparedRun, second: ComparedRun) -> Iterator[str]:
    """Yield the lines of `diff`."""
    timelines = (first.timeline, second.timeline)
    if first.timeline.instance is second.timeline.instance:
        labels = [printable(timeline.schedule.rule) for timeline in timelines]
        titles = [rule_title(timeline.schedule.rule) for timeline in timelines]
        yield instance_heading(first.timeline.instance)
        yield printable(f"Rules: {' and '.join(titles)}")
    else:
        labels = [printable(first.file), printable(second.file)]
        for label, timeline in zip(labels, timelines):
            yield f"{label}: {instance_heading(timeline.instance)}"
        yield printable(f"Rule: {rule_title(first.timeline.schedule.rule)}")

    difference = first_difference(first.timeline.schedule, second.timeline.schedule)
    yield ""
    yield difference_sentence(difference)
    yield ""
    if number := difference.latest:
        for label, timeline in zip(labels, timelines):
            yield from _choice_lines(label, timeline, number)
            yield ""
        yield from table([("", "Assignment", *labels), *_rows(timelines, difference)])
        yield ""
    outcomes = [_outcome(compared.run) for compared in (first, second)]
    yield from table(list(zip(labels, outcomes)))


def _outcome(run: RuleRun) -> str:
    if run.is_result:
        return outcome_text(run.schedule)
    return f"unfinished, after {plural(len(run.schedule.steps), 'assignment')}"


def _choice_lines(label: str, timeline: Timeline, number: int) -> Iterator[str]:
    if number > len(timeline):
        yield f"{label}: no job is left."
        return
    yield f"{label}: {_choice_text(timeline, number)}"
    yield from reason_lines(timeline, number)


def _rows(timelines: Sequence[Timeline], difference: FirstDifference) -> Iterator[Sequence[str]]:
    """Yield the assignments around each first difference side by side, with that one marked."""
    marked = [number for number in difference if number is not None]
    shown: set[int] = set()
    last = max(map(len, timelines))
    for number in marked:
        shown.update(range(max(1, number - _ROWS_AROUND), min(last, number + _ROWS_AROUND) + 1))

    for number in sorted(shown):
        if number > min(shown) and number - 1 not in shown:
            yield ("", "...", "", "")
        cells = [_cell(timeline, number) for timeline in timelines]
        yield (">" if number in marked else "", f"{number:,}", *cells)


def _cell(timeline: Timeline, number: int) -> str:
    if number > len(timeline):
        return ""
    step = timeline.steps[number - 1]
    instance = timeline.instance
    horizon = timeline.schedule.makespan
    start = readable.brief_moment(step.start, instance, horizon=horizon)
    end = readable.brief_moment(step.end, instance, end=True, horizon=horizon)
    return f"{_choice_text(timeline, number)}, {start} to {end}"


def _choice_text(timeline: Timeline, number: int) -> str:
    step = timeline.steps[number - 1]
    instance = timeline.instance
    return printable(f"{instance.job_name(step.job)} on {instance.processors[step.processor].name}")
