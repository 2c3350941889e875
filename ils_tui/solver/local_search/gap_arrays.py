"""The fields of a `TimedProblem` that come from closed time: lists of gaps, and their buckets."""

from __future__ import annotations

from itertools import islice
from math import ceil
from typing import NamedTuple

import numpy as np

from ils_tui.solver.local_search.arrays import Fields, ints, list_starts
from ils_tui.solver.setup_matrix import Array
from ils_tui.solver.time_grid import TimeGrid

_MAX_GAPS = 100_000  # in all lists together, since each takes microseconds to find
_MIN_GAPS = 200  # that a list may hold, however many lists there are
_BUCKETS_A_GAP = 4


class _GapList(NamedTuple):
    """One processor's closed spans in points, and how to go on where the list ends."""

    begins: Array
    cut_points: Array
    length_sums: Array
    until: int
    stretch: float

    @property
    def bucket_bits(self) -> int:
        return (self.until // (_BUCKETS_A_GAP * len(self.begins))).bit_length()

    def last_gaps(self, places: Array) -> Array:
        """Return, for each bucket, the last gap whose place is not after the bucket's beginning."""
        bucket_begins = np.arange((self.until >> self.bucket_bits) + 2) << self.bucket_bits
        return np.searchsorted(places, bucket_begins, side="right") - 1


def gap_fields(grid: TimeGrid, horizon: int) -> Fields:
    """Return the closed time up to the horizon. Processors that close alike share their list."""
    closures = [grid.scaled.timing.closures.get(k) for k in range(len(grid.scaled.speeds))]
    processor_by_closure = {closure: k for k, closure in enumerate(closures)}
    max_gaps = max(_MIN_GAPS, _MAX_GAPS // len(processor_by_closure))
    lists = [_gap_list(grid, k, horizon, max_gaps) for k in processor_by_closure.values()]
    number_by_closure = {closure: number for number, closure in enumerate(processor_by_closure)}
    list_of = ints(number_by_closure[closure] for closure in closures)

    first_gaps = list_starts(ints(len(gaps.begins) for gaps in lists))
    by_moment = [first + gaps.last_gaps(gaps.begins) for first, gaps in zip(first_gaps, lists)]
    by_open = [first + gaps.last_gaps(gaps.cut_points) for first, gaps in zip(first_gaps, lists)]
    return {
        "ever_closes": ints(closure is not None for closure in closures),
        "listed_until": ints(gaps.until for gaps in lists)[list_of],
        "listed_open_time": ints(gaps.until - gaps.length_sums[-1] for gaps in lists)[list_of],
        "stretch": np.array([gaps.stretch for gaps in lists])[list_of],
        "first_bucket": list_starts(ints(map(len, by_moment)))[list_of],
        "bucket_bits": ints(gaps.bucket_bits for gaps in lists)[list_of],
        "gap_begin": np.concatenate([gaps.begins for gaps in lists]),
        "gap_cut_point": np.concatenate([gaps.cut_points for gaps in lists]),
        "gap_length_sum": np.concatenate([gaps.length_sums for gaps in lists]),
        "gap_by_moment": np.concatenate(by_moment),
        "gap_by_open_time": np.concatenate(by_open),
    }


def _gap_list(grid: TimeGrid, processor: int, horizon: int, max_gaps: int) -> _GapList:
    """List the processor's closed spans. Any beyond `max_gaps` are spread evenly over the rest."""
    open_time = grid.scaled.open_times[processor]
    spans = [(0, 0)]
    until = horizon
    stretch = 1.0
    if open_time is not None:
        own_horizon = ceil(grid.time(horizon) * grid.scaled.own_ticks_per_unit(processor))
        spans.extend(islice(open_time.closed_spans(0, own_horizon), max_gaps))
        _, last_end = spans[-1]
        open_after = open_time.open_before(own_horizon) - open_time.open_before(last_end)
        if len(spans) > max_gaps and open_after > 0:
            until = grid.from_own_ticks(last_end, processor)
            stretch = min(own_horizon - last_end, horizon * open_after) / open_after

    in_points = [
        [min(grid.from_own_ticks(moment, processor), until) for moment in span] for span in spans
    ]
    begins, ends = np.array([*in_points, [until, until]], np.int64).T
    length_sums = np.cumsum(ends - begins)
    return _GapList(begins, ends - length_sums, length_sums, until, stretch)
