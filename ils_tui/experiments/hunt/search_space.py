"""The instances among which a hunt may search, and the record of one that it has scored."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.rules import DEFAULT_RULE, rule_named
from ils_tui.experiments.generator.changes import with_jobs
from ils_tui.experiments.generator.shape import NumberRange, Shape
from ils_tui.model.instance import Instance
from ils_tui.plugins.registry import CONJECTURES, conjectures_on
from ils_tui.solver.exact.effort import EXACT_JOBS
from ils_tui.theory.conditions import describe_keys_beyond_paper
from ils_tui.theory.declarations import BUILT_IN_BOUNDS
from ils_tui.util.errors import BadValue, did_you_mean, quoted

ASPECTS = ("jobs", "times", "order", "speeds", "setups", "groups", "processors")
"""The parts of a starting instance that a hunt can be told to leave as they are."""

_GENERAL_SHAPE = Shape(
    jobs=NumberRange.parse("2:10"),
    groups=NumberRange.parse("1:5"),
    general=NumberRange.parse("0:4"),
    times=NumberRange.parse("1:20"),
    speeds=NumberRange.parse("1:10"),
    alpha=NumberRange.parse("0:10"),
    setup="any",
    families=3,
)
_IDENTICAL_PROCESSORS_SHAPE = Shape(
    jobs=_GENERAL_SHAPE.jobs,
    groups=NumberRange.parse("1"),
    general=NumberRange.parse("1:4"),
    times=_GENERAL_SHAPE.times,
    speeds=NumberRange.parse("1"),
    setup="none",
)


def default_shape(bound: str | None) -> Shape:
    return _IDENTICAL_PROCESSORS_SHAPE if bound == "graham-lpt" else _GENERAL_SHAPE


def default_rule(bound: str | None) -> str:
    if bound in CONJECTURES:
        return CONJECTURES[bound].rule or DEFAULT_RULE
    if bound in BUILT_IN_BOUNDS:
        return BUILT_IN_BOUNDS[bound].rules[0]
    return DEFAULT_RULE


def prepare_start(instance: Instance) -> Instance:
    """Return a user's instance as a hunt starts from it, without its dates and its plan.

    The bounds take no notice of dates, and a hunt changes the jobs that they belong to.
    """
    if keys := describe_keys_beyond_paper(instance):
        problem = f"a hunt keeps to the paper's model, but this instance uses {keys}"
        raise BadValue(problem, "start from one without")
    jobs = [job._replace(due=None, weight=None) for job in instance.jobs]
    return replace(with_jobs(instance, jobs), start=None, objective=None, plan=None)


def parse_aspects(parts: Iterable[str] | str) -> frozenset[str]:
    """Return the aspects that a list names, or a text such as `jobs,speeds`."""
    names = parts.split(",") if isinstance(parts, str) else parts
    return frozenset(name.strip() for name in names if name.strip())


@dataclass(frozen=True)
class SearchSpace:
    """The bound and the rule that a hunt tests, and the instances that it may try."""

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
        self._check_papers_model()
        self._check_fixed_aspects()
        self._check_job_counts()

    def may_change(self, *aspects: str) -> bool:
        """Return whether none of these `ASPECTS` is fixed."""
        return self.fixed.isdisjoint(aspects)

    def _check_papers_model(self) -> None:
        if field := self.shape.first_field_beyond_paper():
            problem = f"a hunt keeps to the paper's model, which has no '{field}'"
            raise BadValue(problem, "leave it out")
        if not self.shape.groups.low:
            raise BadValue("a hunt keeps to the paper's model, which has groups", "start them at 1")

    def _check_fixed_aspects(self) -> None:
        if unknown := sorted(self.fixed.difference(ASPECTS)):
            raise BadValue(f"cannot fix {quoted(unknown[0])}", f"use any of {', '.join(ASPECTS)}")
        if self.fixed and self.start is None:
            remedy = "name a file with --from, or give single values, as in --speeds 1"
            raise BadValue("there is no instance whose parts could be fixed", remedy)

    def _check_job_counts(self) -> None:
        if self.shape.jobs.high < self.shape.groups.low:
            raise BadValue("there would be more groups than jobs", "allow a job for each group")
        job_counts = [int(self.shape.jobs.high)]
        if self.start:
            job_counts.append(self.start.job_count)
        if max(job_counts) > EXACT_JOBS or min(job_counts) < 1:
            problem = f"a hunt proves T* of every instance, so it takes 1 to {EXACT_JOBS} jobs"
            raise BadValue(problem, "use an instance of that size")


def check_claim(bound: str | None, rule: str) -> None:
    """Raise BadValue unless the rule and the bound exist, and the bound is about the rule."""
    rule_named(rule)  # raises if there is no such rule
    if bound is None:
        return
    known = [*BUILT_IN_BOUNDS, *CONJECTURES]
    if bound not in known:
        otherwise = f"use one of {', '.join(known)}, or load the plug-in that has it"
        raise BadValue(f"there is no bound {quoted(bound)}", did_you_mean(bound, known, otherwise))
    if bound in BUILT_IN_BOUNDS:
        is_about_rule = rule in BUILT_IN_BOUNDS[bound].rules
    else:
        is_about_rule = bound in conjectures_on(rule)
    if not is_about_rule:
        problem = f"the bound {bound} says nothing about the rule {rule}"
        raise BadValue(problem, "leave the rule out")


class ScoredInstance(NamedTuple):
    """An instance that a hunt has scored, with T* proved."""

    instance: Instance
    ratio: Fraction
    """The rule's makespan / T*."""
    bound: Fraction
    """The bound's value; 1 in a hunt for the largest ratio."""
    applicability: Fraction
    """1 if the bound applies. If only the condition T* ≥ t fails, it is T*/t."""

    @property
    def ratio_to_bound(self) -> Fraction:
        """The ratio ÷ the bound. Above 1, the bound is violated."""
        return self.ratio / self.bound

    @property
    def applies(self) -> bool:
        return self.applicability == 1

    @property
    def score(self) -> Fraction:
        """What the annealing maximises. It may pass instances where the bound nearly applies."""
        return self.ratio_to_bound * self.applicability**2

    @property
    def rank(self) -> tuple[Fraction, Fraction, int]:
        """The key by which a hunt picks its result; the greater is the better."""
        return self.ratio_to_bound, self.ratio, -self.instance.job_count
