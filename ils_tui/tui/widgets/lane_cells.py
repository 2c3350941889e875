"""One processor's queue as a row of terminal cells.

Each cell shows what runs at its middle. A job that falls between two middles is never dropped:
the cell becomes a density cell, whose height is the share of its time that is work.
"""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len
from rich.style import Style

from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short
from ils_tui.report.lanes import Lane
from ils_tui.report.words import plural
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import BOLD, look, spell

DENSE = -1
_HEIGHTS = "▁▂▃▄▅▆▇█"
_CURRENT = Style(bold=True, underline=True)


class Window(NamedTuple):
    """The stretch of time on show, and the number of cells that it fills."""

    left: float
    span: float
    cells: int

    def time(self, cell: float) -> float:
        return self.left + self.span * cell / self.cells


class LanePainter:
    def __init__(self, instance: Instance, lane: Lane, count: int, window: Window) -> None:
        """Only the first `count` steps of the lane are drawn."""
        self._instance = instance
        self._lane = lane
        self._count = count
        self._window = window
        self.cells = self._sample()
        """For each cell, the index of its step, or DENSE."""

    def _sample(self) -> list[int]:
        lane, window, count = self._lane, self._window, self._count
        cells: list[int] = []
        unseen = lane.index_at(window.left)
        for cell in range(window.cells):
            index = min(lane.index_at(window.time(cell + 0.5)), count)
            if index > unseen:
                cells.append(DENSE)
            elif index < count:
                cells.append(index)
            if index == count:
                break
            unseen = index + 1
        else:
            if min(lane.index_at(window.time(window.cells) * (1 - 1e-12)), count - 1) >= unseen:
                cells[-1] = DENSE
        return cells

    def job_at(self, cell: int) -> int | None:
        if not 0 <= cell < len(self.cells):
            return None
        index = self._lane.index_at(self._window.time(cell + 0.5))
        return self._lane.steps[min(index, self._count - 1)].job

    def paint(self, current: int | None, selected: int | None, second: bool = False) -> Line:
        """`current` and `selected` are jobs. The `second` line of a tall bar gives times."""
        line = Line()
        for index, run in groupby(self.cells):
            first, size = line.width, len(list(run))
            if index == DENSE:
                self._density(line, first, size, second)
                continue
            job = self._lane.steps[index].job
            group = self._instance.group_of(job)
            # Jobs of no group fill whole rows with one colour, so every other one is paler.
            is_pale = group == len(self._instance.groups) and index % 2 == 1
            bar = look().selected if job == selected else look().group_bar(group, is_pale)
            label = self._time(index) if second else self._instance.job_name(job)
            work_start = self._lane.work_start(index)
            setup = sum(self._window.time(c + 0.5) < work_start for c in range(first, first + size))
            # However short its work, a job that ends in view shows one cell of it.
            setup -= setup == size and self._lane.ends[index] <= self._window.time(
                first + size + 0.5
            )
            text_style = _CURRENT if job == current and not second else Style()
            _job(line, label, setup, size - setup, look().group_ink(group), bar, text_style)
        return line

    def _time(self, index: int) -> str:
        step = self._lane.steps[index]
        job = self._instance.job(step.job)
        return short(job.durations[step.processor] if job.durations else job.time)

    def _density(self, line: Line, first: int, size: int, second: bool) -> None:
        lane, window = self._lane, self._window
        end = lane.ends[self._count - 1]
        last_index = min(lane.index_at(window.time(first + size)), self._count - 1)
        label = f" {plural(last_index - lane.index_at(window.time(first)) + 1, 'job')} "
        label_at = (
            first + (size - len(label)) // 2 if size >= len(label) + 6 and not second else -99
        )
        # Each edge between two cells is looked up once: its step, and the setup before it.
        edges = [min(window.time(cell), end) for cell in range(first, first + size + 1)]
        edges[0] = max(0.0, min(edges[0], edges[1] - window.span / window.cells / 2))
        steps = [min(lane.index_at(edge), self._count - 1) for edge in edges]
        setups = list(map(lane.setup_until, edges, steps))
        cells: list[tuple[str, Style]] = []
        for at in range(size):
            if 0 <= first + at - label_at < len(label):
                cells.append((label[first + at - label_at], BOLD))
                continue
            share = (setups[at + 1] - setups[at]) / (edges[at + 1] - edges[at] or 1.0)
            # A group's colour only if the cell holds no other group.
            group = lane.only_group(steps[at], steps[at + 1])
            ink = look().muted if group is None else look().group_ink(group)
            cells.append((_HEIGHTS[max(0, min(7, round(7 - share * 8)))], ink))
        for _, run in groupby(cells, key=lambda cell: id(cell[1])):
            glyphs, inks = zip(*run)
            line.add("".join(glyphs), inks[0])


def _job(line: Line, name: str, setup: int, work: int, ink: Style, bar: Style, mark: Style) -> None:
    """The label sits on the work, and reaches back over the setup if it must."""
    edge = "▏" if not setup and line.width else ""
    work -= len(edge)
    label = _label(name, work + max(0, setup - 1))
    size = cell_len(label)
    line.add(edge, bar)
    if size <= work:
        filler, before = "=" if look().ascii_only else " ", (work - size) // 2
        line.add("░" * setup, ink).add(filler * before, bar).add(label, bar + mark)
        line.add(filler * (work - size - before), bar)
        return
    split = next(at for at in range(len(label) + 1) if cell_len(label[at:]) <= work)
    line.add("░" * (setup + work - size), ink).add(label[:split], mark).add(
        label[split:], bar + mark
    )


def _label(name: str, room: int) -> str:
    name = spell(name)
    if cell_len(name) <= room:
        return name
    first_word = name.partition(" ")[0]
    if cell_len(first_word) <= room and len(first_word) > 2:
        return first_word
    # A number that is cut short would name another job.
    return crop(name, room) if room >= 5 and not name[-1].isdigit() else ""
