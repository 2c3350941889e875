"""Reads an instance file, of any format version."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ils_tui.io.source import Source
from ils_tui.io.yaml.events import TreePath, locate
from ils_tui.io.yaml.job_reader import JobReader
from ils_tui.io.yaml.notices import FamilyNotices, TreeNotice, time_notices
from ils_tui.io.yaml.plan_reader import PlanReader
from ils_tui.io.yaml.resource_reader import CREWS, RESOURCES, ResourceReader
from ils_tui.io.yaml.setup_reader import SetupReader
from ils_tui.io.yaml.tree import ProgressCallback, no_progress, read_tree
from ils_tui.io.yaml.tree_values import (
    FieldReader,
    Section,
    TreeError,
    as_list,
    as_mapping,
    errors_at,
    fold_key,
    scalar,
)
from ils_tui.model.fields.declarations import (
    FIRST,
    GENERAL_FIELDS,
    GROUP_FIELDS,
    IMPORT_FIELDS,
    INSTANCE_FIELDS,
    LAST,
    OPEN_TIME_FIELDS,
    PRODUCT_FIELDS,
    RUNNING,
)
from ils_tui.model.fields.first_jobs import check_fixed_jobs
from ils_tui.model.fields.kinds import BadNestedValue, Field, check_last_family, describe_value
from ils_tui.model.fields.product_fields import parse_product_name
from ils_tui.model.fields.versions import FORMAT_VERSIONS, NEWEST_VERSION
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_PROCESSORS
from ils_tui.model.names import NameClash, group_or_processor_clash, job_clash
from ils_tui.model.parts import GeneralProcessor, Group, Product
from ils_tui.model.products import check_family_beside_changes, check_product
from ils_tui.model.saved_plan import PLAN, SEQUENCE
from ils_tui.model.setups import setup_sections
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import parse_non_negative, parse_number

TOP_KEYS = (
    "version",
    *INSTANCE_FIELDS,
    *OPEN_TIME_FIELDS,
    RESOURCES,
    CREWS,
    "products",
    "general",
    "groups",
    "jobs",
    "setup",
    *IMPORT_FIELDS,
    PLAN,
    SEQUENCE,
)
GROUP_KEYS = (*GROUP_FIELDS, "jobs")

_FIELDS_THAT_NAME_JOBS = {field.key: field for field in (RUNNING, FIRST)}
_EXAMPLE = "'groups: [{jobs: [4, 7]}]'"
# The share of the work that is done after each stage, for the progress bar.
_PARSED = 0.8
_JOBS_READ = 0.95
_SETUPS_READ = 0.97


class ReadResult(NamedTuple):
    """An instance that has been read, and the notices about it for the user."""

    instance: Instance
    notices: list[str]


def read_instance(source: Source, progress: ProgressCallback = no_progress) -> ReadResult:
    """Read the text of an instance file. Raise InputError, with the line and column."""
    with no_cycle_collection():
        tree, notices = read_tree(source, lambda share: progress(share * _PARSED))
        try:
            instance, tree_notices = instance_from_tree(tree, progress)
        except TreeError as error:
            index = locate(source, error.path, error.at_key)
            raise source.error(index, error.problem, error.remedy) from None
    for path, text in tree_notices:
        notices.append(source.notice(locate(source, path, at_key=True), text))
    return ReadResult(instance, [*source.notices, *notices])


def instance_from_tree(
    tree: Any, progress: ProgressCallback = no_progress
) -> tuple[Instance, list[TreeNotice]]:
    """Build an instance from dicts, lists and strings. May raise TreeError."""
    reader = _InstanceReader(progress)
    instance = reader.read(tree)
    return instance, [*reader.family_notices.notices, *reader.notices]


class _InstanceReader:
    """A reader of one tree, which builds the instance part by part and collects notices."""

    def __init__(self, progress: ProgressCallback) -> None:
        self.family_notices = FamilyNotices()
        self.notices: list[TreeNotice] = []
        self._progress = progress
        self._fields = FieldReader()
        self._group_sections: list[Section] = []
        self._general_sections: dict[int, Section] = {}
        """By processor number. It is empty if the file gives only a count."""
        self._product_sections: dict[str, Section] = {}

    def read(self, tree: Any) -> Instance:
        """Read the parts in such an order that each refers only to those before it."""
        top = self._top_section(tree)
        fields = self._fields
        for key, field in (INSTANCE_FIELDS | OPEN_TIME_FIELDS | IMPORT_FIELDS).items():
            fields.partial_instance = replace(
                fields.partial_instance, **fields.attributes(top, {key: field})
            )
        fields.partial_instance = self._with_processors(fields.partial_instance, top)
        resource_reader = ResourceReader(fields, top)
        fields.partial_instance = resource_reader.read(fields.partial_instance)
        fields.partial_instance = self._with_products(fields.partial_instance, top)
        instance = self._with_jobs(fields.partial_instance, top)
        job_owners = [*self._group_sections, top]
        resource_reader.check_jobs(instance, job_owners, self._product_sections)
        instance = self._with_fixed_jobs(instance)
        instance = self._with_setups(instance, top)
        self._check_product_families(instance)
        resource_reader.check_crews(instance)
        self._check_common_denominator(instance, top)

        plan_reader = PlanReader(instance, top.path(PLAN))
        instance = plan_reader.read(top.get(PLAN))
        instance = plan_reader.read_sequence(instance, top.get(SEQUENCE), top.path(SEQUENCE))

        general = list(self._general_sections.values())
        self.notices += time_notices(instance, fields, job_owners, general)
        self.notices += resource_reader.idle_crew_notices(instance)
        self.notices += plan_reader.notices
        return instance

    def _with_processors(self, instance: Instance, top: Section) -> Instance:
        path = top.path("groups")
        listed = as_list(top.get("groups"), path, "'groups'", _EXAMPLE)
        _check_processor_count(len(listed), path)
        general = self._read_general(top.get("general"), top.path("general"), len(listed))
        if not general and top.get("jobs"):
            problem = "jobs of no group need a general-purpose processor, but there is none"
            remedy = "add one, as in 'general: 1', or put the jobs in a group"
            raise TreeError(top.path("jobs"), problem, remedy, at_key=True)
        if not general and not listed:
            problem = "the instance has no groups and no general-purpose processors"
            raise TreeError(path, problem, f"add one, as in 'general: 1' or {_EXAMPLE}")

        groups = tuple(
            self._read_group(item, (*path, position)) for position, item in enumerate(listed)
        )
        instance = replace(instance, groups=groups, general=general)
        if clash := group_or_processor_clash(instance):
            is_dedicated = clash.kind == "processor" and clash.named < len(groups)
            section = self._processor_section(clash.named)
            raise _clash_error(clash, section.path("processor" if is_dedicated else "name"))
        return instance

    def _with_products(self, instance: Instance, top: Section) -> Instance:
        path = top.path("products")
        listed = as_mapping(top.get("products"), path, "'products'", "'Cap: {rate: 400}'")
        products: dict[str, Product] = {}
        for key, value in listed.items():
            with errors_at((*path, key), at_key=True):
                name = parse_product_name(key, products)
            entries = as_mapping(value, (*path, key), "a product", "{rate: 400, only: [Saw]}")
            section = Section(entries, (*path, key), "a product", PRODUCT_FIELDS)
            self._product_sections[name] = section
            products[name] = Product(**self._fields.attributes(section, PRODUCT_FIELDS))
            with errors_at(section.path("only"), at_key=True):
                check_product(products[name])
        return replace(instance, products=FrozenDict(products)) if products else instance

    def _check_product_families(self, instance: Instance) -> None:
        if any(setups.changes for setups in setup_sections(instance).values()):
            for name, product in instance.products.items():
                with errors_at(self._product_sections[name].path("family"), at_key=True):
                    check_family_beside_changes(name, product)

    def _with_jobs(self, instance: Instance, top: Section) -> Instance:
        def report(share: float) -> None:
            self._progress(_PARSED + (_JOBS_READ - _PARSED) * share)

        reader = JobReader(self._fields, report)
        owners = [*self._group_sections, top]
        *lists, ungrouped = (reader.read(owner, number) for number, owner in enumerate(owners))
        groups = tuple(group._replace(jobs=jobs) for group, jobs in zip(instance.groups, lists))
        instance = replace(instance, groups=groups, ungrouped=ungrouped)
        if clash := job_clash(instance):
            list_number, position = instance.place_of(clash.named)
            raise _clash_error(clash, (*owners[list_number].path("jobs"), position, "name"))
        return instance

    def _with_fixed_jobs(self, instance: Instance) -> Instance:
        """Add `running` and `first`, which could not be read before the jobs that they name."""
        self._fields.partial_instance = instance
        records: list[Any] = [*instance.groups, *instance.general]
        has_fixed_jobs = False
        for number, section in [*enumerate(self._group_sections), *self._general_sections.items()]:
            if attributes := self._fields.attributes(section, _FIELDS_THAT_NAME_JOBS):
                records[number] = records[number]._replace(**attributes)
                has_fixed_jobs = True
        if has_fixed_jobs:
            groups = tuple(records[: len(instance.groups)])
            instance = replace(instance, groups=groups, general=tuple(records[len(groups) :]))

        try:
            check_fixed_jobs(instance)
        except BadNestedValue as error:
            processor, key, *position = error.path
            section = self._processor_section(int(processor))
            path = section.path(str(key))
            if isinstance(section.get(str(key)), list):
                path = (*path, *position)
            raise TreeError(path, error.problem, error.remedy) from None
        return instance

    def _with_setups(self, instance: Instance, top: Section) -> Instance:
        reader = SetupReader(
            instance, self._fields, self.family_notices, lambda: self._progress(_JOBS_READ)
        )
        instance = reader.read(top.get("setup"), top.path("setup"))
        self.notices += reader.notices
        self._check_last_families(instance, reader)
        return instance

    def _check_common_denominator(self, instance: Instance, top: Section) -> None:
        """Scale the instance to integers, which fails if its numbers are too fine together."""
        try:
            instance.scale(lambda: self._progress(_SETUPS_READ))
        except BadValue as error:
            path = top.path("groups" if instance.groups else "jobs")
            raise TreeError(path, error.problem, error.remedy) from None

    def _check_last_families(self, instance: Instance, setups: SetupReader) -> None:
        for number, processor in enumerate(instance.processors):
            if processor.last:
                path = self._processor_section(number).path(LAST.key)
                try:
                    check_last_family(processor.last, instance)
                except BadValue as error:
                    raise TreeError(path, error.problem, error.remedy) from None
                rows = instance.setups_on(number).families
                self.family_notices.check_last(processor.last, path, rows, setups.families_in_use)

    def _processor_section(self, number: int) -> Section:
        groups = self._group_sections
        return groups[number] if number < len(groups) else self._general_sections[number]

    def _top_section(self, tree: Any) -> Section:
        """Return the top level, after checking that it is a mapping of a known format version."""
        if tree is None:
            raise TreeError((), "the file is empty", f"write an instance, such as {_EXAMPLE}")
        if not isinstance(tree, dict):
            problem = f"this is not an instance: the file holds {describe_value(tree)}, not keys"
            remedy = f"start from {_EXAMPLE}, or use 'ils-tui import' for a table of jobs"
            raise TreeError((), problem, remedy)
        # The version comes first, because a later format may have keys that this one lacks.
        for key, value in tree.items():
            if fold_key(key) == "version" and value is not None:
                version = scalar(value, (key,), "the version", parse_number)
                if version not in FORMAT_VERSIONS:
                    raise _unknown_version_error(key, value, is_newer=version > NEWEST_VERSION)
        return Section(tree, (), "the instance", TOP_KEYS)

    def _read_general(
        self, value: Any, path: TreePath, group_count: int
    ) -> tuple[GeneralProcessor, ...]:
        """Read `general`, which is a count or a list of processors."""
        if isinstance(value, str):
            what = "the count of general processors"
            count = scalar(value, path, what, partial(parse_non_negative, what=what))
            if count.denominator != 1:
                problem = f"{quoted(value)} is not a whole number of processors"
                raise TreeError(path, problem, "write a count, or a list of names")
            _check_processor_count(group_count + count.numerator, path)
            return (GeneralProcessor(),) * count.numerator

        listed = as_list(value, path, "'general'", "a count, or [Spare A, {name: B, speed: 2}]")
        _check_processor_count(group_count + len(listed), path)
        processors = []
        for position, item in enumerate(listed):
            entries = item if isinstance(item, dict) else {"name": item}
            section = Section(entries, (*path, position), "a general processor", GENERAL_FIELDS)
            self._general_sections[group_count + position] = section
            processors.append(
                GeneralProcessor(**self._attributes_without_jobs(section, GENERAL_FIELDS))
            )
        return tuple(processors)

    def _read_group(self, value: Any, path: TreePath) -> Group:
        entries = as_mapping(value, path, "a group", "'- jobs: [4, 7]'")
        section = Section(entries, path, "a group", GROUP_KEYS)
        self._group_sections.append(section)
        return Group(**self._attributes_without_jobs(section, GROUP_FIELDS))

    def _attributes_without_jobs(
        self, section: Section, fields: dict[str, Field]
    ) -> dict[str, Any]:
        """Return a processor's attributes, except those that must wait for the jobs."""
        others = {key: field for key, field in fields.items() if key not in _FIELDS_THAT_NAME_JOBS}
        return self._fields.attributes(section, others)


def _unknown_version_error(key: str, text: str, is_newer: bool) -> TreeError:
    older = ", ".join(str(version) for version in FORMAT_VERSIONS[:-1])
    known = f"{older} and {NEWEST_VERSION}"
    problem = f"the file has format version {text}, but this program reads {known}"
    remedy = "upgrade ils-tui" if is_newer else f"write 'version: {NEWEST_VERSION}'"
    return TreeError((key,), problem, remedy)


def _clash_error(clash: NameClash, path: TreePath) -> TreeError:
    return TreeError(path, clash.problem, clash.remedy)


def _check_processor_count(count: int, path: TreePath) -> None:
    if count > MAX_PROCESSORS:
        problem = f"the instance has more than the limit of {MAX_PROCESSORS:,} processors"
        raise TreeError(path, problem, "use fewer groups or general-purpose processors")
