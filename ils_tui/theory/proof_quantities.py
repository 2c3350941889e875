"""The quantities that the lines of the paper's proofs speak of, and their symbols."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ils_tui.theory.facts import Facts
from ils_tui.util.numbers import ZERO

SYMBOLS = {
    "n": "n",
    "m": "m",
    "alpha": "α",
    "makespan": "T_LS",
    "optimum": "T*",
    "last_finish": "MT_k",
    "last_speed": "s_k",
    "last_setup": "w(*,*;r,j)",
    "last_time": "t(r,j)",
    "other_finish": "MT_i",
    "other_finish_sum": "Σ(i≠k)MT_i",
    "finish_sum": "ΣMT_i",
    "load_sum": "ΣΣ(w(*,*;h,p) + t(h,p)/s_i)",
    "load_limit": "ΣΣ(α + 1/s_i) t(h,p)",
    "assigned_time": "ΣΣt(h,p)",
    "total_time": "Σt",
    "speed_sum": "Σ(i≤n+m)s_i",
    "special_speed_sum": "Σ(i≤n)s_i",
}
"""The paper's symbol for each number in `ProofQuantities`."""


@dataclass(frozen=True)
class ProofQuantities:
    """The value of each of the `SYMBOLS` on one schedule, for one value of T*."""

    n: Fraction
    m: Fraction
    alpha: Fraction
    makespan: Fraction
    optimum: Fraction
    last_finish: Fraction
    last_speed: Fraction
    last_setup: Fraction
    last_time: Fraction
    other_processor: int | None
    """The processor i ≠ k that stops first, so that a claim is tightest for it; None if none."""
    other_finish: Fraction
    other_finish_sum: Fraction
    finish_sum: Fraction
    load_sum: Fraction
    load_limit: Fraction
    assigned_time: Fraction
    total_time: Fraction
    speed_sum: Fraction
    special_speed_sum: Fraction


def gather_quantities(facts: Facts, optimum: Fraction) -> ProofQuantities:
    """Return the quantities of a schedule of the paper's model, taking T* to be `optimum`."""
    schedule = facts.schedule
    scaled = schedule.instance.scaled
    finish_times = schedule.finish_times
    others = [i for i in range(facts.processor_count) if i != facts.last.processor]
    other = min(others, key=finish_times.__getitem__, default=None)
    finish_sum = sum(finish_times, ZERO)
    last_finish = finish_times[facts.last.processor]

    assigned_time = ZERO
    running_time = ZERO
    for queue, speed in zip(schedule.queues, scaled.speeds):
        queue_time = Fraction(sum(scaled.times[job] for job in queue), scaled.ticks_per_unit)
        assigned_time += queue_time
        running_time += queue_time / speed

    return ProofQuantities(
        n=Fraction(scaled.group_count),
        m=Fraction(facts.processor_count - scaled.group_count),
        alpha=facts.alpha,
        makespan=schedule.makespan,
        optimum=optimum,
        last_finish=last_finish,
        last_speed=facts.last_speed,
        last_setup=facts.last.setup,
        last_time=facts.last_time,
        other_processor=other,
        other_finish=ZERO if other is None else finish_times[other],
        other_finish_sum=finish_sum - last_finish,
        finish_sum=finish_sum,
        load_sum=schedule.total_setup + running_time,
        load_limit=facts.alpha * assigned_time + running_time,
        assigned_time=assigned_time,
        total_time=facts.total_time,
        speed_sum=facts.speed_sum,
        special_speed_sum=facts.special_speed_sum,
    )
