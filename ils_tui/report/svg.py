"""A standalone SVG Gantt chart."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from rich.cells import cell_len, set_cell_size

from ils_tui.core.errors import printable
from ils_tui.core.numbers import short, spell
from ils_tui.core.schedule import Schedule
from ils_tui.report.lanes import GROUP_COLOURS, Lane, axis_ticks
from ils_tui.report.words import clock_time, rule_title, size_of, with_unit

_WIDTH, _MARGIN, _TOP, _ROW, _BAR = 1100, 20, 70, 32, 24
_LETTER = 7  # a generous average width at the font sizes used
_MOST_BARS = 20_000
_MOST_IN_LEGEND = 14
_MIXED = "#666"
_HATCH = (
    '<defs><pattern id="setup" width="5" height="5" patternUnits="userSpaceOnUse" '
    'patternTransform="rotate(45)"><rect width="5" height="5" fill="#fff"/>'
    '<rect width="1.6" height="5" fill="#777"/></pattern></defs>'
)


def schedule_svg(schedule: Schedule, remark: str = "") -> Iterator[str]:
    return _Chart(schedule).lines(remark)


def _text(x: float, y: float, content: str, extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {extra}>{escape(printable(content))}</text>'


def _rect(x: float, y: float, width: float, height: float, fill: str, extra: str = "") -> str:
    return (
        f'<rect x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" '
        f'fill="{fill}" {extra}/>'
    )


def _colour(group: int) -> str:
    return GROUP_COLOURS[group % len(GROUP_COLOURS)]


def _cropped(text: str, cells: int) -> str:
    text = printable(text)
    return text if cell_len(text) <= cells else set_cell_size(text, cells - 1) + "…"


class _Chart:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._instance = instance = schedule.instance
        self._labels = [f"{_cropped(p.name, 24)} ×{short(p.speed)}" for p in instance.processors]
        self._finishes = [clock_time(finish, instance) for finish in schedule.finish_times]
        self._left = _MARGIN + 12 + _LETTER * max(map(cell_len, self._labels))
        self._right = _WIDTH - _MARGIN - 12 - _LETTER * max(6, *map(len, self._finishes))
        self._span = float(schedule.makespan) or 1.0
        self._bottom = _TOP + _ROW * len(instance.processors)

    def lines(self, remark: str) -> Iterator[str]:
        instance, schedule = self._instance, self._schedule
        legend = list(self._legend())
        height = self._bottom + 66 + 20 * legend[-1][0]
        title = _cropped(instance.name or "Schedule", 100)
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
            f'viewBox="0 0 {_WIDTH} {height}" role="img" font-family="Helvetica, Arial, '
            'sans-serif" font-size="12" fill="#222">'
        )
        yield f"<title>{escape(title)}</title>{_HATCH}{_rect(0, 0, _WIDTH, height, '#fff')}"
        yield _text(_MARGIN, 30, title, 'font-size="18" font-weight="bold"')
        makespan = f"makespan {with_unit(schedule.makespan, instance)}"
        parts = (f"{rule_title(schedule.rule)}: {makespan}", remark, size_of(instance))
        yield _text(_MARGIN, 50, "  ·  ".join(filter(None, parts)), 'fill="#555"')
        yield _text(_WIDTH - _MARGIN, _TOP - 6, "finish", 'text-anchor="end" fill="#555"')
        yield from self._axis()
        for processor in range(len(instance.processors)):
            yield from self._row(processor)
        yield from (element for _, element in legend)
        yield "</svg>"

    def _x(self, time: float) -> float:
        return self._left + (self._right - self._left) * time / self._span

    def _axis(self) -> Iterator[str]:
        for tick in axis_ticks(0, self._span, 14):
            x = self._x(float(tick))
            yield f'<path d="M{x:.1f} {_TOP - 4}V{self._bottom}" stroke="#ddd"/>'
            label = spell(tick) if len(spell(tick)) < 10 else f"{float(tick):g}"
            yield _text(x, self._bottom + 16, label, 'text-anchor="middle" fill="#555"')
        unit = f"time ({self._instance.unit})" if self._instance.unit else "time"
        yield _text(self._left - 14, self._bottom + 16, unit, 'text-anchor="end" fill="#555"')

    def _row(self, processor: int) -> Iterator[str]:
        y = _TOP + _ROW * processor
        lane = Lane(self._schedule.steps_by_processor[processor], self._instance)
        last = self._schedule.finish_times[processor] == self._schedule.makespan
        weight = 'font-weight="bold" ' * last
        yield _text(_MARGIN, y + 16, self._labels[processor])
        yield _text(
            _WIDTH - _MARGIN, y + 16, self._finishes[processor], f'{weight}text-anchor="end"'
        )
        crowded = self._instance.job_count > _MOST_BARS and len(lane.steps) > 500
        yield from self._density(lane, y) if crowded else self._bars(lane, y)

    def _bars(self, lane: Lane, y: int) -> Iterator[str]:
        for index, step in enumerate(lane.steps):
            start, end = self._x(lane.start(index)), self._x(lane.ends[index])
            work = self._x(lane.work_start(index))
            name = printable(self._instance.job_name(step.job))
            times = f"start {short(step.start)}, setup {short(step.setup)}, end {short(step.end)}"
            yield f"<g><title>{escape(name)}: {times}</title>"
            if step.setup_ticks:
                yield _rect(start, y + 4, work - start, _BAR - 8, "url(#setup)")
            outline = 'stroke="#fff" stroke-width="0.8"' * (end - work > 3)
            yield _rect(
                work, y, end - work, _BAR, _colour(self._instance.group_of(step.job)), outline
            )
            if (cells := int((end - work - 2) / 6)) >= min(5, cell_len(name)):
                style = 'text-anchor="middle" font-size="10" fill="#000"'
                yield _text((work + end) / 2, y + 15.5, _cropped(name, cells), style)
            yield "</g>"

    def _density(self, lane: Lane, y: int) -> Iterator[str]:
        """Too many jobs to draw: each slice shows its share of setup above its share of work."""
        width = self._span / 400
        for left in (width * at for at in range(400) if width * at < lane.ends[-1]):
            right = min(left + width, lane.ends[-1])
            first, last = (min(lane.index_at(t), len(lane.steps) - 1) for t in (left, right))
            share = (lane.setup_until(right, last) - lane.setup_until(left, first)) / (right - left)
            setup, group = _BAR * share, lane.only_group(first, last)
            x, size = self._x(left), self._x(right) - self._x(left)
            colour = _MIXED if group is None else _colour(group)
            yield _rect(x, y, size, setup, "url(#setup)")
            yield _rect(x, y + setup, size, _BAR - setup, colour, 'shape-rendering="crispEdges"')

    def _legend(self) -> Iterator[tuple[int, str]]:
        """Elements with the line of the legend that they are on."""
        names = self._instance.list_names[:_MOST_IN_LEGEND]
        entries = [(_cropped(n, 24), _colour(g)) for g, n in enumerate(names)]
        entries += [("several groups", _MIXED)] * (self._instance.job_count > _MOST_BARS)
        x, line = self._left, 0
        for name, fill in [("setup", "url(#setup)"), *entries]:
            width = 40 + _LETTER * cell_len(name)
            if x + width > _WIDTH:
                x, line = self._left, line + 1
            y = self._bottom + 36 + 20 * line
            yield line, _rect(x, y, 18, 12, fill) + _text(x + 24, y + 10, name)
            x += width
