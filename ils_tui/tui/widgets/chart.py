"""The Gantt chart of the processor queues."""

from __future__ import annotations

from fractions import Fraction
from math import floor, log10
from typing import NamedTuple

from textual import events
from textual.message import Message

from ils_tui.core.numbers import ZERO, short, spell
from ils_tui.core.schedule import Schedule
from ils_tui.core.timeline import Timeline
from ils_tui.report.lanes import Lanes, axis_ticks
from ils_tui.report.words import clock_time
from ils_tui.tui.line import Line, fit, rule, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.widgets.lane_cells import DENSE, LanePainter, Window
from ils_tui.tui.widgets.lines import Lines, keep_in_view

_DEEPEST_ZOOM = 2**32


class Scene(NamedTuple):
    lanes: Lanes
    title: str
    timeline: Timeline | None = None
    """Without one, the whole schedule is drawn."""
    done: int = 0
    selected: int | None = None
    horizon: Fraction | None = None
    """The end of the time axis, if not the makespan."""
    finish_width: int = 0
    """Like the horizon, this lets two charts line up."""


class _Columns(NamedTuple):
    name: int
    speed: int
    group: int
    finish: int

    @property
    def left(self) -> int:
        return 3 + self.name + sum(width + 1 for width in (self.speed, self.group) if width)


class Chart(Lines):
    class Picked(Message):
        def __init__(self, job: int) -> None:
            super().__init__()
            self.job = job

    class Wheeled(Message):
        """The view applies it, so that charts on one axis move together."""

        def __init__(self, event: events.MouseEvent, direction: int) -> None:
            super().__init__()
            self._event = event
            self._direction = direction

        def apply(self, chart: Chart) -> None:
            if self._event.ctrl:
                chart.zoom(2.0**-self._direction)
            elif self._event.shift:
                chart.pan(self._direction / 8)
            else:
                chart.scroll_rows(self._direction)

    def __init__(self, *, id: str | None = None, has_axis: bool = True) -> None:
        super().__init__(id=id)
        self.scene: Scene | None = None
        self.placeholder = ""
        self.zoom_level = 1
        self.top = 0
        self._has_axis = has_axis
        self._left = 0.0
        self._followed: tuple[int, float, float] | None = None
        self._painters: dict[int, LanePainter] = {}
        self._row_height, self._bars_start = 1, 0

    def follow(self, processor: int, start: Fraction, end: Fraction) -> None:
        """Bring this into view at the next drawing."""
        self._followed = processor, float(start), float(end)

    def zoom(self, factor: float, around: Fraction | None = None) -> None:
        centre = self._left + self._span() / 2 if around is None else float(around)
        self.zoom_level = int(min(max(self.zoom_level * factor, 1), _DEEPEST_ZOOM))
        self._left = centre - self._span() / 2
        self.redraw()

    def pan(self, windows: float) -> None:
        self._left += windows * self._span()
        self.redraw()

    def scroll_rows(self, rows: int) -> None:
        self.top += rows
        self.redraw()

    def _horizon(self) -> float:
        scene = self.scene
        return float(scene.horizon or scene.lanes.schedule.makespan or 1) if scene else 1.0

    def _span(self) -> float:
        return self._horizon() / self.zoom_level

    def draw(self, width: int, height: int) -> list[Line]:
        scene = self.scene
        self._painters = {}
        if scene is None:
            return [rule("Processors", width), Line(f" {self.placeholder}", look.muted)]
        schedule = scene.lanes.schedule
        count, room = len(schedule.instance.processors), max(1, height - 1 - self._has_axis)
        self._row_height = max(1, min(3, room // count))
        rows = min(count, room // self._row_height)
        self._settle_view(rows, count)
        visible = range(self.top, self.top + rows)
        columns = self._columns(scene, visible, width)
        self._bars_start = columns.left
        window = Window(self._left, self._span(), max(1, width - columns.left - columns.finish - 2))
        lines = [line for k in visible for line in self._row(scene, k, columns, window)]
        notes = [f"{visible[0] + 1}–{visible[-1] + 1} of {count:,}"] * (rows < count)
        notes += [f"zoom ×{self.zoom_level:,}"] * (self.zoom_level > 1)
        dense = any(DENSE in painter.cells for painter in self._painters.values())
        notes.append("▆ thin jobs; height: work" if dense else "░ setup")
        title = rule(scene.title, width, " ─ ".join([*notes, "finish"]))
        return [title, *lines, *([self._axis(schedule, columns, window)] * self._has_axis)]

    def _settle_view(self, rows: int, count: int) -> None:
        span = self._span()
        if self._followed is not None:
            processor, start, end = self._followed
            self.top = keep_in_view(self.top, processor, rows, count)
            if start < self._left or end > self._left + span:
                self._left = max(start - span / 4, end - span * 0.95)
            self._followed = None
        self.top = max(0, min(self.top, count - rows))
        self._left = max(0.0, min(self._left, self._horizon() - span))

    def _columns(self, scene: Scene, visible: range, width: int) -> _Columns:
        instance = scene.lanes.schedule.instance
        # Measuring every row keeps the columns still while scrolling, unless there are very many.
        measured = (
            instance.processors
            if len(instance.processors) <= 200
            else instance.processors[visible.start : visible.stop]
        )
        names = max(width_of(processor.name) for processor in measured)
        speeds = max(width_of(short(processor.speed)) for processor in measured) + 1
        groups = [instance.group_names[p.group] for p in measured if p.group is not None]
        group = min(max(map(width_of, ["any", *groups])), width // 12)
        finish = scene.finish_width or scene.lanes.finish_width
        return _Columns(
            min(names, max(3, width // 7)),
            min(speeds, 8) * (width >= 50),
            group * (width >= 70),
            finish,
        )

    def _row(self, scene: Scene, number: int, columns: _Columns, window: Window) -> list[Line]:
        instance, timeline, lane = (
            scene.lanes.schedule.instance,
            scene.timeline,
            scene.lanes[number],
        )
        processor = instance.processors[number]
        count = timeline.queue_length(number, scene.done) if timeline else len(lane.steps)
        step = timeline.steps[scene.done - 1] if timeline and scene.done else None
        is_current = step is not None and step.processor == number
        retired = timeline is not None and timeline.is_retired(number, scene.done)
        line = Line(
            "▶" if is_current else "✗" if retired else " ",
            look.accent if is_current else look.muted,
        )
        line.add(" ").add(fit(processor.name, columns.name), look.muted if retired else BOLD).add(
            " "
        )
        if columns.speed:
            line.add(fit(f"×{short(processor.speed)}", columns.speed) + " ", look.muted)
        if columns.group:
            group = "any" if processor.group is None else instance.group_names[processor.group]
            line.add(fit(group, columns.group) + " ", look.muted)
        painter = LanePainter(instance, lane, count, window)
        self._painters[number] = painter
        current = step.job if step else None
        line.extend(painter.paint(current, scene.selected))
        end = columns.left + window.cells
        if retired and end - line.width >= 9:
            line.add(" retired", look.muted)
        finish = lane.steps[count - 1].end if count else ZERO
        is_last = finish == scene.lanes.schedule.makespan
        line.pad(end).add(
            fit(clock_time(finish, instance), columns.finish + 1, right=True),
            BOLD if is_last else PLAIN,
        )
        if self._row_height == 3:
            times = painter.paint(current, scene.selected, second=True)
            return [line, Line().pad(columns.left).extend(times), Line()]
        return [line, *[Line()] * (self._row_height - 1)]

    def _axis(self, schedule: Schedule, columns: _Columns, window: Window) -> Line:
        unit = schedule.instance.unit
        line = Line(fit(f"{unit}  " if unit else "", columns.left, right=True), look.muted)
        right = window.left + window.span
        digits = len(f"{right:.0f}") + max(0, 2 - floor(log10(window.span))) * (window.span < 10)
        ticks = axis_ticks(window.left, right, max(2, window.cells // (min(digits, 14) + 4)))
        for tick in ticks:
            label = spell(tick) if len(spell(tick)) <= 14 else f"{float(tick):.6g}"
            cell = columns.left + round((float(tick) - window.left) / window.span * window.cells)
            if cell >= line.width + (tick != ticks[0]) and cell + len(label) <= self.size.width:
                line.add(" " * (cell - line.width) + label, look.muted)
        return line

    def on_click(self, event: events.Click) -> None:
        found = self._painters.get(self.top + (event.y - 1) // self._row_height)
        cell = event.x - self._bars_start
        if found is not None and event.y > 0 and (job := found.job_at(cell)) is not None:
            self.post_message(self.Picked(job))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.post_message(self.Wheeled(event, 1))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.post_message(self.Wheeled(event, -1))
