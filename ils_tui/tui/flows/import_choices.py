"""What the preview of an import lets a person change, and the words that point them there."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from ils_tui.core.dates import parse_date
from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.fields import JOB_FIELDS
from ils_tui.core.instance import parse_label
from ils_tui.importing.finding import JOBS
from ils_tui.importing.tables import job_columns, processor_table
from ils_tui.importing.tables.options import (
    DECIMAL_MARKS,
    TIMES,
    ImportOptions,
    parse_general,
    parse_speeds,
)
from ils_tui.importing.tables.table import Table
from ils_tui.tui.dialogs.form import Question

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
"""An instance that takes the jobs answers the others."""

JOB_ROLE_HELP = {
    "name": "what the job is called",
    "time": "how long it takes",
    "quantity": "for a time per piece, or a rate",
    "rate": "pieces in a unit of time",
    TIMES: "on the machine in the heading",
    "family": "picks its changeovers",
    "setup": "a setup time of its own",
    "release": "when it may begin",
    "due": "when it should be done",
    "weight": "the cost of being late",
    "only": "the machines that may run it",
    "group": "each gets a processor of its own",
    "processor": "the group's processor",
    "speed": "of that processor",
}
# A job field that has no shorter help here is a role too, with the help of its declaration.
JOB_ROLE_HELP |= {
    key: field.help
    for key, field in JOB_FIELDS.items()
    if field.headings and key not in JOB_ROLE_HELP
}
PROCESSOR_ROLE_HELP = {
    "name": "what the processor is called",
    "speed": "times are divided by it",
    "rate": "pieces in a unit of time",
    "families": "those that it may run",
    "shifts": "such as Mon-Fri 06:00-22:00",
    "last": "the family that it is set up for",
    "free": "it is busy until then",
}
TIME_UNITS = {"h": "hours", "min": "minutes", "s": "seconds", "d": "days of 24 hours"}
WORK_UNITS = {
    "h:mm": "1:30 is 90 minutes",
    "mm:ss": "1:30 is 90 seconds",
    **{f"{unit}/pc": f"{TIME_UNITS[unit]} for one piece" for unit in ("s", "min", "h")},
}
RATE_UNITS = {
    "pcs/h": "pieces an hour",
    "pcs/min": "a minute",
    "pcs/s": "a second",
    "pcs/d": "in 24 hours",
}

_KEYS_FOR_FLAGS = {
    r"--(?:processor-)?column (\w+)=(?= |$|,)": r"r to leave the \1 column out",
    r"--(?:processor-)?column (\w+)=[\w,]+(?<!,)": r"r to give a column the role \1",
    r"--column-unit \w+=\S+": "u on the column",
    r"--sheet NAME": "s to choose one",
    r"--start DATE": "o to set Start",
    r"--unit h": "o to set Unit wanted to h",
    r"--processors \w+": "o to set Processors",
    r"--changeovers \w+": "o to set Changeover table",
    r"--decimal comma or --decimal point": "o to set Decimal mark",
    r"--day-first or --month-first": "o to set First in dates",
    r"--skip-hidden": "o to skip Hidden rows",
    r"--encoding": "o to set Encoding",
}


def in_keys(message: str) -> str:
    """The importer's remedies name command-line options; here there are keys for them."""
    for flag, keys in _KEYS_FOR_FLAGS.items():
        message = re.sub(f"(?:pass |with )?{flag}", f"press {keys}", message)
    return message


def answered(options: ImportOptions, answers: Mapping[str, str]) -> ImportOptions:
    """The answers go by their questions' labels."""
    start, unit, processors, changeovers, general, speeds, mark, first, hidden, _ = (
        answers.get(question.label, "").strip() for question in QUESTIONS
    )
    return replace(
        options,
        start=parse_date(start) if start else None,
        unit=parse_label(unit),
        processors="" if processors == "none" else processors or None,
        changeovers="" if changeovers == "none" else changeovers or None,
        general=parse_general(general),
        speeds=parse_speeds(filter(str.strip, re.split(r",(?!\d+(?:,|$))", speeds))),
        decimal_mark=DECIMAL_MARKS.get(_one_of(mark, *DECIMAL_MARKS)),
        day_first={"day": True, "month": False}.get(_one_of(first, "day", "month")),
        skip_hidden=_one_of(hidden, "keep", "skip") == "skip",
    )


def _one_of(text: str, one: str, other: str) -> str:
    if text.casefold() not in ("", one, other):
        raise BadValue(f"{quoted(text)} is neither {one} nor {other}", "type one of the two")
    return text.casefold()


def with_role(options: ImportOptions, kind: str, table: Table, at: int, role: str) -> ImportOptions:
    """An empty role leaves the column out. The other columns stay as they are shown."""
    is_jobs = kind == JOBS
    columns = dict(options.columns if is_jobs else options.processor_columns)
    meaning = (job_columns if is_jobs else processor_table).VOCABULARY.meaning(table.headings[at])
    had = [each.partition(":")[0] for each, column in table.roles.items() if column == at]
    had += [each for each, wanted in columns.items() if wanted == f"#{at + 1}"]
    if meaning and table.roles.get(meaning.role, at) == at:
        had.append(meaning.role)
    columns |= dict.fromkeys(had, "")
    if role:
        columns[role] = f"#{at + 1}"
    if TIMES in (role, *had):
        others = [c for each, c in table.roles.items() if each.startswith(f"{TIMES}:") and c != at]
        columns[TIMES] = ",".join(f"#{c + 1}" for c in sorted(others + [at] * (role == TIMES)))
    if role == "time":
        columns[TIMES] = ""
    return (
        replace(options, columns=columns)
        if is_jobs
        else replace(options, processor_columns=columns)
    )
