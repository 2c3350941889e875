"""A standalone SVG Gantt chart."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from html import escape
from itertools import islice

from rich.cells import cell_len, set_cell_size

from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report import readable
from ils_tui.report.charts.axis import time_axis
from ils_tui.report.charts.lanes import Lane, Lanes
from ils_tui.report.words import bar_label, outcome_text, rule_title, size_text
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short

Spans = list[tuple[float, float]]

_WIDTH, _MARGIN, _TOP, _ROW, _BAR = 1100, 20, 70, 32, 24
_FOR_DUE_DATES = 10  # above each row
_LETTER = 7  # a generous average width at the font sizes used
_MOST_BARS = 20_000
_MOST_CLOSED = 2_000  # in a row; more would be thinner than a line
_MOST_IN_LEGEND = 14
_MIXED, _CLOSED, _LATE = "#666", "#e4e4e4", "#b00020"
_HATCH = (
    '<defs><pattern id="setup" width="5" height="5" patternUnits="userSpaceOnUse" '
    'patternTransform="rotate(45)"><rect width="5" height="5" fill="#fff"/>'
    '<rect width="1.6" height="5" fill="#777"/></pattern></defs>'
)
_LATE_OUTLINE = f'stroke="{_LATE}" stroke-width="2"'


def schedule_svg(schedule: Schedule, remark: str = "") -> Iterator[str]:
    return _Chart(schedule).lines(remark)


def svg_opening(width: int, height: int, title: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" font-family="Helvetica, Arial, '
        'sans-serif" font-size="12" fill="#222">'
        f"<title>{escape(title)}</title>{_rect(0, 0, width, height, '#fff')}"
    )


def svg_text(x: float, y: float, content: str, extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {extra}>{escape(printable(content))}</text>'


def _rect(x: float, y: float, width: float, height: float, fill: str, extra: str = "") -> str:
    return (
        f'<rect x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" '
        f'fill="{fill}" {extra}/>'
    )


def _dots(left: float, right: float, y: float) -> str:
    return f'<path d="M{left:.1f} {y:.1f}H{right:.1f}" stroke="#555" stroke-dasharray="2 3"/>'


def _due_mark(x: float, y: float, is_late: bool) -> str:
    """A triangle whose tip is at the point."""
    paint = f'fill="{_LATE}"' if is_late else 'fill="#fff" stroke="#555"'
    return f'<path d="M{x:.1f} {y:.1f}l-4 -7h8z" {paint}/>'


def _cropped(text: str, cells: int) -> str:
    text = printable(text)
    return text if cell_len(text) <= cells else set_cell_size(text, cells - 1) + "…"


def _open_parts(left: float, right: float, closed: Spans) -> Spans:
    parts = []
    for begins, ends in islice(closed, bisect_right(closed, left, key=lambda s: s[1]), None):
        if begins >= right:
            break
        parts.append((left, begins))
        left = ends
    return [(a, b) for a, b in [*parts, (left, right)] if a < b]


class _Chart:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._lanes = schedule, Lanes(schedule)
        self._instance = instance = schedule.instance
        self._colouring = self._lanes.colouring()
        self._labels = [
            f"{_cropped(p.name, 24)} ×{format_short(p.speed)}" for p in instance.processors
        ]
        self._finishes = [
            self._lanes.finish_text(finish) if finish or not instance.start else "–"
            for finish in schedule.finish_times
        ]
        widest = max(*map(cell_len, self._labels), 10 * bool(instance.start))
        self._left = _MARGIN + 12 + _LETTER * widest
        self._right = _WIDTH - _MARGIN - 12 - _LETTER * max(6, *map(len, self._finishes))
        self._span = float(schedule.makespan) or 1.0
        self._headroom = _FOR_DUE_DATES * instance.has_due_dates
        self._bottom = _TOP + (_ROW + self._headroom) * len(instance.processors)

    def lines(self, remark: str) -> Iterator[str]:
        instance, schedule = self._instance, self._schedule
        legend = list(self._legend())
        height = self._bottom + 66 + 20 * legend[-1][0]
        title = _cropped(instance.name or "Schedule", 100)
        yield svg_opening(_WIDTH, height, title) + _HATCH
        yield svg_text(_MARGIN, 30, title, 'font-size="18" font-weight="bold"')
        parts = (
            f"{rule_title(schedule.rule)}: {outcome_text(schedule)}",
            remark,
            size_text(instance),
        )
        yield svg_text(_MARGIN, 50, "  ·  ".join(filter(None, parts)), 'fill="#555"')
        yield svg_text(_WIDTH - _MARGIN, _TOP - 6, "finish", 'text-anchor="end" fill="#555"')
        yield from self._axis()
        for processor in range(len(instance.processors)):
            yield from self._row(processor)
        yield from (element for _, element in legend)
        yield "</svg>"

    def _x(self, time: float) -> float:
        return self._left + (self._right - self._left) * time / self._span

    def _axis(self) -> Iterator[str]:
        letters = (self._right - self._left) // _LETTER
        caption, ticks = time_axis(self._instance, 0, self._span, letters)
        for time, label in ticks:
            x = self._x(time)
            yield f'<path d="M{x:.1f} {_TOP - 4}V{self._bottom}" stroke="#ddd"/>'
            yield svg_text(x, self._bottom + 16, label, 'text-anchor="middle" fill="#555"')
        if caption == (self._instance.unit or ""):
            caption = f"time ({caption})" if caption else "time"
        yield svg_text(self._left - 20, self._bottom + 16, caption, 'text-anchor="end" fill="#555"')

    def _row(self, processor: int) -> Iterator[str]:
        y = _TOP + (_ROW + self._headroom) * processor + self._headroom
        lane = self._lanes[processor]
        last = self._schedule.finish_times[processor] == self._schedule.makespan
        weight = 'font-weight="bold" ' * last
        yield svg_text(_MARGIN, y + 16, self._labels[processor])
        yield svg_text(
            _WIDTH - _MARGIN, y + 16, self._finishes[processor], f'{weight}text-anchor="end"'
        )
        most = min(_MOST_CLOSED, 5 * _MOST_BARS // len(self._labels))
        spans = list(islice(lane.closed_spans(0, self._span), most + 1))
        closed = [(self._x(a), self._x(b)) for a, b in spans * (len(spans) <= most)]
        crowded = self._instance.job_count > _MOST_BARS and len(lane.steps) > 500
        if crowded:
            yield from self._density(lane, y)
        yield from (_rect(left, y, right - left, _BAR, _CLOSED) for left, right in closed)
        for index in range(len(lane.steps) * (not crowded)):
            yield from self._bar(lane, index, y, closed)

    def _bar(self, lane: Lane, index: int, y: int, closed: Spans) -> Iterator[str]:
        step, bar, is_late = lane.steps[index], lane.bar(index), lane.late_among(index, index) > 0
        start, setup_end, begin, end = map(self._x, bar[:4])
        name = printable(self._instance.job_name(step.job))
        yield f"<g><title>{escape(f'{name}: {self._times(step)}')}</title>"
        for left, right in _open_parts(start, setup_end, closed):
            yield _rect(left, y + 4, right - left, _BAR - 8, "url(#setup)")
        for left, right in _open_parts(setup_end, begin, closed) * bar.waits:
            yield _dots(left, right, y + _BAR / 2)
        parts = _open_parts(begin, end, closed) or [(begin, end)]
        hue = self._colouring.hue(self._colouring.of(step.job))
        for left, right in parts:
            outline = _LATE_OUTLINE if is_late else 'stroke="#fff" stroke-width="0.8"'
            yield _rect(left, y, right - left, _BAR, hue, outline * (right - left > 3))
        left, right = max(parts, key=lambda part: part[1] - part[0])
        cells, mark = int((right - left - 2) / 6) - 2 * is_late, " !" * is_late
        label = bar_label(name, cells, _cropped)
        if label or is_late:
            style = 'text-anchor="middle" font-size="10" fill="#000"'
            yield svg_text((left + right) / 2, y + 15.5, (label + mark).strip(), style)
        if (due := self._instance.due_of(step.job)) is not None and due <= self._schedule.makespan:
            x = self._x(max(float(due), 0.0))
            yield _due_mark(x, y - 1, is_late)
            if is_late:
                yield f'<path d="M{x:.1f} {y - 5}H{end:.1f}v5" fill="none" stroke="{_LATE}"/>'
        yield "</g>"

    def _times(self, step: Step) -> str:
        instance = self._instance
        parts = [f"start {readable.moment(step.start, instance)}"]
        parts.append(f"setup {readable.length(step.setup, instance)}")
        parts += [f"begin {readable.moment(step.begin, instance)}"] * bool(step.delay_ticks)
        parts.append(f"end {readable.moment(step.end, instance, end=True)}")
        if (due := instance.due_of(step.job)) is not None:
            parts.append(f"due {readable.moment(due, instance, end=True)}")
        if lateness := self._schedule.lateness(step):
            parts.append(f"{readable.length(lateness, instance)} late")
        return ", ".join(parts)

    def _density(self, lane: Lane, y: int) -> Iterator[str]:
        """Too many jobs to draw: each slice shows its share of work, below the rest of its time."""
        width = self._span / 400
        for left in (width * at for at in range(400) if width * at < lane.ends[-1]):
            right = min(left + width, lane.ends[-1])
            first, last = (min(lane.index_at(t), len(lane.steps) - 1) for t in (left, right))
            work = lane.work_until(right, last) - lane.work_until(left, first)
            share = work / (lane.open_before(right) - lane.open_before(left) or 1.0)
            setup, colour = (
                _BAR * max(0.0, 1 - share),
                lane.only_colour(first, last, self._colouring),
            )
            x, size = self._x(left), self._x(right) - self._x(left)
            hue = _MIXED if colour is None else self._colouring.hue(colour)
            yield _rect(x, y, size, setup, "url(#setup)")
            yield _rect(x, y + setup, size, _BAR - setup, hue, 'shape-rendering="crispEdges"')
            if lane.late_among(first, last):
                yield _rect(x, y - 5, size, 3, _LATE)

    def _legend(self) -> Iterator[tuple[int, str]]:
        """Elements with the line of the legend that they are on."""
        colouring, timing = self._colouring, self._instance.scaled.timing

        def swatch(fill: str, extra: str = "") -> str:
            return _rect(0, 0, 18, 12, fill, extra)

        entries = [("setup", swatch("url(#setup)"))]
        entries += [("closed", swatch(_CLOSED))] * bool(timing.closures)
        entries += [("waits for its release", _dots(0, 18, 6))] * bool(timing.releases)
        if timing.dues:
            entries += [("due", _due_mark(9, 10, False)), ("! late", swatch("#fff", _LATE_OUTLINE))]
        for colour, name in enumerate(colouring.names[:_MOST_IN_LEGEND]):
            entries.append((_cropped(name, 24), swatch(colouring.hue(colour))))
        if self._instance.job_count > _MOST_BARS:
            several = "several families" if colouring.by_family else "several groups"
            entries.append((several, swatch(_MIXED)))
        x, line = self._left, 0
        for name, picture in entries:
            width = 40 + _LETTER * cell_len(name)
            if x + width > _WIDTH:
                x, line = self._left, line + 1
            y = self._bottom + 36 + 20 * line
            yield line, f'<g transform="translate({x} {y})">{picture}{svg_text(24, 10, name)}</g>'
            x += width
