"""Simulated annealing, with a heat that finds its own scale."""

from __future__ import annotations

from math import log

from ils_tui.optimum.search.kernel.chance import share
from ils_tui.optimum.search.kernel.data import NEVER, NONE
from ils_tui.optimum.search.timed_kernel.costs import ESTIMATE, change_of_cost
from ils_tui.optimum.search.timed_kernel.data import (
    MAKESPAN,
    TARDINESS,
    TimedProblem,
    TimedState,
)
from ils_tui.optimum.search.timed_kernel.hours import open_before
from ils_tui.optimum.search.timed_kernel.moves import propose
from ils_tui.optimum.search.timed_kernel.queues import make_move, retime

ADAPT_EVERY = 256
"""Iterations between two steps of cooling."""

_HOPELESS = 12  # in units of heat
_WORTH_COUNTING = 0.2  # a change in units of heat; lesser ones would hide the real barriers
_HEAT_STEP = 0.01
_RISE, _RELIEF = 1.015, 0.003
_MOST_PENALTY = 50
_LEAST_PRICE, _MOST_PRICE = 0.01, 1e4  # of tardiness, once it is to be held
_ROUNDING = 1e-9


def anneal(p: TimedProblem, s: TimedState, iterations: int) -> None:
    """The kernel's one entry. With no iterations, it starts over from the queues in `node`."""
    if not iterations:
        for job in range(p.jobs):
            s.owner[job] = NONE
        for k in range(p.processors):
            retime(p, s, k, s.head[k])
        s.best_tardiness = NEVER
        _keep_if_best(p, s)
    for _ in range(iterations):
        s.iteration += 1
        if propose(p, s) and _is_accepted(p, s):
            make_move(p, s)
            if s.total_tardiness <= s.best_tardiness * (1 + _ROUNDING) + 1:
                _keep_if_best(p, s)
        if s.iteration % ADAPT_EVERY == 0:
            s.daring *= s.cooling
            s.heat = min(s.heat * (1 + _HEAT_STEP * ADAPT_EVERY * s.daring), p.horizon)
            if s.goal != TARDINESS:
                _adapt_prices(p, s)


def _is_accepted(p: TimedProblem, s: TimedState) -> bool:
    one = change_of_cost(p, s, 0, ESTIMATE)
    other = change_of_cost(p, s, 1, ESTIMATE) if s.sides > 1 and one < NEVER else 0.0
    heat = s.heat
    if one + other > _HOPELESS * heat:
        return False
    limit = -heat * log(share(s))
    if one + other <= limit:
        one = change_of_cost(p, s, 0, limit - (one + other))
    if s.sides > 1 and one + other <= limit:
        other = change_of_cost(p, s, 1, limit - (one + other))
    if one + other > limit:
        return False
    if one + other > _WORTH_COUNTING * heat:
        s.heat *= 1 - _HEAT_STEP
    return True


def _keep_if_best(p: TimedProblem, s: TimedState) -> None:
    tardiness, makespan, setup = 0.0, 0, 0
    for k in range(p.processors):
        tardiness += s.tardiness[s.last[k]]
        makespan, setup = max(makespan, s.end_moment[k]), setup + s.setups[s.last[k]]
    s.total_tardiness = tardiness
    if (tardiness, makespan, setup) >= (s.best_tardiness, s.best_makespan, s.best_setup):
        return
    must_aim = makespan != s.best_makespan or s.best_tardiness == NEVER
    s.best_tardiness, s.best_makespan, s.best_setup = tardiness, makespan, setup
    for k in range(p.processors):
        if s.is_stale[k]:
            s.is_stale[k], s.best_last[k] = 0, s.last[k]
            for at in range(s.head[k], s.last[k] + 1):
                s.best_node[at] = s.node[at]
        if must_aim and s.goal != TARDINESS:
            s.target[k] = open_before(p, k, makespan - (s.goal == MAKESPAN))


def _adapt_prices(p: TimedProblem, s: TimedState) -> None:
    """Whatever stays worse than in the best schedule pays ever more."""
    is_worse = s.total_tardiness > s.best_tardiness * (1 + _ROUNDING)
    price = s.tardiness_price * (_RISE if is_worse else 1 / _RISE)
    s.tardiness_price = max(_LEAST_PRICE, min(price, _MOST_PRICE))
    for k in range(p.processors):
        if s.finish[s.last[k]] > s.target[k]:
            s.penalty[k] = min(_RISE * s.penalty[k], _MOST_PENALTY * s.load_price[k])
        s.penalty[k] += _RELIEF * (s.load_price[k] - s.penalty[k])
