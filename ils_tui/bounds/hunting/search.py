"""Simulated annealing over instances, with restarts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import exp, floor
from random import Random

from ils_tui.bounds.hunting.dials import (
    Dial,
    edited,
    examine_within_limits,
    removals,
    setup_dials,
    speed_dials,
    tailored,
    time_dials,
)
from ils_tui.bounds.hunting.space import Find, Space
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import exact
from ils_tui.editing.history import Edit
from ils_tui.generating.instances import generate
from ils_tui.generating.shape import SETUP_FORMS, Span

_STEPS_A_RUN = 500
_HOT, _COLD = 0.06, 0.004


def explore(space: Space, seed: int) -> Iterator[Find | None]:
    """One item for each instance tried: the find if the search moved to it, or else None."""
    random = Random(seed)
    while True:
        yield from _Run(space, random).anneal()


class _Run:
    def __init__(self, space: Space, random: Random) -> None:
        self._space = space
        self._shape = shape = space.shape
        self._random = random
        form = shape.setup
        if form == "any":
            form = random.choice([*SETUP_FORMS, "none", "none", *["pairs"] * 6])
        start = space.start or generate(replace(shape, setup=form), random)
        own_setups = any(job.setup is not None for job in start.jobs)
        tailors = form == "pairs" and space.frees("setups") and not own_setups
        self._alpha = shape.alpha.draw(random) if tailors else None
        """If set, the setups are not searched but tailored to the rule, with this α."""
        # The least α gives the tightest bound, so α is stated only if the user fixed it.
        alpha = shape.alpha.low if shape.alpha.low == shape.alpha.high and form != "none" else None
        self._start = replace(start, alpha=alpha) if space.frees("setups") else start

    def anneal(self) -> Iterator[Find | None]:
        current = examine_within_limits(self._space, self._dressed(self._start, self._alpha))
        yield current
        for step in range(_STEPS_A_RUN if current or self._space.start else 0):
            instance, alpha = self._neighbour(current.instance if current else self._start)
            temperature = _HOT * (_COLD / _HOT) ** (step / _STEPS_A_RUN)
            allowance = exp(-temperature * self._random.expovariate(1))
            least = (
                current.score * Fraction(round(allowance * 4096), 4096) if current else Fraction()
            )
            find = examine_within_limits(self._space, self._dressed(instance, alpha), least)
            if find is not None:
                current, self._alpha = find, alpha
            yield find

    def _dressed(self, instance: Instance, alpha: Fraction | None) -> Instance:
        return instance if alpha is None else tailored(instance, self._space.rule, alpha)

    def _neighbour(self, instance: Instance) -> tuple[Instance, Fraction | None]:
        alpha, random = self._alpha, self._random
        moves: list[Callable[[Instance], list[Edit]]] = [
            *[self._retime] * 4,
            *[self._respeed] * 2,
            *[self._reorder] * 2,
            *[self._resetup] * 3 * (alpha is None),
            *(self._add_job, self._add_group, self._add_general, self._remove, self._remove),
        ]
        if alpha is not None and random.random() < 0.1:
            return instance, self._turned(alpha, self._shape.alpha)
        for _ in range(1 + (random.random() < 0.3)):
            attempts = (move(instance) for move in random.sample(moves, len(moves)))
            instance = edited(instance, *next(filter(None, attempts), []))
        return instance, alpha

    def _turned(self, value: Fraction, span: Span) -> Fraction:
        """Worst cases live at the ends of a range and at ties, so those are tried often."""
        random, draw = self._random, self._random.random()
        if draw < 0.25:
            return random.choice([span.low, span.high])
        if draw < 0.5:
            return span.draw(random)
        step = Fraction(1, span.steps_per_unit)
        return span.clamp((floor(value / step) + random.choice([-2, -1, -1, 1, 1, 2])) * step)

    def _turn(self, dials: list[Dial]) -> list[Edit]:
        dials = [
            dial for dial in dials if dial.span.low < dial.span.high or dial.value != dial.span.low
        ]
        if not dials:
            return []
        dial, other = self._random.choice(dials), self._random.choice(dials)
        copies = other.value != dial.value and self._random.random() < 0.2
        value = dial.span.clamp(other.value) if copies else self._turned(dial.value, dial.span)
        return [dial.edit(exact(value))]

    def _retime(self, instance: Instance) -> list[Edit]:
        return self._turn(time_dials(self._space, instance))

    def _respeed(self, instance: Instance) -> list[Edit]:
        return self._turn(speed_dials(self._space, instance))

    def _resetup(self, instance: Instance) -> list[Edit]:
        return self._turn(setup_dials(self._space, instance))

    def _reorder(self, instance: Instance) -> list[Edit]:
        random = self._random
        if not self._space.frees("order"):
            return []
        job = random.randrange(instance.job_count)
        home = instance.group_of(job)
        group = random.randrange(len(instance.groups)) if self._space.frees("groups") else home
        places = len(instance.groups[group].jobs) + (group != home)
        return [["move_job", job, group, random.randrange(places)]]

    def _add_job(self, instance: Instance) -> list[Edit]:
        if not self._space.frees("jobs", "times") or instance.job_count >= self._shape.jobs.high:
            return []
        return [["duplicate_job", self._random.randrange(instance.job_count)]]

    def _add_group(self, instance: Instance) -> list[Edit]:
        if not self._space.frees("groups") or len(instance.groups) >= self._shape.groups.high:
            return []
        position, speed = self._random.randint(0, len(instance.groups)), self._shape.speeds.low
        job = self._random.randrange(instance.job_count)
        return [
            *([["duplicate_job", job]] if self._add_job(instance) else []),
            ["add_group", position],
            ["set_group", position, "speed", exact(speed)],
            ["move_job", job, position, 0],
        ]

    def _add_general(self, instance: Instance) -> list[Edit]:
        count, speed = len(instance.general), self._shape.general_speeds.low
        if not self._space.frees("processors") or count >= self._shape.general.high:
            return []
        return [["add_general", count], ["set_general", count, "speed", exact(speed)]]

    def _remove(self, instance: Instance) -> list[Edit]:
        edits = list(removals(self._space, instance))
        return [self._random.choice(edits)] if edits else []
