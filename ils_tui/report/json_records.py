"""Results as JSON objects. Exact numbers are strings in lowest terms."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ils_tui.model.fields.exports import (
    ExtraColumn,
    extra_job_columns,
    extra_processor_columns,
    extra_setting_columns,
)
from ils_tui.model.instance import Instance
from ils_tui.model.lateness import who_is_late
from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MEASURES,
    TARDINESS,
    TOTAL_SETUP,
    Dimension,
    Measure,
)
from ils_tui.model.objectives import Objective
from ils_tui.model.schedule import Schedule
from ils_tui.report.measure_text import objective_of
from ils_tui.report.proof_report import proof_line_records
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.verdicts import failed_steps, verdict_sentence
from ils_tui.solver.solution import Solution
from ils_tui.theory.check import Check
from ils_tui.theory.theorems import Bound
from ils_tui.util.numbers import format_exact

Record = dict[str, Any]
"""A JSON object."""

_FLOW_TIME_KEY = "average_flow_time"


def schedule_record(schedule: Schedule) -> Record:
    """Return the JSON object of `run`."""
    return {
        "rule": schedule.rule,
        "makespan": format_exact(schedule.makespan),
        "total_setup": format_exact(schedule.total_setup),
        **_other_measures(schedule),
        **_flow_time(schedule, objective_of(schedule)),
        **_late_jobs(schedule),
        "processors": _processor_records(schedule),
        **_sequence(schedule),
        **_extra_keys(schedule.instance),
    }


def trace_record(excerpt: RunExcerpt) -> Record:
    """Return the JSON object of `run --trace`. An unfinished run has null for every measure."""
    record = schedule_record(excerpt.schedule)
    if not excerpt.run.is_result:
        record.update(dict.fromkeys(measure.key for measure in MEASURES))
        if _FLOW_TIME_KEY in record:
            record[_FLOW_TIME_KEY] = None
    record["steps"] = _step_records(excerpt)
    if excerpt.stopped_at is not None:
        record["stopped"] = {"at": excerpt.count, "until": excerpt.condition}
    if not excerpt.run.is_result:
        error = excerpt.run.error_text
        record["unfinished"] = {"assignments": len(excerpt.timeline), "error": error}
    return record


def solution_record(solution: Solution) -> Record:
    """Return the JSON object of `solve`."""
    schedule = solution.schedule
    objective = objective_of(solution)
    return {
        "makespan": format_exact(solution.makespan),
        "lower": format_exact(solution.lower),
        "proved": solution.proved,
        "lower_source": solution.lower_source,
        "total_setup": format_exact(schedule.total_setup),
        "objective": objective.primary.key,
        "objectives": [measure.key for measure in objective.given],
        "value": format_exact(solution.value),
        "had_little_time": solution.had_little_time,
        **({} if schedule.moves is None else {"moves": schedule.moves}),
        **_other_measures(schedule),
        **_flow_time(schedule, objective),
        **_late_jobs(schedule),
        "processors": _processor_records(schedule),
        **_sequence(schedule),
        **_extra_keys(schedule.instance),
    }


def check_record(check: Check, with_proof_lines: bool = False) -> Record:
    """Return the JSON object of `check`, for one file. A table needs no lines of the proofs."""
    optimum = check.optimum
    least_ratio, greatest_ratio = check.ratio_range or (None, None)
    record: Record = {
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
        "bounds": [_bound_record(bound, check) for bound in check.bounds],
        "proof": [
            {"id": step.id, "holds": step.holds, "evidence": step.evidence} for step in check.proof
        ],
    }
    if with_proof_lines:
        record["proof_lines"] = proof_line_records(check)
    return record


def _bound_record(bound: Bound, check: Check) -> Record:
    return {
        "id": bound.id,
        "value": _exact_or_null(bound.value),
        "verdict": bound.verdict,
        "reason": verdict_sentence(bound, check),
        "failed_steps": failed_steps(bound, check) if bound.verdict == "violated" else [],
    }


def _exact_or_null(value: Fraction | None) -> str | None:
    return None if value is None else format_exact(value)


def measures_record(schedule: Schedule) -> Record:
    """Return every measure of a schedule, by its key."""
    return {
        measure.key: _measure_value(measure, schedule.value_of(measure)) for measure in MEASURES
    }


def _other_measures(schedule: Schedule) -> Record:
    """Return every measure but the makespan and the total setup, which have their own places."""
    # The order of the keys is part of the format, so a new measure comes after these two.
    measures = dict.fromkeys([TARDINESS, LATE_JOBS, *MEASURES])
    return {
        measure.key: _measure_value(measure, schedule.value_of(measure))
        for measure in measures
        if measure not in (MAKESPAN, TOTAL_SETUP)
    }


def _flow_time(schedule: Schedule, objective: Objective) -> Record:
    if COMPLETION not in objective.given:
        return {}
    return {_FLOW_TIME_KEY: format_exact(schedule.average_flow_time)}


def _measure_value(measure: Measure, value: Fraction) -> int | str:
    return int(value) if measure.dimension is Dimension.JOBS else format_exact(value)


def _late_jobs(schedule: Schedule) -> Record:
    """Return the key "late" with a record for each late job, or nothing if no job is due."""
    instance = schedule.instance
    if not instance.has_due_dates:
        return {}
    extra_columns = extra_job_columns(instance)
    records = [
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
    return {"late": records}


def _sequence(schedule: Schedule) -> Record:
    """Return the order of placing, where the queues need it to give the same times."""
    instance = schedule.instance
    if not instance.has_resources:
        return {}
    return {"sequence": [instance.job_names[job] for job in schedule.sequence]}


def _processor_records(schedule: Schedule) -> list[Record]:
    instance = schedule.instance
    job_names = instance.job_names
    extra_columns = extra_processor_columns(instance)
    return [
        {
            "name": processor.name,
            "speed": format_exact(processor.speed),
            "finish": format_exact(schedule.finish_times[number]),
            "jobs": [job_names[job] for job in schedule.queues[number]],
            **_extra_values(extra_columns, number),
        }
        for number, processor in enumerate(instance.processors)
    ]


def step_record(excerpt: RunExcerpt, number: int, extra_columns: list[ExtraColumn]) -> Record:
    """Return the record of a step, from 1, with its reason and a plug-in's variables."""
    instance = excerpt.instance
    step = excerpt.timeline.steps[number - 1]
    record: Record = {
        "processor": instance.processors[step.processor].name,
        "job": instance.job_names[step.job],
        "start": format_exact(step.start),
        "setup": format_exact(step.setup),
        "begin": format_exact(step.begin),
        "end": format_exact(step.end),
        **_extra_values(extra_columns, step.job),
        "reason": excerpt.reason(number),
    }
    if variables := excerpt.variables(number):
        record["variables"] = dict(variables)
    return record


def _step_records(excerpt: RunExcerpt) -> list[Record]:
    """Return a record for each reported step, with the paper's variables where it has them."""
    extra_columns = extra_job_columns(excerpt.instance)
    records = [
        step_record(excerpt, number, extra_columns) for number in range(1, excerpt.count + 1)
    ]
    if excerpt.can_list_paper_values:
        for record, values in zip(records, excerpt.paper_values()):
            record["paper"] = values._asdict()
    return records


def _extra_keys(instance: Instance) -> Record:
    """Return the extra settings, and a list of the jobs if they have extra fields."""
    record = _extra_values(extra_setting_columns(instance), 0)
    if columns := extra_job_columns(instance):
        record["jobs"] = [
            {"job": name, **_extra_values(columns, job)}
            for job, name in enumerate(instance.job_names)
        ]
    return record


def _extra_values(columns: list[ExtraColumn], number: int) -> Record:
    """Return what the columns hold for the job or processor with this number."""
    record: Record = {}
    for column in columns:
        value = column.values[number]
        if column.is_info:
            info = record.setdefault("info", {})
            if value is not None:
                info[column.title] = value
        else:
            record[column.key] = format_exact(value) if isinstance(value, Fraction) else value
    return record
