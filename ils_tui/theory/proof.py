"""Five claims that the paper's proofs rest on, evaluated on one schedule.

They are for the library (`Check.proof`) and for JSON (`proof`, `failed_steps`) only. The app and
the commands' text never name them, but speak of the paper's numbered lines (`worked_proof`).
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ils_tui.theory.conditions import Interval
from ils_tui.theory.facts import Facts
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO, format_short

# MT is a processor's finish time, and σ the start of the job that ends last. See also `Facts`.
CLAIMS = {
    "busy": "every processor has MT ≥ σ",
    "last-job": "T* ≥ t",
    "last-job-speed": "T* ≥ t/s_k",
    "average": "T* ≥ W/S",
    "total": "ΣMT ≤ (α+2)·W",
}


@dataclass(frozen=True)
class ProofStep:
    """One claim that the paper's proofs make, and whether it is true of a schedule.

    Attributes:
        id: One of "busy", "last-job", "last-job-speed", "average" and "total".
        holds: Whether the claim is true; None where that cannot be told.
        evidence: The numbers on both sides of the claim, or the reason why there are none.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.from_dict({"general": 2, "jobs": [3, 3, 2, 2, 2]})
        >>> step = ils_tui.check(instance).proof[3]
        >>> step.claim, step.holds, step.evidence
        ('T* ≥ W/S', True, 'T* = 6, W/S = 6')
    """

    id: str
    holds: bool | None
    evidence: str

    @property
    def claim(self) -> str:
        """The claim, in the paper's symbols."""
        return CLAIMS[self.id]


def proof_steps(facts: Facts | None, optimum: Interval) -> tuple[ProofStep, ...]:
    """Evaluate each of the `CLAIMS`. Without `facts`, the instance has no jobs."""
    if facts is None:
        return tuple(ProofStep(step_id, None, "the instance has no jobs") for step_id in CLAIMS)

    steps = [_busy_step(facts), _optimum_step("last-job", optimum, "t", facts.last_time)]
    steps_with_speeds = [
        _optimum_step("last-job-speed", optimum, "t/s_k", facts.last_time / facts.last_speed),
        _optimum_step("average", optimum, "W/S", facts.total_time / facts.speed_sum),
        _total_step(facts),
    ]
    instance = facts.schedule.instance
    if "done" in instance.plant_keys:
        reason = "some work is 'done', so less than the jobs' times is left"
        untold = [ProofStep(step_id, None, reason) for step_id in CLAIMS if step_id != "busy"]
        return (_busy_step(facts), *untold)
    if instance.scaled.durations:
        reason = "times are given by processor, so speeds say nothing"
        steps_with_speeds = [ProofStep(step.id, None, reason) for step in steps_with_speeds]
    return (*steps, *steps_with_speeds)


def _busy_step(facts: Facts) -> ProofStep:
    finish_times = facts.schedule.finish_times
    earliest = min(finish_times)
    processor = facts.schedule.instance.processors[finish_times.index(earliest)]
    name = printable(processor.name)
    last_start = facts.last.start
    if earliest >= last_start:
        evidence = (
            f"{name} stops first, at {format_short(earliest)} ≥ σ = {format_short(last_start)}"
        )
        return ProofStep("busy", True, evidence)
    return ProofStep(
        "busy", False, f"{name} stops at {format_short(earliest)} < σ = {format_short(last_start)}"
    )


def _optimum_step(step_id: str, optimum: Interval, symbol: str, value: Fraction) -> ProofStep:
    """Evaluate a claim of the form T* ≥ value."""
    return ProofStep(
        step_id, optimum.at_least(value), f"{optimum}, {symbol} = {format_short(value)}"
    )


def _total_step(facts: Facts) -> ProofStep:
    total = sum(facts.schedule.finish_times, ZERO)
    limit = (facts.alpha + 2) * facts.total_time
    return ProofStep(
        "total", total <= limit, f"ΣMT = {format_short(total)}, (α+2)·W = {format_short(limit)}"
    )
