"""One processor's row of the chart: its label, its queue and its finish time."""

from __future__ import annotations

from typing import NamedTuple

from ils_tui.report import readable
from ils_tui.report.charts.colouring import Colouring
from ils_tui.report.charts.lanes import Lane, Lanes
from ils_tui.report.words import eligibility_text
from ils_tui.tui.line import Line, fit
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.widgets.lane_painter import LanePainter
from ils_tui.tui.widgets.time_window import TimeWindow
from ils_tui.util.numbers import ZERO

TALLEST_ROW = 3
"""The most lines that one processor gets: two for its bars, and a blank one."""

_RETIRED = " retired"


class ChartColumns(NamedTuple):
    """The widths of the columns beside a chart's bars; 0 for one that is left out."""

    name: int
    speed: int
    group: int
    finish: int

    @property
    def left(self) -> int:
        """The cell at which the bars begin."""
        return 3 + self.name + sum(width + 1 for width in (self.speed, self.group) if width)


class RowState(NamedTuple):
    """Everything that a row's picture depends on."""

    lanes: Lanes
    colouring: Colouring
    step_count: int
    """How many steps of the processor's queue are drawn."""
    current_job: int | None
    selected: frozenset[int]
    is_pointed_at: bool
    is_retired: bool
    marks_makespan: bool
    columns: ChartColumns
    window: TimeWindow
    height: int


class ChartRow(NamedTuple):
    """A row as it was drawn. Its painter knows the job in each cell, if there is any."""

    state: RowState
    lines: list[Line]
    painter: LanePainter | None


def draw_row(processor: int, state: RowState) -> ChartRow:
    schedule = state.lanes.schedule
    instance = schedule.instance
    line = _label(processor, state)
    second_line = Line()

    painter = _painter(processor, state)
    if painter is not None:
        line.extend(painter.paint(state.current_job, state.selected))
        if state.height == TALLEST_ROW:
            second_line.pad(state.columns.left)
            second_line.extend(painter.paint(None, state.selected, is_second_line=True))

    end_of_bars = state.columns.left + state.window.cells
    if state.is_retired and end_of_bars - line.width > len(_RETIRED):
        line.add(_RETIRED, look().muted)

    finish = state.lanes[processor].steps[state.step_count - 1].end if state.step_count else ZERO
    finish_text = state.lanes.finish_text(finish) if finish or not instance.start else "–"
    style = BOLD if state.marks_makespan and finish == schedule.makespan else PLAIN
    line.pad(end_of_bars).add(fit(finish_text, state.columns.finish + 1, right=True), style)
    return ChartRow(state, [line, second_line, Line()][: state.height], painter)


def _painter(processor: int, state: RowState) -> LanePainter | None:
    """Return the row's painter, or None if the row has neither a job nor closed time."""
    instance = state.lanes.schedule.instance
    if state.step_count:
        lane = state.lanes[processor]
    elif processor in instance.scaled.timing.closures:
        # Before the first step, a long queue need not be laid out yet.
        lane = Lane(instance, processor, ())
    else:
        return None
    return LanePainter(instance, lane, state.step_count, state.window, state.colouring)


def _label(processor: int, state: RowState) -> Line:
    instance = state.lanes.schedule.instance
    columns = state.columns
    details = instance.processors[processor]
    if state.is_pointed_at:
        line = Line("▶ ", look().accent)
    else:
        line = Line("✗ " if state.is_retired else "  ", look().muted)

    line.add(fit(details.name, columns.name) + " ", look().muted if state.is_retired else BOLD)
    if columns.speed:
        speed = readable.number(details.speed, instance)
        line.add(fit(f"×{speed}", columns.speed) + " ", look().muted)
    if columns.group:
        line.add(fit(eligibility_text(instance, processor), columns.group) + " ", look().muted)
    return line
