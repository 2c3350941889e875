"""Results as JSON objects. Exact numbers are strings in lowest terms."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ils_tui.bounds.check import Check
from ils_tui.core.field_exports import (
    ExtraColumn,
    extra_job_columns,
    extra_processor_columns,
    extra_setting_columns,
)
from ils_tui.core.instance import Instance
from ils_tui.core.lateness import who_is_late
from ils_tui.core.measures import (
    LATE_JOBS,
    MAKESPAN,
    MEASURES,
    TARDINESS,
    TOTAL_SETUP,
    Dimension,
    Measure,
)
from ils_tui.core.numbers import exact
from ils_tui.core.schedule import Schedule
from ils_tui.core.step import Step
from ils_tui.core.timeline import Timeline
from ils_tui.optimum.solution import Solution
from ils_tui.report.verdicts import failed_steps, verdict_sentence
from ils_tui.report.why import explain

Record = dict[str, Any]


def schedule_record(schedule: Schedule, trace: bool = False) -> Record:
    record: Record = {
        "rule": schedule.rule,
        "makespan": exact(schedule.makespan),
        "total_setup": exact(schedule.total_setup),
        **_later_measures(schedule),
        **_late_jobs(schedule),
        "processors": _processors(schedule),
        **_extra_keys(schedule.instance),
    }
    if trace:
        extra_columns = extra_job_columns(schedule.instance)
        timeline = Timeline(schedule)
        record["steps"] = [
            {
                **_step(schedule, step),
                **_extra_values(extra_columns, step.job),
                "reason": " ".join(f"{label}: {text}" for label, text in explain(timeline, number)),
            }
            for number, step in enumerate(schedule.steps, 1)
        ]
    return record


def solution_record(solution: Solution) -> Record:
    schedule = solution.schedule
    return {
        "makespan": exact(solution.makespan),
        "lower": exact(solution.lower),
        "proved": solution.proved,
        "lower_source": solution.lower_source,
        "total_setup": exact(schedule.total_setup),
        "objective": solution.objective,
        "value": exact(solution.value),
        **_later_measures(schedule),
        **_late_jobs(schedule),
        "processors": _processors(schedule),
        **_extra_keys(schedule.instance),
    }


def check_record(check: Check) -> Record:
    optimum = check.optimum
    least_ratio, greatest_ratio = check.ratio_range or (None, None)
    return {
        "rule": check.schedule.rule,
        "makespan": exact(check.makespan),
        "alpha": exact(check.alpha),
        "least_alpha": exact(check.least_alpha),
        "optimum": {
            "lower": exact(optimum.lower),
            "upper": exact(optimum.upper),
            "proved": optimum.proved,
        },
        "ratio": _exact_or_null(check.ratio),
        "ratio_range": {
            "lower": _exact_or_null(least_ratio),
            "upper": _exact_or_null(greatest_ratio),
        },
        "bounds": [
            {
                "id": bound.id,
                "value": _exact_or_null(bound.value),
                "verdict": bound.verdict,
                "reason": verdict_sentence(bound, check),
                "failed_steps": failed_steps(bound, check) if bound.verdict == "violated" else [],
            }
            for bound in check.bounds
        ],
        "proof": [
            {"id": step.id, "holds": step.holds, "evidence": step.evidence} for step in check.proof
        ],
    }


def _exact_or_null(value: Fraction | None) -> str | None:
    return None if value is None else exact(value)


def _later_measures(schedule: Schedule) -> Record:
    """The measures that follow the makespan and the total setup, the released ones first."""
    measures = dict.fromkeys([TARDINESS, LATE_JOBS, *MEASURES])
    return {
        measure.key: _measure_value(measure, schedule.value_of(measure))
        for measure in measures
        if measure not in (MAKESPAN, TOTAL_SETUP)
    }


def _measure_value(measure: Measure, value: Fraction) -> int | str:
    return int(value) if measure.dimension is Dimension.JOBS else exact(value)


def _late_jobs(schedule: Schedule) -> Record:
    instance = schedule.instance
    record: Record = {}
    if instance.has_due_dates:
        extra_columns = extra_job_columns(instance)
        record["late"] = [
            {
                "job": instance.job_names[late.step.job],
                "processor": instance.processors[late.step.processor].name,
                "due": exact(late.due),
                "lateness": exact(late.lateness),
                "even_if_first": late.even_if_first,
                **_extra_values(extra_columns, late.step.job),
            }
            for late in who_is_late(schedule)
        ]
    return record


def _processors(schedule: Schedule) -> list[Record]:
    instance = schedule.instance
    extra_columns = extra_processor_columns(instance)
    return [
        {
            "name": processor.name,
            "speed": exact(processor.speed),
            "finish": exact(finish),
            "jobs": list(map(instance.job_names.__getitem__, queue)),
            **_extra_values(extra_columns, number),
        }
        for number, (processor, finish, queue) in enumerate(
            zip(instance.processors, schedule.finish_times, schedule.queues)
        )
    ]


def _extra_keys(instance: Instance) -> Record:
    """Returns the extra settings, and a list of the jobs if they have extra fields."""
    record = _extra_values(extra_setting_columns(instance), 0)
    if columns := extra_job_columns(instance):
        record["jobs"] = [
            {"job": name, **_extra_values(columns, job)}
            for job, name in enumerate(instance.job_names)
        ]
    return record


def _extra_values(columns: list[ExtraColumn], number: int) -> Record:
    """Returns what the columns hold for the job or processor with this number."""
    record: Record = {}
    for column in columns:
        value = column.values[number]
        record[column.key] = exact(value) if isinstance(value, Fraction) else value
    return record


def _step(schedule: Schedule, step: Step) -> Record:
    return {
        "processor": schedule.instance.processors[step.processor].name,
        "job": schedule.instance.job_names[step.job],
        "start": exact(step.start),
        "setup": exact(step.setup),
        "begin": exact(step.begin),
        "end": exact(step.end),
    }
