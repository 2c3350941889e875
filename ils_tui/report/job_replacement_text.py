"""A description of what changes when a table's jobs replace those of an instance."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from ils_tui.editing.draft import Origins
from ils_tui.model.fields.declarations import ONLY, TIME, job_columns
from ils_tui.model.instance import NO_GROUP, Instance
from ils_tui.model.saved_plan import fit_plan
from ils_tui.report import readable
from ils_tui.report.words import group_name, listing, plural
from ils_tui.util.errors import printable

_MOST_NAMED = 200  # a week of orders can be checked in full


def job_replacement_text(old: Instance, new: Instance, sources: Origins) -> Iterator[str]:
    """Yield the lines. `sources` gives each job's number in `old`, or None if it is added."""
    job_count = plural(new.job_count, "job")
    if new == old:
        yield f"Nothing changes: the instance has the table's {job_count}."
        return

    # The new number of each job that is kept, by its old number.
    kept = {old_job: job for job, old_job in enumerate(sources) if old_job is not None}
    added = [job for job, old_job in enumerate(sources) if old_job is None]
    removed = [old_job for old_job in range(old.job_count) if old_job not in kept]
    changed = [old_job for old_job, job in kept.items() if job_differs(old, old_job, new, job)]
    yield (
        f"{job_count}: {len(added):,} added, {len(changed):,} changed and "
        f"{len(kept) - len(changed):,} the same; {len(removed):,} removed."
    )

    if new.import_settings != old.import_settings and not (added or removed or changed):
        yield "The instance's memory of how to read the table changes."
    if added:
        yield f"Added: {_job_names(new, added)}."
    if removed:
        yield f"Removed: {_job_names(old, removed)}."
    if changed:
        yield "Changed:"
    for old_job in changed[:_MOST_NAMED]:
        job = kept[old_job]
        changes = "; ".join(job_changes(old, old_job, new, job))
        yield printable(f"  {new.job_name(job)}: {changes}")
    if len(changed) > _MOST_NAMED:
        yield f"  and {len(changed) - _MOST_NAMED:,} more"

    in_same_group = [
        old_job for old_job, job in kept.items() if old.group_of(old_job) == new.group_of(job)
    ]
    if in_same_group != sorted(in_same_group):
        yield "The jobs now stand in the table's order."
    for old_job, processor in old.running_on.items():
        if old_job in kept and kept[old_job] not in new.running_on:
            name = old.processors[processor].name
            job_name = old.job_name(old_job)
            yield printable(f"Interrupted: {job_name}, which {name} may no longer run.")
    yield from first_job_changes(old, new, kept)
    yield from _plan_changes(old, new, kept)


def _job_names(instance: Instance, jobs: Sequence[int]) -> str:
    most = _MOST_NAMED + 1  # "and 5 more" takes the last place
    names = [instance.job_name(job) for job in jobs[:most]]
    return printable(listing(names, most, total=len(jobs)))


def job_differs(old: Instance, old_job: int, new: Instance, new_job: int) -> bool:
    """Return whether a job has changed. A default name that is written out is no change."""
    if old.group_of(old_job) != new.group_of(new_job):
        return True
    before = old.jobs[old_job]
    after = new.jobs[new_job]
    if before.name != after.name:
        before = before._replace(name=after.name)
    return before is not after and before != after


def job_changes(
    old: Instance, old_job: int, new: Instance, new_job: int, without: Collection[str] = ()
) -> Iterator[str]:
    """Yield a phrase, such as `time 3 → 4`, for the group and each changed field but `without`."""
    if old.group_of(old_job) != new.group_of(new_job):
        old_group = group_name(old, old_job) or NO_GROUP
        new_group = group_name(new, new_job) or NO_GROUP
        yield f"group {old_group} → {new_group}"

    before = old.jobs[old_job]
    after = new.jobs[new_job]
    for key, field in (job_columns(old) | job_columns(new)).items():
        if key == "name" or key in without or field.value_of(before) == field.value_of(after):
            continue
        if_absent = "any" if field is ONLY else "none"
        old_text = field.cell_text(before, old, old_job) or if_absent
        new_text = field.cell_text(after, new, new_job) or if_absent
        if field.is_number or field is TIME:
            old_text = readable.without_fractions(old_text, old)
            new_text = readable.without_fractions(new_text, new)
        if old_text == new_text:
            yield f"{key} stays {old_text}"
        else:
            yield f"{key} {old_text} → {new_text}"


def first_job_changes(old: Instance, new: Instance, kept: dict[int, int]) -> Iterator[str]:
    """Yield which jobs are no longer among a processor's `first` jobs, and why."""
    lines = []
    for before, after in zip(old.processors, new.processors):
        still_first = {*(after.first or ()), *new.running_on}
        lost = [job for job in before.first or () if kept.get(job) not in still_first]
        jobs_by_cause = {
            "removed": [job for job in lost if job not in kept],
            "may no longer run there": [job for job in lost if job in kept],
        }
        for cause, jobs in jobs_by_cause.items():
            if jobs:
                names = _job_names(old, jobs)
                lines.append(f"No longer first on {printable(before.name)}: {names} ({cause}).")

    yield from lines[:_MOST_NAMED]
    if len(lines) > _MOST_NAMED:
        yield f"And {len(lines) - _MOST_NAMED:,} more likewise."


def _plan_changes(old: Instance, new: Instance, kept: dict[int, int]) -> Iterator[str]:
    """Yield what becomes of the saved plan, if there is one."""
    if old.plan is None:
        return
    planned = list(chain.from_iterable(old.plan))
    still_planned = set(chain.from_iterable(new.plan or ()))
    if still_planned:
        total = plural(len(planned), "job")
        yield f"The plan keeps {len(still_planned):,} of its {total}, in their order."
    else:
        yield "Nothing is left of the plan."

    ineligible = [job for job in planned if job in kept and kept[job] not in still_planned]
    if ineligible:
        yield f"No longer allowed where planned: {_job_names(old, ineligible)}."
    if not still_planned:
        return
    if missing := fit_plan(new).missing:
        yield f"It lacks {plural(len(missing), 'job')}, which edd appends until you solve again."
