"""The Gantt chart of the processor queues."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from textual import events
from textual.geometry import Offset
from textual.message import Message

from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short
from ils_tui.core.timeline import Timeline
from ils_tui.report.lanes import Lanes
from ils_tui.tui.line import Line, title_line, width_of
from ils_tui.tui.look import look
from ils_tui.tui.widgets.chart_edges import axis_line, chart_title
from ils_tui.tui.widgets.chart_row import ChartColumns, ChartRow, RowState, draw_row
from ils_tui.tui.widgets.lane_cells import DENSE
from ils_tui.tui.widgets.lines import Lines, keep_in_view
from ils_tui.tui.widgets.window import TimeWindow

_DEEPEST_ZOOM = 2**32


class ChartScene(NamedTuple):
    lanes: Lanes
    title: str
    timeline: Timeline | None = None
    """Without one, the whole schedule is drawn."""
    done: int = 0
    selected: frozenset[int] = frozenset()
    horizon: Fraction | None = None
    """The end of the time axis, if not the makespan."""
    finish_width: int = 0
    """Like the horizon, this lets two charts line up."""
    by_family: bool | None = None
    """What the colours follow; None leaves that to the instance."""
    row: int | None = None
    """The processor to point at, if not that of the current step."""


class Chart(Lines):
    class Picked(Message):
        def __init__(self, job: int) -> None:
            super().__init__()
            self.job = job

    class Dragged(Message):
        """The button is down on a job, or was until now. No `processor` means off the rows."""

        def __init__(self, job: int, processor: int | None, time: float, is_dropped: bool) -> None:
            super().__init__()
            self.job, self.processor, self.time, self.is_dropped = job, processor, time, is_dropped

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

    def __init__(
        self, *, id: str | None = None, has_axis: bool = True, drags: bool = False
    ) -> None:
        super().__init__(id=id)
        self.scene: ChartScene | None = None
        self.placeholder = ""
        self.zoom_level = 1
        self.top = 0
        self._has_axis = has_axis
        self._drags = drags
        self._left = 0.0
        self._followed: tuple[int, float, float] | None = None
        self._rows: dict[int, ChartRow] = {}
        self._old_rows: dict[int, ChartRow] = {}
        self._row_height = 1
        self._held: tuple[int, Offset] | None = None
        """The job under the mouse button, and where that went down."""
        self._kept: tuple[Instance, object, TimeWindow] | None = None

    def follow(self, processor: int, start: Fraction | int, end: Fraction | int) -> None:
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

    def scroll_hint(self) -> list[tuple[str, str]]:
        """For the key bar, where a plant has more processors than rows."""
        instance = self.scene.lanes.schedule.instance if self.scene else None
        height = self.styles.height.cells if self.styles.height else 0
        rows = (height or 0) - 1 - self._has_axis
        is_cut = instance and instance.plant_keys and len(instance.processors) > rows
        return [("PgDn", "scroll")] * bool(is_cut)

    def _horizon(self) -> float:
        scene = self.scene
        return float(scene.horizon or scene.lanes.schedule.makespan or 1) if scene else 1.0

    def _span(self) -> float:
        return self._horizon() / self.zoom_level

    def draw(self, width: int, height: int) -> list[Line]:
        scene = self.scene
        self._old_rows, self._rows = self._rows, {}
        if scene is None:
            return [title_line("Processors", width), Line(f" {self.placeholder}", look().muted)]
        schedule = scene.lanes.schedule
        count, room = len(schedule.instance.processors), max(1, height - 1 - self._has_axis)
        self._row_height = max(1, min(3, room // count))
        rows = min(count, room // self._row_height)
        self._settle_view(rows, count)
        visible = range(self.top, self.top + rows)
        columns = self._columns(scene, visible, width)
        window = self._window(schedule.instance, max(1, width - columns.left - columns.finish - 2))
        lines = [line for k in visible for line in self._row(scene, k, columns, window)]
        notes = [f"{visible[0] + 1}–{visible[-1] + 1} of {count:,}"] * (rows < count)
        notes += [f"zoom ×{self.zoom_level:,}"] * (self.zoom_level > 1)
        dense = any(row.painter and DENSE in row.painter.cells for row in self._rows.values())
        colouring = scene.lanes.colouring(scene.by_family)
        title = chart_title(scene.title, width, notes, schedule.instance, colouring, dense)
        axis = [axis_line(schedule.instance, window, columns.left, width)] if self._has_axis else []
        return [title, *lines, *axis]

    def _window(self, instance: Instance, cells: int) -> TimeWindow:
        """It is kept from step to step."""
        view = self._left, self._span(), cells
        if self._kept is None or self._kept[0] is not instance or self._kept[1] != view:
            self._kept = instance, view, TimeWindow.of(instance, *view)
        return self._kept[2]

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

    def _columns(self, scene: ChartScene, visible: range, width: int) -> ChartColumns:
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
        general = "some" if instance.scaled.narrowed else "any"
        group = min(max(map(width_of, [general, *groups])), width // 12) * bool(instance.groups)
        finish = scene.finish_width or scene.lanes.finish_width
        return ChartColumns(
            min(names, max(3, width // 7)),
            min(speeds, 8) * (width >= 50),
            group * (width >= 70),
            finish,
        )

    def _row(
        self, scene: ChartScene, number: int, columns: ChartColumns, window: TimeWindow
    ) -> list[Line]:
        """A step changes two rows at most, so the others are kept from the last drawing."""
        timeline, queue = scene.timeline, scene.lanes.schedule.steps_by_processor[number]
        step = timeline.steps[scene.done - 1] if timeline and scene.done else None
        state = RowState(
            lanes=scene.lanes,
            colouring=scene.lanes.colouring(scene.by_family),
            length=timeline.queue_length(number, scene.done) if timeline else len(queue),
            current=step.job if step and step.processor == number else None,
            selected=scene.selected,
            is_pointed_at=number == (step.processor if step else scene.row),
            retired=timeline is not None and timeline.is_retired(number, scene.done),
            columns=columns,
            window=window,
            height=self._row_height,
        )
        row = self._old_rows.get(number)
        self._rows[number] = row if row and row.state == state else draw_row(number, state)
        return self._rows[number].lines

    def on_click(self, event: events.Click) -> None:
        if (job := self._job_at(event)) is not None:
            self.post_message(self.Picked(job))

    def _job_at(self, event: events.MouseEvent) -> int | None:
        row = self._rows.get(self.top + (event.y - 1) // self._row_height)
        return row.painter.job_at(event.x - row.state.columns.left) if row and row.painter else None

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if self._drags and event.button == 1 and (job := self._job_at(event)) is not None:
            self._held = job, event.offset
            self.capture_mouse()
            self._drag(event, is_dropped=False)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        self._drag(event, is_dropped=False)

    def on_mouse_up(self, event: events.MouseUp) -> None:
        self._drag(event, is_dropped=True)
        if self._held is not None:
            self._held = None
            self.release_mouse()

    def _drag(self, event: events.MouseEvent, is_dropped: bool) -> None:
        if self._held is None:
            return
        (job, origin), k = self._held, self.top + (event.y - 1) // self._row_height
        if (row := self._rows.get(k)) is None or event.offset == origin:
            self.post_message(self.Dragged(job, None, 0.0, is_dropped))
            return
        time = row.state.window.time(max(0.0, event.x - row.state.columns.left + 0.5))
        self.post_message(self.Dragged(job, k, time, is_dropped))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.post_message(self.Wheeled(event, 1))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.post_message(self.Wheeled(event, -1))
