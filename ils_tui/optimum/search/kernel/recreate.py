"""Puts each chain of removed jobs back where it costs least."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.chance import below, share
from ils_tui.optimum.search.kernel.costs import added_cost
from ils_tui.optimum.search.kernel.data import NEVER, NONE, Problem, State
from ils_tui.optimum.search.kernel.queues import insert
from ils_tui.optimum.search.kernel.ruin import nearest
from ils_tui.optimum.search.kernel.times import (
    duration,
    is_narrowed,
    option,
    option_count,
    option_duration,
    setup_time,
)

# Some iterations overlook processors, or two jobs could never move to where only both fit well.
_CARELESS, _OVERLOOKED = 0.04, 0.4
_MOST_OPTIONS = 32
_NEIGHBOURS_TRIED = 8
_NO_SETUP_YET = 1 << 62


def recreate(p: Problem, s: State) -> None:
    in_order, is_careless = share(s) < 0.5, share(s) < _CARELESS
    for done in range(s.chain_count):
        pick = done if in_order else done + below(s, s.chain_count - done)
        first, stop = s.chain_from[pick], s.chain_to[pick]
        s.chain_from[pick], s.chain_to[pick] = s.chain_from[done], s.chain_to[done]
        _find_place(p, s, first, stop, is_careless)
        place = s.place
        for at in range(first, stop):
            job = s.removed[first + stop - 1 - at if s.place_is_backwards else at]
            insert(p, s, job, place)
            place = job


def _find_place(p: Problem, s: State, first: int, stop: int, is_careless: bool) -> None:
    """Sets `place` to the node that the chain `removed[first:stop]` should follow."""
    job = s.removed[first]
    s.place_cost = NEVER
    count = option_count(p, job)
    is_sorted = is_narrowed(p, job)
    has_seen_all = count <= _MOST_OPTIONS
    offset = 0 if is_sorted else below(s, count)
    for tried in range(min(count, _MOST_OPTIONS)):
        number = tried + offset - count * (tried + offset >= count)
        processor = option(p, job, number)
        work = option_duration(p, job, number, processor)
        if is_sorted and work * s.least_weight > s.place_cost:
            break
        if added_cost(p, s, processor, 0, work) >= s.place_cost:
            continue
        if is_careless and share(s) < _OVERLOOKED:
            continue
        head, longest = p.jobs + processor, p.longest_scan[processor]
        if s.length[processor] <= longest:
            _try_places(p, s, first, stop, head, s.length[processor] + 1)
        else:
            _try_places(p, s, first, stop, s.before[head], 2 if longest else 1)
            has_seen_all &= not longest
    if not has_seen_all or s.place_cost == NEVER:
        for tried in range(2 * _NEIGHBOURS_TRIED + s.gap_count + 1):
            node = _likely_place(p, s, first, stop, tried)
            if s.owner[node] != NONE:
                _try_places(p, s, first, stop, node, 1)


def _likely_place(p: Problem, s: State, first: int, stop: int, number: int) -> int:
    """Beside cheap neighbours, in the gaps of the ruin, and where the chain came from."""
    if number < 2 * _NEIGHBOURS_TRIED:
        side = number & 1
        other = nearest(p, s, s.removed[stop - 1 if side else first], side, number >> 1)
        return s.before[other] if side else other
    if number < 2 * _NEIGHBOURS_TRIED + s.gap_count:
        return s.gaps[number - 2 * _NEIGHBOURS_TRIED]
    return p.jobs + s.removed_from[first]


def _try_places(p: Problem, s: State, first: int, stop: int, node: int, places: int) -> None:
    """So many places in a row, from the one after `node`."""
    processor, work, within = s.owner[node], 0, 0
    for at in range(first, stop):
        time = duration(p, s.removed[at], processor)
        if time == NONE:
            return
        work += time
        if at > first:
            within += setup_time(p, processor, s.removed[at - 1], s.removed[at])
    front, back = s.removed[first], s.removed[stop - 1]
    for is_backwards in range(1 + (p.is_symmetric and front != back)):
        least, place, before = _NO_SETUP_YET, node, node
        for _ in range(places):
            following = s.after[before]
            added = setup_time(p, processor, before, front) - s.setup[following]
            added += setup_time(p, processor, back, following)
            if added < least:
                least, place = added, before
            before = following
        cost = added_cost(p, s, processor, least + within, work)
        if cost < s.place_cost:
            s.place_cost, s.place, s.place_is_backwards = cost, place, is_backwards
        front, back = back, front
