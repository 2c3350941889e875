"""The position of the least value in a list that keeps changing, in logarithmic time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from heapq import heapify, heappop, heapreplace


def running_argmin(values: Sequence[int], among: Set[int]) -> Iterator[int]:
    """Yield, each time it is asked, the `k` in `among` with the least `values[k]`.

    On a tie it is the lowest `k`. Between two answers, values may rise and members may leave
    `among`, but no value may fall and no member may join. It ends when `among` is empty.
    """
    heap = [(values[k], k) for k in among]
    heapify(heap)
    while heap:
        value_then, k = heap[0]
        if k not in among:
            heappop(heap)
        elif values[k] != value_then:
            heapreplace(heap, (values[k], k))
        else:
            yield k
