"""What makes one schedule better than another."""

from __future__ import annotations

from ils_tui.core.errors import BadValue, did_you_mean, quoted

MAKESPAN = "makespan"
TARDINESS = "tardiness"
OBJECTIVES = {
    MAKESPAN: ("makespan", "total_setup"),
    TARDINESS: ("tardiness", "makespan", "total_setup"),
}
"""Best means least in these measures of a `Schedule`, in this order."""


def parse_objective(text: str) -> str:
    if (name := text.strip().casefold()) not in OBJECTIVES:
        remedy = did_you_mean(name, OBJECTIVES, f"use {' or '.join(OBJECTIVES)}")
        raise BadValue(f"unknown objective {quoted(text)}", remedy)
    return name
