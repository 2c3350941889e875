"""Notices on what the instance lacks for its new jobs, which would flatter the plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from ils_tui.core.errors import look_alike, quoted
from ils_tui.core.instance import Instance
from ils_tui.editing.draft import Origins, sections
from ils_tui.editing.eligibility import is_narrowed, named_jobs, some_of
from ils_tui.importing.values.words import bare

_MOST = 5
_HOW_TO_NARROW = (
    "if that is wrong, name them in a column 'only', or pass --processors FILE "
    "(a table of the families that each may run)"
)


def listed_families(instance: Instance) -> set[str]:
    """Those that a changeover table names."""
    tables = (setups.families for setups in sections(instance).values())
    return {name for table in tables for name in set(table).union(*table.values())}


def doubts(old: Instance, new: Instance, sources: Origins, has_families: bool) -> Iterator[str]:
    """`has_families` tells whether a table said which families each processor may run."""
    added = [job for job, source in enumerate(sources) if source is None]
    yield from _look_alikes(old, new, sources, added)
    yield from _changeovers(old, new, sources)
    if added and any(setups.matrix is not None for setups in sections(new).values()):
        yield f"the setup matrix lacks {named_jobs(new, added)}, so their setups are 0"
    if added and any(setups.pairs for setups in sections(old).values()):
        yield f"no setups by job pair are given for {named_jobs(new, added)}"
    if not has_families:
        yield from _unnarrowed(old, new, added)
        yield from _without_precedent(old, new, added)
    if overdue := [job for job in added if (due := new.due_of(job)) is not None and due <= 0]:
        yield f"new, but due by the start: {named_jobs(new, overdue)}; check that none is done"


def _look_alikes(old: Instance, new: Instance, sources: Origins, added: list[int]) -> Iterator[str]:
    """A spreadsheet turns 007 into 7, and a person P-1 into p1."""
    gone = sorted(set(range(old.job_count)).difference(sources)) if added else []
    names = {bare(name).lstrip("0"): name for name in map(old.job_names.__getitem__, gone)}
    given = filter(None, (new.jobs[job].name for job in added if names))
    pairs = [(name, was) for name in given if (was := names.get(bare(name).lstrip("0")))]
    if pairs:
        name, was = map(quoted, pairs[0])
        more = f", like {len(pairs) - 1:,} more" * (len(pairs) > 1)
        yield f"{name} looks like the removed job {was}, but counts as a new one{more}"


def _changeovers(old: Instance, new: Instance, sources: Origins) -> Iterator[str]:
    if not (listed := listed_families(new)):
        return
    arrivals: dict[str, list[int]] = {}
    was, now = _families(old), _families(new)
    for job, (source, family) in enumerate(zip(sources, now)):
        if source is None or was[source] != family:
            arrivals.setdefault(family, []).append(job)
    has_formula = any(setups.constant or setups.factor for setups in sections(new).values())
    cost = "take only the constant and the factor" if has_formula else "are 0"
    if jobs := arrivals.pop("", None):
        yield f"no family is given for {named_jobs(new, jobs)}, so their changeovers {cost}"
    unlisted = [family for family in arrivals if family not in listed]
    for family in unlisted[:_MOST]:
        meant = look_alike(family, sorted(listed))
        hint = f"; is it {quoted(meant)}?" if meant else ""
        lack = f"the changeover table lacks the family {quoted(family)}"
        yield f"{lack}, so its changeovers {cost}{hint}"
    if unlisted[_MOST:]:
        yield f"it lacks {len(unlisted) - _MOST:,} more families"
    returning = sorted((listed & arrivals.keys()).difference(was))
    if gap := _gap(new, returning, sorted(listed.intersection(now))):
        yield f"the changeover table has no time from {quoted(gap[0])} to {quoted(gap[1])}"


def _gap(instance: Instance, some: list[str], others: Collection[str]) -> tuple[str, str] | None:
    """A `*` was written out only for the families that were in use when it was imported."""
    tables = [setups.families for setups in sections(instance).values() if setups.families]
    pairs = (pair for a in some[:100] for b in others if a != b for pair in ((a, b), (b, a)))
    return next(((a, b) for a, b in pairs if not any(b in t.get(a, ()) for t in tables)), None)


def _unnarrowed(old: Instance, new: Instance, added: list[int]) -> Iterator[str]:
    was, now = _families(old), _families(new)
    narrowed = Counter(family for job, family in enumerate(was) if is_narrowed(old, job))
    free = [job for job in added if narrowed[now[job]] and not is_narrowed(new, job)]
    if not free:
        return
    families = list(dict.fromkeys(now[job] for job in free if now[job]))
    whose = f" of {some_of(range(len(families)), families.__getitem__)}" if families else ""
    yield (
        f"{named_jobs(new, free)} may run on any processor, though old jobs{whose} may run only "
        f"on some; {_HOW_TO_NARROW}"
    )


def _without_precedent(old: Instance, new: Instance, added: list[int]) -> Iterator[str]:
    """Limits stand only in the jobs, so they left the file with a family's last job."""
    if len(new.general) < 2 or any(new.jobs[job].only or new.jobs[job].durations for job in added):
        return  # the table has said who runs what
    was, now = set(_families(old)), _families(new)
    if free := [job for job in added if now[job] not in was and (now[job] or not was)]:
        families = list(dict.fromkeys(filter(None, map(now.__getitem__, free))))
        whose = f" of {some_of(range(len(families)), families.__getitem__)}" if families else ""
        yield (
            f"{named_jobs(new, free)} may run on any processor, as the instance has no job{whose} "
            f"to show otherwise; {_HOW_TO_NARROW}"
        )


def _families(instance: Instance) -> Sequence[str]:
    lists = zip(instance.default_families, instance.lists)
    return [job.family or default for default, jobs in lists for job in jobs]
