"""The trials of a study: each rule on one random instance, compared with T*."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.experiments.generator.instances import generate_seeded
from ils_tui.experiments.generator.shape import Shape
from ils_tui.model.objectives import LEAST_MAKESPAN
from ils_tui.plugins.bundle import unpack
from ils_tui.plugins.errors import PluginError
from ils_tui.solver.solve import solve, solve_in_this_process
from ils_tui.theory.check import build_check
from ils_tui.theory.facts import gather_facts
from ils_tui.theory.theorems import Verdict

MAX_RUNS = 1_000_000


class Design(NamedTuple):
    """The design of a study: its rules, its instances, and the effort spent on each T*."""

    rules: tuple[str, ...]
    varied: str
    """The flag of `generate` that takes the values; empty if none does."""
    shapes: dict[str, Shape]
    """The shape of the instances for each value."""
    runs: int
    seed: int
    iterations: int
    time_limit: float | None

    def seed_of(self, run: int) -> int:
        """Return the seed of a run's instances. All values share it, which aids comparison."""
        return self.seed * MAX_RUNS + run


class StudyCase(NamedTuple):
    """One instance of a study, named by the value of the varied flag and the run, from 1."""

    value: str
    run: int


class Trial(NamedTuple):
    """The result of one rule on one instance, where lower ≤ T* ≤ upper."""

    value: str
    run: int
    rule: str
    seed: int
    makespan: Fraction
    lower: Fraction
    upper: Fraction
    tardiness: Fraction
    verdicts: dict[str, Verdict]

    @property
    def proved(self) -> bool:
        """Whether T* is known exactly."""
        return self.lower == self.upper

    @property
    def ratio_range(self) -> tuple[Fraction, Fraction]:
        """The least and the greatest that makespan / T* can be."""
        return self.makespan / self.upper, self.makespan / self.lower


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
    instance = replace(generate_seeded(shape, seed), objective=LEAST_MAKESPAN.name)
    try:
        schedules = [run(instance, rule) for rule in design.rules]
        all_facts = [gather_facts(schedule) for schedule in schedules]
    except PluginError as error:
        error.remedy += f". The instance is: ils-tui generate {shape.flags()} --seed {seed}"
        raise

    optimum = solve_in_this_process(instance, schedules, seed, design.iterations)
    if design.time_limit and not optimum.proved:
        optimum = solve(
            instance, design.time_limit, seed, workers=1, resume=optimum, least_setup=False
        )

    trials = []
    for schedule, facts in zip(schedules, all_facts):
        bounds = build_check(schedule, facts, optimum).bounds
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
        )
        trials.append(trial)
    return trials
