"""What the preview of an import lets the user change, and the words that point there."""

from __future__ import annotations

import re

from ils_tui.io.tables.readers import job_roles, processor_table
from ils_tui.io.tables.roles import INFO, JOBS, TIME, TIMES, Role, UnitKind
from ils_tui.io.tables.settings import (
    OPTIONS,
    ImportOption,
    OptionScope,
    Settings,
    SettingShape,
    settings_by_role,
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
_KEYS_FOR_FLAGS = {
    r"--(?:processor-)?column (\w+)=(?= |$|,)": r"r to leave the \1 column out",
    r"--(?:processor-)?column (\w+)=[\w,]+(?<!,)": r"r to give a column the role \1",
    r"--column-unit \w+=\S+": "u on the column",
    r"--sheet .*": "s to choose one",
    r"--start DATE": "o to set Start",
    r"--unit h": "o to set Unit wanted to h",
    r"--processors \w+": "o to set Processors",
    r"--changeovers \w+": "o to set Changeover table",
    r"--decimal comma if .*, or --decimal point if [\d.]+": "o to set Decimal mark",
    r"--day-first if .* the month comes first": "o to set First in dates",
    r"--skip-hidden": "o to skip Hidden rows",
    r"--hours-per-day 8, or the like": "o to set Hours per day",
    r"--info HEADING,HEADING or .*": "o to set Info columns",
    r"--forget all": "o to set Forget to all",
    r"--encoding": "o to set Encoding",
}


def with_keys_for_flags(message: str) -> str:
    """Return the importer's message with the preview's keys in place of its command-line flags."""
    for flag, keys in _KEYS_FOR_FLAGS.items():
        message = re.sub(f"(?:pass |with )?{flag}", f"press {keys}", message)
    return message


def form_options(replaces_jobs: bool) -> list[ImportOption]:
    """Return the options that the form asks for. An open instance answers some by itself."""
    unsuited = OptionScope.NEW_INSTANCE if replaces_jobs else OptionScope.REPLACEMENT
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
    if option.shape is SettingShape.LIST:
        items = (item.strip(" ;") for item in re.split(_LIST_SEPARATOR, text))
        changed[option.key] = tuple(filter(None, items))
    else:
        changed[option.key] = "" if text == _NONE else text
    return changed


def with_role(
    settings: Settings, kind: str, table: Table, column: int, role: Role | None
) -> Settings:
    """Return settings that give the column this role, or with None leave it out.

    The other columns stay as they are shown.
    """
    option_key = "columns" if kind == JOBS else "processor_columns"
    given = settings_by_role(settings, option_key)
    reference = f"#{column + 1}"

    # The roles that the column has, was given or would be guessed to have must not come back.
    old_keys = [old.key for old in table.roles.roles_at(column) if old is not INFO]
    old_keys += [key for key in given if find_column(table.headings, given[key]) == column]
    matcher = job_roles.MATCHER if kind == JOBS else processor_table.MATCHER
    guess = matcher.role_of(table.headings[column])
    if guess and table.roles.get(guess) in (None, column):
        old_keys.append(guess.key)
    given |= dict.fromkeys(old_keys, "")

    if role is None and INFO in table.roles.roles_at(column):
        others = [each for each in table.roles.columns_of(INFO) if each != column]
        settings = {**settings, "info": ",".join(f"#{each + 1}" for each in others)}
    if role:
        given[role.key] = reference
    if role is TIME:
        given[TIMES.key] = ""
    elif role is TIMES or TIMES.key in old_keys:
        columns = set(table.roles.columns_of(TIMES)) - {column}
        if role is TIMES:
            columns.add(column)
        given[TIMES.key] = ",".join(f"#{each + 1}" for each in sorted(columns))
    return {**settings, option_key: given}
