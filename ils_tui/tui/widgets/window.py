"""Which stretch of time each cell of a chart shows.

Nights and weekends would fill most of a narrow chart, so time in which the whole plant is closed
shrinks to a cell or two. Elsewhere the scale is even.
"""

from __future__ import annotations

from bisect import bisect_right
from itertools import islice
from typing import NamedTuple

from ils_tui.core.instance import Instance
from ils_tui.report.lanes import Lane

Spans = tuple[tuple[float, float], ...]

_MOST_KINDS = 64  # of opening hours
_CELLS_A_GAP = 4  # with fewer, the gaps would crowd out the jobs
_WORTH_SHRINKING = 0.2  # of the time on show
_LONG_GAP_SECONDS = 86_400


class TimeWindow(NamedTuple):
    edges: tuple[float, ...]
    """When each cell begins, and when the last ends."""
    shrunk: Spans = ()

    @classmethod
    def even(cls, left: float, span: float, cells: int) -> TimeWindow:
        return cls(tuple(left + span * cell / cells for cell in range(cells + 1)))

    @classmethod
    def of(cls, instance: Instance, left: float, span: float, cells: int) -> TimeWindow:
        right = left + span
        gaps = _plant_closed(instance, left, right, cells // _CELLS_A_GAP) if instance.start else ()
        gaps = tuple((a, b) for a, b in gaps if b - a > span / cells)
        closed = sum(b - a for a, b in gaps)
        if not _WORTH_SHRINKING * span < closed < span * (1 - 1e-9):
            return cls.even(left, span, cells)
        sizes = [
            1 + ((b - a) * instance.clock.seconds_per_unit > _LONG_GAP_SECONDS) for a, b in gaps
        ]
        begins, ends = [left, *(b for _, b in gaps)], [*(a for a, _ in gaps), right]
        lengths = [b - a if b - a > span * 1e-9 else 0.0 for a, b in zip(begins, ends)]
        # Each open stretch gets a cell, and its share of the rest.
        spare, edges = cells - sum(sizes) - sum(map(bool, lengths)), []
        total, passed, given = sum(lengths), 0.0, 0
        for at, (begin, length) in enumerate(zip(begins, lengths)):
            passed += length
            size = bool(length) + round(spare * passed / total) - given
            given += size - bool(length)
            edges += [begin + length * cell / size for cell in range(size)]
            for a, b in gaps[at : at + 1]:
                edges += [a + (b - a) * cell / sizes[at] for cell in range(sizes[at])]
        return cls((*edges, right), gaps)

    @property
    def left(self) -> float:
        return self.edges[0]

    @property
    def right(self) -> float:
        return self.edges[-1]

    @property
    def cells(self) -> int:
        return len(self.edges) - 1

    @property
    def cell_width(self) -> float:
        """The time in a usual cell."""
        return (self.right - self.left - sum(b - a for a, b in self.shrunk)) / self.cells

    def time(self, cell: float) -> float:
        at = min(int(cell), self.cells - 1)
        return self.edges[at] + (self.edges[at + 1] - self.edges[at]) * (cell - at)

    def cell(self, time: float) -> float:
        at = max(0, min(bisect_right(self.edges, time) - 1, self.cells - 1))
        return at + (time - self.edges[at]) / (self.edges[at + 1] - self.edges[at] or 1.0)


def _plant_closed(instance: Instance, left: float, right: float, most: int) -> Spans:
    """None at all, if there are more than `most`."""
    closures = instance.scaled.timing.closures
    kinds = {closure: k for k, closure in closures.items()}
    if len(closures) < len(instance.processors) or len(kinds) > _MOST_KINDS:
        return ()
    common = [(left, right)]
    for k in kinds.values():
        spans = list(islice(Lane(instance, k, ()).closed_spans(left, right), 8 * most + 1))
        if len(spans) > 8 * most:
            return ()
        overlaps = ((max(a, c), min(b, d)) for a, b in common for c, d in spans)
        common = [(a, b) for a, b in overlaps if a < b]
    return tuple(common) if len(common) <= most else ()
