"""The bound check: a rule's schedule, the interval for T*, and every verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from ils_tui.bounds.conditions import Interval
from ils_tui.bounds.facts import Facts, gather_facts
from ils_tui.bounds.proof import ProofStep, proof_steps
from ils_tui.bounds.theorems import Bound, bound_ids, judge
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import ZERO
from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.schedule import Schedule, run
from ils_tui.core.user_code import load_installed
from ils_tui.optimum.solution import Solution


@dataclass(frozen=True)
class Check:
    schedule: Schedule
    optimum: Solution
    bounds: tuple[Bound, ...]
    proof: tuple[ProofStep, ...]
    facts: Facts | None = field(repr=False)

    @property
    def makespan(self) -> Fraction:
        return self.schedule.makespan

    @property
    def least_alpha(self) -> Fraction:
        return self.facts.least_alpha.value if self.facts else ZERO

    @property
    def alpha(self) -> Fraction:
        """The α that the theorems use: the file's, or else the least."""
        given = self.schedule.instance.alpha
        return self.least_alpha if given is None else given

    @property
    def ratio_range(self) -> tuple[Fraction, Fraction] | None:
        """The least and the greatest that makespan / T* can be. None without jobs."""
        if self.facts is None:
            return None
        return self.makespan / self.optimum.upper, self.makespan / self.optimum.lower

    @property
    def ratio(self) -> Fraction | None:
        """makespan / T*, if T* is proved."""
        return self.ratio_range[0] if self.ratio_range and self.optimum.proved else None

    def bound(self, bound_id: str) -> Bound:
        return {bound.id: bound for bound in self.bounds}[bound_id]


def check(
    instance: Instance,
    rule: str = "ils",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    workers: int | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    checkpoint: Checkpoint = carry_on,
) -> Check:
    """Run `rule`, look for T* for up to `time_limit` seconds (default 10), and judge each bound."""
    from ils_tui.optimum.solve import solve  # `assess` alone should not wait for it

    load_installed()
    schedule = run(instance, rule, checkpoint=checkpoint)
    facts = gather_facts(schedule)
    optimum = solve(
        instance,
        time_limit,
        seed,
        workers=workers,
        on_progress=on_progress,
        known=[schedule],
        checkpoint=checkpoint,
        least_setup=False,
        objective=MAKESPAN,
    )
    return assess(schedule, facts, optimum)


def assess(schedule: Schedule, facts: Facts | None, optimum: Solution) -> Check:
    """The check for one state of the interval. This is cheap, given the facts."""
    interval = Interval(optimum.lower, optimum.upper)
    bounds = tuple(judge(bound, facts, interval) for bound in bound_ids(schedule.rule))
    return Check(schedule, optimum, bounds, proof_steps(facts, interval), facts)
