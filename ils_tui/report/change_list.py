"""The list of changes: what each processor must do differently from an earlier plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.plan_moves import kept_jobs, planned_queues
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.text_table import table
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable


class ChangeKind(Enum):
    """What becomes of a job, as one processor sees it."""

    GONE = "gone"
    LEAVES = "leaves"
    COMES = "comes"
    REORDERED = "reordered"
    NEW = "new"


class QueueChange(NamedTuple):
    """One thing that a processor is told."""

    processor: str
    kind: ChangeKind
    instruction: str
    job: int | None = None
    """It is None for jobs that the instance no longer has."""
    step: Step | None = None
    """The job's new step, if that is on this processor."""


class ChangeList(NamedTuple):
    """The changes that turn a plan into `schedule`. It is false if there are none."""

    schedule: Schedule
    changes: list[QueueChange]
    """By processor. Those that leave come first, and then the others in the new order."""

    def __bool__(self) -> bool:
        return bool(self.changes)

    @property
    def summary(self) -> str:
        """A phrase such as `2 moves, 1 new job`."""
        counts = Counter(change.kind for change in self.changes)
        parts = [plural(counts[ChangeKind.COMES] + counts[ChangeKind.REORDERED], "move")]
        if counts[ChangeKind.NEW]:
            parts.append(plural(counts[ChangeKind.NEW], "new job"))
        return ", ".join(parts)

    def product_of(self, change: QueueChange) -> str:
        """Return what the change's job makes: its product, or else its family."""
        instance = self.schedule.instance
        if change.job is None:
            return ""
        return instance.job(change.job).product or instance.family_of(change.job) or ""

    @property
    def product_heading(self) -> str:
        """The heading for `product_of`, or nothing if that column would be empty."""
        if not any(map(self.product_of, self.changes)):
            return ""
        return "Product" if self.schedule.instance.products else "Family"

    def rows(self) -> list[list[str]]:
        """Return the headings, and then each change's instruction, product and new times."""
        instance = self.schedule.instance
        horizon = self.schedule.makespan
        rows = [["Change", self.product_heading, "Starts", "Ends"]]
        for change in self.changes:
            times = ["", ""]
            if step := change.step:
                times = [
                    readable.brief_moment(step.start, instance, horizon=horizon),
                    readable.brief_moment(step.end, instance, end=True, horizon=horizon),
                ]
            instruction = f"{change.processor}: {change.instruction}"
            rows.append([printable(instruction), printable(self.product_of(change)), *times])
        if not self.product_heading:
            return [[instruction, *times] for instruction, _, *times in rows]
        return rows

    def lines(self) -> Iterator[str]:
        """Yield the list as text to print."""
        if not self.changes:
            yield "Every job keeps its place in the plan."
            return
        yield f"Changes to the plan ({self.summary}):"
        yield from table(self.rows())


def list_changes(schedule: Schedule, earlier: Instance | None = None) -> ChangeList:
    """List a schedule's changes from its instance's plan, or from that of an `earlier` instance.

    Jobs and processors are matched by name. Without a plan, there are no changes.
    """
    instance = schedule.instance
    earlier = earlier or instance
    if earlier.plan is None:
        return ChangeList(schedule, [])

    numbers = {name: job for job, name in enumerate(instance.job_names)}
    old_names = {
        processor.name: [earlier.job_names[job] for job in queue]
        for processor, queue in zip(earlier.processors, planned_queues(earlier))
    }
    old_places = {name: place for place, names in old_names.items() for name in names}
    new_places = {step.job: instance.processors[step.processor].name for step in schedule.steps}
    new_steps = {
        processor.name: steps
        for processor, steps in zip(instance.processors, schedule.steps_by_processor)
    }

    changes = []
    for place in dict.fromkeys([*new_steps, *old_names]):
        names = old_names.get(place, [])
        if gone := [name for name in names if name not in numbers]:
            text = f"finished or withdrawn: {listing(gone, most=len(gone))}"
            changes.append(QueueChange(place, ChangeKind.GONE, text))
        old_queue = [numbers[name] for name in names if name in numbers]
        for job in old_queue:
            if new_places[job] != place:
                text = f"give {instance.job_names[job]} to {new_places[job]}"
                changes.append(QueueChange(place, ChangeKind.LEAVES, text, job))
        changes += _placings(instance, place, old_queue, new_steps.get(place, ()), old_places)
    return ChangeList(schedule, changes)


def _placings(
    instance: Instance,
    place: str,
    old_queue: Sequence[int],
    steps: Sequence[Step],
    old_places: dict[str, str],
) -> Iterator[QueueChange]:
    """Yield a change for each of a processor's jobs that does not keep its place."""
    kept = set(kept_jobs(old_queue, [step.job for step in steps]))
    old_positions = {job: position for position, job in enumerate(old_queue)}
    last_kept_position = -1
    where = "first"
    for step in steps:
        name = instance.job_names[step.job]
        if step.job in kept:
            last_kept_position = old_positions[step.job]
        else:
            if step.job in old_positions:
                kind = ChangeKind.REORDERED
                direction = "up" if old_positions[step.job] > last_kept_position else "back"
                action = f"move {name} {direction}"
            elif name in old_places:
                kind = ChangeKind.COMES
                action = f"take {name} from {old_places[name]}"
            else:
                kind = ChangeKind.NEW
                action = f"add the new {name}"
            yield QueueChange(place, kind, f"{action}, and run it {where}", step.job, step)
        where = f"after {name}"
