"""Simulated annealing over instances, with restarts.

A seed must repeat its hunt, so the order of the calls to the random generator matters.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import exp, floor
from random import Random

from ils_tui.editing.history import Edit
from ils_tui.experiments.generator.instances import generate
from ils_tui.experiments.generator.shape import SETUP_FORMS, NumberRange
from ils_tui.experiments.hunt.mutations import (
    Parameter,
    removals,
    setup_parameters,
    speed_parameters,
    time_parameters,
    with_edits,
    with_worst_setups,
)
from ils_tui.experiments.hunt.scoring import score_instance
from ils_tui.experiments.hunt.search_space import ScoredInstance, SearchSpace
from ils_tui.model.instance import Instance
from ils_tui.util.numbers import ZERO, format_exact

_STEPS_PER_RUN = 500
_START_TEMPERATURE = 0.06
_END_TEMPERATURE = 0.004
_THRESHOLD_DENOMINATOR = 4096  # keeps the fractions short

_ALPHA_CHANGE_PROBABILITY = 0.1
_SECOND_MOVE_PROBABILITY = 0.3
_COPY_PROBABILITY = 0.2

# A form that is listed several times is drawn that much more often.
_WEIGHTED_SETUP_FORMS = [*SETUP_FORMS, "none", "none", *["pairs"] * 6]

_Move = Callable[[Instance], list[Edit]]
"""Draws the edits of one change to an instance; none, if that kind of change is not possible."""


def explore(space: SearchSpace, seed: int) -> Iterator[ScoredInstance | None]:
    """Search without end. For each instance tried, yield it if it is accepted, or else None."""
    rng = Random(seed)
    while True:
        yield from _AnnealingRun(space, rng).anneal()


class _AnnealingRun:
    """One cooling from the start temperature to the end, from one starting instance."""

    def __init__(self, space: SearchSpace, rng: Random) -> None:
        self._space = space
        self._shape = shape = space.shape
        self._rng = rng

        form = rng.choice(_WEIGHTED_SETUP_FORMS) if shape.setup == "any" else shape.setup
        start = space.start or generate(replace(shape, setup=form), rng)

        self._alpha: Fraction | None = None
        """If set, the setups are not searched: they are the worst for the rule, with this α."""
        if space.may_change("setups"):
            has_own_setups = any(job.setup is not None for job in start.jobs)
            if form == "pairs" and not has_own_setups:
                self._alpha = shape.alpha.draw(rng)
            # The least α gives the tightest bound, so α is stated only if the user fixed it.
            states_alpha = shape.alpha.low == shape.alpha.high and form != "none"
            start = replace(start, alpha=shape.alpha.low if states_alpha else None)
        self._start = start

    def anneal(self) -> Iterator[ScoredInstance | None]:
        """For each instance tried, yield it if it is accepted, or else None."""
        current = self._score(self._start, self._alpha, ZERO)
        yield current
        if current is None and self._space.start is None:
            return  # the next run draws another start

        for step in range(_STEPS_PER_RUN):
            instance, alpha = self._neighbour(current.instance if current else self._start)
            threshold = self._draw_threshold(step)
            min_score = current.score * threshold if current else ZERO
            accepted = self._score(instance, alpha, min_score)
            if accepted is not None:
                current = accepted
                self._alpha = alpha
            yield accepted

    def _draw_threshold(self, step: int) -> Fraction:
        """Return the share of the current score that a neighbour needs in order to be accepted.

        It is drawn before the neighbour is scored, so that scoring can give up early.
        """
        cooling = (_END_TEMPERATURE / _START_TEMPERATURE) ** (step / _STEPS_PER_RUN)
        temperature = _START_TEMPERATURE * cooling
        share = exp(-temperature * self._rng.expovariate(1))
        return Fraction(round(share * _THRESHOLD_DENOMINATOR), _THRESHOLD_DENOMINATOR)

    def _score(
        self, instance: Instance, alpha: Fraction | None, min_score: Fraction
    ) -> ScoredInstance | None:
        if alpha is not None:
            instance = with_worst_setups(instance, self._space.rule, alpha)
        return score_instance(self._space, instance, min_score)

    def _neighbour(self, instance: Instance) -> tuple[Instance, Fraction | None]:
        """Return an instance and the α of its worst setups, with one of the two changed."""
        if self._alpha is not None and self._rng.random() < _ALPHA_CHANGE_PROBABILITY:
            return instance, self._draw_value(self._alpha, self._shape.alpha)
        move_count = 2 if self._rng.random() < _SECOND_MOVE_PROBABILITY else 1
        for _ in range(move_count):
            instance = with_edits(instance, self._draw_edits(instance))
        return instance, self._alpha

    def _draw_edits(self, instance: Instance) -> list[Edit]:
        """Try the moves in a random order, and return the edits of the first that is possible."""
        weights: dict[_Move, int] = {
            self._change_time: 4,
            self._change_speed: 2,
            self._move_job: 2,
            self._change_setup: 3 if self._alpha is None else 0,
            self._add_job: 1,
            self._add_group: 1,
            self._add_general: 1,
            self._remove: 2,
        }
        moves: list[_Move] = []
        for move, weight in weights.items():
            moves += [move] * weight
        for move in self._rng.sample(moves, len(moves)):
            if edits := move(instance):
                return edits
        return []

    def _draw_value(self, value: Fraction, allowed: NumberRange) -> Fraction:
        """Return an end of the range, any value in it, or (half of the time) one near `value`.

        Worst cases often lie at the ends of a range.
        """
        rng = self._rng
        draw = rng.random()
        if draw < 0.25:
            return rng.choice([allowed.low, allowed.high])
        if draw < 0.5:
            return allowed.draw(rng)
        step = Fraction(1, allowed.steps_per_unit)
        offset = rng.choice([-2, -1, -1, 1, 1, 2])
        return allowed.clamp((floor(value / step) + offset) * step)

    def _change_one_of(self, parameters: list[Parameter]) -> list[Edit]:
        """Change one parameter. It may copy another's value, as worst cases often have ties."""
        changeable = [
            parameter
            for parameter in parameters
            if not parameter.allowed.low == parameter.value == parameter.allowed.high
        ]
        if not changeable:
            return []
        parameter = self._rng.choice(changeable)
        other = self._rng.choice(changeable)
        if other.value != parameter.value and self._rng.random() < _COPY_PROBABILITY:
            return [parameter.edit_to(other.value)]
        return [parameter.edit_to(self._draw_value(parameter.value, parameter.allowed))]

    def _change_time(self, instance: Instance) -> list[Edit]:
        return self._change_one_of(time_parameters(self._space, instance))

    def _change_speed(self, instance: Instance) -> list[Edit]:
        return self._change_one_of(speed_parameters(self._space, instance))

    def _change_setup(self, instance: Instance) -> list[Edit]:
        return self._change_one_of(setup_parameters(self._space, instance))

    def _move_job(self, instance: Instance) -> list[Edit]:
        if not self._space.may_change("order"):
            return []
        job = self._rng.randrange(instance.job_count)
        old_group = new_group = instance.group_of(job)
        if self._space.may_change("groups"):
            new_group = self._rng.randrange(len(instance.groups))
        position_count = len(instance.groups[new_group].jobs)
        if new_group != old_group:
            position_count += 1
        return [["move_job", job, new_group, self._rng.randrange(position_count)]]

    def _add_job(self, instance: Instance) -> list[Edit]:
        is_full = instance.job_count >= self._shape.jobs.high
        if is_full or not self._space.may_change("jobs", "times"):
            return []
        return [["duplicate_job", self._rng.randrange(instance.job_count)]]

    def _add_group(self, instance: Instance) -> list[Edit]:
        """Add a group with one job: a copy if there is room for one, or else a job moved there."""
        is_full = len(instance.groups) >= self._shape.groups.high
        if is_full or not self._space.may_change("groups"):
            return []
        position = self._rng.randint(0, len(instance.groups))
        job = self._rng.randrange(instance.job_count)
        edits: list[Edit] = []
        if self._add_job(instance):
            edits.append(["duplicate_job", job])
        edits.append(["add_group", position])
        edits.append(["set_group", position, "speed", format_exact(self._shape.speeds.low)])
        edits.append(["move_job", job, position, 0])
        return edits

    def _add_general(self, instance: Instance) -> list[Edit]:
        count = len(instance.general)
        if count >= self._shape.general.high or not self._space.may_change("processors"):
            return []
        speed = format_exact(self._shape.general_speeds.low)
        return [["add_general", count], ["set_general", count, "speed", speed]]

    def _remove(self, instance: Instance) -> list[Edit]:
        edits = list(removals(self._space, instance))
        return [self._rng.choice(edits)] if edits else []
