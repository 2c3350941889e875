"""Results as JSON objects. Exact numbers are strings in lowest terms."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.fields.exports import (
    ExtraColumn,
    extra_job_columns,
    extra_processor_columns,
    extra_setting_columns,
)
from ils_tui.model.instance import Instance
from ils_tui.model.lateness import who_is_late
from ils_tui.model.measures import (
    LATE_JOBS,
    MAKESPAN,
    MEASURES,
    TARDINESS,
    TOTAL_SETUP,
    Dimension,
    Measure,
)
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report.verdicts import failed_steps, verdict_sentence
from ils_tui.report.why import explain
from ils_tui.solver.solution import Solution
from ils_tui.theory.check import Check
from ils_tui.util.numbers import format_exact

Record = dict[str, Any]


def schedule_record(schedule: Schedule, trace: bool = False) -> Record:
    record: Record = {
        "rule": schedule.rule,
        "makespan": format_exact(schedule.makespan),
        "total_setup": format_exact(schedule.total_setup),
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
        "makespan": format_exact(solution.makespan),
        "lower": format_exact(solution.lower),
        "proved": solution.proved,
        "lower_source": solution.lower_source,
        "total_setup": format_exact(schedule.total_setup),
        "objective": solution.objective,
        "value": format_exact(solution.value),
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
        "makespan": format_exact(check.makespan),
        "alpha": format_exact(check.alpha),
        "least_alpha": format_exact(check.least_alpha),
        "optimum": {
            "lower": format_exact(optimum.lower),
            "upper": format_exact(optimum.upper),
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
    return None if value is None else format_exact(value)


def _later_measures(schedule: Schedule) -> Record:
    """The measures that follow the makespan and the total setup, the released ones first."""
    measures = dict.fromkeys([TARDINESS, LATE_JOBS, *MEASURES])
    return {
        measure.key: _measure_value(measure, schedule.value_of(measure))
        for measure in measures
        if measure not in (MAKESPAN, TOTAL_SETUP)
    }


def _measure_value(measure: Measure, value: Fraction) -> int | str:
    return int(value) if measure.dimension is Dimension.JOBS else format_exact(value)


def _late_jobs(schedule: Schedule) -> Record:
    instance = schedule.instance
    record: Record = {}
    if instance.has_due_dates:
        extra_columns = extra_job_columns(instance)
        record["late"] = [
            {
                "job": instance.job_names[late.step.job],
                "processor": instance.processors[late.step.processor].name,
                "due": format_exact(late.due),
                "lateness": format_exact(late.lateness),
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
            "speed": format_exact(processor.speed),
            "finish": format_exact(finish),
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
        record[column.key] = format_exact(value) if isinstance(value, Fraction) else value
    return record


def _step(schedule: Schedule, step: Step) -> Record:
    return {
        "processor": schedule.instance.processors[step.processor].name,
        "job": schedule.instance.job_names[step.job],
        "start": format_exact(step.start),
        "setup": format_exact(step.setup),
        "begin": format_exact(step.begin),
        "end": format_exact(step.end),
    }
