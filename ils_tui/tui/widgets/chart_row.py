"""One processor's row of the chart: its label, its queue and its finish time."""

from __future__ import annotations

from typing import NamedTuple

from ils_tui.core.numbers import ZERO, short
from ils_tui.report.colouring import Colouring
from ils_tui.report.lanes import Lane, Lanes
from ils_tui.report.words import what_it_runs
from ils_tui.tui.line import Line, fit
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.widgets.lane_cells import LanePainter
from ils_tui.tui.widgets.window import TimeWindow


class ChartColumns(NamedTuple):
    name: int
    speed: int
    group: int
    finish: int

    @property
    def left(self) -> int:
        return 3 + self.name + sum(width + 1 for width in (self.speed, self.group) if width)


class RowState(NamedTuple):
    """Everything that a row's picture depends on."""

    lanes: Lanes
    colouring: Colouring
    length: int
    current: int | None
    selected: frozenset[int]
    is_pointed_at: bool
    retired: bool
    columns: ChartColumns
    window: TimeWindow
    height: int


class ChartRow(NamedTuple):
    state: RowState
    lines: list[Line]
    painter: LanePainter | None


def draw_row(number: int, state: RowState) -> ChartRow:
    schedule, columns = state.lanes.schedule, state.columns
    line, below, painter, finish = _label(number, state), Line(), None, ZERO
    if state.length or number in schedule.instance.scaled.timing.closures:
        # Before the first step, a long queue need not be laid out yet.
        lane = state.lanes[number] if state.length else Lane(schedule.instance, number, ())
        painter = LanePainter(schedule.instance, lane, state.length, state.window, state.colouring)
        finish = lane.steps[state.length - 1].end if state.length else ZERO
        line.extend(painter.paint(state.current, state.selected))
        if state.height == 3:
            below.pad(columns.left).extend(painter.paint(None, state.selected, second=True))
    end = columns.left + state.window.cells
    if state.retired and end - line.width >= 9:
        line.add(" retired", look().muted)
    text = state.lanes.finish_text(finish) if finish or not schedule.instance.start else "–"
    time = fit(text, columns.finish + 1, right=True)
    line.pad(end).add(time, BOLD if finish == schedule.makespan else PLAIN)
    return ChartRow(state, [line, below, Line()][: state.height], painter)


def _label(number: int, state: RowState) -> Line:
    instance, columns = state.lanes.schedule.instance, state.columns
    processor = instance.processors[number]
    line = Line("✗ " if state.retired else "  ", look().muted)
    if state.is_pointed_at:
        line = Line("▶ ", look().accent)
    line.add(fit(processor.name, columns.name) + " ", look().muted if state.retired else BOLD)
    if columns.speed:
        line.add(fit(f"×{short(processor.speed)}", columns.speed) + " ", look().muted)
    if columns.group:
        line.add(fit(what_it_runs(instance, number), columns.group) + " ", look().muted)
    return line
