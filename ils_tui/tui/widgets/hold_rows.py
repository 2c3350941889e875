"""The chart's rows for crews and resources, which stand below those of the processors."""

from __future__ import annotations

from collections.abc import Collection
from itertools import groupby, pairwise
from math import ceil
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.report.charts.colouring import Colouring
from ils_tui.report.charts.hold_lanes import HoldBar, HoldLane
from ils_tui.tui.line import Line, fit, title_line
from ils_tui.tui.look import BOLD, CLOSED_MARK, look
from ils_tui.tui.widgets.chart_row import ChartColumns
from ils_tui.tui.widgets.lane_painter import HEIGHTS, least_open_share
from ils_tui.tui.widgets.lines import keep_in_view
from ils_tui.tui.widgets.time_window import TimeWindow

_LEAST_ROWS = 3
_SELECTED_MARK = "▶"


def hold_rows_within(rows: int, processors: int, lanes: int) -> int:
    """Return how many of a chart's rows go to crews and resources. Their title takes one more."""
    fair_share = max(_LEAST_ROWS, rows // 3, rows - processors - 1)
    return max(0, min(lanes, fair_share, rows - 2))


class HoldScroller:
    """Chooses the lanes in view. The crews stay while the resources scroll, if there is room."""

    def __init__(self) -> None:
        self.top = 0
        self.page = 1
        """How many lanes scroll."""
        self._followed: Collection[int] = ()

    def visible(self, lanes: list[HoldLane], rows: int, jobs: Collection[int]) -> list[HoldLane]:
        """Return the lanes in view. Whenever `jobs` changes, scroll to what they hold."""
        crews = [lane for lane in lanes if lane.is_crew]
        staying = crews if 2 * len(crews) <= rows else []
        scrolling = lanes[len(staying) :]
        page = rows - len(staying)
        if page != self.page:
            self.top = 0
        if jobs != self._followed or page != self.page:
            held = [lane for lane in scrolling if any(job in lane.bars_by_job for job in jobs)]
            # Where not all fit, the last one stays in view. That is the scarcest, such as a mould.
            for lane in sorted(held, key=lambda lane: -lane.count):
                self.top = keep_in_view(self.top, scrolling.index(lane), page, len(scrolling))
        self._followed = jobs
        self.page = page
        self.top = max(0, min(self.top, len(scrolling) - page))
        return staying + scrolling[self.top : self.top + page]

    def title(self, lanes: list[HoldLane], rows: int, width: int) -> Line:
        kinds = dict.fromkeys("crews" if lane.is_crew else "resources" for lane in lanes)
        notes = []
        if self.top:
            notes.append(f"↑ {self.top:,}")
        if below := len(lanes) - rows - self.top:
            notes.append(f"↓ {below:,}")
        return title_line(" and ".join(kinds).capitalize(), width, "  ".join([*notes, "T hides"]))


class _Piece(NamedTuple):
    """What some cells in a row show: a bar, which names its processor, or else a mark."""

    mark: str = " "
    processor: int | None = None
    colour: int = 0
    is_selected: bool = False


class HoldPainter:
    """Paints the rows of one drawing of the chart.

    Where the count is 1, a bar names the processor that holds it. Otherwise the height of a cell is
    the most that is in use there, as a share of the count.
    """

    def __init__(
        self,
        instance: Instance,
        columns: ChartColumns,
        window: TimeWindow,
        colouring: Colouring,
        selected: Collection[int],
    ) -> None:
        self._instance = instance
        self._columns = columns
        self._window = window
        self._colouring = colouring
        self._selected = selected
        self._least_open_share = least_open_share(instance, window)

    def line(self, lane: HoldLane) -> Line:
        selected = [lane.bars_by_job[job] for job in self._selected if job in lane.bars_by_job]
        line = Line("▶ " if selected else "  ", look().accent)
        line.add(fit(lane.name, self._columns.left - 3) + " ", BOLD)

        pieces = [self._piece(lane, selected, *span) for span in pairwise(self._window.edges)]
        chosen = [cell for cell, piece in enumerate(pieces) if piece.is_selected]
        if chosen and lane.count > 1:
            pieces[chosen[0]] = _Piece(_SELECTED_MARK, is_selected=True)
        for piece, run in groupby(pieces):
            self._add_piece(line, piece, len(list(run)))
        count = f"of {lane.count:,}" if lane.count > 1 else ""
        return line.add(fit(count, self._columns.finish + 1, right=True), look().muted)

    def _piece(self, lane: HoldLane, selected: list[HoldBar], left: float, right: float) -> _Piece:
        chosen = [bar for bar in selected if bar.start < right and left < bar.end]
        # Closed time gives way to a selected job that starts there, which may have no other cell.
        is_closed = lane.open_share(left, right) < self._least_open_share
        if is_closed and not any(bar.start >= left for bar in chosen):
            return _Piece(CLOSED_MARK)

        if lane.count > 1:
            level = ceil(len(HEIGHTS) * lane.peak(left, right) / lane.count)
            mark = HEIGHTS[level - 1] if level else " "
            return _Piece(mark, is_selected=bool(chosen))

        bars = chosen or lane.bars_within(left, right)
        if not bars:
            return _Piece()
        bar = max(bars, key=lambda bar: min(bar.end, right) - max(bar.start, left))
        return _Piece("", bar.processor, self._colouring.of(bar.job), bool(chosen))

    def _add_piece(self, line: Line, piece: _Piece, size: int) -> None:
        filler = "=" if look().ascii_only else " "
        if piece.processor is None:
            line.add(piece.mark * size, look().accent if piece.is_selected else look().muted)
            return

        style = look().group_bar(piece.colour, self._colouring.is_pale(piece.colour))
        text = Line()
        if piece.is_selected:
            style = look().selected
            text.add(_SELECTED_MARK, style)
        label = Line(self._instance.processors[piece.processor].name, style)
        if not piece.is_selected and label.width < size:
            text.add("▏", style)
        if text.width + label.width <= size:
            text.extend(label)
        line.extend(text).add(filler * (size - text.width), style)
