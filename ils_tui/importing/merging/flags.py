"""The instance supplies what flags would, so those that contradict it are refused."""

from __future__ import annotations

import re
from dataclasses import replace

from ils_tui.core.clock import Clock, seconds_per
from ils_tui.core.dates import spell_date
from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.importing.tables.options import ImportOptions

_INSTEAD = {
    r"pass --start DATE": "first give the instance a start and a unit",
    r"pass --unit h, and ": "first give the instance a unit such as h, and pass ",
    r"since the other tables name these": "since the instance has these families",
}


def fitted_options(options: ImportOptions, instance: Instance) -> ImportOptions:
    """A flag that only repeats what the instance says is let pass."""
    unit, start, name = instance.unit, instance.start, instance.name
    if options.unit and (seconds_per(options.unit) or options.unit) != (seconds_per(unit) or unit):
        has = f"its unit, {quoted(unit)}" if unit else "its lack of a unit"
        raise refusal("--unit", has, "for a column's own unit, pass --column-unit ROLE=UNIT")
    if options.start and Clock(options.start, "h").start != instance.clock.start:
        if start is None:
            raise refusal("--start", "its lack of a start", "give it 'start' and 'unit' first")
        remedy = "to move that, use 'ils-tui advance' or change 'start' there"
        raise refusal("--start", f"its start, {spell_date(start)}", remedy)
    if options.name and options.name != name:
        raise refusal("--name", "its name")
    given = (
        ("--changeovers", options.changeovers, "its changeovers"),
        ("--general", options.general, "its processors"),
        ("--speed", options.speeds, "its processors' speeds"),
    )
    for flag, value, kept in given:
        if value:
            raise refusal(flag, kept)
    return replace(options, unit=unit, start=start)


def refusal(flag: str, kept: str, remedy: str = "make that change in the instance") -> BadValue:
    problem = f"{flag} contradicts the instance: only its jobs are replaced, not {kept}"
    return BadValue(problem, f"leave it out; {remedy}")


def without_refused_flags(message: str) -> str:
    """The readers of tables advise flags that would be refused here."""
    for advice, instead in _INSTEAD.items():
        message = re.sub(advice, instead, message)
    return message
