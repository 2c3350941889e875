"""Instance files, format version 1."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.field_kinds import describe
from ils_tui.core.fields import (
    FAMILY,
    GENERAL_FIELDS,
    GROUP_FIELDS,
    INSTANCE_FIELDS,
    JOB_FIELDS,
    SETUP,
    TIME,
)
from ils_tui.core.instance import START_NAME, GeneralProcessor, Group, Instance, Job
from ils_tui.core.limits import MAX_JOBS, MAX_NAME_LENGTH, MAX_PROCESSORS
from ils_tui.core.names import first_clash
from ils_tui.core.numbers import parse_non_negative, parse_number
from ils_tui.core.pacing import no_cycle_collection
from ils_tui.files.events import Path, locate
from ils_tui.files.setup_reader import SetupReader
from ils_tui.files.source import Source, read_source
from ils_tui.files.tree import Progress, no_progress, read_tree
from ils_tui.files.tree_values import (
    FieldReader,
    Mistake,
    Section,
    as_list,
    as_mapping,
    fold_key,
    scalar,
)

FORMAT_VERSION = 1
TOP_KEYS = ("version", *INSTANCE_FIELDS, "general", "groups", "setup")
GROUP_KEYS = (*GROUP_FIELDS, "jobs")

_EXAMPLE = "'groups: [{jobs: [4, 7]}]'"
_PARSING_SHARE = 0.8


class Loaded(NamedTuple):
    instance: Instance
    notices: list[str]


class InputNotice(UserWarning):
    """The file was read, but something in it deserves a look."""


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Instance:
    """Read an instance file. Raises InputError; notices come as InputNotice warnings."""
    return _warn(read_instance(read_source(path, encoding)))


def loads(text: str) -> Instance:
    """Read an instance from YAML or JSON text."""
    return _warn(read_instance(Source(text.removeprefix("\ufeff"))))


def _warn(loaded: Loaded) -> Instance:
    for notice in loaded.notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    return loaded.instance


def read_instance(source: Source, progress: Progress = no_progress) -> Loaded:
    with no_cycle_collection():
        tree, notices = read_tree(source, lambda share: progress(share * _PARSING_SHARE))
        reader = _Reader(progress)
        try:
            instance = reader.instance(tree)
        except Mistake as mistake:
            index = locate(source, mistake.path, mistake.at_key)
            raise source.error(index, mistake.problem, mistake.remedy) from None
    notices += [source.notice(locate(source, path, True), text) for path, text in reader.notices]
    return Loaded(instance, [*source.notices, *notices])


class _Reader:
    def __init__(self, progress: Progress) -> None:
        self.notices: list[tuple[Path, str]] = []
        self._progress = progress
        self._fields = FieldReader()
        self._times, self._families, self._setups = (
            self._fields.seen[field] for field in (TIME, FAMILY, SETUP)
        )
        self._bare_jobs: dict[str, Job] = {}
        self._group_sections: list[Section] = []
        self._job_count = 0

    def instance(self, tree: Any) -> Instance:
        top = self._top(tree)
        groups_path = top.path("groups")
        listed = as_list(top.get("groups"), groups_path, "'groups'", _EXAMPLE)
        if not listed:
            raise Mistake(groups_path, "the instance has no groups", f"add one, as in {_EXAMPLE}")
        _check_processor_count(len(listed), groups_path)
        # Settings, processors, jobs, setups: each may refer to what is read before it.
        fields = self._fields
        fields.scope = Instance((), **fields.attributes(top, INSTANCE_FIELDS))
        general = self._general(top.get("general"), top.path("general"), len(listed))
        heads = tuple(self._group(item, (*groups_path, at)) for at, item in enumerate(listed))
        fields.scope = replace(fields.scope, groups=heads, general=general)
        groups = tuple(
            head._replace(jobs=self._jobs(section))
            for head, section in zip(heads, self._group_sections)
        )
        bare = replace(fields.scope, groups=groups)
        self._check_names(bare, top)
        setups = SetupReader(bare, fields, self.notices, lambda: self._progress(0.95))
        instance = replace(bare, setups=setups.read(top.get("setup"), top.path("setup")))
        try:
            instance.scale(lambda: self._progress(0.97))  # this checks the common denominator
        except BadValue as error:
            raise Mistake(groups_path, error.problem, error.remedy) from None
        return instance

    def _top(self, tree: Any) -> Section:
        if tree is None:
            raise Mistake((), "the file is empty", f"write an instance, such as {_EXAMPLE}")
        if not isinstance(tree, dict):
            problem = f"this is not an instance: the file holds {describe(tree)}, not keys"
            remedy = f"start from {_EXAMPLE}, or use 'ils-tui import' for a table of jobs"
            raise Mistake((), problem, remedy)
        # The version comes first, because a later format may have keys that this one lacks.
        for key, value in tree.items():
            if fold_key(key) == "version" and value is not None:
                version = scalar(value, (key,), "the version", parse_number)
                if version != FORMAT_VERSION:
                    problem = f"the file has format version {value}, but this program reads 1"
                    remedy = "upgrade ils-tui" if version > 1 else "write 'version: 1'"
                    raise Mistake((key,), problem, remedy)
        return Section(tree, (), "the instance", TOP_KEYS)

    def _general(self, value: Any, path: Path, groups: int) -> tuple[GeneralProcessor, ...]:
        if isinstance(value, str):
            what = "the count of general processors"
            count = scalar(value, path, what, partial(parse_non_negative, what=what))
            if count.denominator != 1:
                problem = f"{quoted(value)} is not a whole number of processors"
                raise Mistake(path, problem, "write a count, or a list of names")
            _check_processor_count(groups + count.numerator, path)
            return (GeneralProcessor(),) * count.numerator
        listed = as_list(value, path, "'general'", "a count, or [Spare A, {name: B, speed: 2}]")
        _check_processor_count(groups + len(listed), path)
        processors = []
        for position, item in enumerate(listed):
            entries = item if isinstance(item, dict) else {"name": item}
            section = Section(entries, (*path, position), "a general processor", GENERAL_FIELDS)
            processors.append(GeneralProcessor(**self._fields.attributes(section, GENERAL_FIELDS)))
        return tuple(processors)

    def _group(self, value: Any, path: Path) -> Group:
        entries = as_mapping(value, path, "a group", "'- jobs: [4, 7]'")
        section = Section(entries, path, "a group", GROUP_KEYS)
        self._group_sections.append(section)
        return Group(**self._fields.attributes(section, GROUP_FIELDS))

    def _jobs(self, owner: Section) -> tuple[Job, ...]:
        jobs_path = owner.path("jobs")
        listed = as_list(owner.get("jobs"), jobs_path, "'jobs'", "'jobs: [4, 7]'")
        self._job_count += len(listed)
        if self._job_count > MAX_JOBS:
            problem = f"the instance has more than the limit of {MAX_JOBS:,} jobs"
            raise Mistake(jobs_path, problem, "split it")
        jobs = []
        for position, item in enumerate(listed):
            job = self._usual_job(item, jobs_path, position)
            jobs.append(job or self._job(item, (*jobs_path, position)))
            if not position & 2047:
                self._progress(_PARSING_SHARE + 0.15 * position / len(listed))
        return tuple(jobs)

    def _usual_job(self, item: Any, jobs_path: Path, position: int) -> Job | None:
        """A fast path, for a cleanly written job whose family and setup have been seen before.

        It knows only the fields of the tuple, and passes on a job that has any other.
        """
        if type(item) is str:
            return self._bare_jobs.get(item)
        try:
            time = self._times.get(item["time"])
            family = self._families[item["family"]] if "family" in item else None
            setup = self._setups[item["setup"]] if "setup" in item else None
        except (KeyError, TypeError):
            return None
        name = item.get("name")
        has_name = type(name) is str and 0 < len(name) < MAX_NAME_LENGTH
        has_name = has_name and name == name.strip() != START_NAME
        if len(item) != 1 + has_name + (family is not None) + (setup is not None):
            return None
        if time is None:
            if type(item["time"]) is not str:
                return None
            time = self._fields.value(TIME, item["time"], (*jobs_path, position, "time"))
        return tuple.__new__(Job, (time, name, family, setup))

    def _job(self, item: Any, path: Path) -> Job:
        if isinstance(item, str):
            time = self._fields.value(TIME, item, path)
            job = self._bare_jobs[item] = Job(time)
            return job
        entries = as_mapping(item, path, "a job", "a time, or {name: A, time: 5}")
        section = Section(entries, path, "a job", JOB_FIELDS)
        if section.get(TIME.key) is None:
            raise Mistake(path, "this job has no time", "give one, such as 'time: 5'")
        return Job(**self._fields.attributes(section, JOB_FIELDS))

    def _check_names(self, instance: Instance, top: Section) -> None:
        clash = first_clash(instance)
        if clash is None:
            return
        path: Path
        if clash.kind == "job":
            group, position = instance.place_of(clash.named)
            path = (*self._group_sections[group].path("jobs"), position, "name")
        elif clash.named < len(instance.groups):
            key = "name" if clash.kind == "group" else "processor"
            path = self._group_sections[clash.named].path(key)
        else:
            path = (*top.path("general"), clash.named - len(instance.groups), "name")
        raise Mistake(path, clash.problem, clash.remedy)


def _check_processor_count(count: int, path: Path) -> None:
    if count > MAX_PROCESSORS:
        problem = f"the instance has more than the limit of {MAX_PROCESSORS:,} processors"
        raise Mistake(path, problem, "use fewer groups or general-purpose processors")
