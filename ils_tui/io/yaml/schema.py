"""The JSON Schema of an instance file, made from the field declarations.

It knows the keys and the shape of their values. The reader checks what they say and refer to.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ils_tui.model.fields import declarations
from ils_tui.model.fields.calendar_fields import CalendarsField, DowntimeField
from ils_tui.model.fields.eligibility_fields import ByProcessorField, OnlyField
from ils_tui.model.fields.first_jobs import FirstJobsField
from ils_tui.model.fields.kinds import Field, NonNegativeField, ObjectiveField, PositiveField
from ils_tui.model.fields.mapping_fields import ImportField, InfoField
from ils_tui.model.fields.product_fields import ChangesField
from ils_tui.model.fields.progress_fields import DoneField
from ils_tui.model.fields.resource_fields import CountField, UsesField
from ils_tui.model.fields.versions import FORMAT_VERSIONS
from ils_tui.model.measures import MEASURE_KEYS
from ils_tui.model.saved_plan import PLAN, SEQUENCE

JsonSchema = dict[str, Any]

# YAML tools take bare names and dates for numbers, booleans and timestamps.
_TEXT: JsonSchema = {"not": {"type": ["array", "object"]}}
_NUMBER: JsonSchema = {
    "type": ["number", "string", "null"],
    "minimum": 0,
    "pattern": r"^\s*\+?[\d.,]",
}
_POSITIVE: JsonSchema = {**_NUMBER, "exclusiveMinimum": 0}


def _list_of(item: JsonSchema) -> JsonSchema:
    return {"type": ["array", "null"], "items": item}


def _mapping_of(value: JsonSchema) -> JsonSchema:
    return {"type": ["object", "null"], "additionalProperties": value}


def _any_of(*choices: JsonSchema) -> JsonSchema:
    return {"anyOf": list(choices)}


def _reference(name: str) -> JsonSchema:
    return {"$ref": f"#/definitions/{name}"}


_TEXTS = _any_of(_list_of(_TEXT), _TEXT)
_UNITS = _mapping_of(_any_of(_NUMBER, _mapping_of(_NUMBER)))
_SCHEMA_BY_FIELD_KIND: dict[type, JsonSchema] = {
    ByProcessorField: _any_of(_POSITIVE, _mapping_of(_POSITIVE)),
    PositiveField: _POSITIVE,
    NonNegativeField: _NUMBER,
    DoneField: _NUMBER,
    CountField: _POSITIVE,
    UsesField: _any_of(_list_of(_any_of(_TEXT, _UNITS)), _TEXT, _UNITS),
    InfoField: _mapping_of(_TEXT),
    ImportField: _mapping_of({}),  # the importer checks what it holds
    ChangesField: _mapping_of(_any_of(_NUMBER, _mapping_of(_mapping_of(_NUMBER)))),
    OnlyField: _TEXTS,
    FirstJobsField: _TEXTS,
    ObjectiveField: _any_of({"enum": [*MEASURE_KEYS]}, _list_of({"enum": [*MEASURE_KEYS]})),
    CalendarsField: _mapping_of(_TEXTS),
    DowntimeField: _any_of(
        _list_of(_any_of({**_list_of(_TEXT), "minItems": 2, "maxItems": 2}, _TEXT)), _TEXT
    ),
    Field: _TEXT,
}


def _field_schema(field: Field) -> JsonSchema:
    """Return the schema of the field's own kind, or else of its nearest base class."""
    kind = next(kind for kind in type(field).__mro__ if kind in _SCHEMA_BY_FIELD_KIND)
    return {"title": field.title, "description": field.help, **_SCHEMA_BY_FIELD_KIND[kind]}


def _record(declared: Mapping[str, Field], **others: JsonSchema) -> JsonSchema:
    """Return the schema of a mapping with the declared fields, the other keys, and no more."""
    properties = {key: _field_schema(field) for key, field in declared.items()}
    return {
        "type": ["object", "null"],
        "properties": properties | others,
        "additionalProperties": False,
    }


def _described(text: str, schema: JsonSchema) -> JsonSchema:
    return {"description": text, **schema}


def instance_schema() -> JsonSchema:
    jobs = _list_of(_reference("job"))
    tables = {
        "families": _described(
            "From a family, or start, to a family.", _mapping_of(_mapping_of(_NUMBER))
        ),
        "jobs": _described("From a job, or start, to a job.", _mapping_of(_mapping_of(_NUMBER))),
        "matrix": _described(
            "A row from start, then one from each job.", _list_of(_list_of(_TEXT))
        ),
    }
    own = _described(
        "By processor, a section that replaces the shared one.", _mapping_of(_reference("setups"))
    )
    general = _any_of(_list_of(_any_of(_record(declarations.GENERAL_FIELDS), _TEXT)), _NUMBER)
    group = _record(
        declarations.GROUP_FIELDS, jobs=_described("The group's jobs, in list order.", jobs)
    )
    has_a_time = _any_of(*({"required": [key]} for key in ("time", "quantity", "product")))
    job = _record(declarations.JOB_FIELDS) | has_a_time
    products = _mapping_of(_record(declarations.PRODUCT_FIELDS))
    setup_fields = declarations.SETUP_FORMULA_FIELDS | declarations.CHANGES_FIELDS
    setup_fields |= declarations.SETUP_CREW_FIELDS
    resources = _mapping_of(_any_of(_record(declarations.RESOURCE_FIELDS), _POSITIVE))
    crews = _mapping_of(_any_of(_record(declarations.CREW_FIELDS), _POSITIVE))
    top = _record(
        declarations.INSTANCE_FIELDS | declarations.OPEN_TIME_FIELDS | declarations.IMPORT_FIELDS,
        version=_described("Of the file format.", {"enum": [*FORMAT_VERSIONS, None]}),
        resources=_described("By name, what jobs share: a count, or the fields.", resources),
        crews=_described("By name, who does setups: a count, or the fields.", crews),
        products=_described("By name, what the orders for each product have in common.", products),
        general=_described("The general-purpose processors: a count, or a list.", general),
        groups=_described("Each is a list of jobs with a processor of its own.", _list_of(group)),
        jobs=_described("The jobs of no group, for the general-purpose processors.", jobs),
        setup=_described("The changeovers.", _record(setup_fields, **tables, processors=own)),
        **{
            PLAN: _described(
                "A saved schedule: by processor, its jobs in order.", _mapping_of(_TEXTS)
            ),
            SEQUENCE: _described("The order in which the plan's jobs are placed.", _TEXTS),
        },
    )
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "ils-tui instance",
        **top,
        "type": "object",
        "definitions": {
            "job": _any_of(job, _POSITIVE),
            "setups": _record(setup_fields, **tables),
        },
    }
