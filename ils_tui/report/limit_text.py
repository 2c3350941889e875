"""The words for the limits on a search's departure from the plan."""

from __future__ import annotations

from ils_tui.model.instance import Instance
from ils_tui.model.plan_limits import PlanLimits
from ils_tui.report import readable
from ils_tui.report.words import plural


def limits_text(instance: Instance, limits: PlanLimits) -> str:
    """Return `within 5 moves of the plan, with the plan frozen until Tue 4 May 14:00`, or less."""
    parts = []
    if limits.max_moves is not None:
        parts.append(f"within {plural(limits.max_moves, 'move')} of the plan")
    if limits.freeze is not None:
        parts.append(f"with the plan frozen until {readable.moment(limits.freeze, instance)}")
    if limits.latest_ends:
        parts.append("keeping the promised ends")
    return ", ".join(parts)
