"""The field `first`: the jobs that a processor runs before any rule starts.

A record holds the jobs' numbers, and a file their names. In a cell, the value reads `A, B`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ils_tui.model.fields.eligibility_fields import quote_name, split_names
from ils_tui.model.fields.kinds import Field, FileValue, mistakes_at, scalar_text
from ils_tui.model.instance import Instance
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


def check_first_jobs(
    jobs: tuple[int, ...], processor: int, elsewhere: Mapping[int, int], scope: Instance
) -> None:
    """Raise BadValue if a job is first twice, or if the processor may not run it.

    `elsewhere` gives the processor of each job that is first on another one.
    """
    here = quoted(scope.processors[processor].name)
    seen = set()
    for position, job in enumerate(jobs):
        name = quoted(scope.job_name(job))
        with mistakes_at(position):
            if job in seen:
                raise BadValue(f"the job {name} is in 'first' twice, on {here}", "keep only one")
            if job in elsewhere:
                other = quoted(scope.processors[elsewhere[job]].name)
                problem = f"the job {name} is in 'first' twice, on {other} and on {here}"
                raise BadValue(problem, "keep only one")
            if processor not in scope.processors_for(job):
                problem = f"the job {name} is first on {here}, which may not run it"
                raise BadValue(problem, "take it out of 'first', or let this processor run it")
        seen.add(job)


def _job_number(name: str, scope: Instance) -> int:
    job = scope.find_job(name)
    if job is not None:
        return job
    if "," in name and all(scope.find_job(part.strip()) is not None for part in name.split(",")):
        raise BadValue(f"{quoted(name)} is read as one name", "put a list in [brackets]")
    remedy = did_you_mean(name, scope.job_names, "name one of the instance's jobs")
    raise BadValue(f"unknown job {quoted(name)}", remedy)
