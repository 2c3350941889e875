"""The trials of a study: each rule on one random instance, compared with the optimum."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.experiments.generator.instances import generate_seeded
from ils_tui.experiments.generator.shape import Shape
from ils_tui.model.measures import COMPLETION, MAKESPAN, Measure, measure_named
from ils_tui.model.objectives import Objective
from ils_tui.plugins.bundle import unpack
from ils_tui.plugins.errors import PluginError
from ils_tui.solver.solve import solve, solve_in_this_process
from ils_tui.theory.check import build_check
from ils_tui.theory.facts import gather_facts
from ils_tui.theory.theorems import Verdict
from ils_tui.util.frozen import Extensible
from ils_tui.util.numbers import ONE

MAX_RUNS = 1_000_000


class _Design(NamedTuple):
    """The fields that a `Design` unpacks to."""

    rules: tuple[str, ...]
    varied: str
    """The flag of `generate` that takes the values; empty if none does."""
    shapes: dict[str, Shape]
    """The shape of the instances for each value."""
    runs: int
    seed: int
    iterations: int
    time_limit: float | None


class Design(Extensible, _Design):
    """The design of a study: its rules, its instances, and the effort spent on each optimum."""

    __slots__ = ()
    objective: str | None = None
    """The key of the measure that the rules are held against, unless that is the makespan."""

    @property
    def measure(self) -> Measure:
        return measure_named(self.objective) if self.objective else MAKESPAN

    @property
    def compares_ratios(self) -> bool:
        """Whether the statistics are of ratios. If an optimum may be 0, they are of differences."""
        return self.measure in (MAKESPAN, COMPLETION)

    def seed_of(self, run: int) -> int:
        """Return the seed of a run's instances. All values share it, which aids comparison."""
        return self.seed * MAX_RUNS + run


class StudyCase(NamedTuple):
    """One instance of a study, named by the value of the varied flag and the run, from 1."""

    value: str
    run: int


class _Trial(NamedTuple):
    """The fields that a `Trial` unpacks to."""

    value: str
    run: int
    rule: str
    seed: int
    makespan: Fraction
    lower: Fraction
    upper: Fraction
    tardiness: Fraction
    verdicts: dict[str, Verdict]


class Trial(Extensible, _Trial):
    """The result of one rule on one instance, where lower ≤ the optimum ≤ upper."""

    __slots__ = ()
    objective_value: Fraction | None = None
    """The rule's value of the study's measure, unless that is the makespan."""

    @property
    def result(self) -> Fraction:
        """The rule's value of the study's measure."""
        return self.makespan if self.objective_value is None else self.objective_value

    @property
    def proved(self) -> bool:
        """Whether the optimum is known exactly."""
        return self.lower == self.upper

    @property
    def ratio_range(self) -> tuple[Fraction | float, Fraction | float]:
        """The least and the greatest that result / optimum can be."""
        return _ratio(self.result, self.upper), _ratio(self.result, self.lower)

    @property
    def excess_range(self) -> tuple[Fraction, Fraction]:
        """The least and the greatest that result − optimum can be."""
        return self.result - self.upper, self.result - self.lower


def _ratio(result: Fraction, optimum: Fraction) -> Fraction | float:
    """Against an optimum of 0, a rule that reaches it has the ratio 1, and any other infinity."""
    if optimum:
        return result / optimum
    return inf if result else ONE


def run_cases(design: Design, bundle_data: bytes, cases: Sequence[StudyCase]) -> list[Trial]:
    """Return the trials of some cases. This may be called in any process, on any machine."""
    unpack(bundle_data)
    trials = []
    for case in cases:
        trials += _run_case(design, case)
    return trials


def _run_case(design: Design, case: StudyCase) -> list[Trial]:
    seed = design.seed_of(case.run)
    shape = design.shapes[case.value]
    measure = design.measure
    instance = replace(generate_seeded(shape, seed), objective=measure.key)
    try:
        schedules = [run(instance, rule) for rule in design.rules]
        all_facts = [
            gather_facts(schedule) if measure is MAKESPAN else None for schedule in schedules
        ]
    except PluginError as error:
        error.remedy += f". The instance is: ils-tui generate {shape.flags()} --seed {seed}"
        raise

    optimum = solve_in_this_process(
        instance, schedules, seed, design.iterations, Objective.of(measure)
    )
    if design.time_limit and not optimum.proved:
        optimum = solve(
            instance, design.time_limit, seed, workers=1, resume=optimum, least_setup=False
        )

    trials = []
    for schedule, facts in zip(schedules, all_facts):
        # The bounds are on the makespan's ratio, so only a study of that has verdicts.
        bounds = build_check(schedule, facts, optimum).bounds if measure is MAKESPAN else ()
        trial = Trial(
            value=case.value,
            run=case.run,
            rule=schedule.rule,
            seed=seed,
            makespan=schedule.makespan,
            lower=optimum.lower,
            upper=optimum.upper,
            tardiness=schedule.tardiness,
            verdicts={bound.id: bound.verdict for bound in bounds},
            objective_value=None if measure is MAKESPAN else schedule.value_of(measure),
        )
        trials.append(trial)
    return trials
