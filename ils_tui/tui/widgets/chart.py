"""The Gantt chart of the processors' queues."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from textual import events
from textual.geometry import Offset
from textual.message import Message

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.report.charts.hold_lanes import hold_lane_count
from ils_tui.report.charts.lanes import Lanes
from ils_tui.report.words import has_speeds
from ils_tui.tui.line import KeyHint, Line, title_line, width_of
from ils_tui.tui.look import look
from ils_tui.tui.widgets.chart_edges import axis_line, chart_title
from ils_tui.tui.widgets.chart_row import TALLEST_ROW, ChartColumns, ChartRow, RowState, draw_row
from ils_tui.tui.widgets.hold_rows import HoldPainter, HoldScroller, hold_rows_within
from ils_tui.tui.widgets.lane_painter import DENSE
from ils_tui.tui.widgets.lines import Lines, keep_in_view
from ils_tui.tui.widgets.time_window import TimeWindow

CHART_EDGES = 2
"""The lines that a chart needs besides its rows: its title and its axis."""

_DEEPEST_ZOOM = 2**32
_MOST_ROWS_MEASURED = 200
_LEAST_WIDTH_FOR_SPEEDS = 50
_LEAST_WIDTH_FOR_GROUPS = 70
_LEFT_BUTTON = 1


def row_height_for(room: int, processors: int) -> int:
    """Return how many lines each processor gets, when all of them have `room` lines."""
    return max(1, min(TALLEST_ROW, room // processors))


def chart_row_count(instance: Instance, shows_holds: bool) -> int:
    """Return a chart's rows: the processors, and perhaps a title, the crews and the resources."""
    lanes = hold_lane_count(instance) if shows_holds else 0
    return len(instance.processors) + (lanes + 1 if lanes else 0)


class ChartScene(NamedTuple):
    """What a chart is to show."""

    lanes: Lanes
    title: str
    timeline: Timeline | None = None
    """With a timeline, only the first `steps_taken` steps are drawn; without one, all."""
    steps_taken: int = 0
    selected: frozenset[int] = frozenset()
    """The jobs to highlight."""
    horizon: Fraction | None = None
    """The end of the time axis, if not the makespan."""
    finish_width: int = 0
    """The width of the finish times. Like the horizon, this lets two charts line up."""
    by_family: bool | None = None
    """Whether the colours follow the family; None leaves that to the instance."""
    row: int | None = None
    """The processor to point at, if not that of the current step."""
    marks_makespan: bool = True
    """Whether a finish time is bold once it is the makespan."""
    shows_holds: bool = False
    """Whether the crews and the resources have rows too."""


class _Target(NamedTuple):
    """A stretch of time on one processor, which the chart is to scroll to."""

    processor: int
    start: float
    end: float


class _Grab(NamedTuple):
    """The job under the mouse button, and where the button went down."""

    job: int
    origin: Offset


class _CachedWindow(NamedTuple):
    """A time window, and the instance and the left edge, span and cells that it was made for."""

    instance: Instance
    extent: tuple[float, float, int]
    window: TimeWindow


class Chart(Lines):
    """A Gantt chart with a row for each processor, which can be zoomed, panned and scrolled."""

    class Picked(Message):
        """A job has been clicked."""

        def __init__(self, job: int) -> None:
            super().__init__()
            self.job = job

    class Dragged(Message):
        """The button is down on a job, or was until now. No `processor` means off the rows."""

        def __init__(self, job: int, processor: int | None, time: float, is_dropped: bool) -> None:
            super().__init__()
            self.job = job
            self.processor = processor
            self.time = time
            self.is_dropped = is_dropped

    class Wheeled(Message):
        """The wheel has turned. The view applies it, so that charts on one axis move together."""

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

    def __init__(self, *, has_axis: bool = True, allows_dragging: bool = False) -> None:
        super().__init__()
        self.scene: ChartScene | None = None
        self.placeholder = ""
        """What the chart says while it has no scene."""
        self.zoom_level = 1
        self.has_axis = has_axis
        self._allows_dragging = allows_dragging
        self._top = 0
        self._left = 0.0
        self._target: _Target | None = None
        self._rows: dict[int, ChartRow] = {}
        self._row_height = 1
        self._hold_rows = 0
        self._hold_scroller = HoldScroller()
        self._grab: _Grab | None = None
        self._cached_window: _CachedWindow | None = None

    def reset_view(self) -> None:
        """Show the whole time, from the first processor on, at the next drawing."""
        self.zoom_level = 1
        self._top = 0
        self._target = None

    def follow(self, processor: int, start: Fraction | int, end: Fraction | int) -> None:
        """Keep this in view, whatever the chart's size, until the user scrolls, pans or zooms."""
        self._target = _Target(processor, float(start), float(end))

    def zoom(self, factor: float, around: Fraction | None = None) -> None:
        """Multiply the zoom level. A factor of 0 fits the whole schedule."""
        centre = self._left + self._span() / 2 if around is None else float(around)
        self.zoom_level = int(min(max(self.zoom_level * factor, 1), _DEEPEST_ZOOM))
        self._left = centre - self._span() / 2
        self._target = None
        self.redraw()

    def pan(self, windows: float) -> None:
        """Move along the time axis by this many widths of the chart."""
        self._left += windows * self._span()
        self._target = None
        self.redraw()

    def scroll_rows(self, rows: int) -> None:
        self._top += rows
        self._hold_scroller.top += rows
        self._target = None
        self.redraw()

    def scroll_holds(self, pages: int) -> None:
        """Scroll only the rows of the crews and the resources."""
        self._hold_scroller.top += pages * self._hold_scroller.page
        self.redraw()

    @property
    def _edge_lines(self) -> int:
        return 2 if self.has_axis else 1

    @property
    def page_rows(self) -> int:
        if self._hold_rows:
            return min(len(self._rows), self._hold_scroller.page)
        return max(1, self.size.height - 2)

    def scroll_hint(self) -> list[KeyHint]:
        """Return a hint for the key bar if a plant has more processors than there are rows."""
        if self.scene is None:
            return []
        instance = self.scene.lanes.schedule.instance
        height = self.styles.height.cells if self.styles.height else 0
        rows = (height or 0) - self._edge_lines
        if instance.plant_keys and chart_row_count(instance, self.scene.shows_holds) > rows:
            return [("PgDn", "scroll")]
        return []

    def _horizon(self) -> float:
        scene = self.scene
        return float(scene.horizon or scene.lanes.schedule.makespan or 1) if scene else 1.0

    def _span(self) -> float:
        return self._horizon() / self.zoom_level

    def draw(self, width: int, height: int) -> list[Line]:
        scene = self.scene
        if scene is None:
            self._rows = {}
            return [title_line("Processors", width), Line(f" {self.placeholder}", look().muted)]

        instance = scene.lanes.schedule.instance
        count = len(instance.processors)
        room = max(1, height - self._edge_lines)
        self._row_height = row_height_for(room, chart_row_count(instance, scene.shows_holds))
        rows = room // self._row_height
        lanes = hold_lane_count(instance) if scene.shows_holds else 0
        self._hold_rows = hold_rows_within(rows, count, lanes)
        rows = min(count, rows - self._hold_rows - 1 if self._hold_rows else rows)
        self._scroll_within_limits(rows, count)

        visible = range(self._top, self._top + rows)
        columns = _label_columns(scene, visible, width)
        window = self._window(instance, max(1, width - columns.left - columns.finish - 2))
        self._rows = {k: self._row(scene, k, columns, window) for k in visible}

        lines = [self._title(scene, visible, width)]
        for row in self._rows.values():
            lines += row.lines
        if self._hold_rows:
            for line in self._hold_lines(scene, columns, window, width):
                lines += [line, Line(), Line()][: self._row_height]
        if self.has_axis:
            lines.append(axis_line(instance, window, columns.left))
        return lines

    def _hold_lines(
        self, scene: ChartScene, columns: ChartColumns, window: TimeWindow, width: int
    ) -> list[Line]:
        """Return the title and the rows of the crews and the resources."""
        schedule = scene.lanes.schedule
        jobs = scene.selected
        if scene.timeline and scene.steps_taken and not jobs:
            jobs = frozenset([scene.timeline.steps[scene.steps_taken - 1].job])
        lanes = self._hold_scroller.visible(scene.lanes.of_holds, self._hold_rows, jobs)
        if scene.timeline:
            placed = frozenset(schedule.sequence[: scene.steps_taken])
            lanes = [
                lane.with_bars([bar for bar in lane.bars if bar.job in placed]) for lane in lanes
            ]
        colouring = scene.lanes.colouring(scene.by_family)
        painter = HoldPainter(schedule.instance, columns, window, colouring, jobs)
        title = self._hold_scroller.title(scene.lanes.of_holds, self._hold_rows, width)
        return [title, *map(painter.line, lanes)]

    def _title(self, scene: ChartScene, visible: range, width: int) -> Line:
        instance = scene.lanes.schedule.instance
        count = len(instance.processors)
        notes = []
        if len(visible) < count:
            notes.append(f"{visible.start + 1}–{visible.stop} of {count:,}")
        if self.zoom_level > 1:
            notes.append(f"zoom ×{self.zoom_level:,}")
        is_dense = any(row.painter and DENSE in row.painter.cells for row in self._rows.values())
        colouring = scene.lanes.colouring(scene.by_family)
        return chart_title(scene.title, width, notes, instance, colouring, is_dense)

    def _window(self, instance: Instance, cells: int) -> TimeWindow:
        """Return the time window, which is kept from step to step."""
        extent = (self._left, self._span(), cells)
        cached = self._cached_window
        if cached is None or cached.instance is not instance or cached.extent != extent:
            cached = _CachedWindow(instance, extent, TimeWindow.of(instance, *extent))
            self._cached_window = cached
        return cached.window

    def _scroll_within_limits(self, rows: int, count: int) -> None:
        """Scroll to what is to be followed, and never beyond the schedule."""
        span = self._span()
        if self._target is not None:
            processor, start, end = self._target
            self._top = keep_in_view(self._top, processor, rows, count)
            if start < self._left or end > self._left + span:
                self._left = max(start - span / 4, end - span * 0.95)
        self._top = max(0, min(self._top, count - rows))
        self._left = max(0.0, min(self._left, self._horizon() - span))

    def _row(
        self, scene: ChartScene, processor: int, columns: ChartColumns, window: TimeWindow
    ) -> ChartRow:
        """Return one row. A step changes two at most, so the others come from the last drawing."""
        timeline = scene.timeline
        taken = scene.steps_taken
        queue = scene.lanes.schedule.steps_by_processor[processor]
        step = timeline.steps[taken - 1] if timeline and taken else None
        pointed_at = step.processor if step and scene.row is None else scene.row
        state = RowState(
            lanes=scene.lanes,
            colouring=scene.lanes.colouring(scene.by_family),
            step_count=timeline.queue_length(processor, taken) if timeline else len(queue),
            current_job=step.job if step and step.processor == processor else None,
            selected=scene.selected,
            is_pointed_at=processor == pointed_at,
            is_retired=timeline is not None and timeline.is_retired(processor, taken),
            marks_makespan=scene.marks_makespan,
            columns=columns,
            window=window,
            height=self._row_height,
        )
        old_row = self._rows.get(processor)
        return old_row if old_row and old_row.state == state else draw_row(processor, state)

    def _processor_at(self, event: events.MouseEvent) -> int:
        return self._top + (event.y - 1) // self._row_height

    def _job_at(self, event: events.MouseEvent) -> int | None:
        row = self._rows.get(self._processor_at(event))
        return row.painter.job_at(event.x - row.state.columns.left) if row and row.painter else None

    def on_click(self, event: events.Click) -> None:
        if (job := self._job_at(event)) is not None:
            self.post_message(self.Picked(job))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if not self._allows_dragging or event.button != _LEFT_BUTTON:
            return
        if (job := self._job_at(event)) is not None:
            self._grab = _Grab(job, event.offset)
            self.capture_mouse()
            self._drag(event, is_dropped=False)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        self._drag(event, is_dropped=False)

    def on_mouse_up(self, event: events.MouseUp) -> None:
        self._drag(event, is_dropped=True)
        if self._grab is not None:
            self._grab = None
            self.release_mouse()

    def _drag(self, event: events.MouseEvent, is_dropped: bool) -> None:
        grab = self._grab
        if grab is None:
            return
        processor = self._processor_at(event)
        row = self._rows.get(processor)
        if row is None or event.offset == grab.origin:
            self.post_message(self.Dragged(grab.job, None, 0.0, is_dropped))
            return
        time = row.state.window.time(max(0.0, event.x - row.state.columns.left + 0.5))
        self.post_message(self.Dragged(grab.job, processor, time, is_dropped))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.post_message(self.Wheeled(event, 1))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.post_message(self.Wheeled(event, -1))


def _label_columns(scene: ChartScene, visible: range, width: int) -> ChartColumns:
    """Return the widths of the columns beside the bars. A narrow chart leaves some out."""
    instance = scene.lanes.schedule.instance
    # Measuring every row keeps the columns still while scrolling, unless there are very many.
    processors = instance.processors
    if len(processors) > _MOST_ROWS_MEASURED:
        processors = processors[visible.start : visible.stop]

    longest_name = max(width_of(processor.name) for processor in processors)
    if scene.shows_holds:
        longest_name = max([longest_name, *map(width_of, [*instance.crews, *instance.resources])])
    name_width = min(longest_name, max(3, width // 7))

    speed_width = 0
    if width >= _LEAST_WIDTH_FOR_SPEEDS and has_speeds(instance):
        speeds = (readable.number(processor.speed, instance) for processor in processors)
        speed_width = min(max(map(width_of, speeds)) + 1, 8)

    group_width = 0
    if width >= _LEAST_WIDTH_FOR_GROUPS and instance.groups:
        labels = [instance.group_names[each.group] for each in processors if each.group is not None]
        labels.append("some" if instance.scaled.eligible_processors else "any")
        group_width = min(max(map(width_of, labels)), width // 12)

    finish_width = scene.finish_width or scene.lanes.finish_width
    return ChartColumns(name_width, speed_width, group_width, finish_width)
