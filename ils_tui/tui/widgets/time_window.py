"""Which stretch of time each cell of a chart shows.

Nights and weekends would fill most of a narrow chart, so time in which the whole plant is closed
shrinks to a cell or two. Elsewhere the scale is even.
"""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate, islice, product
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.report.charts.lanes import Lane

FloatSpans = tuple[tuple[float, float], ...]

_MOST_KINDS_OF_HOURS = 64
_CELLS_PER_GAP = 4  # with fewer, the gaps would crowd out the jobs
_LEAST_CLOSED_SHARE = 0.2  # of the time in view; less is not worth shrinking
_LONG_GAP_SECONDS = 86_400  # a longer gap gets two cells
_TOLERANCE = 1e-9


class TimeWindow(NamedTuple):
    """The stretch of time that a chart shows, divided into cells."""

    edges: tuple[float, ...]
    """When each cell begins, and when the last ends."""
    shrunk: FloatSpans = ()
    """The gaps that have been shrunk, each as its start and its end."""

    @classmethod
    def even(cls, left: float, span: float, cells: int) -> TimeWindow:
        """Return a window whose cells are all equally long."""
        return cls(tuple(left + span * cell / cells for cell in range(cells + 1)))

    @classmethod
    def of(cls, instance: Instance, left: float, span: float, cells: int) -> TimeWindow:
        """Return a window in which the plant's closed time is shrunk, if that is worth it."""
        if not instance.start:
            return cls.even(left, span, cells)
        gaps = _plant_closed_spans(instance, left, left + span, cells // _CELLS_PER_GAP)
        gaps = tuple((start, end) for start, end in gaps if end - start > span / cells)
        closed = sum(end - start for start, end in gaps)
        if not _LEAST_CLOSED_SHARE * span < closed < span * (1 - _TOLERANCE):
            return cls.even(left, span, cells)

        seconds_per_unit = instance.clock.seconds_per_unit
        gap_cells = [
            2 if (end - start) * seconds_per_unit > _LONG_GAP_SECONDS else 1 for start, end in gaps
        ]
        # An open stretch lies before each gap, and one after the last. Some may be empty.
        open_starts = [left, *(end for _, end in gaps)]
        open_ends = [*(start for start, _ in gaps), left + span]
        open_lengths = [
            end - start if end - start > span * _TOLERANCE else 0.0
            for start, end in zip(open_starts, open_ends)
        ]
        open_cells = _share_out(cells - sum(gap_cells), open_lengths)

        edges = []
        for index, start in enumerate(open_starts):
            edges += _even_edges(start, open_lengths[index], open_cells[index])
            if index < len(gaps):
                gap_start, gap_end = gaps[index]
                edges += _even_edges(gap_start, gap_end - gap_start, gap_cells[index])
        return cls((*edges, left + span), gaps)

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
        shrunk_time = sum(end - start for start, end in self.shrunk)
        return (self.right - self.left - shrunk_time) / self.cells

    def time(self, cell: float) -> float:
        """Return the time at a position, which may lie within a cell."""
        index = min(int(cell), self.cells - 1)
        return self.edges[index] + (self.edges[index + 1] - self.edges[index]) * (cell - index)

    def cell(self, time: float) -> float:
        """Return the position of a time, in cells."""
        index = max(0, min(bisect_right(self.edges, time) - 1, self.cells - 1))
        length = self.edges[index + 1] - self.edges[index] or 1.0
        return index + (time - self.edges[index]) / length


def _even_edges(start: float, length: float, cells: int) -> list[float]:
    return [start + length * cell / cells for cell in range(cells)]


def _share_out(cells: int, lengths: list[float]) -> list[int]:
    """Give each stretch that is not empty one cell, and its share of the rest."""
    shares = [1 if length else 0 for length in lengths]
    spare = cells - sum(shares)
    total = sum(lengths)
    given = 0
    for index, length_so_far in enumerate(accumulate(lengths)):
        due = round(spare * length_so_far / total)
        shares[index] += due - given
        given = due
    return shares


def _plant_closed_spans(instance: Instance, left: float, right: float, most: int) -> FloatSpans:
    """Return the spans in which every processor is closed; none, if there are more than `most`."""
    closures = instance.scaled.timing.closures
    processor_of_kind = {closure: processor for processor, closure in closures.items()}
    if len(closures) < len(instance.processors) or len(processor_of_kind) > _MOST_KINDS_OF_HOURS:
        return ()

    most_of_one_processor = 8 * most
    common = [(left, right)]
    for processor in processor_of_kind.values():
        closed_spans = Lane(instance, processor, ()).closed_spans(left, right)
        spans = list(islice(closed_spans, most_of_one_processor + 1))
        if len(spans) > most_of_one_processor:
            return ()
        overlaps = (
            (max(start, other_start), min(end, other_end))
            for (start, end), (other_start, other_end) in product(common, spans)
        )
        common = [(start, end) for start, end in overlaps if start < end]
    return tuple(common) if len(common) <= most else ()
