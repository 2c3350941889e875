"""What the preview of an import lets the user change, and the words that point there."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from ils_tui.io.tables.options import DECIMAL_MARKS, ImportOptions, parse_general, parse_speeds
from ils_tui.io.tables.readers import job_roles, processor_table
from ils_tui.io.tables.roles import JOBS, TIME, TIMES, Role, UnitKind
from ils_tui.io.tables.structure.table import Table
from ils_tui.model.calendar.dates import parse_date
from ils_tui.model.names import parse_label
from ils_tui.tui.dialogs.form import Question
from ils_tui.util.errors import BadValue, quoted

QUESTIONS = (
    Question("Start", example="none; or 2027-01-11 06:00"),
    Question("Unit wanted", example="as the times have it; or h; or min"),
    Question("Processors", example="as found; or 3; or a file or sheet; or none"),
    Question("Changeover table", example="as found; or a file; or a sheet; or none"),
    Question("General processors", example="none; or 2; or Spare A, Spare B=1.5"),
    Question("Speeds", example="all 1; or cotton=1.6, wool=1.25"),
    Question("Decimal mark", example="as the file shows; or comma; or point"),
    Question("First in dates", example="as the column shows; or day; or month"),
    Question("Hidden rows", example="keep; or skip"),
    Question("Encoding", example="as the file shows; or one such as cp1251"),
)
MERGE_QUESTIONS = (
    Question("Processors", example="as found; or a table of their families; or none"),
    *QUESTIONS[-4:],
)
"""The questions when jobs are replaced. The open instance answers the others."""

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

_LIST_COMMA = r",(?!\d+(?:,|$))"  # a comma that is no decimal mark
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
    r"--encoding": "o to set Encoding",
}


def with_keys_for_flags(message: str) -> str:
    """Return the importer's message with the preview's keys in place of its command-line flags."""
    for flag, keys in _KEYS_FOR_FLAGS.items():
        message = re.sub(f"(?:pass |with )?{flag}", f"press {keys}", message)
    return message


def with_answers(options: ImportOptions, answers: Mapping[str, str]) -> ImportOptions:
    """Return the options with a form's answers, which go by their questions' labels."""
    start, unit, processors, changeovers, general, speeds, mark, first, hidden, _ = (
        answers.get(question.label, "").strip() for question in QUESTIONS
    )
    return replace(
        options,
        start=parse_date(start) if start else None,
        unit=parse_label(unit),
        processors=_table_source(processors),
        changeovers=_table_source(changeovers),
        general=parse_general(general),
        speeds=parse_speeds(entry for entry in re.split(_LIST_COMMA, speeds) if entry.strip()),
        decimal_mark=DECIMAL_MARKS.get(_one_of(mark, *DECIMAL_MARKS)),
        day_first={"day": True, "month": False}.get(_one_of(first, "day", "month")),
        skip_hidden=_one_of(hidden, "keep", "skip") == "skip",
    )


def _table_source(answer: str) -> str | None:
    """Return "" for no table, None for the one that is found, and otherwise the answer."""
    if answer == "none":
        return ""
    return answer or None


def _one_of(text: str, one: str, other: str) -> str:
    """Return which of two words was typed, or "" for none. Raise BadValue for a third."""
    if text.casefold() not in ("", one, other):
        raise BadValue(f"{quoted(text)} is neither {one} nor {other}", "type one of the two")
    return text.casefold()


def with_role(
    options: ImportOptions, kind: str, table: Table, column: int, role: Role | None
) -> ImportOptions:
    """Return options that give the column this role, or with None leave it out.

    The other columns stay as they are shown.
    """
    given = dict(options.columns if kind == JOBS else options.processor_columns)
    reference = f"#{column + 1}"

    # The roles that the column has, was given or would be guessed to have must not come back.
    old_keys = [old.key for old in table.roles.roles_at(column)]
    old_keys += [key for key in given if given[key] == reference]
    matcher = job_roles.MATCHER if kind == JOBS else processor_table.MATCHER
    guess = matcher.role_of(table.headings[column])
    if guess and table.roles.get(guess) in (None, column):
        old_keys.append(guess.key)
    given |= dict.fromkeys(old_keys, "")

    if role:
        given[role.key] = reference
    if role is TIME:
        given[TIMES.key] = ""
    elif role is TIMES or TIMES.key in old_keys:
        columns = set(table.roles.columns_of(TIMES)) - {column}
        if role is TIMES:
            columns.add(column)
        given[TIMES.key] = ",".join(f"#{each + 1}" for each in sorted(columns))
    if kind == JOBS:
        return replace(options, columns=given)
    return replace(options, processor_columns=given)
