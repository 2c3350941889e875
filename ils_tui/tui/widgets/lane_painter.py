"""One processor's queue as a row of terminal cells.

Each cell shows what runs at its middle. A job that falls between two middles is never dropped:
the cell becomes a density cell, whose height is the share of its time that is work.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Container
from itertools import groupby, pairwise
from typing import NamedTuple

from rich.cells import cell_len
from rich.style import Style

from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.report.charts.colouring import Colouring
from ils_tui.report.charts.lanes import Lane
from ils_tui.report.words import bar_label, plural
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import (
    BOLD,
    CLOSED_MARK,
    LATE_MARK,
    PINNED_MARK,
    RESOURCE_WAIT_MARK,
    RUNNING_MARK,
    SETUP_MARK,
    WAIT_MARK,
    look,
    terminal_text,
)
from ils_tui.tui.widgets.time_window import TimeWindow

# What a cell holds, if it is not the index of one step.
DENSE = -1
CLOSED = -2
IDLE = -3

HEIGHTS = "▁▂▃▄▅▆▇█"
_CURRENT = Style(bold=True, underline=True)
_WIDEST_SHIFT_CELL_SECONDS = 8 * 3600  # in wider cells, nights would come and go by chance


class _BarStyles(NamedTuple):
    """The styles of one job's bar."""

    setup: Style
    work: Style
    label: Style
    """This is added to the style that lies under the label."""


class _BarCells(NamedTuple):
    """How many cells of a bar go to each of its parts, in their order."""

    setup: int
    waiting: int
    work: int


def least_open_share(instance: Instance, window: TimeWindow) -> float:
    """Return the share of a cell's time that must be open, or else it is drawn as closed."""
    if not instance.calendars:
        return 0.5
    seconds = window.cell_width * instance.clock.seconds_per_unit
    return 0.02 if seconds > _WIDEST_SHIFT_CELL_SECONDS else 0.5


class LanePainter:
    """Decides what each cell of a lane shows, and paints the cells.

    Only the first `step_count` steps of the lane are drawn.
    """

    def __init__(
        self,
        instance: Instance,
        lane: Lane,
        step_count: int,
        window: TimeWindow,
        colouring: Colouring,
    ) -> None:
        self._instance = instance
        self._lane = lane
        self._step_count = step_count
        self._window = window
        self._colouring = colouring
        closed = self._closed_cells()
        self.cells = self._sample_steps(closed)
        """For each cell, the index of its step, or DENSE, CLOSED or IDLE."""
        self.cells += [CLOSED if is_closed else IDLE for is_closed in closed[len(self.cells) :]]
        while self.cells and self.cells[-1] == IDLE:
            self.cells.pop()

    def _closed_cells(self) -> list[bool]:
        """Return, for each cell, whether too little of its time is open."""
        window = self._window
        if self._lane.open_time is None:
            return [False] * window.cells
        least_share = least_open_share(self._instance, window)
        open_before = [self._lane.open_before(edge) for edge in window.edges]
        open_lengths = [after - before for before, after in pairwise(open_before)]
        return [
            open_length < least_share * (end - start)
            for open_length, (start, end) in zip(open_lengths, pairwise(window.edges))
        ]

    def _sample_steps(self, closed: list[bool]) -> list[int]:
        """Return what the cells hold, as far as the last step reaches."""
        lane = self._lane
        window = self._window
        count = self._step_count
        cells: list[int] = []
        first_unseen = lane.index_at(window.left)
        for cell in range(window.cells):
            index = min(lane.index_at(window.time(cell + 0.5)), count)
            if closed[cell]:
                # Closed time gives way to a job that would otherwise have no cell.
                index = min(lane.index_at(window.time(cell + 1)), count) - 1
                if index < first_unseen:
                    cells.append(CLOSED)
                    continue
            if index > first_unseen:
                cells.append(DENSE)
            elif index < count:
                cells.append(index)
            if index == count:
                return cells
            first_unseen = index + 1

        # A job may begin between the last cell's middle and the right edge.
        just_before_edge = window.time(window.cells) * (1 - 1e-12)
        if min(lane.index_at(just_before_edge), count - 1) >= first_unseen and cells[-1] != CLOSED:
            cells[-1] = DENSE
        return cells

    def job_at(self, cell: int) -> int | None:
        if not 0 <= cell < len(self.cells) or self.cells[cell] in (CLOSED, IDLE):
            return None
        index = self.cells[cell]
        if index == DENSE:
            index = min(self._lane.index_at(self._window.time(cell + 0.5)), self._step_count - 1)
        return self._lane.steps[index].job

    def paint(
        self, current_job: int | None, selected: Container[int], is_second_line: bool = False
    ) -> Line:
        """Return the lane's line. The second line of a tall row says more of each job."""
        line = Line()
        last_cells = {index: cell for cell, index in enumerate(self.cells)}
        for index, run in groupby(self.cells):
            size = len(list(run))
            if index == DENSE:
                self._add_dense_cells(line, size, is_second_line)
            elif index in (CLOSED, IDLE):
                line.add((CLOSED_MARK if index == CLOSED else " ") * size, look().muted)
            else:
                job = self._lane.steps[index].job
                is_current = job == current_job and not is_second_line
                styles = self._styles(index, job in selected, is_current)
                is_last_piece = last_cells[index] < line.width + size
                self._add_piece(line, index, size, is_last_piece, is_second_line, styles)
        return line

    def _styles(self, index: int, is_selected: bool, is_current: bool) -> _BarStyles:
        colour = self._colouring.of(self._lane.steps[index].job)
        if is_selected:
            work = look().selected
        else:
            work = look().group_bar(colour, self._colouring.is_pale(colour, index))
        return _BarStyles(look().group_text(colour), work, _CURRENT if is_current else Style())

    def _add_piece(
        self,
        line: Line,
        index: int,
        size: int,
        is_last_piece: bool,
        is_second_line: bool,
        styles: _BarStyles,
    ) -> None:
        """Add one piece of a step's bar. Closed time may cut a bar into several."""
        cells = range(line.width, line.width + size)
        wait_cells = self._add_resource_waits(line, index, cells, is_last_piece, styles)
        size -= wait_cells
        if not size:
            return

        first = line.width
        setup, waiting, work = self._divide_piece(index, range(first, first + size), is_last_piece)
        has_late_mark = (
            is_last_piece
            and work > 0
            and not is_second_line
            and self._lane.late_among(index, index)
        )
        if has_late_mark:
            work -= 1

        job = self._lane.steps[index].job
        touches_previous = first > 0 and self.cells[first - 1] != CLOSED and not wait_cells
        mark = "▏" if touches_previous and not (setup or waiting) else ""
        if not is_second_line and self._instance.fixed_processor(job) is not None:
            mark = RUNNING_MARK if job in self._instance.running_on else PINNED_MARK
        if mark and work > 0:
            line.add(mark, styles.work)
            if setup:  # the mark stands for the first cell of the setup
                setup -= 1
            elif waiting:
                waiting -= 1
            else:
                work -= 1
        if waiting:
            line.add(SETUP_MARK * setup, styles.setup).add(WAIT_MARK * waiting, look().muted)
            setup = 0

        label = self._second_label(index) if is_second_line else self._instance.job_name(job)
        _add_labelled_bar(line, label, setup, work, styles)
        if has_late_mark:
            line.add(LATE_MARK, styles.work + BOLD)

    def _add_resource_waits(
        self, line: Line, index: int, cells: range, is_last_piece: bool, styles: _BarStyles
    ) -> int:
        """Add the cells up to the last wait for a resource or a crew, and return their number."""
        if not self._instance.has_resources:
            return 0
        window = self._window
        if is_last_piece and self._lane.ends[index] <= window.time(window.cells + 0.5):
            cells = cells[:-1]  # one is left for the work
        spans = list(self._lane.resource_wait_spans(index))
        middles = [window.time(cell + 0.5) for cell in cells]
        waits = [any(start <= middle < end for start, end in spans) for middle in middles]
        while waits and not waits[-1]:
            waits.pop()
        for is_wait in waits:
            if is_wait:
                line.add(RESOURCE_WAIT_MARK, look().accent)
            else:
                line.add(SETUP_MARK, styles.setup)
        return len(waits)

    def _divide_piece(self, index: int, cells: range, is_last_piece: bool) -> _BarCells:
        window = self._window
        moments = self._lane.bar(index)
        middles = [window.time(cell + 0.5) for cell in cells]
        setup = 0
        if self._lane.steps[index].setup_ticks:
            setup = bisect_left(middles, moments.setup_end)
        before_work = bisect_left(middles, moments.begin) if moments.waits else setup

        # However short its work, a job that ends in view shows one cell of it.
        has_no_work = is_last_piece and before_work == len(cells)
        if has_no_work and moments.end <= window.time(window.cells + 0.5):
            before_work -= 1
        setup = min(setup, before_work)
        return _BarCells(setup, before_work - setup, len(cells) - before_work)

    def _second_label(self, index: int) -> str:
        step = self._lane.steps[index]
        if self._colouring.by_family:
            return self._instance.family_of(step.job)
        job = self._instance.job(step.job)
        time = job.durations[step.processor] if job.durations else job.time
        return readable.number(time * job.share_left if job.done else time, self._instance)

    def _add_dense_cells(self, line: Line, size: int, is_second_line: bool) -> None:
        lane = self._lane
        window = self._window
        first = line.width
        last_index = self._step_count - 1

        # Each edge between two cells is looked up once: its step, and the work before it.
        end = lane.ends[last_index]
        edges = [min(window.time(cell), end) for cell in range(first, first + size + 1)]
        edges[0] = max(0.0, min(edges[0], edges[1] - window.cell_width / 2))
        indices = [min(lane.index_at(edge), last_index) for edge in edges]
        work_before = [lane.work_until(edge, index) for edge, index in zip(edges, indices)]
        open_before = [lane.open_before(edge) for edge in edges]

        glyphs = []
        styles = []
        for cell in range(size):
            open_length = open_before[cell + 1] - open_before[cell] or 1.0
            share = (work_before[cell + 1] - work_before[cell]) / open_length
            glyphs.append(HEIGHTS[max(0, min(7, round(share * 8 - 1 + 1e-9)))])
            # A colour only if the cell holds no other.
            colour = lane.only_colour(indices[cell], indices[cell + 1], self._colouring)
            styles.append(look().muted if colour is None else look().group_text(colour))

        if not is_second_line:
            first_index = min(lane.index_at(window.time(first)), indices[-1])
            late = lane.late_among(first_index, indices[-1])
            label = _dense_label(indices[-1] - first_index + 1, late, size)
            start = (size - len(label)) // 2
            glyphs[start : start + len(label)] = label
            styles[start : start + len(label)] = [BOLD] * len(label)
            if late:
                glyphs[-1] = LATE_MARK
                styles[-1] = look().bad

        # Cells of one style are added together, which is quicker on a long schedule.
        start = 0
        for cell in range(1, size + 1):
            if cell == size or styles[cell] is not styles[start]:
                line.add("".join(glyphs[start:cell]), styles[start])
                start = cell


def _dense_label(job_count: int, late_count: int, size: int) -> str:
    """Return the fullest count of jobs that leaves three cells on either side, or ""."""
    jobs = plural(job_count, "job")
    labels = [f" {jobs} "]
    if late_count:
        labels.insert(0, f" {jobs}, {late_count:,} late ")
    return next((label for label in labels if size >= len(label) + 6), "")


def _add_labelled_bar(line: Line, name: str, setup: int, work: int, styles: _BarStyles) -> None:
    """Add a setup and its work. The label sits on the work, and over the setup if it must."""
    room = work + max(0, setup - 1) if work > 0 else 0
    label = bar_label(terminal_text(name), room, crop)
    size = cell_len(label)
    if size <= work:
        filler = "=" if look().ascii_only else " "
        before = (work - size) // 2
        line.add(SETUP_MARK * setup, styles.setup)
        line.add(filler * before, styles.work)
        line.add(label, styles.work + styles.label)
        line.add(filler * (work - size - before), styles.work)
    else:
        split = next(index for index in range(len(label) + 1) if cell_len(label[index:]) <= work)
        line.add(SETUP_MARK * (setup + work - size), styles.setup)
        line.add(label[:split], styles.label)
        line.add(label[split:], styles.work + styles.label)
