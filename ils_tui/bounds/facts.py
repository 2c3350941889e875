"""The quantities that the bounds are made of. None of them depends on T*."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ils_tui.bounds.conjectures import CONJECTURES, conjectures_on
from ils_tui.core.frozen import FrozenDict
from ils_tui.core.numbers import ZERO
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.schedule import Schedule
from ils_tui.core.setups import LeastAlpha, least_alpha
from ils_tui.core.step import Step
from ils_tui.core.user_code import PluginError


@dataclass(frozen=True)
class Facts:
    schedule: Schedule
    least_alpha: LeastAlpha
    alpha: Fraction
    """The file's α, or else the least one."""
    last: Step
    """The last job J of the processor k that finishes last."""
    last_time: Fraction
    last_speed: Fraction
    group_speed: Fraction | None
    """The speed of the special-purpose processor of J's group; None outside the paper's model."""
    allowed_speeds: tuple[Fraction, ...]
    """The speeds of the processors that may run J."""
    processor_count: int
    special_speed_sum: Fraction
    speed_sum: Fraction
    total_time: Fraction
    conjectured: Mapping[str, Fraction | PluginError | None]
    """What each of the users' bounds on this rule gives."""


def gather_facts(
    schedule: Schedule,
    conjectures: Iterable[str] | None = None,
    checkpoint: Checkpoint = carry_on,
    keeps_errors: bool = False,
) -> Facts | None:
    """None if there are no jobs, and so no ratio. By default, all conjectures are asked."""
    instance, last = schedule.instance, schedule.last_step
    if last is None:
        return None
    scaled, group = instance.scaled, instance.group_of(last.job)
    least = least_alpha(instance)
    conjectured: dict[str, Fraction | PluginError | None] = {}
    for name in conjectures_on(schedule.rule) if conjectures is None else conjectures:
        try:
            conjectured[name] = CONJECTURES[name].value(schedule, checkpoint)
        except PluginError as error:
            if not keeps_errors:
                raise
            conjectured[name] = error
    return Facts(
        schedule=schedule,
        least_alpha=least,
        alpha=least.value if instance.alpha is None else instance.alpha,
        last=last,
        last_time=instance.job(last.job).time,
        last_speed=scaled.speeds[last.processor],
        group_speed=None if instance.plant_keys else scaled.speeds[group],
        allowed_speeds=tuple(scaled.speeds[k] for k in scaled.processors_for(last.job)),
        processor_count=len(scaled.speeds),
        special_speed_sum=sum(scaled.speeds[: scaled.group_count], ZERO),
        speed_sum=sum(scaled.speeds, ZERO),
        total_time=Fraction(sum(scaled.times), scaled.ticks_per_unit),
        conjectured=FrozenDict(conjectured),
    )
