"""The fields `running` and `first`: the jobs that a processor runs before any rule starts.

A record holds the jobs' numbers, and a file their names. In a cell, the value reads `A, B`.
"""

from __future__ import annotations

from typing import Any

from ils_tui.model.fields.eligibility_fields import quote_name, split_names
from ils_tui.model.fields.kinds import (
    BadNestedValue,
    Field,
    FileValue,
    NonNegativeField,
    mistakes_at,
    scalar_text,
)
from ils_tui.model.instance import Instance
from ils_tui.model.parts import NEEDS_CREW, NEEDS_NO_CREW, NO_SETUP_LEFT
from ils_tui.util.errors import BadValue, did_you_mean, quoted


class FirstJobsField(Field):
    """A processor's field `first`. It can be read only once the scope has its jobs."""

    def parse(self, text: str, scope: Instance) -> tuple[int, ...] | None:
        return self.read(split_names(text, "A, B"), scope)

    def read(self, given: Any, scope: Instance) -> tuple[int, ...] | None:
        if isinstance(given, dict):
            raise BadValue("'first' must be a list of jobs, but is a mapping", "write [A, B]")
        names = given if isinstance(given, list) else [given]
        jobs = []
        for position, name in enumerate(names):
            with mistakes_at(position):
                jobs.append(_job_number(scalar_text(name, "a job's name").strip(), scope))
        return tuple(jobs) or None

    def file_value(self, value: tuple[int, ...], scope: Instance) -> FileValue:
        return [scope.job_name(job) for job in value]

    def typed_text(self, value: tuple[int, ...] | None, scope: Instance) -> str:
        return ", ".join(quote_name(scope.job_name(job)) for job in value or ())


class RunningJobField(Field):
    """A processor's field `running`. It can be read only once the scope has its jobs."""

    def parse(self, text: str, scope: Instance) -> int:
        name = text.strip()
        if "," in name and scope.find_job(name) is None:
            raise BadValue(f"unknown job {quoted(name)}", "name one job; others go under 'first'")
        return _job_number(name, scope)

    def file_value(self, value: int, scope: Instance) -> FileValue:
        return scope.job_name(value)

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        """Drop `setup_left` along with the job that it was for."""
        changes = super().typed_changes(text, record, scope, row)
        if changes[self.key] != record.running:
            changes.update(NO_SETUP_LEFT)
        return changes


class SetupLeftField(NonNegativeField):
    """A processor's field `setup_left`."""

    def attributes(self, value: Any) -> dict[str, Any]:
        return dict(NO_SETUP_LEFT) if value is None else super().attributes(value)


class SetupNeedsField(Field):
    """A processor's field `setup_needs`: whether its `setup_left` needs the crew."""

    def parse(self, text: str, scope: Instance) -> str:
        value = text.strip().lower()
        if value not in (NEEDS_CREW, NEEDS_NO_CREW):
            remedy = f"write '{NEEDS_CREW}' or '{NEEDS_NO_CREW}'"
            raise BadValue(f"{self.subject} cannot be {quoted(text)}", remedy)
        return value


def check_fixed_jobs(instance: Instance) -> None:
    """Raise BadNestedValue unless every `running` and `first` job can stand where it does.

    The error's path is the processor's number, the key, and for `first` the position.
    """
    places: dict[int, tuple[str, int]] = {}
    for number, processor in enumerate(instance.processors):
        if processor.running is None and processor.setup_left is not None:
            problem = f"{quoted(processor.name)} has 'setup_left', but no job is 'running' there"
            error = BadValue(problem, "name the job under 'running', or remove 'setup_left'")
            raise BadNestedValue(BadNestedValue(error, "setup_left"), number)
        if processor.setup_left is None and processor.setup_needs is not None:
            problem = f"{quoted(processor.name)} has 'setup_needs', but no 'setup_left'"
            error = BadValue(problem, "give 'setup_left', or remove 'setup_needs'")
            raise BadNestedValue(BadNestedValue(error, "setup_needs"), number)
        if processor.running is not None:
            with mistakes_at(number), mistakes_at("running"):
                _check_place(instance, processor.running, "running", number, places)
        for position, job in enumerate(processor.first or ()):
            with mistakes_at(number), mistakes_at("first"), mistakes_at(position):
                _check_place(instance, job, "first", number, places)


def _check_place(
    instance: Instance, job: int, key: str, processor: int, places: dict[int, tuple[str, int]]
) -> None:
    """Check one job of `running` or `first`, and add its key and processor to `places`."""
    name = quoted(instance.job_name(job))
    here = quoted(instance.processors[processor].name)
    if job in places:
        other_key, other_processor = places[job]
        other = quoted(instance.processors[other_processor].name)
        if other_key != key:
            problem = f"the job {name} is in '{other_key}' on {other}, and in '{key}' on {here}"
        elif other_processor != processor:
            problem = f"the job {name} is in '{key}' twice, on {other} and on {here}"
        else:
            problem = f"the job {name} is in '{key}' twice, on {here}"
        raise BadValue(problem, "keep only one")
    places[job] = (key, processor)

    if processor not in instance.processors_for(job):
        problem = f"the job {name} is {key} on {here}, which may not run it"
        raise BadValue(problem, f"take it out of '{key}', or let this processor run it")
    pin = instance.job(job).pin
    if pin is not None and pin != processor:
        pinned_to = quoted(instance.processors[pin].name)
        problem = f"the job {name} is {key} on {here}, but pinned to {pinned_to}"
        raise BadValue(problem, f"take it out of '{key}', or remove its pin")


def _job_number(name: str, scope: Instance) -> int:
    job = scope.find_job(name)
    if job is not None:
        return job
    if "," in name and all(scope.find_job(part.strip()) is not None for part in name.split(",")):
        raise BadValue(f"{quoted(name)} is read as one name", "put a list in [brackets]")
    remedy = did_you_mean(name, scope.job_names, "name one of the instance's jobs")
    raise BadValue(f"unknown job {quoted(name)}", remedy)
