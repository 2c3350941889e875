"""Reads the lists of jobs in an instance file."""

from __future__ import annotations

from typing import Any

from ils_tui.io.yaml.events import TreePath
from ils_tui.io.yaml.tree import ProgressCallback
from ils_tui.io.yaml.tree_values import (
    FieldReader,
    Section,
    TreeError,
    as_list,
    as_mapping,
    errors_at,
)
from ils_tui.model.fields.declarations import (
    DONE,
    FAMILY,
    JOB_FIELDS,
    ONLY,
    PIN,
    PRODUCT,
    QUANTITY,
    SETUP,
    SIMPLE_JOB_KEYWORD_FIELDS,
    TIME,
)
from ils_tui.model.fields.eligibility_fields import OtherGroupError, check_eligibility, check_pin
from ils_tui.model.fields.progress_fields import check_done, with_time_from_quantity
from ils_tui.model.limits import MAX_JOBS, MAX_NAME_LENGTH
from ils_tui.model.parts import START_NAME, Job
from ils_tui.model.products import with_product_applied
from ils_tui.util.errors import BadValue

_PROGRESS_INTERVAL = 2048


class JobReader:
    """A reader of an instance's lists of jobs, which counts them towards the limit."""

    def __init__(self, fields: FieldReader, progress: ProgressCallback) -> None:
        self._fields = fields
        self._progress = progress
        self._times = fields.seen[TIME]
        self._quantities = fields.seen[QUANTITY]
        self._families = fields.seen[FAMILY]
        self._setups = fields.seen[SETUP]
        self._keyword_fields = [
            (field.key, field, fields.seen[field]) for field in SIMPLE_JOB_KEYWORD_FIELDS
        ]
        self._bare_jobs: dict[str, Job] = {}
        """The jobs that are only a time, by its spelling."""
        self._checked_only: dict[object, tuple[int, ...]] = {}
        """The values of `only` that are known to suit the list being read, by their spelling."""
        self._job_count = 0

    def read(self, owner: Section, list_number: int) -> tuple[Job, ...]:
        """Read the jobs of a group or of the top level, which is the instance's last list."""
        jobs_path = owner.path("jobs")
        listed = as_list(owner.get("jobs"), jobs_path, "'jobs'", "'jobs: [4, 7]'")
        self._job_count += len(listed)
        if self._job_count > MAX_JOBS:
            problem = f"the instance has more than the limit of {MAX_JOBS:,} jobs"
            raise TreeError(jobs_path, problem, "split it")

        self._checked_only.clear()
        jobs = []
        for position, item in enumerate(listed):
            job = self._read_job_quickly(item, jobs_path, position)
            if job is None:
                job = self._read_job(item, (*jobs_path, position), list_number)
            elif job.product:
                job = self._with_product(job, (*jobs_path, position, PRODUCT.key), list_number)
            jobs.append(job)
            if position % _PROGRESS_INTERVAL == 0:
                self._progress(position / len(listed))
        return tuple(jobs)

    def _read_job_quickly(self, item: Any, jobs_path: TreePath, position: int) -> Job | None:
        """Read a cleanly written job whose family, setup and `only` have been seen before.

        This fast path reads nearly every job of a large file. It returns None for any other job,
        such as one with times by processor or an unknown key, and leaves that to `_read_job`.
        """
        if type(item) is str:
            return self._bare_jobs.get(item)
        try:
            has_time = "time" in item
            time = self._times.get(item["time"]) if has_time else self._quantities[item["quantity"]]
            family = self._families[item["family"]] if "family" in item else None
            setup = self._setups[item["setup"]] if "setup" in item else None
            name = item.get("name")
            has_name = (
                type(name) is str
                and 0 < len(name) < MAX_NAME_LENGTH
                and name == name.strip()
                and name != START_NAME
            )
            # The number of keys besides those four. Booleans are subtracted for speed.
            other_keys = len(item) - has_time - has_name
            other_keys -= (family is not None) + (setup is not None)
            only = None
            if other_keys and "only" in item:
                only = self._checked_only[_as_dict_key(item["only"])]
        except (KeyError, TypeError):
            return None
        if time is None:
            if type(item["time"]) is not str:
                return None
            time = self._fields.value(TIME, item["time"], (*jobs_path, position, "time"))
        if not other_keys:
            return tuple.__new__(Job, (time, name, family, setup))  # much quicker than Job(...)

        keywords: dict[str, Any] = {"only": only} if only else {}
        for key, field, seen in self._keyword_fields:
            if key in item:
                given = item[key]
                value = seen.get(given) if type(given) is str else None
                if value is None and given is not None:
                    value = self._fields.value(field, given, (*jobs_path, position, key))
                if value is not None:
                    keywords[key] = value
        if len(keywords) != other_keys:
            return None
        if not has_time:
            keywords["has_derived_time"] = True
        job = Job.with_keyword_fields((time, name, family, setup), keywords)
        if "done" in keywords:
            _check_done_at(job, (*jobs_path, position, "done"))
        return job

    def _read_job(self, item: Any, path: TreePath, list_number: int) -> Job:
        """Read and check a job in any form. May raise TreeError."""
        if isinstance(item, str):
            time = self._fields.value(TIME, item, path)
            job = self._bare_jobs[item] = Job(time)
            return job
        entries = as_mapping(item, path, "a job", "a time, or {name: A, time: 5}")
        section = Section(entries, path, "a job", JOB_FIELDS)
        attributes: dict[str, Any] = {TIME.key: None}
        attributes |= self._fields.attributes(section, JOB_FIELDS)
        try:
            job = with_time_from_quantity(Job(**attributes))
        except BadValue as error:
            raise TreeError(path, error.problem, error.remedy) from None
        _check_done_at(job, section.path(DONE.key))

        try:
            check_eligibility(job, self._fields.partial_instance, list_number)
        except BadValue as error:
            key = ONLY.key if job.only else TIME.key
            error_path = section.path(key)
            if isinstance(error, OtherGroupError):
                error_path += _path_of_name(error.name, section.get(key))
            raise TreeError(error_path, error.problem, error.remedy, at_key=True) from None
        if job.only:
            self._checked_only[_as_dict_key(section.get(ONLY.key))] = job.only

        if job.product:
            job = self._with_product(job, section.path(PRODUCT.key), list_number)
        if job.pin is not None:
            with errors_at(section.path(PIN.key)):
                check_pin(job, self._fields.partial_instance, list_number)
        return job

    def _with_product(self, job: Job, path: TreePath, list_number: int) -> Job:
        with errors_at(path):
            return with_product_applied(job, self._fields.partial_instance, list_number)


def _check_done_at(job: Job, path: TreePath) -> None:
    try:
        check_done(job)
    except BadValue as error:
        raise TreeError(path, error.problem, error.remedy) from None


def _as_dict_key(only: Any) -> object:
    return tuple(only) if type(only) is list else only


def _path_of_name(name: str, given: Any) -> TreePath:
    """Return the path of this name inside a list, or among the keys of a mapping."""
    if isinstance(given, str):
        return ()
    position = next(position for position, key in enumerate(given) if key.strip() == name)
    if isinstance(given, dict):
        return (list(given)[position],)
    return (position,)
