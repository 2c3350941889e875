"""A what-if as a JSON object."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.experiments.what_if import Promise, WhatIf
from ils_tui.model.schedule import Schedule
from ils_tui.planning.comparison import JobChange, compare
from ils_tui.planning.promise import step_of
from ils_tui.report.json_records import Record, schedule_record
from ils_tui.util.numbers import format_exact


def what_if_record(result: WhatIf) -> Record:
    """Return the JSON object of `whatif`."""
    return {
        "before": {**schedule_record(result.before), "moves": 0},
        "replanned": _compared_record(result.before, result.replanned),
        "after": _compared_record(result.before, result.after),
        "added": [_promise_record(promise, result.after) for promise in result.promises],
        "has_plan": result.has_plan,
        "had_little_time": result.had_little_time,
        "objectives": [measure.key for measure in result.objective.given],
    }


def _promise_record(promise: Promise, after: Schedule) -> Record:
    instance = after.instance
    step = step_of(after, promise.job)
    punctual = promise.punctual
    return {
        "job": instance.job_names[promise.job],
        "promise": format_exact(promise.end),
        "proved": promise.is_proved,
        "processor": instance.processors[step.processor].name,
        "due": _moment(instance.due_of(promise.job)),
        "lateness": format_exact(after.lateness(step)),
        "if_on_time": None if punctual is None else _compared_record(after, punctual),
        "due_impossible": promise.is_due_impossible,
    }


def _compared_record(before: Schedule, after: Schedule) -> Record:
    """Return the record of `after`, with its moves and the jobs that fare otherwise than before."""
    record = schedule_record(after)
    comparison = compare(before, after)
    instance = after.instance

    def job_record(change: JobChange) -> Record:
        old, new = change
        assert old is not None
        return {
            "job": instance.job_names[new.job],
            "due": _moment(instance.due_of(new.job)),
            "old_processor": before.instance.processors[old.processor].name,
            "old_end": format_exact(old.end),
            "processor": instance.processors[new.processor].name,
            "end": format_exact(new.end),
            **(record["jobs"][new.job] if "jobs" in record else {}),
        }

    return {
        **record,
        "moves": after.moves,
        "now_late": list(map(job_record, comparison.now_late)),
        "now_on_time": list(map(job_record, comparison.now_on_time)),
        "later": list(map(job_record, comparison.later)),
        "moved": list(map(job_record, comparison.moved)),
    }


def _moment(value: Fraction | None) -> str | None:
    return None if value is None else format_exact(value)
