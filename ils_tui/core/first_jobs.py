"""`first`: the jobs that a processor runs before any rule starts.

A record holds their numbers, and a file their names. Typed, they read `A, B`, as processors do.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.field_kinds import BadPart, Field, Written, single
from ils_tui.core.instance import Instance
from ils_tui.core.processor_fields import split_names, typed_name


class First(Field):
    """Its scope must have the jobs."""

    def parse(self, text: str, scope: Instance) -> tuple[int, ...] | None:
        return self.read(split_names(text, "A, B"), scope)

    def read(self, given: Any, scope: Instance) -> tuple[int, ...] | None:
        if isinstance(given, dict):
            raise BadValue("'first' must be a list of jobs, but is a mapping", "write [A, B]")
        jobs = []
        for at, name in enumerate(given if isinstance(given, list) else [given]):
            try:
                jobs.append(_job_number(single(name, "a job's name").strip(), scope))
            except BadValue as error:
                raise BadPart(error, at) from None
        return tuple(jobs) or None

    def written(self, value: tuple[int, ...], scope: Instance) -> Written:
        return [scope.job_name(job) for job in value]

    def text(self, value: tuple[int, ...] | None, scope: Instance) -> str:
        return ", ".join(typed_name(scope.job_name(job)) for job in value or ())


def check_first(
    jobs: tuple[int, ...], processor: int, elsewhere: Mapping[int, int], scope: Instance
) -> None:
    """`elsewhere` gives the processor of each job that is first on another."""
    seen, here = set(), quoted(scope.processors[processor].name)
    for at, job in enumerate(jobs):
        name, error = quoted(scope.job_name(job)), None
        if job in seen or job in elsewhere:
            other = quoted(scope.processors[elsewhere.get(job, processor)].name)
            where = f"on {here}" if job in seen else f"on {other} and on {here}"
            error = BadValue(f"the job {name} is in 'first' twice, {where}", "keep only one")
        elif processor not in scope.processors_for(job):
            remedy = "take it out of 'first', or let this processor run it"
            error = BadValue(f"the job {name} is first on {here}, which may not run it", remedy)
        if error:
            raise BadPart(error, at)
        seen.add(job)


def _job_number(name: str, scope: Instance) -> int:
    if (job := scope.find_job(name)) is not None:
        return job
    if "," in name and all(scope.find_job(part.strip()) is not None for part in name.split(",")):
        raise BadValue(f"{quoted(name)} is read as one name", "put a list in [brackets]")
    remedy = did_you_mean(name, scope.job_names, "name one of the instance's jobs")
    raise BadValue(f"unknown job {quoted(name)}", remedy)
