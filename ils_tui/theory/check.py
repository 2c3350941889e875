"""The bound check: a rule's schedule, the interval for T*, and every verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from ils_tui.dispatch.rules import DEFAULT_RULE, run
from ils_tui.model.instance import Instance
from ils_tui.model.objectives import LEAST_MAKESPAN
from ils_tui.model.schedule import Schedule
from ils_tui.plugins.installed import load_installed
from ils_tui.solver.solution import Solution
from ils_tui.theory.conditions import Interval
from ils_tui.theory.facts import Facts, gather_facts
from ils_tui.theory.proof import ProofStep, proof_steps
from ils_tui.theory.theorems import Bound, bound_ids, judge_bound
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


@dataclass(frozen=True)
class Check:
    """A rule's schedule, compared with the least makespan T* and with every bound on their ratio.

    Attributes:
        schedule: The rule's schedule.
        optimum: The best schedule found, with the interval in which T* lies.
        bounds: Each bound, with its verdict.
        proof: Five claims that the paper's proofs rest on, with whether each is true here.
        facts: The quantities that the bounds are made of; None if there are no jobs.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.from_dict({"general": 2, "jobs": [3, 3, 2, 2, 2]})
        >>> result = ils_tui.check(instance, "lpt")
        >>> result.makespan, result.optimum.upper, result.ratio
        (Fraction(7, 1), Fraction(6, 1), Fraction(7, 6))
    """

    schedule: Schedule
    optimum: Solution
    bounds: tuple[Bound, ...]
    proof: tuple[ProofStep, ...]
    facts: Facts | None = field(repr=False)

    @property
    def makespan(self) -> Fraction:
        """The makespan of the rule's schedule."""
        return self.schedule.makespan

    @property
    def least_alpha(self) -> Fraction:
        """The least α for which every setup is at most α × its job's time."""
        return self.schedule.instance.least_alpha

    @property
    def alpha(self) -> Fraction:
        """The α that the theorems use: the file's, or else the least."""
        return self.schedule.instance.alpha_in_force

    @property
    def ratio_range(self) -> tuple[Fraction, Fraction] | None:
        """The least and the greatest that makespan / T* can be. None without jobs."""
        if self.facts is None:
            return None
        return self.makespan / self.optimum.upper, self.makespan / self.optimum.lower

    @property
    def ratio(self) -> Fraction | None:
        """The ratio makespan / T*. None if T* is not proved, or if there are no jobs."""
        if self.facts is None or not self.optimum.proved:
            return None
        return self.makespan / self.optimum.upper

    def bound(self, bound_id: str) -> Bound:
        """Return the bound with this `id`. Raises KeyError if the check has none."""
        return {bound.id: bound for bound in self.bounds}[bound_id]


def check(
    instance: Instance,
    rule: str = DEFAULT_RULE,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    workers: int | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    checkpoint: Checkpoint = no_checkpoint,
) -> Check:
    """Run a rule, look for the least makespan T*, and judge each bound on their ratio.

    Args:
        instance: The instance to schedule.
        rule: The name of a built-in rule, or of a plug-in's.
        time_limit: The most seconds to look for T*; 10 by default.
        seed: The seed of the search.
        workers: The number of cores that the search may use; all by default.
        on_progress: Called with the solution so far, whenever that changes.
        checkpoint: Called often. It may raise an exception, to cancel the check.

    Returns:
        The schedule, the interval for T*, and the verdicts.

    Raises:
        ValueError: There is no such rule.
        PluginError: A plug-in's rule or bound fails.

    Example:
        >>> import ils_tui
        >>> result = ils_tui.check(ils_tui.load("graham-worst-case"))
        >>> result.bound("3.1").verdict, result.bound("guarantee").verdict
        ('violated', 'holds')
    """
    from ils_tui.solver.solve import solve  # slow to import, and only this function needs it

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
        objective=LEAST_MAKESPAN.name,
    )
    return build_check(schedule, facts, optimum)


def build_check(schedule: Schedule, facts: Facts | None, optimum: Solution) -> Check:
    """Return the check for what is known of T* so far. This is cheap, given the facts."""
    interval = Interval(optimum.lower, optimum.upper)
    bounds = tuple(judge_bound(bound, facts, interval) for bound in bound_ids(schedule.rule))
    return Check(schedule, optimum, bounds, proof_steps(facts, interval), facts)
