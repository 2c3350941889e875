"""The text of an imported instance, with its long lists of jobs written a column at a time.

The writer sets out a sample of the jobs, and reads that back. Only if it spells them just as this
module does are they swapped for the whole lists.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from operator import attrgetter

from ils_tui.core.errors import BadValue
from ils_tui.core.field_kinds import Field, Written
from ils_tui.core.fields import JOB_FIELDS
from ils_tui.core.instance import Instance, Job, parse_name
from ils_tui.core.limits import MAX_VALUES
from ils_tui.core.numbers import check_digits
from ils_tui.core.pacing import no_cycle_collection
from ils_tui.files.writing.fresh import Style
from ils_tui.files.writing.values import moment
from ils_tui.files.writing.wanted import Number, Text
from ils_tui.files.writing.writer import instance_text

_SAMPLE = 40
_STYLE = Style()
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z_ ./-]{0,40}\d[\w./-]{0,40}", re.ASCII)


def imported_text(instance: Instance, as_json: bool = False) -> str:
    """The same as `instance_text` gives."""
    if not as_json and instance.job_count > 10 * _SAMPLE:
        with no_cycle_collection():
            try:
                text = _from_sample(instance)
            except BadValue:  # the sample may lack a job that the rest refers to
                text = None
        # A value takes two characters or more. Nearer the limit, only reading it back can tell.
        if text is not None and len(text) < 2 * MAX_VALUES:
            return text
    return instance_text(instance, as_json=as_json)


def _from_sample(instance: Instance) -> str | None:
    columns = [_column(field, instance) for field in JOB_FIELDS.values()]
    columns = [column for column in columns if any(column)]
    items = [f"- {{{entries[2:]}}}\n" for entries in map("".join, zip(*columns))]
    # The first job to have each field is in the sample, since fields decide the format's version.
    firsts = {column.index(next(filter(None, column))) for column in columns}
    spans = [instance.jobs_of(number) for number in range(len(instance.lists))]
    samples = [
        sorted({*span[:: 1 + len(span) // _SAMPLE], *(j for j in firsts if j in span)})
        for span in spans
    ]
    lists = [tuple(map(instance.jobs.__getitem__, sample)) for sample in samples]
    groups = tuple(group._replace(jobs=jobs) for group, jobs in zip(instance.groups, lists))
    if any(item.startswith("- {time:") and ", " not in item for item in items):
        return None  # a job with only a time has a short form
    rest, pieces = instance_text(replace(instance, groups=groups, ungrouped=lists[-1])), []
    for number, (span, sample) in enumerate(zip(spans, samples)):
        indent = " " * (6 if number < len(groups) else 2)
        if span:
            before, found, rest = rest.partition("".join(indent + items[job] for job in sample))
            if not found:
                return None
            pieces += [before, indent, indent.join(items[span.start : span.stop])]
    return "".join([*pieces, rest])


def _column(field: Field, instance: Instance) -> list[str]:
    """For each job, `, key: value` or nothing."""
    jobs: Sequence[Job] = instance.jobs
    lead = f", {field.key}: "
    is_plain = type(field).value_of is Field.value_of
    values = list(map(attrgetter(field.key) if is_plain else field.value_of, jobs))
    if field.unique:
        return ["" if name is None else lead + _name(name) for name in values]

    def entry(value: object) -> str:
        if isinstance(value, date):
            return lead + _STYLE.inline(moment(value))
        return "" if value is None else lead + _inline(field.written(value, instance))

    spelled = {key: entry(value) for key, value in dict(zip(map(id, values), values)).items()}
    return list(map(spelled.__getitem__, map(id, values)))


def _name(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name):
        return name
    if len(name) < 40 and name.isascii() and name.isdigit():
        return f"'{name}'"
    return _STYLE.inline(Text(parse_name(name) or ""))


def _inline(written: Written) -> str:
    if isinstance(written, Fraction):
        check_digits(written)
        return _STYLE.inline(Number(written))
    if isinstance(written, list):
        return f"[{', '.join(map(_inline, written))}]"
    if isinstance(written, dict):
        return f"{{{', '.join(f'{_name(key)}: {_inline(part)}' for key, part in written.items())}}}"
    return _STYLE.inline(Text(written))
