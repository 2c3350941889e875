"""Parsing names, finding jobs and processors by name, and finding names that are used twice.

A name must be unique among the jobs, the groups or the processors, default names included.
"""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from typing import Literal, NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_NAME_LENGTH
from ils_tui.model.parts import START_NAME
from ils_tui.util.errors import BadValue, did_you_mean, quoted

NameKind = Literal["job", "group", "processor"]

_MOST_PROCESSORS_NAMED = 4
_JOB = re.compile(r"j?_? *\(? *(\d{1,9}) *[., ] *(\d{1,9}) *\)?", re.IGNORECASE)


class NameClash(NamedTuple):
    """Two jobs, groups or processors that have the same name."""

    kind: NameKind
    name: str
    named: int
    """The number of one that was given the name."""
    other: int
    by_default: bool
    """Whether the other one has the name by default."""

    @property
    def problem(self) -> str:
        if self.by_default:
            return f"{quoted(self.name)} is already the default name of another {self.kind}"
        return f"the {self.kind} name {quoted(self.name)} is used twice"

    @property
    def remedy(self) -> str:
        return f"give each {self.kind} a name of its own"


def processor_number(instance: Instance, name: str) -> int:
    """Return the number of the processor with this name. Raise BadValue if there is none."""
    numbers = instance.processor_numbers
    name = name.strip()
    if name in numbers:
        return numbers[name]

    if not name:
        raise BadValue("a processor's name is empty", "name one")
    if name in instance.group_names:
        owned = instance.processors[instance.group_names.index(name)].name
        raise BadValue(f"{quoted(name)} is a group, not a processor", f"write {quoted(owned)}")
    before_colon, _, after_colon = name.rpartition(":")
    if before_colon in numbers and after_colon.startswith(" "):
        remedy = f"write only its name, {quoted(before_colon)}"
        raise BadValue(f"{quoted(name)} is not a processor", remedy)
    if before_colon in numbers:
        raise BadValue(f"{quoted(name)} is read as one name", "put a space after the colon")
    if all(part.strip() in numbers for part in name.split(",")):
        raise BadValue(f"{quoted(name)} is read as one name", "put a list in [brackets]")

    examples = ", ".join(map(quoted, list(numbers)[:_MOST_PROCESSORS_NAMED]))
    if len(numbers) > _MOST_PROCESSORS_NAMED:
        examples += ", ..."
    remedy = did_you_mean(name, numbers, f"use one of {examples}" if examples else "add it first")
    raise BadValue(f"unknown processor {quoted(name)}", remedy)


def find_name(names: Sequence[str], text: str) -> int | None:
    """Return the index of this name. Letter case matters only if it tells two names apart."""
    if text in names:
        return names.index(text)
    matches = [index for index, name in enumerate(names) if name.casefold() == text.casefold()]
    return matches[0] if len(matches) == 1 else None


def identify_job(instance: Instance, text: str) -> int | None:
    """Return the job that is given by its name or as `J1.2`, `J(1,2)`, `1.2`, `1,2` or `1 2`."""
    named = find_name(instance.job_names, text)
    if named is not None:
        return named
    if match := _JOB.fullmatch(text):
        r, q = map(int, match.groups())
        if 1 <= r <= len(instance.groups) and 1 <= q <= len(instance.lists[r - 1]):
            return instance.jobs_of(r - 1)[q - 1]
    return None


def search_job(instance: Instance, text: str) -> int:
    """Return the job with this name, or else the first with the text in its name or `info`.

    Letter case does not matter. Raise BadValue if there is no such job.
    """
    text = text.strip()
    job = instance.find_job(text)
    if job is not None:
        return job

    names = instance.job_names
    folded = text.casefold()
    matches = [job for job, name in enumerate(names) if folded in name.casefold()]
    if matches:
        return next((job for job in matches if names[job].casefold() == folded), matches[0])

    job = _search_info(instance, folded)
    if job is None:
        remedy = did_you_mean(text, names, "try part of its name")
        raise BadValue(f"there is no job {quoted(text)}", remedy)
    return job


def _search_info(instance: Instance, folded: str) -> int | None:
    """Return the first job with just this text in its `info`, or else with it as a part."""
    first_partial = None
    for number, job in enumerate(instance.jobs):
        for text in map(str.casefold, job.info.values() if job.info else ()):
            if text == folded:
                return number
            if first_partial is None and folded in text:
                first_partial = number
    return first_partial


def first_clash(instance: Instance) -> NameClash | None:
    return group_or_processor_clash(instance) or job_clash(instance)


def group_or_processor_clash(instance: Instance) -> NameClash | None:
    given_to_groups = [group.name for group in instance.groups]
    if clash := _find_clash("group", instance.group_names, given_to_groups):
        return clash
    names = [processor.name for processor in instance.processors]
    return _find_clash("processor", names, given_processor_names(instance))


def given_processor_names(instance: Instance) -> list[str | None]:
    """Return each processor's name as it was given, or None where it has its default name."""
    names = [group.processor for group in instance.groups]
    return names + [processor.name for processor in instance.general]


def job_clash(instance: Instance) -> NameClash | None:
    """Return the first clash among the jobs, without working out every default name."""
    first_with_name: dict[str, int] = {}
    for number, job in enumerate(instance.jobs):
        name = job.name
        if name is None:
            continue
        earlier = first_with_name.setdefault(name, number)
        if earlier != number:
            return NameClash("job", name, number, earlier, by_default=False)
        if name[0] == "J":  # every default name begins so
            unnamed = instance.unnamed_job_called(name)
            if unnamed is not None:
                return NameClash("job", name, number, unnamed, by_default=True)
    return None


def _find_clash(
    kind: NameKind, names: Sequence[str], given: Sequence[str | None]
) -> NameClash | None:
    """Return the first clash among `names`. `given` has None where a name is the default."""
    first_with_name: dict[str, int] = {}
    for number, name in enumerate(names):
        earlier = first_with_name.setdefault(name, number)
        if earlier == number:
            continue
        if given[number]:
            return NameClash(kind, name, number, earlier, by_default=given[earlier] is None)
        return NameClash(kind, name, earlier, number, by_default=given[number] is None)
    return None


def parse_label(text: str) -> str | None:
    """Return free text without its surrounding space, or None if nothing is left."""
    if len(text) > MAX_NAME_LENGTH:
        raise BadValue(
            f"{quoted(text)} is longer than the limit of {MAX_NAME_LENGTH:,} characters",
            "shorten it",
        )
    return text.strip() or None


def require_new_name(name: str | None, taken: Container[str], noun: str) -> str:
    """Return the name for a new product, resource or crew, unless it is empty or taken."""
    if name is None:
        raise BadValue(f"a {noun}'s name is empty", "name it")
    if name in taken:
        raise BadValue(f"the {noun} {quoted(name)} is given twice", "keep only one")
    return name


def parse_name(text: str) -> str | None:
    """Return the name of a job, a family, a group or a processor, or None if it is blank."""
    name = parse_label(text)
    if name == START_NAME:
        raise BadValue(
            "the name 'start' is reserved for the state before a processor's first job",
            "choose another name",
        )
    return name
