"""What the preview of an import lets the user change, and the words that point there."""

from __future__ import annotations

import re

from ils_tui.io.tables.kinds import KINDS
from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.roles import INFO, JOBS, TIME, TIMES, Role, UnitKind
from ils_tui.io.tables.settings import (
    OPTIONS,
    OPTIONS_BY_FLAG,
    ImportOption,
    OptionScope,
    Settings,
    SettingShape,
    settings_by_role,
    with_flags,
)
from ils_tui.io.tables.structure.column_references import find_column
from ils_tui.io.tables.structure.table import Table
from ils_tui.tui.dialogs.form import Question

_NONE = "none"
"""In a form, this stands for a flag's empty value, since an empty row says nothing."""

TIME_UNITS = {"h": "hours", "min": "minutes", "s": "seconds", "d": "days of 24 hours"}
CLOCK_UNITS = {"h:mm": "1:30 is 90 minutes", "mm:ss": "1:30 is 90 seconds"}
PER_PIECE_UNITS = {f"{unit}/pc": f"{TIME_UNITS[unit]} for one piece" for unit in ("s", "min", "h")}
RATE_UNITS = {
    "pcs/h": "pieces an hour",
    "pcs/min": "a minute",
    "pcs/s": "a second",
    "pcs/d": "in 24 hours",
}
UNIT_CHOICES = {
    UnitKind.TIME: TIME_UNITS | CLOCK_UNITS,
    UnitKind.WORK: TIME_UNITS | CLOCK_UNITS | PER_PIECE_UNITS,
    UnitKind.RATE: RATE_UNITS,
}

_LIST_SEPARATOR = r"[;,](?=[^;,=]*[^\d;,=][^;,=]*=)"  # only where another NAME= follows
_SWITCHES = "|".join(switch.name for option in OPTIONS for switch in option.switches)
_VALUE = r"(?:'[^']*'|[^\s;)])+(?<!,)"
_ADVICE = re.compile(
    r"(?:pass |(?:leave the \w+ out )?with |(?<=or )|(?<=and ))"
    rf"(?:(?P<switch>{_SWITCHES})|(?P<flag>--[a-z-]+)(?: (?P<value>{_VALUE}))?)"
)
"""The advice to pass a flag, whose value may be in a shell's quotes."""


def with_keys_for_flags(message: str) -> str:
    """Return the importer's message with the preview's keys in place of its command-line flags."""
    return _ADVICE.sub(_advice_with_keys, message)


def _advice_with_keys(advice: re.Match[str]) -> str:
    name = advice["switch"] or advice["flag"]
    option = OPTIONS_BY_FLAG.get(name)
    value = (advice["value"] or "").strip("'")
    if option is None:
        return advice[0]
    if option.label:
        value = option.with_flag(None, ImportFlag(name)) if option.switches else value
        is_placeholder = not value or value.isupper()
        ending = "" if is_placeholder else f" to {value}"
        return f"press o to set {option.label}{ending}"
    if option.sheet_of:
        return "press s to choose a sheet"
    if option.shape is not SettingShape.BY_ROLE:
        return advice[0]
    if not option.columns_of:
        return "press u on the column"
    role, _, heading = value.partition("=")
    if heading:
        return f"press r to give a column the role {role}"
    return f"press r to leave the {role} column out"


def form_options(replaces_jobs: bool) -> list[ImportOption]:
    """Return the options that the form asks for. An open instance answers some by itself."""
    unsuited = OptionScope.NEW_INSTANCE if replaces_jobs else OptionScope.MEMORY
    return [option for option in OPTIONS if option.label and option.scope is not unsuited]


def form_question(option: ImportOption, settings: Settings) -> Question:
    """Return the option's row of the form, which shows its setting."""
    text = ""
    if option.key in settings:
        text = "; ".join(option.texts(settings[option.key])) or _NONE
    return Question(option.label, text, option.example)


def with_answer(settings: Settings, option: ImportOption, answer: str) -> Settings:
    """Return the settings with what was typed into the option's row."""
    if answer == form_question(option, settings).value:
        return settings
    changed = {key: setting for key, setting in settings.items() if key != option.key}
    text = answer.strip()
    if not text or (text == _NONE and not option.may_be_empty):
        return changed
    if option.switches:
        return {**changed, option.key: text}
    texts = ["" if text == _NONE else text]
    if option.shape.repeats:
        items = (item.strip(" ;") for item in re.split(_LIST_SEPARATOR, text))
        texts = list(filter(None, items))
    return with_flags(changed, [ImportFlag(option.flag, each) for each in texts])


def with_role(
    settings: Settings, kind: str, table: Table, column: int, role: Role | None
) -> Settings:
    """Return settings that give the column this role, or with None leave it out.

    The other columns stay as they are shown.
    """
    option_key = KINDS[kind].columns_option
    given = settings_by_role(settings, option_key)
    reference = f"#{column + 1}"

    # The roles that the column has, was given or would be guessed to have must not come back.
    old_keys = [old.key for old in table.roles.roles_at(column) if old is not INFO]
    old_keys += [
        key
        for key, text in given.items()
        if key != TIMES.key and find_column(table.headings, text) == column
    ]
    matcher = KINDS[kind].matcher
    assert matcher is not None
    guess = matcher.role_of(table.headings[column])
    if guess and table.roles.get(guess) in (None, column):
        old_keys.append(guess.key)
    given |= {key: () if key == TIMES.key else "" for key in old_keys}

    if kind == JOBS and role is None and INFO in table.roles.roles_at(column):
        others = [each for each in table.roles.columns_of(INFO) if each != column]
        settings = {**settings, "info": tuple(f"#{each + 1}" for each in others)}
    if role:
        given[role.key] = reference
    if role is TIME and kind == JOBS:
        given[TIMES.key] = ()
    elif role is TIMES or TIMES.key in old_keys:
        columns = set(table.roles.columns_of(TIMES)) - {column}
        if role is TIMES:
            columns.add(column)
        given[TIMES.key] = tuple(f"#{each + 1}" for each in sorted(columns))
    return {**settings, option_key: given}
