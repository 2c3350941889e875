"""The file's JSON Schema, made from the field declarations.

It knows the keys and the shape of their values. What a value says, or refers to, is for the reader.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ils_tui.core import fields
from ils_tui.core.field_kinds import Field, NonNegative, Positive
from ils_tui.core.field_versions import FORMAT_VERSIONS
from ils_tui.core.first_jobs import First
from ils_tui.core.objectives import OBJECTIVES
from ils_tui.core.plans import PLAN
from ils_tui.core.processor_fields import Only, Time
from ils_tui.core.time_fields import Calendars, Down, Objective

Schema = dict[str, Any]

# YAML tools take bare names and dates for numbers, booleans and timestamps.
_TEXT: Schema = {"not": {"type": ["array", "object"]}}
_NUMBER: Schema = {"type": ["number", "string", "null"], "minimum": 0, "pattern": r"^\s*\+?[\d.,]"}
_POSITIVE: Schema = {**_NUMBER, "exclusiveMinimum": 0}


def _list(item: Schema) -> Schema:
    return {"type": ["array", "null"], "items": item}


def _table(value: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": value}


def _either(*choices: Schema) -> Schema:
    return {"anyOf": list(choices)}


def _named(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


_TEXTS = _either(_list(_TEXT), _TEXT)
_KINDS: dict[type, Schema] = {
    Time: _either(_POSITIVE, _table(_POSITIVE)),
    Positive: _POSITIVE,
    NonNegative: _NUMBER,
    Only: _TEXTS,
    First: _TEXTS,
    Objective: {"enum": [*OBJECTIVES, None]},
    Calendars: _table(_TEXTS),
    Down: _either(_list(_either({**_list(_TEXT), "minItems": 2, "maxItems": 2}, _TEXT)), _TEXT),
    Field: _TEXT,
}


def _record(declared: Mapping[str, Field], **others: Schema) -> Schema:
    properties = {
        key: {"title": field.title, "description": field.help}
        | next(_KINDS[kind] for kind in type(field).__mro__ if kind in _KINDS)
        for key, field in declared.items()
    }
    required = [key for key, field in declared.items() if field.required]
    schema = {"type": ["object", "null"], "properties": properties | others}
    return schema | {"additionalProperties": False} | ({"required": required} if required else {})


def _about(text: str, schema: Schema) -> Schema:
    return {"description": text, **schema}


def instance_schema() -> Schema:
    jobs = _list(_named("job"))
    tables = {
        "families": _about("From a family, or start, to a family.", _table(_table(_NUMBER))),
        "jobs": _about("From a job, or start, to a job.", _table(_table(_NUMBER))),
        "matrix": _about("A row from start, then one from each job.", _list(_list(_TEXT))),
    }
    own = _about("By processor, a section that replaces the shared one.", _table(_named("setups")))
    general = _either(_list(_either(_record(fields.GENERAL_FIELDS), _TEXT)), _NUMBER)
    group = _record(fields.GROUP_FIELDS, jobs=_about("The group's jobs, in list order.", jobs))
    top = _record(
        fields.INSTANCE_FIELDS | fields.HOURS_FIELDS,
        version=_about("Of the file format.", {"enum": [*FORMAT_VERSIONS, None]}),
        general=_about("The general-purpose processors: a count, or a list.", general),
        groups=_about("Each is a list of jobs with a processor of its own.", _list(group)),
        jobs=_about("The jobs of no group, for the general-purpose processors.", jobs),
        setup=_about("The changeovers.", _record(fields.FORMULA_FIELDS, **tables, processors=own)),
        **{PLAN: _about("A saved schedule: by processor, its jobs in order.", _table(_TEXTS))},
    )
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "ils-tui instance",
        **top,
        "type": "object",
        "definitions": {
            "job": _either(_record(fields.JOB_FIELDS), _POSITIVE),
            "setups": _record(fields.FORMULA_FIELDS, **tables),
        },
    }
