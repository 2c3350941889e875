"""Edits to resources and crews, which go by their names. Each stays until it is deleted here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ils_tui.editing.draft import DELETED, Draft, with_rename
from ils_tui.editing.names import job_names_text, names_text
from ils_tui.model.fields.declarations import CREW_FIELDS, RESOURCE_FIELDS
from ils_tui.model.fields.kinds import Field
from ils_tui.model.fields.resource_fields import parse_resource_name
from ils_tui.model.parts import Crew, Resource, Setups, Uses
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict


class CountedRecords(NamedTuple):
    """An instance's resources or its crews, with the edits that are the same for both."""

    key: str
    noun: str
    record_type: type[Resource] | type[Crew]
    fields: Mapping[str, Field]

    def of(self, draft: Draft) -> dict[str, Any]:
        """Return a copy of the draft's records, by name."""
        return dict(getattr(draft.instance, self.key))

    def add(self, draft: Draft, name: str) -> Draft:
        """Add one of count 1 after the others."""
        records = self.of(draft)
        records[parse_resource_name(name, records, self.noun)] = self.record_type()
        return self._with_records(draft, records)

    def set(self, draft: Draft, changes: Sequence[tuple[str, str, str]]) -> Draft:
        """Apply each change (name, the field's key, text)."""
        records = self.of(draft)
        rows = {name: row for row, name in enumerate(records)}
        for name, key, text in changes:
            record = records[name]
            attributes = self.fields[key].typed_changes(text, record, draft.instance, rows[name])
            records[name] = record._replace(**attributes)
        return self._with_records(draft, records)

    def put(self, draft: Draft, given: Mapping[str, str | Mapping[str, Any]]) -> Draft:
        """Add or replace whole records. They come as a file gives them, with numbers as text."""
        records = self.of(draft)
        for text, value in given.items():
            entries = {"count": value} if isinstance(value, str) else value
            values = {key: self.fields[key].read(entries[key], draft.instance) for key in entries}
            records[parse_resource_name(text, {}, self.noun)] = self.record_type(**values)
        return self._with_records(draft, records)

    def with_new_name(self, draft: Draft, name: str, new_name: str) -> Draft:
        """Rename the record alone, or remove it if the new name is DELETED."""
        records = {new_name if key == name else key: each for key, each in self.of(draft).items()}
        records.pop(DELETED, None)
        attribute = f"renamed_{self.key}"
        renames: dict[str, Any] = {
            attribute: with_rename(getattr(draft, attribute), name, new_name)
        }
        return self._with_records(draft, records)._replace(**renames)

    def _with_records(self, draft: Draft, records: Mapping[str, Any]) -> Draft:
        return draft.with_instance_fields(**{self.key: FrozenDict(records)})


RESOURCES = CountedRecords("resources", "resource", Resource, RESOURCE_FIELDS)
CREWS = CountedRecords("crews", "crew", Crew, CREW_FIELDS)


def rename_resource(draft: Draft, name: str, text: str) -> Draft:
    """Rename the resource, also in the `uses` of jobs and products."""
    if text.strip() == name:
        return draft
    instance = draft.instance
    new_name = parse_resource_name(text, instance.resources, RESOURCES.noun)

    def renamed(uses: Uses) -> Uses:
        return FrozenDict((new_name if key == name else key, each) for key, each in uses.items())

    jobs = {
        number: job._replace(uses=renamed(job.uses))
        for number, job in enumerate(instance.jobs)
        if job.uses and name in job.uses
    }
    products = dict(instance.products)
    for key, product in products.items():
        if product.uses and name in product.uses:
            products[key] = product._replace(uses=renamed(product.uses))
    draft = draft.with_jobs(jobs).with_instance_fields(products=FrozenDict(products))
    return RESOURCES.with_new_name(draft, name, new_name)


def delete_resource(draft: Draft, name: str) -> Draft:
    """Delete a resource that no job or product uses."""
    instance = draft.instance
    products = [key for key, product in instance.products.items() if name in (product.uses or ())]
    jobs = [number for number, job in enumerate(instance.jobs) if name in (job.uses or ())]
    if products:
        users = names_text(range(len(products)), products.__getitem__)
    elif jobs:
        users = job_names_text(instance, jobs)
    else:
        return RESOURCES.with_new_name(draft, name, DELETED)
    raise BadValue(f"{quoted(name)} is used by {users}", "first take it out of Uses there")


def rename_crew(draft: Draft, name: str, text: str) -> Draft:
    """Rename the crew, also in the setup sections."""
    if text.strip() == name:
        return draft
    new_name = parse_resource_name(text, draft.instance.crews, CREWS.noun)

    def renamed(setups: Setups) -> Setups:
        return setups._replace(crew=new_name) if setups.crew == name else setups

    return CREWS.with_new_name(draft.with_each_section(renamed), name, new_name)


def delete_crew(draft: Draft, name: str) -> Draft:
    """Delete a crew that no setup section names."""
    instance = draft.instance
    for owner, setups in setup_sections(instance).items():
        if setups.crew == name:
            whose = "the shared setups"
            if owner is not None:
                whose = f"the setups of {quoted(instance.processors[owner].name)}"
            raise BadValue(f"{quoted(name)} does {whose}", "first clear or change Setup crew")
    return CREWS.with_new_name(draft, name, DELETED)
