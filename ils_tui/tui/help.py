"""The help page and the command palette, both made from the key bindings themselves."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

from textual.binding import Binding, BindingType
from textual.keys import key_to_character

from ils_tui.model.instance import Instance
from ils_tui.tui.audience import Audience, listed_bindings
from ils_tui.tui.dialogs.picker import Picker, PickerOption
from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.line import Line, fit, paragraph, title_line
from ils_tui.tui.look import look
from ils_tui.tui.views.registry import VIEWS, ViewSpec

_TWO_COLUMN_WIDTH = 104
_KEY_WIDTH = 13
_SYMBOL_WIDTH = 6
_KEY_NAMES = {
    "escape": "Esc", "enter": "Enter", "tab": "Tab", "pageup": "PgUp", "pagedown": "PgDn",
    "home": "Home", "end": "End", "delete": "Del", "backspace": "Bksp", "f1": "F1", "f2": "F2",
    "plus": "+", "minus": "-", "slash": "/",
}  # fmt: skip


class _Paragraph(NamedTuple):
    """A paragraph of the help's About, and who it is for."""

    audience: Audience
    text: str
    label: str = ""
    """The symbol that the text explains, if any."""


_PAPER_SYMBOLS = {
    "Q1": "The groups that have not retired. A group retires when it has no job left.",
    "Q2": "The general-purpose processors.",
    "i_r": "The index of the next job in group r.",
    "p": "The processor that is chosen: the first to be idle.",
    "r, q": "The group and the index of the job that is chosen, J(r,q).",
    "ML_k": "The jobs of processor k, in order.",
    "MT_k": "The time at which processor k ends them.",
    "T_LS": "The makespan of the algorithm's schedule: the greatest MT_k.",
    "T*": "The least makespan of any schedule.",
    "α": "No setup is longer than α × its job's time.",
}
_ABOUT = (
    _Paragraph(
        Audience.EVERYONE,
        "Each group of jobs owns a special-purpose processor; general-purpose processors run any "
        "job. A job takes its setup, and then its time divided by the processor's speed. The "
        "makespan is the time at which the last job ends. An assignment places one job on a "
        "processor.",
    ),
    _Paragraph(
        Audience.PAPER_READERS,
        "The paper's algorithm has five steps, and goes through steps 2 to 4 for "
        "each assignment. Its symbols are these:",
    ),
    *(_Paragraph(Audience.PAPER_READERS, text, symbol) for symbol, text in _PAPER_SYMBOLS.items()),
    _Paragraph(
        Audience.ALL_BUT_PLANNERS,
        "The goal is the least makespan. Plan, on 5, starts from the rule's schedule. "
        "Move jobs to beat it, and to reach T*.",
    ),
    _Paragraph(
        Audience.ALL_BUT_PLANNERS,
        "In Edit, Enter, then 6 4 5 in a Time cell makes three jobs, and 3 2 1 in a Speed cell "
        "three processors. Paste a matrix of setups under Pairs.",
    ),
    _Paragraph(
        Audience.ALL_BUT_PLANNERS, "In Edit, v shows the tables and columns of a wider model."
    ),
    _Paragraph(
        Audience.PLANNERS,
        "A job may also have no group, run on only some processors, or take its own time on each; "
        "and a processor may have its own setups. In Edit, v shows the tables and columns for "
        "these.",
    ),
    _Paragraph(
        Audience.PLANNERS,
        "The goal is the least makespan or, with due dates, the least tardiness: the sum of each "
        "job's weight × how late it ends. In Plan or Compare, O sets the best plans for other "
        "objectives beside it, such as the fewest late jobs. Open mill-week, with o, for an "
        "example with release dates and shifts.",
    ),
    _Paragraph(
        Audience.PLANNERS,
        "A plan is a schedule that is kept in the file. In Plan, on 5, you change it by hand; "
        "every search starts from it. m shows what 0, 1, 2, 5, 10 or any number of moves gain.",
    ),
    _Paragraph(
        Audience.PLANNERS,
        "A trial answers 'what if'. W begins one. Make any edits, and W compares them with the "
        "plan. ctrl+k keeps them, and ctrl+x drops them. In Plan, A tries a rush order.",
    ),
    _Paragraph(
        Audience.EVERYONE,
        "In a chart, ░ is setup and a solid bar is work. ▶ marks the processor of the current "
        "assignment and ✗ a retired one. ▂▅▇ stand for jobs too narrow to draw: the taller, the "
        "more of that time is work.",
    ),
    _Paragraph(
        Audience.FAMILY_USERS, "The bars are coloured by group or by family; C changes that."
    ),
    _Paragraph(Audience.PLANNERS, "╱ is closed time, ┄ waiting for a release, and ! a late job."),
    _Paragraph(
        Audience.RESOURCE_USERS,
        "~ is waiting for a resource, such as a tool, or for a crew. T shows a row for each of "
        "them, whose bars name the processor that has it. Where there are several of one, the "
        "height is how many are in use.",
    ),
    _Paragraph(
        Audience.EVERYONE,
        "To paste cells from a spreadsheet, put the cursor on the top left cell in Edit and use "
        "your terminal's paste. Unsaved edits survive a dropped connection: open the file again.",
    ),
)


class _HelpSection(NamedTuple):
    """The keys of one view, or those that work everywhere."""

    title: str
    bindings: Sequence[BindingType]


def help_dialog(
    current: ViewSpec | None, app_bindings: Sequence[BindingType], instance: Instance | None
) -> TextDialog:
    """Return the help: the current view's keys, those of the app, and the other views'."""
    first = current or VIEWS[0]
    sections = [_view_section(first), _HelpSection("Everywhere", app_bindings)]
    others = [spec for spec in VIEWS if spec is not first]
    about = [each for each in _ABOUT if each.audience.includes(instance)]
    if instance and instance.is_plant and not first.is_theory:
        others = [spec for spec in others if not spec.is_theory]
        about = [each for each in about if each.audience is not Audience.PAPER_READERS]
    sections += map(_view_section, others)
    return TextDialog(partial(_help_page, sections, about, instance))


def palette_dialog(
    view_bindings: Sequence[BindingType],
    app_bindings: Sequence[BindingType],
    instance: Instance | None,
) -> Picker:
    """Return the palette. It answers with an action, to be run in the namespace of the view."""
    options = _palette_options(listed_bindings(app_bindings, instance), "app.")
    options += _palette_options(listed_bindings(view_bindings, instance), "")
    return Picker("Commands", options)


def _palette_options(bindings: Sequence[Binding], prefix: str) -> list[PickerOption]:
    return [
        PickerOption(binding.description, _key_names(binding), prefix + binding.action)
        for binding in bindings
    ]


def _view_section(spec: ViewSpec) -> _HelpSection:
    return _HelpSection(spec.title, spec.load_class().BINDINGS)


def _help_page(
    sections: Sequence[_HelpSection],
    about: Sequence[_Paragraph],
    instance: Instance | None,
    width: int,
) -> tuple[str, list[Line]]:
    """Return the page's title, which is also that of the first section, and its lines."""
    first, *others = sections
    lines = _key_table(listed_bindings(first.bindings, instance), width)
    for section in others:
        if bindings := listed_bindings(section.bindings, instance):
            lines += [Line(), title_line(section.title, width), *_key_table(bindings, width)]
    lines += [Line(), title_line("About", width), *_about_lines(about, width)]
    return f"Help: {first.title} keys", lines


def _about_lines(about: Sequence[_Paragraph], width: int) -> list[Line]:
    lines: list[Line] = []
    for _, text, label in about:
        if label:
            lead = Line(f" {fit(label, _SYMBOL_WIDTH)} ", look().accent)
            lines += paragraph(text, width, lead=lead)
        else:
            lines += [Line(), *paragraph(text, width)]
    return lines[1:]  # no empty line under the title


def _key_table(bindings: Sequence[Binding], width: int) -> list[Line]:
    columns = 2 if width >= _TWO_COLUMN_WIDTH else 1
    description_width = width // columns - _KEY_WIDTH - 2
    entries = []
    for binding in bindings:
        entry = Line(f" {fit(_key_names(binding), _KEY_WIDTH)} ", look().accent)
        entries.append(entry.add(fit(binding.description, description_width)))

    rows = ceil(len(entries) / columns)
    for left, right in zip(entries[:rows], entries[rows:]):
        left.extend(right)
    return entries[:rows]


def _key_names(binding: Binding) -> str:
    return " ".join(_key_name(key) for key in binding.key.split(","))


def _key_name(key: str) -> str:
    """Return what is written on the key that Textual knows by this name."""
    if key in _KEY_NAMES:
        return _KEY_NAMES[key]
    character = (key_to_character(key) or "").strip()
    return character if character and character.isprintable() else key
