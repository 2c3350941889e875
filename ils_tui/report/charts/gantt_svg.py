"""A schedule as a standalone SVG Gantt chart."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from html import escape
from itertools import islice, pairwise
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.charts.axis import time_axis
from ils_tui.report.charts.hold_lanes import HoldLane
from ils_tui.report.charts.lanes import Lane, Lanes
from ils_tui.report.charts.svg import svg_opening, svg_rect, svg_text
from ils_tui.report.hold_text import waits_text
from ils_tui.report.measure_text import outcome_text
from ils_tui.report.words import bar_label, has_speeds, rule_title, size_text
from ils_tui.util.errors import printable

# Sizes, in pixels.
_WIDTH = 1100
_MARGIN = 20
_TOP = 70
_ROW_HEIGHT = 32
_BAR_HEIGHT = 24
_DUE_MARK_HEIGHT = 10  # added above each row, if there are due dates
_HOLD_ROW_HEIGHT = 20
_HOLD_BAR_HEIGHT = 16
_HOLDS_GAP = 12  # between the processors and the crews
_LEGEND_LINE_HEIGHT = 20
_LETTER_WIDTH = 7  # a generous average at the font sizes used
_BAR_LETTER_WIDTH = 6

_MOST_BARS = 20_000
"""With more jobs than this, a long queue is drawn as slices of time, and not job by job."""
_LONG_QUEUE = 500
_SLICES = 400
_MOST_CLOSED_SPANS = 100_000
_MOST_CLOSED_SPANS_IN_ROW = 2_000  # more would be thinner than a line
_MOST_COLOURS_IN_LEGEND = 14
_LONGEST_NAME = 24

_MIXED_COLOUR = "#666"
_CLOSED_COLOUR = "#e4e4e4"
_LATE_COLOUR = "#b00020"
_RESOURCE_WAIT_COLOUR = "#0072b2"
_SETUP_FILL = "url(#setup)"
_SETUP_PATTERN = (
    '<defs><pattern id="setup" width="5" height="5" patternUnits="userSpaceOnUse" '
    'patternTransform="rotate(45)"><rect width="5" height="5" fill="#fff"/>'
    '<rect width="1.6" height="5" fill="#777"/></pattern></defs>'
)
_OUTLINE = 'stroke="#fff" stroke-width="0.8"'
_LATE_OUTLINE = f'stroke="{_LATE_COLOUR}" stroke-width="2"'
_NEWEST_OUTLINE = 'stroke="#000" stroke-width="2"'
_NO_SEAMS = 'shape-rendering="crispEdges"'
_GREY_RIGHT_ALIGNED = 'text-anchor="end" fill="#555"'


def schedule_svg(
    schedule: Schedule, remark: str = "", assignments: int | None = None, is_result: bool = True
) -> Iterator[str]:
    """Return the lines of the SVG file. `remark` goes into the subtitle.

    With `assignments`, it is the chart after that many, on the axis and in the size of the whole.
    A schedule that lacks jobs, or is not its rule's result, is called unfinished.
    """
    return _GanttChart(schedule, assignments, is_result and schedule.is_complete).lines(remark)


class _Extent(NamedTuple):
    """A stretch of a row, in pixels."""

    left: float
    right: float

    @property
    def width(self) -> float:
        return self.right - self.left


class _GanttChart:
    """The chart of one schedule: a title, a row for each processor, a time axis and a legend."""

    def __init__(self, schedule: Schedule, assignments: int | None, is_result: bool) -> None:
        instance = schedule.instance
        self._schedule = schedule
        self._instance = instance
        self._assignments = assignments
        self._is_result = is_result
        self._whole_lanes = Lanes(schedule)
        self._drawn = schedule
        self._lanes = self._whole_lanes
        if assignments is not None:
            self._drawn = replace(schedule, steps=schedule.steps[:assignments])
            self._lanes = Lanes(self._drawn)
        self._newest = self._drawn.steps[-1] if assignments else None
        self._colouring = self._lanes.colouring()
        self._time_span = float(schedule.makespan) or 1.0

        self._row_labels = _row_labels(instance)
        self._hold_lanes = self._lanes.of_holds
        hold_labels = map(_hold_label, self._hold_lanes)
        label_letters = max(cell_len(label) for label in [*self._row_labels, *hold_labels])
        if instance.start:  # the axis has a date as its caption, below the labels
            label_letters = max(label_letters, len("Jan 2027"))
        self._left = _MARGIN + 12 + _LETTER_WIDTH * label_letters

        final_labels = [self._finish_label(finish) for finish in schedule.finish_times]
        finish_letters = max(len(label) for label in ["finish", *final_labels])
        if assignments is not None:  # the room must suit every frame alike
            finish_letters = max(finish_letters, self._whole_lanes.finish_width)
        self._right = _WIDTH - _MARGIN - 12 - _LETTER_WIDTH * finish_letters

        self._headroom = _DUE_MARK_HEIGHT if instance.has_due_dates else 0
        self._bottom = _TOP + (_ROW_HEIGHT + self._headroom) * len(instance.processors)
        self._holds_top = self._bottom + _HOLDS_GAP
        if self._hold_lanes:
            self._bottom = self._holds_top + _HOLD_ROW_HEIGHT * len(self._hold_lanes)

    def lines(self, remark: str) -> Iterator[str]:
        legend, legend_lines = self._legend()
        height = self._bottom + 46 + _LEGEND_LINE_HEIGHT * legend_lines
        title = _crop(self._instance.name or "Schedule", 100)
        yield svg_opening(_WIDTH, height, title) + _SETUP_PATTERN
        yield svg_text(_MARGIN, 30, title, 'font-size="18" font-weight="bold"')
        yield svg_text(_MARGIN, 50, self._subtitle(remark), 'fill="#555"')
        yield svg_text(_WIDTH - _MARGIN, _TOP - 6, "finish", _GREY_RIGHT_ALIGNED)
        yield from self._axis()
        for processor in range(len(self._instance.processors)):
            yield from self._row(processor)
        for number, lane in enumerate(self._hold_lanes):
            yield from self._hold_row(lane, self._holds_top + _HOLD_ROW_HEIGHT * number)
        yield from legend
        yield "</svg>"

    def _x(self, time: float) -> float:
        return self._left + (self._right - self._left) * time / self._time_span

    def _extent(self, begins: float, ends: float) -> _Extent:
        return _Extent(self._x(begins), self._x(ends))

    def _finish_label(self, finish: Fraction) -> str:
        return self._whole_lanes.finish_text(finish) if finish or not self._instance.start else "–"

    def _progress_text(self) -> str:
        """Return the outcome, or how far the chart goes if it stands at some assignment."""
        instance = self._instance
        if self._assignments is None and self._is_result:
            return outcome_text(self._schedule)
        text = f"assignment {len(self._drawn.steps):,} of {instance.job_count:,}"
        if self._newest is not None:
            job = _crop(instance.job_name(self._newest.job), _LONGEST_NAME)
            processor = _crop(instance.processors[self._newest.processor].name, _LONGEST_NAME)
            text += f", {job} → {processor}"
        if not self._is_result:
            text += f" (unfinished after {len(self._schedule.steps):,})"
        return text

    def _subtitle(self, remark: str) -> str:
        parts = [f"{rule_title(self._schedule.rule)}: {self._progress_text()}"]
        if remark:
            parts.append(remark)
        parts.append(size_text(self._instance))
        return "  ·  ".join(parts)

    def _axis(self) -> Iterator[str]:
        letters = (self._right - self._left) // _LETTER_WIDTH
        axis = time_axis(self._instance, 0, self._time_span, letters)
        y = self._bottom + 16
        for time, label in axis.ticks:
            x = self._x(time)
            foot = y + 3 if axis.is_dated else self._bottom
            yield f'<path d="M{x:.1f} {_TOP - 4}V{foot}" stroke="#ddd"/>'
            if axis.is_dated:
                is_time_of_day = ":" in label
                style = 'fill="#555"' if is_time_of_day else 'font-weight="bold"'
                yield svg_text(x + 4, y, label, style)
            else:
                yield svg_text(x, y, label, 'text-anchor="middle" fill="#555"')
        caption = axis.caption
        if not axis.is_dated:
            caption = f"time ({caption})" if caption else "time"
        yield svg_text(self._left - 20, y, caption, _GREY_RIGHT_ALIGNED)

    def _row(self, processor: int) -> Iterator[str]:
        y = _TOP + (_ROW_HEIGHT + self._headroom) * processor + self._headroom
        finish_style = 'text-anchor="end"'
        finish = self._drawn.finish_times[processor]
        if self._drawn.steps and finish == self._drawn.makespan:
            finish_style = f'font-weight="bold" {finish_style}'
        yield svg_text(_MARGIN, y + 16, self._row_labels[processor])
        yield svg_text(_WIDTH - _MARGIN, y + 16, self._finish_label(finish), finish_style)

        lane = self._lanes[processor]
        closed = self._closed_extents(lane)
        shading = [_bar_rect(extent, y, _CLOSED_COLOUR) for extent in closed]
        if self._instance.job_count > _MOST_BARS and len(lane.steps) > _LONG_QUEUE:
            yield from self._slices(lane, y)
            yield from shading
        else:
            yield from shading
            for index in range(len(lane.steps)):
                yield from self._job(lane, index, y, closed)

    def _hold_row(self, lane: HoldLane, y: int) -> Iterator[str]:
        """Yield the row of a crew or a resource: who holds it or, of several, how many are held."""
        yield svg_text(_MARGIN, y + 12, _hold_label(lane), 'fill="#555"')
        closed = self._closed_extents(lane)
        for extent in closed:
            yield svg_rect(extent.left, y, extent.width, _HOLD_BAR_HEIGHT, _CLOSED_COLOUR)
        if lane.count > 1 or self._instance.job_count > _MOST_BARS:
            yield from self._hold_profile(lane, y, closed)
            return

        for bar in lane.bars:
            processor = printable(self._instance.processors[bar.processor].name)
            tooltip = printable(f"{lane.name}: {self._instance.job_name(bar.job)} on {processor}")
            yield f"<g><title>{escape(tooltip)}</title>"
            whole = self._extent(bar.start, bar.end)
            parts = _open_parts(whole, closed) or [whole]
            fill = self._colouring.hex_code(self._colouring.of(bar.job))
            for part in parts:
                outline = _OUTLINE if part.width > 3 else ""
                yield svg_rect(part.left, y, part.width, _HOLD_BAR_HEIGHT, fill, outline)
            widest_part = max(parts, key=lambda part: part.width)
            yield from _job_label(processor, widest_part, y - 4, is_late=False)
            yield "</g>"

    def _hold_profile(self, lane: HoldLane, y: int, closed: list[_Extent]) -> Iterator[str]:
        """Yield columns whose height is the share of the count that is in use."""
        moments, _ = lane.profile
        if len(moments) > _SLICES:
            moments = [self._time_span * number / _SLICES for number in range(_SLICES + 1)]
        for begins, ends in pairwise(moments):
            height = _HOLD_BAR_HEIGHT * lane.peak(begins, ends) / lane.count
            top = y + _HOLD_BAR_HEIGHT - height
            for part in _open_parts(self._extent(begins, ends), closed) if height else ():
                yield svg_rect(part.left, top, part.width, height, _MIXED_COLOUR, _NO_SEAMS)

    def _closed_extents(self, lane: Lane | HoldLane) -> list[_Extent]:
        """Return where the processor or crew is closed, or nothing if that is too often to draw."""
        most = min(_MOST_CLOSED_SPANS_IN_ROW, _MOST_CLOSED_SPANS // len(self._row_labels))
        spans = list(islice(lane.closed_spans(0, self._time_span), most + 1))
        if len(spans) > most:
            return []
        return [self._extent(begins, ends) for begins, ends in spans]

    def _job(self, lane: Lane, index: int, y: int, closed: list[_Extent]) -> Iterator[str]:
        """Yield a group with one job's tooltip, setup, wait, work, label and due date."""
        step = lane.steps[index]
        bar = lane.bar(index)
        is_late = lane.late_among(index, index) > 0
        name = printable(self._instance.job_name(step.job))
        tooltip = f"{name}: {self._times_text(step)}"
        yield f"<g><title>{escape(tooltip)}</title>"

        waits = [self._extent(*span) for span in lane.resource_wait_spans(index)]
        for extent in waits:
            for part in _open_parts(extent, closed):
                yield _resource_wait_line(part.left, part.right, y + _BAR_HEIGHT / 2)
        for extent in _open_parts(self._extent(bar.start, bar.setup_end), waits):
            for part in _open_parts(extent, closed):
                yield svg_rect(part.left, y + 4, part.width, _BAR_HEIGHT - 8, _SETUP_FILL)
        if bar.waits:
            for part in _open_parts(self._extent(bar.setup_end, bar.begin), closed):
                yield _dotted_line(part.left, part.right, y + _BAR_HEIGHT / 2)

        work = self._extent(bar.begin, bar.end)
        work_parts = _open_parts(work, closed) or [work]
        fill = self._colouring.hex_code(self._colouring.of(step.job))
        outline = _LATE_OUTLINE if is_late else _OUTLINE
        if step is self._newest:
            outline = _NEWEST_OUTLINE
        for part in work_parts:
            has_room_for_outline = part.width > 3
            yield _bar_rect(part, y, fill, outline if has_room_for_outline else "")

        widest_part = max(work_parts, key=lambda part: part.width)
        yield from _job_label(name, widest_part, y, is_late)
        yield from self._due_date(step, work.right, y, is_late)
        yield "</g>"

    def _due_date(self, step: Step, end_x: float, y: int, is_late: bool) -> Iterator[str]:
        """Yield a mark at the job's due date, and if it is late a line from there to its end."""
        due = self._instance.due_of(step.job)
        if due is None or due > self._schedule.makespan:
            return
        x = self._x(max(float(due), 0.0))
        yield _due_mark(x, y - 1, is_late)
        if is_late:
            path = f"M{x:.1f} {y - 5}H{end_x:.1f}v5"
            yield f'<path d="{path}" fill="none" stroke="{_LATE_COLOUR}"/>'

    def _times_text(self, step: Step) -> str:
        instance = self._instance
        parts = [
            f"start {readable.moment(step.start, instance)}",
            f"setup {readable.length(step.setup, instance)}",
        ]
        if step.job in instance.running_on:
            parts.insert(0, "running")
        if step.delay_ticks:
            parts.append(f"begin {readable.moment(step.begin, instance)}")
        parts.append(f"end {readable.moment(step.end, instance, end=True)}")
        if (due := instance.due_of(step.job)) is not None:
            parts.append(f"due {readable.moment(due, instance, end=True)}")
        if lateness := self._schedule.lateness(step):
            parts.append(f"{readable.length(lateness, instance)} late")
        if waits := waits_text(self._drawn, step):
            parts.append(f"waits for {waits}")
        return ", ".join(parts)

    def _slices(self, lane: Lane, y: int) -> Iterator[str]:
        """Yield a queue that has too many jobs to draw, as equal slices of time."""
        duration = self._time_span / _SLICES
        finish = lane.ends[-1]
        for number in range(_SLICES):
            begins = duration * number
            if begins >= finish:
                return
            yield from self._slice(lane, begins, min(begins + duration, finish), y)

    def _slice(self, lane: Lane, begins: float, ends: float, y: int) -> Iterator[str]:
        """Yield one slice. Its share of work is coloured, and the rest above it is hatched."""
        first = min(lane.index_at(begins), len(lane.steps) - 1)
        last = min(lane.index_at(ends), len(lane.steps) - 1)
        work = lane.work_until(ends, last) - lane.work_until(begins, first)
        open_time = lane.open_before(ends) - lane.open_before(begins)
        work_share = work / (open_time or 1.0)
        setup_height = _BAR_HEIGHT * max(0.0, 1 - work_share)
        work_height = _BAR_HEIGHT - setup_height

        colour = lane.only_colour(first, last, self._colouring)
        fill = _MIXED_COLOUR if colour is None else self._colouring.hex_code(colour)
        extent = self._extent(begins, ends)
        yield svg_rect(extent.left, y, extent.width, setup_height, _SETUP_FILL)
        yield svg_rect(extent.left, y + setup_height, extent.width, work_height, fill, _NO_SEAMS)
        if lane.late_among(first, last):
            yield svg_rect(extent.left, y - 5, extent.width, 3, _LATE_COLOUR)

    def _legend(self) -> tuple[list[str], int]:
        """Return the legend's elements, and how many lines they fill."""
        elements = []
        x = self._left
        line = 0
        for name, picture in self._legend_entries():
            width = 40 + _LETTER_WIDTH * cell_len(name)
            if x + width > _WIDTH:
                x = self._left
                line += 1
            y = self._bottom + 36 + _LEGEND_LINE_HEIGHT * line
            label = svg_text(24, 10, name)
            elements.append(f'<g transform="translate({x} {y})">{picture}{label}</g>')
            x += width
        return elements, line + 1

    def _legend_entries(self) -> Iterator[tuple[str, str]]:
        """Yield the name and the picture of each thing that the chart can show."""
        colouring = self._colouring
        timing = self._instance.scaled.timing
        yield "setup", _swatch(_SETUP_FILL)
        if timing.closures:
            yield "closed", _swatch(_CLOSED_COLOUR)
        if self._hold_lanes:
            yield "waits for a resource or crew", _resource_wait_line(0, 18, 6)
        if timing.releases:
            yield "waits for its release", _dotted_line(0, 18, 6)
        if timing.dues:
            yield "due", _due_mark(9, 10, is_late=False)
            yield "! late", _swatch("#fff", _LATE_OUTLINE)
        for colour, name in enumerate(colouring.names[:_MOST_COLOURS_IN_LEGEND]):
            yield _crop(name, _LONGEST_NAME), _swatch(colouring.hex_code(colour))
        if self._instance.job_count > _MOST_BARS:
            several = "several families" if colouring.by_family else "several groups"
            yield several, _swatch(_MIXED_COLOUR)


def _row_labels(instance: Instance) -> list[str]:
    names = [_crop(processor.name, _LONGEST_NAME) for processor in instance.processors]
    if not has_speeds(instance):
        return names
    speeds = [readable.number(processor.speed, instance) for processor in instance.processors]
    return [f"{name} ×{speed}" for name, speed in zip(names, speeds)]


def _hold_label(lane: HoldLane) -> str:
    name = _crop(lane.name, _LONGEST_NAME)
    return f"{name} ({lane.count:,})" if lane.count > 1 else name


def _open_parts(extent: _Extent, closed: list[_Extent]) -> list[_Extent]:
    """Return the parts of an extent that lie outside the closed ones, which are in order."""
    parts = []
    left = extent.left
    first = bisect_right(closed, left, key=lambda closure: closure.right)
    for closure in islice(closed, first, None):
        if closure.left >= extent.right:
            break
        parts.append(_Extent(left, closure.left))
        left = closure.right
    parts.append(_Extent(left, extent.right))
    return [part for part in parts if part.left < part.right]


def _job_label(name: str, extent: _Extent, y: int, is_late: bool) -> Iterator[str]:
    """Yield as much of the name as fits in the extent, with a mark if the job is late."""
    mark = " !" if is_late else ""
    room = int((extent.width - 2) / _BAR_LETTER_WIDTH) - len(mark)
    label = bar_label(name, room, _crop) + mark
    if label:
        style = 'text-anchor="middle" font-size="10" fill="#000"'
        yield svg_text((extent.left + extent.right) / 2, y + 15.5, label.strip(), style)


def _bar_rect(extent: _Extent, y: int, fill: str, attributes: str = "") -> str:
    return svg_rect(extent.left, y, extent.width, _BAR_HEIGHT, fill, attributes)


def _swatch(fill: str, attributes: str = "") -> str:
    return svg_rect(0, 0, 18, 12, fill, attributes)


def _dotted_line(left: float, right: float, y: float) -> str:
    return f'<path d="M{left:.1f} {y:.1f}H{right:.1f}" stroke="#555" stroke-dasharray="2 3"/>'


def _resource_wait_line(left: float, right: float, y: float) -> str:
    stroke = f'stroke="{_RESOURCE_WAIT_COLOUR}" stroke-width="3"'
    return f'<path d="M{left:.1f} {y:.1f}H{right:.1f}" {stroke}/>'


def _due_mark(x: float, y: float, is_late: bool) -> str:
    """Return a triangle whose tip is at the point."""
    paint = f'fill="{_LATE_COLOUR}"' if is_late else 'fill="#fff" stroke="#555"'
    return f'<path d="M{x:.1f} {y:.1f}l-4 -7h8z" {paint}/>'


def _crop(text: str, letters: int) -> str:
    text = printable(text)
    return text if cell_len(text) <= letters else set_cell_size(text, letters - 1) + "…"
