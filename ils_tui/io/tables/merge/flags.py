"""The flags of a merge. The instance supplies what some would, so they may not contradict it."""

from __future__ import annotations

from dataclasses import replace

from ils_tui.io.tables.options import ImportOptions
from ils_tui.model.calendar.clock import Clock, seconds_per
from ils_tui.model.calendar.dates import format_date
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted

_WORDING_FOR_MERGE = {
    "pass --start DATE": "first give the instance a start and a unit",
    "pass --unit h, and ": "first give the instance a unit such as h, and pass ",
    "since the other tables name these": "since the instance has these families",
}


def options_for_instance(options: ImportOptions, instance: Instance) -> ImportOptions:
    """Return the options with the instance's unit and start, or refuse one that contradicts it.

    A flag that only repeats what the instance says is let pass.
    """
    if options.unit and not _is_same_unit(options.unit, instance.unit):
        kept = f"its unit, {quoted(instance.unit)}" if instance.unit else "its lack of a unit"
        raise contradiction("--unit", kept, "for a column's own unit, pass --column-unit ROLE=UNIT")
    if options.start and Clock(options.start, "h").start != instance.clock.start:
        if instance.start is None:
            remedy = "give it 'start' and 'unit' first"
            raise contradiction("--start", "its lack of a start", remedy)
        remedy = "to move that, use 'ils-tui advance' or change 'start' there"
        raise contradiction("--start", f"its start, {format_date(instance.start)}", remedy)
    if options.name and options.name != instance.name:
        raise contradiction("--name", "its name")
    if options.changeovers:
        raise contradiction("--changeovers", "its changeovers")
    if options.general:
        raise contradiction("--general", "its processors")
    if options.speeds:
        raise contradiction("--speed", "its processors' speeds")
    return replace(options, unit=instance.unit, start=instance.start)


def _is_same_unit(one: str, other: str | None) -> bool:
    seconds = seconds_per(one)
    return seconds == seconds_per(other) if seconds else one == other


def contradiction(
    flag: str, kept: str, remedy: str = "make that change in the instance"
) -> BadValue:
    """Return the error for a flag that would change `kept`, which the instance keeps."""
    problem = f"{flag} contradicts the instance: only its jobs are replaced, not {kept}"
    return BadValue(problem, f"leave it out; {remedy}")


def reword_for_merge(message: str) -> str:
    """Return a message of the table readers without advice to pass a flag that a merge refuses."""
    for wording, instead in _WORDING_FOR_MERGE.items():
        message = message.replace(wording, instead)
    return message
