"""Reads `resources` and `crews`, and places the mistakes that concern them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ils_tui.io.yaml.notices import TreeNotice
from ils_tui.io.yaml.tree_values import (
    FieldReader,
    Section,
    TreeError,
    as_mapping,
    errors_at,
    fold_key,
)
from ils_tui.model.fields.declarations import CALENDAR, CREW_FIELDS, RESOURCE_FIELDS, USES
from ils_tui.model.fields.kinds import Field
from ils_tui.model.fields.resource_fields import parse_resource_name
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Crew, Resource
from ils_tui.model.resource_checks import check_crew, check_needs, check_single_tool
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict

RESOURCES = "resources"
CREWS = "crews"


class ResourceReader:
    """A reader of an instance's resources and crews, whose calendars have been read."""

    def __init__(self, fields: FieldReader, top: Section) -> None:
        self._fields = fields
        self._top = top
        self._crew_sections: dict[str, Section] = {}

    def read(self, instance: Instance) -> Instance:
        """Return the instance with its resources and crews."""
        resources = {}
        for name, section in self._sections(RESOURCES, "resource", RESOURCE_FIELDS):
            resources[name] = Resource(**self._fields.attributes(section, RESOURCE_FIELDS))
            key = "at" if resources[name].move is None else "move"
            with errors_at(section.path(key), at_key=True):
                check_single_tool(name, resources[name])
        crews = {}
        for name, section in self._sections(CREWS, "crew", CREW_FIELDS):
            crews[name] = Crew(**self._fields.attributes(section, CREW_FIELDS))
            self._crew_sections[name] = section
        return replace(instance, resources=FrozenDict(resources), crews=FrozenDict(crews))

    def _sections(
        self, key: str, noun: str, fields: Mapping[str, Field]
    ) -> Iterator[tuple[str, Section]]:
        """Yield the name and the fields of each resource or crew. A count may stand alone."""
        path = self._top.path(key)
        listed = as_mapping(self._top.get(key), path, f"'{key}'", "each name and count: {A: 1}")
        names: dict[str, None] = {}
        for given_name, value in listed.items():
            own_path = (*path, given_name)
            with errors_at(own_path, at_key=True):
                name = parse_resource_name(given_name, names, noun)
            names[name] = None
            if isinstance(value, str):
                self._fields.value(fields["count"], value, own_path)  # an error belongs here
                value = {"count": value}
            entries = as_mapping(value, own_path, f"a {noun}", "a count, or {count: 1}")
            yield name, Section(entries, own_path, f"a {noun}", fields)

    def check_jobs(
        self, instance: Instance, owners: Sequence[Section], products: Mapping[str, Section]
    ) -> None:
        """Raise TreeError, at its `uses`, for a job that needs more than there is."""
        if not instance.resources:
            return
        for job, record in enumerate(instance.jobs):
            try:
                check_needs(instance, job)
            except BadValue as error:
                if record.uses is None and record.product:
                    path = products[record.product].path(USES.key)
                else:
                    group, position = instance.place_of(job)
                    keys = owners[group].get("jobs")[position]
                    key = next(key for key in keys if fold_key(key) == USES.key)
                    path = (*owners[group].path("jobs"), position, key)
                raise TreeError(path, error.problem, error.remedy) from None

    def check_crews(self, instance: Instance) -> None:
        """Raise TreeError, at its calendar, for a crew that never meets one of its processors."""
        for processor in range(len(instance.processors)):
            if crew := instance.setups_on(processor).crew:
                with errors_at(self._crew_sections[crew].path(CALENDAR.key)):
                    check_crew(instance, processor)

    def idle_crew_notices(self, instance: Instance) -> Iterator[TreeNotice]:
        """Yield a notice for each crew that does no processor's setups."""
        at_work = {instance.setups_on(k).crew for k in range(len(instance.processors))}
        for name, section in self._crew_sections.items():
            if name not in at_work:
                text = f"the crew {quoted(name)} does no setups, so no job waits for it"
                remedy = "name it as the 'crew' of a setup section"
                yield TreeNotice(section.path(CALENDAR.key)[:-1], f"{text}; {remedy}")
