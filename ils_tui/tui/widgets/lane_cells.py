"""One processor's queue as a row of terminal cells.

Each cell shows what runs at its middle. A job that falls between two middles is never dropped:
the cell becomes a density cell, whose height is the share of its time that is work.
"""

from __future__ import annotations

from collections.abc import Container
from itertools import groupby, pairwise

from rich.cells import cell_len
from rich.style import Style

from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short
from ils_tui.report.colouring import Colouring
from ils_tui.report.lanes import Lane
from ils_tui.report.words import bar_label, plural
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import (
    BOLD,
    CLOSED_MARK,
    LATE_MARK,
    SETUP_MARK,
    WAIT_MARK,
    look,
    terminal_text,
)
from ils_tui.tui.widgets.window import TimeWindow

DENSE, CLOSED, IDLE = -1, -2, -3

_HEIGHTS = "▁▂▃▄▅▆▇█"
_CURRENT = Style(bold=True, underline=True)
_WIDEST_SHIFT_CELL = 8 * 3600  # in seconds; in wider cells, nights would come and go by chance


class LanePainter:
    def __init__(
        self, instance: Instance, lane: Lane, count: int, window: TimeWindow, colouring: Colouring
    ) -> None:
        """Only the first `count` steps of the lane are drawn."""
        self._instance = instance
        self._lane = lane
        self._count = count
        self._window = window
        self._colouring = colouring
        closed = self._closed_cells()
        self.cells = self._sample(closed)
        """For each cell, the index of its step, or DENSE, CLOSED or IDLE."""
        self.cells += [CLOSED if is_closed else IDLE for is_closed in closed[len(self.cells) :]]
        while self.cells and self.cells[-1] == IDLE:
            self.cells.pop()

    def _closed_cells(self) -> list[bool]:
        lane, window, instance = self._lane, self._window, self._instance
        if lane.open_time is None:
            return [False] * window.cells
        seconds = window.cell_width * instance.clock.seconds_per_unit
        least = 0.02 if instance.calendars and seconds > _WIDEST_SHIFT_CELL else 0.5
        opened = pairwise(map(lane.open_before, window.edges))
        return [y - x < least * (b - a) for (x, y), (a, b) in zip(opened, pairwise(window.edges))]

    def _sample(self, closed: list[bool]) -> list[int]:
        lane, window, count = self._lane, self._window, self._count
        cells: list[int] = []
        unseen = lane.index_at(window.left)
        for cell in range(window.cells):
            index = min(lane.index_at(window.time(cell + 0.5)), count)
            if closed[cell]:
                # Closed time gives way to a job that would otherwise have no cell.
                index = min(lane.index_at(window.time(cell + 1)), count) - 1
                if index < unseen:
                    cells.append(CLOSED)
                    continue
            if index > unseen:
                cells.append(DENSE)
            elif index < count:
                cells.append(index)
            if index == count:
                break
            unseen = index + 1
        else:
            if min(lane.index_at(window.time(window.cells) * (1 - 1e-12)), count - 1) >= unseen:
                cells[-1] = DENSE if cells[-1] != CLOSED else CLOSED
        return cells

    def job_at(self, cell: int) -> int | None:
        if not 0 <= cell < len(self.cells) or self.cells[cell] in (CLOSED, IDLE):
            return None
        index = self.cells[cell]
        if index == DENSE:
            index = min(self._lane.index_at(self._window.time(cell + 0.5)), self._count - 1)
        return self._lane.steps[index].job

    def paint(self, current: int | None, selected: Container[int], second: bool = False) -> Line:
        """`current` and `selected` are jobs. The `second` line of a tall bar says more of each."""
        line = Line()
        last_cells = {index: cell for cell, index in enumerate(self.cells)}
        for index, run in groupby(self.cells):
            first, size = line.width, len(list(run))
            if index == DENSE:
                self._density(line, first, size, second)
            elif index < 0:
                line.add((CLOSED_MARK if index == CLOSED else " ") * size, look().muted)
            else:
                job, is_last = self._lane.steps[index].job, last_cells[index] < first + size
                mark = _CURRENT if job == current and not second else Style()
                self._step(line, index, size, is_last, second, job in selected, mark)
        return line

    def _step(
        self,
        line: Line,
        index: int,
        size: int,
        is_last: bool,
        second: bool,
        is_selected: bool,
        mark: Style,
    ) -> None:
        """One stretch of it; closed time may cut a step into several."""
        lane, window, first = self._lane, self._window, line.width
        job, moments = lane.steps[index].job, lane.bar(index)
        colour = self._colouring.of(job)
        ink, bar = look().group_text(colour), look().selected
        if not is_selected:
            bar = look().group_bar(colour, self._colouring.is_pale(colour, index))
        middles = [window.time(cell + 0.5) for cell in range(first, first + size)]
        setup = sum(time < moments.setup_end for time in middles) * bool(
            lane.steps[index].setup_ticks
        )
        before_work = sum(time < moments.begin for time in middles) if moments.waits else setup
        # However short its work, a job that ends in view shows one cell of it.
        if is_last and before_work == size and moments.end <= window.time(window.cells + 0.5):
            before_work -= 1
        setup = min(setup, before_work)
        if before_work > setup:
            line.add(SETUP_MARK * setup, ink).add(WAIT_MARK * (before_work - setup), look().muted)
            setup = 0
        is_late = is_last and before_work < size and bool(lane.late_among(index, index))
        is_late = is_late and not second
        label = self._second_label(index) if second else self._instance.job_name(job)
        touches = first > 0 and not before_work and self.cells[first - 1] != CLOSED
        work = size - before_work - is_late
        _job(line, label, setup, work, touches and work > 0, ink, bar, mark)
        line.add(LATE_MARK * is_late, bar + BOLD)

    def _second_label(self, index: int) -> str:
        step = self._lane.steps[index]
        if self._colouring.by_family:
            return self._instance.family_of(step.job)
        job = self._instance.job(step.job)
        return short(job.durations[step.processor] if job.durations else job.time)

    def _density(self, line: Line, first: int, size: int, second: bool) -> None:
        lane, window = self._lane, self._window
        # Each edge between two cells is looked up once: its step, and the work before it.
        end = lane.ends[self._count - 1]
        edges = [min(window.time(cell), end) for cell in range(first, first + size + 1)]
        edges[0] = max(0.0, min(edges[0], edges[1] - window.cell_width / 2))
        steps = [min(lane.index_at(edge), self._count - 1) for edge in edges]
        work, opened = list(map(lane.work_until, edges, steps)), list(map(lane.open_before, edges))
        cells: list[tuple[str, Style]] = []
        for at in range(size):
            share = (work[at + 1] - work[at]) / (opened[at + 1] - opened[at] or 1.0)
            # A colour only if the cell holds no other.
            colour = lane.only_colour(steps[at], steps[at + 1], self._colouring)
            ink = look().muted if colour is None else look().group_text(colour)
            cells.append((_HEIGHTS[max(0, min(7, round(share * 8 - 1 + 1e-9)))], ink))
        if not second:
            first_index = min(lane.index_at(window.time(first)), steps[-1])
            late = lane.late_among(first_index, steps[-1])
            jobs = plural(steps[-1] - first_index + 1, "job")
            labels = (f" {jobs}{f', {late:,} late' * bool(late)} ", f" {jobs} ")
            if label := next((text for text in labels if size >= len(text) + 6), ""):
                at = (size - len(label)) // 2
                cells[at : at + len(label)] = [(letter, BOLD) for letter in label]
            if late:
                cells[-1] = LATE_MARK, look().bad
        for _, run in groupby(cells, key=lambda cell: id(cell[1])):
            glyphs, inks = zip(*run)
            line.add("".join(glyphs), inks[0])


def _job(
    line: Line, name: str, setup: int, work: int, touches: bool, ink: Style, bar: Style, mark: Style
) -> None:
    """The label sits on the work, and reaches back over the setup if it must."""
    line.add("▏" * touches, bar)
    work -= touches
    label = bar_label(terminal_text(name), work + max(0, setup - 1) * (work > 0), crop)
    size = cell_len(label)
    if size <= work:
        filler, before = "=" if look().ascii_only else " ", (work - size) // 2
        line.add(SETUP_MARK * setup, ink).add(filler * before, bar).add(label, bar + mark)
        line.add(filler * (work - size - before), bar)
        return
    split = next(at for at in range(len(label) + 1) if cell_len(label[at:]) <= work)
    line.add(SETUP_MARK * (setup + work - size), ink).add(label[:split], mark)
    line.add(label[split:], bar + mark)
