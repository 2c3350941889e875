"""Notices on what an instance lacks for its new jobs, which would flatter the plan."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import product

from ils_tui.editing.draft import Origins
from ils_tui.editing.eligibility import has_restricted_eligibility
from ils_tui.editing.names import job_names_text, names_text
from ils_tui.io.tables.values.words import rough_spelling
from ils_tui.model.instance import Instance
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import look_alike, quoted

_FAMILIES_NAMED = 5
_FAMILIES_CHECKED = 100
_HOW_TO_NARROW = (
    "if that is wrong, name them in a column 'only', or pass --processors FILE "
    "(a table of the families that each may run)"
)


def families_with_changeovers(instance: Instance) -> set[str]:
    """Return the families that any of the instance's changeover tables names."""
    families: set[str] = set()
    for setups in setup_sections(instance).values():
        families.update(setups.families, *setups.families.values())
    return families


def merge_notices(
    old: Instance, new: Instance, origins: Origins, has_family_lists: bool
) -> Iterator[str]:
    """Yield the notices on the change from the old instance to the new one.

    `has_family_lists` tells whether a table said which families each processor may run.
    """
    added = [job for job, origin in enumerate(origins) if origin is None]
    if added:
        yield from _on_look_alikes(old, new, origins, added)
    yield from _on_changeovers(old, new, origins)
    if added and any(setups.matrix is not None for setups in setup_sections(new).values()):
        yield f"the setup matrix lacks {job_names_text(new, added)}, so their setups are 0"
    if added and any(setups.pairs for setups in setup_sections(old).values()):
        yield f"no setups by job pair are given for {job_names_text(new, added)}"
    if not has_family_lists:
        without_product = [job for job in added if new.jobs[job].product is None]
        yield from _on_restricted_families(old, new, without_product)
        yield from _on_unknown_families(old, new, without_product)
    if overdue := [job for job in added if _is_due_by_start(new, job)]:
        yield f"new, but due by the start: {job_names_text(new, overdue)}; check that none is done"


def _is_due_by_start(instance: Instance, job: int) -> bool:
    due = instance.due_of(job)
    return due is not None and due <= 0


def _on_look_alikes(
    old: Instance, new: Instance, origins: Origins, added: list[int]
) -> Iterator[str]:
    """Tell of new jobs named like removed ones: a sheet turns 007 into 7, a person P-1 into p1."""
    removed = sorted(set(range(old.job_count)).difference(origins))
    if not removed:
        return
    removed_names = {_name_key(old.job_names[job]): old.job_names[job] for job in removed}
    given_names = filter(None, (new.jobs[job].name for job in added))
    alike = [name for name in given_names if _name_key(name) in removed_names]
    if alike:
        name = quoted(alike[0])
        removed_name = quoted(removed_names[_name_key(alike[0])])
        more = f", like {len(alike) - 1:,} more" if len(alike) > 1 else ""
        yield f"{name} looks like the removed job {removed_name}, but counts as a new one{more}"


def _name_key(name: str) -> str:
    return rough_spelling(name).lstrip("0")


def _on_changeovers(old: Instance, new: Instance, origins: Origins) -> Iterator[str]:
    """Tell of the jobs, new or of a new family, for which the changeover table has no times."""
    listed = families_with_changeovers(new)
    if not listed:
        return
    old_families = _family_of_each_job(old)
    new_families = _family_of_each_job(new)
    has_changes = any(setups.changes for setups in setup_sections(new).values())
    arrivals: dict[str, list[int]] = {}
    for job, (origin, family) in enumerate(zip(origins, new_families)):
        if has_changes and family in new.products:
            continue
        if origin is None or old_families[origin] != family:
            arrivals.setdefault(family, []).append(job)

    has_formula = any(setups.constant or setups.factor for setups in setup_sections(new).values())
    cost = "take only the constant and the factor" if has_formula else "are 0"
    if jobs := arrivals.pop("", None):
        yield f"no family is given for {job_names_text(new, jobs)}, so their changeovers {cost}"
    unlisted = [family for family in arrivals if family not in listed]
    for family in unlisted[:_FAMILIES_NAMED]:
        text = f"the changeover table lacks the family {quoted(family)}, so its changeovers {cost}"
        similar = look_alike(family, sorted(listed))
        yield f"{text}; is it {quoted(similar)}?" if similar else text
    if len(unlisted) > _FAMILIES_NAMED:
        yield f"it lacks {len(unlisted) - _FAMILIES_NAMED:,} more families"

    returning = sorted((listed & arrivals.keys()).difference(old_families))
    if missing := _first_missing_pair(new, returning, sorted(listed.intersection(new_families))):
        before, after = missing
        yield f"the changeover table has no time from {quoted(before)} to {quoted(after)}"


def _first_missing_pair(
    instance: Instance, families: list[str], others: Collection[str]
) -> tuple[str, str] | None:
    """Return a changeover between one of the families and another that no table gives.

    A `*` was written out only for the families that were in use when it was imported.
    """
    tables = [setups.families for setups in setup_sections(instance).values() if setups.families]
    for family, other in product(families[:_FAMILIES_CHECKED], others):
        for before, after in ((family, other), (other, family)):
            if before != after and not any(after in table.get(before, ()) for table in tables):
                return before, after
    return None


def _on_restricted_families(old: Instance, new: Instance, added: list[int]) -> Iterator[str]:
    """Tell of new jobs that may run anywhere, though old jobs of their families may not."""
    if not added:
        return
    old_families = _family_of_each_job(old)
    new_families = _family_of_each_job(new)
    restricted = {
        family for job, family in enumerate(old_families) if has_restricted_eligibility(old, job)
    }
    free = [
        job
        for job in added
        if new_families[job] in restricted and not has_restricted_eligibility(new, job)
    ]
    if free:
        whose = _of_families([new_families[job] for job in free])
        yield (
            f"{job_names_text(new, free)} may run on any processor, though old jobs{whose} may run "
            f"only on some; {_HOW_TO_NARROW}"
        )


def _on_unknown_families(old: Instance, new: Instance, added: list[int]) -> Iterator[str]:
    """Tell of new jobs of a family that had none.

    Restrictions stand only in the jobs, so they left the file with a family's last job.
    """
    if len(new.general) < 2 or any(new.jobs[job].only or new.jobs[job].durations for job in added):
        return  # there is no choice, or the table has said who runs what
    old_families = set(_family_of_each_job(old))
    new_families = _family_of_each_job(new)
    free = [job for job in added if new_families[job] not in old_families]
    if old_families:
        free = [job for job in free if new_families[job]]
    if free:
        whose = _of_families([new_families[job] for job in free])
        yield (
            f"{job_names_text(new, free)} may run on any processor, "
            f"as the instance has no job{whose} "
            f"to show otherwise; {_HOW_TO_NARROW}"
        )


def _of_families(families: list[str]) -> str:
    """Return text such as ` of 'red' and 'blue'`, or nothing if none of them has a name."""
    names = list(dict.fromkeys(filter(None, families)))
    return f" of {names_text(range(len(names)), lambda index: names[index])}" if names else ""


def _family_of_each_job(instance: Instance) -> Sequence[str]:
    lists = zip(instance.default_families, instance.lists)
    of_products = instance.product_families
    return [
        job.family or (of_products[job.product] if job.product else default)
        for default, jobs in lists
        for job in jobs
    ]
