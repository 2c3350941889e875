"""Instance files, of every format version."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.field_kinds import BadPart, Field, check_last, describe
from ils_tui.core.field_versions import FORMAT_VERSIONS, NEWEST_VERSION
from ils_tui.core.fields import (
    FIRST,
    GENERAL_FIELDS,
    GROUP_FIELDS,
    HOURS_FIELDS,
    INSTANCE_FIELDS,
    LAST,
)
from ils_tui.core.first_jobs import check_first
from ils_tui.core.instance import GeneralProcessor, Group, Instance
from ils_tui.core.limits import MAX_PROCESSORS
from ils_tui.core.names import Clash, group_or_processor_clash, job_clash
from ils_tui.core.numbers import parse_non_negative, parse_number
from ils_tui.core.pacing import no_cycle_collection
from ils_tui.core.plans import PLAN
from ils_tui.files.events import Path, locate
from ils_tui.files.job_reader import JobReader
from ils_tui.files.misspellings import Misspellings
from ils_tui.files.plan_reader import PlanReader
from ils_tui.files.setup_reader import SetupReader
from ils_tui.files.source import Source
from ils_tui.files.time_notices import time_notices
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

TOP_KEYS = ("version", *INSTANCE_FIELDS, *HOURS_FIELDS, "general", "groups", "jobs", "setup", PLAN)
GROUP_KEYS = (*GROUP_FIELDS, "jobs")

_EXAMPLE = "'groups: [{jobs: [4, 7]}]'"
_PARSING_SHARE = 0.8


class Loaded(NamedTuple):
    instance: Instance
    notices: list[str]


def read_instance(source: Source, progress: Progress = no_progress) -> Loaded:
    with no_cycle_collection():
        tree, notices = read_tree(source, lambda share: progress(share * _PARSING_SHARE))
        try:
            instance, placed_notices = read_plain_tree(tree, progress)
        except Mistake as mistake:
            index = locate(source, mistake.path, mistake.at_key)
            raise source.error(index, mistake.problem, mistake.remedy) from None
    for path, text in placed_notices:
        notices.append(source.notice(locate(source, path, True), text))
    return Loaded(instance, [*source.notices, *notices])


def read_plain_tree(
    tree: Any, progress: Progress = no_progress
) -> tuple[Instance, list[tuple[Path, str]]]:
    """From dicts, lists and text, with each notice at its path. Raises Mistake."""
    reader = _Reader(progress)
    return reader.instance(tree), [*reader.misspellings.notices, *reader.notices]


class _Reader:
    def __init__(self, progress: Progress) -> None:
        self.misspellings = Misspellings()
        self.notices: list[tuple[Path, str]] = []
        self._progress = progress
        self._fields = FieldReader()
        self._group_sections: list[Section] = []
        self._general_sections: dict[int, Section] = {}

    def instance(self, tree: Any) -> Instance:
        top, fields = self._top(tree), self._fields
        # Settings, processors, jobs, setups: each may refer to what is read before it.
        for key, field in (INSTANCE_FIELDS | HOURS_FIELDS).items():
            fields.scope = replace(fields.scope, **fields.attributes(top, {key: field}))
        fields.scope = self._with_processors(fields.scope, top)
        instance = self._with_first_jobs(self._with_jobs(fields.scope, top))
        setups = SetupReader(instance, fields, self.misspellings, lambda: self._progress(0.95))
        instance = setups.read(top.get("setup"), top.path("setup"))
        self._check_last_families(instance, setups)
        try:
            instance.scale(lambda: self._progress(0.97))  # this checks the common denominator
        except BadValue as error:
            path = top.path("groups" if instance.groups else "jobs")
            raise Mistake(path, error.problem, error.remedy) from None
        owners, others = [*self._group_sections, top], list(self._general_sections.values())
        plans = PlanReader(instance, top.path(PLAN))
        instance = plans.read(top.get(PLAN))
        self.notices += [*time_notices(instance, fields, owners, others), *plans.notices]
        return instance

    def _with_processors(self, instance: Instance, top: Section) -> Instance:
        path = top.path("groups")
        listed = as_list(top.get("groups"), path, "'groups'", _EXAMPLE)
        _check_processor_count(len(listed), path)
        general = self._general(top.get("general"), top.path("general"), len(listed))
        if not general and top.get("jobs"):
            problem = "jobs of no group need a general-purpose processor, but there is none"
            remedy = "add one, as in 'general: 1', or put the jobs in a group"
            raise Mistake(top.path("jobs"), problem, remedy, at_key=True)
        if not general and not listed:
            problem = "the instance has no groups and no general-purpose processors"
            raise Mistake(path, problem, f"add one, as in 'general: 1' or {_EXAMPLE}")
        groups = tuple(self._group(item, (*path, at)) for at, item in enumerate(listed))
        instance = replace(instance, groups=groups, general=general)
        if clash := group_or_processor_clash(instance):
            is_owned = clash.kind == "processor" and clash.named < len(groups)
            section = self._processor_section(clash.named)
            raise _clashing(clash, section.path("processor" if is_owned else "name"))
        return instance

    def _with_jobs(self, instance: Instance, top: Section) -> Instance:
        reader = JobReader(self._fields, lambda done: self._progress(_PARSING_SHARE + 0.15 * done))
        owners = [*self._group_sections, top]
        *lists, ungrouped = (reader.read(owner, home) for home, owner in enumerate(owners))
        groups = tuple(group._replace(jobs=jobs) for group, jobs in zip(instance.groups, lists))
        instance = replace(instance, groups=groups, ungrouped=ungrouped)
        if clash := job_clash(instance):
            home, position = instance.place_of(clash.named)
            raise _clashing(clash, (*owners[home].path("jobs"), position, "name"))
        return instance

    def _with_first_jobs(self, instance: Instance) -> Instance:
        self._fields.scope = instance
        records: list[Any] = [*instance.groups, *instance.general]
        homes: dict[int, int] = {}
        for number, section in [*enumerate(self._group_sections), *self._general_sections.items()]:
            if jobs := self._fields.attributes(section, {FIRST.key: FIRST}).get(FIRST.key):
                try:
                    check_first(jobs, number, homes, instance)
                except BadPart as error:
                    inside = error.path if isinstance(section.get(FIRST.key), list) else ()
                    path = (*section.path(FIRST.key), *inside)
                    raise Mistake(path, error.problem, error.remedy) from None
                homes |= dict.fromkeys(jobs, number)
                records[number] = records[number]._replace(first=jobs)
        if not homes:
            return instance
        count = len(instance.groups)
        return replace(instance, groups=tuple(records[:count]), general=tuple(records[count:]))

    def _check_last_families(self, instance: Instance, setups: SetupReader) -> None:
        for number, processor in enumerate(instance.processors):
            if processor.last:
                path = self._processor_section(number).path(LAST.key)
                try:
                    check_last(processor.last, instance)
                except BadValue as error:
                    raise Mistake(path, error.problem, error.remedy) from None
                rows = instance.setups_on(number).families
                self.misspellings.check_last(processor.last, path, rows, setups.families_in_use)

    def _processor_section(self, number: int) -> Section:
        groups = self._group_sections
        return groups[number] if number < len(groups) else self._general_sections[number]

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
                if version not in FORMAT_VERSIONS:
                    raise _unknown_version(key, value, is_newer=version > NEWEST_VERSION)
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
            self._general_sections[groups + position] = section
            processors.append(GeneralProcessor(**self._before_jobs(section, GENERAL_FIELDS)))
        return tuple(processors)

    def _group(self, value: Any, path: Path) -> Group:
        entries = as_mapping(value, path, "a group", "'- jobs: [4, 7]'")
        section = Section(entries, path, "a group", GROUP_KEYS)
        self._group_sections.append(section)
        return Group(**self._before_jobs(section, GROUP_FIELDS))

    def _before_jobs(self, section: Section, fields: dict[str, Field]) -> dict[str, Any]:
        """A processor's attributes, but for the one that names jobs."""
        return self._fields.attributes(section, {k: f for k, f in fields.items() if f is not FIRST})


def _unknown_version(key: str, text: str, is_newer: bool) -> Mistake:
    older = ", ".join(str(version) for version in FORMAT_VERSIONS[:-1])
    known = f"{older} and {NEWEST_VERSION}"
    problem = f"the file has format version {text}, but this program reads {known}"
    remedy = "upgrade ils-tui" if is_newer else f"write 'version: {NEWEST_VERSION}'"
    return Mistake((key,), problem, remedy)


def _clashing(clash: Clash, path: Path) -> Mistake:
    return Mistake(path, clash.problem, clash.remedy)


def _check_processor_count(count: int, path: Path) -> None:
    if count > MAX_PROCESSORS:
        problem = f"the instance has more than the limit of {MAX_PROCESSORS:,} processors"
        raise Mistake(path, problem, "use fewer groups or general-purpose processors")
