"""The draft: an instance under edit, which remembers where each row stood in the opened file."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.parts import GeneralProcessor, Group, Job, Setups
from ils_tui.model.setups import setup_sections
from ils_tui.util.frozen import FrozenDict

DELETED = ""
"""What a deleted calendar, product or the like is recorded as renamed to. No name is empty."""

Origins = Sequence[int | None]
"""For each row, its number in the opened file, or None for a row that was added since."""


class Draft(NamedTuple):
    """An instance under edit, and how its parts relate to those of the file that was opened.

    The writer needs that relation to keep each comment with its row. A draft is immutable, and the
    `with_` methods return changed copies.
    """

    instance: Instance
    job_origins: Origins
    group_origins: Origins
    general_origins: Origins
    renamed_families: Mapping[str, str] = FrozenDict()
    """Maps a family's name in the opened file to its name now."""
    renamed_calendars: Mapping[str, str] = FrozenDict()
    """Maps a calendar's name in the opened file to its name now, which is empty once deleted."""
    renamed_products: Mapping[str, str] = FrozenDict()
    """The same for products."""
    renamed_resources: Mapping[str, str] = FrozenDict()
    renamed_crews: Mapping[str, str] = FrozenDict()

    @classmethod
    def of(cls, instance: Instance) -> Draft:
        """Return the draft of an instance that has just been opened."""
        return cls(
            instance,
            job_origins=range(instance.job_count),
            group_origins=range(len(instance.groups)),
            general_origins=range(len(instance.general)),
        )

    def with_instance_fields(self, **changes: Any) -> Draft:
        """Replace these attributes of the instance."""
        return self._replace(instance=replace(self.instance, **changes))

    def with_plan(
        self, queues: Sequence[Sequence[int]] | None, sequence: Sequence[int] | None = None
    ) -> Draft:
        """Replace the plan's queues. Its sequence stays, unless another is given."""
        if sequence is None:
            sequence = self.instance.sequence
        return self._replace(instance=self.instance.with_plan(queues, sequence))

    def with_lists(self, lists: Mapping[int, Sequence[Job]]) -> Draft:
        """Replace lists of jobs, by their numbers. The last list holds the jobs of no group."""
        groups = tuple(
            group._replace(jobs=tuple(lists[number])) if number in lists else group
            for number, group in enumerate(self.instance.groups)
        )
        ungrouped = tuple(lists.get(len(groups), self.instance.ungrouped))
        return self.with_instance_fields(groups=groups, ungrouped=ungrouped)

    def with_jobs(self, jobs: Mapping[int, Job]) -> Draft:
        """Replace jobs, by their numbers."""
        lists: dict[int, list[Job]] = {}
        for job, details in jobs.items():
            group, position = self.instance.place_of(job)
            if group not in lists:
                lists[group] = list(self.instance.lists[group])
            lists[group][position] = details
        return self.with_lists(lists)

    def with_processors(self, changes: Mapping[int, Mapping[str, Any]]) -> Draft:
        """Replace attributes of each given processor's `Group` or `GeneralProcessor`."""
        if not changes:
            return self
        groups = list(self.instance.groups)
        general = list(self.instance.general)
        for processor, attributes in changes.items():
            if processor < len(groups):
                groups[processor] = groups[processor]._replace(**attributes)
            else:
                position = processor - len(groups)
                general[position] = general[position]._replace(**attributes)
        return self.with_instance_fields(groups=tuple(groups), general=tuple(general))

    def with_product_renamed(self, name: str, new_name: str) -> Draft:
        """Rename a product, also in its jobs. The family of that name is left as it is."""
        instance = self.instance
        jobs = {
            number: job._replace(product=new_name)
            for number, job in enumerate(instance.jobs)
            if job.product == name
        }
        products = FrozenDict(
            (new_name if key == name else key, each) for key, each in instance.products.items()
        )
        draft = self.with_jobs(jobs).with_instance_fields(products=products)
        return draft._replace(renamed_products=with_rename(self.renamed_products, name, new_name))

    def with_setups(self, setups: Setups, processor: int | None = None) -> Draft:
        """Replace the processor's own setup section or, for None, the shared one."""
        if processor is None:
            return self.with_instance_fields(setups=setups)
        return self.with_processors({processor: {"setups": setups}})

    def with_each_section(self, change: Callable[[Setups], Setups]) -> Draft:
        """Apply `change` to every setup section.

        Sections that are one object stay so. A processor's copy of a large section thus costs
        nothing until it is edited.
        """
        draft = self
        results: dict[int, Setups] = {}  # by the identity of the old section
        own_sections = {}
        for owner, old in setup_sections(self.instance).items():
            if id(old) not in results:
                results[id(old)] = change(old)
            new = results[id(old)]
            if new is old:
                continue
            if owner is None:
                draft = draft.with_setups(new)
            else:
                own_sections[owner] = {"setups": new}
        return draft.with_processors(own_sections)


def with_rename(renames: Mapping[str, str], name: str, new_name: str) -> Mapping[str, str]:
    """Return a draft's names by those in the opened file, after one more row is renamed."""
    result = {name: new_name}
    for name_in_file, current in renames.items():
        result[name_in_file] = new_name if current == name else current
    return FrozenDict(result)


def processor_records(instance: Instance) -> list[Group | GeneralProcessor]:
    """Return the record that holds each processor's attributes, in the processors' order."""
    return [*instance.groups, *instance.general]


def processors_with_shared_setups(instance: Instance) -> list[int]:
    return [k for k, processor in enumerate(instance.processors) if processor.setups is None]
