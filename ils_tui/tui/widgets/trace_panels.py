"""The Trace view's lists: the jobs waiting, the steps taken, and the instance's jobs."""

from __future__ import annotations

from typing import NamedTuple

from rich.style import Style
from textual import events

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.readable import brief_moment
from ils_tui.report.words import speaks_of_families, time_range
from ils_tui.tui.line import Line, crop, fit, title_line, width_of
from ils_tui.tui.look import BOLD, CURSOR, LATE_MARK, PLAIN, look
from ils_tui.tui.widgets.chart import Chart
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.workspace import Workspace

_LEAST_NAME_WIDTH = 5
_LEAST_JOB_WIDTH = 6  # of a waiting job, which limits how many are fetched


class _JobSpot(NamedTuple):
    """Where a panel has drawn a job, for clicks."""

    row: int
    cells: range
    job: int


class JobPanel(Lines):
    """A titled panel of the Trace view whose jobs can be clicked."""

    TITLE = ""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._spots: list[_JobSpot] = []

    def draw(self, width: int, height: int) -> list[Line]:
        self._spots = []
        trace = self._workspace.trace_so_far
        if trace is None:
            return [title_line(self.TITLE, width)]
        note, lines = self.rows(trace.timeline, self._workspace.steps_taken, width, height - 1)
        return [title_line(self.TITLE, width, note), *lines]

    def rows(
        self, timeline: Timeline, steps_taken: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        """Return a note for the panel's top edge, and the lines below it."""
        raise NotImplementedError

    def on_click(self, event: events.Click) -> None:
        for spot in self._spots:
            if spot.row == event.y - 1 and event.x in spot.cells:
                self.post_message(Chart.Picked(spot.job))


def _page_with(row: int, rows: int, count: int) -> range:
    """Return the rows of the page that has this one.

    Turning whole pages sends fewer bytes than scrolling by a line at every step.
    """
    first = row // max(rows, 1) * rows
    return range(first, min(first + rows, count))


class WaitingJobs(JobPanel):
    """The jobs that have not been placed yet, list by list."""

    TITLE = "Waiting"

    def rows(
        self, timeline: Timeline, steps_taken: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        instance = timeline.instance
        names = instance.list_names
        current = instance.group_of(timeline.steps[steps_taken - 1].job) if steps_taken else 0
        groups = _page_with(current, height, len(names))
        height_each = max(1, height // max(1, len(groups)))

        name_width = min(max((width_of(names[group]) for group in groups), default=0), width // 3)
        if len(instance.groups) in groups:  # the name of that list is not the user's to shorten
            name_width = max(name_width, len(names[-1]))

        lines: list[Line] = []
        by_family = self._workspace.colours_by_family
        for group in groups:
            lead = Line()
            if instance.groups:
                style = BOLD if by_family else look().group_bar(group)
                lead.add(" ").add(fit(names[group], name_width), style)
            lines += self._group_lines(timeline, group, lead, width, height_each, len(lines))

        if len(groups) < len(names):
            return f"{groups.start + 1}–{groups.stop}/{len(names)}", lines
        return f"{instance.job_count - steps_taken:,}", lines

    def _group_lines(
        self, timeline: Timeline, group: int, lead: Line, width: int, height: int, top: int
    ) -> list[Line]:
        """Return a group's waiting jobs, after `lead`. They will stand at row `top`."""
        instance = timeline.instance
        steps_taken = self._workspace.steps_taken
        indent = lead.width
        lines = [lead]
        remaining = timeline.waiting_count(group, steps_taken)
        if not remaining:
            lead.add(" none left" if instance.plant_keys else " retired", look().muted)

        def reserved_width() -> int:
            """Return the room that the last line keeps for the count of the jobs left out."""
            return len(f" +{remaining - 1:,}") if remaining > 1 and len(lines) == height else 0

        for job in timeline.waiting(group, steps_taken, height * width // _LEAST_JOB_WIDTH + 1):
            name = instance.job_name(job)
            time = f" ({time_range(instance.job(job), instance)})"
            needed = width_of(f" {name}{time}") + reserved_width()
            if lines[-1].width > indent and lines[-1].width + needed > width:
                if len(lines) == height:
                    lines[-1].add(f" +{remaining:,}", look().muted)
                    break
                lines.append(Line(" " * indent))

            line = lines[-1]
            first = line.width
            room = width - first - 1 - reserved_width()
            if room - width_of(time) < min(_LEAST_NAME_WIDTH, width_of(name)):
                time = ""  # half a number would mislead
            name = crop(name, max(_LEAST_NAME_WIDTH, room - width_of(time)))
            is_next = len(lines) == 1 and first == indent
            line.add(" ").add(name, BOLD if is_next else PLAIN).add(time, look().muted)
            self._spots.append(_JobSpot(top + len(lines) - 1, range(first, line.width), job))
            remaining -= 1
        return lines + [Line()] * (min(height, 3) - len(lines))


class StepLog(JobPanel):
    """The steps taken so far, each with its job, its processor and its times."""

    TITLE = "Assignments"

    def rows(
        self, timeline: Timeline, steps_taken: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        instance = timeline.instance
        horizon = timeline.schedule.makespan
        digits = len(str(instance.job_count))
        time_width = len(brief_moment(horizon, instance, horizon=horizon))
        time_width = max(9, time_width + 1 if instance.start else time_width)
        mark_width = len(LATE_MARK) if instance.has_due_dates else 0
        name_width = (width - digits - 6 - 2 * time_width - mark_width) // 2
        # Two dates may leave no room for the names.
        has_starts = name_width >= 9 or not instance.start
        if not has_starts:
            name_width += (time_width + 1) // 2

        lines: list[Line] = []
        for index in _page_with(max(steps_taken - 1, 0), height, steps_taken):
            step = timeline.steps[index]
            job = fit(instance.job_name(step.job), name_width + 2)
            processor = fit(instance.processors[step.processor].name, name_width - 1)
            text = f" {index + 1:>{digits}}  {job} {processor}"
            if has_starts:
                start = brief_moment(step.start, instance, horizon=horizon)
                text += fit(start, time_width, right=True) + " "
            end = brief_moment(step.end, instance, end=True, horizon=horizon)
            text += fit(end, time_width, right=True)
            if instance.scaled.tardiness_ticks(step):
                text += LATE_MARK
            self._spots.append(_JobSpot(len(lines), range(width), step.job))
            lines.append(Line(text, CURSOR if index == steps_taken - 1 else PLAIN))
        return "start ─ end" if has_starts else "end", lines


class JobTable(JobPanel):
    """The instance's jobs, each with its family or group, its time and its assignment."""

    TITLE = "Jobs"

    def rows(
        self, timeline: Timeline, steps_taken: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        instance = timeline.instance
        current = timeline.steps[steps_taken - 1].job if steps_taken else 0
        name_width = (width - 18) // 2
        # Where no family is named, a job's family is its group.
        heading = "family" if speaks_of_families(instance) else "group"

        lines: list[Line] = []
        for job in _page_with(current, height, instance.job_count):
            step_number = timeline.step_number(job)
            is_placed = step_number <= steps_taken
            name = fit(instance.job_name(job), name_width)
            family = fit(instance.family_of(job), name_width - 2)
            time = fit(time_range(instance.job(job), instance), 8, right=True)
            step = fit(str(step_number) if is_placed else "", 8, right=True)
            style = look().muted if is_placed else PLAIN
            if step_number == steps_taken:
                style = CURSOR

            self._spots.append(_JobSpot(len(lines), range(width), job))
            line = Line(" ").add(" ", self._chart_style(job))
            lines.append(line.add(f" {name} {family}{time}{step}", style))
        return f"{heading} ─ time ─ placed", lines

    def _chart_style(self, job: int) -> Style:
        """Return the style of the job's bar in the chart."""
        assert self._workspace.trace_so_far is not None
        colouring = self._workspace.trace_so_far.lanes.colouring(self._workspace.by_family)
        colour = colouring.of(job)
        return look().group_bar(colour, colouring.is_pale(colour))
