"""One random instance of a study, and what each rule makes of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ils_tui.bounds.check import assess
from ils_tui.bounds.facts import gather_facts
from ils_tui.bounds.luggage import unpack
from ils_tui.bounds.theorems import Verdict
from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.schedule import run
from ils_tui.core.user_code import PluginError
from ils_tui.generating.instances import generate_seeded
from ils_tui.generating.shape import Shape
from ils_tui.optimum.solve import solve, solve_alone

MOST_RUNS = 1_000_000


class Design(NamedTuple):
    rules: tuple[str, ...]
    varied: str
    """The flag of `generate` that takes the values; empty if none does."""
    shapes: dict[str, Shape]
    """By value."""
    runs: int
    seed: int
    iterations: int
    time_limit: float | None

    def seed_of(self, run: int) -> int:
        """For `generate`. Every value has the same seeds, which makes them easier to compare."""
        return self.seed * MOST_RUNS + run


class Trial(NamedTuple):
    """One rule on one instance. lower ≤ T* ≤ upper."""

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
        return self.lower == self.upper

    @property
    def ratio_range(self) -> tuple[Fraction, Fraction]:
        return self.makespan / self.upper, self.makespan / self.lower


def try_cases(design: Design, luggage: bytes, cases: Sequence[tuple[str, int]]) -> list[Trial]:
    """Each case is a value and a run. This may be called in any process, on any machine."""
    unpack(luggage)
    return [trial for value, number in cases for trial in _try(design, value, number)]


def _try(design: Design, value: str, number: int) -> list[Trial]:
    seed, shape = design.seed_of(number), design.shapes[value]
    instance = replace(generate_seeded(shape, seed), objective=MAKESPAN)
    try:
        schedules = [run(instance, rule) for rule in design.rules]
        facts = list(map(gather_facts, schedules))
    except PluginError as error:
        error.remedy += f". The instance is: ils-tui generate {shape.flags()} --seed {seed}"
        raise
    optimum = solve_alone(instance, schedules, seed, design.iterations)
    if design.time_limit and not optimum.proved:
        optimum = solve(
            instance, design.time_limit, seed, workers=1, resume=optimum, least_setup=False
        )
    return [
        Trial(
            *(value, number, schedule.rule, seed),
            *(schedule.makespan, optimum.lower, optimum.upper, schedule.tardiness),
            {bound.id: bound.verdict for bound in assess(schedule, each, optimum).bounds},
        )
        for schedule, each in zip(schedules, facts)
    ]
