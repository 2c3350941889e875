"""The Trace view's lists: the jobs waiting, the steps taken, and the instance's jobs."""

from __future__ import annotations

from rich.style import Style
from textual import events

from ils_tui.core.timeline import Timeline
from ils_tui.report.readable import brief_moment
from ils_tui.report.words import time_range
from ils_tui.tui.line import Line, crop, fit, title_line, width_of
from ils_tui.tui.look import BOLD, CURSOR, LATE_MARK, PLAIN, look
from ils_tui.tui.widgets.chart import Chart
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.workspace import Workspace


class JobPanel(Lines):
    """A panel whose jobs can be clicked."""

    TITLE = ""

    def __init__(self, workspace: Workspace, *, id: str) -> None:
        super().__init__(id=id)
        self._workspace = workspace
        self._spots: list[tuple[int, int, int, int]] = []  # line, first cell, last cell, job

    def draw(self, width: int, height: int) -> list[Line]:
        self._spots = []
        if (trace := self._workspace.trace) is None:
            return [title_line(self.TITLE, width)]
        note, lines = self.rows(trace.timeline, self._workspace.steps_taken, width, height - 1)
        return [title_line(self.TITLE, width, note), *lines]

    def rows(
        self, timeline: Timeline, done: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        raise NotImplementedError

    def _swatch(self, job: int) -> Style:
        """The job's colour in the chart."""
        assert self._workspace.trace is not None
        colouring = self._workspace.trace.lanes.colouring(self._workspace.by_family)
        return look().group_bar(colour := colouring.of(job), colouring.is_pale(colour))

    def on_click(self, event: events.Click) -> None:
        for line, first, last, job in self._spots:
            if line == event.y - 1 and first <= event.x < last:
                self.post_message(Chart.Picked(job))


def _page(row: int, rows: int, count: int) -> range:
    """Turning whole pages sends fewer bytes than scrolling by a line at every step."""
    first = row // max(rows, 1) * rows
    return range(first, min(first + rows, count))


class WaitingJobs(JobPanel):
    TITLE = "Waiting"

    def rows(
        self, timeline: Timeline, done: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        instance = timeline.instance
        current = instance.group_of(timeline.steps[done - 1].job) if done else 0
        names = instance.list_names
        groups = _page(current, height, len(names))
        each = max(1, height // max(1, len(groups)))
        name_width = min(max((width_of(names[group]) for group in groups), default=0), width // 3)
        if len(instance.groups) in groups:  # the name of that list is not the user's to shorten
            name_width = max(name_width, len(names[-1]))
        lines: list[Line] = []
        by_family = self._workspace.colours_by_family
        for group in groups:
            style = BOLD if by_family else look().group_bar(group)
            lead = Line(" ").add(fit(names[group], name_width), style)
            lead = lead if instance.groups else Line()
            lines += self._jobs(timeline, group, done, lead, width, each, len(lines))
        shown = f"{groups.start + 1}–{groups.stop}/{len(names)}"
        return shown if len(groups) < len(names) else f"{len(timeline) - done:,}", lines

    def _jobs(
        self,
        timeline: Timeline,
        group: int,
        done: int,
        lead: Line,
        width: int,
        height: int,
        top: int,
    ) -> list[Line]:
        instance, indent, lines = timeline.instance, lead.width, [lead]
        left = timeline.waiting_count(group, done)
        if not left:
            lead.add(" none left" if instance.plant_keys else " retired", look().muted)
        for job in timeline.waiting(group, done, height * width // 6 + 1):
            time = f" ({time_range(instance.job(job))})"
            more = f" +{left - 1:,}" if left > 1 and len(lines) == height else ""
            name = instance.job_name(job)
            if (
                lines[-1].width > indent
                and lines[-1].width + width_of(f" {name}{time}{more}") > width
            ):
                if len(lines) == height:
                    lines[-1].add(f" +{left:,}", look().muted)
                    break
                lines.append(Line(" " * indent))
                more = f" +{left - 1:,}" if left > 1 and len(lines) == height else ""
            line, first = lines[-1], lines[-1].width
            is_next = len(lines) == 1 and first == indent
            if width - first - 1 - width_of(time + more) < min(5, width_of(name)):
                time = ""  # half a number would mislead
            name = crop(name, max(5, width - first - 1 - width_of(time + more)))
            line.add(" ").add(name, BOLD if is_next else PLAIN).add(time, look().muted)
            self._spots.append((top + len(lines) - 1, first, line.width, job))
            left -= 1
        return lines + [Line()] * (min(height, 3) - len(lines))


class StepLog(JobPanel):
    TITLE = "Steps"

    def rows(
        self, timeline: Timeline, done: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        instance, digits = timeline.instance, len(str(len(timeline)))
        horizon = timeline.schedule.makespan
        size = max(9, len(brief_moment(horizon, instance, horizon=horizon)) + bool(instance.start))
        names = (width - digits - 6 - 2 * size - instance.has_due_dates) // 2
        has_starts = names >= 9 or not instance.start  # dates would leave no room for the names
        names += (size + 1) // 2 * (not has_starts)
        lines: list[Line] = []
        for index in _page(max(done - 1, 0), height, done):
            step = timeline.steps[index]
            job, processor = instance.job_name(step.job), instance.processors[step.processor].name
            text = f" {index + 1:>{digits}}  {fit(job, names + 2)} {fit(processor, names - 1)}"
            start = brief_moment(step.start, instance, horizon=horizon)
            end = brief_moment(step.end, instance, end=True, horizon=horizon)
            times = f"{fit(start, size, right=True)} " * has_starts + fit(end, size, right=True)
            times += LATE_MARK * bool(instance.scaled.lateness(step))
            self._spots.append((len(lines), 0, width, step.job))
            lines.append(Line(text + times, CURSOR if index == done - 1 else PLAIN))
        return "start ─ end" if has_starts else "end", lines


class JobTable(JobPanel):
    TITLE = "Jobs"

    def rows(
        self, timeline: Timeline, done: int, width: int, height: int
    ) -> tuple[str, list[Line]]:
        instance = timeline.instance
        current = timeline.steps[done - 1].job if done else 0
        names = (width - 18) // 2
        lines: list[Line] = []
        for job in _page(current, height, instance.job_count):
            number = timeline.step_number(job)
            line = Line(" ").add(" ", self._swatch(job))
            text = (
                f" {fit(instance.job_name(job), names)} {fit(instance.family_of(job), names - 2)}"
            )
            text += fit(time_range(instance.job(job)), 8, right=True)
            text += fit(str(number) if number <= done else "", 8, right=True)
            self._spots.append((len(lines), 0, width, job))
            lines.append(
                line.add(
                    text, CURSOR if number == done else look().muted if number < done else PLAIN
                )
            )
        return "family ─ time ─ step", lines
