"""The report of an update from the day's order list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ils_tui.io.tables.merge.listed_orders import has_progress_column
from ils_tui.io.tables.merge.merger import MergeResult
from ils_tui.io.tables.readers.info_columns import info_keys
from ils_tui.io.tables.roles import DONE, JOBS, STATUS
from ils_tui.io.tables.structure.table import Table
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import Instance
from ils_tui.model.resource_scaling import units_on
from ils_tui.planning.update import ExpectedState, Update
from ils_tui.report import readable
from ils_tui.report.hold_text import resource_text
from ils_tui.report.job_replacement_text import first_job_changes, job_changes, job_differs
from ils_tui.report.plan_change_text import some_names
from ils_tui.report.progress_text import new_start_text, running_job_text, share_text
from ils_tui.report.text_table import table
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable

_MOST_NAMED = 60  # a day's orders can be checked in full


def update_text(merge: MergeResult) -> Iterator[str]:
    """Yield the report's lines. `merge` must have been made for an update."""
    update = merge.update
    assert update is not None
    expected = update.expected
    old = expected.instance
    new = update.schedule.instance
    if merge.instance == old:
        count = plural(old.job_count, "open order")
        yield f"Nothing changes: the file has the list's {count}, as of that moment."
        return

    kept = {source: job for job, source in enumerate(update.sources) if source is not None}
    gone = _gone_orders(update)
    added = [job for job, source in enumerate(update.sources) if source is None]
    orders = merge.tables[JOBS]
    changed = _changed_lines(expected.rolled_forward, new, kept)
    counts = {"cancelled": len(gone.cancelled), "on hold": len(gone.on_hold)}
    withdrawn = "".join(f", {count:,} {word}" for word, count in counts.items() if count)
    yield new_start_text(old, expected.now)
    yield (
        f"{plural(new.job_count, 'open order')}: {len(new.running_on):,} running, "
        f"{len(update.behind):,} behind, {len(changed):,} changed, {len(added):,} new. "
        f"{len(gone.finished):,} finished{withdrawn}."
    )
    if not expected.has_plan:
        yield "The file has no plan, so only the list says what is done, and edd gives the times."
    elif expected.now and kept and not has_progress_column(orders):
        yield "No column says what is done, so the plan's progress was assumed."

    yield ""
    yield from _gone_lines(gone, expected)
    yield from _section("Running", _running_lines(update))
    yield from _section("Idle", _idle_lines(new))
    yield from _section("Interrupted, to be set up again", _interrupted_lines(update))
    yield from _section("Behind the plan", _behind_lines(update))
    yield from _section("Changed", changed)
    yield from _info_line(old, new, kept, orders)
    yield from _names_line("New", new, added)
    yield from first_job_changes(old, new, kept)
    if new.has_due_dates:
        yield ""
        yield from _late_lines(update)


class _GoneOrders(NamedTuple):
    """The orders that leave the file, by their numbers in the old instance."""

    finished: list[int]
    cancelled: list[int]
    on_hold: list[int]


def _gone_orders(update: Update) -> _GoneOrders:
    withdrawn = update.withdrawn
    all_jobs = set(range(update.expected.instance.job_count))
    return _GoneOrders(
        finished=sorted(all_jobs.difference(update.sources, withdrawn)),
        cancelled=[job for job in sorted(withdrawn) if withdrawn[job].is_cancelled],
        on_hold=[job for job in sorted(withdrawn) if not withdrawn[job].is_cancelled],
    )


def _gone_lines(gone: _GoneOrders, expected: ExpectedState) -> Iterator[str]:
    old = expected.instance
    started = [job for job in gone.finished if job in expected.share_left or not expected.has_plan]
    not_started = sorted(set(gone.finished).difference(started))
    yield from _names_line("Finished", old, started)
    yield from _names_line("Finished ahead of the plan, or cancelled", old, not_started)
    yield from _names_line("Cancelled", old, gone.cancelled)
    yield from _names_line("On hold, and taken out", old, gone.on_hold)


def _names_line(title: str, instance: Instance, jobs: Sequence[int]) -> Iterator[str]:
    if jobs:
        yield f"{title}: {some_names([instance.job_names[job] for job in jobs], _MOST_NAMED)}."


def _section(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"{title}:"
    for line in lines[:_MOST_NAMED]:
        yield printable(f"  {line}")
    if len(lines) > _MOST_NAMED:
        yield f"  and {len(lines) - _MOST_NAMED:,} more"


def _running_lines(update: Update) -> list[str]:
    new = update.schedule.instance
    lines = []
    for job, processor in new.running_on.items():
        step = update.schedule.steps_by_processor[processor][0]
        end = readable.moment(step.end, new, end=True, horizon=step.end)
        line = f"{new.processors[processor].name}: {running_job_text(new, processor)}; ends {end}"
        if job in update.guessed:
            line += " (the machine is a guess: the list names none)"
        lines.append(line)
    return lines


def _idle_lines(new: Instance) -> list[str]:
    idle = (each for each in new.processors if each.running is None and each.last)
    return [f"{processor.name}: set up for {processor.last}" for processor in idle]


def _interrupted_lines(update: Update) -> list[str]:
    new = update.schedule.instance
    lines = []
    for job, number in update.interrupted.items():
        cause = "every machine that may run it is busy"
        if number is not None:
            processor = new.processors[number]
            cause = f"{processor.name} may not run it"
            if number in new.processors_for(job) and processor.running is not None:
                cause = f"{new.job_name(processor.running)} runs on {processor.name}"
            if job in update.lacking:
                cause = _shortage_text(new, update.lacking[job], job, number)
        lines.append(f"{new.job_name(job)}: {cause}")
    return lines


def _shortage_text(instance: Instance, name: str, job: int, processor: int) -> str:
    """Return why the running jobs leave too little of a resource for this job."""
    resource = resource_text(instance, name, job)
    count = instance.resources[name].count
    if count == 1:
        return f"{resource} is in use on another machine"

    def units(user: int, place: int) -> int:
        return units_on((instance.uses_of(user) or {}).get(name, 0), place)

    held = sum(units(other, place) for other, place in instance.running_on.items())
    needed = units(job, processor)
    return f"it needs {needed:,} of {resource}, and the running jobs hold {held:,} of the {count:,}"


def _behind_lines(update: Update) -> list[str]:
    new = update.schedule.instance
    lines = []
    for job, done, planned in update.behind:
        state = "still open" if planned == 1 else "not begun"
        if done:
            state = f"{share_text(done)} done"
        by_plan = "finished" if planned == 1 else f"at {share_text(planned)}"
        lines.append(f"{new.job_name(job)}: {state}; the plan had it {by_plan}")
    return lines


def _info_line(old: Instance, new: Instance, kept: dict[int, int], orders: Table) -> Iterator[str]:
    """Yield how many orders have changed in each kept column. Statuses change every day."""
    counts = Counter[str]()
    for source, job in kept.items():
        before = old.jobs[source].info or {}
        after = new.jobs[job].info or {}
        if before != after:
            counts.update(key for key in {**before, **after} if before.get(key) != after.get(key))
    statuses = info_keys(orders, orders.roles.columns_of(STATUS))
    parts = [f"{key} in {plural(counts[key], 'order')}" for key in counts if key not in statuses]
    if parts:
        yield printable(f"Changed in the kept columns: {listing(parts, _MOST_NAMED)}.")


def _changed_lines(old: Instance, new: Instance, kept: dict[int, int]) -> list[str]:
    """Return a line for each order that has changed in more than its progress and its `info`."""
    without = {DONE.key, *(INFO_PREFIX + key for key in (*old.info_keys, *new.info_keys))}
    lines = []
    for source, job in kept.items():
        if job_differs(old, source, new, job):
            changes = list(job_changes(old, source, new, job, without))
            if changes:
                lines.append(f"{new.job_name(job)}: {'; '.join(changes)}")
    return lines


def _late_lines(update: Update) -> Iterator[str]:
    """Yield the table of the late orders. The newly late ones come first."""
    schedule = update.schedule
    new = schedule.instance
    was_late = {step.job for step in update.expected.schedule.late_steps}
    steps = sorted(schedule.late_steps, key=lambda step: update.sources[step.job] in was_late)
    newly = any(update.sources[step.job] not in was_late for step in steps)
    if not steps:
        yield "No order is late."
    else:
        news = " A * marks those that were not late before." if newly else ""
        yield f"Late: {plural(len(steps), 'order')}.{news}"
        rows = [("  Order", "Due", "Ends", "Late by")]
        for step in steps[:_MOST_NAMED]:
            mark = " " if update.sources[step.job] in was_late else "*"
            due = new.due_of(step.job)
            assert due is not None
            row = (
                printable(f"{mark} {new.job_name(step.job)}"),
                readable.moment(due, new, end=True),
                readable.moment(step.end, new, end=True),
                readable.length(schedule.lateness(step), new),
            )
            rows.append(row)
        yield from table(rows)
        if len(steps) > _MOST_NAMED:
            yield f"  and {len(steps) - _MOST_NAMED:,} more"

    late = {step.job for step in steps}
    saved = [job for job, old in enumerate(update.sources) if old in was_late and job not in late]
    yield from _names_line("No longer late", new, saved)
    if steps:
        yield "The queues keep their order, with new orders last. Solve again for a better plan."
