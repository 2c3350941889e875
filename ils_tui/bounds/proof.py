"""The steps of the paper's proofs, evaluated on the instance at hand."""

from __future__ import annotations

from dataclasses import dataclass

from ils_tui.bounds.conditions import Interval
from ils_tui.bounds.facts import Facts
from ils_tui.core.errors import printable
from ils_tui.core.numbers import ZERO, short

CLAIMS = {
    "busy": "every processor has MT ≥ σ",
    "last-job": "T* ≥ t",
    "last-job-speed": "T* ≥ t/s_k",
    "average": "T* ≥ W/S",
    "total": "ΣMT ≤ (α+2)·W",
}


@dataclass(frozen=True)
class ProofStep:
    id: str
    holds: bool | None
    """None where the interval for T* cannot tell."""
    evidence: str

    @property
    def claim(self) -> str:
        return CLAIMS[self.id]


def proof_steps(facts: Facts | None, optimum: Interval) -> tuple[ProofStep, ...]:
    if facts is None:
        return tuple(ProofStep(step, None, "the instance has no jobs") for step in CLAIMS)
    finish_times, last_start = facts.schedule.finish_times, facts.last.start
    earliest = min(finish_times)
    name = printable(facts.schedule.instance.processors[finish_times.index(earliest)].name)
    busy = earliest >= last_start
    stop = f"{name} stops {'first, ' * busy}at {short(earliest)}"
    on_its_processor = facts.last_time / facts.last_speed
    average = facts.total_time / facts.speed_sum
    total, allowance = sum(finish_times, ZERO), (facts.alpha + 2) * facts.total_time
    steps = (
        ProofStep("busy", busy, f"{stop} {'≥' if busy else '<'} σ = {short(last_start)}"),
        ProofStep(
            "last-job",
            optimum.at_least(facts.last_time),
            f"{optimum}, t = {short(facts.last_time)}",
        ),
        ProofStep(
            "last-job-speed",
            optimum.at_least(on_its_processor),
            f"{optimum}, t/s_k = {short(on_its_processor)}",
        ),
        ProofStep("average", optimum.at_least(average), f"{optimum}, W/S = {short(average)}"),
        ProofStep(
            "total", total <= allowance, f"ΣMT = {short(total)}, (α+2)·W = {short(allowance)}"
        ),
    )
    if facts.schedule.instance.scaled.durations:
        reason = "times are given by processor, so speeds say nothing"
        return (*steps[:2], *(ProofStep(step.id, None, reason) for step in steps[2:]))
    return steps
