"""The YAML text of an imported instance, with its long lists of jobs written a column at a time.

The general writer sets out a sample of the jobs, and reads that back. Only if it spells them just
as this module does are they swapped for the whole lists.
"""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from operator import attrgetter

from ils_tui.io.yaml.writer.content import NumberContent, TextContent
from ils_tui.io.yaml.writer.field_content import moment
from ils_tui.io.yaml.writer.formatter import YamlFormatter
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.model.fields.declarations import JOB_FIELDS
from ils_tui.model.fields.kinds import Field, FileValue
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_VALUES
from ils_tui.model.names import parse_name
from ils_tui.model.parts import Job, Percentage
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import check_digits

_SAMPLE_SIZE = 40
_STYLE = YamlFormatter()
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z_ ./-]{0,40}\d[\w./-]{0,40}", re.ASCII)
_GROUP_INDENT = " " * 6
_TOP_INDENT = " " * 2


def imported_text(instance: Instance, as_json: bool = False) -> str:
    """Return the same text as `instance_text`, but faster for an instance with many jobs."""
    # A running job goes by its number, which is another in the sample.
    if not as_json and instance.job_count > 10 * _SAMPLE_SIZE and not instance.running_on:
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
    """Return the text, or None if the general writer would spell the jobs otherwise."""
    columns = [_entries_of_field(field, instance) for field in _fields_in_use(instance)]
    columns = [column for column in columns if any(column)]
    lines = [f"- {{{entries[2:]}}}\n" for entries in map("".join, zip(*columns))]
    if any(line.startswith("- {time:") and ", " not in line for line in lines):
        return None  # a job with only a time has a short form

    # The first job to have each field is in the sample, since fields decide the format's version.
    firsts = {column.index(next(filter(None, column))) for column in columns}
    spans = [instance.jobs_of(number) for number in range(len(instance.lists))]
    samples = [_sample_of(span, firsts) for span in spans]
    lists = [tuple(instance.jobs[job] for job in sample) for sample in samples]
    groups = tuple(group._replace(jobs=jobs) for group, jobs in zip(instance.groups, lists))
    rest = instance_text(replace(instance, groups=groups, ungrouped=lists[-1]))

    pieces = []
    for number, (span, sample) in enumerate(zip(spans, samples)):
        if not span:
            continue
        indent = _GROUP_INDENT if number < len(groups) else _TOP_INDENT
        before, found, rest = rest.partition("".join(indent + lines[job] for job in sample))
        if not found:
            return None
        pieces += [before, indent, indent.join(lines[span.start : span.stop])]
    return "".join([*pieces, rest])


def _fields_in_use(instance: Instance) -> list[Field]:
    """Return the jobs' fields, without the keyword fields that no job has."""
    attributes = set(chain.from_iterable(getattr(job, "__dict__", ()) for job in instance.jobs))
    unused = set(Job.keyword_fields) - attributes
    return [field for key, field in JOB_FIELDS.items() if key not in unused]


def _sample_of(jobs: range, required: set[int]) -> list[int]:
    evenly_spread = jobs[:: 1 + len(jobs) // _SAMPLE_SIZE]
    return sorted({*evenly_spread, *(job for job in required if job in jobs)})


def _entries_of_field(field: Field, instance: Instance) -> list[str]:
    """Return `, key: value` for each job, or empty text where it has no value."""
    prefix = f", {field.key}: "
    # Reading the attribute is much faster than calling the field, where the two are the same.
    is_attribute = type(field).value_of is Field.value_of
    values = list(map(attrgetter(field.key) if is_attribute else field.value_of, instance.jobs))
    if field.unique:
        return ["" if name is None else prefix + _name_text(name) for name in values]

    def entry(value: object) -> str:
        if isinstance(value, Percentage):
            return prefix + str(value)
        if isinstance(value, date):
            return prefix + _STYLE.inline(moment(value))
        return "" if value is None else prefix + _inline_text(field.file_value(value, instance))

    # Equal cells share one object, so each is spelled once. By identity, as hashing is slow.
    keys = list(map(id, values))
    distinct = dict(zip(keys, values))
    entries = {key: entry(value) for key, value in distinct.items()}
    return list(map(entries.__getitem__, keys))


def _name_text(name: str) -> str:
    if _PLAIN_NAME.fullmatch(name):
        return name
    if len(name) < 40 and name.isascii() and name.isdigit():
        return f"'{name}'"
    return _STYLE.inline(TextContent(parse_name(name) or ""))


def _inline_text(value: FileValue) -> str:
    if isinstance(value, Fraction):
        check_digits(value)
        return _STYLE.inline(NumberContent(value))
    if isinstance(value, list):
        return f"[{', '.join(map(_inline_text, value))}]"
    if isinstance(value, dict):
        entries = (f"{_text(key)}: {_inline_text(part)}" for key, part in value.items())
        return f"{{{', '.join(entries)}}}"
    return _text(value)


@lru_cache(4096)
def _text(text: str) -> str:
    return text if _PLAIN_NAME.fullmatch(text) else _STYLE.inline(TextContent(text))
