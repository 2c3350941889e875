"""The search for a cyclic exchange of successors, within one queue, that adds little setup.

A *cut* is a slot whose job gets a new successor. That is one of its neighbours, which is taken
from the job before it, so there is the next cut. The chain closes when the last cut takes the
successor of the first. Three cuts relocate a block, and more rearrange several blocks at once.

As in Lin and Kernighan's method, a chain goes on only while its *gain* is not negative: the setups
that it has removed, less those that it has added, plus what the threshold allows. The chains from
one cut form a tree, which is searched breadth first.
"""

from __future__ import annotations

from ils_tui.solver.local_search.load_kernel.data import NONE
from ils_tui.solver.local_search.load_kernel.neighbours import SUCCESSORS
from ils_tui.solver.local_search.load_kernel.times import setup_time
from ils_tui.solver.local_search.timed_kernel.costs import is_accepted
from ils_tui.solver.local_search.timed_kernel.data import (
    MAX_LINKS,
    MAX_SEGMENTS,
    TOTAL_SETUP,
    TimedProblem,
    TimedState,
)
from ils_tui.solver.local_search.timed_kernel.prices import queue_end_slope
from ils_tui.solver.local_search.timed_kernel.segments import describe_cycle

_ALLOWANCE = 0.4  # as a share of the threshold
_RELOCATION_CUTS = 3


def find_chain(problem: TimedProblem, state: TimedState, job: int) -> bool:
    """Look for an accepted move among the chains whose first cut follows this job."""
    root = state.slot_of[job]
    processor = state.processor_of[job]
    gain = _ALLOWANCE * state.threshold
    if root < state.last_slot[processor]:
        gain += _setup_price(state, processor, root) * _setup_after(state, root)
    state.link_count = 0
    _add_link(state, NONE, root, gain, MAX_SEGMENTS)

    link = 0
    while link < state.link_count:
        if _expand(problem, state, link):
            return True
        link += 1
    return False


def _expand(problem: TimedProblem, state: TimedState, link: int) -> bool:
    """Give the link's job each of its neighbours in turn. Return whether a chain was accepted."""
    cut = state.link_cut[link]
    job = state.node[cut]
    processor = state.processor_of[job]
    price = _setup_price(state, processor, cut)
    listed = 2 * job + SUCCESSORS
    for index in range(problem.neighbour_start[listed], problem.neighbour_start[listed + 1]):
        successor = problem.neighbours[index]
        gain = state.link_gain[link] - price * setup_time(problem, processor, job, successor)
        if gain < 0:
            break
        next_cut = state.slot_of[successor] - 1
        if next_cut == cut or state.processor_of[successor] != processor:
            continue
        max_cuts = state.link_max_cuts[link]
        if not _is_timely(state, cut, next_cut):
            max_cuts = _RELOCATION_CUTS

        next_price = _setup_price(state, processor, next_cut)
        gain += next_price * _setup_after(state, next_cut)
        may_close = gain >= next_price * _closing_setup(problem, state, processor, next_cut)
        may_go_on = _is_best_way_to(problem, state, next_cut, gain)
        if not may_close and not may_go_on:
            continue
        cut_count = _list_cuts(state, link, next_cut)
        if cut_count == NONE or cut_count > max_cuts:
            continue
        if (
            may_close
            and describe_cycle(problem, state, processor, cut_count)
            and is_accepted(problem, state)
        ):
            return True
        if may_go_on and cut_count < max_cuts:
            _add_link(state, link, next_cut, gain, max_cuts)
    return False


def _add_link(state: TimedState, parent: int, cut: int, gain: float, max_cuts: int) -> None:
    link = state.link_count
    state.link_count += 1
    state.link_parent[link] = parent
    state.link_cut[link] = cut
    state.link_gain[link] = gain
    state.link_max_cuts[link] = max_cuts
    state.reached_in[state.node[cut]] = state.iteration
    state.reached_with[state.node[cut]] = gain


def _is_best_way_to(problem: TimedProblem, state: TimedState, cut: int, gain: float) -> bool:
    """Return whether a chain that comes to this cut is worth a link of its own."""
    job = state.node[cut]
    if job >= problem.job_count or state.link_count == MAX_LINKS:
        return False
    return state.reached_in[job] != state.iteration or gain > state.reached_with[job]


def _is_timely(state: TimedState, cut: int, next_cut: int) -> bool:
    """Return whether the jobs of a new arc suit both the time of the one and that of the other.

    A long chain shuffles whole blocks, so it is hardly ever accepted if any of its arcs does not.
    """
    earlier = min(state.open_end[cut], state.open_end[next_cut])
    later = max(state.open_end[cut], state.open_end[next_cut])
    if state.prices_lateness and later > state.due[state.node[cut]]:
        return False
    return state.release[state.node[next_cut + 1]] <= earlier


def _closing_setup(problem: TimedProblem, state: TimedState, processor: int, cut: int) -> int:
    """Return the setup from the job at this cut to the successor of the first."""
    root = state.link_cut[0]
    if root == state.last_slot[processor]:
        return 0
    return setup_time(problem, processor, state.node[cut], state.node[root + 1])


def _setup_after(state: TimedState, slot: int) -> int:
    return state.setup_sum[slot + 1] - state.setup_sum[slot]


def _setup_price(state: TimedState, processor: int, cut: int) -> float:
    """Return the cost of one more point of setup after this slot, which delays the later jobs."""
    slope = state.slope_sum[state.last_slot[processor]] - state.slope_sum[cut]
    return slope + queue_end_slope(state, processor) + state.price[TOTAL_SETUP]


def _list_cuts(state: TimedState, link: int, last_cut: int) -> int:
    """Fill `cuts` from the last one back to the root. Return how many, or NONE if one repeats."""
    state.cuts[0] = last_cut
    count = 1
    while link != NONE:
        if state.link_cut[link] == last_cut:
            return NONE
        state.cuts[count] = state.link_cut[link]
        count += 1
        link = state.link_parent[link]
    return count
