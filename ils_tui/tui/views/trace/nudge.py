"""The edit that makes a job a little longer or shorter."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.editing.history import Edit
from ils_tui.model.fields.declarations import TIME
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import as_decimal, format_for_file, format_short

_USE_EDIT = "press 2 to edit it"


def nudge_edit(instance: Instance, original: Instance, job: int, direction: int) -> Edit:
    """Return the edit that changes the job's time by one in its last place, up or down.

    That place is taken from the `original`, so that 0.9 goes on to 1 and then to 1.1.
    """
    name = quoted(instance.job_name(job))
    if instance.job(job).durations is not None:
        raise BadValue(f"{name} has a time for each processor", _USE_EDIT)
    time = instance.job(job).time
    nudged = time + direction * _last_place(original.job(job).time)
    if nudged <= 0:
        raise BadValue(f"{name} takes {format_short(time)}, and a time must be above 0", _USE_EDIT)
    return ["set_jobs", [(job, TIME.key, format_for_file(nudged))]]


def _last_place(time: Fraction) -> Fraction:
    """Return 1 for 12, 1/100 for 0.25, and 1/3 for 7/3."""
    decimal = as_decimal(time)
    if decimal is None:
        return Fraction(1, time.denominator)
    _, _, places = decimal.partition(".")
    return Fraction(1, 10 ** len(places))
