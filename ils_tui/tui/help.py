"""The help page and the command palette, both made from the key bindings themselves."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

from textual.binding import Binding, BindingType
from textual.keys import key_to_character

from ils_tui.tui.dialogs.picker import Picker, PickerOption
from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.line import Line, fit, paragraph, title_line
from ils_tui.tui.look import look
from ils_tui.tui.views.registry import VIEWS, ViewSpec

_TWO_COLUMN_WIDTH = 104
_KEY_WIDTH = 13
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


class _HelpSection(NamedTuple):
    """The keys of one view, or those that work everywhere."""

    title: str
    bindings: Sequence[BindingType]


def help_dialog(current: ViewSpec | None, app_bindings: Sequence[BindingType]) -> TextDialog:
    """Return the help: the current view's keys, those of the app, and the other views'."""
    first = current or VIEWS[0]
    sections = [_view_section(first), _HelpSection("Everywhere", app_bindings)]
    sections += [_view_section(spec) for spec in VIEWS if spec is not first]
    return TextDialog(partial(_help_page, sections))


def palette_dialog(
    view_bindings: Sequence[BindingType], app_bindings: Sequence[BindingType]
) -> Picker:
    """Return the palette. It answers with an action, to be run in the namespace of the view."""
    options = _palette_options(app_bindings, "app.") + _palette_options(view_bindings, "")
    return Picker("Commands", options)


def _palette_options(bindings: Sequence[BindingType], prefix: str) -> list[PickerOption]:
    return [
        PickerOption(binding.description, _key_names(binding), prefix + binding.action)
        for binding in _with_descriptions(bindings)
    ]


def _view_section(spec: ViewSpec) -> _HelpSection:
    return _HelpSection(spec.title, spec.load_class().BINDINGS)


def _help_page(sections: Sequence[_HelpSection], width: int) -> tuple[str, list[Line]]:
    """Return the page's title, which is also that of the first section, and its lines."""
    first, *others = sections
    lines = _key_table(first.bindings, width)
    for section in others:
        lines += [Line(), title_line(section.title, width), *_key_table(section.bindings, width)]

    lines += [Line(), title_line("About", width)]
    for text in _ABOUT:
        lines += [*paragraph(text, width), Line()]
    return f"Help: {first.title} keys", lines[:-1]


def _key_table(bindings: Sequence[BindingType], width: int) -> list[Line]:
    columns = 2 if width >= _TWO_COLUMN_WIDTH else 1
    description_width = width // columns - _KEY_WIDTH - 2
    entries = []
    for binding in _with_descriptions(bindings):
        entry = Line(f" {fit(_key_names(binding), _KEY_WIDTH)} ", look().accent)
        entries.append(entry.add(fit(binding.description, description_width)))

    rows = ceil(len(entries) / columns)
    for left, right in zip(entries[:rows], entries[rows:]):
        left.extend(right)
    return entries[:rows]


def _with_descriptions(bindings: Sequence[BindingType]) -> list[Binding]:
    return [binding for binding in bindings if isinstance(binding, Binding) and binding.description]


def _key_names(binding: Binding) -> str:
    return " ".join(_key_name(key) for key in binding.key.split(","))


def _key_name(key: str) -> str:
    """Return what is written on the key that Textual knows by this name."""
    if key in _KEY_NAMES:
        return _KEY_NAMES[key]
    character = (key_to_character(key) or "").strip()
    return character if character and character.isprintable() else key
