"""The lists of jobs in an instance file."""

from __future__ import annotations

from typing import Any

from ils_tui.core.errors import BadValue
from ils_tui.core.fields import FAMILY, JOB_FIELDS, ONLY, SETUP, SIMPLE_LATER_JOB_FIELDS, TIME
from ils_tui.core.instance import START_NAME, Job
from ils_tui.core.limits import MAX_JOBS, MAX_NAME_LENGTH
from ils_tui.core.processor_fields import OtherGroup, check_narrowing
from ils_tui.files.events import Path
from ils_tui.files.tree import Progress
from ils_tui.files.tree_values import FieldReader, Mistake, Section, as_list, as_mapping


class JobReader:
    def __init__(self, fields: FieldReader, progress: Progress) -> None:
        self._fields = fields
        self._progress = progress
        self._times, self._families, self._setups = (
            fields.seen[field] for field in (TIME, FAMILY, SETUP)
        )
        self._later = [(f.key, f, fields.seen[f]) for f in SIMPLE_LATER_JOB_FIELDS]
        self._bare_jobs: dict[str, Job] = {}
        self._checked_only: dict[object, tuple[int, ...]] = {}
        """By spelling, for the list being read."""
        self._count = 0

    def read(self, owner: Section, home: int) -> tuple[Job, ...]:
        """The jobs under the owner's key `jobs`, which are the instance's list number `home`."""
        jobs_path = owner.path("jobs")
        listed = as_list(owner.get("jobs"), jobs_path, "'jobs'", "'jobs: [4, 7]'")
        self._count += len(listed)
        if self._count > MAX_JOBS:
            problem = f"the instance has more than the limit of {MAX_JOBS:,} jobs"
            raise Mistake(jobs_path, problem, "split it")
        self._checked_only.clear()
        jobs = []
        for position, item in enumerate(listed):
            job = self._usual_job(item, jobs_path, position)
            jobs.append(job or self._job(item, (*jobs_path, position), home))
            if not position & 2047:
                self._progress(position / len(listed))
        return tuple(jobs)

    def _usual_job(self, item: Any, jobs_path: Path, position: int) -> Job | None:
        """A fast path, for a cleanly written job whose family, setup and `only` were seen before.

        It passes on a job that has times by processor, or a key that it does not know.
        """
        if type(item) is str:
            return self._bare_jobs.get(item)
        try:
            time = self._times.get(item["time"])
            family = self._families[item["family"]] if "family" in item else None
            setup = self._setups[item["setup"]] if "setup" in item else None
            name = item.get("name")
            has_name = type(name) is str and 0 < len(name) < MAX_NAME_LENGTH
            has_name = has_name and name == name.strip() != START_NAME
            others = len(item) - 1 - has_name - (family is not None) - (setup is not None)
            only = (
                self._checked_only[_spelling(item["only"])] if others and "only" in item else None
            )
        except (KeyError, TypeError):
            return None
        if time is None:
            if type(item["time"]) is not str:
                return None
            time = self._fields.value(TIME, item["time"], (*jobs_path, position, "time"))
        if not others:
            return tuple.__new__(Job, (time, name, family, setup))
        later: dict[str, Any] = {"only": only} if only else {}
        for key, field, seen in self._later:
            if type(text := item.get(key)) is str:
                value = seen.get(text)
                if value is None:
                    value = self._fields.value(field, text, (*jobs_path, position, key))
                if value is not None:
                    later[key] = value
        return Job.with_later((time, name, family, setup), later) if len(later) == others else None

    def _job(self, item: Any, path: Path, home: int) -> Job:
        if isinstance(item, str):
            time = self._fields.value(TIME, item, path)
            job = self._bare_jobs[item] = Job(time)
            return job
        entries = as_mapping(item, path, "a job", "a time, or {name: A, time: 5}")
        section = Section(entries, path, "a job", JOB_FIELDS)
        if section.get(TIME.key) is None:
            raise Mistake(path, "this job has no time", "give one, such as 'time: 5'")
        job = Job(**self._fields.attributes(section, JOB_FIELDS))
        try:
            check_narrowing(job, self._fields.scope, home)
        except BadValue as error:
            key = ONLY.key if job.only else TIME.key
            place = section.path(key)
            if isinstance(error, OtherGroup):
                place += _place_of(error.name, section.get(key))
            raise Mistake(place, error.problem, error.remedy, at_key=True) from None
        if job.only:
            self._checked_only[_spelling(section.get(ONLY.key))] = job.only
        return job


def _spelling(only: Any) -> object:
    return tuple(only) if type(only) is list else only


def _place_of(name: str, given: Any) -> Path:
    """Where a list, or the keys of a mapping, have this name."""
    if isinstance(given, str):
        return ()
    at, key = next((at, key) for at, key in enumerate(given) if key.strip() == name)
    return (key if isinstance(given, dict) else at,)
