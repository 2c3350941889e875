"""The edits that give an instance an import's setters, as a crew with its calendar."""

from __future__ import annotations

from typing import Any

from ils_tui.editing.names import unused_name
from ils_tui.io.tables.finder import TableFinder
from ils_tui.io.tables.readers.tool_tables import Setters
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Crew
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue

_CREW_NAME = "setters"


def crew_edits(finder: TableFinder, instance: Instance, setters: Setters) -> list[Any]:
    """Return the edits that let these setters do all setups, and note them."""
    count, shifts = setters
    if count is None and shifts is None:
        return []
    name = instance.setups.crew or _CREW_NAME
    old = instance.crews.get(name, Crew())
    edits: list[Any] = []
    if name not in instance.crews:
        edits.append(["add_crew", name])
    if instance.setups.crew is None:
        unstaffed = [k for k, each in setup_sections(instance).items() if each.crew is None]
        edits += [["set_setting", "crew", name, processor] for processor in unstaffed]
    if count not in (None, old.count):
        edits.append(["set_crews", [[name, "count", str(count)]]])
    shifts_text = "; ".join(map(str, shifts or ()))
    if shifts is not None and shifts != instance.calendars.get(old.calendar or "", ()):
        if shifts and instance.start is None:
            problem = "the setters' shifts need the plan's start, to tell the day of the week"
            raise BadValue(problem, "pass --start DATE")
        calendar = unused_name(name, instance.calendars) if shifts else ""
        if shifts:
            edits.append(["add_calendar", calendar, shifts_text])
        edits.append(["set_crews", [[name, "calendar", calendar]]])
    if edits:
        count = count or old.count
        text = "1 setter does" if count == 1 else f"{count} setters do"
        hours = f", {shifts_text}" if shifts else ""
        finder.note(f"{text} all setups{hours}")
    return edits
