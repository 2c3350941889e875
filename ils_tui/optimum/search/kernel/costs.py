"""What the search minimises.

The makespan alone would stall it, because most moves leave that unchanged. So the cost is every
load, plus a penalty on the load above a target just under the best makespan. While it tidies, the
target is that makespan, and the total setup takes the place of the loads.
"""

from __future__ import annotations

from ils_tui.optimum.search.kernel.data import Problem, State
from ils_tui.optimum.search.kernel.queues import changed_node, old_span

_RISE, _RELIEF = 1.015, 0.003
_MOST_PENALTY = 50


def load_cost(s: State, processor: int, load: int) -> float:
    overload = s.penalty[processor] * max(0, load - s.target)
    return overload if s.is_tidying else overload + s.weight[processor] * load


def added_cost(p: Problem, s: State, processor: int, setup: int, work: int) -> float:
    """Of putting that much more on the processor."""
    load = s.span[p.jobs + processor]
    change = load_cost(s, processor, load + setup + work) - load_cost(s, processor, load)
    return change + s.is_tidying * setup


def change_of_cost(p: Problem, s: State) -> float:
    """Of this iteration. Only the processors that it touched are priced again."""
    change = float(s.is_tidying * (s.total_setup - s.old_total_setup))
    for number in range(s.journal_count):
        processor = changed_node(s, number) - p.jobs
        if processor >= 0:
            new = load_cost(s, processor, s.span[p.jobs + processor])
            change += new - load_cost(s, processor, old_span(s, number))
    return change


def adapt_penalties(p: Problem, s: State) -> None:
    """A processor that stays overloaded pays ever more, until some other takes its turn."""
    for k in range(p.processors):
        if s.span[p.jobs + k] > s.target:
            s.penalty[k] = min(_RISE * s.penalty[k], _MOST_PENALTY * s.weight[k])
        s.penalty[k] += _RELIEF * (s.weight[k] - s.penalty[k])
