"""Where a hunt may look, and how an instance is scored."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from ils_tui.bounds.conditions import Interval, beyond_the_paper, conditions_of
from ils_tui.bounds.conjectures import CONJECTURES, conjectures_on
from ils_tui.bounds.facts import gather_facts
from ils_tui.bounds.formulas import FORMULAS, value_of
from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import ONE, ZERO
from ils_tui.core.rules import rule_named
from ils_tui.core.schedule import run
from ils_tui.generating.changes import with_jobs
from ils_tui.generating.shape import Shape, Span
from ils_tui.optimum.exact.exhaustive import Exhaustive
from ils_tui.optimum.lower.counting import average_bound
from ils_tui.optimum.lower.demands import Demands
from ils_tui.optimum.race import EXACT_JOBS

ASPECTS = ("jobs", "times", "order", "speeds", "setups", "groups", "processors")

_WIDE = Shape(
    jobs=Span.parse("2:10"),
    groups=Span.parse("1:5"),
    general=Span.parse("0:4"),
    times=Span.parse("1:20"),
    speeds=Span.parse("1:10"),
    alpha=Span.parse("0:10"),
    setup="any",
    families=3,
)


def default_shape(bound: str | None) -> Shape:
    if bound != "graham-lpt":
        return _WIDE
    one = Span.parse("1")
    return Shape(_WIDE.jobs, one, Span.parse("1:4"), _WIDE.times, one, setup="none")


def default_rule(bound: str | None) -> str:
    if bound in CONJECTURES:
        return CONJECTURES[bound].rule or "ils"
    return "lpt" if bound == "graham-lpt" else "ils"


def check_claim(bound: str | None, rule: str) -> None:
    """Raises BadValue unless the bound exists, and says something about the rule."""
    is_list_rule = rule_named(rule).is_list_rule
    if bound is None:
        return
    if bound not in (known := [*FORMULAS, *CONJECTURES]):
        otherwise = f"use one of {', '.join(known)}, or load the plug-in that has it"
        raise BadValue(f"there is no bound {quoted(bound)}", did_you_mean(bound, known, otherwise))
    fits = bound in conjectures_on(rule) or (bound == "guarantee" and is_list_rule)
    if not fits and rule != default_rule(bound):
        raise BadValue(
            f"the bound {bound} says nothing about the rule {rule}", "leave the rule out"
        )


def start_from(instance: Instance) -> Instance:
    """The bounds take no notice of dates, and a hunt changes the jobs that they belong to."""
    if keys := beyond_the_paper(instance):
        problem = f"a hunt keeps to the paper's model, but this instance uses {keys}"
        raise BadValue(problem, "start from one without")
    jobs = [job._replace(due=None, weight=None) for job in instance.jobs]
    return replace(with_jobs(instance, jobs), start=None, objective=None, plan=None)


@dataclass(frozen=True)
class Space:
    bound: str | None
    """None seeks the largest ratio."""
    rule: str
    shape: Shape
    start: Instance | None = None
    """Without one, the search starts from random instances."""
    fixed: frozenset[str] = frozenset()
    """The aspects of `start` that must stay as they are."""

    def __post_init__(self) -> None:
        check_claim(self.bound, self.rule)
        if beyond := self.shape.beyond_paper:
            raise BadValue(
                f"a hunt keeps to the paper's model, which has no {beyond}", "leave it out"
            )
        if not self.shape.groups.low:
            raise BadValue("a hunt keeps to the paper's model, which has groups", "start them at 1")
        if unknown := sorted(self.fixed.difference(ASPECTS)):
            raise BadValue(f"cannot fix {quoted(unknown[0])}", f"use any of {', '.join(ASPECTS)}")
        if self.fixed and self.start is None:
            remedy = "name a file with --from, or give single values, as in --speeds 1"
            raise BadValue("there is no instance whose parts could be fixed", remedy)
        if self.shape.jobs.high < self.shape.groups.low:
            raise BadValue("there would be more groups than jobs", "allow a job for each group")
        jobs = [int(self.shape.jobs.high), *([self.start.job_count] if self.start else [])]
        if max(jobs) > EXACT_JOBS or min(jobs) < 1:
            problem = f"a hunt proves T* of every instance, so it takes 1 to {EXACT_JOBS} jobs"
            raise BadValue(problem, "use an instance of that size")

    def frees(self, *aspects: str) -> bool:
        return self.fixed.isdisjoint(aspects)


class Find(NamedTuple):
    """An instance, with T* proved."""

    instance: Instance
    ratio: Fraction
    bound: Fraction
    """1 in a hunt for the largest ratio."""
    shortfall: Fraction
    """1 if the bound applies. Below 1 if only T* ≥ t is missing, and then it is T*/t."""

    @property
    def strain(self) -> Fraction:
        """ratio ÷ bound. Above 1, the bound is violated."""
        return self.ratio / self.bound

    @property
    def applies(self) -> bool:
        return self.shortfall == 1

    @property
    def score(self) -> Fraction:
        """Lets the search pass through instances where the bound nearly applies."""
        return self.strain * self.shortfall**2

    @property
    def rank(self) -> tuple[Fraction, Fraction, int]:
        return self.strain, self.ratio, -self.instance.job_count


def examine(space: Space, instance: Instance, least_score: Fraction = ZERO) -> Find | None:
    """None if a premise fails, or if the score cannot reach `least_score`."""
    if _empty_groups(instance) > (_empty_groups(space.start) if space.start else 0):
        return None  # the paper's groups all have jobs, so a counterexample's should too
    schedule = run(instance, space.rule)
    facts = gather_facts(schedule, [space.bound] if space.bound in CONJECTURES else [])
    if facts is None or facts.least_alpha.value > _most_alpha(space, instance):
        return None
    makespan, bound = schedule.makespan, value_of(space.bound, facts) if space.bound else ONE
    if bound is None:
        return None
    lower = average_bound(Demands(instance.scaled))
    if makespan < least_score * bound * lower:
        return None
    conditions = conditions_of(space.bound, facts, Interval(lower, makespan)) if space.bound else ()
    if any(condition.met is False for condition in conditions):
        return None
    # No optimum above this could reach the score, which saves most of the exact search.
    useful = makespan / (least_score * bound) * Fraction(1025, 1024) if least_score else makespan
    better = Exhaustive(instance.scaled, min(makespan, useful)).shortest()
    if better is None and useful < makespan:
        return None
    optimum = better[0] if better else makespan
    needed = facts.last_time if space.bound in ("3.1", "3.1-proof") else optimum
    find = Find(instance, makespan / optimum, bound, min(Fraction(1), optimum / needed))
    return find if find.score >= least_score else None


def _empty_groups(instance: Instance) -> int:
    return sum(not group.jobs for group in instance.groups)


def _most_alpha(space: Space, instance: Instance) -> Fraction:
    if instance.alpha is not None:
        return instance.alpha
    return space.shape.alpha.high if space.start is None else Fraction(10**9)


def fixed_by(parts: Iterable[str] | str) -> frozenset[str]:
    """From a list, or from text such as `jobs,speeds`."""
    names = parts.split(",") if isinstance(parts, str) else parts
    return frozenset(filter(None, map(str.strip, names)))
