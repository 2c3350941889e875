"""The quantities that the bounds are made of. None of them depends on T*."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ils_tui.model.schedule import Schedule
from ils_tui.model.setups import LeastAlpha, least_alpha
from ils_tui.model.step import Step
from ils_tui.plugins.errors import PluginError
from ils_tui.plugins.registry import CONJECTURES, conjectures_on
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ZERO


@dataclass(frozen=True)
class Facts:
    """The quantities of one schedule that the bounds' formulas and conditions use."""

    schedule: Schedule
    least_alpha: LeastAlpha
    alpha: Fraction
    """The file's α, or else the least one."""
    last: Step
    """The step of J, the last job of the processor k that finishes last."""
    last_time: Fraction
    """t, the time of J."""
    last_speed: Fraction
    """s_k, the speed of the processor that runs J."""
    group_speed: Fraction | None
    """The speed of the special-purpose processor of J's group; None outside the paper's model."""
    allowed_speeds: tuple[Fraction, ...]
    """The speeds of the processors that may run J."""
    processor_count: int
    special_speed_sum: Fraction
    """The sum of the special-purpose processors' speeds."""
    speed_sum: Fraction
    """S, the sum of all processors' speeds."""
    total_time: Fraction
    """W, the sum of all jobs' times."""
    conjectured: Mapping[str, Fraction | PluginError | None]
    """The value or the error that each of the plug-ins' bounds on this rule gave."""


def gather_facts(
    schedule: Schedule,
    conjectures: Iterable[str] | None = None,
    checkpoint: Checkpoint = no_checkpoint,
    keep_errors: bool = False,
) -> Facts | None:
    """Return the facts of a schedule, or None if it has no jobs, and so no ratio.

    `conjectures` names the plug-ins' bounds to evaluate; by default, all those on the rule.
    The error of one that fails is raised, unless the last argument says to keep it in the facts.
    """
    instance = schedule.instance
    last = schedule.last_step
    last_time = schedule.last_job_time
    last_speed = schedule.last_processor_speed
    if last is None or last_time is None or last_speed is None:
        return None

    if conjectures is None:
        conjectures = conjectures_on(schedule.rule)
    conjectured: dict[str, Fraction | PluginError | None] = {}
    for name in conjectures:
        try:
            conjectured[name] = CONJECTURES[name].value(schedule, checkpoint)
        except PluginError as error:
            if not keep_errors:
                raise
            conjectured[name] = error

    scaled = instance.scaled
    least = least_alpha(instance)
    return Facts(
        schedule=schedule,
        least_alpha=least,
        alpha=instance.alpha_in_force,
        last=last,
        last_time=last_time,
        last_speed=last_speed,
        group_speed=None if instance.plant_keys else scaled.speeds[instance.group_of(last.job)],
        allowed_speeds=tuple(scaled.speeds[k] for k in scaled.processors_for(last.job)),
        processor_count=len(scaled.speeds),
        special_speed_sum=sum(scaled.speeds[: scaled.group_count], ZERO),
        speed_sum=sum(scaled.speeds, ZERO),
        total_time=Fraction(sum(scaled.whole_times), scaled.ticks_per_unit),
        conjectured=FrozenDict(conjectured),
    )
