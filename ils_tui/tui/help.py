"""The help page and the command palette, both made from the key bindings themselves."""

from __future__ import annotations

from collections.abc import Sequence

from textual.binding import Binding, BindingType
from textual.keys import key_to_character

from ils_tui.tui.dialogs.picker import Option
from ils_tui.tui.line import Line, fit, paragraph, rule
from ils_tui.tui.look import look

Section = tuple[str, Sequence[BindingType]]

_KEY_NAMES = {
    "escape": "Esc", "enter": "Enter", "tab": "Tab", "pageup": "PgUp", "pagedown": "PgDn",
    "home": "Home", "end": "End", "delete": "Del", "backspace": "Bksp", "f1": "F1", "f2": "F2",
    "plus": "+", "minus": "-", "slash": "/",
}  # fmt: skip
_ABOUT = (
    "Each group of jobs owns a special-purpose processor; general-purpose processors run any job. "
    "A job takes its setup, and then its time divided by the processor's speed. The goal is the "
    "shortest makespan: the time at which the last job ends. T* is the shortest there is.",
    "A job may also have no group, run on only some processors, or take its own time on each; and "
    "a processor may have its own setups. In Edit, v shows the tables and columns for these.",
    "With release dates, due dates and shifts, the goal is the least tardiness: the sum of each "
    "job's weight × how late it ends. Open mill-week, with o, for an example.",
    "A plan is a schedule that is kept in the file. In Plan, on 5, you change it by hand; every "
    "search starts from it.",
    "In a chart, ░ is setup and a solid bar is work, coloured by group or family. ╱ is closed "
    "time, ┄ waiting for a release, and ! a late job. ▶ marks the processor of the current step "
    "and ✗ a retired one. ▂▅▇ stand for jobs too narrow to draw: the taller, the more of that "
    "time is work.",
    "To paste cells from a spreadsheet, put the cursor on the top left cell in Edit and use your "
    "terminal's paste. Unsaved edits survive a dropped connection: open the file again.",
)


def key_names(binding: Binding) -> str:
    keys = binding.key.split(",")
    names = (_KEY_NAMES.get(k) or (key_to_character(k) or "").strip() or k for k in keys)
    return " ".join(name if name.isprintable() else key for name, key in zip(names, keys))


def _described(bindings: Sequence[BindingType]) -> list[Binding]:
    return [b for b in bindings if isinstance(b, Binding) and b.description]


def help_text(sections: Sequence[Section], width: int) -> tuple[str, list[Line]]:
    lines: list[Line] = []
    columns = 1 + (width >= 104)
    for title, bindings in sections:
        lines += [Line(), rule(title, width)] if lines else []
        entries = [
            Line(f" {fit(key_names(binding), 13)} ", look().accent).add(
                fit(binding.description, width // columns - 15)
            )
            for binding in _described(bindings)
        ]
        rows = -(-len(entries) // columns)
        lines += [
            entries[row].extend(entries[row + rows]) if row + rows < len(entries) else entries[row]
            for row in range(rows)
        ]
    lines += [Line(), rule("About", width)]
    for text in _ABOUT:
        lines += [*paragraph(text, width), Line()]
    return f"Help: {sections[0][0]} keys", lines[:-1]


def palette_options(view: Sequence[BindingType], app: Sequence[BindingType]) -> list[Option]:
    """Each option's value is an action, to run with the view as its default namespace."""
    return [
        Option(binding.description, key_names(binding), prefix + binding.action)
        for prefix, bindings in (("app.", app), ("", view))
        for binding in _described(bindings)
    ]
