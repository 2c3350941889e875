"""What replacing the jobs does, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ils_tui.editing.draft import Origins
from ils_tui.model.fields.declarations import JOB_FIELDS, ONLY
from ils_tui.model.instance import NO_GROUP, Instance
from ils_tui.model.saved_plan import fit_plan
from ils_tui.report.words import group_name, listing, plural
from ils_tui.util.errors import printable

_MOST_NAMED = 200  # a week of orders can be checked in full


def job_replacement_text(old: Instance, new: Instance, sources: Origins) -> Iterator[str]:
    """`sources` gives each job's old number, or None."""
    if new == old:
        yield f"Nothing changes: the instance has the table's {plural(new.job_count, 'job')}."
        return
    kept = {source: job for job, source in enumerate(sources) if source is not None}
    added = [job for job, source in enumerate(sources) if source is None]
    removed = [job for job in range(old.job_count) if job not in kept]
    changed = [(was, job) for was, job in kept.items() if _differs(old, was, new, job)]
    yield (
        f"{plural(new.job_count, 'job')}: {len(added):,} added, {len(changed):,} changed and "
        f"{len(kept) - len(changed):,} the same; {len(removed):,} removed."
    )
    if added:
        yield f"Added: {_names(new, added)}."
    if removed:
        yield f"Removed: {_names(old, removed)}."
    if changed:
        yield "Changed:"
    for was, job in changed[:_MOST_NAMED]:
        yield printable(f"  {new.job_name(job)}: {'; '.join(_changes(old, was, new, job))}")
    if changed[_MOST_NAMED:]:
        yield f"  and {len(changed) - _MOST_NAMED:,} more"
    staying = [was for was, job in kept.items() if old.group_of(was) == new.group_of(job)]
    if staying != sorted(staying):
        yield "The jobs now stand in the table's order."
    yield from _first_text(old, new, kept)
    yield from _plan_text(old, new, kept)


def _names(instance: Instance, jobs: Sequence[int]) -> str:
    names = [instance.job_name(job) for job in jobs[: _MOST_NAMED + 1]]
    return printable(listing(names, _MOST_NAMED + 1, total=len(jobs)))


def _differs(old: Instance, was: int, new: Instance, job: int) -> bool:
    """A default name that is written out is no change."""
    before, after = old.jobs[was], new.jobs[job]
    if before.name != after.name:
        before = before._replace(name=after.name)
    return (before is not after and before != after) or old.group_of(was) != new.group_of(job)


def _changes(old: Instance, was: int, new: Instance, job: int) -> Iterator[str]:
    if old.group_of(was) != new.group_of(job):
        yield f"group {group_name(old, was) or NO_GROUP} → {group_name(new, job) or NO_GROUP}"
    before, after = old.jobs[was], new.jobs[job]
    for key, field in JOB_FIELDS.items():
        if key != "name" and field.value_of(before) != field.value_of(after):
            texts = field.cell_text(before, old, was), field.cell_text(after, new, job)
            one, other = (text or ("any" if field is ONLY else "none") for text in texts)
            yield f"{key} {one} → {other}" if one != other else f"{key} stays {one}"


def _first_text(old: Instance, new: Instance, kept: dict[int, int]) -> Iterator[str]:
    lines = []
    for before, after in zip(old.processors, new.processors):
        still = set(after.first or ())
        lost = [job for job in before.first or () if kept.get(job) not in still]
        causes = {
            "removed": [job for job in lost if job not in kept],
            "may no longer run there": [job for job in lost if job in kept],
        }
        lines += [
            f"No longer first on {printable(before.name)}: {_names(old, jobs)} ({cause})."
            for cause, jobs in causes.items()
            if jobs
        ]
    yield from lines[:_MOST_NAMED]
    if lines[_MOST_NAMED:]:
        yield f"And {len(lines) - _MOST_NAMED:,} more likewise."


def _plan_text(old: Instance, new: Instance, kept: dict[int, int]) -> Iterator[str]:
    if old.plan is None:
        return
    planned = [job for queue in old.plan for job in queue]
    left = {job for queue in new.plan or () for job in queue}
    if left:
        yield f"The plan keeps {len(left):,} of its {plural(len(planned), 'job')}, in their order."
    else:
        yield "Nothing is left of the plan."
    if barred := [job for job in planned if job in kept and kept[job] not in left]:
        yield f"No longer allowed where planned: {_names(old, barred)}."
    if left and (missing := fit_plan(new).missing):
        yield f"It lacks {plural(len(missing), 'job')}, which edd appends until you solve again."
