"""Names are unique within their kind, default names included."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.instance import Instance

Kind = Literal["job", "group", "processor"]


class Clash(NamedTuple):
    """`named` has a given name that `other` has too, perhaps by default."""

    kind: Kind
    name: str
    named: int
    other: int
    by_default: bool

    @property
    def problem(self) -> str:
        if self.by_default:
            return f"{quoted(self.name)} is already the default name of another {self.kind}"
        return f"the {self.kind} name {quoted(self.name)} is used twice"

    @property
    def remedy(self) -> str:
        return f"give each {self.kind} a name of its own"


def processor_number(instance: Instance, name: str) -> int:
    """Raises BadValue if no processor has this name."""
    numbers, name = instance.processor_numbers, name.strip()
    if name in numbers:
        return numbers[name]
    if not name:
        raise BadValue("a processor's name is empty", "name one")
    if name in instance.group_names:
        owned = instance.processors[instance.group_names.index(name)].name
        raise BadValue(f"{quoted(name)} is a group, not a processor", f"write {quoted(owned)}")
    if name.rpartition(":")[0] in numbers:
        raise BadValue(f"{quoted(name)} is read as one name", "put a space after the colon")
    if all(part.strip() in numbers for part in name.split(",")):
        raise BadValue(f"{quoted(name)} is read as one name", "put a list in [brackets]")
    some = ", ".join(map(quoted, list(numbers)[:4])) + ", ..." * (len(numbers) > 4)
    remedy = did_you_mean(name, numbers, f"use one of {some}" if some else "add it first")
    raise BadValue(f"unknown processor {quoted(name)}", remedy)


def first_clash(instance: Instance) -> Clash | None:
    return group_or_processor_clash(instance) or job_clash(instance)


def group_or_processor_clash(instance: Instance) -> Clash | None:
    groups, general = instance.groups, instance.general
    return _clash("group", instance.group_names, [group.name for group in groups]) or _clash(
        "processor",
        [processor.name for processor in instance.processors],
        [group.processor for group in groups] + [processor.name for processor in general],
    )


def job_clash(instance: Instance) -> Clash | None:
    seen: dict[str, int] = {}
    for number, job in enumerate(instance.jobs):
        name = job.name
        if name is None:
            continue
        if seen.setdefault(name, number) != number:
            return Clash("job", name, number, seen[name], by_default=False)
        if name[0] == "J" and (other := instance.unnamed_job_called(name)) is not None:
            return Clash("job", name, number, other, by_default=True)
    return None


def _clash(kind: Kind, names: Sequence[str], given: Sequence[str | None]) -> Clash | None:
    seen: dict[str, int] = {}
    for number, name in enumerate(names):
        earlier = seen.setdefault(name, number)
        if earlier != number:
            named, other = (number, earlier) if given[number] else (earlier, number)
            return Clash(kind, name, named, other, by_default=given[other] is None)
    return None


def job_like(instance: Instance, text: str) -> int:
    """By its name, or else by part of it in any letter case."""
    text = text.strip()
    if (job := instance.find_job(text)) is not None:
        return job
    names, folded = instance.job_names, text.casefold()
    if matches := [job for job, name in enumerate(names) if folded in name.casefold()]:
        return min(matches, key=lambda job: names[job].casefold() != folded)
    remedy = did_you_mean(text, names, "try part of its name")
    raise BadValue(f"there is no job {quoted(text)}", remedy)
